"""The parts of a solution set, each computed from a `Plan` when it is first needed.

The solutions are f + Σ t·b + P·h·Q, where P and Q are the minimal polynomials of the left and right
nodes, and the b are a basis of the homogeneous solutions of degree below N (Bolotnikov, 5.40).
Exact rings use these classes as they are. Inexact ones extend them, to check each part.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Generic

from skewinterp.algorithms.interpolation.lagrange import minimal_by_factors
from skewinterp.algorithms.interpolation.lifting import Solver, lifting_pays
from skewinterp.algorithms.interpolation.newton import peel_all
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.problem import Problem, System
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition, Side, Table


class Homogeneous(Generic[E]):
    """P, Q and the basis: the parts that do not depend on the values."""

    solver = Solver()
    _echelon: list[Polynomial[E]] | None = None

    def __init__(self, plan: Plan[E], given: Sequence[Condition[E]]) -> None:
        self._plan, self._given, self._ring = plan, given, plan.systems[0].ring

    def _minimal(self, side: Side) -> Polynomial[E]:
        return self.solver.minimal(self._plan.only(side))

    @cached_property
    def left_minimal(self) -> Polynomial[E]:
        return self._minimal("left")

    @cached_property
    def right_minimal(self) -> Polynomial[E]:
        return self._minimal("right")

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        basis = self.solver.solve_many(list(self._plan.homogeneous()))
        return tuple(self.left_minimal * g if len(self._plan.systems) > 1 else g for g in basis)

    def echelon(self) -> list[Polynomial[E]] | None:
        if self._echelon is None and len(self._plan.systems) == 1:
            self._echelon = self.solver.echelon(list(self._plan.homogeneous()), self.left_minimal)
        return self._echelon


class Planned(Generic[E]):
    """What the exact and the inexact parts of an interpolation's solution set share.

    `given` has all conditions, also the implied ones. `grown` is the Newton form, if `add` could
    extend that of an earlier set.
    """

    solver = Solver()

    def __init__(
        self,
        problem: Problem[E],
        given: Sequence[Condition[E]],
        plan: Plan[E],
        grown: NewtonForm[E] | None = None,
    ) -> None:
        self.problem, self.given, self.plan, self._grown = problem, given, plan, grown
        self.ring, self.has_shifts = problem.ring, bool(problem.shifts)
        self.size = sum(len(system.conditions) for system in plan.systems)
        self.dimension = plan.dimension
        self.homogeneous = Homogeneous(plan, given)

    def keep(self, solver: Solver) -> None:
        """Compute all later parts with `solver`."""
        self.solver = self.homogeneous.solver = solver.for_later()

    def _combine(self, solve: Callable[[System[E]], Polynomial[E]]) -> Polynomial[E]:
        """The solution by another method than Newton's, which is not used for P either."""
        f, *later = map(solve, self.plan.systems)
        if not later:
            return f
        return f + minimal_by_factors(self.ring, self.plan.nodes("left"), "left") * later[0]


class ExactParts(Planned[E]):
    """The `Parts` of a solution set in an exact ring."""

    _polynomial: Polynomial[E] | None = None
    _form: NewtonForm[E] | None = None
    _tables: tuple[Table, ...] = ()

    def solve(self, method: Callable[[System[E]], Polynomial[E]]) -> None:
        """Find the polynomial now, by another `method` than Newton's."""
        self._polynomial = self._combine(method)

    def solve_newton(self, solver: Solver) -> Polynomial[E]:
        """Find the polynomial now. Unless it is lifted, keep the tables for the Newton form."""

        def newton(system: System[E]) -> Polynomial[E]:
            if lifted := solver.lift([system]):
                return lifted[0]
            self._tables += (peel_all(system, progress=solver.progress)[0],)
            return Polynomial(self.ring, self._tables[-1].expand())

        self.keep(solver)
        f, *later = map(newton, self.plan.systems)
        self._polynomial = f + self.homogeneous.left_minimal * later[0] if later else f
        return self._polynomial

    @property
    def polynomial(self) -> Polynomial[E]:
        if self._polynomial is None and (form := self._grown or self._form) is not None:
            self._polynomial = form.polynomial
        return self.solve_newton(self.solver) if self._polynomial is None else self._polynomial

    @property
    def form(self) -> NewtonForm[E]:
        if self._grown is not None:
            return self._grown
        if self._form is None:
            systems, tables = self.plan.systems, self._tables
            if len(tables) != len(systems):
                tables = tuple(peel_all(s, progress=self.solver.progress)[0] for s in systems)
            steps = [step for table in tables for step in table.steps()]
            self._form = NewtonForm(self.ring, steps, list(range(len(systems[0].conditions))))
            # Where lifting pays, it costs far less than multiplying out the steps.
            if self._polynomial is None and len(systems) == 1 and lifting_pays(systems[0]):
                self._polynomial = replace(self.solver, progress=None).solve(systems[0])
            if self._polynomial is not None:
                self._form.polynomial = self._polynomial
        return self._form

    def lowest(self) -> Polynomial[E] | None:
        system, *later = self.plan.systems
        return None if later else self.solver.lowest(system, list(self.plan.homogeneous()))
