"""Newton's table on integer quaternions, for exact problems too small for lifting."""

from collections.abc import Sequence
from itertools import chain

from gmpy2 import divexact, gcd

from skewinterp.rings.quaternions.element import Four, Quaternion, Squares, norm, product
from skewinterp.rings.quaternions.integral import Order
from skewinterp.rings.shortcuts import Condition, Orders, Side, Step

_ZERO, _ONE = (0, 0, 0, 0), (1, 0, 0, 0)

_Step = tuple[Side, Four, Four, int]
"""(side, a, c, d), for the node a/d and the value c/d."""

_LONG = 2**256
"""The denominator from which it pays to cancel common factors."""


def _bar(x: Four) -> Four:
    return x[0], -x[1], -x[2], -x[3]


def _plus(s: int, x: Four, y: Four) -> Four:
    """s·x + y."""
    return s * x[0] + y[0], s * x[1] + y[1], s * x[2] + y[2], s * x[3] + y[3]


def _over(x: Four, s: int) -> Four:
    return divexact(x[0], s), divexact(x[1], s), divexact(x[2], s), divexact(x[3], s)


def _take(s: int, r: Four, p: Four, q: Four, squares: Squares) -> Four:
    """s·r - p·q."""
    if p is _ONE or squares is not None:
        w, x, y, z = q if p is _ONE else product(p, q, squares)
        return s * r[0] - w, s * r[1] - x, s * r[2] - y, s * r[3] - z
    (w, x, y, z), (a, b, c, d) = p, q
    return (
        s * r[0] - w * a + x * b + y * c + z * d,
        s * r[1] - w * b - x * a - y * d + z * c,
        s * r[2] - w * c - y * a - z * b + x * d,
        s * r[3] - w * d - z * a - x * c + y * b,
    )


def _sylvester(s: int, p: Four, q: Four, r: Four, squares: Squares) -> Four:
    """s·p·q - q·r. For Hamilton's quaternions, the terms of both products are collected first."""
    if q is _ONE or squares is not None:
        return _take(s, p if q is _ONE else product(p, q, squares), q, r, squares)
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
    """A `Table` without pairs. It cancels common factors once a step, not in every operation.

    All nodes are multiplied by their common denominator, which rescales z, and all values by
    theirs. A row (γ, w, r) may be scaled at will, so it stays integral; the rows of a jet are
    scaled alike. A right condition is stored as its conjugate.
    """

    def __init__(
        self, order: Order, conditions: Sequence[Condition[Quaternion]], orders: Orders = ()
    ) -> None:
        self._order, self._orders = order, orders
        nodes, self._stretch = order.integral([c.node for c in conditions])
        values, self._scale = order.integral([c.value for c in conditions])
        self._rows: dict[int, tuple[Side, Four, Four, Four]] = {}
        for n, (c, a, r) in enumerate(zip(conditions, nodes, values, strict=True)):
            w = _ZERO if orders and orders[n] else _ONE
            self._rows[n] = (c.side, a, w, r) if c.side == "left" else (c.side, _bar(a), w, _bar(r))
        self._norms = [norm(a, order.squares) for a in nodes]
        self._steps: list[_Step] = []

    def farthest(self) -> int:
        return min(self._rows)

    def _step(self, node: Four, w: Four, r: Four) -> tuple[Four, Four, int]:
        """w⁻¹·node·w and w⁻¹·r, over their least denominator."""
        if w is _ONE:
            return node, r, 1
        squares, inverse = self._order.squares, _bar(w)
        a, c = product(inverse, product(node, w, squares), squares), product(inverse, r, squares)
        d = norm(w, squares)
        g = gcd(d, *a, *c) if d > 0 else -gcd(d, *a, *c)
        return _over(a, g), _over(c, g), d // g

    def peel(self, position: int, partner: int | None) -> None:
        squares, rows = self._order.squares, self._rows
        before = dict(rows) if self._orders else {}
        side, node, w, r = rows.pop(position)
        a, c, d = self._step(node, w, r)
        bar, square, size = _bar(c), d * d, self._norms[position]
        self._steps.append((side, a, c, d) if side == "left" else (side, _bar(a), bar, d))
        deltas = {}
        for n, (own, gamma, w, r) in rows.items():
            if own == side:
                w, r = _sylvester(d, gamma, w, a, squares), _take(d, r, w, c, squares)
            else:
                # X_α(γ) = (tr γ - tr α)·γ + Nα - Nγ, where α may be the small `node`.
                t, (g, i, j, k) = 2 * square * (gamma[0] - node[0]), gamma
                x = t * g + square * (size - self._norms[n]), t * i, t * j, t * k
                deltas[n] = _take(d, r, w, bar, squares)
                w = x if w is _ONE else product(x, w, squares)
                r = _sylvester(d, gamma, deltas[n], a, squares)
            rows[n] = own, gamma, w, r
        if before:
            self._chain({n: row[2] for n, row in before.items()}, deltas, node[0], d)
        if d > _LONG:
            self._cancel("left")
            self._cancel("right")

    def _cancel(self, side: Side) -> None:
        """Divide a side's rows by their content, which holds most of the earlier denominators."""
        rows = {n: row for n, row in self._rows.items() if row[0] == side}
        content = gcd(*(x for _, _, w, r in rows.values() for x in w + r))
        if content > 1:
            for n, (_, gamma, w, r) in rows.items():
                self._rows[n] = side, gamma, _over(w, content), _over(r, content)

    def _chain(self, weights: dict[int, Four], deltas: dict[int, Four], real: int, d: int) -> None:
        """Add what a jet's rows take from their predecessors. The Jordan block is stretched too.

        `weights` are the old ones, only rows on the other side have `deltas`, and `real` is Re α.
        """
        s = d * self._stretch
        for n, (side, gamma, w, r) in self._rows.items():
            if not self._orders[n] or n - 1 not in weights:
                continue
            if n in deltas:
                slope = gamma[0] - real, *gamma[1:]
                w = _plus(2 * d * s, product(slope, weights[n - 1], self._order.squares), w)
                r = _plus(s, deltas[n - 1], r)
                if self._orders[n] > 1 and n - 2 in weights:
                    w = _plus(s * s, weights[n - 2], w)
            else:
                w = _plus(s, weights[n - 1], w)
            self._rows[n] = side, gamma, w, r

    def steps(self) -> list[Step[Quaternion]]:
        elements, s = self._order.elements, self._stretch
        return [
            Step(side, *elements(a, d * s), *elements(_plus(s**n, c, _ZERO), d * self._scale))
            for n, (side, a, c, d) in enumerate(self._steps)
        ]

    def expand(self) -> list[Quaternion]:
        return _expand(self._order, self._steps, self._stretch, self._scale)


def expand(
    order: Order, steps: Sequence[Step[Quaternion]], innermost: Quaternion
) -> list[Quaternion]:
    """`Shortcuts.expand`, in integers."""
    cleared: list[_Step] = []
    for side, node, value in (*steps, Step("left", order.ring.zero, innermost)):
        (a, c), d = order.integral([node, value])
        cleared.append((side, a, c, d))
    return _expand(order, cleared, 1, 1)


def _expand(order: Order, steps: Sequence[_Step], stretch: int, scale: int) -> list[Quaternion]:
    """Multiply out steps in the variable `stretch`·z, and divide by `scale`."""
    if not steps:
        return []
    squares, (*outer, (_, _, c, denominator)) = order.squares, steps
    # The innermost node is not needed, and most of the denominator is its own.
    content = gcd(denominator, *c)
    g, denominator = [_over(c, content)], denominator // content
    for side, a, c, d in reversed(outer):
        left, s, lower = side == "left", denominator, c
        denominator, t = denominator * d, d * stretch
        for k, x in enumerate(g):
            g[k] = _take(s, lower, a, x, squares) if left else _take(s, lower, x, a, squares)
            s, lower = t, x
        g.append(_plus(t, lower, _ZERO))
        if denominator > _LONG and (content := gcd(denominator, *chain(*g))) > 1:
            g, denominator = [_over(x, content) for x in g], denominator // content
    return order.elements(list(chain(*g)), denominator * scale)
