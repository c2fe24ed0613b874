"""Elements of an inexact ring as bare scalars, for the kernels of the quaternions.

A kernel knows only Hamilton's quaternions, as four scalars each. Any other algebra (a, b) over ℝ
becomes Hamilton's when its coordinates are multiplied by the lengths of i, j and k. ℝ and ℂ are the
quaternions whose last coordinates are zero, and no kernel leads out of them. So a shortcut that
touches its elements only through these functions serves all these rings.
"""

from collections.abc import Iterable, Sequence
from itertools import cycle
from operator import mul, truediv
from struct import Struct
from typing import Protocol, cast

from skewinterp.rings.foreign import Foreign, plain_array
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar
from skewinterp.rings.quaternions.element import (
    Algebra,
    Quaternion,
    RoundedQuaternion,
    by_fours,
    overflow,
)
from skewinterp.rings.quaternions.foreign import is_array, to_array, to_rows

_FOUR = Struct("4d")


class Subfield(Protocol[E]):
    """ℝ or ℂ, which convert many elements at once to a column for each coordinate, and back."""

    def to_columns(self, elements: Sequence[E]) -> Iterable[Sequence[Scalar]]: ...
    def from_columns(self, columns: Sequence[Sequence[Scalar]]) -> list[E]: ...


def pack(ring: FiniteDimensional[E], elements: Sequence[E]) -> list[Scalar]:
    """Four scalars for each element, all in a row."""
    if ring.dimension < 4:
        padded = [ring.field(0)] * (4 * len(elements))
        for n, column in enumerate(cast(Subfield[E], ring).to_columns(elements)):
            padded[n::4] = column
        return padded
    algebra, scalars = cast(Algebra, ring), list[Scalar]()
    for x in cast(Sequence[Quaternion], elements):  # This loop is twice as fast as `chain`.
        scalars += x._parts
    with ring.field.context():
        return list(map(mul, scalars, cycle(algebra._lengths))) if algebra._squares else scalars


def unpack(ring: FiniteDimensional[E], scalars: list[Scalar]) -> list[E]:
    """The inverse of `pack`. It raises `NonFiniteError` after an overflow."""
    if ring.dimension < 4:
        return cast(Subfield[E], ring).from_columns([scalars[::4], scalars[1::4]])
    algebra = cast(Algebra, ring)
    with ring.field.context():
        if algebra._squares:
            scalars = list(map(truediv, scalars, cycle(algebra._lengths)))
        return cast(list[E], [type(algebra.zero)(algebra, parts) for parts in by_fours(scalars)])


def pack_array(ring: FiniteDimensional[E], column: Foreign) -> Foreign:
    """`pack` for `ring.elements(column)`, as an array of doubles that may be the column itself."""
    import numpy as np

    rows, algebra = coordinate_rows(ring, column), cast(Algebra, ring)
    if ring.dimension < 4:
        return np.pad(rows, ((0, 0), (0, 4 - ring.dimension))).reshape(-1)
    # A read-only array would be another type to the compiler.
    as_it_is = algebra._squares is None and rows.flags.writeable
    return (rows if as_it_is else rows * algebra._lengths).reshape(-1)


def unpack_array(ring: FiniteDimensional[E], scalars: Foreign, like: Foreign = None) -> Foreign:
    """`unpack` for an array of doubles. It returns an array if the ring would, `like` that."""
    rows, algebra = scalars.reshape(-1, 4)[:, : ring.dimension], cast(Algebra, ring)
    if ring.dimension == 4 and algebra._squares is not None:
        rows = rows / algebra._lengths
    return from_rows(ring, rows, like)


def coordinate_rows(ring: FiniteDimensional[E], column: Foreign) -> Foreign:
    """The coordinates of `ring.elements(column)` as rows of doubles. Arrays make no objects."""
    import numpy as np

    if ring.dimension == 4:
        return to_rows(cast(Algebra, ring), column)
    array, dtype = plain_array(column), complex if ring.dimension == 2 else float
    is_plain = array is not None and array.ndim == 1 and array.dtype.kind in "fiuc"
    if is_plain and np.can_cast(array.dtype, dtype) and np.isfinite(array).all():
        return np.ascontiguousarray(array, dtype).view(float).reshape(-1, ring.dimension)
    return np.reshape(pack(ring, ring.elements(column)), (-1, 4))[:, : ring.dimension]


def as_column(rows: Foreign) -> Foreign:
    """Rows of coordinates as the array that their ring reads: real, complex, or of four columns."""
    if rows.shape[1] == 4:
        return rows
    return rows.copy().view(complex if rows.shape[1] == 2 else float).ravel()


def from_rows(ring: FiniteDimensional[E], rows: Foreign, like: Foreign) -> Foreign:
    """The inverse of `coordinate_rows`: elements, or an array if the ring answers `like` so."""
    import numpy as np

    if not np.isfinite(rows).all():
        raise overflow(cast(Algebra, ring))
    if ring.dimension < 4:
        field = cast(Subfield[E], ring)
        return as_column(rows) if hasattr(like, "dtype") else field.from_columns(rows.T.tolist())
    if is_array(like):
        return to_array(rows, like)
    elements = []
    for parts in _FOUR.iter_unpack(rows.tobytes()):
        # The constructor would check each for overflow, which doubles the time.
        x = object.__new__(RoundedQuaternion)
        x._ring, x._parts = cast(Algebra, ring), parts
        elements.append(x)
    return elements
