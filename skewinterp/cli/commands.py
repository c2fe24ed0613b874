"""What each command does."""

import os
import re
import sys
from argparse import Namespace
from typing import Any

from skewinterp.algorithms.conditions.problem import conditions_of
from skewinterp.algorithms.factoring.zeros import zeros
from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.algorithms.interpolation.plan import Plan, plan
from skewinterp.algorithms.interpolation.solutions import SolutionSet
from skewinterp.algorithms.interpolation.verification import faults
from skewinterp.cli import effort, inputs
from skewinterp.cli.reports import Report, render
from skewinterp.errors import InconsistentError, InputError
from skewinterp.io.decoding import Ring
from skewinterp.io.encoding import encode, encode_element, encode_polynomial, envelope
from skewinterp.io.rows import ProblemFile
from skewinterp.io.streams import located
from skewinterp.io.writing import write_file


def _count(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'s' * (n != 1)}"


def _with_lines(message: object, file: ProblemFile) -> str:
    """A message of the library, with each condition called by its line."""
    return re.sub(
        r"\b(left|right) condition ([0-9]+)",
        lambda match: f"the {match[1]} condition on line {file.lines[match[1], int(match[2])]}",
        str(message),
    )


def _plan(file: ProblemFile, name: str) -> Plan[Any]:
    try:
        return plan(file.problem, conditions_of(file.problem))
    except InconsistentError as error:
        raise InconsistentError(f"{inputs.label(name)}: {_with_lines(error, file)}") from None


def _interpolate(options: Namespace) -> tuple[Report, int]:
    file = inputs.problem(options.problem, inputs.chooser(options))
    problem, reduced = file.problem, _plan(file, options.problem)
    if not options.force:
        effort.check_problem(reduced, options.method, 1 + reduced.dimension)
    with effort.progress_bar() as progress:
        given = problem.ring, problem.left, problem.right
        s = interpolate(*given, shifts=problem.shifts, method=options.method, progress=progress)
    lowest = [s.lowest_degree()] if options.lowest_degree else []

    names = [f"b{n}" for n in range(1, s.dimension + 1)]
    terms = [f"t{name[1:]}*{name}" for name in names]
    formula = " + ".join(["f", *(terms if len(terms) < 5 else [terms[0], "…", terms[-1]]), "P*h*Q"])
    sentences = [
        f"{_count(len(file.lines), 'condition')}, {s.size:,} independent, over {s.ring.base}.",
        f"The solutions are {formula}, for any {'scalars t and ' * bool(names)}polynomial h.",
    ]
    equations = [
        ("f", s.polynomial),
        *zip(names, s.basis, strict=True),
        ("P", s.left_minimal),
        ("Q", s.right_minimal),
        *(("lowest", f) for f in lowest),
    ]
    extra = {"lowest_degree": encode_polynomial(*lowest)} if lowest else {}
    return Report(sentences, equations, lambda: encode(s) | extra), 0


def _evaluate(options: Namespace) -> tuple[Report, int]:
    f = inputs.polynomial(options.polynomial, inputs.chooser(options))
    base, nodes = f.ring.core.require_coordinates("the command line"), []
    for n, text in enumerate(options.nodes, 1):
        with located(f"node {n}"):
            nodes.append(base(text))
    if not options.force:
        effort.check_values(f, nodes)
    values = f.evaluate_many(nodes, side=options.side)
    document = envelope("values", f.ring) | {
        "side": options.side,
        "nodes": [encode_element(base, x) for x in nodes],
        "values": [encode_element(base, x) for x in values],
    }
    equations = [(f"f({node})", value) for node, value in zip(nodes, values, strict=True)]
    return Report([], equations, lambda: document), 0


def _zeros(options: Namespace) -> tuple[Report, int]:
    f = inputs.polynomial(options.polynomial, inputs.chooser(options))
    if not options.force:
        effort.check_zeros(f)
    found = zeros(f, side=options.side)
    counts, factors = found.multiplicities, found.factors
    sentences = [
        f"On the {options.side} side: {_count(len(found.isolated), 'isolated zero')} and "
        f"{_count(len(found.spherical), 'sphere')} of zeros."
    ]
    equations: list[tuple[str, Any]] = [
        (name + f" (multiplicity {counts[x]})" * (counts[x] > usual), x)
        for name, items, usual in (("zero", found.isolated, 1), ("sphere", found.spherical, 2))
        for x in items
    ]
    if factors is None:
        sentences.append(
            "The zeros of the remainder are not in this ring; --backend float finds them."
        )
        equations.append(("remainder", found.remainder))
    elif factors:
        equations.append(("f", "*".join(f"({factor})" for factor in factors)))
    document = envelope("zeros", f.ring) | {
        "side": options.side,
        "isolated": [
            encode_element(f.ring.core.require_coordinates("the command line"), x)
            for x in found.isolated
        ],
        "spherical": list(map(encode_polynomial, found.spherical)),
        "multiplicities": list(counts.values()),
        "remainder": encode_polynomial(found.remainder),
        "factors": factors and list(map(encode_polynomial, factors)),
    }
    return Report(sentences, equations, lambda: document), 0


def _verify(options: Namespace) -> tuple[Report, int]:
    if options.solution == options.problem == "-":
        raise InputError("only one of the two files can be standard input")
    choose, read = inputs.chooser(options), []

    def ring_of_problem() -> Ring:
        read.append(inputs.problem(options.problem, choose))
        return read[0].problem.ring

    saved = inputs.result(options.solution, choose, ring_of_problem)
    file = read[0] if read else inputs.problem(options.problem, lambda _: saved.ring)
    reduced = _plan(file, options.problem)
    f = saved.polynomial if isinstance(saved, SolutionSet) else saved
    if not options.force and file.lines:
        effort.check_values(f, [node for node, _ in file.problem.left + file.problem.right])
    found = [_with_lines(fault, file) for fault in faults(saved, file.problem, reduced)]
    verdict = f"Verified: the polynomial meets all {_count(len(file.lines), 'condition')}"
    verdict += ", and the set holds every solution." if f is not saved else "."
    document = envelope("verdict", f.ring) | {"verified": not found, "faults": found}
    sentences = [f"Not verified: {fault}." for fault in found] or [verdict]
    return Report(sentences, [], lambda: document), int(bool(found))


def _check_output(options: Namespace) -> None:
    """Fail before the work if its result has nowhere to go, or would replace its input."""
    if not os.path.isdir(os.path.dirname(options.output) or "."):
        raise InputError(f"{options.output}: the folder does not exist")
    names = (vars(options).get(key, "") for key in ("problem", "solution", "polynomial"))
    if os.path.isfile(options.output) and any(
        os.path.isfile(name) and os.path.samefile(name, options.output) for name in names
    ):
        raise InputError(f"{options.output}: the output would replace the input")


def run(options: Namespace) -> int:
    """Run the chosen command, write its report, and return the exit code."""
    to_file = options.output not in (None, "-")
    if to_file:
        _check_output(options)
    commands = {
        "interpolate": _interpolate,
        "evaluate": _evaluate,
        "zeros": _zeros,
        "verify": _verify,
    }
    report, code = commands[options.command](options)
    by_name = {".json": "json", ".tex": "latex"}.get(
        os.path.splitext(options.output or "")[1].lower()
    )
    text = render(report, options.format or by_name or "text", whole=options.full or to_file)
    if to_file:
        write_file(options.output, text)
    else:
        sys.stdout.write(text)
        sys.stdout.flush()
    return code
