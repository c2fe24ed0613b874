"""Divisibility. An inexact f is a multiple of g if a change within the tolerance makes it one.

Long division puts all rounding into the lowest coefficients, magnified by the large roots of g.
But f = q·g is a linear system for q with deg g equations to spare, and pivoting finds the ones to
leave out. For a linear g that is composite deflation (Peters and Wilkinson, 1971).
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from skewinterp import linalg
from skewinterp.errors import NonFiniteError, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.ring import common_ring
from skewinterp.polynomial.tolerance import carried, largest_miss, noise, scales, spread
from skewinterp.polynomial.view import View
from skewinterp.rings.protocols import E, Field, Scalar, tolerance_size
from skewinterp.rings.shortcuts import Side

# Linear equations whose rank is not known, in an inexact field.

_STEP = 8
"""The bits by which the demand on a pivot is lowered, when no column meets it."""


def _column_order(field: Field[Scalar], columns: Sequence[linalg.Vector]) -> list[int]:
    """The columns in their own order, except that those with a small pivot wait."""
    waiting, order = {n: list(column.entries) for n, column in enumerate(columns)}, []
    rows, floor = list(range(len(columns[0].entries))), field.size(field.tolerance)
    for demand in range(-_STEP, math.floor(max(floor, -200)), -_STEP):
        for n, column in list(waiting.items()) if rows else ():
            _, p = max((abs(column[k]), k) for k in rows)
            if column[p] and field.size(column[p]) >= columns[n].scales[p] + demand:
                order.append(n)
                del waiting[n]
                rows.remove(p)
                for other in waiting.values():
                    factor = other[p] / column[p]
                    other[:] = [x - factor * y for x, y in zip(other, column, strict=True)]
    return [*order, *waiting]


def solve(
    field: Field[Scalar], columns: Sequence[linalg.Vector], target: linalg.Vector
) -> tuple[list[Scalar] | None, list[list[Scalar]]]:
    """`linalg.solve` for a square system. A small pivot taken early would blur the later ones."""
    if not field.tolerance:
        return linalg.solve(field, columns, target)
    with field.context():
        order = _column_order(field, columns)
    found, kernel = linalg.solve(field, [columns[n] for n in order], target)

    def restored(x: list[Scalar]) -> list[Scalar]:
        return [c for _, c in sorted(zip(order, x, strict=True))]

    return found and restored(found), list(map(restored, kernel))


_ELIMINATION_IS_DEAR = 2000
"""The work from which it pays to see first whether long division is conclusive."""

_FAR_BELOW = -1e9
"""A size for each power of z that divides f: those zero coefficients have to be met first."""


def _equations(view: View[E], g: Sequence[E], count: int) -> list[dict[int, E]]:
    """For each power of z, its coefficient in zⁿ·g by n < `count`."""
    rows: list[dict[int, E]] = [{} for _ in range(len(g) + count - 1)]
    for n in range(count):
        for k, c in enumerate(g, n if view.central else 0):
            if c != view.zero:
                rows[k][n] = c
        g = g if view.central else view.times_z(g)
    return rows


def _eliminate(view: View[E], f: Sequence[E], g: Sequence[E], bounds: Sequence[float]) -> list[E]:
    """Solve f = q·g from the top, each time by the equation that its `bounds` blur the least."""
    count, mul, size = len(f) - len(g) + 1, view.mul, view.base.size
    rows, targets = _equations(view, g, count), list(f)
    unused, pivots = list(range(count, len(f))), []
    for n in reversed(range(count)):
        unused.append(n)
        holders = [k for k in (*unused, *range(0 if view.central else n)) if n in rows[k]]
        p = max((k for k in holders if k >= n), key=lambda k: size(rows[k][n]) - bounds[k])
        unused.remove(p)
        inverse = view.one / rows[p].pop(n)
        pivots.append((n, p, inverse))
        for k in holders:
            if k != p:
                factor, row = mul(inverse, rows[k].pop(n)), rows[k]
                targets[k] -= mul(targets[p], factor)
                for m, c in rows[p].items():
                    row[m] = row.get(m, view.zero) - mul(c, factor)
    q: list[E] = []
    for _, p, inverse in reversed(pivots):
        q.append(
            mul(targets[p] - sum((mul(q[m], c) for m, c in rows[p].items()), view.zero), inverse)
        )
    return q


def leeway(bounds: Sequence[float], g: Polynomial[E]) -> list[float]:
    """The `bounds` of a multiple of g, raised for the roots of g at 0.

    Such a root sees one coefficient alone, which may be mere rounding beside the next ones.
    """
    roots = next(k for k, c in enumerate(g.coefficients) if c != g.ring.base.zero)
    if not roots:
        return list(bounds)
    raised = [size + tolerance_size(g.ring.base) / 3 for size in carried(bounds, g)]
    return [*map(max, bounds[:roots], raised), *bounds[roots:]]


def nearest_quotient(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Sequence[float] = ()
) -> Polynomial[E]:
    """A q for which f = q·g, or g·q on the left, needs about the least relative change of f.

    `bounds` are the scales of f, if it is a difference.
    """
    ring, view = f.ring, f.ring.core.view(side)
    if ring.base.exact or not 0 < g.degree <= f.degree:
        return f.divmod(g, side=side)[0]
    bounds = bounds or scales(f)
    bounds = [max(size, _FAR_BELOW * (len(bounds) - k)) for k, size in enumerate(bounds)]
    with suppress(NonFiniteError):
        q, r = f.divmod(g, side=side)
        if largest_miss(r, bounds) <= 1.5 * tolerance_size(ring.base):
            return q
    fast, count = ring.core.shortcuts, f.degree - g.degree + 1
    if fast.pays("nearest_quotient", count * g.degree * min(count, g.degree)) and (
        quick := fast.nearest_quotient(f.coefficients, g.coefficients, side, bounds)
    ):
        return Polynomial(ring, quick)
    if side == "right":
        return Polynomial(ring, _eliminate(view, f.coefficients, g.coefficients, bounds))
    found = _eliminate(view, view.reorder(f.coefficients), view.reorder(g.coefficients), bounds)
    return Polynomial(ring, ring.core.view("right").reorder(found))


def product_miss(
    f: Polynomial[E], q: Polynomial[E], g: Polynomial[E], side: Side
) -> tuple[float, float]:
    """By how much f differs from q·g: beside the terms of that product, and beside f alone."""
    rest = f - f.ring.core.view(side).mul(q, g)
    return largest_miss(rest, leeway(scales(f, (q, g)), g)), largest_miss(
        rest, leeway(scales(f), g)
    )


def least_remainder(
    f: Polynomial[E], g: Polynomial[E], side: Side, bounds: Sequence[float]
) -> tuple[Polynomial[E], float]:
    """What f with these `bounds` differs from a multiple of g, and its size beside them."""
    bounds = spread([*bounds, *[-math.inf] * (g.degree - len(bounds))], g)
    rest = f - f.ring.core.view(side).mul(nearest_quotient(f, g, side, bounds), g)
    return rest, largest_miss(rest, bounds)


def _far_from_dividing(g: Polynomial[E], f: Polynomial[E], side: Side) -> bool:
    """Whether long division leaves far more than it makes of errors at the tolerance."""
    with suppress(NonFiniteError):
        q, r = f.divmod(g, side=side)
        errors = noise(f.ring, leeway(scales(f, (q, g)), g)).divmod(g, side=side)[1]
        return largest_miss(r, scales(errors)) > 10 - tolerance_size(f.ring.base) / 2
    return False


def verdict(miss: float, own_miss: float, tolerance: float) -> bool:
    """Whether the misses of `product_miss` count as zero. It warns if cancellation decides that."""
    if miss <= tolerance and own_miss > tolerance / 2:
        warn_inaccurate("rounding hides whether a division leaves a remainder", own_miss)
    return miss <= tolerance


def divides(g: object, f: object, *, side: Side) -> bool:
    """Whether f = g·q for some q on the left side, or f = q·g on the right.

    In an inexact ring, each coefficient may be off by the tolerance, relative to its terms.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("gmp"))("(z - i)(z - j)")
    >>> divides("z - i", f, side="left"), divides("z - i", f, side="right")
    (True, False)
    """
    g, f = common_ring(g, f)
    side, tolerance = f.ring.core.view(side).side, tolerance_size(f.ring.base)
    if not 0 < g.degree <= f.degree:
        return g.degree == 0 or not f
    if tolerance == -math.inf:
        return not f.divmod(g, side=side)[1]
    m, n = sorted((g.degree, f.degree - g.degree))
    if m * m * n > _ELIMINATION_IS_DEAR and _far_from_dividing(g, f, side):
        return False
    return verdict(*product_miss(f, nearest_quotient(f, g, side), g, side), tolerance)
