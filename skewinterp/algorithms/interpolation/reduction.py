"""Reduce any conditions to independent ones, one conjugacy class at a time.

Only conditions in one class bear on each other (Bolotnikov, arXiv:1405.3707, sections 3 and 4).
Of those, the following stay, and the rest are checked and dropped:

- one condition, if the class is a single real node;
- two conditions at distinct nodes on one side, which determine all values in the class;
- or else at most one left and one right condition. These form a pair, whose values must admit a
  shift.

A commutative field takes the same way, since each of its nodes is a class of its own.

The Taylor coefficients f⁽ᵐ⁾(α)/m! at one node form a jet, which fixes f modulo a power of z - α.
The conditions for consistency in a class link only derivatives of the same order. So jets are
consistent when the values of f, those of f′, and so on each are, and the longest jets of a class
imply the others. A left jet (c₀, c₁, …) at α and a right jet (d₀, d₁, …) at an equivalent β need a
shift sᵢⱼ for each two of their entries, with

    α·sᵢⱼ - sᵢⱼ·β = sᵢ,ⱼ₋₁ - sᵢ₋₁,ⱼ,    where sᵢ,₋₁ = cᵢ and s₋₁,ⱼ = dⱼ.

For i = j = 0 that is (4.11) in the paper, which treats values only.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, product
from typing import Generic

from skewinterp.algorithms import conjugacy
from skewinterp.algorithms.problem import (
    Data,
    Jet,
    Shifts,
    System,
    conflict,
    inconsistent,
    name,
    system_of,
)
from skewinterp.algorithms.rounding import clusters, levels
from skewinterp.errors import Advice, InconsistentError, UnsupportedError, warn_inaccurate
from skewinterp.notation import brief
from skewinterp.polynomial import PolynomialRing
from skewinterp.rings.protocols import E, Quadratic
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Side


@dataclass
class ConjugacyClass(Generic[E]):
    """Decides what holds among nodes of one class.

    Attributes:
        ring: The polynomial ring.
        log_scale: The log norm beside which inexact nodes are compared, from their `Cluster`.
        value_scale: Turns the log norm of values at different nodes into the scale beside which
            they are compared. The default, `float`, leaves it as it is.
    """

    ring: PolynomialRing[E]
    log_scale: float
    value_scale: Callable[[float], float] = float

    @property
    def _quaternions(self) -> Quadratic[E]:
        return self.ring.core.require_quaternions("the theory of classes")

    def same_node(self, a: E, b: E) -> bool:
        """Whether two nodes count as one."""
        return self.ring.base.negligible(a - b, self.log_scale)

    def is_real(self, node: E) -> bool:
        """Whether a node counts as central, and so as the whole class."""
        ring = self.ring
        return not ring.core.quaternionic or self.same_node(node, self._quaternions.conjugate(node))

    def reduce(self, members: list[Condition[E]]) -> list[Condition[E]]:
        """One condition, two on one side, or a pair; or else `InconsistentError`."""
        if any(self.is_real(c.node) for c in members):
            return self._one_node(members)
        repeats: dict[tuple[str, E], list[Condition[E]]] = {}
        for c in members:
            repeats.setdefault((c.side, c.node), []).append(c)
        members = [self._one_node(repeat)[0] for repeat in repeats.values()]

        base, kept = self._quaternions, []
        for own in filter(None, ([c for c in members if c.side == side] for side in SIDES)):
            first = own[0]
            second = max(own, key=lambda c: base.size(c.node - first.node))
            if not self.same_node(first.node, second.node):
                return self._whole_class(first, second, members)
            kept += self._one_node(own)
        if len(kept) == 2 and not self._admit_a_shift(*kept):
            left, right = kept
            difference = left.value - right.value
            nearest = conjugacy.nearest_difference(base, left.node, right.node, difference)
            raise conflict(base, right, [left], left.value - nearest, unique=False)
        return kept

    def _one_node(self, members: list[Condition[E]]) -> list[Condition[E]]:
        """The first of some conditions at one node, once the others are found to agree with it."""
        base, (first, *others) = self.ring.base, members
        for c in others:
            scale = base.largest((c.value, first.value))
            scale = scale if c.node == first.node else self.value_scale(scale)
            if not base.negligible(c.value - first.value, scale):
                raise conflict(base, c, [first], first.value)
        return [first]

    def _admit_a_shift(self, *couple: Condition[E]) -> bool:
        """Whether a·q - q·b = c - d has a solution q, for a left and a right condition."""
        (_, a, c, _), (_, b, d, _) = sorted(couple, key=lambda c: c.side)
        base = self._quaternions
        scale = self.value_scale(base.largest((c, d))) + self.log_scale - base.size(a)
        return base.negligible(conjugacy.sylvester_residual(base, a, b, c - d), scale)

    def _whole_class(
        self, first: Condition[E], second: Condition[E], members: list[Condition[E]]
    ) -> list[Condition[E]]:
        """Two conditions on one side, once all `members` are found to lie on their line."""
        base, view, both = self.ring.base, self.ring.core.view(first.side), [first, second]
        # The closer the two nodes are, the more their line magnifies errors.
        magnification = max(0, self.log_scale - base.size(second.node - first.node))
        scale = self.value_scale(magnification + base.largest((first.value, second.value)))
        for c in members:
            needed = conjugacy.line_value(view, first, second, c.node, c.side)
            if not base.negligible(c.value - needed, scale):
                alone = [k for k in both if k.side != c.side and not self._admit_a_shift(k, c)]
                raise conflict(base, c, alone[:1] or both, needed, unique=not alone)
        return both

    def needed(self, members: list[Jet[E]]) -> list[Jet[E]]:
        """The consistent jets that no others imply.

        Two nodes on one side, or a real one, determine the class up to the order of the shorter.
        """
        base = self.ring.base
        members.sort(key=lambda jet: -len(jet.taylor))
        if any(self.is_real(jet.node) for jet in members):
            # Distinct real nodes of an inexact cluster are kept apart if their jets disagree.
            first, real = members[0], [jet for jet in members if base.is_central(jet.node)]
            couples = (xy for jet in real for xy in zip(jet.taylor, first.taylor, strict=False))
            if all(conjugacy.same(base, x, y) for x, y in couples):
                return [first]
            return list({jet.node: jet for jet in reversed(real)}.values())

        def longest(side: Side) -> list[Jet[E]]:
            """The longest jet of a side, and the longest at another node."""
            own = [jet for jet in members if jet.side == side]
            others = [jet for jet in own if not self.same_node(jet.node, own[0].node)]
            others.sort(key=lambda jet: (-len(jet.taylor), -base.size(jet.node - own[0].node)))
            return own[:1] + others[:1]

        def beyond(own: list[Jet[E]], others: list[Jet[E]]) -> list[Jet[E]]:
            """The jets of one side that reach beyond what the other side determines."""
            determined = len(others[1].taylor) if len(others) == 2 else 0
            return [jet for jet in own if len(jet.taylor) > determined]

        left = longest("left")
        right = beyond(longest("right"), left)
        return beyond(left, right) + right


def reduce(
    ring: PolynomialRing[E], conditions: Sequence[Condition[E]], log_largest: float = -math.inf
) -> System[E]:
    """Check and drop the conditions that others imply, in a ring that `reduces_by_classes`.

    The rest keep their order. `log_largest` is the log norm of further values of the same problem.

    Raises:
        InconsistentError: If no polynomial meets all conditions.
    """
    base, crowded = ring.base, clusters(ring, [c.node for c in conditions])
    if not crowded:
        return System(ring, list(conditions))
    groups = [([conditions[n] for n in positions], scale) for positions, scale in crowded]
    if base.exact:
        classes = [ConjugacyClass(ring, scale).reduce(members) for members, scale in groups]
    else:
        log_largest = max(log_largest, base.largest(c.value for c in conditions))
        classes = [kept for group in groups for kept in _reduce_inexact(ring, log_largest, *group)]
    dropped = {id(c) for members, _ in groups for c in members}
    dropped -= {id(c) for kept in classes for c in kept}
    independent = [c for c in conditions if id(c) not in dropped]
    position, pairs = {id(c): n for n, c in enumerate(independent)}, []
    for left, right in (kept for kept in classes if kept[0].side != kept[-1].side):
        quaternions = ring.core.require_quaternions("a pair")
        shift = conjugacy.canonical_shift(quaternions, left.node, left.value - right.value)
        pairs.append(Pair(position[id(left)], position[id(right)], shift))
    return System(ring, independent, sorted(pairs, key=lambda pair: pair.left))


def _reduce_inexact(
    ring: PolynomialRing[E], log_largest: float, members: list[Condition[E]], log_scale: float
) -> list[list[Condition[E]]]:
    """The independent conditions of each class in a cluster.

    The cluster is one class if its values agree. If they do not, there are two innocent reasons.
    The nodes may be distinct after all, and are then kept apart. Or the sampled function vanishes
    there, and its values are rounding errors of the problem's largest value.
    """
    base, level = ring.base, levels(ring.base)
    own = base.largest(c.value for c in members)
    mere_rounding = own <= log_largest + level.rounding
    # On this scale, the tolerance admits what a stable algorithm loses of the largest value.
    floor = log_largest + level.accurate - level.tolerance if level.tolerance > -math.inf else own

    def reduce_with(value_scale: Callable[[float], float]) -> list[Condition[E]]:
        return ConjugacyClass(ring, log_scale, value_scale).reduce(members)

    with suppress(InconsistentError):  # The values agree even beside half the largest of them.
        return [reduce_with(partial(min, own - 1))]
    if all(conjugacy.central_part(base, c.node) == c.node for c in members):
        nodes = dict.fromkeys(c.node for c in members)
        pieces = [] if mere_rounding else [[c for c in members if c.node == x] for x in nodes]
    elif len(pieces := _classes_beyond_rounding(ring, members)) > 1:
        reduce_with(lambda scale: max(scale + level.doubt - level.tolerance, floor))
    if len(pieces) > 1:
        reduced = (_reduce_inexact(ring, log_largest, piece, log_scale) for piece in pieces)
        return [kept for classes in reduced for kept in classes]
    try:
        return [ConjugacyClass(ring, log_scale).reduce(members)]
    except InconsistentError as error:
        residual = min(base.size(c.value - base(error.needed)) for c in members) - own
    kept = reduce_with(partial(max, floor))
    if not mere_rounding:
        what = (
            f"the values in the class of {name(members[0])} conflict, unless their errors are "
            "like those of the largest value"
        )
        warn_inaccurate(what, residual, Advice(bits_help=False))
    return [kept]


def _classes_beyond_rounding(
    ring: PolynomialRing[E], members: list[Condition[E]]
) -> list[list[Condition[E]]]:
    """The conditions by class, where only the rounding of the nodes is forgiven."""
    base, view = ring.core.require_quaternions("the theory of classes"), ring.core.view("right")
    level, unit = levels(base).rounding, conjugacy.leading_scalar(base, members[0].node)

    def same_class(a: E, b: E) -> bool:
        """X_a(b) is the distance between the classes, times about |b - a| or 2·|Im a|."""
        gap = base.size(conjugacy.class_value(base, view, a, b))
        return gap <= level + 2 + base.largest((b - a, conjugacy.twice_imaginary(base, a)))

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
        residual = a * shift - shift * b - (left.value - right.value)
        scale = max(base.size(a * shift), base.size(left.value), base.size(right.value))
        needed = fixed.setdefault(pair, shift)
        if not base.negligible(residual, scale):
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
    """The pair with the left node a and the right node b."""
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


def reduce_jets(ring: PolynomialRing[E], jets: Sequence[Jet[E]]) -> tuple[System[E], list[Data[E]]]:
    """The system of consistent `jets`, and the freedom that its pairs leave."""
    crowded = clusters(ring, [jet.node for jet in jets])
    classes = [ConjugacyClass(ring, scale).needed([jets[n] for n in own]) for own, scale in crowded]
    dropped = {jets[n] for cluster in crowded for n in cluster.positions}.difference(*classes)
    kept = [jet for jet in jets if jet not in dropped]
    start = dict(zip(kept, accumulate((len(jet.taylor) for jet in kept), initial=0), strict=False))
    pairs, freedoms = [], list[Data[E]]()
    for own in classes if ring.core.quaternionic else ():
        base = ring.core.require_quaternions("a pair")
        for left, right in product(*([jet for jet in own if jet.side == s] for s in SIDES)):
            if base.is_central(left.node):
                continue
            m, n = start[left], start[right]
            pairs += [Pair(m + i, n + j, s) for (i, j), s in _shifts(base, left, right).items()]
            for free in _free_shifts(base, left, right):
                freedoms.append({(m + i, n + j): p for (i, j), p in free.items()})
    return system_of(ring, kept)._replace(pairs=pairs), freedoms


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
    plane = conjugacy.plane(base, left.node, right.node)
    for k, p in product(range(max(m, n) - 1, m + n - 1), plane):
        yield {(i, k - i): p for i in range(k - n + 1, m)}
