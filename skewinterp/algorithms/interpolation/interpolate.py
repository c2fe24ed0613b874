"""Interpolation of values, of derivatives and of operators: the entry points.

Given left values f^l(αᵢ) = cᵢ and right values f^r(βⱼ) = dⱼ, all solutions are

    f + Σ parameter·basis + P·h·Q,

where P and Q are the minimal polynomials of the left and the right nodes, and h is any polynomial
(Bolotnikov, arXiv:1405.3707, (5.40)). A problem is read, reduced to independent conditions by
`plan.py`, and solved by `newton.py`, `lagrange.py` or `vandermonde.py`. The function `_kind_of`
decides, once for a problem, whether its solution set is exact or inexact.

A polynomial is also the operator Σ f_k·T_aᵏ, where T_a(b) = σ(b)·a + δ(b). These are differential
and recurrence operators, and linearized polynomials when σ is a Frobenius map. The value at b ≠ 0
is f^r(T_a(b)·b⁻¹)·b, so their problems are right problems at other nodes.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import TYPE_CHECKING, Any, Literal

from skewinterp.algorithms.interpolation.exact_solutions import (
    HermiteSet,
    Interpolation,
    solved,
    unsolved,
)
from skewinterp.algorithms.interpolation.lagrange import solve_lagrange
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial, read_nodes
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.plan import plan_jets
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.interpolation.vandermonde import solve_vandermonde
from skewinterp.algorithms.problem import (
    Conditions,
    Jet,
    JetProblem,
    Problem,
    Progress,
    System,
    conditions_of,
    conflict,
    name,
    problem_of,
    read_entries,
)
from skewinterp.algorithms.rounding import check_residual, relative
from skewinterp.errors import InconsistentError, InputError, UnsupportedError
from skewinterp.notation import quoted
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, require_ring
from skewinterp.rings.foreign import Foreign, is_collection
from skewinterp.rings.protocols import E, SkewField
from skewinterp.rings.shortcuts import SIDES, Condition

if TYPE_CHECKING:
    from concurrent.futures import Executor

Method = Literal["newton", "lagrange", "vandermonde"]
METHODS: tuple[Method, ...] = ("newton", "lagrange", "vandermonde")


def interpolate(
    ring: PolynomialRing[E],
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
    polynomials = None if basis is None else list(map(ring, basis))

    def solve(system: System[E]) -> Polynomial[E]:
        if not ring.core.quaternionic:  # It has both sides only over a field, where they agree.
            own = system.conditions
            system = System(ring, [c._replace(side=own[0].side) for c in own])
        if method == "lagrange":
            return solve_lagrange(system)
        return solve_vandermonde(system, polynomials)

    solver = Solver(executor, progress)
    return solved(_kind_of(ring), problem, solver, None if method == "newton" else solve)


def newton_form(
    ring: PolynomialRing[E],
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
    return unsolved(_kind_of(ring), problem, Solver(executor, progress)).newton_form


def _kind_of(ring: PolynomialRing[E]) -> type[Interpolation[E]]:
    """The class of the ring's solution sets."""
    if ring.base.exact:
        return Interpolation
    from skewinterp.algorithms.interpolation.inexact_solutions import InexactInterpolation

    return InexactInterpolation


def _taylor(base: SkewField[E], jet: Jet[E]) -> Jet[E]:
    """A jet of derivatives as one of Taylor coefficients."""
    taylor, factor = [], base.one
    for k, value in enumerate(jet.taylor):
        if k and base.scalar(k) == base.zero:
            raise UnsupportedError(
                f"{name(Condition(jet.side, jet.node, value, jet.number))}: in characteristic {k}, "
                "derivatives of that order and above are all zero; use solve_congruences"
            )
        factor /= base.scalar(max(k, 1))
        taylor.append(value * factor)
    return jet._replace(taylor=tuple(taylor))


def hermite_interpolate(
    ring: PolynomialRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> SolutionSet[E]:
    """All polynomials with prescribed values and derivatives.

    Each node comes with a list: the values of f, f′, f″, … there. Without derivatives this is
    `interpolate`; with them, the set's `polynomial` has the lowest degree. `executor` and
    `progress` are as in `interpolate`. In floats, the set's `newton_form` can be accurate where
    the coefficients are not, and the warning then says so.

    Raises:
        InconsistentError: If there is no solution.
        UnsupportedError: If z is not central, or an order reaches the characteristic.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> hermite_interpolate(R, left={"i": [-1, "2i"]}, right={1: [1]}).polynomial
    z^2
    """
    require_ring(ring)
    ring.core.require_central("Hermite interpolation")
    base = ring.base

    def listed(values: Foreign) -> tuple[E, ...]:
        is_list = is_collection(values) and not isinstance(values, Mapping | Set)
        if not is_list or not (found := tuple(base.elements(values))):
            raise InputError(f"expected a list of the values of f, f′, …, not {quoted(values)}")
        return found

    given = [
        Jet(side, node, values, n)
        for side, entries in zip(SIDES, (left, right), strict=True)
        for n, (node, values) in enumerate(read_entries(entries, f"{side} condition", base, listed))
    ]
    by_order = [
        [Condition(side, node, row[k], n) for side, node, row, n in given if k < len(row)]
        for k in range(max((len(jet.taylor) for jet in given), default=1))
    ]
    problems = [problem_of(ring, conditions) for conditions in by_order]
    solver = Solver(executor, progress)
    if len(problems) == 1:
        return solved(_kind_of(ring), problems[0], solver, None)
    plan = plan_jets(ring, [_taylor(base, jet) for jet in given], by_order)
    found = HermiteSet(_kind_of(ring)(JetProblem(*problems), by_order[0], plan, solver))
    solver.call_returned = True
    return found


def _operators(ring: PolynomialRing[E], at: Any, count: int) -> list[E]:
    """The a of T_a for each of `count` points."""
    if not is_collection(at):
        return [ring.core.operator_node(at)] * count
    chosen = ring.base.elements(at)
    if len(chosen) != count:
        raise InputError(
            f"at= takes one element, or one for each of the {count} points, not {len(chosen)}"
        )
    return chosen


def _node(ring: PolynomialRing[E], a: E, point: E) -> E:
    """The right node T_a(b)·b⁻¹ that stands for the point b."""
    return ring.core.view("right").act(a, point) / point


def operator_minimal_polynomial(
    ring: PolynomialRing[E], points: Iterable[object], *, at: object = None
) -> Polynomial[E]:
    """The monic polynomial of least degree whose `operator_evaluate` is zero at all `points`.

    `at` is one element, or one for each point. For a single one, the degree is the rank of the
    points over the elements c with T_a(c) = a·c: for a twist or a derivation alone, its constants.
    """
    given = read_nodes(ring, points)
    pairs = zip(_operators(ring, at, len(given)), given, strict=True)
    nodes = [_node(ring, a, b) for a, b in pairs if b != ring.base.zero]
    return minimal_polynomial(ring, nodes, side="right")


def operator_interpolate(
    ring: PolynomialRing[E], conditions: Conditions, *, at: object = None
) -> Polynomial[E]:
    """The polynomial of least degree whose `operator_evaluate` takes each point to its value.

    `at` is one element, or one for each point. Points may be dependent if their values agree with
    that; if not, `InconsistentError` names them as right conditions. All other solutions differ by
    h·`operator_minimal_polynomial`.

    >>> from skewinterp import named_ring
    >>> operator_interpolate(named_ring("QQ(t)[D; d/dt]"), {1: 0, "t": 1, "t^2": "2t"})
    D
    """
    given, base = conditions_of(Problem(ring, right=conditions)), ring.base
    operators = _operators(ring, at, len(given))
    for c in given:
        if c.node == base.zero and c.value != base.zero:
            raise conflict(base, c, [], base.zero)

    def solve(chosen: list[Condition[E]]) -> Polynomial[E]:
        right = [(_node(ring, operators[c.number], c.node), c.value / c.node) for c in chosen]
        return interpolate(ring, right=right).polynomial

    def value(f: Polynomial[E], c: Condition[E]) -> E:
        return f.operator_evaluate(c.node, at=operators[c.number])

    used = [c for c in given if c.node != base.zero]
    try:
        f = solve(used)
    except InconsistentError as error:
        *others, last = (used[n] for _, n in error.conditions)
        raise conflict(base, last, others, value(solve(others), last)) from None
    # Each value of the right problem was met on its own scale, but they were divided by the points.
    if not base.exact:
        residual = base.largest(value(f, c) - c.value for c in used)
        largest = base.largest(c.value for c in used)
        check_residual(base, "the operator misses its values", relative(residual, largest))
    return f
