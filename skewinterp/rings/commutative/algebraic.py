"""The arithmetic of algebraic numbers, and the automorphisms of their fields."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from skewinterp.errors import InputError
from skewinterp.notation.expressions import Expression
from skewinterp.rings.commutative.base import CommutativeField, FieldElement
from skewinterp.rings.fields.univariate import (
    Poly,
    as_text,
    expression,
    fractions,
    rational_poly,
)
from skewinterp.rings.protocols import FiniteDimensional, Scalar


class AlgebraicNumber(FieldElement[Poly]):
    """An element of a `NumberField`: a rational polynomial in its generator, reduced."""

    __slots__ = ()
    _ring: Extension

    def _plus(self, other: Poly) -> Poly:
        return self._value + other

    def _times(self, other: Poly) -> Poly:
        return self._value * other % self._ring._modulus

    def _over(self, other: Poly) -> Poly:
        return self._times(inverse_modulo(other, self._ring._modulus))

    def _negated(self) -> Poly:
        return -self._value

    def _key(self) -> Hashable:
        coefficients = fractions(self._value)
        return sum(coefficients) if len(coefficients) < 2 else tuple(coefficients)

    def norm(self) -> Scalar:
        """The product of the conjugates, a rational number."""
        norm = self._ring._modulus.resultant(self._value)
        return self._ring.field(int(norm.p)) / int(norm.q)

    def trace(self) -> Scalar:
        """The sum of the conjugates, a rational number."""
        ring = self._ring
        return ring.coordinates(self * AlgebraicNumber(ring, ring._modulus.derivative()))[-1]

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coordinates, (self._ring.coordinates(self),)

    def __repr__(self) -> str:
        return as_text(self._value, self._ring.name)

    def _sympy_(self) -> Expression:
        return expression(self._value, self._ring.name)


def inverse_modulo(f: Poly, modulus: Poly) -> Poly:
    """1/f modulo an irreducible rational polynomial."""
    return f.xgcd(modulus)[1]


class Extension(CommutativeField[AlgebraicNumber], FiniteDimensional[AlgebraicNumber]):
    """A `NumberField`, as its elements, maps and shortcuts know it."""

    name: str
    _modulus: Poly

    def _number(self, value: Scalar, converting: bool) -> AlgebraicNumber:
        c = self.field.convert(value) if converting else self.field(value)
        return AlgebraicNumber(self, rational_poly([c]))

    def gen(self) -> AlgebraicNumber:
        """The root of the modulus that generates the field."""
        return AlgebraicNumber(self, rational_poly([0, 1]) % self._modulus)

    def coordinates(self, x: AlgebraicNumber) -> tuple[Scalar, ...]:
        """The rational coefficients of the powers of the generator, lowest first."""
        known = fractions(self(x)._value)
        return tuple(map(self.field.convert, known + [0] * (self.dimension - len(known))))

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> AlgebraicNumber:
        if len(coordinates) != self.dimension:
            raise InputError(f"{self} has {self.dimension} coordinates, not {len(coordinates)}")
        return AlgebraicNumber(self, rational_poly(map(self.field, coordinates)))


@dataclass(frozen=True)
class Automorphism:
    """The twist that sends the generator to `image`, another root of the modulus."""

    ring: Extension
    image: AlgebraicNumber

    @cached_property
    def images(self) -> list[Poly]:
        """The values of the images of the basis."""
        return [(self.image**k)._value for k in range(self.ring.dimension)]

    def __call__(self, x: AlgebraicNumber, /) -> AlgebraicNumber:
        return AlgebraicNumber(self.ring, self.of_polynomial(self.ring(x)._value))

    def of_polynomial(self, f: Poly) -> Poly:
        """The image of an element's value."""
        total = self.ring.zero._value
        for c, moved in zip(f.numer().coeffs(), self.images, strict=False):
            total = total + moved * c
        return total / f.denom()

    def powers(self) -> list[Automorphism]:
        """1, σ, σ², …: as many as the order of σ."""
        images = [self.ring.gen()]
        while (image := self(images[-1])) != images[0]:
            images.append(image)
        return [Automorphism(self.ring, image) for image in images]

    def inverse(self) -> Automorphism:
        return self.powers()[-1]

    def __reduce__(self) -> tuple[object, ...]:
        return Automorphism, (self.ring, self.image)

    def __repr__(self) -> str:
        return f"automorphism({str(self.image)!r})"
