"""Least squares in an inexact ring: how far to project, and whether rounding has spoilt the result.

The minimiser is the `Projection` of the values. What the user evaluates, though, is its replayed
recurrence, or its coefficients; so each of those is compared with the projection at the samples.

Weights far apart make the problem *stiff*: rounding errors in the heavy samples can outweigh the
light ones. Projection with reorthogonalisation is still accurate unless heavy samples depend on
each other, and a second projection, with weights changed in their last bits, shows whether they do.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Generic

from skewinterp.algorithms.projection import Curve, Projection, log_ratio, norm_of
from skewinterp.algorithms.rounding import precision
from skewinterp.errors import Advice, bits_for, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side


def project(p: Projection[E], degree: int | None, tolerance: Scalar | None) -> float:
    """Go on up to `degree`, or until the residual is within `tolerance`; return that goal.

    It also stops where nothing but rounding is left, since higher terms would only fit that.
    """
    goal = p.tolerance if degree is None else p.floor
    if tolerance is not None:
        goal = max(norm_of(p.ring).base.field.size(tolerance), p.floor)

    def suffices() -> bool:
        unweighted_too = p.stiff and tolerance is None
        return p.residual(p.degree) <= goal and (
            not unweighted_too or max(p.measure(p.arnoldi.residual)) <= goal
        )

    p.reach(0)
    while p.degree != degree and not suffices():
        if (degree is None and p.stalls(goal)) or not p.reach(p.degree + 1):
            break
    return goal


def _perturbed(p: Projection[E]) -> Projection[E]:
    """The same projection, for weights that are changed in their last bits."""
    base = norm_of(p.ring).base
    with base.field.context():
        unit = base.field(2) ** (3 - precision(base))
        weights = [w - w * unit * (n % 5) for n, w in enumerate(p.samples.weights or ())]
    other = Projection(p.ring, replace(p.samples, weights=weights), p.degree)
    other.reach(p.degree)
    return other


class InexactFit(Generic[E]):
    """The polynomial that a projection has reached, as it is evaluated.

    Args:
        p: The projection.
        allowed: The highest degree that the user allows.

    Attributes:
        degree: That of the projection, or a lower one that suffers less from rounding.
        log_residual: log₂ of the relative residual.
    """

    def __init__(self, p: Projection[E], allowed: int | None) -> None:
        self._ring, self._samples, self._allowed = p.ring, p.samples, allowed
        self._field, self._tolerance = norm_of(p.ring).base.field, p.tolerance
        space, target = p.space, p.space.target()
        projection = space.combine([1, -1], [target, p.arnoldi.residual])

        def replayed(curve: Curve[E], degrees: Sequence[int]) -> tuple[list[float], int, Scalar]:
            """The head that is nearest to the projection: how near, its degree and its vector."""
            heads = space.replay(curve.recurrence, degrees)
            drifts = [p.measure(space.combine([1, -1], [head, projection])) for head in heads]
            return min(zip(drifts, degrees, heads, strict=True), key=lambda x: max(x[0]))

        # Replaying the recurrence magnifies rounding, and a lower degree may then come nearer.
        whole = p.curve(p.degree)
        self._drifts, self.degree, head = replayed(whole, [p.degree])
        if max(self._drifts) > p.floor + 4:
            self._drifts, self.degree, head = replayed(whole, range(p.degree, -1, -1))
        self._curve, residual = p.curve(self.degree), space.combine([1, -1], [target, head])
        self._distance, self._residuals = space.length(residual), p.measure(residual)
        self._totals = [p.arnoldi.distances[0]]
        with self._field.context():
            root = self._field.sqrt(self._field(p.rows))
            self._rounding = self._totals[0] / root
            self._typical = self._totals[0] / whole.recurrence.blocks[0][0].length
            if p.stiff:
                # The rounding of a heavy value would swamp the sum of squares of the others.
                self._distance = p.arnoldi.distances[self.degree + 1]
                self._totals.append(space.length(space.unweighted(target)))
                self._typical = self._totals[1] / root
                unit = [0] * (len(self._curve.recurrence.coefficients) - 1) + [1]
                (last,) = space.replay(self._curve.recurrence._replace(coefficients=unit), [-1])
                self._rounding = self._typical / space.length(space.unweighted(last))
                other = _perturbed(p)
                drifts = replayed(other.curve(other.degree), [min(self.degree, other.degree)])[0]
                self._drifts = list(map(max, self._drifts, drifts))
        self.log_residual = p.relative(self._distance)

    def check(self, p: Projection[E], goal: float) -> None:
        """Warn if rounding has moved the fit away from the minimiser, or has hidden terms of it."""
        residuals = p.measure(p.arnoldi.residual)
        for drift, residual in zip(self._drifts, residuals, strict=True):
            # A large residual makes the minimiser itself sensitive, and excuses 128 tolerances.
            if drift > max(p.tolerance, residual + p.tolerance + 7):
                what = f"rounding moves the fit of degree {p.degree} away from the minimiser"
                warn_inaccurate(what, drift, self._more_bits(p.curve(p.degree)))
                return
        if max(residuals) > max(goal, p.tolerance) and self._ended_early(p):
            warn_inaccurate(f"rounding hides the terms above degree {p.degree}", max(residuals))

    def _more_bits(self, curve: Curve[E]) -> Advice:
        """With more bits the fit goes on to the degree allowed, and its terms grow at this rate."""
        base, samples = self._ring.base, self._samples
        degree = min(self._allowed or curve.degree, len(samples.nodes))
        cancelled = curve.log_leading_term(base.largest(base.elements(samples.nodes)) + 1)
        return Advice(bits_for(cancelled / max(curve.degree, 1) * degree, precision(base)))

    def _ended_early(self, p: Projection[E]) -> bool:
        """Whether the basis ended too soon: f can take any value at one node of each class."""
        if not p.arnoldi.ended:
            return False
        core, base, weights = self._ring.core, norm_of(self._ring).base, self._samples.weights
        nodes = base.elements(self._samples.nodes)
        nodes = list(set(nodes if weights is None else compress(nodes, weights)))
        classes = core.require_quaternions("classes").classes(nodes) if core.quaternionic else nodes
        return p.arnoldi.dimensions[-1] < base.dimension * len(list(classes))

    @property
    def sum_of_squares(self) -> Scalar:
        with self._field.context():
            return self._distance * self._distance

    def values(self, nodes: Sequence[object], side: Side) -> Sequence[object]:
        """The values at some nodes. It warns where the rounding of the samples moves them.

        That rounding changes each coefficient of the curve alike, and the last basis polynomial
        grows fastest where no samples are.
        """
        size = self._field.size
        values, gain = self._curve.values(nodes, side, self._typical or self._field(1))
        error = size(gain) + size(self._rounding) + 1 - precision(self._ring.base)
        if error > self._tolerance:
            what = f"a node is too far from the samples for degree {self.degree}"
            advice = Advice(bits_help=False)
            warn_inaccurate(f"{what}, so that their rounding moves the value", error, advice)
        return values

    def polynomial(self) -> Polynomial[E]:
        """The curve multiplied out. It warns if the coefficients are a worse fit."""
        curve = self._curve
        f, space = curve.expand(), curve.space(self._samples)
        vector = curve.residual(space, f)
        vectors = vector, space.unweighted(vector)
        for vector, total, own in zip(vectors, self._totals, self._residuals, strict=False):
            residual = log_ratio(self._field, space.length(vector), total)
            # Coefficients may add the tolerance to the residual, or change half of its digits.
            slack = max(self._tolerance, own + self._tolerance / 2)
            if residual > max(slack, own) + math.log2(1 + 2 ** -abs(slack - own)):
                what = "the coefficients lose the accuracy of the fit, which its `evaluate` keeps"
                warn_inaccurate(what, residual, self._more_bits(curve))
                break
        return f
