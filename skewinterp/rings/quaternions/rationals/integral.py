"""Rational quaternions as integer ones over a denominator, and Newton's table on those."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import starmap

from skewinterp.linalg.ratios import Integer, Spread, lowest_terms
from skewinterp.rings.fields.rationals import RationalField, over_common_denominator
from skewinterp.rings.quaternions.element import (
    Algebra,
    Four,
    Quaternion,
    Squares,
    by_fours,
    norm,
    product,
)
from skewinterp.rings.shortcuts import Condition, Orders, Side, Step

_LONG = 2000
"""The bits of a denominator from which fractions are better reduced together."""


class Order:
    """The integer combinations of 1, d·i, e·j and d·e·k, for d and e the denominators of a and b.

    Attributes:
        units: 1, d, e and d·e.
        squares: The squares of d·i and e·j, for `product`.
    """

    def __init__(self, ring: Algebra, field: RationalField) -> None:
        self.ring, self.field = ring, field
        d, e = int(ring.a.denominator), int(ring.b.denominator)
        self.units = (1, d, e, d * e)
        self.squares = ring._squares and (int(ring.a * d * d), int(ring.b * e * e))

    def integral(self, elements: Sequence[Quaternion]) -> tuple[list[Four], Integer]:
        """The elements times their common denominator, and that."""
        scalars = [c for x in elements for c in x._parts]
        if self.units[3] > 1:
            scalars = [c / self.units[n % 4] for n, c in enumerate(scalars)]
        numerators, denominator = over_common_denominator(scalars)
        return by_fours(numerators), denominator

    def cleared(self, x: Quaternion) -> tuple[Integer, ...]:
        """The four coordinates of `integral([x])`, and then the denominator."""
        (numerators,), denominator = self.integral([x])
        return *numerators, denominator

    def elements(self, numerators: Sequence[Integer], denominator: Integer) -> list[Quaternion]:
        """The inverse of `integral`, from coordinates in one list."""
        if self.units[3] > 1:
            numerators = [c * self.units[n % 4] for n, c in enumerate(numerators)]
        return self.quotients(numerators, denominator)

    def quotients(
        self, numerators: Sequence[Integer], denominator: Integer, spread: Spread = map
    ) -> list[Quaternion]:
        """The elements with these coordinates in the algebra."""
        if denominator.bit_length() < _LONG:
            scalars = self.field._quotients(numerators, denominator)
        else:
            terms = lowest_terms(numerators, denominator, spread)
            scalars = list(starmap(self.field._reduced, terms))
        return [Quaternion(self.ring, parts) for parts in by_fours(scalars)]


def _bar(x: Four) -> Four:
    return x[0], -x[1], -x[2], -x[3]


def _less(s: Integer, x: Four, y: Four) -> Four:
    """s·x - y."""
    return s * x[0] - y[0], s * x[1] - y[1], s * x[2] - y[2], s * x[3] - y[3]


def _plus(s: Integer, x: Four, y: Four) -> Four:
    """s·x + y."""
    return s * x[0] + y[0], s * x[1] + y[1], s * x[2] + y[2], s * x[3] + y[3]


def _times(s: Integer, x: Four) -> Four:
    return s * x[0], s * x[1], s * x[2], s * x[3]


def _sylvester(s: Integer, p: Four, q: Four, r: Four, squares: Squares) -> Four:
    """s·p·q - q·r. For Hamilton's quaternions, the terms of both products are collected first."""
    if squares is not None:
        return _less(s, product(p, q, squares), product(q, r, squares))
    w, x, y, z = q
    i, j, k = s * p[1], s * p[2], s * p[3]
    a, b, c, d = s * p[0] - r[0], i - r[1], j - r[2], k - r[3]
    i, j, k = i + r[1], j + r[2], k + r[3]
    return (
        a * w - b * x - c * y - d * z,
        a * x + b * w + j * z - k * y,
        a * y + c * w + k * x - i * z,
        a * z + d * w + i * y - j * x,
    )


class IntegerTable:
    """A `Table` without pairs, and without a gcd in its inner loops.

    All nodes are multiplied by their common denominator, which rescales z, and all values by
    theirs. A row (γ, w, r) may be scaled at will, so it stays integral; it also holds Nγ. A right
    condition is stored as its conjugate. The rows of a jet are scaled alike.
    """

    def __init__(
        self, order: Order, conditions: Sequence[Condition[Quaternion]], orders: Orders = ()
    ) -> None:
        from gmpy2 import gcd

        self._order, self._gcd = order, gcd
        nodes, self._stretch = order.integral([c.node for c in conditions])
        values, self._scale = order.integral([c.value for c in conditions])
        self._rows: dict[int, list[Integer]] = {
            n: [c.side, a, (1, 0, 0, 0), r, norm(a, order.squares)]
            if c.side == "left"
            else [c.side, _bar(a), (1, 0, 0, 0), _bar(r), norm(a, order.squares)]
            for n, (c, a, r) in enumerate(zip(conditions, nodes, values, strict=True))
        }
        self._orders = orders
        for n, m in enumerate(orders):
            if m:
                self._rows[n][2] = 0, 0, 0, 0
        self._steps: list[tuple[Side, Four, Four, Integer]] = []

    def farthest(self) -> int:
        return min(self._rows)

    def peel(self, position: int, partner: int | None) -> None:
        squares = self._order.squares
        side, node, w, r, size = self._rows.pop(position)
        before = {position: w}
        inverse = _bar(w)
        divisor = norm(w, squares)
        step = *product(inverse, product(node, w, squares), squares), *product(inverse, r, squares)
        content = self._gcd(divisor, *step) * (1 if divisor > 0 else -1)
        (a, c), d = by_fours([x // content for x in step]), divisor // content
        bars = _bar(a), _bar(c)
        self._steps.append((side, a, c, d) if side == "left" else (side, *bars, d))
        square = d * d
        deltas: dict[int, Four] = {}
        for n, row in self._rows.items():
            own, gamma, w, r, own_size = row
            if own == side:
                row[2] = _sylvester(d, gamma, w, a, squares)
                row[3] = _less(d, r, product(w, c, squares))
            else:
                # X_α(γ) = (tr γ - tr α)·γ + Nα - Nγ, where α may be the small `node`.
                t, (g, i, j, k) = 2 * square * (gamma[0] - node[0]), gamma
                x = t * g + square * (size - own_size), t * i, t * j, t * k
                delta = deltas[n] = _less(d, r, product(w, bars[1], squares))
                row[2] = product(x, w, squares)
                row[3] = _sylvester(d, gamma, delta, a, squares)
            before[n] = w
        if self._orders:
            self._chain(before, deltas, node[0], d)

    def _chain(
        self, before: dict[int, Four], deltas: dict[int, Four], real: Integer, d: Integer
    ) -> None:
        """Add what a jet's rows take from their predecessors. The Jordan block is stretched too.

        Only the rows on the other side have `deltas`, and `real` is the step's real part.
        """
        s = d * self._stretch
        for n, row in self._rows.items():
            if not self._orders[n] or n - 1 not in before:
                continue
            if n not in deltas:
                row[2] = _plus(s, before[n - 1], row[2])
                continue
            slope = row[1][0] - real, *row[1][1:]
            row[2] = _plus(2 * d * s, product(slope, before[n - 1], self._order.squares), row[2])
            row[3] = _plus(s, deltas[n - 1], row[3])
            if self._orders[n] > 1 and n - 2 in before:
                row[2] = _plus(s * s, before[n - 2], row[2])

    def steps(self) -> list[Step[Quaternion]]:
        elements, s = self._order.elements, self._stretch
        return [
            Step(side, *elements(a, d * s), *elements(_times(s**n, c), d * self._scale))
            for n, (side, a, c, d) in enumerate(self._steps)
        ]

    def expand(self) -> list[Quaternion]:
        squares, zero = self._order.squares, (0, 0, 0, 0)
        g: list[Four] = []
        denominator = 1
        for side, a, c, d in reversed(self._steps):
            if side == "left":
                taken = [product(a, x, squares) for x in g]
            else:
                taken = [product(x, a, squares) for x in g]
            g = [
                _less(denominator, c, (*taken, zero)[0]),
                *map(_less, [d] * len(g), g, (*taken[1:], zero)),
            ]
            denominator *= d
        if self._stretch != 1:
            g = [_times(self._stretch**k, x) for k, x in enumerate(g)]
        return self._order.elements([c for x in g for c in x], denominator * self._scale)
