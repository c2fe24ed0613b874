"""Irreducible factors over an exact quaternion algebra D with ground field F.

The centre is F[z], and the reduced norm is f·f♯. Modulo a prime p, the ring is the algebra D over
the field F[z]/(p). If that is a division algebra, p stays irreducible. Otherwise p *splits*: it is
g♯·g for infinitely many irreducible g, and the gcd of p and any zero divisor is one of them.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple

from skewinterp.algorithms.conjugacy import class_polynomial
from skewinterp.algorithms.factoring.theory import (
    Primes,
    Theory,
    Zeros,
    count_arrangements,
    in_order,
)
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import linear
from skewinterp.rings.protocols import E, RootFinding, Scalar, require
from skewinterp.rings.shortcuts import Side

# The zeros of an exact quaternion polynomial that lie in its ring, by Niven's theorem.
#
# Each zero lies in a conjugacy class on which the central polynomial f·f♯ vanishes. Modulo the
# class polynomial, f is zero, and then the whole class is a zero; or it is linear, with one zero.


class _Class(NamedTuple, Generic[E]):
    """f has `factors` linear factors in the class of `point`, which is a zero."""

    point: E
    factors: int
    spherical: bool


def root_finding(f: Polynomial[E]) -> RootFinding[E]:
    """The algebra of f's coefficients."""
    return require(f.ring.core.require_quaternions("finding zeros"), RootFinding, "finding zeros")


def class_point(modulus: Polynomial[E]) -> E | None:
    """A zero of a central quadratic that is irreducible over the ground field, if it has one."""
    base = root_finding(modulus)
    real = -modulus[1] / base.scalar(2)
    imaginary = base.pure_root(real * real - modulus[0])
    return None if imaginary is None else real + imaginary


def lone_zero(f: Polynomial[E], modulus: Polynomial[E], side: Side) -> E | None:
    """The zero of the line that f is modulo a class polynomial; `None` if there is no line."""
    line = f % modulus
    return -line.monic(side=side)[0] if line else None


def divide_out(f: Polynomial[E], points: Sequence[E], side: Side) -> tuple[list[E], Polynomial[E]]:
    """Take a z - α off `side` for each point in turn; return the α, and the quotient.

    α is the zero of what is left in the class of the point, or the point if all the class is one.
    """
    ring, base, roots = f.ring, root_finding(f), []
    if points and ring.core.shortcuts.pays("linear_factors", f.degree * len(points)):
        found, rest = ring.core.shortcuts.linear_factors(f.coefficients, points, side)
        return list(found), Polynomial(ring, rest)
    for x in points:
        lone = None if base.is_central(x) else lone_zero(f, class_polynomial(ring, x), side)
        roots.append(x if lone is None else lone)
        f = f.backward_shift(roots[-1], side=side)
    return roots, f


class ExactZeros(Zeros[E]):
    """The zeros of f, from the factorisation of f·f♯."""

    def __init__(self, f: Polynomial[E], side: Side, primes: Primes[E]) -> None:
        ring, base, classes, remainder = f.ring, root_finding(f), [], f.ring.one
        for prime, exponent in primes:
            if prime.degree == 1:
                classes.append(_Class(-prime[0], exponent // 2, False))
            elif prime.degree == 2 and (point := lone_zero(f, prime, side)) is not None:
                classes.append(_Class(point, exponent, False))
            elif prime.degree == 2 and (point := class_point(prime)) is not None:
                classes.append(_Class(point, exponent, True))
            else:
                remainder *= prime**exponent

        def place(group: _Class[E]) -> tuple[Scalar, Scalar]:
            x = group.point
            return base.coordinates(x)[0], base.coordinates(x * base.conjugate(x))[0]

        self._f, self._classes = f, in_order(classes, place)
        lone = {c.point: c.factors for c in self._classes if not c.spherical}
        whole = {class_polynomial(ring, c.point): c.factors for c in self._classes if c.spherical}
        super().__init__(side, lone, whole, remainder)

    def _linear_factors(self) -> tuple[Polynomial[E], ...]:
        f, bar, points = self._f, root_finding(self._f).conjugate, []
        for x, count, spherical in self._classes:
            rest, modulus = f, class_polynomial(self.ring, x)
            while spherical and not (division := divmod(rest, modulus))[1]:
                rest, count = division[0], count - 2
                points += [x, bar(x)]
            points += [x] * count
        roots, unit = divide_out(f, points, self.side)
        factors = [linear(self.ring, x) for x in roots] + [unit] * (unit != self.ring.one)
        return tuple(factors if self.side == "left" else factors[::-1])


def endless(prime: Polynomial[E]) -> UnsupportedError:
    """The error for a list of the divisors of a prime that splits."""
    return UnsupportedError(
        f"the central factor {prime} has infinitely many divisors; `factor` chooses one"
    )


class ExactQuaternions(Theory[E]):
    """Unless a prime that splits divides f, f has one irreducible divisor on each side for each."""

    def __init__(self, ring: OreRing[E]) -> None:
        super().__init__(ring)
        self._base = root_finding(ring.one)
        self._halves: dict[Polynomial[E], Polynomial[E] | None] = {}

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return f * f.conjugate()

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        base = self._base
        found = base.field.factor([base.coordinates(c)[0] for c in self.norm(f).coefficients])
        return [(Polynomial(self.ring, map(base.scalar, p)), e) for p, e in found]

    def _is_fast(self, operation: str) -> bool:
        """Factors have far longer numbers than f, so a shortcut pays at any degree."""
        return self.ring.core.shortcuts.pays(operation, 10**6)

    def gcd(self, f: Polynomial[E], central: Polynomial[E], side: Side = "right") -> Polynomial[E]:
        if not self._is_fast("gcd"):
            return super().gcd(f, central, side)
        found = self.ring.core.shortcuts.gcd(f.coefficients, central.coefficients, side)
        return Polynomial(self.ring, found).monic(side=side)

    def quotient(self, f: Polynomial[E], divisor: Polynomial[E]) -> Polynomial[E]:
        if not self._is_fast("divide"):
            return super().quotient(f, divisor)
        found, _ = self.ring.core.shortcuts.divide(f.coefficients, divisor.coefficients, "right")
        return Polynomial(self.ring, found)

    def _splits(self, prime: Polynomial[E]) -> bool:
        """A field of odd degree splits no quaternion algebra."""
        if prime.degree == 2:
            return self._half(prime) is not None
        return prime.degree % 2 == 0 and self._base.is_split_by(prime.coefficients)

    def _half(self, prime: Polynomial[E]) -> Polynomial[E] | None:
        """A g with g♯·g = `prime`, if there is one."""
        if prime not in self._halves:
            half = None
            if prime.degree == 2:
                point = class_point(prime)
                half = None if point is None else linear(self.ring, point)
            elif self._splits(prime):
                divisor = Polynomial(self.ring, self._base.zero_divisor(prime.coefficients))
                half = self.gcd(divisor, prime)
            self._halves[prime] = half
        return self._halves[prime]

    def split(self, g: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        if g != prime:
            self._halves[prime] = g  # The smallest layer comes first, and spares a norm equation.
            return [g]
        half = self._half(prime)
        return [prime] if half is None else [half.conjugate(), half]

    def factor(self, f: Polynomial[E]) -> list[Polynomial[E]]:
        """An isolated zero gives a linear factor without a gcd, so those go first."""
        points, others = list[E](), []
        for prime, exponent in self.primes(f):
            if prime.degree == 2 and (point := lone_zero(f, prime, "right")) is not None:
                points += [point] * exponent
            else:
                others.append((prime, exponent))
        roots, rest = divide_out(f, points, "right")
        factors = self._factor_by(rest, others) if others else []
        return factors + [linear(self.ring, root) for root in reversed(roots)]

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        (prime, exponent), *others = self.primes(f)
        return not others and (exponent == 1 or (f == prime and not self._splits(prime)))

    def _lengths(self, f: Polynomial[E]) -> dict[Polynomial[E], int] | Polynomial[E]:
        """The number of factors for each prime; or else a prime that divides f and splits."""
        lengths = {}
        for prime, exponent in self.primes(f):
            central = exponent > 1 and not f % prime
            if central and (exponent % 2 or self._splits(prime)):
                return prime
            lengths[prime] = exponent // 2 if central else exponent
        return lengths

    def count(self, f: Polynomial[E]) -> int | float:
        lengths = self._lengths(f)
        return count_arrangements(lengths.values()) if isinstance(lengths, dict) else math.inf

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        lengths = self._lengths(f)
        if not isinstance(lengths, dict):
            raise endless(lengths)
        return (self.gcd(f, prime, side) for prime in lengths)

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        return ExactZeros(f, side, self.primes(f))
