"""When a polynomial meets the conditions of a problem, by the model in `rounding.py`.

An inexact f meets the condition (α, c) if its residual there is small on two scales at once:

    |f(α) - c| ≤ τ·max(|c|, terms)    and    |f(α) - c| ≤ τ·(the largest value of the problem)

Here τ is the tolerance, and "terms" bounds Σ|fₖ|·|α|ᵏ by the number of terms times the largest.
The first inequality makes a small value count, unless it is small by cancellation; it is the
componentwise backward error of Oettli and Prager (Numer. Math. 6, 1964). The second keeps huge
coefficients from excusing everything. A value of zero counts as the least other value.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import sub
from typing import Generic, NamedTuple, Protocol

from skewinterp.algorithms.conjugacy import shift_value
from skewinterp.algorithms.problem import Problem, Shifts, System, derivatives
from skewinterp.algorithms.rounding import exact_twin, levels, precision, relative, value_scales
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.protocols import E, SkewField
from skewinterp.rings.shortcuts import SIDES, Side
from skewinterp.tuning import EXACT_CHECK_PRODUCTS


class Evaluator(Protocol[E]):
    """A polynomial that can be measured: by its coefficients, or as a Newton form."""

    def values(self, order: int, nodes: list[E], side: Side) -> Sequence[E]:
        """The values of the derivative of this order."""

    def shift(self, a: E, b: E) -> E:
        """(L_a f)^r(b)."""

    def log_terms(self, order: int, nodes: Sequence[E]) -> Sequence[float]:
        """The log norm of the terms that make up each of those values."""


class PolynomialEvaluator(Generic[E]):
    """The `Evaluator` of a `Polynomial`. Given an exact `twin` ring, it evaluates there."""

    def __init__(self, f: Polynomial[E], twin: PolynomialRing[E] | None = None) -> None:
        self._derivatives, self.twin = [f], twin

    def derivative(self, order: int) -> Polynomial[E]:
        while len(self._derivatives) <= order:
            self._derivatives.append(self._derivatives[-1].derivative())
        return self._derivatives[order]

    def values(self, order: int, nodes: list[E], side: Side) -> Sequence[E]:
        f = self.derivative(order)
        if self.twin is None:
            return list(f.evaluate_many(nodes, side=side))
        lift = self.twin.base.convert
        g = Polynomial(self.twin, map(lift, f.coefficients))
        return list(map(f.ring.base.convert, g.evaluate_many(map(lift, nodes), side=side)))

    def shift(self, a: E, b: E) -> E:
        return shift_value(self._derivatives[0], a, b)

    def log_terms(self, order: int, nodes: Sequence[E]) -> Sequence[float]:
        f = self.derivative(order)
        log_count = math.log2(max(len(f.coefficients), 1))
        return [largest + log_count for largest in value_scales(f, nodes)]


class _Block(NamedTuple, Generic[E]):
    """The (node, value) pairs for one derivative and one side; or for the shifts, with no side."""

    order: int
    side: Side | None
    entries: Sequence[tuple[E, E]]


class Residuals(Generic[E]):
    """How far f is from meeting a problem, and further `shifts`. All results are log norms.

    For a problem whose values are all zero, `log_unit` takes the place of the largest value.

    Attributes:
        normwise: The largest residual over the largest value. It is measured at once, which raises
            `NonFiniteError` if a value overflows.
    """

    def __init__(
        self,
        problem: Problem[E],
        f: Polynomial[E] | Evaluator[E],
        shifts: Shifts[E] = (),
        log_unit: float = -math.inf,
    ) -> None:
        self._problem, self._ring, self._level = problem, problem.ring, levels(problem.ring.base)
        self._f = PolynomialEvaluator(f) if isinstance(f, Polynomial) else f
        self._shifts = [*problem.shifts, *shifts]
        self._blocks = [
            _Block(order, side, entries)
            for order, own in enumerate((problem, *derivatives(problem)))
            for side, entries in zip(SIDES, (own.left, own.right), strict=True)
            if entries
        ]
        extremes = [(-math.inf, log_unit), *map(self._extremes, self._blocks)]
        self._log_residual, self._log_largest = map(max, zip(*extremes, strict=True))
        self.normwise: float = relative(self._log_residual, self._log_largest)
        if self._shifts:
            self._measure_shifts()

    def _measure_shifts(self) -> None:
        """A shift q at the node α is a divided difference, so α·q has the units of a value.

        The values' own residuals are judged beside 2·Im α·q only, since they depend on q through
        that, and a large Re α would hide them.
        """
        base = self._ring.core.require_quaternions("a shift")
        log_terms = base.largest((a - base.conjugate(a)) * q for (a, _), q in self._shifts)
        of_values = relative(self._log_residual, max(self._log_largest, log_terms))
        self._blocks.append(_Block(0, None, [(a, a * q) for (a, _), q in self._shifts]))
        log_residual, log_largest = self._extremes(self._blocks[-1])
        self._log_residual = max(self._log_residual, log_residual)
        self._log_largest = max(self._log_largest, log_largest)
        self.normwise = max(of_values, relative(self._log_residual, self._log_largest))

    def _differences(self, block: _Block[E]) -> Iterator[E]:
        if block.side is None:
            found: Sequence[E] = [a * self._f.shift(a, b) for (a, b), _ in self._shifts]
        else:
            found = self._f.values(block.order, [node for node, _ in block.entries], block.side)
        return map(sub, found, (value for _, value in block.entries))

    def _extremes(self, block: _Block[E]) -> tuple[float, float]:
        """The largest residual of a block, and its largest value."""
        (order, side, entries), base, shortcuts = block, self._ring.base, self._ring.core.shortcuts
        if side and isinstance(self._f, PolynomialEvaluator) and not self._f.twin:
            f = self._f.derivative(order).coefficients
            if f and shortcuts.pays("misses", len(f) * len(entries)):
                return shortcuts.misses(f, entries, side)
        return base.largest(self._differences(block)), base.largest(value for _, value in entries)

    @cached_property
    def _log_residuals(self) -> list[float]:
        """One for each condition, block after block."""
        return [self._ring.base.size(x) for block in self._blocks for x in self._differences(block)]

    @cached_property
    def _log_values(self) -> list[float]:
        """The same for the values."""
        return log_values(self._ring.base, [c for block in self._blocks for _, c in block.entries])

    @cached_property
    def _log_terms(self) -> list[float]:
        """The same for the terms of f."""
        nodes = [node for block in self._blocks for node, _ in block.entries]
        orders = [block.order for block in self._blocks for _ in block.entries]
        terms = {order: self._f.log_terms(order, nodes) for order in set(orders)}
        return [terms[order][n] for n, order in enumerate(orders)]

    def _worst(self, forgive_cancellation: bool) -> float:
        """The largest residual over its own value, or over its terms if they are more."""
        scales = self._log_values
        if self._log_residual <= self._level.tolerance + min(scales, default=0):
            return self.normwise  # Even the largest residual is small beside the least value.
        if forgive_cancellation:
            scales = list(map(max, scales, self._log_terms))
        return max(self.normwise, *map(relative, self._log_residuals, scales))

    @cached_property
    def relative(self) -> float:
        """The residual of the model: f meets all conditions if this is within the tolerance."""
        if self.normwise > self._level.doubt:
            return self.normwise
        if isinstance(self._f, PolynomialEvaluator) and not derivatives(self._problem):
            log_constant = self._ring.base.size(self._f.derivative(0)[0])
            if self._log_residual <= self._level.tolerance + log_constant:
                return self.normwise  # The constant term is a term at each node.
        return self._worst(True)

    @property
    def pointwise(self) -> float:
        """`relative`, where no cancellation is forgiven. A Newton form can often attain this."""
        return self._worst(False)

    @property
    def met(self) -> bool:
        """Whether f meets all conditions."""
        return self.relative <= self._level.tolerance

    def confirmed(self) -> "Residuals[E]":
        """The same, measured exactly if the conditions may seem met only by lucky rounding."""
        nodes = [node for block in self._blocks for node, _ in block.entries]
        base, tolerance, f = self._ring.base, self._level.tolerance, self._f
        if nodes and isinstance(f, PolynomialEvaluator) and self.normwise <= tolerance:
            if len(nodes) * f.derivative(0).degree > EXACT_CHECK_PRODUCTS:
                return self
            farthest, orders = max(nodes, key=base.size), {block.order for block in self._blocks}
            log_rounding = max(f.log_terms(m, [farthest])[0] for m in orders) - precision(base)
            if log_rounding > tolerance + self._log_largest and (exact := exact_twin(self._ring)):
                return Residuals(self._problem, PolynomialEvaluator(f.derivative(0), exact))
        return self

    def unmet(self) -> list[tuple[str, int]]:
        """The (kind, index) of each condition that f does not meet. A kind is a side, or "shift".

        Beyond the model, this forgives the rounding of f's terms however large they are: a
        solution may have any multiple of the minimal polynomials added to it.
        """
        if self.normwise == -math.inf:
            return []
        level, cap = self._level, self._log_largest if self._log_largest > -math.inf else math.inf
        names = [(b.side or "shift", n) for b in self._blocks for n in range(len(b.entries))]
        rows = zip(names, self._log_residuals, self._log_values, self._log_terms, strict=True)
        return [
            name
            for name, residual, value, terms in rows
            if residual > max(level.tolerance + min(cap, max(value, terms)), level.accurate + terms)
        ]


def log_values(base: SkewField[E], values: Sequence[E]) -> list[float]:
    """The log norms of some values, where a zero counts as the least other value."""
    found = list(map(base.size, values))
    if -math.inf not in found:
        return found
    least = min((x for x in found if x > -math.inf), default=-math.inf)
    return [max(x, least) for x in found]


def unmet_residual(problem: Problem[E], f: Polynomial[E]) -> float | None:
    """The log norm of f's relative residual, if that is beyond the tolerance."""
    found = Residuals(problem, f).confirmed()
    return None if found.met else found.relative


def remaining(system: System[E], f: Polynomial[E]) -> System[E]:
    """The system whose solution, added to f, solves `system`."""
    ring, conditions, pairs, orders = system
    orders = orders or [0] * len(conditions)
    rest: dict[int | tuple[int, int], E] = {}
    g = f
    for m in range(max(orders, default=0) + 1):
        g = g.derivative() / ring.base.scalar(m) if m else f
        for side in SIDES:
            own = [n for n, c in enumerate(conditions) if c.side == side and orders[n] == m]
            values = g.evaluate_many([conditions[n].node for n in own], side=side)
            rest |= {n: conditions[n].value - value for n, value in zip(own, values, strict=True)}
    for left, right, shift in pairs:
        g = f
        for n in (left,) * (orders[left] + 1) + (right,) * orders[right]:
            g = g.backward_shift(conditions[n].node, side=conditions[n].side)
        rest[left, right] = shift - g.evaluate(conditions[right].node, side="right")
    return system.with_data(rest)
