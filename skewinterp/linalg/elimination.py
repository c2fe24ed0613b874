"""Gaussian elimination over a division ring, and linear algebra over a ground field.

`gauss` is the one elimination of the library. It subtracts left multiples of rows, so it serves
quaternions as well as fields. The functions below it are for a ground field, and let the field do
the work where it offers to, as FLINT and LAPACK do.

With inexact numbers, each entry has a *scale*: the log norm of the terms from which it was
computed. An entry is no pivot if it is below the tolerance relative to its scale.
"""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from itertools import product, starmap
from typing import NamedTuple, Protocol

from skewinterp.arithmetic import Scalar
from skewinterp.errors import DivisionByZeroError, warn_inaccurate

Rows = Sequence[Sequence[Scalar]]
Scales = Sequence[Sequence[float]]
Positions = Iterable[tuple[int, int]]

_LOG_GROWTH = 6
"""Elimination is taken to magnify an error of the data by up to 2⁶ on its way to a pivot."""


class Arithmetic(NamedTuple):
    """What elimination needs of a division ring, beside the operators `-`, `/` and `==`.

    Attributes:
        mul: The product. With the reversed product, rows are multiplied from the right.
        log_norm: log₂|x|, or `None` in an exact ring.
        log_tolerance: log₂ of the ratio to its scale up to which an entry counts as zero.
    """

    zero: Scalar
    one: Scalar
    mul: Callable[[Scalar, Scalar], Scalar] = operator.mul
    log_norm: Callable[[Scalar], float] | None = None
    log_tolerance: float = -math.inf


class Pivot(NamedTuple):
    """A pivot's position, its value when it was chosen, and log₂ of its ratio to its scale."""

    row: int
    column: int
    value: Scalar
    log_ratio: float = 0.0


class Elimination(NamedTuple):
    """The reduced rows in their original order, and the pivots in the order of their choice.

    In the column of a pivot, its own row has 1 and all other rows have 0.
    """

    rows: list[list[Scalar]]
    pivots: list[Pivot]

    def echelon(self) -> dict[int, list[Scalar]]:
        """The row of each pivot, by its column."""
        return {pivot.column: self.rows[pivot.row] for pivot in self.pivots}


def gauss(ring: Arithmetic, rows: Rows, scales: Scales = (), units: Scales = ()) -> Elimination:
    """Take the columns from left to right, each with its largest entry if the ring is inexact.

    With `units`, a log norm for each entry, pivoting is complete: the entry of any column that is
    largest in its unit comes next, which reveals the rank more reliably. Columns without units are
    then right-hand sides, and those of unit ∞ come last. Back substitution follows, since clearing
    a whole column at once would give larger residuals.
    """
    work, scales = [list(row) for row in rows], [list(row) for row in scales]
    width = max(map(len, units or rows), default=0)
    unused, columns, pivots = list(range(len(work))), list(range(width)), list[Pivot]()
    while unused and columns:
        searched = [k for k in columns if units and units[0][k] < math.inf] or columns[:1]
        if (pivot := _next_pivot(ring, work, scales, units, product(unused, searched))) is None:
            columns = columns[len(searched) :]
            continue
        p, column, inverse = pivot.row, pivot.column, ring.one / pivot.value
        unused.remove(p)
        columns.remove(column)
        pivots.append(pivot)
        work[p] = [x if x == ring.zero else ring.mul(inverse, x) for x in work[p]]
        work[p][column] = ring.one
        if scales and (log_norm := ring.log_norm):
            # Row n loses a multiple of row p, and inherits its scales. With complete pivoting the
            # multipliers are bounded, and the error of the multiplier is counted too.
            log_row = list(map(log_norm, work[p][:width])) if units else []
            for n in unused:
                gain = log_norm(work[n][column]) - log_norm(pivot.value)
                scales[n] = list(map(max, scales[n], (gain + scale for scale in scales[p])))
                if units:
                    scales[n] = list(map(max, scales[n], [scales[n][column] + x for x in log_row]))
        _clear(ring, work, pivot, unused)
    for count in reversed(range(len(pivots))):
        _clear(ring, work, pivots[count], [earlier.row for earlier in pivots[:count]])
    return Elimination(work, pivots)


def _next_pivot(
    ring: Arithmetic, rows: list[list[Scalar]], scales: Scales, units: Scales, among: Positions
) -> Pivot | None:
    """The best pivot `among` some positions. Entries that count as zero are set to zero."""
    entries = ((n, k, x) for n, k in among if (x := rows[n][k]) != ring.zero)
    if ring.log_norm is None:
        return next(starmap(Pivot, entries), None)
    best, largest = None, -math.inf
    for n, k, x in entries:
        log_norm = ring.log_norm(x)
        if (log_ratio := log_norm - scales[n][k] if scales else 0.0) <= ring.log_tolerance:
            rows[n][k] = ring.zero
        elif (weight := log_norm - units[n][k] if units else log_norm) > largest or not best:
            best, largest = Pivot(n, k, x, log_ratio), weight
    return best


def _clear(ring: Arithmetic, rows: list[list[Scalar]], pivot: Pivot, others: list[int]) -> None:
    """Subtract from the other rows the multiple of the pivot's row that clears its column."""
    zero, mul = ring.zero, ring.mul
    support = [(k, x) for k, x in enumerate(rows[pivot.row]) if x != zero]
    for row in (rows[n] for n in others):
        if (factor := row[pivot.column]) != zero:
            for k, x in support:
                row[k] = row[k] - mul(factor, x)


def check_pivots(pivots: Sequence[Pivot], log_tolerance: float) -> None:
    """Warn if a pivot is so small beside its scale that rounding may have decided the rank."""
    least = min((pivot.log_ratio for pivot in pivots), default=0.0)
    if least < min(log_tolerance + _LOG_GROWTH, 0.0):
        warn_inaccurate("the rank of a linear system is in doubt", least)


class Scalars(Protocol):
    """The part of a `Field` that linear algebra uses."""

    tolerance: Scalar

    def __call__(self, value: int, /) -> Scalar: ...
    def size(self, x: Scalar) -> float: ...
    def sqrt(self, x: Scalar) -> Scalar: ...
    def hypot(self, *xs: Scalar) -> Scalar: ...
    def context(self) -> AbstractContextManager[object]: ...
    def echelon(self, rows: Rows) -> list[list[Scalar]] | None: ...
    def solve(self, rows: Rows, target: Sequence[Scalar]) -> list[Scalar] | None: ...


def by_pivots(rows: list[list[Scalar]], zero: Scalar) -> dict[int, list[Scalar]]:
    """Rows that are not zero, by the column of their first entry that is not."""
    return {next(n for n, x in enumerate(row) if x != zero): row for row in rows}


def echelon(
    field: Scalars, rows: Rows, scales: Scales = (), units: Scales = ()
) -> dict[int, list[Scalar]]:
    """The reduced row echelon form, as a map from each pivot's column to its row.

    Without `scales`, only zero counts as zero, even in an inexact field. Small pivots magnify
    rounding until it passes for another pivot; then any `units` reorder the columns, as in `gauss`.
    """
    if (fast := field.echelon(rows)) is not None:
        return by_pivots(fast, field(0))
    ring = Arithmetic(field(0), field(1))
    if field.tolerance is not None:
        ring = ring._replace(log_norm=field.size, log_tolerance=field.size(field.tolerance))
    with field.context():
        found = gauss(ring, rows, scales)
        if units and sum(pivot.log_ratio for pivot in found.pivots) < ring.log_tolerance / 4:
            found = gauss(ring, rows, scales, units)
    check_pivots(found.pivots, ring.log_tolerance)
    return found.echelon()


def solve_square(field: Scalars, rows: Rows, target: Sequence[Scalar]) -> list[Scalar]:
    """The solution of a square system that is known to be regular."""
    if rows and (fast := field.solve(rows, target)) is not None:
        return fast
    reduced = echelon(field, [[*row, x] for row, x in zip(rows, target, strict=True)])
    if list(reduced) != list(range(len(rows))):
        raise DivisionByZeroError(f"the matrix is singular in {field}")
    return [row[-1] for row in reduced.values()]


class Vector(NamedTuple):
    """The coordinates of some ring elements in one list, and the scale of each."""

    entries: list[Scalar]
    scales: list[float]


def independent(field: Scalars, vectors: Sequence[Vector]) -> bool:
    """Whether the vectors are linearly independent."""
    rows, scales = [v.entries for v in vectors], [v.scales for v in vectors]
    return len(echelon(field, rows, scales)) == len(vectors)


def solve(
    field: Scalars, columns: Sequence[Vector], target: Vector
) -> tuple[list[Scalar] | None, list[list[Scalar]]]:
    """Solve Σ x_n·columns[n] = target: one solution or `None`, and a basis of the kernel."""
    (entries, scales), width = zip(*columns, target, strict=True), len(columns)
    rows, bounds = list(zip(*entries, strict=True)), list(zip(*scales, strict=True))
    units = [*(max(column.scales, default=0.0) for column in columns), math.inf]
    reduced = echelon(field, rows, bounds, [units] * len(rows))
    # A column without a pivot lists how it combines those with one. The last is the target.
    relations = [
        [reduced[n][free] if n in reduced else field(-1 if n == free else 0) for n in range(width)]
        for free in range(width + 1)
        if free not in reduced
    ]
    return None if width in reduced else relations.pop(), relations
