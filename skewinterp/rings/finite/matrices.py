"""Row operations on matrices of polynomials over a finite field, each as one step on an array.

This accelerates `algorithms/matrices`, where the formulas are. A row of m polynomials is one
vector, which has the coefficient of zᵈ in column j at the position d·m + j. Multiplying the row by
c·zᵏ then moves the vector by k·m, and takes each entry x to c·σᵏ(x).
"""

from collections.abc import Sequence

import numpy as np

from skewinterp.rings.finite.extension import Elements, FiniteFieldElement
from skewinterp.rings.finite.rows import Rows
from skewinterp.rings.finite.vectors import Vector
from skewinterp.rings.shortcuts import Grid


def _entries(ring: Rows, row: Vector, width: int) -> list[Elements]:
    return [ring.unpack(ring.vectors.trimmed(row[j::width])) for j in range(width)]


class ArrayRows:
    """`PolynomialRows` for K[z; σ], as `ring` sees it from one side."""

    def __init__(self, ring: Rows, rows: Grid[Elements]) -> None:
        self._ring, self._vectors, self._width = ring, ring.vectors, len(rows[0])
        self._rows = list(map(self._packed, rows))

    def _packed(self, row: Sequence[Elements]) -> Vector:
        packed = self._vectors.zeros(self._width * max(1, *map(len, row)))
        for j, f in enumerate(row):
            packed[j : len(f) * self._width : self._width] = self._ring.pack(f)
        return packed

    def degrees(self, row: int) -> Sequence[int]:
        length = len(self._rows[row]) // self._width
        present = (self._rows[row] != 0).reshape(length, self._width, -1).any(axis=2)
        found: list[int] = ((present.T * np.arange(1, length + 1)).max(axis=1) - 1).tolist()
        self._rows[row] = self._rows[row][: self._width * max(1, max(found) + 1)]
        return found

    def _degree(self, row: int, column: int) -> int:
        return len(self._vectors.trimmed(self._rows[row][column :: self._width])) - 1

    def reduce(self, row: int, by: int, column: int) -> None:
        vectors, width, below = self._vectors, self._width, self._rows[by]
        degree = self._degree(by, column)
        gap = self._degree(row, column) - degree
        above = self._rows[row]
        if (missing := gap * width + len(below) - len(above)) > 0:
            above = self._rows[row] = np.concatenate([above, vectors.zeros(missing)])
        for k in range(gap, -1, -1):
            part, c = above[k * width :][: len(below)], above[(degree + k) * width + column]
            vectors.subtract(part, vectors.multiples(below, k * self._ring.power)(c))
            part[:] = vectors.reduced(part)

    def normalise(self, row: int, column: int) -> FiniteFieldElement:
        leading = self._rows[row][self._degree(row, column) * self._width + column :][:1]
        inverse = self._vectors.over(self._ring.one[0], leading[0])
        self._rows[row] = self._ring.scaled(inverse, self._rows[row])
        return self._vectors.unpack(leading)[0]

    def coefficients(self, row: int) -> Sequence[Elements]:
        return _entries(self._ring, self._rows[row], self._width)


def koetter(
    ring: Rows, nodes: Elements, conditions: Grid[FiniteFieldElement], shifts: Sequence[int]
) -> list[list[Elements]]:
    """Kötter's iteration. A row holds its values at the nodes, and then its coefficients."""
    vectors, count, width = ring.vectors, len(nodes), len(shifts)
    points, keys, rows = vectors.pack(nodes), list(shifts), []
    for k, given in enumerate(zip(*conditions, strict=True)):
        rows.append(np.concatenate([vectors.pack(given), vectors.zeros(width * (count + 1))]))
        rows[k][count + k] = ring.one[0]
    # The entries of row k from `ends[k]` on are zero.
    ends = [count + width] * width
    for n in range(count):
        if not (active := [k for k in range(width) if not vectors.is_zero(rows[k][n])]):
            continue
        k = min(active, key=keys.__getitem__)
        chosen, end = rows[k][n : ends[k]], ends[k]
        multiple, twisted = vectors.multiples(chosen), vectors.twisted(chosen, ring.power)
        for j in active:
            if j != k:
                part, ends[j] = rows[j][n:end], max(ends[j], end)
                vectors.subtract(part, multiple(vectors.over(part[0], chosen[0])))
                part[:] = vectors.reduced(part)
        values = vectors.reduced(vectors.times(twisted[: count - n], points[n:]))
        raised = np.concatenate([values, vectors.zeros(width), twisted[count - n :]])
        vectors.subtract(raised[:-width], multiple(vectors.over(values[0], chosen[0])))
        rows[k][n : end + width] = vectors.reduced(raised)
        keys[k], ends[k] = keys[k] + 1, end + width
    return [_entries(ring, row[count:end], width) for row, end in zip(rows, ends, strict=True)]
