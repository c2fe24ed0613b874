"""The gcd, the lcm and Bézout's identity for inexact polynomials of positive degree.

The common factor is taken out first: all of one polynomial if it divides the other; or else what
the binary values share exactly, and then what they share within the tolerance. The rest is coprime,
so Euclid's algorithm has nothing to decide on it. Its cofactors are checked, and computed again
without rounding if they are not accurate.

Euclid's algorithm would lose a common zero that is much larger than the others. So a factor within
the tolerance is found from the zeros, each at its own scale. On the class of a + b·u, where u runs
through the unit vectors, a quaternion polynomial has the right values S + D·u. The sum of the
squared lengths of several such values is least where u points along -Im Σ D̄·S. That point is tried
for the class of each zero of either polynomial, since the better conditioned of the two knows a
common class well enough. ℝ and ℂ lie in the quaternions, and a twisted quaternion ring has a
central variable. Other rings fall back on Euclid's algorithm.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple

from skewinterp import tuning
from skewinterp.algorithms.conjugacy import leja
from skewinterp.algorithms.ideals import euclid
from skewinterp.algorithms.ideals.change_of_ring import (
    accurately,
    moved,
    quaternion_ring,
    rounded,
    unrounded,
)
from skewinterp.algorithms.ideals.divisibility import (
    HIDDEN_REMAINDER,
    clean_remainder,
    clearly_coprime,
    distance,
    is_multiple,
    is_shared_zero,
    nearest_quotient,
    perturbation,
    product_residual,
    zero_classes,
)
from skewinterp.algorithms.ideals.euclid import Row
from skewinterp.algorithms.rounding import check_residual, levels
from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.element import linear
from skewinterp.polynomial.ring import change_of_variable
from skewinterp.polynomial.tolerance import (
    cleaned,
    power_of_two,
    relative_residual,
    scales,
    value_scales,
)
from skewinterp.rings.protocols import E, Quadratic, SkewField
from skewinterp.rings.roots import single_linkage
from skewinterp.rings.shortcuts import Side


def divisor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The monic gcd."""
    return split(f, g, side)[0]


def bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """The gcd d, and the u and v of least degree with d = u·f + v·g."""
    mul = f.ring.core.view(side).mul
    d, f, g = split(f, g, side)

    def attempt() -> tuple[Row[E], float]:
        one, u, v = euclid.bezout(f, g, side)
        residual = relative_residual(mul(u, f) + mul(v, g) - one, scales((u, f), (v, g), one))
        return (u, v), math.inf if one.degree else residual

    failure = "the cofactors do not give the gcd"
    return d, *accurately(failure, attempt, lambda f, g: euclid.bezout(f, g, side)[1:], f, g)


def multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The monic lcm."""
    mul, rounding = f.ring.core.view(side).mul, levels(f.ring.base).rounding
    d, p, q = split(f, g, side)
    if not p.degree or not q.degree:
        return (g if q.degree else f).monic(side=side)

    def product(u: Polynomial[E], h: Polynomial[E]) -> Polynomial[E]:
        return cleaned(mul(u, h), scales((u, h)), rounding - 2)

    def attempt() -> tuple[Row[E], float]:
        u, v = euclid.cofactors(p, q, side)
        m = product(u, p)
        residual = relative_residual(m - mul(v, q), scales(m))
        return (m.monic(side=side),), residual if m.degree == p.degree + q.degree else math.inf

    failure = "the lcm leaves a remainder"
    (m,) = accurately(failure, attempt, lambda p, q: [euclid.multiple(p, q, side)], p, q)
    return product(m, d)


def split(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the monic gcd d."""
    ring, mul = f.ring, f.ring.core.view(side).mul
    if levels(ring.base).tolerance == -math.inf:
        return _exact_factor(f, g, side)
    for whole, other in (g, f), (f, g):
        if whole.degree <= other.degree and is_multiple(other, whole, side):
            d = whole.monic(side=side)
            return d, nearest_quotient(f, d, side), nearest_quotient(g, d, side)
    larger = quaternion_ring(ring) or ring
    exact, *rests = _exact_factor(moved(larger, f), moved(larger, g), side)
    near, *quotients = _near_factor(rests[0], rests[1], side)
    for h, q in zip(rests, quotients, strict=True) if near.degree else ():
        residual = product_residual(h - mul(q, near), scales(h, (q, near)), near)
        check_residual(ring.base, "the gcd leaves a remainder", residual)
    d = mul(near, exact).monic(side=side)
    if d.degree == min(f.degree, g.degree):  # `divides` has just denied that.
        warn_inaccurate(HIDDEN_REMAINDER, levels(ring.base).tolerance)
    return tuple(moved(ring, h) for h in (d, *quotients))


def _exact_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d of the binary values."""
    work = math.inf if f.ring.core.quaternionic else tuning.EXACT_WORK_TO_RESCUE
    if (pair := unrounded(f, g, work=work)) is None:
        return f.ring.one, f, g
    d = euclid.divisor(pair[0], pair[1], side)
    if not d.degree:
        return f.ring.one, f, g
    return tuple(rounded(f.ring, h) for h in (d, *(h.divmod(d, side=side)[0] for h in pair)))


def _near_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d within the tolerance, if there is no exact one."""
    ring = f.ring
    if not f.degree or not g.degree:
        return ring.one, f, g
    if quaternion_ring(ring):
        (f, p), (g, q) = _without_powers(f), _without_powers(g)
        d, f, g = _shared_zeros(f, g, side)
        return d, f * p, g * q
    change, found = change_of_variable(ring), None
    if quaternion_ring(change.plain):
        central = divisor(change.to_plain(f), change.to_plain(g), side)
        found = change.from_plain(central).monic(side=side)
    # With a derivation the central variable is shifted, and that rounding may hide a factor.
    if found is None or (ring.derivation and not found.degree):
        found = _perturbed_euclid(f, g, side)
    return found, nearest_quotient(f, found, side), nearest_quotient(g, found, side)


def _perturbed_euclid(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The gcd by Euclid's algorithm, run beside a copy whose inputs are perturbed by rounding.

    Errors can outgrow any tolerance on the way. So a remainder also counts as zero if the two runs
    share less than ten bits of it.
    """
    ring, base, rounding = f.ring, f.ring.base, levels(f.ring.base).rounding
    f, g = f.monic(side=side), g.monic(side=side)
    p, q = (h + perturbation(ring, scales(h), rounding, seed) for seed, h in enumerate((f, g)))
    while r := clean_remainder(f, g, side):
        s = Polynomial(ring, p.divmod(q, side=side)[1].coefficients[: r.degree + 1])
        if not s or base.largest((r - s).coefficients) > base.largest(r.coefficients) - 10:
            break
        (f, g), (p, q) = (g, r.monic(side=side)), (q, s.monic(side=side))
    return g


class _Candidate(NamedTuple, Generic[E]):
    """The best `zero` in the class of `point`, and the log norm of the largest relative value."""

    residual: float
    point: E
    zero: E


def _shared_zeros(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d), for the product d of all common linear factors. No constant term is zero.

    It warns where a class narrowly fails to be a common one, and rounding may be the cause.
    """
    ring, base, level = f.ring, f.ring.base, levels(f.ring.base)
    if not f.degree or not g.degree or clearly_coprime(f, g, side, scales(f)):
        return ring.one, f, g
    mul, d, own = ring.core.view(side).mul, ring.one, (zero_classes(f), zero_classes(g))

    def gap(c: _Candidate[E]) -> float:
        return max(min(distance(base, c.point, y) for y in points) for points in own)

    def blur(c: _Candidate[E]) -> float:
        """How far rounding may have moved the class, in the polynomial that knows it better."""
        rows = (sorted(distance(base, c.point, y) for y in points)[1:] for points in own)
        return level.rounding - max(sum(s for s in row if -math.inf < s < 0) for row in rows)

    # Rounding splits a multiple zero into a cluster, but keeps its mean.
    groups = (group for points in own for group in zero_clusters(base, points))
    means = (sum(group, base.zero) / base.scalar(len(group)) for group in groups)
    pending = list(dict.fromkeys([*means, *own[0], *own[1]]))
    tried = _candidates((f, g), pending, side)
    near = [c for c in tried if c.residual <= level.doubt]
    for first in _best_first(ring.core.require_quaternions("zeros"), near):
        while f.degree and g.degree:
            c = _candidates((f, g), [first.point], side)[0] if d.degree else first
            if not is_shared_zero(base, c.residual, gap(c)):
                break
            factor = linear(ring, c.zero)
            d, f, g = mul(factor, d), *(nearest_quotient(h, factor, side) for h in (f, g))
    if not d.degree and (doubts := [c.residual for c in tried if c.residual <= blur(c)]):
        warn_inaccurate("rounding hides whether two clusters share a zero", min(doubts))
    if d.degree:
        # Each division has moved the zeros that are ill-conditioned.
        rest, f, g = _shared_zeros(f, g, side)
        d = mul(rest, d)
        left = _candidates((f, g), [c.point for c in near if c.residual <= level.tolerance], side)
        if doubts := [c.residual for c in left if c.residual <= level.doubt]:
            warn_inaccurate("division has blurred a common zero", min(doubts))
    return d, f, g


def _without_powers(f: Polynomial[E]) -> tuple[Polynomial[E], Polynomial[E]]:
    """(h, zⁿ) with f = h·zⁿ and h(0) ≠ 0."""
    ring, base = f.ring, f.ring.base
    n = next(k for k, c in enumerate(f.coefficients) if c != base.zero)
    return Polynomial(ring, f.coefficients[n:]), Polynomial(ring, [*[base.zero] * n, base.one])


def _candidates(
    polynomials: Sequence[Polynomial[E]], points: Sequence[E], side: Side
) -> list[_Candidate[E]]:
    """The nearest to a common zero in the class of each point. No constant term may be zero.

    Powers of a large point could overflow. So outside the unit ball, the zeros are found as the
    inverses of those of the reversed polynomials.
    """
    ring, base = polynomials[0].ring, polynomials[0].ring.base
    large = [x for x in points if base.size(x) > 0]
    found = _small_candidates(polynomials, [x for x in points if base.size(x) <= 0], side)
    reverses = [Polynomial(ring, f.coefficients[::-1]) for f in polynomials]
    outside = _small_candidates(reverses, [base.one / x for x in large], side)
    for x, (residual, inverse, zero) in zip(large, outside, strict=True):
        found.append(_Candidate(residual, x, x if zero == inverse else base.one / zero))
    return found


def _small_candidates(
    polynomials: Sequence[Polynomial[E]], points: Sequence[E], side: Side
) -> list[_Candidate[E]]:
    """`_candidates` in the unit ball, by the formula at the top of this file."""
    core = polynomials[0].ring.core
    base, mul = core.require_quaternions("finding zeros"), core.view(side).mul
    bar, half, found = base.conjugate, base.scalar(Fraction(1, 2)), []

    def relative_values(f: Polynomial[E]) -> Iterator[tuple[E, E]]:
        """The values at each point and at its conjugate, over the largest term."""
        values = f.evaluate_many([y for x in points for y in (x, bar(x))], side=side)
        for n, scale in enumerate(value_scales(f, points)):
            unit = power_of_two(base, scale)
            yield values[2 * n] / unit, values[2 * n + 1] / unit

    def direction(x: E) -> E | None:
        if (pure := x - bar(x)) == base.zero:
            return None
        pure /= power_of_two(base, base.size(pure))
        return pure / base.scalar(base.field.sqrt(base.coordinates(pure * bar(pure))[0]))

    for x, *values in zip(points, *map(relative_values, polynomials), strict=True):
        zero, residuals = x, [at for at, _ in values]
        if (i := direction(x)) is not None:
            lines = [((a + b) * half, mul((b - a) * half, i)) for a, b in values]  # (S, D)
            u = direction(sum((mul(bar(s), d) for s, d in lines), base.zero))
            if u is not None:
                zero = (x + bar(x) - (x - bar(x)) * i * u) * half
                residuals = [s + mul(d, u) for s, d in lines]
        found.append(_Candidate(base.largest(residuals), x, zero))
    return found


def _best_first(base: Quadratic[E], near: list[_Candidate[E]]) -> list[_Candidate[E]]:
    """The best first, and the accurate ones in Leja's order, which keeps their product stable."""

    def apart(a: _Candidate[E], b: _Candidate[E]) -> float:
        return distance(base, a.point, b.point) + distance(base, base.conjugate(a.point), b.point)

    near = sorted(near, key=lambda c: c.residual)
    count = sum(c.residual <= levels(base).accurate for c in near)
    return [*leja(near[:count], apart), *near[count:]]


def zero_clusters(base: SkewField[E], points: Sequence[E]) -> list[list[E]]:
    """Some `zero_classes`, in groups that lie well apart from each other."""
    reach = levels(base).tolerance / tuning.CLUSTER_ORDER
    tree = single_linkage(
        [[distance(base, x, y) for y in points[:n]] for n, x in enumerate(points)]
    )
    groups = [sorted(c.members) for c in tree if c.log_link <= reach < c.log_gap]
    alone = set(range(len(points))).difference(*groups)
    return [[points[n] for n in group] for group in sorted([*groups, *([n] for n in alone)])]


def factor_in(f: Polynomial[E], points: Sequence[E], side: Side) -> Row[E]:
    """(d, f/d) for the monic divisor d on `side` that has these of f's `zero_classes`."""
    ring, (f, power) = f.ring, _without_powers(f)
    if points[0] == ring.base.zero:
        return power, f
    d, mul = ring.one, ring.core.view(side).mul
    for x in points:
        (c,) = _candidates([f], [x], side)
        if c.residual > levels(ring.base).rounding:
            # The last division has moved the zeros of the cluster.
            _, n = min((distance(ring.base, x, y), n) for n, y in enumerate(zero_classes(f)))
            (c,) = _candidates([f], [zero_classes(f)[n]], side)
        factor = linear(ring, c.zero)
        d, f = mul(factor, d), nearest_quotient(f, factor, side)
    return d, f * power
