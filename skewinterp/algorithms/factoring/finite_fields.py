"""Factors and zeros in K[z; σ], for a finite field K and a twist of order r.

The centre is F[x] for x = zʳ. A polynomial is irreducible exactly if its reduced norm is, and the
norm of z - a is x - N(a). The prime x is special, since z is its only irreducible divisor.

For any other prime P, let L = F[x]/(P), a field of Q elements. Modulo P the ring is that of the r×r
matrices over L. So for a divisor g of P the module R/Rg is a sum of e copies of one simple module,
and the irreducible divisors of g correspond to the lines of Lᵉ. See Giesbrecht (J. Symbolic
Comput., 1998), and Caruso and Le Borgne (J. Symbolic Comput., 2017). Formulas read as for the right
side. A derivation is removed beforehand, by a change of variable.
"""

import math
import numbers
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Generic

from skewinterp.algorithms.factoring.centre import Centre, finite_base
from skewinterp.algorithms.factoring.theory import (
    PrimaryTheory,
    Primes,
    Zeros,
    count_arrangements,
    quotient,
    with_unit,
)
from skewinterp.algorithms.ideals.gcd import gcd, lcm
from skewinterp.errors import InputError
from skewinterp.notation import quoted
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.element import linear
from skewinterp.polynomial.modular import krylov
from skewinterp.polynomial.ring import change_of_variable
from skewinterp.rings.protocols import E, Seed, generator
from skewinterp.rings.shortcuts import Side


def _count_series(layers: Sequence[int], order: int) -> int:
    """The number of composition series of R/Rf for a primary f, which is that of factorisations.

    `layers` are the dimensions e₁ ≥ e₂ ≥ … of its layers, and Q = `order`. Of its simple
    submodules, (Q^eᵢ - Q^eᵢ₊₁)/(Q - 1) leave a quotient in which eᵢ is one less.
    """
    lines = [(order**e - 1) // (order - 1) for e in range(layers[0] + 1)]
    ways = Counter({(*layers, 0): 1})
    for _ in range(sum(layers)):
        smaller: Counter[tuple[int, ...]] = Counter()
        for shape, count in ways.items():
            for i, e in enumerate(shape[:-1]):
                if e > shape[i + 1]:
                    choices = lines[e] - lines[shape[i + 1]]
                    smaller[*shape[:i], e - 1, *shape[i + 1 :]] += count * choices
        ways = smaller
    return ways.total()


def _remainder(f: Polynomial[E], g: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    return f.divmod(g, side=side)[1]


def _annihilator(w: Polynomial[E], p: Polynomial[E], side: Side) -> Polynomial[E]:
    """The monic u of least degree with u·w ≡ 0 modulo an irreducible p. It is similar to p."""
    if p.degree == 1:
        view = p.ring.core.view(side)
        return linear(p.ring, view.over(view.act(-p[0], w[0]), w[0]))
    return quotient(lcm(w, p, side=side), w, side).monic(side=side)


def _translates(
    start: Polynomial[E], basis: Sequence[Polynomial[E]], p: int
) -> Iterator[Polynomial[E]]:
    """`start` plus each combination of the basis over GF(p): a Gray code, with one sum for each."""
    yield start
    for n in range(1, p ** len(basis)):
        digit = 0
        while n % p ** (digit + 1) == 0:
            digit += 1
        start += basis[digit]
        yield start


class Splitter(Generic[E]):
    """The irreducibles whose norm is `prime`. Choices are random, from a fixed seed."""

    def __init__(self, centre: Centre[E], prime: Polynomial[E]) -> None:
        self._centre, self._prime, self._ring = centre, prime, prime.ring
        self._base = finite_base(self._ring, "factoring")
        self.degree = prime.degree // centre.twist_order
        self.field_order: int = centre.field_order**self.degree
        self._draw = random.Random(0)
        self._model: Polynomial[E] | None = None

    def _random(self, length: int) -> Polynomial[E]:
        base = self._base
        return Polynomial(self._ring, [base.random_element(self._draw) for _ in range(length)])

    def _by_powers(self, a: Polynomial[E], g: Polynomial[E]) -> Polynomial[E]:
        """A function of a that vanishes at half the elements of L, and nowhere beyond L.

        It is a^((Q - 1)/2) - 1; in characteristic 2 it is the trace a + a² + a⁴ + … + a^(Q/2).
        """
        result = a
        if self._base.characteristic == 2:
            for _ in range(self.field_order.bit_length() - 2):
                a = _remainder(a * a, g)
                result += a
            return result
        for bit in bin(self.field_order // 2)[3:]:
            result = _remainder(result * result, g)
            result = _remainder(result * a, g) if bit == "1" else result
        return result - self._ring.one

    def _by_minimal_polynomial(self, a: Polynomial[E], g: Polynomial[E]) -> Polynomial[E]:
        """The value at a of a factor of its minimal polynomial over the prime field."""
        dimension = g.degree * self._base.dimension // self._centre.twist_order
        powers, minimal = krylov(lambda h: _remainder(h * a, g), self._ring.one, dimension)
        (least, _), *_ = self._base.subfield_factors(minimal, 1)
        return sum((c * f for c, f in zip(least, powers, strict=False)), self._ring.zero)

    def _irreducible(self, g: Polynomial[E]) -> Polynomial[E]:
        """One irreducible, found once from a divisor g of P.

        With P = g·h, the endomorphisms of R/Rg are the products by h·R from the right: the e×e
        matrices over L. One that is singular and not zero has a proper gcd with g. For each
        dimension of L, a power takes about log₂ p products, and a minimal polynomial takes e.
        """
        while self._model is None and g.degree > self.degree:
            a = _remainder(quotient(self._prime, g) * self._random(g.degree), g)
            few = g.degree // self.degree < self._base.characteristic.bit_length()
            singular = (self._by_minimal_polynomial if few else self._by_powers)(a, g)
            d = gcd(g, singular, side="right")
            if 0 < d.degree < g.degree:
                g = d if 2 * d.degree <= g.degree else quotient(g, d)
        self._model = self._model or g
        return self._model

    def divisors(self, g: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        """All (Qᵉ - 1)/(Q - 1) monic irreducible divisors of g, lazily.

        Let p be one irreducible. The w with g·w ≡ 0 modulo p are h·R, a space of dimension e over
        L, and the divisors are the annihilators of its lines.
        """
        if g.degree == self.degree:
            yield g
            return
        p, h, mul = self._irreducible(g), quotient(self._prime, g), g.ring.core.view(side).mul
        span: list[Polynomial[E]] = []
        found = self._ring.one  # The divisor of g that annihilates the span.
        while found.degree < g.degree:
            w = _remainder(mul(h, self._random(self.degree)), p, side)
            if rest := _remainder(mul(found, w), p, side):
                for line in _translates(w, span, self._base.characteristic):
                    yield _annihilator(line, p, side)
                found = mul(_annihilator(rest, p, side), found)
                span += self._line(w, p, side) if found.degree < g.degree else []

    def _line(self, w: Polynomial[E], p: Polynomial[E], side: Side) -> list[Polynomial[E]]:
        """A basis of L·w over the prime field."""
        powers, x = [w], self._centre.gen()
        while len(powers) < self.degree:
            powers.append(_remainder(x * powers[-1], p, side))
        return [self._ring(c) * v for v in powers for c in self._centre.field_basis]


class FiniteZeros(Zeros[E]):
    """The zeros of f in a ring that may have a derivation, from the theory of the plain ring.

    The zeros in a class are the linear divisors of their minimal polynomial.
    """

    def __init__(self, f: Polynomial[E], side: Side) -> None:
        self._f, change = f, change_of_variable(f.ring)
        plain, remainder = TwistedTheory(change.plain).classes(change.to_plain(f), side)
        classes = {change.from_plain(g): count for g, count in plain}
        isolated = {-g[0]: count for g, count in classes.items() if g.degree == 1}
        spherical = {g: count for g, count in classes.items() if g.degree > 1}
        super().__init__(side, isolated, spherical, change.from_plain(remainder))

    def _linear_factors(self) -> tuple[Polynomial[E], ...]:
        f, side, change = self._f, self.side, change_of_variable(self.ring)
        monic = change.to_plain(f.monic(side=side))
        factors = TwistedTheory(change.plain).factor(monic) if f.degree else []
        unit = Polynomial(f.ring, [f.ring.core.view(side).leading(f.coefficients)])
        return with_unit(list(map(change.from_plain, factors)), unit, side)

    def _members(self, minimal: Polynomial[E]) -> Iterator[E]:
        change = change_of_variable(self.ring)
        for divisor in TwistedTheory(change.plain).divisors(change.to_plain(minimal), self.side):
            yield -change.from_plain(divisor)[0]


class TwistedTheory(PrimaryTheory[E]):
    """The theory of a ring without a derivation."""

    def __init__(self, ring: OreRing[E]) -> None:
        super().__init__(ring)
        self._base, self._centre = finite_base(ring, "factoring"), Centre(ring)
        self._order = self._centre.twist_order
        self._splitters: dict[Polynomial[E], Splitter[E]] = {}

    def _in_x(self, central: Polynomial[E]) -> Polynomial[E]:
        return Polynomial(PolynomialRing(self._base), central.coefficients[:: self._order])

    def product(self, primes: Primes[E]) -> Polynomial[E]:
        """The product of powers of primes, formed in x, where they are r times shorter."""
        factors = [self._in_x(p) ** e for p, e in primes] or [self._in_x(self.ring.one)]
        while len(factors) > 1:
            factors = [*factors[2:], factors[0] * factors[1]]
        return self._centre.embed(factors[0].coefficients)

    def _splitter(self, prime: Polynomial[E]) -> Splitter[E]:
        if prime not in self._splitters:
            self._splitters[prime] = Splitter(self._centre, prime)
        return self._splitters[prime]

    def _is_x(self, prime: Polynomial[E]) -> bool:
        return prime[0] == self._base.zero

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return self._centre.embed(self._base.reduced_norm(f.coefficients, self.ring.twist))

    def _primes(self, norm: Polynomial[E], linear: bool = False) -> Primes[E]:
        in_x = norm.coefficients[:: self._order]
        found = self._base.subfield_factors(
            in_x, self._base.dimension // self._order, linear=linear
        )
        return [(self._centre.embed(prime), exponent) for prime, exponent in found]

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        return self._primes(self.norm(f))

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return [exponent for _, exponent in self.primes(f)] == [1]

    def parts(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        return [p**e for p, e in primes] if self._order == 1 else super().parts(f, primes)

    def layers(self, f: Polynomial[E], prime: Polynomial[E]) -> Iterator[Polynomial[E]]:
        """A gcd with a power of the prime takes off many layers at once, and is then cut up."""
        if self._order == 1:
            yield from [prime] * (f.degree // prime.degree)
            return
        count = 1
        while f.degree > 0:
            g = gcd(f, self.product([(prime, count)]), side="right")
            yield from self.layers(g, prime) if count > 1 else [g]
            f, count = quotient(f, g), 2 * count

    def _gcds(self, f: Polynomial[E], primes: Primes[E], side: Side) -> Iterator[Polynomial[E]]:
        """The gcd of f with each of some of its primes, lazily and by halving."""
        if self._order == 1 or len(primes) < 2:
            yield from (p if self._order == 1 else gcd(f, p, side=side) for p, _ in primes)
            return
        for half in primes[: len(primes) // 2], primes[len(primes) // 2 :]:
            square_free = self.product([(prime, 1) for prime, _ in half])
            yield from self._gcds(gcd(f, square_free, side=side), half, side)

    def _divisors(
        self, g: Polynomial[E], prime: Polynomial[E], side: Side
    ) -> Iterator[Polynomial[E]]:
        return (
            iter([g.ring.gen()]) if self._is_x(prime) else self._splitter(prime).divisors(g, side)
        )

    def split(self, layer: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        factors = []
        while layer.degree > 0:
            factors.append(next(self._divisors(layer, prime, "right")))
            layer = quotient(layer, factors[-1])
        return factors[::-1]

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        primes = self.primes(f)
        for (prime, _), g in zip(primes, self._gcds(f, primes, side), strict=True):
            yield from self._divisors(g, prime, side)

    def _shape(self, f: Polynomial[E]) -> dict[Polynomial[E], list[int]]:
        """The degrees of the layers at each prime. They determine the module R/Rf."""
        primes = self.primes(f)
        return {
            prime: [part.degree] if exponent == 1 else [g.degree for g in self.layers(part, prime)]
            for part, (prime, exponent) in zip(self.parts(f, primes), primes, strict=True)
        }

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        return self.product([(prime, len(layers)) for prime, layers in self._shape(f).items()])

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        return self.norm(f) == self.norm(g) and self._shape(f) == self._shape(g)

    def count(self, f: Polynomial[E]) -> int:
        lengths, counts = [], []
        for prime, layers in self._shape(f).items():
            splitter = self._splitter(prime)
            dimensions = [degree // splitter.degree for degree in layers]
            lengths.append(sum(dimensions))
            counts.append(
                1 if self._is_x(prime) else _count_series(dimensions, splitter.field_order)
            )
        return count_arrangements(lengths) * math.prod(counts)

    def classes(self, f: Polynomial[E], side: Side) -> tuple[Primes[E], Polynomial[E]]:
        """For each class, the minimal polynomial of f's zeros and the number of f's factors in it.

        The second result is the monic rest of the norm.
        """
        norm = self.norm(f).monic(side=side)
        primes = self._primes(norm, linear=True)
        classes = [
            (self.ring.gen() if self._is_x(prime) else g, exponent)
            for (prime, exponent), g in zip(primes, self._gcds(f, primes, side), strict=True)
        ]
        rest = quotient(self._in_x(norm), self._in_x(self.product(primes)))
        return classes, self._centre.embed(rest.coefficients)

    def zeros(self, f: Polynomial[E], side: Side) -> FiniteZeros[E]:
        return FiniteZeros(f, side)


def random_irreducible(ring: OreRing[E], degree: int, seed: Seed = None) -> Polynomial[E]:
    """A monic irreducible polynomial over a finite field, each of this degree with equal chance.

    It takes about `degree` tries. A `seed` makes it repeatable.

    Raises:
        InputError: If the degree is no positive integer.
        UnsupportedError: If the coefficients are no `FiniteField`.
    """
    base, draw = finite_base(ring, "a random irreducible"), generator(seed)
    if not isinstance(degree, numbers.Integral) or degree < 1:
        raise InputError(f"an irreducible polynomial has a positive degree, not {quoted(degree)}")
    change = change_of_variable(ring)
    theory = TwistedTheory(change.plain)
    while True:
        lower = [base.random_element(draw) for _ in range(degree)]
        if theory.is_irreducible(f := Polynomial(change.plain, [*lower, base.one])):
            return change.from_plain(f)
