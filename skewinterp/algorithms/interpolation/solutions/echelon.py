"""Echelon forms of polynomials over the ground field, with the highest coordinates first."""

from collections.abc import Sequence
from numbers import Rational

from skewinterp import linalg
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.building import from_coordinates
from skewinterp.polynomial.tolerance import vector
from skewinterp.rings.protocols import E, Field, Scalar

_PRIME = 2**31 - 1


def _sufficient_width(rows: Sequence[Sequence[Scalar]]) -> int | None:
    """How many columns make rational rows independent modulo a prime, and so over ℚ too."""
    known: list[tuple[int, list[int]]] = []
    for width, column in enumerate(zip(*rows, strict=True), 1):
        if not all(isinstance(x, Rational) and int(x.denominator) % _PRIME for x in column):
            break
        rest = [
            int(x.numerator % _PRIME) * pow(int(x.denominator % _PRIME), -1, _PRIME) % _PRIME
            for x in column
        ]
        for n, other in known:
            if c := rest[n]:
                rest = [(x - c * y) % _PRIME for x, y in zip(rest, other, strict=True)]
        if any(rest):
            n = next(n for n, x in enumerate(rest) if x)
            inverse = pow(rest[n], -1, _PRIME)
            known.append((n, [x * inverse % _PRIME for x in rest]))
            if len(known) == len(rows):
                return width
    return None


def _pivots(field: Field[Scalar], rows: Sequence[Sequence[Scalar]]) -> list[int]:
    """Those of exact rows. The reduced rows are long, but the pivots come early."""
    width = None if field.characteristic else _sufficient_width(rows)
    if width == len(rows):
        return list(range(width))
    width = width or len(rows)
    while len(pivots := linalg.echelon(field, [row[:width] for row in rows])) < len(rows):
        if width >= len(rows[0]):
            break
        width *= 2
    return list(pivots)


def remainder(f: Polynomial[E], basis: Sequence[Polynomial[E]], size: int) -> Polynomial[E]:
    """f, reduced by `basis` to zeros at its pivots. All degrees are below `size`."""
    if not basis:
        return f
    ring, base = f.ring, f.ring.core.require_coordinates("the lowest degree")
    vectors = [vector(b, size) for b in basis]
    rows, own = [v.entries[::-1] for v in vectors], vector(f, size).entries[::-1]
    if base.exact and len(pivots := _pivots(base.field, rows)) == len(rows):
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
