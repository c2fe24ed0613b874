"""The state of Newton's table between the calls of its kernels."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import add

from skewinterp.rings.quaternions.element import Algebra, Quaternion
from skewinterp.rings.quaternions.floats import kernels, lanes, ties
from skewinterp.rings.quaternions.floats.arithmetic import LANES, Grid
from skewinterp.rings.quaternions.floats.machines import Compiler, Interpreter, machine, plain
from skewinterp.rings.shortcuts import SIDES, Condition, Orders, Pair, Step

_UPDATE = 4
"""The products in the update of a row."""

_LEAP = 64
"""The most steps in one call, so that their scores stay in range and Ctrl-C is heard."""


def multiplied_out(
    runner: Interpreter, steps: Grid, sides: Sequence[int], innermost: Quaternion
) -> list[Quaternion]:
    """The coefficients of packed steps."""
    n = len(sides)
    result, blocks = runner.zeros(4 * n + 4), runner.zeros(n // LANES + 2, 4 * LANES)
    result[:4] = runner.pack([innermost])
    runner.run(kernels.expand, result, blocks, blocks[-1], steps, runner.integers(sides))
    return runner.unpack(result)


def _links(pairs: Sequence[Pair[Quaternion]]) -> list[int]:
    """What `ties` knows of sorted pairs."""
    place = {pair[:2]: k for k, pair in enumerate(pairs)}
    links = ((m, n, place.get((m - 1, n), -1), place.get((m, n - 1), -1)) for m, n in place)
    return [entry for link in links for entry in link]


class KernelTable:
    """A `Gauged` table. A pass may stop early, so it is compiled only once it has grown long."""

    def __init__(
        self,
        ring: Algebra,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> None:
        n, self._ring = len(conditions), ring
        self._kernels = ties if pairs or orders else lanes
        self._runner = runner = machine(ring, self._kernels, n)
        sides = [1 if c.side == "right" else 0 for c in conditions]
        if self._kernels is lanes:
            rows = runner.zeros(2, n // LANES + 2, lanes.WIDTH)
            places = runner.counters(3, n)
            self._state: tuple[Grid, ...] = rows, places, runner.counters(2)
        else:
            marks = [[s, m, m, -1] for s, m in zip(sides, orders or [0] * n, strict=True)]
            pairs = sorted(pairs, key=lambda pair: pair[:2])
            shifts = runner.pack([pair.shift for pair in pairs])
            links = runner.integers(_links(pairs))
            self._state = runner.zeros(n, ties.WIDTH), runner.integers(marks), links, shifts
        data = runner.pack([x for _, node, value, _ in conditions for x in (node, value)])
        self._sides = runner.integers(sides)
        self.largest = runner.size(runner.run(self._kernels.fill, *self._state, data, self._sides))
        self._steps, self._scores = runner.zeros(8 * n), runner.zeros(n)
        self._order = runner.counters(n)
        self._done, self._farthest, self._unit = 0, 0, 0.0

    def _compile_if_it_pays(self) -> None:
        pending = len(self._sides) - self._done
        if isinstance(runner := machine(self._ring, self._kernels, _UPDATE * pending), Compiler):
            scalars, integers, self._runner = runner.scalars, runner.integers, runner
            rows, marks, counts, *shifts = self._state
            self._state = scalars(rows), integers(marks), integers(counts), *map(scalars, shifts)
            self._steps, self._scores = scalars(self._steps), scalars(self._scores)
            self._order, self._sides = integers(self._order), integers(self._sides)

    def farthest(self) -> int:
        return self._farthest

    def peel(self, position: int, partner: int | None) -> None:
        self._farthest = position
        self.leap(1, -math.inf)

    def leap(self, limit: int, enough: float) -> tuple[list[int], float]:
        if not isinstance(self._runner, Compiler):
            self._compile_if_it_pays()
            limit = 1
        runner, start = self._runner, self._done
        self._done, self._farthest, miss = runner.run(
            self._kernels.peel, *self._state, self._steps, self._scores, self._order, self._sides,
            start, self._farthest, start + min(limit, _LEAP), runner.above(enough - self._unit),
        )  # fmt: skip
        size = math.log2 if isinstance(runner, Compiler) else runner.size
        self._unit = reduce(add, map(size, plain(self._scores[start : self._done])), self._unit)
        return plain(self._order[start : self._done]), self._unit + runner.size(miss)

    def _peeled_sides(self, count: int) -> list[int]:
        return list(map(plain(self._sides).__getitem__, plain(self._order[:count])))

    def head(self, count: int) -> list[Step[Quaternion]]:
        flat = self._runner.unpack(self._steps[: 8 * count])
        sides = [SIDES[side] for side in self._peeled_sides(count)]
        return list(map(Step, sides, flat[::2], flat[1::2]))

    def steps(self) -> list[Step[Quaternion]]:
        return self.head(self._done)

    def expand(self) -> list[Quaternion]:
        runner = machine(self._ring, kernels, self._done**2 // 2)
        steps, sides = runner.scalars(self._steps), self._peeled_sides(self._done)
        return multiplied_out(runner, steps, sides, self._ring.zero)
