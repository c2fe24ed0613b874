"""Problems and nodes as tables, the way spreadsheets, loggers and people write them.

A table is read in three steps. `_find_header` tries each delimiter until some row names the wanted
columns; `read_header` tells which columns hold the side, the node, the value and the weight; and
`_Table` reads the cells below as elements. Nothing is guessed: a row is read, or it is empty or a
comment, or the file is refused with the line and the column. Objects in JSON are rows too, whose
keys are found as headings are.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from skewinterp.algorithms.problem import Conditions, Problem
from skewinterp.errors import CoercionError, InputError, SkewInterpError
from skewinterp.io.text_files import located
from skewinterp.notation import brief, quoted
from skewinterp.notation.reading import DECIMAL
from skewinterp.polynomial import OreRing
from skewinterp.rings.fields.rationals import Rationals
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.foreign import COMPONENTS, component_order, plain_label
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, has, require
from skewinterp.rings.shortcuts import SIDES, Side

T = TypeVar("T")

SIDE_WORDS: dict[str, Side] = {"left": "left", "l": "left", "right": "right", "r": "right"}

Names = str | Sequence[str] | None
"""The heading of a column; or those of several, as a sequence or with commas between them."""


class Layout(NamedTuple):
    """The columns of a table, or the keys of JSON objects, where they are not the usual ones.

    Attributes:
        node: The columns of the node.
        value: The columns of the value.
        side: "left" or "right" for all rows, or else the column of the side.
        weight: The column of the weight.
        weighted: Whether a column "weight" is read, if there is one.
    """

    node: Names = None
    value: Names = None
    side: str | None = None
    weight: str | None = None
    weighted: bool = False

    @property
    def common_side(self) -> Side | None:
        """The side of all rows, if one is given."""
        return SIDE_WORDS.get(str(self.side).strip().lower())


USUAL = Layout()


class Row(NamedTuple, Generic[E]):
    """One condition of a file."""

    line: int
    side: Side
    node: E
    value: E
    weight: Scalar = None


class ProblemFile(NamedTuple):
    """A problem as a file states it.

    Attributes:
        problem: The problem.
        lines: The line of each condition, by its side and its index on that side.
        weights: The weights of the conditions, left ones first, if the file has any.
    """

    problem: Problem[Scalar]
    lines: dict[tuple[str, int], int]
    weights: list[Scalar] | None = None


def read_side(word: object, common: Side | None = None) -> Side:
    """A side as people write it. It must be the `common` side of all rows, if there is one."""
    side = SIDE_WORDS.get(str(word).strip().lower())
    if side is None:
        raise InputError(f"expected left or right (or L, R), not {brief(word, 40)!r}")
    if common not in (None, side):
        raise InputError(f"a {side} condition stands among the {common} ones")
    return side


def read_weight(base: SkewField[E], text: str) -> Scalar:
    """A weight, as a scalar of the ground field. `true` and `false` stand for 1 and 0."""
    text = {"true": "1", "false": "0"}.get(text.strip().lower(), text)
    if has(base, FiniteDimensional):
        weight = read_scalar(require(base, FiniteDimensional, "a weight").field, text)
    else:
        weight = Rationals()(text)
    if weight and re.match(r"\s*[-−–][^-−–+]*(?:[eE][-+][0-9]+)?$", text):
        raise InputError(f"a weight must not be negative, and {brief(text, 40)} is")
    return weight


def refuse_dates(text: str) -> str:
    """`text`, unless it is a date that would be read as a difference or a quotient."""
    if _DATE.fullmatch(text):
        raise InputError(f"{brief(text, 40)!r} looks like a date; write a number, such as of days")
    return text


def assemble(ring: OreRing[E], rows: list[Row[E]], shifts: Conditions = ()) -> ProblemFile:
    """The problem that the `rows` state."""
    left, right = ([row for row in rows if row.side == side] for side in SIDES)
    conditions = ([(row.node, row.value) for row in own] for own in (left, right))
    lines = {(str(row.side), n): row.line for own in (left, right) for n, row in enumerate(own)}
    bare = [row.line for row in rows if row.weight is None]
    if 0 < len(bare) < len(rows):
        raise InputError(f"line {bare[0]}: this condition has no weight, and others have one")
    weights = [row.weight for row in left + right] if len(bare) < len(rows) else None
    return ProblemFile(Problem(ring, *conditions, shifts=shifts), lines, weights)


_Cells = tuple[int, list[str]]
"""A line number, and the cells of the row that begins there."""

_DELIMITERS = ",;\t| "

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_GROUPED = r"(?<![0-9.,])[1-9][0-9]{{0,2}}{mark}[0-9]{{3}}(?![0-9]|[eE][-+]?[0-9])"
_GROUPED_BY_COMMA, _GROUPED_BY_POINT = (re.compile(_GROUPED.format(mark=m)) for m in (",", r"\."))
_SEPARATOR = re.compile("[\u00a0\u2009\u202f'’]")
_SEPARATED = re.compile(rf"(?<![0-9.,])[0-9]{{1,3}}(?:{_SEPARATOR.pattern}[0-9]{{3}})+(?![0-9])")
_NO_NUMBERS = {"nan", "inf", "infinity", "#n/a", "<na>", "null", "none"}
_NUMBER = re.compile(r"[-+−]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[eE][-+]?[0-9]++|/[0-9]++)?")
_ERROR_VALUE = re.compile(r"#(N/?[ADV]|[^\sa-z]+[!?])")
"""What spreadsheets write for a formula that fails, such as #N/A or #DIV/0!."""
_SUMMARY = re.compile(r"(grand |sub)?totals?:?|(sum|mean|average):?", re.IGNORECASE)
_DEBIT = re.compile(r"\([0-9]*[.,]?[0-9]*\)")
_DATE = re.compile(
    r"[0-9]{1,4}([-−–/])[0-9]{1,2}\1[0-9]{1,4}"  # 2024-01-15, 15/1/24
    r"|[0-9]{1,4}[-−–][0-9]{1,4}"  # 2024-01, 1-2024
    r"|[0-9]{2,4}/0[1-9]|0[1-9]/[0-9]{2,4}"  # 2024/01, 01/2024
)


def _visible(text: str) -> str:
    """`text` without the marks that no editor shows."""
    return text.translate(_INVISIBLE)


def _split(text: str, delimiter: str) -> Iterator[_Cells]:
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
    for inside, plain, end in (match.groups() for match in cell.finditer(text)):
        cells.append((plain if inside is None else inside).strip())
        for enclosed in inside.split("\n")[1:] if inside else ():
            breaks += 1
            parts = [part.strip() for part in enclosed.split(delimiter)]
            if _is_condition(parts) or _are_numbers(parts):
                raise InputError(
                    f"line {line}, column {len(cells)}: a quotation mark opens a cell that "
                    f"swallows the condition on line {line + breaks}"
                )
        if end != delimiter:
            if any(cells):
                yield line, cells
            line, breaks, cells = line + breaks + 1, 0, []


def _is_condition(cells: Sequence[str]) -> bool:
    """Whether a row holds a side and two more things."""
    return sum(map(bool, cells)) > 2 and any(cell.lower() in SIDE_WORDS for cell in cells)


def _are_numbers(cells: Sequence[str]) -> bool:
    """Whether most of a row is plain numbers, and at least two."""
    count = sum(_NUMBER.fullmatch(cell) is not None for cell in cells)
    return count > 1 and 3 * count > 2 * sum(map(bool, cells))


class _Spelling:
    """Rewrites cells in the library's notation, and refuses those that are ambiguous.

    Whether "1,234" is a decimal or a whole number depends on the other numbers in the file, so all
    `cells` that hold numbers are given first.
    """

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
        if _DEBIT.fullmatch(cell := refuse_dates(cell.removeprefix("'"))):
            raise InputError(
                f"{cell!r} looks like a negative number in an account; write it plainly"
            )
        cell = _SEPARATED.sub(lambda match: _SEPARATOR.sub("", match[0]), cell)
        if self._doubtful and (match := self._doubtful.search(cell)):
            digits = match[0]
            raise InputError(
                f"{digits!r} is ambiguous: write {digits[:-4]}{digits[-3:]} for the whole number, "
                f"or {digits}0 for the decimal one"
            )
        return cell.translate(self._signs)


def _doubtful_mark(cells: Sequence[str], delimiter: str) -> re.Pattern[str] | None:
    """The pattern of the numbers whose comma or point could separate thousands, if any could.

    A mark is surely decimal where it does not stand before exactly three digits.
    """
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


_WHOLE = [("",), ("s",), ("lr",), ("leftright",)]
"""The endings of a heading that holds a whole element or side: "node", "nodes", "side (L/R)"."""
_COMPONENTS = [tuple(q + c for c in four) for q in ("", "q") for four in COMPONENTS]
_LIKE_A_COMPONENT = re.compile(r"(?!id|no).{0,2}|real|scalar|imag.*")
_MUST_NOT_BE_IGNORED = [set("ijk"), set("xyz"), {"im"}, {"imag"}, {"shift"}, {"shifts"}]


class Columns(NamedTuple):
    """Positions, from 0. A node or a value has one column, or one for each coordinate."""

    node: list[int]
    value: list[int]
    side: list[int]
    weight: list[int]


def _labels(cells: Sequence[str]) -> list[str]:
    """The cells in lower case, without spaces and signs."""
    return list(map(plain_label, cells[:1000]))


def _listed(given: Names, header: Sequence[str]) -> list[str]:
    """The `given` names as a list. Commas separate them, unless a heading has those commas."""
    if isinstance(given, str):
        return [given] if given in header else [name.strip() for name in given.split(",")]
    if not isinstance(given, Sequence) or not given or not all(isinstance(n, str) for n in given):
        raise CoercionError(f"expected the name of a column, or several, not {quoted(given)}")
    return list(given)


def _mentions(cells: Sequence[str], word: str, given: Names) -> bool:
    """Whether a cell begins like the heading of `word`: the `given` one, or the usual one."""
    wanted = [word] if given is None else _listed(given, cells)
    starts = tuple(filter(None, _labels(wanted)))
    return any(name.startswith(starts) for name in _labels(cells)) or wanted[0] in cells


def _resembles_header(cells: Sequence[str], layout: Layout) -> bool:
    """Whether the cells mention two of side, node and value; or one, if the user named columns."""
    given = {
        "side": None if layout.common_side else layout.side,
        "node": layout.node,
        "value": layout.value,
    }
    count = sum(_mentions(cells, word, own) for word, own in given.items())
    return count > (layout.node is None and layout.value is None)


def _beginning_with(header: Sequence[str], word: str, several: bool) -> list[int] | None:
    """The column whose heading is `word`; or, if `several`, those of its four components."""
    found = {
        n: name[len(word) :] for n, name in enumerate(_labels(header)) if name.startswith(word)
    }
    meant = {n: s for n, s in found.items() if (s,) in _WHOLE or _LIKE_A_COMPONENT.fullmatch(s)}
    for suffixes in _WHOLE + (_COMPONENTS if several else []):
        if sorted(meant.values()) == sorted(suffixes):
            return sorted(meant, key=lambda n: suffixes.index(meant[n]))
    return None


def _usual(header: Sequence[str], word: str, several: bool) -> list[int]:
    """The columns of `word` under their usual headings."""
    if columns := _beginning_with(header, word, several):
        return columns
    wanted = f"one column {word!r}"
    if several:
        wanted += f", or the four columns {word}_w, {word}_x, {word}_y, {word}_z"
    shown = ", ".join(brief(cell, 30) for cell in header if plain_label(cell).startswith(word))
    option = "name its column, or give one side for all rows," if word == "side" else "name them"
    raise InputError(
        f"expected {wanted}; found {shown or 'none'}. Or {option} with the option {word}"
    )


def _called(header: Sequence[str], name: str) -> list[int]:
    """The columns called `name`: exactly; else but for case and signs; else but for a unit."""
    for form in str, plain_label, lambda cell: plain_label(re.split(r"[\[(]", cell)[0]):
        if found := [n for n, cell in enumerate(header) if form(cell) == form(name) != ""]:
            return found
    return []


def _named(header: Sequence[str], given: Names, several: bool) -> list[int]:
    """The columns with the `given` headings, the real part first."""
    listed, columns = _listed(given, header), []
    for name in listed:
        found = _called(header, name)
        if not found and several and len(listed) == 1:
            columns = _beginning_with(header, plain_label(name), several) or []
            if columns:
                return columns
        if len(found) != 1:
            count, shown = "more than one" if found else "no", brief(", ".join(header))
            raise InputError(f"{count} column is called {brief(name, 40)!r}, among {shown}")
        columns += found
    if len(columns) > 1 and not several:
        raise InputError(f"expected the name of one column, not {quoted(given)}")
    # x, y, z and i, j, k say what they are. Of others, only the user knows the real part.
    if order := component_order(listed):
        first, second = (plain_label(listed[n]) for n in order[1:3])
        if {("x", "y"), ("i", "j")} & set(zip(first, second, strict=False)):
            return [columns[n] for n in order]
    return columns


def find_columns(header: Sequence[str], word: str, given: Names) -> list[int]:
    """The columns of `word`: those that are `given`, or else the usual ones."""
    several = word in ("node", "value")
    return _usual(header, word, several) if given is None else _named(header, given, several)


def read_header(header: Sequence[str], layout: Layout) -> Columns:
    """The columns in use. Others are ignored, unless they seem to hold a part of the problem."""

    def optional(word: str) -> list[int]:
        return _called(header, word) or _beginning_with(header, word, False) or []

    side = optional("side") if layout.common_side else find_columns(header, "side", layout.side)
    node, value = (
        find_columns(header, "node", layout.node),
        find_columns(header, "value", layout.value),
    )
    weight = optional("weight") if layout.weighted else []
    if layout.weight is not None or len(weight) > 1:
        weight = find_columns(header, "weight", layout.weight)
    used = [*node, *value, *side, *weight]
    if twice := [header[n] for n in used if used.count(n) > 1]:
        raise InputError(f"the column {brief(twice[0], 40)!r} is used twice")
    if None in (layout.node, layout.value):
        _refuse_to_ignore(header, used)
    return Columns(node, value, side, weight)


def _refuse_to_ignore(header: Sequence[str], used: Sequence[int]) -> None:
    """Check that no column beside the `used` ones seems to hold a part of the problem."""
    others = {name for n, name in enumerate(_labels(header)) if n not in used}
    for group in _MUST_NOT_BE_IGNORED:
        if group <= others:
            raise InputError(
                f"the heading {', '.join(sorted(group))} would be ignored. Name components as "
                "node_i or value_i, or with the options node and value; shifts need a JSON file"
            )


_HEADER_WITHIN = 100
"""The number of rows among which the header is sought."""
_RING = re.compile(r'^[ "]*# *ring *[:=](.*)', re.IGNORECASE | re.MULTILINE)


def ring_line(text: str) -> tuple[int, str] | None:
    """The number of the line `# ring: NAME`, and that name."""
    text = _visible(text)
    found = {match[1].strip('",;\t| '): match.start() for match in _RING.finditer(text)}
    lines = [(text.count("\n", 0, start) + 1, name) for name, start in islice(found.items(), 2)]
    if len(lines) > 1:
        raise InputError(f"line {lines[1][0]}: a second ring is named")
    return lines[0] if lines else None


class _Outline(NamedTuple):
    """A table's delimiter, its header with the columns in use, and the rows below that."""

    delimiter: str
    header: _Cells
    columns: Columns
    below: Iterable[_Cells]


def _find_header(text: str, read: Callable[[list[str]], Columns | None]) -> _Outline | None:
    """Find the first row that `read` takes for a header. Titles may stand above it."""
    refusal, width = None, 0
    for delimiter in _DELIMITERS:
        rows, above = _split(text, delimiter), list[_Cells]()
        for line, cells in islice(rows, 0 if delimiter == " " and width > 1 else _HEADER_WITHIN):
            try:
                with located(f"line {line}"):
                    columns = read(cells := cells[delimiter == " " and cells[0] == "#" :])
            except InputError as error:
                if len(cells) >= width:
                    refusal, width = error, len(cells)
                continue
            if columns is not None:
                _refuse_numbers((line, cells), columns)
                _refuse_conditions(above, columns, len(cells), delimiter)
                return _Outline(delimiter, (line, cells), columns, rows)
            above.append((line, cells))
    if refusal:
        raise refusal
    return None


def _refuse_numbers(header: _Cells, columns: Columns) -> None:
    """Check that a header is no row of data that happens to hold the names given for columns."""
    line, cells = header
    used = [cells[n] for n in columns.node + columns.value]
    if all(map(_NUMBER.fullmatch, used)):
        raise InputError(
            f"line {line}: {brief(','.join(used), 40)!r} may be data or a header. The options take "
            "the headings of columns, not their numbers; give the table a header in words"
        )


def _refuse_conditions(above: list[_Cells], columns: Columns, width: int, delimiter: str) -> None:
    """Check that the rows above the header are titles, and hold no data."""
    for line, cells in above:
        fits = len(cells) == width
        if columns.side:
            stray = _is_condition(cells) and (fits or delimiter != " ")
        else:
            stray = fits and _are_numbers(cells)
        if stray and not cells[0].startswith("# "):
            raise InputError(f"line {line}: a condition stands above the header")


def _is_comment(row: _Cells, outline: _Outline) -> bool:
    """Whether a row is a comment: # before words or a side. A label such as #1 or #N/A is none."""
    line, (first, *others) = row
    if _ERROR_VALUE.fullmatch(first):
        return False
    if not first.startswith("#") or outline.delimiter == " ":
        return first.startswith("#")
    is_label = not any(0 in own for own in outline.columns)
    if is_label and _is_condition(others):
        return False
    if " " in first or not any(others) or first.lstrip("#").lower() in SIDE_WORDS:
        return True
    if is_label and not outline.columns.side and outline.header[1][0] != "#":
        raise InputError(
            f"line {line}: {brief(first, 40)!r} may be a label or begin a comment; remove the #, "
            "or put a space after it"
        )
    return False


def _no_header(text: str, wanted: str, advice: str = "") -> InputError:
    """The error for a table in which no row has the `wanted` columns."""
    line, cells = next(_split(text, ","), (0, []))
    if not cells:
        return InputError(f"line 1: the file is empty; it needs the header {wanted}")
    found = brief(",".join(cells), 60)
    return InputError(
        f"line {line}: expected a header with the columns {wanted}, not {found!r}{advice}"
    )


def _without_header(text: str) -> _Outline:
    """The outline of a table with one node in each line, as text or as four numbers."""
    text = re.sub(r"(?m)^ *# .*|\Asep=.$", "", text)

    def splits(delimiter: str) -> bool:
        rows = (cells for _, cells in _split(text, delimiter))
        return any(map(_are_numbers, rows)) if delimiter == " " else len(next(rows, [])) > 1

    delimiter = next(filter(splits, ";\t|, "), ";")
    line, first = next(_split(text, delimiter), (1, []))
    width = sum(map(bool, first))
    if width not in (1, 4):
        found = f"{width} cells" if width else "nothing"
        raise InputError(
            f"line {line}: expected a node, four components or a header; found {found}"
        )
    header = ["node"] if width == 1 else ["w", "x", "y", "z"]
    columns = Columns(list(range(width)), [], [], [])
    return _Outline(delimiter, (line, header), columns, _split(text, delimiter))


class _Table(Generic[E]):
    """The rows of a table, read in a ring. An error names its line and its column."""

    def __init__(self, base: SkewField[E], outline: _Outline) -> None:
        self._base, self._delimiter, (top, self._header) = base, outline.delimiter, outline.header
        columns, heading = outline.columns, _labels(self._header)
        self.rows = [
            (line, cells)
            for line, cells in outline.below
            if (_labels(cells[:1]) != heading[:1] or _labels(cells) != heading)
            and not _is_comment((line, cells), outline)
        ]
        if not self.rows:
            raise InputError(f"line {top}: the table has a header, and no rows below it")
        line, last = self.rows[-1]
        for word in filter(_SUMMARY.fullmatch, last):
            if sum(word in cells for _, cells in self.rows) == 1:
                raise InputError(f"line {line}: {word!r} marks a summary of the rows; remove it")
        for own in columns.node, columns.value:
            if len(own) > 1 and len(own) != getattr(base, "dimension", None):
                raise InputError(f"line {top}: {len(own)} component columns do not fit {base}")
        used = columns.node + columns.value + columns.weight
        numbers = [cells[n] for _, cells in self.rows for n in used if n < len(cells)]
        self._spelling = _Spelling(numbers, outline.delimiter, base.symbols())

    def check_width(self, row: _Cells) -> None:
        """Check that each cell of a row stands under a heading."""
        line, cells = row
        if self._delimiter == " " and len(cells) != len(self._header):
            raise InputError(
                f"line {line}: expected {len(self._header)} cells between spaces, not {len(cells)}"
            )
        for n, cell in enumerate(cells[1:], 1):  # A nameless first column holds row numbers.
            if cell and not any(self._header[n : n + 1]):
                raise InputError(
                    f"line {line}, column {n + 1}: {brief(cell, 40)!r} stands under no heading. "
                    f"A cell that holds {self._delimiter!r} must be in quotes"
                )

    def cell(self, row: _Cells, n: int, read: Callable[[str], T]) -> T:
        """What `read` makes of the nth cell of a row."""
        line, cells = row
        try:
            if n >= len(cells):
                raise InputError("the row ends before this column")
            return read(cells[n])
        except SkewInterpError:
            with located(f"line {line}, column {n + 1} ({brief(self._header[n], 30)})"):
                raise

    def weight(self, cell: str) -> Scalar:
        return read_weight(self._base, self._spelling(cell))

    def _component(self, base: FiniteDimensional[E], cell: str) -> Scalar:
        text = self._spelling(cell)
        if DECIMAL.fullmatch(text) and not base.field.characteristic:
            return read_scalar(base.field, text)
        x = base(text)
        if x != base.scalar(c := base.coordinates(x)[0]):
            raise InputError(f"a component must be a plain number, not {brief(cell, 40)!r}")
        return c

    def element(self, row: _Cells, own: list[int]) -> E:
        """The element in the columns `own`: as text in one, or as a coordinate in each."""
        if len(own) == 1:
            return self.cell(row, own[0], lambda cell: self._base(self._spelling(cell)))
        base: FiniteDimensional[E] = require(self._base, FiniteDimensional, "components")
        return base.from_coordinates(
            [self.cell(row, n, partial(self._component, base)) for n in own]
        )


def _shown(given: object, word: str) -> str:
    return ",".join(given) if isinstance(given, list | tuple) else str(given or word)


def read_table(text: str, ring: OreRing[E], layout: Layout) -> ProblemFile:
    """Read a table of conditions."""
    text, common = _visible(text), layout.common_side
    outline = _find_header(
        text, lambda row: read_header(row, layout) if _resembles_header(row, layout) else None
    )
    if outline is None:
        wanted = "" if common else _shown(layout.side, "side") + ","
        wanted += f"{_shown(layout.node, 'node')},{_shown(layout.value, 'value')}"
        raise _no_header(text, wanted, ". The options node, value and side name other columns")
    table, (node, value, side, weight) = _Table(ring.base, outline), outline.columns
    rows = []
    for row in table.rows:
        table.check_width(row)
        own = table.cell(row, side[0], partial(read_side, common=common)) if side else common
        assert own is not None
        scalar = table.cell(row, weight[0], table.weight) if weight else None
        try:
            rows.append(
                Row(row[0], own, table.element(row, node), table.element(row, value), scalar)
            )
        except InputError:
            if scalar != 0:  # A sample of weight 0 may be missing.
                raise
    return assemble(ring, rows)


def _node_columns(layout: Layout, cells: list[str]) -> Columns | None:
    """The columns of the nodes, if `cells` is a header that has them."""
    if layout.node is None and (order := component_order(cells)):
        return Columns(order, [], [], [])
    if not _mentions(cells, "node", layout.node):
        return None
    node = find_columns(cells, "node", layout.node)
    if layout.node is None:
        _refuse_to_ignore(cells, node)
    return Columns(node, [], [], [])


def read_node_table(text: str, base: SkewField[E], layout: Layout) -> list[E]:
    """Read the nodes of a table. It needs no header if it holds nothing else."""
    text = _visible(text)
    outline = _find_header(text, partial(_node_columns, layout))
    if outline is None and layout.node is not None:
        raise _no_header(text, _shown(layout.node, "node"))
    outline = outline or _without_header(text)
    table, nodes = _Table(base, outline), []
    for row in table.rows:
        table.check_width(row)
        nodes.append(table.element(row, outline.columns.node))
    return nodes
