"""Quaternions for NumPy, numpy-quaternion and SymPy. The way back is `H(x)` or `H.elements(xs)`."""

from collections.abc import Iterable
from typing import Any

from skewinterp.errors import CoercionError
from skewinterp.notation import quoted
from skewinterp.polynomial import Polynomial
from skewinterp.rings.fields.floats import Floats
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.quaternions import Quaternion


def _coordinates(x: Any, hamilton: bool) -> tuple[Any, ...]:
    if not isinstance(x, Quaternion):
        raise CoercionError(f"expected a Quaternion, not {quoted(x)}")
    if hamilton and x.ring._squares is not None:
        raise CoercionError(f"that library has i² = j² = -1, and {x.ring} has not")
    return x.ring.coordinates(x)


def _floats(value: Any, hamilton: bool) -> Any:
    import numpy as np

    items = value.coefficients if isinstance(value, Polynomial) else value
    several, field = isinstance(items, Iterable), Floats()
    rows = [list(map(field, _coordinates(x, hamilton))) for x in (items if several else [items])]
    return np.array(rows, float).reshape((-1, 4) if several else 4)


def to_numpy(value: Quaternion | Iterable[Quaternion] | Polynomial[Quaternion]) -> Any:
    """Coordinates as floats: shape (4,) for one element, (n, 4) for several or for a polynomial."""
    return _floats(value, hamilton=False)


def to_numpy_quaternion(value: Quaternion | Iterable[Quaternion] | Polynomial[Quaternion]) -> Any:
    """A `numpy.quaternion`, or an array of them. It needs the package numpy-quaternion."""
    import quaternion

    return quaternion.as_quat_array(_floats(value, hamilton=True))


def to_sympy(x: Quaternion) -> Any:
    """A `sympy.Quaternion` of exactly the same value. It needs the package sympy."""
    import sympy

    parts = [sympy.Rational(*exact_value(c).as_integer_ratio()) for c in _coordinates(x, True)]
    if not x.ring.exact:
        parts = [sympy.Float(c, precision=getattr(x.ring.field, "precision", 53)) for c in parts]
    return sympy.Quaternion(*parts)
