"""GF(p)[t] modulo an irreducible polynomial: its elements, its automorphisms and its subfields."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Protocol

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError
from skewinterp.notation import brief, format_rational, parse, quoted
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.protocols import DivisionRing, Scalar, Seed, generator, mixed_rings

# The elements of a finite field.

Flint = Any
"""An object of python-flint, which has no types."""


class Parent(DivisionRing["FiniteFieldElement"], Protocol):
    """A `FiniteField`, as its elements know it."""

    characteristic: int
    order: int
    _context: Flint


def digits_of(n: int, base: int, count: int) -> list[int]:
    """The `count` lowest digits of n, lowest first."""
    digits = []
    for _ in range(count):
        n, digit = divmod(n, base)
        digits.append(digit)
    return digits


def numbers_of(f: Iterable[FiniteFieldElement]) -> list[int]:
    """`int` of each element, without a call where it is known."""
    return [x._number or int(x) for x in f]


def _divide(x: Flint, y: Flint) -> Flint:
    if y.is_zero():
        raise DivisionByZeroError("division by zero in a finite field")
    return x / y


def _lifted(
    operation: Callable[[Flint, Flint], Flint],
) -> Callable[[FiniteFieldElement, object], FiniteFieldElement]:
    def method(self: FiniteFieldElement, other: object) -> Any:
        ring = self._ring
        if type(other) is not FiniteFieldElement or other._ring is not ring:
            if hasattr(other, "coefficients") or isinstance(other, str):
                return NotImplemented
            other = ring.operand(other)
        x, y = self._value, other._value
        if x is None or y is None:
            x, y = self._flint(), other._flint()
        return FiniteFieldElement(ring, operation(x, y))

    return method


class FiniteFieldElement:
    """An element of a `FiniteField`. `int(x)` and `str(x)` are galois's integer representation."""

    # Single elements compute in FLINT and vectors on numbers. Each form is made on first use.
    __slots__ = ("_number", "_ring", "_value")
    __array_ufunc__ = None

    def __init__(self, ring: Parent, value: Flint, number: int | None = None) -> None:
        self._ring = ring
        self._value = value
        self._number = number

    @property
    def ring(self) -> Parent:
        """The field that this element belongs to."""
        return self._ring

    def _flint(self) -> Flint:
        if self._value is None:
            ring = self._ring
            self._value = ring._context(self._number if ring.dimension == 1 else self._digits())
        return self._value

    def _digits(self) -> list[int]:
        if self._number is None:
            return list(map(int, self._value.to_list()))
        return digits_of(self._number, self._ring.characteristic, self._ring.dimension)

    def __int__(self) -> int:
        if self._number is None:
            number, p = 0, self._ring.characteristic
            for digit in reversed(self._digits()):
                number = number * p + digit
            self._number = number
        return self._number

    __add__ = __radd__ = _lifted(operator.add)
    __sub__ = _lifted(operator.sub)
    __rsub__ = _lifted(lambda x, y: y - x)
    __mul__ = __rmul__ = _lifted(operator.mul)
    __truediv__ = _lifted(_divide)
    __rtruediv__ = _lifted(lambda x, y: _divide(y, x))

    def __neg__(self) -> FiniteFieldElement:
        return FiniteFieldElement(self._ring, -self._flint())

    def __pow__(self, n: int) -> FiniteFieldElement:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        x = self.inverse() if n < 0 else self
        return FiniteFieldElement(self._ring, x._flint() ** abs(int(n))) if n else self._ring.one

    def inverse(self) -> FiniteFieldElement:
        """x⁻¹."""
        return self._ring.one / self

    def conjugate(self) -> FiniteFieldElement:
        """x^√q in a field whose order q is a square, and x in any other."""
        return self._ring.conjugate(self)

    def __bool__(self) -> bool:
        return not self._value.is_zero() if self._number is None else self._number != 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FiniteFieldElement):
            if self._ring is not other._ring and self._ring != other._ring:
                return False
            if self._number is None or other._number is None:
                return bool(self._flint() == other._flint())
            return self._number == other._number
        if hasattr(type(other), "irreducible_poly") and getattr(other, "ndim", None) == 0:
            try:
                return self == self._ring(other)
            except CoercionError:
                return False
        return int(self) == other if isinstance(other, numbers.Integral) else NotImplemented

    def __hash__(self) -> int:
        return hash(int(self))

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring, (int(self),)

    def __repr__(self) -> str:
        return format_rational(int(self))

    def _repr_latex_(self) -> str:
        return f"${self}$"


Map = Callable[[FiniteFieldElement], FiniteFieldElement]
Automorphism = Map | int | None
"""A twist; or k, for x ↦ x^(p^k); or `None`, for the identity."""


class Extension(Parent):
    """The arithmetic of a `FiniteField`, which needs neither galois nor polynomials."""

    def __init__(self, p: int, modulus: Sequence[int]) -> None:
        import flint

        self.characteristic, self.dimension = p, len(modulus) - 1
        self.order: int = p**self.dimension
        self.field: PrimeField = PrimeField(p)
        # FLINT's logarithm tables need a primitive modulus, and galois allows any.
        self._context = flint.fq_default_ctx(
            modulus=flint.fmpz_mod_poly_ctx(p)(list(modulus)),
            fq_type="FQ_NMOD" if p < 2**63 else "FQ",
        )
        self._zero, self._one = self._numbered([0, 1])
        self._basis = tuple(self._numbered(p**k for k in range(self.dimension)))
        self._automorphisms: dict[int, Callable[[Flint], Flint]] = {}

    def _numbered(self, numbers: Iterable[int]) -> list[FiniteFieldElement]:
        """The constructor is written out, since its calls would take most of a long product."""
        elements, new = [], object.__new__
        for n in numbers:
            elements.append(x := new(FiniteFieldElement))
            x._ring, x._value, x._number = self, None, n
        return elements

    def _wrapped(self, values: Iterable[Flint]) -> list[FiniteFieldElement]:
        return [FiniteFieldElement(self, x) for x in values]

    def __call__(self, value: object = 0, /) -> FiniteFieldElement:
        if isinstance(value, FiniteFieldElement) and value._ring == self:
            return value
        if not isinstance(value, int | numbers.Integral):
            if isinstance(value, str):
                return parse(value, self, {})
            if hasattr(value, "ring"):
                raise mixed_rings(value, value.ring, self)
            raise CoercionError(f"expected an integer or an element, not {quoted(value)}")
        n, p = int(value), self.characteristic
        if not -p < n < self.order:
            raise InputError(f"{brief(n)} is no element: they run from 0 to {self.order - 1}")
        return FiniteFieldElement(self, None, n % p if n < 0 else n)

    def operand(self, value: object) -> FiniteFieldElement:
        if isinstance(value, self.field._kind):
            return self.scalar(value)
        if not isinstance(value, numbers.Rational):
            return self(value)
        largest = max(abs(int(value.numerator)), int(value.denominator))
        if self.dimension > 1 and largest >= self.characteristic:
            n = brief(value)
            raise CoercionError(
                f"the bare number {n} is ambiguous in K = {self}: write K({n}) for the element "
                f"of that number, or K.scalar({n}) for that multiple of 1"
            )
        return self.scalar(value)

    def convert(self, value: object) -> FiniteFieldElement:
        """Take in an element of this field. There is no preferred map between different ones."""
        if (source := getattr(value, "ring", self)) != self:
            raise CoercionError(f"there is no preferred map from {source} to {self}")
        return self(value)

    def coordinates(self, x: FiniteFieldElement) -> tuple[Scalar, ...]:
        return tuple(map(self.field._residue, self(x)._digits()))

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> FiniteFieldElement:
        return FiniteFieldElement(self, self._context([int(self.field(c)) for c in coordinates]))

    def scalar(self, value: object) -> FiniteFieldElement:
        return FiniteFieldElement(self, None, int(self.field(value)))

    @property
    def zero(self) -> FiniteFieldElement:
        return self._zero

    @property
    def one(self) -> FiniteFieldElement:
        return self._one

    def basis(self) -> tuple[FiniteFieldElement, ...]:
        return self._basis

    def is_central(self, x: FiniteFieldElement) -> bool:
        return True

    def gen(self) -> FiniteFieldElement:
        """The root of the modulus, whose powers are the `basis`; 1 in a prime field."""
        return self._basis[min(1, self.dimension - 1)]

    def random_element(self, seed: Seed = None) -> FiniteFieldElement:
        """An element, each with the same chance."""
        return self(generator(seed).randrange(self.order))

    @cached_property
    def _least_primitive(self) -> FiniteFieldElement:
        import flint

        units = self.order - 1
        cofactors = [units // int(prime) for prime, _ in flint.fmpz(units).factor()]
        candidates = map(self, range(int(self.gen()), self.order))
        return next(x for x in candidates if all(x**n != self._one for n in cofactors))

    def _automorphism(self, power: int) -> Callable[[Flint], Flint]:
        """x ↦ x^(p^power) on FLINT's elements: by powering, or as a linear map if that is less."""
        power %= self.dimension
        if power not in self._automorphisms:
            function: Callable[[Flint], Flint] = operator.methodcaller("frobenius", power)
            if power * self.characteristic.bit_length() > 16 * self.dimension:
                image = function(self.gen()._flint())
                images = [image**k for k in range(self.dimension)]
                function = lambda x: sum(map(operator.mul, images, x.to_list()))  # noqa: E731
            self._automorphisms[power] = function
        return self._automorphisms[power]

    def _twisted(self, x: FiniteFieldElement, power: int) -> FiniteFieldElement:
        return FiniteFieldElement(self, self._automorphism(power)(x._flint()))

    def _power(self, twist: Automorphism) -> int:
        """The k below m for which `twist` is x ↦ x^(p^k)."""
        if twist is None or isinstance(twist, int | numbers.Integral):
            return int(twist or 0) % self.dimension
        if not callable(twist):
            raise CoercionError(f"expected a twist or a power of Frobenius, not {quoted(twist)}")
        x, image = self.gen(), self(twist(self.gen()))
        for power in range(self.dimension):
            if x == image and all(twist(e) == self._twisted(e, power) for e in self._basis):
                return power
            x = self._twisted(x, 1)
        raise InputError(f"{brief(twist)} is no automorphism of {self}")

    def fixed_degree(self, twist: Automorphism = 1) -> int:
        """The e for which the elements that `twist` fixes are GF(p^e). The twist has order m/e."""
        return math.gcd(self._power(twist), self.dimension)

    def _conjugates(self, x: object, twist: Automorphism) -> list[FiniteFieldElement]:
        degree, conjugates = self.fixed_degree(twist), [self(x)]
        while len(conjugates) * degree < self.dimension:
            conjugates.append(self._twisted(conjugates[-1], degree))
        return conjugates

    def norm(self, x: object, twist: Automorphism = 1) -> FiniteFieldElement:
        """x·σ(x)·σ²(x)⋯, the norm to the field that σ fixes; by default to the prime field.

        `twist` is σ itself, or k for x ↦ x^(p^k), or `None` for the identity.
        """
        return math.prod(self._conjugates(x, twist), start=self._one)

    def trace(self, x: object, twist: Automorphism = 1) -> FiniteFieldElement:
        """x + σ(x) + σ²(x) + …, with `twist` as in `norm`."""
        return sum(self._conjugates(x, twist), self._zero)

    def are_conjugate(self, a: object, b: object, twist: Automorphism = 1) -> bool:
        """Whether b = σ(c)·a/c for some c. By Hilbert's theorem 90, that is: the norms agree."""
        return self.norm(a, twist) == self.norm(b, twist)

    def conjugate(self, x: FiniteFieldElement) -> FiniteFieldElement:
        return self._twisted(self(x), 0 if self.dimension % 2 else self.dimension // 2)
