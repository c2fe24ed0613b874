"""The solution of lowest degree in an inexact ring.

From below, projection finds a low degree d in O(N·d²), however inaccurate the canonical solution
is. From above, a degree near N is found by reducing that solution, at the price of a few more.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate
from typing import Generic, NamedTuple

from skewinterp import linalg
from skewinterp.algorithms.interpolation.lifting import solve_newton
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.interpolation.residuals import remaining
from skewinterp.algorithms.least_squares.projection import Projection
from skewinterp.algorithms.least_squares.samples import has_norm
from skewinterp.algorithms.problem import System
from skewinterp.algorithms.rounding import expected_loss, precision
from skewinterp.errors import Advice, NonFiniteError, bits_for, warn_inaccurate
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import from_coordinates
from skewinterp.polynomial.tolerance import vector
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.samples import Samples
from skewinterp.rings.shortcuts import SIDES, Condition

# Reading the degree of a sampled polynomial off the residuals of its projections.
#
# They fall off a cliff at that degree, down to the noise of the samples. Those of a smooth
# function, or of a polynomial whose last terms drown in rounding, sink gradually, and tell no
# degree.


class Verdict(NamedTuple):
    """A degree that meets the tolerance, and whether it is clearly that of the samples."""

    degree: int
    clear: bool


class Search(Generic[E]):
    """The search from below, among samples that make `rank` real conditions."""

    def __init__(self, ring: OreRing[E], samples: Samples, rank: int) -> None:
        self.ring, self.samples, self._rank = ring, samples, rank
        self.projection = Projection(ring, samples, None, rank)
        self._tolerance = max(tolerance_size(ring.base), self.projection.floor + 2)
        self._radius = ring.base.largest(ring.base.elements(samples.nodes))

    def run(self, limit: int, patience: float = math.inf, hopeful: bool = False) -> Verdict | None:
        """Go on up to the degree `limit`, or until it is clear that no degree will do."""
        p = self.projection
        while p.residual(p.degree) > self._tolerance:
            lost = p.degree > 0 and not hopeful and self._is_lost(patience)
            if p.degree >= limit or lost or not p.reach(p.degree + 1):
                return None
        first = next(d for d in range(p.degree + 1) if p.residual(d) <= self._tolerance)
        return self._verdict(first)

    def _is_lost(self, patience: float) -> bool:
        p, near = self.projection, self.near_degree()
        only_noise = near is not None and p.degree > 2 * near + 40
        return only_noise or self.is_hopeless() or p.stalls(self._tolerance, patience)

    def is_hopeless(self) -> bool:
        """Whether even a further term of rounding size would make the coefficients useless."""
        p = self.projection
        return p.curve(p.degree).growth(self._radius) > -2 * p.floor

    def _verdict(self, first: int) -> Verdict:
        """Look beyond the `first` degree within the tolerance, for as long as that gains."""
        p, last = self.projection, first
        while p.residual(last) > p.floor + 2:
            p.reach(last + 2)  # An even or odd function gains at every other degree.
            later = (d for d in range(last + 1, p.degree + 1) if p.spare(d))
            better = next((d for d in later if p.noise(d) < p.noise(last) - 2), None)
            if better is None:
                break
            last = better
        if last > first and self.is_cliff(last):
            return Verdict(last, True)
        if not p.spare(first):
            return Verdict(first, p.residual(first - 1) > self._tolerance + 3)
        return Verdict(first, self.is_cliff(first) or (last == first and self._drop(first) > 14))

    def _drop(self, degree: int) -> float:
        """The bits that a degree gains."""
        p = self.projection
        return p.residual(degree - 1) - max(p.residual(degree), p.floor - 2) if degree >= 0 else 0

    def is_cliff(self, degree: int) -> bool:
        """Whether a degree gains far more than the two before it."""
        return self._drop(degree) > 1.25 * max(self._drop(degree - 1), self._drop(degree - 2)) + 4

    def near_degree(self) -> int | None:
        """The degree of a cliff that ends above the tolerance, where five digits or more agree."""
        p = self.projection
        near = (d for d in range(p.degree) if self._tolerance < p.residual(d) < -17)
        return next((d for d in near if self._drop(d) > 10 and self.is_cliff(d)), None)

    def is_forced(self, degree: int) -> bool:
        """Whether this degree could meet any values."""
        return self.ring.core.require_coordinates("a count").dimension * (degree + 1) >= self._rank

    def _scales(self) -> Sequence[float]:
        """For each row, the size of the values at nodes up to about its own, below the largest."""
        base, samples = self.ring.base, self.samples
        size = self.ring.core.require_coordinates("a size").field.size
        nodes = list(map(base.size, base.elements(samples.nodes)))
        values = list(map(base.size, base.elements(samples.values)))
        if samples.weights is not None:
            values = [v + size(w) / 2 for v, w in zip(values, samples.weights, strict=True)]
        order = sorted(range(len(nodes)), key=nodes.__getitem__)
        largest = list(accumulate((values[n] for n in order), max))
        # Two rows ahead, since the first values may be small only because they are near a zero.
        scales = dict(zip(order, [*largest[2:], largest[-1], largest[-1]], strict=False))
        least = min(scale for scale in scales.values() if scale > -math.inf)
        return [max(scales[n], least) - largest[-1] for n in range(len(nodes))]

    def sees_few(self, degree: int) -> bool:
        """Whether the degree may only just suffice for the values that are not drowned by them."""
        seen = sum(scale > self._tolerance + 10 for scale in self._scales())
        return seen < len(self.samples.nodes) and 3 * (seen - 2) <= 4 * (degree + 1)

    def balanced(self) -> "Search[E] | None":
        """The search in which small values count as much as large ones, if they differ widely.

        Samples are usually rounded each by its own size, so the small ones know more digits.
        """
        scales, samples = self._scales(), self.samples
        if min(scales) > -10:
            return None
        field = self.ring.core.require_coordinates("a weight").field
        weights = samples.weights or [field(1)] * len(scales)
        with field.context():
            weights = [
                w * field(4 ** max(min(round(-scale), 500 - round(field.size(w) / 2)), 0))
                for w, scale in zip(weights, scales, strict=True)
            ]
        return Search(self.ring, replace(samples, weights=weights), self._rank)


Miss = Callable[[Polynomial[E]], float | None]
"""The size of a polynomial's relative residual, if that is beyond the tolerance."""


def searchable(plan: Plan[E], given: Sequence[Condition[E]] = ()) -> Plan[E] | None:
    """A plan for `search_lowest`, if that applies. It has one system."""
    ring = plan.systems[0].ring
    if ring.base.exact or not has_norm(ring):
        return None
    if len(plan.systems) == 1:
        return plan
    basis = ring.core.require_coordinates("the lowest degree").basis()
    has_jets = any(system.orders for system in plan.systems)
    if not given or has_jets or not all(map(ring.base.is_central, basis)):
        return None
    # With commuting coefficients, the two sides agree.
    nodes = {node for side in SIDES for node in plan.nodes(side)}
    conditions = {c.node: c._replace(side="left") for c in given if c.node in nodes}
    return Plan([System(ring, list(conditions.values()))])


def search_lowest(plan: Plan[E], miss: Miss[E], doubts: bool = True) -> Polynomial[E]:
    """A solution of the lowest degree. It warns of a miss; with `doubts`, of an unclear degree."""
    miss = cache(partial(_miss_or_infinity, miss))
    system, samples = plan.systems[0], _samples(plan)
    ring, count = system.ring, len(system.conditions)
    if all(value == ring.base.zero for value in samples.values):
        return ring.zero
    rank = ring.core.require_coordinates("the lowest degree").dimension * count - plan.dimension
    search = Search(ring, samples, rank)
    # Up to this degree, projecting is cheaper than the solutions that the way from above needs.
    cheap = math.isqrt((plan.dimension + 2) * count // 4 + plan.dimension**2)
    verdict = search.run(max(cheap, min(count // 2, 8)))
    f, found = None, list[Polynomial[E]]()
    if verdict is None and (plan.dimension < 20 or not search.is_hopeless()):
        with suppress(ArithmeticError):
            solutions = _from_above(plan, miss)
            found.append(next(solutions))
            f = _significant(system, found[0], next(solutions))
    clear = f is not None and miss(f) is None
    if f is None or not clear:
        search, verdict = _second_opinion(search, verdict or search.run(count, patience=4))
        f, clear = _result(search, verdict, found, miss)
    _warn(search, f, miss(f), clear, doubts)
    return f


def _miss_or_infinity(miss: Miss[E], f: Polynomial[E]) -> float | None:
    try:
        return miss(f)
    except NonFiniteError:
        return math.inf


def _result(
    search: Search[E], verdict: Verdict | None, found: list[Polynomial[E]], miss: Miss[E]
) -> tuple[Polynomial[E], bool]:
    """The polynomial of a verdict, and whether its degree is clear; or else the nearest known."""
    p, options = search.projection, [(f, False) for f in found]
    with suppress(ArithmeticError):
        knee = p.knee() if (near := search.near_degree()) is None else near
        degree, clear = verdict or Verdict(knee, search.is_cliff(knee))
        options.insert(0, (p.polynomial(degree), clear))
        # A verdict goes by the mean miss, so the largest may need a term or two more.
        for higher in (degree + 1, degree + 2) if verdict else ():
            if any(miss(f) is None for f, _ in options) or not p.reach(higher):
                break
            if miss(g := p.polynomial(higher)) is None:
                options.append((g, False))
    if not options:
        raise NonFiniteError(f"the solution of lowest degree overflows in {search.ring.base}")
    return min(options, key=lambda option: -math.inf if (m := miss(option[0])) is None else m)


def _warn(
    search: Search[E], f: Polynomial[E], miss: float | None, clear: bool, doubts: bool
) -> None:
    p, near = search.projection, search.near_degree()
    may_fit_noise = doubts and (not clear or search.is_forced(f.degree))
    if near is not None and (miss is not None or may_fit_noise):
        what = (
            f"cannot tell the lowest degree, which with a larger tolerance would be {near}; "
            "its polynomial misses the conditions"
        )
        warn_inaccurate(what, p.residual(near), Advice(None, ("fit",), near, bits_help=False))
    elif miss is not None:
        loss = expected_loss(f.ring, f.ring.base.elements(search.samples.nodes))
        advice = Advice(bits_for(loss, precision(f.ring.base)))
        warn_inaccurate("the solution of lowest degree misses its conditions", miss, advice)
    elif doubts and not clear:
        what = (
            "cannot tell the lowest degree, since the misses fall gradually, as for a smooth "
            f"function; degree {f.degree} meets the tolerance"
        )
        warn_inaccurate(what, p.residual(min(f.degree, p.degree)), Advice(bits_help=False))


def _second_opinion(search: Search[E], first: Verdict | None) -> tuple[Search[E], Verdict | None]:
    """The verdict of the balanced search, if that knows better."""
    if first is None or (balanced := search.balanced()) is None:
        return search, first
    first = Verdict(first.degree, first.clear and not search.sees_few(first.degree))
    second = balanced.run(3 * first.degree + 10, hopeful=True)
    if second and second.clear and (not first.clear or balanced.projection.spare(second.degree)):
        return balanced, second
    return search, first


def _samples(plan: Plan[E]) -> Samples:
    """The rows of the system, with a left row for each prescribed shift.

    They are weighted as they are checked: Taylor coefficients as derivatives, and shifts times
    their node. The shift of z·f at (α, β) is α times that of f, plus f's right value at β.
    """
    ring, conditions, pairs, orders = plan.systems[0]
    base = ring.core.require_coordinates("the lowest degree")
    fixed = [] if orders else sorted(set(pairs) - set(plan.free_pairs), key=lambda pair: pair.left)
    order = sorted(range(len(conditions)), key=lambda n: conditions[n].side)
    row = {n: m for m, n in enumerate(order, len(fixed))}
    nodes = [conditions[n].node for n in [pair.left for pair in fixed] + order]
    values = [pair.shift for pair in fixed] + [conditions[n].value for n in order]
    links = {m: row[pair.right] for m, pair in enumerate(fixed)}
    links |= {row[n]: row[n - 1] for n, k in enumerate(orders) if k}
    sizes = [base.size(node) for node in nodes[: len(fixed)]]
    sizes += [math.log2(math.factorial(orders[n])) if orders else 0 for n in order]
    weights = [base.field(Fraction(4) ** max(-500, min(round(size), 500))) for size in sizes]
    left = len(fixed) + sum(c.side == "left" for c in conditions)
    return Samples(nodes, values, left, weights if links else None, links)


def _significant(system: System[E], f: Polynomial[E], probe: Polynomial[E]) -> Polynomial[E] | None:
    """f without its last terms of mere rounding, if the next one is clearly needed.

    Each coefficient is a linear function of the values, zero for all lower polynomials. The
    `probe`, for random values, shows how much an error in the values can move it.
    """
    base = system.ring.base
    scale = base.largest(c.value for c in system.conditions) + tolerance_size(base)
    sizes = [
        base.size(c) - base.size(probe[k]) - scale if c != base.zero else -math.inf
        for k, c in enumerate(f.coefficients)
    ]
    degree = max((k for k, size in enumerate(sizes) if size > tolerance_size(base) / 3), default=-1)
    is_needed = degree >= 0 and sizes[degree] > 10
    return Polynomial(f.ring, f.coefficients[: degree + 1]) if is_needed else None


def _scrambled(system: System[E]) -> System[E]:
    """The same nodes with seeded random data of size 1, which agree in each pair of values."""
    base, draw = system.ring.core.require_coordinates("a probe"), random.Random(0)

    def noise() -> E:
        return base.from_coordinates([base.field(draw.gauss(0, 1)) for _ in base.basis()])

    conditions = [c._replace(value=noise()) for c in system.conditions]
    pairs = [pair._replace(shift=noise() / conditions[pair.right].node) for pair in system.pairs]
    for left, right, shift in pairs:
        (_, a, c, _), b = conditions[left], conditions[right].node
        conditions[right] = conditions[right]._replace(value=c - (a * shift - shift * b))
    return system._replace(conditions=conditions, pairs=pairs)


def _from_above(plan: Plan[E], miss: Miss[E]) -> Iterator[Polynomial[E]]:
    """The solution, and then the probe, less the highest coordinates that the basis can remove."""
    system = plan.systems[0]
    ring, count = system.ring, len(system.conditions)
    base = ring.core.require_coordinates("the lowest degree")
    rows = [vector(solve_newton(each), count, ()).entries[::-1] for each in plan.homogeneous()]
    echelon = linalg.echelon(base.field, rows)

    def solve(each: System[E]) -> Polynomial[E]:
        f = solve_newton(each)
        own = vector(f, count, ()).entries[::-1]
        for column, row in echelon.items():
            f -= from_coordinates(ring, row[::-1]) * base.scalar(own[column])
        return f

    f = solve(system)
    is_near = (size := miss(f)) is not None and size < 0
    yield f + solve(remaining(system, f)) if is_near else f
    yield solve(_scrambled(system))
