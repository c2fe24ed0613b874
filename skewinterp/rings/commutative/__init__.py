"""Commutative fields as coefficients: K(t), number fields, ℂ, and any ground field."""

from skewinterp.rings.commutative.complexes import Complexes
from skewinterp.rings.commutative.functions import RationalFunctions
from skewinterp.rings.commutative.number_fields import NumberField

__all__ = ["Complexes", "NumberField", "RationalFunctions"]
