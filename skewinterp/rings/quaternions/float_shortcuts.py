"""The shortcuts of the quaternions, ℝ and ℂ over floats and over mpfr.

They pack elements into bare scalars, run a kernel, and unpack its result. A kernel runs either as
plain Python on lists, or compiled on arrays of doubles. Both ways round alike, so the choice is one
of speed alone. NumPy is imported on first use.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import starmap
from math import hypot, inf
from operator import add
from types import MappingProxyType, ModuleType
from typing import TypeVar

from skewinterp import tuning
from skewinterp.linalg.elimination import Elimination
from skewinterp.rings import jit
from skewinterp.rings.fields.floats import Floats
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions import float_kernels, newton_float, newton_float_pairs, packing
from skewinterp.rings.quaternions.element import Algebra, Quaternion, by_fours, overflow
from skewinterp.rings.quaternions.float_arithmetic import LANES, Array
from skewinterp.rings.shortcuts import (
    SIDES,
    Condition,
    Grid,
    Orders,
    Pair,
    Samples,
    SampleSpace,
    Shortcuts,
    Side,
    Step,
    Table,
)

T = TypeVar("T")
Entries = Grid[Quaternion]

_FOR_MPFR: dict[object, Callable[..., Scalar]] = {
    float_kernels.evaluate: float_kernels.evaluate_in_pairs,
    float_kernels.expand: float_kernels.expand_in_pairs,
}

_NODE_RANGE = 2.0**200
"""Between its inverse and it, the fourth power of a distance between nodes fits in a double."""


def _as_list(entries: Array) -> Array:
    """A list or an array, as a list."""
    return entries if isinstance(entries, list) else entries.tolist()


class Interpreter:
    """Runs kernels on lists of the ring's own scalars."""

    def __init__(self, ring: Algebra) -> None:
        self.ring = ring

    def zeros(self, *shape: int) -> Array:
        if len(shape) == 1:
            return [self.ring.field(0)] * shape[0]
        return [self.zeros(*shape[1:]) for _ in range(shape[0])]

    def integers(self, entries: Array) -> Array:
        """Whole numbers from a list or from an array."""
        return _as_list(entries)

    def scalars(self, entries: Array) -> Array:
        """Scalars from a list or from an array."""
        return _as_list(entries)

    def pack(self, elements: Sequence[Quaternion]) -> Array:
        """Four scalars for each element, all in a row."""
        return packing.pack(self.ring, elements)

    def unpack(self, scalars: Array) -> list[Quaternion]:
        """The inverse of `pack`. It raises `NonFiniteError` after an overflow."""
        return packing.unpack(self.ring, scalars)

    def log_norm(self, x: Scalar) -> float:
        """log₂ of what a kernel returns, which may be a float beside mpfr, or not finite."""
        if not 0 < x < math.inf:
            return -math.inf if x == 0 else math.inf
        return math.log2(x) if isinstance(x, float) else self.ring.field.size(x)

    def bound(self, log_norm: float) -> Scalar:
        """A scalar of at least this log norm."""
        if isinstance(self.ring.field, Floats) or math.isinf(log_norm):
            return 2.0 ** (log_norm + 1) if log_norm < 1000 else inf
        return self.ring.field(Fraction(2) ** math.ceil(log_norm))

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        if isinstance(self.ring.field, Floats):
            return jit.interpreted(kernel)(*arguments)
        from gmpy2 import sqrt

        with self.ring.field.context():
            return (_FOR_MPFR.get(kernel) or jit.interpreted(kernel, sqrt=sqrt))(*arguments)


class Compiler(Interpreter):
    """Runs kernels on arrays of doubles."""

    def zeros(self, *shape: int) -> Array:
        return jit.aligned_zeros(*shape)

    def integers(self, entries: Array) -> Array:
        import numpy as np

        return np.array(entries, np.int64)

    def scalars(self, entries: Array) -> Array:
        import numpy as np

        aligned = self.zeros(*np.shape(entries))
        aligned[:] = entries
        return aligned

    def pack(self, elements: Sequence[Quaternion]) -> Array:
        import numpy as np

        return np.fromiter(packing.pack(self.ring, elements), np.float64, 4 * len(elements))

    def unpack(self, scalars: Array) -> list[Quaternion]:
        elements: list[Quaternion] = packing.unpack_array(self.ring, scalars)
        return elements

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        return kernel(*arguments)


def _runner_for(ring: Algebra, module: ModuleType, products: int) -> Interpreter:
    """The quicker way to make so many products with a module's kernels."""
    seconds = products * tuning.INTERPRETED_PRODUCT_SECONDS
    pays = isinstance(ring.field, Floats) and jit.pays(
        module.__name__, seconds, tuning.FLOAT_COMPILE_SECONDS
    )
    return Compiler(ring) if pays else Interpreter(ring)


def _packed(runner: Interpreter, steps: Sequence[Step[Quaternion]]) -> tuple[Array, list[int]]:
    """The node and the value of each step, all in a row; and the sides, with 1 for right."""
    sides = [int(step.side == "right") for step in steps]
    return runner.pack([x for step in steps for x in step[1:]]), sides


def _multiplied_out(
    runner: Interpreter, steps: Array, sides: Sequence[int], innermost: Quaternion
) -> list[Quaternion]:
    """The coefficients of packed steps."""
    n = len(sides)
    result, blocks = runner.zeros(4 * n + 4), runner.zeros(n // LANES + 2, 4 * LANES)
    result[:4] = runner.pack([innermost])
    runner.run(float_kernels.expand, result, blocks, blocks[-1], steps, runner.integers(sides))
    return runner.unpack(result)


def _links(pairs: Sequence[Pair[Quaternion]]) -> list[int]:
    """For sorted pairs, the `links` that `newton_float_pairs` describes."""
    index = {pair[:2]: k for k, pair in enumerate(pairs)}
    links = ((m, n, index.get((m - 1, n), -1), index.get((m, n - 1), -1)) for m, n in index)
    return [entry for link in links for entry in link]


class KernelTable:
    """An `InexactTable`. A pass may stop early, so it is compiled only once it has grown long.

    The kernels divide all scores by that of each step. `_unit` is the log of what they were divided
    by, and turns a kernel's residual into the true one. `_state` holds the first arguments of the
    kernels: the rows, two tables of integers that the module describes, and any shifts.
    """

    def __init__(
        self,
        ring: Algebra,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> None:
        n, self._ring = len(conditions), ring
        self._kernels = newton_float_pairs if pairs or orders else newton_float
        self._runner = runner = _runner_for(ring, self._kernels, n)
        zeros, integers = runner.zeros, runner.integers
        sides = [1 if c.side == "right" else 0 for c in conditions]
        if ring.dimension < 4:  # In ℝ and ℂ the two sides agree.
            sides = sides[:1] * n
        if self._kernels is newton_float:
            rows, slots = zeros(2, n // LANES + 2, newton_float.WIDTH), [[0] * n for _ in range(3)]
            self._state: tuple[Array, ...] = rows, integers(slots), integers([0, 0])
        else:
            marks = [[s, m, m, -1] for s, m in zip(sides, orders or [0] * n, strict=True)]
            pairs = sorted(pairs, key=lambda pair: pair[:2])
            rows, shifts = zeros(n, newton_float_pairs.WIDTH), runner.pack([p.shift for p in pairs])
            self._state = rows, integers(marks), integers(_links(pairs)), shifts
        data = runner.pack([x for _, node, value, _ in conditions for x in (node, value)])
        self._sides, self._order = integers(sides), integers([0] * n)
        largest = runner.run(self._kernels.fill, *self._state, data, self._sides)
        self.log_largest = runner.log_norm(largest)
        self._steps, self._scores = zeros(8 * n), zeros(n)
        # Of a jet, only the condition of order 0 can be peeled first.
        self._heads = [k for k, order in enumerate(orders) if not order] or range(n)
        self._done, self._farthest, self._unit = 0, 0, 0.0

    def _compile_if_it_pays(self) -> None:
        pending = len(self._sides) - self._done
        if isinstance(runner := _runner_for(self._ring, self._kernels, 4 * pending), Compiler):
            scalars, integers, self._runner = runner.scalars, runner.integers, runner
            rows, marks, counts, *shifts = self._state
            self._state = scalars(rows), integers(marks), integers(counts), *map(scalars, shifts)
            self._steps, self._scores = scalars(self._steps), scalars(self._scores)
            self._order, self._sides = integers(self._order), integers(self._sides)

    def weigh(self, log_scales: Sequence[int]) -> None:
        least, field = min(log_scales), self._ring.field
        # In doubles, a score must neither underflow nor make later ones overflow.
        lowest = -tuning.FORM_RANGE_BITS if isinstance(field, Floats) else -inf
        scores = {s: field(Fraction(2) ** int(max(least - s, lowest))) for s in set(log_scales)}
        self._kernels.weigh(*self._state, [scores[s] for s in log_scales], self._sides)
        self._farthest, self._unit = min(self._heads, key=log_scales.__getitem__), -least

    def farthest(self) -> int:
        return self._farthest

    def peel(self, position: int, partner: int | None) -> None:
        self._farthest = position
        self.peel_many(1, -math.inf)

    def peel_many(self, limit: int, log_enough: float) -> tuple[list[int], float]:
        if not isinstance(self._runner, Compiler):
            self._compile_if_it_pays()
            limit = 1
        runner, start = self._runner, self._done
        self._done, self._farthest, residual = runner.run(
            self._kernels.peel, *self._state, self._steps, self._scores, self._order, self._sides,
            start, self._farthest, start + min(limit, tuning.STEPS_PER_KERNEL_CALL),
            runner.bound(log_enough - self._unit),
        )  # fmt: skip
        log = math.log2 if isinstance(runner, Compiler) else runner.log_norm
        self._unit = reduce(add, map(log, _as_list(self._scores[start : self._done])), self._unit)
        return _as_list(self._order[start : self._done]), self._unit + runner.log_norm(residual)

    def _peeled_sides(self, count: int) -> list[int]:
        return list(map(_as_list(self._sides).__getitem__, _as_list(self._order[:count])))

    def first_steps(self, count: int) -> list[Step[Quaternion]]:
        flat = self._runner.unpack(self._steps[: 8 * count])
        sides = [SIDES[side] for side in self._peeled_sides(count)]
        return list(map(Step, sides, flat[::2], flat[1::2]))

    def steps(self) -> list[Step[Quaternion]]:
        return self.first_steps(self._done)

    def expand(self) -> list[Quaternion]:
        runner = _runner_for(self._ring, float_kernels, self._done**2 // 2)
        steps, sides = runner.scalars(self._steps), self._peeled_sides(self._done)
        return _multiplied_out(runner, steps, sides, self._ring.zero)


class RoundedShortcuts(Shortcuts[Quaternion]):
    """The kernels, which save the objects and the checks of each operation even uncompiled."""

    thresholds: Mapping[str, int] = MappingProxyType(tuning.KERNEL_THRESHOLDS)

    def __init__(self, ring: Algebra) -> None:
        self._ring = ring

    def evaluate(self, f: Sequence[Quaternion], nodes: Foreign, side: Side) -> Foreign:
        runner = _runner_for(self._ring, float_kernels, len(f) * len(nodes))
        block, coefficients = runner.zeros(8 * LANES), runner.pack(f)
        return self._at(runner, float_kernels.evaluate, (block, coefficients), nodes, side)

    def evaluate_form(
        self, steps: Sequence[Step[Quaternion]], nodes: Foreign, side: Side, scale: Quaternion
    ) -> Foreign:
        runner = _runner_for(self._ring, float_kernels, 3 * len(steps) * len(nodes))
        packed, sides = _packed(runner, steps)
        unit = self._ring.coordinates(scale)[0]
        arguments = runner.zeros(float_kernels.WIDTH), packed, runner.integers(sides), unit
        return self._at(runner, float_kernels.evaluate_form, arguments, nodes, side)

    def misses(
        self,
        f: Sequence[Quaternion],
        conditions: Sequence[tuple[Quaternion, Quaternion]],
        side: Side,
    ) -> tuple[float, float]:
        runner = _runner_for(self._ring, float_kernels, len(f) * len(conditions))
        nodes, wanted = map(runner.pack, zip(*conditions, strict=True))
        found, block = runner.zeros(len(nodes)), runner.zeros(8 * LANES)
        largest = runner.log_norm(runner.run(float_kernels.longest, wanted, found))
        runner.run(float_kernels.evaluate, found, block, runner.pack(f), nodes, side == "right")
        if (residual := runner.log_norm(runner.run(float_kernels.longest, wanted, found))) == inf:
            raise overflow(self._ring)
        return residual, largest

    def _at(
        self,
        runner: Interpreter,
        kernel: Callable[..., None],
        arguments: Sequence[Array],
        nodes: Foreign,
        side: Side,
    ) -> Foreign:
        """The values that a kernel finds, as an array if the nodes are one."""
        ring = self._ring
        if not isinstance(runner, Compiler) or isinstance(nodes, list):
            points = runner.pack(nodes if isinstance(nodes, list) else ring.elements(nodes))
        else:
            points = packing.pack_array(ring, nodes)
        values = runner.zeros(len(points))
        runner.run(kernel, values, *arguments, points, side == "right")
        if isinstance(runner, Compiler):
            return packing.unpack_array(ring, values, like=nodes)
        return ring.like(nodes, runner.unpack(values))

    def expand(self, steps: Sequence[Step[Quaternion]], innermost: Quaternion) -> list[Quaternion]:
        runner = _runner_for(self._ring, float_kernels, len(steps) ** 2 // 2)
        return _multiplied_out(runner, *_packed(runner, steps), innermost)

    def table(
        self, conditions: Sequence[Condition[Quaternion]], pairs: Sequence[Pair[Quaternion]]
    ) -> Table | None:
        return self.jet_table(conditions, pairs, ())

    def jet_table(
        self,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> Table | None:
        if isinstance(self._ring.field, Floats):
            nodes = by_fours(packing.pack(self._ring, [c.node for c in conditions]))
            lengths = list(filter(None, starmap(hypot, nodes))) or [1]
            if not 1 / _NODE_RANGE < min(lengths) <= max(lengths) < _NODE_RANGE:
                return None
        return KernelTable(self._ring, conditions, pairs, orders)


class FloatShortcuts(RoundedShortcuts):
    """The kernels, and the shortcuts that NumPy offers in doubles."""

    thresholds = MappingProxyType(tuning.KERNEL_THRESHOLDS | tuning.NUMPY_THRESHOLDS)

    def multiply(self, f: Sequence[Quaternion], g: Sequence[Quaternion]) -> list[Quaternion]:
        from skewinterp.rings.quaternions.float_polynomials import multiply

        return multiply(self._ring, f, g)

    def divide(
        self, f: Sequence[Quaternion], g: Sequence[Quaternion], side: Side
    ) -> tuple[list[Quaternion], list[Quaternion]]:
        from skewinterp.rings.quaternions.float_polynomials import divide

        return divide(self._ring, f, g, side)

    def nearest_quotient(
        self, f: Sequence[Quaternion], g: Sequence[Quaternion], side: Side, bounds: Sequence[float]
    ) -> list[Quaternion] | None:
        if len(g) <= tuning.SHORT_DIVISOR_LENGTH:
            return None
        from skewinterp.rings.quaternions.float_polynomials import nearest_quotient

        return nearest_quotient(self._ring, f, g, side, bounds)

    def matrix_product(self, left: Entries, right: Entries) -> Entries:
        from skewinterp.rings.quaternions.float_matrices import matrix_product

        return matrix_product(self._ring, left, right)

    def solve_regular(self, rows: Entries, targets: Entries, side: Side) -> Entries | None:
        from skewinterp.rings.quaternions.float_matrices import solve_regular

        return solve_regular(self._ring, rows, targets, side)

    def eliminate(
        self, rows: Entries, units: Sequence[Sequence[float]], log_tolerance: float, side: Side
    ) -> Elimination:
        from skewinterp.rings.quaternions.float_matrices import eliminate

        return eliminate(self._ring, rows, units, log_tolerance, side)

    def read_samples(
        self, left: Sequence[object], right: Sequence[object], weights: Sequence[object] | None
    ) -> Samples | None:
        from skewinterp.rings.quaternions.float_samples import read_samples

        return read_samples(self._ring, left, right, weights)

    def sample_space(self, samples: Samples, centre: float) -> SampleSpace:
        from skewinterp.rings.quaternions.float_samples import sample_space

        return sample_space(self._ring, samples, centre)
