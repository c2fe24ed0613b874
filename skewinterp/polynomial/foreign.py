"""The coefficients in a sequence, or in a polynomial of another library."""

import sys
from collections.abc import Iterable, Mapping, Set
from itertools import zip_longest
from typing import cast

from skewinterp.errors import CoercionError
from skewinterp.notation import brief
from skewinterp.notation.expressions import Expression, is_sympy
from skewinterp.polynomial.element import OreRing
from skewinterp.rings.foreign import Foreign, is_collection, is_quaternion
from skewinterp.rings.protocols import E


def coefficients_in(ring: OreRing[E], value: Foreign) -> Iterable[object]:
    """The coefficients that `value` holds, lowest first. A constant holds one."""
    if (read := getattr(ring.base, "coefficients_of", None)) and (given := read(value)) is not None:
        return list(given)
    if is_sympy(value):
        return _of_sympy(ring, value.as_expr())
    if (given := _of_numpy(value)) is not None:
        return given
    if isinstance(value, Mapping | Set | bytes):
        raise CoercionError(f"expected coefficients in order, lowest first, not {brief(value)}")
    return cast(Iterable[object], value) if is_collection(value) else (value,)


def _of_numpy(value: Foreign) -> Iterable[object] | None:
    """NumPy's polynomials iterate from the highest power, or in a basis of their own."""
    if (np := sys.modules.get("numpy")) is None or not hasattr(type(value), "deriv"):
        return None
    if isinstance(value, np.poly1d):
        return cast(Iterable[object], value.coeffs[::-1])
    if not hasattr(value, "window"):
        return None
    powers = np.polynomial.Polynomial
    plain = isinstance(value, powers) and np.array_equal(value.domain, value.window)
    return cast(Iterable[object], (value if plain else value.convert(kind=powers)).coef)


def _of_sympy(ring: OreRing[E], expression: Expression) -> Iterable[object]:
    symbols = [x for x in expression.free_symbols if str(x) == ring.variable]
    if not symbols:
        return expression if is_collection(expression) else (expression,)
    if ring.is_twisted:
        raise CoercionError(
            f"SymPy lets {ring.variable} commute with the coefficients, and this ring does not. "
            "Give text, or the list of coefficients"
        )
    if is_quaternion(expression):
        rows = zip_longest(*(_of_sympy(ring, part) for part in expression.args), fillvalue=0)
        return [type(expression)(*row) for row in rows]
    # The domain of all expressions leaves each number as exact as it is.
    usable = len(symbols) == 1 and expression.is_commutative
    if not usable or (poly := expression.as_poly(symbols[0], domain="EX")) is None:
        raise CoercionError(f"SymPy's {brief(expression, 60)} is no polynomial in {ring.variable}")
    return list(reversed(poly.all_coeffs()))
