"""Save results as JSON, and load them back exactly.

A document holds its format, its kind, its ring, and the keys that docs/files.md lists for the kind.
The classes of results are reached through the package, which imports each on first use.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any

import skewinterp
from skewinterp import limits
from skewinterp.algorithms.problem import Problem
from skewinterp.errors import CoercionError
from skewinterp.io import problems
from skewinterp.io.json_tree import Node
from skewinterp.io.ring_records import (
    Record,
    Ring,
    decode_element,
    decode_polynomial,
    encode_element,
    encode_polynomial,
    encode_ring,
)
from skewinterp.io.tables import USUAL, read_side, read_weight
from skewinterp.io.text_files import StrPath, located, read_file, write_file
from skewinterp.notation import brief
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.shortcuts import Step

if TYPE_CHECKING:
    from skewinterp import Fit, Matrix, NewtonForm, SolutionSet

    Result = Polynomial[Scalar] | SolutionSet[Scalar] | NewtonForm[Scalar] | Fit[Scalar]
    Saved = Result | Problem[Scalar] | Matrix[Scalar]


def envelope(kind: str, ring: Ring, **keys: object) -> Record:
    """A document of this kind with these keys."""
    return {"format": problems.FORMAT, "kind": kind, "ring": encode_ring(ring), **keys}


def _encode_rows(ring: Ring, rows: Iterable[Sequence[Scalar]]) -> list[list[object]]:
    return [[encode_element(ring.base, x) for x in row] for row in rows]


def _encode_conditions(problem: Problem[Scalar]) -> Record:
    shifts = [(a, b, shift) for (a, b), shift in problem.shifts]
    lists = {"left": problem.left, "right": problem.right, "shifts": shifts}
    return {key: _encode_rows(problem.ring, rows) for key, rows in lists.items()}


def _encode_matrix(matrix: Matrix[Scalar]) -> Record:
    ring, columns = matrix.ring, matrix.shape[1]
    if isinstance(ring, PolynomialRing):
        rows = [list(map(encode_polynomial, row)) for row in matrix.rows]
        return envelope("matrix", ring, of="polynomials", columns=columns, rows=rows)
    variable = next(z for n in count() if (z := "z" + "_" * n) not in ring.symbols())
    ring = PolynomialRing(ring, variable=variable)
    entries = _encode_rows(ring, matrix.rows)
    return envelope("matrix", ring, of="coefficients", columns=columns, rows=entries)


def encode(value: Saved) -> Record:
    """Anything that can be saved, as a document."""
    if isinstance(value, Polynomial):
        return envelope("polynomial", value.ring, polynomial=encode_polynomial(value))
    if isinstance(value, Problem):
        return envelope("problem", value.ring, **_encode_conditions(value))
    if isinstance(value, skewinterp.SolutionSet):
        from skewinterp.algorithms.interpolation.solution_set import has_shifts

        return envelope("solutions", value.ring) | {
            "size": value.size,
            "dimension": value.dimension,
            "has_shifts": has_shifts(value),
            "polynomial": encode_polynomial(value.polynomial),
            "basis": list(map(encode_polynomial, value.basis)),
            "left_minimal": encode_polynomial(value.left_minimal),
            "right_minimal": encode_polynomial(value.right_minimal),
        }
    if isinstance(value, skewinterp.NewtonForm):
        ring = value.ring
        steps = [[side, *_encode_rows(ring, [[node, c]])[0]] for side, node, c in value.steps]
        return envelope(
            "newton_form", ring, scale=encode_element(ring.base, value.scale), steps=steps
        )
    if isinstance(value, skewinterp.Fit):
        field, weights = value.ring.core.require_coordinates("a fit").field, value.weights
        return envelope("fit", value.ring, degree=value.degree, residual=value.residual) | {
            **_encode_conditions(value.problem),
            "weights": weights and [field.format(field(w)) for w in weights],
        }
    if isinstance(value, skewinterp.Matrix):
        return _encode_matrix(value)
    kinds = "Problem, Polynomial, SolutionSet, NewtonForm, Fit or Matrix"
    raise CoercionError(f"only a {kinds} is saved, not {brief(value)}")


def _decode_matrix(root: Node, ring: Ring) -> Matrix[Scalar]:
    rows, columns = root.member("rows").entries(), root.member("columns").integer()
    if (kind := root.member("of")).value == "polynomials":
        entries = [[decode_polynomial(ring, f) for f in row.entries()] for row in rows]
        return root.make(skewinterp.Matrix, ring, entries, columns)
    if kind.value != "coefficients":
        raise kind.fail('expected "coefficients" or "polynomials"')
    entries = [[decode_element(ring.base, x) for x in row.entries()] for row in rows]
    return root.make(skewinterp.Matrix, ring.base, entries, columns)


def _decode_solutions(root: Node, ring: Ring) -> SolutionSet[Scalar]:
    from skewinterp.algorithms.interpolation.solution_set import SolutionSet, mark_shifts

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
    return skewinterp.NewtonForm(ring, steps, scale=scale)


def _decode_fit(root: Node, ring: Ring) -> Fit[Scalar]:
    """The samples are fitted again: at a high degree, coefficients could not hold the fit."""
    problem = problems.decode_conditions(root, ring, USUAL).problem
    listed = root.get("weights")
    weights = listed and [w.make(read_weight, ring.base, w.of(str)) for w in listed.entries()]
    fit = partial(skewinterp.fit, degree=root.member("degree").integer(), weights=weights)
    return root.make(fit, ring, problem.left, problem.right)


_DECODERS: dict[str, Callable[[Node, Ring], Saved]] = {
    "problem": lambda root, ring: problems.decode_problem(root, ring).problem,
    "polynomial": lambda root, ring: decode_polynomial(ring, root.member("polynomial")),
    "solutions": _decode_solutions,
    "newton_form": _decode_newton_form,
    "fit": _decode_fit,
    "matrix": _decode_matrix,
}


def parse_saved(text: str, choose: problems.ChooseRing) -> Saved:
    """Whatever a document holds, read in the ring that `choose` picks."""
    root, ring = problems.parse_document(text, choose)
    if (kind := problems.kind_of(root)) not in _DECODERS:
        raise root.fail(f"a file of the kind {brief(kind, 40)!r} cannot be loaded")
    return _DECODERS[kind](root, ring)


def format_document(document: Mapping[str, object]) -> str:
    """JSON with a line for each key, and for each entry of a list."""

    def lines(value: object) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"    {json.dumps(entry)}" for entry in value) + "\n  ]"

    members = ",\n".join(f'  "{key}": {lines(value)}' for key, value in document.items())
    return f"{{\n{members}\n}}\n"


def dumps(value: Saved) -> str:
    """A problem, polynomial, solution set, Newton form, fit or matrix as JSON."""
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
