"""The fields ℚ[a]/(m)."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, cycle
from typing import Any

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, quoted
from skewinterp.notation.reading import Expression, is_sympy
from skewinterp.rings.commutative.base import CommutativeField, FieldElement
from skewinterp.rings.commutative.fraction_free import FractionFreeShortcuts, Rule
from skewinterp.rings.commutative.rational_functions import RationalFunctions
from skewinterp.rings.fields import GMPRationals
from skewinterp.rings.fields.univariate import (
    Poly,
    as_text,
    expression,
    fractions,
    rational_poly,
)
from skewinterp.rings.protocols import FiniteDimensional, Scalar, Twist
from skewinterp.rings.shortcuts import Shortcuts, Side

# The arithmetic of algebraic numbers, and the automorphisms of their fields.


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


# Twisted polynomials over a number field, as integer matrices.
#
# A polynomial is held flat, in one `fmpz_poly`: the n coordinates of each coefficient in turn. A
# ℚ-linear map of all coefficients, such as σ or a product with a constant, is one matrix product.

Coefficients = Sequence[AlgebraicNumber]
Matrix = Any
"""An `fmpz_mat`."""


def _flat(values: Sequence[Poly], width: int) -> tuple[list[Poly], int]:
    """The coefficients of rational polynomials, `width` for each, over one denominator."""
    denominator = math.lcm(*(int(f.denom()) for f in values))
    rows = ((f.numer() * (denominator // f.denom())).coeffs() for f in values)
    return list(chain.from_iterable(row + [0] * (width - len(row)) for row in rows)), denominator


def _rows(f: Poly, width: int) -> Matrix:
    from flint import fmpz_mat

    entries = f.coeffs()
    entries += [0] * (-len(entries) % width)
    return fmpz_mat(len(entries) // width, width, entries)


def _mapped(f: Poly, matrix: Matrix) -> Poly:
    return type(f)((_rows(f, matrix.nrows()) * matrix).entries())


class TwistedNumbers(Rule[AlgebraicNumber, Poly]):
    """z·a = σ(a)·z, where σ is an automorphism or the identity."""

    ring: Extension

    def __init__(self, twist: Automorphism) -> None:
        self.ring, self._twist, self._n = twist.ring, twist, twist.ring.dimension
        self._modulus = twist.ring._modulus
        self._spreads: dict[int, tuple[Matrix, int]] = {}

    def _matrix(self, images: Sequence[Poly], width: int = 0) -> tuple[Matrix, int]:
        """The matrix with these rows, and its denominator."""
        from flint import fmpz_mat

        entries, denominator = _flat(images, width or self._n)
        return fmpz_mat(len(images), width or self._n, entries), denominator

    def _multiples(self, c: Poly, count: int) -> tuple[Matrix, int]:
        """The matrix of c, c·a, c·a², …"""
        return self._matrix([c.left_shift(k) % self._modulus for k in range(count)])

    @cached_property
    def _powers(self) -> list[Automorphism]:
        return self._twist.powers()

    @cached_property
    def _step(self) -> Matrix:
        return self._matrix(self._twist.images)[0]

    @cached_property
    def _reduction(self) -> tuple[Matrix, int]:
        """The matrix from the 2n - 1 places of a product to n."""
        return self._multiples(self.ring.one._value, 2 * self._n - 1)

    def _spread(self, s: int) -> tuple[Matrix, int]:
        """The matrix of σˢ, into 2n - 1 places."""
        if s not in self._spreads:
            self._spreads[s] = self._matrix(self._powers[s].images, 2 * self._n - 1)
        return self._spreads[s]

    def _leading(self, f: Poly) -> Poly:
        from flint import fmpq_poly

        return fmpq_poly(f.right_shift(self.degree(f) * self._n))

    def _elements(self, rows: Matrix, denominator: int) -> list[AlgebraicNumber]:
        from flint import fmpq_poly

        return [AlgebraicNumber(self.ring, fmpq_poly(row, denominator)) for row in rows.tolist()]

    def opposite(self) -> TwistedNumbers:
        return TwistedNumbers(self._powers[-1])

    def times_z(self, f: Coefficients) -> list[AlgebraicNumber]:
        return [self.ring.zero, *(c and self._twist(c) for c in f)]

    def reorder(self, f: Coefficients) -> list[AlgebraicNumber]:
        return [σ(c) for σ, c in zip(cycle(self._powers), f)]

    def multiply(self, f: Coefficients, g: Coefficients) -> list[AlgebraicNumber]:
        """With σ of order r, the terms of f at each exponent s modulo r meet the same σˢ(g).

        Those r products commute, and each is one product of integer polynomials (Kronecker).
        """
        from flint import fmpz_poly

        (reduction, denominator), width = self._reduction, 2 * self._n - 1
        twists = [self._spread(s) for s in range(min(len(f), len(self._powers)))]
        shared = math.lcm(*(scale for _, scale in twists))
        left, d = _flat([c._value for c in f], width)
        right, e = self._matrix([c._value for c in g])
        total = fmpz_poly()
        for s, (twist, scale) in enumerate(twists):
            part = [0] * len(left)
            for k in range(s * width, len(left), len(twists) * width):
                part[k : k + width] = left[k : k + width]
            total += fmpz_poly(part) * fmpz_poly((right * twist).entries()) * (shared // scale)
        return self._elements(_rows(total, width) * reduction, denominator * shared * d * e)

    def cleared(self, row: Sequence[Coefficients]) -> list[Poly]:
        from flint import fmpz_poly

        entries = iter(_flat([c._value for f in row for c in f], self._n)[0])
        return [fmpz_poly([next(entries) for _ in range(len(f) * self._n)]) for f in row]

    def elements(self, f: Poly) -> list[AlgebraicNumber]:
        return self._elements(_rows(f, self._n), 1)

    def degree(self, f: Poly) -> int:
        return int(f.degree()) // self._n

    def primitive(self, row: list[Poly]) -> list[Poly]:
        """A divisor has an integer as its leading coefficient, so that its content is one too."""
        inverse = inverse_modulo(self._leading(row[0]), self._modulus)
        matrix, _ = self._multiples(inverse * inverse.denom(), self._n)
        row = [_mapped(f, matrix) for f in row]
        content = type(row[0])([f.content() for f in row]).content()
        return [f // content for f in row]

    def raised(self, row: list[Poly]) -> list[Poly]:
        return [_mapped(f, self._step).left_shift(self._n) for f in row]

    def cancel(self, above: list[Poly], below: list[Poly]) -> list[Poly]:
        ratio = self._leading(above[0]) / below[0].leading_coefficient()
        matrix, denominator = self._multiples(ratio, self._n)
        return [f * denominator - _mapped(g, matrix) for f, g in zip(above, below, strict=True)]


class OrdinaryShortcuts(FractionFreeShortcuts[AlgebraicNumber, Poly]):
    """Without a twist, a gcd is computed modulo primes, and has no long remainders on the way."""

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> list[AlgebraicNumber]:
        from skewinterp.rings.fields.number_field_factors import gcd

        ring = g[0]._ring
        found = gcd([c._value for c in f], [c._value for c in g], ring._modulus)
        return [AlgebraicNumber(ring, c) for c in found]


_NAME_OR_NUMBER = re.compile(r"([^\W\d_]\w*)|[0-9.]+(?:[eE][-+]?[0-9]+)?")


def _read_modulus(modulus: object) -> tuple[Poly, str]:
    """The monic polynomial that text or an expression of SymPy denotes, and its variable."""
    if isinstance(modulus, str):
        names = set(_NAME_OR_NUMBER.findall(modulus)) - {""}
    elif is_sympy(modulus):
        names = set(map(str, getattr(modulus, "free_symbols", ())))
    else:
        raise CoercionError(f'expected a polynomial such as "a^2 - 5", not {quoted(modulus)}')
    if len(names) != 1:
        found = ", ".join(sorted(names)) or "none"
        raise InputError(f"a modulus has one letter, the generator; {quoted(modulus)} has {found}")
    name = names.pop()
    top, bottom = RationalFunctions(GMPRationals(), name)(modulus).coefficient_lists()
    if len(top) < 2 or len(bottom) > 1:
        raise InputError(f"the modulus {quoted(modulus)} is no polynomial of positive degree")
    return rational_poly(top) / top[-1], name


class NumberField(Extension):
    """ℚ with a root of the irreducible polynomial `modulus`, whose letter names that root.

    >>> N = NumberField("a^2 - 5")
    >>> golden = (1 + N.gen()) / 2
    >>> 1 / golden, N.automorphism("-a")(golden)
    (1/2*a - 1/2, -1/2*a + 1/2)

    Attributes:
        modulus: The monic modulus, as text.
        name: The name of the generator.
        field: ℚ, as `GMPRationals()`.
        dimension: The degree over ℚ.
    """

    def __init__(self, modulus: object) -> None:
        self._modulus, self.name = _read_modulus(modulus)
        self.modulus = as_text(self._modulus, self.name)
        self.field, self.dimension = GMPRationals(), self._modulus.degree()
        factor = min((f for f, _ in self._modulus.factor()[1]), key=lambda f: f.degree())
        if factor.degree() < self.dimension:
            raise InputError(
                f"the modulus {brief(self.modulus)} is reducible, so it defines no field: it has "
                f"the factor {brief(as_text(factor, self.name))}"
            )
        self._freeze(self.modulus)

    def __repr__(self) -> str:
        return f"NumberField({self.modulus!r})"

    def symbols(self) -> Mapping[str, AlgebraicNumber]:
        return {self.name: self.gen()}

    def automorphism(self, image: object) -> Automorphism:
        """The twist that sends the generator to `image`, which must be a root of the modulus."""
        σ = Automorphism(self, self(image))
        rest = self._modulus.truncate(self.dimension)
        if σ.image**self.dimension + σ(AlgebraicNumber(self, rest)):
            raise InputError(
                f"{self.name} ↦ {brief(σ.image)} is no automorphism of {self}: the image is no "
                "root of the modulus"
            )
        return σ

    def automorphisms(self) -> list[Automorphism]:
        """All automorphisms, the identity first."""
        factors = self.factor(list(map(self, fractions(self._modulus))))
        roots = [-f[0] for f, _ in factors if len(f) == 2]
        roots.sort(key=lambda x: (x != self.gen(), self.coordinates(x)))
        return [Automorphism(self, x) for x in roots]

    def factor(
        self, coefficients: Sequence[AlgebraicNumber]
    ) -> list[tuple[list[AlgebraicNumber], int]]:
        """The monic irreducible factors of an ordinary polynomial, with their exponents."""
        from skewinterp.rings.fields.number_field_factors import factor

        f = self._polynomial_to_factor(coefficients)
        inverse = f[-1].inverse()
        found = factor([(c * inverse)._value for c in f], self._modulus)
        return [([AlgebraicNumber(self, c) for c in g], exponent) for g, exponent in found]

    def sqrt(self, x: object) -> AlgebraicNumber:
        """The square root of x in this field whose highest power has a positive coefficient.

        >>> NumberField("a^2 - 5").sqrt("6 - 2a")
        a - 1

        Raises:
            InputError: If x is no square here.
        """
        (constant, *higher), _ = self.factor([-self(x), self.zero, self.one])[0]
        if len(higher) > 1:
            raise InputError(f"{brief(self(x))} is no square in {self}")
        return constant if constant._value.leading_coefficient() > 0 else -constant

    def why_split(self, a: AlgebraicNumber, b: AlgebraicNumber) -> str | None:
        from skewinterp.rings.fields.hilbert_symbols import is_division

        if is_division(self._modulus, a._value, b._value):
            return None
        return "its Hilbert symbol is 1 at every place, so a·x² + b·y² = 1 has a solution"

    def pure_root(
        self, a: AlgebraicNumber, b: AlgebraicNumber, d: AlgebraicNumber
    ) -> Sequence[AlgebraicNumber] | None:
        from skewinterp.rings.fields.hilbert_symbols import negative_places

        if negative_places(self._modulus, a._value, b._value, -d._value):
            return None
        if all(x._value.degree() == 0 for x in (a, b, d)):
            point = self.field.pure_root(*(self.coordinates(x)[0] for x in (a, b, d)))
            if point is not None:
                return self.elements(point)
        return super().pure_root(a, b, d)

    def shortcuts(self, twist: Twist[AlgebraicNumber] | None) -> Shortcuts[AlgebraicNumber]:
        # Every twist is known by its image of the generator, however it was given.
        image = self.gen() if twist is None else twist(self.gen())
        kind = OrdinaryShortcuts if image == self.gen() else FractionFreeShortcuts
        rule = TwistedNumbers(Automorphism(self, image))
        return kind(rule, multiply=9, gcd=100, xgcd=36, lcm=36)
