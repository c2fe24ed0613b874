"""The parts of a solution set that do not depend on the values: P, Q and the basis."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Generic

from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.problem import System
from skewinterp.algorithms.ideals.minimal import minimal_polynomial
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.newton.solver import Solver
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.tolerance import check_miss
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.shortcuts import Condition, Side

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
        check_miss(self._ring.base, "a polynomial of the basis misses its conditions", max(misses))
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
