"""Factors and zeros with a derivation: those of the ring without it, in another variable."""

from collections.abc import Iterator, Sequence

from skewinterp.algorithms.factoring.finite.twisted import TwistedTheory
from skewinterp.algorithms.factoring.finite.variable import Substitution
from skewinterp.algorithms.factoring.finite.zeros import FiniteZeros
from skewinterp.algorithms.factoring.theory import Primes, Theory
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


class ShiftedTheory(Theory[E]):
    """Each job goes to the plain ring as a whole, since arithmetic is far faster there."""

    def __init__(self, ring: OreRing[E]) -> None:
        super().__init__(ring)
        substitution = Substitution(ring)
        self._there, self._back = substitution.to_plain, substitution.from_plain
        self._plain = TwistedTheory(substitution.plain)

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return self._back(self._plain.norm(self._there(f)))

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        return [(self._back(p), exponent) for p, exponent in self._plain.primes(self._there(f))]

    def split(self, g: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        return self.factor(g)

    def factor(self, f: Polynomial[E]) -> list[Polynomial[E]]:
        return list(map(self._back, self._plain.factor(self._there(f))))

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        return map(self._back, self._plain.divisors(self._there(f), side))

    def factorizations(self, f: Polynomial[E]) -> Iterator[tuple[Polynomial[E], ...]]:
        return (tuple(map(self._back, way)) for way in self._plain.factorizations(self._there(f)))

    def count(self, f: Polynomial[E]) -> int:
        return self._plain.count(self._there(f))

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return self._plain.is_irreducible(self._there(f))

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        return self._back(self._plain.bound(self._there(f)))

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        return self._plain.are_similar(self._there(f), self._there(g))

    def zeros(self, f: Polynomial[E], side: Side) -> FiniteZeros[E]:
        classes, rest = self._plain.classes(self._there(f), side)
        return FiniteZeros(
            self, f, side, [(self._back(g), n) for g, n in classes], self._back(rest)
        )


def finite_theory(ring: OreRing[E]) -> Theory[E]:
    """The theory of a ring over a finite field."""
    return TwistedTheory(ring) if ring.derivation is None else ShiftedTheory(ring)
