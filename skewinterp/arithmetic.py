"""Two small pieces of arithmetic that every layer needs."""

import numbers
from fractions import Fraction
from typing import Any, SupportsInt, TypeVar, cast

T = TypeVar("T")


def power(x: T, n: int, one: T) -> T:
    """xⁿ for n ≥ 0, by repeated squaring."""
    result: Any = one
    for bit in bin(n)[2:]:
        result = result * result
        if bit == "1":
            result = result * x
    return cast(T, result)


@numbers.Rational.register
class _Reduced:
    """`Fraction` takes the terms of any rational as they are, and so saves a quadratic gcd."""

    def __init__(self, numerator: SupportsInt, denominator: SupportsInt) -> None:
        self.numerator, self.denominator = int(numerator), int(denominator)


def fraction(numerator: SupportsInt, denominator: SupportsInt) -> Fraction:
    """The Fraction of two coprime integers, the second positive."""
    return Fraction(cast(numbers.Rational, _Reduced(numerator, denominator)))
