"""Problems and nodes in JSON, saved or written by hand."""

import re
from collections.abc import Iterator

from skewinterp.io.elements import decode_element
from skewinterp.io.headers import find, read_header
from skewinterp.io.rows import Layout, ProblemFile, Row, assemble, read_side, read_weight
from skewinterp.io.tree import Node
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing
from skewinterp.rings.foreign import component_order
from skewinterp.rings.protocols import E, SkewField
from skewinterp.rings.shortcuts import SIDES, Side

_LISTS = {"ring", "left", "right", "conditions", "shifts", "polynomial"}
_RING_KEYS = "a", "b", "tolerance", "precision", "twist", "derivation"


def _joined(entry: Node, positions: list[int]) -> Node:
    """One member of an object, or several as a list of coordinates."""
    members = list(entry.of(dict).values())
    chosen = [members[n] for n in positions]
    return chosen[0] if len(chosen) == 1 else entry._replace(value=chosen)


def _element(base: SkewField[E], node: Node) -> E:
    if isinstance(node.value, dict) and (order := component_order(list(node.value))):
        node = _joined(node, order)
    return decode_element(base, node)


def _node_text(base: SkewField[E], key: str) -> str:
    """A key as a node. Its letter case counts only where the ring has symbols in upper case."""
    return key if any(name != name.lower() for name in base.symbols()) else key.lower()


def _members(entry: Node, layout: Layout) -> tuple[Node | None, Node, Node, Node | None]:
    """The side, the node, the value and the weight in an object."""
    if layout.node is None and layout.value is None:
        for key, extra in entry.value.items():
            if re.fullmatch("(node|value).+|shift", key):
                raise extra.fail(f"the key {brief(key, 40)!r} would be ignored; remove it")
        entry.member("node"), entry.member("value")
        entry = entry._replace(value={k: v for k, v in entry.value.items() if v.value is not None})
    columns = entry.make(read_header, list(entry.value), layout)
    side, weight = (_joined(entry, own) if own else None for own in columns[2:])
    return side, _joined(entry, columns.node), _joined(entry, columns.value), weight


def _condition(base: SkewField[E], entry: Node, side: Side | None, layout: Layout) -> Row[E]:
    """A condition, from the list of one `side` or from a list of any."""
    common, word, weight = side or layout.common_side, None, None
    if isinstance(entry.value, dict):
        word, node, value, weight = _members(entry, layout._replace(side=side or layout.side))
    elif side or (common and len(entry.entries()) == 2):
        node, value = entry.entries(2)
    else:
        word, node, value = entry.entries(3)
    if layout.weight is not None and weight is None:
        raise entry.fail(f"expected an object with the key {brief(layout.weight, 40)!r}")
    stated = word.make(read_side, word.of(str), common) if word else read_side(common)
    scalar = weight and weight.make(read_weight, base, weight.of(str))
    return Row(entry.line, stated, _element(base, node), _element(base, value), scalar)


def _rows(base: SkewField[E], root: Node, layout: Layout) -> Iterator[Row[E]]:
    if isinstance(root.value, list):
        yield from (_condition(base, entry, None, layout) for entry in root.entries())
        return
    if not root.of(dict).keys() & {*SIDES, "conditions"}:
        raise root.fail('a problem needs the key "left" or "right"')
    for side in (*SIDES, None):
        if (given := root.get(side or "conditions")) is None:
            continue
        if side and given.value:
            given.make(read_side, side, layout.common_side)
        if side and isinstance(given.value, dict):
            for value in given.value.values():
                yield Row(
                    value.line,
                    side,
                    value.make(base, _node_text(base, value.key)),
                    _element(base, value),
                )
        else:
            yield from (_condition(base, entry, side, layout) for entry in given.entries())


def refuse_other_keys(root: Node) -> None:
    """Check that nothing in a problem would be ignored that could be a part of it."""
    for key, node in root.value.items() if isinstance(root.value, dict) else ():
        if key in _RING_KEYS:
            raise node.fail(f'the key {key!r} belongs inside "ring", beside "backend"')
        if key not in _LISTS and isinstance(node.value, list | dict):
            raise node.fail(
                f'unknown key {brief(key, 40)!r}; conditions stand under "left" and "right"'
            )


def decode_conditions(root: Node, ring: OreRing[E], layout: Layout) -> ProblemFile:
    """The conditions and the shifts in a document."""
    rows = list(_rows(ring.base, root, layout))
    listed = None if isinstance(root.value, list) else root.get("shifts")
    triples = (entry.entries(3) for entry in (listed.entries() if listed else ()))
    shifts = [[_element(ring.base, x) for x in triple] for triple in triples]
    return assemble(ring, rows, [((a, b), shift) for a, b, shift in shifts])


def decode_nodes(root: Node, base: SkewField[E], layout: Layout) -> list[E]:
    """A list of nodes, which may stand under the key "nodes"."""
    nodes = []
    for entry in (root if isinstance(root.value, list) else root.member("nodes")).entries():
        is_object = isinstance(entry.value, dict)
        if is_object and (layout.node or not component_order(list(entry.value))):
            entry = _joined(entry, entry.make(find, list(entry.value), "node", layout.node))
        nodes.append(_element(base, entry))
    return nodes
