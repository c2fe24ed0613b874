"""Left and right, once: the left side of a ring is the right side of its opposite."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, Generic

from skewinterp.rings.protocols import E, SkewField, Twist
from skewinterp.rings.shortcuts import Side


def _reversed_product(a: Any, b: Any) -> Any:
    return b * a


def other_side(side: Side) -> Side:
    """The side that is not `side`."""
    return "left" if side == "right" else "right"


class View(Generic[E]):
    """D[z; σ, δ] as seen from one side, such that every formula reads as for the right side.

    From the left, products are reversed, the twist is σ⁻¹ and the derivation is -δσ⁻¹. The
    methods take coefficient lists in the view's own order, where coefficients come before z;
    `reorder` translates.
    """

    def __init__(
        self,
        base: SkewField[E],
        side: Side,
        twist: Twist[E] | None,
        derivation: Callable[[E], E] | None,
    ) -> None:
        self.base, self.side = base, side
        self.zero, self.one = base.zero, base.one
        self.central = twist is None and derivation is None
        self.mul: Callable[[Any, Any], Any] = operator.mul
        self._twist, self._derivation = twist, derivation
        if side == "left":
            self.mul = _reversed_product
            self._twist = twist and twist.inverse()
            self._derivation = derivation and (lambda x: -derivation(self.twist(x)))

    def twist(self, x: E) -> E:
        """σ(x)."""
        return x if self._twist is None else self._twist(x)

    def leading(self, f: Sequence[E]) -> E:
        """The last of this view's coefficients, for a non-zero f whose own stand left of z."""
        leading = f[-1]
        for _ in range(len(f) - 1 if self.side == "left" and self._twist else 0):
            leading = self.twist(leading)
        return leading

    def over(self, x: Any, y: E) -> Any:
        """x·y⁻¹."""
        return self.mul(x, self.one / y)

    def act(self, node: E, y: E) -> E:
        """The value of z·y at `node`: σ(y)·node + δ(y)."""
        value: E = self.mul(self.twist(y), node)
        return value if self._derivation is None else value + self._derivation(y)

    def times_z(self, f: Sequence[E]) -> list[E]:
        """z·f."""
        shifted = [self.zero, *(f if self._twist is None else map(self._twist, f))]
        if self._derivation is not None:
            for k, c in enumerate(f):
                shifted[k] += self._derivation(c)
        return shifted

    def reorder(self, f: Sequence[E]) -> Sequence[E]:
        """The coefficients of Σ zᵏ·f_k: from the other view's order to this one's."""
        if self.central:
            return f
        result: list[E] = []
        for c in reversed(f):
            result = self.times_z(result)
            result[0] += c
        return result

    def _multiples(self, g: Sequence[E], count: int) -> list[tuple[int, Sequence[E]]]:
        """zᵏ·g for k < count, each as an offset and the coefficients from there on."""
        rows = [(0, g)]
        for k in range(1, count):
            if self._derivation is not None:
                g, k = self.times_z(g), 0
            elif self._twist is not None:
                g = [self._twist(c) for c in g]
            rows.append((k, g))
        return rows

    def multiply(self, f: Sequence[E], g: Sequence[E]) -> list[E]:
        """f·g, of non-zero f and g."""
        mul, zero = self.mul, self.zero
        product = [zero] * (len(f) + len(g) - 1)
        for a, (start, row) in zip(f, self._multiples(g, len(f)), strict=True):
            if a != zero:
                for k, b in enumerate(row, start):
                    product[k] += mul(a, b)
        return product

    def divide(self, f: Sequence[E], g: Sequence[E]) -> tuple[list[E], list[E]]:
        """(q, r) with f = q·g + r, for deg f ≥ deg g ≥ 0."""
        quotient, rest = [], list(f)
        for start, (*row, leading) in reversed(self._multiples(g, len(f) - len(g) + 1)):
            c = rest.pop()
            if leading != self.one:
                c = self.over(c, leading)
            quotient.append(c)
            for k, b in enumerate(row, start):
                rest[k] -= self.mul(c, b)
        return quotient[::-1], rest

    def evaluate(self, f: Sequence[E], node: E, weight: E | None = None) -> E:
        """The remainder of f·weight by z - node."""
        if self.central and weight is None and f:
            value = f[-1]
            for c in f[-2::-1]:
                value = self.mul(value, node) + c
            return value
        value, term = self.zero, self.one if weight is None else weight
        for k, c in enumerate(f):
            term = self.act(node, term) if k else term
            value += self.mul(c, term)
        return value
