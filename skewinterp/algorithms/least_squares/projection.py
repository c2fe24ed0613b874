"""Inexact least squares: project the values on an orthonormal basis of polynomials.

List the values of f at all nodes as one real vector. Multiplying f by z acts on it by a map Z,
so the polynomials up to a degree are a block Krylov space of Z on the constants. Arnoldi's
recurrence gives its orthonormal basis, and is replayed to evaluate elsewhere. This extends
Brubeck, Nakatsukasa and Trefethen, Vandermonde with Arnoldi (SIAM Review, 2021), to two sides.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Generic

from skewinterp.algorithms.least_squares.samples import sample_space
from skewinterp.algorithms.rounding import precision
from skewinterp.errors import Advice, NonFiniteError, bits_for, warn_inaccurate
from skewinterp.linalg.arnoldi import Arnoldi, Recurrence, Vector
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import from_coordinates
from skewinterp.rings.protocols import E, Field, Scalar, tolerance_size
from skewinterp.rings.samples import Samples, SampleSpace
from skewinterp.rings.shortcuts import Side


def relative_size(field: Field[Scalar], length: Scalar, unit: Scalar) -> float:
    """log₂(length / unit); ∞ for a length that has overflowed."""
    if length - length:
        return math.inf
    return field.size(length) - field.size(unit) if length else -math.inf


@dataclass(frozen=True)
class Curve(Generic[E]):
    """A polynomial as a recurrence in z - centre."""

    ring: OreRing[E]
    centre: Scalar
    recurrence: Recurrence

    @property
    def degree(self) -> int:
        return len(self.recurrence.blocks) - 1

    def growth(self, radius: float) -> float:
        """The size of the leading term of the last basis polynomial, at a node of size `radius`.

        Its coefficient is the inverse of the product of the lengths, beside that of a constant.
        """
        size = self.ring.core.require_coordinates("least squares").field.size
        return sum(radius - size(block[0].length) for block in self.recurrence.blocks[1:])

    def space(self, samples: Samples) -> SampleSpace:
        """Where the recurrence can be replayed."""
        return sample_space(self.ring, samples, self.centre, self.degree)

    def values(self, nodes: Sequence[object], side: Side) -> tuple[Sequence[object], float]:
        """The values at a column of nodes, and the size of their largest relative sensitivity.

        That is the change in a value, beside itself or the typical sample, when the last
        coefficient changes by the length of all. Basis polynomials grow fast where no samples are.
        """
        field = self.ring.core.require_coordinates("least squares").field
        blocks, coefficients = self.recurrence
        length = field.hypot(*coefficients)
        with field.context():
            typical = length / blocks[0][0].length
        samples = Samples(nodes, (), len(nodes) if side == "left" else 0)
        values, gain = self.space(samples).values(self.recurrence, typical or field(1))
        return values, field.size(gain) + field.size(length)

    def expand(self) -> Polynomial[E]:
        """The coefficients, which are the rows of the jet at zero."""
        count, base = self.degree + 1, self.ring.base
        jet = Samples([base.zero] * count, (), 0, links={k: k - 1 for k in range(1, count)})
        return Polynomial(self.ring, base.elements(self.space(jet).values(self.recurrence, 1)[0]))

    def rest(self, space: SampleSpace, f: Polynomial[E]) -> Vector:
        """What f leaves of the target of one of this curve's spaces, by Horner's rule."""
        base = self.ring.core.require_coordinates("least squares")
        start = space.start()
        total = space.combine([0], start[:1])
        for c in reversed(f.coefficients):
            scalars = [1, self.centre, *base.coordinates(c)]
            total = space.combine(scalars, [*space.apply([total]), total, *start])
        return space.combine([1, -1], [space.target(), total])


class Projection(Generic[E]):
    """The best approximations to some samples, degree by degree. Residuals are relative sizes.

    Attributes:
        floor: A residual that rounding alone explains.
    """

    def __init__(
        self, ring: OreRing[E], samples: Samples, degree: int | None, rank: int | None = None
    ) -> None:
        base, count = ring.core.require_coordinates("least squares"), len(samples.nodes)
        some = base.elements(samples.nodes[:: count // 64 + 1])
        # A median keeps the digits of nodes that lie far from zero, whatever outliers there are.
        self._centre = sorted(base.coordinates(x)[0] for x in some)[len(some) // 2]
        self._ring, self._field, self._count = ring, base.field, count
        self._radius = base.largest(some)
        self._rank = base.dimension * count if rank is None else rank
        self._space = sample_space(
            ring, samples, self._centre, min(count, 20 if degree is None else degree)
        )
        if degree is not None:
            self._space.reserve(min(base.dimension * (degree + 1), self._rank))
        self.floor = 3 - precision(base)
        # What vanishes is for the tolerance to say, unless it is far from the precision.
        vanishing = min(max(tolerance_size(base), 0.75 * self.floor), 0.5 * self.floor)
        self.arnoldi = Arnoldi(base.field, self._space, self._rank, vanishing)
        if not self.relative(self.arnoldi.distances[0]) < math.inf:
            raise NonFiniteError(f"the weighted values overflow in {base.field}")

    @property
    def degree(self) -> int:
        """The degree reached."""
        return len(self.arnoldi.distances) - 2

    def reach(self, degree: int) -> bool:
        """Go on to `degree`; false if the samples cannot tell such polynomials from lower ones."""
        while self.degree < degree and self.arnoldi.grow():
            pass
        return self.degree >= degree

    def relative(self, length: Scalar) -> float:
        """The size of a length over that of the values."""
        return relative_size(self._field, length, self.arnoldi.distances[0])

    def residual(self, degree: int) -> float:
        """Of the best polynomial of a degree that has been reached, or of zero for -1."""
        return self.relative(self.arnoldi.distances[degree + 1])

    def spare(self, degree: int) -> int:
        """The number of real conditions beyond those that the degree can always meet."""
        return self._rank - self.arnoldi.sizes[degree + 1]

    def noise(self, degree: int) -> float:
        """The residual for each spare condition. It stops falling where only noise is left."""
        return self.residual(degree) - math.log2(max(self.spare(degree), 1)) / 2

    def stalls(self, goal: float, patience: float = 1) -> bool:
        """Whether seconds of work are done, and at this pace `goal` is five times as far out."""
        work, degree = self._count * self.degree**2, self.degree
        budget = 2e8 if self._ring.core.shortcuts.pays("sample_space", work) else 2e5
        gain = self.noise(degree // 2) - self.noise(degree)
        return work > patience * budget and self.residual(degree) - goal > 8 * gain

    def knee(self) -> int:
        """The least degree beyond which the `noise` falls no further, while much is spare."""
        degrees = [d for d in range(self.degree + 1) if 4 * self.spare(d) >= self._rank] or [0]
        least = min(map(self.noise, degrees))
        return next(d for d in degrees if self.noise(d) <= least + 0.5)

    def curve(self, degree: int) -> Curve[E]:
        """The best polynomial of a degree that has been reached."""
        return Curve(self._ring, self._centre, self.arnoldi.recurrence.head(degree + 1))

    def polynomial(self, degree: int) -> Polynomial[E]:
        """The coefficients of `curve`; refined once, and tidied, if that leaves them as near."""
        curve, space = self.curve(degree), self._space
        f = curve.expand()
        rest = curve.rest(space, f)
        if self.relative(space.length(rest)) == math.inf:
            return f
        overlaps = space.project([rest], 0)[1][0][: len(curve.recurrence.coefficients)]
        g = f + replace(curve, recurrence=curve.recurrence._replace(coefficients=overlaps)).expand()
        return min(self._tidied(g), g, f, key=lambda h: self._miss(curve, h))

    def _miss(self, curve: Curve[E], f: Polynomial[E]) -> float:
        return max(self.relative(self._space.length(curve.rest(self._space, f))), self.floor - 2)

    def _tidied(self, f: Polynomial[E]) -> Polynomial[E]:
        """f without the coordinates whose terms are mere rounding beside its largest one."""
        base, field = self._ring.core.require_coordinates("least squares"), self._field
        powers = [k and k * self._radius for k in range(f.degree + 1)]
        terms = list(zip(f.coefficients, powers, strict=True))
        least = max((base.size(c) + power for c, power in terms), default=0) + self.floor - 2
        kept = [
            x if field.size(x) + power > least else field(0)
            for c, power in terms
            for x in base.coordinates(c)
        ]
        return from_coordinates(self._ring, kept)


# An inexact fit: how far to project, and whether rounding has spoilt the result.


class InexactFit(Generic[E]):
    """The projection of samples up to `degree`, or until the residual is within `tolerance`.

    It stops where nothing but rounding is left: higher terms would only fit that.

    Attributes:
        residual: The size of the relative residual, of the curve as it is evaluated.
    """

    def __init__(
        self, ring: OreRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
    ) -> None:
        self._ring, self._samples, self._allowed = ring, samples, degree
        self._field = ring.core.require_coordinates("least squares").field
        p = Projection(ring, samples, degree if tolerance is None else None)
        self._length = p.arnoldi.distances[0]
        self._tolerance = max(tolerance_size(ring.base), p.floor + 2)
        goal = self._tolerance if degree is None else p.floor
        if tolerance is not None:
            goal = max(self._field.size(tolerance), p.floor)
        p.reach(0)
        while p.residual(p.degree) > goal and p.degree != degree:
            if (degree is None and p.stalls(goal)) or not p.reach(p.degree + 1):
                break
        # Replaying the recurrence magnifies rounding, and a lower degree may then come nearer.
        distances, drifts = p.arnoldi.replay()
        self.degree = min(reversed(range(p.degree + 1)), key=lambda d: p.relative(drifts[d]))
        what, miss, advice = self._fault(p, p.relative(drifts[self.degree]), goal)
        if degree is None and p.relative(distances[self.degree]) > max(goal + 1, p.floor + 4):
            self.degree = min(self.degree, p.knee())
            advice = Advice(None, ("fit",), self.degree, bits_help=bool(what))
            what = f"no degree up to {p.degree} meets the tolerance"
            miss = p.relative(distances[self.degree])
        self._curve, self._distance = p.curve(self.degree), distances[self.degree]
        self.residual = p.relative(self._distance)
        if what:
            warn_inaccurate(what, miss, advice)

    def _fault(self, p: Projection[E], drift: float, goal: float) -> tuple[str, float, Advice]:
        """Why a curve that is `drift` away from the projection may not be the minimiser."""
        residual = p.residual(p.degree)
        if drift > max(self._tolerance, residual + 0.8 * self._tolerance):
            what = f"rounding moves the fit of degree {p.degree} away from the minimiser"
            return what, drift, self._more_bits(p.curve(p.degree))
        hides = residual > max(goal, self._tolerance) and self._hides(p)
        return f"rounding hides the terms above degree {p.degree}" * hides, residual, Advice()

    def _more_bits(self, curve: Curve[E]) -> Advice:
        """With more bits the fit goes on to the degree allowed, and its terms grow at this rate."""
        base = self._ring.base
        degree = min(self._allowed or curve.degree, len(self._samples.nodes))
        rate = curve.growth(base.largest(base.elements(self._samples.nodes)) + 1)
        return Advice(bits_for(rate / max(curve.degree, 1) * degree, precision(base)))

    def _hides(self, p: Projection[E]) -> bool:
        """Whether the basis ended too soon: f can take any value at one node of each class."""
        if not p.arnoldi.ended:
            return False
        ring, weights = self._ring, self._samples.weights
        base = ring.core.require_coordinates("least squares")
        nodes = base.elements(self._samples.nodes)
        nodes = list(set(nodes if weights is None else compress(nodes, weights)))
        count = len(nodes)
        if ring.core.quaternionic:
            count = len(list(ring.core.require_quaternions("classes").classes(nodes)))
        return p.arnoldi.size < base.dimension * count

    @property
    def sum_of_squares(self) -> Scalar:
        with self._field.context():
            return self._distance * self._distance

    def values(self, nodes: Sequence[object], side: Side) -> Sequence[object]:
        """Rounding errors in the samples spread evenly over the coefficients of the curve."""
        values, sensitivity = self._curve.values(nodes, side)
        error = (
            sensitivity - precision(self._ring.base) - math.log2(len(self._samples.nodes) / 4) / 2
        )
        if error > self._tolerance:
            what = f"a node is too far from the samples for degree {self.degree}"
            advice = Advice(bits_help=False)
            warn_inaccurate(f"{what}, so that their rounding moves the value", error, advice)
        return values

    def polynomial(self) -> Polynomial[E]:
        """The curve multiplied out, and checked at the samples."""
        curve, field = self._curve, self._field
        f, space = curve.expand(), curve.space(self._samples)
        residual = relative_size(field, space.length(curve.rest(space, f)), self._length)
        # Coefficients may change the residual by the tolerance, or in the last half of its digits.
        slack = max(self._tolerance, self.residual + self._tolerance / 2)
        if residual > max(slack, self.residual) + math.log2(1 + 2 ** -abs(slack - self.residual)):
            what = "the coefficients lose the accuracy of the fit, which its `evaluate` keeps"
            warn_inaccurate(what, residual, self._more_bits(curve))
        return f
