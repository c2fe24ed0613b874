"""The inexact ring in which the zeros of an exact polynomial can be written."""

from typing import Any

from skewinterp.errors import UnsupportedError
from skewinterp.rings.commutative.complexes import Complexes
from skewinterp.rings.commutative.ground import GroundRing
from skewinterp.rings.fields.floats import BigFloats
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.protocols import SkewField
from skewinterp.rings.quaternions.algebra import QuaternionAlgebra


def approximation(base: SkewField[Any], precision: int) -> SkewField[Any]:
    """ℂ for ℚ and ℚ(i), and the same algebra over ℝ for a definite one over ℚ."""
    if not base.exact:
        raise UnsupportedError(
            f"digits can be guaranteed for an exact polynomial only, and {base} rounds. Use "
            "zeros(), or take the binary values as exact with an exact ring's convert()"
        )
    reals = BigFloats(precision)
    if isinstance(getattr(base, "field", None), RationalField):
        if isinstance(base, Complexes | GroundRing):
            return Complexes(reals)
        if isinstance(base, QuaternionAlgebra):
            if reals.why_split(base.a, base.b):
                raise UnsupportedError(
                    f"{base} is split over the reals, so no division ring holds approximate zeros; "
                    "zeros() finds the exact ones"
                )
            return QuaternionAlgebra(reals, base.a, base.b)
    raise UnsupportedError(
        f"approximating zeros needs ℚ, ℚ(i) or a QuaternionAlgebra over ℚ, not {base}"
    )
