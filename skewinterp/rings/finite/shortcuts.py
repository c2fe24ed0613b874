"""Shortcuts for polynomials over GF(p^m): by FLINT without a twist, and row by row with one.

The modules that need NumPy are imported only when they pay.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from skewinterp.rings.finite.extension import Extension, FiniteFieldElement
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


class Shift:  # TRANSITION
    """A class that the pickles of a `Centre` name."""
