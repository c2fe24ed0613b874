"""Two-sided interpolation: the entry points, and the solution set that they return.

Given left values f^l(αᵢ) = cᵢ and right values f^r(βⱼ) = dⱼ, all solutions are

    f + Σ parameter·basis + P·h·Q,

where P and Q are the minimal polynomials of the left and the right nodes, and h is any polynomial
(Bolotnikov, arXiv:1405.3707, (5.40)). A problem is read, reduced to independent conditions by
`plan.py`, and solved by `newton.py`, `lagrange.py` or `vandermonde.py`. The function `planned`
decides, once for a problem, whether its parts are exact or inexact.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

from skewinterp.algorithms.interpolation.exact_solutions import (
    ExactParts,
    PlannedParts,
    ProblemParts,
)
from skewinterp.algorithms.interpolation.lagrange import (
    Elementary,
    elementary_polynomials,
    solve_lagrange,
)
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton_form import NewtonForm, extended_form
from skewinterp.algorithms.interpolation.plan import Plan, Solve, Stages, plan
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.interpolation.twisted import TwistedParts, change_of
from skewinterp.algorithms.interpolation.vandermonde import linear_system, solve_vandermonde
from skewinterp.algorithms.problem import (
    Conditions,
    Problem,
    Progress,
    System,
    conditions_of,
    extended,
    problem_of,
)
from skewinterp.errors import InconsistentError, InputError
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import SIDES, Condition, Side

if TYPE_CHECKING:
    from concurrent.futures import Executor

Method = Literal["newton", "lagrange", "vandermonde"]
METHODS: tuple[Method, ...] = ("newton", "lagrange", "vandermonde")


def interpolate(
    ring: OreRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    shifts: Conditions = (),
    method: Method = "newton",
    basis: Iterable[object] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Interpolation[E]:
    """All polynomials with the given left and right values.

    Args:
        ring: Where the polynomials live.
        left: Nodes and their left values, as a mapping or as pairs. Any conditions may be given.
        right: The same for right values.
        shifts: Values of (L_α f)^r(β), keyed by (α, β), at pairs of equivalent nodes.
        method: All three give the same polynomial; "newton" is the fastest and the most stable.
        basis: For "vandermonde" and one side: the polynomials to combine, in place of 1, z, ….
        executor: Runs the tasks of a large exact problem, and of the parts that are asked for
            later; by default, threads do.
        progress: Called as progress(done, total) while "newton" works.

    Raises:
        InconsistentError: If there is no solution.
        NonFiniteError: If inexact coefficients overflow. A result that is merely inaccurate gives
            an `AccuracyWarning`.

    >>> from skewinterp import PolynomialRing, backend
    >>> s = interpolate(PolynomialRing(backend("gmp")), left={"i": "i"}, right={"j": "j"})
    >>> s.polynomial, s.dimension, "z" in s
    ((1/2 + 1/2*k)*z + 1/2*i + 1/2*j, 2, True)
    """
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    problem = Problem(ring, left, right, shifts=shifts)
    if basis is not None and (method != "vandermonde" or (problem.left and problem.right)):
        raise InputError('a basis goes with method="vandermonde" and conditions on one side')
    solver = Solver(executor, progress)
    conditions = conditions_of(problem)
    if method == "newton":
        found = parts_of(problem, conditions, solver)
        found.solve_newton(solver)
        return Interpolation(found)
    solve: Solve[E]
    solve = solve_lagrange if method == "lagrange" else solve_vandermonde
    parts = planned(problem, conditions, solver, plan(problem, conditions, solve))
    if basis is not None:
        solve = partial(solve_vandermonde, basis=list(map(ring, basis)))
    parts.solve(lambda system: solve(_on_one_side(system)))
    return Interpolation(parts)


def _on_one_side(system: System[E]) -> System[E]:
    """The system with all conditions on one side, if it is over a field, where the sides agree."""
    if system.ring.core.quaternionic:
        return system
    conditions = system.conditions
    return system._replace(conditions=[c._replace(side=conditions[0].side) for c in conditions])


def newton_form(
    ring: OreRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    shifts: Conditions = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> NewtonForm[E]:
    """The canonical solution of `interpolate` as nested linear factors, not multiplied out.

    In floats its values stay accurate at hundreds of well-spread nodes, where those of the
    coefficients are lost. The arguments and errors are those of `interpolate`, and a form that
    does not meet its conditions warns.

    >>> from skewinterp import PolynomialRing, backend
    >>> form = newton_form(PolynomialRing(backend("gmp")), left={0: 1}, right={"i": 0})
    >>> form, form.evaluate("j", side="left")
    (1 + (z)*(i), 1 - k)
    """
    problem = Problem(ring, left, right, shifts=shifts)
    return parts_of(problem, conditions_of(problem), Solver(executor, progress)).form


def planned(
    problem: Problem[E],
    given: Sequence[Condition[E]],
    solver: Solver,
    reduced: Plan[E],
    grown: NewtonForm[E] | None = None,
) -> PlannedParts[E]:
    """The parts of the solution set, of which none is computed yet."""
    if problem.ring.base.exact:
        return ExactParts(problem, given, reduced, solver, grown)
    from skewinterp.algorithms.interpolation.inexact_solutions import InexactParts

    return InexactParts(problem, given, reduced, solver, grown)


def parts_of(problem: Problem[E], given: Sequence[Condition[E]], solver: Solver) -> ProblemParts[E]:
    """`planned`, by way of a central variable if a twisted ring has one."""
    if not problem.shifts and (change := change_of(problem.ring)):
        moved = list(map(change.condition, given))
        central = problem_of(change.plain, moved)
        try:
            reduced = plan(central, moved)
        except InconsistentError as error:
            # This raises the same conflict, in terms of the ring's own nodes.
            Stages(problem.ring).plan([c for c in given if (c.side, c.number) in error.conditions])
        else:
            if problem.ring.base.exact or not reduced.dimension:
                return TwistedParts(
                    problem, given, change, planned(central, moved, solver, reduced)
                )
    return planned(problem, given, solver, plan(problem, given))


class Interpolation(SolutionSet[E]):
    """The `SolutionSet` that `interpolate` returns. It also knows its problem and can grow.

    The basis and the minimal polynomials are computed when first asked for.
    """

    def __init__(self, parts: ProblemParts[E]) -> None:
        self._parts: ProblemParts[E] = parts

    @property
    def problem(self) -> Problem[E]:
        """The conditions as they were given."""
        return self._parts.problem

    @property
    def newton_form(self) -> NewtonForm[E]:
        """The canonical solution as nested linear factors."""
        return self._parts.form

    def _only_system(self, what: str) -> System[E]:
        if all(map(self._parts.plan.nodes, SIDES)):
            self.ring.core.require_quaternions(f"with conditions on both sides, {what}")
        return self._parts.plan.systems[0]

    def elementary_polynomials(self) -> Elementary[E]:
        """Lagrange's terms, whose sum is `polynomial`.

        Each meets one condition or one pair, and has the value zero at the other independent
        conditions. Its key holds the (side, index) of the conditions that it meets. For a large
        exact problem they come from Newton's pass modulo primes, not from Lagrange's formulas.
        """
        return elementary_polynomials(
            self._only_system("an elementary polynomial"), self._parts.solver
        )

    def linear_system(self) -> tuple[list[list[Scalar]], list[Scalar]]:
        """(A, b) over the ground field: A·x = b, for x the coordinates of `polynomial` in a row."""
        return linear_system(self._only_system("the linear system"))

    def add(self, node: object, value: object, *, side: Side) -> Interpolation[E]:
        """The solutions that meet one more condition. This set stays as it is, refused or not.

        The Newton form grows by one step, in O(N) operations. The problem is solved anew when
        the condition displaces another, when lifting is faster, when the step loses accuracy, and
        when a ring without quaternion classes has conditions on both sides.

        Raises:
            InconsistentError: If the new condition conflicts with the others.
        """
        ring, old, side = self.ring, self._parts, self.ring.core.view(side).side
        number = sum(c.side == side for c in old.given)
        new = Condition(side, ring.base(node), ring.base(value), number)
        problem, conditions = extended(old.problem, new), [*old.given, new]
        if not ring.core.quaternionic:
            if ring.base.exact and all(c.side == side for c in conditions):
                hoped = System(ring, [*old.plan.systems[0].conditions, new])
                if grown := extended_form(old.form, hoped):
                    return Interpolation(
                        planned(problem, conditions, old.solver, Plan([hoped]), grown)
                    )
            left_first = sorted(conditions, key=lambda c: c.side)
            return Interpolation(parts_of(problem, left_first, old.solver))

        reduced = plan(problem, conditions)
        form = old.grown_form(reduced.systems[0])
        return Interpolation(planned(problem, conditions, old.solver, reduced, form))
