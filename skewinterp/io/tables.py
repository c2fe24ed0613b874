"""Problems and nodes as tables.

Nothing is guessed: a row is read, or it is empty or a comment, or the file is refused.
"""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from skewinterp.errors import InputError, SkewInterpError
from skewinterp.io.cells import (
    Record,
    Spelling,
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
from skewinterp.io.outline import Split, find_header, is_comment, no_header, without_header
from skewinterp.io.rows import (
    Layout,
    ProblemFile,
    Row,
    assemble,
    read_side,
    read_weight,
)
from skewinterp.io.streams import located
from skewinterp.notation import brief
from skewinterp.notation.literals import DECIMAL
from skewinterp.polynomial import OreRing
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.foreign import component_order
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, require

T = TypeVar("T")


class _Table(Generic[E]):
    """The rows of a table, read in a ring. An error names its line and its column."""

    def __init__(self, base: SkewField[E], split: Split) -> None:
        self._base, self._delimiter, (top, self._header) = base, split.delimiter, split.header
        columns, heading = split.columns, names(self._header)
        self.rows = [
            (line, cells)
            for line, cells in split.below
            if (names(cells[:1]) != heading[:1] or names(cells) != heading)
            and not is_comment((line, cells), split)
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
        text = self._spelling(cell)
        if DECIMAL.fullmatch(text) and not base.field.characteristic:
            return read_scalar(base.field, text)
        x = base(text)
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


def _shown(given: object, word: str) -> str:
    return ",".join(given) if isinstance(given, list | tuple) else str(given or word)


def read_table(text: str, ring: OreRing[E], layout: Layout) -> ProblemFile:
    """Read a table of conditions."""
    text, common = visible(text), layout.common_side
    split = find_header(
        text, lambda row: read_header(row, layout) if resembles_header(row, layout) else None
    )
    if split is None:
        wanted = "" if common else _shown(layout.side, "side") + ","
        wanted += f"{_shown(layout.node, 'node')},{_shown(layout.value, 'value')}"
        raise no_header(text, wanted, ". The options node, value and side name other columns")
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


def read_node_table(text: str, base: SkewField[E], layout: Layout) -> list[E]:
    """Read the nodes of a table. It needs no header if it holds nothing else."""
    text = visible(text)
    split = find_header(text, partial(_node_columns, layout))
    if split is None and layout.node is not None:
        raise no_header(text, _shown(layout.node, "node"))
    split = split or without_header(text)
    table, nodes = _Table(base, split), []
    for row in table.rows:
        table.check_width(row)
        nodes.append(table.element(row, split.columns.node))
    return nodes
