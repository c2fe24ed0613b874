"""Quaternions as bare scalars: as other libraries hold them, and as the kernels take them.

A kernel knows only Hamilton's quaternions, as four scalars each. Any other algebra (a, b) over ℝ
becomes Hamilton's when its coordinates are multiplied by the lengths of i, j and k. ℝ and ℂ are the
quaternions whose last coordinates are zero, and no kernel leads out of them. So a shortcut that
touches its elements only through these functions serves all these rings.
"""

import numbers
import struct
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from operator import mul, truediv
from typing import Protocol, cast

from skewinterp.errors import CoercionError, InputError
from skewinterp.lazy import Doubles, np
from skewinterp.notation import brief
from skewinterp.rings.foreign import (
    Foreign,
    Row,
    are_positions,
    columns_of,
    component_order,
    entries,
    flint_type,
    is_frame,
    is_quaternion,
    is_quaternionic,
    labels_of,
    plain_array,
)
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar
from skewinterp.rings.quaternions.element import (
    Algebra,
    Quaternion,
    RoundedQuaternion,
    by_fours,
    overflow,
)

# One quaternion of another library.


def _order(labels: Sequence[object]) -> Sequence[int]:
    """Where the parts of 1, i, j and k stand."""
    if len(labels) == 4 and are_positions(labels):
        return range(4)
    if order := component_order(labels):
        return order
    raise CoercionError(
        f"the labels {brief(', '.join(map(str, labels)))} are not those of four components. Keep "
        "four named like w, x, y, z, or give a plain array with the real part first"
    )


def _of_quaternion(ring: Algebra, value: Foreign) -> Sequence[Foreign]:
    library = type(value).__module__.partition(".")[0]
    if ring._squares is not None:
        raise CoercionError(f"{library} has i² = j² = -1, and {ring} has not")
    if library == "sympy":
        return list(value.args)
    return list(entries(value)) if is_quaternionic(value) else [getattr(value, c) for c in "wxyz"]


def _of_complex(ring: Algebra, value: object, real: Foreign, imag: Foreign) -> Sequence[Foreign]:
    if ring.a != ring.field(-1):
        raise CoercionError(f"the complex number {value} needs i² = -1, and {ring} has not")
    return real, imag, 0, 0


def components(ring: Algebra, value: Foreign) -> Sequence[Foreign]:
    """The four components of a foreign quaternion, a record, a sequence or a number."""
    if type(value).__name__ == "ndarray" and value.shape == (4,) and value.dtype.kind in "fiu":
        value = value.tolist()
    if isinstance(value, numbers.Real):
        return value, 0, 0, 0
    if isinstance(value, numbers.Complex) or flint_type(value) == "acb":
        return _of_complex(ring, value, value.real, value.imag)
    if type(value) not in (list, tuple):
        if len(shape := getattr(value, "shape", ())) > 1 or is_frame(value):
            raise CoercionError(f"expected one quaternion, not a table of shape {shape}")
        if (labels := labels_of(value)) is not None:
            is_loose = isinstance(value, Mapping) and not isinstance(value, Row)
            if is_loose and are_positions(labels) and labels != sorted(labels, key=str):
                raise CoercionError(f"the keys {brief(labels)} count, and are out of order")
            if not getattr(value, "ndim", 1):  # A record of NumPy has no axis to run along.
                value = [value[name] for name in value.dtype.names]
            cells = list(value.values() if isinstance(value, Mapping) else entries(value))
            return [cells[n] for n in _order(labels)]
        if is_quaternion(value):
            return _of_quaternion(ring, value)
        if getattr(value, "is_number", False) is True and value.is_extended_real is False:
            return _of_complex(ring, value, *value.as_real_imag())
        if hasattr(value, "as_quat"):
            raise CoercionError("give a rotation of SciPy as its as_quat(scalar_first=True)")
        if not (isinstance(value, list | tuple) or shape):
            return value, 0, 0, 0
    if len(value) != 4:
        raise InputError(f"a quaternion has four components, not {len(value)}: {brief(value)}")
    return list(entries(value))


# Arrays and frames, as rows of coordinates in doubles.


class Subfield(Protocol[E]):
    """ℝ or ℂ, which convert many elements at once to a column for each coordinate, and back."""

    def to_columns(self, elements: Sequence[E]) -> Iterable[Sequence[Scalar]]: ...
    def from_columns(self, columns: Sequence[Sequence[Scalar]]) -> list[E]: ...


def _numbers(ring: Algebra, values: Foreign) -> Foreign | None:
    """`values` as an (n, 4) array, if it can be had without converting single entries."""
    table, array = columns_of(values), plain_array(values)
    if table:
        labels, columns = table
        arrays = [c.to_numpy() if hasattr(c, "to_numpy") else plain_array(c) for c in columns]
        if len(arrays) != 4 or any(
            a is None or a.ndim > 1 or a.dtype.kind not in "fiu" for a in arrays
        ):
            return None
        return np.column_stack([arrays[n] for n in _order(labels)])
    if array is None:
        return None
    if array.dtype.name == "quaternion" and array.ndim == 1 and ring._squares is None:
        return np.ascontiguousarray(array).view(np.float64).reshape(-1, 4)
    if is_quaternionic(values):
        return array if array.ndim == 2 and ring._squares is None else None
    if array.ndim == 1 and array.dtype.kind in "fiu" and not is_quaternion(values):
        return np.pad(array[:, np.newaxis], ((0, 0), (0, 3)))
    return array if array.shape[1:] == (4,) else None


def finite_rows(ring: Algebra, values: Foreign) -> "Doubles | None":
    """An array or a frame of finite numbers as (n, 4) floats, perhaps without a copy.

    It is `None` for all other values. They are read one by one, so that an error names its row.
    """
    array = _numbers(ring, values)
    if array is None or array.dtype.kind not in "fiu" or array.dtype.itemsize > 8:
        return None
    rows = np.ascontiguousarray(array, dtype=np.float64)
    return rows if np.isfinite(rows).all() else None


def coordinate_rows(ring: FiniteDimensional[E], column: Foreign) -> Foreign:
    """The coordinates of `ring.elements(column)` as rows of doubles. Arrays make no objects."""
    if ring.dimension < 4:
        array, dtype = plain_array(column), complex if ring.dimension == 2 else float
        is_plain = array is not None and array.ndim == 1 and array.dtype.kind in "fiuc"
        if is_plain and np.can_cast(array.dtype, dtype) and np.isfinite(array).all():
            return np.ascontiguousarray(array, dtype).view(float).reshape(-1, ring.dimension)
    elif (rows := finite_rows(cast(Algebra, ring), column)) is not None:
        return rows
    return doubles(_coordinates(ring, ring.elements(column))).reshape(-1, 4)[:, : ring.dimension]


def is_array(value: Foreign) -> bool:
    """Whether values at these nodes go back as an array: (n, 4) without labels, or quaternions."""
    dtype = getattr(value, "dtype", None)
    if dtype is None or not hasattr(dtype, "kind"):
        return False
    if dtype.name == "quaternion":
        return bool(value.ndim == 1)
    return dtype.kind in "fiu" and value.shape[1:] == (4,) and labels_of(value) is None


def as_column(rows: Foreign, like: Foreign = None) -> Foreign:
    """Rows of coordinates as the array that their ring reads: real, complex, or of four columns.

    Quaternions come as the same kind of array as `like`, if that is given.
    """
    if rows.shape[1] < 4:
        return rows.copy().view(complex if rows.shape[1] == 2 else float).ravel()
    if is_quaternionic(like):
        import quaternionic

        return quaternionic.array(rows)
    is_native = like is not None and like.dtype.name == "quaternion"
    return np.ascontiguousarray(rows).view(like.dtype).reshape(-1) if is_native else rows


def from_rows(ring: FiniteDimensional[E], rows: Foreign, like: Foreign) -> Foreign:
    """The inverse of `coordinate_rows`: elements, or an array if the ring answers `like` so."""
    if not np.isfinite(rows).all():
        raise overflow(cast(Algebra, ring))
    if ring.dimension < 4:
        field = cast(Subfield[E], ring)
        return as_column(rows) if hasattr(like, "dtype") else field.from_columns(rows.T.tolist())
    if is_array(like):
        return as_column(np.ascontiguousarray(rows), like)
    elements = []
    for parts in struct.iter_unpack("4d", rows.tobytes()):
        # The constructor would check each for overflow, which doubles the time.
        x = object.__new__(RoundedQuaternion)
        x._ring, x._parts = cast(Algebra, ring), parts
        elements.append(x)
    return elements


# Hamilton's quaternions for the kernels: four scalars each, all in a row.


def doubles(floats: Sequence[float]) -> Doubles:
    """Floats as an array. This takes half the time of NumPy's own conversions."""
    return np.frombuffer(bytearray(struct.Struct(f"{len(floats)}d").pack(*floats)))


def _coordinates(ring: FiniteDimensional[E], elements: Sequence[E]) -> list[Scalar]:
    """The coordinates of all elements, each filled up to four with zeros."""
    if ring.dimension < 4:
        padded = [ring.field(0)] * (4 * len(elements))
        for n, column in enumerate(cast(Subfield[E], ring).to_columns(elements)):
            padded[n::4] = column
        return padded
    scalars: list[Scalar] = []
    for x in cast(Sequence[Quaternion], elements):  # This loop is twice as fast as `chain`.
        scalars += x._parts
    return scalars


def _lengths(ring: FiniteDimensional[E]) -> Sequence[Scalar] | None:
    """The lengths of 1, i, j and k; `None` if the ring is Hamilton's, or lies in it."""
    algebra = cast(Algebra, ring)
    return algebra._lengths if ring.dimension == 4 and algebra._squares else None


def pack(ring: FiniteDimensional[E], elements: Sequence[E]) -> list[Scalar]:
    """Four scalars for each element, all in a row."""
    scalars, lengths = _coordinates(ring, elements), _lengths(ring)
    with ring.field.context():
        return list(map(mul, scalars, cycle(lengths))) if lengths else scalars


def unpack(ring: FiniteDimensional[E], scalars: list[Scalar]) -> list[E]:
    """The inverse of `pack`. It raises `NonFiniteError` after an overflow."""
    if ring.dimension < 4:
        return cast(Subfield[E], ring).from_columns([scalars[::4], scalars[1::4]])
    algebra = cast(Algebra, ring)
    with ring.field.context():
        if lengths := _lengths(ring):
            scalars = list(map(truediv, scalars, cycle(lengths)))
        return cast(list[E], [type(algebra.zero)(algebra, parts) for parts in by_fours(scalars)])


def pack_array(ring: FiniteDimensional[E], column: Foreign) -> Foreign:
    """`pack` for `ring.elements(column)`, as an array of doubles that may be the column itself."""
    rows, lengths = coordinate_rows(ring, column), _lengths(ring)
    if ring.dimension < 4:
        rows = np.pad(rows, ((0, 0), (0, 4 - ring.dimension)))
    # A read-only array would be another type to the compiler.
    return np.require(rows * lengths if lengths else rows, requirements="W").reshape(-1)


def unpack_array(ring: FiniteDimensional[E], scalars: Foreign, like: Foreign = None) -> Foreign:
    """`unpack` for an array of doubles. It returns an array if the ring would, `like` that."""
    rows, lengths = scalars.reshape(-1, 4)[:, : ring.dimension], _lengths(ring)
    return from_rows(ring, rows / lengths if lengths else rows, like)
