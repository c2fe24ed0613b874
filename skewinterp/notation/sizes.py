"""Estimates of how large the value of a text is, made before it is computed."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Size(NamedTuple):
    """Bounds for a polynomial.

    Attributes:
        bits: The bits of a number in it.
        degree: The degree.
        terms: The number of terms that are not zero.
        inner: The degree of a coefficient in its own indeterminates, such as the t of ℚ(t).
    """

    bits: float = 0
    degree: int = 0
    terms: int = 1
    inner: int = 0

    @staticmethod
    def of_sum(sizes: Sequence["Size"]) -> "Size":
        bits, degree, _, inner = map(max, zip(*sizes, strict=True))
        terms = sum(size.terms for size in sizes)
        return Size(bits + math.log2(len(sizes)), degree, min(terms, degree + 1), inner)

    def times(self, other: "Size") -> "Size":
        degree = self.degree + other.degree
        terms = min(self.terms * other.terms, degree + 1)
        return Size(self.bits + other.bits, degree, terms, self.inner + other.inner)

    def power(self, n: int) -> "Size":
        terms = self.degree * n + 1
        if min(n, self.terms - 1) < 20:
            terms = min(terms, math.comb(n + self.terms - 1, n))
        return Size(self.bits * n, self.degree * n, terms, self.inner * n)


Effort = Callable[[Size, Size], float]
"""The number of slow products of coefficients in the product of two polynomials."""
