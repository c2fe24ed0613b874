"""Greatest common divisors and least common multiples, on either side.

`side` says where the divisors stand. The module `euclid` finds them, unless rounding could decide
their degree; then `approximate_gcd` does.
"""

from functools import reduce
from typing import Any

from skewinterp.algorithms.ideals import approximate_gcd, euclid
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.ring import common_ring
from skewinterp.rings.shortcuts import Side


def _rounds(f: Polynomial[Any], g: Polynomial[Any]) -> bool:
    """Whether rounding could decide the degree of the gcd."""
    return not f.ring.base.exact and f.degree > 0 and g.degree > 0


def gcd(f: object, g: object = 0, *others: object, side: Side) -> Polynomial[Any]:
    """The monic greatest common divisor that stands on `side` of all the given polynomials.

    At least one must be a `Polynomial`, and the others may be text or constants. gcd(0, 0) is 0.
    In an inexact ring the result holds all that they share exactly, and what they share within the
    tolerance.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> gcd(R("(z - i)(z - j)"), R("(z - i)(z - 2)"), "z^2 + 1", side="left")
    z - i

    Raises:
        CoercionError: If the polynomials belong to different rings.
        UnsupportedError: On the left side, if the twist has no inverse.
    """

    def of_two(f: Polynomial[Any], g: Polynomial[Any]) -> Polynomial[Any]:
        method = approximate_gcd.divisor if _rounds(f, g) else euclid.divisor
        return method(f, g, f.ring.core.view(side).side)

    return reduce(of_two, common_ring(f, g, *others))


def xgcd(
    f: object, g: object, *, side: Side
) -> tuple[Polynomial[Any], Polynomial[Any], Polynomial[Any]]:
    """(d, u, v) with d the `gcd`: d = f·u + g·v on the left side, d = u·f + v·g on the right."""
    f, g = common_ring(f, g)
    side = f.ring.core.view(side).side
    d, u, v = (approximate_gcd.bezout if _rounds(f, g) else euclid.bezout)(f, g, side)
    return d, u, v


def lcm(f: object, g: object = 1, *others: object, side: Side) -> Polynomial[Any]:
    """The monic polynomial of least degree that has all the given ones as divisors on `side`.

    It is 0 if one of them is. Arguments and errors are those of `gcd`. Sage names the side of the
    cofactor, so its `right_lcm` is the left one here.
    """

    def of_two(f: Polynomial[Any], g: Polynomial[Any]) -> Polynomial[Any]:
        method = approximate_gcd.multiple if _rounds(f, g) else euclid.multiple
        return method(f, g, f.ring.core.view(side).side)

    return reduce(of_two, common_ring(f, g, *others))
