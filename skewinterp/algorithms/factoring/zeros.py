"""The zeros of a polynomial."""

from skewinterp.algorithms.factoring.choice import theory
from skewinterp.algorithms.factoring.results import Zeros
from skewinterp.errors import InputError
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.ring import common_ring
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side

__all__ = ["Zeros", "zeros"]


def zeros(f: Polynomial[E], *, side: Side) -> Zeros[E]:
    """The zeros of f on `side`. Quaternions are ordered by real part and then by norm.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> zeros(R("(z - i)(z - j)(z^2 + 2)(z^2 - 2)"), side="left")
    Zeros(isolated=(i,), spherical=(z^2 + 2,), remainder=z^4 - 4*z^2 + 4)
    """
    (f,) = common_ring(f)
    rules, side = theory(f.ring, "finding zeros"), f.ring.core.view(side).side
    if not f:
        raise InputError("every element is a zero of the zero polynomial")
    return rules.zeros(f, side)
