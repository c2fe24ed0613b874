"""Exact least squares, by the normal equations.

For right samples (a, c) with weights w, the minimiser Σ f_k·zᵏ has, for every j,

    Σ_k f_k·M_kj = Σ w·c·āʲ,    where M_kj = Σ w·aᵏ·āʲ.

Left samples add the same terms with all products reversed. Orthogonal vectors would give the
same answer, but their entries are as long as the answer itself, while these moments stay short.

A polynomial that meets all samples is found far sooner by interpolation.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, repeat
from operator import add, mul
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.algorithms.projection import count_classes, norm_of
from skewinterp.errors import InconsistentError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import from_coordinates
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.roots import log2
from skewinterp.rings.shortcuts import SIDES, Samples, Side


def _moments(
    ring: OreRing[E], side: Side, rows: list[tuple[E, E, Scalar]], degree: int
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


class ExactFit(Generic[E]):
    """The minimiser up to `degree`, or the first whose residual is within `tolerance`.

    Attributes:
        log_residual: log₂ of the relative residual.
        suffices: Whether that is within the tolerance.
        spare: If it meets the samples, by how much its degree is below that which any values at
            these nodes could need; or else 0.
    """

    def __init__(
        self, ring: OreRing[E], samples: Samples, degree: int | None, tolerance: Scalar | None
    ) -> None:
        self._ring, self._classes, norm = ring, count_classes(ring, samples), norm_of(ring)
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
        matrix = list(zip(*columns, strict=True))
        if degree < self._classes:  # No polynomial of this degree vanishes at all nodes.
            solution = linalg.solve_square(base.field, [row[:-1] for row in matrix], columns[-1])
        else:
            reduced = linalg.echelon(base.field, matrix)
            solution = [reduced[n][-1] if n in reduced else zero for n in range(len(matrix))]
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
