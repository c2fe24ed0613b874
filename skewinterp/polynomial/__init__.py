"""Polynomial rings D[z; σ, δ] over a division ring."""

from skewinterp.polynomial.element import OreRing, Polynomial
from skewinterp.polynomial.ring import PolynomialRing
from skewinterp.polynomial.twists import inner_automorphism, inner_derivation

__all__ = ["OreRing", "Polynomial", "PolynomialRing", "inner_automorphism", "inner_derivation"]
