"""Where a file keeps its conditions; and these, each with the line that it came from."""

from collections.abc import Sequence
from typing import Generic, NamedTuple

from skewinterp.algorithms.problem import Conditions, Problem
from skewinterp.errors import InputError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing
from skewinterp.rings.fields.rationals import Rationals
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, has, require
from skewinterp.rings.shortcuts import SIDES, Side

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
    """A problem, the line of each condition by its (side, index), and the weights, left first."""

    problem: Problem[Scalar]
    lines: dict[tuple[str, int], int]
    weights: list[Scalar] | None = None


def read_side(word: object, common: Side | None = None) -> Side:
    """A side as people write it. It must agree with a `common` one."""
    side = SIDE_WORDS.get(str(word).strip().lower())
    if side is None:
        raise InputError(f"expected left or right (or L, R), not {brief(word, 40)!r}")
    if common not in (None, side):
        raise InputError(f"a {side} condition stands among the {common} ones")
    return side


def read_weight(base: SkewField[E], text: str) -> Scalar:
    """A weight, as a scalar of the ground field."""
    if has(base, FiniteDimensional):
        return read_scalar(require(base, FiniteDimensional, "a weight").field, text)
    return Rationals()(text)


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
