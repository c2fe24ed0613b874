"""Read problems and nodes from tables and from JSON; save results, and load them back exactly.

A document in JSON holds its format, its kind, its ring, and the keys that docs/files.md lists for
the kind. A problem may also be written by hand. It is an object with the keys "left" and "right",
or a list of rows that state their sides. Whatever could be a part of the problem is read or
refused, never ignored.

The classes of results are reached through the package, which imports each on first use.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any, cast

import skewinterp
from skewinterp import limits
from skewinterp.algorithms.problem import Conditions, Problem
from skewinterp.errors import CoercionError, InputError
from skewinterp.io import tables
from skewinterp.io.rings import Ring, decode_element, decode_ring, encode, named_ring
from skewinterp.io.tables import Layout, Names, Row, read_side, read_weight, side_named
from skewinterp.io.text_files import Json, StrPath, is_json, opened, parse_json, write_file
from skewinterp.notation import brief
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, require_ring
from skewinterp.rings.foreign import component_order
from skewinterp.rings.protocols import E, Scalar, SkewField
from skewinterp.rings.shortcuts import SIDES, Side, Step

if TYPE_CHECKING:
    from skewinterp import Fit, Matrix, NewtonForm, SolutionSet

    Result = Polynomial[Scalar] | SolutionSet[Scalar] | NewtonForm[Scalar] | Fit[Scalar]
    Saved = Result | Problem[Scalar] | Matrix[Scalar]

FORMAT = 1
"""The version of the JSON documents that are written, and the only one that is read."""

Document = dict[str, object]
"""The "kind", the "ring" and the further keys of a file, with the library's objects as values."""

RingChoice = Ring | Callable[[Ring], Ring]
"""The ring in which to read a file; or a function that makes that ring from the file's own."""

_USUAL_HEADINGS: Layout = dict.fromkeys(["side", "node", "value"])
_CONDITION_KEYS = {"left", "right", "conditions"}
_COMPOUND_KEYS = _CONDITION_KEYS | {"ring", "shifts", "polynomial"}
"""The keys of a problem that may hold a list or an object."""
_RING_KEYS = "a", "b", "tolerance", "precision", "twist", "derivation"
_DECIMAL_COMMA = re.compile(r'"(-?[0-9]+),([0-9]+(?:e[-+][0-9]+)?)"')
"""An mpfr number with a decimal comma, which files saved under some locales hold."""


class ProblemFile:
    """A problem as the rows of a file state it.

    Attributes:
        problem: The problem.
        lines: The line of each condition, by its side and its index on that side.
        weights: The weights of the conditions, left ones first, if the file has any.
    """

    def __init__(self, ring: Ring, rows: list[Row[Scalar]], shifts: Conditions = ()) -> None:
        bare = [row.line for row in rows if row.weight is None]
        if 0 < len(bare) < len(rows):
            raise InputError(f"line {bare[0]}: this condition has no weight, and others have one")
        left, right = ([row for row in rows if row.side == side] for side in SIDES)
        conditions = ([(row.node, row.value) for row in own] for own in (left, right))
        self.problem = Problem(ring, *conditions, shifts=shifts)
        self.lines = {(str(x.side), n): x.line for own in (left, right) for n, x in enumerate(own)}
        self.weights = [row.weight for row in left + right] if len(bare) < len(rows) else None


def _choice(ring: Ring | str | None) -> RingChoice:
    """The choice that the argument `ring` of a public function stands for."""
    if ring is None:
        return lambda own: own
    given = named_ring(ring) if isinstance(ring, str) else ring
    require_ring(given)
    return given


def _backend(ring: Json | None) -> object:
    """The "backend" of a ring, if that is given by a record."""
    return ring.member("backend").value if ring and isinstance(ring.value, dict) else None


def chosen_ring(choice: RingChoice, stated: Json | None = None) -> Ring:
    """The ring in which to read input that has `stated` its own, or else has the default one.

    The product z·a must be the same in the chosen ring as in the stated one.
    """
    # A "custom" ring cannot be rebuilt, so it cannot be compared either.
    if isinstance(choice, PolynomialRing) and (stated is None or _backend(stated) == "custom"):
        return choice
    own = named_ring("gmp") if stated is None else decode_ring(stated)
    ring = choice if isinstance(choice, PolynomialRing) else choice(own)
    if stated and ring != own:
        stated.call(ring.convert, own.gen())
    return ring


def _kind(root: Json) -> str:
    """What a document holds, such as "problem"."""
    if kind := root.get("kind"):
        return kind.expect(str)
    keys = root.expect(dict).keys()
    if "polynomial" not in keys or keys & _CONDITION_KEYS:
        return "problem"
    return "solutions" if "basis" in keys else "polynomial"


def _parse_document(text: str, choice: RingChoice, key: str = "conditions") -> tuple[Json, Ring]:
    """The root object of a JSON document, and the ring in which to read it.

    A bare list is put under `key`. A later format than ours is refused.
    """
    root = parse_json(text)
    if isinstance(root.value, list):
        root = root._replace(value={key: root})
    if (version := root.get("format")) and version.integer() != FORMAT:
        advice = "; upgrade skewinterp" if version.integer() > FORMAT else ""
        raise version.error(
            f"the file has format {version.value}, and this version reads {FORMAT}{advice}"
        )
    if version and _backend(root.get("ring")) == "mpfr" and _DECIMAL_COMMA.search(text):
        root = parse_json(_DECIMAL_COMMA.sub(r'"\1.\2"', text))
    return root, chosen_ring(choice, root.get("ring") or root.get("backend"))


def _joined(entry: Json, positions: list[int]) -> Json:
    """One member of an object, or several as a list of coordinates."""
    members = list(entry.expect(dict).values())
    chosen = [members[n] for n in positions]
    return chosen[0] if len(chosen) == 1 else entry._replace(value=chosen)


def _element(base: SkewField[E], item: Json) -> E:
    """An element as text, as a list of coordinates, or as an object of named components."""
    if isinstance(item.value, dict) and (order := component_order(list(item.value))):
        item = _joined(item, order)
    for part in item.value if isinstance(item.value, list) else [item]:
        if isinstance(part.value, str):
            part.call(tables.refuse_dates, part.value)
    return decode_element(base, item)


def _members(entry: Json, layout: Layout, has_side: bool) -> dict[str, Json]:
    """The parts of a condition by their names. In a list, they are known by their order."""
    if not isinstance(entry.value, dict):
        is_pair = has_side or (side_named(layout["side"]) and len(entry.entries()) == 2)
        words = ["node", "value"] if is_pair else ["side", "node", "value"]
        return dict(zip(words, entry.entries(len(words)), strict=True))
    if layout["node"] is None and layout["value"] is None:
        for key, extra in entry.value.items():
            beside = re.fullmatch("(node|value).+", key)
            if key == "shift" or (beside and entry.get(beside[1])):
                raise extra.error(f"the key {brief(key, 40)!r} would be ignored; remove it")
        entry = entry._replace(value={k: v for k, v in entry.value.items() if v.value is not None})
    columns = entry.call(tables.read_header, list(entry.expect(dict)), layout)
    return {word: _joined(entry, own) for word, own in columns.items()}


def _rows(base: SkewField[E], listed: Json, side: Side | None, layout: Layout) -> Iterator[Row[E]]:
    """The conditions in the list or the mapping of one `side`, or in a list for both sides."""
    if side and listed.value:
        listed.call(read_side, side, side_named(layout["side"]))
        layout = {**layout, "side": side}
    if side and isinstance(listed.value, dict):
        # The letter case of a node counts only where the ring has symbols in upper case.
        spelled = str if any(name != name.lower() for name in base.symbols()) else str.lower
        pairs = ([Json(spelled(x.key), x.line, x.column), x] for x in listed.value.values())
        listed = listed._replace(value=[Json([a, c], c.line, c.column) for a, c in pairs])
    common = side_named(layout["side"])
    for entry in listed.entries():
        members = _members(entry, layout, has_side=side is not None)
        word, given = members.get("side"), members.get("weight")
        if given is None and (key := layout.get("weight")) is not None:
            raise entry.error(f"expected an object with the key {brief(key, 40)!r}")
        stated = word.call(read_side, word.expect(str), common) if word else read_side(common)
        weight = given and _weight(base, given)
        try:
            node, value = _element(base, members["node"]), _element(base, members["value"])
            yield Row(entry.line, stated, node, value, weight)
        except InputError:
            if weight != 0:  # A sample of weight 0 may be missing.
                raise


def _weight(base: SkewField[E], item: Json) -> Scalar:
    text = str(item.value) if isinstance(item.value, bool) else item.expect(str)
    return item.call(read_weight, base, text)


def _decode_conditions(root: Json, ring: Ring, layout: Layout) -> ProblemFile:
    """The conditions and the shifts in a document."""
    if not root.expect(dict).keys() & _CONDITION_KEYS:
        raise root.error('a problem needs the key "left" or "right"')
    rows: list[Row[Scalar]] = []
    for side in (*SIDES, None):
        rows += _rows(ring.base, root.member(side or "conditions", []), side, layout)
    triples = (entry.entries(3) for entry in root.member("shifts", []).entries())
    shifts = [[_element(ring.base, x) for x in triple] for triple in triples]
    return ProblemFile(ring, rows, [((a, b), shift) for a, b, shift in shifts])


def _decode_problem(root: Json, ring: Ring, layout: Layout) -> ProblemFile:
    """The problem in a document, in which no key is ignored that could hold a part of it."""
    if (kind := _kind(root)) != "problem":
        raise root.error(f"expected a problem, and this file is of the kind {brief(kind, 40)!r}")
    for key, item in root.expect(dict).items():
        if key in _RING_KEYS:
            raise item.error(f'the key {key!r} belongs inside "ring", beside "backend"')
        if key not in _COMPOUND_KEYS and isinstance(item.value, list | dict):
            raise item.error(
                f'unknown key {brief(key, 40)!r}; conditions stand under "left" and "right"'
            )
    return _decode_conditions(root, ring, layout)


def _limit_rows(text: str, as_json: bool) -> None:
    rows = (text.count("[") + text.count("{")) // 3 if as_json else text.count("\n")
    limits.check("the file", rows, limits.PROBLEM_ROWS, "rows", "use fewer, or arrays in Python")


def parse_problem(text: str, choice: RingChoice, layout: Layout) -> ProblemFile:
    """The problem in a table or in JSON."""
    _limit_rows(text, as_json := is_json(text))
    if as_json:
        return _decode_problem(*_parse_document(text, choice), layout)
    ring = chosen_ring(choice, tables.ring_line(text))
    return ProblemFile(ring, list(tables.read_table(text, ring.base, layout)))


def parse_nodes(text: str, ring: Ring, given: Names) -> list[Scalar]:
    """The nodes in a table, or in a list in JSON, which may stand under the key "nodes"."""
    _limit_rows(text, as_json := is_json(text) or re.match(r"\s*\[\s*-?[0-9]", text) is not None)
    if not as_json:
        chosen_ring(ring, tables.ring_line(text))
        return tables.read_node_table(text, ring.base, given)
    root, _ = _parse_document(text, ring, "nodes")
    nodes = []
    for entry in root.member("nodes").entries():
        if isinstance(entry.value, dict) and (given or not component_order(list(entry.value))):
            own = entry.call(tables.find_columns, list(entry.value), "node", given)
            entry = _joined(entry, own)
        nodes.append(_element(ring.base, entry))
    return nodes


def read_problem(
    path: StrPath,
    ring: Ring | str | None = None,
    *,
    node: Names = None,
    value: Names = None,
    side: str | None = None,
) -> Problem[Scalar]:
    """Read an interpolation problem from a table or from JSON.

    Args:
        path: The file.
        ring: A polynomial ring or its name. The default is the file's own, or else "gmp".
        node, value: The heading of one column each, or of one for each component.
        side: "left" or "right" for all rows, or the heading of a column.

    Raises:
        InputError: If the file is malformed or ambiguous. The message names the line.
    """
    choice, layout = _choice(ring), {"side": side, "node": node, "value": value}
    with opened(path, limits.PROBLEM_BYTES) as text:
        return parse_problem(text, choice, layout).problem


def read_nodes(path: StrPath, ring: Ring | str, *, node: Names = None) -> list[Scalar]:
    """Read nodes for `evaluate_many`; the arguments are those of `read_problem`.

    A table that holds nothing but nodes needs no header.
    """
    own = chosen_ring(_choice(ring))
    with opened(path, limits.PROBLEM_BYTES) as text:
        return parse_nodes(text, own, node)


def _conditions(problem: Problem[Scalar]) -> dict[str, object]:
    shifts = [(a, b, shift) for (a, b), shift in problem.shifts]
    return {"left": problem.left, "right": problem.right, "shifts": shifts}


def document_of(value: Saved) -> Document:
    """Anything that can be saved, as a document."""
    if isinstance(value, Polynomial):
        return {"kind": "polynomial", "ring": value.ring, "polynomial": value}
    if isinstance(value, Problem):
        return {"kind": "problem", "ring": value.ring, **_conditions(value)}
    if isinstance(value, skewinterp.SolutionSet):
        return {
            "kind": "solutions",
            "ring": value.ring,
            "size": value.size,
            "dimension": value.dimension,
            "has_shifts": value.has_shifts,
            "polynomial": value.polynomial,
            "basis": value.basis,
            "left_minimal": value.left_minimal,
            "right_minimal": value.right_minimal,
        }
    if isinstance(value, skewinterp.NewtonForm):
        steps = list(map(list, value.steps))
        return {"kind": "newton_form", "ring": value.ring, "scale": value.scale, "steps": steps}
    if isinstance(value, skewinterp.Fit):
        field = value.ring.core.require_coordinates("a fit").field
        weights = value.weights and [field.format(field(w)) for w in value.weights]
        own = {"degree": value.degree, "residual": value.residual, **_conditions(value.problem)}
        return {"kind": "fit", "ring": value.ring, **own, "weights": weights}
    if isinstance(value, skewinterp.Matrix):
        ring, of, columns = value.ring, "polynomials", value.shape[1]
        if not isinstance(ring, PolynomialRing):
            variable = next(z for n in count() if (z := "z" + "_" * n) not in ring.symbols())
            ring, of = PolynomialRing(ring, variable=variable), "coefficients"
        return {"kind": "matrix", "ring": ring, "of": of, "columns": columns, "rows": value.rows}
    kinds = "Problem, Polynomial, SolutionSet, NewtonForm, Fit or Matrix"
    raise CoercionError(f"only a {kinds} is saved, not {brief(value)}")


def format_document(document: Document) -> str:
    """JSON with a line for each key, and for each entry of a list."""

    def lines(value: object) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"    {json.dumps(entry)}" for entry in value) + "\n  ]"

    members = {"format": FORMAT} | encode(cast(Ring, document["ring"]), document)
    return "{\n" + ",\n".join(f'  "{key}": {lines(x)}' for key, x in members.items()) + "\n}\n"


def _polynomial(ring: Ring, item: Json) -> Polynomial[Scalar]:
    return Polynomial(ring, [decode_element(ring.base, c) for c in item.entries()])


def _decode_matrix(root: Json, ring: Ring) -> Matrix[Scalar]:
    rows, columns = root.member("rows").entries(), root.member("columns").integer()
    if (kind := root.member("of")).value == "polynomials":
        entries = [[_polynomial(ring, f) for f in row.entries()] for row in rows]
        return root.call(skewinterp.Matrix, ring, entries, columns)
    if kind.value != "coefficients":
        raise kind.error('expected "coefficients" or "polynomials"')
    entries = [[decode_element(ring.base, x) for x in row.entries()] for row in rows]
    return root.call(skewinterp.Matrix, ring.base, entries, columns)


def _decode_solutions(root: Json, ring: Ring) -> SolutionSet[Scalar]:
    keys = "polynomial", "left_minimal", "right_minimal"
    f, p, q = (_polynomial(ring, root.member(key)) for key in keys)
    basis = [_polynomial(ring, b) for b in root.member("basis").entries()]
    s = skewinterp.SolutionSet(f, basis, p, q)
    s.has_shifts = root.member("has_shifts", False).value is True
    stated = [(root.get("size"), s.size), (root.get("dimension"), s.dimension)]
    if not p or not q or any(item and item.integer() != number for item, number in stated):
        raise root.error("the size or the dimension does not fit the polynomials")
    if any(g.degree >= s.size for g in (f, *basis)):
        raise root.error(f"the polynomial and the basis must have degree below {s.size}")
    return s


def _decode_newton_form(root: Json, ring: Ring) -> NewtonForm[Scalar]:
    steps = [
        Step(side.call(read_side, side.expect(str)), *(decode_element(ring.base, x) for x in parts))
        for side, *parts in (entry.entries(3) for entry in root.member("steps").entries())
    ]
    scale = decode_element(ring.base, given := root.member("scale"))
    is_allowed = scale == ring.base.one if ring.is_twisted else ring.base.is_central(scale)
    if scale == ring.base.zero or not is_allowed:
        raise given.error(
            "the scale must be a central number other than 0, and 1 in a twisted ring"
        )
    return skewinterp.NewtonForm(ring, steps, scale=scale)


def _decode_fit(root: Json, ring: Ring) -> Fit[Scalar]:
    """The samples are fitted again: at a high degree, coefficients could not hold the fit."""
    problem = _decode_conditions(root, ring, _USUAL_HEADINGS).problem
    listed = root.get("weights")
    weights = listed and [_weight(ring.base, w) for w in listed.entries()]
    fit = partial(skewinterp.fit, degree=root.member("degree").integer(), weights=weights)
    return root.call(fit, ring, problem.left, problem.right)


_DECODERS: dict[str, Callable[[Json, Ring], Saved]] = {
    "problem": lambda root, ring: _decode_problem(root, ring, _USUAL_HEADINGS).problem,
    "polynomial": lambda root, ring: _polynomial(ring, root.member("polynomial")),
    "solutions": _decode_solutions,
    "newton_form": _decode_newton_form,
    "fit": _decode_fit,
    "matrix": _decode_matrix,
}


def parse_saved(text: str, choice: RingChoice) -> Saved:
    """Whatever a document holds, read in the chosen ring."""
    root, ring = _parse_document(text, choice)
    if (kind := _kind(root)) not in _DECODERS:
        raise root.error(f"a file of the kind {brief(kind, 40)!r} cannot be loaded")
    return _DECODERS[kind](root, ring)


def dumps(value: Saved) -> str:
    """A problem, polynomial, solution set, Newton form, fit or matrix as JSON."""
    return format_document(document_of(value))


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
    return parse_saved(text, _choice(ring))


def load(path: StrPath, ring: Ring | str | None = None) -> Any:
    """Read what `save` wrote.

    Args:
        path: The file.
        ring: A ring or its name, in which the numbers are read in place of the file's own. It
            must be given if the file was saved from a class or a map of your own.

    Raises:
        InputError: If the file is malformed, or z·a differs between its ring and `ring`.
    """
    with opened(path, limits.RESULT_BYTES) as text:
        return loads(text, ring)
