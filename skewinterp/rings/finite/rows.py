"""Twisted polynomials as vectors: one operation on a whole row for each c·zᵏ·g."""

import math
from collections.abc import Callable, Sequence
from itertools import repeat

import numpy as np

from skewinterp.rings.finite.extension import Extension
from skewinterp.rings.finite.vectors import Elements, Entry, Vector, vectors_over
from skewinterp.rings.shortcuts import Side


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
        """Move each coefficient past its zᵏ, in place: by this side's twist to the sign·k."""
        for k in range(1, min(self.order, len(f))):
            f[k :: self.order] = self.vectors.twisted(f[k :: self.order], sign * k * self.power)
        return f

    def pack(self, f: Elements) -> Vector:
        row = self.vectors.pack(f)
        return self.moved(row, 1) if self._mirrored else row

    def unpack(self, f: Vector) -> Elements:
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
        result = self.vectors.zeros(len(f))
        self.vectors.subtract(result, f)
        return self.vectors.reduced(result)

    def product(self, f: Vector, g: Vector) -> Vector:
        """f·g, in as many steps as f has coefficients."""
        return self.minus_product(f[:0], self.negated(f), g)

    def _by_monic(self, f: Vector, g: Vector) -> tuple[Vector, Vector]:
        """Quotient and remainder by a monic g. Both take the place of f."""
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
        """(q, r) with f = q·g + r. It uses f up."""
        vectors, unit = self.vectors, self.vectors.over(self.one[0], g[-1])
        q, r = self._by_monic(f, self.scaled(unit, g))
        for k in range(min(self.order, len(q))):
            (c,) = vectors.twisted(np.array([unit]), k * self.power)
            q[k :: self.order] = self.scaled(c, q[k :: self.order])
        return q, r

    def euclid(
        self, above: Sequence[Vector], below: Sequence[Vector]
    ) -> tuple[Sequence[Vector], Sequence[Vector]]:
        """Run Euclid on the first entries of two lists; return the gcd's list and the zero's."""
        while len(below[0]):
            unit = self.vectors.over(self.one[0], below[0][-1])
            below = [self.scaled(unit, f) for f in below]
            q, r = self._by_monic(above[0], below[0])
            above, below = below, [r, *map(self.minus_product, above[1:], repeat(q), below[1:])]
        return above, below
