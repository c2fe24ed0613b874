"""Reduce any conditions over the quaternions to independent ones, class by class."""

import math
from collections.abc import Sequence

from skewinterp.algorithms.conditions import classes
from skewinterp.algorithms.conditions.conflicts import conflict, inconsistent, name
from skewinterp.algorithms.conditions.problem import System
from skewinterp.errors import UnsupportedError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import (
    E,
    Quadratic,
    tolerance_size,
)
from skewinterp.rings.shortcuts import SIDES, Condition, Pair


def reduce(ring: OreRing[E], conditions: Sequence[Condition[E]]) -> System[E]:
    """Check and drop the conditions that others imply. The rest keep their order."""
    base = ring.core.require_quaternions("the theory of classes")
    dropped: set[int] = set()
    couples = []
    crowded = [group for group in base.classes([c.node for c in conditions]) if len(group) > 1]
    floor = _noise_floor(base, conditions) if crowded else -math.inf
    for group in crowded:
        members = {conditions[n]: n for n in group}
        kept = _reduce_class(ring, list(members), floor)
        dropped |= set(group) - {members[c] for c in kept}
        if kept[0].side != kept[-1].side:
            couples.append(kept)
    independent = [c for n, c in enumerate(conditions) if n not in dropped]
    place = {(c.side, c.number): n for n, c in enumerate(independent)} if couples else {}
    pairs = [
        Pair(
            place["left", left.number],
            place["right", right.number],
            classes.canonical_shift(base, left.node, left.value - right.value),
        )
        for left, right in couples
    ]
    return System(ring, independent, sorted(pairs, key=lambda pair: pair.left))


def _noise_floor(base: Quadratic[E], conditions: Sequence[Condition[E]]) -> float:
    """The least scale for a check across a class.

    Where a sampled polynomial vanishes, its values are rounding noise and agree in no digit.
    """
    if base.exact:
        return -math.inf
    return base.largest(c.value for c in conditions) + tolerance_size(base) / 3


def _reduce_class(
    ring: OreRing[E], members: list[Condition[E]], floor: float
) -> list[Condition[E]]:
    """One condition, two on one side, or a pair, which imply all the `members` of a class."""
    base = ring.core.require_quaternions("the theory of classes")
    if any(classes.is_real(base, c.node) for c in members):
        return _one_node(base, members)
    repeats: dict[tuple[str, E], list[Condition[E]]] = {}
    for c in members:
        repeats.setdefault((c.side, c.node), []).append(c)
    members = [_one_node(base, repeat)[0] for repeat in repeats.values()]

    kept = []
    for own in filter(None, ([c for c in members if c.side == side] for side in SIDES)):
        first = own[0]
        second = max(own, key=lambda c: base.size(c.node - first.node))
        if not classes.same(base, first.node, second.node):
            return _whole_class(ring, first, second, members, floor)
        kept += _one_node(base, own)
    if len(kept) == 2 and not _compatible(base, floor, *kept):
        left, right = kept
        nearest = classes.nearest_difference(base, left.node, right.node, left.value - right.value)
        raise conflict(base, right, [left], left.value - nearest, unique=False)
    return kept


def _one_node(base: Quadratic[E], members: list[Condition[E]]) -> list[Condition[E]]:
    first, *others = members
    for c in others:
        if not classes.same(base, c.value, first.value):
            raise conflict(base, c, [first], first.value)
    return [first]


def _compatible(base: Quadratic[E], floor: float, *couple: Condition[E]) -> bool:
    left, right = sorted(couple, key=lambda c: c.side)
    return classes.solvable(base, left.node, right.node, left.value, right.value, floor)


def _whole_class(
    ring: OreRing[E],
    first: Condition[E],
    second: Condition[E],
    members: list[Condition[E]],
    floor: float,
) -> list[Condition[E]]:
    base, view = ring.core.require_quaternions("the theory of classes"), ring.core.view(first.side)
    known = (first.node, first.value), (second.node, second.value)
    for c in members:
        needed, scale = classes.line_value(view, *known, c.node, c.side)
        if not base.negligible(c.value - needed, max(scale, floor)):
            both = [first, second]
            alone = [k for k in both if k.side != c.side and not _compatible(base, floor, k, c)]
            raise conflict(base, c, alone[:1] or both, needed, unique=not alone)
    return [first, second]


def prescribe(
    system: System[E], shifts: Sequence[tuple[tuple[E, E], E]]
) -> tuple[System[E], list[Pair[E]]]:
    """Put prescribed values of (L_α f)^r(β) into the pairs; also return the pairs left free."""
    base, conditions = system.ring.base, system.conditions
    fixed: dict[Pair[E], E] = {}
    for (a, b), shift in shifts:
        pair = _pair_at(system, a, b)
        left, right = conditions[pair.left], conditions[pair.right]
        miss = a * shift - shift * b - (left.value - right.value)
        scale = max(base.size(a * shift), base.size(left.value), base.size(right.value))
        needed = fixed.setdefault(pair, shift)
        if not base.negligible(miss, scale):
            needed = pair.shift
        elif classes.same(base, shift, needed):
            continue
        message = (
            f"the shift {brief(shift)} conflicts with {name(left)} and {name(right)}: it must be "
            f"one solution q of α·q - q·β = c - d, such as {brief(needed)}"
        )
        raise inconsistent(base, message, (left, right), needed)
    pairs = [pair._replace(shift=fixed.get(pair, pair.shift)) for pair in system.pairs]
    return system._replace(pairs=pairs), [pair for pair in system.pairs if pair not in fixed]


def _pair_at(system: System[E], a: E, b: E) -> Pair[E]:
    base, conditions = system.ring.base, system.conditions
    for pair in system.pairs:
        left, right = conditions[pair.left], conditions[pair.right]
        if classes.same(base, left.node, a) and classes.same(base, right.node, b):
            return pair
    raise UnsupportedError(
        f"no shift can be prescribed at ({brief(a)}, {brief(b)}), which is not a pair: the only "
        "left node and the only right node of one non-real class. For derivatives, see "
        "hermite_interpolate"
    )
