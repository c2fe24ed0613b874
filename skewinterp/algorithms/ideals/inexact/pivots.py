"""Linear equations whose rank is not known, in an inexact field."""

import math
from collections.abc import Sequence

from skewinterp import linalg
from skewinterp.rings.protocols import Field, Scalar

_STEP = 8
"""The bits by which the demand on a pivot is lowered, when no column meets it."""


def _column_order(field: Field[Scalar], columns: Sequence[linalg.Vector]) -> list[int]:
    """The columns in their own order, except that those with a small pivot wait."""
    waiting, order = {n: list(column.entries) for n, column in enumerate(columns)}, []
    rows, floor = list(range(len(columns[0].entries))), field.size(field.tolerance)
    for demand in range(-_STEP, math.floor(max(floor, -200)), -_STEP):
        for n, column in list(waiting.items()) if rows else ():
            _, p = max((abs(column[k]), k) for k in rows)
            if column[p] and field.size(column[p]) >= columns[n].scales[p] + demand:
                order.append(n)
                del waiting[n]
                rows.remove(p)
                for other in waiting.values():
                    factor = other[p] / column[p]
                    other[:] = [x - factor * y for x, y in zip(other, column, strict=True)]
    return [*order, *waiting]


def solve(
    field: Field[Scalar], columns: Sequence[linalg.Vector], target: linalg.Vector
) -> tuple[list[Scalar] | None, list[list[Scalar]]]:
    """`linalg.solve` for a square system. A small pivot taken early would blur the later ones."""
    if not field.tolerance:
        return linalg.solve(field, columns, target)
    with field.context():
        order = _column_order(field, columns)
    found, kernel = linalg.solve(field, [columns[n] for n in order], target)

    def restored(x: list[Scalar]) -> list[Scalar]:
        return [c for _, c in sorted(zip(order, x, strict=True))]

    return found and restored(found), list(map(restored, kernel))
