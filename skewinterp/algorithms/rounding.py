"""The rounding of an inexact ring, and what a set of nodes makes of it. All results are sizes."""

import functools
import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from skewinterp.algorithms.conjugacy import unwind
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E, SkewField, tolerance_size

_PROBES = 8


def _precision(base: SkewField[E]) -> int:
    def lost(n: int) -> bool:
        return base.one + base.scalar(Fraction(1, 2**n)) == base.one

    enough = next((2**k for k in range(19) if lost(2**k)), 2**19)
    return bisect_left(range(enough), True, key=lost)


_remembered: Callable[[object], int] = functools.lru_cache(maxsize=64)(_precision)


def precision(base: SkewField[E]) -> int:
    """The bits of an inexact ring: the least n for which 1 + 2⁻ⁿ is 1."""
    return _remembered(base)


def rounding_size(base: SkewField[E], bits: int) -> float:
    """The size of a relative rounding error that has grown by `bits`; at most the tolerance."""
    return min(bits - precision(base), tolerance_size(base))


def _distances(ring: OreRing[E], nodes: Sequence[E]) -> Iterator[list[float]]:
    """From some of the nodes to all that are elsewhere; over the quaternions, between classes."""
    base, view = ring.base, ring.core.view("right")
    reach = round(max(base.largest(nodes), -1000))
    scale = base.scalar(Fraction(2) ** -reach)
    nodes = [x * scale for x in nodes]
    for a in nodes[:: math.ceil(len(nodes) / _PROBES)]:
        if ring.core.quaternionic:
            bar = ring.core.require_quaternions("a class").conjugate(a)
            sizes = [base.size(unwind(view, bar, x, x - a)) / 2 for x in nodes]
        else:
            sizes = [base.size(x - a) for x in nodes]
        yield [size + reach for size in sizes if size > -math.inf]


def capacity(ring: OreRing[E], nodes: Sequence[E]) -> float:
    """About the mean distance between nodes, by which each of Newton's steps divides the values."""
    sizes = [size for row in _distances(ring, nodes) for size in row]
    return sum(sizes) / max(len(sizes), 1)


def expected_loss(ring: OreRing[E], nodes: Sequence[E]) -> float:
    """About how many bits the coefficients lose, if the values at the nodes follow no rule.

    A Lagrange polynomial has terms up to Π(R + |α|) at the largest node, over Π|γ - α|.
    """
    sizes = [ring.base.size(x) for x in nodes]
    reach = max(sizes)
    growth = sum(math.log2(1 + 2 ** (size - reach)) for size in sizes if size > -math.inf)
    return growth + max(sum(reach - size for size in row) for row in _distances(ring, nodes))
