"""Quaternions as other libraries hold them: one at a time, or as rows of floats."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from skewinterp.errors import CoercionError, InputError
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
from skewinterp.rings.quaternions.element import Algebra

if TYPE_CHECKING:
    import numpy as np

    Rows = np.ndarray[tuple[int, ...], np.dtype[np.float64]]


def _require_hamilton(ring: Algebra, value: Foreign) -> None:
    if ring._squares is not None:
        library = type(value).__module__.partition(".")[0]
        raise CoercionError(f"{library} has i² = j² = -1, and {ring} has not")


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
    _require_hamilton(ring, value)
    if type(value).__module__.startswith("sympy."):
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
            cells = list(
                value.values() if isinstance(value, Mapping) else entries(_unpacked(value))
            )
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


def _unpacked(record: Foreign) -> Foreign:
    """The fields of a NumPy record as a list, since it has no axis. All else stays as it is."""
    return record if getattr(record, "ndim", 1) else [record[name] for name in record.dtype.names]


def _numbers(ring: Algebra, values: Foreign) -> Foreign | None:
    """`values` as an (n, 4) array, if it can be had without converting single entries."""
    table, array = columns_of(values), plain_array(values)
    if table is None and array is None:
        return None
    import numpy as np

    if table:
        labels, columns = table
        arrays = [c.to_numpy() if hasattr(c, "to_numpy") else plain_array(c) for c in columns]
        if len(arrays) != 4 or any(
            a is None or a.ndim > 1 or a.dtype.kind not in "fiu" for a in arrays
        ):
            return None
        return np.column_stack([arrays[n] for n in _order(labels)])
    if array.dtype.name == "quaternion" and array.ndim == 1 and ring._squares is None:
        return np.ascontiguousarray(array).view(np.float64).reshape(-1, 4)
    if is_quaternionic(values):
        return array if array.ndim == 2 and ring._squares is None else None
    if array.ndim == 1 and array.dtype.kind in "fiu" and not is_quaternion(values):
        return np.pad(array[:, np.newaxis], ((0, 0), (0, 3)))
    return array if array.shape[1:] == (4,) else None


def finite_rows(ring: Algebra, values: Foreign) -> Rows | None:
    """An array or a frame of finite numbers as (n, 4) floats, perhaps without a copy.

    It is `None` for all other values. They are read one by one, so that an error names its row.
    """
    array = _numbers(ring, values)
    if array is None or array.dtype.kind not in "fiu" or array.dtype.itemsize > 8:
        return None
    import numpy as np

    rows = np.ascontiguousarray(array, dtype=np.float64)
    return rows if np.isfinite(rows).all() else None


def to_rows(ring: Algebra, values: Foreign) -> Rows:
    """The coordinates of `ring.elements(values)` as (n, 4) floats, for a ring over floats."""
    import numpy as np

    if (rows := finite_rows(ring, values)) is not None:
        return rows
    parts = chain.from_iterable(x._parts for x in ring.elements(values))
    return np.fromiter(parts, np.float64).reshape(-1, 4)


def is_array(value: Foreign) -> bool:
    """Whether values at these nodes go back as an array: (n, 4) without labels, or quaternions."""
    dtype = getattr(value, "dtype", None)
    if dtype is None or not hasattr(dtype, "kind"):
        return False
    if dtype.name == "quaternion":
        return bool(value.ndim == 1)
    return dtype.kind in "fiu" and value.shape[1:] == (4,) and labels_of(value) is None


def to_array(rows: Rows | Sequence[Sequence[float]], like: Foreign) -> Foreign:
    """Rows of four floats, as an array of the same kind as `like`, which `is_array`."""
    import numpy as np

    array = np.ascontiguousarray(rows, dtype=np.float64).reshape(-1, 4)
    if is_quaternionic(like):
        import quaternionic

        return quaternionic.array(array)
    return array.view(like.dtype).reshape(-1) if like.dtype.name == "quaternion" else array
