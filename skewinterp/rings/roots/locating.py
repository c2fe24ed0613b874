"""From coordinates to zeros: of the polynomial as it stands, or as it was before rounding."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeGuard

import gmpy2
from flint import fmpq_poly
from gmpy2 import mpc, mpfr

from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.roots.classes import (
    Algebra,
    Class,
    Expansion,
    Rational,
    Vector,
    classes,
    deflate,
    norm,
    rational,
    taylor,
)
from skewinterp.rings.roots.isolation import Complex, Real, size
from skewinterp.rings.roots.places import Doubt, Place

# The structure that rounding took from a polynomial, and whether it can be told.
#
# Rounding splits a multiple zero or a sphere into a cluster of classes. They merge again if the
# cluster is tight beside its distance from the others, and a change of the coefficients within the
# `noise` would join them. A coefficient is measured against f's Newton polygon.

AMBIGUOUS = "rounding hides whether close zeros are distinct, repeated or a sphere"

_MARGIN = 256
"""A structure that so many times the noise would change is in doubt."""

_NEWTON_STEPS = 3
"""The mean of a cluster that counts as tight has a third of the digits."""


class Merger:
    """Classes up to a relative `noise` of the coefficients, in gmpy2's current context."""

    def __init__(self, f: Expansion, noise: Real, bits: int) -> None:
        self._f, self._algebra, self._noise, self._bits = f, f.algebra, noise, bits
        self._limit = gmpy2.cbrt(noise)

    def _noises(self, point: Complex, count: int) -> list[Real]:
        """How far the noise can move each Taylor coefficient of f."""
        return [self._noise * bound for bound in self._f.bounds(abs(point), count)]

    def _norm_noises(self, point: Complex, taylor: Sequence[Vector]) -> list[Real]:
        """The same for f·f♯."""
        noises = self._noises(point, len(taylor))
        sums = [
            2 * self._algebra.length(v) + noise for v, noise in zip(taylor, noises, strict=True)
        ]
        return [sum(sums[m] * noises[k - m] for m in range(k + 1)) for k in range(len(taylor))]

    def _central(self, point: Complex, order: int) -> Complex | None:
        """A point nearby at which all coordinates of f vanish to this order, within the noise."""
        f, algebra = self._f, self._algebra
        for _ in range(_NEWTON_STEPS):
            *_, value, slope = f.at(point, order + 1)
            if not any(slope):
                return None
            step = algebra.inner(slope, value) / algebra.inner(slope, slope).real / order
            point -= step if point.imag else step.real
        sized = zip(f.at(point, order), self._noises(point, order), strict=True)
        return point if all(algebra.length(v) <= noise for v, noise in sized) else None

    def _multiple(self, point: Complex, order: int) -> Complex | None:
        """A point nearby at which f·f♯ vanishes to this order, within the noise."""
        f, algebra = self._f, self._algebra
        for _ in range(_NEWTON_STEPS):
            *_, value, slope = algebra.norms(f.at(point, order + 1))
            if not slope:
                return None
            point -= value / slope / order
        taylor = f.at(point, order)
        sized = zip(algebra.norms(taylor), self._norm_noises(point, taylor), strict=True)
        return point if all(abs(value) <= noise for value, noise in sized) else None

    def _joined(self, members: Sequence[Class], real: bool, room: Real) -> Class | None:
        """The one class with the most spheres that the `members` can be, within `room` of them."""
        f, algebra, factors = self._f, self._algebra, sum(member.factors for member in members)
        mean = sum(member.factors * member.point for member in members) / factors
        mean = mean - mpc(0, mean.imag) if real else mean

        def near(point: Complex | None) -> TypeGuard[Complex]:
            return point is not None and abs(point - mean) < room

        taylor = f.at(mean, 1)
        if abs(algebra.norms(taylor)[0]) > _MARGIN**2 * self._norm_noises(mean, taylor)[0]:
            return None
        if real:
            point = self._central(mean, factors)
            return Class(point, factors, 0, ()) if near(point) else None
        multiple = self._multiple(mean, factors)
        for spheres in range(factors // 2, -1, -1):
            point = self._central(mean, spheres) if spheres else multiple
            if near(point) and (2 * spheres == factors or near(multiple)):
                value = f.at(point, spheres + 1)[-1] if 2 * spheres < factors else None
                if size(point.real) < size(point.imag) - self._bits:
                    point -= point.real
                return Class(point, factors, spheres, algebra.axis(value, self._bits))
        return None

    def _clusters(
        self, classes: Sequence[Class], centre: int
    ) -> Iterator[tuple[frozenset[int], bool, Real]]:
        """Tight clusters about a class, largest first: its members, if it is real, and its room.

        A cluster is real if it holds the mirror images of its members, and else holds none.
        """
        point = classes[centre].point
        images = sorted(
            (abs(image - point), mirrored, n)
            for n, other in enumerate(classes)
            for mirrored, image in enumerate((other.point, other.point.conjugate()))
        )
        counts, gap = [sum(other.factors for other in classes)] * 2, gmpy2.inf()
        for end in reversed(range(len(images))):
            reach, mirrored, n = images[end]
            if reach and counts[1] in (0, counts[0]) and (reach / gap) ** counts[0] < self._limit:
                yield frozenset(n for _, _, n in images[: end + 1]), bool(counts[1]), gap / 2
            gap = reach
            counts[mirrored] -= classes[n].factors

    def merged(self, classes: Sequence[Class]) -> list[Class]:
        """The classes, with each cluster joined that can be."""
        found, free, tried = [], set(range(len(classes))), set()
        for centre, group in enumerate(classes):
            if centre not in free:
                continue
            for members, real, room in self._clusters(classes, centre):
                if members <= free and (members, real) not in tried:
                    tried.add((members, real))
                    if joined := self._joined([classes[n] for n in sorted(members)], real, room):
                        group, free = joined, free - members
                        break
            free.discard(centre)
            found.append(group)
        return found

    def _doubt(self, group: Class, gap: Real) -> Doubt:
        f, algebra, (point, factors, spheres, _) = self._f, self._algebra, group
        order, roots = (spheres, factors) if point.imag else (factors, 2 * factors)
        taylor = f.at(point, roots + 1)
        noises, moves = self._noises(point, roots + 1), self._norm_noises(point, taylor)
        leading, value = abs(algebra.norms(taylor)[roots]), algebra.length(taylor[order])
        # By Rouché's theorem, the roots of f·f♯ stay within half the gap while this is below 1.
        drift = sum(moves[k] * (gap / 2) ** (k - roots) for k in range(roots)) / leading
        if roots - 2 * order > 1:  # Two more of the factors might be central.
            drift = max(drift, noises[order] / value)
        if order:
            error = noises[order - 1] / (order * value)
        else:
            error = moves[roots - 1] / (roots * leading)
            error += point.imag * (noises[0] + algebra.length(taylor[1]) * error) / value
        error = size(error / abs(point))
        if drift * _MARGIN > 1:
            return Doubt(AMBIGUOUS, error, size(drift * _MARGIN))
        reason = "rounding the coefficients moves a zero far"
        return Doubt(reason, error, error - size(self._limit))

    def doubt(self, classes: Sequence[Class]) -> Doubt | None:
        """The worst doubt, unless the noise leaves every structure and a third of the digits."""
        doubts = []
        for group in classes:
            gaps = [abs(other.point - group.point) for other in classes if other is not group]
            if group.factors > 1 and group.point.imag:
                gaps.append(2 * group.point.imag)
            doubts.append(self._doubt(group, min(gaps, default=gmpy2.inf())))
        worst = max(doubts, key=lambda doubt: math.inf if math.isnan(doubt.lack) else doubt.lack)
        return None if worst.lack <= 0 else worst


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
