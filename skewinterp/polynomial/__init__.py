"""Polynomial rings D[z; σ, δ] over a division ring."""

from skewinterp.polynomial.ring import Polynomial, PolynomialRing
from skewinterp.polynomial.twists import inner_automorphism, inner_derivation

__all__ = ["Polynomial", "PolynomialRing", "inner_automorphism", "inner_derivation"]
