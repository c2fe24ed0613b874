"""The parts of a solution set in an inexact ring, and the advice that goes with a poor one.

Each part is measured against the conditions before it is handed out, and warns if it does not meet
them; see `residuals.py`. Advice is tried before it is given. Its first piece must also be good
between the nodes, so an interpolant that oscillates there is not recommended where a fit will do.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, takewhile
from operator import attrgetter

from skewinterp import tuning
from skewinterp.algorithms import rounding
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial
from skewinterp.algorithms.interpolation.newton import peel_all
from skewinterp.algorithms.interpolation.newton_form import (
    NewtonForm,
    Steps,
    extended_form,
)
from skewinterp.algorithms.interpolation.newton_inexact import (
    Candidate,
    Measure,
    Pass,
    Search,
    T,
    best_of_two_passes,
    best_polynomial,
    solve_alone,
)
from skewinterp.algorithms.interpolation.plan import Plan, Solve
from skewinterp.algorithms.interpolation.residuals import Residuals, excess, remaining
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.interpolation.solutions import Interpolation
from skewinterp.algorithms.problem import Problem, Progress, System, derivatives, problem_of
from skewinterp.algorithms.projection import Projection, has_norm, samples_of
from skewinterp.algorithms.rounding import check_residual, levels, precision, relative
from skewinterp.errors import Advice, NonFiniteError, Remedy, bits_for, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.tolerance import power_of_two
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Side


def _measured_form(
    problem: Problem[E], plan: Plan[E], form: NewtonForm[E]
) -> Candidate[E, NewtonForm[E]]:
    """A form with its residuals. One that stops early must also have the canonical shifts."""
    system, length = plan.systems[0], len(form.steps)
    shifts = system.shifts() if length < len(system.conditions) else ()
    return Candidate(form, length, Residuals(problem, Steps(form), shifts))


def _scaled_form(
    problem: Problem[E], plan: Plan[E], scale: E, progress: Progress | None = None
) -> Candidate[E, NewtonForm[E]]:
    """The best Newton form in z/scale for the first system of a plan."""
    ring, conditions, pairs, orders = system = plan.systems[0]
    if scale != ring.base.one:
        m, powers = orders or [0] * len(conditions), [ring.base.one]
        for _ in range(2 * max(m) + 1):
            powers.append(powers[-1] * scale)
        conditions = [
            c._replace(node=c.node / scale, value=c.value * powers[order])
            for c, order in zip(conditions, m, strict=True)
        ]
        pairs = [p._replace(shift=p.shift * powers[m[p.left] + m[p.right] + 1]) for p in pairs]
        system = System(ring, conditions, pairs, orders)

    def build(run: Pass[E], count: int) -> Candidate[E, NewtonForm[E]]:
        form = NewtonForm(ring, run.steps(count), run.order[:count], scale, problem)
        return _measured_form(problem, plan, form)

    def solve(run: Pass[E], measure: Measure[E]) -> Candidate[E, NewtonForm[E]]:
        # A whole form can meet noise at the nodes to rounding, and be wild between them.
        return Search(run, build, measure).best(levels(ring.base).tolerance)

    return best_of_two_passes(system, solve, attrgetter("valuewise"), progress)


def _range_keeping_scale(system: System[E]) -> E | None:
    """The mean distance of the nodes, if dividing by it at each step would leave the range.

    A power of two divides the nodes without rounding, and is taken if it is near enough.
    """
    base, count = system.ring.base, len(system.conditions)
    log_scale = rounding.capacity(system.ring, [c.node for c in system.conditions])
    if abs(log_scale) * count <= tuning.FORM_RANGE_BITS:
        return None
    rest = log_scale - round(log_scale)
    factor = Fraction(
        2**rest if abs(rest) * count > tuning.FORM_RANGE_BITS else 1
    ).limit_denominator(1024)
    return power_of_two(base, round(log_scale)) * base.scalar(factor)


def best_form(
    problem: Problem[E], plan: Plan[E], progress: Progress | None
) -> Candidate[E, NewtonForm[E]]:
    """The canonical solution as a Newton form, in z/scale if it would leave the range otherwise."""
    ring, (system, *later) = problem.ring, plan.systems
    found, overflow = [], None
    try:
        found.append(plain := _scaled_form(problem, plan, ring.base.one, progress))
        if plain.residuals.overall <= levels(ring.base).accurate:
            return plain
        log_norms = [abs(ring.base.size(step.value)) for step in plain.result.steps]
        whole = plain.length == len(system.conditions) and not later
        if whole and max(log_norms, default=0) <= tuning.FORM_RANGE_BITS:
            return plain  # All steps are within the range, so a scale would gain nothing.
    except NonFiniteError as error:
        overflow = error
    with suppress(NonFiniteError):
        if later:
            steps = [step for stage in plan.systems for step in peel_all(stage)[0].steps()]
            found.append(_measured_form(problem, plan, NewtonForm(ring, steps, problem=problem)))
        elif not ring.is_twisted and (scale := _range_keeping_scale(system)) is not None:
            found.append(_scaled_form(problem, plan, scale))
    if overflow and not found:
        raise overflow
    return min(found, key=lambda candidate: candidate.residuals.relative)


def _oscillates(problem: Problem[E], form: NewtonForm[E], trend_length: int) -> bool:
    """Whether what a form adds to its first steps is far larger between the nodes than at them."""
    base = problem.ring.core.require_coordinates("midpoints")
    zero, half = base.zero, base.scalar(Fraction(1, 2))
    steps = [s._replace(value=zero) if n < trend_length else s for n, s in enumerate(form.steps)]
    rest = NewtonForm(form.ring, steps, scale=form.scale)
    entries = [*problem.left, *problem.right]
    nodes = sorted((node for node, _ in entries), key=base.coordinates)
    at_nodes = max(
        base.largest(rest.evaluate_many([node for node, _ in own], side=side))
        for side, own in zip(SIDES, (problem.left, problem.right), strict=True)
    )
    midpoints = [(a + b) * half for a, b in pairwise(nodes)]
    between = base.largest(rest.evaluate_many(midpoints, side=form.steps[0].side))
    visible = base.largest(value for _, value in entries) + levels(base).doubt
    return between > max(at_nodes + tuning.OSCILLATION_BITS, visible)


class _OnlyMoreBits(Advice):
    """Advice that will meet the conditions, and is no promise for the values between the nodes."""

    def __str__(self) -> str:
        return f"{super().__str__()}. No fit predicts these values, so the result may oscillate"


class InexactInterpolation(Interpolation[E]):
    """The solutions in an inexact ring. A part that is poor warns once, when it is first read."""

    _found: Candidate[E, Polynomial[E]] | None = None
    _form: Candidate[E, NewtonForm[E]] | None = None

    @cached_property
    def _level(self) -> rounding.Levels:
        return levels(self.ring.base)

    def _minimal(self, side: Side) -> Polynomial[E]:
        system = self._plan.only(side)
        if system.orders:
            return self._solver.minimal(system)
        nodes, progress = system.nodes(side), self._solver.progress
        return minimal_polynomial(self.ring, nodes, side=side, progress=progress)

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        refined = list(map(self._refined, self._homogeneous(), self._plan.homogeneous()))
        worst = max((residual for _, residual in refined), default=-math.inf)
        check_residual(self.ring.base, "a polynomial of the basis misses its conditions", worst)
        return tuple(b for b, _ in refined)

    @cached_property
    def _vanishing(self) -> Problem[E]:
        return problem_of(self.ring, [c._replace(value=self.ring.base.zero) for c in self._given])

    def _refined(self, b: Polynomial[E], system: System[E]) -> tuple[Polynomial[E], float]:
        """b and its residual, beside the data of its system and beside its own terms.

        Iterative refinement helps if rounding at the large nodes has drowned the small ones.
        """
        base, conditions = self.ring.base, system.conditions
        shifts = [conditions[p.left].node * p.shift for p in system.pairs if p.shift != base.zero]
        log_data = base.largest([*shifts, *(c.value for c in conditions if c.value != base.zero)])
        tolerance, tried = self._level.tolerance, list[tuple[Polynomial[E], float]]()
        with suppress(NonFiniteError):
            for _ in range(1 + tuning.BASIS_CORRECTIONS * (len(self._plan.systems) == 1)):
                b += self._solver.solve(remaining(system, b)) if tried else b.ring.zero
                residuals = Residuals(self._vanishing, b)
                overall = relative(residuals.log_absolute, log_data)
                own = overall if overall > tolerance else max(overall, residuals.beside_terms)
                tried.append((b, own))
                if not overall <= tolerance < own:
                    break
        return min(tried, key=lambda result: result[1], default=(b, math.inf))

    def _lowest(self, doubts: bool = True) -> Polynomial[E]:
        from skewinterp.algorithms.interpolation.lowest_degree import search_lowest

        if len(self._plan.systems) == 1 and has_norm(self.ring):
            return search_lowest(self._plan, self._excess, doubts)
        return SolutionSet._lowest(self)

    def _excess(self, f: Polynomial[E]) -> float | None:
        return excess(self.problem, f)

    def _measured(self, f: Polynomial[E]) -> Candidate[E, Polynomial[E]]:
        return Candidate(f, self.size, Residuals(self.problem, f))

    def _is_met(self, residuals: Residuals[E]) -> bool:
        return residuals.relative <= self._level.tolerance

    def _if_accurate(self, found: Candidate[E, T]) -> Candidate[E, T] | None:
        """The steps that `add` appends are not pivoted, and serve only if nothing is lost."""
        own, level = found.residuals, self._level
        return found if own.overall <= level.accurate and own.valuewise <= level.tolerance else None

    def _grown_form(self, system: System[E], problem: Problem[E]) -> NewtonForm[E] | None:
        """The form for a `system` with one more condition, unless that would only add noise."""
        *old, new = system.conditions
        if old == self._plan.systems[0].conditions:
            with suppress(NonFiniteError):
                form, base = self._grown or self._find_form().result, self.ring.base
                residual = form.evaluate(new.node, side=new.side) - new.value
                if not base.negligible(residual, base.largest(c.value for c in system.conditions)):
                    return extended_form(form, system, problem)
        return None

    def _solve_by(self, method: Solve[E]) -> None:
        try:
            super()._solve_by(method)
        except ZeroDivisionError:
            advice = self._advice(None, "newton", "newton_form")
            raise NonFiniteError(f"this method loses all digits of a divisor. {advice}") from None
        vars(self).update(polynomial=self._checked(self._measured(self.polynomial), "newton"))

    def _solve_by_newton(self) -> None:
        """Find the polynomial now.

        Where pairs leave freedom, the canonical solution may be hopeless and `lowest_degree`
        accurate. Then only reading `polynomial` warns or fails.
        """
        if not self.dimension:
            super()._solve_by_newton()
        elif self._solver.progress:
            with suppress(NonFiniteError):
                self._found = self._newton(self._solver.progress)

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        if self._found is None and self._grown:
            with suppress(NonFiniteError):
                self._found = self._if_accurate(self._measured(Steps(self._grown).expanded()))
        if self._found is None:
            self._grown, self._found = None, self._newton(self._solver.progress)
        return self._checked(self._found)

    def _best_polynomial(self, progress: Progress | None = None) -> Candidate[E, Polynomial[E]]:
        """Of two stages, the second is left out if the first meets all conditions."""
        system, *later = self._plan.systems
        if not later:
            return best_polynomial(self.problem, system, progress)
        first = self._measured(solve_alone(system, progress))
        if first.residuals.relative <= self._level.accurate:
            return first
        g = solve_alone(later[0], progress)
        both = self._measured(first.result + self.left_minimal * g)
        return min(first, both, key=lambda candidate: candidate.residuals.relative)

    def _newton(self, progress: Progress | None) -> Candidate[E, Polynomial[E]]:
        try:
            return self._best_polynomial(progress)
        except NonFiniteError as error:
            advice = self._advice(None, "lowest_degree", "newton_form")
            raise NonFiniteError(f"the coefficients are out of range. {advice}") from error

    def _checked(self, found: Candidate[E, Polynomial[E]], *methods: Remedy) -> Polynomial[E]:
        """The polynomial to hand out. It warns if that does not meet its conditions."""
        found = found._replace(residuals=found.residuals.confirmed())
        if not self._is_met(found.residuals):
            whole = found if found.length == self.size else found.whole
            remedies = *methods, "lowest_degree", "newton_form"
            advice = self._advice(whole and whole.residuals, *remedies)
            useless = found.residuals.overall > self._level.doubt
            by_form = advice.remedies[:1] == ("newton_form",)
            if whole and useless and by_form and self._find_form().length == self.size:
                # No few steps stand for this data, so the interpolant itself is the better answer.
                found = whole
            what = "the interpolating polynomial misses its conditions"
            warn_inaccurate(what, found.residuals.relative, advice)
        return found.result

    def _find_form(self, progress: Progress | None = None) -> Candidate[E, NewtonForm[E]]:
        if self._form is None and self._grown:
            with suppress(NonFiniteError):
                self._form = self._if_accurate(
                    _measured_form(self.problem, self._plan, self._grown)
                )
        self._form = self._form or best_form(self.problem, self._plan, progress)
        return self._form

    @cached_property
    def newton_form(self) -> NewtonForm[E]:
        found = self._find_form(self._solver.progress)
        if not self._is_met(found.residuals):
            whole = found if found.length == self.size else found.whole
            advice = self._advice(None if whole is None else whole.residuals)
            what = "the Newton form misses its conditions"
            warn_inaccurate(what, found.residuals.relative, advice)
        return found.result

    def _works(self, remedy: Remedy) -> bool:
        """Whether another way to the solution meets the conditions."""
        with suppress(NonFiniteError):
            if remedy == "newton":
                return self._is_met(self._best_polynomial().residuals.confirmed())
            if remedy == "newton_form":
                return self._is_met(self._find_form().residuals)
            if self.dimension and self._can_fit:
                projection = Projection(self.ring, samples_of(self.problem))
                degrees = range(min(len(self._given), tuning.ADVICE_DEGREE_LIMIT))
                for degree in takewhile(projection.reach, degrees):
                    if projection.residual(degree) < self._level.tolerance - 4:
                        return self._is_met(Residuals(self.problem, projection.polynomial(degree)))
        return False

    @property
    def _can_fit(self) -> bool:
        return has_norm(self.ring) and not derivatives(self.problem)

    def _advice(self, whole: Residuals[E] | None, *remedies: Remedy) -> Advice:
        """The first of the `remedies` that works, a fit, and more bits, ranked.

        `whole` belongs to the result with a step for each condition, if that is known. A fit is
        advised only if it predicts the samples to within half their size.
        """
        bits, remedy = self._bits_needed(whole), next(filter(self._works, remedies), None)
        working = () if remedy is None else (remedy,)
        only_small_values = whole is not None and whole.overall <= self._level.tolerance
        if remedy not in (None, "newton_form") or only_small_values or not self._can_fit:
            return Advice(bits, working)
        with suppress(NonFiniteError):
            degree, log_error = Projection(self.ring, samples_of(self.problem)).cross_validate()
            if remedy is None or _oscillates(self.problem, self._find_form().result, degree + 1):
                # More bits would give the same oscillating interpolant.
                fits = log_error < -1
                return Advice(None, ("fit",), degree, False) if fits else _OnlyMoreBits(bits)
            # Values count as noisy only if there are several for each coefficient of the fit.
            samples_to_spare = len(self._given) >= 4 * (degree + 3)
            if samples_to_spare and self._level.tolerance < log_error < -1:
                return Advice(bits, ("fit", *working), degree)
        return Advice(bits, working)

    def _bits_needed(self, whole: Residuals[E] | None) -> int | None:
        """The precision at which the interpolant would meet its conditions."""
        nodes, bits = (
            self._plan.nodes("left") + self._plan.nodes("right"),
            precision(self.ring.base),
        )
        loss = rounding.expected_loss(self.ring, nodes) if whole is None else whole.relative + bits
        # With more bits, nodes that share a class now only nearly do, which costs the present bits.
        shared = self.dimension or len(nodes) < len(self._given)
        return bits_for(loss + bits * bool(shared), bits)
