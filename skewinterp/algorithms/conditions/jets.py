"""Conditions on derivatives over the quaternions, reduced to independent ones.

A class sees each order apart: jets are consistent when the values of f, those of f′, and so on
each are, and the longest jets of a class imply the others.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from typing import Generic, NamedTuple

from skewinterp.algorithms.conditions import classes
from skewinterp.algorithms.conditions.problem import Freedom, System
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E, Quadratic
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Side


class Jet(NamedTuple, Generic[E]):
    """The Taylor coefficients f, f′, f″/2!, … at `node`. It is the entry `number` of its side."""

    side: Side
    node: E
    taylor: tuple[E, ...]
    number: int


def system_of(ring: OreRing[E], jets: Sequence[Jet[E]]) -> System[E]:
    """Independent jets, row by row."""
    rows = [Condition(jet.side, jet.node, c, jet.number) for jet in jets for c in jet.taylor]
    orders = [m for jet in jets for m in range(len(jet.taylor))]
    return System(ring, rows, (), orders if any(orders) else ())


def reduce_jets(ring: OreRing[E], jets: Sequence[Jet[E]]) -> tuple[System[E], list[Freedom[E]]]:
    """The system of consistent `jets`, and the freedom that its pairs leave."""
    base = ring.core.require_quaternions("the theory of classes")
    groups = base.classes([jet.node for jet in jets])
    needed = [_needed(base, [jets[n] for n in group]) for group in groups]
    kept = sorted((j for own in needed for j in own), key=lambda jet: (jet.side, jet.number))
    start = dict(zip(kept, accumulate((len(jet.taylor) for jet in kept), initial=0), strict=False))
    pairs, freedoms = [], []
    for own in needed:
        for left, right in product(*([jet for jet in own if jet.side == s] for s in SIDES)):
            m, n = start[left], start[right]
            pairs += [Pair(m + i, n + j, s) for (i, j), s in _shifts(base, left, right).items()]
            for free in _free_shifts(base, left, right):
                freedoms.append(Freedom({}, {(m + i, n + j): p for (i, j), p in free.items()}))
    return system_of(ring, kept)._replace(pairs=pairs), freedoms


def _needed(base: Quadratic[E], members: list[Jet[E]]) -> list[Jet[E]]:
    """The jets of one class that no others imply.

    Two nodes on one side, or one that is real, determine the class up to the order of the shorter.
    """
    members.sort(key=lambda jet: -len(jet.taylor))
    if len(members) == 1 or any(classes.is_real(base, jet.node) for jet in members):
        return members[:1]

    def longest(side: Side) -> list[Jet[E]]:
        own = [jet for jet in members if jet.side == side]
        others = [jet for jet in own if not classes.same(base, jet.node, own[0].node)]
        others.sort(key=lambda jet: (-len(jet.taylor), -base.size(jet.node - own[0].node)))
        return own[:1] + others[:1]

    def beyond(own: list[Jet[E]], others: list[Jet[E]]) -> list[Jet[E]]:
        return [jet for jet in own if len(others) < 2 or len(jet.taylor) > len(others[1].taylor)]

    left = longest("left")
    right = beyond(longest("right"), left)
    return beyond(left, right) + right


def _shifts(base: Quadratic[E], left: Jet[E], right: Jet[E]) -> dict[tuple[int, int], E]:
    """One solution of α·sᵢⱼ - sᵢⱼ·β = sᵢ,ⱼ₋₁ - sᵢ₋₁,ⱼ, where the jets are column and row -1.

    On the plane Π = {p : α·p = p·β} the left side vanishes, so there sᵢⱼ depends on i + j alone.
    On the other plane it is 2·Im α·sᵢⱼ.
    """
    a, b = left.node, right.node
    s = {(i, -1): c for i, c in enumerate(left.taylor)}
    s |= {(-1, j): d for j, d in enumerate(right.taylor)}
    longer = max(left.taylor, right.taylor, key=len)
    on_plane = [c - classes.nearest_difference(base, a, b, c) for c in longer]
    couples = list(product(range(len(left.taylor)), range(len(right.taylor))))
    for i, j in couples:
        difference = classes.nearest_difference(base, a, b, s[i, j - 1] - s[i - 1, j])
        s[i, j] = classes.canonical_shift(base, a, difference)
        if i + j + 1 < len(longer):
            s[i, j] += on_plane[i + j + 1]
    return {couple: s[couple] for couple in couples}


def _free_shifts(
    base: Quadratic[E], left: Jet[E], right: Jet[E]
) -> Iterator[dict[tuple[int, int], E]]:
    """The antidiagonals of `_shifts` that neither jet reaches may hold any element of Π."""
    m, n = len(left.taylor), len(right.taylor)
    for k, p in product(
        range(max(m, n) - 1, m + n - 1), classes.plane(base, left.node, right.node)
    ):
        yield {(i, k - i): p for i in range(k - n + 1, m)}
