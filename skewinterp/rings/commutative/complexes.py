"""The numbers x + y·i over a real ground field."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from skewinterp.errors import CoercionError, UnsupportedError
from skewinterp.notation import plain_terms
from skewinterp.rings.commutative.algebraic import AlgebraicNumber
from skewinterp.rings.commutative.complex_numbers import (
    ComplexNumber,
    Pair,
    RoundedComplexNumber,
    ScopedComplexNumber,
)
from skewinterp.rings.commutative.number_fields import NumberField
from skewinterp.rings.commutative.over_ground import OverGround
from skewinterp.rings.fields.floats import Floats, RealField
from skewinterp.rings.fields.rationals import GMPRationals, RationalField
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.protocols import Field, Scalar

__all__ = ["ComplexConjugation", "ComplexNumber", "Complexes"]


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
        self._element: type[ComplexNumber] = ComplexNumber if self.exact else ScopedComplexNumber
        if isinstance(field, Floats):
            self._element = RoundedComplexNumber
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

    def like(self, model: object, elements: list[ComplexNumber]) -> object:
        """Return floats as a complex NumPy array, if `model` is an array."""
        if not (isinstance(self.field, Floats) and hasattr(model, "dtype")):
            return elements
        import numpy as np

        return np.array([complex(*x._value) for x in elements], dtype=complex)
