"""The solution sets that know their problem, and solve the systems of its `Plan` on demand.

An `Interpolation` does so in an exact ring. Its subclass in `inexact_solutions.py` also checks each
part. The caller of `solved` or `unsolved` picks one of these two classes, as the *kind* of the set.
A `TwistedInterpolation` and a `HermiteSet` translate the parts of a set of either kind.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from skewinterp import linalg
from skewinterp.algorithms.interpolation import lagrange
from skewinterp.algorithms.interpolation.lifting import Solver, lifting_pays
from skewinterp.algorithms.interpolation.newton import run_pass
from skewinterp.algorithms.interpolation.newton_form import (
    NewtonForm,
    extended_form,
    inherit_polynomial,
)
from skewinterp.algorithms.interpolation.plan import Plan, Solve, Stages, plan
from skewinterp.algorithms.interpolation.residuals import Residuals
from skewinterp.algorithms.interpolation.solution_set import SolutionSet, cached_part
from skewinterp.algorithms.interpolation.vandermonde import linear_system
from skewinterp.algorithms.problem import Problem, System, conditions_of, problem_of
from skewinterp.algorithms.rounding import levels
from skewinterp.arithmetic import power
from skewinterp.errors import InconsistentError, warn_inaccurate
from skewinterp.polynomial.ring import Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import SIDES, Condition, Side, Step, Table


class Interpolation(SolutionSet[E]):
    """The `SolutionSet` that `interpolate` returns. It also knows its problem and can grow.

    The basis and the minimal polynomials are computed when first asked for.
    """

    def __init__(
        self,
        problem: Problem[E],
        given: Sequence[Condition[E]],
        plan: Plan[E],
        solver: Solver,
        grown: NewtonForm[E] | None = None,
    ) -> None:
        """`given` has all conditions, also implied ones. `grown` is the form, if `add` has one."""
        self._problem, self._ring, self.has_shifts = problem, problem.ring, bool(problem.shifts)
        self._size = sum(len(system.conditions) for system in plan.systems)
        self._dimension, self._parts = plan.dimension, {}
        self._given, self._plan, self._solver = given, plan, solver
        self._kind, self._grown = type(self), grown

    @property
    def problem(self) -> Problem[E]:
        """The conditions as they were given."""
        return self._problem

    def _solve_by_newton(self) -> None:
        """Find the polynomial now, within the user's call."""
        _ = self.polynomial

    def _solve_by(self, method: Solve[E]) -> None:
        """Find the polynomial now, by another `method` than Newton's, also for P."""
        f, *later = map(method, self._plan.systems)
        if later:
            f += lagrange.minimal_by_factors(self.ring, self._plan.nodes("left"), "left") * later[0]
        self._parts["polynomial"] = f

    @cached_part
    def _tables(self) -> Sequence[Table]:
        """The finished pass of each system, which gives both the polynomial and its form."""
        return [run_pass(system, self._solver.progress) for system in self._plan.systems]

    def _find_polynomial(self) -> Polynomial[E]:
        if self._grown:
            return self._grown.polynomial
        if any(map(lifting_pays, self._plan.systems)):
            f, *later = map(self._solver.solve, self._plan.systems)
        else:
            f, *later = (Polynomial(self.ring, table.expand()) for table in self._tables())
        return f + self.left_minimal * later[0] if later else f

    @property
    @cached_part
    def newton_form(self) -> NewtonForm[E]:
        """The canonical solution as nested linear factors."""
        return self._find_form()

    def _find_form(self) -> NewtonForm[E]:
        if self._grown:
            return self._grown
        system, *later = self._plan.systems
        lifted = None if later else self._solver.steps(system)
        form = NewtonForm(self.ring, lifted or [s for t in self._tables() for s in t.steps()])
        if "polynomial" not in self._parts and not later and lifting_pays(system):
            # Lifting then costs far less than multiplying out the steps.
            self._parts["polynomial"] = replace(self._solver, progress=None).solve(system)
        if "polynomial" in self._parts:
            form.polynomial = self.polynomial
        return form

    def _find_minimal(self, side: Side) -> Polynomial[E]:
        """Compute P or Q."""
        return self._solver.minimal(self._plan.only(side))

    def _find_basis(self) -> tuple[Polynomial[E], ...]:
        """The solutions that the plan's homogeneous systems stand for."""
        found = self._solver.solve_many(self._plan.homogeneous())
        return tuple(self.left_minimal * g if len(self._plan.systems) > 1 else g for g in found)

    def _echelon(self) -> list[Polynomial[E]]:
        if not self.ring.core.quaternionic:
            return super()._echelon()
        lifted = self._solver.echelon(self._plan.homogeneous(), self.left_minimal)
        return lifted or super()._echelon()

    def _lowest(self, warn_if_unclear: bool = True) -> Polynomial[E]:
        return self._exact_lowest()

    @cached_part
    def _exact_lowest(self) -> Polynomial[E]:
        if not (self.dimension and self.ring.core.quaternionic):
            return super()._lowest()
        system = self._plan.systems[0]
        if system.orders:
            # Two solutions differ by a multiple of P and of Q. So the solution of the side with
            # more conditions has the lowest degree, if it meets the other side too.
            side = max(map(system.only, SIDES), key=lambda own: len(own.conditions))
            if (f := replace(self._solver, progress=None).solve(side)) in self:
                return f
        lifted = self._solver.lowest(system, self._plan.homogeneous())
        return super()._lowest() if lifted is None else lifted

    def __contains__(self, f: object) -> bool:
        """Whether f meets all conditions. It warns if the rounding of f's terms drowns them."""
        found = Residuals(self.problem, self.ring(f))
        if found.unmet():
            return False
        if levels(self.ring.base).doubt < found.normwise < math.inf:
            warn_inaccurate("rounding hides whether the polynomial is a solution", found.normwise)
        return True

    def _only_system(self, what: str) -> System[E]:
        if all(map(self._plan.nodes, SIDES)):
            self.ring.core.require_quaternions(f"with conditions on both sides, {what}")
        return self._plan.systems[0]

    def elementary_polynomials(self) -> lagrange.Elementary[E]:
        """Lagrange's terms, whose sum is `polynomial`.

        Each meets one condition or one pair, and has the value zero at the other independent
        conditions. Its key holds the (side, index) of the conditions that it meets. For a large
        exact problem they come from Newton's pass modulo primes, not from Lagrange's formulas.
        """
        return lagrange.elementary_polynomials(
            self._only_system("an elementary polynomial"), self._solver
        )

    def linear_system(self) -> tuple[list[list[Scalar]], list[Scalar]]:
        """(A, b) over the ground field: A·x = b, for x the coordinates of `polynomial` in a row."""
        return linear_system(self._only_system("the linear system"))

    def add(self, node: object, value: object, *, side: Side) -> Interpolation[E]:
        """The solutions that meet one more condition. This set stays as it is, refused or not.

        The Newton form grows by one step, in O(N) operations. The problem is solved anew when
        the condition displaces another, when lifting is faster, when the step loses accuracy, and
        when a ring without quaternion classes has conditions on both sides.

        Raises:
            InconsistentError: If the new condition conflicts with the others.
        """
        ring, side = self.ring, self.ring.core.view(side).side
        number = sum(c.side == side for c in self._given)
        given = [*self._given, Condition(side, ring.base(node), ring.base(value), number)]
        problem = problem_of(ring, given, self.problem.shifts)
        if ring.core.quaternionic:
            reduced = plan(problem, given)
            form = self._grown_form(reduced.systems[0], problem)
            return self._kind(problem, given, reduced, self._solver, form)
        if ring.base.exact and all(c.side == side for c in given):
            hoped = System(ring, [*self._plan.systems[0].conditions, given[-1]])
            if form := extended_form(self.newton_form, hoped, problem):
                return Interpolation(problem, given, Plan([hoped]), self._solver, form)
        return unsolved(self._kind, problem, self._solver)

    def _grown_form(self, system: System[E], problem: Problem[E]) -> NewtonForm[E] | None:
        """The form for the `system` of one more condition, if a step is better than a new pass."""
        before = self._plan.systems[0].conditions
        # A step works on long fractions, and is given up once lifting would pay for four systems.
        if lifting_pays(system, 4):
            return None
        if system.conditions[:-1] != before:
            return self.newton_form if system.conditions == before else None
        if longer := extended_form(self.newton_form, system, problem):
            inherit_polynomial(longer, self.newton_form)
        return longer


def solved(
    kind: type[Interpolation[E]], problem: Problem[E], solver: Solver, method: Solve[E] | None
) -> Interpolation[E]:
    """The solution set, with its polynomial found by a `method`, or else by Newton's pass."""
    if method is None:
        found = unsolved(kind, problem, solver)
        found._solve_by_newton()
    else:
        given = conditions_of(problem)
        found = kind(problem, given, plan(problem, given, method), solver)
        found._solve_by(method)
    solver.call_returned = True
    return found


def unsolved(kind: type[Interpolation[E]], problem: Problem[E], solver: Solver) -> Interpolation[E]:
    """The solution set with no part computed yet; by way of a central variable, if there is one.

    An inexact ring takes that way only without a derivation, since translating z would lose too
    many digits, and only if the solution is unique.
    """
    ring, given, exact = problem.ring, conditions_of(problem), kind is Interpolation
    may_change = ring.is_twisted and not problem.shifts and (exact or ring.derivation is None)
    if may_change and (change := ring.core.change).plain.core.quaternionic:
        in_y = list(map(change.condition, given))
        central = problem_of(change.plain, in_y)
        try:
            reduced = plan(central, in_y)
        except InconsistentError as error:
            # This raises the same conflict, in terms of the ring's own nodes.
            Stages(ring).of_values([c for c in given if (c.side, c.number) in error.conditions])
        else:
            if exact or not reduced.dimension:
                return TwistedInterpolation(problem, kind(central, in_y, reduced, solver))
    return kind(problem, given, plan(problem, given), solver)


class TwistedInterpolation(Interpolation[E]):
    """The solutions in a twisted quaternion ring, from those in its central variable y = v·(z - e).

    A right node β is v·(β - e) for y, a left node α is (α - e)·v, and the values stay as they are.
    So the problem is solved with the theory of a central variable.

    The other methods solve such a problem in two stages, f = f_L + P·g, where f_L meets the left
    conditions and P is their minimal polynomial. Where a pair leaves freedom, they fix the value of
    g at its right node by elimination. This class makes the same choice, so that all methods agree.
    """

    def __init__(self, problem: Problem[E], central: Interpolation[E]) -> None:
        self._problem, self._ring, self._parts = problem, problem.ring, {}
        self._size, self._dimension = central.size, central.dimension
        self._given, self._central = conditions_of(problem), central
        self._change = problem.ring.core.change
        self._kind, self._solver, self._grown = central._kind, central._solver, None

    @cached_property
    def _plan(self) -> Plan[E]:  # type: ignore[override]
        """The independent conditions in z."""
        if self.size == len(self._given) and not (self.problem.left and self.problem.right):
            return Plan([System(self.ring, self._given)])
        return plan(self.problem, self._given)

    def _solve_by_newton(self) -> None:
        self._central._solve_by_newton()

    def _lowest(self, warn_if_unclear: bool = True) -> Polynomial[E]:
        """The choice among several depends on the variable, and so is made in z."""
        if self.dimension:
            return super()._lowest()
        return self._change.from_plain(self._central._lowest(warn_if_unclear))

    def _find_polynomial(self) -> Polynomial[E]:
        f = self._central.polynomial
        if self.dimension:
            g = self._quotient(f)
            for node, column, b in self._pivoted_basis:
                f += b * self.ring.base.scalar(self._coordinates(g, node)[column])
        return self._change.from_plain(f)

    def _find_form(self) -> NewtonForm[E]:
        """The form in y, written in z. Among dependent conditions, the stages choose the steps.

        Each step leaves a factor v beside its g, so that the rest of the form is left·g·right.
        """
        if self.ring.base.exact and (self.size < len(self._given) or self.dimension):
            return super()._find_form()
        left = right = one = self.ring.base.one
        form, v, e, steps = self._central.newton_form, self._change.v, self._change.e, []
        for side, node, value in form.steps:
            value = left * value * right
            if side == "left":
                steps.append(Step(side, left * node / left / v + e, value))
                left = v * left
            else:
                steps.append(Step(side, one / (right * v) * node * right + e, value))
                right = right * v
        return NewtonForm(self.ring, steps, scale=form.scale, problem=self.problem)

    def _find_minimal(self, side: Side) -> Polynomial[E]:
        in_y = self._central.left_minimal if side == "left" else self._central.right_minimal
        return self._change.from_plain(in_y).monic(side=side)

    def _find_basis(self) -> tuple[Polynomial[E], ...]:
        return tuple(self._change.from_plain(b) for _, _, b in self._pivoted_basis)

    def _quotient(self, f: Polynomial[E]) -> Polynomial[E]:
        """The g in f = f_L + P·g, for an f in y. P is monic in z, and so it is P_y·v⁻ⁿ."""
        p = self._central.left_minimal
        return power(self._change.v, p.degree, self.ring.base.one) * f.divmod(p, side="left")[0]

    def _coordinates(self, g: Polynomial[E], node: E) -> list[Scalar]:
        """The coordinates of g's right value at `node`, from the last to the first."""
        base = self.ring.core.require_coordinates("a pair")
        return list(reversed(base.coordinates(g.evaluate(node, side="right"))))

    @cached_property
    def _pivoted_basis(self) -> list[tuple[E, int, Polynomial[E]]]:
        """The basis in y, as triples (β, k, b): b = P·g, and coordinate k of g(β) is -1.

        So adding a multiple of b to a solution clears that coordinate of its own g(β).
        """
        base, central = self.ring.core.require_coordinates("a pair"), self._central
        basis, found = central.basis, []
        conditions, minus, zero = central._plan.systems[0].conditions, base.field(-1), base.field(0)
        for n, pair in sorted(enumerate(central._plan.free_pairs), key=lambda x: x[1].right):
            node, first, second = conditions[pair.right].node, basis[2 * n], basis[2 * n + 1]
            # The last two columns record, with the sign changed, how elimination combines the rows.
            rows = [
                [*self._coordinates(self._quotient(first), node), minus, zero],
                [*self._coordinates(self._quotient(second), node), zero, minus],
            ]
            for column, (*_, s, t) in reversed(linalg.echelon(base.field, rows).items()):
                found.append((node, column, first * base.scalar(s) + second * base.scalar(t)))
        return found


class HermiteSet(SolutionSet[E]):
    """A set whose `polynomial` has the lowest degree, and whose exact basis is its ideal's.

    It has the members of the `canonical` set, which cannot grow if it has derivatives.
    """

    def __init__(self, canonical: Interpolation[E]) -> None:
        self._canonical, self._ring, self._parts = canonical, canonical.ring, {}
        self._size, self._dimension = canonical.size, canonical.dimension
        self._polynomial = (
            self._lowest(warn_if_unclear=False) if self.dimension else canonical.polynomial
        )

    @property
    def newton_form(self) -> NewtonForm[E]:
        """A solution as nested linear factors. It is `polynomial` if the dimension is 0."""
        return self._canonical.newton_form

    def _find_basis(self) -> tuple[Polynomial[E], ...]:
        return self._canonical._ideal_basis()

    def _find_minimal(self, side: Side) -> Polynomial[E]:
        return self._canonical.left_minimal if side == "left" else self._canonical.right_minimal

    def _ideal_basis(self) -> tuple[Polynomial[E], ...]:
        return self.basis

    def _lowest(self, warn_if_unclear: bool = True) -> Polynomial[E]:
        return self._canonical._lowest(warn_if_unclear)

    def __contains__(self, f: object) -> bool:
        return f in self._canonical
