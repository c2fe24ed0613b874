"""Reading the degree of a sampled polynomial off the residuals of its projections.

They fall off a cliff at that degree, down to the noise of the samples. Those of a smooth function,
or of a polynomial whose last terms drown in rounding, sink gradually, and tell no degree.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Generic, NamedTuple

from skewinterp.algorithms.interpolation.least_squares.projection import Projection
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.samples import Samples


class Verdict(NamedTuple):
    """A degree that meets the tolerance, and whether it is clearly that of the samples."""

    degree: int
    clear: bool


class Search(Generic[E]):
    """The search from below, among samples that make `rank` real conditions."""

    def __init__(self, ring: OreRing[E], samples: Samples, rank: int) -> None:
        self.ring, self.samples, self._rank = ring, samples, rank
        self.projection = Projection(ring, samples, None, rank)
        self._tolerance = max(tolerance_size(ring.base), self.projection.floor + 2)
        self._radius = ring.base.largest(ring.base.elements(samples.nodes))

    def run(self, limit: int, patience: float = math.inf, hopeful: bool = False) -> Verdict | None:
        """Go on up to the degree `limit`, or until it is clear that no degree will do."""
        p = self.projection
        while p.residual(p.degree) > self._tolerance:
            lost = p.degree > 0 and not hopeful and self._is_lost(patience)
            if p.degree >= limit or lost or not p.reach(p.degree + 1):
                return None
        first = next(d for d in range(p.degree + 1) if p.residual(d) <= self._tolerance)
        return self._verdict(first)

    def _is_lost(self, patience: float) -> bool:
        p, near = self.projection, self.near_degree()
        only_noise = near is not None and p.degree > 2 * near + 40
        return only_noise or self.is_hopeless() or p.stalls(self._tolerance, patience)

    def is_hopeless(self) -> bool:
        """Whether even a further term of rounding size would make the coefficients useless."""
        p = self.projection
        return p.curve(p.degree).growth(self._radius) > -2 * p.floor

    def _verdict(self, first: int) -> Verdict:
        """Look beyond the `first` degree within the tolerance, for as long as that gains."""
        p, last = self.projection, first
        while p.residual(last) > p.floor + 2:
            p.reach(last + 2)  # An even or odd function gains at every other degree.
            later = (d for d in range(last + 1, p.degree + 1) if p.spare(d))
            better = next((d for d in later if p.noise(d) < p.noise(last) - 2), None)
            if better is None:
                break
            last = better
        if last > first and self.is_cliff(last):
            return Verdict(last, True)
        if not p.spare(first):
            return Verdict(first, p.residual(first - 1) > self._tolerance + 3)
        return Verdict(first, self.is_cliff(first) or (last == first and self._drop(first) > 14))

    def _drop(self, degree: int) -> float:
        """The bits that a degree gains."""
        p = self.projection
        return p.residual(degree - 1) - max(p.residual(degree), p.floor - 2) if degree >= 0 else 0

    def is_cliff(self, degree: int) -> bool:
        """Whether a degree gains far more than the two before it."""
        return self._drop(degree) > 1.25 * max(self._drop(degree - 1), self._drop(degree - 2)) + 4

    def near_degree(self) -> int | None:
        """The degree of a cliff that ends above the tolerance, where five digits or more agree."""
        p = self.projection
        near = (d for d in range(p.degree) if self._tolerance < p.residual(d) < -17)
        return next((d for d in near if self._drop(d) > 10 and self.is_cliff(d)), None)

    def is_forced(self, degree: int) -> bool:
        """Whether this degree could meet any values."""
        return self.ring.core.require_coordinates("a count").dimension * (degree + 1) >= self._rank

    def _scales(self) -> Sequence[float]:
        """For each row, the size of the values at nodes up to about its own, below the largest."""
        base, samples = self.ring.base, self.samples
        size = self.ring.core.require_coordinates("a size").field.size
        nodes = list(map(base.size, base.elements(samples.nodes)))
        values = list(map(base.size, base.elements(samples.values)))
        if samples.weights is not None:
            values = [v + size(w) / 2 for v, w in zip(values, samples.weights, strict=True)]
        order = sorted(range(len(nodes)), key=nodes.__getitem__)
        largest = list(accumulate((values[n] for n in order), max))
        # Two rows ahead, since the first values may be small only because they are near a zero.
        scales = dict(zip(order, [*largest[2:], largest[-1], largest[-1]], strict=False))
        least = min(scale for scale in scales.values() if scale > -math.inf)
        return [max(scales[n], least) - largest[-1] for n in range(len(nodes))]

    def sees_few(self, degree: int) -> bool:
        """Whether the degree may only just suffice for the values that are not drowned by them."""
        seen = sum(scale > self._tolerance + 10 for scale in self._scales())
        return seen < len(self.samples.nodes) and 3 * (seen - 2) <= 4 * (degree + 1)

    def balanced(self) -> "Search[E] | None":
        """The search in which small values count as much as large ones, if they differ widely.

        Samples are usually rounded each by its own size, so the small ones know more digits.
        """
        scales, samples = self._scales(), self.samples
        if min(scales) > -10:
            return None
        field = self.ring.core.require_coordinates("a weight").field
        weights = samples.weights or [field(1)] * len(scales)
        with field.context():
            weights = [
                w * field(4 ** max(min(round(-scale), 500 - round(field.size(w) / 2)), 0))
                for w, scale in zip(weights, scales, strict=True)
            ]
        return Search(self.ring, replace(samples, weights=weights), self._rank)
