"""Echelon forms of polynomials over the ground field, with the highest coordinates first."""

from collections.abc import Sequence

from skewinterp import linalg
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.building import from_coordinates
from skewinterp.polynomial.tolerance import vector
from skewinterp.rings.protocols import E


def remainder(f: Polynomial[E], basis: Sequence[Polynomial[E]], size: int) -> Polynomial[E]:
    """f, reduced by `basis` to zeros at its pivots. All degrees are below `size`."""
    if not basis:
        return f
    ring, base = f.ring, f.ring.core.require_coordinates("the lowest degree")
    vectors = [vector(b, size) for b in basis]
    rows, own = [v.entries[::-1] for v in vectors], vector(f, size).entries[::-1]
    if base.exact:
        # The reduced rows are long, and only their pivots are needed. Those come early.
        width = len(rows)
        while len(pivots := linalg.echelon(base.field, [row[:width] for row in rows])) < len(rows):
            if width >= len(own):
                break
            width *= 2
        else:
            matrix = [[row[column] for row in rows] for column in pivots]
            factors = linalg.solve_square(base.field, matrix, [own[column] for column in pivots])
            return sum((b * -base.scalar(t) for b, t in zip(basis, factors, strict=True)), f)
    for column, row in linalg.echelon(base.field, rows, [v.scales[::-1] for v in vectors]).items():
        f -= from_coordinates(ring, row[::-1]) * base.scalar(own[column])
    return f


def echelon_over(p: Polynomial[E], basis: Sequence[Polynomial[E]]) -> list[Polynomial[E]]:
    """p·x for each x of the reduced echelon form of an exact `basis` over its left divisor p."""
    field = p.ring.core.require_coordinates("a basis").field
    quotients = [b.divmod(p, side="left")[0] for b in basis]
    size = max(x.degree for x in quotients) + 1
    rows = linalg.echelon(field, [vector(x, size).entries[::-1] for x in quotients])
    return [p * from_coordinates(p.ring, row[::-1]) for row in rows.values()]
