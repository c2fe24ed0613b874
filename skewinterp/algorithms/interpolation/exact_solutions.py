"""The parts of a solution set in an exact ring, which a plan yields on demand."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Generic

from skewinterp.algorithms.interpolation import residuals
from skewinterp.algorithms.interpolation.lagrange import minimal_by_factors
from skewinterp.algorithms.interpolation.lifting import Solver, lifting_pays
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial
from skewinterp.algorithms.interpolation.newton import peel_all
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.problem import Problem, System
from skewinterp.algorithms.rounding import check_residual
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.shortcuts import Condition, Side, Table

# The parts of a solution set that do not depend on the values: P, Q and the basis.

_CORRECTIONS = 3
"""Each gains at most the bits of the field, at the small nodes."""


class Homogeneous(Generic[E]):
    """P, Q and the basis of a plan for the `given` conditions, each computed when first needed.

    Attributes:
        solver: What computes them.
        like: The coefficients of a solution, whose denominator the same nodes will give again.
    """

    solver = Solver()
    like: Sequence[E] = ()

    def __init__(self, plan: Plan[E], given: Sequence[Condition[E]]) -> None:
        self._plan, self._given, self._ring = plan, given, plan.systems[0].ring

    def _minimal(self, side: Side) -> Polynomial[E]:
        system = self._plan.only(side)
        if not self._ring.base.exact and not system.orders:  # This checks its result.
            nodes, progress = system.nodes(side), self.solver.progress
            return minimal_polynomial(self._ring, nodes, side=side, progress=progress)
        alone = len(system.conditions) == len(self._plan.systems[0].conditions)
        return self.solver.minimal(system, self.like if alone else ())

    @cached_property
    def left_minimal(self) -> Polynomial[E]:
        return self._minimal("left")

    @cached_property
    def right_minimal(self) -> Polynomial[E]:
        return self._minimal("right")

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        systems = list(self._plan.homogeneous())
        basis = tuple(self.solver.solve_many(systems))
        if len(self._plan.systems) > 1:
            basis = tuple(self.left_minimal * g for g in basis)
        if self._ring.base.exact or not basis:
            return basis
        basis, misses = zip(*map(self._corrected, basis, systems), strict=True)
        check_residual(
            self._ring.base, "a polynomial of the basis misses its conditions", max(misses)
        )
        return basis

    def _corrected(self, b: Polynomial[E], system: System[E]) -> tuple[Polynomial[E], float]:
        """An inexact b and its miss. Rounding at large nodes may have drowned the small ones."""
        tolerance, better = tolerance_size(self._ring.base), b
        overall, miss = residuals.homogeneous_misses(self._given, system, b)
        with suppress(NonFiniteError):
            for _ in range(_CORRECTIONS if len(self._plan.systems) == 1 else 0):
                if not overall <= tolerance < miss:
                    break
                (step,) = self.solver.solve_many([residuals.remaining(system, better)])
                better += step
                if (own := residuals.homogeneous_misses(self._given, system, better)[1]) < miss:
                    b, miss = better, own
        return b, miss

    def echelon(self) -> list[Polynomial[E]] | None:
        return self._echelon

    @cached_property
    def _echelon(self) -> list[Polynomial[E]] | None:
        if len(self._plan.systems) > 1:
            return None
        return self.solver.echelon(list(self._plan.homogeneous()), self.left_minimal)


# What the exact and the inexact parts of an interpolation's solution set share.


class Planned(Generic[E]):
    """Parts that follow from a plan. `grown` is a Newton form that `add` has extended.

    Attributes:
        solver: The caller's executor and callback, for whatever is computed later.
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

    def miss(self, f: Polynomial[E]) -> float | None:
        """The size of f's relative residual, if that is beyond the tolerance."""
        return residuals.excess((self.problem, f))

    def _combine(self, solve: Callable[[System[E]], Polynomial[E]]) -> Polynomial[E]:
        """The solution by another method than Newton's, which is not used for P either."""
        f, *later = map(solve, self.plan.systems)
        if not later:
            return f
        return f + minimal_by_factors(self.ring, self.plan.nodes("left"), "left") * later[0]


class ExactParts(Planned[E]):
    """The `Parts` of an exact problem."""

    _polynomial: Polynomial[E] | None = None
    _form: NewtonForm[E] | None = None
    _passes: tuple[tuple[Table, list[int]], ...] = ()

    def solve(self, method: Callable[[System[E]], Polynomial[E]]) -> None:
        """Find the polynomial now, by the `method` for one system."""
        self._polynomial = self._combine(method)
        self.homogeneous.like = self._polynomial.coefficients

    def solve_newton(self, solver: Solver, report: bool = True) -> Polynomial[E]:
        """Find the polynomial now, and keep the tables for the Newton form."""

        def newton(system: System[E]) -> Polynomial[E]:
            if lifting_pays(system):
                return solver.lift(system)
            self._passes += (peel_all(system, progress=solver.progress),)
            return Polynomial(self.ring, self._passes[-1][0].expand())

        self.keep(solver)
        solver = solver if report else replace(solver, progress=None)
        f, *later = map(newton, self.plan.systems)
        self._polynomial = f + self.homogeneous.left_minimal * later[0] if later else f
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
                self.solve_newton(self.solver, report=False)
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
