"""The solution of lowest degree in an inexact ring.

From below, projection finds a low degree d in O(N·d²), however inaccurate the canonical solution
is. From above, a degree near N is found by reducing that solution, at the price of a few more.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial

from skewinterp import linalg
from skewinterp.algorithms.conditions.problem import System
from skewinterp.algorithms.conditions.residuals import remaining
from skewinterp.algorithms.conditions.rounding import expected_loss, precision
from skewinterp.algorithms.interpolation.least_squares.degrees import Search, Verdict
from skewinterp.algorithms.interpolation.least_squares.norm import has_norm
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.newton.solver import solve_newton
from skewinterp.errors import Advice, NonFiniteError, bits_for, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.building import from_coordinates
from skewinterp.polynomial.tolerance import vector
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.samples import Samples
from skewinterp.rings.shortcuts import SIDES, Condition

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
