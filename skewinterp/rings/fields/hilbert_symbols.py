"""Which quaternion algebras (a, b) split, over a number field and over K(t).

The theory is that of Voight, Quaternion Algebras, chapters 12 and 14, and of Gille and Szamuely,
Central Simple Algebras and Galois Cohomology, chapter 6.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count, pairwise
from typing import NamedTuple

from flint import fmpq_mat, fmpq_poly, fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat

from skewinterp.rings.fields import quadratic_forms
from skewinterp.rings.fields.univariate import Poly, fractions, square_free_norm
from skewinterp.rings.protocols import Scalar

# The places of a number field above a prime p, with their valuations and residue characters.
#
# The order ℤ[θ] is enlarged until it is maximal at p, by Zassenhaus's second round. The places are
# then the primitive idempotents of O/pO. (Cohen, A Course in Computational Algebraic Number Theory,
# sections 4.8, 6.1 and 6.2.)

Vector = list[Scalar]


class Lattice:
    """An order O of ℚ[θ]/(modulus), or an ideal, with a prime p in mind."""

    def __init__(self, modulus: Poly, p: int, basis: Sequence[Poly]) -> None:
        self.modulus, self.p, self.basis, self.n = modulus, p, basis, modulus.degree()
        self._inverse = self._rows(basis).inv()

    def _rows(self, xs: Sequence[Poly]) -> Scalar:
        return fmpq_mat([[x[k] for k in range(self.n)] for x in xs])

    def coordinates(self, xs: Sequence[Poly]) -> list[Vector]:
        """The integer coordinates of members."""
        rows = self._rows([x % self.modulus for x in xs]) * self._inverse
        return list(rows.numer_denom()[0].tolist())

    def __contains__(self, x: Poly) -> bool:
        return bool((self._rows([x % self.modulus]) * self._inverse).numer_denom()[1] == 1)

    def element(self, vector: Vector) -> Poly:
        return sum((w * int(c) for c, w in zip(vector, self.basis, strict=True)), fmpq_poly())

    def reduced(self, x: Poly, exponent: int = 1) -> Poly:
        """A member, with its coordinates taken modulo a power of p."""
        return self.element([c % self.p**exponent for c in self.coordinates([x])[0]])

    def power(self, x: Poly, n: int) -> Poly:
        """xⁿ modulo p."""
        result = fmpq_poly([1])
        for bit in bin(n)[2:]:
            result = self.reduced(result * result * x if bit == "1" else result * result)
        return result

    def modulo_p(self, rows: Sequence[Vector]) -> Scalar:
        return fmpz_mod_mat(rows, fmpz_mod_ctx(self.p))

    def multiplication(self, x: Poly) -> Scalar:
        """The matrix of y ↦ x·y on O/pO."""
        return self.modulo_p(self.coordinates([x * w for w in self.basis]))

    def kernel(self, images: Sequence[Vector]) -> list[Vector]:
        """A basis of the kernel of the linear map on O/pO that has these images of the basis."""
        rows = [[*row, *(int(k == m) for k in range(self.n))] for m, row in enumerate(images)]
        reduced = [list(map(int, row)) for row in self.modulo_p(rows).rref()[0].tolist()]
        return [row[-self.n :] for row in reduced if not any(row[: -self.n])]

    def spanned(self, vectors: Sequence[Vector]) -> list[Poly]:
        """A basis of pO and the vectors together."""
        multiples = [[self.p * (k == m) for k in range(self.n)] for m in range(self.n)]
        return list(map(self.element, fmpz_mat([*vectors, *multiples]).hnf().tolist()[: self.n]))

    @cached_property
    def radical(self) -> Lattice:
        """The elements that are nilpotent modulo p."""
        q = self.p
        while q < self.n:
            q *= self.p
        nilpotent = self.kernel(self.coordinates([self.power(w, q) for w in self.basis]))
        return Lattice(self.modulus, self.p, self.spanned(nilpotent))

    def carriers(self, target: Lattice) -> list[Vector]:
        """The x in O/pO that carry the radical into p·target."""
        tables = (target.coordinates([w * y for y in self.radical.basis]) for w in self.basis)
        return self.kernel([[c for row in table for c in row] for table in tables])

    def idempotents(self) -> list[Poly]:
        """The primitive idempotents of O/pO. They span the solutions of xᵖ = x (Berlekamp)."""
        found = [fmpq_poly([1])]
        fixed = self.kernel(self.coordinates([self.power(w, self.p) - w for w in self.basis]))
        for x in map(self.element, fixed):
            values = [int(c) for c, _ in self.multiplication(x).charpoly().roots()]
            parts = [1 - self.power(x - c, self.p - 1) for c in values]
            found = [y for e in found for part in parts if (y := self.reduced(e * part))]
        return found


class Place(NamedTuple):
    """A prime ideal P of an order that is maximal at p.

    Attributes:
        idempotent: It is 1 at P and 0 at the other places, modulo p.
        pole: It has a simple pole at P, and no other.
    """

    order: Lattice
    idempotent: Poly
    pole: Poly

    @property
    def degree(self) -> int:
        """The degree of the completion over the p-adic numbers."""
        return int(self.order.multiplication(self.idempotent).rank())

    def split_off(self, x: Poly) -> tuple[int, Poly]:
        """The valuation v of an integer x ≠ 0, and the unit x·poleᵛ."""
        v = 0
        while (lower := x * self.pole % self.order.modulus) in self.order:
            v, x = v + 1, lower
        return v, x

    def is_square(self, unit: Poly) -> bool:
        """Euler's criterion in the residue field, for an odd p."""
        order = self.order
        size = order.p ** order.multiplication(self.pole * order.p).rank()
        return (order.power(unit, size // 2) - 1) * self.pole in order

    def indicator(self, exponent: int) -> Poly:
        """The idempotent modulo a power of p, by Newton's iteration."""
        e = self.idempotent
        for _ in range(exponent.bit_length()):
            e = self.order.reduced(e * e * (3 - 2 * e), exponent)
        return e


def places(modulus: Poly, p: int) -> list[Place]:
    """The places above p, for a monic irreducible modulus with integer coefficients."""
    order = Lattice(modulus, p, [fmpq_poly([0] * k + [1]) for k in range(modulus.degree())])
    while more := order.carriers(order.radical):
        order = Lattice(modulus, p, [w / p for w in order.spanned(more)])
    socle = list(map(order.element, order.carriers(order)))
    return [
        Place(order, e, next(filter(None, (order.reduced(e * x) for x in socle))) / p)
        for e in order.idempotents()
    ]


def _sign_sum(modulus: Poly, g: Poly) -> int:
    """The sum of the signs of g at the real roots of the modulus (Sturm and Tarski)."""
    chain = [modulus, modulus.derivative() * g % modulus]
    while rest := chain[-2] % chain[-1]:
        chain.append(-rest / abs(rest.leading_coefficient()))
    return sum(
        1 if f.leading_coefficient() * h.leading_coefficient() > 0 else -1
        for f, h in pairwise(chain)
        if (f.degree() - h.degree()) % 2
    )


def negative_places(modulus: Poly, *numbers: Poly) -> int:
    """At how many real roots of the modulus all these non-zero numbers are negative."""
    terms = [(1, fmpq_poly([1]))]  # of the product of all 1 - sign(x)
    for x in numbers:
        terms += [(-sign, g * x) for sign, g in terms]
    return sum(sign * _sign_sum(modulus, g) for sign, g in terms) // len(terms)


def _tame_symbol(place: Place, a: Poly, b: Poly) -> int:
    (m, u), (n, v) = place.split_off(a), place.split_off(b)
    return 1 if place.is_square((-1) ** (m * n) * u ** (n % 2) * v ** (m % 2)) else -1


def _integral(x: Poly) -> Poly:
    """x times a square, in ℤ[θ]."""
    return x * x.denom() ** 2


def _norm(modulus: Poly, x: Poly) -> int:
    return int(modulus.resultant(x).p)


def _odd_symbols(modulus: Poly, a: Poly, b: Poly) -> Iterator[int]:
    """The Hilbert symbols of two integers at all real places, and at odd ones that may give -1."""
    yield from [-1] * negative_places(modulus, a, b)
    for p in sorted(quadratic_forms.prime_divisors(_norm(modulus, a), _norm(modulus, b)) - {2}):
        yield from (_tame_symbol(place, a, b) for place in places(modulus, p))


def is_division(modulus: Poly, a: Poly, b: Poly) -> bool:
    """Whether (a, b) is a division algebra over ℚ[x]/(modulus). All are `fmpq_poly`s."""
    n, monic = modulus.degree(), modulus / modulus.leading_coefficient()
    shrink = fmpq_poly([0, 1]) / monic.denom()
    modulus = monic(shrink) * monic.denom() ** n
    a, b = (_integral(x(shrink) % modulus) for x in (a, b))
    if a.degree() == b.degree() == 0:
        # An algebra from ℚ stays ramified exactly at the places of odd local degree.
        return any(
            negative_places(modulus) > 0
            if p == quadratic_forms.INFINITY
            else any(place.degree % 2 for place in places(modulus, p))
            for p in quadratic_forms.ramified_places(*fractions(a), *fractions(b))
        )
    if -1 in _odd_symbols(modulus, a, b):
        return True
    # The product of all symbols is 1. That gives the last one above 2; and each other, once a is
    # replaced by a number that is close to it there, and close to 1 at the rest above 2.
    norm = _norm(modulus, a)
    exponent = (norm & -norm).bit_length() + 2
    for place in places(modulus, 2)[1:]:
        nearby = place.order.reduced(1 + (a - 1) * place.indicator(exponent), exponent)
        if math.prod(_odd_symbols(modulus, _integral(nearby), b)) == -1:
            return True
    return False


def _split_off(f: Poly, prime: Poly) -> tuple[int, Poly]:
    v = 0
    while (f % prime).is_zero():
        v, f = v + 1, f // prime
    return v, f % prime


def _is_square(c: Poly, prime: Poly, p: int) -> bool:
    """Whether c is a square modulo an irreducible polynomial, in characteristic p."""
    if p:
        return pow(int(prime.resultant(c)), p // 2, p) == 1
    return len(square_free_norm([-c, c * 0, c**0], prime)[1].factor()[1]) > 1


def is_division_of_functions(a: Poly, b: Poly, p: int) -> bool:
    """Whether (a, b) is a division algebra over K(t), for polynomials in characteristic p.

    If all its residues are squares it comes from K (Faddeev), and any specialisation shows it.
    """
    a, b = (a, b) if p else (fmpq_poly(a), fmpq_poly(b))
    for prime, _ in (a * b).factor()[1]:
        (m, u), (n, v) = _split_off(a, prime), _split_off(b, prime)
        if not _is_square((-1) ** (m * n) * u ** (n % 2) * v ** (m % 2) % prime, prime, p):
            return True
    if p:
        return False
    t = next(t for t in count() if a(t) * b(t))
    return quadratic_forms.is_division(Fraction(int(a(t))), Fraction(int(b(t))))
