"""Whether g divides f, and the quotient, when the coefficients are rounded.

An inexact f is a multiple of g if two things hold.

1. A change of f within the tolerance makes it one: f - q·g is negligible beside its terms.
2. f has a zero near each zero of g. Without this, z - 10.5 would divide Wilkinson's polynomial
   (z - 1)…(z - 14), which is small beside its terms far from any zero.

The gcd decides by the same rule, `is_shared_zero`, and so the two agree.

Long division is a poor way to q: it puts all rounding into the lowest coefficients, magnified by
the large roots of g. But f = q·g is a linear system for q with deg g equations to spare, and
pivoting finds the ones to leave out. For a linear g that is composite deflation (Peters and
Wilkinson, J. Inst. Math. Appl. 8, 1971). Formulas are written for a divisor on the right, and
`bounds` are the scales of f, where that is a difference or a product.

Two other rings help. Binary floating-point numbers are rational, so an inexact ring has an exact
twin in which a job can be redone without rounding. And ℝ and ℂ lie in the quaternions, whose
methods then serve all three.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Protocol, runtime_checkable

from skewinterp import tuning
from skewinterp.algorithms.rounding import (
    Scales,
    carried,
    check_residual,
    cleaned,
    larger,
    levels,
    power_of_two,
    relative_residual,
    scales,
    spread,
)
from skewinterp.errors import DivisionByZeroError, InputError, NonFiniteError, warn_inaccurate
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, common_ring
from skewinterp.polynomial.twists import InnerAutomorphism, InnerDerivation, LinearMap
from skewinterp.rings.protocols import E, FiniteDimensional, RootFinding, SkewField, require
from skewinterp.rings.shortcuts import Side
from skewinterp.rings.view import View

HIDDEN_REMAINDER = "rounding hides whether a division leaves a remainder"

_FAR_BELOW = -1e9
"""A log norm for each power of z that divides f: those zero coefficients have to be met first."""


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
    return is_multiple(f, g, side)


def is_multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> bool:
    """Whether an inexact f is a multiple of g, for 0 < deg g ≤ deg f."""
    with suppress(NonFiniteError):  # Ideals hold monic generators, and must get the same verdict.
        f, g = f.monic(side=side), g.monic(side=side)
    m, n = sorted((g.degree, f.degree - g.degree))
    if m * m * n > tuning.PIVOTED_QUOTIENT_WORK:
        # Long division costs far less than pivoting, and may prove that there is a remainder.
        degree_of_remainder = next(_sure_degrees(f, g, side, carried(scales(f), g)), -1)
        if degree_of_remainder >= 0:
            return False
    return _is_product(f, g, (nearest_quotient(f, g, side), g, side))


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
    residual = product_residual(rest, scales(f, (q, g)), divisor)
    if residual > level.tolerance or not all(_has_zeros_of(f, *d, residual) for d in divisions):
        return False
    if (beside_f := product_residual(rest, scales(f), divisor)) > level.doubt:
        warn_inaccurate(HIDDEN_REMAINDER, beside_f)  # The terms of the product cancel that far.
    return True


def _has_zeros_of(
    f: Polynomial[E], q: Polynomial[E], g: Polynomial[E], side: Side, residual: float
) -> bool:
    """Whether f, which is q·g up to a small `residual`, has a zero near each zero of g."""
    # Where q is well away from 0 at the zeros of g, the residual moves them little.
    if (ring := quaternion_ring(f.ring)) is None or clearly_coprime(q, g, side):
        return True
    own, others = (zero_classes(moved(ring, h)) for h in (g, f))
    gap = max(min(distance(ring.base, x, y) for y in others) for x in own)
    return is_shared_zero(ring.base, residual, gap)


def is_shared_zero(base: SkewField[E], residual: float, gap: float) -> bool:
    """Whether a point counts as a zero of a polynomial.

    `residual` is the relative value there, and `gap` the relative distance to the nearest true
    zero. Rounding alone is always forgiven, but with a warning if no true zero is near.
    """
    level = levels(base)
    if residual > level.accurate:
        return residual <= level.tolerance and gap <= level.tolerance / tuning.SHARED_ZERO_ORDER
    if gap > level.tolerance / tuning.CLUSTER_ORDER:
        warn_inaccurate("rounding hides whether a zero is a common one", gap)
    return True


@lru_cache(maxsize=4)
def zero_classes(f: Polynomial[E]) -> Sequence[E]:
    """For each linear factor of f, an element of its class, all in one complex half-plane."""
    base = require(f.ring.base, RootFinding, "finding zeros")
    return base.zero_classes(f.coefficients) if f.degree > 0 else []


def distance(base: SkewField[E], x: E, y: E) -> float:
    """The log norm of the relative difference."""
    return -math.inf if x == y else base.size(x - y) - max(base.size(x), base.size(y))


def product_residual(rest: Polynomial[E], bounds: Scales, g: Polynomial[E]) -> float:
    """The relative residual of `rest` = f - q·g, whose terms have the scales `bounds`.

    A root of g at 0 sees one coefficient alone, which may be mere rounding beside the next ones.
    """
    roots = next(k for k, c in enumerate(g.coefficients) if c != g.ring.base.zero)
    level = levels(g.ring.base)
    raised = [bound + level.accurate - level.tolerance for bound in carried(bounds, g)[:roots]]
    return relative_residual(rest, larger(bounds, raised))


def nearest_quotient(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales = ()
) -> Polynomial[E]:
    """A q for which f = q·g, or g·q on the left, needs about the least relative change of f."""
    ring, view = f.ring, f.ring.core.view(side)
    if ring.base.exact or not 0 < g.degree <= f.degree:
        return f.divmod(g, side=side)[0]
    bounds = bounds or scales(f)
    bounds = [max(bound, _FAR_BELOW * (len(bounds) - k)) for k, bound in enumerate(bounds)]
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
    """Solve the banded system f = q·g from the top, by the pivots that `bounds` blur the least."""
    count, mul, size = len(f) - len(g) + 1, view.mul, view.base.size
    rows: list[dict[int, E]] = [{} for _ in f]  # rows[k][n] is the coefficient of zᵏ in zⁿ·g.
    for n in range(count):
        for k, c in enumerate(g, n if view.central else 0):
            if c != view.zero:
                rows[k][n] = c
        g = g if view.central else view.times_z(g)
    targets, unused, pivots = list(f), list(range(count, len(f))), []
    for n in reversed(range(count)):
        unused.append(n)
        holders = [k for k in (*unused, *range(0 if view.central else n)) if n in rows[k]]
        p = max((k for k in holders if k >= n), key=lambda k: size(rows[k][n]) - bounds[k])
        unused.remove(p)
        inverse = view.one / rows[p].pop(n)
        pivots.append((p, inverse))
        for k in holders:
            if k != p:
                factor, row = mul(inverse, rows[k].pop(n)), rows[k]
                targets[k] -= mul(targets[p], factor)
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
    bounds = spread([*bounds, *[-math.inf] * (g.degree - len(bounds))], g)
    rest = f - f.ring.core.view(side).mul(nearest_quotient(f, g, side, bounds), g)
    return rest, relative_residual(rest, bounds)


def perturbation(
    ring: PolynomialRing[E], bounds: Scales, level: float, seed: int = 0
) -> Polynomial[E]:
    """Seeded errors of the relative log norm `level`, for coefficients of these scales.

    What a computation makes of them shows how far it magnifies errors.
    """
    base, draw = ring.core.require_coordinates("rounding"), random.Random(seed)
    digits = [base.field(n) for n in (-3, -2, 2, 3)]

    def error(log_norm: float) -> E:
        x = base.from_coordinates([draw.choice(digits) for _ in range(base.dimension)])
        try:
            return x * power_of_two(base, log_norm - 1.5) if log_norm > -math.inf else base.zero
        except InputError:  # It is out of the field's range.
            return base.zero

    return Polynomial(ring, [error(bound + level) for bound in bounds])


def long_division(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales = ()
) -> tuple[Polynomial[E], list[float]]:
    """The remainder, and its scales, raised by the rounding that large roots of g magnify."""
    q, r = f.divmod(g, side=side)
    if (level := levels(f.ring.base)).tolerance == -math.inf:
        return r, scales(r)
    bounds = larger(bounds, scales(f, (q, g)))
    errors = perturbation(f.ring, bounds, level.rounding).divmod(g, side=side)[1]
    return r, larger(carried(bounds, g), [error + 1 - level.tolerance for error in scales(errors)])


def clean_remainder(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales = ()
) -> Polynomial[E]:
    """The remainder of `long_division`, without its negligible coefficients."""
    return cleaned(*long_division(f, g, side, bounds))


def _sure_degrees(f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Scales) -> Iterator[int]:
    """The degrees of Euclid's remainders, until errors of the tolerance may change one.

    A copy with errors of 4 tolerances runs alongside, and must keep ten leading bits.
    """
    ring, base, level = f.ring, f.ring.base, levels(f.ring.base).tolerance + 2
    with suppress(NonFiniteError):
        p, q = f + perturbation(ring, bounds, level), g + perturbation(ring, scales(g), level, 1)
        while g.degree > 0:
            (h, r), s = f.divmod(g, side=side), p.divmod(q, side=side)[1]
            if (
                not r
                or (k := r.degree) != s.degree
                or base.size(r[k] - s[k]) > base.size(r[k]) - 10
            ):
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


# The exact twin of an inexact ring, and the quaternions around it.


@runtime_checkable
class _HasRelatives(Protocol[E]):
    """The part of `Rounding` that a user's inexact ring may lack."""

    def basis(self) -> Sequence[E]: ...
    def unrounded(self) -> FiniteDimensional[E] | None: ...
    def quaternions(self) -> SkewField[E] | None: ...


@lru_cache(maxsize=16)
def exact_twin(ring: PolynomialRing[E]) -> PolynomialRing[E] | None:
    """`ring` without rounding; `None` if its base has no such twin, or its maps are rounded."""
    base = ring.base
    if not (ring.core.finite and isinstance(base, _HasRelatives) and (exact := base.unrounded())):
        return None

    def copy(function: Callable[[E], E] | None) -> Callable[[E], E] | None:
        if isinstance(function, InnerAutomorphism):
            return InnerAutomorphism(exact.convert(function.unit))
        if isinstance(function, InnerDerivation):
            return InnerDerivation(exact.convert(function.element))
        return function and LinearMap(
            exact, tuple(exact.convert(function(e)) for e in base.basis())
        )

    try:
        return PolynomialRing(exact, copy(ring.twist), copy(ring.derivation), ring.variable)
    except InputError:
        return None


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
    if (twin := exact_twin(polynomials[0].ring)) is None:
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
            check_residual(ring.base, failure, min(residual, 0))
            return found
    return [rounded(ring, f) for f in exactly(*exact)]


def quaternion_ring(ring: PolynomialRing[E]) -> PolynomialRing[E] | None:
    """The inexact quaternion polynomials that are `ring` or hold it, if they can find zeros."""
    if ring.is_twisted:
        return None
    if isinstance(ring.base, _HasRelatives) and (larger := ring.base.quaternions()):
        return PolynomialRing(larger)
    return ring if ring.core.quaternionic and exact_twin(ring) else None


def moved(ring: PolynomialRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """f in a ring with more or fewer coordinates: to its `quaternion_ring`, or back."""
    if ring == f.ring:
        return f
    source, target = (r.core.require_coordinates("rounding") for r in (f.ring, ring))
    padding = [target.field(0)] * target.dimension
    rows = ([*source.coordinates(c), *padding][: target.dimension] for c in f.coefficients)
    return Polynomial(ring, map(target.from_coordinates, rows))
