"""Euclid's algorithm for skew polynomials, in which only an exact zero counts as zero.

On the right side, r₀ = f, r₁ = g and r_{k+1} = r_{k-1} - q_k·r_k. Each remainder carries a row
(r, u, v) with r = u·f + v·g. The last remainder that is not zero is the gcd, and the next row gives
the lcm u·f = -v·g (Ore, Theory of non-commutative polynomials, 1933). On the left side all products
are reversed. Where the ring has a shortcut for a result, that is taken instead.
"""

from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side

Row = tuple[Polynomial[E], ...]


def monic(row: Row[E], side: Side) -> Row[E]:
    """`row`, times the constant that makes its first entry monic."""
    first, *others = row
    view = first.ring.core.view(side)
    if not first or (leading := view.leading(first.coefficients)) == view.one:
        return row
    unit = Polynomial(first.ring, [view.one / leading] if others else [])
    return (first.monic(side=side), *(view.mul(unit, f) for f in others))


def euclid(above: Row[E], below: Row[E], side: Side) -> tuple[Row[E], Row[E]]:
    """Run Euclid on the first entries of two rows; return the rows of the gcd and of zero.

    Remainders are made monic, which keeps exact coefficients small and floats in range.
    """
    mul = above[0].ring.core.view(side).mul
    above, below = monic(above, side), monic(below, side)
    while below[0]:
        q, r = above[0].divmod(below[0], side=side)
        rest = (a - mul(q, b) for a, b in zip(above[1:], below[1:], strict=True))
        above, below = below, monic((r, *rest), side)
    return above, below


def _pays(operation: str, f: Polynomial[E], g: Polynomial[E]) -> bool:
    """Whether the ring has a shortcut for `operation` that is worth taking for f and g."""
    return bool(f and g) and f.ring.core.shortcuts.pays(operation, f.degree * g.degree)


def divisor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The monic gcd."""
    if _pays("gcd", f, g):
        found = f.ring.core.shortcuts.gcd(f.coefficients, g.coefficients, side)
        return monic((Polynomial(f.ring, found),), side)[0]
    return euclid((f,), (g,), side)[0][0]


def bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """The monic gcd, and the u and v of least degree that make it u·f + v·g."""
    ring = f.ring
    if _pays("xgcd", f, g):
        found = ring.core.shortcuts.xgcd(f.coefficients, g.coefficients, side)
        return monic(tuple(Polynomial(ring, h) for h in found), side)
    return euclid((f, ring.one, ring.zero), (g, ring.zero, ring.one), side)[0]


def multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The monic lcm."""
    ring = f.ring
    if _pays("lcm", f, g):
        found = Polynomial(ring, ring.core.shortcuts.lcm(f.coefficients, g.coefficients, side))
    else:
        _, (_, u) = euclid((f, ring.one), (g, ring.zero), side)
        found = ring.core.view(side).mul(u, f)
    return monic((found,), side)[0]


def cofactors(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(u, v) of least degree, u ≠ 0 ≠ g: f·u = g·v on the left side, u·f = v·g on the right."""
    ring = f.ring
    if _pays("lcm", f, g):
        found = Polynomial(ring, ring.core.shortcuts.lcm(f.coefficients, g.coefficients, side))
        return found.divmod(f, side=side)[0], found.divmod(g, side=side)[0]
    _, (_, u, v) = euclid((f, ring.one, ring.zero), (g, ring.zero, ring.one), side)
    return u, -v
