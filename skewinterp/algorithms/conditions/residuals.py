"""How far a polynomial is from meeting the conditions of a problem."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from skewinterp.algorithms.conditions.classes import shift_value
from skewinterp.algorithms.conditions.problem import Problem, System
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.tolerance import check_miss, value_scales
from skewinterp.rings.protocols import (
    E,
    tolerance_size,
)
from skewinterp.rings.shortcuts import SIDES, Condition


def _comparisons(problem: Problem[E], f: Polynomial[E]) -> Iterator[tuple[str, Any, Any, Any]]:
    """For each kind of condition: its nodes, f's values and the wanted ones.

    A shift is a slope, and is multiplied by its node to compare with values.
    """
    for side, entries in zip(SIDES, (problem.left, problem.right), strict=True):
        nodes = [node for node, _ in entries]
        yield side, nodes, f.evaluate_many(nodes, side=side), [value for _, value in entries]
    yield (
        "shift",
        [a for (a, _), _ in problem.shifts],
        [a * shift_value(f, a, b) for (a, b), _ in problem.shifts],
        [a * shift for (a, _), shift in problem.shifts],
    )


def unmet(problem: Problem[E], f: Polynomial[E], floor: float = -math.inf) -> list[tuple[str, int]]:
    """The (kind, index) of each condition that f misses.

    An inexact miss is judged beside `floor`, the largest value, and the terms of f at the node.
    """
    base = problem.ring.base
    rows: list[tuple[Any, ...]] = [
        (kind, n, *entry)
        for kind, *columns in _comparisons(problem, f)
        for n, entry in enumerate(zip(*columns, strict=True))
    ]
    floor = max(floor, base.largest(row[-1] for row in rows))
    scales = value_scales(f, [row[2] for row in rows])
    return [
        (kind, n)
        for (kind, n, _, found, wanted), scale in zip(rows, scales, strict=True)
        if not base.negligible(found - wanted, max(scale, floor))
    ]


def excess(*checks: tuple[Problem[E], Polynomial[E]]) -> float | None:
    """The size of the largest inexact miss over the largest value, if beyond the tolerance."""
    base = checks[0][0].ring.base
    miss = scale = -math.inf
    for _, _, found, wanted in (row for check in checks for row in _comparisons(*check)):
        miss = max(miss, base.largest([x - y for x, y in zip(found, wanted, strict=True)]))
        scale = max(scale, base.largest(wanted))
    return miss - scale if miss > scale + tolerance_size(base) else None


def remaining(system: System[E], f: Polynomial[E]) -> System[E]:
    """The system whose solution, added to f, solves `system`."""
    ring, conditions, pairs, _ = system
    found = {side: iter(f.evaluate_many(system.nodes(side), side=side)) for side in SIDES}
    shifts = (shift_value(f, conditions[p.left].node, conditions[p.right].node) for p in pairs)
    return System(
        ring,
        [c._replace(value=c.value - next(found[c.side])) for c in conditions],
        [p._replace(shift=p.shift - shift) for p, shift in zip(pairs, shifts, strict=True)],
    )


def check_homogeneous(given: Sequence[Condition[E]], system: System[E], f: Polynomial[E]) -> None:
    """Warn if an inexact solution of a homogeneous `system` is not zero at the `given` nodes."""
    base, conditions = system.ring.base, system.conditions
    data = [c.value for c in conditions] + [conditions[p.left].node * p.shift for p in system.pairs]
    values = (f.evaluate_many([c.node for c in given if c.side == s], side=s) for s in SIDES)
    miss = max(map(base.largest, values)) - base.largest(data)
    check_miss(base, "a polynomial of the basis misses its conditions", miss)
