"""Greatest common divisors and least common multiples, on either side."""

from typing import Any

from skewinterp.algorithms.ideals import approximate_gcd, euclid
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.ring import common_ring
from skewinterp.rings.shortcuts import Side


def _rounds(f: Polynomial[Any], g: Polynomial[Any]) -> bool:
    """Whether rounding could decide the degree of the gcd."""
    return not f.ring.base.exact and f.degree > 0 and g.degree > 0


def gcd(f: object, g: object, *, side: Side) -> Polynomial[Any]:
    """The monic greatest common divisor that stands on `side` of both. gcd(0, 0) is 0.

    In an inexact ring it holds all that the two share exactly, and what they share within the
    tolerance.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> gcd(R("(z - i)(z - j)"), R("(z - i)(z - 2)"), side="left")
    z - i
    """
    f, g = common_ring(f, g)
    side = f.ring.core.view(side).side
    return (approximate_gcd.divisor if _rounds(f, g) else euclid.divisor)(f, g, side)


def xgcd(
    f: object, g: object, *, side: Side
) -> tuple[Polynomial[Any], Polynomial[Any], Polynomial[Any]]:
    """(d, u, v) with d the gcd: d = f·u + g·v on the left side, d = u·f + v·g on the right."""
    f, g = common_ring(f, g)
    side = f.ring.core.view(side).side
    d, u, v = (approximate_gcd.bezout if _rounds(f, g) else euclid.bezout)(f, g, side)
    return d, u, v


def lcm(f: object, g: object, *, side: Side) -> Polynomial[Any]:
    """The monic polynomial of least degree that has f and g as divisors on `side`.

    It is 0 if either is. Sage names the side of the cofactor, so its `right_lcm` is the left one.
    """
    f, g = common_ring(f, g)
    side = f.ring.core.view(side).side
    return (approximate_gcd.multiple if _rounds(f, g) else euclid.multiple)(f, g, side)
