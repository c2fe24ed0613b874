"""The polynomials from which algorithms build their results."""

from collections.abc import Sequence
from itertools import pairwise

from skewinterp.polynomial.element import OreRing, Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side


def linear(ring: OreRing[E], node: E) -> Polynomial[E]:
    """z - node."""
    return Polynomial(ring, (-node, ring.base.one))


def times_linear(f: Polynomial[E], node: E, side: Side) -> Polynomial[E]:
    """(z - node)·f on the left side, f·(z - node) on the right."""
    ring, mul = f.ring, f.ring.core.view(side).mul
    if ring.is_twisted or not f:
        product: Polynomial[E] = mul(f, linear(ring, node))
        return product
    middle = [lower - mul(c, node) for lower, c in pairwise(f.coefficients)]
    return Polynomial(ring, (-mul(f[0], node), *middle, f[f.degree]))


def from_coordinates(ring: OreRing[E], coordinates: Sequence[Scalar]) -> Polynomial[E]:
    """The polynomial whose coefficients have these coordinates, one after the other."""
    base = ring.core.require_coordinates("linear algebra")
    d = base.dimension
    pieces = (coordinates[k : k + d] for k in range(0, len(coordinates), d))
    return Polynomial(ring, map(base.from_coordinates, pieces))


def monomials(ring: OreRing[E], count: int) -> list[Polynomial[E]]:
    """A basis over the ground field of the polynomials of degree below `count`."""
    zero, basis = ring.base.zero, ring.core.require_coordinates("linear algebra").basis()
    return [Polynomial(ring, [zero] * k + [e]) for k in range(count) for e in basis]
