"""What the arguments name: files, standard input, polynomials and the ring."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.algorithms.interpolation.solutions import SolutionSet
from skewinterp.errors import InputError
from skewinterp.io import streams
from skewinterp.io.decoding import Ring
from skewinterp.io.files import ChooseRing, default_ring, is_json, parse_problem, parse_saved
from skewinterp.io.rows import ProblemFile
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.quaternions import QuaternionAlgebra


def chooser(options: Namespace) -> ChooseRing:
    """A file's own ring, over the ground field that the options ask for."""
    settings = {key: vars(options)[key] for key in ("precision", "tolerance")}
    settings = {key: value for key, value in settings.items() if value is not None}

    def choose(own: Callable[[], Ring]) -> Ring:
        ring = own()
        base = ring.core.require_coordinates("the command line")
        kind = FIELDS.get(options.backend, type(base.field))
        if kind is type(base.field) and not settings:
            return ring
        if not isinstance(base, QuaternionAlgebra) or ring.is_twisted:
            raise InputError(f"the backend of {ring} cannot be changed")
        if unknown := settings.keys() - vars(kind()).keys():
            option = min(unknown)
            backends = "mpfr" if option == "precision" else "float or mpfr"
            raise InputError(f"--{option} goes with --backend {backends}")
        same_kind = isinstance(base.field, BigFloats) and kind is BigFloats
        field = kind(
            **({"precision": vars(base.field)["precision"]} if same_kind else {}) | settings
        )
        return PolynomialRing(
            QuaternionAlgebra(field, field.convert(base.a), field.convert(base.b))
        )

    return choose


def label(name: str) -> str:
    """How messages call an input."""
    return "standard input" if name == "-" else name


def _text(name: str, limit: int) -> str:
    if name != "-":
        return streams.read_file(name, limit)
    if sys.stdin is None:
        raise InputError("it is closed")
    return streams.read_stream(sys.stdin.buffer, limit)


def problem(name: str, choose: ChooseRing) -> ProblemFile:
    """The problem in a file."""
    with streams.located(label(name)):
        return parse_problem(_text(name, streams.MAX_PROBLEM_BYTES), choose)


def result(
    name: str, choose: ChooseRing, usual: Callable[[], Ring] = default_ring
) -> Polynomial[Any] | SolutionSet[Any]:
    """The polynomial or solution set in a file, or the polynomial that `name` itself spells.

    `usual` gives the ring for plain text, which names none.
    """
    if name != "-" and not os.path.isfile(name) and not re.search(r"\.[A-Za-z]{3,}$|^/", name):
        return choose(usual)(name)
    with streams.located(label(name)):
        text = _text(name, streams.MAX_RESULT_BYTES)
        found = parse_saved(text, choose) if is_json(text) else choose(usual)(text)
        if isinstance(found, Problem):
            raise InputError("expected a polynomial or a solution set, and this is a problem")
        return found


def polynomial(name: str, choose: ChooseRing) -> Polynomial[Any]:
    """`result`, with a solution set's canonical polynomial in place of the set."""
    found = result(name, choose)
    return found.polynomial if isinstance(found, SolutionSet) else found
