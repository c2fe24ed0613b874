"""Exceptions and warnings. All derive from `SkewInterpError`."""

import functools
import math
import os
import sys
import warnings
from collections.abc import Iterable
from typing import Literal, NamedTuple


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


Remedy = Literal["newton", "lowest_degree", "newton_form", "fit"]

_REMEDIES: dict[Remedy, str] = {
    "newton": 'use method="newton", which is more stable',
    "lowest_degree": "take lowest_degree(), which is accurate here, in place of `polynomial`",
    "newton_form": (
        "evaluate the Newton form, newton_form(…) or .newton_form, which is accurate here, in "
        "place of the coefficients"
    ),
    "fit": "use fit(…, degree={degree}), which is good between the nodes as well",
}


class Advice(NamedTuple):
    """What to do about an inaccurate result, as `AccuracyWarning` tells it."""

    precision: int | None = None
    remedies: tuple[Remedy, ...] = ()
    degree: int | None = None
    bits_help: bool = True

    def __str__(self) -> str:
        bits = f"at {self.precision} bits" if self.precision else "with more bits"
        ways = [_REMEDIES[remedy].format(degree=self.degree) for remedy in self.remedies]
        ways += [f'try "mpfr" (BigFloats) {bits}, or the exact backend "gmp"'] * self.bits_help
        text = "; or ".join(ways)
        return text[:1].upper() + text[1:]


class AccuracyWarning(SkewInterpError, UserWarning):
    """An inexact result does not satisfy the equations that define it.

    Attributes:
        residual: The largest residual, relative to the magnitude of the data.
        precision: The bits of `BigFloats` with which the job should succeed, or `None`.
        remedies: What else helps, the best first: the method `"newton"`, or the functions
            `"lowest_degree"`, `"newton_form"` and `"fit"`.
        degree: The degree to give to `fit`, if that is a remedy.
        finding: The message without its advice.
    """

    def __init__(
        self, message: str, residual: float = math.nan, advice: Advice | None = None
    ) -> None:
        super().__init__(f"{message}. {advice}" if advice and str(advice) else message)
        self.finding, self.residual = message, residual
        self.precision, self.remedies, self.degree, _ = advice or Advice()


def bits_for(loss: float, present: int) -> int | None:
    """The precision for a job that loses `loss` bits, and has failed with the `present` ones.

    The usual tolerance of `BigFloats` leaves a third of the bits to rounding.
    """
    bits = max(3 * (1.05 * loss + 12), present + 1)
    return 64 * math.ceil(bits / 64) if bits <= 2**18 else None


def warn_inaccurate(what: str, log_residual: float, advice: Advice | None = None) -> None:
    """Warn of a relative residual."""
    residual = 2.0 ** min(log_residual, 1023)
    shown = f"{residual:.1e}" if abs(log_residual) < 1000 else f"2^{log_residual:.0f}"
    warn(AccuracyWarning(f"{what}: relative residual {shown}", residual, advice or Advice()))


def warn(warning: Warning) -> None:
    """Issue a warning at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    inside = os.path.dirname(__file__) + os.sep, functools.__file__
    while frame.f_back is not None and frame.f_code.co_filename.startswith(inside):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
