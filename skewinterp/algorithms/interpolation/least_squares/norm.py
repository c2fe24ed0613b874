"""The norm that least squares minimises."""

from collections.abc import Callable
from itertools import combinations
from typing import Generic

from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import Conjugation, E, Scalar, has, require


class Norm(Generic[E]):
    """x·x̄ = Σ square·coordinate², with positive squares; or else `UnsupportedError`.

    Attributes:
        base: The ring of coefficients, with its coordinates.
        squares: The norm of each element of its basis.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        ring.core.require_central("least squares")
        self.base = base = ring.core.require_coordinates("least squares")
        self.conjugate: Callable[[E], E] = lambda x: x
        if base.dimension > 1 and has(base, Conjugation):
            self.conjugate = require(base, Conjugation, "least squares").conjugate
        self.squares = [base.coordinates(e * self.conjugate(e))[0] for e in base.basis()]
        if not self._is_definite():
            raise UnsupportedError(
                f"least squares needs a norm that is positive in an ordered field, and that of "
                f"{ring.base} is not"
            )

    def _is_definite(self) -> bool:
        base, bar = self.base, self.conjugate
        try:
            positive = not base.field.characteristic and all(
                square > base.field(0) for square in self.squares
            )
        except TypeError:
            return False
        return (
            positive
            and all(e * bar(e) == base.scalar(self(e)) for e in base.basis())
            and all(e * bar(f) == -f * bar(e) for e, f in combinations(base.basis(), 2))
        )

    def __call__(self, x: E) -> Scalar:
        return self.base.coordinates(x * self.conjugate(x))[0]


def has_norm(ring: OreRing[E]) -> bool:
    """Whether least squares applies to `ring`."""
    try:
        Norm(ring)
    except UnsupportedError:
        return False
    return True
