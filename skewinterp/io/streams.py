"""Read text in any usual encoding."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from skewinterp.errors import InputError, LimitError, NotationError, SkewInterpError
from skewinterp.io.writing import StrPath

MAX_PROBLEM_BYTES = 2**25
MAX_RESULT_BYTES = 2**30

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` before the message of an error about the input."""
    try:
        yield
    except SkewInterpError as error:
        kind = type(error) if isinstance(error, NotationError) else InputError
        raise kind(f"{place}: {error}") from None


def _encoding(data: bytes) -> str:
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


def decode(data: bytes) -> str:
    """The text of a file, with every kind of line end as a newline."""
    if data.startswith(_SPREADSHEETS):
        raise InputError("this is a spreadsheet or an archive; save it as CSV")
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_stream(stream: BinaryIO, limit: int, size: int = 0) -> str:
    """Read and decode at most `limit` bytes. A known `size` allows a refusal without reading."""
    data = bytearray()
    while max(size, len(data)) <= limit and (piece := stream.read(2**20)):
        data += piece
    if max(size, len(data)) > limit:
        raise LimitError(f"the file exceeds the limit of {limit >> 20:,} MiB")
    return decode(bytes(data))


def read_file(path: StrPath, limit: int) -> str:
    """`read_stream` for a file."""
    with open(path, "rb") as stream:
        return read_stream(stream, limit, os.fstat(stream.fileno()).st_size)
