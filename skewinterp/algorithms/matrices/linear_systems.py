"""Rank, linear systems, kernels and determinants over a division ring.

All of them come from Gaussian elimination on the rows of (A | B). The formulas are for A·X = B.
The system X·A = B is the same for the transposed matrices in the opposite ring, which is the
view from the left.

A ring of dimension d over its ground field acts on its own coordinates, so that A becomes a
matrix over that field with a block of d×d for each entry. The reduced echelon form of this
*regular representation* is the representation of that of A. So a field that has fast linear
algebra lends it to every exact ring above it.

An inexact entry is judged beside the terms that elimination has added to make it, so the units in
which equations and unknowns are measured do not matter. Each solution is checked equation by
equation.
"""

import math
import operator
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Generic

from skewinterp.algorithms.rounding import check_residual, levels
from skewinterp.errors import NonFiniteError, warn_inaccurate
from skewinterp.linalg.elimination import Arithmetic, Elimination, by_pivots, check_pivots, gauss
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, offered
from skewinterp.rings.shortcuts import Grid, Side
from skewinterp.rings.view import View


def transposed(rows: Grid[E], width: int) -> list[list[E]]:
    """The columns of a matrix. Its width must be told, since it may have no rows."""
    return [[row[k] for row in rows] for k in range(width)]


def _beside(left: Grid[E], right: Grid[E]) -> list[list[E]]:
    """The matrix (left | right)."""
    return [[*a, *b] for a, b in zip(left, right, strict=True)]


def permutation_is_odd(images: Sequence[int]) -> bool:
    """Whether these distinct numbers have an odd number of inversions."""
    return sum(a > b for n, a in enumerate(images) for b in images[n + 1 :]) % 2 == 1


class LinearAlgebra(Generic[E]):
    """Linear algebra over an exact division ring, seen from one side."""

    def __init__(self, base: SkewField[E], side: Side) -> None:
        self.base, self.side, self.shortcuts = base, side, base.shortcuts(None)
        self.mul = View(base, side, None, None).mul
        self.arithmetic = Arithmetic(base.zero, base.one, mul=self.mul)

    def product(self, left: Grid[E], right: Grid[E]) -> Grid[E]:
        """The product of two matrices, neither of them empty."""
        n, m, width = len(left), len(right), len(right[0])
        if self.shortcuts.pays("matrix_product", n * m * width):
            if self.side == "right":
                return self.shortcuts.matrix_product(left, right)
            return transposed(
                self.shortcuts.matrix_product(transposed(right, width), transposed(left, m)), n
            )
        if ring := self._represented(min(n, m, width)):
            found = ring.field.matrix_product(self._blocks(ring, left), _stacked(ring, right))
            if found is not None:
                return _unstacked(ring, found)
        columns = transposed(right, width)
        return [[reduce(operator.add, map(self.mul, x, y)) for y in columns] for x in left]

    def rank(self, rows: Grid[E], width: int) -> int:
        """The number of independent rows, which is that of the independent columns."""
        return len(self._echelon(rows, [()] * len(rows), width))

    def kernel(self, rows: Grid[E], width: int) -> list[list[E]]:
        """A basis of the x with A·x = 0: one for each column without a pivot, where it has 1."""
        reduced, basis = self._echelon(rows, [()] * len(rows), width), []
        for free in sorted(range(width) - reduced.keys()):
            basis.append(
                [-reduced[k][free] if k in reduced else self.base.zero for k in range(width)]
            )
            basis[-1][free] = self.base.one
        return basis

    def solve(self, rows: Grid[E], targets: Grid[E], width: int) -> Grid[E] | None:
        """An X with A·X = B, or `None`. It is zero in the rows that no pivot determines."""
        return self._regular(rows, targets, width) or self._solve(rows, targets, width)

    def _solve(self, rows: Grid[E], targets: Grid[E], width: int) -> Grid[E] | None:
        reduced = self._echelon(rows, targets, width)
        consistent = all(k < width for k in reduced)
        return self._solution(reduced, width, len(targets[0])) if consistent else None

    def _regular(self, rows: Grid[E], targets: Grid[E], width: int) -> Grid[E] | None:
        """The solution by the ring's shortcut, which takes only regular square systems."""
        if len(rows) == width and self.shortcuts.pays("solve_regular", width**3):
            return self.shortcuts.solve_regular(rows, targets, self.side)
        return None

    def _solution(self, reduced: dict[int, list[E]], width: int, count: int) -> list[list[E]]:
        """The X of a reduced (A | B), where B has `count` columns."""
        return [
            reduced[k][width:] if k in reduced else [self.base.zero] * count for k in range(width)
        ]

    def determinant(self, rows: Grid[E]) -> E:
        """The product of the pivots, with the sign of their permutation."""
        pivots = sorted(self._gauss(rows).pivots)
        if len(pivots) < len(rows):
            return self.base.zero
        product: E = reduce(self.mul, (pivot.value for pivot in pivots), self.base.one)
        if product == self.base.zero:
            raise NonFiniteError(f'the determinant underflows in {self.base}; use "mpfr" or "gmp"')
        return -product if permutation_is_odd([pivot.column for pivot in pivots]) else product

    def _echelon(self, rows: Grid[E], targets: Grid[E], width: int) -> dict[int, list[E]]:
        """The reduced rows of (A | B) by their pivots; from the ground field if that is faster."""
        if ring := self._represented(min(len(rows), width)):
            blocks = _beside(self._blocks(ring, rows), _stacked(ring, targets))
            if (found := ring.field.echelon(blocks)) is not None:
                d = ring.dimension
                # Pivots in B may leave the last block incomplete.
                found += [[ring.field(0)] * len(blocks[0])] * (-len(found) % d)
                # The first column of a block holds the coordinates of its entry.
                lines = [row[: d * width : d] + row[d * width :] for row in found]
                return by_pivots(_unstacked(ring, lines), ring.zero)
        return self._gauss(_beside(rows, targets)).echelon()

    def _gauss(self, rows: Grid[E]) -> Elimination:
        return gauss(self.arithmetic, rows)

    def _represented(self, size: int) -> FiniteDimensional[E] | None:
        """The ring with its coordinates, if it is exact and its blocks cost less than they save."""
        ring = offered(self.base, FiniteDimensional)
        return ring if ring and ring.exact and 2 * size >= ring.dimension**2 else None

    def _blocks(self, ring: FiniteDimensional[E], rows: Grid[E]) -> list[list[Scalar]]:
        """The regular representation: each entry a becomes the matrix of x ↦ a·x."""
        basis = ring.basis()
        return _stacked(ring, [[self.mul(a, x) for a in row for x in basis] for row in rows])


def _stacked(ring: FiniteDimensional[E], rows: Grid[E]) -> list[list[Scalar]]:
    """The matrix over the ground field in which each entry is the column of its coordinates."""
    parts = (list(map(ring.coordinates, row)) for row in rows)
    return [line for row in parts for line in transposed(row, ring.dimension)]


def _unstacked(ring: FiniteDimensional[E], lines: Grid[Scalar]) -> list[list[E]]:
    """The inverse of `_stacked`."""
    groups = (lines[n : n + ring.dimension] for n in range(0, len(lines), ring.dimension))
    return [list(map(ring.from_coordinates, zip(*group, strict=True))) for group in groups]


class InexactLinearAlgebra(LinearAlgebra[E]):
    """The same with rounding: complete pivoting, and a check of each solution."""

    def rank(self, rows: Grid[E], width: int) -> int:
        """The number of pivots above the tolerance."""
        regular = self._regular(rows, [[self.base.zero]] * len(rows), width)
        return width if regular else super().rank(rows, width)

    def _solve(self, rows: Grid[E], targets: Grid[E], width: int) -> Grid[E] | None:
        """An X that meets each equation of A·X = B within the tolerance, or `None`.

        One step of iterative refinement makes elimination stable equation by equation (Skeel,
        Math. Comp. 35, 1980). If a residual is still too large, rounding is to blame where the rows
        are independent. Otherwise the system is called inconsistent only after two more attempts,
        which take every pivot that is not mere rounding, and prefer the equations whose terms were
        small in the last one. A square system takes such pivots at once, for its best solution.
        """
        tolerance, rounding = levels(self.base).tolerance, self._log_rounding(width)
        log_norms = self._log_norms(rows)
        units = _units(log_norms)
        first = rounding if len(rows) == width else tolerance
        for threshold in first, rounding, rounding:
            found = self._pivoted(_beside(rows, targets), log_norms, units, threshold)
            solution = self._solution(found.echelon(), width, len(targets[0]))
            residuals, terms, error = self._residuals(rows, solution, targets)
            if error > tolerance:
                again = self._pivoted(_beside(rows, residuals), log_norms, units, threshold)
                for k, row in again.echelon().items():
                    solution[k] = list(map(operator.add, solution[k], row[width:]))
                _, terms, error = self._residuals(rows, solution, targets)
            if solved := error <= tolerance or len(found.pivots) == len(rows):
                break
            units = _units(log_norms, terms)
        check_pivots(found.pivots, tolerance)
        if not solved:
            return None
        check_residual(self.base, "the solution does not meet its equations", error)
        return solution

    def _gauss(self, rows: Grid[E]) -> Elimination:
        """Eliminate to find the rank, and warn of a pivot that may stand for a zero."""
        level, log_norms = levels(self.base), self._log_norms(rows)
        units = _units(log_norms)
        found = self._pivoted(rows, log_norms, units, level.tolerance)
        check_pivots(found.pivots, level.tolerance)
        least = min((self.base.size(x) - units[n][k] for n, k, x, _ in found.pivots), default=0.0)
        if least < level.rounding:
            warn_inaccurate("the rank rests on entries so small that they may be noise", least)
        return found

    def _pivoted(
        self, rows: Grid[E], log_norms: Grid[float], units: Grid[float], log_tolerance: float
    ) -> Elimination:
        """Eliminate with complete pivoting, among the columns whose `log_norms` are given."""
        width = max(map(len, log_norms), default=0)
        if self.shortcuts.pays("eliminate", len(rows) * width * min(len(rows), width)):
            return self.shortcuts.eliminate(rows, units, log_tolerance, self.side)
        ring = self.arithmetic._replace(log_norm=self.base.size, log_tolerance=log_tolerance)
        return gauss(ring, rows, log_norms, units)

    def _log_norms(self, rows: Grid[E]) -> list[list[float]]:
        return [list(map(self.base.size, row)) for row in rows]

    def _log_rounding(self, terms: int) -> float:
        """log₂ of the likely relative rounding error in a sum of so many products."""
        level = levels(self.base)
        return min(level.rounding + math.log2(terms) / 2, level.tolerance)

    def _residuals(
        self, rows: Grid[E], solution: Grid[E], targets: Grid[E]
    ) -> tuple[list[list[E]], list[float], float]:
        """B - A·X, the log norm of each row's terms, and log₂ of the largest relative residual.

        That is the backward error of Oettli and Prager. All terms of an equation with the target 0
        may be mere rounding, so there the rounding of the whole column of X is excused.
        """
        images = self.product(rows, solution)
        residuals = [list(map(operator.sub, b, y)) for b, y in zip(targets, images, strict=True)]
        a, x, b, r = map(self._log_norms, (rows, solution, targets, residuals))
        (by_row, by_column), terms, error = _equilibration(a), [-math.inf] * len(a), -math.inf
        for k, unknowns in enumerate(zip(*x, strict=True)):
            noise = max(map(operator.add, by_column, unknowns)) + self._log_rounding(len(x))
            for n, row in enumerate(a):
                scale = max(b[n][k], *map(operator.add, row, unknowns))
                terms[n] = max(terms[n], scale)
                if r[n][k] > (by_row[n] + noise if b[n][k] == -math.inf else -math.inf):
                    error = max(error, r[n][k] - scale)
        return residuals, terms, error


def _largest(log_norms: Iterable[float]) -> float:
    return max((x for x in log_norms if x > -math.inf), default=0.0)


def _equilibration(
    log_norms: Grid[float], by_row: Sequence[float] = ()
) -> tuple[Sequence[float], list[float]]:
    """Log factors r and c by which rows, and then columns, are divided to have the maximum 1.

    The factors of the rows may be given instead. A row whose factor is zero gets the least other.
    """
    least = min((r for r in by_row if r > -math.inf), default=0.0)
    by_row = [max(r, least) for r in by_row] or list(map(_largest, log_norms))
    return by_row, [_largest(map(operator.sub, c, by_row)) for c in zip(*log_norms, strict=True)]


def _units(log_norms: Grid[float], by_row: Sequence[float] = ()) -> list[list[float]]:
    """For each entry, the log factor by which `_equilibration` divides it."""
    by_row, by_column = _equilibration(log_norms, by_row)
    return [[r + c for c in by_column] for r in by_row]


def linear_algebra(base: SkewField[E], side: Side) -> LinearAlgebra[E]:
    """Linear algebra over `base`: for A·X = B on the right side, and for X·A = B on the left."""
    return (LinearAlgebra if base.exact else InexactLinearAlgebra)(base, side)
