"""From jets to the systems that solve them, in any ring with a central z."""

from collections.abc import Sequence
from itertools import accumulate

from skewinterp.algorithms.conditions.classes import same
from skewinterp.algorithms.conditions.conflicts import conflict, inconsistent, name
from skewinterp.algorithms.conditions.independent import reduce
from skewinterp.algorithms.conditions.jets import Jet, reduce_jets, system_of
from skewinterp.algorithms.conditions.problem import Freedom
from skewinterp.algorithms.ideals.minimal import independent
from skewinterp.algorithms.ideals.modulo import solve_modulo
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.interpolation.planning.two_stages import determines, solve_stage, stages
from skewinterp.algorithms.newton.solver import Solver
from skewinterp.errors import InconsistentError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.building import linear, times_linear
from skewinterp.polynomial.tolerance import scales
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition, Side


def plan_jets(
    ring: OreRing[E], jets: Sequence[Jet[E]], by_order: Sequence[Sequence[Condition[E]]]
) -> Plan[E]:
    """Reduce the `jets`, or raise `InconsistentError`.

    They are consistent if the conditions on f are, those on f′, and so on: these are `by_order`.
    """
    largest = ring.base.largest(c.value for conditions in by_order for c in conditions)
    for order, conditions in enumerate(by_order):
        try:
            if ring.core.quaternionic:
                reduce(ring, conditions, largest)
            elif _rounds_and_commutes(ring):
                for c in conditions:
                    _check_node(ring, c, conditions)
            else:
                stages(ring, conditions)
        except InconsistentError as error:
            if order:
                error.args = (f"in the derivative of order {order}, {error}",)
            raise
    if ring.core.quaternionic:
        system, freedoms = reduce_jets(ring, jets)
        return Plan([system], free_jets=freedoms)
    left, right = (_longest(ring, [j for j in jets if j.side == side], side) for side in SIDES)
    if left and right:
        right = _beyond(ring, right, left)
        left = _beyond(ring, left, right)
    if not left or not right or _rounds_and_commutes(ring):
        return Plan([system_of(ring, left + right)])
    return _two_stages(ring, left, right)


def _rounds_and_commutes(ring: OreRing[E]) -> bool:
    """Whether one pass, with its pivoting, can take both sides for one and needs to."""
    if ring.base.exact:
        return False
    return all(map(ring.base.is_central, ring.core.require_coordinates("two sides").basis()))


def _longest(ring: OreRing[E], jets: list[Jet[E]], side: Side) -> list[Jet[E]]:
    """The jets of one side that no longer ones imply."""
    jets = sorted(jets, key=lambda jet: -len(jet.taylor))
    nodes = [Condition(side, jet.node, jet.node, n) for n, jet in enumerate(jets)]
    return [jets[c.number] for c in independent(ring.core.view(side), nodes, ring.core.shortcuts)]


def _modulus(ring: OreRing[E], jet: Jet[E]) -> Polynomial[E]:
    return linear(ring, jet.node) ** len(jet.taylor)


def _check_node(ring: OreRing[E], c: Condition[E], conditions: Sequence[Condition[E]]) -> None:
    """Compare a value with the first at the same node, on either side."""
    first = next(other for other in conditions if same(ring.base, other.node, c.node))
    if not same(ring.base, first.value, c.value):
        raise conflict(ring.base, c, [first], first.value)


def _covers(ring: OreRing[E], other: Jet[E], jet: Jet[E]) -> bool:
    return len(other.taylor) >= len(jet.taylor) and same(ring.base, other.node, jet.node)


def _beyond(ring: OreRing[E], jets: list[Jet[E]], others: list[Jet[E]]) -> list[Jet[E]]:
    """The jets that those of the other side do not imply."""
    if _rounds_and_commutes(ring):
        return [jet for jet in jets if not any(_covers(ring, other, jet) for other in others)]
    p = Solver().minimal(system_of(ring, others))
    return [jet for jet in jets if not determines(p, _modulus(ring, jet), jet.side)]


def _taylor(f: Polynomial[E], jet: Jet[E]) -> tuple[E, ...]:
    """The coefficients that f has in place of a right jet's."""
    found = []
    for _ in jet.taylor:
        f, rest = f.divmod(linear(f.ring, jet.node), side="right")
        found.append(rest[0])
    return tuple(found)


def _two_stages(ring: OreRing[E], left: list[Jet[E]], right: list[Jet[E]]) -> Plan[E]:
    """f = f_L + P·g, where each right jet of f is a linear equation for that of g."""
    first = system_of(ring, left)
    f, p = solve_stage(first), Solver().minimal(first)
    moved, freedoms = [], []
    for jet, start in zip(
        right, accumulate((len(j.taylor) for j in right), initial=0), strict=False
    ):
        residue = ring.zero
        for value in reversed(jet.taylor):
            residue = times_linear(residue, jet.node, "right") + value
        g, kernel = solve_modulo(p, _modulus(ring, jet), residue - f, scales(residue, f))
        if g is None:
            c = Condition(jet.side, jet.node, jet.taylor[0], jet.number)
            raise inconsistent(ring.base, f"{name(c)} conflicts with the left conditions", [c])
        moved.append(jet._replace(taylor=_taylor(g, jet)))
        freedoms += [Freedom(dict(enumerate(_taylor(y, jet), start)), {}) for y in kernel]
    return Plan([first, system_of(ring, moved)], free_jets=freedoms)
