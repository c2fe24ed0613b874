"""The six commands. Each reads its input, checks the size of its job, and returns a `Report`.

They call the algorithms through the package, as `skewinterp.fit`, which imports each on first use.
"""

from __future__ import annotations

import io
import math
import os
import re
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

import skewinterp
from skewinterp.algorithms.problem import Problem, conditions_of
from skewinterp.cli import inputs, job_sizes
from skewinterp.cli.reports import Equation, Report, count
from skewinterp.errors import (
    AccuracyWarning,
    InconsistentError,
    InputError,
    NonFiniteError,
    UnsupportedError,
)
from skewinterp.io.ring_records import Record, Ring, encode_element, encode_polynomial, encode_ring
from skewinterp.io.saved import encode, envelope
from skewinterp.io.tables import ProblemFile
from skewinterp.io.text_files import located
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.tolerance import value_scales
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from skewinterp import Fit, Interpolation, NewtonForm, Zeros
    from skewinterp.algorithms.interpolation.plan import Plan
    from skewinterp.io.saved import Result

T = TypeVar("T")


def _saved(result: Result, **polynomials: Polynomial[Scalar]) -> Callable[[], Record]:
    """What builds the document of a result, with further polynomials under their keywords."""
    return lambda: encode(result) | {key: encode_polynomial(f) for key, f in polynomials.items()}


def _if_accurate(compute: Callable[[], T]) -> T | None:
    """The result, or `None` in place of one that would overflow or come with a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", AccuracyWarning)
        try:
            return compute()
        except (AccuracyWarning, NonFiniteError):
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


def _interpolate(options: Namespace) -> Report:
    file = inputs.problem(options, inputs.chooser(options))
    problem, ring = file.problem, file.problem.ring
    inputs.note_measured_data(problem)
    if not ring.core.quaternionic:  # There, to find the independent conditions is most of the work.
        job_sizes.check_interpolation(options, ring, {a for a, _ in problem.left + problem.right})
    plan = _plan(file, options.problem)
    nodes = plan.nodes("left") + plan.nodes("right")
    job_sizes.check_interpolation(options, ring, nodes, plan.dimension)
    heading = (
        f"{count(len(file.lines), 'condition')}, {len(nodes):,} independent, over {ring.base}."
    )

    given = ring, problem.left, problem.right
    with _workers(options) as executor:
        settings = {"shifts": problem.shifts, "executor": executor, "progress": options.progress}
        if options.newton_form:
            form = skewinterp.newton_form(*given, **settings)
            steps = f"The Newton form has {count(len(form.steps), 'step')}"
            sentences = [heading, f"{steps}; evaluate reads it from JSON."]
            return Report(sentences, [("f", form)], _saved(form))
        s = skewinterp.interpolate(*given, method=options.method, **settings)
        if not options.lowest_degree:
            return Report([heading, _formula(s)], _parts(s), _saved(s))
        lowest = s.lowest_degree()
        if not ring.base.exact and plan.dimension and _if_accurate(lambda: s.polynomial) is None:
            alone = "This is the solution of lowest degree. Rounding spoils the others."
            return Report(
                [heading, alone], [("lowest", lowest)], _saved(lowest, lowest_degree=lowest)
            )
        equations = [*_parts(s), ("lowest", lowest)]
        return Report([heading, _formula(s)], equations, _saved(s, lowest_degree=lowest))


def _formula(s: Interpolation[E]) -> str:
    terms = [f"t{n}*b{n}" for n in range(1, s.dimension + 1)]
    formula = " + ".join(["f", *(terms if len(terms) < 5 else [terms[0], "…", terms[-1]]), "P*h*Q"])
    return f"The solutions are {formula}, for any {'scalars t and ' * bool(terms)}polynomial h."


def _parts(s: Interpolation[E]) -> list[Equation]:
    f, basis = s.polynomial, [(f"b{n}", b) for n, b in enumerate(s.basis, 1)]
    return [("f", f), *basis, ("P", s.left_minimal), ("Q", s.right_minimal)]


def _fit(options: Namespace) -> Report:
    with located("--residual"):
        if options.residual is not None and exact_value(options.residual) < 0:
            raise InputError("it must not be negative")
    file = inputs.problem(options, inputs.chooser(options))
    problem = file.problem
    if problem.shifts:
        raise InputError(f"{inputs.label(options.problem)}: a fit takes no prescribed shifts")
    inputs.note_measured_data(problem)
    job_sizes.check_fit(options, problem)
    settings = {"degree": options.degree, "weights": file.weights, "tolerance": options.residual}
    p = skewinterp.fit(problem.ring, problem.left, problem.right, **settings)
    picture = _picture(p, options.plot) if options.plot else b""
    samples = count(len(file.lines), "sample")
    sentences = [f"Degree {p.degree} fits {samples} with a relative residual of {p.residual:.2g}."]
    if (f := _if_accurate(lambda: p.polynomial)) is None:
        sentences.append("Rounded coefficients would lose this fit; evaluate reads it from JSON.")
        return Report(sentences, [], _saved(p), picture=picture)
    return Report(sentences, [("f", f)], _saved(p, polynomial=f), picture=picture)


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


def _degree(f: Result) -> int:
    """A bound on the degree of a result, which is not multiplied out for that."""
    if not isinstance(f, Polynomial):  # Tested first, so that the other classes are not imported.
        if isinstance(f, skewinterp.NewtonForm):
            return len(f.steps)
        if isinstance(f, skewinterp.SolutionSet):
            return f.polynomial.degree
    return f.degree


class _Evaluated:
    """The `Interpolant` of a Newton form or a fit, whose values do not come from coefficients.

    So the terms of its coefficients excuse a residual only up to the `largest` value.
    """

    def __init__(self, result: NewtonForm[Scalar] | Fit[Scalar], largest: float) -> None:
        self._result, self._largest = result, largest

    def values(self, order: int, nodes: list[Scalar], side: Side) -> list[Scalar]:
        return list(self._result.evaluate_many(nodes, side=side))

    def shift(self, a: Scalar, b: Scalar) -> Scalar:
        from skewinterp.algorithms.conjugacy import shift_value

        return shift_value(self._result.polynomial, a, b)

    def log_terms(self, order: int, nodes: Sequence[Scalar]) -> list[float]:
        if self._result.ring.base.exact or not (f := _if_accurate(lambda: self._result.polynomial)):
            return [self._largest] * len(nodes)
        return [min(x + math.log2(f.degree + 1), self._largest) for x in value_scales(f, nodes)]


def _faults(saved: Result, problem: Problem[Scalar], plan: Plan[Scalar]) -> Iterable[str]:
    from skewinterp.algorithms.interpolation.residuals import Residuals
    from skewinterp.algorithms.interpolation.solution_set import SolutionSet, faults

    if isinstance(saved, Polynomial | SolutionSet):
        return faults(saved, problem, plan)
    largest = saved.ring.base.largest(c for _, c in problem.left + problem.right)
    unmet = Residuals(problem, _Evaluated(saved, largest)).unmet()
    return (f"the polynomial misses {kind} condition {n}" for kind, n in unmet)


def _verify(options: Namespace) -> Report:
    if options.solution == options.problem == "-":
        raise InputError("only one of the two files can be standard input")
    choose, read = inputs.chooser(options), []

    def ring_of_problem() -> Ring:
        """A solution in plain text names no ring, and is read in that of the problem."""
        read.append(inputs.problem(options, choose))
        return read[0].problem.ring

    saved = inputs.result(options.solution, choose, ring_of_problem)
    file = read[0] if read else inputs.problem(options, lambda _: saved.ring)
    problem, reduced = file.problem, _plan(file, options.problem)
    nodes = [node for node, _ in problem.left + problem.right]
    job_sizes.check_values(options, saved.ring, _degree(saved), nodes)
    found = [_with_lines(fault, file) for fault in _faults(saved, problem, reduced)]
    verdict = f"Verified: the polynomial meets all {count(len(file.lines), 'condition')}"
    verdict += (
        ", and the set holds every solution." if isinstance(saved, skewinterp.SolutionSet) else "."
    )
    document = envelope("verdict", saved.ring) | {"verified": not found, "faults": found}
    sentences = [f"Not verified: {fault}." for fault in found] or [verdict]
    return Report(sentences, [], lambda: document, int(bool(found)))


def _evaluate(options: Namespace) -> Report:
    f = inputs.result(options.polynomial, inputs.chooser(options))
    if not isinstance(f, Polynomial) and isinstance(f, skewinterp.SolutionSet):
        f = f.polynomial
    base, nodes = f.ring.base, inputs.nodes(options, f.ring)
    job_sizes.check_values(options, f.ring, _degree(f), nodes)
    values = f.evaluate_many(nodes, side=options.side)

    def document() -> Record:
        return envelope("values", f.ring) | {
            "side": options.side,
            "nodes": [encode_element(base, x) for x in nodes],
            "values": [encode_element(base, x) for x in values],
        }

    return Report([], [(f"f({a})", c) for a, c in zip(nodes, values, strict=True)], document)


def _zero_equations(found: Zeros[E], prefix: str = "") -> list[Equation]:
    """Each zero and each class of zeros, with its multiplicity unless that is the least."""
    counts, several = found.multiplicities, "sphere" if found.ring.core.quaternionic else "class"
    return [
        (prefix + name + f" (multiplicity {counts[x]})" * (counts[x] > usual), x)
        for name, x, usual in [
            *(("zero", x, 1) for x in found.isolated),
            *((several, p, p.degree) for p in found.spherical),
        ]
    ]


def _zero_record(found: Zeros[E]) -> Record:
    return {
        "isolated": [encode_element(found.ring.base, x) for x in found.isolated],
        "spherical": list(map(encode_polynomial, found.spherical)),
        "multiplicities": list(found.multiplicities.values()),
    }


def _zeros_in_words(found: Zeros[E]) -> str:
    """The numbers of isolated zeros and of classes of zeros, in words."""
    several = "sphere" if found.ring.core.quaternionic else "larger set"
    return (
        f"{count(len(found.isolated), 'isolated zero')} and {count(len(found.spherical), several)}"
    )


def _approximated(f: Polynomial[E], side: Side, bits: int) -> Zeros[Scalar] | None:
    """The zeros to `bits` bits, or to as many more as tell them apart."""
    try:
        return skewinterp.approximate_zeros(f, side=side, precision=bits)
    except UnsupportedError:  # The ring lies in no real or complex one.
        return None
    except InputError:
        if bits > 2**16:
            raise
        return _approximated(f, side, 2 * bits)


def _zeros(options: Namespace) -> Report:
    f = inputs.polynomial(options.polynomial, inputs.chooser(options))
    found = skewinterp.zeros(f, side=options.side)
    sentences = [f"On the {options.side} side: {_zeros_in_words(found)} of zeros."]
    equations, factors = _zero_equations(found), found.factors
    document = envelope("zeros", f.ring) | {"side": options.side} | _zero_record(found)
    document["remainder"] = encode_polynomial(found.remainder)
    document["factors"] = factors and list(map(encode_polynomial, factors))
    if factors:
        equations.append(("f", "*".join(f"({g})" for g in factors)))
    if found.remainder.degree > 0:
        equations.append(("remainder", found.remainder))
        sentences.append("The zeros of the remainder are not in this ring.")
        if f.ring.base.exact and (near := _approximated(f, options.side, options.bits)):
            ring = encode_ring(near.ring)
            sentences.append(
                f"Approximately, all are {_zeros_in_words(near)}, right to {options.bits} bits."
            )
            equations += _zero_equations(near, "approximate ")
            document["approximate"] = {"ring": ring} | _zero_record(near)
    return Report(sentences, equations, lambda: document)


def _factor(options: Namespace) -> Report:
    f = inputs.polynomial(options.polynomial, inputs.chooser(options))
    found = skewinterp.factor(f)
    names = [f"p{n}" for n in range(1, len(found.factors) + 1)]
    sentence = f"f is the unit times {count(len(names), 'irreducible factor')}, in this order."
    document = envelope("factors", f.ring) | {
        "unit": encode_element(f.ring.base, found.unit),
        "factors": list(map(encode_polynomial, found.factors)),
    }
    equations = [("unit", found.unit), *zip(names, found.factors, strict=True)]
    return Report([sentence], equations, lambda: document)


COMMANDS: dict[str, Callable[[Namespace], Report]] = {
    "interpolate": _interpolate,
    "fit": _fit,
    "verify": _verify,
    "evaluate": _evaluate,
    "zeros": _zeros,
    "factor": _factor,
}
