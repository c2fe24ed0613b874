"""The parts of a solution set in a twisted quaternion ring, from those in its central variable."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, repeat
from operator import mul
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.conjugacy import central_variable
from skewinterp.algorithms.interpolation import residuals
from skewinterp.algorithms.interpolation.exact_solutions import ExactParts
from skewinterp.algorithms.interpolation.inexact_solutions import RoundedParts
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.plan import Plan, plan
from skewinterp.algorithms.problem import Problem, System
from skewinterp.arithmetic import power
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Condition, Step

# Twisted quaternion rings, solved in the central variable y = v·(z - e).
#
# A right node β is v·(β - e) for y, a left node α is (α - e)·v, and the values stay.


class Change(Generic[E]):
    """The variable y = v·(z - e) of a twisted `ring`, and the `central` ring in y."""

    def __init__(self, ring: OreRing[E], v: E, e: E) -> None:
        self.ring, self._v, self._e = ring, v, e
        self.central: OreRing[E] = PolynomialRing(ring.base)

    def condition(self, c: Condition[E]) -> Condition[E]:
        """A condition, at its node for y."""
        return c._replace(node=self.ring.core.view(c.side).mul(self._v, c.node - self._e))

    def leading(self, degree: int) -> E:
        """The leading coefficient in z of a power of y."""
        return power(self._v, degree, self.ring.base.one)

    def polynomial(self, f: Polynomial[E]) -> Polynomial[E]:
        """A polynomial in y, as one in z."""
        base = self.ring.base
        if self._e == base.zero:
            powers = accumulate(repeat(self._v), mul, initial=base.one)
            return Polynomial(self.ring, map(mul, f.coefficients, powers))
        z = Polynomial(self.central, (self._e, base.one / self._v))

        def digits(g: Polynomial[E], count: int) -> list[E]:
            if count <= 1:
                return [g[0]]
            high, low = g.divmod(z ** (count // 2), side="right")
            return digits(low, count // 2) + digits(high, count - count // 2)

        return Polynomial(self.ring, digits(f, f.degree + 1))

    def form(self, form: NewtonForm[E]) -> NewtonForm[E]:
        """A Newton form in y, as one in z.

        Each step leaves a factor v beside its g, so that the rest of the form is left·g·right.
        """
        left = right = one = self.ring.base.one
        v, steps = self._v, []
        for side, node, value in form.steps:
            value = left * value * right
            if side == "left":
                steps.append(Step(side, left * node / left / v + self._e, value))
                left = v * left
            else:
                steps.append(Step(side, one / (right * v) * node * right + self._e, value))
                right = right * v
        return NewtonForm(self.ring, steps, form._order, form.scale)


def change_of(ring: OreRing[E]) -> Change[E] | None:
    """The central variable, if there is one. Rounding would spoil a shift by e."""
    if ring.derivation is not None and not ring.base.exact:
        return None
    found = central_variable(ring)
    return None if found is None else Change(ring, *found)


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
