"""Problems and nodes as tables.

Nothing is guessed: a row is read, or it is empty or a comment, or the file is refused.
"""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from skewinterp.errors import InputError, SkewInterpError
from skewinterp.io.cells import (
    DELIMITERS,
    Record,
    Spelling,
    are_numbers,
    is_condition,
    records,
    visible,
)
from skewinterp.io.headers import (
    Columns,
    find,
    mentions,
    names,
    read_header,
    refuse_to_ignore,
    resembles_header,
)
from skewinterp.io.rows import (
    SIDE_WORDS,
    Layout,
    ProblemFile,
    Row,
    assemble,
    read_side,
    read_weight,
)
from skewinterp.io.streams import located
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing
from skewinterp.rings.foreign import component_order
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, require

T = TypeVar("T")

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


class _Split(NamedTuple):
    """A table's delimiter, its header with the columns in use, and the rows below that."""

    delimiter: str
    header: Record
    columns: Columns
    below: Iterable[Record]


def _split(text: str, read: Callable[[list[str]], Columns | None]) -> _Split | None:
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
                return _Split(delimiter, (line, cells), columns, rows)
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


def _is_comment(row: Record, split: _Split) -> bool:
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


class _Table(Generic[E]):
    """The rows of a table, read in a ring. An error names its line and its column."""

    def __init__(self, base: SkewField[E], split: _Split) -> None:
        self._base, self._delimiter, (top, self._header) = base, split.delimiter, split.header
        columns, heading = split.columns, names(self._header)
        self.rows = [
            (line, cells)
            for line, cells in split.below
            if (names(cells[:1]) != heading[:1] or names(cells) != heading)
            and not _is_comment((line, cells), split)
        ]
        if not self.rows:
            raise InputError(f"line {top}: the table has a header, and no rows below it")
        for own in columns.node, columns.value:
            if len(own) > 1 and len(own) != getattr(base, "dimension", None):
                raise InputError(f"line {top}: {len(own)} component columns do not fit {base}")
        used = columns.node + columns.value + columns.weight
        numbers = [cells[n] for _, cells in self.rows for n in used if n < len(cells)]
        self._spelling = Spelling(numbers, split.delimiter, base.symbols())

    def check_width(self, row: Record) -> None:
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

    def cell(self, row: Record, n: int, read: Callable[[str], T]) -> T:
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
        x = base(self._spelling(cell))
        if x != base.scalar(c := base.coordinates(x)[0]):
            raise InputError(f"a component must be a plain number, not {brief(cell, 40)!r}")
        return c

    def element(self, row: Record, own: list[int]) -> E:
        if len(own) == 1:
            return self.cell(row, own[0], lambda cell: self._base(self._spelling(cell)))
        base: FiniteDimensional[E] = require(self._base, FiniteDimensional, "components")
        return base.from_coordinates(
            [self.cell(row, n, partial(self._component, base)) for n in own]
        )


def _no_header(text: str, wanted: str, advice: str = "") -> InputError:
    line, cells = next(records(text, ","), (0, []))
    if not cells:
        return InputError(f"line 1: the file is empty; it needs the header {wanted}")
    found = brief(",".join(cells), 60)
    return InputError(
        f"line {line}: expected a header with the columns {wanted}, not {found!r}{advice}"
    )


def _shown(given: object, word: str) -> str:
    return ",".join(given) if isinstance(given, list | tuple) else str(given or word)


def read_table(text: str, ring: OreRing[E], layout: Layout) -> ProblemFile:
    """Read a table of conditions."""
    text, common = visible(text), layout.common_side
    split = _split(
        text, lambda row: read_header(row, layout) if resembles_header(row, layout) else None
    )
    if split is None:
        wanted = "" if common else _shown(layout.side, "side") + ","
        wanted += f"{_shown(layout.node, 'node')},{_shown(layout.value, 'value')}"
        raise _no_header(text, wanted, ". The options node, value and side name other columns")
    table, (node, value, side, weight) = _Table(ring.base, split), split.columns
    rows = []
    for row in table.rows:
        table.check_width(row)
        own = table.cell(row, side[0], partial(read_side, common=common)) if side else common
        assert own is not None
        elements = table.element(row, node), table.element(row, value)
        rows.append(
            Row(row[0], own, *elements, *(table.cell(row, n, table.weight) for n in weight))
        )
    return assemble(ring, rows)


def _node_columns(layout: Layout, cells: list[str]) -> Columns | None:
    if layout.node is None and (order := component_order(cells)):
        return Columns(order, [], [], [])
    if not mentions(cells, "node", layout.node):
        return None
    node = find(cells, "node", layout.node)
    if layout.node is None:
        refuse_to_ignore(cells, node)
    return Columns(node, [], [], [])


def _without_header(text: str) -> _Split:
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
    return _Split(delimiter, (line, header), columns, records(text, delimiter))


def read_node_table(text: str, base: SkewField[E], layout: Layout) -> list[E]:
    """Read the nodes of a table. It needs no header if it holds nothing else."""
    text = visible(text)
    split = _split(text, partial(_node_columns, layout))
    if split is None and layout.node is not None:
        raise _no_header(text, _shown(layout.node, "node"))
    split = split or _without_header(text)
    table, nodes = _Table(base, split), []
    for row in table.rows:
        table.check_width(row)
        nodes.append(table.element(row, split.columns.node))
    return nodes
