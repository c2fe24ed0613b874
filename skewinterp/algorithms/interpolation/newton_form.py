"""The Newton form of a solution, and its growth by one condition in O(N) operations."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, repeat
from operator import mul, truediv
from typing import Generic

from skewinterp.algorithms.conjugacy import shift_value, twice_imaginary
from skewinterp.algorithms.interpolation.newton import Measured, Pending, expand
from skewinterp.algorithms.interpolation.residuals import excess
from skewinterp.algorithms.problem import Problem, System
from skewinterp.algorithms.rounding import precision
from skewinterp.errors import Advice, InputError, bits_for, warn_inaccurate
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import times_linear
from skewinterp.polynomial.view import View
from skewinterp.rings.foreign import Foreign, is_collection
from skewinterp.rings.protocols import Arrays, E, has, require
from skewinterp.rings.shortcuts import SIDES, Pair, Side, Step

# The values of a Newton form, without its coefficients. Formulas read as for the right side.


def value_at(view: View[E], steps: Sequence[Step[E]], x: E) -> E:
    """The value at x, in any ring. Let T(y) be the value of (z - node)·y there.

    A step on the same side turns the value of f·w into value·w + that of g·T(w): weights run
    inwards. A step on the other side turns it into value·w + T(that of g·w): values run outwards.
    """

    def moved(node: E, y: E) -> E:
        result: E = view.act(x, y) - view.mul(node, y)
        return result

    terms, w = [], view.one
    for n, (side, node, value) in enumerate(steps, 1):
        terms.append(view.mul(value, w))
        if side == view.side and n < len(steps):
            w = moved(node, w)
    total = view.zero
    for (side, node, _), term in zip(reversed(steps), reversed(terms), strict=True):
        total = term + (total if side == view.side else moved(node, total))
    return total


def shift_at(ring: OreRing[E], steps: Sequence[Step[E]], a: E, b: E) -> E:
    """(L_a f)^r(b) for equivalent quaternions, from f modulo the square of their class polynomial.

    In the variable z - Re a that is (z² - (Im a)²)², and the terms of the remainder do not cancel.
    """
    base = ring.core.require_quaternions("a shift")
    imaginary = twice_imaginary(base, a) / base.scalar(2)
    centre, square = a - imaginary, imaginary * imaginary
    modulus = Polynomial(ring, (square * square, base.zero, -square - square, base.zero, base.one))
    g = ring.zero
    for side, node, value in reversed(steps):
        g = times_linear(g, node - centre, side) + Polynomial(ring, [value])
        g = g.divmod(modulus, side="right")[1]
    return shift_value(g, imaginary, b - centre)


class NewtonForm(Generic[E]):
    """A polynomial as nested steps. Its text reads back as that polynomial.

    In an inexact ring it can be accurate where the coefficients are useless, so it is never
    multiplied out unless `polynomial` is read.

    Attributes:
        ring: The polynomial ring.
        steps: (side, node, value), outermost first. A left step is value + (z - node)·g and a
            right step value + g·(z - node), where g is the rest of the form; the last g is 0.
        scale: A real number, such that z in the steps stands for z/scale. It is 1 unless the
            values of the steps would leave the range of an inexact ring.
    """

    def __init__(
        self,
        ring: OreRing[E],
        steps: Sequence[Step[E]],
        order: Sequence[int] = (),
        scale: E | None = None,
    ) -> None:
        self.ring, self.steps, self._order = ring, tuple(steps), tuple(order)
        self.scale = ring.base.one if scale is None else scale
        self._scaled = self.scale != ring.base.one
        self._problem: Problem[E] | None = None

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        """The form multiplied out. It warns if rounding makes that another polynomial."""
        f, base = self._expanded, self.ring.base
        if (
            not base.exact
            and (miss := excess((self._problem or self._own_values(), f))) is not None
        ):
            advice = Advice(bits_for(miss + precision(base), precision(base)))
            warn_inaccurate("the coefficients miss the values of their Newton form", miss, advice)
        return f

    def _own_values(self) -> Problem[E]:
        """What a form that does not know its problem is checked against."""
        sides = []
        for side in SIDES:
            nodes = [step.node * self.scale for step in self.steps if step.side == side]
            sides.append(zip(nodes, self.evaluate_many(nodes, side=side), strict=True))
        return Problem(self.ring, *sides)

    @cached_property
    def _expanded(self) -> Polynomial[E]:
        base = self.ring.base
        f = expand(self.ring, self.steps, base.zero)
        if not self._scaled:
            return f
        powers = accumulate(repeat(self.scale), truediv, initial=base.one)
        return Polynomial(self.ring, map(mul, f.coefficients, powers))

    def evaluate(self, node: object, *, side: Side) -> E:
        """The value at a node, in O(N) operations."""
        value: E = self.evaluate_many([node], side=side)[0]
        return value

    def evaluate_many(self, nodes: Iterable[object], *, side: Side) -> Foreign:
        """The values at all `nodes`: a list, or an array as from `Polynomial.evaluate_many`."""
        base, shortcuts, view = self.ring.base, self.ring.core.shortcuts, self.ring.core.view(side)
        if not is_collection(nodes):
            raise InputError("evaluate_many takes several nodes; use evaluate for one")
        if base.exact and vars(self).keys() & {"polynomial", "_expanded"}:
            return self.polynomial.evaluate_many(nodes, side=side)
        given: Foreign = nodes if hasattr(nodes, "shape") else base.elements(nodes)
        if self.steps and shortcuts.pays("evaluate_form", len(self.steps) * len(given)):
            return shortcuts.evaluate_form(self.steps, given, side, self.scale)
        points = [x / self.scale if self._scaled else x for x in base.elements(given)]
        values = [value_at(view, self.steps, x) for x in points]
        return (
            require(base, Arrays, "an array").like(given, values) if has(base, Arrays) else values
        )

    def _shift(self, a: E, b: E) -> E:
        """(L_a f)^r(b)."""
        return shift_at(self.ring, self.steps, a / self.scale, b / self.scale) / self.scale

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NewtonForm):
            return NotImplemented
        return (self.ring, self.steps, self.scale) == (other.ring, other.steps, other.scale)

    def __hash__(self) -> int:
        return hash(self.steps)

    def __repr__(self) -> str:
        """The text is gathered from both ends, since each step wraps all later ones."""
        before, after = [], []
        for side, node, value in self.steps[:-1]:
            factor = Polynomial(self.ring, (-node, self.ring.base.one / self.scale))
            before.append(f"{value} + ({factor})*(" if side == "left" else f"{value} + (")
            after.append(")" if side == "left" else f")*({factor})")
        return "".join([*before, str(self.steps[-1].value) if self.steps else "0", *after[::-1]])

    def _extended(self, system: System[E]) -> "NewtonForm[E] | None":
        """The form of a `system` that has one more condition; `None` if that takes a new pass.

        The old steps stay. They are replayed on the new condition, and on its partner.
        """
        last = len(system.conditions) - 1
        if len(self._order) != last or self._scaled:
            return None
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
            form._expanded = self.polynomial + self._around(step.value)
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
        view, z = self.ring.core.view(step.side), self.ring.gen()
        terms = zip(self._basis(), self._frame, strict=True)
        return [z * f - self._around(view.mul(e, step.node)) for e, f in terms]
