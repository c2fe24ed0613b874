"""Twisted polynomials over a number field, as integer matrices.

A polynomial is held flat, in one `fmpz_poly`: the n coordinates of each coefficient in turn. A
ℚ-linear map of all coefficients, such as σ or a product with a constant, is one matrix product.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, cycle
from typing import Any

from skewinterp.rings.commutative.algebraic import (
    AlgebraicNumber,
    Automorphism,
    Extension,
    inverse_modulo,
)
from skewinterp.rings.commutative.fraction_free import Rule
from skewinterp.rings.fields.univariate import Poly

Coefficients = Sequence[AlgebraicNumber]
Matrix = Any
"""An `fmpz_mat`."""


def _flat(values: Sequence[Poly], width: int) -> tuple[list[Poly], int]:
    """The coefficients of rational polynomials, `width` for each, over one denominator."""
    denominator = math.lcm(*(int(f.denom()) for f in values))
    rows = ((f.numer() * (denominator // f.denom())).coeffs() for f in values)
    return list(chain.from_iterable(row + [0] * (width - len(row)) for row in rows)), denominator


def _rows(f: Poly, width: int) -> Matrix:
    from flint import fmpz_mat

    entries = f.coeffs()
    entries += [0] * (-len(entries) % width)
    return fmpz_mat(len(entries) // width, width, entries)


def _mapped(f: Poly, matrix: Matrix) -> Poly:
    return type(f)((_rows(f, matrix.nrows()) * matrix).entries())


class TwistedNumbers(Rule[AlgebraicNumber, Poly]):
    """z·a = σ(a)·z, where σ is an automorphism or the identity."""

    ring: Extension

    def __init__(self, twist: Automorphism) -> None:
        self.ring, self._twist, self._n = twist.ring, twist, twist.ring.dimension
        self._modulus = twist.ring._modulus
        self._spreads: dict[int, tuple[Matrix, int]] = {}

    def _matrix(self, images: Sequence[Poly], width: int = 0) -> tuple[Matrix, int]:
        """The matrix with these rows, and its denominator."""
        from flint import fmpz_mat

        entries, denominator = _flat(images, width or self._n)
        return fmpz_mat(len(images), width or self._n, entries), denominator

    def _multiples(self, c: Poly, count: int) -> tuple[Matrix, int]:
        """The matrix of c, c·a, c·a², …"""
        return self._matrix([c.left_shift(k) % self._modulus for k in range(count)])

    @cached_property
    def _powers(self) -> list[Automorphism]:
        return self._twist.powers()

    @cached_property
    def _step(self) -> Matrix:
        return self._matrix(self._twist.images)[0]

    @cached_property
    def _reduction(self) -> tuple[Matrix, int]:
        """The matrix from the 2n - 1 places of a product to n."""
        return self._multiples(self.ring.one._value, 2 * self._n - 1)

    def _spread(self, s: int) -> tuple[Matrix, int]:
        """The matrix of σˢ, into 2n - 1 places."""
        if s not in self._spreads:
            self._spreads[s] = self._matrix(self._powers[s].images, 2 * self._n - 1)
        return self._spreads[s]

    def _leading(self, f: Poly) -> Poly:
        from flint import fmpq_poly

        return fmpq_poly(f.right_shift(self.degree(f) * self._n))

    def _elements(self, rows: Matrix, denominator: int) -> list[AlgebraicNumber]:
        from flint import fmpq_poly

        return [AlgebraicNumber(self.ring, fmpq_poly(row, denominator)) for row in rows.tolist()]

    def opposite(self) -> "TwistedNumbers":
        return TwistedNumbers(self._powers[-1])

    def times_z(self, f: Coefficients) -> list[AlgebraicNumber]:
        return [self.ring.zero, *(c and self._twist(c) for c in f)]

    def reorder(self, f: Coefficients) -> list[AlgebraicNumber]:
        return [σ(c) for σ, c in zip(cycle(self._powers), f)]

    def multiply(self, f: Coefficients, g: Coefficients) -> list[AlgebraicNumber]:
        """With σ of order r, the terms of f at each exponent s modulo r meet the same σˢ(g).

        Those r products commute, and each is one product of integer polynomials (Kronecker).
        """
        from flint import fmpz_poly

        (reduction, denominator), width = self._reduction, 2 * self._n - 1
        twists = [self._spread(s) for s in range(min(len(f), len(self._powers)))]
        shared = math.lcm(*(scale for _, scale in twists))
        left, d = _flat([c._value for c in f], width)
        right, e = self._matrix([c._value for c in g])
        total = fmpz_poly()
        for s, (twist, scale) in enumerate(twists):
            part = [0] * len(left)
            for k in range(s * width, len(left), len(twists) * width):
                part[k : k + width] = left[k : k + width]
            total += fmpz_poly(part) * fmpz_poly((right * twist).entries()) * (shared // scale)
        return self._elements(_rows(total, width) * reduction, denominator * shared * d * e)

    def cleared(self, row: Sequence[Coefficients]) -> list[Poly]:
        from flint import fmpz_poly

        entries = iter(_flat([c._value for f in row for c in f], self._n)[0])
        return [fmpz_poly([next(entries) for _ in range(len(f) * self._n)]) for f in row]

    def elements(self, f: Poly) -> list[AlgebraicNumber]:
        return self._elements(_rows(f, self._n), 1)

    def degree(self, f: Poly) -> int:
        return int(f.degree()) // self._n

    def primitive(self, row: list[Poly]) -> list[Poly]:
        """A divisor has an integer as its leading coefficient, so that its content is one too."""
        inverse = inverse_modulo(self._leading(row[0]), self._modulus)
        matrix, _ = self._multiples(inverse * inverse.denom(), self._n)
        row = [_mapped(f, matrix) for f in row]
        content = type(row[0])([f.content() for f in row]).content()
        return [f // content for f in row]

    def raised(self, row: list[Poly]) -> list[Poly]:
        return [_mapped(f, self._step).left_shift(self._n) for f in row]

    def cancel(self, above: list[Poly], below: list[Poly]) -> list[Poly]:
        ratio = self._leading(above[0]) / below[0].leading_coefficient()
        matrix, denominator = self._multiples(ratio, self._n)
        return [f * denominator - _mapped(g, matrix) for f, g in zip(above, below, strict=True)]
