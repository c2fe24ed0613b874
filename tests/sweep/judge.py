"""Comparisons in exact arithmetic. A size is a binary logarithm."""

import math
from itertools import pairwise, zip_longest

import gmpy2

from skewinterp import InconsistentError, Polynomial
from skewinterp.algorithms.ideals.divisibility import nearest_quotient
from sweep.data import EXACT, H, times


def into(ring, value):
    """Elements and polynomials in `ring`, within any lists, tuples and dicts."""
    if isinstance(value, dict):
        return {key: into(ring, x) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [into(ring, x) for x in value]
    if isinstance(value, Polynomial):
        return Polynomial(ring, [into(ring, c) for c in value.coefficients])
    return ring.base.from_coordinates([gmpy2.mpq(c) for c in value.ring.coordinates(value)])


def exact(value):
    return into(EXACT, value)


def both(ring, value):
    """`value` rounded, and the binary value of that."""
    rounded = into(ring, value)
    return rounded, exact(rounded)


def size(x):
    norm = x.norm()
    return (
        (math.log2(int(norm.numerator)) - math.log2(int(norm.denominator))) / 2 if x else -math.inf
    )


def allowed(ring):
    """The size of the largest relative residual that passes: 100 tolerances."""
    return size(H.convert(ring.base.field.tolerance)) + math.log2(100)


def close(ring):
    """The size of the largest relative difference that is an agreement."""
    return 0.6 * size(H.convert(ring.base.field.tolerance))


def polygon(*terms):
    """The Newton polygon of a sum of products, each a list of polynomials, without cancellation."""
    rows = []
    for first, *others in terms:
        row = [size(c) for c in first.coefficients]
        for f in others:
            sizes, longer = [size(c) for c in f.coefficients], [-math.inf] * (len(row) + f.degree)
            for m, a in enumerate(row):
                for k, b in enumerate(sizes, m):
                    longer[k] = max(longer[k], a + b)
            row = longer
        rows.append(row)
    hull = [max(column) for column in zip_longest(*rows, fillvalue=-math.inf)]

    def slope(m, n):
        return (hull[n] - hull[m]) / (n - m)

    corners = []
    for k in (k for k, height in enumerate(hull) if height > -math.inf):
        while len(corners) > 1 and slope(*corners[-2:]) <= slope(corners[-1], k):
            corners.pop()
        corners.append(k)
    for m, n in pairwise(corners):
        hull[m:n] = [hull[m] + slope(m, n) * k for k in range(n - m)]
    return hull


def beside(error, *terms):
    """The largest size of a coefficient of `error` over the `polygon`."""
    pairs = zip_longest(map(size, error.coefficients), polygon(*terms), fillvalue=-math.inf)
    return max((own - bound for own, bound in pairs if own > -math.inf), default=-math.inf)


def agrees(ring, found, wanted):
    """Whether an inexact polynomial is the exact one, to `close`."""
    return beside(exact(found) - wanted, [wanted]) <= close(ring)


def at_radius(hull, radius):
    """The size of the largest term."""
    return max((h + k * radius if k else h for k, h in enumerate(hull)), default=-math.inf)


def seen_by(g, error, *terms):
    """`beside`, at the radii of the zeros of g. A zero at 0 takes the radius of the next."""
    radii = [a - b for a, b in pairwise(polygon([g])) if a > -math.inf] or [-math.inf]
    own, hull = polygon([error]), polygon(*terms)
    sizes = ((at_radius(own, radius), at_radius(hull, radius)) for radius in radii)
    return max((a - b for a, b in sizes if a > -math.inf), default=-math.inf)


def nearly_divides(g, f, side):
    """Whether inexact f = q·g up to `allowed`. The library proposes q, and the check is exact."""
    ring, (q, g, f) = f.ring, exact([nearest_quotient(f, g, side), g, f])
    return seen_by(g, f - times(side, q, g), [f], [q, g]) <= allowed(ring)


def residual(evaluate, given):
    """The size of the largest miss of exact conditions, over the largest value."""
    rows = [(evaluate(x, side=side) - c, c) for side, own in given.items() for x, c in own]
    miss, largest = (max(map(size, column)) for column in zip(*rows, strict=True))
    return miss - largest if miss > -math.inf else miss


def solved(job, inexact, binary):
    """The results of a job in both rings, with `None` for no solution."""
    results = []
    for arguments in inexact, binary:
        try:
            results.append(job(*arguments))
        except InconsistentError:
            results.append(None)
    assert results[0] is not None or results[1] is None, "a solution exists, and is denied"
    return results
