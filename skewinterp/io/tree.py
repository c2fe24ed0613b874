"""JSON that remembers its line numbers, and keeps numbers as the text that spelled them."""

import json
import json.decoder
import json.scanner
import re
from bisect import bisect_right
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from skewinterp.errors import InputError, LimitError, SkewInterpError
from skewinterp.io.streams import located
from skewinterp.notation import brief

T = TypeVar("T")

MAX_DEPTH = 20

_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "a number or text"}


class Node(NamedTuple):
    """A JSON value with its place. Lists and objects hold nodes; keys are in lower case."""

    value: Any
    line: int
    column: int

    def fail(self, cause: str) -> InputError:
        """An error at this place."""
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

    def member(self, key: str) -> "Node":
        """The member `key` of an object."""
        if (node := self.get(key)) is None:
            raise self.fail(f"the key {key!r} is missing")
        return node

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
        return int(self.value)

    def make(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call `function`, and report its errors at this place."""
        try:
            return function(*arguments)
        except SkewInterpError:
            with located(f"line {self.line}, column {self.column}"):
                raise


class _Decoder(json.JSONDecoder):
    """The standard decoder, with every scan for a value wrapped to note the place."""

    def __init__(self, text: str) -> None:
        super().__init__(
            parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_members
        )
        self._starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self._depth = 0
        members, entries = self.parse_object, self.parse_array  # type: ignore[has-type]
        self.parse_object = lambda at, strict, _, *hooks: members(at, strict, self._node, *hooks)
        self.parse_array = lambda at, _: entries(at, self._node)
        self._value = json.scanner.py_make_scanner(self)  # type: ignore[attr-defined]
        self.scan_once = self._node

    def _node(self, text: str, start: int) -> tuple[Node, int]:
        line = bisect_right(self._starts, start)
        place = Node(None, line, start - self._starts[line - 1] + 1)
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise LimitError(
                *place.fail(f"the nesting depth exceeds the limit of {MAX_DEPTH}").args
            )
        value, end = self._value(text, start)
        self._depth -= 1
        return Node(value, line, place.column), end


def _members(pairs: list[tuple[str, Node]]) -> dict[str, Node]:
    members: dict[str, Node] = {}
    for key, node in pairs:
        if members.setdefault(key.strip().lower(), node) is not node:
            raise node.fail(f"the key {brief(key, 40)!r} is given twice")
    return members


def parse_json(text: str) -> Node:
    """The root of a JSON text."""
    try:
        root: Node = _Decoder(text).decode(text)
    except json.JSONDecodeError as error:
        raise Node(None, error.lineno, error.colno).fail(f"invalid JSON: {error.msg}") from None
    return root
