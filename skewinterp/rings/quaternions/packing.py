"""Elements of an inexact ring as bare scalars, for the kernels of the quaternions.

A kernel knows only Hamilton's quaternions, as four scalars each. Any other algebra (a, b) over ℝ
becomes Hamilton's when its coordinates are multiplied by the lengths of i, j and k. ℝ and ℂ are the
quaternions whose last coordinates are zero, and no kernel leads out of them. So a shortcut that
touches its elements only through these functions serves all these rings.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, cycle
from operator import mul, truediv
from struct import Struct
from typing import Protocol, cast

from skewinterp.errors import NonFiniteError
from skewinterp.rings.foreign import Foreign, plain_array
from skewinterp.rings.protocols import Arrays, E, FiniteDimensional, Scalar, require
from skewinterp.rings.quaternions.element import Algebra, Quaternion, RoundedQuaternion, by_fours
from skewinterp.rings.quaternions.foreign import is_array, to_array, to_rows

_FOUR = Struct("4d")


class Subfield(Protocol[E]):
    """ℝ or ℂ, as the quaternions whose other coordinates are zero."""

    def embed(self, elements: Iterable[E]) -> Iterable[Sequence[Scalar]]:
        """The four coordinates of each element."""

    def restrict(self, first: Iterable[Scalar], second: Iterable[Scalar]) -> list[E]:
        """The elements with these first and second coordinates."""


def pack(ring: FiniteDimensional[E], elements: Sequence[E]) -> Iterable[Scalar]:
    """Four scalars for each element, all in a row."""
    if ring.dimension < 4:
        return chain.from_iterable(cast(Subfield[E], ring).embed(elements))
    algebra = cast(Algebra, ring)
    scalars: list[Scalar] = []
    for x in cast(Sequence[Quaternion], elements):  # This loop is twice as fast as `chain`.
        scalars += x._parts
    if algebra._squares is None:
        return scalars
    with ring.field.context():
        return list(map(mul, scalars, cycle(algebra._lengths)))


def unpack(ring: FiniteDimensional[E], scalars: list[Scalar]) -> list[E]:
    """The inverse of `pack`. It raises `NonFiniteError` after an overflow."""
    if ring.dimension < 4:
        return cast(Subfield[E], ring).restrict(scalars[::4], scalars[1::4])
    algebra = cast(Algebra, ring)
    with ring.field.context():
        if algebra._squares is not None:
            scalars = list(map(truediv, scalars, cycle(algebra._lengths)))
        return cast(list[E], [type(algebra.zero)(algebra, parts) for parts in by_fours(scalars)])


def pack_array(ring: FiniteDimensional[E], column: Foreign) -> Foreign:
    """`pack` for `ring.elements(column)`, as an array of doubles that may be the column itself."""
    import numpy as np

    rows, algebra = coordinate_rows(ring, column), cast(Algebra, ring)
    if ring.dimension < 4:
        packed = np.zeros((len(rows), 4))
        packed[:, : ring.dimension] = rows
        return packed.reshape(-1)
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
    rows = np.fromiter(pack(ring, ring.elements(column)), float).reshape(-1, 4)
    return rows[:, : ring.dimension]


def as_column(rows: Foreign) -> Foreign:
    """Rows of coordinates as the array that their ring reads: real, complex, or of four columns."""
    if rows.shape[1] == 4:
        return rows
    return rows.copy().view(complex if rows.shape[1] == 2 else float).ravel()


def from_rows(ring: FiniteDimensional[E], rows: Foreign, like: Foreign) -> Foreign:
    """The inverse of `coordinate_rows`: elements, or an array if the ring answers `like` so."""
    import numpy as np

    if not np.isfinite(rows).all():
        raise NonFiniteError(f'a result overflowed in {ring}; use "mpfr" or "gmp"')
    if ring.dimension < 4:
        if isinstance(require(ring, Arrays, "an array").like(like, []), list):
            return cast(Subfield[E], ring).restrict(rows[:, 0].tolist(), rows[:, -1].tolist())
        return as_column(rows)
    if is_array(like):
        return to_array(rows, like)
    elements = []
    for parts in _FOUR.iter_unpack(rows.tobytes()):
        # The constructor would check each for overflow, which doubles the time.
        x = object.__new__(RoundedQuaternion)
        x._ring, x._parts = cast(Algebra, ring), parts
        elements.append(x)
    return elements
