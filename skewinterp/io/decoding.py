"""The JSON of format 1 to objects."""

from skewinterp.algorithms.interpolation.fit import Fit, fit
from skewinterp.algorithms.interpolation.solutions.solution_set import SolutionSet
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.io.conditions import decode_conditions, refuse_other_keys
from skewinterp.io.elements import decode_element, decode_polynomial
from skewinterp.io.encoding import FORMAT, Saved
from skewinterp.io.ring_records import Ring as Ring
from skewinterp.io.ring_records import backend_of, decode_ring
from skewinterp.io.rows import USUAL, Layout, ProblemFile, read_side, read_weight
from skewinterp.io.tree import Node
from skewinterp.notation import brief
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.shortcuts import Step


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
