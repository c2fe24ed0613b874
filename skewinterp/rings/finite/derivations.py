"""Rings with a derivation, through the change of variable that removes it.

Over a finite field every derivation is inner, δ(a) = c·a - σ(a)·c. Then y = z - c has the rule
y·a = σ(a)·y, and a node a becomes a - c.
"""

from collections.abc import Sequence
from types import MappingProxyType
from typing import Any

from skewinterp.rings.finite.commutative import Elements
from skewinterp.rings.finite.element import FiniteFieldElement
from skewinterp.rings.finite.extension import Extension, Map
from skewinterp.rings.finite.shortcuts import TwistedShortcuts
from skewinterp.rings.shortcuts import Condition, Pair, Shortcuts, Side, Step, Table

Steps = Sequence[Step[FiniteFieldElement]]


class Shift:
    """The coefficients in z and those in y, for a derivation that is not zero."""

    def __init__(self, field: Extension, power: int, derivation: Map) -> None:
        self.field, self.power, t = field, power, field.gen()
        self.c = derivation(t) / (t - field._twisted(t, power))

    def to_plain(self, f: Elements) -> Elements:
        """Σ f_k·(y + c)ᵏ is a Newton form with equal nodes."""
        from skewinterp.rings.finite.table import expand

        node = -self.c
        steps = [Step("right", node, value) for value in f[:-1]]
        return expand(self.field, self.power, steps, f[-1]) if f else f

    def from_plain(self, g: Elements) -> Elements:
        """Horner's rule on Σ yᵏ·g_k, where y·h = Σ σ(h_k)·(zᵏ⁺¹ - c·zᵏ)."""
        import numpy as np

        from skewinterp.rings.finite.rows import Rows

        rows = Rows(self.field, self.power, "left")
        vectors, given = rows.vectors, rows.pack(g)
        (c,), h = vectors.pack([self.c]), given[-1:]
        for k in reversed(range(len(g) - 1)):
            twisted = vectors.twisted(h, self.power)
            h = np.concatenate([given[k : k + 1], twisted])
            vectors.subtract(h[:-1], vectors.multiples(twisted)(c))
            h = vectors.reduced(h)
        return vectors.unpack(h)


class _ShiftedTable:
    def __init__(self, plain: Table, shift: Shift) -> None:
        self._plain, self._shift = plain, shift

    def farthest(self) -> int:
        return self._plain.farthest()

    def peel(self, position: int, partner: int | None) -> None:
        self._plain.peel(position, partner)

    def steps(self) -> Steps:
        return [step._replace(node=step.node + self._shift.c) for step in self._plain.steps()]

    def expand(self) -> Elements:
        return self._shift.from_plain(self._plain.expand())


class ShiftedShortcuts(Shortcuts[FiniteFieldElement]):
    """Each job is done in y."""

    thresholds = MappingProxyType({**TwistedShortcuts.thresholds, "multiply": 20, "divide": 20})

    def __init__(self, shift: Shift) -> None:
        self._shift, self._plain = shift, TwistedShortcuts(shift.field, shift.power)
        self._there, self._back = shift.to_plain, shift.from_plain

    def _nodes(self, nodes: Elements) -> Elements:
        return [a - self._shift.c for a in nodes]

    def multiply(self, f: Elements, g: Elements) -> Elements:
        return self._back(self._plain.multiply(self._there(f), self._there(g)))

    def divide(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements]:
        q, r = map(self._back, self._plain.divide(self._there(f), self._there(g), side))
        return q, r

    def gcd(self, f: Elements, g: Elements, side: Side) -> Elements:
        return self._back(self._plain.gcd(self._there(f), self._there(g), side))

    def xgcd(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements, Elements]:
        d, u, v = map(self._back, self._plain.xgcd(self._there(f), self._there(g), side))
        return d, u, v

    def lcm(self, f: Elements, g: Elements, side: Side) -> Elements:
        return self._back(self._plain.lcm(self._there(f), self._there(g), side))

    def central_multiple(self, f: Elements) -> Elements:
        return self._back(self._plain.central_multiple(self._there(f)))

    def evaluate(self, f: Elements, nodes: Any, side: Side) -> Any:
        field = self._shift.field
        values = self._plain.evaluate(self._there(f), self._nodes(field.elements(nodes)), side)
        return field.like(nodes, values)

    def independent(self, nodes: Elements, side: Side) -> Sequence[int]:
        return self._plain.independent(self._nodes(nodes), side)

    def table(
        self,
        conditions: Sequence[Condition[FiniteFieldElement]],
        pairs: Sequence[Pair[FiniteFieldElement]],
    ) -> Table:
        moved = [c._replace(node=c.node - self._shift.c) for c in conditions]
        return _ShiftedTable(self._plain.table(moved, pairs), self._shift)

    def expand(self, steps: Steps, innermost: FiniteFieldElement) -> Elements:
        moved = [step._replace(node=step.node - self._shift.c) for step in steps]
        return self._back(self._plain.expand(moved, innermost))
