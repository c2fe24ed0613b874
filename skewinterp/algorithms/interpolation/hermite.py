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
from functools import partial
from itertools import accumulate, product
from typing import TYPE_CHECKING

from skewinterp.algorithms import conjugacy
from skewinterp.algorithms.conjugacy import same
from skewinterp.algorithms.interpolation.interpolate import interpolate, kind_of
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.minimal_polynomials import independent
from skewinterp.algorithms.interpolation.plan import Plan, Stages
from skewinterp.algorithms.interpolation.reduction import ConjugacyClass, reduce
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.interpolation.solutions import HermiteSet
from skewinterp.algorithms.problem import (
    Conditions,
    Data,
    Jet,
    JetProblem,
    Progress,
    name,
    problem_of,
    read_entries,
    system_of,
)
from skewinterp.algorithms.rounding import clusters, has_classes
from skewinterp.errors import InconsistentError, InputError, UnsupportedError
from skewinterp.notation import quoted
from skewinterp.polynomial import OreRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.foreign import Foreign, is_collection
from skewinterp.rings.protocols import E, Quadratic, SkewField
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Side

if TYPE_CHECKING:
    from concurrent.futures import Executor


def _by_classes(ring: OreRing[E], jets: Sequence[Jet[E]]) -> Plan[E]:
    """The system of consistent `jets`, and the freedom that its pairs leave."""
    crowded = clusters(ring, [jet.node for jet in jets])
    needed = [_needed(ring, [jets[n] for n in group], scale) for group, scale in crowded]
    alone = set(range(len(jets))).difference(*(cluster.positions for cluster in crowded))
    needed += [[jets[n]] for n in alone]
    kept = sorted((j for own in needed for j in own), key=lambda jet: (jet.side, jet.number))
    start = dict(zip(kept, accumulate((len(jet.taylor) for jet in kept), initial=0), strict=False))
    pairs, freedoms = [], list[Data[E]]()
    for own in needed if ring.core.quaternionic else ():
        base = ring.core.require_quaternions("a pair")
        for left, right in product(*([jet for jet in own if jet.side == s] for s in SIDES)):
            if base.is_central(left.node):
                continue
            m, n = start[left], start[right]
            pairs += [Pair(m + i, n + j, s) for (i, j), s in _shifts(base, left, right).items()]
            for free in _free_shifts(base, left, right):
                freedoms.append({(m + i, n + j): p for (i, j), p in free.items()})
    return Plan([system_of(ring, kept)._replace(pairs=pairs)], freedoms=freedoms)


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


def _plan(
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
                Stages(ring).of_values(conditions)
        except InconsistentError as error:
            if order:
                error.args = (f"in the derivative of order {order}, {error}",)
            raise
    if has_classes(ring):
        return _by_classes(ring, jets)
    return Stages(ring).of_jets(_longest(ring, jets, "left"), _longest(ring, jets, "right"))


def _longest(ring: OreRing[E], jets: Sequence[Jet[E]], side: Side) -> list[Jet[E]]:
    """The jets of one side that no longer ones imply."""
    own = sorted((jet for jet in jets if jet.side == side), key=lambda jet: -len(jet.taylor))
    return [own[n] for n in independent(ring, [jet.node for jet in own], side)]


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
    plan = _plan(ring, [_taylor(base, jet) for jet in given], by_order)
    solver = Solver(executor, progress)
    found = HermiteSet(kind_of(ring)(JetProblem(*problems), by_order[0], plan, solver))
    solver.later = True
    return found
