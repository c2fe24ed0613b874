"""Divisors, gcd and lcm, above all with rounded coefficients. `side` is where divisors stand.

Exact rings need only `euclid`. An inexact f is a multiple of g if two things hold.

1. A change of f within the tolerance makes it one: f - q·g is negligible beside its terms.
2. f has a zero near each zero of g. Without this, z - 10.5 would divide Wilkinson's polynomial
   (z - 1)…(z - 14), which is small beside its terms far from any zero.

The gcd decides by the same rule, `_is_shared_zero`, and so the two agree. Where rounding could
decide its degree, the common factor is taken out first: all of one polynomial if it divides the
other; or else what the binary values share exactly, and then what they share within the tolerance.
The rest is coprime, so Euclid's algorithm has nothing to decide on it. Its results are checked,
and computed again in the ring's `exact_twin` if they are not accurate.

Euclid's algorithm would lose a common zero that is much larger than the others. So a factor within
the tolerance is found from the zeros, each at its own scale. The class of each zero of either
polynomial is searched for a common one, since the better conditioned of the two knows a common
class well enough. ℝ and ℂ lie in the quaternions, and a twisted quaternion ring has a central
variable. Other rings fall back on Euclid's algorithm.

Long division is a poor way to q: it puts all rounding into the lowest coefficients, magnified by
the large roots of g. But f = q·g is a linear system for q with deg g equations to spare, and
pivoting finds the ones to leave out. For a linear g that is composite deflation (Peters and
Wilkinson, J. Inst. Math. Appl. 8, 1971). Formulas are written for a divisor on the right, and
`bounds` are the scales of f, where that is a difference or a product.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache, partial, reduce
from typing import Any, Generic, NamedTuple

from skewinterp import tuning
from skewinterp.algorithms import rounding
from skewinterp.algorithms.conjugacy import central_part, leja
from skewinterp.algorithms.ideals import euclid
from skewinterp.algorithms.ideals.euclid import Row
from skewinterp.algorithms.rounding import Scales, change_ring, levels, relative_residual, scales
from skewinterp.errors import DivisionByZeroError, InputError, NonFiniteError, warn_inaccurate
from skewinterp.linalg.clusters import single_linkage
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, common_ring, linear
from skewinterp.rings.protocols import E, RootFinding, Rounding, SkewField, require
from skewinterp.rings.roots import nearest_element
from skewinterp.rings.shortcuts import Side
from skewinterp.rings.view import View

_HIDDEN_REMAINDER = "rounding hides whether a division leaves a remainder"

_LOG_ZERO = -1e9
"""A finite stand-in for log 0. Pivoting takes the equations of f's vanishing low terms first."""


def divides(g: object, f: object, *, side: Side) -> bool:
    """Whether f = g·q for some q on the left side, or f = q·g on the right.

    In an inexact ring, each coefficient may be off by the tolerance relative to its terms, but f
    must have a zero near each zero of g. The answer agrees with `gcd`. An `AccuracyWarning` says
    that rounding may have decided it.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("gmp"))("(z - i)(z - j)")
    >>> divides("z - i", f, side="left"), divides("z - i", f, side="right")
    (True, False)
    """
    g, f = common_ring(g, f)
    side = f.ring.core.view(side).side
    if not 0 < g.degree <= f.degree:
        return g.degree == 0 or not f
    if levels(f.ring.base).tolerance == -math.inf:
        return not f.divmod(g, side=side)[1]
    with suppress(NonFiniteError):  # Ideals hold monic generators, and must get the same verdict.
        f, g = f.monic(side=side), g.monic(side=side)
    m, n = sorted((g.degree, f.degree - g.degree))
    if m * m * n > tuning.PIVOTED_QUOTIENT_WORK:
        # Long division costs far less than pivoting, and may prove that there is a remainder.
        degree_of_remainder = next(
            _sure_degrees(f, g, side, rounding.scales_after_division(scales(f), g)), -1
        )
        if degree_of_remainder >= 0:
            return False
    return _is_product(f, g, (nearest_quotient(f, g, side), g, side))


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
    d, *rest = common_ring(f, g, *others)
    side = d.ring.core.view(side).side
    for h in rest:
        d = gcd_with_quotients(d, h, side)[0] if _rounds(d, h) else euclid.divisor(d, h, side)
    return d


def xgcd(
    f: object, g: object, *, side: Side
) -> tuple[Polynomial[Any], Polynomial[Any], Polynomial[Any]]:
    """(d, u, v) with d the `gcd`: d = f·u + g·v on the left side, d = u·f + v·g on the right."""
    f, g = common_ring(f, g)
    mul = f.ring.core.view(side).mul
    if not _rounds(f, g):
        d, u, v = euclid.bezout(f, g, side)
        return d, u, v
    d, p, q = gcd_with_quotients(f, g, side)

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
    d, p, q = gcd_with_quotients(f, g, side)
    if not p.degree or not q.degree:
        return (g if q.degree else f).monic(side=side)

    def product(u: Polynomial[E], h: Polynomial[E]) -> Polynomial[E]:
        return rounding.cleaned(mul(u, h), scales((u, h)), levels(f.ring.base).rounding - 2)

    def attempt() -> tuple[Row[E], float]:
        u, v = euclid.cofactors(p, q, side)
        m = product(u, p)
        residual = relative_residual(m - mul(v, q), scales(m))
        return (m.monic(side=side),), residual if m.degree == p.degree + q.degree else math.inf

    failure = "the lcm leaves a remainder"
    (m,) = accurately(failure, attempt, lambda p, q: [euclid.multiple(p, q, side)], p, q)
    return product(m, d)


# The two rules for an inexact multiple.


def is_multiple_on_both_sides(f: Polynomial[E], p: Polynomial[E], q: Polynomial[E]) -> bool:
    """Whether f = p·h·q for some h. That can only be the quotient of f by p and then by q."""
    hq = nearest_quotient(f, p, "left")
    ph = p * nearest_quotient(hq, q, "right")
    if levels(f.ring.base).tolerance == -math.inf or not ph:
        return not f - ph * q
    return _is_product(f, p * q, (hq, p, "left"), (ph, q, "right"))


def _is_product(
    f: Polynomial[E], divisor: Polynomial[E], *divisions: tuple[Polynomial[E], Polynomial[E], Side]
) -> bool:
    """The two rules above, for f and a `divisor`.

    Each of the `divisions` is a quotient of f, the part of `divisor` that gave it, and its side.
    """
    q, g, side = divisions[-1]
    level, rest = levels(f.ring.base), f - f.ring.core.view(side).mul(q, g)
    residual = _product_residual(rest, scales(f, (q, g)), divisor)
    if residual > level.tolerance or not all(_has_zeros_of(f, *d, residual) for d in divisions):
        return False
    if (beside_f := _product_residual(rest, scales(f), divisor)) > level.doubt:
        warn_inaccurate(_HIDDEN_REMAINDER, beside_f)  # The terms of the product cancel that far.
    return True


def _has_zeros_of(
    f: Polynomial[E], q: Polynomial[E], g: Polynomial[E], side: Side, residual: float
) -> bool:
    """Whether f, which is q·g up to a small `residual`, has a zero near each zero of g.

    It has if q is well away from 0 at those zeros. Euclid's algorithm shows that soonest, unless
    their lengths differ much. Evaluating q there is still far cheaper than finding the zeros of f.
    """
    if (ring := rounding.quaternion_ring(f.ring)) is None or clearly_coprime(q, g, side):
        return True
    own = zero_classes(change_ring(ring, g))
    margin = levels(ring.base).tolerance / tuning.CLUSTER_ORDER
    if all(c.residual > margin for c in _candidates([change_ring(ring, q)], own, side)):
        return True
    others = zero_classes(change_ring(ring, f))
    gap = max(_gap(ring.base, x, others) for x in own)
    return _is_shared_zero(ring.base, residual, gap)


def _gap(base: SkewField[E], x: E, zeros: Sequence[E]) -> float:
    """The `_distance` from x to the nearest of some `zero_classes`, or to one that errors split.

    Errors of τ split a zero of order m into a circle of radius up to 2·τ^(1/m), and keep its mean.
    Around a real zero, the classes show only the upper half of that circle.
    """
    nearest = min(_distance(base, x, y) for y in zeros)
    circle = [y for y in zeros if _distance(base, x, y) <= nearest + 1]
    if nearest > 1 + levels(base).tolerance / len(circle):
        return nearest
    mean = sum(circle, base.zero) / base.scalar(len(circle))
    return min(nearest, _distance(base, x, mean), _distance(base, x, central_part(base, mean)))


def _is_shared_zero(base: SkewField[E], residual: float, gap: float) -> bool:
    """Whether a point counts as a zero of a polynomial.

    `residual` is the relative value there, and `gap` the relative distance to the nearest true
    zero. Rounding alone is always forgiven, but with a warning if no true zero is near.
    """
    level = levels(base)
    if gap <= level.tolerance / tuning.SHARED_ZERO_ORDER:
        return residual <= level.tolerance
    if residual <= level.accurate:
        warn_inaccurate("rounding hides whether a zero is a common one", gap)
    return residual <= level.accurate


@lru_cache(maxsize=4)
def zero_classes(f: Polynomial[E]) -> Sequence[E]:
    """For each linear factor of f, an element of its class, all in one complex half-plane."""
    base = require(f.ring.base, RootFinding, "finding zeros")
    return base.zero_classes(f.coefficients) if f.degree > 0 else []


def _distance(base: SkewField[E], x: E, y: E) -> float:
    """The log norm of the relative difference."""
    return -math.inf if x == y else base.size(x - y) - max(base.size(x), base.size(y))


def _product_residual(rest: Polynomial[E], bounds: Scales, g: Polynomial[E]) -> float:
    """The relative residual of `rest` = f - q·g, whose terms have the scales `bounds`.

    A root of g at 0 sees one coefficient alone, which may be mere rounding beside the next ones.
    """
    if roots := next(k for k, c in enumerate(g.coefficients) if c != g.ring.base.zero):
        level, lowest = levels(g.ring.base), rounding.scales_after_division(bounds, g)[:roots]
        bounds = rounding.larger(
            bounds, [bound + level.accurate - level.tolerance for bound in lowest]
        )
    return relative_residual(rest, bounds)


# The common factor of two inexact polynomials.


def gcd_with_quotients(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the monic gcd d of inexact polynomials of positive degree."""
    ring, mul = f.ring, f.ring.core.view(side).mul
    if levels(ring.base).tolerance == -math.inf:
        return _exact_factor(f, g, side)
    for whole, other in (g, f), (f, g):
        if divides(whole, other, side=side):
            d = whole.monic(side=side)
            return d, nearest_quotient(f, d, side), nearest_quotient(g, d, side)
    wider = rounding.quaternion_ring(ring) or ring
    exact, *rests = _exact_factor(change_ring(wider, f), change_ring(wider, g), side)
    near, *quotients = _near_factor(rests[0], rests[1], side)
    for h, q in zip(rests, quotients, strict=True):
        residual = _product_residual(h - mul(q, near), scales(h, (q, near)), near)
        rounding.check_residual(ring.base, "the gcd leaves a remainder", residual)
    d = mul(near, exact).monic(side=side)
    if d.degree == min(f.degree, g.degree):  # `divides` has just denied that.
        warn_inaccurate(_HIDDEN_REMAINDER, levels(ring.base).tolerance)
    return tuple(change_ring(ring, h) for h in (d, *quotients))


def _exact_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d of the binary values."""
    work = math.inf if f.ring.core.quaternionic else tuning.EXACT_WORK_TO_RESCUE
    pair = unrounded(f, g, work=work)
    if pair is None or not (d := euclid.divisor(pair[0], pair[1], side)).degree:
        return f.ring.one, f, g
    return tuple(rounded(f.ring, h) for h in (d, *(h.divmod(d, side=side)[0] for h in pair)))


def _near_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d within the tolerance, if there is no exact one."""
    ring = f.ring
    if rounding.quaternion_ring(ring):
        return _shared_zeros(f, g, side)
    change, found = ring.core.change, None
    if rounding.quaternion_ring(change.plain):
        central = gcd(change.to_plain(f), change.to_plain(g), side=side)
        found = change.from_plain(central).monic(side=side)
    # With a derivation the central variable is translated, and that rounding may hide a factor.
    if found is None or (ring.derivation and not found.degree):
        found = _perturbed_euclid(f, g, side)
    return found, nearest_quotient(f, found, side), nearest_quotient(g, found, side)


def _perturbed_euclid(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The gcd by Euclid's algorithm, run beside a copy whose inputs are perturbed by rounding.

    Errors can outgrow any tolerance on the way. So a remainder also counts as zero if the two runs
    share less than ten bits of it.
    """
    ring, base, level = f.ring, f.ring.base, levels(f.ring.base).rounding
    f, g = f.monic(side=side), g.monic(side=side)
    p, q = (
        h + Polynomial(ring, _perturbation(base, scales(h), level, n)) for n, h in enumerate((f, g))
    )
    while r := rounding.cleaned(*long_division(f, g, side)):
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

    def log_root_error(c: _Candidate[E]) -> float:
        """The error of a simple zero, in f or in g: rounding over its distances to the others."""
        rows = (sorted(_distance(base, c.point, y) for y in points)[1:] for points in own)
        return level.rounding - max(sum(s for s in row if -math.inf < s < 0) for row in rows)

    def apart(a: _Candidate[E], b: _Candidate[E]) -> float:
        mirrored = ring.core.require_quaternions("zeros").conjugate(a.point)
        return _distance(base, a.point, b.point) + _distance(base, mirrored, b.point)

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
            if not _is_shared_zero(base, c.residual, max(_gap(base, c.point, row) for row in own)):
                break
            factor = linear(ring, c.zero)
            d, f, g = mul(factor, d), *(nearest_quotient(h, factor, side) for h in (f, g))
    if not d.degree and (
        borderline := [c.residual for c in tried if c.residual <= log_root_error(c)]
    ):
        warn_inaccurate("rounding hides whether two clusters share a zero", min(borderline))
    if d.degree:
        # Each division has moved the zeros that are ill-conditioned.
        rest, f, g = _shared_zeros(f, g, side)
        d = mul(rest, d)
        left = _candidates((f, g), [c.point for c in near if c.residual <= level.tolerance], side)
        if borderline := [c.residual for c in left if c.residual <= level.doubt]:
            warn_inaccurate("division has blurred a common zero", min(borderline))
    return d, f, g


def _candidates(
    polynomials: Sequence[Polynomial[E]], points: Sequence[E], side: Side
) -> list[_Candidate[E]]:
    """The nearest to a common zero in the class of each point. Factors z are ignored."""
    from skewinterp.rings.roots.classes import ZeroFinder, common_zeros

    base = polynomials[0].ring.core.require_coordinates("finding zeros")
    finders = [
        ZeroFinder(base, f.coefficients, side, rounding.precision(base)) for f in polynomials
    ]
    found = common_zeros(finders, map(base.coordinates, points))
    return [
        _Candidate(residual, x, nearest_element(base, zero))
        for x, (residual, zero) in zip(points, found, strict=True)
    ]


def zero_clusters(base: SkewField[E], points: Sequence[E]) -> list[list[E]]:
    """Some `zero_classes`, in groups that lie well apart from each other."""
    reach = levels(base).tolerance / tuning.CLUSTER_ORDER
    distances = [[_distance(base, x, y) for y in points[:n]] for n, x in enumerate(points)]
    groups = (group for group, gap in single_linkage(distances, reach) if gap > reach)
    return [[points[n] for n in group] for group in groups]


def factor_in(f: Polynomial[E], points: Sequence[E], side: Side) -> Row[E]:
    """(d, f/d) for the monic divisor d on `side` that has these of f's `zero_classes`."""
    ring, d, mul = f.ring, f.ring.one, f.ring.core.view(side).mul
    for x in points:
        (c,) = _candidates([f], [x], side)
        if c.residual > levels(ring.base).rounding and x != ring.base.zero:
            # The last division has moved the zeros of the cluster.
            nearest = min(zero_classes(f), key=partial(_distance, ring.base, x))
            (c,) = _candidates([f], [nearest], side)
        factor = linear(ring, c.zero)
        d, f = mul(factor, d), nearest_quotient(f, factor, side)
    return d, f


# Quotients and remainders with rounding.


def nearest_quotient(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales = ()
) -> Polynomial[E]:
    """A q for which f = q·g, or g·q on the left, needs about the least relative change of f."""
    ring, view = f.ring, f.ring.core.view(side)
    if ring.base.exact or not 0 < g.degree <= f.degree:
        return f.divmod(g, side=side)[0]
    bounds = bounds or scales(f)
    bounds = [max(bound, _LOG_ZERO * (len(bounds) - k)) for k, bound in enumerate(bounds)]
    with suppress(NonFiniteError):
        q, r = f.divmod(g, side=side)
        if relative_residual(r, bounds) <= levels(ring.base).rounding:
            return q
    fast, count = ring.core.shortcuts, f.degree - g.degree + 1
    if fast.pays("nearest_quotient", count * g.degree * min(count, g.degree)) and (
        quick := fast.nearest_quotient(f.coefficients, g.coefficients, side, bounds)
    ):
        return Polynomial(ring, quick)
    if side == "right":
        return Polynomial(ring, _eliminate(view, f.coefficients, g.coefficients, bounds))
    found = _eliminate(view, view.reorder(f.coefficients), view.reorder(g.coefficients), bounds)
    return Polynomial(ring, ring.core.view("right").reorder(found))


def _eliminate(view: View[E], f: Sequence[E], g: Sequence[E], bounds: Scales) -> list[E]:
    """Solve the banded system f = q·g from the top, by the pivots that errors blur the least.

    Errors can grow exponentially from row to row, even beside the largest pivots. So a random
    perturbation is eliminated along with f, and replaces a row's scale once it is larger.
    """
    count, mul, size = len(f) - len(g) + 1, view.mul, view.base.size
    rows: list[dict[int, E]] = [{} for _ in f]  # rows[k][n] is the coefficient of zᵏ in zⁿ·g.
    for n in range(count):
        for k, c in enumerate(g, n if view.central else 0):
            if c != view.zero:
                rows[k][n] = c
        g = g if view.central else view.times_z(g)
    targets, errors = list(f), _perturbation(view.base, bounds, -3)
    unused, pivots = list(range(count, len(f))), []
    for n in reversed(range(count)):
        unused.append(n)
        holders = [k for k in (*unused, *range(0 if view.central else n)) if n in rows[k]]
        merit = {k: size(rows[k][n]) - max(bounds[k], size(errors[k])) for k in holders if k >= n}
        p = max(merit, key=merit.__getitem__)
        unused.remove(p)
        inverse = view.one / rows[p].pop(n)
        pivots.append((p, inverse))
        for k in holders:
            if k != p:
                factor, row = mul(inverse, rows[k].pop(n)), rows[k]
                targets[k] -= mul(targets[p], factor)
                errors[k] -= mul(errors[p], factor)
                for m, c in rows[p].items():
                    row[m] = row.get(m, view.zero) - mul(c, factor)
    q: list[E] = []
    for p, inverse in reversed(pivots):
        known = sum((mul(q[m], c) for m, c in rows[p].items()), view.zero)
        q.append(mul(targets[p] - known, inverse))
    return q


def least_remainder(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales
) -> tuple[Polynomial[E], float]:
    """f minus the nearest multiple of g, and its relative residual."""
    bounds = rounding.scales_modulo([*bounds, *[-math.inf] * (g.degree - len(bounds))], g)
    rest = f - f.ring.core.view(side).mul(nearest_quotient(f, g, side, bounds), g)
    return rest, relative_residual(rest, bounds)


def _perturbation(base: SkewField[E], bounds: Scales, level: float, seed: int = 0) -> list[E]:
    """Random errors of the relative log norm `level`, for coefficients of these scales.

    What a computation makes of them shows how far it magnifies errors. Their digits have 1.5 bits.
    """
    ring, draw = require(base, Rounding, "rounding"), random.Random(seed)
    digits, errors = [ring.field(n) for n in (-3, -2, 2, 3)], [base.zero] * len(bounds)
    unit = cache(partial(rounding.power_of_two, base))
    for k, bound in enumerate(bounds):
        x = ring.from_coordinates([draw.choice(digits) for _ in range(ring.dimension)])
        if bound + level > _LOG_ZERO:
            with suppress(InputError):  # It is out of the field's range.
                errors[k] = x * unit(math.floor(bound + level - 1.5))
    return errors


def long_division(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales = ()
) -> tuple[Polynomial[E], list[float]]:
    """The remainder, and its scales, raised by the rounding that large roots of g magnify."""
    q, r = f.divmod(g, side=side)
    if (level := levels(f.ring.base)).tolerance == -math.inf:
        return r, scales(r)
    bounds = rounding.larger(bounds, scales(f, (q, g)))
    seeded = Polynomial(f.ring, _perturbation(f.ring.base, bounds, level.rounding))
    errors = seeded.divmod(g, side=side)[1]
    return r, rounding.larger(
        rounding.scales_after_division(bounds, g),
        [error + 1 - level.tolerance for error in scales(errors)],
    )


def _sure_degrees(f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales) -> Iterator[int]:
    """The degrees of Euclid's remainders, until errors of the tolerance may change one.

    A copy with errors of 4 tolerances runs alongside, and must keep ten leading bits.
    """
    ring, base, level = f.ring, f.ring.base, levels(f.ring.base).tolerance + 2
    with suppress(NonFiniteError):
        p = f + Polynomial(ring, _perturbation(base, bounds, level))
        q = g + Polynomial(ring, _perturbation(base, scales(g), level, seed=1))
        while g.degree > 0:
            (h, r), s = f.divmod(g, side=side), p.divmod(q, side=side)[1]
            k = r.degree
            if not r or k != s.degree or base.size(r[k] - s[k]) > base.size(r[k]) - 10:
                return
            # Two remainders that are all rounding may well be the same unit in the last place.
            terms = (base.size(h[n]) + base.size(g[k - n]) for n in range(min(k, h.degree) + 1))
            if base.negligible(r[k], max(terms, default=-math.inf)):
                return
            yield k
            (f, g), (p, q) = (g, r), (q, s)


def clearly_coprime(f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales = ()) -> bool:
    """Whether Euclid's algorithm ends in a constant, in spite of errors of the tolerance.

    The leading coefficients of the remainders make up the resultant, which then cannot be zero.
    """
    return not g.degree or 0 in _sure_degrees(f, g, side, bounds or scales(f))


# Redoing a job without rounding.


def _euclid_work(f: Polynomial[E], g: Polynomial[E]) -> float:
    """The steps of Euclid's algorithm on exact f and g, times the bits of their resultant."""
    base, bits = f.ring.core.require_coordinates("rounding"), []
    for h in f, g:
        scalars = [s for c in h.coefficients for s in base.coordinates(c)]
        scale = max((s.denominator for s in scalars), default=1)
        bits.append(int(max(map(abs, scalars), default=0) * scale).bit_length())
    slowdown = 1 if "lcm" in f.ring.core.shortcuts.thresholds else tuning.GENERIC_EUCLID_SLOWDOWN
    return slowdown * f.degree * g.degree * (f.degree * bits[1] + g.degree * bits[0])


def unrounded(
    *polynomials: Polynomial[E], work: float = tuning.EXACT_WORK_TO_RESCUE
) -> list[Polynomial[E]] | None:
    """The same in the `exact_twin`, unless Euclid on the first two would take more `work`."""
    if (twin := rounding.exact_twin(polynomials[0].ring)) is None:
        return None
    found = [Polynomial(twin, map(twin.base.convert, f.coefficients)) for f in polynomials]
    return found if _euclid_work(*found[:2]) <= work else None


def rounded(ring: PolynomialRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """A polynomial of the `exact_twin` in `ring`."""
    try:
        return Polynomial(ring, map(ring.base.convert, f.coefficients))
    except InputError as error:
        raise NonFiniteError(f"a coefficient of the result: {error}") from None


def accurately(
    failure: str,
    attempt: Callable[[], tuple[Sequence[Polynomial[E]], float]],
    exactly: Callable[..., Sequence[Polynomial[E]]],
    *given: Polynomial[E],
) -> Sequence[Polynomial[E]]:
    """The result of an inexact `attempt` if it is accurate; or else the exact one, rounded.

    The attempt also returns its relative residual. If that is too large and the exact job would
    take too long, a warning names the `failure`.
    """
    ring, level = given[0].ring, levels(given[0].ring.base)
    try:
        found, residual = attempt()
    except (NonFiniteError, DivisionByZeroError):
        if (exact := unrounded(*given)) is None:
            raise
    else:
        passes = residual <= level.tolerance
        work = tuning.EXACT_WORK_TO_IMPROVE if passes else tuning.EXACT_WORK_TO_RESCUE
        if residual <= level.accurate or (exact := unrounded(*given, work=work)) is None:
            rounding.check_residual(ring.base, failure, min(residual, 0))
            return found
    return [rounded(ring, f) for f in exactly(*exact)]
