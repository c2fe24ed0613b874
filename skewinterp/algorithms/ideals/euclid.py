"""Euclid's algorithm on either side, or the ring's shortcut for it."""

import math
from collections.abc import Sequence
from contextlib import suppress

from skewinterp.errors import NonFiniteError
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.tolerance import divide, noise, scales
from skewinterp.rings.protocols import E, tolerance_size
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


def _is_noise(r: Polynomial[E], shadow: Polynomial[E]) -> bool:
    """Whether two computations of a remainder share less than about three digits."""
    base = r.ring.base
    return base.largest((r - shadow).coefficients) > base.largest(r.coefficients) - 10


def euclid(above: Row[E], below: Row[E], side: Side, judged: bool = False) -> tuple[Row[E], Row[E]]:
    """Run Euclid on the first entries of two rows; return the gcd's row and the zero's row.

    Remainders are made monic, which keeps exact coefficients small and floats in range. In a
    `judged` run, an inexact one may count as zero. Rounding can outgrow any tolerance on the
    way, so that run has a shadow with added noise.
    """
    ring = above[0].ring
    mul = ring.core.view(side).mul
    above, below = monic(above, side), monic(below, side)
    firsts = (above[0], below[0]) if judged else ()
    shadow = [f + noise(ring, scales(f), seed) for seed, f in enumerate(firsts)]
    while below[0]:
        q, r = (
            divide(above[0], below[0], side)[:2] if judged else above[0].divmod(below[0], side=side)
        )
        if r and shadow:
            other = shadow[0].divmod(shadow[1], side=side)[1]
            other = Polynomial(ring, other.coefficients[: r.degree + 1])
            r = ring.zero if not other or _is_noise(r, other) else r
            shadow = [shadow[1], other.monic(side=side)]
        rest = (a - mul(q, b) for a, b in zip(above[1:], below[1:], strict=True))
        above, below = below, monic((r, *rest), side)
    return above, below


def clearly_coprime(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Sequence[float]
) -> bool:
    """Whether errors well above the tolerance hardly change any remainder. `bounds` are f's.

    The leading coefficients of the remainders make up the resultant, which then cannot be zero.
    """
    ring, base = f.ring, f.ring.base
    gain = 8 - tolerance_size(base) / 2
    with suppress(NonFiniteError):
        p, q = (
            h + noise(ring, [size + gain for size in sizes], seed)
            for seed, (h, sizes) in enumerate([(f, bounds), (g, scales(g))])
        )
        while g.degree > 0:
            (h, r), s = f.divmod(g, side=side), p.divmod(q, side=side)[1]
            if not r or r.degree != s.degree:
                return False
            k = r.degree
            # Two remainders that are all rounding may well be the same unit in the last place.
            terms = (base.size(h[n]) + base.size(g[k - n]) for n in range(min(k, h.degree) + 1))
            if base.negligible(r[k], max(terms, default=-math.inf)):
                return False
            if base.size(r[k] - s[k]) > base.size(r[k]) - 4:
                return False
            (f, g), (p, q) = (g, r.monic(side=side)), (q, s.monic(side=side))
        return True
    return False


def pays(operation: str, f: Polynomial[E], g: Polynomial[E]) -> bool:
    """Whether the ring's shortcut is the way to the `operation` on f and g."""
    return bool(f and g) and f.ring.core.shortcuts.pays(operation, f.degree * g.degree)


def divisor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The gcd, where only zero counts as zero."""
    if pays("gcd", f, g):
        found = f.ring.core.shortcuts.gcd(f.coefficients, g.coefficients, side)
        return monic((Polynomial(f.ring, found),), side)[0]
    return euclid((f,), (g,), side)[0][0]


def bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """`divisor`, and the u and v of least degree that make it u·f + v·g."""
    ring = f.ring
    if pays("xgcd", f, g):
        found = ring.core.shortcuts.xgcd(f.coefficients, g.coefficients, side)
        return monic(tuple(Polynomial(ring, h) for h in found), side)
    return euclid((f, ring.one, ring.zero), (g, ring.zero, ring.one), side)[0]


def multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The lcm, where only zero counts as zero."""
    ring = f.ring
    if pays("lcm", f, g):
        found = Polynomial(ring, ring.core.shortcuts.lcm(f.coefficients, g.coefficients, side))
    else:
        _, (_, u) = euclid((f, ring.one), (g, ring.zero), side)
        found = ring.core.view(side).mul(u, f)
    return monic((found,), side)[0]


def cofactors(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(u, v) of least degree, u ≠ 0 ≠ g: f·u = g·v on the left side, u·f = v·g on the right."""
    ring = f.ring
    if pays("lcm", f, g):
        found = multiple(f, g, side)
        return found.divmod(f, side=side)[0], found.divmod(g, side=side)[0]
    _, (_, u, v) = euclid((f, ring.one, ring.zero), (g, ring.zero, ring.one), side)
    return u, -v
