"""What the arguments of a command name, and whether the job is within the limit on its size.

A job whose answer would not fit in memory is refused, unless --force is given. In an infinite exact
ring, a product of n nodes is about n times as long as one node. So is a value of a polynomial of
degree n, and each of the n coefficients of an interpolating polynomial. Where quaternion nodes do
not commute, every pair of them adds to the common denominator, and the n²/2 pairs take the place of
the n nodes. Finite fields and floats have no such growth.
"""

from __future__ import annotations

import math
import os
import re
import sys
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

import skewinterp
from skewinterp import limits
from skewinterp.algorithms.problem import Problem
from skewinterp.errors import InputError
from skewinterp.io import documents
from skewinterp.io.rings import Ring, named_ring
from skewinterp.io.tables import refuse_dates
from skewinterp.io.text_files import is_json, located, opened, read_stream
from skewinterp.notation.sizes import Growth, Rule, Size
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.commutative.ground import Complexes, GroundRing
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.protocols import FiniteDimensional, Scalar, offered
from skewinterp.rings.quaternions import QuaternionAlgebra

_MANY_DECIMALS = 30
"""From so many numbers with three or more decimals on, data is taken to be measured. A choice."""


def _choice(options: Namespace) -> documents.RingChoice:
    """The ring that the options name; or else the changes that they make to a file's own."""
    if not (options.ring or options.twist or options.derivation):
        return partial(_adapted, options)
    parts = {"twist": options.twist, "derivation": options.derivation, "variable": options.variable}
    with located("--ring" if options.ring else "the ring"):
        return _with_backend(named_ring(options.ring or options.backend or "gmp", **parts), options)


def _adapted(options: Namespace, own: Ring) -> Ring:
    """A file's `own` ring, with the backend and the variable that the options ask for."""
    ring = _with_backend(own, options)
    if options.variable in (None, ring.variable):
        return ring
    return PolynomialRing(ring.base, ring.twist, ring.derivation, options.variable)


def _ground_field(ring: Ring) -> Scalar:
    """The field of the coefficients' coordinates; `None` if they have none."""
    finite = offered(ring.base, FiniteDimensional)
    return None if finite is None else finite.field


def _has_backend(ring: Ring) -> bool:
    """Whether the ring is untwisted, over a backend's field or its complexes or quaternions."""
    is_over_a_field = isinstance(ring.base, QuaternionAlgebra | Complexes | GroundRing)
    return is_over_a_field and not ring.is_twisted and type(_ground_field(ring)) in FIELDS.values()


def _with_backend(ring: Ring, options: Namespace) -> Ring:
    """`ring`, over the ground field that the options ask for."""
    settings = {"precision": options.precision, "tolerance": options.tolerance}
    given = {key: value for key, value in settings.items() if value is not None}
    base, old = ring.base, _ground_field(ring)
    kind = FIELDS.get(options.backend, type(old))
    if kind is type(old) and not given:
        return ring
    if not _has_backend(ring):
        raise InputError(f"the backend of {ring} cannot be changed; name another with --ring")
    if "precision" in given and kind is not BigFloats:
        raise InputError("--precision goes with --backend mpfr")
    if given and kind().tolerance is None:
        raise InputError("--tolerance goes with --backend float or mpfr")
    kept = {"precision": old.precision} if kind is type(old) is BigFloats else {}
    with located(" and ".join(f"--{key}" for key in given)):
        new: Scalar = kind(**kept | given)
    if isinstance(base, QuaternionAlgebra):
        new = QuaternionAlgebra(new, new.convert(base.a), new.convert(base.b))
    elif isinstance(base, Complexes):
        new = Complexes(new)
    return PolynomialRing(new, variable=ring.variable)


def label(name: str) -> str:
    """What messages call the input `name`."""
    return "standard input" if name == "-" else name


@contextmanager
def _opened(name: str, limit: int) -> Iterator[str]:
    """`opened`, where the name - stands for standard input."""
    if name != "-":
        with opened(name, limit) as text:
            yield text
        return
    with located(label(name)):
        if sys.stdin is None:
            raise InputError("it is closed")
        yield read_stream(sys.stdin.buffer, limit)


def problem(options: Namespace, ring: Ring | None = None) -> documents.ProblemFile:
    """The problem in the file and the columns that the options name; in `ring`, if one is given."""
    layout = {"side": options.side, "node": options.node, "value": options.value}
    if options.command == "fit":
        layout["weight"] = options.weight
    with _opened(options.problem, limits.PROBLEM_BYTES) as text:
        return documents.parse_problem(text, ring or _choice(options), layout)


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
    found = []
    for n, text in enumerate(options.nodes or (), 1):
        with located(f"node {n}"):
            found.append(ring.base(refuse_dates(text.strip())))
    if options.node_file is not None:
        with _opened(options.node_file, limits.PROBLEM_BYTES) as text:
            found += documents.parse_nodes(text, ring, options.node)
    return found


def result(
    options: Namespace, name: str, ring_of_text: Callable[[], Ring] | None = None
) -> documents.Result:
    """The result in a file, or the polynomial that `name` itself spells.

    Plain text names no ring. It is read in `ring_of_text()`, or else as the options say.
    """
    choice = _choice(options)
    ring_of_text = ring_of_text or partial(documents.chosen_ring, choice)
    if name != "-" and not os.path.isfile(name) and not re.search(r"\.[A-Za-z]{3,}$|^/", name):
        return ring_of_text()(name)
    with _opened(name, limits.RESULT_BYTES) as text:
        if not is_json(text):
            return ring_of_text()(text)
        found = documents.parse_saved(text, choice)
        if isinstance(found, Problem | skewinterp.Matrix):
            kind = type(found).__name__.lower()
            raise InputError(f"expected a polynomial or a solution set, and this is a {kind}")
        return found


def polynomial(options: Namespace) -> Polynomial[Scalar]:
    """The `result` as a polynomial. A solution set stands for its canonical one."""
    found = result(options, options.polynomial)
    return found if isinstance(found, Polynomial) else found.polynomial


class _CoefficientGrowth(Growth):
    """The growth in a ring, with a limit on single coefficients in place of those on a text."""

    def bits(self, size: Size) -> float:
        return sum(part._replace(terms=1).memory for part in self.stored(size))

    def check(self, size: Size) -> Size:
        remedy = "use floats or a lower degree, or --force to go on"
        limits.check("one exact value", self.bits(size), limits.VALUE_BITS, "bits", remedy)
        return size


def _numbers_grow(ring: Ring) -> bool:
    """Whether the ring is exact and infinite."""
    return ring.base.exact and ((field := _ground_field(ring)) is None or not field.order)


def _power_bits(ring: Ring, nodes: Collection[Scalar], n: int) -> float:
    """The bits of the values of zⁿ at all `nodes`. With a twist, they are those of (node·z)ⁿ."""
    growth = _CoefficientGrowth(ring.base, Rule(ring.variable, ring.twist, ring.derivation))
    sizes = (growth.measure(node, algebraic=True) for node in nodes)
    counts = Counter(x._replace(bits=math.ceil(x.bits), degree=ring.is_twisted) for x in sizes)
    return sum(k * growth.bits(growth.check(growth.power(x, n))) for x, k in counts.items())


def _check_memory(what: str, bits: float, remedy: str) -> None:
    size, remedy = bits / 8 / 2**30, f"use {remedy}, or --force to go on"
    limits.check(f"{what}, of about {size:,.1f} GiB,", size, limits.JOB_BYTES >> 30, "GiB", remedy)


def _check_polynomials(ring: Ring, nodes: Collection[Scalar], count: int) -> None:
    """Refuse `count` exact polynomials that are determined by their values at the `nodes`."""
    n, is_quaternionic = len(nodes), ring.core.quaternionic
    noncentral = [x for x in nodes if not ring.base.is_central(x)] if is_quaternionic else []
    bits = _power_bits(ring, nodes, n) + _power_bits(ring, noncentral, len(noncentral) ** 2 // 2)
    remedy = "--backend float" if is_quaternionic else "fewer nodes"
    _check_memory("the exact answer", count * bits, remedy)


def _check_matrix(ring: Ring, coordinates: int, remedy: str) -> None:
    bits = field.precision if isinstance(field := _ground_field(ring), BigFloats) else 64
    _check_memory("the matrix", coordinates * bits, remedy)


def check_interpolation(
    options: Namespace, ring: Ring, nodes: Collection[Scalar], dimension: int = 0
) -> None:
    """Refuse to interpolate at these nodes, where the basis will have `dimension` members."""
    if options.force:
        return
    if _numbers_grow(ring):
        _check_polynomials(ring, nodes, 1 if options.newton_form else 1 + dimension)
    elif options.method == "vandermonde":
        _check_matrix(ring, 16 * len(nodes) ** 2, "--method newton")


def check_fit(options: Namespace, problem: Problem[Scalar]) -> None:
    """Refuse a fit that must reach a high degree. One that may stop earlier is let run."""
    if options.force or not isinstance(options.degree, int) or options.residual is not None:
        return
    ring, nodes = problem.ring, [node for node, _ in problem.left + problem.right]
    columns = min(options.degree + 1, len(nodes))
    _check_matrix(ring, 4 * len(nodes) * columns, "a lower --degree")
    if _numbers_grow(ring):
        _check_polynomials(ring, nodes[:columns], 1)


def check_values(options: Namespace, f: documents.Result, nodes: Collection[Scalar]) -> None:
    """Refuse to compute the values of a result at these nodes."""
    if options.force or not _numbers_grow(f.ring):
        return
    if isinstance(f, Polynomial):  # Tested first, so that the other classes are not imported.
        degree = f.degree
    else:
        degree = len(f.steps) if isinstance(f, skewinterp.NewtonForm) else f.polynomial.degree
    _check_memory("the exact answer", _power_bits(f.ring, nodes, max(degree, 0)), "fewer nodes")
