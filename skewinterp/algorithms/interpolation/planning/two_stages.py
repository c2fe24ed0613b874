"""Conditions in any ring, reduced to one-sided stages: left first, then right (6.5, 6.6).

The left conditions give f = f_L + P·g. A right condition at β is then an equation for the one
element g^r(β), linear over the ground field, whose solutions may have any dimension.
"""

from collections.abc import Sequence

from skewinterp.algorithms.conditions.conflicts import conflict, smallest_conflict
from skewinterp.algorithms.conditions.problem import System
from skewinterp.algorithms.ideals.minimal import independent, minimal_polynomial
from skewinterp.algorithms.ideals.modulo import solve_modulo
from skewinterp.algorithms.interpolation.planning.conjugates import conjugate_to, unwound
from skewinterp.algorithms.newton.solver import solve_newton
from skewinterp.algorithms.newton.stopping import solve_alone
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.building import linear, monomials
from skewinterp.polynomial.tolerance import divide, scales, value_scales
from skewinterp.rings.protocols import (
    E,
)
from skewinterp.rings.shortcuts import SIDES, Condition, Side


def _minimal(ring: OreRing[E], conditions: Sequence[Condition[E]], side: Side) -> Polynomial[E]:
    return minimal_polynomial(ring, [c.node for c in conditions], side=side)


def determines(other: Polynomial[E], divisor: Polynomial[E], side: Side) -> bool:
    """Whether f modulo `other`, from the opposite side, determines f modulo `divisor` on `side`."""
    mul = other.ring.core.view(side).mul
    products = ((other, x) for x in monomials(other.ring, divisor.degree))
    return not any(divide(mul(*term), divisor, side, scales(term))[1] for term in products)


def solve_stage(system: System[E]) -> Polynomial[E]:
    """The solution of one side's conditions, as the final one will contain it."""
    return solve_newton(system) if system.ring.base.exact else solve_alone(system)


def _one_side(ring: OreRing[E], given: list[Condition[E]], side: Side) -> list[Condition[E]]:
    """The independent conditions among those `given`. The choice does not depend on their order."""
    base, view = ring.base, ring.core.view(side)
    kept = independent(view, sorted(given, key=lambda c: str(c.node)), ring.core.shortcuts)
    if implied := sorted(set(given) - set(kept), key=lambda c: c.number):
        f = solve_stage(System(ring, kept))
        values = f.evaluate_many([c.node for c in implied], side=side)
        for c, needed in zip(implied, values, strict=True):
            if needed == c.value:
                continue
            scale = max(base.size(c.value), *value_scales(f, [c.node]))
            if not base.negligible(needed - c.value, scale):
                cause = smallest_conflict(kept, lambda part: c not in independent(view, [*part, c]))  # noqa: B023
                raise conflict(base, c, cause, needed)
    return sorted(kept, key=lambda c: c.number)


def _transfer(
    f: Polynomial[E], p: Polynomial[E], c: Condition[E]
) -> tuple[Polynomial[E] | None, list[Polynomial[E]]]:
    """The values of g at a right condition's node with which f + p·g meets it."""
    value = Polynomial(f.ring, [c.value])
    return solve_modulo(p, linear(f.ring, c.node), value - f, scales(value, f))


def _left_part(ring: OreRing[E], left: list[Condition[E]]) -> tuple[Polynomial[E], Polynomial[E]]:
    return solve_stage(System(ring, left)), _minimal(ring, left, "left")


def _near(ring: OreRing[E], others: list[Condition[E]], c: Condition[E]) -> list[Condition[E]]:
    """The conditions by which c is judged."""
    return others if ring.base.exact else conjugate_to(ring, c.node, others)


def _transfer_by_class(
    f: Polynomial[E], p: Polynomial[E], left: list[Condition[E]], c: Condition[E]
) -> tuple[Polynomial[E] | None, list[Polynomial[E]]]:
    """`_transfer`, through f + p·g = f₁ + p₁·(f₂ + p₂·g), where f₁ and p₁ are of c's class."""
    ring, near = f.ring, _near(f.ring, left, c)
    if len(near) == len(left):
        return _transfer(f, p, c)
    f1, p1 = _left_part(ring, near)
    y, kernel = _transfer(f1, p1, c)
    if y is None:
        return y, kernel
    f2, p2 = (h.divmod(p1, side="left")[0] for h in (f - f1, p))
    values = [y[0] - f2.evaluate(c.node, side="right"), *(x[0] for x in kernel)]
    y, *kernel = (Polynomial(ring, [x]) for x in unwound(p2, c.node, values))
    return y, kernel


def _refuse(ring: OreRing[E], left: list[Condition[E]], c: Condition[E]) -> Exception:
    cause = smallest_conflict(left, lambda part: _transfer(*_left_part(ring, part), c)[0] is None)
    f, p = _left_part(ring, cause)
    unique = determines(p, linear(ring, c.node), "right")
    return conflict(ring.base, c, cause, f.evaluate(c.node, side="right"), unique)


def stages(
    ring: OreRing[E], conditions: Sequence[Condition[E]]
) -> tuple[list[System[E]], list[tuple[int, E]]]:
    """The systems for f_L and for g, or just one; and the freedoms of the last system.

    A freedom (n, y) says that any multiple of y may be added to the value of condition n.
    """
    left, right = (_one_side(ring, [c for c in conditions if c.side == s], s) for s in SIDES)
    if not left or not right:
        return [System(ring, left + right)], []
    dimension = ring.core.require_coordinates("a problem on both sides").dimension
    f, p = _left_part(ring, left)
    found = {c: _transfer_by_class(f, p, left, c) for c in right}
    for c, (y, _) in found.items():
        if y is None:
            raise _refuse(ring, _near(ring, left, c), c)

    # A condition that the other side determines is not independent, and has now been checked.
    right = [c for c in right if len(found[c][1]) < dimension]
    q = _minimal(ring, right, "right")

    def is_needed(c: Condition[E]) -> bool:
        near = _near(ring, right, c)
        modulus = q if len(near) == len(right) else _minimal(ring, near, "right")
        return not determines(modulus, linear(ring, c.node), "left")

    needed = list(filter(is_needed, left))
    if len(needed) < len(left):
        return stages(ring, needed + right)
    systems = [left, [c._replace(value=(found[c][0] or ring.zero)[0]) for c in right]]
    freedoms = [(n, y[0]) for n, c in enumerate(right) for y in found[c][1]]
    return [System(ring, system) for system in systems if system], freedoms
