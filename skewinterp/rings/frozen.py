"""TRANSITION: `Frozen` now stands in `rings.base`."""

from skewinterp.rings.base import Frozen

__all__ = ["Frozen"]
