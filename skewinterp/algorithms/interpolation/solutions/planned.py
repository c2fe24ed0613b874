"""What the exact and the inexact parts of an interpolation's solution set share."""

from collections.abc import Callable, Sequence
from typing import Generic

from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.problem import Problem, System
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.interpolation.solutions.homogeneous import Homogeneous
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.algorithms.newton.solver import Solver
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition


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
        self.solver = self.homogeneous.solver = solver.kept()

    def miss(self, f: Polynomial[E]) -> float | None:
        """The size of f's relative residual, if that is beyond the tolerance."""
        return residuals.excess((self.problem, f))

    def _combine(self, solve: Callable[[System[E]], Polynomial[E]]) -> Polynomial[E]:
        f, *later = map(solve, self.plan.systems)
        return f + self.homogeneous.left_minimal * later[0] if later else f
