"""Two-sided Newton interpolation in one triangular pass: O(N²) operations, O(N) elements.

Peeling a condition writes f = c + g·(z - α), and rewrites the other conditions as conditions on
g. A pending one is kept as (γ, w, r), meaning that g·w has the value r at γ:

    same side    w ← w·γ - α·w          r ← r - c·w
    other side   w ← w·X_α(γ)           r ← Δ·γ - ᾱ·Δ,  where Δ = r - c·w

Each line is written as for a pending right condition; the ring's views mirror it for a left
one, and put σ(w)·γ + δ(w) for w·γ in a twisted ring. A pair also carries its shift.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic

from skewinterp.algorithms.conditions.classes import unwind
from skewinterp.algorithms.conditions.problem import Progress, System
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.building import times_linear
from skewinterp.polynomial.view import View
from skewinterp.rings.protocols import (
    E,
    SkewField,
)
from skewinterp.rings.shortcuts import Step, Table


@dataclass(slots=True)
class Row(Generic[E]):
    """A pending condition. `distance` is the size of its product of distances to the steps."""

    view: View[E]
    node: E
    weight: E
    value: E
    distance: float = 0.0


class Pending(Generic[E]):
    """The generic `Table`."""

    def __init__(self, system: System[E]) -> None:
        self.ring, self.base = system.ring, system.ring.base
        self.rows = {
            n: Row(self.ring.core.view(c.side), c.node, self.base.one, c.value)
            for n, c in enumerate(system.conditions)
        }
        self.shifts = {(pair.left, pair.right): pair.shift for pair in system.pairs}
        self.peeled: list[Step[E]] = []

    def farthest(self) -> int:
        return max(self.rows, key=lambda n: self.rows[n].distance)

    def peel(self, position: int, partner: int | None) -> None:
        row = self.rows.pop(position)
        view, mul = row.view, row.view.mul
        if row.weight == view.zero:
            raise NonFiniteError(f"two nodes cannot be told apart in {self.base}; compute exactly")
        inverse = view.one / row.weight
        step = Step(
            view.side, mul(view.act(row.node, row.weight), inverse), mul(row.value, inverse)
        )
        if partner is not None:
            # X_α vanishes at the partner, whose new value is the pair's shift instead.
            couple = (position, partner) if view.side == "left" else (partner, position)
            self.rows[partner].value = mul(self.shifts.pop(couple), inverse)
        self.apply(step, spared=partner)

    def apply(self, step: Step[E], spared: int | None = None) -> None:
        """Rewrite the pending conditions on f as conditions on the g of `step`."""
        self.peeled.append(step)
        side, a, c = step
        before = {n: row.weight for n, row in self.rows.items()}
        factors = {}
        crosses = any(row.view.side != side for row in self.rows.values())
        bar = (
            self.ring.core.require_quaternions("a pass on both sides").conjugate(a)
            if crosses
            else a
        )
        for n, row in self.rows.items():
            if n == spared:
                continue
            view, node, w = row.view, row.node, row.weight
            if view.side == side:
                row.weight = view.act(node, w) - view.mul(a, w)
                row.value -= view.mul(c, w)
            else:
                factors[n] = unwind(view, bar, node, node - a)
                row.weight = view.mul(w, factors[n])
                row.value = unwind(view, bar, node, row.value - view.mul(c, w))
        mul = self.ring.core.view(side).mul
        for couple, shift in self.shifts.items():
            near, far = couple if side == "left" else couple[::-1]
            self.shifts[couple] = mul(factors[far], shift) - mul(self.rows[far].value, before[near])
        if not self.base.exact:
            self._measure(before, factors)

    def _measure(self, before: dict[int, E], factors: dict[int, E]) -> None:
        """Add up the distances, |u| or √|X_α(γ)|, and keep the weights in range."""
        for n, row in self.rows.items():
            gain = self.base.size(row.weight) - self.base.size(before[n])
            row.distance += gain / 2 if n in factors else gain
            if (scale := rescaling(self.base, row.weight)) is not None:
                row.weight, row.value = row.weight * scale, row.value * scale
                self.shifts = {c: q * scale if n in c else q for c, q in self.shifts.items()}

    def steps(self) -> Sequence[Step[E]]:
        return self.peeled

    def expand(self) -> Sequence[E]:
        return expand(self.ring, self.peeled, self.base.zero).coefficients


def rescaling(base: SkewField[E], x: E) -> E | None:
    """A power of two that brings an inexact `x` back near 1, if it has strayed far."""
    size = base.size(x)
    return base.scalar(Fraction(2) ** -round(size)) if 32 < abs(size) < math.inf else None


def schedule(
    system: System[E], choose: Callable[[], int] | None = None
) -> Iterator[tuple[int, int | None]]:
    """Each condition in the order of peeling, with its partner if that is still pending."""
    partners = {pair.left: pair.right for pair in system.pairs}
    partners |= {right: left for left, right in partners.items()}
    for n in range(len(system.conditions)):
        position = choose() if choose else n
        partner = partners.get(position)
        if partner is not None:
            del partners[partner]
        yield position, partner


def peel_all(
    system: System[E], table: Table | None = None, progress: Progress | None = None
) -> tuple[Table, list[int]]:
    """Run the pass; return the finished table and the order in which it was peeled.

    Exact rings take the conditions as they come. Inexact ones need a Leja order across both sides.
    """
    shortcuts = system.ring.core.shortcuts
    if table is None and shortcuts.pays("table", system.work()):
        table = shortcuts.table(system.conditions, system.pairs)
    table = table or Pending(system)
    order = []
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
