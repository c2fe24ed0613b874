"""An inexact pass, which stops when nothing is left to explain.

On samples of a smooth function the first steps meet all conditions. Further ones would interpolate
rounding errors, and magnify them without bound.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from skewinterp.algorithms.interpolation.newton import expand, new_table, schedule
from skewinterp.algorithms.interpolation.residuals import meets_small_values, residual
from skewinterp.algorithms.problem import Progress, System, problem_of
from skewinterp.algorithms.rounding import precision, rounding_size
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.shortcuts import Gauged, Step

T = TypeVar("T")

_PATIENCE = 4
"""The steps without a gain after which a miss near the level of rounding is taken for final."""

_SLACK = 4
"""The bits by which a measured miss may exceed the gauge's, before rounding is blamed."""

FINE = 10
"""The bits that a result may lose without anything else being tried."""


class Pass(Generic[E]):
    """The pass over one system, as far as it has come.

    Attributes:
        order: The positions of the conditions peeled so far.
        records: For each number of steps that explains more of the values than any fewer steps
            do, and at least half, the size of the relative miss.
    """

    def __init__(self, system: System[E], progress: Progress | None = None) -> None:
        self.system, self.progress, self._base = system, progress, system.ring.base
        self._table = table = new_table(system)
        self._gauge = table if isinstance(table, Gauged) else None
        self._schedule = schedule(system, table.farthest)
        self._best = -1.0
        self.order: list[int] = []
        self.records: dict[int, float] = {}

    def _leap(self, limit: int, enough: float) -> float:
        """`Gauged.leap`, with relative misses. Other tables, and zero values, show no miss."""
        if (gauge := self._gauge) is None:
            position, partner = next(self._schedule)
            self._table.peel(position, partner)
            positions: Sequence[int] = [position]
            miss = math.inf
        else:
            positions, miss = gauge.leap(limit, enough + gauge.largest)
            miss = miss - gauge.largest if gauge.largest > -math.inf else math.inf
        start = len(self.order)
        self.order += positions
        if self.progress:
            for done in range(start, len(self.order)):
                self.progress(done + 1, len(self.system.conditions))
        return miss

    def advance(self, until: Callable[[float], bool]) -> None:
        """Peel on, to the end or, once there are records, `until` the miss says to stop."""
        total = len(self.system.conditions)
        while (pending := total - len(self.order)) > 0:
            miss = self._leap(1 if self.records else pending, self._best)
            if miss < self._best and len(self.order) < total:
                self._best = self.records[len(self.order)] = miss
            if self.records and until(miss):
                return

    def peel(self, count: int) -> None:
        """Peel until there are so many steps, whatever they leave."""
        while len(self.order) < count:
            self._leap(count - len(self.order), -math.inf)

    def settle(self) -> None:
        """Peel until the misses are rounding errors, or so large that the steps cannot gain."""
        level, fine = rounding_size(self._base, 2), rounding_size(self._base, FINE)

        def settled(miss: float) -> bool:
            waited = len(self.order) - next(reversed(self.records))
            return miss <= level or (self._best <= fine and waited >= _PATIENCE) or self.lost(miss)

        self.advance(settled)

    def lost(self, miss: float) -> bool:
        """Whether the rounding errors of a step as large as `miss` exceed the best miss so far."""
        return miss - precision(self._base) > max(self._best, tolerance_size(self._base)) + 4

    def landmarks(self) -> list[int]:
        """The records that gain a bit or more on the one before, up to about the best.

        They end sooner at a sudden fall to rounding, which marks samples of a polynomial.
        """
        found: list[int] = []
        last, fine = 0.0, rounding_size(self._base, FINE)
        for count, miss in self.records.items():
            if miss <= self._best + 2 or miss <= min(fine, last - FINE):
                return [*found, count]
            if miss < last - 1:
                found.append(count)
                last = miss
        return found

    def steps(self, count: int) -> Sequence[Step[E]]:
        return self._gauge.head(count) if self._gauge else self._table.steps()[:count]

    def polynomial(self, count: int) -> Polynomial[E]:
        """The first steps, multiplied out."""
        ring = self.system.ring
        if count == len(self.order):
            return Polynomial(ring, self._table.expand())
        return expand(ring, self.steps(count), self._base.zero)


class Attempt(NamedTuple, Generic[T]):
    """What the first `length` steps give, and the size of its measured relative residual."""

    result: T
    length: int
    miss: float


class Search(Generic[E, T]):
    """Finds the number of steps that serves best, by building results and measuring them.

    Args:
        run: The pass.
        build: Makes the result of so many steps.
        measure: The size of a result's relative residual.
        sharp: Whether a result also meets the values that are small beside the largest.

    Attributes:
        short: The best attempt with fewer steps, if some explain the values.
        whole: The attempt with all steps, if that was made.
    """

    def __init__(
        self,
        run: Pass[E],
        build: Callable[[int], T],
        measure: Callable[[T], float],
        sharp: Callable[[T, float], bool],
    ) -> None:
        self.run, self._build, self._measure, self._sharp = run, build, measure, sharp
        self._base = run.system.ring.base
        self._broken, self._failure = False, NonFiniteError(f"the steps overflow in {self._base}")
        self.short: Attempt[T] | None = None
        self.whole: Attempt[T] | None = None

    def _attempt(self, count: int) -> Attempt[T] | None:
        try:
            result = self._build(count)
            return Attempt(result, count, self._measure(result))
        except NonFiniteError as error:
            self._failure = error
            return None

    def _shortest(self) -> Attempt[T] | None:
        """The best of the landmarks, by bisection from the last.

        What the steps leave unexplained falls with their number, and what rounding adds grows.
        """
        run, good = self.run, rounding_size(self._base, FINE // 2)
        counts, tried = run.landmarks(), []
        low, high, middle = 0, len(counts), len(counts) - 1
        while low < high:
            if attempt := self._attempt(counts[middle]):
                tried.append(attempt)
            if attempt and attempt.miss <= max(good, run.records[attempt.length] + _SLACK):
                low = middle + 1
            else:
                high = middle
            middle = (low + high) // 2
        best = min(tried, key=lambda attempt: attempt.miss, default=None)
        return best and self._longer(best)

    def _longer(self, best: Attempt[T]) -> Attempt[T]:
        """More steps make up for a gauge that was too hopeful, as it can be across sides."""
        run, good = self.run, rounding_size(self._base, FINE // 2)
        while good < best.miss < 0 and best.length + 1 < len(run.system.conditions):
            self._guarded(partial(run.peel, best.length + 1))
            longer = None if len(run.order) <= best.length else self._attempt(best.length + 1)
            if longer is None or longer.miss > best.miss - 2:
                break
            best = longer
        return best

    def _guarded(self, action: Callable[[], None]) -> None:
        """Go on with the pass, unless it has overflowed."""
        try:
            if not self._broken:
                action()
        except NonFiniteError as error:
            self._broken, self._failure = True, error

    def best(self) -> Attempt[T]:
        """The first steps, if they leave only rounding; or else whatever misses least."""
        run, total, tolerance = (
            self.run,
            len(self.run.system.conditions),
            tolerance_size(self._base),
        )
        self._guarded(run.settle)
        self.short = best = self._shortest()
        blunt = best and best.miss <= tolerance and not self._sharp(best.result, best.miss)
        if best is None or blunt or best.miss > rounding_size(self._base, FINE):
            self._guarded(partial(run.advance, run.lost))
            self.whole = whole = self._attempt(total) if len(run.order) == total else None
            if whole and (best is None or whole.miss < best.miss):
                best = whole
            elif whole and blunt and whole.miss <= tolerance:
                best = whole if self._sharp(whole.result, whole.miss) else best
        if best is None:
            raise self._failure
        if run.progress and len(run.order) < total:
            run.progress(total, total)
        return best


def solve_alone(system: System[E], progress: Progress | None = None) -> Polynomial[E]:
    """The best polynomial for a system without pairs, judged by its own values. It never warns."""
    ring, conditions, _, orders = system
    run = Pass(system, progress)
    if orders:
        run.peel(len(conditions))
        return run.polynomial(len(conditions))
    problem = problem_of(ring, conditions)
    sharp = partial(meets_small_values, problem)
    search = Search[E, Polynomial[E]](run, run.polynomial, partial(residual, problem), sharp)
    return search.best().result
