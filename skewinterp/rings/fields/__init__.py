"""The ground fields that come with the library."""

from skewinterp.rings.fields.floats import BigFloats, Floats
from skewinterp.rings.fields.rationals import GMPRationals, Rationals

__all__ = ["BigFloats", "Floats", "GMPRationals", "Rationals"]
