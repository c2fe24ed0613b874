"""Schoolbook arithmetic in D[z; σ, δ], written once for the left and the right side.

The opposite ring of D[z; σ, δ] is Dᵒᵖ[z; σ⁻¹, -δσ⁻¹] (Goodearl and Warfield, An Introduction to
Noncommutative Noetherian Rings, chapter 2). What happens on the left in a ring happens on the right
in its opposite. So every formula is written for the right side, and runs on a `View` of either.
A `Translation` of the variable removes an inner derivation.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, cycle, repeat
from typing import Any, Generic, Protocol, runtime_checkable

from skewinterp.errors import UnsupportedError
from skewinterp.rings.protocols import E, SkewField, Twist
from skewinterp.rings.shortcuts import Side, Step


@runtime_checkable
class HasPowers(Protocol[E]):
    """A twist that can apply σᵏ in one step."""

    def powers(self) -> Iterable[Callable[[E], E]]:
        """1, σ, σ², …: without end, or as many as the order of σ."""


def _reversed_product(a: Any, b: Any) -> Any:
    return b * a


def other_side(side: Side) -> Side:
    """The side that is not `side`."""
    return "left" if side == "right" else "right"


class View(Generic[E]):
    """D[z; σ, δ] itself for the right side, and its opposite ring for the left side.

    The methods take and return lists of coefficients, lowest first. In the right view such a list
    stands for Σ f_k·zᵏ, and in the left view for Σ zᵏ·f_k; `reorder` translates between the two.
    Below, σ, δ and all products are those of the view.

    If the ring's twist has no inverse, each method of the left view that needs the inverse raises
    `UnsupportedError`.

    Attributes:
        central: Whether z commutes with the coefficients.
        mul: The product of two coefficients or polynomials, which the left view reverses.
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
        self._ring_twist, self._derivation = twist, derivation
        if side == "left":
            self.mul = _reversed_product
            self._derivation = derivation and (lambda x: -derivation(self.twist(x)))

    @cached_property
    def _twist(self) -> Twist[E] | None:
        twist = self._ring_twist
        return twist if twist is None or self.side == "right" else twist.inverse()

    @cached_property
    def available(self) -> bool:
        """Whether this side can be used: the left one needs the inverse of the ring's twist."""
        try:
            for x in self.one, *self.base.symbols().values():
                self.twist(x)
        except UnsupportedError:
            return False
        return True

    def twist(self, x: E) -> E:
        """σ(x)."""
        return x if self._twist is None else self._twist(x)

    def leading(self, f: Sequence[E]) -> E:
        """The leading coefficient in this view of a non-zero Σ f_k·zᵏ."""
        leading = f[-1]
        for _ in range(len(f) - 1 if self.side == "left" and self._ring_twist else 0):
            leading = self.twist(leading)
        return leading

    def over(self, x: Any, y: E) -> Any:
        """x·y⁻¹, for a coefficient or a polynomial x."""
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
        """Translate a list of the other view into this one, by multiplying out Σ zᵏ·f_k."""
        if self.central or len(f) < 2:
            return f
        if self._derivation is None and isinstance(self._twist, HasPowers):
            return [σ(c) for c, σ in zip(f, cycle(self._twist.powers()))]
        result: list[E] = []
        for c in reversed(f):
            result = self.times_z(result)
            result[0] += c
        return result

    def _multiples(self, g: Sequence[E], count: int) -> Iterator[tuple[int, Sequence[E]]]:
        """zᵏ·g for k < count, each as an offset and the coefficients from there on."""
        yield 0, g
        for k in range(1, count):
            if self._derivation is not None:
                g, k = self.times_z(g), 0
            elif self._twist is not None:
                g = [self._twist(c) for c in g]
            yield k, g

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
        for start, (*row, leading) in reversed([*self._multiples(g, len(f) - len(g) + 1)]):
            c = rest.pop()
            if leading != self.one:
                c = self.over(c, leading)
            quotient.append(c)
            for k, b in enumerate(row, start):
                rest[k] -= self.mul(c, b)
        return quotient[::-1], rest

    def evaluate(self, f: Sequence[E], node: E, weight: E | None = None) -> E:
        """The remainder of f·weight by z - node. The default weight is 1."""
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


class Translation(Generic[E]):
    """The isomorphism z ↦ w + c from D[z; σ, δ] to D[w; σ], where δ(a) = c·a - σ(a)·c.

    Both directions multiply out a Newton form. One is Σ f_k·(w + c)ᵏ. In the other, wᵏ has the
    coefficients of (Z - σᵏ⁻¹(c))⋯(Z - σ(c))·(Z - c) for a central Z.
    """

    def __init__(self, base: SkewField[E], twist: Twist[E] | None, c: E) -> None:
        self._base, self._twist, self.c = base, twist, c

    def to_plain(self, f: Sequence[E]) -> Sequence[E]:
        """The coefficients of a polynomial in w, from those in z."""
        if len(f) < 2 or self.c == self._base.zero:
            return f
        shortcuts = self._base.shortcuts(self._twist)
        if shortcuts.pays("expand", len(f) ** 2 // 2):
            return shortcuts.expand([Step("right", -self.c, x) for x in f[:-1]], f[-1])
        return _multiplied_out(f, [self._conjugates(len(f))] * (len(f) - 1))

    def from_plain(self, g: Sequence[E]) -> Sequence[E]:
        """The coefficients of a polynomial in z, from those in w."""
        if len(g) < 2 or self.c == self._base.zero:
            return g
        shortcuts, nodes = self._base.shortcuts(None), self._conjugates(len(g) - 1)
        if shortcuts.pays("expand", len(g) ** 2 // 2):
            steps = [Step("right", a, x) for a, x in zip(nodes, g, strict=False)]
            return shortcuts.expand(steps, g[-1])
        return _multiplied_out(g, [repeat(-a) for a in nodes])

    def _conjugates(self, count: int) -> list[E]:
        """c, σ(c), σ²(c), …"""
        σ = self._twist or (lambda x: x)
        return list(accumulate(range(count - 1), lambda x, _: σ(x), initial=self.c))


def _multiplied_out(values: Sequence[E], constants: Sequence[Iterable[E]]) -> list[E]:
    """Horner's rule g ← values[n] + g·(z + a), in which zᵏ·a = constants[n][k]·zᵏ."""
    g = [values[-1]]
    for n in reversed(range(len(constants))):
        products = map(operator.mul, g, constants[n])
        g = [*map(operator.add, [values[n], *g], products), g[-1]]
    return g
