"""From a stated problem to the systems that solve it, in any ring."""

from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple

from skewinterp.algorithms.conditions.classes import plane
from skewinterp.algorithms.conditions.independent import prescribe, reduce
from skewinterp.algorithms.conditions.problem import Freedom, Problem, System
from skewinterp.algorithms.interpolation.planning.two_stages import stages
from skewinterp.rings.protocols import (
    E,
)
from skewinterp.rings.shortcuts import Condition, Pair, Side


class Plan(NamedTuple, Generic[E]):
    """One system, or two with f = f_0 + P·f_1; and where the last one leaves freedom."""

    systems: Sequence[System[E]]
    free_pairs: Sequence[Pair[E]] = ()
    free_values: Sequence[tuple[int, E]] = ()
    free_jets: Sequence[Freedom[E]] = ()

    @property
    def dimension(self) -> int:
        """The number of free parameters."""
        return 2 * len(self.free_pairs) + len(self.free_values) + len(self.free_jets)

    def nodes(self, side: Side) -> list[E]:
        """The nodes of the independent conditions on one side."""
        return [node for system in self.systems for node in system.nodes(side)]

    def only(self, side: Side) -> System[E]:
        """The independent conditions on one side. Their values may be those of a later stage."""
        return max((system.only(side) for system in self.systems), key=lambda s: len(s.conditions))

    def homogeneous(self) -> Iterator[System[E]]:
        """The last system with all its data zero but one, for each degree of freedom."""
        ring, conditions, pairs, orders = self.systems[-1]
        zero = ring.base.zero
        blank = [c._replace(value=zero) for c in conditions]
        for left, right, _ in self.free_pairs:
            base = ring.core.require_quaternions("a pair")
            for p in plane(base, conditions[left].node, conditions[right].node):
                shifts = [pair._replace(shift=p if pair.left == left else zero) for pair in pairs]
                yield System(ring, blank, shifts)
        for n, y in self.free_values:
            yield System(ring, [*blank[:n], blank[n]._replace(value=y), *blank[n + 1 :]])
        for values, moves in self.free_jets:
            yield System(
                ring,
                [c._replace(value=values.get(n, zero)) for n, c in enumerate(conditions)],
                [pair._replace(shift=moves.get(pair[:2], zero)) for pair in pairs],
                orders,
            )


def plan(problem: Problem[E], conditions: Sequence[Condition[E]]) -> Plan[E]:
    """Reduce the problem's `conditions`, or raise `InconsistentError`."""
    ring = problem.ring
    if problem.shifts:
        ring.core.require_quaternions("a prescribed shift")
    if ring.core.quaternionic:
        system, free = prescribe(reduce(ring, conditions), problem.shifts)
        return Plan([system], free_pairs=free)
    systems, freedoms = stages(ring, conditions)
    return Plan(systems, free_values=freedoms)
