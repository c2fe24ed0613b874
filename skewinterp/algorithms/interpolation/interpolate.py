"""Two-sided interpolation: the entry point, and the solution set that it returns."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any, Literal

from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.problem import Conditions, Problem, Progress, System
from skewinterp.algorithms.ideals.minimal import minimal_polynomial
from skewinterp.algorithms.interpolation.lagrange import (
    Elementary,
    elementary_polynomials,
    solve_lagrange,
)
from skewinterp.algorithms.interpolation.plan import Plan, plan
from skewinterp.algorithms.interpolation.solutions import SolutionSet
from skewinterp.algorithms.interpolation.vandermonde import linear_system, solve_vandermonde
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.algorithms.newton.solver import lifting_pays, solve_newton
from skewinterp.algorithms.newton.table import peel_all
from skewinterp.errors import InputError, warn_inaccurate
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition, Side, Table

Method = Literal["newton", "lagrange", "vandermonde"]
METHODS: tuple[Method, ...] = ("newton", "lagrange", "vandermonde")


def interpolate(
    ring: PolynomialRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    shifts: Conditions = (),
    method: Method = "newton",
    basis: Iterable[Any] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> "Interpolation[E]":
    """All polynomials with the given left and right values.

    Args:
        ring: Where the polynomials live.
        left: Nodes and their left values, as a mapping or as pairs. Any conditions may be given.
        right: The same for right values.
        shifts: Values of (L_α f)^r(β), keyed by (α, β), at pairs of equivalent nodes.
        method: All three give the same polynomial; "newton" is the fastest and the most stable.
        basis: For "vandermonde" and one side: the polynomials to combine, in place of 1, z, ….
        executor: Runs the blocks of primes of a large exact problem; by default, threads do.
        progress: Called as progress(done, total) while "newton" works.

    Raises:
        InconsistentError: If there is no solution.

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
    conditions = problem._conditions()
    s = Interpolation(problem, conditions, plan(problem, conditions))
    if method == "lagrange":
        f = s._combine(solve_lagrange)
    elif method == "vandermonde":
        polynomials = None if basis is None else [ring(a) for a in basis]
        f = s._combine(partial(solve_vandermonde, basis=polynomials))
    else:
        f = s._combine(partial(s._newton, executor=executor, progress=progress))
    s._polynomial = s._checked(f, refine=method == "newton")
    return s


class Interpolation(SolutionSet[E]):
    """The `SolutionSet` that `interpolate` returns. It also knows its problem and can grow.

    The basis and the minimal polynomials are computed when first asked for.
    """

    def __init__(
        self, problem: Problem[E], conditions: Sequence[Condition[E]], plan: Plan[E]
    ) -> None:
        self._problem, self._conditions, self._plan = problem, conditions, plan
        self._ring, self._has_shifts = problem.ring, bool(problem.shifts)
        self._size = sum(len(system.conditions) for system in plan.systems)
        self._dimension = plan.dimension
        self._passes: list[tuple[Table, list[int]]] = []

    @property
    def problem(self) -> Problem[E]:
        """The conditions as they were given."""
        return self._problem

    def _newton(
        self, system: System[E], executor: Executor | None = None, progress: Progress | None = None
    ) -> Polynomial[E]:
        """Solve a system, and keep its table for the Newton form."""
        if lifting_pays(system):
            return solve_newton(system, executor, progress)
        self._passes.append(peel_all(system, progress=progress))
        return Polynomial(self.ring, self._passes[-1][0].expand())

    def _combine(self, solve: Callable[[System[E]], Polynomial[E]]) -> Polynomial[E]:
        f, *later = map(solve, self._plan.systems)
        return f + self.left_minimal * later[0] if later else f

    def _checked(self, f: Polynomial[E], refine: bool) -> Polynomial[E]:
        """An inexact f that misses by less than its values is refined once; then it warns."""
        if self.ring.base.exact or (miss := self._miss(f)) is None:
            return f
        system, *later = self._plan.systems
        if refine and miss < 0 and not later:
            return self._checked(f + solve_newton(residuals.remaining(system, f)), refine=False)
        warn_inaccurate("the interpolating polynomial misses its conditions", miss)
        return f

    def _miss(self, f: Polynomial[E]) -> float | None:
        return residuals.excess((self._problem, f))

    def __contains__(self, f: Any) -> bool:
        return not residuals.unmet(self._problem, self.ring(f))

    @cached_property
    def _polynomial(self) -> Polynomial[E]:  # type: ignore[override]
        """After `add`. Its steps were not pivoted, so an inexact result may need a new start."""
        if "_form" in vars(self):
            f = self._form.polynomial
            if self.ring.base.exact or self._miss(f) is None:
                return f
            del self._form
        return self._checked(self._combine(self._newton), refine=True)

    @cached_property
    def _left_minimal(self) -> Polynomial[E]:  # type: ignore[override]
        return minimal_polynomial(self.ring, self._plan.nodes("left"), side="left")

    @cached_property
    def _right_minimal(self) -> Polynomial[E]:  # type: ignore[override]
        return minimal_polynomial(self.ring, self._plan.nodes("right"), side="right")

    @cached_property
    def _basis(self) -> tuple[Polynomial[E], ...]:  # type: ignore[override]
        basis = tuple(map(solve_newton, self._plan.homogeneous()))
        if len(self._plan.systems) > 1:
            basis = tuple(self.left_minimal * g for g in basis)
        if not self.ring.base.exact:
            for b, system in zip(basis, self._plan.homogeneous(), strict=True):
                residuals.check_homogeneous(self._conditions, system, b)
        return basis

    @cached_property
    def _form(self) -> NewtonForm[E]:
        passes = self._passes or [peel_all(system) for system in self._plan.systems]
        steps = [step for table, _ in passes for step in table.steps()]
        return NewtonForm(self.ring, steps, passes[0][1])

    @property
    def newton_form(self) -> NewtonForm[E]:
        """The canonical solution as nested linear factors."""
        return self._form

    def _only_system(self, what: str) -> System[E]:
        if len(self._plan.systems) > 1:
            self.ring._require_quaternions(f"with conditions on both sides, {what}")
        return self._plan.systems[0]

    def elementary_polynomials(self) -> Elementary[E]:
        """Lagrange's terms, whose sum is `polynomial`.

        Each meets one condition or one pair, and has the value zero at the other independent
        conditions. Its key holds the (side, index) of the conditions that it meets.
        """
        return elementary_polynomials(self._only_system("an elementary polynomial"))

    def linear_system(self) -> tuple[list[list[Any]], list[Any]]:
        """(A, b) over the ground field: A·x = b, for x the coordinates of `polynomial` in a row."""
        return linear_system(self._only_system("the linear system"))

    def add(self, node: Any, value: Any, *, side: Side) -> "Interpolation[E]":
        """The solutions that meet one more condition. This set stays as it is, refused or not.

        The Newton form grows by one step, in O(N) operations. The problem is solved anew when
        the condition displaces another, when lifting is faster, and when a ring without
        quaternion classes has conditions on both sides.
        """
        ring, old, side = self.ring, self._problem, self.ring._view(side).side
        new = Condition(side, ring.base(node), ring.base(value), len(getattr(old, side)))
        problem = old._with(side, new.node, new.value)
        conditions, before = [*self._conditions, new], self._plan.systems[0]

        if not ring._quaternionic and ring.base.exact and all(c.side == side for c in conditions):
            hoped = Plan([System(ring, [*before.conditions, new])])
            if form := self._form._extended(hoped.systems[0]):
                return _with_form(Interpolation(problem, conditions, hoped), form)
        s = Interpolation(problem, conditions, plan(problem, conditions))
        after = s._plan.systems[0]
        if ring._quaternionic and not lifting_pays(after):
            if after.conditions == before.conditions:
                return _with_form(s, self._form)
            if after.conditions[:-1] == before.conditions:
                return _with_form(s, self._form._extended(after))
        return s


def _with_form(s: Interpolation[E], form: NewtonForm[E] | None) -> Interpolation[E]:
    if form:
        s._form = form
    return s
