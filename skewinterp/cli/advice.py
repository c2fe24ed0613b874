"""Warnings about accuracy, with their advice as flags."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from typing import TypeVar

from skewinterp.errors import AccuracyWarning

T = TypeVar("T")

_FLAGS = {
    "newton": "--method newton, which is more stable",
    "lowest_degree": "--lowest-degree, which is accurate here",
    "newton_form": "--newton-form, which is accurate here",
    "fit": "skewinterp fit --degree {degree}, since the data looks noisy",
}


def in_flags(warning: Warning | str, options: Namespace) -> str:
    """The text of a warning, with options in place of Python's functions."""
    if not isinstance(warning, AccuracyWarning):
        return str(warning)
    ways = [
        _FLAGS[remedy].format(degree=warning.degree)
        for remedy in warning.remedies
        if remedy == "fit" or options.command == "interpolate"
    ]
    if warning.precision:
        ways.append(f"--backend mpfr --precision {warning.precision}")
    return f"{warning.finding}. Use {'; or '.join(ways or ['--backend mpfr, or --backend gmp'])}"


def if_accurate(compute: Callable[[], T]) -> T | None:
    """The result, or `None` in place of one that would come with a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", AccuracyWarning)
        try:
            return compute()
        except AccuracyWarning:
            return None
