"""What the arguments of a command name: its ring, its problem, its nodes and its polynomial."""

from __future__ import annotations

import os
import re
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING

import skewinterp
from skewinterp import limits
from skewinterp.algorithms.problem import Problem
from skewinterp.errors import InputError
from skewinterp.io.json_tree import is_json
from skewinterp.io.naming import class_name, complexes, named_ring
from skewinterp.io.problems import ChooseRing, default_ring, parse_nodes, parse_problem
from skewinterp.io.ring_records import Ring
from skewinterp.io.saved import parse_saved
from skewinterp.io.tables import Layout, ProblemFile, refuse_dates
from skewinterp.io.text_files import located, read_file, read_stream
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions import QuaternionAlgebra

if TYPE_CHECKING:
    from skewinterp.io.saved import Result

_MANY_DECIMALS = 30
"""From so many numbers with three or more decimals on, data is taken to be measured. A choice."""


def chooser(options: Namespace) -> ChooseRing:
    """The ring that the options name, or else a file's own; with the backend that they ask for."""
    maps = {"twist": options.twist, "derivation": options.derivation}

    def choose(own: Callable[[], Ring]) -> Ring:
        if options.ring or any(maps.values()):
            name = options.ring or options.backend or "gmp"
            with located("--ring" if options.ring else "the ring"):
                return _with_backend(named_ring(name, **maps, variable=options.variable), options)
        ring = _with_backend(own(), options)
        if options.variable in (None, ring.variable):
            return ring
        return PolynomialRing(ring.base, ring.twist, ring.derivation, options.variable)

    return choose


def _has_backend(ring: Ring) -> bool:
    """Whether the ring is untwisted, over a backend's field or its complexes or quaternions."""
    is_over_a_field = class_name(ring.base) in ("QuaternionAlgebra", "Complexes", "GroundRing")
    return is_over_a_field and not ring.is_twisted and type(ground_field(ring)) in FIELDS.values()


def ground_field(ring: Ring) -> Scalar:
    """The field of the coefficients' coordinates; `None` if they have none."""
    return getattr(ring.base, "field", None)


def _with_backend(ring: Ring, options: Namespace) -> Ring:
    """`ring`, over the ground field that the options ask for."""
    settings = {key: getattr(options, key) for key in ("precision", "tolerance")}
    settings = {key: value for key, value in settings.items() if value is not None}
    base, old = ring.base, ground_field(ring)
    kind = FIELDS.get(options.backend, type(old))
    if kind is type(old) and not settings:
        return ring
    if not _has_backend(ring):
        raise InputError(f"the backend of {ring} cannot be changed; name another with --ring")
    known = vars(kind())
    for key in settings:
        if key not in known:
            backends = "mpfr" if key == "precision" else "float or mpfr"
            raise InputError(f"--{key} goes with --backend {backends}")
    if isinstance(old, BigFloats) and kind is BigFloats:
        settings.setdefault("precision", old.precision)
    with located(" and ".join(f"--{key}" for key in settings if getattr(options, key) is not None)):
        new: Scalar = kind(**settings)
    if isinstance(base, QuaternionAlgebra):
        new = QuaternionAlgebra(new, new.convert(base.a), new.convert(base.b))
    elif class_name(base) == "Complexes":
        new = complexes(new)
    return PolynomialRing(new, variable=ring.variable)


def label(name: str) -> str:
    """What messages call the input `name`."""
    return "standard input" if name == "-" else name


def _text(name: str, limit: int) -> str:
    if name != "-":
        return read_file(name, limit)
    if sys.stdin is None:
        raise InputError("it is closed")
    return read_stream(sys.stdin.buffer, limit)


def problem(options: Namespace, choose: ChooseRing) -> ProblemFile:
    """The problem in the file that the options name, from the columns that they name."""
    is_fit = options.command == "fit"
    layout = Layout(options.node, options.value, options.side, options.weight, weighted=is_fit)
    with located(label(options.problem)):
        return parse_problem(_text(options.problem, limits.PROBLEM_BYTES), choose, layout)


def note_measured_data(problem: Problem[Scalar]) -> None:
    """Say that floats suit a problem better, if exact arithmetic has met many long decimals."""
    ring = problem.ring
    if not ring.base.exact or not _has_backend(ring):
        return
    base = ring.core.require_coordinates("a backend")
    elements = (x for condition in problem.left + problem.right for x in condition)
    denominators = (int(c.denominator) for x in elements for c in base.coordinates(x))
    decimals = (d for d in denominators if d % 125 == 0 and pow(10, 400, d) == 0)
    if next(islice(decimals, _MANY_DECIMALS - 1, None), None):
        advice = "exact arithmetic on long decimals is slow; --backend float suits measured data"
        warnings.showwarning(advice, UserWarning, "", 0)


def nodes(options: Namespace, ring: Ring) -> list[Scalar]:
    """The nodes on the command line, and then those in a file."""
    if not options.nodes and options.node_file is None:
        raise InputError("give some nodes, or a file of them with --nodes")
    if options.node_file == options.polynomial == "-":
        raise InputError("only one of the two files can be standard input")
    found = []
    for n, text in enumerate(options.nodes or (), 1):
        with located(f"node {n}"):
            found.append(ring.base(refuse_dates(text.strip())))
    if options.node_file is not None:
        with located(label(options.node_file)):
            text = _text(options.node_file, limits.PROBLEM_BYTES)
            found += parse_nodes(text, ring, Layout(options.node))
    return found


def result(name: str, choose: ChooseRing, usual: Callable[[], Ring] = default_ring) -> Result:
    """The result in a file, or the polynomial that `name` itself spells.

    `usual` gives the ring for plain text, which names none.
    """
    if name != "-" and not os.path.isfile(name) and not re.search(r"\.[A-Za-z]{3,}$|^/", name):
        return choose(usual)(name)
    with located(label(name)):
        text = _text(name, limits.RESULT_BYTES)
        if not is_json(text):
            return choose(usual)(text)
        found = parse_saved(text, choose)
        if isinstance(found, Problem | skewinterp.Matrix):
            kind = type(found).__name__.lower()
            raise InputError(f"expected a polynomial or a solution set, and this is a {kind}")
        return found


def polynomial(name: str, choose: ChooseRing) -> Polynomial[Scalar]:
    """The `result` as a polynomial. A solution set stands for its canonical one."""
    found = result(name, choose)
    return found if isinstance(found, Polynomial) else found.polynomial
