"""The model of rounding, from which every threshold of an inexact ring derives.

An inexact field has two numbers: its unit roundoff u = 2⁻ᵇⁱᵗˢ, and its tolerance τ, the relative
error that the data may have. A residual is always divided by its *scale*, the largest of the terms
that were added to make it. The quotient is the componentwise backward error of Oettli and Prager
(Numer. Math. 6, 1964), and is compared with four `Levels`:

    rounding    32·u       a few operations lose this much, so there is nothing left to explain
    accurate    1024·u     a stable algorithm loses this much, so nothing better is tried
    tolerance   τ          the residual counts as zero; a result beyond this is reported
    doubt       √τ         errors of τ can grow this far, as they do at a double zero

The scale of a node is the spread of the nodes about their median; see `clusters`. The scale of a
condition is its value, or the terms that cancel there; see `interpolation/residuals.py`.

The scale of a coefficient is the largest of the terms that were added to make it, raised to the
concave hull of its neighbours' scales (the Newton polygon). So no verdict changes when a polynomial
or its variable is rescaled, and zeros of every length count alike. A list of `scales` holds one log
norm for each power of z. Exact rings need no scales, and get an empty list.

Two other rings help. Binary floating-point numbers are rational, so an inexact ring has an exact
twin in which a job can be redone without rounding. And ℝ and ℂ lie in the quaternions, whose
methods then serve all three.

Magnitudes are held as *log norms*: log₂|x| for the absolute value |x|, which is not squared. They
overflow at no precision. docs/rounding.md states the model for users.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple, Protocol, cast, runtime_checkable

from skewinterp.algorithms.conjugacy import central_part, class_value
from skewinterp.arithmetic import newton_polygon
from skewinterp.errors import Advice, InputError, bits_for, warn_inaccurate
from skewinterp.linalg import Vector
from skewinterp.linalg.clusters import nearby_points
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.polynomial.twists import InnerAutomorphism, InnerDerivation, LinearMap
from skewinterp.rings.protocols import E, Field, Rounding, SkewField, require, tolerance_size
from skewinterp.tuning import DISTANCE_PROBES

Scales = Sequence[float]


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


precision = cast(Callable[[SkewField[E]], int], lru_cache(maxsize=64)(_precision))
"""The bits of an inexact ring: the least n for which 1 + 2⁻ⁿ is 1."""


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


def last_place(base: SkewField[E]) -> float:
    """The level 4·u, by which two roundings of one number may differ; at most the tolerance."""
    return min(2 - precision(base), tolerance_size(base))


def power_of_two(base: SkewField[E], log_norm: float) -> E:
    """The largest power of two that has at most this log norm."""
    return base.scalar(Fraction(2) ** math.floor(log_norm))


def _hull(log_norms: Scales) -> list[float]:
    """The least concave sequence above `log_norms`."""
    hull = list(log_norms)
    for m, n in pairwise(newton_polygon(log_norms)):
        for k in range(m + 1, n):
            hull[k] = hull[m] + (hull[n] - hull[m]) * (k - m) / (n - m)
    return hull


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
        short, long = sorted((list(map(base.size, h.coefficients)) for h in (f, g)), key=len)
        for k, own in enumerate(short):
            rows.append([-math.inf] * k + [own + other for other in long])
    hull = _hull(larger(*rows))
    if (derivation := f.ring.derivation) is None:
        return hull
    basis = f.ring.core.require_coordinates("rounding").basis()
    return _downwards(hull, max(base.size(derivation(e)) - base.size(e) for e in basis))


def log_radii(*polynomials: Polynomial[E]) -> list[float]:
    """About the log norms of the non-zero roots: the slopes of the Newton polygons."""
    return [a - b for g in polynomials for a, b in pairwise(scales(g)) if a > -math.inf]


def scales_after_division(bounds: Scales, *divisors: Polynomial[E]) -> list[float]:
    """`bounds`, with the errors that a division carries down to lower coefficients.

    An error passes from each coefficient to the next multiplied by a root of the divisor. The
    smallest root, at which a true remainder shows least, gives the most cautious verdicts.
    """
    return _downwards(bounds, min(log_radii(*divisors), default=-math.inf))


def scales_modulo(bounds: Scales, *moduli: Polynomial[E]) -> list[float]:
    """The same for the solution of congruences, whose errors also pass to higher coefficients."""
    root = max(log_radii(*moduli), default=math.inf)
    return list(
        accumulate(
            scales_after_division(bounds, *moduli), lambda below, own: max(own, below - root)
        )
    )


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


class Cluster(NamedTuple):
    """Several nodes that count as members of one conjugacy class, which in a field is one node.

    Attributes:
        positions: Their positions among all nodes, in rising order.
        log_scale: The log norm beside which their differences are judged.
    """

    positions: Sequence[int]
    log_scale: float


def reduces_by_classes(ring: PolynomialRing[E]) -> bool:
    """Whether conditions reduce class by class: z is central, over quaternions or a field."""
    core = ring.core
    if ring.is_twisted or not core.finite_dimensional:
        return False
    if core.quaternionic or Field in type(ring.base).__mro__:  # A field's basis may be costly.
        return True
    base = core.require_coordinates("the theory of classes")
    return base.dimension <= 2 or (base.exact and all(map(base.is_central, base.basis())))


def _classes(ring: PolynomialRing[E], nodes: Sequence[E]) -> Iterable[Sequence[int]]:
    """The positions of the nodes by class, where the scale of a node is its distance from 0."""
    if ring.core.quaternionic:
        return ring.core.require_quaternions("the theory of classes").classes(nodes)
    if ring.base.exact:
        equal: dict[E, list[int]] = {}
        for n, x in enumerate(nodes):
            equal.setdefault(x, []).append(n)
        return equal.values()
    base = require(ring.base, Rounding, "rounding")
    zero = base.field(0)
    points = [(x[0], x[1] if x[1:] else zero) for x in map(base.coordinates, nodes)]
    with base.field.context():
        return nearby_points(points, base.field.tolerance)


def clusters(ring: PolynomialRing[E], nodes: Sequence[E]) -> list[Cluster]:
    """The classes that hold more than one of the nodes, in a ring that `reduces_by_classes`.

    Inexact nodes are equivalent if they are so within the tolerance times their scale. The scale
    of x is its distance from the median of the nodes, or the typical such distance if that is
    more. It is at most |x|. It is at least 4 times the distance of the class from its centre, and
    so large that the rounding of x itself stays within the tolerance.
    """
    base = ring.base
    crowded = [group for group in _classes(ring, nodes) if len(group) > 1]
    if base.exact or not crowded:
        return [Cluster(group, 0.0) for group in crowded]
    ground, level = require(base, Rounding, "rounding"), levels(base)
    median = central_part(base, sorted(nodes, key=ground.coordinates)[len(nodes) // 2])
    distances = [base.size(x - median) for x in nodes]
    typical, found = sorted(distances)[(len(nodes) - 1) // 2], []
    for group in crowded:
        members = [nodes[n] for n in group]
        centre, length = central_part(base, members[0]), base.size(members[0])
        real = all(central_part(base, x) == x for x in members)
        own_rounding = relative(last_place(base) if real else level.rounding, level.tolerance)
        log_radius = base.largest(x - centre for x in members)
        scale = max(typical, distances[group[0]], length + own_rounding, log_radius + 2)
        if not -math.inf < scale < length:
            found.append(Cluster(group, length))
            continue
        # Move the members to this distance from 0, where the ring's own rule has the right scale.
        offset = centre * power_of_two(base, scale - length)
        pieces = _classes(ring, [x - centre + offset for x in members])
        found += [Cluster([group[n] for n in p], base.size(offset)) for p in pieces if len(p) > 1]
    return found


def _distances(ring: PolynomialRing[E], nodes: Sequence[E]) -> Iterator[list[float]]:
    """For a few of the nodes, the log distances to all others; for quaternions, between classes."""
    base, view = ring.base, ring.core.view("right")
    reach = round(max(base.largest(nodes), -1000))
    unit = power_of_two(base, -reach)
    nodes = [x * unit for x in nodes]
    for a in nodes[:: math.ceil(len(nodes) / DISTANCE_PROBES)]:
        if ring.core.quaternionic:
            quaternions = ring.core.require_quaternions("a class")
            row = [base.size(class_value(quaternions, view, a, x)) / 2 for x in nodes]
        else:
            row = [base.size(x - a) for x in nodes]
        yield [distance + reach for distance in row if distance > -math.inf]


def capacity(ring: PolynomialRing[E], nodes: Sequence[E]) -> float:
    """The mean log distance between nodes. Each of Newton's steps divides the values by that."""
    distances = [distance for row in _distances(ring, nodes) for distance in row]
    return sum(distances) / max(len(distances), 1)


def expected_loss(ring: PolynomialRing[E], nodes: Sequence[E]) -> float:
    """About how many bits the coefficients lose, if the values at the nodes follow no rule.

    A Lagrange polynomial has terms up to Π(R + |α|) at the largest node R, over Π|γ - α|.
    """
    lengths = [ring.base.size(x) for x in nodes]
    reach = max(lengths)
    growth = sum(math.log2(1 + 2 ** (length - reach)) for length in lengths if length > -math.inf)
    return growth + max(sum(reach - d for d in row) for row in _distances(ring, nodes))


# The exact twin of an inexact ring, and the quaternions around it.


@runtime_checkable
class _HasRelatives(Protocol[E]):
    """The part of `Rounding` that a user's inexact ring may lack."""

    def basis(self) -> Sequence[E]: ...
    def unrounded(self) -> Rounding[E] | None: ...
    def quaternions(self) -> SkewField[E] | None: ...


@lru_cache(maxsize=16)
def exact_twin(ring: PolynomialRing[E]) -> PolynomialRing[E] | None:
    """`ring` without rounding; `None` if its base has no such twin, or its maps are rounded."""
    base = ring.base
    if not (
        ring.core.finite_dimensional
        and isinstance(base, _HasRelatives)
        and (exact := base.unrounded())
    ):
        return None

    def copy(function: Callable[[E], E] | None) -> Callable[[E], E] | None:
        if isinstance(function, InnerAutomorphism):
            return InnerAutomorphism(exact.convert(function.unit))
        if isinstance(function, InnerDerivation):
            return InnerDerivation(exact.convert(function.element))
        return function and LinearMap(
            exact, tuple(exact.convert(function(e)) for e in base.basis())
        )

    try:
        return PolynomialRing(exact, copy(ring.twist), copy(ring.derivation), ring.variable)
    except InputError:
        return None


@lru_cache(maxsize=16)
def quaternion_ring(ring: PolynomialRing[E]) -> PolynomialRing[E] | None:
    """The inexact quaternion polynomials that are `ring` or hold it, if they can find zeros."""
    if ring.is_twisted:
        return None
    if isinstance(ring.base, _HasRelatives) and (quaternions := ring.base.quaternions()):
        return PolynomialRing(quaternions)
    return ring if ring.core.quaternionic and exact_twin(ring) else None


def change_ring(ring: PolynomialRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """f in a ring with more or fewer coordinates: to its `quaternion_ring`, or back."""
    if ring == f.ring:
        return f
    source, target = (r.core.require_coordinates("rounding") for r in (f.ring, ring))
    padding = [target.field(0)] * target.dimension
    rows = ([*source.coordinates(c), *padding][: target.dimension] for c in f.coefficients)
    return Polynomial(ring, map(target.from_coordinates, rows))
