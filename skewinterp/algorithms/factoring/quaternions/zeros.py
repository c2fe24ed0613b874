"""The zeros of an exact quaternion polynomial that lie in its ring, by Niven's theorem.

Each zero lies in a conjugacy class on which the central polynomial f·f♯ vanishes. Modulo the
class polynomial, f is zero, and then the whole class is a zero; or it is linear, with one zero.
"""

from collections.abc import Sequence
from typing import Generic, NamedTuple

from skewinterp.algorithms.conditions.classes import class_polynomial
from skewinterp.algorithms.factoring.results import Zeros, in_order
from skewinterp.algorithms.factoring.theory import Primes
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.building import linear
from skewinterp.rings.protocols import E, RootFinding, Scalar, require
from skewinterp.rings.shortcuts import Side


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
