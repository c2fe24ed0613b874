"""Hermite interpolation: prescribed derivatives, as jets in Newton's pass."""

from collections.abc import Mapping, Set
from concurrent.futures import Executor
from functools import cached_property

from skewinterp.algorithms.conditions.conflicts import name
from skewinterp.algorithms.conditions.jets import Jet
from skewinterp.algorithms.conditions.problem import (
    Conditions,
    JetProblem,
    Progress,
    problem_of,
    read_entries,
)
from skewinterp.algorithms.interpolation.interpolate import Interpolation, interpolate, planned
from skewinterp.algorithms.interpolation.planning.jet_plan import plan_jets
from skewinterp.algorithms.interpolation.solutions.solution_set import SolutionSet, _ideal_basis
from skewinterp.algorithms.newton.solver import Solver
from skewinterp.errors import InputError, UnsupportedError
from skewinterp.notation import quoted
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.foreign import Foreign, is_collection
from skewinterp.rings.protocols import E, SkewField
from skewinterp.rings.shortcuts import SIDES, Condition


class _HermiteSet(SolutionSet[E]):
    """A set whose `polynomial` has the lowest degree, and whose exact basis is its ideal's."""

    def __init__(self, found: Interpolation[E]) -> None:
        self._parts, self._found = found._parts, found
        self._lowest = found._lowest(doubts=False) if found.dimension else found.polynomial

    @property
    def polynomial(self) -> Polynomial[E]:
        return self._lowest

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        if not self.dimension or not self.ring.base.exact:
            return self._found.basis
        return _ideal_basis(self._parts, self.left_minimal)

    def lowest_degree(self) -> Polynomial[E]:
        return self._lowest if self.ring.base.exact else self._found.lowest_degree()

    def _miss(self, f: Polynomial[E]) -> float | None:
        return self._found._miss(f)

    def __contains__(self, f: object) -> bool:
        return f in self._found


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
    ring: OreRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> SolutionSet[E]:
    """All polynomials with prescribed values and derivatives.

    Each node comes with a list: the values of f, f′, f″, … there. Without derivatives this is
    `interpolate`; with them, the set's `polynomial` has the lowest degree. `executor` and
    `progress` are as in `interpolate`.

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
    if len(problems) == 1:
        values = problems[0]
        return interpolate(ring, values.left, values.right, executor=executor, progress=progress)
    plan = plan_jets(ring, [_taylor(base, jet) for jet in given], by_order)
    parts = planned(JetProblem(*problems), by_order[0], Solver(executor, progress), plan)
    return _HermiteSet(Interpolation(parts))
