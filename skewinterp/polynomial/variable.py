"""The change of variable that removes an inner derivation, and an inner twist.

If δ(a) = e·a - σ(a)·e, then w = z - e has the rule w·a = σ(a)·w, without a derivation. If also
σ(a) = v⁻¹·a·v, then y = v·w commutes with every coefficient. So the ring is isomorphic to a
*plain* one, D[w; σ] or D[y]. See Goodearl and Warfield, An Introduction to Noncommutative
Noetherian Rings, chapters 1 and 2.

Every derivation is inner once σ moves a central element, as it does in a commutative field. By the
theorem of Skolem and Noether, both maps are inner in a quaternion algebra whose centre they fix.

Both directions of the isomorphism multiply out a Newton form. One is Σ f_k·(w + e)ᵏ. In the other,
wᵏ has the coefficients of (Z - σᵏ⁻¹(e))⋯(Z - σ(e))·(Z - e) for a central Z.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul
from typing import Any, Generic

from skewinterp.polynomial.element import OreRing, Polynomial
from skewinterp.polynomial.twists import InnerAutomorphism, InnerDerivation, generators
from skewinterp.rings.protocols import Arrays, E, FiniteDimensional, Quadratic, has, require
from skewinterp.rings.shortcuts import Condition, Pair, Shortcuts, Side, Step, Table


class ChangeOfVariable(Generic[E]):
    """The isomorphism between a `ring` in z and the `plain` ring in y = v·(z - e).

    `change_of_variable(ring)` makes it. If nothing can be removed, `plain` is the ring itself.
    """

    def __init__(self, ring: OreRing[E], plain: OreRing[E], v: E, e: E) -> None:
        self.ring, self.plain, self.v, self.e = ring, plain, v, e

    def condition(self, c: Condition[E]) -> Condition[E]:
        """The same condition in y: a right node a becomes v·(a - e), and a left one (a - e)·v."""
        return c._replace(node=self.ring.core.view(c.side).mul(self.v, c.node - self.e))

    def to_plain(self, f: Polynomial[E]) -> Polynomial[E]:
        """f, written in y."""
        return f if self.plain is self.ring else Polynomial(self.plain, self.there(f.coefficients))

    def from_plain(self, g: Polynomial[E]) -> Polynomial[E]:
        """g, written in z."""
        return g if self.plain is self.ring else Polynomial(self.ring, self.back(g.coefficients))

    def there(self, f: Sequence[E]) -> Sequence[E]:
        """`to_plain` on lists of coefficients."""
        base = self.ring.base
        if len(f) > 1 and self.e != base.zero:
            shortcuts = base.shortcuts(self.ring.twist)
            if shortcuts.pays("expand", len(f) ** 2 // 2):
                f = shortcuts.expand([Step("right", -self.e, c) for c in f[:-1]], f[-1])
            else:
                conjugates = self._conjugates(self.e, len(f))
                f = _multiplied_out(f, lambda _: conjugates)
        return self._scaled(f, base.one / self.v)

    def back(self, g: Sequence[E]) -> Sequence[E]:
        """`from_plain` on lists of coefficients."""
        base, g = self.ring.base, self._scaled(g, self.v)
        if len(g) < 2 or self.e == base.zero:
            return g
        shortcuts, nodes = base.shortcuts(None), self._conjugates(self.e, len(g))
        if shortcuts.pays("expand", len(g) ** 2 // 2):
            steps = [Step("right", a, c) for a, c in zip(nodes, g[:-1], strict=False)]
            return shortcuts.expand(steps, g[-1])
        return _multiplied_out(g, lambda n: [-nodes[n]] * len(g))

    def _conjugates(self, x: E, count: int) -> list[E]:
        """x, σ(x), σ²(x), …"""
        twist = self.ring.core.view("right").twist
        return list(accumulate(range(count - 1), lambda y, _: twist(y), initial=x))

    def _scaled(self, f: Sequence[E], unit: E) -> Sequence[E]:
        """The f_k·unitᵏ. Since σ fixes v, yᵏ is vᵏ·wᵏ."""
        one = self.ring.base.one
        return f if unit == one else list(map(mul, f, accumulate(repeat(unit), mul, initial=one)))


def _multiplied_out(values: Sequence[E], constants: Callable[[int], Sequence[E]]) -> list[E]:
    """Horner's rule g ← values[n] + g·(z + a), in which zᵏ·a = constants(n)[k]·zᵏ."""
    g = [values[-1]]
    for n in reversed(range(len(values) - 1)):
        products = map(mul, g, constants(n))
        g = [*(x + y for x, y in zip([values[n], *g], products, strict=False)), g[-1]]
    return g


def inner_element(ring: OreRing[E]) -> E | None:
    """An e with δ(a) = e·a - σ(a)·e, if the ring has a derivation and one is found.

    For a central t, the two sides of δ(t·a) = δ(a·t) give e = δ(t)/(t - σ(t)).
    """
    base, twist, derivation = ring.base, ring.twist, ring.derivation
    if isinstance(derivation, InnerDerivation):
        return base(derivation.element)
    if twist is not None and derivation is not None:
        for t in generators(base):
            if (image := twist(t)) != t and base.is_central(t) and base.is_central(image):
                return derivation(t) / (t - image)
    return None


def central_variable(ring: OreRing[E]) -> tuple[E, E] | None:
    """The (v, e) of a twisted quaternion ring, with v of about unit length; else `None`."""
    if not (ring.is_twisted and ring.core.finite and has(ring.base, Quadratic)):
        return None
    base, twist = require(ring.base, Quadratic, "a central variable"), ring.core.view("right").twist
    basis, zero, v = base.basis(), base.zero, base.one
    derivation = ring.derivation or (lambda _: zero)
    # The basis 1, i, j, k is a group up to scalars, and so averages over it give v and e.
    if isinstance(ring.twist, InnerAutomorphism):
        v = base.conjugate(ring.twist.unit)
    elif ring.twist is not None:
        v = max((sum((b * x / twist(b) for b in basis), zero) for x in basis), key=base.size)
    if v == zero:
        return None
    v *= base.scalar(Fraction(2.0 ** -base.size(v)))
    e = sum((derivation(b) / b for b in basis), zero) / base.scalar(len(basis))
    # A user's algebra may have another basis.
    for b in basis:
        for x, y in (v * twist(b), b * v), (derivation(b), e * b - twist(b) * e):
            if x != y and not base.negligible(x - y, base.largest((x, y))):
                return None
    return v, e


class PlainShortcuts(Shortcuts[E]):
    """The shortcuts of the plain ring, for an exact ring that has none of its own.

    The change of variable takes O(n²) operations and lengthens the coefficients. So it pays only
    for Euclid's algorithm, except over a finite field, where v = 1 and nothing grows.
    """

    def __init__(self, change: ChangeOfVariable[E]) -> None:
        self._change, self._plain = change, change.plain.core.shortcuts
        self._there, self._back, base = change.there, change.back, change.ring.base
        offered = {"gcd", "xgcd", "lcm"}
        if has(base, FiniteDimensional) and require(base, FiniteDimensional, "").field.order:
            offered |= {"multiply", "divide", "central_multiple", "evaluate"}
            offered |= {"independent", "table", "expand"}
        self.thresholds = {op: n for op, n in self._plain.thresholds.items() if op in offered}

    def gcd(self, f: Sequence[E], g: Sequence[E], side: Side) -> Sequence[E]:
        return self._back(self._plain.gcd(self._there(f), self._there(g), side))

    def xgcd(
        self, f: Sequence[E], g: Sequence[E], side: Side
    ) -> tuple[Sequence[E], Sequence[E], Sequence[E]]:
        d, u, v = map(self._back, self._plain.xgcd(self._there(f), self._there(g), side))
        return d, u, v

    def lcm(self, f: Sequence[E], g: Sequence[E], side: Side) -> Sequence[E]:
        return self._back(self._plain.lcm(self._there(f), self._there(g), side))

    def multiply(self, f: Sequence[E], g: Sequence[E]) -> Sequence[E]:
        return self._back(self._plain.multiply(self._there(f), self._there(g)))

    def divide(self, f: Sequence[E], g: Sequence[E], side: Side) -> tuple[Sequence[E], Sequence[E]]:
        q, r = map(self._back, self._plain.divide(self._there(f), self._there(g), side))
        return q, r

    def central_multiple(self, f: Sequence[E]) -> Sequence[E]:
        return self._back(self._plain.central_multiple(self._there(f)))

    def evaluate(self, f: Sequence[E], nodes: Any, side: Side) -> Any:
        base = self._change.ring.base
        moved = [a - self._change.e for a in base.elements(nodes)]
        values = self._plain.evaluate(self._there(f), moved, side)
        return require(base, Arrays, "").like(nodes, values) if has(base, Arrays) else values

    def independent(self, nodes: Sequence[E], side: Side) -> Sequence[int]:
        return self._plain.independent([a - self._change.e for a in nodes], side)

    def table(self, conditions: Sequence[Condition[E]], pairs: Sequence[Pair[E]]) -> Table | None:
        table = self._plain.table(list(map(self._change.condition, conditions)), pairs)
        return table and _PlainTable(table, self._change)

    def expand(self, steps: Sequence[Step[E]], innermost: E) -> Sequence[E]:
        moved = [step._replace(node=step.node - self._change.e) for step in steps]
        return self._back(self._plain.expand(moved, innermost))


class _PlainTable(Generic[E]):
    """A `Table` of the plain ring, whose results are written in z."""

    def __init__(self, table: Table, change: ChangeOfVariable[E]) -> None:
        self._table, self._change = table, change

    def farthest(self) -> int:
        return self._table.farthest()

    def peel(self, position: int, partner: int | None) -> None:
        self._table.peel(position, partner)

    def steps(self) -> Sequence[Step[E]]:
        return [step._replace(node=step.node + self._change.e) for step in self._table.steps()]

    def expand(self) -> Sequence[E]:
        return self._change.back(self._table.expand())
