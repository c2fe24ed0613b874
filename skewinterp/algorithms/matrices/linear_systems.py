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
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, reduce
from itertools import combinations, zip_longest
from typing import Generic

from skewinterp.algorithms.rounding import check_residual, levels
from skewinterp.errors import NonFiniteError, warn_inaccurate
from skewinterp.linalg.elimination import Arithmetic, Elimination, by_pivots, check_pivots, gauss
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, offered
from skewinterp.rings.shortcuts import Grid, Side
from skewinterp.rings.view import View


def transposed(rows: Grid[E], width: int) -> Grid[E]:
    """The columns of a matrix. Its width must be told, since it may have no rows."""
    return list(zip(*rows, strict=True)) or [()] * width


def _beside(left: Grid[E], right: Grid[E]) -> list[list[E]]:
    """The matrix (left | right)."""
    return [[*a, *b] for a, b in zip_longest(left, right, fillvalue=())]


def schoolbook_product(left: Grid[E], right: Grid[E], mul: Callable[[E, E], E]) -> Grid[E]:
    """The product of two matrices, neither of them empty."""
    columns = transposed(right, len(right[0]))
    return [[reduce(operator.add, map(mul, x, y)) for y in columns] for x in left]


def permutation_is_odd(images: Sequence[int]) -> bool:
    """Whether these distinct numbers have an odd number of inversions."""
    return sum(a > b for a, b in combinations(images, 2)) % 2 == 1


class LinearSystem(Generic[E]):
    """The equations A·x = b for a matrix A over an exact division ring, seen from one side."""

    def __init__(self, base: SkewField[E], side: Side, rows: Grid[E], width: int) -> None:
        self.base, self.side, self.rows, self.width = base, side, rows, width
        self.shortcuts, self.mul = base.shortcuts(None), View(base, side, None, None).mul

    def times(self, right: Grid[E]) -> Grid[E]:
        """The product of A and another matrix, neither of them empty."""
        n, m, count = len(self.rows), self.width, len(right[0])
        if self.shortcuts.pays("matrix_product", n * m * count):
            if self.side == "right":
                return self.shortcuts.matrix_product(self.rows, right)
            factors = transposed(right, count), transposed(self.rows, m)
            return transposed(self.shortcuts.matrix_product(*factors), n)
        if ring := self._represented(min(n, m, count)):
            found = ring.field.matrix_product(self._blocks(ring), _stacked(ring, right))
            if found is not None:
                return _unstacked(ring, found)
        return schoolbook_product(self.rows, right, self.mul)

    def rank(self) -> int:
        """The number of independent rows, which is that of the independent columns."""
        return len(self._echelon())

    def kernel(self) -> Grid[E]:
        """A basis of the x with A·x = 0: one for each column without a pivot, where it has 1."""
        reduced, basis, span = self._echelon(), [], range(self.width)
        for free in sorted(span - reduced.keys()):
            basis.append([-reduced[k][free] if k in reduced else self.base.zero for k in span])
            basis[-1][free] = self.base.one
        return basis

    def solve(self, targets: Grid[E]) -> Grid[E] | None:
        """For each target b, an x with A·x = b; or `None`. It is 0 where no pivot determines it."""
        b = transposed(targets, len(self.rows))
        x = self._solve_nonsingular(b) or self._solve(b)
        return x and transposed(x, len(targets))

    def _solve(self, b: Grid[E]) -> Grid[E] | None:
        reduced = self._echelon(b)
        return self._solution(reduced, b) if all(k < self.width for k in reduced) else None

    def _solve_nonsingular(self, b: Grid[E]) -> Grid[E] | None:
        """The solution by the ring's shortcut, which takes only nonsingular square systems."""
        if len(self.rows) == self.width and self.shortcuts.pays("solve_regular", self.width**3):
            return self.shortcuts.solve_regular(self.rows, b, self.side)
        return None

    def _solution(self, reduced: dict[int, list[E]], b: Grid[E]) -> list[list[E]]:
        """The X of a reduced (A | B)."""
        zeros = [self.base.zero] * len(b[0])
        return [reduced[k][self.width :] if k in reduced else zeros for k in range(self.width)]

    def determinant(self) -> E:
        """The product of the pivots, with the sign of their permutation."""
        pivots = sorted(self._gauss().pivots)
        if len(pivots) < self.width:
            return self.base.zero
        product: E = reduce(self.mul, (pivot.value for pivot in pivots), self.base.one)
        if product == self.base.zero:
            raise NonFiniteError(f'the determinant underflows in {self.base}; use "mpfr" or "gmp"')
        return -product if permutation_is_odd([pivot.column for pivot in pivots]) else product

    def _echelon(self, b: Grid[E] = ()) -> dict[int, list[E]]:
        """The reduced rows of (A | B) by their pivots; from the ground field if that is faster."""
        if ring := self._represented(min(len(self.rows), self.width)):
            blocks = _beside(self._blocks(ring), _stacked(ring, b))
            if (found := ring.field.echelon(blocks)) is not None:
                d, start = ring.dimension, ring.dimension * self.width
                # Pivots in B may leave the last block incomplete.
                found += [[ring.field(0)] * len(blocks[0])] * (-len(found) % d)
                # The first column of a block holds the coordinates of its entry.
                lines = [row[:start:d] + row[start:] for row in found]
                return by_pivots(_unstacked(ring, lines), ring.zero)
        return self._gauss(b).echelon()

    def _gauss(self, b: Grid[E] = ()) -> Elimination:
        return gauss(Arithmetic(self.base.zero, self.base.one, self.mul), _beside(self.rows, b))

    def _represented(self, size: int) -> FiniteDimensional[E] | None:
        """The ring with its coordinates, if it is exact and its blocks cost less than they save."""
        ring = offered(self.base, FiniteDimensional)
        return ring if ring and ring.exact and 2 * size >= ring.dimension**2 else None

    def _blocks(self, ring: FiniteDimensional[E]) -> Grid[Scalar]:
        """The regular representation: each entry a becomes the matrix of x ↦ a·x."""
        basis = ring.basis()
        return _stacked(ring, [[self.mul(a, x) for a in row for x in basis] for row in self.rows])


def _stacked(ring: FiniteDimensional[E], rows: Grid[E]) -> Grid[Scalar]:
    """The matrix over the ground field in which each entry is the column of its coordinates."""
    parts = (list(map(ring.coordinates, row)) for row in rows)
    return [line for row in parts for line in transposed(row, ring.dimension)]


def _unstacked(ring: FiniteDimensional[E], lines: Grid[Scalar]) -> list[list[E]]:
    """The inverse of `_stacked`."""
    groups = (lines[n : n + ring.dimension] for n in range(0, len(lines), ring.dimension))
    return [list(map(ring.from_coordinates, zip(*group, strict=True))) for group in groups]


class InexactLinearSystem(LinearSystem[E]):
    """The same with rounding: complete pivoting, and a check of each solution."""

    def rank(self) -> int:
        """The number of pivots above the tolerance."""
        return (
            self.width
            if self._solve_nonsingular([[self.base.zero]] * len(self.rows))
            else super().rank()
        )

    def _solve(self, b: Grid[E]) -> Grid[E] | None:
        """An X that meets each equation of A·X = B within the tolerance, or `None`.

        One step of iterative refinement makes elimination stable equation by equation (Skeel,
        Math. Comp. 35, 1980). If a residual is still too large, rounding is to blame where the rows
        are independent. Otherwise the system is called inconsistent only after two more attempts,
        which take every pivot that is not mere rounding, and prefer the equations whose terms were
        small in the last one. A square system takes such pivots at once, for its best solution.
        """
        tolerance, rounding, units = (
            levels(self.base).tolerance,
            self._log_rounding,
            self._log_scaling(),
        )
        first = rounding if len(self.rows) == self.width else tolerance
        for threshold in first, rounding, rounding:
            found = self._pivoted(b, units, threshold)
            solution = self._solution(found.echelon(), b)
            residuals, terms, error = self._residuals(solution, b)
            if error > tolerance:
                for k, row in self._pivoted(residuals, units, threshold).echelon().items():
                    solution[k] = list(map(operator.add, solution[k], row[self.width :]))
                _, terms, error = self._residuals(solution, b)
            if error <= tolerance or len(found.pivots) == len(self.rows):
                check_pivots(found.pivots, tolerance)
                check_residual(self.base, "the solution does not meet its equations", error)
                return solution
            units = self._log_scaling(terms)
        check_pivots(found.pivots, tolerance)
        return None

    def _gauss(self, b: Grid[E] = ()) -> Elimination:
        """Eliminate to find the rank, and warn of a pivot that may stand for a zero."""
        level, units = levels(self.base), self._log_scaling()
        found = self._pivoted(b, units, level.tolerance)
        check_pivots(found.pivots, level.tolerance)
        least = min((self.base.size(x) - units[n][k] for n, k, x, _ in found.pivots), default=0.0)
        if least < level.rounding:
            warn_inaccurate("the rank rests on entries so small that they may be noise", least)
        return found

    def _pivoted(self, b: Grid[E], units: Grid[float], log_tolerance: float) -> Elimination:
        """Eliminate in (A | B), with complete pivoting in A."""
        base, rows = self.base, _beside(self.rows, b)
        if self.shortcuts.pays("eliminate", len(rows) * self.width * min(len(rows), self.width)):
            return self.shortcuts.eliminate(rows, units, log_tolerance, self.side)
        ring = Arithmetic(base.zero, base.one, self.mul, base.size, log_tolerance)
        return gauss(ring, rows, self._log_norms, units)

    @cached_property
    def _log_norms(self) -> Grid[float]:
        return _log_norms(self.base, self.rows)

    @cached_property
    def _log_rounding(self) -> float:
        """log₂ of the likely relative rounding error in the sum of an equation's terms."""
        level = levels(self.base)
        return min(level.rounding + math.log2(self.width) / 2, level.tolerance)

    def _log_scaling(self, by_row: Sequence[float] = ()) -> Grid[float]:
        """For each entry, the log factor by which `_equilibration` divides it."""
        by_row, by_column = _equilibration(self._log_norms, by_row)
        return [[r + c for c in by_column] for r in by_row]

    def _residuals(self, solution: Grid[E], targets: Grid[E]) -> tuple[Grid[E], list[float], float]:
        """B - A·X, the log norm of each row's terms, and log₂ of the largest relative residual.

        That is the backward error of Oettli and Prager. All terms of an equation with the target 0
        may be mere rounding, so there the rounding of the whole column of X is excused.
        """
        images = self.times(solution)
        residuals = [list(map(operator.sub, b, y)) for b, y in zip(targets, images, strict=True)]
        a = self._log_norms
        x, b, r = (_log_norms(self.base, m) for m in (solution, targets, residuals))
        (by_row, by_column), terms, error = _equilibration(a), [-math.inf] * len(a), -math.inf
        for k, unknowns in enumerate(zip(*x, strict=True)):
            noise = max(map(operator.add, by_column, unknowns)) + self._log_rounding
            for n, row in enumerate(a):
                scale = max(b[n][k], *map(operator.add, row, unknowns))
                terms[n] = max(terms[n], scale)
                if r[n][k] > (by_row[n] + noise if b[n][k] == -math.inf else -math.inf):
                    error = max(error, r[n][k] - scale)
        return residuals, terms, error


def _log_norms(base: SkewField[E], rows: Grid[E]) -> Grid[float]:
    return [list(map(base.size, row)) for row in rows]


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


def linear_system(base: SkewField[E], side: Side, rows: Grid[E], width: int) -> LinearSystem[E]:
    """A·X = B for the `rows` of A on the right side, and X·A = B for its columns on the left."""
    return (LinearSystem if base.exact else InexactLinearSystem)(base, side, rows, width)
