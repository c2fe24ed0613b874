"""The conditions in one conjugacy class of quaternions, reduced to those that imply the rest."""

from collections.abc import Callable
from typing import Generic

from skewinterp.algorithms.conditions import classes
from skewinterp.algorithms.conditions.conflicts import conflict
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition


class Judge(Generic[E]):
    """Compares the values at different nodes beside `widen(scale)`, in place of their own scale."""

    def __init__(self, ring: OreRing[E], widen: Callable[[float], float] = float) -> None:
        self._ring, self._widen = ring, widen
        self._base = ring.core.require_quaternions("the theory of classes")

    def reduce(self, members: list[Condition[E]]) -> list[Condition[E]]:
        """One condition, two on one side, or a pair; or else `InconsistentError`."""
        base = self._base
        if any(classes.is_real(base, c.node) for c in members):
            return self._one_node(members)
        repeats: dict[tuple[str, E], list[Condition[E]]] = {}
        for c in members:
            repeats.setdefault((c.side, c.node), []).append(c)
        members = [self._one_node(repeat)[0] for repeat in repeats.values()]

        kept = []
        for own in filter(None, ([c for c in members if c.side == side] for side in SIDES)):
            first = own[0]
            second = max(own, key=lambda c: base.size(c.node - first.node))
            if not classes.same(base, first.node, second.node):
                return self._whole_class(first, second, members)
            kept += self._one_node(own)
        if len(kept) == 2 and not self._compatible(*kept):
            left, right = kept
            difference = left.value - right.value
            nearest = classes.nearest_difference(base, left.node, right.node, difference)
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
        miss = classes.sylvester_miss(self._base, a, b, c - d)
        return self._base.negligible(miss, self._widen(self._base.largest((c, d))))

    def _whole_class(
        self, first: Condition[E], second: Condition[E], members: list[Condition[E]]
    ) -> list[Condition[E]]:
        view = self._ring.core.view(first.side)
        known = (first.node, first.value), (second.node, second.value)
        both = [first, second]
        for c in members:
            needed, scale = classes.line_value(view, *known, c.node, c.side)
            if not self._base.negligible(c.value - needed, self._widen(scale)):
                alone = [k for k in both if k.side != c.side and not self._compatible(k, c)]
                raise conflict(self._base, c, alone[:1] or both, needed, unique=not alone)
        return both
