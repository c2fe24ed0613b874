"""gcd, lcm and Bézout's identity for inexact polynomials of positive degree.

First the common factor is taken out: what the binary values share exactly, and then what they
share within the tolerance. No verdict is left for the coprime rest, whose cofactors are checked,
and computed again without rounding if they miss.
"""

import math
from collections.abc import Callable

from skewinterp.algorithms.conditions.variable import central_variable
from skewinterp.algorithms.ideals import remainders
from skewinterp.algorithms.ideals.inexact.common_zeros import common_factor, without_powers
from skewinterp.algorithms.ideals.inexact.quotient import nearest_quotient, product_miss
from skewinterp.algorithms.ideals.inexact.unrounded import (
    PATIENT,
    checked,
    exact_twin,
    rounded,
    unrounded,
    warn_rounding,
)
from skewinterp.algorithms.ideals.remainders import Row
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.tolerance import cleaned, largest_miss, scales
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.shortcuts import Side


def _moved(ring: OreRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """f in a ring with more or fewer coordinates."""
    source, target = (r.core.require_coordinates("rounding") for r in (f.ring, ring))
    padding = [target.field(0)] * target.dimension
    rows = ([*source.coordinates(c), *padding][: target.dimension] for c in f.coefficients)
    return Polynomial(ring, map(target.from_coordinates, rows))


def _in_quaternions(
    job: Callable[[Polynomial[E], Polynomial[E], Side], Row[E]],
    f: Polynomial[E],
    g: Polynomial[E],
    side: Side,
) -> Row[E]:
    """Do the `job` over the quaternions if they hold the ring, as they do ℝ and ℂ."""
    larger = None if f.ring.is_twisted else getattr(f.ring.base, "quaternions", lambda: None)()
    if larger is None:
        return job(f, g, side)
    ring = PolynomialRing(larger)
    return tuple(_moved(f.ring, h) for h in job(_moved(ring, f), _moved(ring, g), side))


def _substituted(f: Polynomial[E], x: Polynomial[E]) -> Polynomial[E]:
    """f with x for its variable, in the ring of x."""
    total = x.ring.zero
    for c in reversed(f.coefficients):
        total = total * x + Polynomial(x.ring, [c])
    return total


def _untwisted(
    gcd: Callable[[Polynomial[E], Polynomial[E], Side], Polynomial[E]],
    f: Polynomial[E],
    g: Polynomial[E],
    side: Side,
) -> Polynomial[E] | None:
    """The `gcd` by way of the central variable, if this is a twisted quaternion ring."""
    ring, central = f.ring, PolynomialRing(f.ring.base)
    if not central.core.quaternionic or (change := central_variable(ring)) is None:
        return None
    v, e = change
    z, y = Polynomial(central, [e, ring.base.one / v]), Polynomial(ring, [-v * e, v])
    return _substituted(gcd(_substituted(f, z), _substituted(g, z), side), y).monic(side=side)


def _exact_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d of the binary values."""
    pair = unrounded(f, g, seconds=None if f.ring.core.quaternionic else PATIENT)
    if pair is None:
        return f.ring.one, f, g
    given = pair[0], pair[1], side
    d = _untwisted(remainders.divisor, *given) or remainders.divisor(*given)
    if not d.degree:
        return f.ring.one, f, g
    return tuple(rounded(f.ring, h) for h in (d, *(h.divmod(d, side=side)[0] for h in pair)))


def _near_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d within the tolerance, if there is no exact one."""
    ring = f.ring
    if not f.degree or not g.degree or tolerance_size(ring.base) == -math.inf:
        return ring.one, f, g
    if ring.core.quaternionic and exact_twin(ring):
        (f, p), (g, q) = without_powers(f), without_powers(g)
        d, f, g = common_factor(f, g, side)
        return d, f * p, g * q
    found = _untwisted(divisor, f, g, side) if exact_twin(PolynomialRing(ring.base)) else None
    # With a derivation the central variable is shifted, and that rounding may hide a factor.
    if found is None or (ring.derivation and not found.degree):
        (found,), _ = remainders.euclid((f,), (g,), side, judged=True)
    return found, nearest_quotient(f, found, side), nearest_quotient(g, found, side)


def _split(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d."""
    exact, *rests = _exact_factor(f, g, side)
    near, *quotients = _near_factor(rests[0], rests[1], side)
    for h, q in zip(rests, quotients, strict=True) if near.degree else ():
        if (miss := product_miss(h, q, near, side)[0]) > tolerance_size(f.ring.base):
            miss = product_miss(h, nearest_quotient(h, near, side), near, side)[0]
        warn_rounding(f.ring.base, "the gcd leaves a remainder", miss)
    d = f.ring.core.view(side).mul(near, exact)
    whole = next((h for h in (g, f) if h.degree == d.degree), d)
    return (whole.monic(side=side) if near.degree else exact), *quotients


def _bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    mul = f.ring.core.view(side).mul
    d, f, g = _split(f, g, side)

    def attempt() -> tuple[Row[E], float]:
        one, u, v = remainders.bezout(f, g, side)
        rest = mul(u, f) + mul(v, g) - one
        return (u, v), math.inf if one.degree else largest_miss(rest, scales((u, f), (v, g), one))

    return d, *checked(
        "the cofactors do not give the gcd",
        attempt,
        lambda f, g: remainders.bezout(f, g, side)[1:],
        f,
        g,
    )


def _multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    ring, mul = f.ring, f.ring.core.view(side).mul
    d, p, q = _split(f, g, side)
    if not p.degree or not q.degree:
        return ((g if q.degree else f).monic(side=side),)

    def tidy(u: Polynomial[E], h: Polynomial[E]) -> Polynomial[E]:
        rounding = tolerance_size(ring.base) / 2
        return cleaned(mul(u, h), [size + rounding for size in scales((u, h))])

    def attempt() -> tuple[Row[E], float]:
        u, v = remainders.cofactors(p, q, side)
        m = tidy(u, p)
        miss = (
            largest_miss(m - mul(v, q), scales(m)) if m.degree == p.degree + q.degree else math.inf
        )
        return (m.monic(side=side),), miss

    (m,) = checked(
        "the lcm leaves a remainder", attempt, lambda p, q: [remainders.multiple(p, q, side)], p, q
    )
    return (tidy(m, d),)


def divisor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The gcd."""
    return _in_quaternions(_split, f, g, side)[0]


def bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """The gcd, and its two cofactors."""
    return _in_quaternions(_bezout, f, g, side)


def multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The lcm."""
    return _in_quaternions(_multiple, f, g, side)[0]
