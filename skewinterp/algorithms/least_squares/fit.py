"""Two-sided least squares: the polynomial f of degree at most d that minimises

    Σ weight·|f^l(node) - value|² + Σ weight·|f^r(node) - value|²

over left and right samples. This file reads the samples, chooses d if the user has not, and warns
of data that a polynomial should not be fitted to. `exact` and `inexact` find the minimiser.
"""

import math
import numbers
import warnings
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Generic, Literal, cast

from skewinterp import tuning
from skewinterp.algorithms.least_squares.exact import ExactFit
from skewinterp.algorithms.least_squares.inexact import InexactFit
from skewinterp.algorithms.problem import Conditions, Problem
from skewinterp.algorithms.projection import Projection, Validation, norm_of, samples_of
from skewinterp.algorithms.rounding import levels
from skewinterp.errors import (
    AccuracyWarning,
    Advice,
    CoercionError,
    InputError,
    SkewInterpError,
    warn_inaccurate,
)
from skewinterp.notation import brief, quoted
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.foreign import Foreign, is_collection, pairs, take_in
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.roots import log2
from skewinterp.rings.shortcuts import Samples, Side


def fit(
    ring: OreRing[E],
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
        self, ring: OreRing[E], samples: Samples, found: ExactFit[E] | InexactFit[E]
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


def _fit_exactly(
    ring: OreRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
) -> ExactFit[E]:
    """The exact fit. Without a `degree`, it warns of samples that conflict or look like noise."""
    found = ExactFit(ring, samples, degree, tolerance)
    if degree is not None:
        return found
    if not found.suffices:
        what = "the samples contradict each other, so no degree meets the tolerance"
        _advise(what, found.log_residual, _projection(ring, samples).cross_validate().degree)
    elif found.degree >= tuning.NOISE_DEGREES and found.spare <= 1:
        p = _projection(ring, samples).merged()
        if found.spare and not (p.reach(found.degree) and p.is_forced(found.degree)):
            return found
        best, level = p.cross_validate(), levels(p.ring.base)
        if _is_overfitted(found.degree, best) and (
            # So small an error may come from the copy into doubles, and not from the samples.
            best.log_error > level.doubt
            or _outermost_error(ring, samples, found.degree) > max(best.log_error, level.tolerance)
        ):
            _warn_of_noise(found.degree, best)
    return found


def _outermost_error(ring: OreRing[E], samples: Samples, degree: int) -> float:
    """log₂ of the relative error with which the other exact samples predict an outermost one."""
    norm, (nodes, values) = norm_of(ring), map(ring.base.elements, (samples.nodes, samples.values))
    n = max(range(len(nodes)), key=lambda n: norm(nodes[n] - nodes[0]))
    f = ExactFit(ring, _selected(samples, [a != nodes[n] for a in nodes]), degree, 0).polynomial()
    value = f.evaluate(nodes[n], side="left" if n < samples.left else "right")
    return log2(norm(value - values[n]) / max(map(norm, values))) / 2


def _fit_inexactly(
    ring: OreRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
) -> InexactFit[E]:
    """The same with rounding. If no degree meets the tolerance, it is the cross-validated fit."""
    p = Projection(ring, samples)
    found, reached = InexactFit(p, degree, tolerance), p.degree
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
        p = p.merged()  # A sample that is given twice confirms nothing.
        suspect = gradual or not p.reach(reached) or p.is_forced(reached)
        if suspect and _is_overfitted(found.degree, validation := p.cross_validate()):
            _warn_of_noise(found.degree, validation)
    return found


def _advise(what: str, log_residual: float, degree: int) -> None:
    warn_inaccurate(what, log_residual, Advice(None, ("fit",), degree, bits_help=False))


def _is_overfitted(degree: int, best: Validation) -> bool:
    """Whether a far lower degree predicts the samples better than the one that meets them."""
    return degree >= max(best.degree + tuning.NOISE_DEGREES, 1.5 * best.degree)


def _warn_of_noise(degree: int, best: Validation) -> None:
    what = (
        f"degree {degree} merely interpolates the noise or the rough parts of the samples, and "
        f"may be wild between them; degree {best.degree} predicts a left-out sample best"
    )
    _advise(what, best.log_error, best.degree)


def _projection(ring: OreRing[E], samples: Samples) -> Projection[Scalar]:
    """A projection by which to choose the degree. Exact samples are copied into doubles for it.

    The copy is shifted and scaled into range, which changes no prediction.
    """
    if not ring.base.exact:
        return Projection(ring, samples)
    from skewinterp.rings.commutative.complexes import real_division_algebra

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


def _check_signs(ring: OreRing[E], samples: Samples) -> None:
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


def _read_scalar(ring: OreRing[E], value: object, what: str) -> Scalar:
    """`value` as a non-negative scalar of the ground field."""
    base = norm_of(ring).base
    x = base(value)
    s = base.coordinates(x)[0]
    if x != base.scalar(s) or s < base.field(0):
        raise InputError(f"{what} must be real and not negative, and {brief(x)} is not")
    return s


def _read_weight(ring: OreRing[E], weight: Foreign) -> Scalar:
    is_boolean = type(weight).__name__ in ("bool", "bool_")  # Python's or NumPy's
    return _read_scalar(ring, int(weight) if is_boolean else weight, "a weight")


def _listed(given: Iterable[object], what: str) -> Sequence[object]:
    """A collection that can be counted, and read twice. Arrays and frames stay as they are."""
    if not is_collection(given):
        raise CoercionError(f"expected {what}, not {quoted(given)}")
    if hasattr(given, "shape"):
        return cast(Sequence[object], given)
    return list(given.items() if isinstance(given, Mapping) else given)


def _read_samples(
    ring: OreRing[E], left: Conditions, right: Conditions, weights: Iterable[object] | None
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

    # A stand-in takes the place of a missing sample, so that errors number the others rightly.
    rows, split = [*pairs(left), *pairs(right)], len(left)
    present = [bool(w) or _is_readable(ring, row) for w, row in zip(scalars, rows, strict=True)]
    rows = [row if keep else (0, 0) for row, keep in zip(rows, present, strict=True)]
    samples = samples_of(Problem(ring, rows[:split], rows[split:]))
    return _selected(samples._replace(weights=scalars), present)


def _is_readable(ring: OreRing[E], sample: object) -> bool:
    try:
        Problem(ring, [sample])
    except SkewInterpError:
        return False
    return True
