"""When a coefficient of an inexact polynomial counts as zero.

A coefficient is judged beside the terms that were added to make it, and beside its neighbours
through the concave hull of their sizes (the Newton polygon). So no verdict changes when a
polynomial or its variable is rescaled.
"""

import math
import random
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, zip_longest

from skewinterp.arithmetic import newton_polygon
from skewinterp.errors import InputError, warn_inaccurate
from skewinterp.linalg import Vector
from skewinterp.polynomial.element import OreRing, Polynomial
from skewinterp.rings.protocols import E, SkewField, tolerance_size
from skewinterp.rings.shortcuts import Side


def _hull(sizes: Sequence[float]) -> list[float]:
    """The least concave sequence above `sizes`."""
    hull = list(sizes)
    for m, n in pairwise(newton_polygon(sizes)):
        for k in range(m + 1, n):
            hull[k] = sizes[m] + (sizes[n] - sizes[m]) * (k - m) / (n - m)
    return hull


def _product_sizes(first: Sequence[float], second: Sequence[float]) -> list[float]:
    """The largest term in each coefficient of a product."""
    row = [-math.inf] * (len(first) + len(second) - 1 if first and second else 0)
    for m, size in enumerate(first):
        for k, other in enumerate(second, m):
            row[k] = max(row[k], size + other)
    return row


def _larger(*rows: Sequence[float]) -> list[float]:
    return [max(column) for column in zip_longest(*rows, fillvalue=-math.inf)]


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
        rows.append(_product_sizes(*([base.size(c) for c in h.coefficients] for h in (f, g))))
    hull = _hull(_larger(*rows))
    if (derivation := f.ring.derivation) is None:
        return hull
    basis = f.ring.core.require_coordinates("rounding").basis()
    return _downwards(hull, max(base.size(derivation(e)) - base.size(e) for e in basis))


def _downwards(bounds: Sequence[float], gain: float) -> list[float]:
    """`bounds`, when each coefficient also adds to the next lower one, times 2^gain."""
    return list(accumulate(reversed(bounds), lambda above, own: max(own, above + gain)))[::-1]


def root_sizes(divisors: Sequence[Polynomial[E]]) -> list[float]:
    """About the sizes of the roots that are not zero: the slopes of the Newton polygons."""
    return [a - b for g in divisors for a, b in pairwise(scales(g)) if a > -math.inf]


def carried(bounds: Sequence[float], *divisors: Polynomial[E]) -> list[float]:
    """`bounds`, with the errors that a division carries down to lower coefficients.

    An error passes from each coefficient to the next with the size of a root of the divisor. The
    smallest root, at which a true remainder shows least, gives the most cautious verdicts.
    """
    return _downwards(bounds, min(root_sizes(divisors), default=-math.inf))


def power_of_two(base: SkewField[E], size: float) -> E:
    """The largest power of two that has at most this size."""
    return base.scalar(Fraction(2) ** math.floor(size))


def noise(ring: OreRing[E], bounds: Sequence[float], seed: int = 0) -> Polynomial[E]:
    """Seeded rounding errors for coefficients of these scales: the tolerance to the power 3/2."""
    base, draw = ring.core.require_coordinates("rounding"), random.Random(seed)
    level = 1.5 * tolerance_size(base)

    def error(size: float) -> E:
        x = base.from_coordinates([base.field(draw.choice((-3, -2, 2, 3))) for _ in base.basis()])
        try:
            return x * power_of_two(base, size - 1.5)
        except InputError:  # It is out of the field's range.
            return base.zero

    sizes = (bound + level for bound in bounds)
    return Polynomial(ring, [error(size) if size > -math.inf else base.zero for size in sizes])


def spread(bounds: Sequence[float], *moduli: Polynomial[E]) -> list[float]:
    """`carried`, for the solution of congruences, whose errors also pass to higher coefficients."""
    root = max(root_sizes(moduli), default=math.inf)
    return list(accumulate(carried(bounds, *moduli), lambda below, own: max(own, below - root)))


def vector(f: Polynomial[E], length: int, bounds: Sequence[float] | None = None) -> Vector:
    """The coordinates of f's first `length` coefficients, with its own scales or with `bounds`."""
    base = f.ring.core.require_coordinates("linear algebra")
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


def largest_miss(f: Polynomial[E], bounds: Sequence[float]) -> float:
    """The largest size of a coefficient over its scale."""
    sized = zip(f.coefficients, bounds, strict=False)
    base = f.ring.base
    return max((base.size(c) - bound for c, bound in sized if c != base.zero), default=-math.inf)


def _division(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Sequence[float]
) -> tuple[Polynomial[E], Polynomial[E], list[float], list[float]]:
    """The quotient, the remainder, and its scales: the cautious ones, and those to judge it by.

    A large root of g magnifies rounding beyond the tolerance; dividing `noise` shows how far.
    """
    q, r = f.divmod(g, side=side)
    if f.ring.base.exact:
        return q, r, [], []
    bounds, tolerance = _larger(bounds, scales(f, (q, g))), tolerance_size(f.ring.base)
    cautious, magnified = carried(bounds, g), scales(noise(f.ring, bounds).divmod(g, side=side)[1])
    return q, r, cautious, _larger(cautious, [size + 3 - tolerance for size in magnified])


def remainder_with_scales(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Sequence[float] = ()
) -> tuple[Polynomial[E], list[float]]:
    """The remainder as it comes, and its scales. `bounds` are those of f, if known."""
    _, r, _, found = _division(f, g, side, bounds)
    return r, found


def divide(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Sequence[float] = ()
) -> tuple[Polynomial[E], Polynomial[E], list[float]]:
    """The quotient, the cleaned remainder, and its scales. `bounds` are those of f, if known.

    It warns if the remainder is all rounding, and yet too large to say that there is none.
    """
    q, r, cautious, found = _division(f, g, side, bounds)
    rest = cleaned(r, found)
    if r and not rest and (miss := largest_miss(r, cautious)) > tolerance_size(f.ring.base) / 2:
        warn_inaccurate("rounding hides whether a division leaves a remainder", miss)
    return q, rest, found


def check_miss(base: SkewField[E], what: str, miss: float) -> None:
    """Warn if a relative residual of size `miss` is beyond the tolerance."""
    if miss > tolerance_size(base):
        warn_inaccurate(what, miss)
