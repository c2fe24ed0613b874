"""Exact least squares, by the normal equations.

For right samples (a, c) with weights w, the minimiser Σ f_k·zᵏ has, for every j,

    Σ_k f_k·M_kj = Σ w·c·āʲ,    where M_kj = Σ w·aᵏ·āʲ.

Left samples add the same terms with all products reversed. Orthogonal vectors would give the
same answer, but their entries are as long as the answer itself, while these moments stay short.

A polynomial that meets all samples is found far sooner by interpolation.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, repeat
from numbers import Rational
from operator import mul
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.algorithms.projection import count_classes, norm_of
from skewinterp.errors import InconsistentError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import from_coordinates
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.samples import Samples
from skewinterp.rings.shortcuts import SIDES, Side


class _Moments(Generic[E]):
    """The sums over the samples (a, c, w) of one side, up to a degree.

    Attributes:
        mul: The product, as that side's view has it.
        targets: Σ w·c·āʲ for each j.
    """

    def __init__(
        self, ring: OreRing[E], side: Side, rows: list[tuple[E, E, Scalar]], degree: int
    ) -> None:
        self._norm = norm = norm_of(ring)
        base, self.mul = norm.base, ring.core.view(side).mul
        self.targets = [base.zero] * (degree + 1)
        powers, norms = [], []
        for a, c, w in rows:
            powers.append(list(accumulate(repeat(a, degree), mul, initial=base.one)))
            norms.append(list(accumulate(repeat(norm(a), degree), mul, initial=w)))
            weighted = c * base.scalar(w)
            for j, power in enumerate(powers[-1]):
                self.targets[j] += self.mul(weighted, norm.conjugate(power))
        self._powers = [
            list(zip(*map(base.coordinates, column), strict=True))
            for column in zip(*powers, strict=True)
        ]
        self._norms = list(zip(*norms, strict=True))
        self.moment = cache(self._moment)

    def _moment(self, k: int, j: int) -> E:
        """M_kj. For k ≥ j, aᵏ·āʲ is the scalar (a·ā)ʲ times aᵏ⁻ʲ."""
        if k < j:
            return self._norm.conjugate(self.moment(j, k))
        base = self._norm.base
        sums = [sum(map(mul, self._norms[j], part), base.field(0)) for part in self._powers[k - j]]
        return base.from_coordinates(sums)


class _NormalEquations(Generic[E]):
    """The exact minimisers for some samples.

    Attributes:
        total: Σ w·|c|², the sum of squares that the zero polynomial leaves.
        enough: A degree beyond which no polynomial does better.
    """

    def __init__(self, ring: OreRing[E], samples: Samples) -> None:
        self._ring, self._norm = ring, norm_of(ring)
        field, elements = self._norm.base.field, ring.base.elements
        weights = samples.weights or [field(1)] * len(samples.nodes)
        rows = list(zip(elements(samples.nodes), elements(samples.values), weights, strict=True))
        self._rows = rows[: samples.left], rows[samples.left :]
        self.total = sum((w * self._norm(c) for _, c, w in rows), field(0))
        self.enough = sum(len({node for node, _, _ in own}) for own in self._rows) - 1
        self._classes = count_classes(ring, samples)

    def solve(self, degree: int) -> tuple[Polynomial[E], Scalar]:
        """The minimiser up to `degree`, and its sum of squares; of several, one of least degree."""
        ring, base, span = self._ring, self._norm.base, range(degree + 1)
        sides = [
            _Moments(ring, side, own, span[-1])
            for side, own in zip(SIDES, self._rows, strict=True)
            if own
        ]
        columns = [
            [sum((s.mul(e, s.moment(k, j)) for s in sides), base.zero) for j in span]
            for k in span
            for e in base.basis()
        ]
        columns.append([sum((s.targets[j] for s in sides), base.zero) for j in span])
        flat = [[x for entry in column for x in base.coordinates(entry)] for column in columns]
        matrix, zero = list(zip(*flat, strict=True)), base.field(0)
        if len(span) <= self._classes:  # No polynomial of this degree vanishes at all nodes.
            solution = linalg.solve_square(base.field, [row[:-1] for row in matrix], flat[-1])
        else:
            reduced = linalg.echelon(base.field, matrix)
            solution = [reduced[n][-1] if n in reduced else zero for n in range(len(matrix))]
        # The residuals are orthogonal to the fitted values, so Pythagoras gives their sum.
        terms = zip(solution, flat[-1], self._norm.squares * len(span), strict=True)
        explained = sum((x * target * square for x, target, square in terms), zero)
        return from_coordinates(ring, solution), self.total - explained

    def interpolant(self) -> Polynomial[E] | None:
        """A polynomial of the least degree that meets all samples; `None` if there is none.

        It interpolates ever more of them, so that the work depends on that degree.
        """
        sides = [[(node, value) for node, value, _ in own] for own in self._rows]
        count = 8
        while True:
            try:
                f = interpolate(self._ring, *(own[:count] for own in sides)).lowest_degree()
            except InconsistentError:
                return None
            rest = [
                (side, row) for side, own in zip(SIDES, sides, strict=True) for row in own[count:]
            ]
            if all(f.evaluate(node, side=side) == value for side, (node, value) in rest):
                return f
            count *= 2

    def least(self, limit: int, tolerance: Scalar) -> tuple[Polynomial[E], Scalar]:
        """`solve` at the least degree whose residual is within `tolerance`, or else at `limit`."""
        solve = cache(self.solve)

        def suffices(degree: int) -> bool:
            return degree == limit or solve(degree)[1] <= tolerance * tolerance * self.total

        low = high = 0
        while not suffices(high):
            low, high = high + 1, min(high + high // 2 + 1, limit)
        return solve(bisect_left(range(high), True, low, key=suffices))


def _log2(x: Scalar) -> float:
    """log₂ of a non-negative scalar, also beyond the range of floats."""
    if isinstance(x, Rational) and x:
        return math.log2(int(x.numerator)) - math.log2(int(x.denominator))
    return math.log2(float(x)) if float(x) else -math.inf


class ExactFit(Generic[E]):
    """The minimiser up to `degree`, or the first whose residual is within `tolerance`.

    Attributes:
        log_residual: log₂ of the relative residual.
        suffices: Whether that is within the tolerance.
        is_confirmed: Whether it meets more samples than any values would allow at its degree.
    """

    def __init__(
        self, ring: OreRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
    ) -> None:
        equations, zero = _NormalEquations(ring, samples), norm_of(ring).base.field(0)
        goal = zero if tolerance is None else tolerance
        limit = equations.enough if degree is None else min(degree, equations.enough)
        if limit == equations.enough and not goal:
            f = equations.interpolant()
            found = equations.solve(limit) if f is None else (f, zero)
        else:
            found = equations.least(limit, goal) if goal else equations.solve(limit)
        self._f, self.sum_of_squares = found
        share = zero if equations.total == zero else self.sum_of_squares / equations.total
        self.degree, self.log_residual = max(self._f.degree, 0), _log2(share) / 2
        self.suffices = share <= goal * goal
        self.is_confirmed = not share and self.degree < equations.enough

    def values(self, nodes: Sequence[object], side: Side) -> Sequence[object]:
        values: Sequence[object] = self._f.evaluate_many(nodes, side=side)
        return values

    def polynomial(self) -> Polynomial[E]:
        return self._f
