"""Read text in any usual encoding, parse it as JSON, and write a file without ever spoiling it.

JSON becomes a tree of `Json`, which remembers line numbers and keeps each number as the text that
spelled it. The standard parser tells no positions, so a scan of the tokens supplies them.

Writing follows `open(path, "w")`: links, devices, permissions and owners keep their meaning. A
plain file is replaced atomically by a new one. Where the new file would differ from the old in more
than its content, the old one is overwritten in place, and restored if that fails.
"""

import errno
import json
import os
import re
import stat
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, NamedTuple, TypeAlias, TypeVar, cast

from skewinterp import limits
from skewinterp.errors import InputError, LimitError, NotationError, SkewInterpError
from skewinterp.notation import brief
from skewinterp.notation.reading import read_integer

T = TypeVar("T")
StrPath = str | os.PathLike[str]
_Value: TypeAlias = "dict[str, Json] | list[Json] | str | bool | None"

_BYTE_ORDER_MARK = "\ufeff"
_SPREADSHEET_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "a number or text"}
_COMMENT = r"//[^\n]*+|/\*(?s:.*?)\*/"
_BLANK = rf"(?:\s++|{_COMMENT})*+"
_JSON_START = re.compile(rf'{_BLANK}(\{{|\[{_BLANK}[\[\]{{"])')
_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
_STRING_OR_BLANK = re.compile(rf"({_STRING})|{_COMMENT}|[^\S \n]")
_TOKEN = re.compile(rf"{_STRING}|[-+.\w]++|[\[\]{{}}]")

_MOST_LINKS = 64
_CANNOT_REPLACE = {errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY, errno.ENAMETOOLONG}
"""Refusals of the folder, or of a mount point, that do not concern writing to the file itself."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put `where` before the message of an error about the input."""
    try:
        yield
    except SkewInterpError as error:
        kind = type(error) if isinstance(error, NotationError) else InputError
        raise kind(f"{where}: {error}") from None


def _encoding(data: bytearray) -> str:
    """The encoding, by its mark; or else UTF-16 if every other byte is zero; or else by trial."""
    for encoding in "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8":
        if data.startswith(_BYTE_ORDER_MARK.encode(encoding)):
            return encoding
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if 3 * max(even, odd) > len(data[:200]):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        return "cp1252"  # A wrong guess can only garble letters, which no number holds.
    return "utf-8"


def read_stream(stream: BinaryIO, limit: int, size: int = 0) -> str:
    """The text in at most `limit` bytes, with every kind of line end as a newline.

    A known `size` allows a refusal without reading.
    """
    data = bytearray()
    while max(size, len(data)) <= limit and (piece := stream.read(2**20)):
        data += piece
    if max(size, len(data)) > limit:
        raise LimitError(f"the file exceeds the limit of {limit >> 20:,} MiB; split it")
    if data.startswith(_SPREADSHEET_SIGNATURES):
        raise InputError("this is a spreadsheet or an archive; save it as CSV")
    text = data.decode(_encoding(data), errors="replace").removeprefix(_BYTE_ORDER_MARK)
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def opened(path: StrPath, limit: int) -> Iterator[str]:
    """The text of a file. Any error about the input within the block names that file."""
    with located(path), open(path, "rb") as stream:
        yield read_stream(stream, limit, os.fstat(stream.fileno()).st_size)


def whole_number(text: str) -> int:
    """The integer that `text` spells in decimal digits."""
    if not re.fullmatch(r" *-?[0-9]{1,4000} *", text):
        raise InputError(f"expected a whole number, not {brief(text, 40)!r}")
    return read_integer(text.strip())


class Json(NamedTuple):
    """A JSON value with its position. Lists and objects hold such items; keys are in lower case."""

    value: _Value
    line: int
    column: int
    key: str = ""
    """The key of a member, as it was written."""

    def error(self, cause: str) -> InputError:
        """An error at this position."""
        return InputError(f"line {self.line}, column {self.column}: {cause}")

    def expect(self, kind: type[T]) -> T:
        """The value, which must be a dict, a list or a str."""
        if not isinstance(self.value, kind):
            found = _KINDS.get(type(self.value)) or json.dumps(self.value)
            raise self.error(f"expected {_KINDS[kind]}, not {found}")
        return self.value

    def get(self, key: str) -> "Json | None":
        """The member `key` of an object, unless it is missing or null."""
        item: Json | None = self.expect(dict).get(key)
        return None if item is None or item.value is None else item

    def member(self, key: str, default: _Value = None) -> "Json":
        """The member `key` of an object. Only with a `default` value may it be missing."""
        if (item := self.get(key)) is None and default is None:
            raise self.error(f"the key {key!r} is missing")
        return item or self._replace(value=default)

    def entries(self, count: int | None = None) -> list["Json"]:
        """The entries of a list, of `count` entries if that is given."""
        entries: list[Json] = self.expect(list)
        if count not in (None, len(entries)):
            raise self.error(f"expected {count} entries, not {len(entries)}")
        return entries

    def integer(self) -> int:
        """The value as a whole number."""
        return self.call(whole_number, self.expect(str))

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Call `function`, and report its errors at this position."""
        try:
            return function(*arguments)
        except SkewInterpError:
            with located(f"line {self.line}, column {self.column}"):
                raise


def is_json(text: str) -> bool:
    """Whether `text` begins as JSON does, and not as a table or a polynomial."""
    return _JSON_START.match(text) is not None


def parse_json(text: str) -> Json:
    """The root of a JSON text, which may hold comments as in JavaScript."""
    text = _STRING_OR_BLANK.sub(lambda match: match[1] or re.sub(".", " ", match[0]), text)
    text = text.replace("\t", " ")  # Also within quotes, where JSON forbids it.
    positions = deque(_positions(text))
    try:
        value = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=tuple
        )
    except json.JSONDecodeError as error:
        cause = error.msg.lower().removesuffix(" at").removesuffix(" starting")
        cause = cause.replace("extra data", "expecting the end")
        raise Json(None, error.lineno, error.colno).error(f"invalid JSON: {cause}") from None
    return _tree(value, positions)


def _positions(text: str) -> Iterator[tuple[int, int]]:
    """The line and the column of each key and each value. Too deep a nesting is refused."""
    depth = 1
    for line, row in enumerate(text.split("\n"), 1):
        for token in _TOKEN.finditer(row):
            if token[0] in "]}":
                depth -= 1
                continue
            if depth > limits.JSON_DEPTH:
                with located(f"line {line}, column {token.start() + 1}"):
                    limits.check("the nesting depth", depth, limits.JSON_DEPTH)
            depth += token[0] in "[{"
            yield line, token.start() + 1


def _tree(value: object, positions: deque[tuple[int, int]], key: str = "") -> Json:
    """A value with the next of the `positions`, as a tree. An object is given as its pairs."""
    line, column = positions.popleft()
    if isinstance(value, list):
        value = [_tree(entry, positions) for entry in value]
    if not isinstance(value, tuple):
        return Json(cast(_Value, value), line, column, key)
    members: dict[str, Json] = {}
    for name, member in value:
        positions.popleft()  # That of the name.
        item = _tree(member, positions, name)
        if members.setdefault(name.strip().lower(), item) is not item:
            raise item.error(f"the key {brief(name, 40)!r} is given twice")
    return Json(members, line, column, key)


@contextmanager
def _ignoring_system_errors() -> Iterator[None]:
    """Suppress a failed system call, but not a `TimeoutError` from a user's signal handler."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise


def write_file(path: StrPath, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes. If that fails, the file keeps what it held."""
    data = content.replace("\n", os.linesep).encode() if isinstance(content, str) else content
    try:
        _write(os.fspath(path), data)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _write(path: str, data: bytes) -> None:
    """Write to a descriptor of this process, a device, a new file or an existing one."""
    target, process = _follow_links(path)
    if process == os.getpid():  # To open it by name would empty a file that the shell appends to.
        for earlier in sys.stdout, sys.stderr:
            with suppress(AttributeError, ValueError), _ignoring_system_errors():
                earlier.flush()
        with open(int(os.path.basename(target)), "wb", closefd=False) as stream:
            stream.write(data)
        return
    try:
        with open(path, "wb", opener=_open_existing) as stream:
            if not stat.S_ISREG((status := os.fstat(stream.fileno())).st_mode):
                stream.write(data)
                return
    except FileNotFoundError:
        if not os.path.basename(target):
            raise
        _replace(target, data, None)
        return
    # Only Linux lets Python read extended attributes, so elsewhere a new file could lack them.
    is_replaceable = process is None and status.st_nlink == 1 and hasattr(os, "listxattr")
    if not (is_replaceable and _replace(target, data, status)):
        _overwrite(path, data)


def _open_existing(path: str, flags: int) -> int:
    """An opener that neither creates the file nor empties it."""
    return os.open(path, flags & ~(os.O_CREAT | os.O_TRUNC))


def _follow_links(path: str) -> tuple[str, int | None]:
    """Where the links lead; and the process, if they lead to a descriptor such as /dev/stdout."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        owner = re.fullmatch(r"/dev/fd|/proc/([0-9]+)(/task/[0-9]+)?/fd", os.path.realpath(folder))
        if owner and name.isdecimal():
            return path, int(owner[1] or os.getpid())
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return path, None


def _write_to_disk(stream: BinaryIO, data: bytes) -> None:
    """Write, and wait for the disk if the file system allows that."""
    stream.write(data)
    stream.flush()
    try:
        os.fsync(stream.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


def _metadata(path: str) -> object:
    """What a file has beside its content: an owner, permissions and extended attributes."""
    status, attributes = os.stat(path), {}
    with _ignoring_system_errors():
        attributes = dict.fromkeys(os.listxattr(path), b"")
        attributes = {name: os.getxattr(path, name) for name in attributes}
    return status.st_uid, status.st_gid, status.st_mode, attributes


def _replace(target: str, data: bytes, old: os.stat_result | None) -> bool:
    """Write a new file and rename it; or return `False`, if it cannot get the `old` metadata."""
    temporary = os.path.join(os.path.dirname(target), f".skewinterp-{os.urandom(6).hex()}.tmp")
    mode = 0o666 if old is None else stat.S_IMODE(old.st_mode)
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as new:
            if old is not None:
                os.chmod(temporary, mode)
                if _metadata(temporary) != _metadata(target):
                    return False
            _write_to_disk(new, data)
        os.replace(temporary, target)
    except OSError as error:
        if old is None or error.errno not in _CANNOT_REPLACE:
            raise
        return False
    finally:
        with _ignoring_system_errors():
            os.unlink(temporary)
    return True


def _overwrite(path: str, data: bytes) -> None:
    """Write in place. The file grows first, so that a full disk strikes before anything changes."""

    def write_at(position: int, part: bytes) -> None:
        with open(path, "wb", opener=_open_existing) as stream:
            stream.seek(position)
            _write_to_disk(stream, part)

    size, covered = os.path.getsize(path), b""
    with suppress(PermissionError), open(path, "rb") as old:
        covered = old.read(len(data))
    try:
        write_at(size, data[size:])
        write_at(0, data[:size])
    except BaseException:
        with _ignoring_system_errors():
            os.truncate(path, size)
        with _ignoring_system_errors():
            write_at(0, covered)
        raise
    os.truncate(path, len(data))
