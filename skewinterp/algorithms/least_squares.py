"""Two-sided least squares: the polynomial f of degree at most d that minimises

    Σ weight·|f^l(node) - value|² + Σ weight·|f^r(node) - value|²

over left and right samples. This file reads the samples, chooses d if the user has not, and warns
of data that a polynomial should not be fitted to. An exact ring finds the minimiser by the normal
equations, and an inexact one by the `Projection` of the values.
"""

import math
import numbers
import warnings
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, compress, repeat
from operator import add, mul
from typing import TYPE_CHECKING, Generic, Literal, cast

from skewinterp import linalg, tuning
from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.algorithms.problem import Conditions, Problem
from skewinterp.algorithms.projection import (
    Projection,
    Validation,
    evaluate,
    expand,
    norm_of,
    samples_of,
)
from skewinterp.algorithms.rounding import levels, precision
from skewinterp.errors import (
    AccuracyWarning,
    Advice,
    CoercionError,
    InconsistentError,
    InputError,
    SkewInterpError,
    bits_for,
    warn_inaccurate,
)
from skewinterp.notation import brief, quoted
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, from_coordinates, require_ring
from skewinterp.rings.coefficients import real_division_algebra
from skewinterp.rings.foreign import Foreign, is_collection, pairs, shape_of, take_in
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.roots import log2
from skewinterp.rings.shortcuts import SIDES, Samples, Side

if TYPE_CHECKING:  # The module imports NumPy.
    from skewinterp.linalg.arnoldi import Curve


def fit(
    ring: PolynomialRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    degree: int | Literal["auto"] | None = None,
    weights: Iterable[object] | None = None,
    tolerance: object = None,
) -> "Fit[E]":
    """The polynomial that minimises Σ weight·|f(node) - value|² over left and right samples.

    Samples may repeat and contradict each other. Of several minimisers, it is one of the least
    degree. An exact ring gives the exact minimiser.

    Args:
        ring: Where the polynomial lives.
        left: Nodes and their left values, as a mapping or as pairs, such as an (n, 2, 4) array.
        right: The same for right values.
        degree: The highest degree allowed. `"auto"`, for noisy data, takes the one that best
            predicts each sample from the others. `None` takes the least that meets the tolerance,
            and warns if there is none or if it merely interpolates noise.
        weights: A non-negative number or a boolean for each sample, left ones first: 1/σ² for
            errors of size σ. A sample of weight 0 may be missing, such as a NaN.
        tolerance: A `residual` that is small enough to stop at a lower degree. Without a `degree`
            it defaults to the field's tolerance, or to zero in an exact ring.

    Raises:
        InputError: If there is no sample of positive weight, or an argument is negative.
        UnsupportedError: If z is not central, or the ring has no positive norm.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> p = fit(R, left={0: 0, 1: "i", 2: "i"}, degree=1)
    >>> p.polynomial, p.evaluate(3, side="left")
    (1/2*i*z + 1/6*i, 5/3*i)
    >>> fit(R, {n: 10 * n * n + (-1) ** n for n in range(12)}, degree="auto").degree
    2
    """
    require_ring(ring)
    norm_of(ring)
    automatic = isinstance(degree, str) and degree == "auto"
    highest = None if automatic or degree is None else _read_degree(degree)
    if isinstance(tolerance, float) and ring.base.exact and math.isfinite(tolerance):
        tolerance = Fraction(tolerance)
    goal = None if tolerance is None else _read_scalar(ring, tolerance, "the tolerance")
    given = _read_samples(ring, left, right, weights)
    samples = given if given.weights is None else _selected(given, given.weights)
    _check_signs(ring, samples)
    if automatic:
        highest = _projection(ring, samples).cross_validate().degree
    solve = _fit_exactly if ring.base.exact else _fit_inexactly
    return Fit(ring, given, solve(ring, samples, highest, goal))


class Fit(Generic[E]):
    """What `fit` returns. It is evaluated without its coefficients, and so at any degree.

    Attributes:
        ring: The polynomial ring.
        degree: The highest power in use, at least 0. It may be below the one allowed.
        residual: √(`sum_of_squares` / Σ weight·|value|²), as a float.
    """

    def __init__(
        self, ring: PolynomialRing[E], samples: Samples, found: "_Exact[E] | _Inexact[E]"
    ) -> None:
        self.ring, self._samples, self._found = ring, samples, found
        self.degree, self.residual = found.degree, 2.0**found.log_residual

    @property
    def sum_of_squares(self) -> Scalar:
        """Σ weight·|f(node) - value|², in the ground field."""
        return self._found.sum_of_squares

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        """The fit multiplied out. It warns if the rounded coefficients lose its values."""
        return self._found.polynomial()

    @cached_property
    def problem(self) -> Problem[E]:
        """The samples."""
        samples, elements = self._samples, self.ring.base.elements
        rows = list(zip(elements(samples.nodes), elements(samples.values), strict=True))
        return Problem(self.ring, rows[: samples.left], rows[samples.left :])

    @property
    def weights(self) -> tuple[Scalar, ...] | None:
        """The weights of the samples, left ones first, if any were given."""
        return None if self._samples.weights is None else tuple(self._samples.weights)

    def evaluate(self, node: object, *, side: Side) -> E:
        """The value on `side` at a node."""
        value: E = self.evaluate_many([node], side=side)[0]
        return value

    def evaluate_many(self, nodes: Iterable[object], *, side: Side) -> Foreign:
        """The values at all `nodes`: a list, or an array as for a polynomial."""
        side = self.ring.core.view(side).side
        if not is_collection(nodes):
            raise InputError("evaluate_many takes several nodes; use evaluate for one")
        return self._found.values(_listed(nodes, "nodes"), side)

    def __repr__(self) -> str:
        count = len(self._samples.nodes)
        samples = f"{count:,} sample{'s' * (count != 1)}"
        return f"<fit of degree {self.degree} to {samples}, residual {self.residual:.2g}>"


def _moments(
    ring: PolynomialRing[E], side: Side, rows: list[tuple[E, E, Scalar]], degree: int
) -> list[list[E]]:
    """For the samples (a, c, w) of one side: a line e·M_k for each k and each e of the basis.

    The last line holds the right-hand sides.
    """
    norm, times, span = norm_of(ring), ring.core.view(side).mul, range(degree + 1)
    base, targets = norm.base, [ring.base.zero for _ in span]
    powers, norms = [], []
    for a, c, w in rows:
        powers.append(list(accumulate(repeat(a, degree), mul, initial=base.one)))
        norms.append(list(accumulate(repeat(norm(a), degree), mul, initial=w)))
        weighted = c * base.scalar(w)
        for j, power in enumerate(powers[-1]):
            targets[j] += times(weighted, norm.conjugate(power))
    parts = [list(zip(*(base.coordinates(own[k]) for own in powers), strict=True)) for k in span]
    factors = list(zip(*norms, strict=True))

    @cache
    def moment(k: int, j: int) -> E:
        if k < j:
            return norm.conjugate(moment(j, k))
        # aᵏ·āʲ is the scalar (a·ā)ʲ times aᵏ⁻ʲ.
        return base.from_coordinates([sum(map(mul, factors[j], part)) for part in parts[k - j]])

    return [*([times(e, moment(k, j)) for j in span] for k in span for e in base.basis()), targets]


class _Exact(Generic[E]):
    """The minimiser up to `degree`, or the first whose residual is within `tolerance`.

    For right samples (a, c) with weights w, the minimiser Σ f_k·zᵏ has, for every j,

        Σ_k f_k·M_kj = Σ w·c·āʲ,    where M_kj = Σ w·aᵏ·āʲ.

    Left samples add the same terms with all products reversed. Orthogonal vectors would give the
    same answer, but their entries are as long as the answer itself, while these moments stay short.
    A polynomial that meets all samples is found far sooner by interpolation.

    Attributes:
        log_residual: log₂ of the relative residual.
        suffices: Whether that is within the tolerance.
        spare: If it meets the samples, by how much its degree is below that which any values at
            these nodes could need; or else 0.
    """

    def __init__(
        self,
        ring: PolynomialRing[E],
        samples: Samples,
        degree: int | None,
        tolerance: Scalar | None,
    ) -> None:
        self._ring, norm = ring, norm_of(ring)
        field, elements = norm.base.field, ring.base.elements
        weights = samples.weights or [field(1)] * len(samples.nodes)
        rows = list(zip(elements(samples.nodes), elements(samples.values), weights, strict=True))
        self._sides = dict(zip(SIDES, (rows[: samples.left], rows[samples.left :]), strict=True))
        self._total = sum(w * norm(c) for _, c, w in rows)
        left, right = ({a for a, _, _ in own} for own in self._sides.values())
        # At a central node, the left and the right value are the same.
        enough = len(left) + len(right) - sum(map(ring.base.is_central, left & right)) - 1
        limit = enough if degree is None else min(degree, enough)
        goal = tolerance * tolerance * self._total if tolerance else field(0)
        if not goal and limit == enough and (f := self._interpolant()) is not None:
            self._f, self.sum_of_squares = f, field(0)
        else:
            self._f, self.sum_of_squares = self._least(limit, goal) if goal else self._solve(limit)
        self.degree, self.suffices = max(self._f.degree, 0), self.sum_of_squares <= goal
        self.log_residual = log2(self._total and self.sum_of_squares / self._total) / 2
        self.spare = 0 if self.sum_of_squares else enough - self.degree

    def _solve(self, degree: int) -> tuple[Polynomial[E], Scalar]:
        """The minimiser up to `degree`, and its sum of squares; of several, one of least degree."""
        ring, norm = self._ring, norm_of(self._ring)
        base, zero = norm.base, norm.base.field(0)
        lines, *other = (_moments(ring, s, own, degree) for s, own in self._sides.items() if own)
        if other:
            lines = [list(map(add, *both)) for both in zip(lines, *other, strict=True)]
        columns = [[x for entry in line for x in base.coordinates(entry)] for line in lines]
        reduced = linalg.echelon(base.field, list(zip(*columns, strict=True)))
        solution = [reduced[n][-1] if n in reduced else zero for n in range(len(columns) - 1)]
        # The residuals are orthogonal to the fitted values, so Pythagoras gives their sum.
        terms = zip(solution, columns[-1], norm.squares * (degree + 1), strict=True)
        return from_coordinates(ring, solution), self._total - sum(x * y * s for x, y, s in terms)

    def _least(self, limit: int, goal: Scalar) -> tuple[Polynomial[E], Scalar]:
        """`_solve` at the least degree whose sum of squares is within `goal`, or at `limit`."""
        solve = cache(self._solve)

        def suffices(degree: int) -> bool:
            return degree == limit or solve(degree)[1] <= goal

        low = high = 0
        while not suffices(high):
            low, high = high + 1, min(high + high // 2 + 1, limit)
        return solve(bisect_left(range(high), True, low, key=suffices))

    def _interpolant(self, count: int = 8) -> Polynomial[E] | None:
        """One of the least degree, if any. It takes ever more samples, so a low one is cheap."""
        first = ([row[:2] for row in own[:count]] for own in self._sides.values())
        try:
            f = interpolate(self._ring, *first).lowest_degree()
        except InconsistentError:
            return None
        rest = ((side, a, c) for side, own in self._sides.items() for a, c, _ in own[count:])
        meets = all(f.evaluate(a, side=side) == c for side, a, c in rest)
        return f if meets else self._interpolant(2 * count)

    def values(self, nodes: Sequence[object], side: Side) -> Foreign:
        return self._f.evaluate_many(nodes, side=side)

    def polynomial(self) -> Polynomial[E]:
        return self._f


def _advance(p: Projection[E], degree: int | None, tolerance: Scalar | None) -> float:
    """Project up to `degree`, or until the residual is within `tolerance`; return log₂ of that.

    It also stops where nothing but rounding is left, since higher terms would only fit that.
    """
    goal = p.tolerance if degree is None else p.floor
    if tolerance is not None:
        goal = max(p.field.size(tolerance), p.floor)
    elif degree is not None:
        p.arnoldi.reserve(p.space.dimension * (degree + 1))
    plain = Projection(p.ring, p.samples._replace(weights=None)) if p.stiff else p
    while p.reach(p.degree + 1) and p.degree != degree:
        if p.residual(p.degree) > goal:
            if degree is None and p.stalls(goal):
                break
        elif tolerance is not None or max(p.measure(p.arnoldi.residual)) <= goal:
            break
        elif degree is None and plain.reach(p.degree) and plain.residual(p.degree) <= goal:
            break  # This degree can meet all samples; the rounding of heavy ones moves its fit.
    return goal


def _perturbed(p: Projection[E], degree: int) -> Foreign:
    """The fitted values, for weights that are changed in their last bits.

    With stiff weights, rounding errors in the heavy samples can outweigh the light ones. Projection
    with reorthogonalisation is still accurate unless heavy samples depend on each other, and then
    these values differ from the first.
    """
    with p.field.context():
        unit = p.field(2) ** round(p.floor)
        weights = [w - w * unit * (n % 5) for n, w in enumerate(p.samples.weights or ())]
    other = Projection(p.ring, p.samples._replace(weights=weights))
    other.reach(degree)
    return p.space.replay(other.curve(other.degree), [-1])[0]


class _Inexact(Generic[E]):
    """The projection `p`, taken up to `degree` or until the residual is within `tolerance`.

    What the user evaluates is not the projection, but its replayed recurrence or its coefficients.
    So each of those is compared with the projection at the samples.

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
            heads = space.replay(p.curve(p.degree), degrees)
            errors = [p.measure(head, minimiser) for head in heads[:-1]]
            best = errors.index(min(errors, key=max))
            if max(errors[best]) <= p.floor + 4:
                break
        self.degree, self._errors = degrees[best], errors[best]
        self._curve, self._residuals = p.curve(self.degree), p.measure(arnoldi.residual)

        # A typical value; and what the last coefficient changes by if all values change so much.
        with space.context():
            distance = space.length(arnoldi.target - heads[best])
            self._typical = space.length(arnoldi.target, False) / p.field.sqrt(p.field(space.count))
            self._response = self._typical / space.length(arnoldi.basis_vector(self.degree), False)
        if p.stiff:
            # The rounding of a heavy value would swamp the sum of squares of the others.
            distance = arnoldi.distances[self.degree + 1]
            again = p.measure(_perturbed(p, self.degree), minimiser)
            self._errors = list(map(max, self._errors, again))
        with p.field.context():
            self.sum_of_squares = distance * distance
        self.log_residual = p.relative(distance)
        self.suffices = self.log_residual <= max(goal + 1, p.floor + 4)
        self._incomplete = arnoldi.ended and max(self._residuals) > max(goal, p.tolerance)

    def check(self, p: Projection[E]) -> None:
        """Warn if rounding has moved the fit away from the minimiser, or has hidden terms of it."""
        if (error := self._excess(self._errors)) is not None:
            what = f"rounding moves the fit of degree {p.degree} away from the minimiser"
            warn_inaccurate(what, error, self._more_bits(p, p.curve(p.degree)))
        elif self._incomplete and (
            p.arnoldi.dimensions[-1] < p.space.dimension * _free_values(p.ring, p.samples)
        ):
            what = f"rounding hides the terms above degree {p.degree}"
            warn_inaccurate(what, max(self._residuals))

    def _excess(self, errors: Sequence[float]) -> float | None:
        """The largest of the measured distances from the minimiser that is not excused."""
        tolerance, bits = self._tolerance, tuning.EXCUSED_BITS
        limits = (max(tolerance, min(own - bits, tolerance + bits)) for own in self._residuals)
        return max((e for e, limit in zip(errors, limits, strict=True) if e > limit), default=None)

    def _more_bits(self, p: Projection[E], curve: "Curve") -> Advice:
        """With more bits the fit goes on to the degree allowed, and cancels bits at this rate."""
        degree = min(self._allowed or curve.degree, p.space.count)
        rate = (p.cancellation(curve) + curve.degree) / max(curve.degree, 1)
        return Advice(bits_for(rate * degree, precision(p.ring.base)))

    def values(self, nodes: Sequence[object], side: Side) -> Foreign:
        """The values at some nodes. It warns where the rounding of the samples moves them.

        That rounding changes each coefficient of the curve alike, and the last basis polynomial
        grows fastest where no samples are.
        """
        rows, size = Samples(nodes, (), len(nodes) if side == "left" else 0), self._field.size
        values, gain = evaluate(self._ring, self._curve, rows, self._typical or self._field(1))
        error = size(gain) + size(self._response) + 1 - precision(self._ring.base)
        if error > self._tolerance:
            what = f"a node is too far from the samples for degree {self.degree}"
            advice = Advice(bits_help=False)
            warn_inaccurate(f"{what}, so that their rounding moves the value", error, advice)
        return values

    def polynomial(self) -> Polynomial[E]:
        """The curve multiplied out. It warns if that has other values at the samples."""
        curve, base, size = self._curve, self._ring.base, self._field.size
        f, p = expand(self._ring, curve), Projection(self._ring, self._samples)
        errors = p.measure(p.values_of(f), p.space.replay(curve, [-1])[0])
        # Horner's rule can repeat the very errors of the coefficients, and so hide them.
        terms = (base.size(f[k]) + (k and k * size(curve.centre)) for k in range(f.degree + 1))
        hidden = max(terms) - size(self._typical) - precision(base) if f else -math.inf
        if (error := self._excess([max(error, hidden) for error in errors])) is not None:
            what = "the coefficients lose the accuracy of the fit, which its `evaluate` keeps"
            warn_inaccurate(what, error, self._more_bits(p, curve))
        return f


def _free_values(ring: PolynomialRing[E], samples: Samples) -> int:
    """At least how many values f can take at will: one in each class, or two on one side of it."""
    nodes, cut, norm = ring.base.elements(samples.nodes), samples.left, norm_of(ring)
    if norm.base.dimension <= 2:
        return len(set(nodes))
    if not ring.core.quaternionic:
        return len({(norm.base.coordinates(x)[0], norm(x)) for x in nodes})
    free = 0
    for group in ring.core.require_quaternions("a class").classes(nodes):
        left, right = ({nodes[n] for n in group if (n < cut) == own} for own in (True, False))
        free += min(max(len(left), len(right)), 2)
    return free


def _fit_exactly(
    ring: PolynomialRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
) -> _Exact[E]:
    """The exact fit. Without a `degree`, it warns of samples that conflict or look like noise."""
    found = _Exact(ring, samples, degree, tolerance)
    if degree is not None:
        return found
    if not found.suffices:
        what = "the samples contradict each other, so no degree meets the tolerance"
        _advise(what, found.log_residual, _projection(ring, samples).cross_validate().degree)
    elif found.degree >= tuning.NOISE_DEGREES and found.spare <= 1:
        p = _projection(ring, samples)
        best, level = _overfitting(p, found.degree, not found.spare), levels(p.ring.base)
        if best and (
            # So small an error may come from the copy into doubles, and not from the samples.
            best.log_error > level.doubt
            or _outermost_error(ring, samples, found.degree) > max(best.log_error, level.tolerance)
        ):
            _warn_of_noise(found.degree, best)
    return found


def _outermost_error(ring: PolynomialRing[E], samples: Samples, degree: int) -> float:
    """log₂ of the relative error with which the other exact samples predict an outermost one."""
    norm, (nodes, values) = norm_of(ring), map(ring.base.elements, (samples.nodes, samples.values))
    n = max(range(len(nodes)), key=lambda n: norm(nodes[n] - nodes[0]))
    f = _Exact(ring, _selected(samples, [a != nodes[n] for a in nodes]), degree, 0).polynomial()
    value = f.evaluate(nodes[n], side="left" if n < samples.left else "right")
    return log2(norm(value - values[n]) / max(map(norm, values))) / 2


def _fit_inexactly(
    ring: PolynomialRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
) -> _Inexact[E]:
    """The same with rounding. If no degree meets the tolerance, it is the cross-validated fit."""
    p = Projection(ring, samples)
    found, reached = _Inexact(p, degree, tolerance), p.degree
    if degree is None and not found.suffices:
        best = min(p.cross_validate().degree, found.degree)
        found = _fit_inexactly(ring, samples, best, tolerance)
        what = f"no degree up to {reached} meets the tolerance, so this is the fit of degree {best}"
        _advise(what, found.log_residual, best)
        return found
    found.check(p)
    # Noise cannot meet the tolerance with most conditions to spare, nor by a sudden fall.
    if degree is None and reached >= max(tuning.NOISE_DEGREES, math.isqrt(p.space.count)):
        gradual = p.noise(reached - 1) - p.noise(reached) < tuning.SUDDEN_FALL_BITS
        if validation := _overfitting(p, found.degree, gradual):
            _warn_of_noise(found.degree, validation)
    return found


def _advise(what: str, log_residual: float, degree: int) -> None:
    warn_inaccurate(what, log_residual, Advice(None, ("fit",), degree, bits_help=False))


def _overfitting(p: Projection[E], degree: int, suspect: bool) -> Validation | None:
    """A far lower degree that predicts the samples better than the `degree` that meets them.

    It is sought if that degree is `suspect`, or if it would meet any values like these.
    """
    p = p.merged()  # A sample that is given twice confirms nothing.
    if not suspect and p.reach(degree) and not p.is_forced(degree):
        return None
    best = p.cross_validate()
    return best if degree >= max(best.degree + tuning.NOISE_DEGREES, 1.5 * best.degree) else None


def _warn_of_noise(degree: int, best: Validation) -> None:
    what = (
        f"degree {degree} merely interpolates the noise or the rough parts of the samples, and "
        f"may be wild between them; degree {best.degree} predicts a left-out sample best"
    )
    _advise(what, best.log_error, best.degree)


def _projection(ring: PolynomialRing[E], samples: Samples) -> Projection[Scalar]:
    """A projection by which to choose the degree. Exact samples are copied into doubles for it.

    The copy is shifted and scaled into range, which changes no prediction.
    """
    if not ring.base.exact:
        return Projection(ring, samples)
    norm, weights = norm_of(ring), samples.weights
    base, doubles = norm.base, real_division_algebra(norm.base.dimension)
    lengths = [math.sqrt(square) for square in norm.squares]
    if base.dimension == 4 and norm.products[1][2][3] < 0:
        lengths[3] *= -1

    def copied(column: Sequence[object], shift: E) -> list[Scalar]:
        rows = [base.coordinates(x - shift) for x in base.elements(column)]
        largest = max(abs(x) for row in rows for x in row) or 1
        scaled = ([float(x / largest) * s for x, s in zip(r, lengths, strict=True)] for r in rows)
        return list(map(doubles.from_coordinates, scaled))

    nodes = copied(samples.nodes, base.scalar(base.coordinates(base(samples.nodes[0]))[0]))
    values = copied(samples.values, base(samples.values[0]))
    if weights is not None:
        heaviest = max(weights)
        weights = [max(float(w / heaviest), 1e-300) for w in weights]
    return Projection(PolynomialRing(doubles), Samples(nodes, values, samples.left, weights))


def _check_signs(ring: PolynomialRing[E], samples: Samples) -> None:
    """Warn if the values are rotations against time, and jump to their negatives now and then."""
    norm = norm_of(ring)

    def rows(column: Foreign) -> list[Sequence[Scalar]]:
        return list(map(norm.base.coordinates, column) if type(column) is list else column.tolist())

    def is_unit(x: Sequence[Scalar]) -> bool:
        return max(map(abs, x)) < 2 and abs(math.hypot(*x) - 1) < tuning.UNIT_LENGTH_SLACK

    if norm.squares != [1] * 4 or not all(map(is_unit, rows(samples.values[:8]))):
        return
    (times, *imaginary), values = zip(*rows(samples.nodes), strict=True), rows(samples.values)
    if any(map(any, imaginary)) or not any(any(value[1:]) for value in values):
        return
    order = sorted(range(len(times)), key=times.__getitem__)
    values = [values[n] for n in order]
    # Rotations less than 60° apart have a distance below 2·sin 15°, or above 2·cos 15° if flipped.
    steps = list(map(math.dist, values, values[1:]))
    flips = [times[n] for n, step in zip(order[1:], steps, strict=True) if step > 1.93]
    is_smooth = len(flips) + sum(step < 0.52 for step in steps) > 0.8 * len(steps)
    if flips and is_smooth and all(map(is_unit, values)):
        shown = ", ".join(f"{float(time):.12g}" for time in flips[:3]) + ", …" * (len(flips) > 3)
        what = (
            f"the values are unit quaternions whose sign flips at {shown} ({len(flips)} in all). "
            "If they are rotations, align the signs first, or the fit will be far from them"
        )
        warnings.warn(AccuracyWarning(what), stacklevel=3)


def _selected(samples: Samples, marks: Sequence[object]) -> Samples:
    """The samples whose marks are true."""
    kept = list(compress(range(len(marks)), marks))

    def some(column: Foreign) -> Foreign:
        return [column[n] for n in kept] if type(column) is list else column[kept]

    weights = None if samples.weights is None else some(samples.weights)
    left = bisect_left(kept, samples.left)
    return Samples(some(samples.nodes), some(samples.values), left, weights)


def _read_degree(degree: object) -> int:
    if not isinstance(degree, numbers.Integral) or isinstance(degree, bool):
        raise CoercionError(f'the degree must be an integer, "auto" or None, not {quoted(degree)}')
    if int(degree) < 0:
        raise InputError(f"the degree must not be negative, and {degree} is")
    return int(degree)


def _read_scalar(ring: PolynomialRing[E], value: object, what: str) -> Scalar:
    """`value` as a non-negative scalar of the ground field."""
    base = norm_of(ring).base
    x = base(value)
    s = base.coordinates(x)[0]
    if x != base.scalar(s) or s < base.field(0):
        raise InputError(f"{what} must be real and not negative, and {brief(x)} is not")
    return s


def _read_weight(ring: PolynomialRing[E], weight: Foreign) -> Scalar:
    is_boolean = type(weight).__name__ in ("bool", "bool_")  # Python's or NumPy's
    return _read_scalar(ring, int(weight) if is_boolean else weight, "a weight")


def _listed(given: Iterable[object], what: str) -> Sequence[object]:
    """A collection that can be counted, and read twice. Arrays and frames stay as they are."""
    if not is_collection(given):
        raise CoercionError(f"expected {what}, not {quoted(given)}")
    if shape_of(given):
        return cast(Sequence[object], given)
    return list(given.items() if isinstance(given, Mapping) else given)


def _read_samples(
    ring: PolynomialRing[E], left: Conditions, right: Conditions, weights: Iterable[object] | None
) -> Samples:
    """Take in and check the data of a fit. Missing samples of weight 0 are left out."""
    left = _listed(left, "the left samples as a mapping or as pairs")
    right = _listed(right, "the right samples as a mapping or as pairs")
    if isinstance(weights, Mapping | Set):
        raise CoercionError(f"expected the weights in order, left ones first, not {brief(weights)}")
    weights = None if weights is None else _listed(weights, "a weight for each sample")
    count, shortcuts = len(left) + len(right), ring.core.shortcuts
    if not count:
        raise InputError("a fit needs at least one sample")
    if weights is not None and len(weights) != count:
        raise InputError(f"expected one weight for each of {count} samples, not {len(weights)}")
    if shortcuts.pays("read_samples", count) and (
        samples := shortcuts.read_samples(left, right, weights)
    ):
        return samples
    if weights is None:
        return samples_of(Problem(ring, left, right))
    scalars = take_in(lambda w: _read_weight(ring, w), weights)
    if not any(scalars):
        raise InputError("all weights are zero")

    rows, split, present = [*pairs(left), *pairs(right)], len(left), [True] * count
    for n in (n for n, weight in enumerate(scalars) if not weight):
        try:
            Problem(ring, [rows[n]])
        except SkewInterpError:  # A stand-in keeps the place, so that errors number others rightly.
            rows[n], present[n] = (0, 0), False
    samples = samples_of(Problem(ring, rows[:split], rows[split:]))
    return _selected(samples._replace(weights=scalars), present)
