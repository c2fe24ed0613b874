"""Which columns of a table hold the side, the node and the value."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from skewinterp.errors import InputError
from skewinterp.notation import brief

_WORDS = "side", "node", "value"
_WHOLE = [("",), ("s",), ("lr",), ("leftright",)]
_COMPONENTS = [
    *(tuple(q + c for c in four) for q in ("", "q") for four in ("0123", "1234", "wxyz", "abcd")),
    *((real, *"ijk") for real in ("", "0", "1", "r", "re", "real", "w")),
]
_LIKE_A_COMPONENT = re.compile(r"(?!id|no).{0,2}|real|imag.*")
_MUST_NOT_BE_IGNORED = [set("ijk"), set("xyz"), {"im"}, {"imag"}, {"shift"}, {"shifts"}]


class Columns(NamedTuple):
    """Positions, from 0. A node or a value has one column, or four."""

    side: int
    node: list[int]
    value: list[int]


def names(cells: Sequence[str]) -> list[str]:
    """The cells in lower case, without spaces and signs."""
    return [re.sub(r"[\W_]", "", cell[:60].lower()) for cell in cells[:1000]]


def resembles_header(cells: Sequence[str]) -> bool:
    """Whether the cells name at least two of the three things."""
    found = names(cells)
    return sum(any(name.startswith(word) for name in found) for word in _WORDS) > 1


def _find(header: Sequence[str], word: str) -> list[int]:
    found = {n: name[len(word) :] for n, name in enumerate(names(header)) if name.startswith(word)}
    meant = {n: s for n, s in found.items() if (s,) in _WHOLE or _LIKE_A_COMPONENT.fullmatch(s)}
    for suffixes in _WHOLE + (_COMPONENTS if word != "side" else []):
        if sorted(meant.values()) == sorted(suffixes):
            return sorted(meant, key=lambda n: suffixes.index(meant[n]))
    wanted = f"one column {word!r}"
    if word != "side":
        wanted += f", or the four columns {word}_w, {word}_x, {word}_y, {word}_z"
    shown = ", ".join(brief(header[n], 30) for n in found) or "none"
    raise InputError(f"expected {wanted}; found {shown}")


def read_header(header: Sequence[str]) -> Columns:
    """The columns in use. Others are ignored, unless they seem to hold a part of the problem."""
    (side,), node, value = (_find(header, word) for word in _WORDS)
    for group in _MUST_NOT_BE_IGNORED:
        if group <= set(names(header)):
            raise InputError(
                f"the heading {', '.join(sorted(group))} would be ignored. Name components as "
                "node_i or value_i; shifts need a JSON file"
            )
    return Columns(side, node, value)
