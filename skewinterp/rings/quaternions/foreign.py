"""Quaternions as other libraries hold them. None is imported to recognise its values."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief
from skewinterp.rings.quaternions.element import Algebra


def _from_sympy(ring: Algebra, c: Any) -> Any:
    if not ring.exact and getattr(c, "is_number", False) and not (c.is_Rational or c.is_Float):
        c = c.evalf(getattr(ring.field, "precision", 53) // 3 + 5)
    if not getattr(c, "is_Float", False):
        return c
    import gmpy2
    import sympy

    exact = sympy.Rational(c)
    return gmpy2.mpfr(Fraction(exact.p, exact.q), max(exact.p.bit_length(), 2))


def components(ring: Algebra, value: Any) -> Sequence[Any]:
    """The four components of a foreign quaternion, a sequence, a complex number or a scalar."""
    kind = type(value)
    if kind.__name__.lower() == "quaternion":
        if ring._squares is not None:
            raise CoercionError(f"{kind.__module__} has i² = j² = -1, and {ring} has not")
        if kind.__module__.startswith("sympy"):
            return [_from_sympy(ring, c) for c in value.args]
        return [float(c) for c in value.components]
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        if ring.a != ring.field(-1):
            raise CoercionError(f"the complex number {value} needs i² = -1, and {ring} has not")
        return value.real, value.imag, 0, 0
    if isinstance(value, list | tuple) or (hasattr(value, "ndim") and value.ndim):
        if len(value) != 4:
            raise InputError(f"a quaternion has four components, not {len(value)}: {brief(value)}")
        return list(value)
    return _from_sympy(ring, value), 0, 0, 0


def is_array(value: Any) -> bool:
    """Whether `value` is a real (n, 4) array, or a vector of numpy-quaternion."""
    if not hasattr(value, "dtype"):
        return False
    if value.dtype.name == "quaternion":
        return bool(value.ndim == 1)
    return value.dtype.kind in "fiu" and value.shape[1:] == (4,)


def from_array(array: Any) -> Any:
    """The (n, 4) floats of anything that `is_array`."""
    import numpy as np

    if array.dtype.name == "quaternion":
        array = np.ascontiguousarray(array).view(np.float64).reshape(-1, 4)
    floats = np.ascontiguousarray(array, dtype=np.float64)
    if not np.isfinite(floats).all():
        row = np.flatnonzero(~np.isfinite(floats).all(axis=1))[0]
        raise InputError(f"row {row} of the array is not finite: NaN and infinity are refused")
    return floats


def to_array(rows: Any, like: Any) -> Any:
    """Rows of four floats, as an array of the same kind as `like`."""
    import numpy as np

    array = np.ascontiguousarray(rows, dtype=np.float64).reshape(-1, 4)
    return array.view(like.dtype).reshape(-1) if like.dtype.name == "quaternion" else array
