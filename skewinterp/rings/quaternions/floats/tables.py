"""The state of Newton's table between the calls of its kernels."""

import math
from collections.abc import Sequence

from skewinterp.rings.quaternions.element import Algebra, Quaternion
from skewinterp.rings.quaternions.floats import kernels, lanes, ties
from skewinterp.rings.quaternions.floats.arithmetic import LANES, Grid
from skewinterp.rings.quaternions.floats.machines import Compiler, Interpreter, machine
from skewinterp.rings.shortcuts import SIDES, Condition, Orders, Pair, Step

_UPDATE = 4
"""The products in the update of a row."""


def multiplied_out(
    runner: Interpreter, steps: Grid, sides: Sequence[int], innermost: Quaternion
) -> list[Quaternion]:
    """The coefficients of packed steps."""
    n = len(sides)
    result, old, new = runner.zeros(4 * n + 4), runner.zeros(4, n + 2), runner.zeros(4, n + 2)
    result[:4] = runner.pack([innermost])
    runner.run(kernels.expand, result, old, new, steps, runner.integers(sides))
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
        self._sides = [int(c.side == "right") for c in conditions]
        if self._kernels is lanes:
            rows = runner.zeros(2, n // LANES + 1, lanes.WIDTH)
            places = runner.integers([[0] * n for _ in range(3)])
            self._state: tuple[Grid, ...] = rows, places, runner.integers([0, 0])
        else:
            marks = [[s, m, m, -1] for s, m in zip(self._sides, orders or [0] * n, strict=True)]
            pairs = sorted(pairs, key=lambda pair: pair[:2])
            shifts = runner.pack([pair.shift for pair in pairs])
            links = runner.integers(_links(pairs))
            self._state = runner.zeros(n, ties.WIDTH), runner.integers(marks), links, shifts
        data = runner.pack([x for c in conditions for x in (c.node, c.value)])
        runner.run(self._kernels.fill, *self._state, data, runner.integers(self._sides))
        self._steps = runner.zeros(8 * n)
        self._peeled: list[int] = []
        self._size, self._unit = ring.field.size, 0.0
        self._farthest, self._next_miss = 0, 0.0

    def _compile_if_it_pays(self) -> None:
        pending = len(self._sides) - len(self._peeled)
        if isinstance(runner := machine(self._ring, self._kernels, _UPDATE * pending), Compiler):
            rows, marks, counts, *shifts = self._state
            self._runner, self._steps = runner, runner.scalars(self._steps)
            integers = map(runner.integers, (marks, counts))
            self._state = runner.scalars(rows), *integers, *map(runner.scalars, shifts)

    def farthest(self) -> int:
        return self._farthest

    def peel(self, position: int, partner: int | None) -> None:
        if type(self._runner) is Interpreter:
            self._compile_if_it_pays()
        side, done = self._sides[position], len(self._peeled)
        self._farthest, score, self._next_miss = self._runner.run(
            self._kernels.peel, *self._state, self._steps, done, position, side
        )
        self._peeled.append(side)
        if 0 < score < math.inf:
            self._unit += self._size(score)

    def miss(self, enough: float) -> float:
        if (miss := self._unit + self._size(self._next_miss)) > enough:
            return miss
        return self._unit + self._size(self._runner.run(self._kernels.worst, *self._state))

    def head(self, count: int) -> list[Step[Quaternion]]:
        flat = self._runner.unpack(self._steps[: 8 * count])
        sides = [SIDES[side] for side in self._peeled[:count]]
        return list(map(Step, sides, flat[::2], flat[1::2]))

    def steps(self) -> list[Step[Quaternion]]:
        return self.head(len(self._peeled))

    def expand(self) -> list[Quaternion]:
        runner = machine(self._ring, kernels, len(self._peeled) ** 2 // 2)
        return multiplied_out(runner, runner.scalars(self._steps), self._peeled, self._ring.zero)
