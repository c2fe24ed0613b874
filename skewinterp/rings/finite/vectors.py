"""Vectors over GF(p^m) as NumPy arrays, in four representations with the same operations.

`vectors_over` picks the fastest for a field: integers modulo p, tables of logarithms, rows of
digits in floats, or else FLINT's elements as objects. Below, φ is the Frobenius map x ↦ xᵖ.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from skewinterp.rings.finite.extension import (
    Elements,
    Extension,
    FiniteFieldElement,
    has_logarithms,
    numbers_of,
)

Vector = NDArray[Any]
Entry = Any
"""One entry of a vector: a number, a row of digits, or an element in FLINT."""


class Vectors:
    """The operations on vectors. This class serves any field, with FLINT's elements as entries.

    Reduction modulo p is put off where possible. The results of `multiples`, `times` and `subtract`
    may lack it until `reduced` is called. All other arguments and results are reduced.

    Attributes:
        burst: How many products may be subtracted from a vector before it must be `reduced`.
        cost: An estimate of the microseconds to subtract a multiple: per call, and per entry.
    """

    burst = 2**62
    cost = 3.0, 1.0

    def __init__(self, field: Extension) -> None:
        self.field = field

    def pack(self, f: Elements) -> Vector:
        """The vector of these elements."""
        return np.fromiter((x.flint() for x in f), object, len(f))

    def unpack(self, v: Vector) -> Elements:
        """The elements of a vector."""
        return self.field.wrapped(v)

    def twisted(self, v: Vector, k: int) -> Vector:
        """φᵏ(v), which may be v itself."""
        if k % self.field.dimension == 0:
            return v
        return np.fromiter(map(self.field.flint_frobenius(k), v), object, len(v))

    def zeros(self, count: int) -> Vector:
        """The zero vector of this length."""
        return self.pack([self.field.zero]).repeat(count, axis=0)

    def reduced(self, v: Vector) -> Vector:
        """A vector or an entry, reduced modulo p."""
        return v

    def multiples(self, v: Vector, k: int = 0) -> Callable[[Entry], Vector]:
        """The function c ↦ c·φᵏ(v)."""
        return self.twisted(v, k).__mul__

    def times(self, v: Vector, w: Vector) -> Vector:
        """The products entry by entry."""
        return v * w

    def subtract(self, v: Vector, w: Vector) -> None:
        """Subtract w from v in place."""
        v -= w

    def over(self, a: Entry, b: Entry) -> Entry:
        """a/b, for b ≠ 0."""
        return a / b

    def is_zero(self, c: Entry) -> bool:
        """Whether an entry is zero."""
        return bool(c == 0)

    def trimmed(self, v: Vector) -> Vector:
        """v without the zeros at its end."""
        n = len(v)
        while n and self.is_zero(v[n - 1]):
            n -= 1
        return v[:n]


class Integers(Vectors):
    """For GF(p): an entry is its integer, in a word if a product fits there."""

    burst = 1

    def pack(self, f: Elements) -> Vector:
        return np.array(numbers_of(f), np.int64 if self.field.order < 2**31 else object)

    def unpack(self, v: Vector) -> Elements:
        return self.field.numbered(v.tolist())

    def reduced(self, v: Vector) -> Vector:
        return v % self.field.order

    def over(self, a: Entry, b: Entry) -> Entry:
        return int(a) * pow(int(b), -1, self.field.order) % self.field.order


class Digits(Vectors):
    """An entry is a row of m digits, and x ↦ c·φᵏ(x) is an m×m matrix over GF(p).

    The digits are floats, so that BLAS multiplies them. All sums stay small enough to be exact.
    """

    def __init__(self, field: Extension) -> None:
        super().__init__(field)
        p, m, basis = field.characteristic, field.dimension, field.basis()
        self._type, exact = ("float32", 2**23) if p == 2 else ("float64", 2**52)
        self.burst, self.cost = exact // (m * p * p), (10 + m * m / 200, m / 400 + m * m / 25000)
        self._weights = p ** np.arange(m) if field.order < 2**63 else None
        # Row k of `_powers` is tᵏ for k < 2m - 1, and `_shifts` spreads c into the rows c·tᵏ.
        self._powers = self.pack([*basis, *(basis[-1] * e for e in basis[1:])])
        self._shifts = (np.arange(2 * m - 1) - np.arange(m)[:, np.newaxis]).clip(-1, m) % (m + 1)
        # The matrices of φ⁰, φ¹, φ², …
        self._twists = [self._powers[:m], self.pack([e**p for e in basis])]
        while len(self._twists) < m:
            self._twists.append(self.reduced(self._twists[-1] @ self._twists[1]))

    def pack(self, f: Elements) -> Vector:
        if self._weights is None or (f and not f[0].has_number):
            return np.array([x.digits() for x in f], self._type).reshape(-1, self.field.dimension)
        numbers = np.array(numbers_of(f), np.int64)[:, np.newaxis]
        return np.asarray(numbers // self._weights % self.field.characteristic, self._type)

    def unpack(self, v: Vector) -> Elements:
        if self._weights is None:
            return self.field.wrapped(map(self.field.flint_context, v.astype(int).tolist()))
        return self.field.numbered((v.astype(np.int64) @ self._weights).tolist())

    def zeros(self, count: int) -> Vector:
        return np.zeros((count, self.field.dimension), self._type)

    def reduced(self, v: Vector) -> Vector:
        p = self.field.characteristic
        return np.asarray(v - p * np.floor(v / p)) if v.size > 32 else v % p

    def twisted(self, v: Vector, k: int) -> Vector:
        k %= self.field.dimension
        return self.reduced(v @ self._twists[k]) if k else v

    def multiples(self, v: Vector, k: int = 0) -> Callable[[Entry], Vector]:
        return partial(self._scaled, v, k % self.field.dimension)

    def _scaled(self, v: Vector, k: int, c: Entry) -> Vector:
        matrix = self.reduced(np.concatenate([c, c[:1] * 0]).take(self._shifts) @ self._powers)
        return v @ (self.reduced(self._twists[k] @ matrix) if k else matrix)

    def times(self, v: Vector, w: Vector) -> Vector:
        m = self.field.dimension
        product, columns = np.zeros((2 * m - 1, len(v)), self._type), np.ascontiguousarray(w.T)
        for k, digit in enumerate(v.T):
            product[k : k + m] += digit * columns
        return self.folded(self.reduced(product).T)

    def folded(self, v: Vector) -> Vector:
        """Rows of 2m - 1 digits, modulo the field's modulus."""
        return self.reduced(np.asarray(v, self._type) @ self._powers)

    def over(self, a: Entry, b: Entry) -> Entry:
        x, y = map(self.field.flint_context, np.array([a, b], int).tolist())
        return np.array(list(map(int, (x / y).to_list())), self._type)

    def is_zero(self, c: Entry) -> bool:
        return not any(c.tolist())


class Logarithms(Vectors):
    """For GF(2^m), m ≤ 16: an entry is its integer, and products go through tables."""

    cost = 3.0, 0.002

    def __init__(self, field: Extension) -> None:
        super().__init__(field)
        self._units = units = field.order - 1
        powers = np.ones(1, np.intp)
        while len(powers) < units:
            factor = field.least_primitive ** len(powers)
            powers = np.append(powers, self._table(factor.__mul__)[powers])[:units]
        # Zero gets a logarithm so large that any sum with it indexes the zeros at the end.
        self._exp = np.concatenate([powers, powers, np.zeros(2 * units + 1, np.intp)])
        self._log = np.full(field.order, 2 * units)
        self._log[powers] = np.arange(units)
        self._logs, squares = [self._log], self._table(lambda x: x * x)
        while len(self._logs) < field.dimension:
            self._logs.append(self._logs[-1][squares])

    def _table(self, linear: Callable[[FiniteFieldElement], FiniteFieldElement]) -> Vector:
        """The numbers of the images of all elements under a map that is linear over GF(2)."""
        table = np.zeros(1, np.intp)
        for e in self.field.basis():
            table = np.append(table, table ^ int(linear(e)))
        return table

    def pack(self, f: Elements) -> Vector:
        return np.array(numbers_of(f), np.intp)

    def unpack(self, v: Vector) -> Elements:
        return self.field.numbered(v.tolist())

    def twisted(self, v: Vector, k: int) -> Vector:
        return self._exp.take(self._logs[k % self.field.dimension].take(v))

    def multiples(self, v: Vector, k: int = 0) -> Callable[[Entry], Vector]:
        exp, log, logs = self._exp, self._log, self._logs[k % self.field.dimension].take(v)
        return lambda c: exp[log[c] :].take(logs)

    def times(self, v: Vector, w: Vector) -> Vector:
        return np.asarray(self._exp.take(self._log.take(v) + self._log.take(w)))

    def subtract(self, v: Vector, w: Vector) -> None:
        v ^= w

    def over(self, a: Entry, b: Entry) -> Entry:
        return self._exp[self._log[a] + self._units - self._log[b]]


@lru_cache(maxsize=16)
def _representation(field: Extension, identity: int) -> Vectors:
    """The `identity` only keeps equal fields apart in the cache."""
    p, m = field.characteristic, field.dimension
    if m == 1:
        return Integers(field)
    if has_logarithms(field):
        return Logarithms(field)
    return Digits(field) if m <= 128 and m * p * p < 2**48 else Vectors(field)


def vectors_over(field: Extension) -> Vectors:
    """The fastest representation. Its elements belong to this very `field`, not an equal one."""
    return _representation(field, id(field))


def slot_bytes(digits: Digits, terms: int) -> int:
    """The bytes that hold one digit of a sum of `terms` products. `product` allows up to 8."""
    p, m = digits.field.characteristic, digits.field.dimension
    return -(-(terms * m * (p - 1) ** 2).bit_length() // 8)


def product(digits: Digits, f: Vector, g: Vector, power: int, order: int) -> Vector:
    """The twisted product of rows of digits, by Kronecker's substitution into long integers.

    It is `polynomials.twisted_product` without a Python object for each coefficient. With the
    central x = zʳ, f·g = Σ f_s(x)·zˢ·g takes r² products in x, each of r times fewer terms. A
    coefficient gets 2m - 1 slots of `slot_bytes`, so that the digits of two never overlap.
    """
    p, m = digits.field.characteristic, digits.field.dimension
    width, length = slot_bytes(digits, min(len(f), len(g))), len(f) + len(g) - 1

    def integers(rows: Vector) -> list[gmpy2.mpz]:
        """The r parts f_s of a polynomial, each evaluated at a large power of two."""
        slots = np.zeros((len(rows), 2 * m - 1, width), np.uint8)
        words = rows.astype("<u8", order="C").view(np.uint8).reshape(-1, m, 8)
        slots[:, :m] = words[..., :width]
        return [gmpy2.mpz.from_bytes(slots[t::order].tobytes(), "little") for t in range(order)]

    totals = [gmpy2.mpz(0)] * order
    for s, part in enumerate(integers(f)[: len(f)]):
        shifted = np.concatenate([digits.zeros(s), digits.twisted(g, s * power)])
        totals = [total + part * n for total, n in zip(totals, integers(shifted), strict=True)]
    words = np.zeros((length, 2 * m - 1, 8), np.uint8)
    for t, total in enumerate(totals):
        slots = words[t::order, :, :width]
        data = np.frombuffer(total.to_bytes(slots.size, "little"), np.uint8)
        slots[:] = data.reshape(slots.shape)
    return digits.folded(words.view("<u8")[..., 0] % p)
