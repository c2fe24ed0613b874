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
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, islice
from typing import Generic, NamedTuple

from skewinterp.algorithms.ideals.linear_congruence import EchelonBasis
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.interpolation.residuals import remaining, unmet_residual
from skewinterp.algorithms.problem import Problem, System
from skewinterp.algorithms.projection import Projection, norm_of
from skewinterp.algorithms.rounding import expected_loss, levels, precision
from skewinterp.errors import Advice, NonFiniteError, bits_for, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Samples
from skewinterp.tuning import CLIFF_BITS, CLIFF_RATIO, SUDDEN_FALL_BITS, USUAL_FIT_DEGREE


class _Result(NamedTuple, Generic[E]):
    """A candidate, its `unmet_residual`, and whether its degree is clearly that of the samples."""

    polynomial: Polynomial[E]
    unmet: float | None
    clear: bool

    def merit(self) -> tuple[float, bool]:
        """The best one meets the conditions, and has a clear degree."""
        return -math.inf if self.unmet is None else self.unmet, not self.clear


def _result(problem: Problem[E], f: Polynomial[E], clear: bool = False) -> _Result[E]:
    try:
        return _Result(f, unmet_residual(problem, f), clear)
    except NonFiniteError:
        return _Result(f, math.inf, clear)


def search_lowest(
    problem: Problem[E], plan: Plan[E], warn_if_unclear: bool = True
) -> Polynomial[E]:
    """A solution of the lowest degree, for a plan of one system in a ring that `has_norm`.

    It warns if that misses the conditions; with `warn_if_unclear`, also of an unclear degree.
    """
    ring, samples, count = problem.ring, _samples(plan), len(plan.systems[0].conditions)
    if all(value == ring.base.zero for value in samples.values):
        return ring.zero
    p = Projection(ring, samples, norm_of(ring).base.dimension * count - plan.dimension)
    # A fit of degree d costs N·d². Up to this d, that is less than the passes and the echelon form
    # of the search from above.
    cheap = math.isqrt((plan.dimension + 2) * count // 4 + plan.dimension**2)
    is_low = _reaches_tolerance(p, max(cheap, min(count // 2, 8)))
    results: list[_Result[E]] = []
    if not is_low and (plan.dimension < USUAL_FIT_DEGREE or not _coefficients_cancel(p)):
        with suppress(ArithmeticError):
            results.extend(_from_above(problem, plan))
    if not any(result.clear and result.unmet is None for result in results):
        with suppress(ArithmeticError):
            results.extend(_from_below(problem, p))
    if not results:
        raise NonFiniteError(f"the solution of lowest degree overflows in {ring.base}")
    best = min(reversed(results), key=_Result.merit)  # In a tie, the later search prevails.
    _warn(p, best, warn_if_unclear)
    return best.polynomial


def _reaches_tolerance(p: Projection[E], limit: int, gives_up: bool = True) -> bool:
    """Whether a degree up to `limit` meets the tolerance. It may give up when none will do."""
    while p.residual(p.degree) > p.tolerance:
        if p.degree >= limit or (gives_up and _should_stop(p)) or not p.reach(p.degree + 1):
            return False
    return True


def _should_stop(p: Projection[E]) -> bool:
    """Whether higher degrees only fit noise, have useless coefficients, or gain too slowly."""
    near = _cliff_above_tolerance(p)
    only_noise = near is not None and p.degree > 2 * (near + USUAL_FIT_DEGREE)
    return p.degree > 0 and (
        only_noise or _coefficients_cancel(p) or p.stalls(p.tolerance, patience=4)
    )


def _coefficients_cancel(p: Projection[E]) -> bool:
    """Whether even a further term as small as rounding would make the coefficients useless."""
    return p.cancellation(p.curve(p.degree)) > -2 * p.floor


def _choose_degree(p: Projection[E]) -> tuple[int, bool]:
    """A degree that meets the tolerance, and whether it is clearly that of the samples.

    It looks beyond the first such degree, for as long as the noise falls.
    """
    first = last = next(d for d in range(p.degree + 1) if p.residual(d) <= p.tolerance)
    while p.residual(last) > p.floor + 2:
        p.reach(last + 2)  # An even or odd function gains at every other degree.
        later = (d for d in range(last + 1, p.degree + 1) if p.spare(d))
        better = next((d for d in later if p.noise(d) < p.noise(last) - 2), None)
        if better is None:
            break
        last = better
    if last > first and _is_cliff(p, last):
        return last, True
    if not p.spare(first):
        return first, p.residual(first - 1) > p.tolerance + 3
    sudden = last == first and _fall(p, first) > SUDDEN_FALL_BITS + CLIFF_BITS
    return first, sudden or _is_cliff(p, first)


def _fall(p: Projection[E], degree: int) -> float:
    """The bits by which a degree lowers the residual."""
    return p.residual(degree - 1) - max(p.residual(degree), p.floor - 2) if degree >= 0 else 0


def _is_cliff(p: Projection[E], degree: int) -> bool:
    """Whether a degree gains far more than the two before it."""
    before = max(_fall(p, degree - 1), _fall(p, degree - 2))
    return _fall(p, degree) > CLIFF_RATIO * before + CLIFF_BITS


def _cliff_above_tolerance(p: Projection[E]) -> int | None:
    """The degree of a cliff that ends above the tolerance, but where the samples agree well.

    That is within the model's level of doubt, or to the 17 bits that single precision keeps.
    """
    agreement = max(levels(p.ring.base).doubt, -17)
    near = (d for d in range(p.degree) if p.tolerance < p.residual(d) < agreement)
    return next((d for d in near if _fall(p, d) > SUDDEN_FALL_BITS and _is_cliff(p, d)), None)


def _from_below(problem: Problem[E], p: Projection[E]) -> Iterator[_Result[E]]:
    """The fits that meet the tolerance, without and with balanced weights; or the nearest one."""
    if not _reaches_tolerance(p, p.space.count):
        degree = _cliff_above_tolerance(p)
        degree = min(p.cross_validate().degree, p.degree) if degree is None else degree
        yield _result(problem, p.polynomial(degree))
        return
    degree, clear = _choose_degree(p)
    yield from _fits(problem, p, degree, clear)
    if (balanced := _balanced(p)) and _reaches_tolerance(balanced, 3 * degree + 10, gives_up=False):
        second, is_clear = _choose_degree(balanced)
        if is_clear and (not clear or balanced.spare(second)):
            yield from _fits(problem, balanced, second, is_clear)


def _fits(problem: Problem[E], p: Projection[E], degree: int, clear: bool) -> Iterator[_Result[E]]:
    """The fit of a degree chosen by the mean residual. The largest one may need more terms."""
    found = _result(problem, p.polynomial(degree), clear)
    yield found
    if found.unmet is not None:
        longer = (_result(problem, p.polynomial(d)) for d in (degree + 1, degree + 2) if p.reach(d))
        yield from islice((result for result in longer if result.unmet is None), 1)


def _balanced(p: Projection[E]) -> Projection[E] | None:
    """The projection in which small values count as much as large ones, if they differ widely.

    Each sample is usually rounded on its own scale, so the small ones know more digits. The
    scale of a row is the largest value at nodes up to about the length of its own.
    """
    base, field, samples = p.ring.base, p.field, p.samples
    weights = list(samples.weights or [field(1)] * len(samples.nodes))
    nodes, values = (list(map(base.size, base.elements(column))) for column in samples[:2])
    order = sorted(range(len(nodes)), key=nodes.__getitem__)
    scales = list(accumulate((values[n] + field.size(weights[n]) / 2 for n in order), max))
    # Two rows ahead, since the first values may be small only because they are near a zero.
    scales = [*scales, scales[-1], scales[-1]][2:]
    least = next(scale for scale in scales if scale > -math.inf)
    if least > scales[-1] - SUDDEN_FALL_BITS:
        return None
    with field.context():
        for n, scale in zip(order, scales, strict=True):
            room = 500 - field.size(weights[n]) / 2  # 4⁵⁰⁰ is still a double.
            weights[n] *= field(4 ** max(round(min(scales[-1] - max(scale, least), room)), 0))
    return Projection(p.ring, samples._replace(weights=weights), p.rank)


def _warn(p: Projection[E], result: _Result[E], warn_if_unclear: bool) -> None:
    """Tell the user if the result misses its conditions, or may have a needlessly high degree."""
    (f, unmet, clear), near, base = result, _cliff_above_tolerance(p), norm_of(p.ring).base
    meets_any_values = base.dimension * (f.degree + 1) >= p.rank
    if near is not None and (
        unmet is not None or (warn_if_unclear and (meets_any_values or not clear))
    ):
        what = (
            f"cannot tell the lowest degree, which with a larger tolerance would be {near}. The "
            f"result has degree {f.degree} and {'meets' if unmet is None else 'misses'} the "
            f"conditions; the fit of degree {near} comes near them"
        )
        warn_inaccurate(what, p.residual(near), Advice(None, ("fit",), near, bits_help=False))
    elif unmet is not None:
        loss = expected_loss(f.ring, base.elements(p.samples.nodes))
        advice = Advice(bits_for(loss, precision(base)))
        warn_inaccurate("the solution of lowest degree misses its conditions", unmet, advice)
    elif warn_if_unclear and not clear:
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


def _from_above(problem: Problem[E], plan: Plan[E]) -> Iterator[_Result[E]]:
    """The solution reduced by the homogeneous ones; and that without its terms of mere rounding.

    Coefficient k is linear in the values, and zero for samples of a degree below k. Its ratio to
    coefficient k for random values estimates the change in the values that would remove it.
    """
    system, base, solve = plan.systems[0], problem.ring.base, Solver().solve
    basis = EchelonBasis(list(map(solve, plan.homogeneous())), len(system.conditions))
    f, missed, _ = found = _result(problem, basis.reduce(solve(system)))
    if missed is not None and missed < 0:
        f += basis.reduce(solve(remaining(system, f)))
        found = _result(problem, f)
    yield found
    probe, level = basis.reduce(solve(_with_random_values(system))), levels(base)
    scale = base.largest(c.value for c in system.conditions)
    for k in reversed(range(f.degree + 1)):
        if (change := base.size(f[k]) - base.size(probe[k]) - scale) > level.accurate:
            if change > level.tolerance + SUDDEN_FALL_BITS:
                yield _result(problem, Polynomial(f.ring, f.coefficients[: k + 1]), clear=True)
            return


def _with_random_values(system: System[E]) -> System[E]:
    """The same nodes with seeded random values and shifts, which are consistent in each pair."""
    draw, base, conditions = random.Random(0), system.ring.base, system.conditions
    data: dict[int | tuple[int, int], E] = {}
    data |= {n: base.random_element(draw) for n in range(len(conditions))}
    for left, right, _ in system.pairs:
        a, b = conditions[left].node, conditions[right].node
        data[left, right] = shift = base.random_element(draw) / b
        data[right] = data[left] - (a * shift - shift * b)
    return system.with_data(data)
