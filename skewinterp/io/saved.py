"""The JSON of format 1 to objects."""

import re
from collections.abc import Iterable, Iterator, Sequence

from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.least_squares.fit import Fit, fit
from skewinterp.algorithms.problem import Problem
from skewinterp.errors import CoercionError
from skewinterp.io.elements import Written, decode_element, decode_polynomial
from skewinterp.io.elements import encode_element as encode_element
from skewinterp.io.elements import encode_polynomial as encode_polynomial
from skewinterp.io.json_tree import Node
from skewinterp.io.ring_records import Record, Ring, backend_of, decode_ring, encode_ring
from skewinterp.io.rows import USUAL, Layout, ProblemFile, Row, assemble, read_side, read_weight
from skewinterp.io.tables import find, read_header
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.foreign import component_order
from skewinterp.rings.protocols import E, Scalar, SkewField
from skewinterp.rings.shortcuts import SIDES, Side, Step

# Objects to the JSON of format 1.

FORMAT = 1

Saved = (
    Problem[Scalar] | Polynomial[Scalar] | SolutionSet[Scalar] | NewtonForm[Scalar] | Fit[Scalar]
)


def envelope(kind: str, ring: Ring) -> Record:
    """The keys with which every document begins."""
    return {"format": FORMAT, "kind": kind, "ring": encode_ring(ring)}


def _rows(ring: Ring, rows: Iterable[Sequence[Scalar]]) -> list[list[Written]]:
    return [[encode_element(ring.base, x) for x in row] for row in rows]


def _conditions(problem: Problem[Scalar]) -> Record:
    ring, shifts = problem.ring, [(a, b, shift) for (a, b), shift in problem.shifts]
    return {
        "left": _rows(ring, problem.left),
        "right": _rows(ring, problem.right),
        "shifts": _rows(ring, shifts),
    }


def encode(value: Saved) -> Record:
    """Anything that can be saved, as a document."""
    if isinstance(value, Polynomial):
        return envelope("polynomial", value.ring) | {"polynomial": encode_polynomial(value)}
    if isinstance(value, Problem):
        return envelope("problem", value.ring) | _conditions(value)
    if isinstance(value, NewtonForm):
        ring = value.ring
        steps = [[side, *_rows(ring, [[node, c]])[0]] for side, node, c in value.steps]
        scale = encode_element(ring.base, value.scale)
        return envelope("newton_form", ring) | {"scale": scale, "steps": steps}
    if isinstance(value, Fit):
        field, weights = value.ring.core.require_coordinates("a fit").field, value.weights
        return envelope("fit", value.ring) | {
            "degree": value.degree,
            "residual": value.residual,
            **_conditions(value.problem),
            "weights": weights and [field.format(field(w)) for w in weights],
        }
    if isinstance(value, SolutionSet):
        return envelope("solutions", value.ring) | {
            "size": value.size,
            "dimension": value.dimension,
            "has_shifts": value._parts.has_shifts,
            "polynomial": encode_polynomial(value.polynomial),
            "basis": list(map(encode_polynomial, value.basis)),
            "left_minimal": encode_polynomial(value.left_minimal),
            "right_minimal": encode_polynomial(value.right_minimal),
        }
    raise CoercionError(
        f"only a Problem, Polynomial, SolutionSet, NewtonForm or Fit is saved, not {brief(value)}"
    )


# Problems and nodes in JSON, saved or written by hand.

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


def _read_rows(base: SkewField[E], root: Node, layout: Layout) -> Iterator[Row[E]]:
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
    rows = list(_read_rows(ring.base, root, layout))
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


def _kind(root: Node) -> str:
    """Check the version, and tell what the document holds."""
    if isinstance(root.value, list):
        return "problem"
    if (version := root.get("format")) and version.integer() != FORMAT:
        advice = "; upgrade skewinterp" if version.integer() > FORMAT else ""
        raise version.fail(
            f"the file has format {version.value}, and this version reads {FORMAT}{advice}"
        )
    if kind := root.get("kind"):
        return kind.of(str)
    keys = set(root.of(dict))
    if "polynomial" not in keys or keys & {"left", "right", "conditions"}:
        return "problem"
    return "solutions" if "basis" in keys else "polynomial"


def _ring_node(root: Node) -> Node | None:
    _kind(root)
    return None if isinstance(root.value, list) else root.get("ring") or root.get("backend")


def stated_ring(root: Node) -> Ring | None:
    """The ring that a document names, if it names one."""
    node = _ring_node(root)
    return decode_ring(node) if node else None


def require_same_rule(own: Ring, ring: Ring) -> None:
    """Check that the numbers of a file over its `own` ring mean the same in `ring`."""
    if own != ring:
        ring.convert(own.gen())


def checked_ring(root: Node, ring: Ring) -> Ring:
    """`ring`, if it multiplies as the document's own ring does."""
    if (node := _ring_node(root)) and backend_of(node) != "custom":
        root.make(require_same_rule, decode_ring(node), ring)
    return ring


def decode_problem(root: Node, ring: Ring, layout: Layout = USUAL) -> ProblemFile:
    """The problem in a document, read in `ring`."""
    if (kind := _kind(root)) != "problem":
        raise root.fail(f"expected a problem, and this file is of the kind {brief(kind, 40)!r}")
    refuse_other_keys(root)
    return decode_conditions(root, ring, layout)


def _solutions(root: Node, ring: Ring) -> SolutionSet[Scalar]:
    keys = "polynomial", "left_minimal", "right_minimal"
    f, p, q = (decode_polynomial(ring, root.member(key)) for key in keys)
    basis = [decode_polynomial(ring, b) for b in root.member("basis").entries()]
    s = SolutionSet(f, basis, p, q)
    stated = [(root.get("size"), s.size), (root.get("dimension"), s.dimension)]
    if not p or not q or any(node and node.integer() != number for node, number in stated):
        raise root.fail("the size or the dimension does not fit the polynomials")
    if any(g.degree >= s.size for g in (f, *basis)):
        raise root.fail(f"the polynomial and the basis must have degree below {s.size}")
    s._parts.has_shifts = bool((flag := root.get("has_shifts")) and flag.value is True)
    return s


def _form(root: Node, ring: Ring) -> NewtonForm[Scalar]:
    steps = [
        Step(side.make(read_side, side.of(str)), *(decode_element(ring.base, x) for x in parts))
        for side, *parts in (entry.entries(3) for entry in root.member("steps").entries())
    ]
    scale = decode_element(ring.base, given := root.member("scale"))
    if (
        scale == ring.base.zero
        or not ring.base.is_central(scale)
        or (ring.is_twisted and scale != ring.base.one)
    ):
        raise given.fail("the scale must be a central number other than 0, and 1 in a twisted ring")
    return NewtonForm(ring, steps, scale=scale)


def _fit(root: Node, ring: Ring) -> Fit[Scalar]:
    """The samples are fitted again: at a high degree, coefficients could not hold the fit."""
    problem, degree = decode_conditions(root, ring, USUAL).problem, root.member("degree").integer()
    listed = root.get("weights")
    weights = (
        [w.make(read_weight, ring.base, w.of(str)) for w in listed.entries()] if listed else None
    )
    return root.make(lambda: fit(ring, problem.left, problem.right, degree=degree, weights=weights))


def decode(root: Node, ring: Ring) -> Saved:
    """Whatever a document holds, read in `ring`."""
    match kind := _kind(root):
        case "problem":
            return decode_problem(root, ring).problem
        case "polynomial":
            return decode_polynomial(ring, root.member("polynomial"))
        case "solutions":
            return _solutions(root, ring)
        case "newton_form":
            return _form(root, ring)
        case "fit":
            return _fit(root, ring)
    raise root.fail(f"a file of the kind {brief(kind, 40)!r} cannot be loaded")
