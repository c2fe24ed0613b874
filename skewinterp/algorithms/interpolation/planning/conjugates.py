"""Left and right conditions in any inexact ring, one conjugacy class at a time.

Only conditions at conjugate nodes bear on each other. The minimal polynomial of all left nodes may
be tiny at a right node, beside its coefficients, and so must not be asked what counts as zero.
"""

from collections.abc import Sequence

from skewinterp import linalg
from skewinterp.errors import DivisionByZeroError, NonFiniteError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition


def conjugate_to(ring: OreRing[E], node: E, others: Sequence[Condition[E]]) -> list[Condition[E]]:
    """The conditions at nodes α with α·y = σ(y)·node + δ(y) for some y ≠ 0."""
    base, view = ring.core.require_coordinates("a problem on both sides"), ring.core.view("right")
    moves = [(y, view.act(node, y)) for y in base.basis()]
    reach = base.largest(moved for _, moved in moves)

    def is_conjugate(α: E) -> bool:
        scales = [max(reach, base.size(α))] * base.dimension
        rows = [linalg.Vector([*base.coordinates(moved - α * y)], scales) for y, moved in moves]
        return not linalg.independent(base.field, rows)

    return [c for c in others if is_conjugate(c.node)]


def unwound(p: Polynomial[E], node: E, values: Sequence[E]) -> list[E]:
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
