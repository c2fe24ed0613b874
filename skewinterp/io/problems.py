"""Read problems and nodes from tables and from JSON, in the ring that the file or the user names.

A problem in JSON may be saved or written by hand. It is an object with the keys "left" and "right",
or a list of rows that state their sides. Whatever could be a part of the problem is read or
refused, never ignored. docs/files.md describes the formats.
"""

import re
from collections.abc import Callable, Iterator

from skewinterp import limits
from skewinterp.algorithms.problem import Problem
from skewinterp.errors import InputError
from skewinterp.io import tables
from skewinterp.io.json_tree import Node, is_json, parse_json
from skewinterp.io.naming import named_ring
from skewinterp.io.ring_records import (
    Ring,
    backend_of,
    decode_element,
    decode_ring,
    with_decimal_points,
)
from skewinterp.io.tables import USUAL, Layout, Names, ProblemFile, Row, read_side, read_weight
from skewinterp.io.text_files import StrPath, located, read_file
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, PolynomialRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.backends import backend
from skewinterp.rings.foreign import component_order
from skewinterp.rings.protocols import E, Scalar, SkewField
from skewinterp.rings.shortcuts import SIDES, Side

FORMAT = 1
"""The version of the JSON documents that are written, and the only one that is read."""

ChooseRing = Callable[[Callable[[], Ring]], Ring]
"""Picks the ring to read in. Its argument builds the file's own ring, or the default one."""

_LISTS = {"ring", "left", "right", "conditions", "shifts", "polynomial"}
_RING_KEYS = "a", "b", "tolerance", "precision", "twist", "derivation"


def default_ring() -> Ring:
    """The ring for input that names none."""
    return PolynomialRing(backend("gmp"))


def chooser(ring: Ring | str | None) -> ChooseRing:
    """Choose `ring`, or the file's own if that is `None`."""
    given = named_ring(ring) if isinstance(ring, str) else ring
    if given is not None:
        require_ring(given)
    return lambda own: given or own()


def _chosen(choose: ChooseRing, own: Ring) -> Ring:
    """The chosen ring, in which z must commute with coefficients as it does in the file's `own`."""
    if (ring := choose(lambda: own)) != own:
        ring.convert(own.gen())
    return ring


def _table_ring(text: str, choose: ChooseRing) -> Ring:
    if (stated := tables.ring_line(text)) is None:
        return choose(default_ring)
    with located(f"line {stated[0]}"):
        return _chosen(choose, named_ring(stated[1]))


def kind_of(root: Node) -> str:
    """What a document holds, such as "problem". A later format than ours is refused."""
    if isinstance(root.value, list):
        return "problem"
    if (version := root.get("format")) and version.integer() != FORMAT:
        advice = "; upgrade skewinterp" if version.integer() > FORMAT else ""
        raise version.fail(
            f"the file has format {version.value}, and this version reads {FORMAT}{advice}"
        )
    if kind := root.get("kind"):
        return kind.of(str)
    keys = set(root.of(dict))
    if "polynomial" not in keys or keys & {"left", "right", "conditions"}:
        return "problem"
    return "solutions" if "basis" in keys else "polynomial"


def parse_document(text: str, choose: ChooseRing) -> tuple[Node, Ring]:
    """The root of a JSON document, and the ring in which to read it."""
    root = parse_json(text)
    kind_of(root)
    if isinstance(root.value, list):
        return root, choose(default_ring)
    is_mpfr = root.get("format") and (node := root.get("ring")) and backend_of(node) == "mpfr"
    if is_mpfr and re.search("[0-9],[0-9]", text):
        root = with_decimal_points(root)
    if (node := root.get("ring") or root.get("backend")) is None:
        return root, choose(default_ring)
    if backend_of(node) == "custom":  # It cannot be rebuilt, so it cannot be compared either.
        return root, choose(lambda: decode_ring(node))
    return root, root.make(_chosen, choose, decode_ring(node))


def _joined(entry: Node, positions: list[int]) -> Node:
    """One member of an object, or several as a list of coordinates."""
    members = list(entry.of(dict).values())
    chosen = [members[n] for n in positions]
    return chosen[0] if len(chosen) == 1 else entry._replace(value=chosen)


def _element(base: SkewField[E], node: Node) -> E:
    """An element as text, as a list of coordinates, or as an object of named components."""
    if isinstance(node.value, dict) and (order := component_order(list(node.value))):
        node = _joined(node, order)
    for part in node.value if isinstance(node.value, list) else [node]:
        if isinstance(part.value, str):
            part.make(tables.refuse_dates, part.value)
    return decode_element(base, node)


def _node_text(base: SkewField[E], key: str) -> str:
    """A key as a node. Its letter case counts only where the ring has symbols in upper case."""
    return key if any(name != name.lower() for name in base.symbols()) else key.lower()


def _members(entry: Node, layout: Layout) -> tuple[Node | None, Node, Node, Node | None]:
    """The side, the node, the value and the weight in an object."""
    if layout.node is None and layout.value is None:
        for key, extra in entry.value.items():
            if re.fullmatch("(node|value).+|shift", key):
                raise extra.fail(f"the key {brief(key, 40)!r} would be ignored; remove it")
        entry.member("node"), entry.member("value")
        entry = entry._replace(value={k: v for k, v in entry.value.items() if v.value is not None})
    columns = entry.make(tables.read_header, list(entry.value), layout)
    side, weight = (_joined(entry, own) if own else None for own in columns[2:])
    return side, _joined(entry, columns.node), _joined(entry, columns.value), weight


def _condition(
    base: SkewField[E], entry: Node, side: Side | None, layout: Layout
) -> Iterator[Row[E]]:
    """The condition in an entry of the list of one `side`, or of a list for both sides."""
    common, word, weight = side or layout.common_side, None, None
    if isinstance(entry.value, dict):
        word, node, value, weight = _members(entry, layout._replace(side=side or layout.side))
    elif side or (common and len(entry.entries()) == 2):
        node, value = entry.entries(2)
    else:
        word, node, value = entry.entries(3)
    if layout.weight is not None and weight is None:
        raise entry.fail(f"expected an object with the key {brief(layout.weight, 40)!r}")
    stated = word.make(read_side, word.of(str), common) if word else read_side(common)
    scalar = weight and weight.make(
        read_weight, base, str(weight.value) if isinstance(weight.value, bool) else weight.of(str)
    )
    try:
        yield Row(entry.line, stated, _element(base, node), _element(base, value), scalar)
    except InputError:
        if scalar != 0:  # A sample of weight 0 may be missing.
            raise


def _read_rows(base: SkewField[E], root: Node, layout: Layout) -> Iterator[Row[E]]:
    if isinstance(root.value, list):
        for entry in root.entries():
            yield from _condition(base, entry, None, layout)
        return
    if not root.of(dict).keys() & {*SIDES, "conditions"}:
        raise root.fail('a problem needs the key "left" or "right"')
    for side in (*SIDES, None):
        if (given := root.get(side or "conditions")) is None:
            continue
        if side and given.value:
            given.make(read_side, side, layout.common_side)
        if side and isinstance(given.value, dict):
            for value in given.value.values():
                node = _element(base, value._replace(value=_node_text(base, value.key)))
                yield Row(value.line, side, node, _element(base, value))
        else:
            for entry in given.entries():
                yield from _condition(base, entry, side, layout)


def _refuse_other_keys(root: Node) -> None:
    """Check that nothing in a problem would be ignored that could be a part of it."""
    for key, node in root.value.items() if isinstance(root.value, dict) else ():
        if key in _RING_KEYS:
            raise node.fail(f'the key {key!r} belongs inside "ring", beside "backend"')
        if key not in _LISTS and isinstance(node.value, list | dict):
            raise node.fail(
                f'unknown key {brief(key, 40)!r}; conditions stand under "left" and "right"'
            )


def decode_conditions(root: Node, ring: OreRing[E], layout: Layout) -> ProblemFile:
    """The conditions and the shifts in a document."""
    rows = list(_read_rows(ring.base, root, layout))
    listed = None if isinstance(root.value, list) else root.get("shifts")
    triples = (entry.entries(3) for entry in (listed.entries() if listed else ()))
    shifts = [[_element(ring.base, x) for x in triple] for triple in triples]
    return tables.assemble(ring, rows, [((a, b), shift) for a, b, shift in shifts])


def _decode_nodes(root: Node, base: SkewField[E], layout: Layout) -> list[E]:
    """A list of nodes, which may stand under the key "nodes"."""
    nodes = []
    for entry in (root if isinstance(root.value, list) else root.member("nodes")).entries():
        is_object = isinstance(entry.value, dict)
        if is_object and (layout.node or not component_order(list(entry.value))):
            entry = _joined(
                entry, entry.make(tables.find_columns, list(entry.value), "node", layout.node)
            )
        nodes.append(_element(base, entry))
    return nodes


def decode_problem(root: Node, ring: Ring, layout: Layout = USUAL) -> ProblemFile:
    """The problem in a document, read in `ring`."""
    if (kind := kind_of(root)) != "problem":
        raise root.fail(f"expected a problem, and this file is of the kind {brief(kind, 40)!r}")
    _refuse_other_keys(root)
    return decode_conditions(root, ring, layout)


def _limit_rows(text: str, as_json: bool) -> None:
    rows = (text.count("[") + text.count("{")) // 3 if as_json else text.count("\n")
    limits.check("the file", rows, limits.PROBLEM_ROWS, "rows", "use fewer, or arrays in Python")


def parse_problem(text: str, choose: ChooseRing, layout: Layout = USUAL) -> ProblemFile:
    """The problem in a table or in JSON."""
    _limit_rows(text, as_json := is_json(text))
    if as_json:
        return decode_problem(*parse_document(text, choose), layout)
    return tables.read_table(text, _table_ring(text, choose), layout)


def parse_nodes(text: str, ring: Ring, layout: Layout = USUAL) -> list[Scalar]:
    """The nodes in a table or in JSON."""
    _limit_rows(text, as_json := is_json(text) or re.match(r"\s*\[\s*-?[0-9]", text) is not None)
    if as_json:
        return _decode_nodes(parse_document(text, chooser(ring))[0], ring.base, layout)
    return tables.read_node_table(text, _table_ring(text, chooser(ring)).base, layout)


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
    choose, layout = chooser(ring), Layout(node, value, side)
    with located(path):
        return parse_problem(read_file(path, limits.PROBLEM_BYTES), choose, layout).problem


def read_nodes(path: StrPath, ring: Ring | str, *, node: Names = None) -> list[Scalar]:
    """Read nodes for `evaluate_many`; the arguments are those of `read_problem`.

    A table that holds nothing but nodes needs no header.
    """
    own = chooser(ring)(default_ring)
    with located(path):
        return parse_nodes(read_file(path, limits.PROBLEM_BYTES), own, Layout(node))
