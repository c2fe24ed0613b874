"""Save and load results, and read problems and nodes."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

from skewinterp.algorithms.problem import Problem
from skewinterp.errors import LimitError
from skewinterp.io.elements import with_decimal_points
from skewinterp.io.json_tree import Node, parse_json
from skewinterp.io.json_tree import is_json as is_json
from skewinterp.io.naming import named_ring
from skewinterp.io.ring_records import Ring, backend_of
from skewinterp.io.rows import USUAL, Layout, Names, ProblemFile
from skewinterp.io.saved import (
    Saved,
    checked_ring,
    decode,
    decode_nodes,
    decode_problem,
    encode,
    require_same_rule,
    stated_ring,
)
from skewinterp.io.tables import read_node_table, read_table, ring_line
from skewinterp.io.text_files import (
    MAX_PROBLEM_BYTES,
    MAX_RESULT_BYTES,
    StrPath,
    located,
    read_file,
    write_file,
)
from skewinterp.polynomial import PolynomialRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.backends import backend
from skewinterp.rings.protocols import Scalar

MAX_ROWS = 250_000
"""In JSON, three lists or objects count as a row."""

ChooseRing = Callable[[Callable[[], Ring]], Ring]
"""Picks the ring to read in. Its argument builds the file's own ring, or the default one."""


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


def default_ring() -> Ring:
    """The ring for input that names none."""
    return PolynomialRing(backend("gmp"))


def _chosen(root: Node, choose: ChooseRing) -> Ring:
    return checked_ring(root, choose(lambda: stated_ring(root) or default_ring()))


def _fixed(ring: Ring | str | None) -> ChooseRing:
    given = named_ring(ring) if isinstance(ring, str) else ring
    if given is not None:
        require_ring(given)
    return lambda own: given or own()


def _document(text: str) -> Node:
    root = parse_json(text)
    ring = root.get("ring") if isinstance(root.value, dict) and root.get("format") else None
    is_mpfr = ring is not None and backend_of(ring) == "mpfr"
    return with_decimal_points(root) if is_mpfr and re.search("[0-9],[0-9]", text) else root


def parse_saved(text: str, choose: ChooseRing) -> Saved:
    """`loads`, with the ring left to `choose`."""
    root = _document(text)
    return decode(root, _chosen(root, choose))


def _limit_rows(text: str, as_json: bool) -> None:
    rows = (text.count("[") + text.count("{")) // 3 if as_json else text.count("\n")
    if rows > MAX_ROWS:
        raise LimitError(f"the file exceeds the limit of {MAX_ROWS:,} rows")


def _table_ring(text: str, choose: ChooseRing) -> Ring:
    if (stated := ring_line(text)) is None:
        return choose(default_ring)
    with located(f"line {stated[0]}"):
        own = named_ring(stated[1])
        require_same_rule(own, ring := choose(lambda: own))
    return ring


def parse_problem(text: str, choose: ChooseRing, layout: Layout = USUAL) -> ProblemFile:
    """The problem in a table or in JSON."""
    _limit_rows(text, as_json := is_json(text))
    if not as_json:
        return read_table(text, _table_ring(text, choose), layout)
    root = _document(text)
    return decode_problem(root, _chosen(root, choose), layout)


def parse_nodes(text: str, ring: Ring, layout: Layout = USUAL) -> list[Scalar]:
    """The nodes in a table or in JSON."""
    _limit_rows(text, as_json := is_json(text) or re.match(r"\s*\[\s*-?[0-9]", text) is not None)
    if not as_json:
        return read_node_table(text, _table_ring(text, _fixed(ring)).base, layout)
    root = _document(text)
    return decode_nodes(root, checked_ring(root, ring).base, layout)


def loads(text: str, ring: Ring | str | None = None) -> Any:
    """What `dumps` wrote. With `ring`, the numbers are read in that ring, not in their own.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("float"))("z^2 + i/3")
    >>> loads(dumps(f)) == f
    True
    """
    return parse_saved(text, _fixed(ring))


def load(path: StrPath, ring: Ring | str | None = None) -> Any:
    """What `save` wrote; `ring` is as in `loads`. A backend of your own must be given so."""
    with located(path):
        return loads(read_file(path, MAX_RESULT_BYTES), ring)


def read_problem(
    path: StrPath,
    ring: Ring | str | None = None,
    *,
    node: Names = None,
    value: Names = None,
    side: str | None = None,
) -> Problem[Scalar]:
    """Read a problem from a table or JSON: in `ring`, else in the file's own, else with "gmp".

    `node` and `value` name one column each, or one for each component. `side` is "left" or "right"
    for all rows, or the name of a column.
    """
    choose, layout = _fixed(ring), Layout(node, value, side)
    with located(path):
        return parse_problem(read_file(path, MAX_PROBLEM_BYTES), choose, layout).problem


def read_nodes(path: StrPath, ring: Ring | str, *, node: Names = None) -> list[Scalar]:
    """Read nodes for `evaluate_many`. A table that holds nothing else needs no header."""
    own = _fixed(ring)(default_ring)
    with located(path):
        return parse_nodes(read_file(path, MAX_PROBLEM_BYTES), own, Layout(node))
