"""Greatest common divisors and least common multiples. `side` says where the divisors stand.

Euclid's algorithm finds them, unless rounding could decide their degree. Then the common factor is
taken out first: all of one polynomial if it divides the other; or else what the binary values share
exactly, and then what they share within the tolerance. The rest is coprime, so Euclid's algorithm
has nothing to decide on it. Its cofactors are checked, and computed again without rounding if they
are not accurate.

Euclid's algorithm would lose a common zero that is much larger than the others. So a factor within
the tolerance is found from the zeros, each at its own scale. The class of each zero of either
polynomial is searched for a common one, since the better conditioned of the two knows a common
class well enough. ℝ and ℂ lie in the quaternions, and a twisted quaternion ring has a central
variable. Other rings fall back on Euclid's algorithm.
"""

import math
from collections.abc import Sequence
from functools import partial, reduce
from itertools import chain
from typing import Any, Generic, NamedTuple

from skewinterp import tuning
from skewinterp.algorithms.conjugacy import leja
from skewinterp.algorithms.ideals import euclid
from skewinterp.algorithms.ideals.divisibility import (
    HIDDEN_REMAINDER,
    accurately,
    clean_remainder,
    clearly_coprime,
    distance,
    is_multiple,
    is_shared_zero,
    moved,
    nearest_quotient,
    perturbation,
    product_residual,
    quaternion_ring,
    rounded,
    unrounded,
    zero_classes,
)
from skewinterp.algorithms.ideals.euclid import Row
from skewinterp.algorithms.rounding import (
    check_residual,
    cleaned,
    levels,
    precision,
    relative_residual,
    scales,
)
from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial.ring import ChangeOfVariable, Polynomial, common_ring, linear
from skewinterp.rings.protocols import E, SkewField
from skewinterp.rings.roots import nearest_element
from skewinterp.rings.shortcuts import Side


def _rounds(f: Polynomial[Any], g: Polynomial[Any]) -> bool:
    """Whether rounding could decide the degree of the gcd."""
    return not f.ring.base.exact and f.degree > 0 and g.degree > 0


def gcd(f: object, g: object = 0, *others: object, side: Side) -> Polynomial[Any]:
    """The monic greatest common divisor that stands on `side` of all the given polynomials.

    At least one must be a `Polynomial`, and the others may be text or constants. gcd(0, 0) is 0.
    In an inexact ring the result holds all that they share exactly, and what they share within the
    tolerance.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> gcd(R("(z - i)(z - j)"), R("(z - i)(z - 2)"), "z^2 + 1", side="left")
    z - i

    Raises:
        CoercionError: If the polynomials belong to different rings.
        UnsupportedError: On the left side, if the twist has no inverse.
    """
    return reduce(partial(_gcd, side=side), common_ring(f, g, *others))


def _gcd(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    side = f.ring.core.view(side).side
    return split(f, g, side)[0] if _rounds(f, g) else euclid.divisor(f, g, side)


def xgcd(
    f: object, g: object, *, side: Side
) -> tuple[Polynomial[Any], Polynomial[Any], Polynomial[Any]]:
    """(d, u, v) with d the `gcd`: d = f·u + g·v on the left side, d = u·f + v·g on the right."""
    f, g = common_ring(f, g)
    mul = f.ring.core.view(side).mul
    if not _rounds(f, g):
        d, u, v = euclid.bezout(f, g, side)
        return d, u, v
    d, p, q = split(f, g, side)

    def attempt() -> tuple[Row[Any], float]:
        one, u, v = euclid.bezout(p, q, side)
        residual = relative_residual(mul(u, p) + mul(v, q) - one, scales((u, p), (v, q), one))
        return (u, v), math.inf if one.degree else residual

    failure = "the cofactors do not give the gcd"
    u, v = accurately(failure, attempt, lambda p, q: euclid.bezout(p, q, side)[1:], p, q)
    return d, u, v


def lcm(f: object, g: object = 1, *others: object, side: Side) -> Polynomial[Any]:
    """The monic polynomial of least degree that has all the given ones as divisors on `side`.

    It is 0 if one of them is. Arguments and errors are those of `gcd`. Sage names the side of the
    cofactor, so its `right_lcm` is the left one here.
    """
    return reduce(partial(_lcm, side=side), common_ring(f, g, *others))


def _lcm(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    mul = f.ring.core.view(side).mul
    if not _rounds(f, g):
        return euclid.multiple(f, g, side)
    d, p, q = split(f, g, side)
    if not p.degree or not q.degree:
        return (g if q.degree else f).monic(side=side)

    def product(u: Polynomial[E], h: Polynomial[E]) -> Polynomial[E]:
        return cleaned(mul(u, h), scales((u, h)), levels(f.ring.base).rounding - 2)

    def attempt() -> tuple[Row[E], float]:
        u, v = euclid.cofactors(p, q, side)
        m = product(u, p)
        residual = relative_residual(m - mul(v, q), scales(m))
        return (m.monic(side=side),), residual if m.degree == p.degree + q.degree else math.inf

    failure = "the lcm leaves a remainder"
    (m,) = accurately(failure, attempt, lambda p, q: [euclid.multiple(p, q, side)], p, q)
    return product(m, d)


def split(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the monic gcd d of inexact polynomials of positive degree."""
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
        return _shared_zeros(f, g, side)
    change, found = ChangeOfVariable(ring), None
    if quaternion_ring(change.plain):
        central = _gcd(change.to_plain(f), change.to_plain(g), side)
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
    """(d, f/d, g/d), for the product d of all common linear factors.

    It warns where a class narrowly fails to be a common one, and rounding may be the cause.
    """
    ring, base, level = f.ring, f.ring.base, levels(f.ring.base)
    if not f.degree or not g.degree or clearly_coprime(f, g, side):
        return ring.one, f, g
    mul, d, own = ring.core.view(side).mul, ring.one, (zero_classes(f), zero_classes(g))

    def gap(c: _Candidate[E]) -> float:
        """How far the class is from a zero, in the polynomial in which it is farther."""
        return max(min(distance(base, c.point, y) for y in points) for points in own)

    def blur(c: _Candidate[E]) -> float:
        """How far rounding may have moved the class, in the polynomial that knows it better."""
        rows = (sorted(distance(base, c.point, y) for y in points)[1:] for points in own)
        return level.rounding - max(sum(s for s in row if -math.inf < s < 0) for row in rows)

    def apart(a: _Candidate[E], b: _Candidate[E]) -> float:
        mirrored = ring.core.require_quaternions("zeros").conjugate(a.point)
        return distance(base, a.point, b.point) + distance(base, mirrored, b.point)

    # Rounding splits a multiple zero into a cluster, but keeps its mean.
    groups = (group for points in own for group in zero_clusters(base, points))
    means = [sum(group, base.zero) / base.scalar(len(group)) for group in groups]
    tried = _candidates((f, g), list(dict.fromkeys([*means, *own[0], *own[1]])), side)
    near = sorted((c for c in tried if c.residual <= level.doubt), key=lambda c: c.residual)
    # Accurate means go first, since division at a member of a cluster would move its mean.
    # Leja's order keeps their product stable.
    best = [c for c in near if c.residual <= level.accurate and c.point in means]
    for first in dict.fromkeys([*leja(best, apart), *near]):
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


def _candidates(
    polynomials: Sequence[Polynomial[E]], points: Sequence[E], side: Side
) -> list[_Candidate[E]]:
    """The nearest to a common zero in the class of each point. Factors z are ignored."""
    from skewinterp.rings.roots.classes import ZeroFinder, common_zeros

    base = polynomials[0].ring.core.require_coordinates("finding zeros")
    finders = [ZeroFinder(base, f.coefficients, side, precision(base)) for f in polynomials]
    found = common_zeros(finders, map(base.coordinates, points))
    return [
        _Candidate(residual, x, nearest_element(base, zero))
        for x, (residual, zero) in zip(points, found, strict=True)
    ]


def zero_clusters(base: SkewField[E], points: Sequence[E]) -> list[list[E]]:
    """Some `zero_classes`, in groups that lie well apart from each other."""
    reach, groups = levels(base).tolerance / tuning.CLUSTER_ORDER, list[list[int]]()
    for n, x in enumerate(points):
        near = [own for own in groups if any(distance(base, x, points[m]) <= reach for m in own)]
        groups = [own for own in groups if own not in near] + [sorted([*chain(*near), n])]
    return [[points[n] for n in group] for group in sorted(groups)]


def factor_in(f: Polynomial[E], points: Sequence[E], side: Side) -> Row[E]:
    """(d, f/d) for the monic divisor d on `side` that has these of f's `zero_classes`."""
    ring, d, mul = f.ring, f.ring.one, f.ring.core.view(side).mul
    for x in points:
        (c,) = _candidates([f], [x], side)
        if c.residual > levels(ring.base).rounding and x != ring.base.zero:
            # The last division has moved the zeros of the cluster.
            nearest = min(zero_classes(f), key=partial(distance, ring.base, x))
            (c,) = _candidates([f], [nearest], side)
        factor = linear(ring, c.zero)
        d, f = mul(factor, d), nearest_quotient(f, factor, side)
    return d, f
