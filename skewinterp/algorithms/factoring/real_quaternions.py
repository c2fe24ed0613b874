"""Zeros and linear factors over the real quaternions, where every polynomial has them all."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from skewinterp.algorithms.conjugacy import leja
from skewinterp.algorithms.factoring.exact_quaternions import endless
from skewinterp.algorithms.factoring.numerical import (
    accuracy,
    agree,
    element,
    locator,
    quadratic,
    rounded_places,
)
from skewinterp.algorithms.factoring.theory import (
    Primes,
    Theory,
    Zeros,
    arrangements,
    count_arrangements,
)
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import linear
from skewinterp.polynomial.tolerance import check_miss, largest_miss, scales
from skewinterp.rings.protocols import E
from skewinterp.rings.roots.places import Place, log2
from skewinterp.rings.shortcuts import Side


def _stable_order(places: Sequence[Place]) -> Iterator[Place]:
    """The class of each factor, in an order of division.

    Division by z - α is stable when no zero left is much smaller, and α is far from the last.
    """

    def size(place: Place) -> float:
        return log2(place.real**2 + place.radius**2) / 2

    rest = sorted(places, key=size)
    while rest:
        count = sum(size(place) <= size(rest[0]) + 0.5 for place in rest)
        unit = max(abs(rest[0].real), rest[0].radius) or 1
        points = {place: complex(place.real / unit, place.radius / unit) for place in rest[:count]}

        def distance(p: Place, q: Place, points: dict[Place, complex] = points) -> float:
            x, y = points[p], points[q]
            return p.factors * log2(abs(x - y) * abs(x.conjugate() - y))

        for place in leja(rest[:count], distance):
            yield from [place] * place.factors
        del rest[:count]


def _prime(ring: OreRing[E], place: Place) -> Polynomial[E]:
    return quadratic(ring, place) if place.radius else linear(ring, element(ring, [place.real]))


def _peeled(
    f: Polynomial[Any], ring: OreRing[E], order: Iterable[Place], side: Side
) -> tuple[Polynomial[E], ...]:
    """Linear factors in these classes from `side` inwards, then f's leading coefficient.

    They are rounded into `ring`, and it warns if their product is not f.
    """
    roots = locator(f, side, accuracy(ring)[0]).linear_factors(list(order))
    f = f if f.ring == ring else ring.convert(f)
    unit = Polynomial(ring, [f[f.degree]])
    factors = [linear(ring, element(ring, root)) for root in roots] + [unit] * (unit != ring.one)
    factors = factors if side == "left" else factors[::-1]
    miss = largest_miss(math.prod(factors, start=ring.one) - f, scales(f))
    check_miss(ring.base, "the product of the factors differs from f", miss)
    return tuple(factors)


class RoundedZeros(Zeros[E]):
    """The zeros of f in classes that were located, rounded into `ring`."""

    def __init__(
        self, f: Polynomial[Any], ring: OreRing[E], side: Side, places: Sequence[Place]
    ) -> None:
        self._f, self._places = f, places
        lone: Counter[E] = Counter()
        whole: Counter[Polynomial[E]] = Counter()
        for place in places:
            if place.spheres:
                whole[quadratic(ring, place)] += place.factors
            else:
                lone[element(ring, place.coordinates)] += place.factors
        super().__init__(side, lone, whole, ring.one)

    def _linear_factors(self) -> tuple[Polynomial[E], ...]:
        return _peeled(self._f, self.ring, _stable_order(self._places), self.side)


class RoundedQuaternions(Theory[E]):
    """Everything follows from the classes of the zeros, and warns when those are in doubt."""

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        base, terms = self.ring.core.require_quaternions("the norm"), f * f.conjugate()
        return Polynomial(
            self.ring, (base.scalar(base.coordinates(c)[0]) for c in terms.coefficients)
        )

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        places = rounded_places(f, "right")
        return [(_prime(self.ring, p), p.factors * (1 if p.radius else 2)) for p in places]

    def factor(self, f: Polynomial[E]) -> list[Polynomial[E]]:
        return list(
            _peeled(f, self.ring, _stable_order(rounded_places(f, "right")), "right")[-f.degree :]
        )

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return f.degree == 1

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        # A sphere is two factors, and needs its prime once.
        places = dict.fromkeys(_stable_order(rounded_places(f, "right")))
        powers = (_prime(self.ring, p) ** (p.factors - p.spheres) for p in places)
        return math.prod(powers, start=self.ring.one)

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        def key(place: Place) -> tuple[object, Sequence[Fraction]]:
            return (place.factors, place.spheres), (place.real, place.radius)

        return agree(self.ring, rounded_places(f, "right"), rounded_places(g, "right"), key)

    def _without_spheres(self, f: Polynomial[E], side: Side) -> list[Place]:
        places = rounded_places(f, side)
        for place in places:
            if place.spheres:
                raise endless(quadratic(self.ring, place))
        return places

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        places = self._without_spheres(f, side)
        return (linear(self.ring, element(self.ring, place.coordinates)) for place in places)

    def count(self, f: Polynomial[E]) -> int | float:
        places = rounded_places(f, "right")
        if any(place.spheres for place in places):
            return math.inf
        return count_arrangements(place.factors for place in places)

    def factorizations(self, f: Polynomial[E]) -> Iterator[tuple[Polynomial[E], ...]]:
        places = self._without_spheres(f, "right")
        orders = arrangements(place.factors for place in places)
        return (
            _peeled(f, self.ring, [places[n] for n in order], "right")[-f.degree :]
            for order in orders
        )

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        return RoundedZeros(f, self.ring, side, rounded_places(f, side))
