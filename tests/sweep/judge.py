"""Comparisons in exact arithmetic, over the rational quaternions, which hold ℚ and ℚ(i) too.

Magnitudes are binary logarithms throughout, so that no precision overflows.
"""

import math
from itertools import pairwise, zip_longest

import gmpy2

from skewinterp import InconsistentError, Polynomial
from skewinterp.algorithms.ideals.divisibility import nearest_quotient
from sweep.data import EXACT, H, times

SLACK = math.log2(100)
"""A residual passes up to this factor above what the library promises."""

OPERATIONS = {}
"""Each operation by its name."""


def operation(share=4, quaternions_only=False):
    """Enter a function among the `OPERATIONS`. A dear one takes a smaller `share` of the seeds."""

    def enter(function):
        function.share, function.quaternions_only = share, quaternions_only
        OPERATIONS[function.__name__] = function
        return function

    return enter


class Case:
    """One trial: its source of data, its inexact ring, that ring's exact `twin`, and its size.

    Attributes:
        tolerance: The logarithm of the ring's tolerance.
        rounding: That of the relative error which a sum of about `size` products may have.
        worst: That of the largest residual so far, over what the library promises.
        warnings: Those that the library has given so far.
        inputs: All that was rounded, to show with a failure.
    """

    def __init__(self, draw, ring, twin, size):
        self.draw, self.ring, self.twin, self.size = draw, ring, twin, size
        self.tolerance, self.precision = log_tolerance(ring), precision(ring)
        self.rounding = math.log2(size + 1) - self.precision
        self.worst, self.warnings, self.inputs = -math.inf, [], []

    def rounded(self, value):
        """`value` in the inexact ring, and the binary value of that."""
        self.inputs.append(into(self.ring, value))
        return self.inputs[-1], exact(self.inputs[-1])

    def require(self, residual, bound, failure):
        """Assert that a residual is within `SLACK` of its bound."""
        if residual > -math.inf:
            self.worst = max(self.worst, excess := residual - bound)
            assert excess <= SLACK, f"{failure}, by 2^{excess:.0f} times its bound"

    def require_divisor(self, g, f, side, failure):
        """Assert that inexact f = q·g within the tolerance. Any q will do as a witness."""
        q, g, f = exact([nearest_quotient(f, g, side), g, f])
        self.require(at_zeros(g, f - times(side, q, g), [f], [q, g]), self.tolerance, failure)

    def require_zeros(self, f, nodes, side, failure, others=()):
        """Assert that exact f vanishes beside its terms. At 0 they are those of the next node."""
        hull = polygon([f])
        nearest = min((log_norm(x) for x in (*nodes, *others) if x), default=0)
        for x, value in zip(nodes, f.evaluate_many(nodes, side=side), strict=True):
            terms = largest_term(hull, max(log_norm(x), nearest))
            self.require(log_norm(value), terms + self.tolerance, failure)

    def require_independent(self, basis):
        """Assert that no change within rounding makes exact polynomials linearly dependent."""
        length = max((b.degree + 1 for b in basis), default=0)
        with gmpy2.context(precision=2 * self.precision):
            rows = [_entries_with_scales(b, length) for b in basis]
            while rows:
                row = rows.pop()
                clarity, k = max((abs(x) / scale, k) for k, (x, scale) in enumerate(row) if scale)
                assert clarity > gmpy2.exp2(2 - self.precision), "the basis is dependent"
                for other in rows:
                    t = other[k][0] / row[k][0]
                    pairs = zip(other, row, strict=True)
                    other[:] = [(x - t * y, max(a, abs(t) * b)) for (x, a), (y, b) in pairs]


def _entries_with_scales(f, length):
    """Each coordinate of f, beside the length of its coefficient."""
    lengths = [gmpy2.sqrt(f[k].norm()) for k in range(length)]
    return [(gmpy2.mpfr(x), lengths[k]) for k in range(length) for x in H.coordinates(f[k])]


def into(ring, value):
    """Elements and polynomials in `ring`, within any lists, tuples and dicts."""
    if isinstance(value, dict):
        return {key: into(ring, x) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [into(ring, x) for x in value]
    if isinstance(value, Polynomial):
        return Polynomial(ring, [into(ring, c) for c in value.coefficients])
    parts = value.ring.coordinates(value) if hasattr(value, "ring") else [value]
    return ring.base.from_coordinates([*map(gmpy2.mpq, parts), *_ZEROS][: ring.base.dimension])


_ZEROS = [gmpy2.mpq(0)] * 3


def exact(value):
    return into(EXACT, value)


def log_norm(x):
    if not (norm := x.norm()):
        return -math.inf
    return (math.log2(int(norm.numerator)) - math.log2(int(norm.denominator))) / 2


def log_tolerance(ring):
    return float(gmpy2.log2(ring.base.field.tolerance))


def precision(ring):
    return getattr(ring.base.field, "precision", 53)


def polygon(*terms):
    """The Newton polygon of a sum of products, each a list of polynomials, without cancellation."""
    rows = []
    for first, *others in terms:
        row = [log_norm(c) for c in first.coefficients]
        for f in others:
            norms = [log_norm(c) for c in f.coefficients]
            longer = [-math.inf] * (len(row) + f.degree)
            for m, a in enumerate(row):
                for k, b in enumerate(norms, m):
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
    """The largest ratio of a coefficient of `error` to the `polygon` of the terms."""
    pairs = zip_longest(map(log_norm, error.coefficients), polygon(*terms), fillvalue=-math.inf)
    return max((own - bound for own, bound in pairs if own > -math.inf), default=-math.inf)


def agrees(ring, found, wanted):
    """Whether an inexact polynomial is the exact one, to the tolerance to the power 0.6."""
    return beside(exact(found) - wanted, [wanted]) <= 0.6 * log_tolerance(ring)


def largest_term(hull, radius):
    """The largest term of a polynomial with this `polygon`, at a node of this length."""
    return max((h + k * radius if k else h for k, h in enumerate(hull)), default=-math.inf)


def at_zeros(g, error, *terms):
    """`beside`, at the lengths of the zeros of g. A zero at 0 takes the length of the next."""
    radii = [a - b for a, b in pairwise(polygon([g])) if a > -math.inf] or [-math.inf]
    own, hull = polygon([error]), polygon(*terms)
    pairs = ((largest_term(own, radius), largest_term(hull, radius)) for radius in radii)
    return max((a - b for a, b in pairs if a > -math.inf), default=-math.inf)


def is_monic(f):
    return f[f.degree] == f.ring.base.one


def solved(job, *arguments, **options):
    """The result of a job, or `None` if it has no solution."""
    try:
        return job(*arguments, **options)
    except InconsistentError:
        return None
