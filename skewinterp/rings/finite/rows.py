"""Twisted polynomials over a finite field as vectors of coefficients, called rows.

A term c·zᵏ times g is the row c·σᵏ(g), moved up by k. So products, division and Euclid's algorithm
take one operation on a whole vector for each coefficient of a factor or a quotient.

Newton's pass works on whole vectors in the same way, for conditions on one side. A pending
condition (γ, w, r) says that g·w has the value r at γ. Peeling the step (α, c) turns w into
σ(w)·γ - α·w, and r into r - c·w; `algorithms.interpolation.newton` has the reference version.
"""

import math
from collections.abc import Callable, Sequence
from itertools import groupby, repeat

import numpy as np

from skewinterp.errors import DivisionByZeroError
from skewinterp.rings.finite.extension import Elements, Extension, FiniteFieldElement
from skewinterp.rings.finite.vectors import Entry, Vector, vectors_over
from skewinterp.rings.shortcuts import Condition, Side, Step


class Rows:
    """K[z; σ] from one side, for σ = Frobenius^power. Every formula reads as for the right side.

    From the left, a row holds the coefficients that stand right of z, and the twist is σ⁻¹.
    """

    def __init__(self, field: Extension, power: int, side: Side) -> None:
        self.vectors, self._mirrored = vectors_over(field), side == "left"
        self.power = -power if self._mirrored else power
        self.order = field.dimension // math.gcd(power, field.dimension)
        self.one = self.vectors.pack([field.one])

    def moved(self, f: Vector, sign: int) -> Vector:
        """Apply this side's twist sign·k times to each f_k, in place: that moves it past zᵏ."""
        for k in range(1, min(self.order, len(f))):
            f[k :: self.order] = self.vectors.twisted(f[k :: self.order], sign * k * self.power)
        return f

    def pack(self, f: Elements) -> Vector:
        """The row of a polynomial whose coefficients stand left of z."""
        row = self.vectors.pack(f)
        return self.moved(row, 1) if self._mirrored else row

    def unpack(self, f: Vector) -> Elements:
        """The inverse of `pack`."""
        return self.vectors.unpack(self.moved(f.copy(), -1) if self._mirrored else f)

    def _multiples(self, g: Vector, count: int) -> list[Callable[[Entry], Vector]]:
        """c ↦ c·σᵏ(g) for the k below `count`. They repeat with the order of σ."""
        return [self.vectors.multiples(g, k * self.power) for k in range(min(count, self.order))]

    def scaled(self, c: Entry, f: Vector) -> Vector:
        """c·f."""
        return self.vectors.reduced(self.vectors.multiples(f)(c))

    def minus_product(self, f: Vector, q: Vector, g: Vector) -> Vector:
        """f - q·g."""
        vectors, multiples = self.vectors, self._multiples(g, len(q))
        if not len(g):
            return f
        rest = np.concatenate([f, vectors.zeros(max(0, len(q) + len(g) - 1 - len(f)))])
        for k, c in enumerate(q):
            vectors.subtract(rest[k : k + len(g)], multiples[k % self.order](c))
            if (k + 1) % vectors.burst == 0:
                rest = vectors.reduced(rest)
        return vectors.trimmed(vectors.reduced(rest))

    def negated(self, f: Vector) -> Vector:
        """-f."""
        result = self.vectors.zeros(len(f))
        self.vectors.subtract(result, f)
        return self.vectors.reduced(result)

    def product(self, f: Vector, g: Vector) -> Vector:
        """f·g, in as many steps as f has coefficients."""
        return self.minus_product(f[:0], self.negated(f), g)

    def _by_monic(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """The quotient and the remainder by a monic g. They overwrite f."""
        vectors, n = self.vectors, len(g) - 1
        multiples = self._multiples(g[:n], len(f) - n)
        for k in reversed(range(len(f) - n)):
            top = k + n
            f[top] = c = vectors.reduced(f[top])
            vectors.subtract(f[k:top], multiples[k % self.order](c))
            if (k + 1) % vectors.burst == 0:
                f[k:top] = vectors.reduced(f[k:top])
        return f[n:], vectors.trimmed(vectors.reduced(f[:n]))

    def divide(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """(q, r) with f = q·g + r. It overwrites f."""
        vectors, unit = self.vectors, self.vectors.over(self.one[0], g[-1])
        q, r = self._by_monic(f, self.scaled(unit, g))
        for k in range(min(self.order, len(q))):
            (c,) = vectors.twisted(np.array([unit]), k * self.power)
            q[k :: self.order] = self.scaled(c, q[k :: self.order])
        return q, r

    def euclid(
        self, above: Sequence[Vector], below: Sequence[Vector]
    ) -> tuple[Sequence[Vector], Sequence[Vector]]:
        """Run Euclid's algorithm on the first entries of two lists, and carry the others along.

        It returns the last two lists. The first begins with the gcd, and the second with zero.
        """
        while len(below[0]):
            unit = self.vectors.over(self.one[0], below[0][-1])
            below = [self.scaled(unit, f) for f in below]
            q, r = self._by_monic(above[0], below[0])
            above, below = below, [r, *map(self.minus_product, above[1:], repeat(q), below[1:])]
        return above, below


def _advance(rows: Rows, nodes: Vector, weights: Vector) -> tuple[Entry, Vector]:
    """The node α of the step that the first condition gives, and the new w of the others."""
    vectors = rows.vectors
    moved = vectors.times(vectors.twisted(weights, rows.power), nodes)
    root = vectors.over(vectors.reduced(moved[:1])[0], weights[0])
    vectors.subtract(moved, vectors.multiples(weights)(root))
    return root, vectors.reduced(moved[1:])


def independent(rows: Rows, given: Elements) -> list[int]:
    """The positions of the independent nodes: those whose w is not zero when their turn comes."""
    vectors, kept = rows.vectors, []
    nodes, weights = vectors.pack(given), rows.one.repeat(len(given), axis=0)
    for position in range(len(given)):
        if vectors.is_zero(weights[0]):
            weights = weights[1:]
        else:
            kept.append(position)
            _, weights = _advance(rows, nodes[position:], weights)
    return kept


class VectorTable:
    """A `Table` of conditions on one side, whose γ, w and r are three vectors."""

    def __init__(
        self, field: Extension, power: int, conditions: Sequence[Condition[FiniteFieldElement]]
    ) -> None:
        self._field, self._power, self._side = field, power, conditions[0].side
        self._rows = Rows(field, power, self._side)
        self._pending = list(range(len(conditions)))
        self._nodes = self._rows.vectors.pack([c.node for c in conditions])
        self._values = self._rows.vectors.pack([c.value for c in conditions])
        self._weights = self._rows.one.repeat(len(conditions), axis=0)
        self._peeled = self._rows.vectors.zeros(2 * len(conditions))
        self._count = 0

    def farthest(self) -> int:
        return self._pending[0]

    def peel(self, position: int, partner: int | None) -> None:
        vectors, pending = self._rows.vectors, self._pending
        nodes, weights, values = self._nodes, self._weights, self._values
        if at := pending.index(position):
            pending[0], pending[at] = pending[at], pending[0]
            for column in nodes, weights, values:
                column[[0, at]] = column[[at, 0]]
        if vectors.is_zero(weights[0]):
            raise DivisionByZeroError("the conditions of a table must be independent")
        del pending[0]
        value = vectors.over(values[0], weights[0])
        vectors.subtract(values, vectors.multiples(weights)(value))
        root, self._weights = _advance(self._rows, nodes, weights)
        self._nodes, self._values = nodes[1:], vectors.reduced(values[1:])
        self._peeled[self._count], self._peeled[self._count + 1] = root, value
        self._count += 2

    def steps(self) -> Sequence[Step[FiniteFieldElement]]:
        found = self._rows.vectors.unpack(self._peeled[: self._count])
        return [Step(self._side, *step) for step in zip(found[::2], found[1::2], strict=True)]

    def expand(self) -> Elements:
        return expand(self._field, self._power, self.steps(), self._field.zero)


def expand(
    field: Extension,
    power: int,
    steps: Sequence[Step[FiniteFieldElement]],
    innermost: FiniteFieldElement,
) -> Elements:
    """Multiply out a Newton form. Seen from the other side, a step is g ← c + (z - α)·g."""
    f: Elements = [innermost]
    for side, group in groupby(reversed(steps), key=lambda step: step.side):
        other: Side = "right" if side == "left" else "left"
        rows, run = Rows(field, power, other), list(group)
        vectors, g = rows.vectors, rows.pack(f)
        nodes, values = vectors.pack([s.node for s in run]), vectors.pack([s.value for s in run])
        for n, node in enumerate(nodes):
            longer = np.concatenate([values[n : n + 1], vectors.twisted(g, rows.power)])
            vectors.subtract(longer[:-1], vectors.multiples(g)(node))
            g = vectors.reduced(longer)
        f = rows.unpack(g)
    return f
