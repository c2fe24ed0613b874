"""The irreducible divisors of a polynomial g that divides a prime P other than zʳ.

Let L = F[x]/(P), a field of Q elements. Modulo P the ring is that of the r×r matrices over L, and
R/Rg is a sum of e copies of its one simple module. See Giesbrecht (J. Symbolic Comput., 1998),
and Caruso and Le Borgne (J. Symbolic Comput., 2017). Formulas read as for the right side.
"""

import random
from collections.abc import Iterator, Sequence
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.factoring.finite.centre import Centre
from skewinterp.algorithms.factoring.theory import quotient
from skewinterp.algorithms.ideals.euclid import gcd, lcm
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.building import linear
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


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
        place = 0
        while n % p ** (place + 1) == 0:
            place += 1
        start += basis[place]
        yield start


class Splitter(Generic[E]):
    """The irreducibles whose norm is `prime`. Choices are random, from a fixed seed.

    Attributes:
        degree: Their degree.
        field_order: Q.
    """

    def __init__(self, centre: Centre[E], prime: Polynomial[E]) -> None:
        self._centre, self._prime, self._ring = centre, prime, prime.ring
        self._base, self._characteristic = centre._base, centre._base.characteristic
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
        if self._characteristic == 2:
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
        base, powers = self._base, [self._ring.one]
        for _ in range(g.degree * base.dimension // self._centre.twist_order):
            powers.append(_remainder(powers[-1] * a, g))
        columns = [[s for k in range(g.degree) for s in base.coordinates(f[k])] for f in powers]
        rows = linalg.echelon(base.field, list(zip(*columns, strict=True))).values()
        minimal = [*(-base.scalar(row[len(rows)]) for row in rows), base.one]
        (least, _), *_ = base.subfield_factors(minimal, 1)
        return sum((c * f for c, f in zip(least, powers, strict=False)), self._ring.zero)

    def _irreducible(self, g: Polynomial[E]) -> Polynomial[E]:
        """One of them, found once.

        With P = g·h, the endomorphisms of R/Rg are the products by h·R from the right: the e×e
        matrices over L. One that is singular and not zero has a proper gcd with g. For each
        dimension of L, a power takes about log₂ p products, and a minimal polynomial takes e.
        """
        while self._model is None and g.degree > self.degree:
            a = _remainder(quotient(self._prime, g) * self._random(g.degree), g)
            few = g.degree // self.degree < self._characteristic.bit_length()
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
                for line in _translates(w, span, self._characteristic):
                    yield _annihilator(line, p, side)
                found = mul(_annihilator(rest, p, side), found)
                span += self._line(w, p, side) if found.degree < g.degree else []

    def _line(self, w: Polynomial[E], p: Polynomial[E], side: Side) -> list[Polynomial[E]]:
        """A basis of L·w over the prime field."""
        powers, x = [w], self._centre.gen()
        while len(powers) < self.degree:
            powers.append(_remainder(x * powers[-1], p, side))
        return [self._ring(c) * v for v in powers for c in self._centre.field_basis]
