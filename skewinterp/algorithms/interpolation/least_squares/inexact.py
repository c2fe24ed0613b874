"""An inexact fit: how far to project, and whether rounding has spoilt the result."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Generic

from skewinterp.algorithms.conditions.rounding import precision
from skewinterp.algorithms.interpolation.least_squares.projection import (
    Curve,
    Projection,
    relative_size,
)
from skewinterp.errors import Advice, bits_for, warn_inaccurate
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E, Scalar, tolerance_size
from skewinterp.rings.samples import Samples
from skewinterp.rings.shortcuts import Side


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
