"""Quaternions as bare coordinates: one of another library, or many in an array or a frame.

The functions on arrays serve ℝ and ℂ too, whose elements have one or two coordinates.
"""

import numbers
import struct
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol, cast

from skewinterp.errors import CoercionError, InputError
from skewinterp.lazy import Doubles, np
from skewinterp.notation import brief
from skewinterp.rings import foreign
from skewinterp.rings.foreign import Foreign, are_positions, is_quaternionic
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar
from skewinterp.rings.quaternions.element import (
    Algebra,
    Quaternion,
    RoundedQuaternion,
    overflow,
    parts_of,
)

# One quaternion of another library.


def _order(labels: Sequence[object]) -> Sequence[int]:
    """Where the parts of 1, i, j and k stand."""
    if len(labels) == 4 and are_positions(labels):
        return range(4)
    if order := foreign.component_order(labels):
        return order
    raise CoercionError(
        f"the labels {brief(', '.join(map(str, labels)))} are not those of four components. Keep "
        "four named like w, x, y, z, or give a plain array with the real part first"
    )


def _of_quaternion(ring: Algebra, value: Foreign) -> Sequence[Foreign]:
    library = type(value).__module__.partition(".")[0]
    if ring.squares is not None:
        raise CoercionError(f"{library} has i² = j² = -1, and {ring} has not")
    if library == "sympy":
        return list(value.args)
    if is_quaternionic(value):
        return list(foreign.entries(value))
    return value.w, value.x, value.y, value.z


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
    if isinstance(value, numbers.Complex) or foreign.flint_type(value) == "acb":
        return _of_complex(ring, value, value.real, value.imag)
    if type(value) not in (list, tuple):
        if len(shape := foreign.shape_of(value)) > 1 or foreign.is_frame(value):
            raise CoercionError(f"expected one quaternion, not a table of shape {shape}")
        if (labels := foreign.labels_of(value)) is not None:
            is_unordered = isinstance(value, Mapping) and not isinstance(value, foreign.Row)
            if is_unordered and are_positions(labels) and labels != sorted(labels, key=str):
                raise CoercionError(f"the keys {brief(labels)} count, and are out of order")
            cells = foreign.cells_of(value)
            return [cells[n] for n in _order(labels)]
        if foreign.is_quaternion(value):
            return _of_quaternion(ring, value)
        if foreign.is_sympy_number(value) and value.is_extended_real is False:
            return _of_complex(ring, value, *value.as_real_imag())
        if foreign.is_rotation(value):
            raise CoercionError("give a rotation of SciPy as its as_quat(scalar_first=True)")
        if not (isinstance(value, list | tuple) or shape):
            return value, 0, 0, 0
    if len(value) != 4:
        raise InputError(f"a quaternion has four components, not {len(value)}: {brief(value)}")
    return list(foreign.entries(value))


# Many elements: as rows of coordinates in doubles, or as one list of scalars.


class Subfield(Protocol[E]):
    """ℝ or ℂ, which convert many elements at once to a column for each coordinate, and back."""

    def to_columns(self, elements: Sequence[E]) -> Iterable[Sequence[Scalar]]: ...
    def from_columns(self, columns: Sequence[Sequence[Scalar]]) -> list[E]: ...


def _numbers(ring: Algebra, values: Foreign) -> Foreign | None:
    """`values` as an (n, 4) array, if it can be had without converting single entries."""
    table, array = foreign.columns_of(values), foreign.plain_array(values)
    if table:
        labels, columns = table
        arrays = list(map(foreign.column_array, columns))
        are_real = all(a is not None and a.ndim == 1 and a.dtype.kind in "fiu" for a in arrays)
        if len(arrays) != 4 or not are_real:
            return None
        return np.column_stack([arrays[n] for n in _order(labels)])
    if array is None:
        return None
    if array.dtype.name == "quaternion" and array.ndim == 1 and ring.squares is None:
        return np.ascontiguousarray(array).view(np.float64).reshape(-1, 4)
    if is_quaternionic(values):
        return array if array.ndim == 2 and ring.squares is None else None
    if array.ndim == 1 and array.dtype.kind in "fiu" and not foreign.is_quaternion(values):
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
        array, dtype = foreign.plain_array(column), complex if ring.dimension == 2 else float
        is_plain = array is not None and array.ndim == 1 and array.dtype.kind in "fiuc"
        if is_plain and np.can_cast(array.dtype, dtype) and np.isfinite(array).all():
            return np.ascontiguousarray(array, dtype).view(float).reshape(-1, ring.dimension)
    elif (rows := finite_rows(cast(Algebra, ring), column)) is not None:
        return rows
    return doubles(flattened(ring, ring.elements(column))).reshape(-1, 4)[:, : ring.dimension]


def is_array(value: Foreign) -> bool:
    """Whether values at these nodes go back as an array: (n, 4) without labels, or quaternions."""
    if not (foreign.has_dtype(value) and isinstance(dtype := value.dtype, np.dtype)):
        return False
    if dtype.name == "quaternion":
        return bool(value.ndim == 1)
    return dtype.kind in "fiu" and value.shape[1:] == (4,) and foreign.labels_of(value) is None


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
    """The inverse of `coordinate_rows`: a list of elements, or an array if `like` is one."""
    algebra = cast(Algebra, ring)
    if not np.isfinite(rows).all():
        raise overflow(algebra)
    if ring.dimension < 4:
        field = cast(Subfield[E], ring)
        return as_column(rows) if foreign.has_dtype(like) else field.from_columns(rows.T.tolist())
    if is_array(like):
        return as_column(np.ascontiguousarray(rows), like)
    return RoundedQuaternion.unchecked(algebra, struct.iter_unpack("4d", rows.tobytes()))


def doubles(floats: Sequence[float]) -> Doubles:
    """Floats as an array. This takes half the time of NumPy's own conversions."""
    return np.frombuffer(bytearray(struct.Struct(f"{len(floats)}d").pack(*floats)))


def flattened(ring: FiniteDimensional[E], elements: Sequence[E]) -> list[Scalar]:
    """The coordinates of all elements in one list, each element's padded to four with zeros."""
    if ring.dimension < 4:
        padded = [ring.field(0)] * (4 * len(elements))
        for n, column in enumerate(cast(Subfield[E], ring).to_columns(elements)):
            padded[n::4] = column
        return padded
    scalars: list[Scalar] = []
    for parts in map(parts_of, cast(Sequence[Quaternion], elements)):  # `chain` is half as fast.
        scalars += parts
    return scalars
