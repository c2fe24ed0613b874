"""The Newton form of a solution, and its growth by one condition in O(N) operations."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from skewinterp.algorithms.conditions.problem import System
from skewinterp.algorithms.newton.table import Measured, Pending, expand
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.building import linear
from skewinterp.rings.protocols import (
    E,
)
from skewinterp.rings.shortcuts import Pair, Step


class NewtonForm(Generic[E]):
    """A polynomial as nested steps. Its text reads back as that polynomial.

    Attributes:
        ring: The polynomial ring.
        steps: (side, node, value), outermost first. A left step is value + (z - node)·g and a
            right step value + g·(z - node), where g is the rest of the form; the last g is 0.
    """

    def __init__(self, ring: OreRing[E], steps: Sequence[Step[E]], order: Sequence[int]) -> None:
        self.ring, self.steps, self._order = ring, tuple(steps), tuple(order)

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        """The form multiplied out."""
        return expand(self.ring, self.steps, self.ring.base.zero)

    def __repr__(self) -> str:
        text = ""
        for side, node, value in reversed(self.steps):
            factors = (f"({linear(self.ring, node)})", f"({text})")
            rest = "*".join(factors if side == "left" else factors[::-1])
            text = f"{value} + {rest}" if text else str(value)
        return text or "0"

    def _extended(self, system: System[E]) -> "NewtonForm[E] | None":
        """The form of a `system` that has one more condition; `None` if that is not independent.

        The old steps stay. They are replayed on the new condition, and on its partner.
        """
        last = len(self.steps)
        rows, pairs, partner = [system.conditions[last]], [], None
        for left, right, shift in system.pairs:
            if last in (left, right):
                partner = min(left, right)
                rows.append(system.conditions[partner])
                pairs.append(Pair(int(left != last), int(right != last), shift))
        table = (Pending if self.ring.base.exact else Measured)(System(self.ring, rows, pairs))
        for position, step in zip(self._order, self.steps, strict=True):
            if position == partner:
                table.peel(1, 0)
            else:
                table.apply(step)
        if table.rows[0].weight == self.ring.base.zero:
            return None
        table.peel(0, None)
        step = table.peeled[-1]
        form = NewtonForm(self.ring, (*self.steps, step), (*self._order, last))
        if self.ring.core.quaternionic and self.ring.base.exact:
            form.polynomial = self.polynomial + self._around(step.value)
            form._frame = self._next_frame(step)
        return form

    @cached_property
    def _frame(self) -> list[Polynomial[E]]:
        """P·e·Q for each basis element e, where P and Q are the left and the right factors.

        The next step adds P·c·Q to the polynomial: a product in O(N²), a combination in O(N).
        """
        steps = [step._replace(value=self.ring.base.zero) for step in self.steps]
        return [expand(self.ring, steps, e) for e in self._basis()]

    def _basis(self) -> tuple[E, ...]:
        return self.ring.core.require_coordinates("a frame").basis()

    def _around(self, c: E) -> Polynomial[E]:
        """P·c·Q."""
        terms = zip(
            self.ring.core.require_coordinates("a frame").coordinates(c), self._frame, strict=True
        )
        return sum((f * self.ring.base.scalar(s) for s, f in terms), self.ring.zero)

    def _next_frame(self, step: Step[E]) -> list[Polynomial[E]]:
        mul, z = self.ring.core.view(step.side).mul, self.ring.gen()
        terms = zip(self._basis(), self._frame, strict=True)
        return [z * f - self._around(mul(e, step.node)) for e, f in terms]
