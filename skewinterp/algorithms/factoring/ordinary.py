"""Ordinary polynomials over an infinite field.

The centre is the whole ring, so factors are unique up to their order. The field finds them, by its
method `factor`.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import cast

from skewinterp.algorithms.factoring.theory import (
    Primes,
    Theory,
    Zeros,
    arrangements,
    count_arrangements,
    in_order,
    with_unit,
)
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.element import linear
from skewinterp.rings.protocols import E, Field
from skewinterp.rings.shortcuts import Side


class OrdinaryZeros(Zeros[E]):
    """The zeros of `unit` times a product of primes."""

    def __init__(self, side: Side, primes: Primes[E], unit: Polynomial[E]) -> None:
        roots: Counter[E] = Counter()
        for prime, exponent in primes:
            if prime.degree == 1:
                roots[-prime[0]] += exponent
        others = (prime**exponent for prime, exponent in primes if prime.degree > 1)
        super().__init__(side, roots, {}, math.prod(others, start=unit.ring.one))
        self._unit = unit

    def _linear_factors(self) -> tuple[Polynomial[E], ...]:
        factors = [linear(self.ring, x) for x, n in self.multiplicities.items() for _ in range(n)]
        return with_unit(factors, self._unit, self.side)


class Ordinary(Theory[E]):
    """A polynomial is its own norm and bound, and is similar only to itself."""

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        """The monic irreducible factors, with their exponents."""
        found = cast(Field[E], self.ring.base).factor(f.coefficients)
        return [(Polynomial(self.ring, prime), exponent) for prime, exponent in found]

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return f

    def factor(self, f: Polynomial[E]) -> Sequence[Polynomial[E]]:
        return [prime for prime, exponent in self.primes(f) for _ in range(exponent)]

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return len(self.factor(f)) == 1

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        return f.monic(side="right")

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        return f == g

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        return (prime for prime, _ in self.primes(f))

    def count(self, f: Polynomial[E]) -> int:
        return count_arrangements(exponent for _, exponent in self.primes(f))

    def factorizations(self, f: Polynomial[E]) -> Iterator[tuple[Polynomial[E], ...]]:
        primes, exponents = zip(*self.primes(f), strict=True)
        return (tuple(primes[n] for n in order) for order in arrangements(exponents))

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        primes = self.primes(f) if f.degree else []
        if self.ring.base.exact:
            primes = in_order(primes, lambda item: -item[0][0])
        return OrdinaryZeros(side, primes, Polynomial(self.ring, [f[f.degree]]))
