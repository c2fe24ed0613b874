"""The reduced norm of a twisted polynomial, as a determinant.

With σ of order r and x = zʳ, the ring is free over K[x] with the basis 1, z, …, zʳ⁻¹. The rows
zⁱ·f make an r×r matrix, whose determinant is the reduced norm, up to its sign.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from skewinterp.rings.finite.commutative import Elements, Polynomials, twisted_copies
from skewinterp.rings.finite.element import Flint
from skewinterp.rings.finite.extension import Extension

if TYPE_CHECKING:
    from skewinterp.rings.finite.vectors import Vector, Vectors


def reduced_norm(field: Extension, f: Elements, power: int) -> Elements:
    """The norm of a non-zero f as a polynomial in x. That of a monic f is monic."""
    order = field.dimension // field.fixed_degree(power)
    if order == 1:
        return f
    shift = next(k for k, c in enumerate(f) if c)
    method = _by_minors if order <= 6 else _by_rows
    determinant = method(field, f[shift:], power, order).monic().left_shift(shift)
    return Polynomials(field).unpack(determinant * field.norm(f[-1], power)._flint())


def _by_minors(field: Extension, f: Elements, power: int, order: int) -> Flint:
    """Bareiss's elimination, in r³ products. No pivot vanishes, since none does at x = 0."""
    ring, zero = Polynomials(field), field.zero._flint()
    rows = [[zero] * s + copy for s, copy in enumerate(twisted_copies(field, f, power, order))]
    matrix = [[ring.make(row[column::order]) for column in range(order)] for row in rows]
    previous = ring.make(1)
    while len(matrix) > 1:
        (pivot, *top), *others = matrix
        matrix = [
            [(pivot * x - first * y) // previous for x, y in zip(row, top, strict=True)]
            for first, *row in others
        ]
        previous = pivot
    return matrix[0][0]


def _by_rows(field: Extension, f: Elements, power: int, order: int) -> Flint:
    """Split off one diagonal entry after another, in about r·deg f operations on rows.

    The method is that of Mulders and Storjohann (J. Symbolic Comput., 2003). A row of width w is
    one vector, with the coefficient of xᵏ in column j at k·w + j.
    """
    import numpy as np

    from skewinterp.rings.finite.vectors import vectors_over

    ring, vectors = Polynomials(field), vectors_over(field)
    first = vectors.pack(f)
    rows = [
        np.concatenate([vectors.zeros(s), vectors.twisted(first, s * power)]) for s in range(order)
    ]
    determinant = ring.make(1)
    while determinant.degree() < len(f) - 1:
        width = len(rows)
        last = slice(width - 1, None, width)
        entry, rows = _reduce(vectors, [(np.delete(row, last, 0), row[last]) for row in rows])
        determinant *= ring.pack(vectors.unpack(entry))
    return determinant


def _reduce(vectors: Vectors, rows: list[tuple[Vector, Vector]]) -> tuple[Vector, list[Vector]]:
    """Combine rows until one is zero outside the last column, which each holds apart.

    Return that row's last entry, and the other rows without theirs.
    """
    import numpy as np

    width = len(rows) - 1
    pivots: dict[int, tuple[Vector, Vector]] = {}
    for row, last in rows:
        while len(row := vectors.trimmed(row)):
            column = (len(row) - 1) % width
            if column not in pivots:
                pivots[column] = row, last
                break
            if len(pivots[column][0]) > len(row):
                (row, last), pivots[column] = pivots[column], (row, last)
            pivot, pivot_last = pivots[column]
            c, start = vectors.over(row[-1], pivot[-1]), len(row) - len(pivot)
            vectors.subtract(row[start:], vectors.multiples(pivot)(c))
            start //= width
            if (missing := start + len(pivot_last) - len(last)) > 0:
                last = np.concatenate([last, vectors.zeros(missing)])
            part = last[start : start + len(pivot_last)]
            vectors.subtract(part, vectors.multiples(pivot_last)(c))
            row, last = vectors.reduced(row[:-1]), vectors.reduced(last)
        else:
            entry = last
    return entry, [row for row, _ in pivots.values()]
