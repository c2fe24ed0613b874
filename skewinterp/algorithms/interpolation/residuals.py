"""How far a polynomial is from meeting the conditions of a problem."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import sub
from typing import Generic, NamedTuple, Protocol

from skewinterp.algorithms.conjugacy import shift_value
from skewinterp.algorithms.problem import Problem, Shifts, System, conditions_of, derivatives
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.tolerance import value_scales
from skewinterp.rings.protocols import E, SkewField, tolerance_size
from skewinterp.rings.shortcuts import SIDES, Condition, Side


class Evaluable(Protocol[E]):
    """A polynomial, by its coefficients or as a Newton form."""

    def evaluate_many(self, nodes: list[E], *, side: Side) -> Sequence[E]: ...


class _Comparison(NamedTuple, Generic[E]):
    """One kind of condition: its nodes, the values found there, and the wanted ones."""

    kind: str
    nodes: Sequence[E]
    found: Sequence[E]
    wanted: Sequence[E]


def _values(problem: Problem[E], f: Evaluable[E], side: Side) -> _Comparison[E]:
    entries = problem.left if side == "left" else problem.right
    nodes = [node for node, _ in entries]
    found = f.evaluate_many(nodes, side=side) if nodes else []
    return _Comparison(side, nodes, found, [value for _, value in entries])


def _shifts(shifts: Shifts[E], shift: Callable[[E, E], E]) -> _Comparison[E]:
    """A shift is a slope, and is multiplied by its node to compare with values."""
    found = [a * shift(a, b) for (a, b), _ in shifts]
    return _Comparison("shift", [a for (a, _), _ in shifts], found, [a * q for (a, _), q in shifts])


def _by_order(problem: Problem[E], f: Polynomial[E]) -> Iterator[tuple[Problem[E], Polynomial[E]]]:
    """The conditions on each derivative of f, with that."""
    yield problem, f
    for higher in derivatives(problem):
        f = f.derivative()
        yield higher, f


def _comparisons(problem: Problem[E], f: Polynomial[E]) -> Iterator[_Comparison[E]]:
    for own, g in _by_order(problem, f):
        yield from (_values(own, g, side) for side in SIDES)
    yield _shifts(problem.shifts, partial(shift_value, f))


def _sizes(base: SkewField[E], comparison: _Comparison[E]) -> tuple[float, float]:
    """Of the largest miss, and of the largest wanted value."""
    _, _, found, wanted = comparison
    return base.largest(map(sub, found, wanted)), base.largest(wanted)


def _relative(sizes: Sequence[tuple[float, float]]) -> float:
    miss, scale = max(size[0] for size in sizes), max(size[1] for size in sizes)
    return miss - scale if miss > -math.inf else miss


def _side_sizes(problem: Problem[E], f: Polynomial[E], side: Side) -> tuple[float, float]:
    entries, shortcuts = getattr(problem, side), problem.ring.core.shortcuts
    if f and shortcuts.pays("misses", len(f.coefficients) * len(entries)):
        return shortcuts.misses(f.coefficients, entries, side)
    return _sizes(problem.ring.base, _values(problem, f, side))


def residual(problem: Problem[E], f: Polynomial[E], shifts: Shifts[E] = ()) -> float:
    """The size of f's largest miss over the largest value. It also counts further `shifts`."""
    sizes = [_side_sizes(own, g, side) for own, g in _by_order(problem, f) for side in SIDES]
    compared = _shifts([*problem.shifts, *shifts], partial(shift_value, f))
    return _relative([*sizes, _sizes(problem.ring.base, compared)])


def form_residual(
    problem: Problem[E], f: Evaluable[E], shifts: Shifts[E], shift: Callable[[E, E], E]
) -> float:
    """`residual`, for a polynomial without coefficients whose `shift` is known."""
    comparisons = [*(_values(problem, f, side) for side in SIDES), _shifts(shifts, shift)]
    return _relative([_sizes(problem.ring.base, comparison) for comparison in comparisons])


def meets_small_values(problem: Problem[E], f: Evaluable[E], miss: float) -> bool:
    """Whether f, whose `residual` is `miss`, meets each value relative to its own size.

    A zero is as small as the least other value.
    """
    base = problem.ring.base
    sizes = {c: base.size(c.value) for c in conditions_of(problem)}
    least = min((size for size in sizes.values() if size > -math.inf), default=math.inf)
    safe = miss + max(sizes.values()) - tolerance_size(base)
    small = {c: scale for c, size in sizes.items() if (scale := max(size, least)) < safe}
    for side in SIDES:
        own = [c for c in small if c.side == side]
        found = zip(own, f.evaluate_many([c.node for c in own], side=side), strict=True)
        if not all(base.negligible(value - c.value, small[c]) for c, value in found):
            return False
    return True


def unmet(problem: Problem[E], f: Polynomial[E], floor: float = -math.inf) -> list[tuple[str, int]]:
    """The (kind, index) of each condition that f misses.

    An inexact miss is judged beside `floor`, the largest value, and the terms of f at the node.
    """
    base = problem.ring.base
    rows = [
        (kind, n, node, value, wanted[n])
        for kind, nodes, found, wanted in _comparisons(problem, f)
        for n, (node, value) in enumerate(zip(nodes, found, strict=True))
    ]
    floor = max(floor, base.largest(row[-1] for row in rows))
    scales = value_scales(f, [row[2] for row in rows])
    return [
        (kind, n)
        for (kind, n, _, found, wanted), scale in zip(rows, scales, strict=True)
        if not base.negligible(found - wanted, max(scale, floor))
    ]


def excess(check: tuple[Problem[E], Polynomial[E]]) -> float | None:
    """The `residual` of a problem and a polynomial, if that is beyond the tolerance."""
    miss = residual(*check)
    return miss if miss > tolerance_size(check[0].ring.base) else None


def remaining(system: System[E], f: Polynomial[E]) -> System[E]:
    """The system whose solution, added to f, solves `system`."""
    ring, conditions, pairs, orders = system
    orders = orders or [0] * len(conditions)
    found: dict[int, E] = {}
    g = f
    for m in range(max(orders, default=0) + 1):
        g = g.derivative() / ring.base.scalar(m) if m else f
        for side in SIDES:
            own = [n for n, c in enumerate(conditions) if c.side == side and orders[n] == m]
            found.update(
                zip(own, g.evaluate_many([conditions[n].node for n in own], side=side), strict=True)
            )

    def shift(left: int, right: int) -> E:
        g = f
        for n in (left,) * (orders[left] + 1) + (right,) * orders[right]:
            g = g.backward_shift(conditions[n].node, side=conditions[n].side)
        return g.evaluate(conditions[right].node, side="right")

    return system._replace(
        conditions=[c._replace(value=c.value - found[n]) for n, c in enumerate(conditions)],
        pairs=[p._replace(shift=p.shift - shift(p.left, p.right)) for p in pairs],
    )


def homogeneous_misses(
    given: Sequence[Condition[E]], system: System[E], f: Polynomial[E]
) -> tuple[float, float]:
    """How far an inexact solution of a homogeneous `system` is from zero at the `given` nodes.

    The first miss is beside the system's data. The second is also beside the terms of f at each
    node, which are far less at a small one. The node 0 has the terms of the next.
    """
    base, conditions, zero = system.ring.base, system.conditions, system.ring.base.zero
    data = [c.value for c in conditions if c.value != zero]
    data += [conditions[p.left].node * p.shift for p in system.pairs if p.shift != zero]
    blank = Problem(system.ring, *([(c.node, zero) for c in given if c.side == s] for s in SIDES))
    largest = max(_side_sizes(blank, f, side)[0] for side in SIDES)
    overall = miss = largest - base.largest(data)
    nearest = min((c.node for c in given if c.node != zero), key=base.size, default=base.one)
    if miss > tolerance_size(base) or largest <= value_scales(f, [nearest])[0] + tolerance_size(
        base
    ):
        return overall, miss
    for side in SIDES:
        _, nodes, found, _ = _values(blank, f, side)
        terms = value_scales(f, [nearest if x == zero else x for x in nodes])
        miss = max([miss, *(base.size(x) - t for x, t in zip(found, terms, strict=True))])
    return overall, miss
