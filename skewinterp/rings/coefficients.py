"""Where generic code needs a backend: a field as coefficients, and rounded copies of exact rings.

The backends are imported only when they are asked for, so that a job loads none but its own.
"""

from typing import Any, cast

from skewinterp.errors import CoercionError, UnsupportedError
from skewinterp.rings.protocols import E, Field, FiniteDimensional, Scalar, SkewField, has


def coefficient_ring(base: SkewField[E] | Field[E]) -> SkewField[E]:
    """`base` itself, or a ground field as a ring of dimension 1."""
    if has(base, SkewField):
        return cast(SkewField[E], base)
    if has(base, Field):
        from skewinterp.rings.commutative.ground import GroundRing

        return GroundRing(cast(Field[E], base))
    raise CoercionError(
        f'expected a division ring such as backend("gmp"), or a field, not {base!r}'
    )


def approximation(base: SkewField[Any], precision: int) -> SkewField[Any]:
    """The inexact ring in which the zeros of a polynomial over the exact `base` can be written.

    It is ℂ for ℚ and ℚ(i), and the same algebra over ℝ for a definite one over ℚ.
    """
    from skewinterp.rings.commutative.ground import Complexes, GroundRing
    from skewinterp.rings.fields.scalars import BigFloats, RationalField
    from skewinterp.rings.quaternions.algebra import QuaternionAlgebra

    if not base.exact:
        raise UnsupportedError(
            f"digits can be guaranteed for an exact polynomial only, and {base} rounds. Use "
            "zeros(), or take the binary values as exact with an exact ring's convert()"
        )
    reals = BigFloats(precision)
    if isinstance(base, Complexes | GroundRing) and isinstance(base.field, RationalField):
        return Complexes(reals)
    if isinstance(base, QuaternionAlgebra) and isinstance(base.field, RationalField):
        if reals.why_split(base.a, base.b):
            raise UnsupportedError(
                f"{base} is split over the reals, so no division ring holds approximate zeros; "
                "zeros() finds the exact ones"
            )
        return QuaternionAlgebra(reals, base.a, base.b)
    raise UnsupportedError(
        f"approximating zeros needs ℚ, ℚ(i) or a QuaternionAlgebra over ℚ, not {base}"
    )


def real_division_algebra(dimension: int) -> FiniteDimensional[Scalar]:
    """ℝ, ℂ or Hamilton's quaternions in doubles: by Frobenius's theorem there is no other."""
    from skewinterp.rings.commutative.ground import Complexes, GroundRing
    from skewinterp.rings.fields.scalars import Floats
    from skewinterp.rings.quaternions.algebra import QuaternionAlgebra

    if dimension == 4:
        return QuaternionAlgebra(Floats())
    return Complexes(Floats()) if dimension == 2 else GroundRing(Floats())
