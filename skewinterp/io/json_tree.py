"""JSON that remembers its line numbers, and keeps numbers as the text that spelled them."""

import json
import re
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from json.decoder import JSONArray, JSONObject  # type: ignore[attr-defined]
from typing import Any, NamedTuple, TypeVar

from skewinterp import limits
from skewinterp.errors import InputError, SkewInterpError
from skewinterp.io.text_files import located
from skewinterp.notation import brief
from skewinterp.notation.reading import read_integer

T = TypeVar("T")

_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "a number or text"}
_COMMENT = r"//[^\n]*+|/\*(?s:.*?)\*/"
_BLANK = rf"(?:\s++|{_COMMENT})*+"
_START = re.compile(rf'{_BLANK}(\{{|\[{_BLANK}[\[\]{{"])')
_TEXT_OR_BLANK = re.compile(rf'("(?:[^"\\\n]++|\\.)*+")|{_COMMENT}|[^\S \n]')
_SCALARS = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)


class Node(NamedTuple):
    """A JSON value with its position. Lists and objects hold nodes; keys are in lower case."""

    value: Any
    line: int
    column: int
    key: str = ""
    """The key of a member, as it was written."""

    def fail(self, cause: str) -> InputError:
        """An error at this position."""
        return InputError(f"line {self.line}, column {self.column}: {cause}")

    def of(self, kind: type[T]) -> T:
        """The value, which must be a dict, a list or a str."""
        if not isinstance(self.value, kind):
            found = _KINDS.get(type(self.value)) or json.dumps(self.value)
            raise self.fail(f"expected {_KINDS[kind]}, not {found}")
        return self.value

    def get(self, key: str) -> "Node | None":
        """The member `key` of an object, unless it is missing or null."""
        node: Node | None = self.of(dict).get(key)
        return None if node is None or node.value is None else node

    def member(self, key: str, default: object = None) -> "Node":
        """The member `key` of an object. Only with a `default` value may it be missing."""
        if (node := self.get(key)) is None and default is None:
            raise self.fail(f"the key {key!r} is missing")
        return node or self._replace(value=default)

    def entries(self, count: int | None = None) -> list["Node"]:
        """The entries of a list, of `count` entries if that is given."""
        entries: list[Node] = self.of(list)
        if count not in (None, len(entries)):
            raise self.fail(f"expected {count} entries, not {len(entries)}")
        return entries

    def integer(self) -> int:
        """The value as a whole number."""
        if not re.fullmatch(r"-?[0-9]{1,4000}", self.of(str)):
            raise self.fail(f"expected a whole number, not {brief(self.value, 40)!r}")
        return read_integer(self.value)

    def make(self, function: Callable[..., T], *arguments: object) -> T:
        """Call `function`, and report its errors at this position."""
        try:
            return function(*arguments)
        except SkewInterpError:
            with located(f"line {self.line}, column {self.column}"):
                raise


def is_json(text: str) -> bool:
    """Whether `text` begins as JSON does, and not as a table or a polynomial."""
    return _START.match(text) is not None


def parse_json(text: str) -> Node:
    """The root of a JSON text, which may hold comments as in JavaScript."""
    text = _TEXT_OR_BLANK.sub(lambda match: match[1] or re.sub(".", " ", match[0]), text)
    text = text.replace("\t", " ")  # Also within quotes, where JSON forbids it.
    line_ends = [-1, *(match.start() for match in re.finditer("\n", text))]

    def scan(depth: int, text: str, start: int) -> tuple[Node, int]:
        """The value at `start`, and its end. The standard parser calls back for each entry."""
        line = bisect_left(line_ends, start)
        column = start - line_ends[line - 1]
        if depth > limits.JSON_DEPTH:
            here = Node(None, line, column)
            here.make(limits.check, "the nesting depth", depth, limits.JSON_DEPTH)
        if text.startswith("[", start):
            value, end = JSONArray((text, start + 1), partial(scan, depth + 1))
        elif text.startswith("{", start):
            value, end = JSONObject((text, start + 1), True, partial(scan, depth + 1), None, _keyed)
        else:
            value, end = _SCALARS.raw_decode(text, start)
        return Node(value, line, column), end

    try:
        root, end = scan(1, text, len(text) - len(text.lstrip()))
        if rest := text[end:].lstrip():
            raise json.JSONDecodeError("expecting the end", text, len(text) - len(rest))
    except json.JSONDecodeError as error:
        cause = error.msg.lower().removesuffix(" at").removesuffix(" starting")
        raise Node(None, error.lineno, error.colno).fail(f"invalid JSON: {cause}") from None
    return root


def _keyed(pairs: list[tuple[str, Node]]) -> dict[str, Node]:
    """The members of an object, by their keys in lower case."""
    members: dict[str, Node] = {}
    for key, node in pairs:
        if (name := key.strip().lower()) in members:
            raise node.fail(f"the key {brief(key, 40)!r} is given twice")
        members[name] = node._replace(key=key)
    return members
