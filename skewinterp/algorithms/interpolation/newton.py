"""Two-sided Newton interpolation in one triangular pass: O(N²) operations, O(N) elements.

Peeling a condition writes f = c + g·(z - α), and rewrites the other conditions as conditions on
g. A pending one is kept as (γ, w, r), meaning that g·w has the value r at γ:

    same side    w ← w·γ - α·w          r ← r - c·w
    other side   w ← w·X_α(γ)           r ← Δ·γ - ᾱ·Δ,  where Δ = r - c·w

Each line is written as for a pending right condition; the ring's views mirror it for a left
one, and put σ(w)·γ + δ(w) for w·γ in a twisted ring. A pair also carries its shift s, which
becomes s·X_α(γ) - w·r, from the new r of its far member and the old w of its near one.

For derivatives γ is a Jordan block: a row also takes terms from the rows before it in its jet.
"""

import math
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic

from skewinterp.algorithms.conjugacy import unwind
from skewinterp.algorithms.problem import Progress, System
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import times_linear
from skewinterp.polynomial.view import View
from skewinterp.rings.protocols import E, SkewField
from skewinterp.rings.shortcuts import Gauged, Step, Table


@dataclass(slots=True)
class Row(Generic[E]):
    """A pending condition.

    Attributes:
        lower: The positions of the pending conditions before it in its jet, the nearest first.
        distance: The size of its product of distances to the steps.
    """

    view: View[E]
    node: E
    weight: E
    value: E
    lower: range
    distance: float = 0.0


class Pending(Generic[E]):
    """The generic `Table`."""

    def __init__(self, system: System[E]) -> None:
        self.ring, self.base = ring, base = system.ring, system.ring.base
        self.orders = system.orders or [0] * len(system.conditions)
        self.rows = {
            n: Row(
                ring.core.view(c.side if ring.core.quaternionic else system.conditions[0].side),
                c.node,
                base.zero if order else base.one,
                c.value,
                range(n - 1, n - 1 - order, -1),
            )
            for n, (c, order) in enumerate(zip(system.conditions, self.orders, strict=True))
        }
        self.shifts = {(pair.left, pair.right): pair.shift for pair in system.pairs}
        self.peeled: list[Step[E]] = []

    def farthest(self) -> int:
        """All values come before the first derivatives, and so on: each round is in Leja order."""
        heads = (n for n, row in self.rows.items() if not row.lower)
        return max(heads, key=lambda n: (-self.orders[n], self.rows[n].distance))

    def peel(self, position: int, partner: int | None) -> None:
        row = self.rows.pop(position)
        view, mul = row.view, row.view.mul
        if row.weight == view.zero:
            raise NonFiniteError(f"two nodes cannot be told apart in {self.base}; compute exactly")
        inverse = view.one / row.weight
        step = Step(
            view.side, mul(view.act(row.node, row.weight), inverse), mul(row.value, inverse)
        )
        # X_α vanishes at a partner, whose new value is the pair's shift instead.
        partners = set()
        for couple in [couple for couple in self.shifts if position in couple]:
            partners.add(other := sum(couple) - position)
            self.rows[other].value = mul(self.shifts.pop(couple), inverse)
        self.apply(step, partners, {position: row.weight})

    def apply(
        self, step: Step[E], spared: Container[int] = (), gone: Mapping[int, E] | None = None
    ) -> None:
        """Rewrite the pending conditions on f as conditions on the g of `step`.

        `gone` has the weight of the condition that became the step.
        """
        self.peeled.append(step)
        side, a, c = step
        before = {n: row.weight for n, row in self.rows.items()} | dict(gone or {})
        far = {n: row for n, row in self.rows.items() if row.view.side != side and n not in spared}
        for row in self.rows.values():
            if row.view.side == side:
                view, w = row.view, row.weight
                row.weight = view.act(row.node, w) - view.mul(a, w)
                row.value -= view.mul(c, w)
                if row.lower:
                    row.weight += before[row.lower[0]]
                    row.lower = row.lower if row.lower[-1] in self.rows else row.lower[:-1]
        factors = self._cross(far, a, c, before) if far else {}

        mul, old = self.ring.core.view(side).mul, dict(self.shifts)
        for couple, shift in old.items():
            near, n = couple if side == "left" else couple[::-1]
            if n in far:
                shift = mul(factors[n][0], shift)
                for m, x in zip(far[n].lower, factors[n][1:], strict=False):
                    shift += mul(x, old[(near, m) if side == "left" else (m, near)])
            self.shifts[couple] = shift - mul(self.rows[n].value, before[near])

    def _cross(
        self, far: Mapping[int, Row[E]], a: E, c: E, before: Mapping[int, E]
    ) -> dict[int, list[E]]:
        """Update the rows on the other side, and return the Taylor coefficients of X_α at each."""
        bar = self.ring.core.require_quaternions("a pass on both sides").conjugate(a)
        deltas = {n: row.value - row.view.mul(c, row.weight) for n, row in far.items()}
        factors = {}
        for n, row in far.items():
            view, node = row.view, row.node
            factors[n] = [unwind(view, bar, node, node - a)]
            row.weight = view.mul(row.weight, factors[n][0])
            row.value = unwind(view, bar, node, deltas[n])
            if row.lower:
                factors[n] += [(node - a) + (node - bar), view.one]
                row.value += deltas[row.lower[0]]
                for m, x in zip(row.lower, factors[n][1:], strict=False):
                    row.weight += view.mul(before[m], x)
        return factors

    def steps(self) -> Sequence[Step[E]]:
        return self.peeled

    def expand(self) -> Sequence[E]:
        return expand(self.ring, self.peeled, self.base.zero).coefficients


class Measured(Pending[E]):
    """The generic table of an inexact ring. It is `Gauged`, and keeps its weights in range."""

    def __init__(self, system: System[E]) -> None:
        super().__init__(system)
        self.largest = self.base.largest(c.value for c in system.conditions)

    def leap(self, limit: int, enough: float) -> tuple[Sequence[int], float]:
        self.peel(position := self.farthest(), None)
        return [position], self._miss(enough)

    def apply(
        self, step: Step[E], spared: Container[int] = (), gone: Mapping[int, E] | None = None
    ) -> None:
        """Also add up the distances, |u| or √|X_α(γ)|. A jet is measured by its first row."""
        size = self.base.size
        before = {n: size(row.weight) for n, row in self.rows.items() if not row.lower}
        before |= {n + 1: size(w) for n, w in (gone or {}).items() if n + 1 not in before}
        super().apply(step, spared, gone)
        scales: dict[int, E] = {}
        for n, row in self.rows.items():
            if row.lower:
                row.distance, scale = self.rows[n - 1].distance, scales.get(n - 1)
            else:
                gain = size(row.weight) - before[n]
                row.distance += gain if row.view.side == step.side else gain / 2
                scale = rescaling(self.base, row.weight)
            if scale is not None:
                scales[n] = scale
                row.weight, row.value = row.weight * scale, row.value * scale
        for couple in self.shifts if scales else ():
            for n in scales.keys() & couple:
                self.shifts[couple] *= scales[n]

    def _miss(self, enough: float) -> float:
        """r/w is the value that g lacks, and the product of distances carries it to f."""
        size, rows = self.base.size, self.rows
        misses = (
            size(row.value) - size(rows[n - len(row.lower)].weight) + row.distance
            for n, row in rows.items()
        )
        worst = -math.inf
        for miss in misses:
            if (worst := max(worst, miss)) > enough:
                break
        return worst

    def head(self, count: int) -> Sequence[Step[E]]:
        return self.peeled[:count]


def rescaling(base: SkewField[E], x: E) -> E | None:
    """A power of two that brings an inexact `x` back near 1, if it has strayed far."""
    size = base.size(x)
    return base.scalar(Fraction(2) ** -round(size)) if 32 < abs(size) < math.inf else None


def schedule(
    system: System[E], choose: Callable[[], int] | None = None
) -> Iterator[tuple[int, int | None]]:
    """Each condition in the order of peeling, with its first partner that is still pending."""
    partners: dict[int, set[int]] = {}
    for left, right, _ in system.pairs:
        partners.setdefault(left, set()).add(right)
        partners.setdefault(right, set()).add(left)
    for n in range(len(system.conditions)):
        position = choose() if choose else n
        pending = partners.get(position)
        for partner in pending or ():
            partners[partner].remove(position)
        yield position, min(pending) if pending else None


def new_table(system: System[E]) -> Table:
    """The ring's own table for the system, if it has one that pays; or else the generic one."""
    ring, conditions, pairs, orders = system
    shortcuts, table = ring.core.shortcuts, None
    if orders and shortcuts.pays("jet_table", system.work()):
        table = shortcuts.jet_table(conditions, pairs, orders)
    elif not orders and shortcuts.pays("table", system.work()):
        table = shortcuts.table(conditions, pairs)
    return table or (Pending(system) if ring.base.exact else Measured(system))


def peel_all(
    system: System[E], table: Table | None = None, progress: Progress | None = None
) -> tuple[Table, list[int]]:
    """Run the pass; return the finished table and the order in which it was peeled.

    Exact rings take the conditions as they come. Inexact ones need a Leja order across both sides.
    """
    table = table or new_table(system)
    order: list[int] = []
    if not system.ring.base.exact and not progress and isinstance(table, Gauged):
        while pending := len(system.conditions) - len(order):
            order += table.leap(pending, -math.inf)[0]
        return table, order
    for position, partner in schedule(system, None if system.ring.base.exact else table.farthest):
        table.peel(position, partner)
        order.append(position)
        if progress:
            progress(len(order), len(system.conditions))
    return table, order


def expand(ring: OreRing[E], steps: Sequence[Step[E]], innermost: E) -> Polynomial[E]:
    """Multiply out the steps, around a last g that is the constant `innermost`."""
    if ring.core.shortcuts.pays("expand", len(steps) ** 2 // 2):
        return Polynomial(ring, ring.core.shortcuts.expand(steps, innermost))
    g = Polynomial(ring, [innermost])
    for side, node, value in reversed(steps):
        g = times_linear(g, node, side) + Polynomial(ring, [value])
    return g
