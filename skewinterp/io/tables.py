"""Problems and nodes as tables, the way spreadsheets, loggers and people write them.

A table is read in three steps. `_find_table` tries each delimiter until some row names the wanted
columns; `read_header` tells which columns hold the side, the node, the value and the weight; and
`_Table` reads the cells below as elements. Nothing is guessed: a row is read, or it is empty or a
comment, or the file is refused with the line and the column. Objects in JSON are rows too, whose
keys are found as headings are.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from skewinterp.errors import CoercionError, InputError, SkewInterpError
from skewinterp.io.text_files import Json, located
from skewinterp.notation import brief, quoted
from skewinterp.notation.reading import DECIMAL
from skewinterp.rings.fields.scalars import Rationals, read_scalar
from skewinterp.rings.foreign import COMPONENTS, component_order, plain_label
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, offered
from skewinterp.rings.shortcuts import Side

T = TypeVar("T")

_SIDE_WORDS: dict[str, Side] = {"left": "left", "l": "left", "right": "right", "r": "right"}

Names = str | Sequence[str] | None
"""The heading of a column; or those of several, as a sequence or with commas between them."""

Layout = Mapping[str, Names]
"""The headings of the parts that are wanted: the "node"; or "side", "node", "value" and "weight".

`None` stands for the usual ones, and then a weight is read only if there is one. In place of a
heading, the side may be "left" or "right" for all rows. Without the key "weight", none is read.
"""

Columns = dict[str, list[int]]
"""The positions of those parts, from 0. A node or a value has one, or one for each coordinate."""


class Row(NamedTuple, Generic[E]):
    """One condition of a file."""

    line: int
    side: Side
    node: E
    value: E
    weight: Scalar


def side_named(word: object) -> Side | None:
    """The side that `word` names as people write it, if it names one."""
    return _SIDE_WORDS.get(str(word).strip().lower())


def read_side(word: object, common: Side | None = None) -> Side:
    """The side that `word` must name. It must be the `common` side of all rows, if there is one."""
    if (side := side_named(word)) is None:
        raise InputError(f"expected left or right (or L, R), not {brief(word, 40)!r}")
    if common not in (None, side):
        raise InputError(f"a {side} condition stands among the {common} ones")
    return side


def read_weight(base: SkewField[E], text: str) -> Scalar:
    """A weight, as a scalar of the ground field. `true` and `false` stand for 1 and 0."""
    text = {"true": "1", "false": "0"}.get(text.strip().lower(), text)
    finite = offered(base, FiniteDimensional)
    weight = read_scalar(Rationals() if finite is None else finite.field, text)
    if weight and re.match(r"\s*[-−–][^-−–+]*(?:[eE][-+][0-9]+)?$", text):
        raise InputError(f"a weight must not be negative, and {brief(text, 40)} is")
    return weight


def refuse_dates(text: str) -> str:
    """`text`, unless it is a date that would be read as a difference or a quotient."""
    if _DATE.fullmatch(text):
        raise InputError(f"{brief(text, 40)!r} looks like a date; write a number, such as of days")
    return text


_Cells = tuple[int, list[str]]
"""A line number, and the cells of the row that begins there."""
_Rows = Iterable[_Cells]

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
"""A translation that removes the marks which no editor shows."""
_DOUBTFUL = r"(?<![0-9.,])[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}(?![0-9]|[eE][-+]?[0-9])"
"""A number such as 1,234, in which the mark could separate thousands."""
_THOUSANDS_MARK = "[\u00a0\u2009\u202f'’]"
_WITH_THOUSANDS = re.compile(rf"(?<![0-9.,])[0-9]{{1,3}}(?:{_THOUSANDS_MARK}[0-9]{{3}})+(?![0-9])")
_MISSING_VALUES = {"nan", "inf", "infinity", "#n/a", "<na>", "null", "none"}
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
    return sum(map(bool, cells)) > 2 and any(map(side_named, cells))


def _are_numbers(cells: Sequence[str]) -> bool:
    """Whether most of a row is plain numbers, and at least two."""
    count = sum(_NUMBER.fullmatch(cell) is not None for cell in cells)
    return count > 1 and 3 * count > 2 * sum(map(bool, cells))


def _doubtful_marks(cells: Sequence[str], delimiter: str) -> str:
    """The marks, of comma and point, that could separate thousands in these cells.

    A mark is surely decimal where it does not stand before exactly three digits.
    """
    text = " ".join(cells)
    if "," not in text:
        return ""
    decimal = [mark for mark in ",." if mark in re.sub(_DOUBTFUL.format(mark=mark), "", text)]
    if "," in decimal:
        return ",." if "." in decimal else "."
    return "" if delimiter == ";" and "." not in text else ","


_WHOLE_ENDINGS = [("",), ("s",), ("lr",), ("leftright",)]
"""The endings of a heading that holds a whole element or side: "node", "nodes", "side (L/R)"."""
_COMPONENT_ENDINGS = [tuple(q + c for c in four) for q in ("", "q") for four in COMPONENTS]
_ENDING = re.compile(r"(?!id|no).{0,2}|leftright|real|scalar|imag.*")
"""What could end a heading of either sort. Others, such as "node id", belong to other columns."""
_IMAGINARY_THEN_REAL = re.compile(r"(.*)im(?:ag|aginary)?(.*),\1re(?:al)?\2")
_MUST_NOT_BE_IGNORED = [set("ijk"), set("xyz"), {"im"}, {"imag"}, {"shift"}, {"shifts"}]


def _labels(cells: Sequence[str]) -> list[str]:
    """The cells in lower case, without spaces and signs."""
    return list(map(plain_label, cells[:1000]))


def _name_list(given: Names, header: Sequence[str]) -> list[str]:
    """The `given` names as a list. Commas separate them, unless a heading has those commas."""
    if isinstance(given, str):
        return [given] if given in header else [name.strip() for name in given.split(",")]
    if not isinstance(given, Sequence) or not given or not all(isinstance(n, str) for n in given):
        raise CoercionError(f"expected the name of a column, or several, not {quoted(given)}")
    return list(given)


def _mentions(cells: Sequence[str], word: str, given: Names) -> bool:
    """Whether a cell begins like the heading of `word`: the `given` one, or the usual one."""
    wanted = [word] if given is None else _name_list(given, cells)
    starts = tuple(filter(None, _labels(wanted)))
    return any(name.startswith(starts) for name in _labels(cells)) or wanted[0] in cells


def _columns_of_word(header: Sequence[str], word: str, several: bool) -> list[int] | None:
    """The column whose heading is `word`; or, if `several`, those of its four components."""
    endings = {}
    for n, name in enumerate(_labels(header)):
        if name.startswith(word) and _ENDING.fullmatch(name, len(word)):
            endings[n] = name.removeprefix(word)
    for suffixes in _WHOLE_ENDINGS + (_COMPONENT_ENDINGS if several else []):
        if sorted(endings.values()) == sorted(suffixes):
            return sorted(endings, key=lambda n: suffixes.index(endings[n]))
    return None


def _columns_called(header: Sequence[str], name: str) -> list[int]:
    """The columns called `name`. Failing that, case and signs are ignored; and then a unit too."""
    for form in str, plain_label, lambda cell: plain_label(re.split(r"[\[(]", cell)[0]):
        if found := [n for n, cell in enumerate(header) if form(cell) == form(name) != ""]:
            return found
    return []


def _given_columns(header: Sequence[str], given: Names, several: bool) -> list[int]:
    """The columns with the `given` headings, the real part first."""
    listed, columns = _name_list(given, header), []
    for name in listed:
        found = _columns_called(header, name)
        may_be_a_start = not found and several and len(listed) == 1
        if may_be_a_start and (four := _columns_of_word(header, plain_label(name), several)):
            return four
        if len(found) != 1:
            count, shown = "more than one" if found else "no", brief(", ".join(header))
            raise InputError(f"{count} column is called {brief(name, 40)!r}, among {shown}")
        columns += found
    if len(columns) > 1 and not several:
        raise InputError(f"expected the name of one column, not {quoted(given)}")
    # Names such as im, or x, y, z, or i, j, k tell the order. Of others, the real part is first.
    if len(listed) == 2 and _IMAGINARY_THEN_REAL.fullmatch(",".join(_labels(listed))):
        return columns[::-1]
    if order := component_order(listed):
        first, second = (plain_label(listed[n]) for n in order[1:3])
        if {("x", "y"), ("i", "j")} & set(zip(first, second, strict=False)):
            return [columns[n] for n in order]
    return columns


def find_columns(header: Sequence[str], word: str, given: Names) -> list[int]:
    """The columns of `word`: those that are `given`, or else those with its usual headings."""
    several = word in ("node", "value")
    if given is not None:
        return _given_columns(header, given, several)
    if columns := _columns_of_word(header, word, several):
        return columns
    four = f", or the four columns {word}_w, {word}_x, {word}_y, {word}_z" if several else ""
    shown = ", ".join(brief(cell, 30) for cell in header if plain_label(cell).startswith(word))
    option = "name its column, or give one side for all rows," if word == "side" else "name them"
    raise InputError(
        f"expected one column {word!r}{four}; found {shown or 'none'}. "
        f"Or {option} with the option {word}"
    )


def _required(layout: Layout) -> Layout:
    """The parts that must have columns: all but a side for all rows, and a weight with no name."""
    optional = {"side": side_named(layout.get("side")), "weight": layout.get("weight") is None}
    return {word: given for word, given in layout.items() if not optional.get(word)}


def read_header(header: Sequence[str], layout: Layout) -> Columns:
    """The columns in use. Others are ignored, unless they seem to hold a part of the problem."""
    columns = {word: find_columns(header, word, given) for word, given in _required(layout).items()}
    for word in sorted(layout.keys() - columns.keys()):
        if found := _columns_called(header, word) or _columns_of_word(header, word, several=False):
            is_doubtful = word == "weight" and len(found) > 1
            columns[word] = find_columns(header, word, None) if is_doubtful else found
    used = [n for own in columns.values() for n in own]
    if len(columns) > 1 and (twice := [header[n] for n in used if used.count(n) > 1]):
        raise InputError(f"the column {brief(twice[0], 40)!r} is used twice")
    if any(layout[word] is None for word in layout.keys() & {"node", "value"}):
        others = {name for n, name in enumerate(_labels(header)) if n not in used}
        if ignored := [group for group in _MUST_NOT_BE_IGNORED if group <= others]:
            raise InputError(
                f"the heading {', '.join(sorted(ignored[0]))} would be ignored. Name components as "
                "node_i or value_i, or with the options node and value; shifts need a JSON file"
            )
    return columns


_HEADER_WITHIN = 100
"""The number of rows among which the header is sought."""
_RING_LINE = re.compile(r'^[ "]*# *ring *[:=](.*)', re.IGNORECASE | re.MULTILINE)


def ring_line(text: str) -> Json | None:
    """The name in the line `# ring: NAME`, if there is one."""
    text = text.translate(_INVISIBLE)
    found = {match[1].strip('",;\t| '): match.start() for match in _RING_LINE.finditer(text)}
    names = [Json(name, text.count("\n", 0, at) + 1, 1) for name, at in islice(found.items(), 2)]
    if len(names) > 1:
        raise names[1].error("a second ring is named")
    return names[0] if names else None


class _Table(Generic[E]):
    """The rows `below` a header, read in a ring. An error names its line and its column.

    Whether "1,234" is a decimal or a whole number depends on the other numbers in the table, so
    these are all looked at first.
    """

    def __init__(
        self, base: SkewField[E], delimiter: str, top: _Cells, columns: Columns, below: _Rows
    ) -> None:
        self._base, self._delimiter, self._columns = base, delimiter, columns
        self._finite: FiniteDimensional[E] | None = offered(base, FiniteDimensional)
        line, self._header = top
        self._header_labels = _labels(self._header)
        self._rows = [row for row in below if not self._is_skipped(*row)]
        if not self._rows:
            raise InputError(f"line {line}: the table has a header, and no rows below it")
        end, last = self._rows[-1]
        for word in filter(_SUMMARY.fullmatch, last):
            if sum(word in cells for _, cells in self._rows) == 1:
                raise InputError(f"line {end}: {word!r} marks a summary of the rows; remove it")
        for own in columns["node"], columns.get("value", []):
            if len(own) > 1 and (self._finite is None or len(own) != self._finite.dimension):
                raise InputError(f"line {line}: {len(own)} component columns do not fit {base}")
        used = [n for word, own in columns.items() if word != "side" for n in own]
        numbers = [cells[n] for _, cells in self._rows for n in used if n < len(cells)]
        self._doubtful = marks = _doubtful_marks(numbers, delimiter)
        self._ambiguous = re.compile(_DOUBTFUL.format(mark=marks)) if marks else None
        symbols = base.symbols()
        units = (c for c in "ijk" if c in symbols and not any(c.upper() in s for s in symbols))
        self._respelling = str.maketrans({",": "."} | {c.upper(): c for c in units})

    def _is_skipped(self, line: int, cells: list[str]) -> bool:
        """Whether a row repeats the header, or is a comment: # before words or a side.

        A label such as #1 or #N/A begins no comment.
        """
        first, *others = cells
        if plain_label(first) == self._header_labels[0] and _labels(cells) == self._header_labels:
            return True
        if not first.startswith("#") or _ERROR_VALUE.fullmatch(first):
            return False
        if self._delimiter == " ":
            return True
        is_label = not any(0 in own for own in self._columns.values())
        if is_label and _is_condition(others):
            return False
        if " " in first or not any(others) or side_named(first.lstrip("#")):
            return True
        if is_label and "side" not in self._columns and self._header[0] != "#":
            raise InputError(
                f"line {line}: {brief(first, 40)!r} may be a label or begin a comment; "
                "remove the #, or put a space after it"
            )
        return False

    def __iter__(self) -> Iterator[_Cells]:
        """The rows, each once it is checked that its cells stand under headings."""
        for line, cells in self._rows:
            if self._delimiter == " " and len(cells) != (width := len(self._header)):
                raise InputError(
                    f"line {line}: expected {width} cells between spaces, not {len(cells)}"
                )
            for n, cell in enumerate(cells[1:], 1):  # A nameless first column holds row numbers.
                if cell and not any(self._header[n : n + 1]):
                    raise InputError(
                        f"line {line}, column {n + 1}: {brief(cell, 40)!r} stands under no "
                        f"heading. A cell that holds {self._delimiter!r} must be in quotes"
                    )
            yield line, cells

    def in_notation(self, cell: str) -> str:
        """A cell in the library's notation. One that is ambiguous is refused."""
        if "." not in self._doubtful and DECIMAL.fullmatch(cell):
            return cell
        if not cell:
            raise InputError("the cell is empty")
        if cell.lower().lstrip("+-") in _MISSING_VALUES:
            raise InputError(f"{cell!r} marks a value that is missing or not finite; drop this row")
        if _DEBIT.fullmatch(cell := refuse_dates(cell.removeprefix("'"))):
            raise InputError(
                f"{cell!r} looks like a negative number in an account; write it plainly"
            )
        cell = _WITH_THOUSANDS.sub(lambda match: re.sub(_THOUSANDS_MARK, "", match[0]), cell)
        if self._ambiguous and (match := self._ambiguous.search(cell)):
            digits = match[0]
            raise InputError(
                f"{digits!r} is ambiguous: write {digits[:-4]}{digits[-3:]} for the whole number, "
                f"or {digits}0 for the decimal one"
            )
        return cell.translate(self._respelling)

    def read(self, row: _Cells, word: str, reader: Callable[[str], T]) -> list[T]:
        """What `reader` makes of each cell of `word` in a row."""
        (line, cells), found = row, []
        for n in self._columns.get(word, ()):
            try:
                if n >= len(cells):
                    raise InputError("the row ends before this column")
                found.append(reader(cells[n]))
            except SkewInterpError:
                with located(f"line {line}, column {n + 1} ({brief(self._header[n], 30)})"):
                    raise
        return found

    def _component(self, base: FiniteDimensional[E], cell: str) -> Scalar:
        text = self.in_notation(cell)
        if DECIMAL.fullmatch(text) and not base.field.characteristic:
            return read_scalar(base.field, text)
        x = base(text)
        if x != base.scalar(c := base.coordinates(x)[0]):
            raise InputError(f"a component must be a plain number, not {brief(cell, 40)!r}")
        return c

    def element(self, row: _Cells, word: str) -> E:
        """The node or the value: as text in one column, or as a coordinate in each."""
        if (base := self._finite) is None or len(self._columns[word]) == 1:
            return self.read(row, word, lambda cell: self._base(self.in_notation(cell)))[0]
        return base.from_coordinates(self.read(row, word, partial(self._component, base)))


def _columns_if_header(cells: list[str], layout: Layout) -> Columns | None:
    """The columns in use, if a row mentions enough of the side, the node and the value.

    A problem with the usual headings needs two of them. Otherwise one will do.
    """
    if layout == {"node": None} and (order := component_order(cells)):
        return {"node": order}
    required = _required(layout)
    count = sum(_mentions(cells, word, required.get(word)) for word in layout if word != "weight")
    is_usual = "value" in layout and layout["node"] is None and layout["value"] is None
    return read_header(cells, layout) if count >= (2 if is_usual else 1) else None


def _check_header(top: _Cells, columns: Columns, above: _Rows, delimiter: str) -> None:
    """Check that a header is no row of data, and that the rows above it are mere titles."""
    line, header = top
    positions = columns["node"] + columns.get("value", [])

    def holds_numbers(cells: list[str]) -> bool:
        return all(_NUMBER.fullmatch(cells[n]) for n in positions)

    if holds_numbers(header):
        used = brief(",".join(header[n] for n in positions), 40)
        raise InputError(
            f"line {line}: {used!r} may be data or a header. The options take the headings of "
            "columns, not their numbers; give the table a header in words"
        )
    for line, cells in above:
        fits = len(cells) == len(header)
        if "side" in columns:
            stray = _is_condition(cells) and (fits or delimiter != " ")
        else:
            # One number beside a word is a logger's setting, such as "rate,100".
            is_setting = len(positions) == 1 < len(cells)
            stray = fits and (_are_numbers(cells) or (holds_numbers(cells) and not is_setting))
        is_comment = cells[0].startswith("# ") or side_named(cells[0].partition("#")[2])
        if stray and not is_comment:
            raise InputError(f"line {line}: a condition stands above the header")


def _without_header(text: str, base: SkewField[E]) -> _Table[E]:
    """A table with one node in each line, as text or as four numbers."""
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
    top = line, ["node"] if width == 1 else ["w", "x", "y", "z"]
    return _Table(base, delimiter, top, {"node": list(range(width))}, _split(text, delimiter))


def _find_table(text: str, base: SkewField[E], layout: Layout) -> _Table[E]:
    """The table below the first row that is a header. Titles may stand above it.

    Of the rows that resemble a header and are refused, the one with the most cells is reported.
    Spaces are tried as the delimiter only if no other has split such a row.
    """
    text, refusal, width = text.translate(_INVISIBLE), None, 0
    for delimiter in ",;\t| ":
        rows, above = _split(text, delimiter), list[_Cells]()
        for line, cells in islice(rows, 0 if delimiter == " " and width > 1 else _HEADER_WITHIN):
            cells = cells[1:] if delimiter == " " and cells[0] == "#" else cells
            try:
                with located(f"line {line}"):
                    columns = _columns_if_header(cells, layout)
            except InputError as error:
                if len(cells) >= width:
                    refusal, width = error, len(cells)
                columns = None
            if columns is not None:
                _check_header((line, cells), columns, above, delimiter)
                return _Table(base, delimiter, (line, cells), columns, rows)
            above.append((line, cells))
    if refusal is None and layout == {"node": None}:
        return _without_header(text, base)
    raise refusal or _no_header(text, layout)


def _no_header(text: str, layout: Layout) -> InputError:
    """The error for a table in which no row has the wanted columns."""
    wanted = _required(layout).items()
    names = ",".join(name for word, given in wanted for name in _name_list(given or word, ()))
    line, cells = next(_split(text, ","), (0, []))
    if not cells:
        return InputError(f"line 1: the file is empty; it needs the header {names}")
    found = brief(",".join(cells), 60)
    advice = ". The options node, value and side name other columns" if "value" in layout else ""
    return InputError(
        f"line {line}: expected a header with the columns {names}, not {found!r}{advice}"
    )


def read_table(text: str, base: SkewField[E], layout: Layout) -> Iterator[Row[E]]:
    """Read a table of conditions."""
    table, common = _find_table(text, base, layout), side_named(layout["side"])
    for row in table:
        sides = table.read(row, "side", partial(read_side, common=common))
        weights = table.read(row, "weight", lambda cell: read_weight(base, table.in_notation(cell)))
        side = sides[0] if sides else read_side(common)
        weight = weights[0] if weights else None
        try:
            yield Row(row[0], side, table.element(row, "node"), table.element(row, "value"), weight)
        except InputError:
            if weight != 0:  # A sample of weight 0 may be missing.
                raise


def read_node_table(text: str, base: SkewField[E], given: Names) -> list[E]:
    """Read the nodes in the `given` columns of a table. One with nothing else needs no header."""
    table = _find_table(text, base, {"node": given})
    return [table.element(row, "node") for row in table]
