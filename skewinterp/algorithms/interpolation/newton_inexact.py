"""Newton's pass in an inexact ring: which condition to peel next, and when to stop.

The pass of `newton.py` is Gaussian elimination on a Vandermonde matrix. Here it pivots: the next
condition is the one with the largest product of distances to the steps so far, which is Leja's
order (Reichel, Newton interpolation at Leja points, BIT 30, 1990).

It also stops early. On samples of a smooth function the first steps already meet all conditions,
and further ones would interpolate rounding errors and magnify them without bound. The table
estimates the residual that k steps leave; that falls with k, while the rounding errors of the
result grow. A `Search` builds and measures a few results to find the best k.

Such a result has residuals that are small beside the largest value. If a small value is not met
on its own scale, a second pass divides each row by its value, as in scaled partial pivoting. That
takes the small values first, and keeps their digits.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from operator import attrgetter
from typing import Generic, NamedTuple, TypeVar

from skewinterp.algorithms.interpolation.newton import PivotingTable, expand, new_table, schedule
from skewinterp.algorithms.interpolation.residuals import Residuals, least_log_norm, remaining
from skewinterp.algorithms.problem import Problem, Progress, System, problem_of
from skewinterp.algorithms.rounding import last_place, levels, precision
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import InexactTable, Step
from skewinterp.tuning import ESTIMATE_SLACK_BITS, PLATEAU_STEPS

T = TypeVar("T")


class Pass(Generic[E]):
    """The pass over one system, as far as it has come. Residuals are relative log norms.

    `log_scales` has the scale of each condition; by default all have that of the largest value.
    The pass takes at most `limit` steps.

    Attributes:
        order: The positions of the conditions peeled so far.
        records: The table's estimate of the residual, for each number of steps that leaves less
            than any fewer steps do, and less than half of the values.
    """

    def __init__(
        self,
        system: System[E],
        log_scales: Sequence[int] = (),
        limit: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.system, self.log_scales, self.progress = system, log_scales, progress
        self.limit = min(len(system.conditions), limit or len(system.conditions))
        self._base, self._level = system.ring.base, levels(system.ring.base)
        self._table = new_table(system)
        self._inexact = self._table if isinstance(self._table, InexactTable) else None
        if log_scales:
            self._table = self._inexact = self._inexact or PivotingTable(system)
            self._inexact.weigh(log_scales)
        self._schedule = schedule(system, self._table.farthest)
        self._best = -1.0
        self.order: list[int] = []
        self.records: dict[int, float] = {}

    def _peel_many(self, limit: int, enough: float) -> float:
        """Peel up to `limit` conditions while the residual exceeds `enough`, and return that.

        It is ∞ if all values are zero, or if a backend's plain `Table` gives no estimate.
        """
        start, residual = len(self.order), math.inf
        if (table := self._inexact) is None:
            position, partner = next(self._schedule)
            self._table.peel(position, partner)
            self.order.append(position)
        else:
            unit = 0 if self.log_scales else table.log_largest
            positions, estimate = table.peel_many(limit, enough + unit)
            self.order += positions
            residual = estimate - unit if unit > -math.inf else math.inf
        if self.progress:
            for done in range(start, len(self.order)):
                self.progress(done + 1, len(self.system.conditions))
        return residual

    def peel(self, count: int) -> None:
        """Peel until there are so many steps, whatever they leave."""
        while len(self.order) < count:
            self._peel_many(count - len(self.order), -math.inf)

    def advance(self, until: Callable[[float], bool]) -> None:
        """Peel on, to the limit or, once there are records, `until` the residual says to stop."""
        while (pending := self.limit - len(self.order)) > 0:
            residual = self._peel_many(1 if self.records else pending, self._best)
            if residual < self._best and len(self.order) < len(self.system.conditions):
                self._best = self.records[len(self.order)] = residual
            if self.records and until(residual):
                return

    def has_converged(self, good_enough: float, residual: float) -> bool:
        """Whether only rounding is left, or a good pass has stopped gaining, or it has diverged."""
        latest = next(count for count, record in self.records.items() if record <= self._best + 1)
        stalled = self._best <= good_enough and len(self.order) - latest >= PLATEAU_STEPS
        return residual <= last_place(self._base) or stalled or self.has_diverged(residual)

    def has_diverged(self, residual: float) -> bool:
        """Whether the mere rounding of a step this large exceeds the best residual so far."""
        best = max(self._best, self._level.tolerance)
        return residual - precision(self._base) > best + ESTIMATE_SLACK_BITS

    def promising_lengths(self) -> list[int]:
        """The records that gain a bit or more on the one before, up to about the best.

        They end sooner at a sudden fall to an accurate residual, which marks samples of a
        polynomial.
        """
        found: list[int] = []
        last, accurate = 0.0, self._level.accurate
        fall = accurate + precision(self._base)
        for count, residual in self.records.items():
            if residual <= self._best + 2 or residual <= min(accurate, last - fall):
                return [*found, count]
            if residual < last - 1:
                found.append(count)
                last = residual
        return found

    def steps(self, count: int) -> Sequence[Step[E]]:
        """The first steps."""
        return self._inexact.first_steps(count) if self._inexact else self._table.steps()[:count]

    def polynomial(self, count: int) -> Polynomial[E]:
        """The first steps, multiplied out."""
        if count == len(self.order):
            return Polynomial(self.system.ring, self._table.expand())
        return expand(self.system.ring, self.steps(count), self._base.zero)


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


Measure = Callable[[Residuals[E]], float]
"""Picks the residual by which candidates are compared."""


class Search(Generic[E, T]):
    """Finds the best number of steps of a pass. `build` makes the candidate of so many steps."""

    def __init__(
        self, run: Pass[E], build: Callable[[Pass[E], int], Candidate[E, T]], measure: Measure[E]
    ) -> None:
        self._run, self._build, self._measure = run, build, measure
        base = run.system.ring.base
        self._level, self._overflow = levels(base), NonFiniteError(f"the steps overflow in {base}")
        self._can_peel = True

    def _residual(self, candidate: Candidate[E, T] | None) -> float:
        return math.inf if candidate is None else self._measure(candidate.residuals)

    def _candidate(self, count: int) -> Candidate[E, T] | None:
        """That of so many steps, unless the pass has not come so far or the result overflows."""
        try:
            return self._build(self._run, count) if count <= len(self._run.order) else None
        except NonFiniteError as error:
            self._overflow = error
            return None

    @contextmanager
    def _until_overflow(self) -> Iterator[None]:
        """An overflow ends the pass, and leaves its earlier steps usable."""
        try:
            yield
        except NonFiniteError as error:
            self._can_peel, self._overflow = False, error

    def _early_stop(self) -> Candidate[E, T] | None:
        """The best candidate with fewer steps than conditions, if some steps explain the values.

        Bisection finds the most steps whose result is still as good as the table estimates.
        """
        run, rounding = self._run, self._level.rounding
        counts, tried = run.promising_lengths(), []
        low, high, middle = 0, len(counts), len(counts) - 1
        while low < high:
            tried.append(candidate := self._candidate(counts[middle]))
            expected = max(rounding, run.records[counts[middle]] + ESTIMATE_SLACK_BITS)
            low, high = (
                (middle + 1, high) if self._residual(candidate) <= expected else (low, middle)
            )
            middle = (low + high) // 2
        best = min(tried, key=self._residual, default=None)
        # Across the sides the estimate can be too low. Then further steps still gain, fourfold.
        while best and rounding < self._residual(best) < 0 and best.length + 1 < run.limit:
            if self._can_peel:
                with self._until_overflow():
                    run.peel(best.length + 1)
            longer = self._candidate(best.length + 1)
            if self._residual(longer) > self._residual(best) - 2:
                break
            best = longer
        return best

    def best(self, good_enough: float) -> Candidate[E, T]:
        """An early stop, if that is `good_enough`; or else whichever has the least residual.

        Raises:
            NonFiniteError: If every candidate overflows.
        """
        run, total = self._run, len(self._run.system.conditions)
        with self._until_overflow():
            run.advance(partial(run.has_converged, good_enough))
        best = self._early_stop()
        if self._residual(best) > good_enough:
            if self._can_peel:
                with self._until_overflow():
                    run.advance(run.has_diverged)
            if whole := self._candidate(total):
                early = best and self._residual(best) <= self._residual(whole)
                best = best._replace(whole=whole) if best and early else whole
        if best is None:
            raise self._overflow
        if run.progress and len(run.order) < total:
            run.progress(total, total)
        return best


def best_of_two_passes(
    system: System[E],
    solve: Callable[[Pass[E], Measure[E]], Candidate[E, T]],
    goal: Measure[E],
    progress: Progress | None,
) -> Candidate[E, T]:
    """What `solve` makes of a plain pass; or of a scaled one, if that meets small values better."""
    level = levels(system.ring.base)
    first = solve(Pass(system, progress=progress), attrgetter("overall"))
    log_norms = list(map(system.ring.base.size, [c.value for c in system.conditions]))
    if (least := least_log_norm(log_norms)) == -math.inf:
        return first
    # Scaling gains at most the range of the values, so a narrow one need only meet the model.
    residuals, log_range = first.residuals, max(log_norms) - least
    narrow = log_range <= level.tolerance - level.accurate
    hopeless = residuals.overall > level.tolerance + (0 if narrow else log_range)
    if hopeless or (residuals.relative if narrow else residuals.valuewise) <= level.tolerance:
        return first
    # Values that are small by cancellation carry the errors of large ones. Meeting them with
    # many more steps would interpolate that noise.
    limit = 2 * first.length if residuals.relative <= level.tolerance else None
    log_scales = [math.floor(max(log_norm, least)) for log_norm in log_norms]

    def merit(candidate: Candidate[E, T]) -> tuple[float, ...]:
        own = candidate.residuals
        return *(max(x, level.tolerance) for x in (own.overall, goal(own))), own.valuewise

    with suppress(NonFiniteError):
        return min(first, solve(Pass(system, log_scales, limit), goal), key=merit)
    return first


def best_polynomial(
    problem: Problem[E], system: System[E], progress: Progress | None = None
) -> Candidate[E, Polynomial[E]]:
    """The most accurate coefficients for a problem that reduces to one system. It never warns."""
    level, total = levels(system.ring.base), len(system.conditions)

    def measured(f: Polynomial[E], count: int) -> Candidate[E, Polynomial[E]]:
        # A pass that stops early has met the values, but perhaps not the canonical shifts.
        return Candidate(f, count, Residuals(problem, f, system.shifts() if count < total else ()))

    def solve(run: Pass[E], measure: Measure[E]) -> Candidate[E, Polynomial[E]]:
        """Search, and then refine once: solve for the residuals with the same steps, and add."""
        best = Search(run, lambda run, n: measured(run.polynomial(n), n), measure).best(
            level.accurate
        )
        f, count, residuals, whole = best
        # A whole pass is as costly again, and is repeated only to come within the tolerance.
        if (level.accurate if count < total else level.tolerance) < measure(residuals) < 0:
            with suppress(NonFiniteError):
                again = Pass(remaining(system, f), run.log_scales)
                again.peel(count)
                refined = measured(f + again.polynomial(count), count)._replace(whole=whole)
                return min(best, refined, key=lambda candidate: measure(candidate.residuals))
        return best

    return best_of_two_passes(system, solve, attrgetter("strict"), progress)


def solve_alone(system: System[E], progress: Progress | None = None) -> Polynomial[E]:
    """The best polynomial for a system without pairs, judged by its own values. It never warns."""
    ring, conditions, _, orders = system
    if not orders:
        return best_polynomial(problem_of(ring, conditions), system, progress).result
    run = Pass(system, progress=progress)
    run.peel(len(conditions))
    return run.polynomial(len(conditions))
