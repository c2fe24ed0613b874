"""An inexact pass, which stops when nothing is left to explain.

On samples of a smooth function the first steps meet all conditions. Further ones would interpolate
rounding errors, and magnify them without bound.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from skewinterp.algorithms.conditions.problem import Problem, Progress, System
from skewinterp.algorithms.conditions.residuals import meets_small_values, residual
from skewinterp.algorithms.conditions.rounding import precision, rounding_size
from skewinterp.algorithms.newton.table import expand, new_table, schedule
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.shortcuts import SIDES, Gauged, Step

T = TypeVar("T")

_PATIENCE = 4
"""The steps without a gain after which a miss near the level of rounding is taken for final."""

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
        self._scale = self._gauge.miss(math.inf) if self._gauge else -math.inf
        self._best = -1.0
        self.order: list[int] = []
        self.records: dict[int, float] = {}

    def advance(self, until: Callable[[float], bool]) -> None:
        """Peel on, to the end or `until` the size of the relative miss says to stop."""
        table, order, total = self._table, self.order, len(self.system.conditions)
        gauge = self._gauge if self._scale > -math.inf else None
        for position, partner in self._schedule:
            table.peel(position, partner)
            order.append(position)
            if self.progress:
                self.progress(len(order), total)
            if gauge and len(order) < total:
                miss = gauge.miss(self._best + self._scale) - self._scale
                if miss < self._best:
                    self._best = self.records[len(order)] = miss
                if self.records and until(miss):
                    return

    def peel(self, count: int) -> None:
        """Peel so many conditions, whatever they leave."""
        for position, partner in islice(self._schedule, count):
            self._table.peel(position, partner)
            self.order.append(position)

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

    @property
    def finished(self) -> bool:
        return len(self.order) == len(self.system.conditions)

    def count(self, miss: float) -> int:
        """The fewest steps that come within `miss`, or about as near as any number does."""
        return next(n for n, size in self.records.items() if size <= max(miss, self._best + 2))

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
        self.whole: Attempt[T] | None = None

    def _attempt(self, count: int) -> Attempt[T]:
        result = self._build(count)
        return Attempt(result, count, self._measure(result))

    def _shortest(self) -> Attempt[T]:
        """The best record, or a better number of steps near it.

        Fewer steps may lose less when they are multiplied out, and more make up for a gauge that
        was too hopeful, as it can be across sides.
        """
        run, good = self.run, rounding_size(self._base, FINE // 2)
        first = best = self._attempt(run.count(-math.inf))
        while best.miss > good and (count := run.count(best.miss - 4)) < best.length:
            if (shorter := self._attempt(count)).miss >= best.miss:
                break
            best = shorter
        while good < best.miss < tolerance_size(self._base) and best.length >= first.length:
            run.peel(max(best.length + 1 - len(run.order), 0))
            if best.length == len(run.order):
                break
            if (longer := self._attempt(best.length + 1)).miss > best.miss - 1:
                break
            best = longer
        return best

    def best(self) -> Attempt[T]:
        """`_choose`, and a last report of progress."""
        found, total = self._choose(), len(self.run.system.conditions)
        if self.run.progress and not self.run.finished:
            self.run.progress(total, total)
        return found

    def _choose(self) -> Attempt[T]:
        """The first steps, if they leave only rounding; or else whatever misses least."""
        run, tolerance, short = self.run, tolerance_size(self._base), None
        try:
            run.settle()
            failure = None
        except NonFiniteError as error:
            failure = error
        if run.records:
            try:
                short = self._shortest()
            except NonFiniteError as error:
                failure = error
        blunt = short and short.miss <= tolerance and not self._sharp(short.result, short.miss)
        if short and short.miss <= rounding_size(self._base, FINE) and not blunt:
            return short
        try:
            if failure:
                raise failure
            run.advance(run.lost)
            self.whole = whole = self._attempt(len(run.order)) if run.finished else None
        except NonFiniteError:
            if short is None:
                raise
            return short
        if whole and blunt and whole.miss <= tolerance and self._sharp(whole.result, whole.miss):
            return whole
        return min(filter(None, (short, whole)), key=lambda attempt: attempt.miss)


def solve_alone(system: System[E], progress: Progress | None = None) -> Polynomial[E]:
    """The best polynomial for a system without pairs, judged by its own values. It never warns."""
    ring, conditions, _, orders = system
    run = Pass(system, progress)
    if orders:
        run.peel(len(conditions))
        return run.polynomial(len(conditions))
    problem = Problem(ring, *([c[1:3] for c in conditions if c.side == side] for side in SIDES))
    sharp = partial(meets_small_values, problem)
    search = Search[E, Polynomial[E]](run, run.polynomial, partial(residual, problem), sharp)
    return search.best().result
