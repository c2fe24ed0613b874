"""Interpolation in a twisted quaternion ring, by way of its central variable y = v·(z - e).

A right node β is v·(β - e) for y, a left node α is (α - e)·v, and the values stay as they are. So
the problem is solved with the theory of a central variable, and its solutions are written in z.

The other methods solve such a problem in two stages, f = f_L + P·g, where f_L meets the left
conditions and P is their minimal polynomial. Where a pair leaves freedom, they fix the value of g
at its right node by elimination. This file makes the same choice, so that all methods agree.
"""

from collections.abc import Sequence
from functools import cached_property

from skewinterp import linalg
from skewinterp.algorithms.interpolation.exact_solutions import ExactParts, ProblemParts
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton_form import NewtonForm, remember_problem, with_steps
from skewinterp.algorithms.problem import Problem
from skewinterp.arithmetic import power
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.ring import change_of_variable
from skewinterp.polynomial.variable import ChangeOfVariable
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Condition, Side, Step


def change_of(ring: OreRing[E]) -> ChangeOfVariable[E] | None:
    """The change to a central variable, if a twisted quaternion ring has one that is of use.

    In an inexact ring, the shift by e would lose too many digits.
    """
    if not ring.is_twisted or (ring.derivation is not None and not ring.base.exact):
        return None
    change = change_of_variable(ring)
    return change if change.plain.core.quaternionic else None


def _form_in_z(change: ChangeOfVariable[E], form: NewtonForm[E]) -> NewtonForm[E]:
    """A Newton form in y, written in z.

    Each step leaves a factor v beside its g, so that the rest of the form is left·g·right.
    """
    left = right = one = change.ring.base.one
    v, steps = change.v, []
    for side, node, value in form.steps:
        value = left * value * right
        if side == "left":
            steps.append(Step(side, left * node / left / v + change.e, value))
            left = v * left
        else:
            steps.append(Step(side, one / (right * v) * node * right + change.e, value))
            right = right * v
    return with_steps(form, change.ring, steps)


class TwistedParts(ProblemParts[E]):
    """The `Parts` of a solution set in z, from those of the `central` problem in y."""

    def __init__(
        self,
        problem: Problem[E],
        given: Sequence[Condition[E]],
        change: ChangeOfVariable[E],
        central: ProblemParts[E],
    ) -> None:
        self.problem, self.given, self.ring = problem, given, problem.ring
        self.change, self.central = change, central
        self.size, self.dimension, self.solver = central.size, central.dimension, central.solver

    def solve_newton(self, solver: Solver) -> None:
        self.central.solve_newton(solver)

    def lowest(self, doubts: bool = True) -> Polynomial[E]:
        """An exact one is reduced in z, since the choice among several depends on the variable."""
        if self.ring.base.exact:
            return super().lowest()
        return self.change.from_plain(self.central.lowest(doubts))

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        f = self.central.polynomial
        if self.dimension:
            g = self._quotient(f)
            for node, column, b in self._freedoms:
                f += b * self.ring.base.scalar(self._coordinates(g, node)[column])
        return self.change.from_plain(f)

    @cached_property
    def form(self) -> NewtonForm[E]:
        """The Newton form. Among dependent conditions, the two stages choose the steps."""
        if not self.ring.base.exact or (self.size == len(self.given) and not self.dimension):
            return remember_problem(_form_in_z(self.change, self.central.form), self.problem)
        return ExactParts(self.problem, self.given, self.plan, Solver(), None).form

    def minimal(self, side: Side) -> Polynomial[E]:
        in_y = self.central.left_minimal if side == "left" else self.central.right_minimal
        return self.change.from_plain(in_y).monic(side=side)

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        return tuple(self.change.from_plain(b) for _, _, b in self._freedoms)

    def _quotient(self, f: Polynomial[E]) -> Polynomial[E]:
        """The g in f = f_L + P·g, for an f in y. P is monic in z, and so it is P_y·v⁻ⁿ."""
        p = self.central.left_minimal
        return power(self.change.v, p.degree, self.ring.base.one) * f.divmod(p, side="left")[0]

    def _coordinates(self, g: Polynomial[E], node: E) -> list[Scalar]:
        """The coordinates of g's right value at `node`, from the last to the first."""
        base = self.ring.core.require_coordinates("a pair")
        return list(reversed(base.coordinates(g.evaluate(node, side="right"))))

    @cached_property
    def _freedoms(self) -> list[tuple[E, int, Polynomial[E]]]:
        """The basis in y, each with the node and the coordinate at which its g has the value -1."""
        base, central = self.ring.core.require_coordinates("a pair"), self.central
        basis, found = central.basis, []
        conditions, minus, zero = central.plan.systems[0].conditions, base.field(-1), base.field(0)
        for n, pair in sorted(enumerate(central.plan.free_pairs), key=lambda x: x[1].right):
            node, first, second = conditions[pair.right].node, basis[2 * n], basis[2 * n + 1]
            # The last two columns record, with the sign changed, how elimination combines the rows.
            rows = [
                [*self._coordinates(self._quotient(first), node), minus, zero],
                [*self._coordinates(self._quotient(second), node), zero, minus],
            ]
            for column, (*_, s, t) in reversed(linalg.echelon(base.field, rows).items()):
                found.append((node, column, first * base.scalar(s) + second * base.scalar(t)))
        return found
