"""The parts of a solution set in a twisted quaternion ring, from those in its central variable."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.problem import Problem, System
from skewinterp.algorithms.interpolation.planning.plan import Plan, plan
from skewinterp.algorithms.interpolation.planning.untwisted import Change
from skewinterp.algorithms.interpolation.solutions.exact import ExactParts
from skewinterp.algorithms.interpolation.solutions.inexact import RoundedParts
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.algorithms.newton.solver import Solver
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Condition


class TwistedParts(Generic[E]):
    """The same parts that the two stages give, f = f_L + P·g, from the `central` ones.

    Where a pair leaves freedom, the stages choose g's value at its right node by elimination.
    """

    has_shifts = False

    def __init__(
        self,
        problem: Problem[E],
        given: Sequence[Condition[E]],
        change: Change[E],
        central: ExactParts[E] | RoundedParts[E],
    ) -> None:
        self.problem, self.given, self.ring = problem, given, problem.ring
        self.change, self.central = change, central
        self.size, self.dimension, self.solver = central.size, central.dimension, central.solver

    @cached_property
    def plan(self) -> Plan[E]:
        if self.size == len(self.given) and not (self.problem.left and self.problem.right):
            return Plan([System(self.ring, self.given)])
        return plan(self.problem, self.given)

    def solve_newton(self, solver: Solver) -> None:
        """Find the polynomial now."""
        self.central.solve_newton(solver)

    def miss(self, f: Polynomial[E]) -> float | None:
        """The size of f's relative residual, if that is beyond the tolerance."""
        return residuals.excess((self.problem, f))

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        f = self.central.polynomial
        if self.dimension:
            g = self._quotient(f)
            for node, column, b in self._freedoms:
                f += b * self.ring.base.scalar(self._coordinates(g, node)[column])
        return self.change.polynomial(f)

    @cached_property
    def form(self) -> NewtonForm[E]:
        """Which of some dependent conditions become steps is for the stages to say."""
        if not self.ring.base.exact or (self.size == len(self.given) and not self.dimension):
            form = self.change.form(self.central.form)
            form._problem = self.problem
            return form
        return ExactParts(self.problem, self.given, self.plan).form

    @property
    def homogeneous(self) -> "TwistedParts[E]":
        return self

    @cached_property
    def left_minimal(self) -> Polynomial[E]:
        return self.change.polynomial(self.central.homogeneous.left_minimal).monic(side="left")

    @cached_property
    def right_minimal(self) -> Polynomial[E]:
        return self.change.polynomial(self.central.homogeneous.right_minimal).monic(side="right")

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        return tuple(self.change.polynomial(b) for _, _, b in self._freedoms)

    def lowest(self) -> None:
        return None

    def echelon(self) -> None:
        return None

    def _quotient(self, f: Polynomial[E]) -> Polynomial[E]:
        """The g of a polynomial in y. P is monic in z, which makes it P_y·v⁻ⁿ."""
        p = self.central.homogeneous.left_minimal
        return self.change.leading(p.degree) * f.divmod(p, side="left")[0]

    def _coordinates(self, g: Polynomial[E], node: E) -> list[Scalar]:
        """Those of g's right value, from the last to the first."""
        base = self.ring.core.require_coordinates("a pair")
        return list(reversed(base.coordinates(g.evaluate(node, side="right"))))

    @cached_property
    def _freedoms(self) -> list[tuple[E, int, Polynomial[E]]]:
        """The basis in y, each with the node and the coordinate at which its g has the value -1."""
        base, central = self.ring.core.require_coordinates("a pair"), self.central
        basis, found = central.homogeneous.basis, []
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
