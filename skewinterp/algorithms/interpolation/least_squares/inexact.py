"""An inexact fit: how far to project, and whether rounding has spoilt the result."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Generic

from skewinterp.algorithms.interpolation.least_squares.projection import Projection, relative_size
from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E, Scalar, tolerance_size
from skewinterp.rings.samples import Samples
from skewinterp.rings.shortcuts import Side

PATIENCE = {True: 2e8, False: 2e5}
"""The work N·degree², in arrays and without, after which a search goes on only if it gains."""


class InexactFit(Generic[E]):
    """The projection of samples up to `degree`, or until the residual is within `tolerance`.

    It stops where nothing but rounding is left: higher terms would only fit that.

    Attributes:
        residual: The size of the relative residual, of the curve as it is evaluated.
    """

    def __init__(
        self, ring: OreRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
    ) -> None:
        self._ring, self._samples = ring, samples
        self._field = ring.core.require_coordinates("least squares").field
        p = Projection(ring, samples, degree if tolerance is None else None)
        self._length = p.arnoldi.distances[0]
        self._tolerance = max(tolerance_size(ring.base), p.floor + 2)
        goal = self._tolerance if degree is None else p.floor
        if tolerance is not None:
            goal = max(self._field.size(tolerance), p.floor)
        p.reach(0)
        while p.residual(p.degree) > goal and p.degree != degree:
            if (degree is None and self._has_stalled(p)) or not p.reach(p.degree + 1):
                break
        self._choose(p, p.degree)
        if degree is None and self.residual > max(goal + 1, p.floor + 4):
            self._choose(p, knee := p.knee())
            what = f"no degree up to {p.degree} meets the tolerance, and this fit has degree {knee}"
            warn_inaccurate(what, self.residual)
        elif self._exceeds(self.residual, p.residual(p.degree)):
            warn_inaccurate(f"rounding spoils the fit of degree {p.degree}", self.residual)
        elif (
            p.degree != degree
            and self.residual > max(goal + 1, self._tolerance)
            and p.arnoldi.size < self._least_rank()
        ):
            warn_inaccurate(f"rounding hides the terms above degree {p.degree}", self.residual)

    def _has_stalled(self, p: Projection[E]) -> bool:
        work = len(self._samples.nodes) * p.degree**2
        patience = PATIENCE[self._ring.core.shortcuts.pays("sample_space", work)]
        return work > patience and p.noise(p.degree) > p.noise(p.degree // 2) - 1

    def _choose(self, p: Projection[E], degree: int) -> None:
        """Take the curve of `degree`; or a lower one, if replaying loses more than it gains."""
        distances = p.replayed(degree)
        sizes = list(map(p.relative, distances))
        if sizes[degree] > min(sizes) + 2**-20:
            degree = sizes.index(min(sizes))
        self._curve, self._distance = p.curve(degree), distances[degree]
        self.degree, self.residual = degree, sizes[degree]

    def _exceeds(self, found: float, least: float) -> bool:
        """Whether one residual is above another by the tolerance, and in half of its digits."""
        if found <= max(least, self._tolerance):
            return False
        gap = found + math.log2(-math.expm1((least - found) * math.log(2)))
        return gap > max(self._tolerance, least + self._tolerance / 2)

    def _least_rank(self) -> int:
        """A polynomial can take any value at one node of each class."""
        ring, weights = self._ring, self._samples.weights
        base = ring.core.require_coordinates("least squares")
        nodes = base.elements(self._samples.nodes)
        nodes = list(set(nodes if weights is None else compress(nodes, weights)))
        if ring.core.quaternionic:
            return 4 * len(list(ring.core.require_quaternions("classes").classes(nodes)))
        return base.dimension * len(nodes)

    @property
    def sum_of_squares(self) -> Scalar:
        with self._field.context():
            return self._distance * self._distance

    def values(self, nodes: Sequence[object], side: Side) -> Sequence[object]:
        return self._curve.values(nodes, side)

    def polynomial(self) -> Polynomial[E]:
        """The curve multiplied out, and checked at the samples."""
        curve, field = self._curve, self._field
        f, space = curve.expand(), curve.space(self._samples)
        residual = relative_size(field, space.length(curve.rest(space, f)), self._length)
        if self._exceeds(residual, self.residual):
            what = "the coefficients lose the accuracy of the fit, which its `evaluate` keeps"
            warn_inaccurate(what, residual)
        return f
