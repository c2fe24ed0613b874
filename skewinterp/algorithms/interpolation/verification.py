"""Check a result against a problem, without solving the problem again."""

from collections.abc import Iterator

from skewinterp import linalg
from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.interpolation.solutions.solution_set import SolutionSet
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.tolerance import vector
from skewinterp.rings.protocols import (
    E,
)
from skewinterp.rings.shortcuts import SIDES


def faults(
    result: Polynomial[E] | SolutionSet[E], problem: Problem[E], plan: Plan[E]
) -> Iterator[str]:
    """All that keeps a polynomial from being a solution, or a set from being all of them."""
    f = result if isinstance(result, Polynomial) else result.polynomial
    unmet = residuals.unmet(problem, f)
    for kind, n in unmet:
        yield f"the polynomial misses {kind} condition {n}"
    if not unmet and not f.ring.base.exact and (miss := residuals.excess((problem, f))) is not None:
        yield f"the polynomial has a relative residual of {2.0 ** min(miss, 1023):.1e}"
    if isinstance(result, SolutionSet):
        yield from _set_faults(result, problem, plan)


def _set_faults(s: SolutionSet[E], problem: Problem[E], plan: Plan[E]) -> Iterator[str]:
    ring, zero = s.ring, s.ring.base.zero
    for side, minimal in zip(SIDES, (s.left_minimal, s.right_minimal), strict=True):
        vanishing = Problem(ring, **{side: [(node, zero) for node in plan.nodes(side)]})
        if minimal.degree != len(plan.nodes(side)) or residuals.unmet(vanishing, minimal):
            yield f"the {side} minimal polynomial is not that of the nodes"
    if s.dimension != plan.dimension:
        yield f"the basis has {s.dimension} polynomials, and should have {plan.dimension}"
    left, right, shifts = (
        [(at, zero) for at, _ in own] for own in (problem.left, problem.right, problem.shifts)
    )
    for n, b in enumerate(s.basis, 1):
        if residuals.unmet(Problem(ring, left, right, shifts=shifts), b):
            yield f"basis polynomial {n} does not solve the homogeneous problem"
    vectors = [vector(b, s.size) for b in s.basis]
    if vectors and not linalg.independent(ring.core.require_coordinates("a basis").field, vectors):
        yield "the basis is linearly dependent"
