"""The scales beside which the coefficients of an inexact polynomial are judged.

The scale of a coefficient is the largest of the terms that were added to make it, raised to the
concave hull of its neighbours' scales (the Newton polygon). So no verdict changes when a polynomial
or its variable is rescaled, and zeros of every length count alike. A list of `scales` holds one log
norm for each power of z. Exact rings need no scales, and get an empty list.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, zip_longest

from skewinterp.arithmetic import newton_polygon
from skewinterp.linalg import Vector
from skewinterp.polynomial.element import Polynomial
from skewinterp.rings.protocols import E, SkewField

Scales = Sequence[float]


def _hull(log_norms: Scales) -> list[float]:
    """The least concave sequence above `log_norms`."""
    hull = list(log_norms)
    for m, n in pairwise(newton_polygon(log_norms)):
        for k in range(m + 1, n):
            hull[k] = hull[m] + (hull[n] - hull[m]) * (k - m) / (n - m)
    return hull


def _product_terms(first: Scales, second: Scales) -> list[float]:
    """The largest term in each coefficient of a product."""
    row = [-math.inf] * (len(first) + len(second) - 1 if first and second else 0)
    for m, own in enumerate(first):
        for k, other in enumerate(second, m):
            row[k] = max(row[k], own + other)
    return row


def larger(*rows: Scales) -> list[float]:
    """For each power of z, the largest of several scales."""
    return [max(column) for column in zip_longest(*rows, fillvalue=-math.inf)]


def _downwards(bounds: Scales, gain: float) -> list[float]:
    """`bounds`, when each coefficient also adds to the next lower one, times 2^gain."""
    return list(accumulate(reversed(bounds), lambda above, own: max(own, above + gain)))[::-1]


def scales(*terms: Polynomial[E] | tuple[Polynomial[E], Polynomial[E]]) -> list[float]:
    """The scale of each coefficient in a sum of `terms`: polynomials, and pairs for products."""
    rows: list[list[float]] = []
    for term in terms:
        f, g = term if isinstance(term, tuple) else (term, term.ring.one)
        base = f.ring.base
        if base.exact:
            return []
        rows.append(_product_terms(*([base.size(c) for c in h.coefficients] for h in (f, g))))
    hull = _hull(larger(*rows))
    if (derivation := f.ring.derivation) is None:
        return hull
    basis = f.ring.core.require_coordinates("rounding").basis()
    return _downwards(hull, max(base.size(derivation(e)) - base.size(e) for e in basis))


def log_radii(*polynomials: Polynomial[E]) -> list[float]:
    """About the log norms of the non-zero roots: the slopes of the Newton polygons."""
    return [a - b for g in polynomials for a, b in pairwise(scales(g)) if a > -math.inf]


def carried(bounds: Scales, *divisors: Polynomial[E]) -> list[float]:
    """`bounds`, with the errors that a division carries down to lower coefficients.

    An error passes from each coefficient to the next multiplied by a root of the divisor. The
    smallest root, at which a true remainder shows least, gives the most cautious verdicts.
    """
    return _downwards(bounds, min(log_radii(*divisors), default=-math.inf))


def spread(bounds: Scales, *moduli: Polynomial[E]) -> list[float]:
    """`carried`, for the solution of congruences, whose errors also pass to higher coefficients."""
    root = max(log_radii(*moduli), default=math.inf)
    return list(accumulate(carried(bounds, *moduli), lambda below, own: max(own, below - root)))


def value_scales(f: Polynomial[E], nodes: Sequence[E]) -> list[float]:
    """The log norm of the largest term of f at each node.

    At the node 0 there is only one term, which may be mere rounding. So that node takes the scale
    of the nearest other one.
    """
    hull = scales(f)
    terms = [k for k, height in enumerate(hull) if height > -math.inf]

    def largest(radius: float) -> float:
        if not terms or radius == -math.inf:
            return hull[0] if hull else -math.inf
        k = terms[bisect_left(terms[:-1], radius, key=lambda k: hull[k] - hull[k + 1])]
        return hull[k] + k * radius

    radii = list(map(f.ring.base.size, nodes))
    nearest = min((radius for radius in radii if radius > -math.inf), default=-math.inf)
    return [largest(max(radius, nearest)) for radius in radii]


def relative_residual(f: Polynomial[E], bounds: Scales) -> float:
    """The log norm of the largest ratio of a coefficient of f to its scale."""
    base, pairs = f.ring.base, zip(f.coefficients, bounds, strict=False)
    return max((base.size(c) - bound for c, bound in pairs if c != base.zero), default=-math.inf)


def cleaned(f: Polynomial[E], bounds: Scales, level: float | None = None) -> Polynomial[E]:
    """f without the coefficients that are negligible beside their scales.

    `level` is the log norm of the largest negligible ratio, and by default that of the tolerance.
    """
    base = f.ring.base
    if base.exact:
        return f

    def kept(c: E, bound: float) -> E:
        small = base.negligible(c, bound) if level is None else base.size(c) <= bound + level
        return base.zero if small else c

    return Polynomial(f.ring, [*map(kept, f.coefficients, bounds), *f.coefficients[len(bounds) :]])


def vector(f: Polynomial[E], length: int, bounds: Scales | None = None) -> Vector:
    """The coordinates of f's first `length` coefficients, with its own scales or with `bounds`."""
    base = f.ring.core.require_coordinates("linear algebra")
    coefficients = [*f.coefficients, *[base.zero] * length][:length]
    bounds = [*(scales(f) if bounds is None else bounds), *[-math.inf] * length][:length]
    zeros = base.coordinates(base.zero)
    return Vector(
        [c for x in coefficients for c in (zeros if x == base.zero else base.coordinates(x))],
        [bound for bound in bounds for _ in zeros],
    )


def power_of_two(base: SkewField[E], log_norm: float) -> E:
    """The largest power of two that has at most this log norm."""
    return base.scalar(Fraction(2) ** math.floor(log_norm))
