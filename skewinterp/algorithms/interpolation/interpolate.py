"""Two-sided interpolation: the entry points.

Given left values f^l(αᵢ) = cᵢ and right values f^r(βⱼ) = dⱼ, all solutions are

    f + Σ parameter·basis + P·h·Q,

where P and Q are the minimal polynomials of the left and the right nodes, and h is any polynomial
(Bolotnikov, arXiv:1405.3707, (5.40)). A problem is read, reduced to independent conditions by
`plan.py`, and solved by `newton.py`, `lagrange.py` or `vandermonde.py`. The function `kind_of`
decides, once for a problem, whether its solution set is exact or inexact.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from skewinterp.algorithms.interpolation.lagrange import solve_lagrange
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.solutions import Interpolation as Interpolation
from skewinterp.algorithms.interpolation.solutions import solved, unsolved
from skewinterp.algorithms.interpolation.vandermonde import solve_vandermonde
from skewinterp.algorithms.problem import Conditions, Problem, Progress, System
from skewinterp.errors import InputError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E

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
    polynomials = None if basis is None else list(map(ring, basis))

    def solve(system: System[E]) -> Polynomial[E]:
        if not ring.core.quaternionic:  # It has both sides only over a field, where they agree.
            own = system.conditions
            system = System(ring, [c._replace(side=own[0].side) for c in own])
        if method == "lagrange":
            return solve_lagrange(system)
        return solve_vandermonde(system, polynomials)

    solver = Solver(executor, progress)
    return solved(kind_of(ring), problem, solver, None if method == "newton" else solve)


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
    return unsolved(kind_of(ring), problem, Solver(executor, progress)).newton_form


def kind_of(ring: OreRing[E]) -> type[Interpolation[E]]:
    """The class of the ring's solution sets."""
    if ring.base.exact:
        return Interpolation
    from skewinterp.algorithms.interpolation.inexact_solutions import InexactInterpolation

    return InexactInterpolation
