"""When a coefficient of an inexact polynomial counts as zero.

A coefficient is judged beside the terms that were added to make it, and beside its neighbours
through the concave hull of their sizes (the Newton polygon). So no verdict changes when a
polynomial or its variable is rescaled.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise, zip_longest

from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial.element import Polynomial
from skewinterp.rings.linalg import Vector
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


def _hull(sizes: Sequence[float]) -> list[float]:
    """The least concave sequence above `sizes`."""
    corners: list[int] = []
    for k in (k for k, size in enumerate(sizes) if size > -math.inf):
        while len(corners) > 1:
            m, n = corners[-2:]
            if (sizes[n] - sizes[m]) * (k - m) > (sizes[k] - sizes[m]) * (n - m):
                break
            corners.pop()
        corners.append(k)
    hull = list(sizes)
    for m, n in pairwise(corners):
        for k in range(m + 1, n):
            hull[k] = sizes[m] + (sizes[n] - sizes[m]) * (k - m) / (n - m)
    return hull


def scales(*terms: Polynomial[E] | tuple[Polynomial[E], Polynomial[E]]) -> list[float]:
    """The scale of each coefficient in a sum of `terms`: polynomials, and pairs for products.

    Exact rings need no scales, and get none.
    """
    rows: list[list[float]] = []
    for term in terms:
        f, g = term if isinstance(term, tuple) else (term, term.ring.one)
        base = f.ring.base
        if base.exact:
            return []
        row = [-math.inf] * (f.degree + g.degree + 1 if f and g else 0)
        others = [base.size(b) for b in g.coefficients]
        for m, size in enumerate(map(base.size, f.coefficients)):
            for k, other in enumerate(others, m):
                row[k] = max(row[k], size + other)
        rows.append(row)
    return _hull([max(column) for column in zip_longest(*rows, fillvalue=-math.inf)])


def _root_sizes(divisors: Sequence[Polynomial[E]]) -> list[float]:
    """About the sizes of the roots that are not zero: the slopes of the Newton polygons."""
    return [a - b for g in divisors for a, b in pairwise(scales(g)) if a > -math.inf]


def carried(bounds: Sequence[float], *divisors: Polynomial[E]) -> list[float]:
    """`bounds`, with the errors that a division carries down to lower coefficients.

    An error passes from each coefficient to the next with the size of a root of the divisor. The
    smallest root gives the most cautious verdicts.
    """
    root = min(_root_sizes(divisors), default=-math.inf)
    return list(accumulate(reversed(bounds), lambda above, own: max(own, above + root)))[::-1]


def spread(bounds: Sequence[float], *moduli: Polynomial[E]) -> list[float]:
    """`carried`, for the solution of congruences, whose errors also pass to higher coefficients."""
    root = max(_root_sizes(moduli), default=math.inf)
    return list(accumulate(carried(bounds, *moduli), lambda below, own: max(own, below - root)))


def vector(f: Polynomial[E], length: int, bounds: Sequence[float] | None = None) -> Vector:
    """The coordinates of f's first `length` coefficients, with its own scales or with `bounds`."""
    base = f.ring.base
    coefficients = [*f.coefficients, *[base.zero] * length][:length]
    bounds = [*(scales(f) if bounds is None else bounds), *[-math.inf] * length][:length]
    return Vector(
        [c for x in coefficients for c in base.coordinates(x)],
        [bound for bound in bounds for _ in range(base.dimension)],
    )


def value_scales(f: Polynomial[E], nodes: Sequence[E]) -> list[float]:
    """The size of the largest term of f at each node.

    The node 0 has one term only, which may be mere noise. It takes the scale of the nearest other.
    """
    hull = scales(f)
    terms = [k for k, size in enumerate(hull) if size > -math.inf]

    def largest(size: float) -> float:
        if not terms or size == -math.inf:
            return hull[0] if hull else -math.inf
        k = terms[bisect_left(terms[:-1], size, key=lambda k: hull[k] - hull[k + 1])]
        return hull[k] + k * size

    sizes = list(map(f.ring.base.size, nodes))
    nearest = min((size for size in sizes if size > -math.inf), default=-math.inf)
    return [largest(max(size, nearest)) for size in sizes]


def cleaned(f: Polynomial[E], bounds: Sequence[float]) -> Polynomial[E]:
    """`f` without the coefficients that are negligible beside their `scales`."""
    base = f.ring.base
    if base.exact:
        return f
    sized = zip(f.coefficients, [*bounds, *[-math.inf] * len(f.coefficients)], strict=False)
    return Polynomial(f.ring, [base.zero if base.negligible(c, s) else c for c, s in sized])


def divide(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Sequence[float] = ()
) -> tuple[Polynomial[E], Polynomial[E], list[float]]:
    """The quotient, the cleaned remainder, and its scales. `bounds` are those of f, if known."""
    q, r = f.divmod(g, side=side)
    bounds = [max(pair) for pair in zip_longest(bounds, scales(f, (q, g)), fillvalue=-math.inf)]
    bounds = carried(bounds, g)
    return q, cleaned(r, bounds), bounds


def check_divides(
    what: str, divisor: Polynomial[E], f: Polynomial[E], side: Side, bounds: Sequence[float] = ()
) -> None:
    """Warn if rounding has left a result `what` for which `divisor` does not divide `f`."""
    base = f.ring.base
    if base.exact or not divisor:
        return
    _, rest, bounds = divide(f, divisor, side, bounds)
    if rest:
        sized = zip(rest.coefficients, bounds, strict=False)
        miss = max(base.size(c) - bound for c, bound in sized if c != base.zero)
        warn_inaccurate(f"the {what} leaves a remainder", miss)
