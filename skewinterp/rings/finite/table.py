"""Newton's pass over a finite field, on whole vectors. All conditions are on one side.

A pending condition (γ, w, r) says that g·w has the value r at γ. Peeling the step (α, c) gives
w ← σ(w)·γ - α·w and r ← r - c·w.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from skewinterp.errors import DivisionByZeroError
from skewinterp.rings.finite.element import FiniteFieldElement
from skewinterp.rings.finite.extension import Extension
from skewinterp.rings.finite.rows import Rows
from skewinterp.rings.finite.vectors import Elements, Entry, Vector
from skewinterp.rings.shortcuts import Condition, Side, Step


def _advance(rows: Rows, nodes: Vector, weights: Vector) -> tuple[Entry, Vector]:
    """The α that the first condition gives, and the new weights of the others."""
    vectors = rows.vectors
    moved = vectors.times(vectors.twisted(weights, rows.power), nodes)
    root = vectors.over(vectors.reduced(moved[:1])[0], weights[0])
    vectors.subtract(moved, vectors.multiples(weights)(root))
    return root, vectors.reduced(moved[1:])


def independent(rows: Rows, given: Elements) -> list[int]:
    """The positions of the nodes whose weight is not zero when their turn comes."""
    vectors, kept = rows.vectors, []
    nodes, weights = vectors.pack(given), rows.one.repeat(len(given), axis=0)
    for position in range(len(given)):
        if vectors.is_zero(weights[0]):
            weights = weights[1:]
        else:
            kept.append(position)
            _, weights = _advance(rows, nodes[position:], weights)
    return kept


class VectorTable:
    """A `Table` of conditions on one side."""

    def __init__(
        self, field: Extension, power: int, conditions: Sequence[Condition[FiniteFieldElement]]
    ) -> None:
        self._field, self._power, self._side = field, power, conditions[0].side
        self._rows = Rows(field, power, self._side)
        self._pending = list(range(len(conditions)))
        self._nodes = self._rows.vectors.pack([c.node for c in conditions])
        self._values = self._rows.vectors.pack([c.value for c in conditions])
        self._weights = self._rows.one.repeat(len(conditions), axis=0)
        self._peeled = self._rows.vectors.zeros(2 * len(conditions))
        self._count = 0

    def farthest(self) -> int:
        return self._pending[0]

    def peel(self, position: int, partner: int | None) -> None:
        vectors, pending = self._rows.vectors, self._pending
        nodes, weights, values = self._nodes, self._weights, self._values
        if at := pending.index(position):
            pending[0], pending[at] = pending[at], pending[0]
            for column in nodes, weights, values:
                column[[0, at]] = column[[at, 0]]
        if vectors.is_zero(weights[0]):
            raise DivisionByZeroError("the conditions of a table must be independent")
        del pending[0]
        value = vectors.over(values[0], weights[0])
        vectors.subtract(values, vectors.multiples(weights)(value))
        root, self._weights = _advance(self._rows, nodes, weights)
        self._nodes, self._values = nodes[1:], vectors.reduced(values[1:])
        self._peeled[self._count], self._peeled[self._count + 1] = root, value
        self._count += 2

    def steps(self) -> Sequence[Step[FiniteFieldElement]]:
        found = self._rows.vectors.unpack(self._peeled[: self._count])
        return [Step(self._side, *step) for step in zip(found[::2], found[1::2], strict=True)]

    def expand(self) -> Elements:
        return expand(self._field, self._power, self.steps(), self._field.zero)


def expand(
    field: Extension,
    power: int,
    steps: Sequence[Step[FiniteFieldElement]],
    innermost: FiniteFieldElement,
) -> Elements:
    """Multiply out a Newton form. Seen from the other side, a step is g ← c + (z - α)·g."""
    f: Elements = [innermost]
    for side, group in groupby(reversed(steps), key=lambda step: step.side):
        other: Side = "right" if side == "left" else "left"
        rows, run = Rows(field, power, other), list(group)
        vectors, g = rows.vectors, rows.pack(f)
        nodes, values = vectors.pack([s.node for s in run]), vectors.pack([s.value for s in run])
        for n, node in enumerate(nodes):
            longer = np.concatenate([values[n : n + 1], vectors.twisted(g, rows.power)])
            vectors.subtract(longer[:-1], vectors.multiples(g)(node))
            g = vectors.reduced(longer)
        f = rows.unpack(g)
    return f
