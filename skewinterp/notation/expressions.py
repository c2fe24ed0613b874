"""Read expressions of SymPy, as `parse` reads text. SymPy is not imported to recognise them."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any, TypeVar

from skewinterp.arithmetic import fraction, power
from skewinterp.errors import CoercionError, LimitError
from skewinterp.notation.reading import MAX_EXPONENT
from skewinterp.notation.writing import brief

T = TypeVar("T")

Expression = Any
"""An expression of SymPy."""


def is_sympy(value: object) -> bool:
    """Whether `value` is an expression or a polynomial of SymPy."""
    return hasattr(type(value), "as_expr") and hasattr(type(value), "free_symbols")


def from_sympy(
    expression: Expression, number: Callable[[int | Fraction], T], symbols: Mapping[str, T]
) -> T:
    """Compute the value of `expression`, keeping the order of its products.

    Symbols are found by their names, and SymPy's `I` as "i". `number` gets each rational part as
    an int or a Fraction, and any other constant, such as a float or a root, as it is.

    >>> import sympy
    >>> from_sympy(sympy.sympify("1/(x + 1)^2"), Fraction, {"x": Fraction(1, 2)})
    Fraction(4, 9)
    """

    def value(e: Expression) -> Any:
        if e.is_Rational:
            return number(int(e.p) if e.q == 1 else fraction(e.p, e.q))
        if (
            name := e.name if e.is_Symbol else "i" if e.is_Atom and e.is_imaginary else ""
        ) in symbols:
            return symbols[name]
        if e.is_Add or e.is_Mul:
            return reduce(operator.add if e.is_Add else operator.mul, map(value, e.args))
        if e.is_Pow and e.exp.is_Integer:
            if abs(e.exp) > MAX_EXPONENT:
                raise LimitError(f"an exponent exceeds the limit of {MAX_EXPONENT:,}")
            base, one = value(e.base), value(e.exp**0)
            return power(one / base if e.exp < 0 else base, abs(int(e.exp)), one)
        if e.is_number and e.is_extended_real:
            return number(e)
        known = ", ".join(symbols) or "none"
        raise CoercionError(f"cannot take in SymPy's {brief(e, 60)} (known symbols: {known})")

    result: T = value(expression.as_expr())
    return result
