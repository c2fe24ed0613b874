"""Factors and zeros in K[z; σ], for a finite field K.

The centre is F[x] for x = zʳ. A polynomial is irreducible exactly if its reduced norm is, and the
norm of z - a is x - N(a). The prime x is special, since z is its only irreducible divisor.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from skewinterp.algorithms.factoring.finite.capability import finite_base
from skewinterp.algorithms.factoring.finite.centre import Centre
from skewinterp.algorithms.factoring.finite.counting import chains, shuffles
from skewinterp.algorithms.factoring.finite.splitting import Splitter
from skewinterp.algorithms.factoring.finite.zeros import Classes, FiniteZeros
from skewinterp.algorithms.factoring.theory import Primes, Theory, quotient
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


def _halves(primes: Primes[E]) -> tuple[Primes[E], Primes[E]]:
    """Several primes by rising degree, cut so that the first part has at most half the norm."""
    sums = list(accumulate(p.degree * e for p, e in primes))
    cut = max(1, sum(2 * degree <= sums[-1] for degree in sums))
    return primes[:cut], primes[cut:]


class TwistedTheory(Theory[E]):
    """The theory of a ring without a derivation."""

    def __init__(self, ring: OreRing[E]) -> None:
        super().__init__(ring)
        self._base, self._centre = finite_base(ring, "factoring"), Centre(ring)
        self._order = self._centre.twist_order
        self._splitters: dict[Polynomial[E], Splitter[E]] = {}

    @cached_property
    def _ordinary(self) -> OreRing[E]:
        return PolynomialRing(self._base)

    def _in_x(self, central: Polynomial[E]) -> Polynomial[E]:
        return Polynomial(self._ordinary, central.coefficients[:: self._order])

    def _product(self, primes: Primes[E]) -> Polynomial[E]:
        """The product of their powers. In x it is r times shorter."""
        factors = [self._in_x(p) ** e for p, e in primes] or [self._ordinary.one]
        while len(factors) > 1:
            factors = [*factors[2:], factors[0] * factors[1]]
        return self._centre._embed(factors[0].coefficients)

    def _splitter(self, prime: Polynomial[E]) -> Splitter[E]:
        if prime not in self._splitters:
            self._splitters[prime] = Splitter(self._centre, prime)
        return self._splitters[prime]

    def _is_x(self, prime: Polynomial[E]) -> bool:
        return prime[0] == self._base.zero

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return self._centre._embed(self._base.reduced_norm(f.coefficients, self.ring.twist))

    def _primes(self, norm: Polynomial[E], linear: bool = False) -> Primes[E]:
        in_x = norm.coefficients[:: self._order]
        found = self._base.subfield_factors(
            in_x, self._base.dimension // self._order, linear=linear
        )
        return [(self._centre._embed(prime), exponent) for prime, exponent in found]

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        return self._primes(self.norm(f))

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return [exponent for _, exponent in self.primes(f)] == [1]

    def parts(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        """The large primes need no gcd: their part is what remains on the left."""
        if len(primes) == 1:
            return [f]
        if self._order == 1:
            return [p**e for p, e in primes]
        small, large = _halves(primes)
        left = self.gcd(f, self._product(small), "left")
        return self.parts(left, small) + self.parts(quotient(f, left, "left"), large)

    def layers(self, f: Polynomial[E], prime: Polynomial[E]) -> Iterator[Polynomial[E]]:
        """f is one of the `parts`. A power of the prime peels off several layers at once."""
        if self._order == 1:
            yield from [prime] * (f.degree // prime.degree)
            return
        count = 1
        while f.degree * self._order > prime.degree:
            g = self.gcd(f, self._product([(prime, count)]))
            yield from self.layers(g, prime) if count > 1 else [g]
            f, count = quotient(f, g), 2 * count
        if f.degree:
            yield f

    def _divisors(
        self, g: Polynomial[E], prime: Polynomial[E], side: Side
    ) -> Iterator[Polynomial[E]]:
        return (
            iter([g.ring.gen()]) if self._is_x(prime) else self._splitter(prime).divisors(g, side)
        )

    def split(self, g: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        factors = []
        while g.degree > 0:
            factors.append(next(self._divisors(g, prime, "right")))
            g = quotient(g, factors[-1])
        return factors[::-1]

    def _gcds(self, f: Polynomial[E], primes: Primes[E], side: Side) -> Iterator[Polynomial[E]]:
        """The gcd of f with each of some of its primes, lazily and by halving."""
        if self._order == 1:
            yield from (prime for prime, _ in primes)
        elif len(primes) == 1:
            yield self.gcd(f, primes[0][0], side)
        elif primes:
            for half in _halves([(prime, 1) for prime, _ in primes]):
                g = f if len(half) == 1 else self.gcd(f, self._product(half), side)
                yield from self._gcds(g, half, side)

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        primes = self.primes(f)
        for (prime, _), g in zip(primes, self._gcds(f, primes, side), strict=True):
            yield from self._divisors(g, prime, side)

    def count(self, f: Polynomial[E]) -> int:
        lengths, counts = [], []
        for prime, layers in self.shape(f).items():
            splitter = self._splitter(prime)
            dimensions = [degree // splitter.degree for degree in layers]
            lengths.append(sum(dimensions))
            counts.append(1 if self._is_x(prime) else chains(dimensions, splitter.field_order))
        return shuffles(lengths) * math.prod(counts)

    def classes(self, f: Polynomial[E], side: Side) -> tuple[Classes[E], Polynomial[E]]:
        """The classes that hold zeros of f, and the monic rest of its norm."""
        norm = self.norm(f).monic(side=side)
        primes = self._primes(norm, linear=True)
        classes = [
            (self.ring.gen() if self._is_x(prime) else g, exponent)
            for (prime, exponent), g in zip(primes, self._gcds(f, primes, side), strict=True)
        ]
        rest = quotient(self._in_x(norm), self._in_x(self._product(primes)))
        return classes, self._centre._embed(rest.coefficients)

    def zeros(self, f: Polynomial[E], side: Side) -> FiniteZeros[E]:
        return FiniteZeros(self, f, side, *self.classes(f, side))
