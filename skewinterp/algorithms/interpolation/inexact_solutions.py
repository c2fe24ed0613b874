"""The parts of a solution set in an inexact ring, and the advice that goes with a poor one.

Each part is measured against the conditions before it is handed out, and warns if it does not meet
them; see `residuals.py`. A warning suggests only remedies that were run, and met the conditions.
If the interpolant oscillates between the nodes, it suggests a least-squares fit instead.
"""

import math
from contextlib import suppress
from functools import cached_property
from itertools import takewhile

from skewinterp import tuning
from skewinterp.algorithms.interpolation import newton_inexact
from skewinterp.algorithms.interpolation.exact_solutions import Interpolation
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial
from skewinterp.algorithms.interpolation.newton_form import FormEvaluator, NewtonForm, extended_form
from skewinterp.algorithms.interpolation.newton_inexact import Candidate, T, oscillation
from skewinterp.algorithms.interpolation.plan import Solve
from skewinterp.algorithms.interpolation.residuals import Residuals, remaining, unmet_residual
from skewinterp.algorithms.interpolation.solution_set import SolutionSet, cached_part
from skewinterp.algorithms.problem import Problem, Progress, System, derivatives, problem_of
from skewinterp.algorithms.projection import Projection, has_norm, samples_of
from skewinterp.algorithms.rounding import Levels, check_residual, expected_loss, levels, precision
from skewinterp.errors import Advice, NonFiniteError, Remedy, bits_for, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


class _OnlyMoreBits(Advice):
    """Advice that will meet the conditions, and is no promise for the values between the nodes."""

    def __str__(self) -> str:
        return f"{super().__str__()}. No fit predicts these values, so the result may oscillate"


class InexactInterpolation(Interpolation[E]):
    """The solutions in an inexact ring. A part that is poor warns once, when it is first read."""

    _form: Candidate[E, NewtonForm[E]] | None = None

    @cached_property
    def _level(self) -> Levels:
        return levels(self.ring.base)

    def _find_minimal(self, side: Side) -> Polynomial[E]:
        system = self._plan.only(side)
        if system.orders:
            return self._solver.minimal(system)
        nodes, progress = system.nodes(side), self._solver.progress
        return minimal_polynomial(self.ring, nodes, side=side, progress=progress)

    def _find_basis(self) -> tuple[Polynomial[E], ...]:
        refined = list(map(self._refined, super()._find_basis(), self._plan.homogeneous()))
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
        corrections = tuning.BASIS_CORRECTIONS if len(self._plan.systems) == 1 else 0
        with suppress(NonFiniteError):
            for _ in range(1 + corrections):
                if tried:
                    b += self._solver.solve(remaining(system, b))
                residuals = Residuals(self._vanishing, b, log_unit=log_data)
                tried.append((b, residuals.relative))
                if residuals.met or residuals.normwise > tolerance:
                    break
        return min(tried, key=lambda result: result[1], default=(b, math.inf))

    def _lowest(self, warn_if_unclear: bool = True) -> Polynomial[E]:
        from skewinterp.algorithms.interpolation.lowest_degree import search_lowest

        if len(self._plan.systems) == 1 and has_norm(self.ring):
            return search_lowest(self.problem, self._plan, warn_if_unclear)
        return SolutionSet._lowest(self)

    def _unmet_residual(self, f: Polynomial[E]) -> float | None:
        return unmet_residual(self.problem, f)

    def _measured(self, f: T) -> Candidate[E, T]:
        return newton_inexact.measured(self.problem, self._plan.systems[0], f, self.size)

    def _if_accurate(self, f: T) -> Candidate[E, T] | None:
        """The steps that `add` appends are not pivoted, and serve only if nothing is lost."""
        found = self._measured(f)
        own, level = found.residuals, self._level
        return (
            found if own.normwise <= level.accurate and own.pointwise <= level.tolerance else None
        )

    def _grown_form(self, system: System[E], problem: Problem[E]) -> NewtonForm[E] | None:
        """The form for a `system` with one more condition, unless that would only add noise."""
        *old, new = system.conditions
        if old == self._plan.systems[0].conditions:
            with suppress(NonFiniteError):
                form, base = self._grown or self._best_form().result, self.ring.base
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
        self._parts["polynomial"] = self._checked(self._measured(self.polynomial), "newton")

    def _solve_by_newton(self) -> None:
        """Find the polynomial now.

        Where pairs leave freedom, the canonical solution may be hopeless and `lowest_degree`
        accurate. Then only reading `polynomial` warns or fails.
        """
        if not self.dimension:
            super()._solve_by_newton()
        elif self._solver.progress:
            with suppress(NonFiniteError):
                self._by_newton()

    def _find_polynomial(self) -> Polynomial[E]:
        return self._checked(self._by_newton())

    @cached_part
    def _by_newton(self) -> Candidate[E, Polynomial[E]]:
        """The polynomial before its check: from the form that `add` grew, or from a new pass."""
        if self._grown:
            with suppress(NonFiniteError):
                if found := self._if_accurate(FormEvaluator(self._grown).expanded()):
                    return found
            self._grown = None
        try:
            return self._best_polynomial(self._solver.progress)
        except NonFiniteError as error:
            advice = self._advice(None, "lowest_degree", "newton_form")
            raise NonFiniteError(f"the coefficients are out of range. {advice}") from error

    def _best_polynomial(self, progress: Progress | None = None) -> Candidate[E, Polynomial[E]]:
        """Of two stages, the second is left out if the first meets all conditions."""
        system, *later = self._plan.systems
        if not later:
            return newton_inexact.best_polynomial(self.problem, system, progress)
        first = self._measured(newton_inexact.solve_alone(system, progress))
        if first.residuals.relative <= self._level.accurate:
            return first
        g = newton_inexact.solve_alone(later[0], progress)
        both = self._measured(first.result + self.left_minimal * g)
        return min(first, both, key=lambda candidate: candidate.residuals.relative)

    def _checked(self, found: Candidate[E, Polynomial[E]], *methods: Remedy) -> Polynomial[E]:
        """The polynomial to hand out. It warns if that does not meet its conditions."""
        found = found._replace(residuals=found.residuals.confirmed())
        if not found.residuals.met:
            advice = self._advice(found, *methods, "lowest_degree", "newton_form")
            useless = found.residuals.normwise > self._level.doubt
            by_form = advice.remedies[:1] == ("newton_form",)
            if found.whole and useless and by_form and self._best_form().length == self.size:
                # Even the Newton form needs all N steps, so the early stop is of no use.
                found = found.whole
            what = "the interpolating polynomial misses its conditions"
            warn_inaccurate(what, found.residuals.relative, advice)
        return found.result

    def _best_form(self, progress: Progress | None = None) -> Candidate[E, NewtonForm[E]]:
        if self._form is None and self._grown:
            with suppress(NonFiniteError):
                self._form = self._if_accurate(self._grown)
        self._form = self._form or newton_inexact.best_form(
            self.problem, self._plan.systems, progress
        )
        return self._form

    def _find_form(self) -> NewtonForm[E]:
        found = self._best_form(self._solver.progress)
        if not found.residuals.met:
            what = "the Newton form misses its conditions"
            warn_inaccurate(what, found.residuals.relative, self._advice(found))
        return found.result

    def _works(self, remedy: Remedy) -> bool:
        """Whether another way to the solution meets the conditions."""
        with suppress(NonFiniteError):
            if remedy == "newton":
                return self._best_polynomial().residuals.confirmed().met
            if remedy == "newton_form":
                return self._best_form().residuals.met
            if self.dimension and self._can_fit:
                projection = Projection(self.ring, samples_of(self.problem))
                degrees = range(min(len(self._given), tuning.ADVICE_DEGREE_LIMIT))
                for degree in takewhile(projection.reach, degrees):
                    if projection.residual(degree) < self._level.tolerance - 4:
                        return Residuals(self.problem, projection.polynomial(degree)).met
        return False

    @property
    def _can_fit(self) -> bool:
        return has_norm(self.ring) and not derivatives(self.problem)

    def _advice(self, poor: Candidate[E, T] | None, *remedies: Remedy) -> Advice:
        """The first of the `remedies` that works, a fit, and more bits, ranked.

        `poor` is the result that calls for advice, unless there is none. A fit is advised only if
        it predicts the samples to within half their size.
        """
        whole = poor and (poor if poor.length == self.size else poor.whole)
        bits, remedy = self._bits_needed(whole), next(filter(self._works, remedies), None)
        working = () if remedy is None else (remedy,)
        only_small_values = whole and whole.residuals.normwise <= self._level.tolerance
        if remedy not in (None, "newton_form") or only_small_values or not self._can_fit:
            return Advice(bits, working)
        with suppress(NonFiniteError):
            degree, log_error = Projection(self.ring, samples_of(self.problem)).cross_validate()
            system, doubt = self._plan.systems[0], self._level.doubt
            if remedy is None or oscillation(system, self._best_form().result, degree + 1) > doubt:
                # More bits would give the same oscillating interpolant.
                fits = log_error < -1
                return Advice(None, ("fit",), degree, False) if fits else _OnlyMoreBits(bits)
            # Values count as noisy only if there are several for each coefficient of the fit.
            samples_to_spare = len(self._given) >= 4 * (degree + 3)
            if samples_to_spare and self._level.tolerance < log_error < -1:
                return Advice(bits, ("fit", *working), degree)
        return Advice(bits, working)

    def _bits_needed(self, whole: Candidate[E, T] | None) -> int | None:
        """The precision that the interpolant needs, by its `whole` pass if that was measured."""
        nodes = self._plan.nodes("left") + self._plan.nodes("right")
        bits = precision(self.ring.base)
        loss = whole.residuals.relative + bits if whole else expected_loss(self.ring, nodes)
        # Nodes of one class up to rounding will be distinct but close, and lose the present bits.
        shared = self.dimension or len(nodes) < len(self._given)
        return bits_for(loss + bits * bool(shared), bits)
