"""The zeros of a polynomial f whose coefficients are rounded, and whether they can be told.

Rounding splits a multiple zero or a sphere into a cluster of isolated zeros. The cluster is merged
again if a change of the coefficients within their relative `noise` would join it. So the result
holds exactly for a polynomial that rounding cannot tell from f. A coefficient is measured against
the Newton polygon of f.

The result is in doubt if a somewhat larger change could alter a kind or a multiplicity, which
Rouché's theorem decides; or if the noise moves a zero far, to first order.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import gmpy2
from flint import fmpq, fmpq_poly
from gmpy2 import mpc, mpfr

from skewinterp.rings.roots import ZeroClass
from skewinterp.rings.roots.classes import Located, Vector, ZeroFinder, taylor, to_fmpq
from skewinterp.rings.roots.isolation import log_abs

_AMBIGUOUS = "rounding hides whether close zeros are distinct, repeated or a sphere"
_SENSITIVE = "rounding the coefficients moves a zero far"

_NEWTON_STEPS = 3
"""The mean of a tight cluster has a third of the digits, and each step doubles them."""


class Doubt(NamedTuple):
    """What may be wrong with a class, the log of its relative error, and the bits that it lacks."""

    reason: str
    log_error: float
    lack: float


def _single_linkage(distances: Sequence[Sequence[float]]) -> Iterator[tuple[list[int], float]]:
    """The groups that arise when the two nearest groups are joined, again and again.

    Rounding splits a multiple zero into one of these. Each comes with its distance from the other
    points, and before those that contain it. Only entries below the matrix's diagonal are read.

    >>> list(_single_linkage([[], [1], [4, 5]]))
    [([0], 1), ([1], 1), ([0, 1], 4), ([2], 4), ([0, 1, 2], inf)]
    """
    span = range(len(distances))
    group_of = [[n] for n in span]
    for gap, m, n in sorted((distances[n][m], m, n) for m, n in combinations(span, 2)):
        if group_of[m] is not group_of[n]:
            yield group_of[m], gap
            yield group_of[n], gap
            joined = sorted(group_of[m] + group_of[n])
            for k in joined:
                group_of[k] = joined
    yield list(span), math.inf


class Merger:
    """The classes of f up to the noise, in gmpy2's current context."""

    def __init__(self, f: ZeroFinder, noise: float, safe: float, doubt: float) -> None:
        self._f, self._algebra, self._doubt = f, f.algebra, doubt
        self._noise, self._margin = gmpy2.exp2(noise), 2 ** (safe - noise)

    def _noises(self, point: mpc, count: int) -> list[mpfr]:
        """How far the noise can move each Taylor coefficient of f."""
        return [self._noise * bound for bound in self._f.bounds(abs(point), count)]

    def _norm(self, terms: Sequence[Vector], k: int) -> mpc:
        """Taylor coefficient k of f·f♯, from those of f."""
        return sum(self._algebra.dot(terms[m], terms[k - m]) for m in range(k + 1))

    def _norm_noises(self, lengths: Iterable[mpfr], noises: Sequence[mpfr]) -> list[mpfr]:
        """How far the noise can move those of f·f♯, from the lengths and noises of those of f."""
        sums = [2 * length + noise for length, noise in zip(lengths, noises, strict=True)]
        return [sum(sums[m] * noises[k - m] for m in range(k + 1)) for k in range(len(sums))]

    def _central_zero(self, point: mpc, order: int) -> mpc | None:
        """A point nearby at which all coordinates of f vanish to this order, within the noise."""
        f, algebra = self._f, self._algebra
        for _ in range(_NEWTON_STEPS):
            *_, value, slope = f.at(point, order + 1)
            if not any(slope):
                return None
            step = algebra.inner(slope, value) / algebra.inner(slope, slope).real / order
            point -= step if point.imag else step.real
        pairs = zip(f.at(point, order), self._noises(point, order), strict=True)
        return point if all(algebra.length(v) <= noise for v, noise in pairs) else None

    def _multiple_zero(self, point: mpc, order: int) -> mpc | None:
        """A point nearby at which f·f♯ vanishes to this order, within the noise."""
        for _ in range(_NEWTON_STEPS):
            terms = self._f.at(point, order + 1)
            if not (slope := self._norm(terms, order)):
                return None
            point -= self._norm(terms, order - 1) / slope / order
        terms = self._f.at(point, order)
        noises = self._norm_noises(map(self._algebra.length, terms), self._noises(point, order))
        return point if all(abs(self._norm(terms, k)) <= noises[k] for k in range(order)) else None

    def _joined(self, members: Sequence[Located], real: bool, room: mpfr) -> Located | None:
        """The one class with the most spheres that the `members` can be, within `room` of them."""
        f, factors = self._f, sum(member.factors for member in members)
        mean = sum(member.factors * member.point for member in members) / factors
        mean = mean - mpc(0, mean.imag) if real else mean

        def near(point: mpc | None) -> bool:
            return point is not None and abs(point - mean) < room

        if real:
            point = self._central_zero(mean, factors)
            return Located(point, factors, 0, ()) if near(point) else None
        multiple = self._multiple_zero(mean, factors)
        for spheres in range(factors // 2, -1, -1):
            point = self._central_zero(mean, spheres) if spheres else multiple
            if point is not None and near(point) and (2 * spheres == factors or near(multiple)):
                values = f.at(point, spheres + 1)[-1:] if 2 * spheres < factors else []
                if log_abs(point.real) < log_abs(point.imag) - f.bits:
                    point -= point.real
                return Located(point, factors, spheres, self._algebra.axis(values, f.bits))
        return None

    def merged(self, classes: Sequence[Located]) -> list[Located]:
        """The classes, with each tight cluster joined that can be, the largest first.

        A cluster holds the mirror images of all its points, and may then be a real zero; or of
        none. The mean of k points is off by about (radius/gap)ᵏ, which must be beyond doubt.
        """
        count, found, free = len(classes), [], set(range(len(classes)))
        points = [c.point for c in classes] + [c.point.conjugate() for c in classes]
        distances = [[log_abs(abs(p - q)) for q in points[:n]] for n, p in enumerate(points)]
        for members, log_gap in reversed(list(_single_linkage(distances))):
            own, pairs = {n for n in members if n < count}, combinations(members, 2)
            if not own or not own <= free:
                continue
            group = [classes[n] for n in sorted(own)]
            log_radius = max((distances[n][m] for m, n in pairs), default=-math.inf) - 1
            tight = sum(c.factors for c in group) * (log_radius - log_gap) < self._doubt
            if tight and log_radius > -math.inf:
                room = gmpy2.exp2(log_gap - 1)
                if joined := self._joined(group, len(own) < len(members), room):
                    found.append(joined._replace(merged=True))
                    free -= own
        return found + [classes[n] for n in sorted(free)]

    def doubt(self, group: Located, classes: Sequence[Located]) -> Doubt:
        """The doubt about one of the classes. If it lacks no bits, there is none."""
        algebra, (point, factors, spheres, *_) = self._algebra, group
        gaps = [gmpy2.norm(other.point - point) for other in classes if other is not group]
        gaps += [4 * point.imag**2] if factors > 1 and point.imag else []
        radius = gmpy2.sqrt(min(gaps, default=gmpy2.inf())) / 2
        # The orders to which all coordinates of f, and f·f♯, vanish at the point.
        order, roots = (spheres, factors) if point.imag else (factors, 2 * factors)
        terms, noises = self._f.at(point, roots + 1), self._noises(point, roots + 1)
        lengths = list(map(algebra.length, terms))
        moves, leading = self._norm_noises(lengths, noises), abs(self._norm(terms, roots))
        # By Rouché's theorem, the roots of f·f♯ stay within the radius while this is below 1.
        drift = sum(moves[k] * radius ** (k - roots) for k in range(roots)) / leading
        if roots - 2 * order > 1:  # Two more of the factors might be central.
            drift = max(drift, noises[order] / lengths[order])
        if order:
            error = noises[order - 1] / (order * lengths[order])
        else:  # The class moves, and the axis turns within it.
            error = moves[roots - 1] / (roots * leading)
            error += point.imag * (noises[0] + lengths[1] * error) / lengths[0]
        log_error = log_abs(error / abs(point))
        if not drift * self._margin <= 1 or math.isnan(log_error):
            return Doubt(_AMBIGUOUS, log_error, min(math.inf, log_abs(drift * self._margin)))
        return Doubt(_SENSITIVE, log_error, log_error - self._doubt)

    def is_settled(self, group: Located, classes: Sequence[Located]) -> bool:
        """Whether the noise can join this class neither with another nor with the real axis."""
        point, doubt = group.point, self.doubt(group, classes)
        height = log_abs(point.imag / abs(point) / self._margin) if point.imag else math.inf
        return doubt.lack <= 0 and doubt.log_error < height


def _cut(x: mpfr, bits: int) -> fmpq:
    return to_fmpq(mpfr(x, bits))


def _has_exactly(
    f: ZeroFinder, found: Sequence[Located], guesses: Callable[[mpfr, mpfr], Iterable[fmpq_poly]]
) -> bool:
    """Whether each class x + y·u has one of the `guesses(x, y)` for its class polynomial."""
    rest = f.algebra.norm(list(map(fmpq_poly, f.columns)))
    for point, factors, *_ in found:
        powers = (modulus**factors for modulus in guesses(point.real, point.imag))
        if (power := next((p for p in powers if rest % p == 0), None)) is None:
            return False
        rest //= power
    return True


def _is_barely_unreal(f: ZeroFinder, group: Located) -> bool:
    """Whether a simple zero is real to far beyond the last bit, and yet not through rounding.

    Then one coordinate of f is tiny, and plainly not zero at the real part.
    """
    x, y = group.point.real, group.point.imag
    if group.factors > 1 or not y or log_abs(y) > log_abs(x) - f.bits:
        return False
    return any(
        abs(taylor(p[::-1], x, 1)[0]) > taylor([abs(c) for c in p[::-1]], abs(x), 1)[0] / 2**20
        for p in f.columns
    )


def rounded_classes(
    f: ZeroFinder, noise: float, safe: float, doubt: float
) -> tuple[list[ZeroClass], Doubt | None]:
    """The classes of f up to the noise, and the worst doubt about them.

    Rounding does not leave half of the bits unused. If the coefficients or the class polynomials
    do, f is taken as it stands. The last three arguments are logarithms of relative errors.

    Args:
        noise: The error that the coefficients may have.
        safe: A larger error of theirs, which the kinds and multiplicities must survive.
        doubt: The largest error of a zero that needs no warning.
    """
    half = max(round(-noise / 2), 2)
    odd_parts = (c // (c & -c) for p in f.columns for c in p if c)

    def short(x: mpfr, y: mpfr) -> list[fmpq_poly]:
        """The class polynomial, if its coefficients use only half of the bits."""
        return [fmpq_poly([_cut(x * x + y * y, half), -2 * _cut(x, half), 1])]

    def unrounded(x: mpfr, y: mpfr) -> list[fmpq_poly]:
        """The same, if x is exactly a number of the field, and so is y, or y² has half the bits."""
        square = fmpq_poly([-_cut(x, f.precision), 1]) ** 2
        return [square + _cut(y, f.precision) ** 2, square + _cut(y * y, half)]

    with gmpy2.context(precision=2 * f.bits):
        found, merger = f.locate(f.bits), Merger(f, noise, safe, doubt)
        if (
            f.degree < 2
            or all(c.bit_length() <= half for c in odd_parts)
            or all(merger.is_settled(group, found) for group in found)
            or _has_exactly(f, found, short)
        ):
            return f.results(found), None
        merged = merger.merged(found)
        joined = any(group.factors > 1 and group.merged for group in merged)
        if joined and _has_exactly(f, found, unrounded):
            return f.results(found), Doubt(_AMBIGUOUS, noise / 2, f.precision)
        worst = max((merger.doubt(group, merged) for group in merged), key=lambda d: d.lack)
        for group in (group for group in found if _is_barely_unreal(f, group)):
            n = min((abs(other.point - group.point), n) for n, other in enumerate(merged))[1]
            merged[n] = group if merged[n].factors == 1 else merged[n]
        return f.results(merged), worst if worst.lack > 0 else None
