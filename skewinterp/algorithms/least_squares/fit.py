"""Two-sided least squares: the entry point, and the fit that it returns."""

import math
import numbers
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Generic

from skewinterp.algorithms.least_squares.exact import ExactFit
from skewinterp.algorithms.least_squares.projection import InexactFit
from skewinterp.algorithms.least_squares.samples import (
    Norm,
    listed,
    problem_of,
    read_samples,
    scalar,
)
from skewinterp.algorithms.problem import Conditions, Problem
from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import quoted
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.foreign import Foreign, is_collection
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.samples import Samples
from skewinterp.rings.shortcuts import Side


def fit(
    ring: OreRing[E],
    left: Conditions = (),
    right: Conditions = (),
    *,
    degree: int | None = None,
    weights: Iterable[object] | None = None,
    tolerance: object = None,
) -> "Fit[E]":
    """The polynomial that minimises Σ weight·|f(node) - value|² over left and right samples.

    Samples may repeat and contradict each other. Of several minimisers, it is one of the least
    degree. The ring needs a central z and a positive norm; an exact one gives the exact minimiser.

    Args:
        ring: Where the polynomial lives.
        left: Nodes and their left values, as a mapping or as pairs, such as an (n, 2, 4) array.
        right: The same for right values.
        degree: The highest degree allowed. `None` asks for the least that meets the tolerance,
            and warns if there is none.
        weights: A non-negative number for each sample, left ones first: 1/σ² for errors of size σ.
        tolerance: A `residual` that is small enough to stop at a lower degree. Without a `degree`
            it defaults to the field's tolerance, or to zero in an exact ring.

    >>> from skewinterp import PolynomialRing, backend
    >>> p = fit(PolynomialRing(backend("gmp")), left={0: 0, 1: "i", 2: "i"}, degree=1)
    >>> p.polynomial, p.evaluate(3, side="left")
    (1/2*i*z + 1/6*i, 5/3*i)
    """
    require_ring(ring)
    Norm(ring)
    if degree is not None:
        if not isinstance(degree, numbers.Integral) or isinstance(degree, bool):
            raise CoercionError(f"the degree must be an integer or None, not {quoted(degree)}")
        if (degree := int(degree)) < 0:
            raise InputError(f"the degree must not be negative, and {degree} is")
    if isinstance(tolerance, float) and ring.base.exact and math.isfinite(tolerance):
        tolerance = Fraction(tolerance)
    goal = None if tolerance is None else scalar(ring, tolerance, "the tolerance")
    samples = read_samples(ring, left, right, weights)
    solver = ExactFit if ring.base.exact else InexactFit
    return Fit(ring, samples, solver(ring, samples, degree, goal))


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
        self.degree, self.residual = found.degree, 2.0**found.residual

    @property
    def sum_of_squares(self) -> Scalar:
        """Σ weight·|f(node) - value|², in the ground field."""
        return self._found.sum_of_squares

    @cached_property
    def polynomial(self) -> Polynomial[E]:
        """The fit multiplied out. It warns if rounded coefficients are a worse fit."""
        return self._found.polynomial()

    @cached_property
    def problem(self) -> Problem[E]:
        """The samples."""
        return problem_of(self.ring, self._samples)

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
        return self._found.values(listed(nodes, "nodes"), side)

    def __repr__(self) -> str:
        count = len(self._samples.nodes)
        samples = f"{count:,} sample{'s' * (count != 1)}"
        return f"<fit of degree {self.degree} to {samples}, residual {self.residual:.2g}>"
