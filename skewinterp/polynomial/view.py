"""TRANSITION: `View` and `other_side` are in `skewinterp.rings.view`."""

from skewinterp.rings.view import View, other_side

__all__ = ["View", "other_side"]
