"""Hermite interpolation: prescribed values of f, f′, f″, … on either side, for a central z.

The Taylor coefficients f⁽ᵐ⁾(α)/m! at one node form a jet, which fixes f modulo a power of z - α.
Newton's pass solves for independent jets; see `newton.py`. This file reduces any jets to such.

A conjugacy class sees each order apart. So jets are consistent when the values of f, those of f′,
and so on each are, and the longest jets of a class imply the others. A left jet (c₀, c₁, …) at α
and a right jet (d₀, d₁, …) at an equivalent β need a shift sᵢⱼ for each two of their entries, with

    α·sᵢⱼ - sᵢⱼ·β = sᵢ,ⱼ₋₁ - sᵢ₋₁,ⱼ,    where sᵢ,₋₁ = cᵢ and s₋₁,ⱼ = dⱼ.

For i = j = 0 that is (4.11) in Bolotnikov, arXiv:1405.3707, which treats values only. Rings
without classes take the two stages of `plan.py`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cached_property, partial
from itertools import accumulate, product
from typing import TYPE_CHECKING, Generic, NamedTuple

from skewinterp.algorithms import conjugacy
from skewinterp.algorithms.conjugacy import same
from skewinterp.algorithms.interpolation.exact_solutions import ProblemParts
from skewinterp.algorithms.interpolation.interpolate import interpolate, planned
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.minimal_polynomials import independent
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.plan import Plan, Stages, determines, solve_stage
from skewinterp.algorithms.interpolation.reduction import ConjugacyClass, reduce
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.problem import (
    Conditions,
    Freedom,
    JetProblem,
    Progress,
    System,
    inconsistent,
    name,
    problem_of,
    read_entries,
)
from skewinterp.algorithms.rounding import clusters, has_classes
from skewinterp.errors import InconsistentError, InputError, UnsupportedError
from skewinterp.notation import quoted
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import linear, times_linear
from skewinterp.polynomial.ring import require_ring
from skewinterp.polynomial.tolerance import scales
from skewinterp.rings.foreign import Foreign, is_collection
from skewinterp.rings.protocols import E, Quadratic, SkewField
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Side

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Jet(NamedTuple, Generic[E]):
    """The Taylor coefficients f, f′, f″/2!, … at `node`. It is the entry `number` of its side."""

    side: Side
    node: E
    taylor: tuple[E, ...]
    number: int


def system_of(ring: OreRing[E], jets: Sequence[Jet[E]]) -> System[E]:
    """The system of independent jets, with one condition for each Taylor coefficient."""
    rows = [Condition(jet.side, jet.node, c, jet.number) for jet in jets for c in jet.taylor]
    orders = [m for jet in jets for m in range(len(jet.taylor))]
    return System(ring, rows, (), orders if any(orders) else ())


def reduce_jets(ring: OreRing[E], jets: Sequence[Jet[E]]) -> tuple[System[E], list[Freedom[E]]]:
    """The system of consistent `jets`, and the freedom that its pairs leave."""
    crowded = clusters(ring, [jet.node for jet in jets])
    needed = [_needed(ring, [jets[n] for n in group], scale) for group, scale in crowded]
    alone = set(range(len(jets))).difference(*(cluster.positions for cluster in crowded))
    needed += [[jets[n]] for n in alone]
    kept = sorted((j for own in needed for j in own), key=lambda jet: (jet.side, jet.number))
    start = dict(zip(kept, accumulate((len(jet.taylor) for jet in kept), initial=0), strict=False))
    pairs, freedoms = [], []
    for own in needed if ring.core.quaternionic else ():
        base = ring.core.require_quaternions("a pair")
        for left, right in product(*([jet for jet in own if jet.side == s] for s in SIDES)):
            if base.is_central(left.node):
                continue
            m, n = start[left], start[right]
            pairs += [Pair(m + i, n + j, s) for (i, j), s in _shifts(base, left, right).items()]
            for free in _free_shifts(base, left, right):
                freedoms.append(Freedom({}, {(m + i, n + j): p for (i, j), p in free.items()}))
    return system_of(ring, kept)._replace(pairs=pairs), freedoms


def _needed(ring: OreRing[E], members: list[Jet[E]], log_scale: float) -> list[Jet[E]]:
    """The jets of one class that no others imply.

    Two nodes on one side, or one that is real, determine the class up to the order of the shorter.
    """
    base, nodes = ring.base, ConjugacyClass(ring, log_scale)
    members.sort(key=lambda jet: -len(jet.taylor))
    if any(nodes.is_real(jet.node) for jet in members):
        # Distinct real nodes of an inexact cluster are kept apart if their jets disagree.
        first, real = members[0], [jet for jet in members if base.is_central(jet.node)]
        if all(all(map(partial(same, base), jet.taylor, first.taylor)) for jet in real):
            return [first]
        return list({jet.node: jet for jet in reversed(real)}.values())

    def longest(side: Side) -> list[Jet[E]]:
        """The longest jet of a side, and the longest at another node."""
        own = [jet for jet in members if jet.side == side]
        others = [jet for jet in own if not nodes.same_node(jet.node, own[0].node)]
        others.sort(key=lambda jet: (-len(jet.taylor), -base.size(jet.node - own[0].node)))
        return own[:1] + others[:1]

    def beyond(own: list[Jet[E]], others: list[Jet[E]]) -> list[Jet[E]]:
        """The jets of one side that reach beyond what the other side determines."""
        return [jet for jet in own if len(others) < 2 or len(jet.taylor) > len(others[1].taylor)]

    left = longest("left")
    right = beyond(longest("right"), left)
    return beyond(left, right) + right


def _shifts(base: Quadratic[E], left: Jet[E], right: Jet[E]) -> dict[tuple[int, int], E]:
    """One solution sᵢⱼ of the equations for the shifts, which head this file.

    On the plane Π = {p : α·p = p·β} the left side vanishes, so there sᵢⱼ depends on i + j alone.
    On the other plane it is 2·Im α·sᵢⱼ.
    """
    a, b = left.node, right.node
    s = {(i, -1): c for i, c in enumerate(left.taylor)}
    s |= {(-1, j): d for j, d in enumerate(right.taylor)}
    longer = max(left.taylor, right.taylor, key=len)
    on_plane = [c - conjugacy.nearest_difference(base, a, b, c) for c in longer]
    couples = list(product(range(len(left.taylor)), range(len(right.taylor))))
    # With u = 2·Im α and v = 2·Im β, the other plane holds (Δ - u⁻¹·Δ·v)/2 of any Δ.
    inverse, v = base.one / conjugacy.twice_imaginary(base, a), conjugacy.twice_imaginary(base, b)
    half_inverse = inverse / base.scalar(2)
    for i, j in couples:
        difference = s[i, j - 1] - s[i - 1, j]
        s[i, j] = half_inverse * (difference - inverse * difference * v)
        if i + j + 1 < len(longer):
            s[i, j] += on_plane[i + j + 1]
    return {couple: s[couple] for couple in couples}


def _free_shifts(
    base: Quadratic[E], left: Jet[E], right: Jet[E]
) -> Iterator[dict[tuple[int, int], E]]:
    """The antidiagonals of `_shifts` that neither jet reaches may hold any element of Π."""
    m, n = len(left.taylor), len(right.taylor)
    for k, p in product(
        range(max(m, n) - 1, m + n - 1), conjugacy.plane(base, left.node, right.node)
    ):
        yield {(i, k - i): p for i in range(k - n + 1, m)}


def plan_jets(
    ring: OreRing[E], jets: Sequence[Jet[E]], by_order: Sequence[Sequence[Condition[E]]]
) -> Plan[E]:
    """Reduce the `jets`, or raise `InconsistentError`.

    They are consistent if the conditions on f are, those on f′, and so on: these are `by_order`.
    """
    largest = ring.base.largest(c.value for conditions in by_order for c in conditions)
    for order, conditions in enumerate(by_order):
        try:
            if has_classes(ring):
                reduce(ring, conditions, largest)
            else:
                Stages(ring).plan(conditions)
        except InconsistentError as error:
            if order:
                error.args = (f"in the derivative of order {order}, {error}",)
            raise
    if has_classes(ring):
        system, freedoms = reduce_jets(ring, jets)
        return Plan([system], freedoms=freedoms)
    left, right = (_longest(ring, [j for j in jets if j.side == side], side) for side in SIDES)
    if left and right:
        right = _beyond(ring, right, left)
        left = _beyond(ring, left, right)
    if not left or not right:
        return Plan([system_of(ring, left + right)])
    return _two_stages(ring, left, right)


def _longest(ring: OreRing[E], jets: list[Jet[E]], side: Side) -> list[Jet[E]]:
    """The jets of one side that no longer ones imply."""
    jets = sorted(jets, key=lambda jet: -len(jet.taylor))
    nodes = [Condition(side, jet.node, jet.node, n) for n, jet in enumerate(jets)]
    return [jets[c.number] for c in independent(ring.core.view(side), nodes, ring.core.shortcuts)]


def _modulus(ring: OreRing[E], jet: Jet[E]) -> Polynomial[E]:
    """The power of z - α modulo which a jet fixes f."""
    return linear(ring, jet.node) ** len(jet.taylor)


def _beyond(ring: OreRing[E], jets: list[Jet[E]], others: list[Jet[E]]) -> list[Jet[E]]:
    """The jets that those of the other side do not imply."""
    p = Solver().minimal(system_of(ring, others))
    return [jet for jet in jets if not determines(p, _modulus(ring, jet), jet.side)]


def _taylor_row(f: Polynomial[E], jet: Jet[E]) -> tuple[E, ...]:
    """The right Taylor coefficients of f at the node of a jet, as many as that has."""
    found = []
    for _ in jet.taylor:
        f, rest = f.divmod(linear(f.ring, jet.node), side="right")
        found.append(rest[0])
    return tuple(found)


def _two_stages(ring: OreRing[E], left: list[Jet[E]], right: list[Jet[E]]) -> Plan[E]:
    """f = f_L + P·g, where each right jet of f is a linear equation for that of g."""
    from skewinterp.algorithms.ideals.linear_congruence import solve_modulo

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
        moved.append(jet._replace(taylor=_taylor_row(g, jet)))
        freedoms += [Freedom(dict(enumerate(_taylor_row(y, jet), start)), {}) for y in kernel]
    return Plan([first, system_of(ring, moved)], freedoms=freedoms)


class _HermiteSet(SolutionSet[E]):
    """A set whose `polynomial` has the lowest degree, and whose exact basis is its ideal's."""

    def __init__(self, parts: ProblemParts[E], lowest: Polynomial[E]) -> None:
        self._parts: ProblemParts[E] = parts
        self._lowest = lowest

    @property
    def polynomial(self) -> Polynomial[E]:
        return self._lowest

    @property
    def newton_form(self) -> NewtonForm[E]:
        """A solution as nested linear factors. It is `polynomial` if the dimension is 0."""
        return self._parts.form

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        return self._parts.ideal_basis()


def _taylor(base: SkewField[E], jet: Jet[E]) -> Jet[E]:
    """A jet of derivatives as one of Taylor coefficients."""
    taylor, factor = [], base.one
    for k, value in enumerate(jet.taylor):
        if k and base.scalar(k) == base.zero:
            raise UnsupportedError(
                f"{name(Condition(jet.side, jet.node, value, jet.number))}: in characteristic {k}, "
                "derivatives of that order and above are all zero; use solve_congruences"
            )
        factor /= base.scalar(max(k, 1))
        taylor.append(value * factor)
    return jet._replace(taylor=tuple(taylor))


def hermite_interpolate(
    ring: OreRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> SolutionSet[E]:
    """All polynomials with prescribed values and derivatives.

    Each node comes with a list: the values of f, f′, f″, … there. Without derivatives this is
    `interpolate`; with them, the set's `polynomial` has the lowest degree. `executor` and
    `progress` are as in `interpolate`. In floats, the set's `newton_form` can be accurate where
    the coefficients are not, and the warning then says so.

    Raises:
        InconsistentError: If there is no solution.
        UnsupportedError: If z is not central, or an order reaches the characteristic.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> hermite_interpolate(R, left={"i": [-1, "2i"]}, right={1: [1]}).polynomial
    z^2
    """
    require_ring(ring)
    ring.core.require_central("Hermite interpolation")
    base = ring.base

    def listed(values: Foreign) -> tuple[E, ...]:
        is_list = is_collection(values) and not isinstance(values, Mapping | Set)
        if not is_list or not (found := tuple(base.elements(values))):
            raise InputError(f"expected a list of the values of f, f′, …, not {quoted(values)}")
        return found

    given = [
        Jet(side, node, values, n)
        for side, entries in zip(SIDES, (left, right), strict=True)
        for n, (node, values) in enumerate(read_entries(entries, f"{side} condition", base, listed))
    ]
    by_order = [
        [Condition(side, node, row[k], n) for side, node, row, n in given if k < len(row)]
        for k in range(max((len(jet.taylor) for jet in given), default=1))
    ]
    problems = [problem_of(ring, conditions) for conditions in by_order]
    if len(problems) == 1:
        values = problems[0]
        return interpolate(ring, values.left, values.right, executor=executor, progress=progress)
    plan = plan_jets(ring, [_taylor(base, jet) for jet in given], by_order)
    solver = Solver(executor, progress)
    parts = planned(JetProblem(*problems), by_order[0], solver, plan)
    if plan.dimension:
        return _HermiteSet(parts, parts.lowest(doubts=False))
    parts.solve_newton(solver)
    return _HermiteSet(parts, parts.polynomial)
