"""From coordinates to zeros: of the polynomial as it stands, or as it was before rounding."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

import gmpy2
from flint import fmpq_poly
from gmpy2 import mpc, mpfr

from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.roots.classes import Class, Rational, classes, norm, rational
from skewinterp.rings.roots.deflation import deflate
from skewinterp.rings.roots.expansion import Algebra, Expansion, taylor
from skewinterp.rings.roots.isolation import Real, size
from skewinterp.rings.roots.merging import AMBIGUOUS, Merger
from skewinterp.rings.roots.places import Doubt, Place

_GUARD = 24
"""Bits beyond those of the result."""


def _odd_bits(n: int) -> int:
    return (n // (n & -n)).bit_length() if n else 0


def _cut(x: Real, bits: int) -> Rational:
    return rational(exact_value(mpfr(x, bits)))


class Locator:
    """The zeros, to `precision` bits, of a polynomial that is not zero.

    `rows` are the coordinates of its coefficients, and `table` describes their `Algebra`.
    """

    def __init__(
        self,
        rows: Sequence[Sequence[Scalar]],
        table: Sequence[Sequence[Sequence[Scalar]]],
        precision: int,
    ) -> None:
        exact = [list(map(exact_value, row)) for row in rows]
        self._origin = next(k for k, row in enumerate(exact) if any(row))
        self._zero = (Fraction(0),) * len(table)
        self._precision, self._bits = precision, precision + _GUARD
        scale = math.lcm(*(x.denominator for row in exact for x in row))
        columns = [
            [x.numerator * (scale // x.denominator) for x in column]
            for column in zip(*exact[self._origin :], strict=True)
        ]
        with gmpy2.context(precision=64):
            algebra = Algebra([[list(map(exact_value, x)) for x in row] for row in table])
            self._f = Expansion(algebra, columns)

    def _places(self, found: Sequence[Class], unmerged: Sequence[Class]) -> list[Place]:
        """In the order of their real parts, as those will be rounded, and then of their radii."""
        nothing, kept = Fraction(0), set(map(id, unmerged))
        places = [Place(nothing, nothing, self._origin, 0, self._zero)] if self._origin else []
        for group in found:
            point, factors, spheres, axis = group
            x, y, *zero = map(
                exact_value, (point.real, point.imag, *self._f.algebra.member(point, axis))
            )
            places.append(Place(x, y, factors, spheres, tuple(zero), id(group) not in kept))
        return sorted(places, key=lambda place: (mpfr(place.real, self._precision), place.radius))

    def exact(self) -> list[Place]:
        """The classes of f as it stands, with errors far below the last bit."""
        with gmpy2.context(precision=self._bits):
            found = classes(self._f, self._bits)
            return self._places(found, found)

    def _has_exactly(
        self, found: Sequence[Class], guesses: Callable[[Real, Real], Iterable[Rational]]
    ) -> bool:
        """Whether each class x + y·u has one of the `guesses` for its class polynomial."""
        rest = norm(self._f.algebra, list(map(fmpq_poly, self._f.columns)))
        for point, factors, _, _ in found:
            powers = (modulus**factors for modulus in guesses(point.real, point.imag))
            if (power := next((p for p in powers if rest % p == 0), None)) is None:
                return False
            rest //= power
        return True

    def _is_unrounded(self, found: Sequence[Class], bits: int) -> bool:
        """Whether the coefficients, or else the class polynomials, have so few bits."""

        def guesses(x: Real, y: Real) -> list[Rational]:
            return [fmpq_poly([_cut(x * x + y * y, bits), -2 * _cut(x, bits), 1])]

        short = all(_odd_bits(c) <= bits for column in self._f.columns for c in column)
        return short or self._has_exactly(found, guesses)

    def _may_be_unrounded(self, found: Sequence[Class], bits: int) -> bool:
        """Whether the classes are numbers of the field, exactly. y² may be one of so few bits."""

        def guesses(x: Real, y: Real) -> list[Rational]:
            square = fmpq_poly([-_cut(x, self._precision), 1]) ** 2
            return [square + _cut(y, self._precision) ** 2, square + _cut(y * y, bits)]

        return self._has_exactly(found, guesses)

    def _is_barely_unreal(self, group: Class) -> bool:
        """Whether a simple zero is real to far beyond the last bit, and yet not through rounding.

        Then one coordinate of f is tiny, and plainly not zero at the real part.
        """
        x, y = group.point.real, group.point.imag
        if group.factors > 1 or not y or size(y) > size(x) - self._bits:
            return False
        return any(
            abs(taylor(p[::-1], x, 1)[0]) > taylor([abs(c) for c in p[::-1]], abs(x), 1)[0] / 2**20
            for p in self._f.columns
        )

    def rounded(self, noise: float) -> tuple[list[Place], Doubt | None]:
        """The classes of an f whose coefficients have relative errors of 2^noise, and any doubt.

        Rounding does not leave half of the bits unused: where they are, f is taken as it stands.
        """
        with gmpy2.context(precision=2 * self._bits):
            found, half = classes(self._f, self._bits), max(int(-noise / 2), 2)
            if self._f.degree < 2 or self._is_unrounded(found, half):
                return self._places(found, found), None
            merger = Merger(self._f, gmpy2.exp2(noise), self._bits)
            merged = merger.merged(found)
            joined = any(group.factors > 1 and group not in found for group in merged)
            if joined and self._may_be_unrounded(found, half):
                return self._places(found, found), Doubt(AMBIGUOUS, noise / 2, self._precision)
            doubt = merger.doubt(merged)
            for group in filter(self._is_barely_unreal, found):
                n = min((abs(other.point - group.point), n) for n, other in enumerate(merged))[1]
                merged[n] = group if merged[n].factors == 1 else merged[n]
            return self._places(merged, found), doubt

    def linear_factors(self, order: Sequence[Place]) -> list[tuple[Fraction, ...]]:
        """The roots of linear factors in these classes, from the outside inwards.

        Division magnifies the errors of the classes. Unless they were merged, and so are no
        better than f's rounding, they are refined while the remainders matter and shrink.
        """
        places, bits = [place for place in order if place.real or place.radius], self._bits
        before = math.inf
        while True:
            with gmpy2.context(precision=2 * bits):
                refined = classes(self._f, bits) if bits > self._bits else []
                found = {place: self._class(place, refined) for place in places}
                roots, rest = deflate(self._f, [found[place] for place in places], bits)
            if not -self._precision < rest < before - 8 or any(place.merged for place in places):
                exact = (tuple(map(exact_value, root)) for root in roots)
                return [next(exact) if p.real or p.radius else self._zero for p in order]
            bits, before = 2 * bits, rest

    def _class(self, place: Place, refined: Sequence[Class]) -> Class:
        """The class of a place: the nearest of the `refined` ones, if there are any."""
        point, kind = mpc(mpfr(place.real), mpfr(place.radius)), (place.factors, place.spheres)
        alike = (group for group in refined if (group.factors, group.spheres) == kind)
        return min(alike, key=lambda g: abs(g.point - point), default=Class(point, *kind, ()))
