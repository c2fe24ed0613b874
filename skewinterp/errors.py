"""Exceptions and warnings. All derive from `SkewInterpError`."""

import functools
import os
import warnings
from collections.abc import Iterable
from inspect import currentframe


class SkewInterpError(Exception):
    """The base of every error and warning of this library."""


class InputError(SkewInterpError, ValueError):
    """An argument has the right type and an unusable value."""


class NotationError(InputError):
    """Text cannot be read as an element or a polynomial."""


class LimitError(NotationError):
    """Input exceeds one of the stated limits."""


class CoercionError(SkewInterpError, TypeError):
    """A value does not belong to a ring, and would change if it were taken in silently."""


class UnsupportedError(SkewInterpError, ValueError):
    """The operation has no meaning, or more than one, in this ring."""


class DivisionByZeroError(SkewInterpError, ZeroDivisionError):
    """The divisor is zero."""


class NonFiniteError(SkewInterpError, ArithmeticError):
    """A result lies outside the range of an inexact field."""


class InconsistentError(SkewInterpError, ValueError):
    """No solution exists.

    Attributes:
        conditions: The `(side, index)` of each condition in the conflict. An index counts from
            zero among the conditions of its side.
        needed: A value for one of them, named in the message, that would end the conflict;
            `None` if there is no single such value to offer.
    """

    def __init__(
        self, message: str, conditions: Iterable[tuple[str, int]] = (), needed: object = None
    ) -> None:
        super().__init__(message)
        self.conditions = tuple(conditions)
        self.needed = needed


class AccuracyWarning(SkewInterpError, UserWarning):
    """An inexact result misses the equations that define it.

    Attributes:
        residual: The largest miss, relative to the size of the data.
    """

    def __init__(self, message: str, residual: float = float("nan")) -> None:
        super().__init__(message)
        self.residual = residual


def warn_inaccurate(what: str, size: float) -> None:
    """Report a relative residual of 2^size, at the first caller outside this package."""
    residual = 2.0 ** min(size, 1023)
    shown = f"{residual:.1e}" if abs(size) < 1000 else f"2^{size:.0f}"
    frame, level = currentframe(), 1
    inside = os.path.dirname(__file__) + os.sep, functools.__file__
    while frame is not None and frame.f_code.co_filename.startswith(inside):
        frame, level = frame.f_back, level + 1
    message = (
        f"{what}: relative residual {shown}. The problem is ill-conditioned at this "
        'precision; try the exact backend "gmp", or "mpfr" (BigFloats) with more bits'
    )
    warnings.warn(AccuracyWarning(message, residual), stacklevel=level)
