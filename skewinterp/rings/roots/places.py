"""What the root finder returns. This module loads no library."""

import math
from fractions import Fraction
from typing import NamedTuple


class Place(NamedTuple):
    """A class with zeros, in rational numbers.

    Attributes:
        real: The real part x.
        radius: The length y of the imaginary part.
        factors: The number of f's linear factors in the class.
        spheres: How many pairs of them are central.
        coordinates: Of the zero that f has without those pairs; of any member if it has none.
        merged: Whether f has this class only up to rounding.
    """

    real: Fraction
    radius: Fraction
    factors: int
    spheres: int
    coordinates: tuple[Fraction, ...]
    merged: bool = False


class Doubt(NamedTuple):
    """Why a result is uncertain, the size of its relative error, and the bits that are lacking."""

    reason: str
    size: float
    lack: float


def log2(x: Fraction | float) -> float:
    """The size of an x ≥ 0, however far beyond the range of floats."""
    numerator, denominator = x.as_integer_ratio()
    return math.log2(numerator) - math.log2(denominator) if x else -math.inf
