"""The most accurate polynomial, and the most accurate Newton form, that inexact passes give."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.problem import Problem, Progress, System
from skewinterp.algorithms.conditions.rounding import capacity, rounding_size
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.interpolation.solutions.advice import noisy_degree
from skewinterp.algorithms.interpolation.solutions.homogeneous import Homogeneous
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.algorithms.newton.stopping import FINE, Pass, Search, solve_alone
from skewinterp.algorithms.newton.table import peel_all
from skewinterp.errors import NonFiniteError, Remedy
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, tolerance_size

T = TypeVar("T")

_RANGE = 500
"""The size to which the values of a form's steps may grow or shrink, before z is scaled."""


class Found(NamedTuple, Generic[T]):
    """A result, with what a warning would say of it.

    Attributes:
        miss: The size of its relative residual.
        whole: The same for the result of all steps, if that was measured.
        degree: The degree that explains the values up to noise, if they look noisy.
    """

    result: T
    miss: float
    whole: float | None = None
    degree: int | None = None

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return () if self.degree is None else ("fit",)


def best_polynomial(
    problem: Problem[E], plan: Plan[E], homogeneous: Homogeneous[E], progress: Progress | None
) -> Found[Polynomial[E]]:
    """The canonical solution. One that misses narrowly is refined once."""
    (system, *later), base = plan.systems, problem.ring.base
    if later:
        f = solve_alone(system, progress)
        if (miss := residuals.residual(problem, f)) > rounding_size(base, FINE):
            g = f + homogeneous.left_minimal * solve_alone(later[0], progress)
            f, miss = min((f, miss), (g, residuals.residual(problem, g)), key=lambda x: x[1])
        return Found(f, miss)

    def measure(f: Polynomial[E]) -> float:
        """A pass that stops early has met the values, but perhaps not the canonical shifts."""
        early = f.degree < len(system.conditions) - 1
        return residuals.residual(problem, f, system.shifts() if early else ())

    run = Pass(system, progress)
    search = Search(run, run.polynomial, measure, partial(residuals.meets_small_values, problem))
    f, count, miss = search.best()
    cheap = count < len(system.conditions) and miss > rounding_size(base, FINE)
    if (cheap or miss > tolerance_size(base)) and miss < 0:
        with suppress(NonFiniteError):
            again = Pass(residuals.remaining(system, f))
            again.peel(count)
            g = f + again.polynomial(count)
            f, miss = min((f, miss), (g, measure(g)), key=lambda x: x[1])
    return Found(f, miss, search.whole and search.whole.miss, noisy_degree(search))


def form_miss(problem: Problem[E], plan: Plan[E], form: NewtonForm[E]) -> float:
    """The size of a form's relative residual."""
    system = plan.systems[0]
    shifts = system.shifts() if len(form.steps) < len(system.conditions) else problem.shifts
    return residuals.form_residual(problem, form, shifts, form._shift)


def best_form(
    problem: Problem[E], plan: Plan[E], progress: Progress | None
) -> Found[NewtonForm[E]]:
    """The canonical solution as a Newton form, in z/scale if it would leave the range otherwise."""
    ring, (system, *later) = problem.ring, plan.systems
    found, failure = None, None
    try:
        found = _scaled_form(problem, plan, ring.base.one, progress)
        if found.miss <= rounding_size(ring.base, FINE):
            return found
    except NonFiniteError as error:
        failure = error
    others = [] if found is None else [found]
    with suppress(NonFiniteError):
        if later:
            steps = [step for stage in plan.systems for step in peel_all(stage)[0].steps()]
            form = NewtonForm(ring, steps)
            others.append(Found(form, form_miss(problem, plan, form)))
        elif not ring.is_twisted:
            size = capacity(ring, [c.node for c in system.conditions])
            if abs(size) * len(system.conditions) > _RANGE:
                scale = Fraction(2) ** math.floor(size) * Fraction(
                    round(2 ** (10 + size % 1)), 1024
                )
                others.append(_scaled_form(problem, plan, ring.base.scalar(scale), None))
    if failure and not others:
        raise failure
    return min(others, key=lambda other: other.miss)


def _scaled_form(
    problem: Problem[E], plan: Plan[E], scale: E, progress: Progress | None
) -> Found[NewtonForm[E]]:
    ring, conditions, pairs, _ = system = plan.systems[0]
    if scale != ring.base.one:
        conditions = [c._replace(node=c.node / scale) for c in conditions]
        system = System(ring, conditions, [p._replace(shift=p.shift * scale) for p in pairs])
    run = Pass(system, progress)
    search = Search(
        run,
        lambda count: NewtonForm(ring, run.steps(count), run.order[:count], scale),
        partial(form_miss, problem, plan),
        partial(residuals.meets_small_values, problem),
    )
    form, _, miss = search.best()
    return Found(form, miss, search.whole and search.whole.miss, noisy_degree(search))
