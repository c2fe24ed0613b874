"""Factors and zeros in K[z; σ], for a finite field K and a twist of order r.

The twist fixes a subfield F, and the centre is F[x] for x = zʳ (Jacobson, Finite-Dimensional
Division Algebras over Fields, chapter 1). A polynomial is irreducible exactly if its reduced norm
is, and the norm of z - a is x - N(a). The prime x is special: z is its only irreducible divisor.

For any other prime P, let L = F[x]/(P), a field of Q elements. Modulo P the ring is that of the r×r
matrices over L. So for a divisor g of P the module R/Rg is a sum of e copies of one simple module,
and the irreducible divisors of g correspond to the lines of Lᵉ. See Giesbrecht (J. Symbolic
Comput., 1998), and Caruso and Le Borgne (J. Symbolic Comput., 2017). Formulas read as for the right
side. A derivation of K is inner, so that a change of variable y = z - c removes it beforehand.
"""

import numbers
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.factoring.theory import (
    Layers,
    PrimaryTheory,
    Primes,
    Zeros,
    count_arrangements,
    quotient,
)
from skewinterp.algorithms.ideals.divisibility import gcd, lcm
from skewinterp.arithmetic import power
from skewinterp.errors import InputError
from skewinterp.notation import brief, quoted
from skewinterp.polynomial.modular import krylov
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, linear, require_ring
from skewinterp.rings.base import Frozen
from skewinterp.rings.protocols import E, FiniteCoefficients, Seed, generator, require
from skewinterp.rings.shortcuts import Side


class Centre(Frozen, Generic[E]):
    """The polynomials that commute with all others: F[x], for F the field that the twist fixes.

    `centre` makes it. `f in centre` tests membership, and a call turns coefficients in x into a
    polynomial of the ring.

    Attributes:
        ring: The whole ring.
        twist_order: The order r of the twist, which is the degree of x.
        field_order: The number of elements of F.
    """

    def __init__(self, ring: PolynomialRing[E]) -> None:
        require_ring(ring)
        self.ring = ring
        self._base: FiniteCoefficients[E] = require(ring.base, FiniteCoefficients, "the centre")
        degree = self._base.fixed_degree(ring.twist)
        self.twist_order = self._base.dimension // degree
        self.field_order: int = self._base.characteristic**degree
        self._change, self._twist = ring.core.change, ring.core.view("right").twist
        self._freeze(ring)

    def __setstate__(self, state: Mapping[str, PolynomialRing[E]]) -> None:
        """Earlier releases pickled all attributes, of which only the ring counts."""
        Centre.__init__(self, state["ring"])

    def gen(self) -> Polynomial[E]:
        """x, which is zʳ; with the derivation a ↦ c·a - σ(a)·c, it is (z - c)ʳ."""
        return self([0, 1])

    @cached_property
    def field_basis(self) -> tuple[E, ...]:
        """A basis of F over the prime field. The traces of a basis of K span F."""
        base = self._base
        traces = basis = base.basis()
        for _ in range(self.twist_order - 1):
            traces = tuple(e + self._twist(t) for e, t in zip(basis, traces, strict=True))
        rows = linalg.echelon(base.field, list(map(base.coordinates, traces)))
        return tuple(map(base.from_coordinates, rows.values()))

    def __call__(self, coefficients: Iterable[object]) -> Polynomial[E]:
        given = self._base.elements(coefficients)
        for c in given:
            if self._twist(c) != c:
                raise InputError(f"the coefficient {brief(c)} is not central: the twist moves it")
        return self._embed(given)

    def _embed(self, coefficients: Sequence[E]) -> Polynomial[E]:
        """The same as a call, for elements that are known to lie in F."""
        spread = [self._base.zero] * (len(coefficients) * self.twist_order)
        spread[:: self.twist_order] = coefficients
        return self._change.from_plain(Polynomial(self._change.plain, spread))

    def _in_x(self, f: object) -> tuple[E, ...] | None:
        """The coefficients of f in x, or `None` if f is not central."""
        r, plain = self.twist_order, self._change.to_plain(self.ring(f)).coefficients
        central = all(
            c == (self._base.zero if k % r else self._twist(c)) for k, c in enumerate(plain)
        )
        return plain[::r] if central else None

    def __contains__(self, f: object) -> bool:
        return self._in_x(f) is not None

    def coefficients(self, f: object) -> tuple[E, ...]:
        """The coefficients of f as a polynomial in x, lowest first.

        Raises:
            InputError: If f is not central.
        """
        if (found := self._in_x(f)) is None:
            raise InputError(f"{brief(f)} is not central")
        return found

    def __repr__(self) -> str:
        return f"<centre GF({self.field_order})[{brief(self.gen())}]>"


def centre(ring: PolynomialRing[E]) -> Centre[E]:
    """The centre of a polynomial ring over a finite field.

    >>> from skewinterp import named_ring
    >>> centre(named_ring("GF(2^4)[z; frobenius(2)]"))
    <centre GF(4)[z^2]>

    Raises:
        UnsupportedError: If the coefficients are no `FiniteField`.
    """
    return Centre(ring)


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
        start += next(b for k, b in enumerate(basis, 1) if n % p**k)
        yield start


class Splitter(Generic[E]):
    """The irreducibles whose norm is `prime`. Choices are random, from a fixed seed."""

    def __init__(self, centre: Centre[E], prime: Polynomial[E]) -> None:
        self._centre, self._prime, self._ring = centre, prime, prime.ring
        self._base = centre._base
        self.degree = prime.degree // centre.twist_order
        self.field_order: int = centre.field_order**self.degree
        self._draw = random.Random(0)
        self._found: Polynomial[E] | None = None

    def _random(self, length: int) -> Polynomial[E]:
        base = self._base
        return Polynomial(self._ring, [base.random_element(self._draw) for _ in range(length)])

    def _by_powers(self, a: Polynomial[E], g: Polynomial[E]) -> Polynomial[E]:
        """A function of a that vanishes at half the elements of L, and nowhere beyond L.

        It is a^((Q - 1)/2) - 1; in characteristic 2 it is the trace a + a² + a⁴ + … + a^(Q/2).
        """
        if self._base.characteristic != 2:
            one = self._ring.one
            return power(a, self.field_order // 2, one, lambda u, v: _remainder(u * v, g)) - one
        trace = a
        for _ in range(self.field_order.bit_length() - 2):
            a = _remainder(a * a, g)
            trace += a
        return trace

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
        dimension of L over GF(ℓ), `_by_powers` takes log₂ ℓ products, and the other way takes e.
        """
        while self._found is None and g.degree > self.degree:
            a = _remainder(quotient(self._prime, g) * self._random(g.degree), g)
            few_copies = g.degree // self.degree < self._base.characteristic.bit_length()
            singular = (self._by_minimal_polynomial if few_copies else self._by_powers)(a, g)
            d = gcd(g, singular, side="right")
            if 0 < d.degree < g.degree:
                g = d if 2 * d.degree <= g.degree else quotient(g, d)
        self._found = self._found or g
        return self._found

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
    """The zeros in a class are the linear divisors of their minimal polynomial."""

    def _roots(self) -> Sequence[E]:
        theory = TwistedTheory(self.ring)
        factors = theory.factor(theory.change.to_plain(self._f.monic(side=self.side)))
        return [-theory.change.from_plain(factor)[0] for factor in factors]

    def _members(self, minimal: Polynomial[E]) -> Iterator[E]:
        theory = TwistedTheory(self.ring)
        for divisor in theory.divisors(theory.change.to_plain(minimal), self.side):
            yield -theory.change.from_plain(divisor)[0]


class TwistedTheory(PrimaryTheory[E]):
    """The theory at the top of this file. The prime x is the one without a constant term."""

    def __init__(self, ring: PolynomialRing[E]) -> None:
        super().__init__(ring)
        self._centre = Centre(self.ring)
        self._base, self._order = self._centre._base, self._centre.twist_order
        self._splitter = cache(partial(Splitter[E], self._centre))

    def _in_x(self, central: Polynomial[E]) -> Polynomial[E]:
        return Polynomial(PolynomialRing(self._base), central.coefficients[:: self._order])

    def product(self, primes: Primes[E]) -> Polynomial[E]:
        """The product of powers of primes, formed in x, where they are r times shorter."""
        factors = [self._in_x(p) ** e for p, e in primes] or [self._in_x(self.ring.one)]
        while len(factors) > 1:
            factors = [*factors[2:], factors[0] * factors[1]]
        return self._centre._embed(factors[0].coefficients)

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return self._centre._embed(self._base.reduced_norm(f.coefficients, self.ring.twist))

    def _primes(self, norm: Polynomial[E], linear: bool = False) -> Primes[E]:
        in_x, degree = norm.coefficients[:: self._order], self._base.dimension // self._order
        found = self._base.subfield_factors(in_x, degree, linear=linear)
        return [(self._centre._embed(prime), exponent) for prime, exponent in found]

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        return self._primes(self.norm(f))

    def layers(self, f: Polynomial[E], primes: Primes[E]) -> Layers[E]:
        return {p: [p] * e for p, e in primes} if self._order == 1 else super().layers(f, primes)

    def _outer_layer(self, f: Polynomial[E], prime: Polynomial[E], side: Side) -> Polynomial[E]:
        """The lcm of f's irreducible divisors on `side` that belong to one of its primes."""
        if prime[0] == self._base.zero:
            return self.ring.gen()
        return prime if self._order == 1 else gcd(f, prime, side=side)

    def factor(self, f: Polynomial[E]) -> Sequence[Polynomial[E]]:
        parts = self.layers(f, self.primes(f))
        return [g for prime in parts for layer in parts[prime] for g in self._split(layer, prime)]

    def _split(self, layer: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        """Monic irreducibles whose product is a divisor of `prime`."""
        if prime[0] == self._base.zero:
            return [self.ring.gen()] * layer.degree
        factors = []
        while layer.degree * self._order > prime.degree:
            factors.append(next(self._splitter(prime).divisors(layer, "right")))
            layer = quotient(layer, factors[-1])
        return [layer, *reversed(factors)]

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        for prime, _ in self.primes(f):
            yield from self._splitter(prime).divisors(self._outer_layer(f, prime, side), side)

    def _loewy_dimensions(self, f: Polynomial[E]) -> dict[Polynomial[E], list[int]]:
        """The dimensions of the layers at each prime, rising. They determine the module R/Rf."""
        return {
            prime: [layer.degree * self._order // prime.degree for layer in layers]
            for prime, layers in self.layers(f, self.primes(f)).items()
        }

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        return self.product(
            [(prime, len(layers)) for prime, layers in self._loewy_dimensions(f).items()]
        )

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        return self.norm(f) == self.norm(g) and self._loewy_dimensions(f) == self._loewy_dimensions(
            g
        )

    def count(self, f: Polynomial[E]) -> int:
        shape = self._loewy_dimensions(f)
        count = count_arrangements(map(sum, shape.values()))
        for prime, layers in shape.items():
            if prime[0] != self._base.zero:
                count *= _count_series(layers[::-1], self._splitter(prime).field_order)
        return count

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        g, back = self.change.to_plain(f), self.change.from_plain
        norm = self.norm(g).monic(side=side)
        primes = self._primes(norm, linear=True)
        classes = [(back(self._outer_layer(g, p, side)), exponent) for p, exponent in primes]
        rest = quotient(self._in_x(norm), self._in_x(self.product(primes)))
        return FiniteZeros(f, side, classes, back(self._centre._embed(rest.coefficients)))


def random_irreducible(ring: PolynomialRing[E], degree: int, seed: Seed = None) -> Polynomial[E]:
    """A monic irreducible polynomial over a finite field, each of this degree with equal chance.

    It takes about `degree` tries. A `seed` makes it repeatable.

    Raises:
        InputError: If the degree is no positive integer.
        UnsupportedError: If the coefficients are no `FiniteField`.
    """
    require_ring(ring)
    base, draw = require(ring.base, FiniteCoefficients, "a random irreducible"), generator(seed)
    if not isinstance(degree, numbers.Integral) or degree < 1:
        raise InputError(f"an irreducible polynomial has a positive degree, not {quoted(degree)}")
    theory = TwistedTheory(ring)
    while True:
        lower = [base.random_element(draw) for _ in range(degree)]
        if theory.is_irreducible(f := Polynomial(theory.ring, [*lower, base.one])):
            return theory.change.from_plain(f)
