"""JSON that remembers its line numbers, and keeps numbers as the text that spelled them."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from skewinterp import limits
from skewinterp.errors import InputError, SkewInterpError
from skewinterp.io.text_files import located
from skewinterp.notation import brief
from skewinterp.notation.reading import read_integer

T = TypeVar("T")

_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "a number or text"}
_WORDS = {"true": True, "false": False, "null": None}
_BLANK = r"(?:\s++|//[^\n]*+|/\*(?s:.*?)\*/)*+"
_START = re.compile(rf'{_BLANK}(\{{|\[{_BLANK}[\[\]{{"])')
_TOKEN = re.compile(
    rf'{_BLANK}(?:(?P<text>"(?:[^"\\\n]++|\\.)*+")'
    r"|(?P<number>-?(?:0|[1-9][0-9]*+)(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?|NaN|-?Infinity)"
    r"|(?P<sign>true|false|null|.|\Z))"
)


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


class _Reader:
    """Recursive descent. The standard decoder gives no positions, so it only unescapes strings."""

    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, _TOKEN.finditer(text)
        self._line, self._line_start, self._start = 1, 0, 0
        self._advance()

    def _advance(self) -> None:
        match = next(self._tokens)
        self._kind = kind = match.lastgroup or "sign"
        self.token, start = match[kind], match.start(kind)
        if breaks := self._text.count("\n", self._start, start):
            self._line += breaks
            self._line_start = self._text.rindex("\n", self._start, start) + 1
        self._start = start

    def _here(self, value: object = None) -> Node:
        return Node(value, self._line, self._start - self._line_start + 1)

    def unexpected(self, wanted: str) -> InputError:
        found = repr(brief(self.token, 40)) if self.token else "the end"
        found = {'"': "text that is not closed", "'": "a single quote"}.get(self.token, found)
        return self._here().fail(f"invalid JSON: expected {wanted}, found {found}")

    def _string(self) -> str:
        if "\\" not in self.token:
            return self.token[1:-1]
        try:
            return str(json.loads(self.token, strict=False))
        except json.JSONDecodeError as error:
            raise self._here().fail(f"invalid JSON: {error.msg}") from None

    def _items(self, closing: str) -> Iterator[None]:
        """Yield once before each item, up to the `closing` bracket."""
        self._advance()
        if self.token != closing:
            yield
            while self.token == ",":
                self._advance()
                yield
        if self.token != closing:
            raise self.unexpected(f"',' or {closing!r}")

    def _member(self, members: dict[str, Node], depth: int) -> None:
        if self._kind != "text":
            raise self.unexpected("a key in double quotes")
        key = self._string()
        self._advance()
        if self.token != ":":
            raise self.unexpected("':'")
        self._advance()
        node = self.value(depth)._replace(key=key)
        if members.setdefault(key.strip().lower(), node) is not node:
            raise node.fail(f"the key {brief(key, 40)!r} is given twice")

    def value(self, depth: int) -> Node:
        if depth > limits.JSON_DEPTH:
            self._here().make(limits.check, "the nesting depth", depth, limits.JSON_DEPTH)
        if self._kind != "sign":
            node = self._here(self._string() if self._kind == "text" else self.token)
        elif self.token in _WORDS:
            node = self._here(_WORDS[self.token])
        elif self.token == "[":
            node = self._here([])
            node.value.extend(self.value(depth + 1) for _ in self._items("]"))
        elif self.token == "{":
            node = self._here({})
            for _ in self._items("}"):
                self._member(node.value, depth + 1)
        else:
            raise self.unexpected("a value")
        self._advance()
        return node


def is_json(text: str) -> bool:
    """Whether `text` begins as JSON does, and not as a table or a polynomial."""
    return _START.match(text) is not None


def parse_json(text: str) -> Node:
    """The root of a JSON text, which may hold comments as in JavaScript."""
    reader = _Reader(text)
    root = reader.value(1)
    if reader.token:
        raise reader.unexpected("the end")
    return root
