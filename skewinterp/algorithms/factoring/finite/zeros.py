"""The zeros of a polynomial over a finite field, held by class."""

from collections.abc import Iterator, Sequence

from skewinterp.algorithms.factoring.results import Zeros
from skewinterp.algorithms.factoring.theory import Theory
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side

Classes = Sequence[tuple[Polynomial[E], int]]
"""For each class the minimal polynomial of f's zeros in it, and the number of f's factors there."""


class FiniteZeros(Zeros[E]):
    """The zeros of a class are the linear divisors of their minimal polynomial."""

    def __init__(
        self,
        theory: Theory[E],
        f: Polynomial[E],
        side: Side,
        classes: Classes[E],
        remainder: Polynomial[E],
    ) -> None:
        isolated = {-g[0]: count for g, count in classes if g.degree == 1}
        super().__init__(side, isolated, {g: n for g, n in classes if g.degree > 1}, remainder)
        self._theory, self._f = theory, f

    def _linear_factors(self) -> tuple[Polynomial[E], ...]:
        f, side = self._f, self.side
        factors = self._theory.factor(f.monic(side=side)) if f.degree else []
        unit = Polynomial(f.ring, [f.ring.core.view(side).leading(f.coefficients)])
        units = [] if unit == f.ring.one else [unit]
        return (*factors, *units) if side == "left" else (*units, *factors)

    def _members(self, minimal: Polynomial[E]) -> Iterator[E]:
        for divisor in self._theory.divisors(minimal, self.side):
            yield -divisor[0]
