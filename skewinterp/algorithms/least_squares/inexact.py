"""Least squares in an inexact ring: how far to project, and whether rounding has spoilt the result.

The minimiser is the `Projection` of the values. What the user evaluates, though, is its replayed
recurrence, or its coefficients; so each of those is compared with the projection at the samples.

Weights far apart make the problem *stiff*: rounding errors in the heavy samples can outweigh the
light ones. Projection with reorthogonalisation is still accurate unless heavy samples depend on
each other, and a second projection, with weights changed in their last bits, shows whether they do.
"""

import math
from collections.abc import Sequence
from typing import Generic

from skewinterp.algorithms.projection import Curve, Projection, count_classes, norm_of
from skewinterp.algorithms.rounding import precision
from skewinterp.errors import Advice, bits_for, warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Samples, Side
from skewinterp.tuning import EXCUSED_BITS


def _advance(p: Projection[E], degree: int | None, tolerance: Scalar | None) -> float:
    """Project up to `degree`, or until the residual is within `tolerance`; return log₂ of that.

    It also stops where nothing but rounding is left, since higher terms would only fit that.
    """
    goal = p.tolerance if degree is None else p.floor
    if tolerance is not None:
        goal = max(p.field.size(tolerance), p.floor)
    elif degree is not None:
        p.arnoldi.reserve(p.space.dimension * (degree + 1))
    while p.reach(p.degree + 1) and p.degree != degree:
        if p.residual(p.degree) > goal:
            if degree is None and p.stalls(goal):
                break
        elif tolerance is not None or max(p.measure(p.arnoldi.residual)) <= goal:
            break
    return goal


def _perturbed(p: Projection[E]) -> Curve[E]:
    """The curve of the same projection, for weights that are changed in their last bits."""
    with p.field.context():
        unit = p.field(2) ** round(p.floor)
        weights = [w - w * unit * (n % 5) for n, w in enumerate(p.samples.weights or ())]
    other = Projection(p.ring, p.samples._replace(weights=weights))
    other.reach(p.degree)
    return other.curve(other.degree)


def _free_values(p: Projection[E]) -> int:
    """At least how many values can be chosen freely: in each class, up to two on one side."""
    nodes, cut = p.ring.base.elements(p.samples.nodes), p.samples.left
    count = count_classes(p.ring, p.samples)
    if p.ring.core.quaternionic:
        free = 0
        for group in p.ring.core.require_quaternions("a class").classes(nodes):
            left, right = ({nodes[n] for n in group if (n < cut) == own} for own in (True, False))
            free += min(max(len(left), len(right)), 2)
        count = max(count, free)
    return count


class InexactFit(Generic[E]):
    """The projection `p`, taken up to `degree` or until the residual is within `tolerance`.

    Attributes:
        degree: That of the projection, or a lower one that suffers less from rounding.
        log_residual: log₂ of the relative residual.
        suffices: Whether that is within the tolerance.
    """

    def __init__(self, p: Projection[E], degree: int | None, tolerance: Scalar | None) -> None:
        self._ring, self._samples, self._allowed = p.ring, p.samples, degree
        self._field, self._tolerance, space, arnoldi = p.field, p.tolerance, p.space, p.arnoldi
        goal = _advance(p, degree, tolerance)

        # Replaying the recurrence magnifies rounding, and a lower degree may then come nearer.
        with space.context():
            minimiser = arnoldi.target - arnoldi.residual
        for degrees in [p.degree], range(p.degree, -1, -1):
            heads = space.replay(arnoldi.recurrence, degrees)
            errors = [p.measure(head, minimiser) for head in heads[:-1]]
            best = min(range(len(degrees)), key=lambda n: max(errors[n]))
            if max(errors[best]) <= p.floor + 4:
                break
        self.degree, self._errors = degrees[best], errors[best]
        self._curve, self._residuals = p.curve(self.degree), p.measure(arnoldi.residual)

        # A typical value; and what the last coefficient changes by if all values change so much.
        with space.context():
            self._distance = space.length(arnoldi.target - heads[best])
            self._typical = space.length(arnoldi.target, False) / p.field.sqrt(p.field(space.count))
            self._response = self._typical / space.length(arnoldi.basis_vector(self.degree), False)
        if p.stiff:
            # The rounding of a heavy value would swamp the sum of squares of the others.
            self._distance, other = arnoldi.distances[self.degree + 1], _perturbed(p)
            again = space.replay(other.recurrence, [min(self.degree, other.degree)])[0]
            self._errors = list(map(max, self._errors, p.measure(again, minimiser)))
        self.log_residual = p.relative(self._distance)
        self.suffices = self.log_residual <= max(goal + 1, p.floor + 4)
        self._incomplete = arnoldi.ended and max(self._residuals) > max(goal, p.tolerance)

    def check(self, p: Projection[E]) -> None:
        """Warn if rounding has moved the fit away from the minimiser, or has hidden terms of it."""
        if (error := self._excess(self._errors)) is not None:
            what = f"rounding moves the fit of degree {p.degree} away from the minimiser"
            warn_inaccurate(what, error, self._more_bits(p, p.curve(p.degree)))
        elif self._incomplete:
            free = norm_of(p.ring).base.dimension * _free_values(p)
            if p.arnoldi.dimensions[-1] < free:
                what = f"rounding hides the terms above degree {p.degree}"
                warn_inaccurate(what, max(self._residuals))

    def _excess(self, errors: Sequence[float]) -> float | None:
        """The largest of the measured distances from the minimiser that is not excused."""
        tolerance, bits = self._tolerance, EXCUSED_BITS
        limits = (max(tolerance, min(own - bits, tolerance + bits)) for own in self._residuals)
        return max((e for e, limit in zip(errors, limits, strict=True) if e > limit), default=None)

    def _more_bits(self, p: Projection[E], curve: Curve[E]) -> Advice:
        """With more bits the fit goes on to the degree allowed, and cancels bits at this rate."""
        degree = min(self._allowed or curve.degree, p.space.count)
        rate = curve.cancellation(p.log_radius + 1) / max(curve.degree, 1)
        return Advice(bits_for(rate * degree, precision(p.ring.base)))

    @property
    def sum_of_squares(self) -> Scalar:
        with self._field.context():
            return self._distance * self._distance

    def values(self, nodes: Sequence[object], side: Side) -> Sequence[object]:
        """The values at some nodes. It warns where the rounding of the samples moves them.

        That rounding changes each coefficient of the curve alike, and the last basis polynomial
        grows fastest where no samples are.
        """
        rows, size = Samples(nodes, (), len(nodes) if side == "left" else 0), self._field.size
        values, gain = self._curve.values(rows, self._typical or self._field(1))
        error = size(gain) + size(self._response) + 1 - precision(self._ring.base)
        if error > self._tolerance:
            what = f"a node is too far from the samples for degree {self.degree}"
            advice = Advice(bits_help=False)
            warn_inaccurate(f"{what}, so that their rounding moves the value", error, advice)
        return values

    def polynomial(self) -> Polynomial[E]:
        """The curve multiplied out. It warns if that has other values at the samples."""
        curve, base, size = self._curve, self._ring.base, self._field.size
        f, p = curve.expand(), Projection(self._ring, self._samples)
        errors = p.measure(p.values_of(f), p.space.replay(curve.recurrence, [-1])[0])
        # Horner's rule can repeat the very errors of the coefficients, and so hide them.
        terms = (base.size(f[k]) + (k and k * size(curve.centre)) for k in range(f.degree + 1))
        hidden = max(terms) - size(self._typical) - precision(base) if f else -math.inf
        if (error := self._excess([max(error, hidden) for error in errors])) is not None:
            what = "the coefficients lose the accuracy of the fit, which its `evaluate` keeps"
            warn_inaccurate(what, error, self._more_bits(p, curve))
        return f
