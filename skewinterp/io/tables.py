"""Problems as CSV or TSV, the way spreadsheets and people write them.

Nothing is guessed: a row is read, or it is empty or a comment, or the file is refused.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from skewinterp.errors import InputError, SkewInterpError
from skewinterp.io.headers import Columns, names, read_header, resembles_header
from skewinterp.io.rows import SIDE_WORDS, ProblemFile, Row, assemble, read_side
from skewinterp.io.streams import located
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing

Record = tuple[int, list[str]]

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 100
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_UNITS = str.maketrans("IJK", "ijk")
_GROUPED = r"(?<![0-9.,])[1-9][0-9]{{0,2}}{mark}[0-9]{{3}}(?![0-9]|[eE][-+]?[0-9])"
_GROUPED_BY_COMMA, _GROUPED_BY_POINT = (re.compile(_GROUPED.format(mark=m)) for m in (",", r"\."))
_MISTAKEN = re.compile(
    r"(?P<date>[0-9]{1,4}([-/])[0-9]{1,2}\2[0-9]{1,4})|(?P<debit>\([0-9]*[.,]?[0-9]*\))"
)


def _records(text: str, delimiter: str) -> Iterator[Record]:
    """The line number and cells of each row that is not empty.

    The standard reader is not used, since only a global setting lifts its limit on a cell's size.
    """
    d = re.escape(delimiter)
    cell = re.compile(rf'(?: *+"((?:[^"]++|"")*+)" *+|([^{d}\n]*+))({d}|\n|\Z)')
    line, breaks, cells = 1, 0, []
    for quoted, plain, end in (match.groups() for match in cell.finditer(text)):
        cells.append((plain if quoted is None else quoted).strip())
        for enclosed in quoted.split("\n")[1:] if quoted else ():
            breaks += 1
            if _is_condition([part.strip() for part in enclosed.split(delimiter)]):
                raise InputError(
                    f"line {line}, column {len(cells)}: a quotation mark opens a cell that "
                    f"swallows the condition on line {line + breaks}"
                )
        if end != delimiter:
            if any(cells):
                yield line, cells
            line, breaks, cells = line + breaks + 1, 0, []


def _is_condition(cells: Sequence[str]) -> bool:
    return sum(map(bool, cells)) > 2 and any(cell.lower() in SIDE_WORDS for cell in cells)


def _is_comment(cells: Sequence[str], columns: Columns) -> bool:
    """A # before words or before a side. A label such as #1, or #N/A, begins no comment."""
    first, *others = cells
    if not first.startswith("#"):
        return False
    if 0 not in (columns.side, *columns.node, *columns.value) and _is_condition(others):
        return False
    return " " in first or not any(others) or first.lstrip("#").lower() in SIDE_WORDS


def _split(text: str) -> tuple[str, Record, Columns, Iterator[Record]]:
    """The delimiter, the header, its columns and the rows below it. Titles may stand above it."""
    refusal = None
    for delimiter in _DELIMITERS:
        records, stray = _records(text, delimiter), None
        for line, cells in islice(records, _HEADER_WITHIN):
            if resembles_header(cells):
                try:
                    with located(f"line {line}"):
                        columns = read_header(cells)
                except InputError as error:
                    refusal = error
                    continue
                if stray:
                    raise InputError(f"line {stray}: a condition stands above the header")
                return delimiter, (line, cells), columns, records
            if _is_condition(cells) and not cells[0].startswith("# "):
                stray = stray or line
    line, cells = next(_records(text, ","), (0, []))
    if not cells:
        raise InputError("line 1: the file is empty; it needs the header side,node,value")
    found = brief(",".join(cells), 60)
    raise refusal or InputError(
        f"line {line}: expected a header with the columns side,node,value, not {found!r}"
    )


def _doubtful_mark(cells: list[str], delimiter: str) -> re.Pattern[str] | None:
    """What could be a thousands separator, given the decimal marks that the file shows for sure."""
    text = " ".join(cells)
    commas, points = "," in _GROUPED_BY_COMMA.sub("", text), "." in _GROUPED_BY_POINT.sub("", text)
    if commas and not points:
        return _GROUPED_BY_POINT
    if delimiter == ";" and "." not in text:
        return None
    return (
        re.compile(f"{_GROUPED_BY_COMMA.pattern}|{_GROUPED_BY_POINT.pattern}")
        if commas
        else _GROUPED_BY_COMMA
    )


def _plain(cell: str, doubtful: re.Pattern[str] | None) -> str:
    """A cell in the library's notation."""
    if not cell:
        raise InputError("the cell is empty")
    if mistaken := _MISTAKEN.fullmatch(cell):
        looks = "a date" if mistaken["date"] else "a negative number in an account"
        raise InputError(f"{cell!r} looks like {looks}; write the number plainly")
    if doubtful and (match := doubtful.search(cell)):
        digits = match[0]
        raise InputError(
            f"{digits!r} is ambiguous: write {digits[:-4]}{digits[-3:]} for the whole number, or "
            f"{digits}0 for the decimal one"
        )
    return cell.removeprefix("'").replace(",", ".").translate(_UNITS)


def read_table(text: str, ring: OreRing[Any]) -> ProblemFile:
    """Read a table with the columns side, node and value."""
    delimiter, (top, header), columns, below = _split(text.translate(_INVISIBLE))
    (side, node, value), heading = columns, names(header)
    records = [
        (line, cells)
        for line, cells in below
        if not _is_comment(cells, columns)
        and (names(cells[:1]) != heading[:1] or names(cells) != heading)
    ]
    numbers = [cells[n] for _, cells in records for n in node + value if n < len(cells)]
    doubtful, base = _doubtful_mark(numbers, delimiter), ring.core.require_coordinates("a file")

    def read(line: int, cells: list[str], n: int, component: bool = False) -> Any:
        try:
            if n >= len(cells):
                raise InputError("the row ends before this column")
            if n == side:
                return read_side(cells[n])
            x = base(_plain(cells[n], doubtful))
            if component and x != base.scalar(base.coordinates(x)[0]):
                raise InputError(f"a component must be a plain number, not {brief(cells[n], 40)!r}")
            return base.coordinates(x)[0] if component else x
        except SkewInterpError:
            with located(f"line {line}, column {n + 1} ({brief(header[n], 30)})"):
                raise

    def element(line: int, cells: list[str], own: list[int]) -> Any:
        if len(own) == 1:
            return read(line, cells, own[0])
        return base.from_coordinates([read(line, cells, n, component=True) for n in own])

    if base.dimension != 4 and len(node + value) > 2:
        raise InputError(f"line {top}: four component columns do not fit {base}")
    rows = []
    for line, cells in records:
        for n, cell in enumerate(cells[1:], 1):  # A nameless first column holds row numbers.
            if cell and not any(header[n : n + 1]):
                raise InputError(
                    f"line {line}, column {n + 1}: {brief(cell, 40)!r} stands under no heading. "
                    f"A cell that holds {delimiter!r} must be in quotes"
                )
        rows.append(
            Row(line, read(line, cells, side), *(element(line, cells, c) for c in (node, value)))
        )
    return assemble(ring, rows)
