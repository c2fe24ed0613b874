"""Finite fields, as galois defines them and as FLINT computes in them."""

from skewinterp.rings.finite.field import FiniteField

__all__ = ["FiniteField"]
