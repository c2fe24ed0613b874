"""The commands that read a problem: interpolate, fit and verify."""

import re
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from skewinterp.algorithms.interpolation.interpolate import Interpolation, interpolate, newton_form
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.plan import Plan, plan
from skewinterp.algorithms.interpolation.solution_set import SolutionSet, faults
from skewinterp.algorithms.least_squares.fit import Fit, fit
from skewinterp.algorithms.problem import Problem, conditions_of
from skewinterp.cli import effort, inputs, running
from skewinterp.cli.advice import if_accurate
from skewinterp.cli.reports import Equation, Job, Report, count
from skewinterp.errors import InconsistentError, InputError, UnsupportedError
from skewinterp.io.ring_records import Ring
from skewinterp.io.rows import ProblemFile
from skewinterp.io.saved import encode, encode_polynomial, envelope
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import SIDES


def _with_lines(message: object, file: ProblemFile) -> str:
    """A message of the library, with each condition called by its line."""
    return re.sub(
        r"\b(left|right) condition ([0-9]+)",
        lambda match: f"the {match[1]} condition on line {file.lines[match[1], int(match[2])]}",
        str(message),
    )


def _plan(file: ProblemFile, name: str) -> Plan[Scalar]:
    try:
        return plan(file.problem, conditions_of(file.problem))
    except InconsistentError as error:
        raise InconsistentError(f"{inputs.label(name)}: {_with_lines(error, file)}") from None


def run_interpolate(options: Namespace) -> Report | Job:
    file = inputs.problem(options, inputs.chooser(options))
    job = partial(_interpolate, file, options)
    if not options.force:
        effort.check_nodes(file.problem)
    foreseen = effort.is_foreseen(file.problem.ring, lowest_degree=options.lowest_degree)
    return job() if foreseen else job


def _interpolate(file: ProblemFile, options: Namespace) -> Report:
    problem, ring = file.problem, file.problem.ring
    reduced = _plan(file, options.problem)
    size = sum(len(system.conditions) for system in reduced.systems)
    heading = f"{count(len(file.lines), 'condition')}, {size:,} independent, over {ring.base}."

    def check(*, whole: bool) -> None:
        if not options.force:
            effort.check_problem(reduced, options, whole=whole)

    # Rounding may spoil the canonical solution, and leave the one of lowest degree accurate.
    maybe_lowest_alone = options.lowest_degree and not ring.base.exact and reduced.dimension > 0
    check(whole=not (options.newton_form or maybe_lowest_alone))
    with running.executor(options) as executor, running.progress_bar() as progress:
        given = ring, problem.left, problem.right
        if options.newton_form:
            form = newton_form(*given, shifts=problem.shifts, executor=executor, progress=progress)
            return _form_report(heading, form)
        s = interpolate(
            *given,
            shifts=problem.shifts,
            method=options.method,
            executor=executor,
            progress=progress,
        )
        lowest = s.lowest_degree() if options.lowest_degree else None
        if lowest is not None and maybe_lowest_alone:
            if if_accurate(lambda: s.polynomial) is None:
                alone = "This is the solution of lowest degree. Rounding spoils the others."
                extra = {"lowest_degree": encode_polynomial(lowest)}
                return Report(
                    [heading, alone], [("lowest", lowest)], lambda: encode(lowest) | extra
                )
            check(whole=True)
        return _set_report(heading, s, lowest)


def _set_report(heading: str, s: Interpolation[E], lowest: Polynomial[E] | None) -> Report:
    names = [f"b{n}" for n in range(1, s.dimension + 1)]
    terms = [f"t{name[1:]}*{name}" for name in names]
    formula = " + ".join(["f", *(terms if len(terms) < 5 else [terms[0], "…", terms[-1]]), "P*h*Q"])
    sentence = f"The solutions are {formula}, for any {'scalars t and ' * bool(names)}polynomial h."
    equations: list[Equation] = [
        ("f", s.polynomial),
        *zip(names, s.basis, strict=True),
        ("P", s.left_minimal),
        ("Q", s.right_minimal),
    ]
    extra = {}
    if lowest is not None:
        equations.append(("lowest", lowest))
        extra["lowest_degree"] = encode_polynomial(lowest)
    return Report([heading, sentence], equations, lambda: encode(s) | extra)


def _form_report(heading: str, form: NewtonForm[E]) -> Report:
    sentence = f"The Newton form has {count(len(form.steps), 'step')}; evaluate reads it from JSON."
    return Report([heading, sentence], [("f", form)], lambda: encode(form))


def run_fit(options: Namespace) -> Job:
    file = inputs.problem(options, inputs.chooser(options))
    problem = file.problem
    if problem.shifts:
        raise InputError(f"{inputs.label(options.problem)}: a fit takes no prescribed shifts")
    if not options.force and options.residual is None:
        effort.check_fit(problem, options.degree)
    return partial(_fit, file, options)


def _fit(file: ProblemFile, options: Namespace) -> Report:
    problem = file.problem
    settings = {"degree": options.degree, "weights": file.weights, "tolerance": options.residual}
    p = fit(problem.ring, problem.left, problem.right, **settings)
    if options.plot:
        _draw(p, options.plot)
    samples = count(len(file.lines), "sample")
    sentences = [f"Degree {p.degree} fits {samples} with a relative residual of {p.residual:.2g}."]
    if (f := if_accurate(lambda: p.polynomial)) is None:
        sentences.append("Rounded coefficients would lose this fit; evaluate reads it from JSON.")
        return Report(sentences, [], lambda: encode(p))
    return Report(sentences, [("f", f)], lambda: encode(p) | {"polynomial": encode_polynomial(f)})


def _draw(p: Fit[E], path: str) -> None:
    try:
        from matplotlib.figure import Figure

        from skewinterp.plot import plot_fit
    except ImportError:
        raise UnsupportedError("--plot needs Matplotlib: install the extra [plot]") from None
    figure = Figure(layout="constrained")
    plot_fit(p, figure.subplots())
    try:
        figure.savefig(path)
    except ValueError as error:  # an unknown ending
        raise InputError(f"{path}: {error}") from None


def _missed_values(form: NewtonForm[E] | Fit[E], problem: Problem[E]) -> Iterator[str]:
    base = form.ring.base
    scale = base.largest(c for _, c in problem.left + problem.right)
    for side, own in zip(SIDES, (problem.left, problem.right), strict=True):
        values = form.evaluate_many([node for node, _ in own], side=side)
        for n, (found, (_, wanted)) in enumerate(zip(values, own, strict=True)):
            if not base.negligible(found - wanted, scale):
                yield f"the polynomial misses {side} condition {n}"


def run_verify(options: Namespace) -> Report:
    if options.solution == options.problem == "-":
        raise InputError("only one of the two files can be standard input")
    choose, read = inputs.chooser(options), []

    def ring_of_problem() -> Ring:
        read.append(inputs.problem(options, choose))
        return read[0].problem.ring

    saved = inputs.result(options.solution, choose, ring_of_problem)
    file = read[0] if read else inputs.problem(options, lambda _: saved.ring)
    problem, reduced = file.problem, _plan(file, options.problem)
    if not options.force and file.lines:
        effort.check_values(saved, [node for node, _ in problem.left + problem.right])
    if not isinstance(saved, NewtonForm | Fit):
        missed = faults(saved, problem, reduced)
    elif problem.shifts:
        missed = faults(saved.polynomial, problem, reduced)
    else:
        missed = _missed_values(saved, problem)
    found = [_with_lines(fault, file) for fault in missed]
    verdict = f"Verified: the polynomial meets all {count(len(file.lines), 'condition')}"
    verdict += ", and the set holds every solution." if isinstance(saved, SolutionSet) else "."
    document = envelope("verdict", saved.ring) | {"verified": not found, "faults": found}
    sentences = [f"Not verified: {fault}." for fault in found] or [verdict]
    return Report(sentences, [], lambda: document, int(bool(found)))
