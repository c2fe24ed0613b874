"""Number fields ℚ[a]/(m), their automorphisms, and fast twisted polynomials over them.

An element is a rational polynomial of FLINT in the generator a, reduced by the monic modulus m.
Factors come from `fields.number_field_factors`, and `fields.hilbert_symbols` decides which
quaternion algebras split.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from skewinterp.arithmetic import fraction
from skewinterp.errors import CoercionError, InputError
from skewinterp.lazy import flint
from skewinterp.notation import brief, quoted
from skewinterp.rings.base import CommutativeField, EuclidShortcuts, FieldElement, polynomial_text
from skewinterp.rings.commutative.rational_functions import RationalFunctions
from skewinterp.rings.fields.scalars import GMPRationals, to_flint_polynomial
from skewinterp.rings.foreign import Foreign, is_sympy
from skewinterp.rings.protocols import FiniteDimensional, Scalar, Twist
from skewinterp.rings.shortcuts import Shortcuts, Side
from skewinterp.rings.view import View

if TYPE_CHECKING:
    from flint import fmpq_poly, fmpz_mat, fmpz_poly


def _fractions(f: fmpq_poly) -> list[Fraction]:
    return [fraction(c.p, c.q) for c in f.coeffs()]


def _text(f: fmpq_poly, name: str) -> str:
    return polynomial_text(_fractions(f), name)


class AlgebraicNumber(FieldElement["NumberField"]):
    """An element of a `NumberField`: a rational polynomial in its generator, reduced."""

    __slots__ = ()
    _value: fmpq_poly

    def _times(self, other: fmpq_poly) -> fmpq_poly:
        return self._value * other % self._ring._modulus

    def _over(self, other: fmpq_poly) -> fmpq_poly:
        return self._times(other.xgcd(self._ring._modulus)[1])

    def _key(self) -> object:
        coefficients = _fractions(self._value)
        return sum(coefficients) if len(coefficients) < 2 else tuple(coefficients)

    def norm(self) -> Scalar:
        """The product of the conjugates, a rational number."""
        return self._ring.field(self._ring._modulus.resultant(self._value))

    def trace(self) -> Scalar:
        """The sum of the conjugates, a rational number."""
        ring = self._ring
        return ring.coordinates(self * AlgebraicNumber(ring, ring._modulus.derivative()))[-1]

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coordinates, (self._ring.coordinates(self),)

    def __repr__(self) -> str:
        return _text(self._value, self._ring.name)

    def _sympy_(self) -> Foreign:
        import sympy

        x, terms = sympy.Symbol(self._ring.name), enumerate(_fractions(self._value))
        return sympy.Add(*(sympy.Rational(c) * x**k for k, c in terms))


@dataclass(frozen=True)
class Automorphism:
    """The twist that sends the generator to `image`, another root of the modulus."""

    ring: NumberField
    image: AlgebraicNumber

    @cached_property
    def images(self) -> list[fmpq_poly]:
        """The images of 1, a, a², …, as polynomials."""
        return [(self.image**k)._value for k in range(self.ring.dimension)]

    def __call__(self, x: AlgebraicNumber, /) -> AlgebraicNumber:
        f = self.ring(x)._value
        total = sum(map(operator.mul, self.images, f.numer().coeffs()), self.ring.zero._value)
        return AlgebraicNumber(self.ring, total / f.denom())

    @cached_property
    def _powers(self) -> Sequence[Automorphism]:
        images = [self.ring.gen()]
        while (image := self(images[-1])) != images[0]:
            images.append(image)
        return [Automorphism(self.ring, image) for image in images]

    def powers(self) -> list[Automorphism]:
        """1, σ, σ², …: as many as the order of σ."""
        return list(self._powers)

    def inverse(self) -> Automorphism:
        return self.powers()[-1]

    def __reduce__(self) -> tuple[object, ...]:
        return Automorphism, (self.ring, self.image)

    def __repr__(self) -> str:
        return f"automorphism({str(self.image)!r})"


Coefficients = Sequence[AlgebraicNumber]
Row = Iterator[Coefficients]


def _matrix(rows: Sequence[fmpq_poly], width: int) -> tuple[fmpz_mat, int]:
    """The coefficients of rational polynomials as an integer matrix, and their denominator."""
    denominator = math.lcm(*(int(f.denom()) for f in rows))
    integers = ((f.numer() * (denominator // f.denom())).coeffs() for f in rows)
    return flint.fmpz_mat([row + [0] * (width - len(row)) for row in integers]), denominator


def _mapped(f: fmpz_poly, matrix: fmpz_mat) -> fmpz_poly:
    """An integer polynomial, with each run of n coefficients multiplied by an n×n matrix."""
    n = matrix.nrows()
    entries = f.coeffs() + [0] * (-f.length() % n)
    return flint.fmpz_poly((flint.fmpz_mat(len(entries) // n, n, entries) * matrix).entries())


class NumberFieldShortcuts(EuclidShortcuts[AlgebraicNumber]):
    """Products and Euclid's algorithm for z·a = σ(a)·z, where σ may be the identity.

    A polynomial without denominators is held *flat*, in one `fmpz_poly`: the n coordinates of each
    coefficient in turn. A ℚ-linear map of all coefficients, such as σ or the product by a constant,
    is then one product of integer matrices.
    """

    thresholds = MappingProxyType({"multiply": 9, "gcd": 100, "xgcd": 36, "lcm": 36})

    def __init__(self, twist: Automorphism) -> None:
        self._ring, self._twist, self._n = twist.ring, twist, twist.ring.dimension

    @cached_property
    def _twists(self) -> list[tuple[fmpz_mat, int]]:
        """The matrices of the powers of σ, padded to the 2n - 1 coordinates of a product."""
        return [_matrix(σ.images, 2 * self._n - 1) for σ in self._twist.powers()]

    def _elements(self, flat: fmpz_poly, width: int, denominator: int = 1) -> Coefficients:
        """The coefficients of a flat polynomial that has `width` integers for each."""
        ring, entries = self._ring, flat.coeffs()
        rows = (entries[k : k + width] for k in range(0, len(entries), width))
        values = (flint.fmpq_poly(row, denominator) for row in rows)
        return [AlgebraicNumber(ring, x % ring._modulus) for x in values]

    def multiply(self, f: Coefficients, g: Coefficients) -> Coefficients:
        """With σ of order r, the terms of f at each exponent s modulo r meet the same σˢ(g).

        So there are r ordinary products, and each is one product of flat polynomials (Kronecker).
        """
        width, twists = 2 * self._n - 1, self._twists[: len(f)]
        left, d = _matrix([c._value for c in f], width)
        right, e = _matrix([c._value for c in g], self._n)
        rows, total = left.tolist(), flint.fmpq_poly()
        for s, (twist, scale) in enumerate(twists):
            part = [0] * (len(f) * width)
            for k in range(s, len(f), len(twists)):
                part[k * width : (k + 1) * width] = rows[k]
            total += flint.fmpq_poly(part, scale) * flint.fmpz_poly((right * twist).entries())
        return self._elements(total.numer(), width, total.denom() * d * e)

    def _euclid(self, f: Coefficients, g: Coefficients, side: Side, width: int) -> Iterator[Row]:
        """Euclid's algorithm on flat polynomials.

        A row may be scaled. Each divisor gets an integer as its leading coefficient, and so only
        integers have to be cancelled. The left side is the right side for σ⁻¹.
        """
        ring, n, twist = self._ring, self._n, self._twist
        if side == "left":
            twist = twist.inverse()
            f, g = (View(ring, "right", twist, None).reorder(h) for h in (f, g))
        powers = twist.powers()

        def leading(h: fmpz_poly) -> fmpq_poly:
            return flint.fmpq_poly(h.right_shift(h.degree() // n * n))

        def times(c: fmpq_poly, k: int, row: list[fmpz_poly]) -> tuple[list[fmpz_poly], int]:
            """c·zᵏ·row, over a denominator."""
            images = powers[k % len(powers)].images
            matrix, scale = _matrix([c * x % ring._modulus for x in images], n)
            return [_mapped(h, matrix).left_shift(k * n) for h in row], scale

        (p, d), (q, e) = (_matrix([c._value for c in h], n) for h in (f, g))
        above = list(map(flint.fmpz_poly, (p.entries(), [d], [])))[:width]
        below = list(map(flint.fmpz_poly, (q.entries(), [], [e])))[:width]
        while True:
            # The row of zero is scaled by its cofactor instead.
            if pivot := next(filter(None, below), None):
                below, _ = times(leading(pivot).xgcd(ring._modulus)[1], 0, below)
                content = flint.fmpz_poly([h.content() for h in below]).content()
                below = [h // content for h in below]
            if not below[0]:
                break
            while (gap := above[0].degree() // n - below[0].degree() // n) >= 0:
                row, scale = times(leading(above[0]) / below[0].leading_coefficient(), gap, below)
                above = [a * scale - b for a, b in zip(above, row, strict=True)]
            above, below = below, above
        back = View(ring, "right", self._twist if side == "left" else None, None).reorder
        return ((back(self._elements(h, n)) for h in row) for row in (above, below))

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        """Without a twist it is computed modulo primes, and has no long remainders on the way."""
        from skewinterp.rings.fields.number_field_factors import gcd

        if self._twist.image != self._ring.gen():
            return super().gcd(f, g, side)
        found = gcd([c._value for c in f], [c._value for c in g], self._ring._modulus)
        return [AlgebraicNumber(self._ring, c) for c in found]


_NAME_OR_NUMBER = re.compile(r"([^\W\d_]\w*)|[0-9.]+(?:[eE][-+]?[0-9]+)?")


def _read_modulus(modulus: Foreign) -> tuple[fmpq_poly, str]:
    """The monic polynomial that text or an expression of SymPy denotes, and its variable."""
    if isinstance(modulus, str):
        names = set(_NAME_OR_NUMBER.findall(modulus)) - {""}
    elif is_sympy(modulus):
        names = set(map(str, modulus.free_symbols))
    else:
        raise CoercionError(f'expected a polynomial such as "a^2 - 5", not {quoted(modulus)}')
    if len(names) != 1:
        found = ", ".join(sorted(names)) or "none"
        raise InputError(f"a modulus has one letter, the generator; {quoted(modulus)} has {found}")
    name = names.pop()
    top, bottom = RationalFunctions(GMPRationals(), name)(modulus).coefficient_lists()
    if len(top) < 2 or len(bottom) > 1:
        raise InputError(f"the modulus {quoted(modulus)} is no polynomial of positive degree")
    return to_flint_polynomial(top) / top[-1], name


class NumberField(CommutativeField[AlgebraicNumber], FiniteDimensional[AlgebraicNumber]):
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

    Raises:
        InputError: If the modulus is constant or reducible, or has several letters.
    """

    def __init__(self, modulus: object) -> None:
        self._modulus, self.name = _read_modulus(modulus)
        self.modulus = _text(self._modulus, self.name)
        self.field, self.dimension = GMPRationals(), self._modulus.degree()
        factor = min((f for f, _ in self._modulus.factor()[1]), key=lambda f: f.degree())
        if factor.degree() < self.dimension:
            raise InputError(
                f"the modulus {brief(self.modulus)} is reducible, so it defines no field: it has "
                f"the factor {brief(_text(factor, self.name))}"
            )
        self._freeze(self.modulus)

    def __repr__(self) -> str:
        return f"NumberField({self.modulus!r})"

    def _number(self, value: Scalar, converting: bool) -> AlgebraicNumber:
        c = self.field.convert(value) if converting else self.field(value)
        return AlgebraicNumber(self, to_flint_polynomial([c]))

    def gen(self) -> AlgebraicNumber:
        """The root of the modulus that generates the field."""
        return AlgebraicNumber(self, to_flint_polynomial([0, 1]) % self._modulus)

    def coordinates(self, x: AlgebraicNumber) -> tuple[Scalar, ...]:
        """The rational coefficients of the powers of the generator, lowest first."""
        known = _fractions(self(x)._value)
        return tuple(map(self.field.convert, known + [0] * (self.dimension - len(known))))

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> AlgebraicNumber:
        if len(coordinates) != self.dimension:
            raise InputError(f"{self} has {self.dimension} coordinates, not {len(coordinates)}")
        return AlgebraicNumber(self, to_flint_polynomial(list(map(self.field, coordinates))))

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
        factors = self.factor(self.elements(self._modulus.coeffs()))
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

    def why_split(self, a: AlgebraicNumber, b: AlgebraicNumber) -> str | None:
        from skewinterp.rings.fields.hilbert_symbols import is_division

        if is_division(self._modulus, a._value, b._value):
            return None
        return "its Hilbert symbol is 1 at every place, so a·x² + b·y² = 1 has a solution"

    def pure_root(
        self, a: AlgebraicNumber, b: AlgebraicNumber, d: AlgebraicNumber
    ) -> Sequence[AlgebraicNumber] | None:
        """A rational point, or else one on an axis."""
        if all(x._value.degree() == 0 for x in (a, b, d)):
            point = self.field.pure_root(*(self.coordinates(x)[0] for x in (a, b, d)))
            if point is not None:
                return self.elements(point)
        return super().pure_root(a, b, d)

    def shortcuts(self, twist: Twist[AlgebraicNumber] | None) -> Shortcuts[AlgebraicNumber]:
        # Every twist is known by its image of the generator, however it was given.
        image = self.gen() if twist is None else twist(self.gen())
        return NumberFieldShortcuts(Automorphism(self, image))
