"""The conditions of a problem file, each with the line that it came from."""

from typing import Any, NamedTuple

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.errors import InputError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing
from skewinterp.rings.shortcuts import SIDES, Side

SIDE_WORDS: dict[str, Side] = {"left": "left", "l": "left", "right": "right", "r": "right"}


class Row(NamedTuple):
    """One condition of a file."""

    line: int
    side: Side
    node: Any
    value: Any


class ProblemFile(NamedTuple):
    """A problem, and the line of each condition by its (side, index)."""

    problem: Problem[Any]
    lines: dict[tuple[str, int], int]


def read_side(word: object) -> Side:
    """A side as people write it."""
    side = SIDE_WORDS.get(str(word).strip().lower())
    if side is None:
        raise InputError(f"expected left or right (or L, R), not {brief(word, 40)!r}")
    return side


def assemble(ring: OreRing[Any], rows: list[Row], shifts: Any = ()) -> ProblemFile:
    """The problem that the `rows` state."""
    left, right = ([row for row in rows if row.side == side] for side in SIDES)
    problem = Problem(ring, [row[2:] for row in left], [row[2:] for row in right], shifts=shifts)
    lines = {(str(row.side), n): row.line for own in (left, right) for n, row in enumerate(own)}
    return ProblemFile(problem, lines)
