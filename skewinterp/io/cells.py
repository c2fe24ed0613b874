"""The cells of a table, and the numbers in them, the way spreadsheets and people write them."""

import re
from collections.abc import Collection, Iterator, Sequence

from skewinterp.errors import InputError
from skewinterp.io.rows import SIDE_WORDS
from skewinterp.notation.literals import DECIMAL

Record = tuple[int, list[str]]
"""A line number, and the cells of the row that begins there."""

DELIMITERS = ",;\t| "

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_GROUPED = r"(?<![0-9.,])[1-9][0-9]{{0,2}}{mark}[0-9]{{3}}(?![0-9]|[eE][-+]?[0-9])"
_GROUPED_BY_COMMA, _GROUPED_BY_POINT = (re.compile(_GROUPED.format(mark=m)) for m in (",", r"\."))
_SEPARATOR = re.compile("[\u00a0\u2009\u202f'’]")
_SEPARATED = re.compile(rf"(?<![0-9.,])[0-9]{{1,3}}(?:{_SEPARATOR.pattern}[0-9]{{3}})+(?![0-9])")
_NO_NUMBERS = {"nan", "inf", "infinity", "#n/a", "<na>", "null", "none"}
_MISTAKEN = re.compile(
    r"(?P<date>[0-9]{1,4}([-/])[0-9]{1,2}\2[0-9]{1,4})|(?P<debit>\([0-9]*[.,]?[0-9]*\))"
)


def visible(text: str) -> str:
    """`text` without the marks that no editor shows."""
    return text.translate(_INVISIBLE)


def records(text: str, delimiter: str) -> Iterator[Record]:
    """The rows that are not empty. The delimiter " " stands for any run of spaces.

    The standard reader is not used, since only a global setting lifts its limit on a cell's size.
    """
    if delimiter == " ":
        rows = (row.split() for row in text.split("\n"))
        yield from ((line, cells) for line, cells in enumerate(rows, 1) if cells)
        return
    d = re.escape(delimiter)
    cell = re.compile(rf'(?: *+"((?:[^"]++|"")*+)" *+|([^{d}\n]*+))({d}|\n|\Z)')
    line, breaks, cells = 1, 0, []
    for quoted, plain, end in (match.groups() for match in cell.finditer(text)):
        cells.append((plain if quoted is None else quoted).strip())
        for enclosed in quoted.split("\n")[1:] if quoted else ():
            breaks += 1
            parts = [part.strip() for part in enclosed.split(delimiter)]
            if is_condition(parts) or are_numbers(parts):
                raise InputError(
                    f"line {line}, column {len(cells)}: a quotation mark opens a cell that "
                    f"swallows the condition on line {line + breaks}"
                )
        if end != delimiter:
            if any(cells):
                yield line, cells
            line, breaks, cells = line + breaks + 1, 0, []


def is_condition(cells: Sequence[str]) -> bool:
    """Whether a row holds a side and two more things."""
    return sum(map(bool, cells)) > 2 and any(cell.lower() in SIDE_WORDS for cell in cells)


def are_numbers(cells: Sequence[str]) -> bool:
    """Whether most of a row is plain numbers, and at least two."""
    number = r"[-+−]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[eE][-+]?[0-9]++|/[0-9]++)?"
    count = sum(re.fullmatch(number, cell) is not None for cell in cells)
    return count > 1 and 3 * count > 2 * sum(map(bool, cells))


class Spelling:
    """Turns cells into the library's notation, given all `cells` of a file that hold numbers."""

    def __init__(self, cells: Sequence[str], delimiter: str, symbols: Collection[str]) -> None:
        self._doubtful = _doubtful_mark(cells, delimiter)
        self._trusts_points = self._doubtful in (None, _GROUPED_BY_COMMA)
        units = (c for c in "ijk" if c in symbols and not any(c.upper() in s for s in symbols))
        self._signs = str.maketrans({",": "."} | {c.upper(): c for c in units})

    def __call__(self, cell: str) -> str:
        if self._trusts_points and DECIMAL.fullmatch(cell):
            return cell
        if not cell:
            raise InputError("the cell is empty")
        if cell.lower().lstrip("+-") in _NO_NUMBERS:
            raise InputError(f"{cell!r} marks a value that is missing or not finite; drop this row")
        if mistaken := _MISTAKEN.fullmatch(cell):
            looks = "a date" if mistaken["date"] else "a negative number in an account"
            raise InputError(f"{cell!r} looks like {looks}; write the number plainly")
        cell = _SEPARATED.sub(lambda match: _SEPARATOR.sub("", match[0]), cell)
        if self._doubtful and (match := self._doubtful.search(cell)):
            digits = match[0]
            raise InputError(
                f"{digits!r} is ambiguous: write {digits[:-4]}{digits[-3:]} for the whole number, "
                f"or {digits}0 for the decimal one"
            )
        return cell.removeprefix("'").translate(self._signs)


def _doubtful_mark(cells: Sequence[str], delimiter: str) -> re.Pattern[str] | None:
    """What could be a thousands separator, given the decimal marks that the file shows for sure."""
    text = " ".join(cells)
    if "," not in text:
        return None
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
