"""gcd, lcm and Bézout's identity for inexact polynomials of positive degree.

First the common factor is taken out: what the binary values share exactly, and then what they
share within the tolerance. No verdict is left for the coprime rest, whose cofactors are computed
without rounding unless that takes long.
"""

import math
from collections.abc import Callable

from skewinterp.algorithms.ideals import remainders
from skewinterp.algorithms.ideals.common_zeros import common_factor, without_powers
from skewinterp.algorithms.ideals.quotient import nearest_quotient, product_miss
from skewinterp.algorithms.ideals.remainders import Row
from skewinterp.algorithms.ideals.unrounded import (
    PATIENT,
    QUICK,
    exact_twin,
    rounded,
    unrounded,
    warn_rounding,
)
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


def _exact_factor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """(d, f/d, g/d) for the gcd d of the binary values."""
    pair = unrounded(f, g, seconds=None if f.ring.core.quaternionic else PATIENT)
    if pair is None or not (d := remainders.divisor(pair[0], pair[1], side)).degree:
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
    (d,), _ = remainders.euclid((f,), (g,), side, judged=True)
    return d, nearest_quotient(f, d, side), nearest_quotient(g, d, side)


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


def _coprime(
    what: str,
    job: Callable[[Polynomial[E], Polynomial[E], Side], Row[E]],
    miss: Callable[[Row[E]], float],
    f: Polynomial[E],
    g: Polynomial[E],
    side: Side,
) -> Row[E]:
    """The result of a `job` on coprime f and g: exact and then rounded, or rounded and checked."""
    if (pair := unrounded(f, g, seconds=QUICK)) is None:
        found = job(f, g, side)
        size = miss(found)
        if (
            size <= tolerance_size(f.ring.base)
            or (pair := unrounded(f, g, seconds=PATIENT)) is None
        ):
            warn_rounding(f.ring.base, what, size)
            return found
    return tuple(rounded(f.ring, h) for h in job(pair[0], pair[1], side))


def _bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    mul = f.ring.core.view(side).mul
    d, f, g = _split(f, g, side)

    def miss(row: Row[E]) -> float:
        _, u, v = row
        return largest_miss(mul(u, f) + mul(v, g) - f.ring.one, scales((u, f), (v, g), f.ring.one))

    _, u, v = _coprime("the cofactors do not give the gcd", remainders.bezout, miss, f, g, side)
    return d, u, v


def _multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    ring, mul = f.ring, f.ring.core.view(side).mul
    d, *rests = _split(f, g, side)

    def miss(row: Row[E]) -> float:
        return max(
            product_miss(row[0], nearest_quotient(row[0], h, side), h, side)[0] for h in rests
        )

    def job(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
        return (remainders.multiple(f, g, side),)

    if not rests[0].degree or not rests[1].degree:
        return ((g if rests[1].degree else f).monic(side=side),)
    (m,) = _coprime("the lcm leaves a remainder", job, miss, rests[0], rests[1], side)
    if not d.degree:
        return (m,)
    rounding = tolerance_size(ring.base) / 2
    return (cleaned(mul(m, d), [size + rounding for size in scales((m, d))]),)


def divisor(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The gcd."""
    return _in_quaternions(_split, f, g, side)[0]


def bezout(f: Polynomial[E], g: Polynomial[E], side: Side) -> Row[E]:
    """The gcd, and its two cofactors."""
    return _in_quaternions(_bezout, f, g, side)


def multiple(f: Polynomial[E], g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The lcm."""
    return _in_quaternions(_multiple, f, g, side)[0]
