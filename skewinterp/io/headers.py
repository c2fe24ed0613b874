"""Which columns of a table hold the side, the node, the value and the weight."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from skewinterp.errors import CoercionError, InputError
from skewinterp.io.rows import Layout, Names
from skewinterp.notation import brief, quoted
from skewinterp.rings.foreign import COMPONENTS, component_order, plain_label

_WHOLE = [("",), ("s",), ("lr",), ("leftright",)]
_COMPONENTS = [tuple(q + c for c in four) for q in ("", "q") for four in COMPONENTS]
_LIKE_A_COMPONENT = re.compile(r"(?!id|no).{0,2}|real|scalar|imag.*")
_MUST_NOT_BE_IGNORED = [set("ijk"), set("xyz"), {"im"}, {"imag"}, {"shift"}, {"shifts"}]


class Columns(NamedTuple):
    """Positions, from 0. A node or a value has one column, or one for each coordinate."""

    node: list[int]
    value: list[int]
    side: list[int]
    weight: list[int]


def names(cells: Sequence[str]) -> list[str]:
    """The cells in lower case, without spaces and signs."""
    return list(map(plain_label, cells[:1000]))


def _listed(given: Names, header: Sequence[str]) -> list[str]:
    if isinstance(given, str):
        return [given] if given in header else [name.strip() for name in given.split(",")]
    if not isinstance(given, Sequence) or not given or not all(isinstance(n, str) for n in given):
        raise CoercionError(f"expected the name of a column, or several, not {quoted(given)}")
    return list(given)


def mentions(cells: Sequence[str], word: str, given: Names) -> bool:
    """Whether a cell begins like the heading of `word`: the `given` one, or the usual one."""
    wanted = [word] if given is None else _listed(given, cells)
    starts = tuple(filter(None, names(wanted)))
    return any(name.startswith(starts) for name in names(cells)) or wanted[0] in cells


def resembles_header(cells: Sequence[str], layout: Layout) -> bool:
    """Whether the cells mention two of side, node and value; or one, if the user named columns."""
    given = {
        "side": None if layout.common_side else layout.side,
        "node": layout.node,
        "value": layout.value,
    }
    count = sum(mentions(cells, word, own) for word, own in given.items())
    return count > (layout.node is None and layout.value is None)


def _beginning_with(header: Sequence[str], word: str, several: bool) -> list[int] | None:
    found = {n: name[len(word) :] for n, name in enumerate(names(header)) if name.startswith(word)}
    meant = {n: s for n, s in found.items() if (s,) in _WHOLE or _LIKE_A_COMPONENT.fullmatch(s)}
    for suffixes in _WHOLE + (_COMPONENTS if several else []):
        if sorted(meant.values()) == sorted(suffixes):
            return sorted(meant, key=lambda n: suffixes.index(meant[n]))
    return None


def _usual(header: Sequence[str], word: str, several: bool) -> list[int]:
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


def find(header: Sequence[str], word: str, given: Names) -> list[int]:
    """The columns of `word`: those that are `given`, or else the usual ones."""
    several = word in ("node", "value")
    return _usual(header, word, several) if given is None else _named(header, given, several)


def read_header(header: Sequence[str], layout: Layout) -> Columns:
    """The columns in use. Others are ignored, unless they seem to hold a part of the problem."""

    def optional(word: str) -> list[int]:
        return _called(header, word) or _beginning_with(header, word, False) or []

    side = optional("side") if layout.common_side else find(header, "side", layout.side)
    node, value = find(header, "node", layout.node), find(header, "value", layout.value)
    weight = optional("weight") if layout.weighted else []
    if layout.weight is not None or len(weight) > 1:
        weight = find(header, "weight", layout.weight)
    used = [*node, *value, *side, *weight]
    if twice := [header[n] for n in used if used.count(n) > 1]:
        raise InputError(f"the column {brief(twice[0], 40)!r} is used twice")
    if None in (layout.node, layout.value):
        refuse_to_ignore(header, used)
    return Columns(node, value, side, weight)


def refuse_to_ignore(header: Sequence[str], used: Sequence[int]) -> None:
    """Check that no column beside the `used` ones seems to hold a part of the problem."""
    others = {name for n, name in enumerate(names(header)) if n not in used}
    for group in _MUST_NOT_BE_IGNORED:
        if group <= others:
            raise InputError(
                f"the heading {', '.join(sorted(group))} would be ignored. Name components as "
                "node_i or value_i, or with the options node and value; shifts need a JSON file"
            )
