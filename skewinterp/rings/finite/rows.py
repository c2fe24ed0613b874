"""Twisted polynomials over a finite field as NumPy vectors of coefficients, called rows.

Vectors over GF(p^m) have four representations with the same operations: integers modulo p, tables
of logarithms, digits in floats, or else FLINT's elements as objects. φ is the Frobenius map x ↦ xᵖ.

A term c·zᵏ times g is the row c·σᵏ(g), moved up by k. So products, division and Euclid's algorithm
take one operation on a whole vector for each coefficient of a factor or a quotient. A row of m
polynomials is also one vector, which has the coefficient of zᵈ in column j at the position d·m + j.

Kötter's iteration works on whole vectors in the same way, and so does Newton's pass on one side,
which is its special case. The reference versions, with their formulas, are in `algorithms`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import groupby, repeat
from typing import Any, TypeAlias

from skewinterp.errors import DivisionByZeroError
from skewinterp.lazy import gmpy2, np
from skewinterp.rings.finite.extension import Elements, Extension, FiniteFieldElement
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.shortcuts import Condition, Grid, Side, Step
from skewinterp.rings.view import other_side

Vector: TypeAlias = "np.ndarray[Any, Any]"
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

    def minus(self, v: Vector, w: Vector, start: int = 0) -> Vector:
        """v - w, reduced, with w moved up by `start`. It overwrites v, if that is long enough."""
        if (missing := start + len(w) - len(v)) > 0:
            v = np.concatenate([v, self.zeros(missing)])
        part = v[start : start + len(w)]
        self.subtract(part, w)
        part[:] = self.reduced(part)
        return v

    def raised(self, v: Vector, k: int, power: int) -> Vector:
        """zᵏ·v, for the coefficients v of a polynomial with the twist φ^power."""
        return np.concatenate([self.zeros(k), self.twisted(v, k * power)])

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

    def product(self, f: Elements, g: Elements, power: int, order: int) -> Elements | None:
        """The product of long twisted polynomials; `None` if FLINT finds it faster."""
        return None


class Integers(Vectors):
    """For GF(p): an entry is its integer, in a word if a product fits there."""

    burst = 1

    def pack(self, f: Elements) -> Vector:
        return np.array(self.field.numbers_of(f), np.int64 if self.field.order < 2**31 else object)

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
        self._weights = np.array(
            field.numbers_of(basis), np.int64 if field.order < 2**63 else object
        )
        # Row k of `_powers` is tᵏ for k < 2m - 1, and `_shifts` spreads c into the rows c·tᵏ.
        self._powers = self.pack([*basis, *(basis[-1] * e for e in basis[1:])])
        self._shifts = (np.arange(2 * m - 1) - np.arange(m)[:, np.newaxis]).clip(-1, m) % (m + 1)
        # The matrices of φ⁰, φ¹, φ², …
        self._twists = [self._powers[:m], self.pack([e**p for e in basis])]
        while len(self._twists) < m:
            self._twists.append(self.reduced(self._twists[-1] @ self._twists[1]))

    def pack(self, f: Elements) -> Vector:
        numbers = np.array(self.field.numbers_of(f), self._weights.dtype)[:, np.newaxis]
        return np.asarray(numbers // self._weights % self.field.characteristic, self._type)

    def unpack(self, v: Vector) -> Elements:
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
        return self._folded(self.reduced(product).T)

    def _folded(self, v: Vector) -> Vector:
        """Rows of 2m - 1 digits, modulo the field's modulus."""
        return self.reduced(np.asarray(v, self._type) @ self._powers)

    def over(self, a: Entry, b: Entry) -> Entry:
        x, y = map(self.field.flint_context, np.array([a, b], int).tolist())
        return np.array(list(map(int, (x / y).to_list())), self._type)

    def is_zero(self, c: Entry) -> bool:
        return not any(c.tolist())

    def product(self, f: Elements, g: Elements, power: int, order: int) -> Elements | None:
        """A twisted product by Kronecker's substitution; `None` if a sum would not fit a word.

        It needs no Python object for each coefficient. With the central x = zʳ, the product
        f·g = Σ f_s(x)·zˢ·g takes r² products of long integers, each of r times fewer terms. A
        coefficient gets 2m - 1 slots of `width` bytes, so that the digits of two never overlap.
        """
        p, m = self.field.characteristic, self.field.dimension
        width = math.ceil((min(len(f), len(g)) * m * (p - 1) ** 2).bit_length() / 8)
        if width > 8:
            return None

        def integers(v: Vector) -> list[Scalar]:
            """The r parts f_s of a polynomial, each evaluated at a large power of two."""
            slots = np.zeros((len(v), 2 * m - 1, width), np.uint8)
            slots[:, :m] = v.astype("<u8", order="C").view(np.uint8).reshape(-1, m, 8)[..., :width]
            return [gmpy2.mpz.from_bytes(slots[t::order].tobytes(), "little") for t in range(order)]

        totals, right = [gmpy2.mpz(0)] * order, self.pack(g)
        for s, part in enumerate(integers(self.pack(f))[: len(f)]):
            for t, other in enumerate(integers(self.raised(right, s, power))):
                totals[t] += part * other
        words = np.zeros((len(f) + len(g) - 1, 2 * m - 1, 8), np.uint8)
        for t, total in enumerate(totals):
            slots = words[t::order, :, :width]
            data = np.frombuffer(total.to_bytes(slots.size, "little"), np.uint8)
            slots[:] = data.reshape(slots.shape)
        return self.unpack(self._folded(words.view("<u8")[..., 0] % p))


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
        return np.array(self.field.numbers_of(f), np.intp)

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
def _vectors_over(field: Extension, identity: int) -> Vectors:
    """The fastest representation. Its elements belong to this very `field`, not an equal one.

    The field's `identity` keeps equal fields apart in the cache.
    """
    p, m = field.characteristic, field.dimension
    if m == 1:
        return Integers(field)
    if field.has_logarithms:
        return Logarithms(field)
    return Digits(field) if m <= 128 and m * p * p < 2**48 else Vectors(field)


class Rows:
    """K[z; σ] from one side, for σ = Frobenius^power. Every formula reads as for the right side.

    From the left, a row holds the coefficients that stand right of z, and the twist is σ⁻¹.
    """

    def __init__(self, field: Extension, power: int, side: Side) -> None:
        self.vectors, self._mirrored = _vectors_over(field, id(field)), side == "left"
        self.power = -power if self._mirrored else power
        self.order = field.dimension // math.gcd(power, field.dimension)
        self.one = self.vectors.pack([field.one])

    def _moved(self, f: Vector, sign: int) -> Vector:
        """Apply this side's twist sign·k times to each f_k, in place: that moves it past zᵏ."""
        for k in range(1, min(self.order, len(f))):
            f[k :: self.order] = self.vectors.twisted(f[k :: self.order], sign * k * self.power)
        return f

    def pack(self, f: Elements) -> Vector:
        """The row of a polynomial whose coefficients stand left of z."""
        row = self.vectors.pack(f)
        return self._moved(row, 1) if self._mirrored else row

    def unpack(self, f: Vector) -> Elements:
        """The inverse of `pack`."""
        return self.vectors.unpack(self._moved(f.copy(), -1) if self._mirrored else f)

    def entries(self, row: Vector, width: int) -> list[Elements]:
        """`unpack`, for a row of several polynomials."""
        return [self.unpack(self.vectors.trimmed(row[j::width])) for j in range(width)]

    def _multiples(self, g: Vector, count: int) -> list[Callable[[Entry], Vector]]:
        """c ↦ c·σᵏ(g) for the k below `count`. They repeat with the order of σ."""
        return [self.vectors.multiples(g, k * self.power) for k in range(min(count, self.order))]

    def scaled(self, c: Entry, f: Vector) -> Vector:
        """c·f."""
        return self.vectors.reduced(self.vectors.multiples(f)(c))

    def minus_product(self, f: Vector, q: Vector, g: Vector) -> Vector:
        """f - q·g."""
        vectors, multiples = self.vectors, self._multiples(g, len(q))
        if not len(g):
            return f
        rest = np.concatenate([f, vectors.zeros(max(0, len(q) + len(g) - 1 - len(f)))])
        for k, c in enumerate(q):
            vectors.subtract(rest[k : k + len(g)], multiples[k % self.order](c))
            if (k + 1) % vectors.burst == 0:
                rest = vectors.reduced(rest)
        return vectors.trimmed(vectors.reduced(rest))

    def product(self, f: Elements, g: Elements) -> Elements:
        """f·g, in as many steps as f has coefficients."""
        zero = self.one[:0]
        minus_f = self.vectors.minus(zero, self.pack(f))
        return self.unpack(self.minus_product(zero, minus_f, self.pack(g)))

    def _by_monic(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """The quotient and the remainder by a monic g. They overwrite f."""
        vectors, n = self.vectors, len(g) - 1
        multiples = self._multiples(g[:n], len(f) - n)
        for k in reversed(range(len(f) - n)):
            top = k + n
            f[top] = c = vectors.reduced(f[top])
            vectors.subtract(f[k:top], multiples[k % self.order](c))
            if (k + 1) % vectors.burst == 0:
                f[k:top] = vectors.reduced(f[k:top])
        return f[n:], vectors.trimmed(vectors.reduced(f[:n]))

    def divide(self, f: Elements, g: Elements) -> tuple[Elements, Elements]:
        """(q, r) with f = q·g + r."""
        vectors, divisor = self.vectors, self.pack(g)
        unit = vectors.over(self.one[0], divisor[-1])
        q, r = self._by_monic(self.pack(f), self.scaled(unit, divisor))
        for k in range(min(self.order, len(q))):
            (c,) = vectors.twisted(np.array([unit]), k * self.power)
            q[k :: self.order] = self.scaled(c, q[k :: self.order])
        return self.unpack(q), self.unpack(r)

    def euclid(self, f: Elements, g: Elements, width: int) -> Iterator[Iterable[Elements]]:
        """The rows (u·f + v·g, u, v) of the gcd and of zero, cut to `width` entries."""
        above = [self.pack(f), self.one, self.one[:0]][:width]
        below = [self.pack(g), self.one[:0], self.one][:width]
        while len(below[0]):
            unit = self.vectors.over(self.one[0], below[0][-1])
            below = [self.scaled(unit, h) for h in below]
            q, r = self._by_monic(above[0], below[0])
            above, below = below, [r, *map(self.minus_product, above[1:], repeat(q), below[1:])]
        return (map(self.unpack, row) for row in (above, below))

    def diagonal(self, f: Elements) -> Iterator[Elements]:
        """The diagonal of a triangular form of the matrix over K[x] that has the rows zⁱ·f.

        Rows are combined until one of them is zero outside the last column, which is held apart.
        That row and column are then dropped. It takes about r·deg f operations on rows (Mulders
        and Storjohann, J. Symbolic Comput., 2003).
        """
        vectors, first = self.vectors, self.pack(f)
        rows = [vectors.raised(first, s, self.power) for s in range(self.order)]
        for width in reversed(range(self.order)):
            apart = slice(width, None, width + 1)
            pivots: dict[int, tuple[Vector, Vector]] = {}
            for whole in rows:
                row, last = vectors.trimmed(np.delete(whole, apart, 0)), whole[apart]
                while len(row) and (column := len(row) % width) in pivots:
                    if len(pivots[column][0]) > len(row):
                        (row, last), pivots[column] = pivots[column], (row, last)
                    pivot, pivot_last = pivots[column]
                    c, start = vectors.over(row[-1], pivot[-1]), len(row) - len(pivot)
                    row = vectors.minus(row, vectors.multiples(pivot)(c), start)
                    row = vectors.trimmed(row[:-1])
                    last = vectors.minus(last, vectors.multiples(pivot_last)(c), start // width)
                if len(row):
                    pivots[column] = row, last
                else:
                    yield vectors.unpack(last)
            rows = [row for row, _ in pivots.values()]

    def peel(self, nodes: Vector, rows: list[Vector], width: int = 0) -> list[Entry]:
        """One step of Kötter's iteration, after which all `rows` vanish at the first node.

        A row holds its values at the nodes, and then `width` polynomials. The first is multiplied
        by z, and then each loses a multiple of the former first. It returns the factors.
        """
        vectors, chosen, count = self.vectors, rows[0], len(nodes)
        twisted, multiple = vectors.twisted(chosen, self.power), vectors.multiples(chosen)
        rows[0] = vectors.reduced(vectors.times(twisted[:count], nodes))
        if width:
            rows[0] = np.concatenate([rows[0], vectors.zeros(width), twisted[count:]])
        factors = [vectors.over(row[0], chosen[0]) for row in rows]
        rows[:] = map(vectors.minus, rows, map(multiple, factors))
        return factors

    def koetter(
        self, nodes: Elements, conditions: Grid[FiniteFieldElement], shifts: Sequence[int]
    ) -> list[list[Elements]]:
        """Kötter's iteration: a basis of the rows of polynomials that meet the conditions."""
        vectors, width = self.vectors, len(shifts)
        points, degrees, rows = vectors.pack(nodes), list(shifts), []
        for k, values in enumerate(zip(*conditions, strict=True)):
            rows.append(np.concatenate([vectors.pack(values), vectors.zeros(k), self.one]))
        for n in range(len(nodes)):
            if active := [k for k in range(width) if not vectors.is_zero(rows[k][0])]:
                active.sort(key=degrees.__getitem__)
                changed = [rows[k] for k in active]
                self.peel(points[n:], changed, width)
                for k, row in zip(active, changed, strict=True):
                    rows[k] = row
                degrees[active[0]] += 1
            rows = [row[1:] for row in rows]
        return [self.entries(row, width) for row in rows]

    def independent(self, nodes: Elements) -> list[int]:
        """The positions of the nodes at which the earlier ones' minimal polynomial is not zero."""
        points, kept = self.vectors.pack(nodes), []
        rows = [self.one.repeat(len(nodes), axis=0)]
        for n in range(len(nodes)):
            if not self.vectors.is_zero(rows[0][0]):
                self.peel(points[n:], rows)
                kept.append(n)
            rows = [rows[0][1:]]
        return kept


class VectorTable:
    """A `Table` of conditions (γ, w, r) on one side. The w and the r are two rows for `Rows.peel`.

    The two factors that it returns are the step (α, c).
    """

    def __init__(
        self, field: Extension, power: int, conditions: Sequence[Condition[FiniteFieldElement]]
    ) -> None:
        self._field, self._power, self._side = field, power, conditions[0].side
        self._ring = ring = Rows(field, power, self._side)
        self._pending = list(range(len(conditions)))
        self._nodes = ring.vectors.pack([c.node for c in conditions])
        values = ring.vectors.pack([c.value for c in conditions])
        self._rows = [ring.one.repeat(len(conditions), axis=0), values]
        self._peeled, self._count = ring.vectors.zeros(2 * len(conditions)), 0

    def farthest(self) -> int:
        return self._pending[0]

    def peel(self, position: int, partner: int | None) -> None:
        pending, nodes, rows = self._pending, self._nodes, self._rows
        if at := pending.index(position):
            pending[0], pending[at] = pending[at], pending[0]
            for row in nodes, *rows:
                row[[0, at]] = row[[at, 0]]
        if self._ring.vectors.is_zero(rows[0][0]):
            raise DivisionByZeroError("the conditions of a table must be independent")
        self._peeled[self._count], self._peeled[self._count + 1] = self._ring.peel(nodes, rows)
        self._count += 2
        del pending[0]
        self._nodes, self._rows = nodes[1:], [row[1:] for row in rows]

    def steps(self) -> Sequence[Step[FiniteFieldElement]]:
        found = self._ring.vectors.unpack(self._peeled[: self._count])
        return [Step(self._side, *step) for step in zip(found[::2], found[1::2], strict=True)]

    def expand(self) -> Elements:
        return expand(self._field, self._power, self.steps(), [self._field.zero])


def expand(
    field: Extension, power: int, steps: Sequence[Step[FiniteFieldElement]], f: Elements
) -> Elements:
    """Multiply out a Newton form around f. From the other side, a step is f ← c + (z - α)·f."""
    for side, group in groupby(reversed(steps), key=lambda step: step.side):
        ring, run = Rows(field, power, other_side(side)), list(group)
        vectors, g = ring.vectors, ring.pack(f)
        nodes, values = vectors.pack([s.node for s in run]), vectors.pack([s.value for s in run])
        for n, node in enumerate(nodes):
            longer = np.concatenate([values[n : n + 1], vectors.twisted(g, ring.power)])
            g = vectors.minus(longer, vectors.multiples(g)(node))
        f = ring.unpack(g)
    return f


class ArrayRows:
    """`PolynomialRows` for K[z; σ], as `ring` sees it from one side."""

    def __init__(self, ring: Rows, rows: Grid[Elements]) -> None:
        self._ring, self._vectors, self._width = ring, ring.vectors, len(rows[0])
        self._rows = [ring.vectors.zeros(self._width * max(1, *map(len, row))) for row in rows]
        for packed, row in zip(self._rows, rows, strict=True):
            for j, f in enumerate(row):
                packed[j :: self._width][: len(f)] = ring.pack(f)

    def degrees(self, row: int) -> Sequence[int]:
        length = len(self._rows[row]) // self._width
        present = (self._rows[row] != 0).reshape(length, self._width, -1).any(axis=2)
        found: list[int] = ((present.T * np.arange(1, length + 1)).max(axis=1) - 1).tolist()
        self._rows[row] = self._rows[row][: self._width * max(1, max(found) + 1)]
        return found

    def _entry(self, row: int, column: int) -> Vector:
        return self._vectors.trimmed(self._rows[row][column :: self._width])

    def reduce(self, row: int, by: int, column: int) -> None:
        vectors, rows, width = self._vectors, self._rows, self._width
        degree = len(self._entry(by, column)) - 1
        for k in reversed(range(len(self._entry(row, column)) - degree)):
            c = rows[row][(degree + k) * width + column]
            multiple = vectors.multiples(rows[by], k * self._ring.power)(c)
            rows[row] = vectors.minus(rows[row], multiple, k * width)

    def normalise(self, row: int, column: int) -> FiniteFieldElement:
        leading = self._entry(row, column)[-1:]
        inverse = self._vectors.over(self._ring.one[0], leading[0])
        self._rows[row] = self._ring.scaled(inverse, self._rows[row])
        return self._vectors.unpack(leading)[0]

    def coefficients(self, row: int) -> Sequence[Elements]:
        return self._ring.entries(self._rows[row], self._width)
