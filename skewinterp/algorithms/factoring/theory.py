"""What the public functions ask of a kind of ring, and what all kinds share.

The ring is a finite module over its centre, where polynomials factor uniquely. The *primes* of f
are the irreducible factors there of its reduced norm. Each irreducible factor of f divides one
prime, and two are similar exactly if they divide the same. So a gcd with a prime peels off
factors of one kind, and only their separation depends on the ring.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Generic

from skewinterp.algorithms.factoring.results import Zeros
from skewinterp.algorithms.ideals.euclid import gcd
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side

Primes = Sequence[tuple[Polynomial[E], int]]
"""Monic central polynomials of the ring itself, with their exponents in a reduced norm."""


def quotient(f: Polynomial[E], divisor: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    """What is left of f without a `divisor` that stands on `side`."""
    return f.divmod(divisor, side=side)[0]


class Theory(ABC, Generic[E]):
    """Factors and zeros in one ring.

    Polynomials have a positive degree, and exact ones are monic, unless a method says otherwise.
    A subclass writes the abstract methods. The others follow from them, and it may replace any.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        self.ring = ring

    @abstractmethod
    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        """The reduced norm of any f that is not zero. It is multiplicative."""

    @abstractmethod
    def primes(self, f: Polynomial[E]) -> Primes[E]:
        """The factorisation of the reduced norm in the centre, in the same order on every run."""

    @abstractmethod
    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        """Each monic irreducible divisor on `side`, once."""

    @abstractmethod
    def count(self, f: Polynomial[E]) -> int | float:
        """The number of ordered products of monic irreducibles that give f, or `math.inf`."""

    @abstractmethod
    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        """The zeros of any f that is not zero."""

    def split(self, g: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        """Monic irreducibles whose product is g, a divisor of `prime`. By default g is one."""
        return [g]

    def gcd(self, f: Polynomial[E], central: Polynomial[E], side: Side = "right") -> Polynomial[E]:
        """The monic gcd of f and a central polynomial."""
        return gcd(f, central, side=side)

    def quotient(self, f: Polynomial[E], divisor: Polynomial[E]) -> Polynomial[E]:
        """What is left of f without a right divisor."""
        return quotient(f, divisor)

    def layers(self, f: Polynomial[E], prime: Polynomial[E]) -> Iterator[Polynomial[E]]:
        """Peel divisors of `prime` off the right of f, each as large as possible."""
        while f.degree > 0 and (layer := self.gcd(f, prime)).degree > 0:
            yield layer
            f = self.quotient(f, layer)

    def parts(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        """For each of f's primes a polynomial that has no other, such that their product is f."""
        if len(primes) == 1:
            return [f]
        first, last = primes[: len(primes) // 2], primes[len(primes) // 2 :]
        right = self.gcd(f, math.prod((p**e for p, e in last), start=self.ring.one))
        return self.parts(self.quotient(f, right), first) + self.parts(right, last)

    def factor(self, f: Polynomial[E]) -> list[Polynomial[E]]:
        """Monic irreducibles whose product is f."""
        return self._factor_by(f, self.primes(f))

    def _factor_by(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        factors = []
        for part, (prime, exponent) in zip(self.parts(f, primes), primes, strict=True):
            if exponent == 1:
                factors.append(part)
                continue
            for layer in reversed(list(self.layers(part, prime))):
                factors += self.split(layer, prime)
        return factors

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        """Whether f is no product of polynomials of lower degree."""
        return len(self.primes(f)) == 1 and len(self.factor(f)) == 1

    def shape(self, f: Polynomial[E]) -> dict[Polynomial[E], list[int]]:
        """The degrees of the layers at each prime. They determine the module R/Rf."""
        primes = self.primes(f)
        return {
            prime: [part.degree] if exponent == 1 else [g.degree for g in self.layers(part, prime)]
            for part, (prime, exponent) in zip(self.parts(f, primes), primes, strict=True)
        }

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        """The monic central multiple of least degree: a prime for each layer."""
        powers = (prime ** len(layers) for prime, layers in self.shape(f).items())
        return math.prod(powers, start=self.ring.one)

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        """Whether R/Rf and R/Rg are isomorphic, for f and g of one degree."""
        return self.norm(f) == self.norm(g) and self.shape(f) == self.shape(g)

    def factorizations(self, f: Polynomial[E]) -> Iterator[tuple[Polynomial[E], ...]]:
        """Each ordered product of monic irreducibles that gives f, once."""
        # A search in depth, on a stack of its own: there may be more factors than Python recurses.
        stack: list[tuple[Polynomial[E], tuple[Polynomial[E], ...], Iterator[Polynomial[E]]]]
        stack = [(f, (), self.divisors(f, "right"))]
        while stack:
            rest, taken, choices = stack[-1]
            if (divisor := next(choices, None)) is None:
                stack.pop()
            elif divisor.degree == rest.degree:
                yield divisor, *taken
            else:
                rest = self.quotient(rest, divisor)
                stack.append((rest, (divisor, *taken), self.divisors(rest, "right")))
