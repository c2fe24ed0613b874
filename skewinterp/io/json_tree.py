"""JSON that remembers its line numbers, and keeps numbers as the text that spelled them."""

import json
import re
from bisect import bisect_left
from collections.abc import Callable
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
    reader = _Reader(text.replace("\t", " "))  # Also within quotes, where JSON forbids it.
    try:
        root = reader.node(depth=1)
        reader.expect("", "the end")
    except json.JSONDecodeError as error:
        cause = error.msg.lower().removesuffix(" at").removesuffix(" starting")
        raise Node(None, error.lineno, error.colno).fail(f"invalid JSON: {cause}") from None
    return root


class _Reader:
    """Reads lists and objects. The standard library, which tells no positions, reads the rest."""

    def __init__(self, text: str) -> None:
        self._text, self._position = text, 0
        self._line_ends = [-1, *(match.start() for match in re.finditer("\n", text))]

    def _peek(self) -> str:
        """Move to the next character that is not blank, and return it; or "" at the end."""
        while (character := self._text[self._position : self._position + 1]).isspace():
            self._position += 1
        return character

    def _accept(self, character: str) -> bool:
        if found := self._peek() == character:
            self._position += 1
        return found

    def expect(self, character: str, wanted: str) -> None:
        if not self._accept(character):
            raise json.JSONDecodeError(f"expecting {wanted}", self._text, self._position)

    def _scalar(self) -> Any:
        value, self._position = _SCALARS.raw_decode(self._text, self._position)
        return value

    def _until(self, closing: str, read: Callable[[int], T], depth: int) -> list[T]:
        """The entries, with commas between them, up to the `closing` bracket."""
        entries: list[T] = []
        while not self._accept(closing):
            if entries:
                self.expect(",", "',' delimiter")
            entries.append(read(depth + 1))
        return entries

    def _member(self, depth: int) -> Node:
        if self._peek() != '"':
            self.expect('"', "property name enclosed in double quotes")
        key = self._scalar()
        self.expect(":", "':' delimiter")
        return self.node(depth)._replace(key=key)

    def node(self, depth: int) -> Node:
        opening = self._peek()
        line = bisect_left(self._line_ends, self._position)
        column = self._position - self._line_ends[line - 1]
        if depth > limits.JSON_DEPTH:
            here = Node(None, line, column)
            here.make(limits.check, "the nesting depth", depth, limits.JSON_DEPTH)
        if opening not in ("[", "{"):
            return Node(self._scalar(), line, column)
        self._position += 1
        if opening == "[":
            return Node(self._until("]", self.node, depth), line, column)
        return Node(_by_key(self._until("}", self._member, depth)), line, column)


def _by_key(nodes: list[Node]) -> dict[str, Node]:
    members: dict[str, Node] = {}
    for node in nodes:
        if members.setdefault(node.key.strip().lower(), node) is not node:
            raise node.fail(f"the key {brief(node.key, 40)!r} is given twice")
    return members
