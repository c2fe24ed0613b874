"""Elements, polynomials and matrices for NumPy, numpy-quaternion and SymPy.

The way back is to call a ring with the value, or its `elements` with an array.
"""

import numbers
from collections.abc import Iterable
from itertools import groupby

import skewinterp
from skewinterp.errors import CoercionError
from skewinterp.lazy import np
from skewinterp.notation import quoted
from skewinterp.polynomial import Polynomial
from skewinterp.rings.base import FieldElement
from skewinterp.rings.commutative.ground import ComplexNumber, GroundElement
from skewinterp.rings.fields import Floats, Rationals
from skewinterp.rings.fields.scalars import scalar_to_sympy
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.quaternions import Quaternion


def _coordinates(items: list[Scalar], hamilton: bool) -> list[tuple[Scalar, ...]]:
    for x in items:
        if not isinstance(x, Quaternion):
            raise CoercionError(f"expected a Quaternion, not the {type(x).__name__} {quoted(x)}")
    for ring, _ in groupby(x.ring for x in items):
        if hamilton and not ring.a == ring.b == ring.field(-1):
            raise CoercionError(f"that library has i² = j² = -1, and {ring} has not")
    return [x.ring.coordinates(x) for x in items]


def _floats(value: object, hamilton: bool) -> Foreign:
    if isinstance(value, skewinterp.Matrix):  # The zero gives an empty matrix its type.
        flat = _floats([value.ring.zero, *(x for row in value.rows for x in row)], hamilton)
        return flat[1:].reshape(value.shape + flat.shape[1:])
    given = value.coefficients if isinstance(value, Polynomial) else value
    items: list[Scalar] = list(given) if isinstance(given, Iterable) else [given]
    field = Floats()
    if not hamilton and items and all(isinstance(x, ComplexNumber) for x in items):
        array: Foreign = np.array(list(map(complex, items)))
    elif not hamilton and items and all(isinstance(x, GroundElement | numbers.Real) for x in items):
        array = np.array([field(x.scalar if isinstance(x, GroundElement) else x) for x in items])
    else:
        rows = [list(map(field, row)) for row in _coordinates(items, hamilton)]
        array = np.array(rows, float).reshape(-1, 4)
    return array if isinstance(given, Iterable) else array[0]


def to_numpy(value: object) -> Foreign:
    """An element, several, a matrix, or a polynomial's coefficients, in floats.

    The entries are real numbers, complex numbers or quaternions. These last get another axis of
    length 4, with the real part first.
    """
    return _floats(value, hamilton=False)


def to_numpy_quaternion(value: object) -> Foreign:
    """A `numpy.quaternion`, or an array of them. It needs the package numpy-quaternion."""
    import quaternion

    return quaternion.as_quat_array(_floats(value, hamilton=True))


def to_sympy(x: object) -> Foreign:
    """An element, a polynomial or a matrix as an object of SymPy with the same value.

    It needs the package sympy. The generator of a field becomes the symbol of its name, and so
    does the variable, which must be central.
    """
    import sympy

    if isinstance(x, skewinterp.Matrix):
        return sympy.Matrix(*x.shape, [to_sympy(entry) for row in x.rows for entry in row])
    if isinstance(x, Polynomial):
        return _polynomial_to_sympy(x)
    if isinstance(x, FieldElement | numbers.Rational):
        return scalar_to_sympy(Rationals(), x)
    if not isinstance(x, Quaternion):
        raise CoercionError(f"SymPy has no counterpart of the {type(x).__name__} {quoted(x)}")
    (parts,) = _coordinates([x], hamilton=True)
    return sympy.Quaternion(*(scalar_to_sympy(x.ring.field, c) for c in parts))


def _polynomial_to_sympy(f: Polynomial[E]) -> Foreign:
    import sympy

    if f.ring.is_twisted:
        raise CoercionError(
            f"SymPy would let {f.ring.variable} commute with the coefficients; convert those alone"
        )
    z = sympy.Symbol(f.ring.variable)

    def total(coefficients: Iterable[Foreign]) -> Foreign:
        return sympy.Add(*(c * z**k for k, c in enumerate(coefficients)))

    given = [to_sympy(c) for c in f.coefficients or [f.ring.base.zero]]
    if isinstance(given[0], sympy.Quaternion):
        return sympy.Quaternion(*map(total, zip(*(c.args for c in given), strict=True)))
    return total(given)
