"""The change of variable that removes a derivation."""

from typing import Generic

from skewinterp.algorithms.factoring.finite.capability import finite_base
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.rings.protocols import E


class Substitution(Generic[E]):
    """The isomorphism between a ring in z and the `plain` ring in y = z - c, if these differ."""

    def __init__(self, ring: OreRing[E]) -> None:
        base = finite_base(ring, "a change of variable")
        self.ring, self.plain, self._shift = ring, ring, None
        if ring.derivation is not None:
            self._shift = base.change_of_variable(ring.twist, ring.derivation)
            self.plain = PolynomialRing(base, ring.twist, variable=ring.variable)

    def to_plain(self, f: Polynomial[E]) -> Polynomial[E]:
        """f, written in y."""
        return Polynomial(self.plain, self._shift.to_plain(f.coefficients)) if self._shift else f

    def from_plain(self, g: Polynomial[E]) -> Polynomial[E]:
        """g, written in z."""
        return Polynomial(self.ring, self._shift.from_plain(g.coefficients)) if self._shift else g
