"""JSON to objects: documents of format 1, and problems written by hand."""

import re
from collections.abc import Iterator
from typing import Any

from skewinterp.algorithms.interpolation.solutions import SolutionSet
from skewinterp.io.encoding import FORMAT, Saved
from skewinterp.io.rows import ProblemFile, Row, assemble, read_side
from skewinterp.io.tree import Node
from skewinterp.notation import brief
from skewinterp.polynomial import (
    OreRing,
    Polynomial,
    PolynomialRing,
    inner_automorphism,
    inner_derivation,
)
from skewinterp.polynomial.twists import LinearMap
from skewinterp.rings.backends import FIELDS, backend
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.finite.field import FiniteField, checked_modulus
from skewinterp.rings.protocols import FiniteDimensional
from skewinterp.rings.quaternions import QuaternionAlgebra
from skewinterp.rings.shortcuts import SIDES

Ring = OreRing[Any]

_PROBLEM_KEYS = {"ring", "left", "right", "conditions", "shifts", "polynomial"}


def _element(base: FiniteDimensional[Any], node: Node) -> Any:
    if not isinstance(node.value, list):
        return node.make(base, node.of(str))
    entries = node.entries(base.dimension)
    return base.from_coordinates([c.make(read_scalar, base.field, c.of(str)) for c in entries])


def _polynomial(ring: Ring, node: Node) -> Polynomial[Any]:
    return Polynomial(
        ring, [_element(ring.core.require_coordinates("a file"), c) for c in node.entries()]
    )


def _base(node: Node) -> FiniteDimensional[Any]:
    name = node.member("backend").of(str)
    if name == "finite":
        modulus = [c.integer() for c in node.member("modulus").entries()]
        return FiniteField(
            node.make(checked_modulus, node.member("characteristic").integer(), modulus)
        )
    if name == "custom":
        raise node.fail("this was saved from a backend of your own; pass that ring to load()")
    field = node.make(backend, name).field
    options: dict[str, Any] = {}
    if hasattr(field, "precision") and (precision := node.get("precision")):
        options["precision"] = precision.integer()
    if field.tolerance is not None and (tolerance := node.get("tolerance")):
        options["tolerance"] = tolerance.of(str)
    a, b = (given.of(str) if (given := node.get(key)) else -1 for key in "ab")
    return node.make(lambda: QuaternionAlgebra(FIELDS[name](**options), a, b))


def _map(base: FiniteDimensional[Any], node: Node | None, inner: Any) -> Any:
    if node is None:
        return None
    if element := node.get("inner"):
        return element.make(inner, _element(base, element))
    if isinstance(base, FiniteField) and (power := node.get("frobenius")):
        return base.frobenius(power.integer())
    images = node.member("images").entries(base.dimension)
    return LinearMap(base, tuple(_element(base, image) for image in images))


def _ring(node: Node) -> Ring:
    if isinstance(node.value, str):
        return PolynomialRing(node.make(backend, node.value))
    base = _base(node)
    twist = _map(base, node.get("twist"), inner_automorphism)
    return node.make(
        PolynomialRing, base, twist, _map(base, node.get("derivation"), inner_derivation)
    )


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


def stated_ring(root: Node) -> Ring | None:
    """The ring that a document names, if it names one."""
    _kind(root)
    node = None if isinstance(root.value, list) else root.get("ring") or root.get("backend")
    return node and _ring(node)


def checked_ring(root: Node, ring: Ring) -> Ring:
    """`ring`, if it multiplies as the document's own ring does."""
    record = None if isinstance(root.value, list) else root.get("ring")
    if record and isinstance(record.value, dict) and record.member("backend").value == "custom":
        return ring
    own = stated_ring(root)
    if own is not None and own != ring:
        root.make(ring.convert, own.gen())
    return ring


def _condition(base: FiniteDimensional[Any], entry: Node, side: Any) -> Row:
    if isinstance(entry.value, dict):
        for key, extra in entry.value.items():
            if re.fullmatch("(node|value).+|shift", key):
                raise extra.fail(f"the key {brief(key, 40)!r} would be ignored; remove it")
        parts = [entry.member("node"), entry.member("value")]
        word = entry.get("side") if side else entry.member("side")
    else:
        *words, node, value = entry.entries(2 if side else 3)
        parts, word = [node, value], words[0] if words else None
    if word:
        stated = word.make(read_side, word.of(str))
        if side not in (None, stated):
            raise word.fail(f"a {stated} condition stands among the {side} ones")
        side = stated
    return Row(entry.line, side, *(_element(base, part) for part in parts))


def _rows(base: FiniteDimensional[Any], root: Node) -> Iterator[Row]:
    if isinstance(root.value, list):
        yield from (_condition(base, entry, None) for entry in root.entries())
        return
    for key, node in root.of(dict).items():
        if key in ("a", "b", "tolerance", "precision"):
            raise node.fail(f'the key {key!r} belongs inside "ring", beside "backend"')
        if key not in _PROBLEM_KEYS and isinstance(node.value, list | dict):
            raise node.fail(
                f'unknown key {brief(key, 40)!r}; conditions stand under "left" and "right"'
            )
    if not root.value.keys() & {*SIDES, "conditions"}:
        raise root.fail('a problem needs the key "left" or "right"')
    for side in (*SIDES, None):
        if (given := root.get(side or "conditions")) is None:
            continue
        if side and isinstance(given.value, dict):
            for key, value in given.value.items():
                yield Row(value.line, side, value.make(base, key), _element(base, value))
        else:
            yield from (_condition(base, entry, side) for entry in given.entries())


def decode_problem(root: Node, ring: Ring) -> ProblemFile:
    """The problem in a document, read in `ring`."""
    if (kind := _kind(root)) != "problem":
        raise root.fail(f"expected a problem, and this file is of the kind {brief(kind, 40)!r}")
    rows = list(_rows(ring.core.require_coordinates("a file"), root))
    listed = None if isinstance(root.value, list) else root.get("shifts")
    triples = (entry.entries(3) for entry in (listed.entries() if listed else ()))
    shifts = [
        [_element(ring.core.require_coordinates("a file"), x) for x in triple] for triple in triples
    ]
    return assemble(ring, rows, [((a, b), shift) for a, b, shift in shifts])


def decode(root: Node, ring: Ring) -> Saved:
    """Whatever a document holds, read in `ring`."""
    kind = _kind(root)
    if kind == "problem":
        return decode_problem(root, ring).problem
    if kind not in ("polynomial", "solutions"):
        raise root.fail(f"a file of the kind {brief(kind, 40)!r} cannot be loaded")
    f = _polynomial(ring, root.member("polynomial"))
    if kind == "polynomial":
        return f
    basis = [_polynomial(ring, b) for b in root.member("basis").entries()]
    p, q = (_polynomial(ring, root.member(key)) for key in ("left_minimal", "right_minimal"))
    s = SolutionSet(f, basis, p, q)
    stated = [(root.get("size"), s.size), (root.get("dimension"), s.dimension)]
    if not p or not q or any(node and node.integer() != number for node, number in stated):
        raise root.fail("the size or the dimension does not fit the polynomials")
    if any(g.degree >= s.size for g in (f, *basis)):
        raise root.fail(f"the polynomial and the basis must have degree below {s.size}")
    s._parts.has_shifts = bool((flag := root.get("has_shifts")) and flag.value is True)
    return s
