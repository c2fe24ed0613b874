"""The exact value of any real number that Python, NumPy, GMP or SymPy can hold."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, parse


@numbers.Rational.register
class _Reduced:
    """A ratio known to be in lowest terms. `Fraction` takes it in without a gcd."""

    def __init__(self, numerator: Any, denominator: Any) -> None:
        self.numerator, self.denominator = int(numerator), int(denominator)


def fraction(numerator: Any, denominator: Any) -> Fraction:
    """The Fraction of two coprime integers, the second positive."""
    return Fraction(cast(numbers.Rational, _Reduced(numerator, denominator)))


def is_rounded(value: Any) -> bool:
    """Whether `value` is a binary floating-point number."""
    return isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)


def exact_value(value: Any) -> Fraction:
    """Read a real number or text as a Fraction. A float gives its exact binary value."""
    if isinstance(value, numbers.Rational):
        return fraction(value.numerator, value.denominator)
    if isinstance(value, str | Decimal):
        return parse(str(value), Fraction, {})
    if not isinstance(value, numbers.Real):
        raise CoercionError(
            f"expected a real number, not the {type(value).__name__} {brief(value)}"
        )
    try:
        return Fraction(*map(int, value.as_integer_ratio()))  # type: ignore[attr-defined]
    except (OverflowError, ValueError):
        raise InputError(f"{value} is not finite: NaN and infinity are refused") from None
