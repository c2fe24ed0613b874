"""The parts of a solution set in an inexact ring. Each is measured before it is handed out."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from typing import Generic, NamedTuple, TypeVar

from skewinterp.algorithms.interpolation import residuals
from skewinterp.algorithms.interpolation.exact_solutions import Homogeneous, Planned
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton import peel_all
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.newton_inexact import FINE, Pass, Search, solve_alone
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.interpolation.residuals import residual
from skewinterp.algorithms.least_squares.projection import Projection
from skewinterp.algorithms.least_squares.samples import has_norm, samples_of
from skewinterp.algorithms.problem import Problem, Progress, System, derivatives
from skewinterp.algorithms.rounding import capacity, expected_loss, precision, rounding_size
from skewinterp.errors import Advice, NonFiniteError, Remedy, bits_for, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, tolerance_size

# What to do about an inexact interpolation that misses.

T = TypeVar("T")

_LOW = 50
"""The degree up to which a solution is sought only for the sake of advice."""


def bits_needed(problem: Problem[E], plan: Plan[E], miss: float | None) -> int | None:
    """The precision for a problem whose whole interpolant has this `miss`, if that is known."""
    ring, nodes = problem.ring, plan.nodes("left") + plan.nodes("right")
    bits = precision(ring.base)
    loss = expected_loss(ring, nodes) if miss is None else miss + bits
    # With more bits, nodes that share a class now only nearly do, which costs the present bits.
    shared = plan.dimension or len(nodes) < len(problem.left) + len(problem.right)
    return bits_for(loss + bits * bool(shared), bits)


def noisy_degree(search: Search[E, T]) -> int | None:
    """The degree that leaves only noise, if a low one does.

    Noise is what twice as many steps explain no better.
    """
    if search.short is None:
        return None
    run, records = search.run, search.run.records.items()
    for count, miss in records:
        if 2 * count > len(run.system.conditions) or miss <= tolerance_size(run.system.ring.base):
            break
        later = min(size for steps, size in records if steps <= 2 * count + 4)
        if miss <= min(later + 3, search.short.miss + 8):
            return count - 1
    return None


def lowest_miss(problem: Problem[E], plan: Plan[E]) -> float:
    """The relative miss of a solution of low degree, if pairs leave room for one."""
    ring, size = problem.ring, len(problem.left) + len(problem.right)
    if not plan.dimension or derivatives(problem) or not has_norm(ring):
        return math.inf
    projection = Projection(ring, samples_of(problem), None)
    for degree in range(min(size, _LOW)):
        if projection.reach(degree) and projection.residual(degree) < tolerance_size(ring.base) - 4:
            return residual(problem, projection.polynomial(degree))
    return math.inf


# The most accurate polynomial, and the most accurate Newton form, that inexact passes give.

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
