"""Shortcuts for polynomials over GF(p^m): by FLINT without a twist, and row by row with one.

The modules that need NumPy are imported only when they pay.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from skewinterp.rings.finite.extension import Extension, FiniteFieldElement, Map
from skewinterp.rings.finite.polynomials import (
    Elements,
    Polynomials,
    reduced_norm,
    right_values,
    twisted_product,
)
from skewinterp.rings.shortcuts import Condition, Pair, Shortcuts, Side, Step, Table

if TYPE_CHECKING:
    from skewinterp.rings.finite.rows import Rows

_NEWTON = {"evaluate": 20, "table": 100, "expand": 100}


class _Shared(Shortcuts[FiniteFieldElement]):
    """Values and Newton's pass, for the twist Frobenius^power."""

    def __init__(self, field: Extension, power: int) -> None:
        self._field, self._power = field, power

    def evaluate(self, f: Elements, nodes: Any, side: Side) -> Any:
        field, power = self._field, self._power
        if side == "left":
            power = -power
            f = [field.twisted(c, k * power) for k, c in enumerate(f)] if power else f
        return field.like(nodes, list(right_values(field, f, field.elements(nodes), power)))

    def table(
        self,
        conditions: Sequence[Condition[FiniteFieldElement]],
        pairs: Sequence[Pair[FiniteFieldElement]],
    ) -> Table:
        from skewinterp.rings.finite.rows import VectorTable

        return VectorTable(self._field, self._power, conditions)

    def expand(
        self, steps: Sequence[Step[FiniteFieldElement]], innermost: FiniteFieldElement
    ) -> Elements:
        from skewinterp.rings.finite.rows import expand

        return expand(self._field, self._power, steps, innermost)


class OrdinaryShortcuts(_Shared):
    """For a central z, where both sides are the same."""

    thresholds = MappingProxyType(
        {"multiply": 1, "divide": 4, "gcd": 1, "xgcd": 1, "lcm": 1, "independent": 0, **_NEWTON}
    )

    @cached_property
    def _ring(self) -> Polynomials:
        return Polynomials(self._field)

    def multiply(self, f: Elements, g: Elements) -> Elements:
        return self._ring.unpack(self._ring.pack(f) * self._ring.pack(g))

    def divide(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements]:
        q, r = map(self._ring.unpack, divmod(self._ring.pack(f), self._ring.pack(g)))
        return q, r

    def gcd(self, f: Elements, g: Elements, side: Side) -> Elements:
        return self._ring.unpack(self._ring.pack(f).gcd(self._ring.pack(g)))

    def xgcd(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements, Elements]:
        d, u, v = map(self._ring.unpack, self._ring.pack(f).xgcd(self._ring.pack(g)))
        return d, u, v

    def lcm(self, f: Elements, g: Elements, side: Side) -> Elements:
        a, b = self._ring.pack(f), self._ring.pack(g)
        return self._ring.unpack(a // a.gcd(b) * b)

    def independent(self, nodes: Elements, side: Side) -> Sequence[int]:
        first: dict[int, int] = {}
        for position, x in enumerate(nodes):
            first.setdefault(int(x), position)
        return list(first.values())


class TwistedShortcuts(_Shared):
    """For any other twist."""

    thresholds = MappingProxyType(
        {"multiply": 50, "divide": 100, "gcd": 30, "xgcd": 20, "lcm": 20, "independent": 100}
        | {"central_multiple": 0, **_NEWTON}
    )

    def pays(self, operation: str, work: int) -> bool:
        """The matrices that act on long rows of digits make each operation dearer."""
        return super().pays(operation, work // (1 + self._field.dimension // 24))

    def _rows(self, side: Side) -> Rows:
        from skewinterp.rings.finite.rows import Rows

        return Rows(self._field, self._power, side)

    def multiply(self, f: Elements, g: Elements) -> Elements:
        """By a row for each coefficient of the shorter factor, or by r ordinary products."""
        from skewinterp.rings.finite.vectors import Digits, product, slot_bytes

        rows = self._rows("right" if len(f) <= len(g) else "left")
        short, long = (f, g) if len(f) <= len(g) else (g, f)
        vectors, (once, each) = rows.vectors, rows.vectors.cost
        ordinary = rows.order * (len(f) + len(g)) * (0.3 + self._field.dimension / 6)
        if len(short) * (once + each * len(long)) < ordinary:
            return rows.unpack(rows.product(rows.pack(short), rows.pack(long)))
        if isinstance(vectors, Digits) and slot_bytes(vectors, len(short)) <= 8:
            u, v = vectors.pack(f), vectors.pack(g)
            return vectors.unpack(product(vectors, u, v, self._power, rows.order))
        return twisted_product(self._field, f, g, self._power)

    def divide(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements]:
        rows = self._rows(side)
        q, r = map(rows.unpack, rows.divide(rows.pack(f), rows.pack(g)))
        return q, r

    def gcd(self, f: Elements, g: Elements, side: Side) -> Elements:
        rows = self._rows(side)
        (d,), _ = rows.euclid([rows.pack(f)], [rows.pack(g)])
        return rows.unpack(d)

    def xgcd(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements, Elements]:
        rows = self._rows(side)
        one, zero = rows.one, rows.one[:0]
        found, _ = rows.euclid([rows.pack(f), one, zero], [rows.pack(g), zero, one])
        d, u, v = map(rows.unpack, found)
        return d, u, v

    def lcm(self, f: Elements, g: Elements, side: Side) -> Elements:
        rows = self._rows(side)
        _, (_, cofactor) = rows.euclid([rows.pack(f), rows.one], [rows.pack(g), rows.one[:0]])
        u = rows.unpack(cofactor)
        return self.multiply(u, f) if side == "right" else self.multiply(f, u)

    def central_multiple(self, f: Elements) -> Elements:
        """The reduced norm."""
        order = self._field.dimension // self._field.fixed_degree(self._power)
        spread = [self._field.zero] * ((len(f) - 1) * order + 1)
        spread[::order] = reduced_norm(self._field, f, self._power)
        return spread

    def independent(self, nodes: Elements, side: Side) -> Sequence[int]:
        from skewinterp.rings.finite.rows import independent

        return independent(self._rows(side), nodes)


# Rings with a derivation, through the change of variable that removes it.
#
# Over a finite field every derivation is inner, δ(a) = c·a - σ(a)·c. Then y = z - c has the rule
# y·a = σ(a)·y, and a node a becomes a - c.

Steps = Sequence[Step[FiniteFieldElement]]


class Shift:
    """The coefficients in z and those in y, for a derivation that is not zero."""

    def __init__(self, field: Extension, power: int, derivation: Map) -> None:
        self.field, self.power, t = field, power, field.gen()
        self.c = derivation(t) / (t - field.twisted(t, power))

    def to_plain(self, f: Elements) -> Elements:
        """Σ f_k·(y + c)ᵏ is a Newton form with equal nodes."""
        from skewinterp.rings.finite.rows import expand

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
