"""Number fields ℚ[a]/(m), their automorphisms, and fast twisted polynomials over them.

An element is a rational polynomial of FLINT in the generator a, reduced by the monic modulus m.
Factors come from `fields.number_field_factors`, and `fields.hilbert_symbols` decides which
quaternion algebras split.
"""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, cycle
from typing import TYPE_CHECKING

from skewinterp.arithmetic import fraction
from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, format_rational, join_terms, quoted
from skewinterp.notation.reading import Expression, is_sympy
from skewinterp.rings.commutative.base import CommutativeField, FieldElement
from skewinterp.rings.commutative.fraction_free import FractionFreeShortcuts, Rule
from skewinterp.rings.commutative.rational_functions import RationalFunctions
from skewinterp.rings.fields.rationals import GMPRationals, to_flint_polynomial
from skewinterp.rings.protocols import FiniteDimensional, Scalar, Twist
from skewinterp.rings.shortcuts import Shortcuts, Side

if TYPE_CHECKING:
    from flint import fmpq_poly, fmpz_mat, fmpz_poly


def _fractions(f: fmpq_poly) -> list[Fraction]:
    return [fraction(c.p, c.q) for c in f.coeffs()]


def _text(f: fmpq_poly, name: str) -> str:
    powers = ["", name, *(f"{name}^{k}" for k in range(2, f.length()))]
    return join_terms(
        reversed(list(zip(map(format_rational, _fractions(f)), powers, strict=False)))
    )


class AlgebraicNumber(FieldElement["fmpq_poly"]):
    """An element of a `NumberField`: a rational polynomial in its generator, reduced."""

    __slots__ = ()
    _ring: NumberField

    def _plus(self, other: fmpq_poly) -> fmpq_poly:
        return self._value + other

    def _times(self, other: fmpq_poly) -> fmpq_poly:
        return self._value * other % self._ring._modulus

    def _over(self, other: fmpq_poly) -> fmpq_poly:
        return self._times(other.xgcd(self._ring._modulus)[1])

    def _negated(self) -> fmpq_poly:
        return -self._value

    def _key(self) -> Hashable:
        coefficients = _fractions(self._value)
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
        return _text(self._value, self._ring.name)

    def _sympy_(self) -> Expression:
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
        return AlgebraicNumber(self.ring, self.of_polynomial(self.ring(x)._value))

    def of_polynomial(self, f: fmpq_poly) -> fmpq_poly:
        """The image of an element that is given as a polynomial."""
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


Coefficients = Sequence[AlgebraicNumber]


def _flat(values: Sequence[fmpq_poly], width: int) -> tuple[list[int], int]:
    """The coefficients of rational polynomials, `width` for each, over one denominator."""
    denominator = math.lcm(*(int(f.denom()) for f in values))
    rows = ((f.numer() * (denominator // f.denom())).coeffs() for f in values)
    return list(chain.from_iterable(row + [0] * (width - len(row)) for row in rows)), denominator


def _rows(f: fmpz_poly, width: int) -> fmpz_mat:
    from flint import fmpz_mat

    entries = f.coeffs()
    entries += [0] * (-len(entries) % width)
    return fmpz_mat(len(entries) // width, width, entries)


def _mapped(f: fmpz_poly, matrix: fmpz_mat) -> fmpz_poly:
    return type(f)((_rows(f, matrix.nrows()) * matrix).entries())


class TwistedNumbers(Rule[AlgebraicNumber, "fmpz_poly"]):
    """Polynomials with z·a = σ(a)·z, where σ may be the identity.

    A polynomial without denominators is held flat, in one `fmpz_poly`: the n coordinates of each
    coefficient in turn. A ℚ-linear map of all coefficients, such as σ or the product by a constant,
    is then one product of integer matrices.
    """

    ring: NumberField

    def __init__(self, twist: Automorphism) -> None:
        self.ring, self._twist, self._n = twist.ring, twist, twist.ring.dimension
        self._modulus = twist.ring._modulus
        self._twists: dict[int, tuple[fmpz_mat, int]] = {}

    def _matrix(self, images: Sequence[fmpq_poly], width: int = 0) -> tuple[fmpz_mat, int]:
        """The matrix with these rows, and its denominator."""
        from flint import fmpz_mat

        entries, denominator = _flat(images, width or self._n)
        return fmpz_mat(len(images), width or self._n, entries), denominator

    def _multiples(self, c: fmpq_poly, count: int) -> tuple[fmpz_mat, int]:
        """The matrix of c, c·a, c·a², …"""
        return self._matrix([c.left_shift(k) % self._modulus for k in range(count)])

    @cached_property
    def _powers(self) -> list[Automorphism]:
        return self._twist.powers()

    @cached_property
    def _step(self) -> fmpz_mat:
        return self._matrix(self._twist.images)[0]

    @cached_property
    def _reduction(self) -> tuple[fmpz_mat, int]:
        """The matrix that reduces the 2n - 1 coordinates of a product to n."""
        return self._multiples(self.ring.one._value, 2 * self._n - 1)

    def _padded_twist(self, s: int) -> tuple[fmpz_mat, int]:
        """The matrix of σˢ, padded to the 2n - 1 coordinates of a product."""
        if s not in self._twists:
            self._twists[s] = self._matrix(self._powers[s].images, 2 * self._n - 1)
        return self._twists[s]

    def _leading(self, f: fmpz_poly) -> fmpq_poly:
        from flint import fmpq_poly

        return fmpq_poly(f.right_shift(self.degree(f) * self._n))

    def _elements(self, rows: fmpz_mat, denominator: int) -> list[AlgebraicNumber]:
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
        twists = [self._padded_twist(s) for s in range(min(len(f), len(self._powers)))]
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

    def cleared(self, row: Sequence[Coefficients]) -> list[fmpz_poly]:
        from flint import fmpz_poly

        entries = iter(_flat([c._value for f in row for c in f], self._n)[0])
        return [fmpz_poly([next(entries) for _ in range(len(f) * self._n)]) for f in row]

    def elements(self, f: fmpz_poly) -> list[AlgebraicNumber]:
        return self._elements(_rows(f, self._n), 1)

    def degree(self, f: fmpz_poly) -> int:
        return int(f.degree() // self._n)

    def primitive(self, row: list[fmpz_poly]) -> list[fmpz_poly]:
        """The leading coefficient is made an integer, so that only integers need be cancelled."""
        inverse = self._leading(row[0]).xgcd(self._modulus)[1]
        matrix, _ = self._multiples(inverse * inverse.denom(), self._n)
        row = [_mapped(f, matrix) for f in row]
        content = type(row[0])([f.content() for f in row]).content()
        return [f // content for f in row]

    def raised(self, row: list[fmpz_poly]) -> list[fmpz_poly]:
        return [_mapped(f, self._step).left_shift(self._n) for f in row]

    def cancel(self, above: list[fmpz_poly], below: list[fmpz_poly]) -> list[fmpz_poly]:
        ratio = self._leading(above[0]) / below[0].leading_coefficient()
        matrix, denominator = self._multiples(ratio, self._n)
        return [f * denominator - _mapped(g, matrix) for f, g in zip(above, below, strict=True)]


class OrdinaryShortcuts(FractionFreeShortcuts[AlgebraicNumber, "fmpz_poly"]):
    """Without a twist, a gcd is computed modulo primes, and has no long remainders on the way."""

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> list[AlgebraicNumber]:
        from skewinterp.rings.fields.number_field_factors import gcd

        ring = g[0]._ring
        found = gcd([c._value for c in f], [c._value for c in g], ring._modulus)
        return [AlgebraicNumber(ring, c) for c in found]


_NAME_OR_NUMBER = re.compile(r"([^\W\d_]\w*)|[0-9.]+(?:[eE][-+]?[0-9]+)?")


def _read_modulus(modulus: object) -> tuple[fmpq_poly, str]:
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
        factors = self.factor(list(map(self, _fractions(self._modulus))))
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
        kind = OrdinaryShortcuts if image == self.gen() else FractionFreeShortcuts
        rule = TwistedNumbers(Automorphism(self, image))
        return kind(rule, multiply=9, gcd=100, xgcd=36, lcm=36)
