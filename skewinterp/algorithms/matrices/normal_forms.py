"""Popov and Hermite forms over D[z; σ, δ], and the linear algebra that follows from them.

The rows of a matrix generate a left module. Give the term zᵈ in column j the key (d + shift_j, j),
and call a row's term of the largest key its *pivot*. In the shifted Popov form the pivots are
monic and stand in different columns, and each has a higher degree than the rest of its column.
Every module has just one such basis. The reduction is that of Mulders and Storjohann (J. Symbolic
Comput. 35, 2003): while two rows have their pivots in one column, replace the higher one by its
remainder; then reduce the other entries.

A column whose shift is far above the others is cleared first, whatever that does to the rest. So:

- Hermite's form has each column far above the next.
- For (M | I) with M far above I, the form is (P | U) with U·M = P. The rows that are zero in P
  are a basis of the left kernel, and (B | 0) has the remainder (0 | -X) if X·M = B.
- The relations modulo m₁, m₂, … are the kernel, after rows (diag(m) | 0) have been added.

Going straight to distant shifts would make the coefficients swell on the way. So the gaps between
the shifts are widened step by step. Each step ends in a Popov form, whose coefficients are ratios
of determinants of bounded size (Beckermann, Cheng and Labahn, J. Symbolic Comput. 41, 2006).

The formulas are for the right side, on which the divisors stand. The left side gives the same
for columns, when it is handed the transposed matrix.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, count, pairwise
from typing import Generic

from skewinterp.algorithms.matrices.linear_systems import permutation_is_odd
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, require_ring
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Grid, PolynomialRows, Side

Shifts = Sequence[int]
Rows = Grid[Polynomial[E]]

_FAR = 2**40
"""More than any degree."""


def require_exact(ring: PolynomialRing[E], what: str) -> None:
    """Refuse the job `what` if the coefficients are rounded, since it rests on exact degrees."""
    require_ring(ring)
    if not ring.base.exact:
        raise UnsupportedError(
            f"{what} needs exact coefficients, and {ring} rounds. Move the data to an exact ring "
            'with convert(), for example to PolynomialRing(backend("gmp"))'
        )


class _Rows(Generic[E]):
    """The default `PolynomialRows`, by the ring's own division and products."""

    def __init__(self, ring: PolynomialRing[E], rows: Rows[E], side: Side) -> None:
        self._ring, self._view, self._rows = ring, ring.core.view(side), list(rows)

    def degrees(self, row: int) -> Sequence[int]:
        return [f.degree for f in self._rows[row]]

    def reduce(self, row: int, by: int, column: int) -> None:
        above, below, mul = self._rows[row], self._rows[by], self._view.mul
        q, r = above[column].divmod(below[column], side=self._view.side)
        q, pairs = -q, enumerate(zip(above, below, strict=True))
        self._rows[row] = [r if j == column else f + mul(q, g) if g else f for j, (f, g) in pairs]

    def normalise(self, row: int, column: int) -> E:
        view = self._view
        if (leading := view.leading(self._rows[row][column].coefficients)) != view.one:
            unit = Polynomial(self._ring, [view.one / leading])
            self._rows[row] = [view.mul(unit, f) for f in self._rows[row]]
        return leading

    def coefficients(self, row: int) -> Sequence[Sequence[E]]:
        return [f.coefficients for f in self._rows[row]]


class Reduction(Generic[E]):
    """Rows that are reduced to the shifted Popov form, and others that are reduced by them.

    Attributes:
        pivots: For each column that has a pivot, the number of its row.
        units: The constants that were divided out of rows, for the determinant.
    """

    def __init__(
        self, ring: PolynomialRing[E], side: Side, rows: Rows[E], shifts: Shifts, dividends: int = 0
    ) -> None:
        """Reduce `rows`. So many at the end are `dividends`, which become their remainders."""
        self._ring, shortcuts = ring, ring.core.shortcuts
        self._rows: PolynomialRows[E] = _Rows(ring, rows, side)
        if shortcuts.pays("polynomial_rows", sum(f.degree + 1 for row in rows for f in row)):
            coefficients = [[f.coefficients for f in row] for row in rows]
            self._rows = shortcuts.polynomial_rows(coefficients, side)
        self._degrees = [self._rows.degrees(n) for n in range(len(rows))]
        self.pivots: dict[int, int] = {}
        self.units: list[E] = []
        remaining = list(range(len(rows) - dividends))
        for gap in count():
            self._reduce_to_popov(remaining, _narrowed(shifts, gap))
            remaining = list(self.pivots.values())
            if all(self._pivot(n, shifts) == j for j, n in self.pivots.items()):
                break
        for n in range(len(rows) - dividends, len(rows)):
            self._reduce_entries(n, shifts)

    def row(self, n: int) -> list[Polynomial[E]]:
        """A row as it now stands."""
        return [Polynomial(self._ring, f) for f in self._rows.coefficients(n)]

    def basis(self, start: int = 0) -> list[list[Polynomial[E]]]:
        """The rows with a pivot in the columns from `start` on, in that order and cut to those."""
        return [self.row(n)[start:] for j, n in sorted(self.pivots.items()) if j >= start]

    def _pivot(self, n: int, shifts: Shifts) -> int | None:
        """The column of a row's pivot, or `None` if the row is zero."""
        keys = [(d + shifts[j], j) for j, d in enumerate(self._degrees[n]) if d >= 0]
        return max(keys)[1] if keys else None

    def _reduce(self, n: int, column: int) -> None:
        self._rows.reduce(n, self.pivots[column], column)
        self._degrees[n] = self._rows.degrees(n)

    def _reduce_to_popov(self, rows: list[int], shifts: Shifts) -> None:
        degrees, pivots = self._degrees, self.pivots
        pivots.clear()
        for n in rows:
            while (j := self._pivot(n, shifts)) in pivots:
                if degrees[n][j] < degrees[pivots[j]][j]:
                    self.units.append(self._rows.normalise(n, j))
                    pivots[j], n = n, pivots[j]
                self._reduce(n, j)
            if j is not None:
                self.units.append(self._rows.normalise(n, j))
                pivots[j] = n
        for j in sorted(pivots, key=lambda j: (degrees[pivots[j]][j] + shifts[j], j)):
            self._reduce_entries(pivots[j], shifts)

    def _reduce_entries(self, n: int, shifts: Shifts) -> None:
        """Divide the entries of a row by the pivots of the other rows, the highest term first."""
        degrees, others = self._degrees, [(j, k) for j, k in self.pivots.items() if k != n]
        while keys := [
            (degrees[n][j] + shifts[j], j) for j, k in others if degrees[n][j] >= degrees[k][j]
        ]:
            self._reduce(n, max(keys)[1])


def _narrowed(shifts: Shifts, gap: int) -> list[int]:
    """Shifts in the same order, of which neighbours differ by at most `gap`."""
    levels = sorted(set(shifts))
    steps = accumulate((min(b - a, gap) for a, b in pairwise(levels)), initial=0)
    narrow = dict(zip(levels, steps, strict=False))
    return [narrow[shift] for shift in shifts]


def hermite_shifts(width: int) -> list[int]:
    """The shifts for which Popov's form is Hermite's."""
    return [-j * _FAR for j in range(width)]


class RowModule(Generic[E]):
    """The module that the rows of a matrix M generate, over an exact polynomial ring."""

    def __init__(self, ring: PolynomialRing[E], side: Side, rows: Rows[E], width: int) -> None:
        self.ring, self.side, self.rows, self.width = ring, side, rows, width

    def _reduced(
        self, shifts: Shifts, lower_shifts: Shifts = (), extra: Rows[E] = (), dividends: int = 0
    ) -> Reduction[E]:
        """Reduce M; with `lower_shifts`, (M | I) with M far above I, and the rows (`extra` | 0)."""
        zero, one, span = self.ring.zero, self.ring.one, range(len(lower_shifts))
        rows = enumerate([*self.rows, *extra])
        work = [[*row, *(one if k == n else zero for k in span)] for n, row in rows]
        lift = _FAR + max(lower_shifts, default=0) - min(shifts, default=0)
        every_shift = [*(shift + lift for shift in shifts), *lower_shifts]
        return Reduction(self.ring, self.side, work, every_shift, dividends)

    def popov(self, shifts: Shifts, transformation: bool = False) -> Rows[E]:
        """The shifted Popov form P, with its zero rows; or (P | U), with U·M = P, U invertible."""
        basis = self._reduced(shifts, [0] * len(self.rows) if transformation else ()).basis()
        return basis + [[self.ring.zero] * self.width] * (len(self.rows) - len(basis))

    def relations(self, moduli: Sequence[Polynomial[E]], shifts: Shifts) -> Rows[E]:
        """The Popov basis of the p for which entry j of p·M is a left multiple of `moduli[j]`."""
        width, zero = self.width, self.ring.zero
        diagonal = [[m if k == j else zero for k in range(width)] for j, m in enumerate(moduli)]
        return self._reduced([0] * width, shifts, diagonal).basis(width)

    def rank(self) -> int:
        """The number of independent rows."""
        return len(self._reduced([0] * self.width).pivots)

    def kernel(self) -> Rows[E]:
        """The Popov basis of the p with p·M = 0."""
        return self.relations((), [0] * len(self.rows))

    def solve(self, targets: Rows[E]) -> Rows[E] | None:
        """For each target b, a row x of polynomials with x·M = b; or `None`."""
        height, width = len(self.rows), self.width
        found = self._reduced([0] * width, [0] * height, targets, dividends=len(targets))
        remainders = [found.row(height + n) for n in range(len(targets))]
        if any(f for row in remainders for f in row[:width]):
            return None
        return [[-f for f in row[width:]] for row in remainders]

    def determinant(self) -> Polynomial[E]:
        """The product of the diagonal of Hermite's form, times the constants divided out."""
        found = self._reduced(hermite_shifts(self.width))
        if len(found.pivots) < self.width:
            return self.ring.zero
        order = [found.pivots[j] for j in range(self.width)]
        unit = math.prod(found.units, start=self.ring.base.one)
        start = Polynomial(self.ring, [-unit if permutation_is_odd(order) else unit])
        return math.prod((found.row(n)[j] for j, n in enumerate(order)), start=start)
