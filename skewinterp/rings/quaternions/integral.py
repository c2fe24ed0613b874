"""Rational quaternions as integer ones over a denominator."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import starmap

from skewinterp.linalg.ratios import Integer, Spread, lowest_terms
from skewinterp.rings.fields.rationals import RationalField, over_common_denominator
from skewinterp.rings.quaternions.element import (
    Algebra,
    Four,
    Quaternion,
    by_fours,
)

_LONG = 2000
"""The bits of a denominator from which fractions are better reduced together."""


class Order:
    """The integer combinations of 1, d·i, e·j and d·e·k, for d and e the denominators of a and b.

    Attributes:
        units: 1, d, e and d·e.
        squares: The squares of d·i and e·j, for `product`.
    """

    def __init__(self, ring: Algebra, field: RationalField) -> None:
        self.ring, self.field = ring, field
        d, e = int(ring.a.denominator), int(ring.b.denominator)
        self.units = (1, d, e, d * e)
        self.squares = ring._squares and (int(ring.a * d * d), int(ring.b * e * e))

    def integral(self, elements: Sequence[Quaternion]) -> tuple[list[Four], Integer]:
        """The elements times their common denominator, and that."""
        scalars = [c for x in elements for c in x._parts]
        if self.units[3] > 1:
            scalars = [c / self.units[n % 4] for n, c in enumerate(scalars)]
        numerators, denominator = over_common_denominator(scalars)
        return by_fours(numerators), denominator

    def cleared(self, x: Quaternion) -> tuple[Integer, ...]:
        """The four coordinates of `integral([x])`, and then the denominator."""
        a, b, c, d = x._parts
        if self.units[3] == a.denominator == b.denominator == c.denominator == d.denominator == 1:
            return a.numerator, b.numerator, c.numerator, d.numerator, 1
        (numerators,), denominator = self.integral([x])
        return *numerators, denominator

    def elements(self, numerators: Sequence[Integer], denominator: Integer) -> list[Quaternion]:
        """The inverse of `integral`, from coordinates in one list."""
        if self.units[3] > 1:
            numerators = [c * self.units[n % 4] for n, c in enumerate(numerators)]
        return self.quotients(numerators, denominator)

    def quotients(
        self, numerators: Sequence[Integer], denominator: Integer, spread: Spread = map
    ) -> list[Quaternion]:
        """The elements with these coordinates in the algebra."""
        if denominator.bit_length() < _LONG:
            scalars = self.field._quotients(numerators, denominator)
        else:
            terms = lowest_terms(numerators, denominator, spread)
            scalars = list(starmap(self.field._reduced, terms))
        return [Quaternion(self.ring, parts) for parts in by_fours(scalars)]
