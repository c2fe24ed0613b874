"""Polynomials as operators Σ f_k·T_aᵏ, where T_a(b) = σ(b)·a + δ(b).

These are differential and recurrence operators, and linearized polynomials when σ is a Frobenius
map. The value at b ≠ 0 is f^r(T_a(b)·b⁻¹)·b, so these are right problems at other nodes.
"""

from collections.abc import Iterable
from typing import Any

from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial, read_nodes
from skewinterp.algorithms.problem import Conditions, Problem, conditions_of, conflict
from skewinterp.algorithms.rounding import check_residual, relative
from skewinterp.errors import InconsistentError, InputError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition


def _operators(ring: OreRing[E], at: Any, count: int) -> list[E]:
    """The a of T_a for each of `count` points."""
    if not is_collection(at):
        return [ring.core.operator_node(at)] * count
    chosen = ring.base.elements(at)
    if len(chosen) != count:
        raise InputError(
            f"at= takes one element, or one for each of the {count} points, not {len(chosen)}"
        )
    return chosen


def _node(ring: OreRing[E], a: E, point: E) -> E:
    """The right node T_a(b)·b⁻¹ that stands for the point b."""
    return ring.core.view("right").act(a, point) / point


def operator_minimal_polynomial(
    ring: OreRing[E], points: Iterable[object], *, at: object = None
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
    ring: OreRing[E], conditions: Conditions, *, at: object = None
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
