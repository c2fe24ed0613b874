"""Save results as JSON, and load them back exactly.

A document holds its format, its kind, its ring, and the keys that docs/files.md lists for the kind.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from skewinterp import limits
from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.solution_set import SolutionSet, has_shifts, mark_shifts
from skewinterp.algorithms.least_squares.fit import Fit, fit
from skewinterp.algorithms.problem import Problem
from skewinterp.errors import CoercionError
from skewinterp.io import problems
from skewinterp.io.elements import (
    Written,
    decode_element,
    decode_polynomial,
    encode_element,
    encode_polynomial,
)
from skewinterp.io.json_tree import Node
from skewinterp.io.ring_records import Record, Ring
from skewinterp.io.tables import USUAL, read_side, read_weight
from skewinterp.io.text_files import StrPath, located, read_file, write_file
from skewinterp.notation import brief
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.shortcuts import Step

Saved = (
    Problem[Scalar] | Polynomial[Scalar] | SolutionSet[Scalar] | NewtonForm[Scalar] | Fit[Scalar]
)


def _encode_rows(ring: Ring, rows: Iterable[Sequence[Scalar]]) -> list[list[Written]]:
    return [[encode_element(ring.base, x) for x in row] for row in rows]


def _encode_conditions(problem: Problem[Scalar]) -> Record:
    ring, shifts = problem.ring, [(a, b, shift) for (a, b), shift in problem.shifts]
    return {
        "left": _encode_rows(ring, problem.left),
        "right": _encode_rows(ring, problem.right),
        "shifts": _encode_rows(ring, shifts),
    }


def encode(value: Saved) -> Record:
    """Anything that can be saved, as a document."""
    if isinstance(value, Polynomial):
        return problems.envelope("polynomial", value.ring) | {
            "polynomial": encode_polynomial(value)
        }
    if isinstance(value, Problem):
        return problems.envelope("problem", value.ring) | _encode_conditions(value)
    if isinstance(value, NewtonForm):
        ring = value.ring
        steps = [[side, *_encode_rows(ring, [[node, c]])[0]] for side, node, c in value.steps]
        scale = encode_element(ring.base, value.scale)
        return problems.envelope("newton_form", ring) | {"scale": scale, "steps": steps}
    if isinstance(value, Fit):
        field, weights = value.ring.core.require_coordinates("a fit").field, value.weights
        return problems.envelope("fit", value.ring) | {
            "degree": value.degree,
            "residual": value.residual,
            **_encode_conditions(value.problem),
            "weights": weights and [field.format(field(w)) for w in weights],
        }
    if isinstance(value, SolutionSet):
        return problems.envelope("solutions", value.ring) | {
            "size": value.size,
            "dimension": value.dimension,
            "has_shifts": has_shifts(value),
            "polynomial": encode_polynomial(value.polynomial),
            "basis": list(map(encode_polynomial, value.basis)),
            "left_minimal": encode_polynomial(value.left_minimal),
            "right_minimal": encode_polynomial(value.right_minimal),
        }
    raise CoercionError(
        f"only a Problem, Polynomial, SolutionSet, NewtonForm or Fit is saved, not {brief(value)}"
    )


def _decode_solutions(root: Node, ring: Ring) -> SolutionSet[Scalar]:
    keys = "polynomial", "left_minimal", "right_minimal"
    f, p, q = (decode_polynomial(ring, root.member(key)) for key in keys)
    basis = [decode_polynomial(ring, b) for b in root.member("basis").entries()]
    s = SolutionSet(f, basis, p, q)
    stated = [(root.get("size"), s.size), (root.get("dimension"), s.dimension)]
    if not p or not q or any(node and node.integer() != number for node, number in stated):
        raise root.fail("the size or the dimension does not fit the polynomials")
    if any(g.degree >= s.size for g in (f, *basis)):
        raise root.fail(f"the polynomial and the basis must have degree below {s.size}")
    if (flag := root.get("has_shifts")) and flag.value is True:
        mark_shifts(s)
    return s


def _decode_newton_form(root: Node, ring: Ring) -> NewtonForm[Scalar]:
    steps = [
        Step(side.make(read_side, side.of(str)), *(decode_element(ring.base, x) for x in parts))
        for side, *parts in (entry.entries(3) for entry in root.member("steps").entries())
    ]
    scale = decode_element(ring.base, given := root.member("scale"))
    if (
        scale == ring.base.zero
        or not ring.base.is_central(scale)
        or (ring.is_twisted and scale != ring.base.one)
    ):
        raise given.fail("the scale must be a central number other than 0, and 1 in a twisted ring")
    return NewtonForm(ring, steps, scale=scale)


def _decode_fit(root: Node, ring: Ring) -> Fit[Scalar]:
    """The samples are fitted again: at a high degree, coefficients could not hold the fit."""
    problem, degree = (
        problems.decode_conditions(root, ring, USUAL).problem,
        root.member("degree").integer(),
    )
    listed = root.get("weights")
    weights = (
        [w.make(read_weight, ring.base, w.of(str)) for w in listed.entries()] if listed else None
    )
    return root.make(lambda: fit(ring, problem.left, problem.right, degree=degree, weights=weights))


def parse_saved(text: str, choose: problems.ChooseRing) -> Saved:
    """Whatever a document holds, read in the ring that `choose` picks."""
    root, ring = problems.parse_document(text, choose)
    match kind := problems.kind_of(root):
        case "problem":
            return problems.decode_problem(root, ring).problem
        case "polynomial":
            return decode_polynomial(ring, root.member("polynomial"))
        case "solutions":
            return _decode_solutions(root, ring)
        case "newton_form":
            return _decode_newton_form(root, ring)
        case "fit":
            return _decode_fit(root, ring)
    raise root.fail(f"a file of the kind {brief(kind, 40)!r} cannot be loaded")


def format_document(document: Mapping[str, object]) -> str:
    """JSON with a line for each key, and for each entry of a list."""

    def lines(value: object) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"    {json.dumps(entry)}" for entry in value) + "\n  ]"

    return (
        "{\n"
        + ",\n".join(f'  "{key}": {lines(value)}' for key, value in document.items())
        + "\n}\n"
    )


def dumps(value: Saved) -> str:
    """A problem, polynomial, solution set, Newton form or fit as JSON. It loads back exactly."""
    return format_document(encode(value))


def save(value: Saved, path: StrPath) -> None:
    """Write `dumps(value)` to a file. If that fails, the file keeps what it held."""
    write_file(path, dumps(value))


def loads(text: str, ring: Ring | str | None = None) -> Any:
    """What `dumps` wrote. With `ring`, the numbers are read in that ring, not in their own.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("float"))("z^2 + i/3")
    >>> loads(dumps(f)) == f
    True
    """
    return parse_saved(text, problems.chooser(ring))


def load(path: StrPath, ring: Ring | str | None = None) -> Any:
    """Read what `save` wrote.

    Args:
        path: The file.
        ring: A ring or its name, in which the numbers are read in place of the file's own. It
            must be given if the file was saved from a class or a map of your own.

    Raises:
        InputError: If the file is malformed, or z·a differs between its ring and `ring`.
    """
    with located(path):
        return loads(read_file(path, limits.RESULT_BYTES), ring)
