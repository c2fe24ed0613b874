"""The zeros that two inexact quaternion polynomials share, within the tolerance.

Euclid's algorithm loses a common zero that is much larger than the others. But a zero can be
tried at its own scale, and the better conditioned of the two polynomials knows it well enough.
On the class of a + b·u, for unit vectors u, a polynomial has the values S + D·u. So the sum of
their squared lengths is least where u points along Im Σ S̄·D.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Generic, NamedTuple

from skewinterp.algorithms.ideals.inexact.quotient import nearest_quotient
from skewinterp.algorithms.ideals.remainders import clearly_coprime
from skewinterp.algorithms.newton.leja import leja
from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.building import linear
from skewinterp.polynomial.tolerance import power_of_two, scales, value_scales
from skewinterp.rings.protocols import E, Quadratic, RootFinding, SkewField, require, tolerance_size
from skewinterp.rings.shortcuts import Side

_ROUNDING, _CLOSE, _NEAR = 1.4, 1 / 3, 1 / 5
"""Powers of the tolerance: a miss that is mere rounding, and two degrees of nearness.

In floats they are 1e-14, 5e-4 and 0.01. Rounding splits a zero of order 4 or 8 that far.
"""


class Candidate(NamedTuple, Generic[E]):
    """The best `zero` in the class of `point`, and the size of the largest relative value there."""

    miss: float
    point: E
    zero: E


@lru_cache(maxsize=4)
def zero_classes(f: Polynomial[E]) -> Sequence[E]:
    """For each linear factor of f, an element of its class, all in one complex half-plane."""
    base = require(f.ring.base, RootFinding, "finding zeros")
    return base.zero_classes(f.coefficients) if f.degree > 0 else []


def without_powers(f: Polynomial[E]) -> tuple[Polynomial[E], Polynomial[E]]:
    """(h, zⁿ) with f = h·zⁿ and h(0) ≠ 0."""
    ring, base = f.ring, f.ring.base
    n = next(k for k, c in enumerate(f.coefficients) if c != base.zero)
    return Polynomial(ring, f.coefficients[n:]), Polynomial(ring, [*[base.zero] * n, base.one])


def distance(base: SkewField[E], x: E, y: E) -> float:
    """The size of the relative difference."""
    return -math.inf if x == y else base.size(x - y) - max(base.size(x), base.size(y))


def _relative_values(f: Polynomial[E], points: Sequence[E], side: Side) -> Iterator[tuple[E, E]]:
    """The values at each point and at its conjugate, over the largest term."""
    base = f.ring.core.require_quaternions("finding zeros")
    values = f.evaluate_many([y for x in points for y in (x, base.conjugate(x))], side=side)
    for n, scale in enumerate(value_scales(f, points)):
        unit = power_of_two(base, scale)
        yield values[2 * n] / unit, values[2 * n + 1] / unit


def _inside(pair: Sequence[Polynomial[E]], points: Sequence[E], side: Side) -> list[Candidate[E]]:
    """`candidates`, for points whose powers stay in range."""
    base, mul = pair[0].ring.core.require_quaternions("zeros"), pair[0].ring.core.view(side).mul
    bar, half, found = base.conjugate, base.scalar(Fraction(1, 2)), []

    def direction(x: E) -> E | None:
        if (pure := x - bar(x)) == base.zero:
            return None
        pure /= power_of_two(base, base.size(pure))
        return pure / base.scalar(base.field.sqrt(base.coordinates(pure * bar(pure))[0]))

    for x, *values in zip(points, *(_relative_values(f, points, side) for f in pair), strict=True):
        zero, misses = x, [at for at, _ in values]
        if (i := direction(x)) is not None:
            lines = [((a + b) * half, mul((b - a) * half, i)) for a, b in values]
            u = direction(sum((mul(bar(s), d) for s, d in lines), base.zero))
            if u is not None:
                zero = (x + bar(x) - (x - bar(x)) * i * u) * half
                misses = [s + mul(d, u) for s, d in lines]
        found.append(Candidate(base.largest(misses), x, zero))
    return found


def candidates(
    pair: Sequence[Polynomial[E]], points: Sequence[E], side: Side
) -> list[Candidate[E]]:
    """The nearest to a common zero in the class of each point. No constant term may be zero.

    The zeros outside the unit ball are the inverses of those of the reversed polynomials.
    """
    ring, base = pair[0].ring, pair[0].ring.base
    large = [x for x in points if base.size(x) > 0]
    found = _inside(pair, [x for x in points if base.size(x) <= 0], side)
    reverses = [Polynomial(ring, f.coefficients[::-1]) for f in pair]
    outside = _inside(reverses, [base.one / x for x in large], side)
    for x, (miss, inverse, zero) in zip(large, outside, strict=True):
        found.append(Candidate(miss, x, x if zero == inverse else base.one / zero))
    return found


def _centres(base: SkewField[E], points: Sequence[E]) -> list[E]:
    """The means of the clusters that lie well apart. Rounding splits a multiple zero into one."""
    reach, groups = _NEAR * tolerance_size(base), set[frozenset[int]]()
    for x in points:
        near = sorted((size, n) for n, y in enumerate(points) if (size := distance(base, x, y)) < 0)
        for count, ((size, _), (beyond, _)) in enumerate(pairwise([*near, (0, 0)]), 1):
            if -math.inf < size <= min(reach, beyond - 3):
                groups.add(frozenset(n for _, n in near[:count]))
    ordered = sorted(map(sorted, groups))
    return [sum((points[n] for n in ns), base.zero) / base.scalar(len(ns)) for ns in ordered]


def _in_order(base: Quadratic[E], near: list[Candidate[E]], sure: float) -> list[Candidate[E]]:
    """The best first, and those with a `sure` miss in Leja's order, for a stable product."""

    def apart(a: Candidate[E], b: Candidate[E]) -> float:
        return distance(base, a.point, b.point) + distance(base, base.conjugate(a.point), b.point)

    near = sorted(near, key=lambda c: c.miss)
    return [*leja((c for c in near if c.miss <= sure), apart), *(c for c in near if c.miss > sure)]


def common_factor(
    f: Polynomial[E], g: Polynomial[E], side: Side
) -> tuple[Polynomial[E], Polynomial[E], Polynomial[E]]:
    """(d, f/d, g/d), for the product d of all common linear factors. Constant terms are not zero.

    A polynomial that is flat near a zero of the other may be small there by chance. So unless it
    has a zero close by, nothing but rounding is forgiven; and if it has none near, that warns.
    So does a narrow miss of the quotients where f and g had a common zero.
    """
    ring, base, tolerance = f.ring, f.ring.base, tolerance_size(f.ring.base)
    if not f.degree or not g.degree or clearly_coprime(f, g, side, scales(f)):
        return ring.one, f, g
    mul, d, own = ring.core.view(side).mul, ring.one, (zero_classes(f), zero_classes(g))

    def gap(c: Candidate[E]) -> float:
        return max(min(distance(base, c.point, y) for y in points) for points in own)

    def counts(c: Candidate[E]) -> bool:
        return c.miss <= _ROUNDING * tolerance or (
            c.miss <= tolerance and gap(c) <= _CLOSE * tolerance
        )

    def blur(c: Candidate[E]) -> float:
        """How far rounding may have moved the class, in the polynomial that knows it better."""
        rows = (sorted(distance(base, c.point, y) for y in points)[1:] for points in own)
        return _ROUNDING * tolerance - max(sum(s for s in row if -math.inf < s < 0) for row in rows)

    pending = list(dict.fromkeys(x for xs in own for x in (*_centres(base, xs), *xs)))
    near = [c for c in candidates((f, g), pending, side) if c.miss <= _CLOSE * tolerance]
    for first in _in_order(ring.core.require_quaternions("zeros"), near, _ROUNDING * tolerance):
        while f.degree and g.degree:
            c = candidates((f, g), [first.point], side)[0] if d.degree else first
            if not counts(c):
                break
            if gap(c) > _NEAR * tolerance:
                warn_inaccurate("rounding hides whether a zero is a common one", gap(c))
            factor = linear(ring, c.zero)
            d, f, g = mul(factor, d), *(nearest_quotient(h, factor, side) for h in (f, g))
    if not d.degree and (doubts := [c.miss for c in near if c.miss <= blur(c)]):
        warn_inaccurate("rounding hides whether two clusters share a zero", min(doubts))
    if d.degree:
        # Each division has moved the zeros that are ill-conditioned.
        rest, f, g = common_factor(f, g, side)
        d = mul(rest, d)
        left = candidates((f, g), [c.point for c in near if c.miss <= tolerance], side)
        if doubts := [c.miss for c in left if c.miss <= _CLOSE * tolerance]:
            warn_inaccurate("division has blurred a common zero", min(doubts))
    return d, f, g


def clusters(f: Polynomial[E], other: Polynomial[E]) -> list[list[E]]:
    """The `zero_classes` of f in groups that lie well apart; of those, the ones near `other`'s."""
    base, reach = f.ring.base, _NEAR * tolerance_size(f.ring.base)
    if clearly_coprime(other * other.conjugate(), f, "right", scales((other, other))):
        return []

    def meet(xs: Sequence[E], ys: Sequence[E]) -> bool:
        return any(distance(base, x, y) <= reach for x in xs for y in ys)

    groups: list[list[E]] = []
    for x in zero_classes(f):
        met = [group for group in groups if meet(group, [x])]
        groups = [group for group in groups if group not in met]
        groups.append([x, *(y for group in met for y in group)])
    theirs = zero_classes(other)
    return [group for group in groups if meet(group, theirs)]


def factor_in(
    f: Polynomial[E], points: Sequence[E], side: Side
) -> tuple[Polynomial[E], Polynomial[E]]:
    """(d, f/d) for the monic divisor d on `side` that has these of f's `zero_classes`."""
    ring, (f, power) = f.ring, without_powers(f)
    if points[0] == ring.base.zero:
        return power, f
    d, mul = ring.one, ring.core.view(side).mul
    for x in points:
        (c,) = candidates([f], [x], side)
        if c.miss > _ROUNDING * tolerance_size(ring.base):
            # The last division has moved the zeros of the cluster.
            _, n = min((distance(ring.base, x, y), n) for n, y in enumerate(zero_classes(f)))
            (c,) = candidates([f], [zero_classes(f)[n]], side)
        factor = linear(ring, c.zero)
        d, f = mul(factor, d), nearest_quotient(f, factor, side)
    return d, f * power
