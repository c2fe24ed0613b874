"""The exact value of any real number that Python, NumPy, GMP or SymPy can hold."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from skewinterp.arithmetic import fraction
from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, parse, plain_terms
from skewinterp.rings.protocols import Field


def is_rounded(value: Any) -> bool:
    """Whether `value` is a binary floating-point number."""
    return isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)


def exact_value(value: Any) -> Fraction:
    """Read a real number or text as a Fraction. A float gives its exact binary value."""
    if isinstance(value, numbers.Rational):
        return fraction(value.numerator, value.denominator)
    if isinstance(value, str | Decimal):
        terms = plain_terms(str(value), "")
        return Fraction(terms[0]) if terms else parse(str(value), Fraction, {})
    if not isinstance(value, numbers.Real):
        raise CoercionError(
            f"expected a real number, not the {type(value).__name__} {brief(value)}"
        )
    try:
        return Fraction(*map(int, value.as_integer_ratio()))  # type: ignore[attr-defined]
    except (OverflowError, ValueError):
        raise InputError(f"{value} is not finite: NaN and infinity are refused") from None


def read_scalar(field: Field[Any], value: Any) -> Any:
    """A number or text as a scalar of `field`. Text is rounded once, if it names no symbols."""
    if not isinstance(value, str):
        return field(value)
    if symbols := field.symbols():
        return parse(value, field, symbols)
    return field(exact_value(value))
