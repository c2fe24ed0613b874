"""The Newton form of a polynomial: its values, and its growth by one condition.

The steps of Newton's pass nest as

    f = c₁ + (z - α₁)·(c₂ + (c₃ + …)·(z - α₂)),

with each factor on the side of its condition; see `newton.py`. Values come from the steps in O(N)
operations, by a two-sided Horner's rule. A further condition adds one step at the inner end,
also in O(N) operations. Formulas read as for the right side.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, repeat
from operator import add, mul, truediv
from typing import Generic

from skewinterp.algorithms.conjugacy import shift_value, sylvester, twice_imaginary
from skewinterp.algorithms.interpolation.newton import expand, reference_table
from skewinterp.algorithms.interpolation.residuals import PolynomialEvaluator, Residuals
from skewinterp.algorithms.problem import Problem, System
from skewinterp.algorithms.rounding import check_residual
from skewinterp.errors import InputError, NonFiniteError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, times_linear
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import E, in_kind
from skewinterp.rings.shortcuts import SIDES, Pair, Side, Step
from skewinterp.rings.view import View


def value_at(view: View[E], steps: Sequence[Step[E]], x: E, order: int = 0) -> E:
    """The value at x; or for a central z, the Taylor coefficient of this order.

    For a step (α, c), let T(y) be the value of (z - α)·y at x. On the side of x, (f·w)(x) is
    c·w + (g·T(w))(x); on the other side it is c·w + T((g·w)(x)). So the weights w are found from
    the first step on, and the sum from the last. On a jet, x acts as a Jordan block.
    """

    def moved(node: E, jet: list[E]) -> list[E]:
        by_node = sylvester(view, node)
        return [by_node(x, y) + lower for y, lower in zip(jet, [view.zero, *jet], strict=False)]

    terms, weights = [], [view.one] + [view.zero] * order
    for n, (side, node, value) in enumerate(steps, 1):
        terms.append([view.mul(value, w) for w in weights])
        if side == view.side and n < len(steps):
            weights = moved(node, weights)
    total = [view.zero] * (order + 1)
    for (side, node, _), term in zip(reversed(steps), reversed(terms), strict=True):
        total = list(map(add, term, total if side == view.side else moved(node, total)))
    return total[order]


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
        ring: PolynomialRing[E],
        steps: Sequence[Step[E]],
        order: Sequence[int] = (),
        scale: E | None = None,
        problem: Problem[E] | None = None,
    ) -> None:
        """`order` has the position of each step's condition, if they were not peeled in turn.

        Inexact coefficients are checked against the `problem`.
        """
        self.ring, self.steps, self._problem = ring, tuple(steps), problem
        self._order = tuple(order or range(len(steps)))
        self.scale = ring.base.one if scale is None else scale
        self._scaled = self.scale != ring.base.one

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        """The form multiplied out. It warns if rounding makes that another polynomial."""
        f, base = self._expanded, self.ring.base
        if not base.exact:
            log_residual = Residuals(self._problem or self._own_values(), f).confirmed().relative
            check_residual(
                base, "the coefficients miss the values of their Newton form", log_residual
            )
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

    def evaluate(self, node: object, *, side: Side, derivative: int = 0) -> E:
        """The value at a node, or that of a `derivative`, in O(N) operations."""
        value: E = self.evaluate_many([node], side=side, derivative=derivative)[0]
        return value

    def evaluate_many(self, nodes: Iterable[object], *, side: Side, derivative: int = 0) -> Foreign:
        """The values at all `nodes`: a list, or an array as from `Polynomial.evaluate_many`.

        Args:
            nodes: A collection of nodes, or an array.
            side: The side of the values.
            derivative: The order of the derivative to evaluate, which needs a central z.

        >>> from skewinterp import PolynomialRing, backend, newton_form
        >>> form = newton_form(PolynomialRing(backend("gmp")), {0: 0, 1: "i", 2: "4i"})
        >>> form.evaluate_many([3, "j"], side="left"), form.evaluate(3, side="left", derivative=1)
        ([9i, -i], 6i)
        """
        base, shortcuts, view = self.ring.base, self.ring.core.shortcuts, self.ring.core.view(side)
        given = self.ring.core.nodes_to_evaluate(nodes)
        if type(derivative) is not int or derivative < 0:
            raise InputError(f"the order of a derivative is 0, 1, 2, …, not {derivative!r}")
        if derivative:
            self.ring.core.require_central("a derivative")
        elif base.exact and "polynomial" in vars(self):
            return self.polynomial.evaluate_many(given, side=side)
        work = len(self.steps) * len(given)
        if self.steps and not derivative and shortcuts.pays("evaluate_form", work):
            return shortcuts.evaluate_form(self.steps, given, side, self.scale)
        points = [x / self.scale if self._scaled else x for x in base.elements(given)]
        order = min(derivative, len(self.steps))  # All higher derivatives are zero as well.
        values = [value_at(view, self.steps, x, order) for x in points]
        for k in range(1, order + 1):
            values = [value * base.scalar(k) / self.scale for value in values]
        return in_kind(base, given, values)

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

    @cached_property
    def _framed_basis(self) -> list[Polynomial[E]]:
        """P·e·Q for each basis element e, where P and Q multiply the left and the right factors.

        The next step adds P·c·Q to the polynomial: a product in O(N²), a combination in O(N).
        """
        steps = [step._replace(value=self.ring.base.zero) for step in self.steps]
        basis = self.ring.core.require_coordinates("a growing form").basis()
        return [expand(self.ring, steps, e) for e in basis]


class FormEvaluator(Generic[E]):
    """The `Evaluator` of a Newton form, by which its residuals are measured."""

    def __init__(self, form: NewtonForm[E]) -> None:
        self._form = form

    def expanded(self) -> Polynomial[E]:
        """The form multiplied out, without a check."""
        return self._form._expanded

    def values(self, order: int, nodes: list[E], side: Side) -> Sequence[E]:
        found: Sequence[E] = self._form.evaluate_many(nodes, side=side, derivative=order)
        return found

    def shift(self, a: E, b: E) -> E:
        """(L_a f)^r(b) for equivalent nodes, from f modulo the square of their class polynomial.

        In the variable z - Re a that is (z² - (Im a)²)², and the remainder's terms do not cancel.
        """
        ring, scale = self._form.ring, self._form.scale
        a, b, base = a / scale, b / scale, ring.core.require_quaternions("a shift")
        imaginary = twice_imaginary(base, a) / base.scalar(2)
        centre, square, zero = a - imaginary, imaginary * imaginary, base.zero
        modulus = Polynomial(ring, (square * square, zero, -square - square, zero, base.one))
        g = ring.zero
        for side, node, value in reversed(self._form.steps):
            g = times_linear(g, node - centre, side) + Polynomial(ring, [value])
            g = g.divmod(modulus, side="right")[1]
        return shift_value(g, imaginary, b - centre) / scale

    def log_terms(self, order: int, nodes: Sequence[E]) -> Sequence[float]:
        """Those of the coefficients, since cancellation is a matter of the polynomial."""
        try:
            return PolynomialEvaluator(self.expanded()).log_terms(order, nodes)
        except NonFiniteError:
            return [math.inf] * len(nodes)


def extended_form(
    form: NewtonForm[E], system: System[E], problem: Problem[E]
) -> NewtonForm[E] | None:
    """The form of a `system` that has one more condition; `None` if that takes a new pass.

    The old steps stay. They are replayed on the new condition, as row 0, and its partner, as row 1.
    """
    ring, last = form.ring, len(system.conditions) - 1
    if len(form._order) != last or form._scaled:
        return None
    rows, pairs, partner = [system.conditions[last]], [], None
    for left, right, shift in system.pairs:
        if last in (left, right):
            partner = min(left, right)
            rows.append(system.conditions[partner])
            pairs.append(Pair(int(left != last), int(right != last), shift))
    table = reference_table(System(ring, rows, pairs))
    for position, step in zip(form._order, form.steps, strict=True):
        if position == partner:
            table.peel(1, 0)
        else:
            table.apply(step)
    if table.rows[0].weight == ring.base.zero:
        return None
    table.peel(0, None)
    return NewtonForm(ring, (*form.steps, table.peeled[-1]), (*form._order, last), problem=problem)


def inherit_polynomial(longer: NewtonForm[E], shorter: NewtonForm[E]) -> None:
    """Multiply out an exact form in O(N) operations, given the one without its last step."""
    ring, old, (side, node, value) = longer.ring, shorter._framed_basis, longer.steps[-1]
    base, z = ring.core.require_coordinates("a growing form"), ring.gen()

    def framed(c: E) -> Polynomial[E]:
        """P·c·Q, for the P and Q of the shorter form."""
        terms = zip(old, map(base.scalar, base.coordinates(c)), strict=True)
        return sum((f * s for f, s in terms if s != base.zero), ring.zero)

    longer.polynomial = shorter.polynomial + framed(value)
    moved = (ring.core.view(side).mul(e, node) for e in base.basis())
    longer._framed_basis = [z * f - framed(c) for f, c in zip(old, moved, strict=True)]
