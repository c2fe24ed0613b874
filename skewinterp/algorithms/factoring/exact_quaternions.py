"""Factors and zeros over an exact quaternion algebra D with the ground field F.

The centre is F[z], and the reduced norm is f·f♯. Modulo a prime p, the ring is the algebra D over
the field F[z]/(p). If that is a division algebra, p stays irreducible. Otherwise p *splits*: it is
g♯·g for infinitely many irreducible g, and the gcd of p and any zero divisor is one of them
(Koprowski, arXiv:2305.02072).

Zeros belong to the primes of degree 1 and 2 (Niven, 1941). Modulo a quadratic prime, f is either
linear, and then has one zero in that class; or it is zero, and then the whole class consists of
zeros. The class has members in D exactly if the prime splits.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from skewinterp.algorithms.conjugacy import class_polynomial
from skewinterp.algorithms.factoring.theory import (
    PrimaryTheory,
    Primes,
    Zeros,
    count_arrangements,
    in_order,
    infinitely_many_divisors,
    quotient,
)
from skewinterp.algorithms.ideals.divisibility import gcd
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, linear
from skewinterp.rings.protocols import E, RootFinding, Scalar, require
from skewinterp.rings.shortcuts import Side


def _divide_out(f: Polynomial[E], points: Sequence[E], side: Side) -> tuple[list[E], Polynomial[E]]:
    """Take a factor z - α off `side` for each point in turn; return the α, and the quotient.

    α is the isolated zero of what is left in the class of the point, or else the point itself. An
    isolated zero is that of the remainder by the class polynomial.
    """
    ring, roots = f.ring, []
    if points and ring.core.shortcuts.pays("linear_factors", f.degree * len(points)):
        found, rest = ring.core.shortcuts.linear_factors(f.coefficients, points, side)
        return list(found), Polynomial(ring, rest)
    for x in points:
        line = None if ring.base.is_central(x) else f % class_polynomial(ring, x)
        roots.append(-line.monic(side=side)[0] if line else x)
        f = f.backward_shift(roots[-1], side=side)
    return roots, f


def _real_part_and_norm(item: tuple[Polynomial[E], object]) -> tuple[Scalar, Scalar]:
    """Where the class of a prime stands among the zeros. The real part is doubled."""
    p = item[0] ** 2 if item[0].degree == 1 else item[0]
    base = p.ring.core.require_quaternions("finding zeros")
    return -base.coordinates(p[1])[0], base.coordinates(p[0])[0]


class ExactZeros(Zeros[E]):
    """The zeros of f that lie in its ring. Only `factors` needs a point on each sphere."""

    def _roots(self) -> Sequence[E]:
        theory, counts = ExactQuaternions(self.ring), self.multiplicities
        classes = {class_polynomial(self.ring, x): [x] * counts[x] for x in self.isolated}
        for prime in self.spherical:
            # Each power of the prime is a conjugate pair. For any further factor, any point does.
            x = -theory.half(prime)[0]
            classes[prime] = ([x, theory.base.conjugate(x)] * counts[prime])[: counts[prime]]
        points = [x for _, own in in_order([*classes.items()], _real_part_and_norm) for x in own]
        roots, _ = _divide_out(self._f, points, self.side)
        return roots if self.side == "left" else roots[::-1]


class ExactQuaternions(PrimaryTheory[E]):
    """For each of its primes f has one irreducible divisor on each side.

    The exception is a prime that splits and divides f.
    """

    def __init__(self, ring: PolynomialRing[E]) -> None:
        super().__init__(ring)
        self.base: RootFinding[E] = require(ring.base, RootFinding, "finding zeros")

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return f * f.conjugate()

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        base = self.base
        found = base.field.factor([base.coordinates(c)[0] for c in self.norm(f).coefficients])
        return [(Polynomial(self.ring, map(base.scalar, p)), e) for p, e in found]

    def _content(self, f: Polynomial[E]) -> Polynomial[E]:
        """The largest central divisor of f, which is the gcd of its coordinates."""
        columns = zip(*map(self.base.coordinates, f.coefficients), strict=True)
        central = (Polynomial(self.ring, map(self.base.scalar, column)) for column in columns)
        return gcd(*central, side="right")

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        return quotient(self.norm(f), self._content(f))

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        """At each prime f is a 2×2 matrix, whose Smith form its determinant and content give."""
        return self.norm(f) == self.norm(g) and self._content(f) == self._content(g)

    def _point(self, prime: Polynomial[E]) -> E | None:
        """A zero of a quadratic prime, or `None` if it has none. The ring may refuse to tell."""
        real = -prime[1] / self.base.scalar(2)
        imaginary = self.base.pure_root(real * real - prime[0])
        return None if imaginary is None else real + imaginary

    def splits(self, prime: Polynomial[E]) -> bool:
        """Whether the prime has a proper factor. A field of odd degree splits no such algebra."""
        if prime.degree != 2:
            return prime.degree % 2 == 0 and self.base.is_split_by(prime.coefficients)
        try:
            return self._point(prime) is not None
        except UnsupportedError:
            with suppress(UnsupportedError):
                return self.base.is_split_by(prime.coefficients)
            raise

    def half(self, prime: Polynomial[E]) -> Polynomial[E]:
        """A g with g♯·g = `prime`, if that splits."""
        with suppress(UnsupportedError):
            if prime.degree == 2 and (point := self._point(prime)) is not None:
                return linear(self.ring, point)
        divisor = Polynomial(self.ring, self.base.zero_divisor(prime.coefficients))
        return gcd(divisor, prime, side="right")

    def _split(self, prime: Polynomial[E], layers: list[Polynomial[E]]) -> list[Polynomial[E]]:
        """The factors of a primary part. A layer g other than the prime splits that as g♯·g."""
        halves, whole = [g for g in layers if g != prime], layers.count(prime)
        if not whole or not (halves or self.splits(prime)):
            return layers
        half = halves[-1] if halves else self.half(prime)
        return halves + [half.conjugate(), half] * whole

    def factor(self, f: Polynomial[E]) -> Sequence[Polynomial[E]]:
        """An isolated zero gives a linear factor without a gcd, so those go first."""
        points, others = list[E](), []
        for prime, exponent in self.primes(f):
            if prime.degree == 2 and (line := f % prime):
                points += [-line.monic(side="right")[0]] * exponent
            else:
                others.append((prime, exponent))
        roots, rest = _divide_out(f, points, "right")
        parts = self.layers(rest, others) if others else {}
        factors = [g for prime, layers in parts.items() for g in self._split(prime, layers)]
        return factors + [linear(self.ring, root) for root in reversed(roots)]

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        (prime, exponent), *others = self.primes(f)
        return not others and (exponent == 1 or (f == prime and not self.splits(prime)))

    def _lengths(self, f: Polynomial[E]) -> dict[Polynomial[E], int] | Polynomial[E]:
        """The number of factors for each prime; or else a prime that divides f and splits."""
        lengths = {}
        for prime, exponent in self.primes(f):
            central = exponent > 1 and not f % prime
            if central and (exponent % 2 or self.splits(prime)):
                return prime
            lengths[prime] = exponent // 2 if central else exponent
        return lengths

    def count(self, f: Polynomial[E]) -> int | float:
        lengths = self._lengths(f)
        return count_arrangements(lengths.values()) if isinstance(lengths, dict) else math.inf

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        lengths = self._lengths(f)
        if not isinstance(lengths, dict):
            raise infinitely_many_divisors(lengths)
        return (gcd(f, prime, side=side) for prime in lengths)

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        classes, others = [], []
        for prime, exponent in in_order(self.primes(f), _real_part_and_norm):
            if prime.degree == 1:
                classes.append((prime, exponent // 2))
            elif prime.degree == 2 and (line := f % prime):
                classes.append((line.monic(side=side), exponent))
            elif prime.degree == 2 and self.splits(prime):
                classes.append((prime, exponent))
            else:
                others.append((prime, exponent))
        return ExactZeros(f, side, classes, self.product(others))
