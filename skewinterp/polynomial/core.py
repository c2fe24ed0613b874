"""The inner interface of a polynomial ring: what algorithms use, and users do not."""

from collections.abc import Callable
from typing import Generic

from skewinterp.errors import InputError, UnsupportedError
from skewinterp.polynomial.twists import is_linear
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
from skewinterp.rings.view import View


class Core(Generic[E]):
    """What algorithms need to know of the rule z·a = σ(a)·z + δ(a). It is `ring.core`.

    Attributes:
        shortcuts: The base's fast operations for this rule.
        finite: Whether the base has coordinates over scalars that commute with z, so that every
            problem is one of linear algebra.
        quaternionic: Whether the base is a quaternion algebra and z is central, so that
            Bolotnikov's theory of classes and pairs applies.
    """

    def __init__(
        self,
        base: SkewField[E],
        twist: Twist[E] | None,
        derivation: Callable[[E], E] | None,
        variable: str,
    ) -> None:
        self._base, self._maps = base, {"twist": twist, "derivation": derivation}
        self._variable = variable
        linear = is_linear(base, twist, derivation)
        self._over_constants = base if linear else base.over_constants(twist, derivation)
        self.finite = self._over_constants is not None
        self._views = {side: View(base, side, twist, derivation) for side in SIDES}
        self.shortcuts: Shortcuts[E] = (
            base.shortcuts(twist)
            if derivation is None
            else base.derivation_shortcuts(twist, derivation)
        )
        self.quaternionic = has(base, Quadratic) and self._views["right"].central

    def __str__(self) -> str:
        extras = "".join(f", {name}={f}" for name, f in self._maps.items() if f is not None)
        extras += "" if self._variable == "z" else f', variable="{self._variable}"'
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

    def operator_node(self, at: object) -> E:
        """The a of the operator T_a(b) = σ(b)·a + δ(b). By default T_a is σ, or δ."""
        if at is not None:
            return self._base(at)
        if self._maps["derivation"] is None:
            return self._base.one
        if self._maps["twist"] is None:
            return self._base.zero
        raise UnsupportedError(
            "with a twist and a derivation, z acts as b ↦ σ(b)·a + δ(b): choose a with at=…"
        )

    def require_coordinates(self, what: str) -> FiniteDimensional[E]:
        """The base with its coordinates, if the ring is `finite`; or else refuse the job `what`."""
        if self._over_constants is None:
            raise UnsupportedError(
                f"{what} needs finite dimension over a ground field of constants, "
                f"which {self} does not offer"
            )
        return require(self._over_constants, FiniteDimensional, what)

    def require_quaternions(self, what: str) -> Quadratic[E]:
        """The base, if the ring is `quaternionic`; or else refuse the job `what`."""
        self.require_central(what)
        return require(self._base, Quadratic, what)
