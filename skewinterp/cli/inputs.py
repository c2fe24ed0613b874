"""What the arguments name: files, standard input, polynomials and the ring."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import cast

from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.least_squares.fit import Fit
from skewinterp.algorithms.problem import Problem
from skewinterp.errors import InputError
from skewinterp.io import text_files
from skewinterp.io.files import (
    ChooseRing,
    default_ring,
    is_json,
    parse_nodes,
    parse_problem,
    parse_saved,
)
from skewinterp.io.naming import named_ring
from skewinterp.io.ring_records import Ring
from skewinterp.io.rows import Layout, ProblemFile
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.commutative import Complexes
from skewinterp.rings.commutative.ground import GroundRing
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.protocols import Field, Scalar
from skewinterp.rings.quaternions import QuaternionAlgebra

_OVER_A_BACKEND = QuaternionAlgebra, Complexes, GroundRing

Result = Polynomial[Scalar] | SolutionSet[Scalar] | NewtonForm[Scalar] | Fit[Scalar]


def chooser(options: Namespace) -> ChooseRing:
    """The ring that the options name, or else a file's own; with the backend that they ask for."""
    maps = {"twist": options.twist, "derivation": options.derivation}

    def choose(own: Callable[[], Ring]) -> Ring:
        if options.ring or any(maps.values()):
            name = options.ring or options.backend or "gmp"
            with text_files.located("--ring" if options.ring else "the ring"):
                return _with_backend(named_ring(name, **maps, variable=options.variable), options)
        ring = _with_backend(own(), options)
        if options.variable in (None, ring.variable):
            return ring
        return PolynomialRing(ring.base, ring.twist, ring.derivation, options.variable)

    return choose


def _with_backend(ring: Ring, options: Namespace) -> Ring:
    """`ring`, over the ground field that the options ask for."""
    settings = {key: getattr(options, key) for key in ("precision", "tolerance")}
    settings = {key: value for key, value in settings.items() if value is not None}
    base, old = ring.base, getattr(ring.base, "field", None)
    kind = FIELDS.get(options.backend, type(old))
    if kind is type(old) and not settings:
        return ring
    if ring.is_twisted or type(old) not in FIELDS.values() or not isinstance(base, _OVER_A_BACKEND):
        raise InputError(f"the backend of {ring} cannot be changed; name another with --ring")
    if unknown := settings.keys() - vars(kind()).keys():
        option = min(unknown)
        backends = "mpfr" if option == "precision" else "float or mpfr"
        raise InputError(f"--{option} goes with --backend {backends}")
    if isinstance(old, BigFloats) and kind is BigFloats:
        settings.setdefault("precision", old.precision)
    field = cast(Field[Scalar], kind(**settings))
    if isinstance(base, QuaternionAlgebra):
        algebra = QuaternionAlgebra(field, field.convert(base.a), field.convert(base.b))
        return PolynomialRing(algebra, variable=ring.variable)
    commutative = Complexes(field) if isinstance(base, Complexes) else field
    return PolynomialRing(commutative, variable=ring.variable)


def label(name: str) -> str:
    """How messages call an input."""
    return "standard input" if name == "-" else name


def _text(name: str, limit: int) -> str:
    if name != "-":
        return text_files.read_file(name, limit)
    if sys.stdin is None:
        raise InputError("it is closed")
    return text_files.read_stream(sys.stdin.buffer, limit)


def problem(options: Namespace, choose: ChooseRing) -> ProblemFile:
    """The problem in the file that the options name, from the columns that they name."""
    is_fit = options.command == "fit"
    weight = options.weight if is_fit else None
    layout = Layout(options.node, options.value, options.side, weight, weighted=is_fit)
    with text_files.located(label(options.problem)):
        return parse_problem(_text(options.problem, text_files.MAX_PROBLEM_BYTES), choose, layout)


def nodes(options: Namespace, ring: Ring) -> list[Scalar]:
    """The nodes on the command line, and then those in a file."""
    if not options.nodes and options.node_file is None:
        raise InputError("give some nodes, or a file of them with --nodes")
    if options.node_file == options.polynomial == "-":
        raise InputError("only one of the two files can be standard input")
    found = []
    for n, text in enumerate(options.nodes or (), 1):
        with text_files.located(f"node {n}"):
            found.append(ring.base(text))
    if options.node_file is not None:
        with text_files.located(label(options.node_file)):
            text = _text(options.node_file, text_files.MAX_PROBLEM_BYTES)
            found += parse_nodes(text, ring, Layout(options.node))
    return found


def result(name: str, choose: ChooseRing, usual: Callable[[], Ring] = default_ring) -> Result:
    """The result in a file, or the polynomial that `name` itself spells.

    `usual` gives the ring for plain text, which names none.
    """
    if name != "-" and not os.path.isfile(name) and not re.search(r"\.[A-Za-z]{3,}$|^/", name):
        return choose(usual)(name)
    with text_files.located(label(name)):
        text = _text(name, text_files.MAX_RESULT_BYTES)
        found = parse_saved(text, choose) if is_json(text) else choose(usual)(text)
        if isinstance(found, Problem):
            raise InputError("expected a polynomial or a solution set, and this is a problem")
        return found


def polynomial(name: str, choose: ChooseRing) -> Polynomial[Scalar]:
    """`result`, as coefficients. A solution set stands for its canonical polynomial."""
    found = result(name, choose)
    return found if isinstance(found, Polynomial) else found.polynomial
