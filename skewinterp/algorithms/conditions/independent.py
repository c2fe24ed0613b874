"""Reduce any conditions over the quaternions to independent ones, class by class."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from skewinterp.algorithms.conditions import classes
from skewinterp.algorithms.conditions.conflicts import inconsistent, name
from skewinterp.algorithms.conditions.one_class import Judge
from skewinterp.algorithms.conditions.problem import Shifts, System
from skewinterp.algorithms.conditions.rounding import rounding_size
from skewinterp.errors import Advice, InconsistentError, UnsupportedError, warn_inaccurate
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import (
    E,
    tolerance_size,
)
from skewinterp.rings.shortcuts import Condition, Pair

_TYPED = 10
"""The bits beyond the tolerance by which values may differ at nearly equivalent nodes."""

_NOISE = 5
"""The bits that a few operations lose to rounding."""


def reduce(
    ring: OreRing[E], conditions: Sequence[Condition[E]], largest: float = -math.inf
) -> System[E]:
    """Check and drop the conditions that others imply. The rest keep their order.

    `largest` is the size of further values of the same problem.
    """
    base = ring.core.require_quaternions("the theory of classes")
    dropped: set[int] = set()
    couples = []
    crowded = [group for group in base.classes([c.node for c in conditions]) if len(group) > 1]
    if not crowded:
        return System(ring, list(conditions))
    if not base.exact:
        largest = max(largest, base.largest(c.value for c in conditions))
    for group in crowded:
        members = {conditions[n]: n for n in group}
        dropped |= set(group)
        for kept in _reduce_group(ring, list(members), largest):
            dropped -= {members[c] for c in kept}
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


def _reduce_group(
    ring: OreRing[E], members: list[Condition[E]], largest: float
) -> list[list[Condition[E]]]:
    """The independent conditions of each class, among nodes that the ring takes for one class.

    Inexact values may disagree a little for two reasons. The nodes may share a class only to the
    digits typed, and are then kept apart. Or the sampled polynomial vanishes there, and its
    values are rounding noise beside the `largest` one.
    """
    base = ring.core.require_quaternions("the theory of classes")
    if base.exact:
        return [Judge(ring).reduce(members)]
    own, floor = base.largest(c.value for c in members), largest + tolerance_size(base) / 3
    with suppress(InconsistentError):
        return [Judge(ring, partial(min, own - 1)).reduce(members)]
    if len(pieces := _finer_classes(ring, members)) > 1:
        Judge(ring, lambda scale: max(scale + _TYPED, floor)).reduce(members)
        return [kept for piece in pieces for kept in _reduce_group(ring, piece, largest)]
    try:
        return [Judge(ring).reduce(members)]
    except InconsistentError as error:
        miss = min(base.size(c.value - base(error.needed)) for c in members) - own
    kept = Judge(ring, partial(max, floor)).reduce(members)
    if own > largest + rounding_size(base, _NOISE):
        what = (
            f"the values in the class of {name(members[0])} conflict, unless their errors are "
            "like those of the largest value"
        )
        warn_inaccurate(what, miss, Advice(bits_help=False))
    return [kept]


def _finer_classes(ring: OreRing[E], members: list[Condition[E]]) -> list[list[Condition[E]]]:
    """The classes that differ by more than rounding, in Re x or in |Im x|."""
    base = ring.core.require_quaternions("the theory of classes")
    level, unit = rounding_size(base, _NOISE + 2), classes.leading_scalar(base, members[0].node)
    if unit == base.zero:
        return [members]

    def same_class(a: E, b: E) -> bool:
        gap = classes.unwind(ring.core.view("right"), base.conjugate(a), b, b - a)
        return base.size(gap) <= level + base.largest((b - a, classes.twice_imaginary(base, a)))

    pieces: dict[E, list[Condition[E]]] = {}
    for c in members:
        node = c.node / unit
        pieces.setdefault(next((a for a in pieces if same_class(a, node)), node), []).append(c)
    return list(pieces.values())


def prescribe(system: System[E], shifts: Shifts[E]) -> tuple[System[E], list[Pair[E]]]:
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
