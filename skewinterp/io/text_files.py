"""Read a text file in any usual encoding, and write a file without ever spoiling it.

Writing follows `open(path, "w")`: links, devices, permissions and owners keep their meaning. A
plain file is replaced atomically by a new one. Where the new file would differ from the old in more
than its content, the old one is overwritten in place, and restored if that fails.
"""

import codecs
import errno
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from skewinterp.errors import InputError, LimitError, NotationError, SkewInterpError

StrPath = str | os.PathLike[str]

_MOST_LINKS = 64
_CANNOT_REPLACE = {errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY, errno.ENAMETOOLONG}
"""Refusals of the folder, or of a mount point, that do not concern writing to the file itself."""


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
    target, process = _follow(path)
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


def _follow(path: str) -> tuple[str, int | None]:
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


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put `where` before the message of an error about the input."""
    try:
        yield
    except SkewInterpError as error:
        kind = type(error) if isinstance(error, NotationError) else InputError
        raise kind(f"{where}: {error}") from None


def _encoding(data: bytearray) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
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
    if data.startswith(_SPREADSHEETS):
        raise InputError("this is a spreadsheet or an archive; save it as CSV")
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_file(path: StrPath, limit: int) -> str:
    """`read_stream` for a file."""
    with open(path, "rb") as stream:
        return read_stream(stream, limit, os.fstat(stream.fileno()).st_size)
