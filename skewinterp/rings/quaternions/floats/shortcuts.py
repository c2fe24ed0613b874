"""Shortcuts for quaternions over floats. NumPy and the kernels are loaded on first use."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from types import MappingProxyType
from typing import Any

from skewinterp.rings.quaternions.element import (
    Algebra,
    Quaternion,
    RoundedQuaternion,
    by_fours,
    overflow,
    product,
)
from skewinterp.rings.quaternions.foreign import is_array, to_array, to_rows
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Shortcuts, Side, Step, Table


def _pack(ring: Algebra, elements: Sequence[Quaternion]) -> Any:
    """An (n, 4) array. Scaling by the lengths of i, j and k makes any algebra Hamilton's."""
    import numpy as np

    flat = np.fromiter(chain.from_iterable(x._parts for x in elements), float, 4 * len(elements))
    return flat.reshape(-1, 4) * ring._lengths


def _finite(ring: Algebra, array: Any) -> Any:
    import numpy as np

    if not np.isfinite(array).all():
        raise overflow(ring)
    return array if ring._squares is None else array / ring._lengths


def _unpack(ring: Algebra, array: Any) -> list[Quaternion]:
    columns = _finite(ring, array).T.tolist()
    return [RoundedQuaternion(ring, parts) for parts in zip(*columns, strict=True)]


class _Convolution:
    """Coefficient arrays, with the product of polynomials as `*`."""

    def __init__(self, array: Any) -> None:
        self.array = array

    def __mul__(self, other: _Convolution) -> Any:
        import numpy as np

        return np.convolve(self.array, other.array)


class FloatShortcuts(Shortcuts[Quaternion]):
    """A threshold for a kernel is about where the generic code takes as long as loading Numba."""

    thresholds = MappingProxyType(
        {"multiply": 5_000, "evaluate": 20_000, "expand": 20_000, "table": 4_000}
    )

    def __init__(self, ring: Algebra) -> None:
        self._ring = ring

    def multiply(self, f: Sequence[Quaternion], g: Sequence[Quaternion]) -> list[Quaternion]:
        import numpy as np

        p, q = by_fours([_Convolution(c) for h in (f, g) for c in _pack(self._ring, h).T])
        with np.errstate(all="ignore"):
            return _unpack(self._ring, np.transpose(product(p, q, None)))

    def evaluate(self, f: Sequence[Quaternion], nodes: Any, side: Side) -> Any:
        from skewinterp.rings.quaternions.floats.kernels import evaluate

        ring, coefficients = self._ring, _pack(self._ring, f)
        if is_array(nodes):
            values = evaluate(coefficients, to_rows(ring, nodes) * ring._lengths, side == "right")
            return to_array(_finite(ring, values), like=nodes)
        points = nodes if isinstance(nodes, list) else ring.elements(nodes)
        return _unpack(ring, evaluate(coefficients, _pack(ring, points), side == "right"))

    def expand(self, steps: Sequence[Step[Quaternion]], innermost: Quaternion) -> list[Quaternion]:
        import numpy as np

        from skewinterp.rings.quaternions.floats.kernels import expand

        ring = self._ring
        array = _pack(ring, [x for step in steps for x in step[1:]]).reshape(-1, 2, 4)
        sides = np.array([step.side == "right" for step in steps], np.int64)
        return _unpack(ring, expand(array, sides, tuple(_pack(ring, [innermost])[0])))

    def table(
        self, conditions: Sequence[Condition[Quaternion]], pairs: Sequence[Pair[Quaternion]]
    ) -> Table:
        return _Table(self._ring, conditions, pairs)


class _Table:
    """A `Table` in arrays."""

    def __init__(
        self,
        ring: Algebra,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
    ) -> None:
        import numpy as np

        from skewinterp.rings.quaternions.floats import kernels as floats

        self._ring, self._peel = ring, floats.peel
        self._sides = [int(c.side == "right") for c in conditions]
        nodes, values = [c.node for c in conditions], [c.value for c in conditions]
        self._state = (
            *floats.fill(_pack(ring, nodes), _pack(ring, values), np.array(self._sides, np.int64)),
            np.array([pair[:2] for pair in pairs], np.int64).reshape(-1, 2),
            _pack(ring, [pair.shift for pair in pairs]),
        )
        self._steps = np.empty((len(conditions), 2, 4))
        self._peeled: list[int] = []
        self._farthest = 0

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_peel"}

    def farthest(self) -> int:
        return self._farthest

    def peel(self, position: int, partner: int | None) -> None:
        side, step = self._sides[position], self._steps[len(self._peeled)]
        partner = -1 if partner is None else partner
        self._farthest = self._peel(*self._state, step, position, side, partner)
        self._peeled.append(side)

    def steps(self) -> list[Step[Quaternion]]:
        flat = _unpack(self._ring, self._steps[: len(self._peeled)].reshape(-1, 4))
        return [Step(SIDES[side], *flat[2 * n : 2 * n + 2]) for n, side in enumerate(self._peeled)]

    def expand(self) -> list[Quaternion]:
        import numpy as np

        from skewinterp.rings.quaternions.floats.kernels import expand

        steps, sides = self._steps[: len(self._peeled)], np.array(self._peeled, np.int64)
        return _unpack(self._ring, expand(steps, sides, (0.0, 0.0, 0.0, 0.0)))
