"""The parts of a solution set in an inexact ring. Each is measured before it is handed out."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.problem import Progress, System, derivatives
from skewinterp.algorithms.conditions.rounding import rounding_size
from skewinterp.algorithms.interpolation.solutions.advice import bits_needed, lowest_miss
from skewinterp.algorithms.interpolation.solutions.planned import Planned
from skewinterp.algorithms.interpolation.solutions.refinement import (
    Found,
    best_form,
    best_polynomial,
    form_miss,
)
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.algorithms.newton.solver import Solver
from skewinterp.algorithms.newton.stopping import FINE
from skewinterp.errors import Advice, NonFiniteError, Remedy, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, tolerance_size

_MISSES = "the interpolating polynomial misses its conditions"


class RoundedParts(Planned[E]):
    """The `Parts` of an inexact problem."""

    _found: Found[Polynomial[E]] | None = None
    _form: Found[NewtonForm[E]] | None = None
    _reported = False

    @property
    def _tolerance(self) -> float:
        return tolerance_size(self.ring.base)

    def lowest(self) -> None:
        return None

    def solve(self, method: Callable[[System[E]], Polynomial[E]]) -> None:
        """Find the polynomial now, by another method than Newton's."""
        f = self._combine(method)
        miss = residuals.residual(self.problem, f)
        self._found = Found(f, miss, miss)
        self._report(self._found, "newton")

    def solve_newton(self, solver: Solver) -> None:
        """Find the polynomial now.

        Where pairs leave freedom, the canonical solution may be hopeless and `lowest_degree`
        accurate. Then only reading `polynomial` warns or fails.
        """
        self.keep(solver)
        if not self.dimension:
            self._found = self._newton(solver.progress)
            self._report(self._found)
        elif solver.progress:
            with suppress(NonFiniteError):
                self._found = self._newton(solver.progress)

    @property
    def polynomial(self) -> Polynomial[E]:
        """The steps of a grown form were not pivoted, so it may need a new start."""
        if self._found is None and self._grown is not None:
            with suppress(NonFiniteError):
                f = self._grown._expanded
                if (miss := residuals.residual(self.problem, f)) <= rounding_size(
                    self.ring.base, FINE
                ):
                    self._found = Found(f, miss)
        if self._found is None:
            self._grown, self._found = None, self._newton(self.solver.progress)
        if not self._reported:
            self._report(self._found)
        return self._found.result

    def _newton(self, progress: Progress | None) -> Found[Polynomial[E]]:
        try:
            return best_polynomial(self.problem, self.plan, self.homogeneous, progress)
        except NonFiniteError as error:
            advice = Advice(bits_needed(self.problem, self.plan, None), self._remedies())
            raise NonFiniteError(f"the coefficients are out of range. {advice}") from error

    def _report(self, found: Found[Polynomial[E]], *methods: Remedy) -> None:
        if found.miss > self._tolerance:
            remedies = self._remedies(*methods)
            remedies += found.remedies if remedies in ((), ("newton_form",)) else ()
            bits = bits_needed(self.problem, self.plan, found.whole)
            warn_inaccurate(_MISSES, found.miss, Advice(bits, remedies, found.degree))
        self._reported = True

    def _remedies(self, *methods: Remedy) -> tuple[Remedy, ...]:
        """The first other way that meets the tolerance, if any does."""
        problem, plan = self.problem, self.plan
        misses: dict[Remedy, Callable[[], float]] = {
            "newton": lambda: best_polynomial(problem, plan, self.homogeneous, None).miss,
            "lowest_degree": lambda: lowest_miss(problem, plan),
            "newton_form": lambda: math.inf if derivatives(problem) else self._find_form().miss,
        }
        for remedy in (*methods, "lowest_degree", "newton_form"):
            with suppress(NonFiniteError):
                if misses[remedy]() <= self._tolerance:
                    return (remedy,)
        return ()

    def _find_form(self, progress: Progress | None = None) -> Found[NewtonForm[E]]:
        if self._form is None and self._grown is not None:
            with suppress(NonFiniteError):
                miss = form_miss(self.problem, self.plan, self._grown)
                if miss <= rounding_size(self.ring.base, FINE):
                    self._form = Found(self._grown, miss)
        self._form = self._form or best_form(self.problem, self.plan, progress)
        return self._form

    @cached_property
    def form(self) -> NewtonForm[E]:
        form, miss, whole, degree = found = self._find_form(self.solver.progress)
        if miss > self._tolerance:
            advice = Advice(bits_needed(self.problem, self.plan, whole), found.remedies, degree)
            warn_inaccurate("the Newton form misses its conditions", miss, advice)
        form._problem = self.problem
        return form

    def extended_form(self, system: System[E]) -> NewtonForm[E] | None:
        """The form for a `system` with one more condition, unless that would only add noise."""
        new, base = system.conditions[-1], self.ring.base
        with suppress(NonFiniteError):
            form = self._grown or self._find_form().result
            scale = base.largest(c.value for c in system.conditions)
            if not base.negligible(form.evaluate(new.node, side=new.side) - new.value, scale):
                return form._extended(system)
        return None
