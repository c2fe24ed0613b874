"""Linear algebra over the ground field, done by the field itself where it offers to."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol

from skewinterp.errors import DivisionByZeroError, warn_inaccurate

Scalar = Any
Rows = Sequence[Sequence[Scalar]]
Sizes = Sequence[Sequence[float]]


class Scalars(Protocol):
    """The part of a `Field` that elimination uses."""

    tolerance: Scalar

    def __call__(self, value: int, /) -> Scalar: ...
    def size(self, x: Scalar) -> float: ...
    def context(self) -> AbstractContextManager[object]: ...
    def echelon(self, rows: Rows) -> list[list[Scalar]] | None: ...
    def solve(self, rows: Rows, target: Sequence[Scalar]) -> list[Scalar] | None: ...


def echelon(field: Scalars, rows: Rows, scales: Sizes | None = None) -> dict[int, list[Scalar]]:
    """The reduced row echelon form, as a map from each pivot's column to its row.

    In an inexact field, `scales` holds the size of the operands behind each entry, and an entry
    that is negligible beside them is no pivot. Without `scales`, only zero is none.
    """
    zero = field(0)
    fast = field.echelon(rows)
    if fast is None:
        with field.context():
            return eliminate(field, rows, scales)
    return {next(n for n, x in enumerate(row) if x != zero): row for row in fast}


def eliminate(field: Scalars, rows: Rows, scales: Sizes | None = None) -> dict[int, list[Scalar]]:
    """Gauss–Jordan elimination, the default behind `echelon`."""
    zero, exact = field(0), field.tolerance is None
    work = [list(row) for row in rows]
    bounds = [] if exact or scales is None else [list(row) for row in scales]
    unused, pivots = list(range(len(work))), {}
    for column in range(len(work[0]) if work else 0):
        for n in unused if bounds else ():
            if field.size(work[n][column]) <= bounds[n][column] + field.size(field.tolerance):
                work[n][column] = zero
        candidates = [n for n in unused if work[n][column] != zero]
        if not candidates:
            continue
        p = candidates[0] if exact else max(candidates, key=lambda n: abs(work[n][column]))
        unused.remove(p)
        pivots[column] = p
        pivot = work[p][column]
        support = [k for k in range(column, len(work[p])) if work[p][k] != zero]
        for k in support:
            work[p][k] = work[p][k] / pivot
        if bounds:
            _check_pivot(field, field.size(pivot) - bounds[p][column])
            bounds[p] = [bound - field.size(pivot) for bound in bounds[p]]
        for n, row in enumerate(work):
            if n != p and (factor := row[column]) != zero:
                for k in support:
                    row[k] = row[k] - factor * work[p][k]
                if bounds:
                    size = field.size(factor)
                    bounds[n] = list(map(max, bounds[n], (bound + size for bound in bounds[p])))
    return {column: work[p] for column, p in pivots.items()}


def _check_pivot(field: Scalars, size: float) -> None:
    """Warn of a pivot that, beside its operands, is only just above the tolerance."""
    if size < 0.8 * field.size(field.tolerance):
        warn_inaccurate("the rank of a linear system is in doubt", size)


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
    entries, scales = zip(*columns, target, strict=True)
    reduced = echelon(field, list(zip(*entries, strict=True)), list(zip(*scales, strict=True)))
    zero, unknowns = field(0), range(len(columns))

    def combination(column: int) -> list[Scalar]:
        return [reduced[n][column] if n in reduced and n < column else zero for n in unknowns]

    kernel = [combination(free) for free in unknowns if free not in reduced]
    for vector, free in zip(kernel, (n for n in unknowns if n not in reduced), strict=True):
        vector[free] = field(-1)
    return None if len(columns) in reduced else combination(len(columns)), kernel
