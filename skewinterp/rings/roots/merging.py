"""The structure that rounding took from a polynomial, and whether it can be told.

Rounding splits a multiple zero or a sphere into a cluster of classes. They merge again if the
cluster is tight beside its distance from the others, and a change of the coefficients within the
`noise` would join them. A coefficient is measured against f's Newton polygon.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TypeGuard

import gmpy2
from gmpy2 import mpc

from skewinterp.rings.roots.classes import Class
from skewinterp.rings.roots.expansion import Expansion, Vector
from skewinterp.rings.roots.isolation import Complex, Real, size
from skewinterp.rings.roots.places import Doubt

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
