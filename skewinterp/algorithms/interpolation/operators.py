"""Polynomials as operators Σ f_k·σᵏ: linearized polynomials, when σ is a Frobenius map.

The operator's value at a ≠ 0 is f^r(σ(a)·a⁻¹)·a, so these are right problems at other nodes.
"""

from collections.abc import Iterable

from skewinterp.algorithms.conditions.conflicts import conflict
from skewinterp.algorithms.conditions.problem import Conditions, Problem, conditions_of
from skewinterp.algorithms.ideals.minimal import minimal_polynomial, read_nodes
from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.errors import InconsistentError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import (
    E,
)
from skewinterp.rings.shortcuts import Condition


def _nodes(ring: OreRing[E], points: Iterable[E]) -> list[E]:
    ring.core.require_operators()
    return [ring.core.view("right").twist(a) / a for a in points]


def operator_minimal_polynomial(ring: OreRing[E], points: Iterable[object]) -> Polynomial[E]:
    """The monic polynomial of least degree whose `operator_evaluate` is zero at all `points`.

    Its degree is the rank of the points over the elements that the twist fixes.
    """
    non_zero = [a for a in read_nodes(ring, points) if a != ring.base.zero]
    return minimal_polynomial(ring, _nodes(ring, non_zero), side="right")


def operator_interpolate(ring: OreRing[E], conditions: Conditions) -> Polynomial[E]:
    """The polynomial of least degree whose `operator_evaluate` takes each point to its value.

    Points may be dependent if their values agree with that; if not, `InconsistentError` names
    them as right conditions. All other solutions differ by h·`operator_minimal_polynomial`.
    """
    given, base = conditions_of(Problem(ring, right=conditions)), ring.base
    for c in given:
        if c.node == base.zero and c.value != base.zero:
            raise conflict(base, c, [], base.zero)
    used: list[Condition[E]] = [c for c in given if c.node != base.zero]
    nodes = _nodes(ring, (c.node for c in used))
    try:
        return interpolate(
            ring, right=zip(nodes, (c.value / c.node for c in used), strict=True)
        ).polynomial
    except InconsistentError as error:
        *others, last = (used[n] for _, n in error.conditions)
    f = operator_interpolate(ring, [(c.node, c.value) for c in others])
    raise conflict(base, last, others, f.operator_evaluate(last.node))
