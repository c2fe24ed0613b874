"""The parts of a solution set, each computed from a `Plan` when it is first needed.

The solutions are f + Σ t·b + P·h·Q, where P and Q are the minimal polynomials of the left and right
nodes, and the b are a basis of the homogeneous solutions of degree below N (Bolotnikov, 5.40).

`ProblemParts` is what `interpolate` needs of any kind of parts. There are three: `ExactParts` here,
`InexactParts`, which checks each part, and `TwistedParts`, which changes the variable for either.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from skewinterp.algorithms.interpolation import residuals
from skewinterp.algorithms.interpolation.lagrange import minimal_by_factors
from skewinterp.algorithms.interpolation.lifting import Solver, lifting_pays
from skewinterp.algorithms.interpolation.newton import peel_all
from skewinterp.algorithms.interpolation.newton_form import NewtonForm, extended_form
from skewinterp.algorithms.interpolation.plan import Plan, Solve, plan
from skewinterp.algorithms.interpolation.solution_set import Parts
from skewinterp.algorithms.problem import Problem, System
from skewinterp.algorithms.rounding import levels
from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition, Side, Table


class ProblemParts(Parts[E]):
    """The `Parts` of a solution set that knows its problem.

    Attributes:
        given: All conditions, also the implied ones.
        solver: Computes the parts that are read after the user's call has returned.
    """

    problem: Problem[E]
    given: Sequence[Condition[E]]
    solver: Solver

    @cached_property
    def plan(self) -> Plan[E]:
        """The independent conditions, unless they are assigned."""
        if self.size == len(self.given) and not (self.problem.left and self.problem.right):
            return Plan([System(self.ring, self.given)])
        return plan(self.problem, self.given)

    @cached_property
    def form(self) -> NewtonForm[E]:
        """The canonical solution as a Newton form."""
        raise NotImplementedError

    def solve_newton(self, solver: Solver) -> None:
        """Find the polynomial now, by Newton's pass."""
        raise NotImplementedError

    def grown_form(self, system: System[E]) -> NewtonForm[E] | None:
        """The form for the `system` of one more condition, if a step is better than a new pass."""
        return None

    def contains(self, f: Polynomial[E]) -> bool:
        """Whether f meets all conditions. It warns if the rounding of f's terms drowns them."""
        found = residuals.Residuals(self.problem, f)
        if found.unmet():
            return False
        if levels(self.ring.base).doubt < found.overall < math.inf:
            warn_inaccurate("rounding hides whether the polynomial is a solution", found.overall)
        return True

    def excess(self, f: Polynomial[E]) -> float | None:
        return residuals.excess(self.problem, f)


class PlannedParts(ProblemParts[E]):
    """What exact and inexact parts share. `grown` is the Newton form, if `add` has one."""

    def __init__(
        self,
        problem: Problem[E],
        given: Sequence[Condition[E]],
        plan: Plan[E],
        solver: Solver,
        grown: NewtonForm[E] | None,
    ) -> None:
        self.problem, self.given, self.plan, self._grown = problem, given, plan, grown
        self.ring, self.has_shifts = problem.ring, bool(problem.shifts)
        self.size = sum(len(system.conditions) for system in plan.systems)
        self.dimension, self.solver = plan.dimension, solver.for_later()

    def solve(self, method: Solve[E]) -> None:
        """Find the polynomial now, by another `method` than Newton's, also for P."""
        f, *later = map(method, self.plan.systems)
        if later:
            f += minimal_by_factors(self.ring, self.plan.nodes("left"), "left") * later[0]
        self._accept(f)

    def _accept(self, f: Polynomial[E]) -> None:
        self.polynomial = f

    def minimal(self, side: Side) -> Polynomial[E]:
        return self.solver.minimal(self.plan.only(side))

    def _homogeneous(self, systems: Sequence[System[E]]) -> tuple[Polynomial[E], ...]:
        """The solutions that the plan's homogeneous `systems` stand for."""
        found = self.solver.solve_many(systems)
        return tuple(self.left_minimal * g if len(self.plan.systems) > 1 else g for g in found)


class ExactParts(PlannedParts[E]):
    """The `Parts` of a problem in an exact ring."""

    _tables: Sequence[Table] = ()

    def solve_newton(self, solver: Solver) -> None:
        """Unless the polynomial is lifted, its tables are kept for the Newton form."""
        tables = []

        def newton(system: System[E]) -> Polynomial[E]:
            if lifted := solver.lift([system]):
                return lifted[0]
            tables.append(peel_all(system, progress=solver.progress)[0])
            return Polynomial(self.ring, tables[-1].expand())

        f, *later = map(newton, self.plan.systems)
        self.polynomial = f + self.left_minimal * later[0] if later else f
        self._tables = tables

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        if self._grown is not None or "form" in vars(self):
            return self.form.polynomial
        self.solve_newton(self.solver)
        return self.polynomial

    @cached_property
    def form(self) -> NewtonForm[E]:
        if self._grown is not None:
            return self._grown
        systems, tables = self.plan.systems, self._tables
        if len(tables) != len(systems):
            tables = [peel_all(s, progress=self.solver.progress)[0] for s in systems]
        steps = [step for table in tables for step in table.steps()]
        form = NewtonForm(self.ring, steps, range(len(systems[0].conditions)))
        if "polynomial" in vars(self):
            form.polynomial = self.polynomial
        elif len(systems) == 1 and lifting_pays(systems[0]):
            # Lifting then costs far less than multiplying out the steps.
            form.polynomial = replace(self.solver, progress=None).solve(systems[0])
        return form

    def grown_form(self, system: System[E]) -> NewtonForm[E] | None:
        before = self.plan.systems[0].conditions
        if lifting_pays(system, 4):  # A step costs about as much as four passes.
            return None
        if system.conditions == before:
            return self.form
        return extended_form(self.form, system) if system.conditions[:-1] == before else None

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        return self._homogeneous(list(self.plan.homogeneous()))

    @cached_property
    def _lifted_echelon(self) -> list[Polynomial[E]] | None:
        return self.solver.echelon(list(self.plan.homogeneous()), self.left_minimal)

    def echelon(self) -> list[Polynomial[E]]:
        return (self._lifted_echelon if len(self.plan.systems) == 1 else None) or super().echelon()

    def lowest(self, doubts: bool = True) -> Polynomial[E]:
        return self._lowest

    @cached_property
    def _lowest(self) -> Polynomial[E]:
        plan, (system, *later) = self.plan, self.plan.systems
        if later or not self.dimension:
            return super().lowest()
        if system.orders:
            # Two solutions differ by a multiple of P and of Q. So the solution of the side with
            # more conditions has the lowest degree, if it meets the other side too.
            side = max(map(plan.only, SIDES), key=lambda own: len(own.conditions))
            if self.contains(f := replace(self.solver, progress=None).solve(side)):
                return f
        lifted = self.solver.lowest(system, list(plan.homogeneous()))
        return super().lowest() if lifted is None else lifted
