"""Newton's pass: two-sided interpolation in O(N²) operations on O(N) elements.

A polynomial f has the right value c at α exactly if f = c + g·(z - α) for some g, and the left
value c exactly if f = c + (z - α)·g. To *peel* a condition is to write f in this way, and to turn
every other condition on f into one on g. After N such steps no condition is left and g = 0 will
do, so the steps are a Newton form of the solution of degree below N.

The pass solves a `System`: independent conditions, each with a side, a node and a value. A `Table`
holds its state. A condition that is still *pending* is a row (γ, w, r), at first with w = 1. On
the right it says that the polynomial g·w has the value r at γ: Σ g_k·w·γᵏ = g(w·γ·w⁻¹)·w = r. So
peeling it gives the step α = w·γ·w⁻¹, c = r·w⁻¹, and the weight w lets a whole step do with that
one inverse. A step (α, c) changes a pending right row so:

    right step    w ← w·γ - α·w      r ← r - c·w
    left step     w ← w·X_α(γ)       r ← Δ·γ - ᾱ·Δ,    where Δ = r - c·w

The first line holds because (z - α)·w has the value w·γ - α·w at γ; that is the `sylvester`
operator of α. For the second, the value y of the new g·w satisfies y·γ - α·y = Δ. Applying the
operator of ᾱ to both sides leaves y·X_α(γ) on the left, where X_α = (z - α)(z - ᾱ) is the class
polynomial. As X_α(γ) commutes with γ, that is the value of g·w·X_α(γ). A pending left row changes
by the mirror images: its `View` of the ring reverses all products. In a twisted ring w·γ stands for
σ(w)·γ + δ(w). Only quaternions have class polynomials, so other rings take one side at a time.

Two things are added to this.

- Pairs. If a left node β and a right node γ lie in one class, X_β(γ) is 0 and the second line says
  nothing. The two conditions are then a *pair*, and leave one more value free, which the system
  prescribes. With u and w their weights, this *shift* s is the right value at γ of the left
  quotient of u·g·w by z - β. So when the left member is peeled, the right one keeps its weight and
  takes the value u⁻¹·s. Until then a left step at α changes s to s·X_α(γ) - u·r, with the old u
  and the new r of the right member. Peeling the right member, and a right step, are mirror images.
- Derivatives. The Taylor coefficients at one node are a *jet* of rows, whose weights start as
  1, 0, 0, …. Then γ acts as a Jordan block: w·γ stands for w·γ plus the w of the row before, and
  likewise for Δ·γ.

The sources are (2.15) and (4.7) in V. Bolotnikov, Polynomial interpolation over quaternions
(arXiv:1405.3707), numbered as in docs/paper.md. `ReferenceTable` is the recurrence as stated, and
`PivotingTable` adds what rounding needs. A ring may offer a faster `Table` through its shortcuts,
which is tested against these. Those accelerators are the files `newton_…` in `rings/quaternions`,
and the table of finite fields in `rings/finite`.
"""

import math
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic

from skewinterp.algorithms.conjugacy import sylvester
from skewinterp.algorithms.problem import Progress, System
from skewinterp.algorithms.rounding import power_of_two
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, times_linear
from skewinterp.rings.protocols import E, SkewField, offered
from skewinterp.rings.shortcuts import InexactTable, Step, Table
from skewinterp.rings.view import View, other_side


@dataclass(slots=True)
class Row(Generic[E]):
    """A pending condition (γ, w, r), on the side of its `view`.

    Attributes:
        lower: The positions of the pending rows before it in its jet, the nearest first.
    """

    view: View[E]
    node: E
    weight: E
    value: E
    lower: range


class ReferenceTable(Generic[E]):
    """The `Table` of any ring. Conditions are known by their positions in the system.

    Attributes:
        orders: The order of the derivative in each condition.
        rows: All conditions.
        pending: The rows that are not yet peeled, by their positions.
        shifts: The shift of each pending pair, by the positions of its left and its right member.
        peeled: The steps so opposite.
    """

    def __init__(self, system: System[E]) -> None:
        self.ring, self.base = ring, base = system.ring, system.ring.base
        self.orders = system.orders or [0] * len(system.conditions)
        # Outside the quaternions, only a commutative ring has both sides here, and one view serves.
        self.rows = [
            Row(
                ring.core.view(c.side if ring.core.quaternionic else system.conditions[0].side),
                c.node,
                base.zero if order else base.one,
                c.value,
                range(n - 1, n - 1 - order, -1),
            )
            for n, (c, order) in enumerate(zip(system.conditions, self.orders, strict=True))
        ]
        self.pending = dict(enumerate(self.rows))
        self.shifts = {(pair.left, pair.right): pair.shift for pair in system.pairs}
        self.peeled: list[Step[E]] = []

    def farthest(self) -> int:
        """Without rounding, no condition is a better pivot than the first."""
        return next(iter(self.pending))

    def peel(self, position: int, partner: int | None) -> None:
        """Make a row the next step. This table finds all its partners itself, among the shifts."""
        row = self.pending.pop(position)
        view, mul, node = row.view, row.view.mul, row.node
        if row.weight == view.zero:
            raise NonFiniteError(f"two nodes cannot be told apart in {self.base}; compute exactly")
        inverse = view.one / row.weight
        # This is w·γ·w⁻¹, in a form that leaves a central γ free of rounding.
        step_node = node + mul(sylvester(view, node)(node, row.weight), inverse)
        partners = set()
        for left, right in [couple for couple in self.shifts if position in couple]:
            other = right if left == position else left
            self.rows[other].value = mul(self.shifts.pop((left, right)), inverse)
            partners.add(other)
        self.apply(Step(view.side, step_node, mul(row.value, inverse)), partners)

    def apply(self, step: Step[E], partners: Container[int] = ()) -> None:
        """Turn the pending conditions on f into conditions on the g of `step`.

        The step's `partners` have their new values already. The rows change from the last to the
        first, so that each finds the old weights of those before it in its jet.
        """
        self.peeled.append(step)
        same_side, other = [], {}
        for n, row in reversed(self.pending.items()):
            if row.view.side == step.side:
                same_side.append(row)
            elif n not in partners:
                other[n] = row
        factors = self._update_other_side(step, other) if other else {}
        if self.shifts:
            self._update_shifts(step, factors)
        if same_side:
            self._update_same_side(step, same_side)

    def _update_same_side(self, step: Step[E], rows: Sequence[Row[E]]) -> None:
        """w ← w·γ - α·w and r ← r - c·w."""
        view = rows[0].view
        by_node = sylvester(view, step.node)
        for row in rows:
            row.value -= view.mul(step.value, row.weight)
            row.weight = by_node(row.node, row.weight)
            if row.lower:  # The Jordan block. Afterwards the jet forgets a row that was peeled.
                row.weight += self.rows[row.lower[0]].weight
                row.lower = row.lower if row.lower[-1] in self.pending else row.lower[:-1]

    def _update_other_side(self, step: Step[E], rows: Mapping[int, Row[E]]) -> dict[int, list[E]]:
        """w ← w·X_α(γ) and r ← Δ·γ - ᾱ·Δ. It returns the Taylor coefficients of X_α at each γ."""
        (side, a, c), base = step, self.ring.core.require_quaternions("a pass on both sides")
        view, bar = self.ring.core.view(other_side(side)), base.conjugate(a)
        by_conjugate = sylvester(view, bar)
        deltas = {n: row.value - view.mul(c, row.weight) for n, row in rows.items()}
        factors = {}
        for n, row in rows.items():
            factors[n] = [by_conjugate(row.node, row.node - a)]
            row.weight = view.mul(row.weight, factors[n][0])
            row.value = by_conjugate(row.node, deltas[n])
            if row.lower:
                factors[n] += [(row.node - a) + (row.node - bar), view.one]
                row.value += deltas[row.lower[0]]
                for m, x in zip(row.lower, factors[n][1:], strict=False):
                    row.weight += view.mul(self.rows[m].weight, x)
        return factors

    def _update_shifts(self, step: Step[E], factors: Mapping[int, list[E]]) -> None:
        """s ← s·X_α(γ) - u·r, where u belongs to the member on the step's own side.

        In a jet, X_α acts by its Taylor coefficients. It is left out for a partner of the step,
        which has kept its weight.
        """
        mul, on_left = self.ring.core.view(step.side).mul, step.side == "left"
        old = dict(self.shifts)
        for couple, shift in old.items():
            own, opposite = couple if on_left else couple[::-1]
            if opposite in factors:
                shift = mul(factors[opposite][0], shift)
                for m, x in zip(self.rows[opposite].lower, factors[opposite][1:], strict=False):
                    shift += mul(x, old[(own, m) if on_left else (m, own)])
            self.shifts[couple] = shift - mul(self.rows[opposite].value, self.rows[own].weight)

    def steps(self) -> Sequence[Step[E]]:
        return self.peeled

    def expand(self) -> Sequence[E]:
        return expand(self.ring, self.peeled, self.base.zero).coefficients


class PivotingTable(ReferenceTable[E]):
    """The `InexactTable` of any inexact ring. It also keeps its weights from overflowing.

    Attributes:
        log_distances: For each row, the log of its product of distances to the steps. A distance
            is the factor by which a step changes |w|. On the other side it is the square root of
            that, since X_α(γ) is a product of two distances.
    """

    def __init__(self, system: System[E]) -> None:
        super().__init__(system)
        self.log_largest = self.base.largest(c.value for c in system.conditions)
        self.log_distances = [0.0] * len(self.rows)
        self._log_scales: Sequence[int] = [0] * len(self.rows)

    def scale_pivots(self, log_scales: Sequence[int]) -> None:
        """Divide each row's distances and residual by 2^its scale, as in scaled pivoting."""
        self._log_scales, self.orders = log_scales, [0] * len(log_scales)

    def _log_score(self, n: int) -> float:
        return self.log_distances[n] - self._log_scales[n]

    def _log_weight(self, n: int) -> float:
        """A jet is measured by the weight of its first pending row."""
        return self.base.size(self.rows[n - len(self.rows[n].lower)].weight)

    def farthest(self) -> int:
        """The row farthest from the steps. Unless rows are scaled, lower derivatives come first."""
        heads = (n for n, row in self.pending.items() if not row.lower)
        return max(heads, key=lambda n: (-self.orders[n], self._log_score(n)))

    def peel_many(self, limit: int, log_enough: float) -> tuple[Sequence[int], float]:
        """Peel just one row, and scan the others until a residual exceeds `log_enough`."""
        self.peel(position := self.farthest(), None)
        # r/w is the value that g lacks, and the product of distances carries that back to f.
        worst = -math.inf
        for n, row in self.pending.items():
            lacking = self.base.size(row.value) - self._log_weight(n)
            if (worst := max(worst, lacking + self._log_score(n))) > log_enough:
                break
        return [position], worst

    def apply(self, step: Step[E], partners: Container[int] = ()) -> None:
        """Also update the distances, and bring large or small weights, jet by jet, back near 1."""
        distances, before = self.log_distances, {n: self._log_weight(n) for n in self.pending}
        super().apply(step, partners)
        factors: dict[int, E] = {}
        for n, row in self.pending.items():
            if row.lower:
                distances[n], factor = distances[n - 1], factors.get(n - 1)
            else:
                log_weight = self.base.size(row.weight)
                gain = log_weight - before[n]
                distances[n] += gain if row.view.side == step.side else gain / 2
                factor = rescaling(self.base, log_weight)
            if factor is not None:
                factors[n] = factor
                row.weight, row.value = row.weight * factor, row.value * factor
        for couple in self.shifts if factors else ():
            for n in factors.keys() & couple:
                self.shifts[couple] *= factors[n]

    def first_steps(self, count: int) -> Sequence[Step[E]]:
        return self.peeled[:count]


def rescaling(base: SkewField[E], log_norm: float) -> E | None:
    """A power of two that brings an inexact element back near 1, if it is beyond 2^±32."""
    return power_of_two(base, -log_norm) if 32 < abs(log_norm) < math.inf else None


def reference_table(system: System[E]) -> ReferenceTable[E]:
    """The table that needs no shortcut."""
    return ReferenceTable(system) if system.ring.base.exact else PivotingTable(system)


def new_table(system: System[E]) -> Table:
    """The ring's own table for the system, if it has one that pays; or else the reference."""
    ring, conditions, pairs, orders = system
    shortcuts, table = ring.core.shortcuts, None
    if orders and shortcuts.pays("jet_table", system.work()):
        table = shortcuts.jet_table(conditions, pairs, orders)
    elif conditions and not orders and shortcuts.pays("table", system.work()):
        table = shortcuts.table(conditions, pairs)
    return table or reference_table(system)


def schedule(
    system: System[E], choose: Callable[[], int] | None = None
) -> Iterator[tuple[int, int | None]]:
    """The arguments of `Table.peel`: each position, with its first partner that is still pending.

    The positions come in their order, unless `choose` names each next one.
    """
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


def run_pass(system: System[E], progress: Progress | None = None) -> Table:
    """Run the whole pass, and return the finished table.

    Exact rings take the conditions as they come, and inexact ones the farthest first. For a pass
    that may stop early, see `newton_inexact.py`.
    """
    table, pivots, count = new_table(system), not system.ring.base.exact, len(system.conditions)
    if pivots and not progress and (estimating := offered(table, InexactTable)):
        while count:
            count -= len(estimating.peel_many(count, -math.inf)[0])
        return table
    for done, arguments in enumerate(schedule(system, table.farthest if pivots else None), 1):
        table.peel(*arguments)
        if progress:
            progress(done, count)
    return table


def expand(ring: PolynomialRing[E], steps: Sequence[Step[E]], innermost: E) -> Polynomial[E]:
    """Multiply out the steps, around a last g that is the constant `innermost`."""
    if ring.core.shortcuts.pays("expand", len(steps) ** 2 // 2):
        return Polynomial(ring, ring.core.shortcuts.expand(steps, innermost))
    g = Polynomial(ring, [innermost])
    for side, node, value in reversed(steps):
        g = times_linear(g, node, side) + Polynomial(ring, [value])
    return g
