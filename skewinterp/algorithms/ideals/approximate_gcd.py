"""gcd, lcm and Bézout's identity for inexact polynomials of positive degree.

First the common factor is taken out: what the binary values share exactly, and then what they
share within the tolerance. No verdict is left for the coprime rest, whose cofactors are checked,
and computed again without rounding if they miss.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Generic, NamedTuple

from skewinterp.algorithms.conjugacy import central_variable, leja
from skewinterp.algorithms.ideals import euclid
from skewinterp.algorithms.ideals.divisibility import nearest_quotient, product_miss
from skewinterp.algorithms.ideals.euclid import Row, clearly_coprime
from skewinterp.algorithms.ideals.exact_values import (
    PATIENT,
    checked,
    exact_twin,
    rounded,
    unrounded,
    warn_rounding,
)
from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.element import linear
from skewinterp.polynomial.tolerance import (
    cleaned,
    largest_miss,
    power_of_two,
    scales,
    value_scales,
)
from skewinterp.rings.protocols import E, Quadratic, RootFinding, SkewField, require, tolerance_size
from skewinterp.rings.shortcuts import Side

# The zeros that two inexact quaternion polynomials share, within the tolerance.
#
# Euclid's algorithm loses a common zero that is much larger than the others. But a zero can be
# tried at its own scale, and the better conditioned of the two polynomials knows it well enough.
# On the class of a + b·u, for unit vectors u, a polynomial has the values S + D·u. So the sum of
# their squared lengths is least where u points along Im Σ S̄·D.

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


def _moved(ring: OreRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """f in a ring with more or fewer coordinates."""
    source, target = (r.core.require_coordinates("rounding") for r in (f.ring, ring))
    padding = [target.field(0)] * target.dimension
    rows = ([*source.coordinates(c), *padding][: target.dimension] for c in f.coefficients)
    return Polynomial(ring, map(target.from_coordinates, rows))


def _in_quaternions(
    job: Callable[[Polynomial[E], Polynomial[E], Side], Row[E]],
    f: Polynomial[E],
    g: Polynomial[E],
    side: Side,
) -> Row[E]:
    """Do the `job` over the quaternions if they hold the ring, as they do ℝ and ℂ."""
    larger = None if f.ring.is_twisted else getattr(f.ring.base, "quaternions", lambda: None)()
    if larger is None:
        return job(f, g, side)
    ring = PolynomialRing(larger)
    return tuple(_moved(f.ring, h) for h in job(_moved(ring, f), _moved(ring, g), side))


def _substituted(f: Polynomial[E], x: Polynomial[E]) -> Polynomial[E]:
    """f with x for its variable, in the ring of x."""
    total = x.ring.zero
    for c in reversed(f.coefficients):
        total = total * x + Polynomial(x.ring, [c])
    return total


def _untwisted(
    gcd: Callable[[Polynomial[E], Polynomial[E], Side], Polynomial[E]],
    f: Polynomial[E],
    g: Polynomial[E],
    side: Side,
) -> Polynomial[E] | None:
    """The `gcd` by way of the central variable, if this is a twisted quaternion ring."""
    ring, central = f.ring, PolynomialRing(f.ring.base)
    if not central.core.quaternionic or (change := central_variable(ring)) is None:
        return None
    v, e = change
    z, y = Polynomial(central, [e, ring.base.one / v]), Polynomial(ring, [-v * e, v])
    return _substituted(gcd(_substituted(f, z), _substituted(g, z), side), y).monic(side=side)


def _exact_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d of the binary values."""
    pair = unrounded(f, g, seconds=None if f.ring.core.quaternionic else PATIENT)
    if pair is None:
        return f.ring.one, f, g
    given = pair[0], pair[1], side
    d = _untwisted(euclid.divisor, *given) or euclid.divisor(*given)
    if not d.degree:
        return f.ring.one, f, g
    return tuple(rounded(f.ring, h) for h in (d, *(h.divmod(d, side=side)[0] for h in pair)))


def _near_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d within the tolerance, if there is no exact one."""
    ring = f.ring
    if not f.degree or not g.degree or tolerance_size(ring.base) == -math.inf:
        return ring.one, f, g
    if ring.core.quaternionic and exact_twin(ring):
        (f, p), (g, q) = without_powers(f), without_powers(g)
        d, f, g = common_factor(f, g, side)
        return d, f * p, g * q
    found = _untwisted(divisor, f, g, side) if exact_twin(PolynomialRing(ring.base)) else None
    # With a derivation the central variable is shifted, and that rounding may hide a factor.
    if found is None or (ring.derivation and not found.degree):
        (found,), _ = euclid.euclid((f,), (g,), side, judged=True)
    return found, nearest_quotient(f, found, side), nearest_quotient(g, found, side)


def _split(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d."""
    exact, *rests = _exact_factor(f, g, side)
    near, *quotients = _near_factor(rests[0], rests[1], side)
    for h, q in zip(rests, quotients, strict=True) if near.degree else ():
        if (miss := product_miss(h, q, near, side)[0]) > tolerance_size(f.ring.base):
            miss = product_miss(h, nearest_quotient(h, near, side), near, side)[0]
        warn_rounding(f.ring.base, "the gcd leaves a remainder", miss)
    d = f.ring.core.view(side).mul(near, exact)
    whole = next((h for h in (g, f) if h.degree == d.degree), d)
    return (whole.monic(side=side) if near.degree else exact), *quotients


def _bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    mul = f.ring.core.view(side).mul
    d, f, g = _split(f, g, side)

    def attempt() -> tuple[Row[E], float]:
        one, u, v = euclid.bezout(f, g, side)
        rest = mul(u, f) + mul(v, g) - one
        return (u, v), math.inf if one.degree else largest_miss(rest, scales((u, f), (v, g), one))

    return d, *checked(
        "the cofactors do not give the gcd",
        attempt,
        lambda f, g: euclid.bezout(f, g, side)[1:],
        f,
        g,
    )


def _multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    ring, mul = f.ring, f.ring.core.view(side).mul
    d, p, q = _split(f, g, side)
    if not p.degree or not q.degree:
        return ((g if q.degree else f).monic(side=side),)

    def tidy(u: Polynomial[E], h: Polynomial[E]) -> Polynomial[E]:
        rounding = tolerance_size(ring.base) / 2
        return cleaned(mul(u, h), [size + rounding for size in scales((u, h))])

    def attempt() -> tuple[Row[E], float]:
        u, v = euclid.cofactors(p, q, side)
        m = tidy(u, p)
        miss = (
            largest_miss(m - mul(v, q), scales(m)) if m.degree == p.degree + q.degree else math.inf
        )
        return (m.monic(side=side),), miss

    (m,) = checked(
        "the lcm leaves a remainder", attempt, lambda p, q: [euclid.multiple(p, q, side)], p, q
    )
    return (tidy(m, d),)


def divisor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The gcd."""
    return _in_quaternions(_split, f, g, side)[0]


def bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """The gcd, and its two cofactors."""
    return _in_quaternions(_bezout, f, g, side)


def multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The lcm."""
    return _in_quaternions(_multiple, f, g, side)[0]
