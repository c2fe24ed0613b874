"""The complex numbers x + y·i: ℂ over `Floats` or `BigFloats`, and ℚ(i) over the rationals."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from skewinterp.errors import CoercionError, NonFiniteError, UnsupportedError
from skewinterp.notation import join_terms, plain_terms
from skewinterp.notation.reading import Expression
from skewinterp.rings.commutative.base import FieldElement
from skewinterp.rings.commutative.ground import GroundRing, OverGround, element_class
from skewinterp.rings.commutative.number_fields import AlgebraicNumber, NumberField
from skewinterp.rings.fields.floats import Floats, RealField
from skewinterp.rings.fields.rationals import GMPRationals, RationalField
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.protocols import Field, FiniteDimensional, Scalar
from skewinterp.rings.quaternions import QuaternionAlgebra

Pair = tuple[Scalar, Scalar]


class ComplexNumber(FieldElement[Pair]):
    """An element of `Complexes`, made by calling the field. A rounded one is always finite."""

    __slots__ = ()
    _ring: OverGround[ComplexNumber]

    def __init__(self, ring: OverGround[ComplexNumber], value: Pair) -> None:
        x, y = value
        if ring.tolerance is not None and (x - x or y - y):
            wider = "BigFloats()" if isinstance(ring.field, Floats) else "GMPRationals()"
            raise NonFiniteError(f"a result overflowed in {ring}; use Complexes({wider})")
        self._ring, self._value = ring, value

    def _plus(self, other: Pair) -> Pair:
        return self._value[0] + other[0], self._value[1] + other[1]

    def _times(self, other: Pair) -> Pair:
        (a, b), (c, d) = self._value, other
        return a * c - b * d, a * d + b * c

    def _over(self, other: Pair) -> Pair:
        (a, b), (c, d) = self._value, other
        if not d:
            return a / c, b / c
        largest = max(abs(c), abs(d))  # Scale first, so that the squares stay in range.
        c, d = c / largest, d / largest
        c, d = c / (c * c + d * d), d / (c * c + d * d)
        return (a * c + b * d) / largest, (b * c - a * d) / largest

    def _negated(self) -> Pair:
        return -self._value[0], -self._value[1]

    def _key(self) -> int:
        # Python's rule for complex numbers, to which this element may be equal.
        half = 1 << (sys.hash_info.width - 1)
        total = hash(self.real) + sys.hash_info.imag * hash(self.imag)
        return (total + half) % (2 * half) - half

    def __hash__(self) -> int:
        return self._key()

    def _equals(self, number: Scalar) -> bool:
        return self._value == (getattr(number, "real", number), getattr(number, "imag", 0))

    @property
    def real(self) -> Scalar:
        """The scalar Re x."""
        return self._value[0]

    @property
    def imag(self) -> Scalar:
        """The scalar Im x."""
        return self._value[1]

    def conjugate(self) -> Self:
        """x̄."""
        return type(self)(self._ring, (self.real, self._negated()[1]))

    def norm(self) -> Scalar:
        """The scalar x·x̄."""
        norm = (self * self.conjugate()).real
        if self and not norm:
            raise NonFiniteError(f"the norm of {self} is out of range; abs() gives its square root")
        return norm

    def __abs__(self) -> Scalar:
        """The length: a scalar in an inexact field, and a float in an exact one."""
        return abs(complex(self)) if self._ring.exact else self._ring.field.hypot(*self._value)

    def __complex__(self) -> complex:
        return complex(*map(Floats().convert, self._value))

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coordinates, (self._value,)

    def _written(self, unit: str) -> str:
        texts = map(self._ring.field.format, self._value)
        return join_terms(zip(texts, ("", unit), strict=True), juxtapose=True)

    def __repr__(self) -> str:
        return self._written("i")

    def _sympy_(self) -> Expression:
        import sympy

        x, y = map(self._ring._to_sympy, self._value)
        return x + y * sympy.I


@dataclass(frozen=True)
class ComplexConjugation:
    """The twist x ↦ x̄."""

    ring: Complexes

    def __call__(self, x: ComplexNumber, /) -> ComplexNumber:
        return self.ring(x).conjugate()

    def inverse(self) -> ComplexConjugation:
        return self

    def __repr__(self) -> str:
        return "conjugation()"


class Complexes(OverGround[ComplexNumber]):
    """ℂ over `Floats` or `BigFloats`, and ℚ(i) over `Rationals` or `GMPRationals`.

    Call it with text, a number, or a real and an imaginary part. The notation knows the unit as
    `i` and as `I`. A quaternion algebra over this field has an i of its own, and prints `I`.

    >>> from skewinterp import Rationals
    >>> C = Complexes(Rationals())
    >>> C("1 + 2i") / C(3, 4), C.conjugation()(C(2j))
    (11/25 + 2/25*i, -2i)
    """

    dimension = 2

    def __init__(self, field: Field[Scalar]) -> None:
        if not isinstance(field, RationalField | RealField):
            raise CoercionError(
                f"expected Rationals(), GMPRationals(), Floats() or BigFloats(), not {field!r}"
            )
        self.field, self.tolerance = field, field.tolerance
        self._element = element_class(ComplexNumber, field)
        self._freeze(field)

    def __repr__(self) -> str:
        return f"Complexes({self.field})"

    def __call__(self, value: object = 0, imag: object = None, /) -> ComplexNumber:
        if imag is None:
            return super().__call__(value)
        return self._element(self, (read_scalar(self.field, value), read_scalar(self.field, imag)))

    def _number(self, value: Scalar, converting: bool) -> ComplexNumber:
        take = self.field.convert if converting else self.field
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            return self._element(self, (take(value.real), take(value.imag)))
        return self._element(self, (take(value), take(0)))

    def read(self, text: str) -> ComplexNumber:
        terms = plain_terms(text, "i")
        return self(*terms) if terms else super().read(text)

    def convert(self, value: object) -> ComplexNumber:
        """Take in a complex number over another field. A float gives its exact binary value."""
        if isinstance(value, ComplexNumber):
            return self(*map(self.field.convert, value._value))
        return super().convert(value)

    def gen(self) -> ComplexNumber:
        """The imaginary unit."""
        return self(0, 1)

    def symbols(self) -> Mapping[str, ComplexNumber]:
        return dict.fromkeys("iI", self.gen())

    def format(self, x: ComplexNumber) -> str:
        return x._written("I")

    def coordinates(self, x: ComplexNumber) -> Pair:
        """The real and the imaginary part."""
        return self(x)._value

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> ComplexNumber:
        x, y = map(self.field, coordinates)
        return self._element(self, (x, y))

    def unrounded(self) -> Complexes:
        return Complexes(GMPRationals())

    def conjugate(self, x: ComplexNumber) -> ComplexNumber:
        return self(x).conjugate()

    def conjugation(self) -> ComplexConjugation:
        """The twist x ↦ x̄."""
        return ComplexConjugation(self)

    def _as_algebraic(
        self, xs: Sequence[ComplexNumber]
    ) -> tuple[NumberField, list[AlgebraicNumber]]:
        field = NumberField("i^2 + 1")
        return field, [field.from_coordinates(self.coordinates(x)) for x in xs]

    def why_split(self, a: ComplexNumber, b: ComplexNumber) -> str | None:
        if not self.exact:
            return "every complex number is a square"
        field, squares = self._as_algebraic([a, b])
        return field.why_split(*squares)

    def factor(
        self, coefficients: Sequence[ComplexNumber]
    ) -> list[tuple[list[ComplexNumber], int]]:
        """The monic irreducible factors of an ordinary polynomial over ℚ(i), with exponents."""
        if not self.exact:
            raise UnsupportedError(f"factors need an exact field, and {self} is none")
        field, f = self._as_algebraic(coefficients)
        return [([self(*field.coordinates(c)) for c in g], e) for g, e in field.factor(f)]


def real_division_algebra(dimension: int) -> FiniteDimensional[Scalar]:
    """ℝ, ℂ or Hamilton's quaternions in doubles: by Frobenius's theorem there is no other."""
    if dimension == 4:
        return QuaternionAlgebra(Floats())
    return Complexes(Floats()) if dimension == 2 else GroundRing(Floats())
