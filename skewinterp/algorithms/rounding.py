"""The model of rounding, from which every threshold of an inexact ring derives.

An inexact field has two numbers: its unit roundoff u = 2⁻ᵇⁱᵗˢ, and its tolerance τ, the relative
error that the data may have. A residual is always divided by its *scale*, the largest of the terms
that were added to make it. The quotient is the componentwise backward error of Oettli and Prager
(Numer. Math. 6, 1964), and is compared with four `Levels`:

    rounding    32·u       a few operations lose this much, so there is nothing left to explain
    accurate    1024·u     a stable algorithm loses this much, so nothing better is tried
    tolerance   τ          the residual counts as zero; a result beyond this is reported
    doubt       √τ         errors of τ can grow this far, as they do at a double zero

Magnitudes are held as *log norms*, log₂|x|, which overflow at no precision. docs/rounding.md
states the model for users.
"""

import functools
import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from skewinterp.algorithms.conjugacy import unwind
from skewinterp.errors import Advice, bits_for, warn_inaccurate
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E, SkewField, tolerance_size

_PROBES = 8


class Levels(NamedTuple):
    """The binary logarithms of the relative errors that the model tells apart, in rising order.

    The first two never exceed the tolerance. In an exact ring all are -∞.
    """

    rounding: float
    accurate: float
    tolerance: float
    doubt: float


def levels(base: SkewField[E]) -> Levels:
    """The levels of a ring of coefficients.

    >>> from skewinterp import backend
    >>> [f"{2**level:.0e}" for level in levels(backend("float"))]
    ['4e-15', '1e-13', '1e-10', '1e-05']
    """
    tolerance = tolerance_size(base)
    unit = -math.inf if base.exact else -precision(base)
    return Levels(min(unit + 5, tolerance), min(unit + 10, tolerance), tolerance, tolerance / 2)


def _precision(base: SkewField[E]) -> int:
    def lost(n: int) -> bool:
        return base.one + base.scalar(Fraction(1, 2**n)) == base.one

    enough = next((2**k for k in range(19) if lost(2**k)), 2**19)
    return bisect_left(range(enough), True, key=lost)


_remembered: Callable[[object], int] = functools.lru_cache(maxsize=64)(_precision)


def precision(base: SkewField[E]) -> int:
    """The bits of an inexact ring: the least n for which 1 + 2⁻ⁿ is 1."""
    return _remembered(base)


def relative(log_residual: float, log_scale: float) -> float:
    """The log norm of a residual over its scale. A residual of zero is -∞ on any scale."""
    return log_residual - log_scale if log_residual > -math.inf else log_residual


def check_residual(base: SkewField[E], what: str, log_residual: float) -> None:
    """Warn that `what` happened, if a relative residual is beyond the tolerance.

    The warning names the precision at which the same loss of bits would be harmless.
    """
    if log_residual > tolerance_size(base):
        bits = precision(base)
        warn_inaccurate(what, log_residual, Advice(bits_for(log_residual + bits, bits)))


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
