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
from typing import Generic

from skewinterp.polynomial import twists
from skewinterp.rings import protocols
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import E, FiniteDimensional, Quadratic, SkewField, Twist, offered
from skewinterp.rings.shortcuts import Condition, Pair, Shortcuts, Side, Step, Table
from skewinterp.rings.view import View


class Substitution(Generic[E]):
    """The variable y = v·(z - e) that removes what it can of a twist and a derivation.

    Attributes:
        simplifies: Whether it removes anything. If not, y is z.
        plain_twist: The twist of y.
    """

    def __init__(
        self, base: SkewField[E], twist: Twist[E] | None, derivation: Callable[[E], E] | None
    ) -> None:
        self.base, self._twist, self._derivation = base, twist, derivation
        self._σ = View(base, "right", twist, None).twist
        central = self._central_variable()
        found = central or self._translation()
        self.v, self.e = found or (base.one, base.zero)
        self.simplifies = found is not None
        self.plain_twist = None if central else twist

    def _central_variable(self) -> tuple[E, E] | None:
        """The (v, e) of a twisted quaternion ring, with v of about unit length; else `None`."""
        base, twist, σ = offered(self.base, Quadratic), self._twist, self._σ
        maps = twist, self._derivation
        # A map that moves the centre is not inner, whatever it does to the basis.
        if base is None or maps == (None, None) or not twists.is_linear(base, *maps):
            return None
        basis, zero, v = base.basis(), base.zero, base.one
        δ = self._derivation or (lambda _: zero)
        # The basis 1, i, j, k is a group up to scalars, and so averages over it give v and e.
        if isinstance(twist, twists.InnerAutomorphism):
            v = base.conjugate(twist.unit)
        elif twist is not None:
            v = max((sum((b * x / σ(b) for b in basis), zero) for x in basis), key=base.size)
        if v == zero:
            return None
        v *= base.scalar(Fraction(2.0 ** -base.size(v)))
        e = sum((δ(b) / b for b in basis), zero) / base.scalar(len(basis))
        # A user's algebra may have another basis.
        for b in basis:
            for x, y in (v * σ(b), b * v), (δ(b), e * b - σ(b) * e):
                if x != y and not base.negligible(x - y, base.largest((x, y))):
                    return None
        return v, e

    def _translation(self) -> tuple[E, E] | None:
        """(1, e) with δ(a) = e·a - σ(a)·e, if the ring has a derivation and such an e is found.

        For a central t, the two sides of δ(t·a) = δ(a·t) give e = δ(t)/(t - σ(t)).
        """
        base, σ, δ = self.base, self._twist, self._derivation
        if isinstance(δ, twists.InnerDerivation):
            return base.one, base(δ.element)
        if σ is not None and δ is not None:
            for t in twists.generators(base):
                if (image := σ(t)) != t and base.is_central(t) and base.is_central(image):
                    return base.one, δ(t) / (t - image)
        return None

    def condition(self, c: Condition[E]) -> Condition[E]:
        """The same condition in y: a right node a becomes v·(a - e), and a left one (a - e)·v."""
        node = c.node - self.e
        return c._replace(node=self.v * node if c.side == "right" else node * self.v)

    def there(self, f: Sequence[E]) -> Sequence[E]:
        """The coefficients of a polynomial in y, from those in z."""
        base = self.base
        if len(f) > 1 and self.e != base.zero:
            shortcuts = base.shortcuts(self._twist)
            if shortcuts.pays("expand", len(f) ** 2 // 2):
                f = shortcuts.expand([Step("right", -self.e, c) for c in f[:-1]], f[-1])
            else:
                conjugates = self._conjugates(self.e, len(f))
                f = _multiplied_out(f, lambda _: conjugates)
        return self._scaled(f, base.one / self.v)

    def back(self, g: Sequence[E]) -> Sequence[E]:
        """The coefficients of a polynomial in z, from those in y."""
        base, g = self.base, self._scaled(g, self.v)
        if len(g) < 2 or self.e == base.zero:
            return g
        shortcuts, nodes = base.shortcuts(None), self._conjugates(self.e, len(g))
        if shortcuts.pays("expand", len(g) ** 2 // 2):
            steps = [Step("right", a, c) for a, c in zip(nodes, g[:-1], strict=False)]
            return shortcuts.expand(steps, g[-1])
        return _multiplied_out(g, lambda n: [-nodes[n]] * len(g))

    def _conjugates(self, x: E, count: int) -> list[E]:
        """x, σ(x), σ²(x), …"""
        return list(accumulate(range(count - 1), lambda y, _: self._σ(y), initial=x))

    def _scaled(self, f: Sequence[E], unit: E) -> Sequence[E]:
        """The f_k·unitᵏ. Since σ fixes v, yᵏ is vᵏ·wᵏ."""
        one = self.base.one
        return f if unit == one else list(map(mul, f, accumulate(repeat(unit), mul, initial=one)))


def _multiplied_out(values: Sequence[E], constants: Callable[[int], Sequence[E]]) -> list[E]:
    """Horner's rule g ← values[n] + g·(z + a), in which zᵏ·a = constants(n)[k]·zᵏ."""
    g = [values[-1]]
    for n in reversed(range(len(values) - 1)):
        products = map(mul, g, constants(n))
        g = [*(x + y for x, y in zip([values[n], *g], products, strict=False)), g[-1]]
    return g


class PlainShortcuts(Shortcuts[E]):
    """The shortcuts of the plain ring, for an exact ring that has none of its own.

    The change of variable takes O(n²) operations and lengthens the coefficients. So it pays only
    for Euclid's algorithm, except over a finite field, where v = 1 and nothing grows.
    """

    def __init__(self, change: Substitution[E]) -> None:
        self._change, self._plain = change, change.base.shortcuts(change.plain_twist)
        self._there, self._back = change.there, change.back
        useful = {"gcd", "xgcd", "lcm"}
        if (finite := offered(change.base, FiniteDimensional)) and finite.field.order:
            useful |= {"multiply", "divide", "central_multiple", "evaluate"}
            useful |= {"independent", "table", "expand"}
        self.thresholds = {op: n for op, n in self._plain.thresholds.items() if op in useful}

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

    def evaluate(self, f: Sequence[E], nodes: Foreign, side: Side) -> Foreign:
        base = self._change.base
        moved = [a - self._change.e for a in base.elements(nodes)]
        return protocols.in_kind(base, nodes, self._plain.evaluate(self._there(f), moved, side))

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

    def __init__(self, table: Table, change: Substitution[E]) -> None:
        self._table, self._change = table, change
        self.farthest, self.peel = table.farthest, table.peel

    def steps(self) -> Sequence[Step[E]]:
        return [step._replace(node=step.node + self._change.e) for step in self._table.steps()]

    def expand(self) -> Sequence[E]:
        return self._change.back(self._table.expand())
