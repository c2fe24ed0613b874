"""The arithmetic of rational functions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Self

from skewinterp.errors import DivisionByZeroError
from skewinterp.notation import brief
from skewinterp.notation.expressions import Expression
from skewinterp.rings.commutative.base import CommutativeField, FieldElement
from skewinterp.rings.fields.univariate import Poly, as_text, expression, fractions
from skewinterp.rings.protocols import Field, Scalar

Quotient = tuple[Poly, Poly]


class RationalFunction(FieldElement[Quotient]):
    """An element of `RationalFunctions`, made by calling the field.

    It is a quotient of coprime polynomials: over ℤ with a positive leading coefficient below, or
    over a prime field with a monic denominator. Sums and products take gcds of the operands'
    parts, which are smaller than the result's (Knuth, TAOCP 4.5.1).
    """

    __slots__ = ()
    _ring: FunctionField

    def _plus(self, other: Quotient) -> Quotient:
        (a, b), (c, d) = self._value, other
        if b.is_one() or d.is_one() or (shared := b.gcd(d)).is_one():
            return a * d + c * b, b * d
        b //= shared
        top = a * (d // shared) + c * b
        shared = top.gcd(shared)
        return top // shared, b * (d // shared)

    def _times(self, other: Quotient) -> Quotient:
        (a, b), (c, d) = self._value, other
        (a, d), (c, b) = cancelled(a, d), cancelled(c, b)
        return a * c, b * d

    def _over(self, other: Quotient) -> Quotient:
        return self._times(self._ring._normal(other[1], other[0]))

    def _negated(self) -> Quotient:
        return -self._value[0], self._value[1]

    def _key(self) -> Hashable:
        top, bottom = map(fractions, self._value)
        if len(top) <= 1 == len(bottom):
            return sum(top, Fraction(0)) / bottom[0]
        return tuple(top), tuple(bottom)

    def _equals(self, number: Scalar) -> bool:
        p = self._ring.characteristic
        if p and hasattr(number, "denominator") and number.denominator % p:
            return self == self._ring(number)
        return super()._equals(number)

    def coefficient_lists(self) -> tuple[list[int], list[int]]:
        """The integer coefficients of the numerator and of the denominator, lowest first."""
        top, bottom = (list(map(int, f.coeffs())) for f in self._value)
        return top, bottom

    @property
    def numerator(self) -> Self:
        """The numerator in lowest terms. Over ℚ it has integer coefficients."""
        return type(self)(self._ring, (self._value[0], self._ring._polynomial([1])))

    @property
    def denominator(self) -> Self:
        """The denominator in lowest terms."""
        return type(self)(self._ring, (self._value[1], self._ring._polynomial([1])))

    def derivative(self) -> Self:
        """The derivative by the field's variable."""
        a, b = self._value
        if b.is_one():
            return type(self)(self._ring, (a.derivative(), b))
        slope, radical = cancelled(b.derivative(), b)
        top = a.derivative() * radical - a * slope
        return type(self)(self._ring, cancelled(top, b * radical))

    def __call__(self, point: object) -> RationalFunction:
        """The function with a constant, or another function, in place of its variable."""
        ring = self._ring
        x, top, bottom = ring(point), ring.zero, ring.zero
        above, below = self.coefficient_lists()
        for c in reversed(above):
            top = top * x + c
        for c in reversed(below):
            bottom = bottom * x + c
        if not bottom:
            raise DivisionByZeroError(f"{brief(self)} has a pole at {brief(x)}")
        return top / bottom

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coefficients, self.coefficient_lists()

    def __repr__(self) -> str:
        from flint import fmpq_poly

        (a, b), name = self._value, self._ring.name
        if b.degree() == 0:
            return as_text(a if b.is_one() else fmpq_poly(a) / b[0], name)
        sign = "-" * (int(a.leading_coefficient()) < 0)
        top, bottom = as_text(-a if sign else a, name), as_text(b, name)
        top = f"({top})" if " " in top else top
        return f"{sign}{top}/({bottom})" if {" ", "*"} & set(bottom) else f"{sign}{top}/{bottom}"

    def _sympy_(self) -> Expression:
        top, bottom = (expression(f, self._ring.name) for f in self._value)
        return top / bottom


def cancelled(a: Poly, b: Poly) -> Quotient:
    """a and b without their common factor. A normal b stays so."""
    if b.is_one() or (shared := a.gcd(b)).is_one():
        return a, b
    return a // shared, b // shared


class FunctionField(CommutativeField[RationalFunction]):
    """`RationalFunctions`, as its elements, maps and shortcuts know it."""

    constants: Field[Scalar]
    name: str

    @abstractmethod
    def _polynomial(self, coefficients: list[int]) -> Poly: ...

    @abstractmethod
    def from_coefficients(
        self, numerator: Sequence[object], denominator: Sequence[object] = (1,)
    ) -> RationalFunction: ...

    def _normal(self, a: Poly, b: Poly) -> Quotient:
        """The normal form of a/b, for coprime a and b."""
        leading = b.leading_coefficient()
        if self.characteristic:
            return (a, b) if leading == 1 else (a * leading**-1, b * leading**-1)
        return (a, b) if leading > 0 else (-a, -b)

    def _quotient(self, a: Poly, b: Poly) -> RationalFunction:
        """a/b, for any polynomials with b ≠ 0."""
        return RationalFunction(self, self._normal(*cancelled(a, b)))

    def gen(self) -> RationalFunction:
        """The variable."""
        return self.from_coefficients([0, 1])
