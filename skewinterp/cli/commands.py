"""The six commands, with their input, and their reports as text, JSON and LaTeX.

Each command reads its input, checks the size of its job, and returns a `Report`. It calls the
algorithms through the package, as `skewinterp.fit`, which imports each on first use.

A job whose answer would not fit in memory is refused, unless --force is given. In an infinite exact
ring, a product of n nodes is about n times as long as one node. So is a value of a polynomial of
degree n, and each of the n coefficients of an interpolating polynomial. Where quaternion nodes do
not commute, every pair of them adds to the common denominator, and the n²/2 pairs take the place of
the n nodes. Finite fields and floats have no such growth.
"""

from __future__ import annotations

import io
import math
import os
import re
import sys
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import skewinterp
from skewinterp import limits
from skewinterp.algorithms.conjugacy import shift_value
from skewinterp.algorithms.problem import Problem, conditions_of
from skewinterp.errors import InconsistentError, InputError, UnsupportedError
from skewinterp.io import documents
from skewinterp.io.documents import Document, ProblemFile, document_of
from skewinterp.io.rings import Ring, named_ring
from skewinterp.io.tables import refuse_dates
from skewinterp.io.text_files import is_json, located, opened, read_stream
from skewinterp.notation import brief, join_terms, shorten, to_latex, written
from skewinterp.notation.sizes import Growth, Rule, Size
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.commutative.ground import Complexes, GroundRing
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, offered
from skewinterp.rings.quaternions import QuaternionAlgebra
from skewinterp.rings.shortcuts import Side

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from skewinterp import Fit, Interpolation, NewtonForm, Zeros
    from skewinterp.algorithms.interpolation.plan import Plan

T = TypeVar("T")
_Equations = list[tuple[str, object]]

_DIGITS, _TERMS, _WIDTH = 40, 24, 100
"""The most digits of a number, terms of a polynomial and characters in a line of short text."""
_SHORTENED = (
    "Long parts are shortened (…). For all digits use --full, --output FILE or --format json."
)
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


def _label(name: str) -> str:
    """What messages call the input `name`."""
    return "standard input" if name == "-" else name


@contextmanager
def _opened(name: str, limit: int) -> Iterator[str]:
    """`opened`, where the name - stands for standard input."""
    if name != "-":
        with opened(name, limit) as text:
            yield text
        return
    with located(_label(name)):
        if sys.stdin is None:
            raise InputError("it is closed")
        yield read_stream(sys.stdin.buffer, limit)


def _read_problem(options: Namespace, ring: Ring | None = None) -> ProblemFile:
    """The problem in the file and the columns that the options name; in `ring`, if one is given."""
    layout = {"side": options.side, "node": options.node, "value": options.value}
    if options.command == "fit":
        layout["weight"] = options.weight
    with _opened(options.problem, limits.PROBLEM_BYTES) as text:
        return documents.parse_problem(text, ring or _choice(options), layout)


def _note_measured_data(problem: Problem[Scalar]) -> None:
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


def _read_nodes(options: Namespace, ring: Ring) -> list[Scalar]:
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


def _read_result(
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


def _read_polynomial(options: Namespace) -> Polynomial[Scalar]:
    """The polynomial that a command is given. A solution set stands for its canonical one."""
    found = _read_result(options, options.polynomial)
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


def _check_interpolation(
    options: Namespace, ring: Ring, nodes: Collection[Scalar], dimension: int = 0
) -> None:
    """Refuse to interpolate at these nodes, where the basis will have `dimension` members."""
    if options.force:
        return
    if _numbers_grow(ring):
        _check_polynomials(ring, nodes, 1 if options.newton_form else 1 + dimension)
    elif options.method == "vandermonde":
        _check_matrix(ring, 16 * len(nodes) ** 2, "--method newton")


def _check_fit(options: Namespace, problem: Problem[Scalar]) -> None:
    """Refuse a fit that must reach a high degree. One that may stop earlier is let run."""
    if options.force or not isinstance(options.degree, int) or options.residual is not None:
        return
    ring, nodes = problem.ring, [node for node, _ in problem.left + problem.right]
    columns = min(options.degree + 1, len(nodes))
    _check_matrix(ring, 4 * len(nodes) * columns, "a lower --degree")
    if _numbers_grow(ring):
        _check_polynomials(ring, nodes[:columns], 1)


def _check_values(options: Namespace, f: documents.Result, nodes: Collection[Scalar]) -> None:
    """Refuse to compute the values of a result at these nodes."""
    if options.force or not _numbers_grow(f.ring):
        return
    if isinstance(f, Polynomial):  # Tested first, so that the other classes are not imported.
        degree = f.degree
    else:
        degree = len(f.steps) if isinstance(f, skewinterp.NewtonForm) else f.polynomial.degree
    _check_memory("the exact answer", _power_bits(f.ring, nodes, max(degree, 0)), "fewer nodes")


class Report(NamedTuple):
    """What a command has found.

    Attributes:
        sentences, equations: What text and LaTeX show. An equation is a name and its value.
        document: The same facts for JSON.
        code: The exit code.
        picture: The content of the file that --plot names.
    """

    sentences: list[str]
    equations: _Equations
    document: Document
    code: int = 0
    picture: bytes = b""

    def render(self, form: str, whole: bool) -> str:
        """The report in the format `form`. Only text is ever shortened."""
        if form == "json":
            return documents.format_document(self.document)
        if form == "text":
            equations = "\n".join(_equation(name, x, whole) for name, x in self.equations)
            blocks = ["\n".join(self.sentences), equations, _SHORTENED * ("…" in equations)]
            return "\n\n".join(filter(None, blocks)) + "\n"
        if not self.equations:
            return "".join(f"{sentence}\n\n" for sentence in self.sentences)
        rows = " \\\\\n".join(f"{_latex_name(name)} &= {to_latex(x)}" for name, x in self.equations)
        comments = "".join(f"% {sentence}\n" for sentence in self.sentences)
        return f"{comments}\\begin{{align*}}\n{rows}\n\\end{{align*}}\n"


def _terms(f: Polynomial[E], whole: bool) -> list[str]:
    """The signed terms, from the highest down. Unless `whole`, only those at the ends."""
    powers = [k for k in range(f.degree, -1, -1) if f.coefficients[k] != f.ring.base.zero]
    cut, z = not whole and len(powers) > _TERMS, f.ring.variable
    texts = [
        join_terms([(written(f.coefficients[k]), ("", z)[k] if k < 2 else f"{z}^{k}")])
        for k in (powers[: _TERMS // 4] + powers[-_TERMS // 4 :] if cut else powers)
    ]
    texts[1:] = [f"- {text[1:]}" if text[0] == "-" else f"+ {text}" for text in texts[1:]]
    if cut:
        texts.insert(_TERMS // 4, f"+ … ({len(powers) - _TERMS // 2:,} more terms)")
    return texts or ["0"]


def _equation(name: str, value: object, whole: bool) -> str:
    parts = _terms(value, whole) if isinstance(value, Polynomial) else [str(value)]
    if not whole:
        name, *parts = (shorten(part, _DIGITS) for part in (name, *parts))
        parts = [brief(part, 4 * _WIDTH) if len(part) > 8 * _WIDTH else part for part in parts]
    gap = " " if len(" ".join([name, *parts])) < _WIDTH else "\n" + " " * (len(name) + 1)
    return f"{name} = {gap.join(parts)}"


def _latex_name(name: str) -> str:
    if re.match("[a-z]{2}", name):
        return rf"\text{{{name}}}"
    return re.sub(r"(?<=^[a-z])[0-9]+$", r"_{\g<0>}", to_latex(name))


def _count(n: int, noun: str) -> str:
    """A number of things, in words."""
    return f"{n:,} {noun}{'s' * (n != 1)}"


def _if_accurate(compute: Callable[[], T]) -> T | None:
    """The result, or `None` in place of one that would overflow or come with a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", skewinterp.AccuracyWarning)
        try:
            return compute()
        except (skewinterp.AccuracyWarning, skewinterp.NonFiniteError):
            return None


def _with_lines(message: object, file: ProblemFile) -> str:
    """A message of the library, with each condition called by its line."""
    return re.sub(
        r"\b(left|right) condition ([0-9]+)",
        lambda match: f"the {match[1]} condition on line {file.lines[match[1], int(match[2])]}",
        str(message),
    )


def _plan(file: ProblemFile, name: str) -> Plan[Scalar]:
    """The independent conditions of the problem in a file. A conflict is reported by its lines."""
    from skewinterp.algorithms.interpolation.plan import plan

    try:
        return plan(file.problem, conditions_of(file.problem))
    except InconsistentError as error:
        raise InconsistentError(f"{_label(name)}: {_with_lines(error, file)}") from None


@contextmanager
def _workers(options: Namespace) -> Iterator[Executor | None]:
    """The executor that the options name; `None` leaves the choice to the library."""
    if options.workers:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(options.workers) as pool:
            yield pool
    elif address := options.scheduler:
        try:
            from distributed import Client
        except ImportError:
            raise UnsupportedError("--scheduler needs Dask: install the extra [dask]") from None
        try:
            client = Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        with client:
            if not client.nthreads():
                raise InputError(f"the Dask scheduler at {address} has no workers")
            yield client.get_executor(pure=False)
    else:
        yield None


def interpolate(options: Namespace) -> Report:
    file = _read_problem(options)
    problem, ring = file.problem, file.problem.ring
    _note_measured_data(problem)
    if not ring.core.quaternionic:  # Here the plan is most of the work, so check before it too.
        _check_interpolation(options, ring, {a for a, _ in problem.left + problem.right})
    plan = _plan(file, options.problem)
    nodes = plan.nodes("left") + plan.nodes("right")
    _check_interpolation(options, ring, nodes, plan.dimension)
    heading = (
        f"{_count(len(file.lines), 'condition')}, {len(nodes):,} independent, over {ring.base}."
    )

    given = ring, problem.left, problem.right
    with _workers(options) as executor:
        settings = {"shifts": problem.shifts, "executor": executor, "progress": options.progress}
        if options.newton_form:
            form = skewinterp.newton_form(*given, **settings)
            steps = f"The Newton form has {_count(len(form.steps), 'step')}"
            sentences = [heading, f"{steps}; evaluate reads it from JSON."]
            return Report(sentences, [("f", form)], document_of(form))
        s = skewinterp.interpolate(*given, method=options.method, **settings)
        if not options.lowest_degree:
            return _solutions_report(heading, s)
        lowest = s.lowest_degree()
        if not ring.base.exact and plan.dimension and _if_accurate(lambda: s.polynomial) is None:
            alone = "This is the solution of lowest degree. Rounding spoils the others."
            report = Report([heading, alone], [], document_of(lowest))
        else:
            report = _solutions_report(heading, s)
    report.equations.append(("lowest", lowest))
    report.document["lowest_degree"] = lowest
    return report


def _solutions_report(heading: str, s: Interpolation[Scalar]) -> Report:
    terms = [f"t{n}*b{n}" for n in range(1, s.dimension + 1)]
    formula = " + ".join(["f", *(terms if len(terms) < 5 else [terms[0], "…", terms[-1]]), "P*h*Q"])
    sentence = f"The solutions are {formula}, for any {'scalars t and ' * bool(terms)}polynomial h."
    f, basis = s.polynomial, [(f"b{n}", b) for n, b in enumerate(s.basis, 1)]
    parts = [("f", f), *basis, ("P", s.left_minimal), ("Q", s.right_minimal)]
    return Report([heading, sentence], [*parts], document_of(s))


def fit(options: Namespace) -> Report:
    with located("--residual"):
        if options.residual is not None and exact_value(options.residual) < 0:
            raise InputError("it must not be negative")
    file = _read_problem(options)
    problem = file.problem
    if problem.shifts:
        raise InputError(f"{_label(options.problem)}: a fit takes no prescribed shifts")
    _note_measured_data(problem)
    _check_fit(options, problem)
    settings = {"degree": options.degree, "weights": file.weights, "tolerance": options.residual}
    p = skewinterp.fit(problem.ring, problem.left, problem.right, **settings)
    picture = _picture(p, options.plot) if options.plot else b""
    samples = _count(len(file.lines), "sample")
    sentences = [f"Degree {p.degree} fits {samples} with a relative residual of {p.residual:.2g}."]
    if (f := _if_accurate(lambda: p.polynomial)) is None:
        sentences.append("Rounded coefficients would lose this fit; evaluate reads it from JSON.")
        return Report(sentences, [], document_of(p), picture=picture)
    return Report(sentences, [("f", f)], document_of(p) | {"polynomial": f}, picture=picture)


def _picture(p: Fit[E], path: str) -> bytes:
    """The samples beside the fit, in the format that the ending of `path` names."""
    try:
        from matplotlib.figure import Figure

        from skewinterp.plot import plot_fit
    except ImportError:
        raise UnsupportedError("--plot needs Matplotlib: install the extra [plot]") from None
    figure = Figure(layout="constrained")
    plot_fit(p, figure.subplots())
    try:
        figure.savefig(content := io.BytesIO(), format=os.path.splitext(path)[1][1:])
    except (ValueError, RuntimeError) as error:  # An unknown ending, or one that needs TeX.
        raise InputError(f"{path}: {error}") from None
    return content.getvalue()


class _FormInterpolant:
    """The `Interpolant` of a Newton form or a fit, whose values do not come from coefficients.

    A residual is judged beside the terms cₖ·aᵏ. They are not summed here, so they are taken to be
    no larger than the largest given value, whose log norm is `largest`.
    """

    def __init__(self, result: NewtonForm[Scalar] | Fit[Scalar], largest: float) -> None:
        self._result, self._largest = result, largest

    def values(self, order: int, nodes: list[Scalar], side: Side) -> list[Scalar]:
        return list(self._result.evaluate_many(nodes, side=side))

    def shift(self, a: Scalar, b: Scalar) -> Scalar:
        return shift_value(self._result.polynomial, a, b)

    def log_terms(self, order: int, nodes: Sequence[Scalar]) -> list[float]:
        from skewinterp.algorithms.interpolation.residuals import PolynomialEvaluator

        if self._result.ring.base.exact or not (f := _if_accurate(lambda: self._result.polynomial)):
            return [self._largest] * len(nodes)
        return [min(x, self._largest) for x in PolynomialEvaluator(f).log_terms(order, nodes)]


def verify(options: Namespace) -> Report:
    from skewinterp.algorithms.interpolation.residuals import Residuals
    from skewinterp.algorithms.interpolation.solution_set import SolutionSet, faults

    read: list[ProblemFile] = []

    def ring_of_problem() -> Ring:
        """A solution in plain text names no ring, and is read in that of the problem."""
        read.append(_read_problem(options))
        return read[0].problem.ring

    saved = _read_result(options, options.solution, ring_of_problem)
    file = read[0] if read else _read_problem(options, saved.ring)
    conditions, plan = file.problem.left + file.problem.right, _plan(file, options.problem)
    _check_values(options, saved, [node for node, _ in conditions])
    if isinstance(saved, Polynomial | SolutionSet):
        messages = faults(saved, file.problem, plan)
    else:
        largest = saved.ring.base.largest(value for _, value in conditions)
        unmet = Residuals(file.problem, _FormInterpolant(saved, largest)).unmet()
        messages = (f"the polynomial misses {kind} condition {n}" for kind, n in unmet)
    found = [_with_lines(message, file) for message in messages]
    verdict = f"Verified: the polynomial meets all {_count(len(conditions), 'condition')}"
    verdict += ", and the set holds every solution." if isinstance(saved, SolutionSet) else "."
    sentences = [f"Not verified: {fault}." for fault in found] or [verdict]
    document = {"kind": "verdict", "ring": saved.ring, "verified": not found, "faults": found}
    return Report(sentences, [], document, int(bool(found)))


def evaluate(options: Namespace) -> Report:
    f, side = _read_result(options, options.polynomial), options.side
    # Polynomial is tested first, so that the solver is not imported for it.
    if not isinstance(f, Polynomial) and isinstance(f, skewinterp.SolutionSet):
        f = f.polynomial
    nodes = _read_nodes(options, f.ring)
    _check_values(options, f, nodes)
    values = f.evaluate_many(nodes, side=side)
    document = {"kind": "values", "ring": f.ring, "side": side, "nodes": nodes, "values": values}
    return Report([], [(f"f({a})", c) for a, c in zip(nodes, values, strict=True)], document)


def _describe_zeros(found: Zeros[E], prefix: str = "") -> tuple[str, _Equations, Document]:
    """The numbers of zeros and of classes of zeros in words; an equation for each; and their keys.

    An equation states the multiplicity, unless the zero or the class is a simple one.
    """
    one, many = ("sphere", "sphere") if found.ring.core.quaternionic else ("class", "larger set")
    counts, isolated, spherical = found.multiplicities, found.isolated, found.spherical
    words = f"{_count(len(isolated), 'isolated zero')} and {_count(len(spherical), many)}"
    named = [*(("zero", x, 1) for x in isolated), *((one, p, p.degree) for p in spherical)]
    equations: _Equations = [
        (prefix + name + f" (multiplicity {counts[x]})" * (counts[x] > least), x)
        for name, x, least in named
    ]
    keys = {"isolated": isolated, "spherical": spherical}
    return words, equations, {**keys, "multiplicities": list(counts.values())}


def _approximate_zeros(f: Polynomial[E], side: Side, bits: int) -> Zeros[Scalar] | None:
    """The zeros to `bits` bits, or to as many more as tell them apart."""
    try:
        return skewinterp.approximate_zeros(f, side=side, precision=bits)
    except UnsupportedError:  # The ring lies in no real or complex one.
        return None
    except InputError:
        if bits > 2**16:
            raise
        return _approximate_zeros(f, side, 2 * bits)


def zeros(options: Namespace) -> Report:
    f = _read_polynomial(options)
    found = skewinterp.zeros(f, side=options.side)
    words, equations, keys = _describe_zeros(found)
    sentences = [f"On the {options.side} side: {words} of zeros."]
    document = {"kind": "zeros", "ring": f.ring, "side": options.side, **keys}
    document |= {"remainder": found.remainder, "factors": found.factors}
    if found.factors:
        equations.append(("f", "*".join(f"({g})" for g in found.factors)))
    if found.remainder.degree > 0:
        equations.append(("remainder", found.remainder))
        sentences.append("The zeros of the remainder are not in this ring.")
        if f.ring.base.exact and (near := _approximate_zeros(f, options.side, options.bits)):
            words, further, keys = _describe_zeros(near, "approximate ")
            sentences.append(f"Approximately, all are {words}, right to {options.bits} bits.")
            equations += further
            document["approximate"] = {"ring": near.ring, **keys}
    return Report(sentences, equations, document)


def factor(options: Namespace) -> Report:
    f = _read_polynomial(options)
    found = skewinterp.factor(f)
    names = [f"p{n}" for n in range(1, len(found.factors) + 1)]
    sentence = f"f is the unit times {_count(len(names), 'irreducible factor')}, in this order."
    document = {"kind": "factors", "ring": f.ring, "unit": found.unit, "factors": found.factors}
    equations = [("unit", found.unit), *zip(names, found.factors, strict=True)]
    return Report([sentence], equations, document)


COMMANDS = {run.__name__: run for run in (interpolate, fit, verify, evaluate, zeros, factor)}
