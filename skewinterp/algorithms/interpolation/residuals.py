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
from skewinterp.algorithms.ideals.change_of_ring import exact_twin
from skewinterp.algorithms.problem import Problem, Shifts, System, derivatives
from skewinterp.algorithms.rounding import levels, precision, relative
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.tolerance import value_scales
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Side
from skewinterp.tuning import LUCKY_CONDITIONS


class Interpolant(Protocol[E]):
    """A polynomial that can be measured: by its coefficients, or as a Newton form."""

    def values(self, order: int, nodes: list[E], side: Side) -> Sequence[E]:
        """The values of the derivative of this order."""

    def shift(self, a: E, b: E) -> E:
        """(L_a f)^r(b)."""

    def log_terms(self, order: int, nodes: Sequence[E]) -> Sequence[float]:
        """The log norm of the terms that make up each of those values."""


class Coefficients(Generic[E]):
    """The `Interpolant` of a `Polynomial`. Given an exact `twin` ring, it evaluates there."""

    def __init__(self, f: Polynomial[E], twin: OreRing[E] | None = None) -> None:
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


class _Residual(NamedTuple):
    """The log norms at one condition, which is the `number` of its `kind`: a side, or "shift"."""

    kind: str
    number: int
    log_residual: float
    log_value: float
    log_terms: float
    at_zero: bool


class Residuals(Generic[E]):
    """How far f is from meeting a problem, and further `shifts`. All results are log norms.

    Attributes:
        log_absolute: The largest residual. It is measured at once, which raises `NonFiniteError`
            if a value overflows.
        overall: The largest residual over the largest value.
    """

    def __init__(
        self, problem: Problem[E], f: Polynomial[E] | Interpolant[E], shifts: Shifts[E] = ()
    ) -> None:
        self._problem, self._ring, self._level = problem, problem.ring, levels(problem.ring.base)
        self._f = Coefficients(f) if isinstance(f, Polynomial) else f
        self._shifts = [*problem.shifts, *shifts]
        blocks = [
            _Block(order, side, entries)
            for order, own in enumerate((problem, *derivatives(problem)))
            for side, entries in zip(SIDES, (own.left, own.right), strict=True)
        ]
        # A shift is a slope, and is multiplied by its node to compare with values.
        blocks.append(_Block(0, None, [(a, a * q) for (a, _), q in self._shifts]))
        self._blocks = [block for block in blocks if block.entries]
        extremes = [(-math.inf, -math.inf), *map(self._extremes, self._blocks)]
        self.log_absolute: float
        self.log_absolute, self._log_largest = map(max, zip(*extremes, strict=True))
        self.overall: float = relative(self.log_absolute, self._log_largest)
        if self._shifts:
            # Far from 0, a shift times its node would excuse any residual of the values. These
            # depend on the shift only through the imaginary part of the node.
            base = self._ring.core.require_quaternions("a shift")
            moved = base.largest((a - base.conjugate(a)) * q for (a, _), q in self._shifts)
            log_residual, log_value = map(max, zip(*extremes[:-1], strict=True))
            self.overall = max(self.overall, relative(log_residual, max(log_value, moved)))

    def _differences(self, block: _Block[E]) -> Iterator[E]:
        if block.side is None:
            found: Sequence[E] = [a * self._f.shift(a, b) for (a, b), _ in self._shifts]
        else:
            found = self._f.values(block.order, [node for node, _ in block.entries], block.side)
        return map(sub, found, (value for _, value in block.entries))

    def _extremes(self, block: _Block[E]) -> tuple[float, float]:
        """The largest residual of a block, and its largest value."""
        (order, side, entries), base, shortcuts = block, self._ring.base, self._ring.core.shortcuts
        if side and isinstance(self._f, Coefficients) and not self._f.twin:
            f = self._f.derivative(order).coefficients
            if f and shortcuts.pays("misses", len(f) * len(entries)):
                return shortcuts.misses(f, entries, side)
        return base.largest(self._differences(block)), base.largest(value for _, value in entries)

    @cached_property
    def _log_least(self) -> float:
        """The least value that is not zero."""
        values = [value for block in self._blocks for _, value in block.entries]
        return least_log_norm(list(map(self._ring.base.size, values)))

    @cached_property
    def _each(self) -> list[_Residual]:
        base, found = self._ring.base, list[_Residual]()
        all_nodes = [node for block in self._blocks for node, _ in block.entries]
        terms = {order: self._f.log_terms(order, all_nodes) for order, _, _ in self._blocks}
        for block in self._blocks:
            rows = zip(block.entries, self._differences(block), strict=True)
            for n, ((node, value), difference) in enumerate(rows):
                log_norms = base.size(difference), max(base.size(value), self._log_least)
                own_terms = terms[block.order][len(found)]
                found.append(
                    _Residual(block.side or "shift", n, *log_norms, own_terms, node == base.zero)
                )
        return found

    @property
    def _meets_the_least_value(self) -> bool:
        """Whether even the largest residual is within the tolerance of the least value."""
        return self.log_absolute <= self._level.tolerance + self._log_least

    @property
    def _within_all_terms(self) -> bool:
        """Whether it is within the tolerance of the constant term, which is a term at each node."""
        if not isinstance(self._f, Coefficients) or derivatives(self._problem):
            return False
        f = self._f.derivative(0)
        log_terms = self._ring.base.size(f[0]) + math.log2(f.degree + 1) if f else -math.inf
        return self.log_absolute <= self._level.tolerance + log_terms

    def confirmed(self) -> "Residuals[E]":
        """The same, measured exactly if a few conditions may seem met only by lucky rounding."""
        nodes = [node for block in self._blocks for node, _ in block.entries]
        base, tolerance, f = self._ring.base, self._level.tolerance, self._f
        if (
            isinstance(f, Coefficients)
            and 0 < len(nodes) <= LUCKY_CONDITIONS
            and self.overall <= tolerance
        ):
            farthest, orders = max(nodes, key=base.size), {block.order for block in self._blocks}
            log_rounding = max(f.log_terms(m, [farthest])[0] for m in orders) - precision(base)
            if log_rounding > tolerance + self._log_largest and (exact := exact_twin(self._ring)):
                return Residuals(self._problem, Coefficients(f.derivative(0), exact))
        return self

    def _worst(self, scales: Iterator[float]) -> float:
        own = map(relative, (row.log_residual for row in self._each), scales)
        return max(self.overall, *own)

    @property
    def relative(self) -> float:
        """The residual of the model: f meets all conditions if this is within the tolerance."""
        if (
            self.overall > self._level.doubt
            or self._within_all_terms
            or self._meets_the_least_value
        ):
            return self.overall
        return self._worst(max(row.log_value, row.log_terms) for row in self._each)

    @property
    def strict(self) -> float:
        """`relative`, where only the rounding of the terms is forgiven, not their tolerance.

        Coefficients can attain this. At the node 0 nothing is summed, and nothing is forgiven.
        """
        if self._meets_the_least_value:
            return self.overall
        share = relative(self._level.accurate, self._level.tolerance)
        return self._worst(
            row.log_value if row.at_zero else max(row.log_value, row.log_terms + share)
            for row in self._each
        )

    @property
    def valuewise(self) -> float:
        """`relative`, where no cancellation is forgiven. A Newton form can often attain this."""
        if self._meets_the_least_value:
            return self.overall
        return self._worst(row.log_value for row in self._each)

    @property
    def beside_terms(self) -> float:
        """The largest residual over the terms at its node; or -∞, if all are plainly within τ."""
        if self._within_all_terms:
            return -math.inf
        return max(relative(row.log_residual, row.log_terms) for row in self._each)

    def unmet(self) -> list[tuple[str, int]]:
        """The (kind, index) of each condition that a given polynomial does not meet.

        Beyond the model, this forgives the rounding of f's terms however large they are: a
        solution may have any multiple of the minimal polynomials added to it.
        """
        if self.overall == -math.inf:
            return []
        level, cap = self._level, self._log_largest if self._log_largest > -math.inf else math.inf

        def allowed(row: _Residual) -> float:
            scale = min(cap, max(row.log_value, row.log_terms))
            return max(level.tolerance + scale, level.accurate + row.log_terms)

        return [(row.kind, row.number) for row in self._each if row.log_residual > allowed(row)]


def least_log_norm(log_norms: Sequence[float]) -> float:
    """The least of the log norms that do not belong to a zero; -∞ if all do."""
    least = min(log_norms, default=-math.inf)
    return least if least > -math.inf else min((x for x in log_norms if x > least), default=least)


def residual(problem: Problem[E], f: Polynomial[E]) -> float:
    """The log norm of f's relative residual."""
    return Residuals(problem, f).confirmed().relative


def excess(problem: Problem[E], f: Polynomial[E]) -> float | None:
    """The `residual` of f, if that is beyond the tolerance."""
    log_residual = residual(problem, f)
    return log_residual if log_residual > levels(f.ring.base).tolerance else None


def unmet(problem: Problem[E], f: Polynomial[E]) -> list[tuple[str, int]]:
    """The (kind, index) of each condition that f does not meet. A kind is a side, or "shift"."""
    return Residuals(problem, f).unmet()


def remaining(system: System[E], f: Polynomial[E]) -> System[E]:
    """The system whose solution, added to f, solves `system`."""
    ring, conditions, pairs, orders = system
    orders = orders or [0] * len(conditions)
    found: dict[int, E] = {}
    g = f
    for m in range(max(orders, default=0) + 1):
        g = g.derivative() / ring.base.scalar(m) if m else f
        for side in SIDES:
            own = [n for n, c in enumerate(conditions) if c.side == side and orders[n] == m]
            values = g.evaluate_many([conditions[n].node for n in own], side=side)
            found.update(zip(own, values, strict=True))

    def shift(left: int, right: int) -> E:
        g = f
        for n in (left,) * (orders[left] + 1) + (right,) * orders[right]:
            g = g.backward_shift(conditions[n].node, side=conditions[n].side)
        return g.evaluate(conditions[right].node, side="right")

    return system._replace(
        conditions=[c._replace(value=c.value - found[n]) for n, c in enumerate(conditions)],
        pairs=[p._replace(shift=p.shift - shift(p.left, p.right)) for p in pairs],
    )
