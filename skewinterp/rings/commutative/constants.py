"""K(t) over the constants of a twist or a derivation, where it has finite dimension over them.

A twist of order n fixes the functions of u = t·σ(t)·…·σⁿ⁻¹(t), and each σ-derivation vanishes on
them. In characteristic p each derivation vanishes on the functions of u = tᵖ.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from skewinterp.errors import InputError
from skewinterp.notation import brief
from skewinterp.rings.commutative.function_maps import Substitution
from skewinterp.rings.commutative.quotients import FunctionField, RationalFunction
from skewinterp.rings.fields.univariate import Poly
from skewinterp.rings.protocols import Field
from skewinterp.rings.restriction import Restriction

MAX_DIMENSION = 128
"""Beyond it, linear algebra over the constants is out of reach."""


@dataclass(frozen=True, repr=False)
class Constants(Field[RationalFunction]):
    """K(u) inside K(t), for u = ∏ σ(t) over the `twists`, which may repeat the identity."""

    ring: FunctionField
    twists: tuple[Substitution, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "characteristic", self.ring.characteristic)

    def __repr__(self) -> str:
        return f"the functions of {brief(self._u())} in {self.ring}"

    def _u(self) -> RationalFunction:
        return math.prod((σ.image for σ in self.twists), start=self.ring.one)

    def __call__(self, value: object, /) -> RationalFunction:
        x = self.ring(value)
        if not isinstance(value, int) and any(self.expand(x)[1:]):
            raise InputError(f"{brief(x)} is not among {self}")
        return x

    def expand(self, x: RationalFunction) -> tuple[RationalFunction, ...]:
        """The c_k in K(u) with x = Σ c_k·tᵏ.

        The denominator is made a polynomial in u by its conjugates, and the numerator is then
        written in base u.
        """
        top, bottom = x._value
        for conjugate in [σ.of_polynomial(bottom)[0] for σ in self.twists[1:]]:
            top, bottom = top * conjugate, bottom * conjugate
        u, one = self._u()._value
        parts: list[Poly] = [one * 0] * len(self.twists)
        while not top.is_zero():
            top, digit = divmod(top, u)
            parts, one = [part + one * digit[k] for k, part in enumerate(parts)], one * u
        return tuple(self.ring._quotient(part, bottom) for part in parts)


class OverConstants(Restriction[RationalFunction]):
    """K(t), with coordinates by the basis 1, t, …, tⁿ⁻¹."""

    field: Constants

    def __init__(self, field: Constants) -> None:
        super().__init__(
            field.ring, field, [field.ring.gen() ** k for k in range(len(field.twists))]
        )

    def coordinates(self, x: RationalFunction) -> tuple[RationalFunction, ...]:
        return self.field.expand(self(x))


def over_constants(twist: Substitution, derives: bool) -> OverConstants | None:
    """The coordinates for this twist, which may be the identity, with or without a derivation."""
    ring = twist.ring
    powers: Sequence[Substitution] = list(
        islice(twist.powers(), MAX_DIMENSION + 1 if ring.characteristic else 3)
    )
    order = powers.index(powers[0], 1) if powers[0] in powers[1:] else 0
    if order == 1 and derives:
        order = ring.characteristic
    if not 0 < order <= MAX_DIMENSION:
        return None
    return OverConstants(Constants(ring, tuple(powers[:order])))
