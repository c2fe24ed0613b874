"""Commutative fields as coefficients: K(t), number fields, ℂ, and any ground field."""

from skewinterp.rings.commutative.complexes import Complexes
from skewinterp.rings.commutative.number_fields import NumberField
from skewinterp.rings.commutative.rational_functions import RationalFunctions

__all__ = ["Complexes", "NumberField", "RationalFunctions"]  # TRANSITION
