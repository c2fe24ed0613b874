"""The inner interface of a polynomial ring: what algorithms use, and users do not."""

from collections.abc import Callable
from typing import Generic

from skewinterp.errors import InputError, UnsupportedError
from skewinterp.polynomial.view import View
from skewinterp.rings.protocols import (
    E,
    FiniteDimensional,
    Quadratic,
    SkewField,
    Twist,
    has,
    require,
)
from skewinterp.rings.shortcuts import SIDES, Shortcuts, Side


class Core(Generic[E]):
    """The rule z·a = σ(a)·z + δ(a) from both sides, and what follows from it. It is `ring.core`.

    Attributes:
        shortcuts: The base's fast operations for this rule.
        quaternionic: Whether the paper's theory of classes, pairs and planes applies as it stands.
    """

    def __init__(
        self, base: SkewField[E], twist: Twist[E] | None, derivation: Callable[[E], E] | None
    ) -> None:
        self._base, self._maps = base, {"twist": twist, "derivation": derivation}
        self._views = {side: View(base, side, twist, derivation) for side in SIDES}
        self.shortcuts: Shortcuts[E] = base.shortcuts(twist) if derivation is None else Shortcuts()
        self.quaternionic = has(base, Quadratic) and self._views["right"].central

    def __str__(self) -> str:
        extras = "".join(f", {name}={f}" for name, f in self._maps.items() if f is not None)
        return f"PolynomialRing({self._base}{extras})"

    def view(self, side: Side) -> View[E]:
        """The ring as seen from `side`, which is checked."""
        if side not in SIDES:
            raise InputError(f'side must be "left" or "right", not {side!r}')
        return self._views[side]

    def require_central(self, what: str) -> None:
        """Refuse the job `what`, unless z commutes with the coefficients."""
        if not self._views["right"].central:
            raise UnsupportedError(f"{what} needs a central z, and z is not central in {self}")

    def require_operators(self) -> None:
        """Refuse to let z act as the twist beside a derivation."""
        if self._maps["derivation"] is not None:
            raise UnsupportedError("z acts as the twist only in a ring without a derivation")

    def require_coordinates(self, what: str) -> FiniteDimensional[E]:
        """The base, if it has finite dimension; or else refuse the job `what`."""
        return require(self._base, FiniteDimensional, what)

    def require_quaternions(self, what: str) -> Quadratic[E]:
        """The base, if the ring is `quaternionic`; or else refuse the job `what`."""
        self.require_central(what)
        return require(self._base, Quadratic, what)
