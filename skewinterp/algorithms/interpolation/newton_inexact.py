"""Newton's pass in an inexact ring: which condition to peel next, and when to stop.

The pass of `newton.py` is Gaussian elimination on a Vandermonde matrix. Here it pivots: the next
condition is the one with the largest product of distances to the steps so far, which is Leja's
order (Reichel, Newton interpolation at Leja points, BIT 30, 1990).

It also stops early. On samples of a smooth function the first steps already meet all conditions,
and further ones would interpolate rounding errors and magnify them without bound. The table
estimates the residual that k steps leave; that falls with k, while the rounding errors of the
result grow. So a `Pass` builds and measures a few results to find the best k.

Such a result has residuals that are small beside the largest value. If a small value is not met
on its own scale, a second pass divides each row by its value, as in scaled partial pivoting. That
takes the small values first, and keeps their digits.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from skewinterp.algorithms.interpolation import newton
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton_form import FormEvaluator, NewtonForm
from skewinterp.algorithms.interpolation.residuals import Residuals, log_values, remaining
from skewinterp.algorithms.problem import Problem, Progress, System, problem_of
from skewinterp.algorithms.rounding import capacity, last_place, levels, power_of_two, precision
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, Scalar, offered
from skewinterp.rings.shortcuts import SIDES, InexactTable, Step
from skewinterp.tuning import ESTIMATE_SLACK_BITS, FORM_RANGE_BITS, OSCILLATION_BITS, PLATEAU_STEPS

T = TypeVar("T", bound=Polynomial[Scalar] | NewtonForm[Scalar])


class Candidate(NamedTuple, Generic[E, T]):
    """A polynomial or a Newton form, as it has been measured.

    Attributes:
        length: The number of steps that it comes from.
        whole: The candidate with a step for each condition, if that is another and was measured.
    """

    result: T
    length: int
    residuals: Residuals[E]
    whole: "Candidate[E, T] | None" = None


def measured(problem: Problem[E], system: System[E], f: T, length: int) -> Candidate[E, T]:
    """A result of so many steps. One that stops early must also have the canonical shifts."""
    shifts = system.shifts() if length < len(system.conditions) else ()
    interpolant = FormEvaluator(f) if isinstance(f, NewtonForm) else f
    return Candidate(f, length, Residuals(problem, interpolant, shifts))


def oscillation(system: System[E], form: NewtonForm[E], trend_length: int) -> float:
    """The relative log norm of the later steps between the nodes; -∞ unless far less at them."""
    base = form.ring.core.require_coordinates("midpoints")
    zero, half = base.zero, base.scalar(Fraction(1, 2))
    steps = [s._replace(value=zero) if n < trend_length else s for n, s in enumerate(form.steps)]
    rest = NewtonForm(form.ring, steps, scale=form.scale)
    nodes = sorted((c.node for c in system.conditions), key=base.coordinates)
    at_nodes = max(base.largest(rest.evaluate_many(system.nodes(s), side=s)) for s in SIDES)
    midpoints = [(a + b) * half for a, b in pairwise(nodes)]
    between = base.largest(rest.evaluate_many(midpoints, side=form.steps[0].side))
    largest = base.largest(c.value for c in system.conditions)
    return between - largest if between > at_nodes + OSCILLATION_BITS else -math.inf


class Pass(Generic[E, T]):
    """The pass over one system, which goes as far as is needed. Residuals are relative log norms.

    `build` makes the candidate of so many steps. `log_scales` has the scale of each condition; by
    default all have that of the largest value. The pass takes at most `limit` steps.

    Attributes:
        order: The positions of the conditions peeled so far.
    """

    def __init__(
        self,
        system: System[E],
        build: "Callable[[Pass[E, T], int], Candidate[E, T]]",
        log_scales: Sequence[int] = (),
        limit: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.system, self.build, self.log_scales = system, build, log_scales
        self._base, self._total = system.ring.base, len(system.conditions)
        self._limit, self._progress = min(self._total, limit or self._total), progress
        self._level, self._table = levels(self._base), newton.new_table(system)
        self._overflow = NonFiniteError(f"the steps overflow in {self._base}")
        self._estimating = offered(self._table, InexactTable)
        if log_scales:
            self._table = self._estimating = self._estimating or newton.PivotingTable(system)
            self._estimating.scale_pivots(log_scales)
        self._schedule = newton.schedule(system, self._table.farthest)
        self.order: list[int] = []
        # The table's estimate, for each number of steps that leaves less than any fewer steps do.
        self._minima: dict[int, float] = {}
        self._least = -1.0  # Only a residual below half the largest value counts.

    def _peel(self, count: int, enough: float = -math.inf) -> float:
        """Peel up to `count` more conditions while the estimate exceeds `enough`, and return that.

        It is ∞ if all values are zero, or if a backend's `Table` gives no estimate. An
        overflow ends the pass, and leaves its earlier steps usable.
        """
        start, residual = len(self.order), math.inf
        try:
            if table := self._estimating:
                unit = 0 if self.log_scales else table.log_largest
                positions, estimate = table.peel_many(count, enough + unit)
                self.order += positions
                residual = estimate - unit if unit > -math.inf else math.inf
            else:
                position, partner = next(self._schedule)
                self._table.peel(position, partner)
                self.order.append(position)
        except NonFiniteError as error:
            self._limit, self._overflow = start, error
        if self._progress:
            for done in range(start, len(self.order)):
                self._progress(done + 1, self._total)
        return residual

    def _advance(self, good_enough: float | None = None) -> None:
        """Peel on until the mere rounding of a step exceeds the least residual so far.

        Given a level, also stop when only rounding is left, or on a plateau that is `good_enough`.
        """
        minima, slack = self._minima, precision(self._base) + ESTIMATE_SLACK_BITS
        while (pending := self._limit - len(self.order)) > 0:
            residual = self._peel(1 if minima else pending, self._least)
            if residual < self._least and len(self.order) < self._total:
                self._least = minima[len(self.order)] = residual
            if minima and residual > max(self._least, self._level.tolerance) + slack:
                return
            if minima and good_enough is not None:
                latest = next(count for count in minima if minima[count] <= self._least + 1)
                plateau = self._least <= good_enough and len(self.order) - latest >= PLATEAU_STEPS
                if plateau or residual <= last_place(self._base):
                    return

    def steps(self, count: int) -> Sequence[Step[E]]:
        """The first steps."""
        return self._estimating.first_steps(count) if self._estimating else self._table.steps()

    def polynomial(self, count: int) -> Polynomial[E]:
        """The first steps, multiplied out."""
        if count == len(self.order):
            return Polynomial(self.system.ring, self._table.expand())
        return newton.expand(self.system.ring, self.steps(count), self._base.zero)

    def candidate(self, count: int) -> Candidate[E, T] | None:
        """That of so many steps, unless the pass cannot come so far or the result overflows."""
        while len(self.order) < count <= self._limit:
            self._peel(count - len(self.order))
        try:
            return self.build(self, count) if count <= len(self.order) else None
        except NonFiniteError as error:
            self._overflow = error
            return None

    def residual(self, candidate: Candidate[E, T] | None) -> float:
        """The measured residual on the scales of this pass. A form is forgiven no cancellation."""
        if candidate is None:
            return math.inf
        own, is_form = candidate.residuals, isinstance(candidate.result, NewtonForm)
        if not self.log_scales:
            return own.normwise
        return own.pointwise if is_form else own.relative

    def _promising_lengths(self) -> list[int]:
        """The numbers of steps at which the estimate halves, until it is within 4 times the least.

        They end sooner at a sudden fall to an accurate residual, which marks samples of a
        polynomial.
        """
        found: list[int] = []
        last, accurate = 0.0, self._level.accurate
        fall = accurate + precision(self._base)
        for count, residual in self._minima.items():
            if residual <= self._least + 2 or residual <= min(accurate, last - fall):
                return [*found, count]
            if residual < last - 1:
                found.append(count)
                last = residual
        return found

    def _early_stop(self) -> Candidate[E, T] | None:
        """The best candidate with fewer steps than conditions, if some steps explain the values.

        Bisection finds the last minimum whose result is still as good as the table estimates.
        """
        counts, tried = self._promising_lengths(), []
        n = len(counts) - 1
        while counts:
            tried.append(self.candidate(counts[n]))
            expected = max(self._level.rounding, self._minima[counts[n]] + ESTIMATE_SLACK_BITS)
            counts = counts[n + 1 :] if self.residual(tried[-1]) <= expected else counts[:n]
            n = len(counts) // 2
        best = min(tried, key=self.residual, default=None)
        # With both sides the estimate can be too low. So add steps while each gains a factor 4.
        while best and self._level.rounding < self.residual(best) < 0:
            longer = self.candidate(best.length + 1) if best.length + 1 < self._total else None
            if self.residual(longer) > self.residual(best) - 2:
                break
            best = longer
        return best

    def best(self, good_enough: float) -> Candidate[E, T]:
        """An early stop, if that is `good_enough`; or else the least residual without oscillation.

        Raises:
            NonFiniteError: If every candidate overflows.
        """
        self._advance(good_enough)
        best = self._early_stop()
        if self.residual(best) > good_enough:
            self._advance()
            if len(self.order) == self._total and (whole := self.candidate(self._total)):
                early = best and self.residual(best) <= self.residual(whole)
                best = best._replace(whole=whole) if best and early else whole
        if best is None:
            raise self._overflow
        # Within the tolerance, steps that gain less than half a bit each may only meet noise.
        within = [n for n, estimate in self._minima.items() if estimate <= self._level.tolerance]
        count = min(within, key=lambda n: self._minima[n] + n / 2, default=self._total)
        if count + PLATEAU_STEPS <= best.length and self.system.ring.core.finite_dimensional:
            with suppress(NonFiniteError):
                form = NewtonForm(self.system.ring, self.steps(best.length))
                if oscillation(self.system, form, count) > self._level.tolerance:
                    trend = self.build(self, count)
                    best = trend if trend.residuals.met else best
        if self._progress and len(self.order) < self._total:
            self._progress(self._total, self._total)
        return best


def _best_of_two_passes(
    unscaled: Pass[E, T], solve: Callable[[Pass[E, T]], Candidate[E, T]]
) -> Candidate[E, T]:
    """What `solve` makes of an unscaled pass; or of a scaled one that meets small values better."""
    first, base = solve(unscaled), unscaled.system.ring.base
    level, logs = levels(base), log_values(base, [c.value for c in unscaled.system.conditions])
    if max(logs, default=-math.inf) == -math.inf:
        return first
    # Scaling gains at most the range of the values, so a narrow one need only meet the model.
    residuals, log_range = first.residuals, max(logs) - min(logs)
    narrow = log_range <= level.tolerance - level.accurate
    hopeless = residuals.normwise > level.tolerance + (0 if narrow else log_range)
    if hopeless or (residuals.relative if narrow else residuals.pointwise) <= level.tolerance:
        return first
    # Values that are small by cancellation carry the errors of large ones. Meeting them with
    # many more steps would interpolate that noise.
    limit = 2 * first.length if residuals.met else None
    scaled = Pass(unscaled.system, unscaled.build, list(map(math.floor, logs)), limit)

    def merit(candidate: Candidate[E, T]) -> tuple[float, ...]:
        own, goal = candidate.residuals, scaled.residual(candidate)
        return max(own.normwise, level.tolerance), max(goal, level.tolerance), own.pointwise

    with suppress(NonFiniteError):
        return min(first, solve(scaled), key=merit)
    return first


def best_polynomial(
    problem: Problem[E], system: System[E], progress: Progress | None = None
) -> Candidate[E, Polynomial[E]]:
    """The most accurate coefficients for a problem that reduces to one system. It never warns."""
    level, total = levels(system.ring.base), len(system.conditions)

    def build(run: Pass[E, Polynomial[E]], count: int) -> Candidate[E, Polynomial[E]]:
        return measured(problem, system, run.polynomial(count), count)

    def solve(run: Pass[E, Polynomial[E]]) -> Candidate[E, Polynomial[E]]:
        """Search, and then refine once: solve for the residuals with the same steps, and add."""
        f, count, _, whole = best = run.best(level.accurate)

        def refined(again: Pass[E, Polynomial[E]], count: int) -> Candidate[E, Polynomial[E]]:
            return measured(problem, system, f + again.polynomial(count), count)

        # A whole pass is as costly again, and is repeated only to come within the tolerance.
        if (level.accurate if count < total else level.tolerance) < run.residual(best) < 0:
            with suppress(NonFiniteError):
                second = Pass(remaining(system, f), refined, run.log_scales).candidate(count)
                return min(best, second or best, key=run.residual)._replace(whole=whole)
        return best

    return _best_of_two_passes(Pass(system, build, progress=progress), solve)


def solve_alone(system: System[E], progress: Progress | None = None) -> Polynomial[E]:
    """The best polynomial for a system without pairs, judged by its own values. It never warns."""
    if system.orders:
        return Solver(progress=progress).solve(system)
    return best_polynomial(problem_of(system.ring, system.conditions), system, progress).result


def _in_variable(system: System[E], scale: E) -> System[E]:
    """The same conditions on a polynomial in z/scale."""
    ring, conditions, pairs, orders = system
    m, powers = orders or [0] * len(conditions), [ring.base.one]
    for _ in range(2 * max(m) + 1):
        powers.append(powers[-1] * scale)
    conditions = [
        c._replace(node=c.node / scale, value=c.value * powers[order])
        for c, order in zip(conditions, m, strict=True)
    ]
    pairs = [p._replace(shift=p.shift * powers[m[p.left] + m[p.right] + 1]) for p in pairs]
    return System(ring, conditions, pairs, orders)


def _range_keeping_scale(system: System[E]) -> E | None:
    """The mean distance of the nodes, if dividing by it at each step would leave the range.

    A power of two divides the nodes without rounding, and is taken if it is near enough.
    """
    base, count = system.ring.base, len(system.conditions)
    log_scale = capacity(system.ring, [c.node for c in system.conditions])
    if abs(log_scale) * count <= FORM_RANGE_BITS:
        return None
    rest = log_scale - round(log_scale)
    factor = Fraction(2**rest if abs(rest) * count > FORM_RANGE_BITS else 1).limit_denominator(1024)
    return power_of_two(base, round(log_scale)) * base.scalar(factor)


def best_form(
    problem: Problem[E], systems: Sequence[System[E]], progress: Progress | None
) -> Candidate[E, NewtonForm[E]]:
    """The canonical solution as a Newton form, in z/scale if it would leave the range otherwise."""
    ring, level, (system, *later) = problem.ring, levels(problem.ring.base), systems

    def search(scale: E | None, progress: Progress | None) -> Candidate[E, NewtonForm[E]]:
        def build(run: Pass[E, NewtonForm[E]], count: int) -> Candidate[E, NewtonForm[E]]:
            form = NewtonForm(ring, run.steps(count), run.order[:count], scale, problem)
            return measured(problem, system, form, count)

        scaled = system if scale is None else _in_variable(system, scale)
        unscaled = Pass(scaled, build, progress=progress)
        # A whole form can meet noise at the nodes to rounding, and be wild between them.
        return _best_of_two_passes(unscaled, lambda run: run.best(level.tolerance))

    found, overflow = [], None
    try:
        found.append(unscaled := search(None, progress))
        if unscaled.residuals.normwise <= level.accurate:
            return unscaled
        log_norms = [abs(ring.base.size(step.value)) for step in unscaled.result.steps]
        whole = unscaled.length == len(system.conditions) and not later
        if whole and max(log_norms, default=0) <= FORM_RANGE_BITS:
            return unscaled  # All steps are within the range, so a scale would gain nothing.
    except NonFiniteError as error:
        overflow = error
    with suppress(NonFiniteError):
        if later:
            steps = [step for stage in systems for step in newton.run_pass(stage).steps()]
            form = NewtonForm(ring, steps, problem=problem)
            found.append(measured(problem, system, form, len(steps)))
        elif not ring.is_twisted and (scale := _range_keeping_scale(system)) is not None:
            found.append(search(scale, None))
    if overflow and not found:
        raise overflow
    return min(found, key=lambda candidate: candidate.residuals.relative)
