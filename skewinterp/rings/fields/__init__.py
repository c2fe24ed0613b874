"""The ground fields that come with the library."""

from skewinterp.rings.fields.scalars import BigFloats, Floats, GMPRationals, Rationals

__all__ = ["BigFloats", "Floats", "GMPRationals", "Rationals"]
