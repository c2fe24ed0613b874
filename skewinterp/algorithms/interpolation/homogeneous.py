"""The parts of a solution set that do not depend on the values: P, Q and the basis."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.ideals.minimal import minimal_polynomial
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.newton.solver import solve_newton
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition


class Homogeneous(Generic[E]):
    """P, Q and the basis of a plan for the `given` conditions, each computed when first needed."""

    def __init__(self, plan: Plan[E], given: Sequence[Condition[E]]) -> None:
        self._plan, self._given, self._ring = plan, given, plan.systems[0].ring

    @cached_property
    def left_minimal(self) -> Polynomial[E]:
        return minimal_polynomial(self._ring, self._plan.nodes("left"), side="left")

    @cached_property
    def right_minimal(self) -> Polynomial[E]:
        return minimal_polynomial(self._ring, self._plan.nodes("right"), side="right")

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        basis = tuple(map(solve_newton, self._plan.homogeneous()))
        if len(self._plan.systems) > 1:
            basis = tuple(self.left_minimal * g for g in basis)
        if not self._ring.base.exact:
            for b, system in zip(basis, self._plan.homogeneous(), strict=True):
                residuals.check_homogeneous(self._given, system, b)
        return basis
