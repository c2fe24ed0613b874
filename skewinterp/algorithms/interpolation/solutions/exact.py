"""The parts of a solution set in an exact ring, which a plan yields on demand."""

from collections.abc import Callable
from dataclasses import replace

from skewinterp.algorithms.conditions.problem import System
from skewinterp.algorithms.interpolation.solutions.planned import Planned
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.algorithms.newton.solver import Solver, lifting_pays
from skewinterp.algorithms.newton.table import peel_all
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Table


class ExactParts(Planned[E]):
    """The `Parts` of an exact problem."""

    _polynomial: Polynomial[E] | None = None
    _form: NewtonForm[E] | None = None
    _passes: tuple[tuple[Table, list[int]], ...] = ()

    def solve(self, method: Callable[[System[E]], Polynomial[E]]) -> None:
        """Find the polynomial now, by the `method` for one system."""
        self._polynomial = self._combine(method)
        self.homogeneous.like = self._polynomial.coefficients

    def solve_newton(self, solver: Solver) -> Polynomial[E]:
        """Find the polynomial now, and keep the tables for the Newton form."""

        def newton(system: System[E]) -> Polynomial[E]:
            if lifting_pays(system):
                return solver.lift(system)
            self._passes += (peel_all(system, progress=solver.progress),)
            return Polynomial(self.ring, self._passes[-1][0].expand())

        self.keep(solver)
        self._polynomial = self._combine(newton)
        self.homogeneous.like = self._polynomial.coefficients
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
            if self._polynomial is None and lifting_pays(self.plan.systems[0]):
                # It costs a fraction of the steps, and far less than multiplying them out.
                self.solve(replace(self.solver, progress=None).solve)
            passes = [(table.steps(), order) for table, order in self._passes]
            passes = passes or [self.solver.steps(system) for system in self.plan.systems]
            steps = [step for own, _ in passes for step in own]
            self._form = NewtonForm(self.ring, steps, passes[0][1])
            if self._polynomial is not None:
                self._form.polynomial = self._polynomial
        return self._form

    def lowest(self) -> Polynomial[E] | None:
        system, *later = self.plan.systems
        return None if later else self.solver.lowest(system, list(self.plan.homogeneous()))
