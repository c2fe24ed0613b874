"""Numerical zeros of polynomials over ℝ, ℂ and the real quaternions, from their coordinates.

`isolation` encloses the complex roots of an integer polynomial. `classes` uses those to locate the
zeros of a polynomial, both as it stands and allowing for the rounding of its coefficients. They
compute in contexts of gmpy2 that they make themselves, and that belong to one thread. FLINT's Arb
is not used: its precision is a setting of the whole process, and Ctrl-C cannot stop it.

This file holds what the algorithms see of the results, and loads no library.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple

from skewinterp.errors import InputError, NonFiniteError
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar


class ZeroClass(NamedTuple):
    """A conjugacy class in which f has zeros: the elements x + y·u with u² = -1.

    Attributes:
        real: The real part x.
        radius: The length y of the imaginary part.
        factors: The number of f's linear factors in the class.
        spheres: The exponent of the class polynomial in f. Each power takes two of the factors.
        coordinates: Those of the zero that f has without that power; of any member if it has none.
        merged: Whether f has this class only up to rounding.
    """

    real: Fraction
    radius: Fraction
    factors: int
    spheres: int
    coordinates: tuple[Fraction, ...]
    merged: bool = False


def nearest_element(
    base: FiniteDimensional[E], coordinates: Sequence[Fraction], what: str = "a zero"
) -> E:
    """The element nearest to these first coordinates. Only the largest must be within range."""
    scalars = [base.field(0)] * base.dimension
    for k, x in enumerate(coordinates[: base.dimension]):
        try:
            scalars[k] = base.field(x)
        except InputError:
            if abs(x) == max(map(abs, coordinates)):
                message = f'{what} is out of the range of {base.field}; use "mpfr"'
                raise NonFiniteError(message) from None
    return base.from_coordinates(scalars)


def log2(x: Scalar) -> float:
    """log₂ x for an x ≥ 0. A rational one may be far beyond the range of floats."""
    if isinstance(x, Rational) and x:
        return math.log2(int(x.numerator)) - math.log2(int(x.denominator))
    return math.log2(float(x)) if float(x) else -math.inf
