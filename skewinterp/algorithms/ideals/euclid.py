"""Greatest common divisors and least common multiples, on either side."""

from typing import Any

from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.ring import common_ring
from skewinterp.polynomial.tolerance import carried, check_divides, cleaned, divide, noise, scales
from skewinterp.rings.protocols import (
    E,
)
from skewinterp.rings.shortcuts import Side

_Row = tuple[Polynomial[E], ...]


def _monic(row: _Row[E], side: Side) -> _Row[E]:
    """`row`, times the constant that makes its first entry monic."""
    first, *others = row
    if not first:
        return row
    view = first.ring.core.view(side)
    unit = view.one / view.leading(first.coefficients) if others else view.one
    return (first.monic(side=side), *(view.mul(unit, f) for f in others))


def _is_noise(r: Polynomial[E], shadow: Polynomial[E]) -> bool:
    """Whether two computations of a remainder share less than about three digits."""
    base = r.ring.base
    return base.largest((r - shadow).coefficients) > base.largest(r.coefficients) - 10


def _euclid(above: _Row[E], below: _Row[E], side: Side) -> tuple[_Row[E], _Row[E]]:
    """Run Euclid on the first entries of two rows; return the gcd's row and the zero's row.

    Remainders are made monic, which keeps exact coefficients small and floats in range. Rounding
    can outgrow any tolerance on the way, so an inexact run has a shadow with added noise.
    """
    ring = above[0].ring
    mul = ring.core.view(side).mul
    above, below = _monic(above, side), _monic(below, side)
    firsts = () if ring.base.exact else (above[0], below[0])
    shadow = [f + noise(ring, scales(f), seed) for seed, f in enumerate(firsts)]
    while below[0]:
        q, r, _ = divide(above[0], below[0], side)
        if r and shadow:
            other = shadow[0].divmod(shadow[1], side=side)[1]
            other = Polynomial(ring, other.coefficients[: r.degree + 1])
            r = ring.zero if not other or _is_noise(r, other) else r
            shadow = [shadow[1], other.monic(side=side)]
        rest = (a - mul(q, b) for a, b in zip(above[1:], below[1:], strict=True))
        above, below = below, _monic((r, *rest), side)
    return above, below


def _gcd_row(above: _Row[E], below: _Row[E], side: Side) -> _Row[E]:
    row, _ = _euclid(above, below, side)
    for f in (above[0], below[0]):
        check_divides("gcd", row[0], f, side)
    return row


def gcd(f: object, g: object, *, side: Side) -> Polynomial[Any]:
    """The monic greatest common divisor that stands on `side` of both. gcd(0, 0) is 0.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> gcd(R("(z - i)(z - j)"), R("(z - i)(z - 2)"), side="left")
    z - i
    """
    f, g = common_ring(f, g)
    ring = f.ring
    side = ring.core.view(side).side
    if f and g and ring.core.shortcuts.pays("gcd", f.degree * g.degree):
        found = ring.core.shortcuts.gcd(f.coefficients, g.coefficients, side)
        return Polynomial(ring, found).monic(side=side)
    return _gcd_row((f,), (g,), side)[0]


def xgcd(
    f: object, g: object, *, side: Side
) -> tuple[Polynomial[Any], Polynomial[Any], Polynomial[Any]]:
    """(d, u, v) with d the gcd: d = f·u + g·v on the left side, d = u·f + v·g on the right."""
    f, g = common_ring(f, g)
    ring = f.ring
    side = ring.core.view(side).side
    if f and g and ring.core.shortcuts.pays("xgcd", f.degree * g.degree):
        found = ring.core.shortcuts.xgcd(f.coefficients, g.coefficients, side)
        d, u, v = _monic(tuple(Polynomial(ring, h) for h in found), side)
    else:
        d, u, v = _gcd_row((f, ring.one, ring.zero), (g, ring.zero, ring.one), side)
    return d, u, v


def lcm(f: object, g: object, *, side: Side) -> Polynomial[Any]:
    """The monic polynomial of least degree that has f and g as divisors on `side`.

    It is 0 if either is. Sage names the side of the cofactor, so its `right_lcm` is the left one.
    """
    f, g = common_ring(f, g)
    ring = f.ring
    side = ring.core.view(side).side
    if f and g and ring.core.shortcuts.pays("lcm", f.degree * g.degree):
        found = ring.core.shortcuts.lcm(f.coefficients, g.coefficients, side)
        return Polynomial(ring, found).monic(side=side)
    _, (_, cofactor) = _euclid((f, ring.one), (g, ring.zero), side)
    bounds = carried(scales((cofactor, f)), f, g)
    multiple = cleaned(ring.core.view(side).mul(cofactor, f), bounds).monic(side=side)
    check_divides("lcm", g, multiple, side)
    return multiple


def cofactors(
    f: Polynomial[E], g: Polynomial[E], side: Side
) -> tuple[Polynomial[E], Polynomial[E]]:
    """(u, v) of least degree, u ≠ 0 ≠ g: f·u = g·v on the left side, u·f = v·g on the right."""
    ring = f.ring
    if f and ring.core.shortcuts.pays("lcm", f.degree * g.degree):
        multiple = lcm(f, g, side=side)
        return multiple.divmod(f, side=side)[0], multiple.divmod(g, side=side)[0]
    _, (_, u, v) = _euclid((f, ring.one, ring.zero), (g, ring.zero, ring.one), side)
    return u, -v
