"""Inexact least squares: the projection of sampled values on an orthonormal basis of polynomials.

List the values of f at all nodes as one real vector. Multiplying f by z acts on it by a linear map
Z, so the polynomials of degree at most d are the block Krylov space

    span(C, Z·C, …, Zᵈ·C),    where C holds the constants.

Arnoldi's recurrence gives an orthonormal basis of it, and is replayed to evaluate elsewhere. This
extends Brubeck, Nakatsukasa and Trefethen, Vandermonde with Arnoldi (SIAM Review, 2021), to two
sides. `fit`, `lowest_degree` and the advice of `interpolate` all build on it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from itertools import combinations
from typing import TYPE_CHECKING, Generic, NamedTuple, cast

from skewinterp import tuning
from skewinterp.algorithms.problem import Problem
from skewinterp.algorithms.rounding import levels, precision
from skewinterp.errors import NonFiniteError, UnsupportedError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, from_coordinates
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import Conjugation, E, Scalar, in_kind, offered
from skewinterp.rings.shortcuts import Samples, SampleSpace

if TYPE_CHECKING:  # The module imports NumPy.
    from skewinterp.linalg.arnoldi import Array, Curve, Space


class Norm(Generic[E]):
    """The norm x·x̄ = Σ square·coordinate² that least squares minimises, or `UnsupportedError`.

    Attributes:
        base: The ring of coefficients, with its coordinates.
        squares: The norm of each element of its basis.
        products: The coordinates of the product of any two of these.
    """

    def __init__(self, ring: PolynomialRing[E]) -> None:
        ring.core.require_central("least squares")
        self.base = base = ring.core.require_coordinates("least squares")
        involution = offered(base, Conjugation) if base.dimension > 1 else None
        self.conjugate: Callable[[E], E] = involution.conjugate if involution else lambda x: x
        self.squares = list(map(self, base.basis()))
        self.products = [[base.coordinates(e * f) for f in base.basis()] for e in base.basis()]
        if not self._is_definite():
            raise UnsupportedError(
                f"least squares needs a norm that is positive in an ordered field, and that of "
                f"{ring.base} is not"
            )

    def _is_definite(self) -> bool:
        base, bar = self.base, self.conjugate
        try:
            positive = not base.field.characteristic and all(
                square > base.field(0) for square in self.squares
            )
        except TypeError:
            return False
        return (
            positive
            and all(e * bar(e) == base.scalar(self(e)) for e in base.basis())
            and all(e * bar(f) == -f * bar(e) for e, f in combinations(base.basis(), 2))
        )

    def __call__(self, x: E) -> Scalar:
        return self.base.coordinates(x * self.conjugate(x))[0]


norm_of = cast(Callable[[PolynomialRing[E]], Norm[E]], lru_cache(maxsize=64)(Norm))
"""The `Norm` of a ring, which is checked only once."""


def has_norm(ring: PolynomialRing[E]) -> bool:
    """Whether least squares applies to `ring`."""
    try:
        norm_of(ring)
    except UnsupportedError:
        return False
    return True


def samples_of(problem: Problem[E]) -> Samples:
    """The left and right values of a problem."""
    rows = problem.left + problem.right
    return Samples([node for node, _ in rows], [value for _, value in rows], len(problem.left))


def _space(ring: PolynomialRing[E], samples: Samples, centre: Scalar) -> tuple[Space, SampleSpace]:
    """The vectors of some samples, on which Z is z - centre; and their coordinates."""
    from skewinterp.linalg.arnoldi import Space

    norm, (nodes, values, left, weights, links) = norm_of(ring), samples
    base = norm.base

    def column(rows: Array) -> Foreign:
        if any(x - x for x in rows.flat):
            raise NonFiniteError(f"a result overflowed in {base.field}")
        return in_kind(base, nodes, list(map(base.from_coordinates, rows.tolist())))

    shortcuts = ring.core.shortcuts
    pays = shortcuts.pays("sample_space", len(nodes))
    rows = shortcuts.sample_space(samples, centre) if pays else None
    if not isinstance(rows, SampleSpace):  # A user's shortcut may return a space of its own kind.
        shifted = [base.coordinates(x - base.scalar(centre)) for x in base.elements(nodes)]
        rows = SampleSpace(shifted, list(map(base.coordinates, base.elements(values))), column)
    return Space(base.field, norm.products, rows.nodes, left, weights, links), rows


def evaluate(
    ring: PolynomialRing[E], curve: Curve, rows: Samples, unit: Scalar
) -> tuple[Foreign, Scalar]:
    """`Space.values`, as a column of elements."""
    space, coordinates = _space(ring, rows, curve.centre)
    values, gain = space.values(curve, unit)
    return coordinates.column(values), gain


def expand(ring: PolynomialRing[E], curve: Curve) -> Polynomial[E]:
    """The coefficients of a curve, which are the rows of its jet at zero."""
    length = curve.degree + 1
    jet = Samples([ring.base.zero] * length, (), 0, links={k: k - 1 for k in range(1, length)})
    return Polynomial(ring, evaluate(ring, curve, jet, 1)[0])


class Validation(NamedTuple):
    """The degree that best predicts left-out samples, and log₂ of its relative error in that."""

    degree: int
    log_error: float


class Projection(Generic[E]):
    """The best approximations to samples of positive weight, degree by degree.

    Residuals are given as log₂ of their length over that of the values. `rank` is the number of
    independent real conditions, where the samples are known to make fewer than their rows.

    Attributes:
        floor: A residual that rounding alone explains.
        tolerance: A residual that counts as zero.
        stiff: Whether the weights are so far apart that the rounding of heavy rows could hide the
            light ones. Then all is judged without the weights as well.
    """

    def __init__(self, ring: PolynomialRing[E], samples: Samples, rank: int | None = None) -> None:
        from skewinterp.linalg.arnoldi import Arnoldi

        base, nodes, weights = norm_of(ring).base, samples.nodes, samples.weights or [1]
        self.ring, self.samples, self.field, bits = ring, samples, base.field, precision(base)
        self.rank = base.dimension * len(nodes) if rank is None else rank
        # The model's level of rounding is for the worst row, and a mean is two bits smaller.
        self.floor = 3 - bits
        self.tolerance = max(levels(base).tolerance, self.floor + 2)
        # A loose or a strict tolerance says little about which basis vectors are mere rounding.
        vanishing = min(max(self.tolerance, 0.75 * self.floor), 0.5 * self.floor)
        size = base.field.size
        spread = size(base.field(max(weights))) - size(base.field(min(weights)))
        self.stiff = spread - bits > vanishing
        # A median keeps the digits of nodes that lie far from zero, whatever outliers there are.
        some = base.elements(nodes[:: len(nodes) // 9 + 1])
        self._centre = sorted(base.coordinates(x)[0] for x in some)[len(some) // 2]
        self.space, coordinates = _space(ring, samples, self._centre)
        target = self.space.vector(coordinates.values)
        self.arnoldi = Arnoldi(self.space, target, self.rank, vanishing, self.stiff)
        if not self.residual(-1) < math.inf:
            raise NonFiniteError(f"the weighted values overflow in {base.field}")

    @cached_property
    def _log_radius(self) -> float:
        return self.ring.base.largest(self.ring.base.elements(self.samples.nodes))

    @property
    def degree(self) -> int:
        """The degree reached."""
        return len(self.arnoldi.distances) - 2

    def reach(self, degree: int) -> bool:
        """Go on to `degree`; false if the samples cannot tell such polynomials from lower ones."""
        while self.degree < degree and self.arnoldi.grow():
            pass
        return self.degree >= degree

    def relative(self, length: Scalar, unit: Scalar = None) -> float:
        """log₂ of a length over a `unit`, by default that of the values; ∞ after an overflow."""
        if length - length:
            return math.inf
        size = self.field.size
        return size(length) - size(unit or self.arnoldi.distances[0]) if length else -math.inf

    def measure(self, vector: Array, other: Array | int = 0) -> list[float]:
        """The `relative` distance of two vectors; if the weights are stiff, also without them."""
        length, target = self.space.length, self.arnoldi.target
        with self.space.context():
            vector = vector - other
        kinds = (True, False) if self.stiff else (True,)
        return [self.relative(length(vector, kind), length(target, kind)) for kind in kinds]

    def residual(self, degree: int) -> float:
        """That of the best polynomial of a degree that has been reached, or of zero for -1."""
        return self.relative(self.arnoldi.distances[degree + 1])

    def spare(self, degree: int) -> int:
        """The number of real conditions beyond those that the degree can always meet."""
        return self.rank - self.arnoldi.dimensions[degree + 1]

    def is_forced(self, degree: int) -> bool:
        """Whether a degree that has been reached would meet any values like these.

        Then no condition is spare; or one sample is, but the term before gained nothing. That
        happens to even or odd values at symmetric nodes, however rough they are.
        """
        if degree < tuning.NOISE_DEGREES or self.spare(degree) != self.space.dimension:
            return not self.spare(degree)
        if self.samples.weights is not None:  # They would hide the symmetry.
            plain = Projection(self.ring, self.samples._replace(weights=None))
            return plain.reach(degree) and plain.is_forced(degree)
        return math.isclose(self.residual(degree - 2), self.residual(degree - 1))

    def noise(self, degree: int) -> float:
        """The residual for each spare condition. It stops falling where only noise is left."""
        return self.residual(degree) - math.log2(max(self.spare(degree), 1)) / 2

    def _effort(self) -> float:
        """The work done so far, in units of a few seconds."""
        unit = tuning.FIT_WORK_IN_DOUBLES if self.space.dtype is float else tuning.FIT_WORK
        return self.space.count * self.degree**2 / unit

    def stalls(self, goal: float, patience: float = 1) -> bool:
        """Whether so many units of work are done, and `goal` is five times as far at this pace."""
        gain = self.noise(self.degree // 2) - self.noise(self.degree)
        return self._effort() > patience and self.residual(self.degree) - goal > 8 * gain

    def merged(self) -> Projection[E]:
        """The projection of one mean for each node and side; this one if no sample is repeated."""
        (nodes, values, left, weights, links), base = self.samples, norm_of(self.ring).base
        groups: dict[tuple[bool, E], list[int]] = {}
        for n, a in enumerate(base.elements(nodes)):
            groups.setdefault((n >= left and not base.is_central(a), a), []).append(n)
        if links or len(groups) == len(nodes):
            return self
        values, weights, rows = base.elements(values), weights or [1] * len(nodes), []
        with base.field.context():
            for (_, a), group in sorted(groups.items(), key=lambda item: item[0][0]):
                total = base.field(sum(weights[n] for n in group))
                terms = (values[n] * base.scalar(weights[n] / total) for n in group)
                rows.append((a, sum(terms, base.zero), total))
        nodes, means, totals = map(list, zip(*rows, strict=True))
        left = sum(not is_right for is_right, _ in groups)
        return Projection(self.ring, Samples(nodes, means, left, totals))

    def cross_validate(self) -> Validation:
        """The degree whose fit predicts the samples at each node best from all the others.

        A gain that may well be chance does not count. Very heavy samples are constraints, and are
        never left out.
        """
        if (merged := self.merged()) is not self:
            return merged.cross_validate()
        weights = self.samples.weights or [1] * self.space.count
        median = sorted(weights)[(len(weights) - 1) // 2]
        tested = [w / tuning.CONSTRAINT_WEIGHT <= median for w in weights]
        lengths, best = self.arnoldi.leave_one_out(tested), Validation(0, math.inf)
        total, chance = next(lengths), math.log2(1 + tuning.CHANCE_GAIN / len(weights)) / 2
        for degree, length in enumerate(lengths):
            if self.is_forced(degree):
                break
            if (error := self.relative(length, total)) < best.log_error - chance:
                best = Validation(degree, error)
            in_vain = degree > 2 * best.degree + tuning.USUAL_FIT_DEGREE and self._effort() > 0.1
            if in_vain or error <= self.floor + 2:
                break
        return best

    def curve(self, degree: int) -> Curve:
        """The best polynomial of a degree that has been reached."""
        return self.arnoldi.curve(degree, self._centre)

    def cancellation(self, curve: Curve) -> float:
        """The bits that the terms of its last basis polynomial cancel, at the largest node."""
        return sum(self._log_radius - self.field.size(h[0, -len(h)]) for _, h in curve.blocks[1:])

    def values_of(self, f: Polynomial[E]) -> Array:
        """The vector of f's values at the samples."""
        coordinates = norm_of(self.ring).base.coordinates
        return self.space.horner(list(map(coordinates, f.coefficients)), self._centre)

    def polynomial(self, degree: int) -> Polynomial[E]:
        """The coefficients of `curve`; refined once, and tidied, if that leaves them as near."""
        curve, target = self.curve(degree), self.arnoldi.target

        def log_residual(f: Polynomial[E]) -> float:
            return max(self.measure(self.values_of(f), target)[0], self.floor - 2)

        if log_residual(f := expand(self.ring, curve)) == math.inf:
            return f
        with self.space.context():
            overlaps = self.arnoldi.project(target - self.values_of(f))[1]
        correction = curve._replace(coefficients=overlaps.T[: len(curve.coefficients)])
        g = f + expand(self.ring, correction)
        return min(self._tidied(g), g, f, key=log_residual)

    def _tidied(self, f: Polynomial[E]) -> Polynomial[E]:
        """f without the coordinates whose terms are mere rounding beside its largest one."""
        base, field = norm_of(self.ring).base, self.field
        terms = [(c, k and k * self._log_radius) for k, c in enumerate(f.coefficients)]
        least = max((base.size(c) + power for c, power in terms), default=0) + self.floor - 2
        kept = [
            x if field.size(x) + power > least else field(0)
            for c, power in terms
            for x in base.coordinates(c)
        ]
        return from_coordinates(self.ring, kept)
