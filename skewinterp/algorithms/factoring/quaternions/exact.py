"""Factors over an exact quaternion algebra."""

from collections.abc import Iterator, Sequence

from skewinterp.algorithms.factoring.quaternions.zeros import find_zeros
from skewinterp.algorithms.factoring.results import Zeros
from skewinterp.algorithms.factoring.theory import Primes, Theory
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


class ExactQuaternions(Theory[E]):
    """The centre is the ring of polynomials over the ground field, and the norm is f·f♯."""

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return f * f.conjugate()

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        base = self.ring.core.require_quaternions("factoring")
        found = base.field.factor([base.coordinates(c)[0] for c in self.norm(f).coefficients])
        return [(Polynomial(self.ring, map(base.scalar, p)), e) for p, e in found]

    def split(self, g: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        if g != prime or prime.degree % 2:
            return [g]
        raise UnsupportedError(f"splitting {prime} needs a norm equation")

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        raise UnsupportedError("divisors are not listed over the quaternions")

    def count(self, f: Polynomial[E]) -> int | float:
        raise UnsupportedError("factorisations are not counted over the quaternions")

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        return find_zeros(f, side)
