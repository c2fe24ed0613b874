"""See `skewinterp.rings.fields.hilbert`."""

from skewinterp.rings.fields.hilbert import is_division

__all__ = ["is_division"]
