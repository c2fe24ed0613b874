"""Irreducible factors, reduced norms and similarity."""

from collections.abc import Iterator
from typing import Any

from skewinterp.algorithms.factoring.centre import is_finite
from skewinterp.algorithms.factoring.exact_quaternions import ExactQuaternions
from skewinterp.algorithms.factoring.finite_fields import finite_theory
from skewinterp.algorithms.factoring.numerical import locator
from skewinterp.algorithms.factoring.ordinary import Ordinary, OrdinaryZeros, rounded_primes
from skewinterp.algorithms.factoring.real_quaternions import RoundedQuaternions, RoundedZeros
from skewinterp.algorithms.factoring.theory import Factorization, Theory, Zeros
from skewinterp.errors import InputError, UnsupportedError
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.ring import common_ring
from skewinterp.rings.coefficients import approximation
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side

# Which theory applies to a ring.


def theory(ring: OreRing[E], what: str) -> Theory[E]:
    """The theory of `ring`, by its capabilities; or else refuse the job `what`."""
    if is_finite(ring.base):
        return finite_theory(ring)
    if ring.is_twisted:
        raise UnsupportedError(
            f"{what} needs a central z or a finite field, and z is not central in {ring}"
        )
    if ring.core.quaternionic:
        return ExactQuaternions(ring) if ring.base.exact else RoundedQuaternions(ring)
    if hasattr(ring.base, "factor"):
        return Ordinary(ring)
    raise UnsupportedError(
        f"{what} needs a field or a quaternion algebra as coefficients, not {ring.base}"
    )


def _theory(f: Polynomial[E], what: str) -> Theory[E]:
    return theory(common_ring(f)[0].ring, what)


def _monic(f: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    """An inexact f keeps its leading coefficient: dividing by it would add to the rounding."""
    if not f:
        raise InputError("the zero polynomial has no factorisation: every polynomial divides it")
    return f.monic(side=side) if f.ring.base.exact else f


def factor(f: Polynomial[E]) -> Factorization[E]:
    """f as its leading coefficient times monic irreducibles. Every run gives the same ones.

    >>> from skewinterp import PolynomialRing, backend
    >>> factor(PolynomialRing(backend("gmp"))("2(z^2 - i)(z^2 + 1)"))
    (2) * (z^2 - i) * (z - i) * (z + i)
    """
    rules, monic = _theory(f, "factoring"), _monic(f)
    return Factorization(f.ring, f[f.degree], tuple(rules.factor(monic) if f.degree else ()))


def is_irreducible(f: Polynomial[E]) -> bool:
    """Whether f has a positive degree, and is no product of polynomials of lower degree."""
    rules = _theory(f, "deciding irreducibility")
    return f.degree == 1 or (f.degree > 1 and rules.is_irreducible(_monic(f)))


def reduced_norm(f: Polynomial[E]) -> Polynomial[E]:
    """The reduced norm: a central multiple of f, multiplicative in f. For quaternions, f·f♯."""
    rules = _theory(f, "the reduced norm")
    return rules.norm(f) if f else f


def bound(f: Polynomial[E]) -> Polynomial[E]:
    """The monic central multiple of f that has the least degree. That of 0 is 0."""
    rules = _theory(f, "the bound")
    return rules.bound(_monic(f)) if f.degree > 0 else f.monic(side="right")


def count_factorizations(f: Polynomial[E]) -> int | float:
    """The number of `factorizations`. Over the quaternions it may be `math.inf`."""
    rules, monic = _theory(f, "counting factorisations"), _monic(f)
    return rules.count(monic) if f.degree else 1


def factorizations(f: Polynomial[E]) -> Iterator[Factorization[E]]:
    """Every way to write f as its leading coefficient times monic irreducibles, lazily."""
    rules, monic = _theory(f, "factoring"), _monic(f)
    found = rules.factorizations(monic) if f.degree else [()]
    return (Factorization(f.ring, f[f.degree], factors) for factors in found)


def irreducible_divisors(f: Polynomial[E], *, side: Side) -> Iterator[Polynomial[E]]:
    """Every monic irreducible polynomial that divides f on `side`, lazily."""
    rules, monic = _theory(f, "finding divisors"), _monic(f, side)
    return rules.divisors(monic, side) if f.degree else iter(())


def are_similar(f: object, g: object) -> bool:
    """Whether the modules R/Rf and R/Rg are isomorphic. So z - a and z - b are, for conjugates."""
    f, g = common_ring(f, g)
    rules = _theory(f, "deciding similarity")
    return f.degree == g.degree and (f.degree < 1 or rules.are_similar(_monic(f), _monic(g)))


# The zeros of a polynomial.

__all__ = ["Zeros", "approximate_zeros", "zeros"]


def zeros(f: Polynomial[E], *, side: Side) -> Zeros[E]:
    """The zeros of f on `side`. Quaternions are ordered by real part and then by norm.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> zeros(R("(z - i)(z - j)(z^2 + 2)(z^2 - 2)"), side="left")
    Zeros(isolated=(i,), spherical=(z^2 + 2,), remainder=z^4 - 4*z^2 + 4)
    """
    (f,) = common_ring(f)
    return theory(f.ring, "finding zeros").zeros(f, _checked(f, side))


def approximate_zeros(f: Polynomial[E], *, side: Side, precision: int = 256) -> Zeros[Any]:
    """All zeros of an exact f, over `BigFloats(precision)`; complex ones if f is over ℚ or ℚ(i).

    Kinds and multiplicities are exact. The error of each zero, and of its imaginary part, is below
    2^(1 - precision) times its length.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> f = R("(z^2 - 2j)(z^2 + 7)(z^2 - 2)^3")
    >>> approximate_zeros(f, side="left", precision=24).multiplicities
    {-1.41421354: 3, -1 - j: 1, 1 + j: 1, 1.41421354: 3, z^2 + 7: 2}
    """
    (f,) = common_ring(f)
    f.ring.core.require_central("approximating zeros")
    target = PolynomialRing(approximation(f.ring.base, precision), variable=f.ring.variable)
    side = _checked(f, side)
    places = locator(f, side, precision).exact()
    if target.core.quaternionic:
        found: Zeros[Any] = RoundedZeros(f, target, side, places)
        count = len(places)
    else:
        primes = rounded_primes(target, places)
        found, count = OrdinaryZeros(side, primes, target.convert([f[f.degree]])), len(primes)
    if len(found.multiplicities) < count:
        raise InputError(f"two zeros agree to {precision} bits; ask for a higher precision")
    return found


def _checked(f: Polynomial[E], side: Side) -> Side:
    side = f.ring.core.view(side).side
    if not f:
        raise InputError("every element is a zero of the zero polynomial")
    return side
