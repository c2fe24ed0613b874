"""Reduce any conditions over the quaternions to independent ones, class by class."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Generic

from skewinterp.algorithms import conjugacy
from skewinterp.algorithms.problem import Shifts, System, conflict, inconsistent, name
from skewinterp.algorithms.rounding import rounding_size
from skewinterp.errors import Advice, InconsistentError, UnsupportedError, warn_inaccurate
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.shortcuts import SIDES, Condition, Pair

# The conditions in one conjugacy class of quaternions, reduced to those that imply the rest.


class Judge(Generic[E]):
    """Compares the values at different nodes beside `widen(scale)`, in place of their own scale."""

    def __init__(self, ring: OreRing[E], widen: Callable[[float], float] = float) -> None:
        self._ring, self._widen = ring, widen
        self._base = ring.core.require_quaternions("the theory of classes")

    def reduce(self, members: list[Condition[E]]) -> list[Condition[E]]:
        """One condition, two on one side, or a pair; or else `InconsistentError`."""
        base = self._base
        if any(conjugacy.is_real(base, c.node) for c in members):
            return self._one_node(members)
        repeats: dict[tuple[str, E], list[Condition[E]]] = {}
        for c in members:
            repeats.setdefault((c.side, c.node), []).append(c)
        members = [self._one_node(repeat)[0] for repeat in repeats.values()]

        kept = []
        for own in filter(None, ([c for c in members if c.side == side] for side in SIDES)):
            first = own[0]
            second = max(own, key=lambda c: base.size(c.node - first.node))
            if not conjugacy.same(base, first.node, second.node):
                return self._whole_class(first, second, members)
            kept += self._one_node(own)
        if len(kept) == 2 and not self._compatible(*kept):
            left, right = kept
            difference = left.value - right.value
            nearest = conjugacy.nearest_difference(base, left.node, right.node, difference)
            raise conflict(base, right, [left], left.value - nearest, unique=False)
        return kept

    def _one_node(self, members: list[Condition[E]]) -> list[Condition[E]]:
        base, (first, *others) = self._base, members
        for c in others:
            scale = base.largest((c.value, first.value))
            scale = scale if c.node == first.node else self._widen(scale)
            if not base.negligible(c.value - first.value, scale):
                raise conflict(base, c, [first], first.value)
        return [first]

    def _compatible(self, *couple: Condition[E]) -> bool:
        (_, a, c, _), (_, b, d, _) = sorted(couple, key=lambda c: c.side)
        miss = conjugacy.sylvester_miss(self._base, a, b, c - d)
        return self._base.negligible(miss, self._widen(self._base.largest((c, d))))

    def _whole_class(
        self, first: Condition[E], second: Condition[E], members: list[Condition[E]]
    ) -> list[Condition[E]]:
        view = self._ring.core.view(first.side)
        known = (first.node, first.value), (second.node, second.value)
        both = [first, second]
        for c in members:
            needed, scale = conjugacy.line_value(view, *known, c.node, c.side)
            if not self._base.negligible(c.value - needed, self._widen(scale)):
                alone = [k for k in both if k.side != c.side and not self._compatible(k, c)]
                raise conflict(self._base, c, alone[:1] or both, needed, unique=not alone)
        return both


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
            conjugacy.canonical_shift(base, left.node, left.value - right.value),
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
    level, unit = rounding_size(base, _NOISE + 2), conjugacy.leading_scalar(base, members[0].node)
    if unit == base.zero:
        return [members]

    def same_class(a: E, b: E) -> bool:
        gap = conjugacy.unwind(ring.core.view("right"), base.conjugate(a), b, b - a)
        return base.size(gap) <= level + base.largest((b - a, conjugacy.twice_imaginary(base, a)))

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
        elif conjugacy.same(base, shift, needed):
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
        if conjugacy.same(base, left.node, a) and conjugacy.same(base, right.node, b):
            return pair
    raise UnsupportedError(
        f"no shift can be prescribed at ({brief(a)}, {brief(b)}), which is not a pair: the only "
        "left node and the only right node of one non-real class. For derivatives, see "
        "hermite_interpolate"
    )
