"""Save and load problems, polynomials and solution sets."""

import json
import re
from collections.abc import Callable
from typing import Any

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.errors import LimitError
from skewinterp.io.decoding import Ring, checked_ring, decode, decode_problem, stated_ring
from skewinterp.io.encoding import Saved, encode
from skewinterp.io.rows import ProblemFile
from skewinterp.io.streams import (
    MAX_PROBLEM_BYTES,
    MAX_RESULT_BYTES,
    StrPath,
    located,
    read_file,
    write_file,
)
from skewinterp.io.tables import read_table
from skewinterp.io.tree import Node, parse_json
from skewinterp.polynomial import PolynomialRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.backends import backend

MAX_ROWS = 250_000
"""In JSON, three lists or objects count as a row."""

ChooseRing = Callable[[Callable[[], Ring]], Ring]
"""Picks the ring to read in. Its argument builds the file's own ring, or the default one."""


def format_document(document: dict[str, Any]) -> str:
    """JSON with a line for each key, and for each entry of a list."""

    def lines(value: Any) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"    {json.dumps(entry)}" for entry in value) + "\n  ]"

    return (
        "{\n"
        + ",\n".join(f'  "{key}": {lines(value)}' for key, value in document.items())
        + "\n}\n"
    )


def dumps(value: Saved) -> str:
    """A `Problem`, `Polynomial` or `SolutionSet` as JSON, from which it loads back exactly."""
    return format_document(encode(value))


def save(value: Saved, path: StrPath) -> None:
    """Write `dumps(value)` to a file. An existing file is replaced atomically."""
    write_file(path, dumps(value))


def default_ring() -> Ring:
    """The ring for input that names none."""
    return PolynomialRing(backend("gmp"))


def _chosen(root: Node, choose: ChooseRing) -> Ring:
    return checked_ring(root, choose(lambda: stated_ring(root) or default_ring()))


def _fixed(ring: Ring | None) -> ChooseRing:
    if ring is not None:
        require_ring(ring)
    return lambda own: ring or own()


def is_json(text: str) -> bool:
    """Whether `text` begins as JSON does, and not as a table or a polynomial."""
    return re.match(r'\s*(\{|\[\s*[\[\]{"])', text) is not None


def parse_saved(text: str, choose: ChooseRing) -> Saved:
    """`loads`, with the ring left to `choose`."""
    root = parse_json(text)
    return decode(root, _chosen(root, choose))


def parse_problem(text: str, choose: ChooseRing) -> ProblemFile:
    """The problem in a table or in JSON."""
    as_json = is_json(text)
    rows = (text.count("[") + text.count("{")) // 3 if as_json else text.count("\n")
    if rows > MAX_ROWS:
        raise LimitError(f"the file exceeds the limit of {MAX_ROWS:,} rows")
    if not as_json:
        return read_table(text, choose(default_ring))
    root = parse_json(text)
    return decode_problem(root, _chosen(root, choose))


def loads(text: str, ring: Ring | None = None) -> Any:
    """What `dumps` wrote. With `ring`, the numbers are read in that ring, not in their own.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("float"))("z^2 + i/3")
    >>> loads(dumps(f)) == f
    True
    """
    return parse_saved(text, _fixed(ring))


def load(path: StrPath, ring: Ring | None = None) -> Any:
    """What `save` wrote; `ring` is as in `loads`. A backend of your own must be given so."""
    with located(path):
        return loads(read_file(path, MAX_RESULT_BYTES), ring)


def read_problem(path: StrPath, ring: Ring | None = None) -> Problem[Any]:
    """Read a CSV, TSV or JSON problem: in `ring`, else in the file's own, else with "gmp"."""
    with located(path):
        return parse_problem(read_file(path, MAX_PROBLEM_BYTES), _fixed(ring)).problem
