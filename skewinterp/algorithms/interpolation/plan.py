"""From a stated problem to the systems of independent conditions that solve it, in any ring.

Quaternions and commutative fields reduce to one system class by class; see `reduction.py`. Any
other ring takes two stages, as in (6.5) and (6.6) of Bolotnikov, arXiv:1405.3707. The left
conditions give

    f = f_L + P·g,

where f_L solves them and P is their minimal polynomial. A right condition at β is then an equation
for the one element g^r(β). It is linear over the ground field, and its solutions may have any
dimension. Choosing one for each β leaves a right problem for g. The same holds for jets, with a
power of z - β in place of z - β; a value is a jet of length 1.

Only conditions at conjugate nodes bear on each other. An inexact ring decides by those alone,
since P may be tiny at a right node, beside its coefficients, without being zero there.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from skewinterp import linalg
from skewinterp.algorithms.conjugacy import plane
from skewinterp.algorithms.interpolation.lagrange import minimal_by_factors
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.minimal_polynomials import independent
from skewinterp.algorithms.interpolation.newton_inexact import solve_alone
from skewinterp.algorithms.interpolation.reduction import prescribe, reduce, reduce_jets
from skewinterp.algorithms.problem import (
    Data,
    Jet,
    Problem,
    System,
    conflict,
    inconsistent,
    name,
    system_of,
)
from skewinterp.algorithms.rounding import cleaned, levels, reduces_by_classes, scales, value_scales
from skewinterp.errors import DivisionByZeroError, InconsistentError, NonFiniteError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, linear, monomials
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Side

T = TypeVar("T")

Solve: TypeAlias = Callable[[System[E]], Polynomial[E]]
"""A way to solve independent conditions."""


class Plan(NamedTuple, Generic[E]):
    """The systems that solve a problem, and the freedom that the last of them leaves.

    Attributes:
        systems: One system for f; or two, for f_L and g in f = f_L + P·g.
        free_pairs: The pairs whose shift may move in a plane.
        freedoms: All other directions in which the data of the last system may move, and still
            solve the user's problem.
    """

    systems: Sequence[System[E]]
    free_pairs: Sequence[Pair[E]] = ()
    freedoms: Sequence[Data[E]] = ()

    @property
    def dimension(self) -> int:
        """The number of free parameters."""
        return 2 * len(self.free_pairs) + len(self.freedoms)

    def nodes(self, side: Side) -> list[E]:
        """The nodes of the independent conditions on one side."""
        return [node for system in self.systems for node in system.nodes(side)]

    def only(self, side: Side) -> System[E]:
        """The independent conditions on one side. Their values may be those of a later stage."""
        return self.systems[0 if side == "left" else -1].only(side)

    def homogeneous(self) -> list[System[E]]:
        """The last system with all its data zero but one, for each degree of freedom."""
        system, moves = self.systems[-1], list[Data[E]]()
        for left, right, _ in self.free_pairs:
            a, b = system.conditions[left].node, system.conditions[right].node
            base = system.ring.core.require_quaternions("a pair")
            moves += [{(left, right): p} for p in plane(base, a, b)]
        return [system.with_data(data) for data in (*moves, *self.freedoms)]


def plan(
    problem: Problem[E], conditions: Sequence[Condition[E]], method: Solve[E] | None = None
) -> Plan[E]:
    """Reduce the problem's `conditions`, or raise `InconsistentError`."""
    ring = problem.ring
    if problem.shifts:
        ring.core.require_quaternions("a prescribed shift")
    if reduces_by_classes(ring):
        system, free = prescribe(reduce(ring, conditions), problem.shifts)
        return Plan([system], free_pairs=free)
    return Stages(ring, method).of_values(conditions)


def plan_jets(
    ring: PolynomialRing[E], jets: Sequence[Jet[E]], by_order: Sequence[Sequence[Condition[E]]]
) -> Plan[E]:
    """Reduce the `jets`, or raise `InconsistentError`.

    They are consistent if the conditions on f are, those on f′, and so on: these are `by_order`.
    """
    largest = ring.base.largest(c.value for conditions in by_order for c in conditions)
    for order, conditions in enumerate(by_order):
        try:
            if reduces_by_classes(ring):
                reduce(ring, conditions, largest)
            else:
                Stages(ring).of_values(conditions)
        except InconsistentError as error:
            if order:
                error.args = (f"in the derivative of order {order}, {error}",)
            raise
    if reduces_by_classes(ring):
        system, freedoms = reduce_jets(ring, jets)
        return Plan([system], freedoms=freedoms)
    return Stages(ring).of_jets(_longest(ring, jets, "left"), _longest(ring, jets, "right"))


def _longest(ring: PolynomialRing[E], jets: Sequence[Jet[E]], side: Side) -> list[Jet[E]]:
    """The jets of one side that no longer ones imply."""
    own = sorted((jet for jet in jets if jet.side == side), key=lambda jet: -len(jet.taylor))
    return [own[n] for n in independent(ring, [jet.node for jet in own], side)]


class Stages(Generic[E]):
    """The two stages. They solve one side by the given `method`; by default, by Newton's pass."""

    def __init__(self, ring: PolynomialRing[E], method: Solve[E] | None = None) -> None:
        self._ring, self._by_newton = ring, method is None
        self._solve: Solve[E] = method or (Solver().solve if ring.base.exact else solve_alone)

    def of_values(self, conditions: Sequence[Condition[E]]) -> Plan[E]:
        """The systems for f_L and for g, or just one; or else `InconsistentError`."""
        left, right = (self._one_side([c for c in conditions if c.side == s], s) for s in SIDES)
        return self.of_jets(left, right)

    def of_jets(self, left: list[Jet[E]], right: list[Jet[E]]) -> Plan[E]:
        """The same, for jets that are independent on each side."""
        ring = self._ring
        if not left or not right:
            return Plan([system_of(ring, left + right)])
        dimension = ring.core.require_coordinates("a problem on both sides").dimension
        f, p = self._left_part(left)
        found = {jet: self._local_solutions_in_class(f, p, left, jet) for jet in right}

        # A jet that the other side determines is not independent, and has now been checked.
        right = [jet for jet in right if len(found[jet][1]) < dimension * len(jet.taylor)]
        q = self._minimal(right, "right")

        def is_needed(jet: Jet[E]) -> bool:
            near = _relevant(ring, right, jet)
            return not _determines(q if near == right else self._minimal(near, "right"), jet)

        needed = list(filter(is_needed, left))
        if needed != left or not right:
            return self.of_jets(needed, right)
        jets_of_g, freedoms, start = [], list[Data[E]](), 0
        for jet in right:
            g, kernel = found[jet]
            jets_of_g.append(jet._replace(taylor=_taylor_row(g, jet)))
            freedoms += [dict(enumerate(_taylor_row(y, jet), start)) for y in kernel]
            start += len(jet.taylor)
        return Plan([system_of(ring, left), system_of(ring, jets_of_g)], freedoms=freedoms)

    def _one_side(self, given: list[Condition[E]], side: Side) -> list[Jet[E]]:
        """The independent conditions among those given, whatever their order."""
        ring, base, ordered = self._ring, self._ring.base, sorted(given, key=lambda c: str(c.node))
        kept = [ordered[n] for n in independent(ring, [c.node for c in ordered], side)]
        stated = {(c.node, c.value) for c in kept}
        if implied := [c for c in given if (c.node, c.value) not in stated]:
            f = self._solve(System(ring, kept))
            values = f.evaluate_many([c.node for c in implied], side=side)
            for c, needed in zip(implied, values, strict=True):
                if needed != c.value and not base.negligible(
                    needed - c.value, max(base.size(c.value), *value_scales(f, [c.node]))
                ):
                    cause = _smallest_conflict(kept, partial(_implies, ring, c))
                    raise conflict(base, c, cause, needed)
        kept.sort(key=lambda c: c.number)
        return [Jet(side, c.node, (c.value,), c.number) for c in kept]

    def _minimal(self, jets: list[Jet[E]], side: Side) -> Polynomial[E]:
        if self._by_newton:
            return Solver().minimal(system_of(self._ring, jets))
        return minimal_by_factors(self._ring, [jet.node for jet in jets], side)

    def _left_part(self, left: list[Jet[E]]) -> tuple[Polynomial[E], Polynomial[E]]:
        """f_L and P."""
        return self._solve(system_of(self._ring, left)), self._minimal(left, "left")

    def _local_solutions_in_class(
        self, f: Polynomial[E], p: Polynomial[E], left: list[Jet[E]], jet: Jet[E]
    ) -> tuple[Polynomial[E], list[Polynomial[E]]]:
        """`_local_solutions`, decided by the left conditions in the class of the jet.

        Let f₁ and p₁ be the solution and the minimal polynomial of those, f = f₁ + p₁·f₂ and
        p = p₁·p₂. Then f₂ + p₂·g is found first. That gives g, since y ↦ (p₂·y)(β) is bijective.
        """
        near = _relevant(self._ring, left, jet)
        f1, p1 = (f, p) if near == left else self._left_part(near)
        y, kernel = _local_solutions(f1, p1, jet)
        if y is None:
            raise self._conflict(near, jet)
        if near != left:
            f2, p2 = (h.divmod(p1, side="left")[0] for h in (f - f1, p))
            values = [y[0] - f2.evaluate(jet.node, side="right"), *(x[0] for x in kernel)]
            y, *kernel = _divided_values(p2, jet.node, values)
            # If f meets the condition already, g = 0 is the choice of Newton's early stop.
            base, rest = self._ring.base, f.evaluate(jet.node, side="right") - jet.taylor[0]
            scale = base.largest(own.taylor[0] for own in (*left, jet))
            if kernel and base.size(rest) <= scale + levels(base).accurate:
                y = self._ring.zero
        return y, kernel

    def _conflict(self, left: list[Jet[E]], jet: Jet[E]) -> InconsistentError:
        """The error for a right jet. For values, it names the fewest left ones that rule it out."""
        ring, c = self._ring, Condition(jet.side, jet.node, jet.taylor[0], jet.number)
        if system_of(ring, [*left, jet]).orders:
            return inconsistent(ring.base, f"{name(c)} conflicts with the left conditions", [c])
        cause = _smallest_conflict(
            left, lambda part: _local_solutions(*self._left_part(part), jet)[0] is None
        )
        f, p = self._left_part(cause)
        others, needed = system_of(ring, cause).conditions, f.evaluate(c.node, side="right")
        return conflict(ring.base, c, others, needed, unique=_determines(p, jet))


def _local_solutions(
    f: Polynomial[E], p: Polynomial[E], jet: Jet[E]
) -> tuple[Polynomial[E] | None, list[Polynomial[E]]]:
    """The g, modulo a power of z - β, with which f + p·g has a right jet at β.

    They are one g, or `None` if there is none, and a basis of what may be added to it.
    """
    from skewinterp.algorithms.ideals.linear_congruence import solve_modulo

    factor, wanted = linear(f.ring, jet.node), f.ring.zero
    for c in reversed(jet.taylor):
        wanted = wanted * factor + Polynomial(f.ring, [c])
    return solve_modulo(p, factor ** len(jet.taylor), wanted - f, scales(wanted, f))


def _taylor_row(f: Polynomial[E], jet: Jet[E]) -> tuple[E, ...]:
    """The right Taylor coefficients of f at the node of a jet, as many as that has."""
    found = []
    for _ in jet.taylor:
        f, rest = f.divmod(linear(f.ring, jet.node), side="right")
        found.append(rest[0])
    return tuple(found)


def _determines(other: Polynomial[E], jet: Jet[E]) -> bool:
    """Whether f modulo `other`, from the side opposite to a jet, determines that jet of f."""
    from skewinterp.algorithms.ideals.divisibility import long_division

    ring, side, length = other.ring, jet.side, len(jet.taylor)
    mul, modulus = ring.core.view(side).mul, linear(ring, jet.node) ** length
    products = ((other, x) for x in monomials(ring, length))
    remainders = (long_division(mul(*term), modulus, side, scales(term)) for term in products)
    return not any(cleaned(*remainder) for remainder in remainders)


def _relevant(ring: PolynomialRing[E], others: list[Jet[E]], jet: Jet[E]) -> list[Jet[E]]:
    """Those of the other side's jets by which a jet at β is judged.

    For an inexact value, they are those at nodes α with α·y = σ(y)·β + δ(y) for some y ≠ 0.
    """
    if ring.base.exact or len(jet.taylor) > 1:
        return others
    base, view = ring.core.require_coordinates("a problem on both sides"), ring.core.view("right")
    moves = [(y, view.act(jet.node, y)) for y in base.basis()]
    reach = base.largest(moved for _, moved in moves)

    def is_equivalent(α: E) -> bool:
        scales = [max(reach, base.size(α))] * base.dimension
        rows = [linalg.Vector([*base.coordinates(moved - α * y)], scales) for y, moved in moves]
        return not linalg.independent(base.field, rows)

    return [other for other in others if is_equivalent(other.node)]


def _divided_values(p: Polynomial[E], node: E, values: Sequence[E]) -> list[Polynomial[E]]:
    """For each value, the constant y such that p·y has it on the right at `node`.

    No factor of p may have a zero that is conjugate to `node`.
    """
    ring, view = p.ring, p.ring.core.view("right")
    base = ring.core.require_coordinates("a problem on both sides")
    columns = [base.coordinates(view.evaluate(p.coefficients, node, y)) for y in base.basis()]
    rows = list(zip(*columns, strict=True))
    try:
        found = [linalg.solve_square(base.field, rows, base.coordinates(x)) for x in values]
    except DivisionByZeroError:
        raise NonFiniteError(f"all digits are lost at the node {node}; use more bits") from None
    return [Polynomial(ring, [base.from_coordinates(y)]) for y in found]


def _implies(ring: PolynomialRing[E], c: Condition[E], others: list[Condition[E]]) -> bool:
    return len(others) not in independent(ring, [k.node for k in (*others, c)], c.side)


def _smallest_conflict(items: Sequence[T], clash: Callable[[list[T]], bool]) -> list[T]:
    """A part of `items` that still clashes, and from which nothing more can be left out."""
    kept = list(items)
    chunk = len(kept)
    while chunk:
        for start in reversed(range(0, len(kept), chunk)):
            if clash(rest := kept[:start] + kept[start + chunk :]):
                kept = rest
        chunk //= 2
    return kept
