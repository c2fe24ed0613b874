"""The outline of a table: its ring, its delimiter, its header and its comments."""

import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

from skewinterp.errors import InputError
from skewinterp.io.cells import (
    DELIMITERS,
    Record,
    are_numbers,
    is_condition,
    records,
    visible,
)
from skewinterp.io.headers import (
    Columns,
)
from skewinterp.io.rows import (
    SIDE_WORDS,
)
from skewinterp.io.streams import located
from skewinterp.notation import brief

_HEADER_WITHIN = 100
_RING = re.compile(r'^[ "]*# *ring *[:=](.*)', re.IGNORECASE | re.MULTILINE)


def ring_line(text: str) -> tuple[int, str] | None:
    """The number of the line `# ring: NAME`, and that name."""
    text = visible(text)
    found = {match[1].strip('",;\t| '): match.start() for match in _RING.finditer(text)}
    lines = [(text.count("\n", 0, start) + 1, name) for name, start in islice(found.items(), 2)]
    if len(lines) > 1:
        raise InputError(f"line {lines[1][0]}: a second ring is named")
    return lines[0] if lines else None


class Split(NamedTuple):
    """A table's delimiter, its header with the columns in use, and the rows below that."""

    delimiter: str
    header: Record
    columns: Columns
    below: Iterable[Record]


def find_header(text: str, read: Callable[[list[str]], Columns | None]) -> Split | None:
    """Find the first row that `read` takes for a header. Titles may stand above it."""
    refusal, width = None, 0
    for delimiter in DELIMITERS:
        rows, above = records(text, delimiter), list[Record]()
        for line, cells in islice(rows, 0 if delimiter == " " and width > 1 else _HEADER_WITHIN):
            try:
                with located(f"line {line}"):
                    columns = read(cells := cells[delimiter == " " and cells[0] == "#" :])
            except InputError as error:
                if len(cells) >= width:
                    refusal, width = error, len(cells)
                continue
            if columns is not None:
                _refuse_conditions(above, columns, len(cells), delimiter)
                return Split(delimiter, (line, cells), columns, rows)
            above.append((line, cells))
    if refusal:
        raise refusal
    return None


def _refuse_conditions(above: list[Record], columns: Columns, width: int, delimiter: str) -> None:
    for line, cells in above:
        fits = len(cells) == width
        if columns.side:
            stray = is_condition(cells) and (fits or delimiter != " ")
        else:
            stray = fits and are_numbers(cells)
        if stray and not cells[0].startswith("# "):
            raise InputError(f"line {line}: a condition stands above the header")


def is_comment(row: Record, split: Split) -> bool:
    """A # before words or before a side. A label such as #1, or #N/A, begins no comment."""
    line, (first, *others) = row
    if not first.startswith("#") or split.delimiter == " ":
        return first.startswith("#")
    is_label = not any(0 in own for own in split.columns)
    if is_label and is_condition(others):
        return False
    if " " in first or not any(others) or first.lstrip("#").lower() in SIDE_WORDS:
        return True
    if is_label and not split.columns.side and split.header[1][0] != "#":
        raise InputError(
            f"line {line}: {brief(first, 40)!r} may be a label or begin a comment; remove the #, "
            "or put a space after it"
        )
    return False


def no_header(text: str, wanted: str, advice: str = "") -> InputError:
    """The error for a table in which no row has the `wanted` columns."""
    line, cells = next(records(text, ","), (0, []))
    if not cells:
        return InputError(f"line 1: the file is empty; it needs the header {wanted}")
    found = brief(",".join(cells), 60)
    return InputError(
        f"line {line}: expected a header with the columns {wanted}, not {found!r}{advice}"
    )


def without_header(text: str) -> Split:
    """One node in each line: as text, or as four numbers."""
    text = re.sub(r"(?m)^ *# .*|\Asep=.$", "", text)

    def splits(delimiter: str) -> bool:
        rows = (cells for _, cells in records(text, delimiter))
        return any(map(are_numbers, rows)) if delimiter == " " else len(next(rows, [])) > 1

    delimiter = next(filter(splits, ";\t|, "), ";")
    line, first = next(records(text, delimiter), (1, []))
    width = sum(map(bool, first))
    if width not in (1, 4):
        found = f"{width} cells" if width else "nothing"
        raise InputError(
            f"line {line}: expected a node, four components or a header; found {found}"
        )
    header = ["node"] if width == 1 else ["w", "x", "y", "z"]
    columns = Columns(list(range(width)), [], [], [])
    return Split(delimiter, (line, header), columns, records(text, delimiter))
