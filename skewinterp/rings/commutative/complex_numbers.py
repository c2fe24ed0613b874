"""The arithmetic of complex numbers, exact and rounded."""

from __future__ import annotations

import sys
from typing import Self

from skewinterp.errors import NonFiniteError
from skewinterp.notation import join_terms
from skewinterp.notation.expressions import Expression
from skewinterp.rings.commutative.base import FieldElement
from skewinterp.rings.commutative.over_ground import OverGround
from skewinterp.rings.fields.floats import Floats
from skewinterp.rings.protocols import Scalar

Pair = tuple[Scalar, Scalar]


class ComplexNumber(FieldElement[Pair]):
    """An element of `Complexes`, made by calling the field."""

    __slots__ = ()
    _ring: OverGround[ComplexNumber]

    def _plus(self, other: Pair) -> Pair:
        return self._value[0] + other[0], self._value[1] + other[1]

    def _times(self, other: Pair) -> Pair:
        (a, b), (c, d) = self._value, other
        return a * c - b * d, a * d + b * c

    def _over(self, other: Pair) -> Pair:
        (a, b), (c, d) = self._value, other
        if not d:
            return a / c, b / c
        norm = c * c + d * d
        return (a * c + b * d) / norm, (b * c - a * d) / norm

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


class RoundedComplexNumber(ComplexNumber):
    """A complex number over an inexact field. It is always finite, and scales before it squares."""

    __slots__ = ()

    def __init__(self, ring: OverGround[ComplexNumber], value: Pair) -> None:
        x, y = value
        if x - x or y - y:
            wider = "GMPRationals()" if hasattr(ring.field, "precision") else "BigFloats()"
            raise NonFiniteError(f"a result overflowed in {ring}; use Complexes({wider})")
        self._ring, self._value = ring, value

    def _over(self, other: Pair) -> Pair:
        (a, b), (c, d) = self._value, other
        if not d:
            return a / c, b / c
        largest = max(abs(c), abs(d))
        c, d = c / largest, d / largest
        c, d = c / (c * c + d * d), d / (c * c + d * d)
        return (a * c + b * d) / largest, (b * c - a * d) / largest


class ScopedComplexNumber(RoundedComplexNumber):
    """A complex number whose scalars round correctly only in their field's context."""

    __slots__ = ()

    def _plus(self, other: Pair) -> Pair:
        with self._ring.field.context():
            return super()._plus(other)

    def _times(self, other: Pair) -> Pair:
        with self._ring.field.context():
            return super()._times(other)

    def _over(self, other: Pair) -> Pair:
        with self._ring.field.context():
            return super()._over(other)

    def _negated(self) -> Pair:
        with self._ring.field.context():
            return super()._negated()
