"""The places of a number field ℚ[x]/(f) above a prime p, by MacLane's inductive valuations.

The places correspond to the irreducible factors of f over the p-adic numbers. Each factor is
approached by *key polynomials*, of which the first is φ = x. Write f = Σ aᵢ·φⁱ, where the aᵢ have
lower degree than φ and their values are known. Then:

1. Each side of the Newton polygon of the values v(aᵢ) gives a possible value μ of φ.
2. Let e be least such that e·μ is the value of some q of lower degree than φ. The terms on the side
   make up a *residual polynomial* in y = φᵉ/q, over the residue field found so far.
3. Each irreducible factor ψ of that polynomial extends the residue field, and lifts to the next key
   polynomial q^deg ψ·ψ(φᵉ/q). If ψ is a simple factor, the key belongs to a single place.

No maximal order is needed, and f need not be integral. See MacLane, A construction for prime
ideals as absolute values of an algebraic field (Duke Math. J., 1936), and Guàrdia, Montes and Nart,
Newton polygons of higher order in algebraic number theory (Trans. Amer. Math. Soc., 2012).
Polynomials are `fmpq_poly`s, and values are scaled so that p has the value 1.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice, pairwise

import gmpy2
from flint import (
    fmpq,
    fmpq_poly,
    fmpz_mod_ctx,
    fmpz_mod_mat,
    fmpz_mod_poly_ctx,
    fq_default_ctx,
    fq_default_poly_ctx,
)

from skewinterp.arithmetic import newton_polygon
from skewinterp.rings.protocols import Scalar


def _digits(g: fmpq_poly, key: fmpq_poly) -> Iterator[fmpq_poly]:
    """The aᵢ of lower degree than the key φ with g = Σ aᵢ·φⁱ."""
    while not g.is_zero():
        g, digit = divmod(g, key)
        yield digit


def _factors(field: Scalar, f: list[Scalar]) -> list[tuple[list[Scalar], int]]:
    """The factors over a finite field, with their exponents, as lists of coefficients.

    FLINT's own polynomials are not kept: they crash Python if they are collected with their ring.
    """
    return [(g.coeffs(), exponent) for g, exponent in fq_default_poly_ctx(field)(f).factor()[1]]


class Valuation:
    """The p-adic valuation of the constants, with which every chain of valuations begins.

    Attributes:
        ramification: The common denominator of all values.
        field: The residue field.
        basis: Polynomials whose residues are a basis of it over GF(p).
    """

    def __init__(self, p: int) -> None:
        self.p, self.ramification = p, 1
        self.field, self.basis = fq_default_ctx(p, 1, check_prime=False), [fmpq_poly([1])]

    def value(self, g: fmpq_poly) -> Fraction:
        """The value of a g that is not zero."""
        above, below = (gmpy2.remove(int(n), self.p)[1] for n in (g[0].p, g[0].q))
        return Fraction(above - below)

    def with_value(self, value: Fraction) -> fmpq_poly:
        """Some polynomial that has this value."""
        return fmpq_poly([fmpq(self.p) ** int(value)])

    def residue(self, g: fmpq_poly) -> Scalar:
        """The residue of a g whose value is not negative."""
        return self.field(g[0].p % self.p) / self.field(g[0].q % self.p)

    def lift(self, c: Scalar) -> fmpq_poly:
        """Some polynomial that has the residue c."""
        weights = fmpz_mod_mat([c.to_list()], fmpz_mod_ctx(self.p)) * self._to_basis
        return sum(int(w) * b for w, b in zip(weights.entries(), self.basis, strict=True))

    @cached_property
    def _to_basis(self) -> Scalar:
        rows = [self.residue(b).to_list() for b in self.basis]
        return fmpz_mod_mat(rows, fmpz_mod_ctx(self.p)).inv()


class Augmented(Valuation):
    """The `previous` valuation with v(φ) = μ, for polynomials of lower degree than the next key.

    Its residue field is the previous one with a root of ψ, which is the residue of φᵉ/q.
    `powers` are 1, q, q², … modulo φ.
    """

    def __init__(
        self,
        previous: Valuation,
        φ: fmpq_poly,
        μ: Fraction,
        powers: list[fmpq_poly],
        ψ: list[Scalar],
    ) -> None:
        self.p, self._previous, self._φ, self._μ, self._powers = previous.p, previous, φ, μ, powers
        self._e = (μ * previous.ramification).denominator
        self.ramification = previous.ramification * self._e
        if previous.field.degree() == 1 < len(ψ) - 1:
            modulus = fmpz_mod_poly_ctx(self.p)([int(c) for c in ψ])
            self.field = fq_default_ctx(modulus=modulus, check_prime=False, check_modulus=False)
            self._generator, self._root = self.field.one(), self.field.gen()
        else:
            degree = previous.field.degree() * (len(ψ) - 1)
            self.field = fq_default_ctx(self.p, degree, check_prime=False)
            ring = fq_default_poly_ctx(self.field)
            self._generator = ring(list(map(int, previous.field.modulus().coeffs()))).roots()[0][0]
            self._root = ring(list(map(self._embed, ψ))).roots()[0][0]
        inverse, self.basis = previous.with_value(-self._e * μ), []
        terms = previous.basis
        for j in range(len(ψ) - 1):
            self.basis += [b * φ ** (self._e * j) for b in terms]
            terms = [b * inverse % φ for b in terms]

    def _embed(self, c: Scalar) -> Scalar:
        """An element of the previous residue field, in this one."""
        return sum(self._generator**k * int(n) for k, n in enumerate(c.to_list()))

    def value(self, g: fmpq_poly) -> Fraction:
        terms = enumerate(_digits(g, self._φ))
        return min(self._previous.value(a) + i * self._μ for i, a in terms if a)

    def with_value(self, value: Fraction) -> fmpq_poly:
        unit = self._previous.ramification
        i = next(i for i in range(self._e) if ((value - i * self._μ) * unit).denominator == 1)
        return self._previous.with_value(value - i * self._μ) * self._φ**i

    def residue(self, g: fmpq_poly) -> Scalar:
        digits, total = islice(_digits(g, self._φ), 0, None, self._e), self.field.zero()
        for j, (a, power) in enumerate(zip(digits, self._powers, strict=False)):
            total += self._embed(self._previous.residue(a * power % self._φ)) * self._root**j
        return total


class Place:
    """A place above p. An element of the field is a polynomial in its generator x.

    While `places` searches, an instance stands for all the places that share its key polynomial.

    Attributes:
        valuation: The valuation of polynomials of lower degree than the key.
        key: The key polynomial. Its degree is that of the completion over the p-adic numbers.
    """

    def __init__(self, f: fmpq_poly, valuation: Valuation, key: fmpq_poly) -> None:
        self.f, self.valuation, self.key = f, valuation, key

    def branches(self, length: int) -> Iterator[tuple["Place", int]]:
        """One step of the algorithm, on the first `length` units of the Newton polygon.

        It gives each next key with the multiplicity of its ψ, which is the next such length.
        """
        v, φ = self.valuation, self.key
        digits = list(islice(_digits(self.f, φ), length + 1))
        heights = [-v.value(a) if a else -math.inf for a in digits]
        for m, n in pairwise(newton_polygon(heights)):  # type: ignore[arg-type]
            μ = Fraction(heights[n] - heights[m]) / (n - m)
            e = (μ * v.ramification).denominator
            q, powers, side = v.with_value(e * μ), [fmpq_poly([1])], digits[m : n + 1 : e]
            while len(powers) < len(side):
                powers.append(powers[-1] * q % φ)
            unit = v.with_value(Fraction(heights[m]))
            residual = [v.residue(a * w * unit % φ) for a, w in zip(side, powers, strict=True)]
            for ψ, multiplicity in _factors(v.field, residual):
                key = fmpq_poly([1])
                for c, power in zip(ψ[-2::-1], powers[1:], strict=False):
                    key = key * φ**e + v.lift(c) * power % φ
                larger = v if key.degree() == φ.degree() else Augmented(v, φ, μ, powers, ψ)
                yield Place(self.f, larger, key), multiplicity

    def _approximation(self, g: fmpq_poly) -> fmpq_poly:
        """A polynomial below the key's degree that differs from g ≠ 0 by one of higher value.

        That is g modulo the key, once the key is near enough to its p-adic factor of f.
        """
        v = self.valuation
        while self.key != self.f:
            first, second = islice(_digits(self.f, self.key), 2)
            μ, (rest, *higher) = v.value(first) - v.value(second), _digits(g % self.f, self.key)
            if rest and all(
                v.value(rest) < v.value(a) + i * μ for i, a in enumerate(higher, 1) if a
            ):
                break
            self.key = next(self.branches(1))[0].key
        return g % self.f % self.key

    def order(self, g: fmpq_poly) -> int:
        """The exponent of this place's prime ideal in an element g ≠ 0."""
        return int(self.valuation.value(self._approximation(g)) * self.valuation.ramification)

    def with_order(self, order: int) -> fmpq_poly:
        """Some element that has this order."""
        return self.valuation.with_value(Fraction(order, self.valuation.ramification))

    def ratio(self, g: fmpq_poly, h: fmpq_poly) -> Scalar:
        """The residue of g/h, for elements that are not zero and a g of at least the order of h."""
        unit = self.with_order(-self.order(h))
        top, bottom = (self.valuation.residue(self._approximation(x * unit)) for x in (g, h))
        return top / bottom


def places(f: fmpq_poly, p: int) -> Iterator[Place]:
    """The places above p, for a monic irreducible f."""
    search = [(Place(f, Valuation(p), fmpq_poly([0, 1])), f.degree())]
    while search:
        place, multiplicity = search.pop()
        if multiplicity == 1:
            yield place
        else:
            search += place.branches(multiplicity)
