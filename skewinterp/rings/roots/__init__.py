"""Numerical zeros of polynomials over ℝ, ℂ and the real quaternions, from their coordinates.

`isolation` encloses the complex roots of an integer polynomial. `classes` uses those to locate the
zeros of a polynomial whose coefficients are exact, and `rounded` allows for their rounding. They
compute in contexts of gmpy2 that they make themselves, and that belong to one thread. FLINT's Arb
is not used: its precision is a setting of the whole process, and Ctrl-C cannot stop it.

This file holds what the algorithms see of the results, and loads no library.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product
from numbers import Rational
from typing import NamedTuple

from skewinterp.errors import InputError, NonFiniteError
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar


class ZeroClass(NamedTuple):
    """A conjugacy class in which f has zeros: the elements x + y·u with u² = -1.

    Attributes:
        real: The real part x.
        radius: The length y of the imaginary part.
        factors: The number of f's linear factors in the class.
        spheres: The exponent of the class polynomial in f. Each power takes two of the factors.
        coordinates: Those of the zero that f has without that power; of any member if it has none.
        merged: Whether f has this class only up to rounding.
    """

    real: Fraction
    radius: Fraction
    factors: int
    spheres: int
    coordinates: tuple[Fraction, ...]
    merged: bool = False


def nearest_element(
    base: FiniteDimensional[E], coordinates: Sequence[Fraction], what: str = "a zero"
) -> E:
    """The element nearest to these first coordinates. Only the largest must be within range."""
    scalars = [base.field(0)] * base.dimension
    for k, x in enumerate(coordinates[: base.dimension]):
        try:
            scalars[k] = base.field(x)
        except InputError:
            if abs(x) == max(map(abs, coordinates)):
                message = f'{what} is out of the range of {base.field}; use "mpfr"'
                raise NonFiniteError(message) from None
    return base.from_coordinates(scalars)


def log2(x: Scalar) -> float:
    """log₂ x for an x ≥ 0. A rational one may be far beyond the range of floats."""
    if isinstance(x, Rational) and x:
        return math.log2(int(x.numerator)) - math.log2(int(x.denominator))
    return math.log2(float(x)) if float(x) else -math.inf


class Cluster(NamedTuple):
    """A group of points, with the binary logarithms of three distances.

    Attributes:
        members: The positions of the points.
        log_link: The shortest step by which one can get from each member to every other.
        log_diameter: The largest distance between members.
        log_gap: The least distance to a point outside; ∞ if there is none.
    """

    members: frozenset[int]
    log_link: float
    log_diameter: float
    log_gap: float


def single_linkage(log_distances: Sequence[Sequence[float]]) -> list[Cluster]:
    """The groups that arise when the two nearest groups are joined, again and again.

    Rounding splits a multiple zero into one of these. Each has at least two points, and stands
    before those that contain it. Only the entries below the diagonal of the matrix are read.

    >>> [(sorted(c.members), c.log_gap) for c in single_linkage([[], [-9], [2, 3]])]
    [([0, 1], 2), ([0, 1, 2], inf)]
    """
    span, found = range(len(log_distances)), []
    group_of = [Cluster(frozenset([n]), -math.inf, -math.inf, math.inf) for n in span]
    for link, m, n in sorted((log_distances[n][m], m, n) for m, n in combinations(span, 2)):
        if (first := group_of[m]) is not (second := group_of[n]):
            found += [c._replace(log_gap=link) for c in (first, second) if len(c.members) > 1]
            pairs = product(first.members, second.members)
            across = (log_distances[max(p, q)][min(p, q)] for p, q in pairs)
            diameter = max(first.log_diameter, second.log_diameter, *across)
            joined = Cluster(first.members | second.members, link, diameter, math.inf)
            for k in joined.members:
                group_of[k] = joined
    return [*found, group_of[0]] if len(span) > 1 else []
