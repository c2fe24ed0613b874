"""Shortcuts for quaternions over floats and over mpfr. NumPy is imported on first use."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import starmap
from math import hypot, inf
from types import MappingProxyType

from skewinterp.rings.foreign import Foreign
from skewinterp.rings.quaternions.element import Algebra, Quaternion, by_fours, overflow, product
from skewinterp.rings.quaternions.floats import forms, kernels
from skewinterp.rings.quaternions.floats.arithmetic import LANES, Grid
from skewinterp.rings.quaternions.floats.machines import Compiler, Interpreter, machine
from skewinterp.rings.quaternions.floats.tables import KernelTable, multiplied_out
from skewinterp.rings.quaternions.foreign import is_array, to_array, to_rows
from skewinterp.rings.samples import Samples, SampleSpace
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Shortcuts, Side, Step, Table

_RANGE = 2.0**200
"""Between its inverse and it, the fourth power of a distance between nodes fits in a double."""

_SHORT_DIVISOR = 12
"""Up to this length, a step of elimination is too small for arrays to pay."""


class RoundedShortcuts(Shortcuts[Quaternion]):
    """The kernels, which save the objects and the checks of each operation even uncompiled."""

    thresholds: Mapping[str, int] = MappingProxyType(
        {
            "evaluate": 100,
            "evaluate_form": 0,
            "expand": 100,
            "misses": 100,
            "table": 100,
            "jet_table": 100,
        }
    )

    def __init__(self, ring: Algebra) -> None:
        self._ring = ring

    def evaluate(self, f: Sequence[Quaternion], nodes: Foreign, side: Side) -> Foreign:
        runner = machine(self._ring, kernels, len(f) * len(nodes))
        block, coefficients = runner.zeros(8 * LANES), runner.pack(f)
        return self._at(runner, kernels.evaluate, (block, coefficients), nodes, side)

    def evaluate_form(
        self, steps: Sequence[Step[Quaternion]], nodes: Foreign, side: Side, scale: Quaternion
    ) -> Foreign:
        runner = machine(self._ring, forms, 3 * len(steps) * len(nodes))
        packed, sides = _packed(runner, steps)
        arguments = runner.zeros(forms.WIDTH), packed, runner.integers(sides), scale.real
        return self._at(runner, forms.evaluate, arguments, nodes, side)

    def misses(
        self,
        f: Sequence[Quaternion],
        conditions: Sequence[tuple[Quaternion, Quaternion]],
        side: Side,
    ) -> tuple[float, float]:
        runner = machine(self._ring, kernels, len(f) * len(conditions))
        nodes, wanted = map(runner.pack, zip(*conditions, strict=True))
        found, block = runner.zeros(len(nodes)), runner.zeros(8 * LANES)
        largest = runner.size(runner.run(kernels.longest, wanted, found))
        runner.run(kernels.evaluate, found, block, runner.pack(f), nodes, side == "right")
        if (miss := runner.size(runner.run(kernels.longest, wanted, found))) == inf:
            raise overflow(self._ring)
        return miss, largest

    def _at(
        self,
        runner: Interpreter,
        kernel: Callable[..., None],
        arguments: Sequence[Grid],
        nodes: Foreign,
        side: Side,
    ) -> Foreign:
        """The values that a kernel finds, as an array if the nodes are one."""
        ring = self._ring
        if not isinstance(runner, Compiler) or isinstance(nodes, list):
            points = runner.pack(nodes if isinstance(nodes, list) else ring.elements(nodes))
        else:
            rows = to_rows(ring, nodes)
            # A read-only array would be another type to the compiler.
            as_it_is = ring._squares is None and rows.flags.writeable
            points = (rows if as_it_is else rows * ring._lengths).reshape(-1)
        values = runner.zeros(len(points))
        runner.run(kernel, values, *arguments, points, side == "right")
        if isinstance(runner, Compiler) and is_array(nodes):
            return to_array(runner.rows(values), like=nodes)
        return ring.like(nodes, runner.unpack(values))

    def expand(self, steps: Sequence[Step[Quaternion]], innermost: Quaternion) -> list[Quaternion]:
        runner = machine(self._ring, kernels, len(steps) ** 2 // 2)
        return multiplied_out(runner, *_packed(runner, steps), innermost)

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
        return KernelTable(self._ring, conditions, pairs, orders)


def _packed(runner: Interpreter, steps: Sequence[Step[Quaternion]]) -> tuple[Grid, list[int]]:
    sides = [int(step.side == "right") for step in steps]
    return runner.pack([x for step in steps for x in step[1:]]), sides


class _Convolution:
    """Coefficient arrays, with the product of polynomials as `*`."""

    def __init__(self, array: Grid) -> None:
        self.array = array

    def __mul__(self, other: _Convolution) -> Grid:
        import numpy as np

        return np.convolve(self.array, other.array)


class FloatShortcuts(RoundedShortcuts):
    """In doubles, NumPy also serves."""

    thresholds = MappingProxyType(
        {
            **RoundedShortcuts.thresholds,
            "multiply": 5_000,
            "nearest_quotient": 30_000,
            "read_samples": 500,
            "sample_space": 2_000,
        }
    )

    def multiply(self, f: Sequence[Quaternion], g: Sequence[Quaternion]) -> list[Quaternion]:
        import numpy as np

        arrays = Compiler(self._ring)
        p, q = by_fours([_Convolution(c) for h in (f, g) for c in arrays.pack(h).reshape(-1, 4).T])
        with np.errstate(all="ignore"):
            return arrays.unpack(np.transpose(product(p, q, None)).reshape(-1))

    def nearest_quotient(
        self, f: Sequence[Quaternion], g: Sequence[Quaternion], side: Side, bounds: Sequence[float]
    ) -> list[Quaternion] | None:
        if len(g) <= _SHORT_DIVISOR:
            return None
        from skewinterp.rings.quaternions.floats.division import nearest_quotient

        arrays = Compiler(self._ring)
        q = nearest_quotient(arrays.pack(f), arrays.pack(g), side == "left", bounds)
        return None if q is None else arrays.unpack(q)

    def jet_table(
        self,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> Table | None:
        lengths = list(filter(None, starmap(hypot, [c.node._parts for c in conditions]))) or [1]
        if not 1 / _RANGE < min(lengths) <= max(lengths) < _RANGE:
            return None
        return super().jet_table(conditions, pairs, orders)

    def read_samples(
        self, left: Sequence[object], right: Sequence[object], weights: Sequence[object] | None
    ) -> Samples | None:
        from skewinterp.rings.quaternions.floats.samples import read_samples

        return read_samples(self._ring, left, right, weights)

    def sample_space(self, samples: Samples, centre: float) -> SampleSpace:
        from skewinterp.rings.quaternions.floats.samples import ArraySpace

        return ArraySpace(self._ring, samples, centre)
