"""Quaternion algebras over any ground field."""

from skewinterp.rings.quaternions.algebra import QuaternionAlgebra
from skewinterp.rings.quaternions.element import Quaternion

__all__ = ["Quaternion", "QuaternionAlgebra"]
