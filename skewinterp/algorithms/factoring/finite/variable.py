"""The change of variable that removes a derivation.

Over a finite field every derivation is inner, δ(a) = c·a - σ(a)·c. Then y = z - c has the rule
y·a = σ(a)·y.
"""

from collections.abc import Sequence
from typing import Generic

from skewinterp.algorithms.factoring.finite.capability import finite_base
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.rings.protocols import E


class Substitution(Generic[E]):
    """The isomorphism between a ring in z and the `plain` ring in y, which has no derivation.

    Both ways halve the polynomial at a power of z, and compute in the plain ring only.

    Attributes:
        shift: c.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        base = finite_base(ring, "a change of variable")
        self.ring, self.plain, self.shift = ring, ring, base.zero
        if ring.derivation is not None:
            σ = ring.core.view("right").twist
            moved = next(e for e in base.basis() if σ(e) != e)
            self.shift = ring.derivation(moved) / (moved - σ(moved))
            self.plain = PolynomialRing(base, ring.twist, variable=ring.variable)
        self._squares = [Polynomial(self.plain, [self.shift, base.one])]

    def _half(self, length: int) -> tuple[int, Polynomial[E]]:
        """The largest power of two n below `length`, and zⁿ in the plain ring."""
        level = (length - 1).bit_length() - 1
        while len(self._squares) <= level:
            self._squares.append(self._squares[-1] * self._squares[-1])
        return 2**level, self._squares[level]

    def to_plain(self, f: Polynomial[E]) -> Polynomial[E]:
        """f, written in y."""
        return f if self.plain is self.ring else self._composed(f.coefficients)

    def _composed(self, f: Sequence[E]) -> Polynomial[E]:
        if len(f) < 2:
            return Polynomial(self.plain, f)
        n, power = self._half(len(f))
        return self._composed(f[:n]) + self._composed(f[n:]) * power

    def from_plain(self, g: Polynomial[E]) -> Polynomial[E]:
        """g, written in z."""
        if self.plain is self.ring:
            return g
        return Polynomial(self.ring, self._expanded(g, g.degree + 1))

    def _expanded(self, g: Polynomial[E], length: int) -> list[E]:
        if length < 2:
            return [g[0]]
        n, power = self._half(length)
        high, low = g.divmod(power, side="right")
        return self._expanded(low, n) + self._expanded(high, length - n)
