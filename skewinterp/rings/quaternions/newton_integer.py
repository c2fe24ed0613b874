"""Newton's pass on integer quaternions: the `table` shortcut over ℚ.

This accelerates algorithms/interpolation/newton.py, which is the reference for the recurrence. As
in newton_modular.py, a right condition is stored as its conjugate, and so reads as a left one.

The nodes are multiplied by their common denominator, which rescales z, and the values by theirs.
A pending condition (γ, w, r) says the same when w and r are multiplied by one integer. So a step
with the node a/d and the value c/d needs no fractions:

    same side    r ← d·r - w·c                        w ← d·γ·w - w·a
    other side   r ← d·γ·Δ - Δ·a,  Δ = d·r - w·c̄      w ← d²·X_α(γ)·w

The shift of a pair carries the factors of both its members. Common factors are cancelled once a
step, where rational arithmetic would look for them in every operation.
"""

from collections.abc import Sequence
from itertools import chain

from skewinterp import tuning
from skewinterp.lazy import gmpy2
from skewinterp.rings.quaternions.element import Four, Quaternion, Squares, norm, product
from skewinterp.rings.quaternions.integral import Order, bar, divided, minus_product, times
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Side, Step

_Step = tuple[Side, Four, Four, int]
"""(side, a, c, d), for the node a/d and the value c/d."""


def _plus(s: int, x: Four, y: Four) -> Four:
    """s·x + y."""
    return s * x[0] + y[0], s * x[1] + y[1], s * x[2] + y[2], s * x[3] + y[3]


def _sylvester(s: int, p: Four, q: Four, r: Four, squares: Squares) -> Four:
    """s·p·q - q·r."""
    return minus_product(s, product(p, q, squares), q, r, squares)


class IntegerTable:
    """A `Table` for rational quaternions. It takes jets or pairs, but not both.

    A pending condition is the row (side, γ, w, r). A shift is kept under the positions of its pair.
    """

    def __init__(
        self,
        order: Order,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> None:
        self._order, self._orders = order, orders
        nodes, self._node_scale = order.integral([c.node for c in conditions])
        shifts = [pair.shift / int(self._node_scale) for pair in pairs]
        values, self._value_scale = order.integral([c.value for c in conditions] + shifts)
        self._shifts = {pair[:2]: s for pair, s in zip(pairs, values[len(nodes) :], strict=True)}
        self._rows: dict[int, tuple[Side, Four, Four, Four]] = {}
        for n, (c, a, r) in enumerate(zip(conditions, nodes, values, strict=False)):
            w = (0, 0, 0, 0) if orders and orders[n] else (1, 0, 0, 0)
            self._rows[n] = (c.side, a, w, r) if c.side == "left" else (c.side, bar(a), w, bar(r))
        self._norms = [norm(a, order.squares) for a in nodes]
        self._steps: list[_Step] = []

    def farthest(self) -> int:
        return min(self._rows)

    def _step(self, node: Four, w: Four, r: Four) -> tuple[Four, Four, int]:
        """w⁻¹·node·w and w⁻¹·r, over their least denominator."""
        squares, inverse = self._order.squares, bar(w)
        a, c = product(inverse, product(node, w, squares), squares), product(inverse, r, squares)
        d = norm(w, squares)
        g = gmpy2.gcd(d, *a, *c) if d > 0 else -gmpy2.gcd(d, *a, *c)
        return divided(a, g), divided(c, g), d // g

    def peel(self, position: int, partner: int | None) -> None:
        squares, rows = self._order.squares, self._rows
        old = dict(rows)
        side, node, weight, r = rows.pop(position)
        a, c, d = self._step(node, weight, r)
        c_bar, square, node_norm = bar(c), d * d, self._norms[position]
        self._steps.append((side, a, c, d) if side == "left" else (side, bar(a), c_bar, d))
        deltas, factors, unit = {}, {}, d * self._node_scale
        for n, (own, gamma, w, r) in rows.items():
            # The Jordan block of a jet adds terms from the two old rows before this one.
            in_jet = self._orders and self._orders[n] and n - 1 in old
            if own == side:
                w, r = _sylvester(d, gamma, w, a, squares), minus_product(d, r, w, c, squares)
                if in_jet:
                    w = _plus(unit, old[n - 1][2], w)
            elif n == partner:  # Its new value is s·weight/N(weight), for the shift s.
                shift = self._shifts.pop((position, n) if side == "left" else (n, position))
                r = product(bar(shift) if side == "left" else shift, weight, squares)
                w, r = times(d * norm(weight, squares), w), times(d, r)
            else:
                # X_α(γ) = (tr γ - tr α)·γ + Nα - Nγ, where α has the trace and norm of `node`.
                t, (g, i, j, k) = 2 * square * (gamma[0] - node[0]), gamma
                x = factors[n] = t * g + square * (node_norm - self._norms[n]), t * i, t * j, t * k
                deltas[n] = minus_product(d, r, w, c_bar, squares)
                w = product(x, w, squares)
                r = _sylvester(d, gamma, deltas[n], a, squares)
                if in_jet:
                    slope = product((g - node[0], i, j, k), old[n - 1][2], squares)
                    w, r = _plus(2 * d * unit, slope, w), _plus(unit, deltas[n - 1], r)
                    if self._orders[n] > 1 and n - 2 in old:
                        w = _plus(unit * unit, old[n - 2][2], w)
            rows[n] = own, gamma, w, r
        # s ← s·X_α(γ) - w·r, with the old w on the side of the step and the new r on the other.
        for couple, s in self._shifts.items():
            near, far = couple if side == "left" else couple[::-1]
            s = product(factors[far], bar(s) if side == "left" else s, squares)
            s = times(d, minus_product(1, s, rows[far][3], bar(old[near][2]), squares))
            self._shifts[couple] = bar(s) if side == "left" else s
        if d.bit_length() > tuning.INTEGER_TABLE_CANCELS_BITS:
            self._cancel("left")
            self._cancel("right")

    def _cancel(self, side: Side) -> None:
        """Divide a side's rows by the gcd of their integers: most of the earlier denominators."""
        rows = {n: row for n, row in self._rows.items() if row[0] == side}
        content = gmpy2.gcd(
            *chain(*(w + r for _, _, w, r in rows.values()), *self._shifts.values())
        )
        if content > 1:
            self._shifts = {couple: divided(s, content) for couple, s in self._shifts.items()}
            for n, (_, gamma, w, r) in rows.items():
                self._rows[n] = side, gamma, divided(w, content), divided(r, content)

    def steps(self) -> list[Step[Quaternion]]:
        elements, s = self._order.elements, self._node_scale
        return [
            Step(side, *elements(a, d * s), *elements(times(s**n, c), d * self._value_scale))
            for n, (side, a, c, d) in enumerate(self._steps)
        ]

    def expand(self) -> list[Quaternion]:
        return _expand(self._order, self._steps, self._node_scale, self._value_scale)


def expand(
    order: Order, steps: Sequence[Step[Quaternion]], innermost: Quaternion
) -> list[Quaternion]:
    """`Shortcuts.expand`, in integers."""
    cleared: list[_Step] = []
    for side, node, value in (*steps, Step("left", order.ring.zero, innermost)):
        (a, c), d = order.integral([node, value])
        cleared.append((side, a, c, d))
    return _expand(order, cleared, 1, 1)


def _expand(
    order: Order, steps: Sequence[_Step], node_scale: int, value_scale: int
) -> list[Quaternion]:
    """Multiply out steps in the variable `node_scale`·z, and divide by `value_scale`."""
    if not steps:
        return []
    squares, (*outer, (_, _, c, denominator)) = order.squares, steps
    # The innermost node is not needed. Without it, most of the last denominator cancels.
    content = gmpy2.gcd(denominator, *c)
    g, denominator = [divided(c, content)], denominator // content
    for side, a, c, d in reversed(outer):
        left, s, lower = side == "left", denominator, c
        denominator, t = denominator * d, d * node_scale
        for k, x in enumerate(g):
            p, q = (a, x) if left else (x, a)
            g[k] = minus_product(s, lower, p, q, squares)
            s, lower = t, x
        g.append(times(t, lower))
        if denominator.bit_length() > tuning.INTEGER_TABLE_CANCELS_BITS:
            content = gmpy2.gcd(denominator, *chain(*g))
            g, denominator = [divided(x, content) for x in g], denominator // content
    return order.elements(list(chain(*g)), denominator * value_scale)
