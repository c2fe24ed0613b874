"""The shortcuts over GF(p^m): mostly by FLINT without a twist, and by rows with one.

The modules `rows` and `vectors` need NumPy, and are imported only when a job is large enough. A
ring with a derivation uses these shortcuts through the change of variable that removes it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from skewinterp import tuning
from skewinterp.rings.finite.extension import (
    Elements,
    Extension,
    FiniteFieldElement,
    Flint,
    has_logarithms,
    numbers_of,
)
from skewinterp.rings.finite.polynomials import (
    Polynomials,
    SubproductTree,
    reduced_norm,
    right_values,
    twisted_product,
)
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.shortcuts import (
    Condition,
    Grid,
    Pair,
    PolynomialRows,
    Shortcuts,
    Side,
    Step,
    Table,
)

if TYPE_CHECKING:
    from skewinterp.rings.finite.rows import Rows

Conditions = Sequence[Condition[FiniteFieldElement]]
Pairs = Sequence[Pair[FiniteFieldElement]]
Steps = Sequence[Step[FiniteFieldElement]]


class FiniteShortcuts(Shortcuts[FiniteFieldElement]):
    """What serves with every twist x ↦ x^(p^power): many values, Newton's pass, and matrices."""

    def __init__(self, field: Extension, power: int) -> None:
        self._field, self._power = field, power

    def _rows(self, side: Side) -> Rows:
        from skewinterp.rings.finite.rows import Rows

        return Rows(self._field, self._power, side)

    def polynomial_rows(
        self, rows: Grid[Elements], side: Side
    ) -> PolynomialRows[FiniteFieldElement]:
        from skewinterp.rings.finite.matrices import ArrayRows

        return ArrayRows(self._rows(side), rows)

    def vector_interpolation(
        self, nodes: Elements, vectors: Grid[FiniteFieldElement], shifts: Sequence[int], side: Side
    ) -> Grid[Elements]:
        from skewinterp.rings.finite.matrices import koetter

        return koetter(self._rows(side), nodes, vectors, shifts)

    def table(self, conditions: Conditions, pairs: Pairs) -> Table:
        from skewinterp.rings.finite.rows import VectorTable

        return VectorTable(self._field, self._power, conditions)

    def evaluate(self, f: Elements, nodes: Foreign, side: Side) -> Foreign:
        field, power = self._field, self._power
        if side == "left" and power:
            power = -power
            f = [field.twisted(c, k * power) for k, c in enumerate(f)]
        return field.like(nodes, list(right_values(field, f, field.elements(nodes), power)))


class TreeTable:
    """A `Table` of ordinary interpolation, which does all its work at the end, in one tree."""

    def __init__(self, ring: Polynomials, conditions: Conditions) -> None:
        self._ring, self._side = ring, conditions[0].side
        self._pending = dict(enumerate(conditions))
        self._peeled: list[Condition[FiniteFieldElement]] = []

    def farthest(self) -> int:
        return next(iter(self._pending))

    def peel(self, position: int, partner: int | None) -> None:
        self._peeled.append(self._pending.pop(position))

    def _solved(self) -> tuple[SubproductTree, Flint]:
        """The tree of the peeled nodes, and the interpolant."""
        ring = self._ring
        tree = SubproductTree(ring, ring.scalars([c.node for c in self._peeled]))
        return tree, tree.interpolant(ring.scalars([c.value for c in self._peeled]))

    def steps(self) -> Steps:
        values = [c.value for c in self._peeled]
        if any(values):
            tree, f = self._solved()
            values = self._ring.elements(tree.newton_coefficients(f))
        return [Step(self._side, c.node, x) for c, x in zip(self._peeled, values, strict=True)]

    def expand(self) -> Elements:
        return self._ring.unpack(self._solved()[1]) if self._peeled else []


class OrdinaryShortcuts(FiniteShortcuts):
    """The shortcuts for a central z, where both sides are the same."""

    thresholds = MappingProxyType(tuning.FINITE_ORDINARY_WORK)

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
        for position, number in enumerate(numbers_of(nodes)):
            first.setdefault(number, position)
        return list(first.values())

    def table(self, conditions: Conditions, pairs: Pairs) -> Table:
        """A tree, unless tables of logarithms make the quadratic pass faster."""
        short = len(conditions) <= tuning.LOGARITHM_TABLE_NODES
        if short and has_logarithms(self._field) and any(c.value for c in conditions):
            return super().table(conditions, pairs)
        return TreeTable(self._ring, conditions)

    def expand(self, steps: Steps, innermost: FiniteFieldElement) -> Elements:
        ring = self._ring
        tree = SubproductTree(ring, [*ring.scalars([step.node for step in steps]), 0])
        values = ring.scalars([*(step.value for step in steps), innermost])
        return ring.unpack(tree.newton_form(values))


class TwistedShortcuts(FiniteShortcuts):
    """The shortcuts for a twist other than the identity."""

    thresholds = MappingProxyType(tuning.FINITE_TWISTED_WORK)

    def pays(self, operation: str, work: int) -> bool:
        """In a field of high degree each step is dearer, since it sets up a matrix on digits."""
        factor = 1 + self._field.dimension // tuning.FINITE_DEGREE_PER_THRESHOLD
        return super().pays(operation, work // factor)

    def multiply(self, f: Elements, g: Elements) -> Elements:
        """By one row for each term of the shorter factor, or by r ordinary products if faster."""
        from skewinterp.rings.finite.vectors import Digits, product, slot_bytes

        rows = self._rows("right" if len(f) <= len(g) else "left")
        short, long = (f, g) if len(f) <= len(g) else (g, f)
        vectors, (once, each) = rows.vectors, rows.vectors.cost
        fixed, per_digit = tuning.FINITE_PRODUCT_MICROSECONDS
        ordinary = rows.order * (len(f) + len(g)) * (fixed + per_digit * self._field.dimension)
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

    def expand(self, steps: Steps, innermost: FiniteFieldElement) -> Elements:
        from skewinterp.rings.finite.rows import expand

        return expand(self._field, self._power, steps, innermost)
