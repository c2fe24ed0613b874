"""What may stand under a `PolynomialRing`."""

from typing import cast

from skewinterp.errors import CoercionError
from skewinterp.rings.commutative.ground import GroundRing
from skewinterp.rings.protocols import E, Field, SkewField


def coefficient_ring(base: SkewField[E] | Field[E]) -> SkewField[E]:
    """`base` itself, or a ground field as a ring of dimension 1."""
    if not isinstance(base, type):
        if hasattr(base, "negligible"):
            return cast(SkewField[E], base)
        if hasattr(base, "why_split"):
            return GroundRing(base)
    raise CoercionError(
        f'expected a division ring such as backend("gmp"), or a field, not {base!r}'
    )
