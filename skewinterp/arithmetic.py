"""Small pieces of arithmetic that several layers need."""

import math
import numbers
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Protocol, Self, SupportsInt, TypeVar, cast

T = TypeVar("T")

Scalar = Any
"""A member of a ground field that is not known where it is handled: a Fraction, a float, …"""


class Element(Protocol):
    """An immutable, hashable member of a field or division ring. `a / b` is `a * b⁻¹`."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...


def power(x: T, n: int, one: T, times: Callable[[T, T], T] = operator.mul) -> T:
    """xⁿ for n ≥ 0, by repeated squaring with the product `times`."""
    result = one
    for bit in bin(n)[2:]:
        result = times(result, result)
        if bit == "1":
            result = times(result, x)
    return result


@numbers.Rational.register
class _Reduced:
    """A rational in lowest terms. `Fraction` copies it without its gcd, which is quadratic."""

    def __init__(self, numerator: SupportsInt, denominator: SupportsInt) -> None:
        self.numerator, self.denominator = int(numerator), int(denominator)


def fraction(numerator: SupportsInt, denominator: SupportsInt) -> Fraction:
    """The Fraction of two coprime integers, the second positive."""
    return Fraction(cast(numbers.Rational, _Reduced(numerator, denominator)))


def newton_polygon(heights: Sequence[float]) -> list[int]:
    """The indices of the corners of the upper convex hull of the points (k, heights[k])."""
    corners: list[int] = []
    for k in (k for k, height in enumerate(heights) if height > -math.inf):
        while len(corners) > 1:
            m, n = corners[-2:]
            if (heights[n] - heights[m]) * (k - m) > (heights[k] - heights[m]) * (n - m):
                break
            corners.pop()
        corners.append(k)
    return corners
