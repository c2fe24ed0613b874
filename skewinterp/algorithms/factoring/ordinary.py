"""Ordinary polynomials over an infinite field, where the centre is the whole ring."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import cast

from skewinterp.algorithms.factoring.numerical import agree, element, quadratic, rounded_places
from skewinterp.algorithms.factoring.theory import (
    Primes,
    Theory,
    Zeros,
    arrangements,
    count_arrangements,
    in_order,
)
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import linear
from skewinterp.rings.protocols import E, Field
from skewinterp.rings.roots.places import Place
from skewinterp.rings.shortcuts import Side


def rounded_primes(ring: OreRing[E], places: Sequence[Place]) -> Primes[E]:
    """The irreducible factors over ℝ or ℂ. Over ℂ, a sphere is a pair of conjugate zeros."""
    primes = []
    for place in places:
        x, y, pairs = place.real, place.radius, place.spheres
        if y and ring.core.require_coordinates("factoring").dimension == 1:
            primes.append((quadratic(ring, place), pairs))
            continue
        counts = [(-y, pairs), (y, place.factors - pairs)]
        if place.coordinates[-1] < 0 < y:
            counts = [(-y, place.factors - pairs), (y, pairs)]
        primes += [(linear(ring, element(ring, [x, y])), count) for y, count in counts if count]
    return primes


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
        unit = [self._unit] if self._unit != self.ring.one else []
        return (*factors, *unit) if self.side == "left" else (*unit, *factors)


class Ordinary(Theory[E]):
    """An exact field factors by its own method, and ℝ and ℂ through their zeros."""

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return f

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        if not self.ring.base.exact:
            return rounded_primes(self.ring, rounded_places(f, "right"))
        found = cast(Field[E], self.ring.base).factor(f.coefficients)
        return [(Polynomial(self.ring, prime), exponent) for prime, exponent in found]

    def factor(self, f: Polynomial[E]) -> list[Polynomial[E]]:
        return [prime for prime, exponent in self.primes(f) for _ in range(exponent)]

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return len(self.factor(f)) == 1

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        return f.monic(side="right")

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        if self.ring.base.exact:
            return f == g

        def key(place: Place) -> tuple[object, Sequence[Fraction]]:
            return (place.factors, place.spheres), (place.radius, *place.coordinates)

        return agree(self.ring, rounded_places(f, "right"), rounded_places(g, "right"), key)

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        return (prime for prime, _ in self.primes(f))

    def count(self, f: Polynomial[E]) -> int:
        return count_arrangements(exponent for _, exponent in self.primes(f))

    def factorizations(self, f: Polynomial[E]) -> Iterator[tuple[Polynomial[E], ...]]:
        primes, exponents = zip(*self.primes(f), strict=True)
        return (tuple(primes[n] for n in order) for order in arrangements(exponents))

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        primes = list(self.primes(f)) if f.degree else []
        if self.ring.base.exact:
            primes = in_order(primes, lambda item: -item[0][0])
        return OrdinaryZeros(side, primes, Polynomial(self.ring, [f[f.degree]]))
