"""The solution of lowest degree in an inexact ring.

The *search from below* fits one degree after another by least squares, in O(N·d²) operations up to
the degree d. For samples of a polynomial, the residual falls off a *cliff* at its degree, down to
the noise of the samples. That works however inaccurate the canonical solution is. The residuals
of a smooth function, or of a polynomial whose last terms drown in rounding, sink gradually; then
the degree is not clear, and the user is told.

The *search from above* is cheaper for a degree near N. It reduces the canonical solution by the
homogeneous ones, and drops the leading terms that are mere rounding.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate
from typing import Generic, NamedTuple

from skewinterp.algorithms.ideals.echelon_basis import EchelonBasis
from skewinterp.algorithms.interpolation.lifting import solve_newton
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.interpolation.residuals import remaining
from skewinterp.algorithms.problem import System
from skewinterp.algorithms.projection import Projection, has_norm, norm_of
from skewinterp.algorithms.rounding import expected_loss, levels, precision
from skewinterp.errors import (
    Advice,
    DivisionByZeroError,
    NonFiniteError,
    bits_for,
    warn_inaccurate,
)
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.samples import Samples
from skewinterp.rings.shortcuts import SIDES, Condition
from skewinterp.tuning_fit import CLIFF_BITS, CLIFF_RATIO, SUDDEN_FALL_BITS, USUAL_FIT_DEGREE

Excess = Callable[[Polynomial[E]], float | None]
"""log₂ of a polynomial's relative residual, if that is beyond the tolerance."""

_OUT_OF_RANGE = NonFiniteError, DivisionByZeroError, OverflowError


def searchable(plan: Plan[E], given: Sequence[Condition[E]] = ()) -> Plan[E] | None:
    """A plan of one system for `search_lowest`; `None` if that does not apply."""
    ring = plan.systems[0].ring
    if ring.base.exact or not has_norm(ring):
        return None
    if len(plan.systems) == 1:
        return plan
    has_jets = any(system.orders for system in plan.systems)
    if not given or has_jets or not all(map(ring.base.is_central, norm_of(ring).base.basis())):
        return None
    # With commuting coefficients, the two sides agree.
    nodes = {node for side in SIDES for node in plan.nodes(side)}
    conditions = {c.node: c._replace(side="left") for c in given if c.node in nodes}
    return Plan([System(ring, list(conditions.values()))])


def search_lowest(plan: Plan[E], check: Excess[E], doubts: bool = True) -> Polynomial[E]:
    """A solution of the lowest degree.

    It warns if that fails the `check` of the conditions; with `doubts`, also of an unclear degree.
    """

    @cache
    def excess(f: Polynomial[E]) -> float | None:
        try:
            return check(f)
        except NonFiniteError:
            return math.inf

    system, samples = plan.systems[0], _samples(plan)
    ring, count = system.ring, len(system.conditions)
    if all(value == ring.base.zero for value in samples.values):
        return ring.zero
    search = _Search(ring, samples, norm_of(ring).base.dimension * count - plan.dimension)
    # Up to this degree, projecting is cheaper than the solutions that the search from above needs.
    cheap = math.isqrt((plan.dimension + 2) * count // 4 + plan.dimension**2)
    verdict = search.run(max(cheap, min(count // 2, 8)))
    f, reduced = None, list[Polynomial[E]]()
    if verdict is None and (plan.dimension < USUAL_FIT_DEGREE or not search.is_hopeless()):
        with suppress(*_OUT_OF_RANGE):
            solutions = _from_above(plan, excess)
            reduced.append(next(solutions))
            f = _significant_part(system, reduced[0], next(solutions))
    clear = f is not None and excess(f) is None
    if f is None or not clear:
        search, verdict = _second_opinion(search, verdict or search.run(count, patience=4))
        f, clear = _best_result(search, verdict, reduced, excess)
    _warn(search, f, excess(f), clear, doubts)
    return f


class _Verdict(NamedTuple):
    """A degree that meets the tolerance, and whether it is clearly that of the samples."""

    degree: int
    clear: bool


class _Search(Generic[E]):
    """The search from below, among samples that make `rank` real conditions."""

    def __init__(self, ring: OreRing[E], samples: Samples, rank: int) -> None:
        self.ring, self.samples, self.rank = ring, samples, rank
        self.projection = Projection(ring, samples, rank)

    def run(self, limit: int, patience: float | None = math.inf) -> _Verdict | None:
        """Go on up to the degree `limit`. With a `patience`, give up when no degree will do."""
        p = self.projection
        while p.residual(p.degree) > p.tolerance:
            lost = p.degree > 0 and patience is not None and self._is_lost(patience)
            if p.degree >= limit or lost or not p.reach(p.degree + 1):
                return None
        return self._verdict(next(d for d in range(p.degree + 1) if p.residual(d) <= p.tolerance))

    def _is_lost(self, patience: float) -> bool:
        p, near = self.projection, self.near_degree()
        only_noise = near is not None and p.degree > 2 * (near + USUAL_FIT_DEGREE)
        return only_noise or self.is_hopeless() or p.stalls(p.tolerance, patience)

    def is_hopeless(self) -> bool:
        """Whether even a further term as small as rounding would make the coefficients useless."""
        p = self.projection
        return p.curve(p.degree).cancellation(p.log_radius) > -2 * p.floor

    def _verdict(self, first: int) -> _Verdict:
        """Look beyond the `first` degree within the tolerance, for as long as the noise falls."""
        p, last = self.projection, first
        while p.residual(last) > p.floor + 2:
            p.reach(last + 2)  # An even or odd function gains at every other degree.
            later = (d for d in range(last + 1, p.degree + 1) if p.spare(d))
            better = next((d for d in later if p.noise(d) < p.noise(last) - 2), None)
            if better is None:
                break
            last = better
        if last > first and self.is_cliff(last):
            return _Verdict(last, True)
        if not p.spare(first):
            return _Verdict(first, p.residual(first - 1) > p.tolerance + 3)
        sudden = last == first and self._fall(first) > SUDDEN_FALL_BITS + CLIFF_BITS
        return _Verdict(first, sudden or self.is_cliff(first))

    def _fall(self, degree: int) -> float:
        """The bits by which a degree lowers the residual."""
        p = self.projection
        return p.residual(degree - 1) - max(p.residual(degree), p.floor - 2) if degree >= 0 else 0

    def is_cliff(self, degree: int) -> bool:
        """Whether a degree gains far more than the two before it."""
        before = max(self._fall(degree - 1), self._fall(degree - 2))
        return self._fall(degree) > CLIFF_RATIO * before + CLIFF_BITS

    def near_degree(self) -> int | None:
        """The degree of a cliff that ends above the tolerance, but where the samples agree well.

        That is within the model's level of doubt, or to the digits of single precision.
        """
        p = self.projection
        agreement = max(levels(self.ring.base).doubt, -17)
        near = (d for d in range(p.degree) if p.tolerance < p.residual(d) < agreement)
        return next(
            (d for d in near if self._fall(d) > SUDDEN_FALL_BITS and self.is_cliff(d)), None
        )

    @cached_property
    def _log_scales(self) -> Sequence[float]:
        """For each row, the largest value at nodes up to about its own, over the largest of all."""
        base, samples = norm_of(self.ring).base, self.samples
        nodes = list(map(base.size, base.elements(samples.nodes)))
        values = list(map(base.size, base.elements(samples.values)))
        if samples.weights is not None:
            roots = (base.field.size(w) / 2 for w in samples.weights)
            values = [value + root for value, root in zip(values, roots, strict=True)]
        order = sorted(range(len(nodes)), key=nodes.__getitem__)
        largest = list(accumulate((values[n] for n in order), max))
        # Two rows ahead, since the first values may be small only because they are near a zero.
        scales = dict(zip(order, [*largest[2:], largest[-1], largest[-1]], strict=False))
        least = min(scale for scale in scales.values() if scale > -math.inf)
        return [max(scales[n], least) - largest[-1] for n in range(len(nodes))]

    def rests_on_few(self, degree: int) -> bool:
        """Whether small values drown beside large ones, and the degree could meet all the rest."""
        visible = self.projection.tolerance + SUDDEN_FALL_BITS
        seen = sum(scale > visible for scale in self._log_scales)
        return seen < len(self.samples.nodes) and 3 * (seen - 2) <= 4 * (degree + 1)

    def balanced(self) -> "_Search[E] | None":
        """The search in which small values count as much as large ones, if they differ widely.

        Each sample is usually rounded on its own scale, so the small ones know more digits.
        """
        scales, samples, field = self._log_scales, self.samples, norm_of(self.ring).base.field
        if min(scales) > -SUDDEN_FALL_BITS:
            return None
        with field.context():
            weights = [  # None may exceed 4⁵⁰⁰, which is still a double.
                w * field(4 ** max(min(round(-scale), 500 - round(field.size(w) / 2)), 0))
                for w, scale in zip(
                    samples.weights or [field(1)] * len(scales), scales, strict=True
                )
            ]
        return _Search(self.ring, samples._replace(weights=weights), self.rank)


def _second_opinion(
    search: _Search[E], first: _Verdict | None
) -> tuple[_Search[E], _Verdict | None]:
    """The verdict of the balanced search if that is clear, and else the `first`."""
    if first is None or (balanced := search.balanced()) is None:
        return search, first
    first = _Verdict(first.degree, first.clear and not search.rests_on_few(first.degree))
    second = balanced.run(3 * first.degree + 10, patience=None)
    if second and second.clear and (not first.clear or balanced.projection.spare(second.degree)):
        return balanced, second
    return search, first


def _best_result(
    search: _Search[E], verdict: _Verdict | None, others: list[Polynomial[E]], excess: Excess[E]
) -> tuple[Polynomial[E], bool]:
    """The polynomial of a verdict, and whether its degree is clear; or else the nearest known."""
    p, options = search.projection, [(f, False) for f in others]
    with suppress(*_OUT_OF_RANGE):
        degree = verdict.degree if verdict else search.near_degree()
        degree = p.cross_validate().degree if degree is None else degree
        options.insert(0, (p.polynomial(degree), verdict.clear if verdict else False))
        # A verdict goes by the mean residual, so the largest may need a term or two more.
        for higher in (degree + 1, degree + 2) if verdict else ():
            if any(excess(f) is None for f, _ in options) or not p.reach(higher):
                break
            if excess(g := p.polynomial(higher)) is None:
                options.append((g, False))
    if not options:
        raise NonFiniteError(f"the solution of lowest degree overflows in {search.ring.base}")
    return min(options, key=lambda option: excess(option[0]) or -math.inf)


def _warn(
    search: _Search[E], f: Polynomial[E], excess: float | None, clear: bool, doubts: bool
) -> None:
    """Tell the user if the result f misses its conditions, or may have a needlessly high degree."""
    p, near, base = search.projection, search.near_degree(), norm_of(search.ring).base
    meets_any_values = base.dimension * (f.degree + 1) >= search.rank
    if near is not None and (excess is not None or (doubts and (meets_any_values or not clear))):
        what = (
            f"cannot tell the lowest degree, which with a larger tolerance would be {near}. The "
            f"result has degree {f.degree} and {'meets' if excess is None else 'misses'} the "
            f"conditions; the fit of degree {near} comes near them"
        )
        warn_inaccurate(what, p.residual(near), Advice(None, ("fit",), near, bits_help=False))
    elif excess is not None:
        loss = expected_loss(f.ring, base.elements(search.samples.nodes))
        advice = Advice(bits_for(loss, precision(base)))
        warn_inaccurate("the solution of lowest degree misses its conditions", excess, advice)
    elif doubts and not clear:
        what = (
            "cannot tell the lowest degree, since the residuals fall gradually, as for a smooth "
            f"function; degree {f.degree} meets the tolerance"
        )
        warn_inaccurate(what, p.residual(min(f.degree, p.degree)), Advice(bits_help=False))


def _samples(plan: Plan[E]) -> Samples:
    """The rows of the system, with a left row for each prescribed shift.

    They are weighted as they are checked: Taylor coefficients as derivatives, and shifts times
    their node. The shift of z·f at (α, β) is α times that of f, plus f's right value at β.
    """
    ring, conditions, pairs, orders = plan.systems[0]
    base = norm_of(ring).base
    fixed = [] if orders else sorted(set(pairs) - set(plan.free_pairs), key=lambda pair: pair.left)
    order = sorted(range(len(conditions)), key=lambda n: conditions[n].side)
    row = {n: m for m, n in enumerate(order, len(fixed))}
    nodes = [conditions[n].node for n in [pair.left for pair in fixed] + order]
    values = [pair.shift for pair in fixed] + [conditions[n].value for n in order]
    left = len(fixed) + sum(c.side == "left" for c in conditions)
    links = {m: row[pair.right] for m, pair in enumerate(fixed)}
    links |= {row[n]: row[n - 1] for n, k in enumerate(orders) if k}
    if not links:
        return Samples(nodes, values, left)
    logs = [base.size(node) for node in nodes[: len(fixed)]]
    logs += [math.log2(math.factorial(orders[n])) if orders else 0 for n in order]
    weights = [base.field(Fraction(4) ** round(max(-500, min(log, 500)))) for log in logs]
    return Samples(nodes, values, left, weights, links)


def _from_above(plan: Plan[E], excess: Excess[E]) -> Iterator[Polynomial[E]]:
    """The solution, and then a probe with random values, each reduced by the homogeneous ones."""
    system = plan.systems[0]
    basis = EchelonBasis(list(map(solve_newton, plan.homogeneous())), len(system.conditions))

    def solve(each: System[E]) -> Polynomial[E]:
        return basis.reduce(solve_newton(each))

    f = solve(system)
    can_be_refined = (excess(f) or 0) < 0
    yield f + solve(remaining(system, f)) if can_be_refined else f
    yield solve(_with_random_values(system))


def _significant_part(
    system: System[E], f: Polynomial[E], probe: Polynomial[E]
) -> Polynomial[E] | None:
    """f without its leading terms of mere rounding, if the next one is clearly needed.

    Each coefficient is a linear function of the values, zero for all lower polynomials. Dividing
    it by that of the `probe` gives the change in the values that would remove it.
    """
    base, level = system.ring.base, levels(system.ring.base)
    scale = base.largest(c.value for c in system.conditions)
    changes = [
        base.size(c) - base.size(probe[k]) - scale if c != base.zero else -math.inf
        for k, c in enumerate(f.coefficients)
    ]
    degree = max((k for k, change in enumerate(changes) if change > level.accurate), default=-1)
    is_needed = degree >= 0 and changes[degree] > level.tolerance + SUDDEN_FALL_BITS
    return Polynomial(f.ring, f.coefficients[: degree + 1]) if is_needed else None


def _with_random_values(system: System[E]) -> System[E]:
    """The same nodes with seeded random values and shifts, which are consistent in each pair."""
    base, draw = norm_of(system.ring).base, random.Random(0)

    def noise() -> E:
        return base.from_coordinates([base.field(draw.gauss(0, 1)) for _ in base.basis()])

    conditions = [c._replace(value=noise()) for c in system.conditions]
    pairs = [pair._replace(shift=noise() / conditions[pair.right].node) for pair in system.pairs]
    for left, right, shift in pairs:
        (_, a, c, _), b = conditions[left], conditions[right].node
        conditions[right] = conditions[right]._replace(value=c - (a * shift - shift * b))
    return system._replace(conditions=conditions, pairs=pairs)
