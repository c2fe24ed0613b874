"""The zeros of a polynomial."""

from typing import Any

from skewinterp.algorithms.factoring.choice import theory
from skewinterp.algorithms.factoring.numerical import locator
from skewinterp.algorithms.factoring.ordinary import OrdinaryZeros, rounded_primes
from skewinterp.algorithms.factoring.quaternions.rounded import RoundedZeros
from skewinterp.algorithms.factoring.results import Zeros
from skewinterp.errors import InputError
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.polynomial.ring import common_ring
from skewinterp.rings.approximation import approximation
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side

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
