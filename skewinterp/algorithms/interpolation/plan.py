"""From a stated problem to the systems of independent conditions that solve it, in any ring.

Quaternions and commutative fields reduce to one system class by class; see `reduction.py`. Any
other ring takes two stages, as in (6.5) and (6.6) of Bolotnikov, arXiv:1405.3707. The left
conditions give

    f = f_L + P·g,

where f_L solves them and P is their minimal polynomial. A right condition at β is then an equation
for the one element g^r(β). It is linear over the ground field, and its solutions may have any
dimension. Choosing one for each β leaves a right problem for g.

Only conditions at conjugate nodes bear on each other. An inexact ring decides by those alone,
since P may be tiny at a right node, beside its coefficients, without being zero there.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeAlias

from skewinterp import linalg
from skewinterp.algorithms.conjugacy import plane
from skewinterp.algorithms.interpolation.lagrange import minimal_by_factors
from skewinterp.algorithms.interpolation.lifting import solve_newton
from skewinterp.algorithms.interpolation.minimal_polynomials import independent, minimal_polynomial
from skewinterp.algorithms.interpolation.newton_inexact import solve_alone
from skewinterp.algorithms.interpolation.reduction import prescribe, reduce
from skewinterp.algorithms.problem import Freedom, Problem, System, conflict, smallest_conflict
from skewinterp.algorithms.rounding import has_classes
from skewinterp.errors import DivisionByZeroError, NonFiniteError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import linear, monomials
from skewinterp.polynomial.tolerance import scales, value_scales
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Side
from skewinterp.rings.view import View

Solve: TypeAlias = Callable[[System[E]], Polynomial[E]]
"""A way to solve independent conditions."""


def _conjugate_to(ring: OreRing[E], node: E, others: Sequence[Condition[E]]) -> list[Condition[E]]:
    """The conditions at nodes α with α·y = σ(y)·node + δ(y) for some y ≠ 0."""
    base, view = ring.core.require_coordinates("a problem on both sides"), ring.core.view("right")
    moves = [(y, view.act(node, y)) for y in base.basis()]
    reach = base.largest(moved for _, moved in moves)

    def is_conjugate(α: E) -> bool:
        scales = [max(reach, base.size(α))] * base.dimension
        rows = [linalg.Vector([*base.coordinates(moved - α * y)], scales) for y, moved in moves]
        return not linalg.independent(base.field, rows)

    return [c for c in others if is_conjugate(c.node)]


def _divided_values(p: Polynomial[E], node: E, values: Sequence[E]) -> list[E]:
    """For each value, the y such that p·y has it on the right at `node`.

    No factor of p may have a zero that is conjugate to `node`.
    """
    base, view = (
        p.ring.core.require_coordinates("a problem on both sides"),
        p.ring.core.view("right"),
    )
    columns = [base.coordinates(view.evaluate(p.coefficients, node, y)) for y in base.basis()]
    rows = list(zip(*columns, strict=True))
    try:
        found = [linalg.solve_square(base.field, rows, base.coordinates(x)) for x in values]
    except DivisionByZeroError:
        raise NonFiniteError(f"all digits are lost at the node {node}; use more bits") from None
    return list(map(base.from_coordinates, found))


def determines(other: Polynomial[E], divisor: Polynomial[E], side: Side) -> bool:
    """Whether f modulo `other`, from the opposite side, determines f modulo `divisor` on `side`."""
    from skewinterp.algorithms.ideals.divisibility import clean_remainder

    mul = other.ring.core.view(side).mul
    products = ((other, x) for x in monomials(other.ring, divisor.degree))
    return not any(clean_remainder(mul(*term), divisor, side, scales(term)) for term in products)


def solve_stage(system: System[E]) -> Polynomial[E]:
    """The solution of one side's conditions, as the final one will contain it."""
    return solve_newton(system) if system.ring.base.exact else solve_alone(system)


def _values_of_g(
    f: Polynomial[E], p: Polynomial[E], c: Condition[E]
) -> tuple[Polynomial[E] | None, list[Polynomial[E]]]:
    """The values of g at a right condition's node with which f + p·g meets it.

    They are one value, or `None` if there is none, and a basis of what may be added to it.
    """
    from skewinterp.algorithms.ideals.linear_congruence import solve_modulo

    value = Polynomial(f.ring, [c.value])
    return solve_modulo(p, linear(f.ring, c.node), value - f, scales(value, f))


class Stages(Generic[E]):
    """The two stages. They solve one side by the given `method`; by default, by Newton's pass."""

    def __init__(self, ring: OreRing[E], method: Solve[E] | None = None) -> None:
        self._ring, self._solve = ring, method or solve_stage
        self._by_newton = method is None

    def _minimal(self, conditions: Sequence[Condition[E]], side: Side) -> Polynomial[E]:
        nodes = [c.node for c in conditions]
        if self._by_newton:
            return minimal_polynomial(self._ring, nodes, side=side)
        return minimal_by_factors(self._ring, nodes, side)

    def _left_part(self, left: list[Condition[E]]) -> tuple[Polynomial[E], Polynomial[E]]:
        """f_L and P."""
        return self._solve(System(self._ring, left)), self._minimal(left, "left")

    def _relevant(self, others: list[Condition[E]], c: Condition[E]) -> list[Condition[E]]:
        """Those of the other side's conditions by which c is judged."""
        return others if self._ring.base.exact else _conjugate_to(self._ring, c.node, others)

    def _one_side(self, given: list[Condition[E]], side: Side) -> list[Condition[E]]:
        """The independent conditions among those given, whatever their order."""
        ring, base, view = self._ring, self._ring.base, self._ring.core.view(side)
        kept = independent(view, sorted(given, key=lambda c: str(c.node)), ring.core.shortcuts)
        stated = {(c.node, c.value) for c in kept}
        if implied := [c for c in given if (c.node, c.value) not in stated]:
            f = self._solve(System(ring, kept))
            values = f.evaluate_many([c.node for c in implied], side=side)
            for c, needed in zip(implied, values, strict=True):
                if needed != c.value and not base.negligible(
                    needed - c.value, max(base.size(c.value), *value_scales(f, [c.node]))
                ):
                    cause = smallest_conflict(kept, partial(_implies, view, c))
                    raise conflict(base, c, cause, needed)
        return sorted(kept, key=lambda c: c.number)

    def _values_by_class(
        self, f: Polynomial[E], p: Polynomial[E], left: list[Condition[E]], c: Condition[E]
    ) -> tuple[Polynomial[E], list[Polynomial[E]]]:
        """`_values_of_g`, decided by the left conditions in the class of c.

        If f₁ and p₁ belong to those, then f + p·g = f₁ + p₁·(f₂ + p₂·g), and p₂ is invertible at c.
        """
        near = self._relevant(left, c)
        f1, p1 = (f, p) if len(near) == len(left) else self._left_part(near)
        y, kernel = _values_of_g(f1, p1, c)
        if y is None:
            raise self._conflict(near, c)
        if len(near) < len(left):
            f2, p2 = (h.divmod(p1, side="left")[0] for h in (f - f1, p))
            values = [y[0] - f2.evaluate(c.node, side="right"), *(x[0] for x in kernel)]
            y, *kernel = (Polynomial(f.ring, [x]) for x in _divided_values(p2, c.node, values))
        return y, kernel

    def _conflict(self, left: list[Condition[E]], c: Condition[E]) -> Exception:
        """The error for a right condition, which names the fewest left ones that rule it out."""
        cause = smallest_conflict(
            left, lambda part: _values_of_g(*self._left_part(part), c)[0] is None
        )
        f, p = self._left_part(cause)
        unique = determines(p, linear(self._ring, c.node), "right")
        return conflict(self._ring.base, c, cause, f.evaluate(c.node, side="right"), unique)

    def plan(self, conditions: Sequence[Condition[E]]) -> "Plan[E]":
        """The systems for f_L and for g, or just one; or else `InconsistentError`."""
        ring = self._ring
        left, right = (self._one_side([c for c in conditions if c.side == s], s) for s in SIDES)
        if not left or not right:
            return Plan([System(ring, left + right)])
        dimension = ring.core.require_coordinates("a problem on both sides").dimension
        f, p = self._left_part(left)
        found = {c: self._values_by_class(f, p, left, c) for c in right}

        # A condition that the other side determines is not independent, and has now been checked.
        right = [c for c in right if len(found[c][1]) < dimension]
        q = self._minimal(right, "right")

        def is_needed(c: Condition[E]) -> bool:
            near = self._relevant(right, c)
            modulus = q if len(near) == len(right) else self._minimal(near, "right")
            return not determines(modulus, linear(ring, c.node), "left")

        if len(needed := list(filter(is_needed, left))) < len(left):
            return self.plan(needed + right)
        systems = [left, [c._replace(value=found[c][0][0]) for c in right]]
        freedoms = [Freedom({n: y[0]}, {}) for n, c in enumerate(right) for y in found[c][1]]
        return Plan([System(ring, system) for system in systems if system], freedoms=freedoms)


def _implies(view: View[E], c: Condition[E], others: list[Condition[E]]) -> bool:
    return c not in independent(view, [*others, c])


class Plan(NamedTuple, Generic[E]):
    """The systems that solve a problem, and the freedom that the last of them leaves.

    Attributes:
        systems: One system for f; or two, for f_L and g in f = f_L + P·g.
        free_pairs: The pairs whose shift may move in a plane.
        freedoms: All other directions in which the data of the last system may move.
    """

    systems: Sequence[System[E]]
    free_pairs: Sequence[Pair[E]] = ()
    freedoms: Sequence[Freedom[E]] = ()

    @property
    def dimension(self) -> int:
        """The number of free parameters."""
        return 2 * len(self.free_pairs) + len(self.freedoms)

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
        unshifted = [pair._replace(shift=zero) for pair in pairs]
        for left, right, _ in self.free_pairs:
            base = ring.core.require_quaternions("a pair")
            for p in plane(base, conditions[left].node, conditions[right].node):
                shifts = [Pair(left, right, p) if pair.left == left else pair for pair in unshifted]
                yield System(ring, blank, shifts)
        for values, moves in self.freedoms:
            yield System(
                ring,
                [c._replace(value=values.get(n, zero)) for n, c in enumerate(conditions)],
                [p._replace(shift=moves[p[:2]]) if p[:2] in moves else p for p in unshifted],
                orders,
            )


def plan(
    problem: Problem[E], conditions: Sequence[Condition[E]], method: Solve[E] | None = None
) -> Plan[E]:
    """Reduce the problem's `conditions`, or raise `InconsistentError`."""
    ring = problem.ring
    if problem.shifts:
        ring.core.require_quaternions("a prescribed shift")
    if has_classes(ring):
        system, free = prescribe(reduce(ring, conditions), problem.shifts)
        return Plan([system], free_pairs=free)
    return Stages(ring, method).plan(conditions)
