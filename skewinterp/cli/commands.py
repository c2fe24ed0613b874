"""The six commands, as functions of their names, and their reports as text, JSON and LaTeX.

Each command reads its input, checks the size of its job, and returns a `Report`. It calls the
algorithms through the package, as `skewinterp.fit`, which imports each on first use.
"""

from __future__ import annotations

import io
import os
import re
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import skewinterp
from skewinterp.algorithms.problem import conditions_of
from skewinterp.cli import inputs
from skewinterp.errors import InconsistentError, InputError, UnsupportedError
from skewinterp.io.documents import Document, ProblemFile, document_of, format_document
from skewinterp.io.rings import Ring
from skewinterp.io.text_files import located
from skewinterp.notation import brief, join_terms, shorten, to_latex, written
from skewinterp.polynomial import Polynomial
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.protocols import E, Scalar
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
            return format_document(self.document)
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
        raise InconsistentError(f"{inputs.label(name)}: {_with_lines(error, file)}") from None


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
    file = inputs.problem(options)
    problem, ring = file.problem, file.problem.ring
    inputs.note_measured_data(problem)
    if not ring.core.quaternionic:  # Here the plan is most of the work, so check before it too.
        inputs.check_interpolation(options, ring, {a for a, _ in problem.left + problem.right})
    plan = _plan(file, options.problem)
    nodes = plan.nodes("left") + plan.nodes("right")
    inputs.check_interpolation(options, ring, nodes, plan.dimension)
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
    file = inputs.problem(options)
    problem = file.problem
    if problem.shifts:
        raise InputError(f"{inputs.label(options.problem)}: a fit takes no prescribed shifts")
    inputs.note_measured_data(problem)
    inputs.check_fit(options, problem)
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
        from skewinterp.algorithms.conjugacy import shift_value

        return shift_value(self._result.polynomial, a, b)

    def log_terms(self, order: int, nodes: Sequence[Scalar]) -> list[float]:
        from skewinterp.algorithms.interpolation.residuals import Coefficients

        if self._result.ring.base.exact or not (f := _if_accurate(lambda: self._result.polynomial)):
            return [self._largest] * len(nodes)
        return [min(x, self._largest) for x in Coefficients(f).log_terms(order, nodes)]


def verify(options: Namespace) -> Report:
    from skewinterp.algorithms.interpolation.residuals import Residuals
    from skewinterp.algorithms.interpolation.solution_set import SolutionSet, faults

    read: list[ProblemFile] = []

    def ring_of_problem() -> Ring:
        """A solution in plain text names no ring, and is read in that of the problem."""
        read.append(inputs.problem(options))
        return read[0].problem.ring

    saved = inputs.result(options, options.solution, ring_of_problem)
    file = read[0] if read else inputs.problem(options, saved.ring)
    conditions, plan = file.problem.left + file.problem.right, _plan(file, options.problem)
    inputs.check_values(options, saved, [node for node, _ in conditions])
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
    f, side = inputs.result(options, options.polynomial), options.side
    # Polynomial is tested first, so that the solver is not imported for it.
    if not isinstance(f, Polynomial) and isinstance(f, skewinterp.SolutionSet):
        f = f.polynomial
    nodes = inputs.nodes(options, f.ring)
    inputs.check_values(options, f, nodes)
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
    f = inputs.polynomial(options)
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
    f = inputs.polynomial(options)
    found = skewinterp.factor(f)
    names = [f"p{n}" for n in range(1, len(found.factors) + 1)]
    sentence = f"f is the unit times {_count(len(names), 'irreducible factor')}, in this order."
    document = {"kind": "factors", "ring": f.ring, "unit": found.unit, "factors": found.factors}
    equations = [("unit", found.unit), *zip(names, found.factors, strict=True)]
    return Report([sentence], equations, document)
