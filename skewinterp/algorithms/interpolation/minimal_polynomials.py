"""The minimal polynomial of a set of nodes, its rank, and P-independence.

The polynomials with given right zeros form a left ideal, whose monic generator is the minimal
polynomial. It is built one node at a time: if P has the value w ≠ 0 at a further node α, the next
one is (z - T_α(w)·w⁻¹)·P, where T_α(w) = σ(w)·α + δ(w). If w = 0, the node depends on the earlier
ones (Lam and Leroy, J. Algebra 119, 1988). Over the quaternions, nodes of different classes are
independent, and a class holds at most two independent ones.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton import rescaling
from skewinterp.algorithms.interpolation.reduction import reduce
from skewinterp.algorithms.problem import Progress, System
from skewinterp.algorithms.rounding import check_residual, reduces_by_classes, value_scales
from skewinterp.errors import InputError
from skewinterp.notation import quoted
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, require_ring
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition, Side

if TYPE_CHECKING:
    from concurrent.futures import Executor


def independent(ring: PolynomialRing[E], nodes: Sequence[E], side: Side) -> Sequence[int]:
    """The positions of the nodes that are no zeros of the earlier ones' minimal polynomial."""
    if ring.core.shortcuts.pays("independent", len(nodes) ** 2):
        return ring.core.shortcuts.independent(nodes, side)
    base, view = ring.base, ring.core.view(side)
    roots: dict[int, E] = {}
    for position, node in enumerate(nodes):
        w = view.one
        for root in roots.values():
            moved = view.act(node, w)
            w = moved - view.mul(root, w)
            if base.negligible(w, base.size(moved)):
                break
            w = w if (scale := rescaling(base, base.size(w))) is None else w * scale
        else:
            roots[position] = view.over(view.act(node, w), w)
    return list(roots)


def read_nodes(ring: PolynomialRing[E], nodes: Iterable[object]) -> list[E]:
    """`nodes` as elements of the ring's base."""
    require_ring(ring)
    if not is_collection(nodes):
        raise InputError(f"expected a collection of nodes, not the single value {quoted(nodes)}")
    return ring.base.elements(nodes)


def _vanishing(ring: PolynomialRing[E], nodes: Sequence[E], side: Side) -> System[E]:
    """The independent ones among the conditions that a polynomial be 0 at the nodes."""
    view = ring.core.view(side)
    conditions = [Condition(side, node, view.zero, n) for n, node in enumerate(nodes)]
    if reduces_by_classes(ring):
        return reduce(ring, conditions)
    return System(ring, [conditions[n] for n in independent(ring, nodes, side)])


def minimal_polynomial(
    ring: PolynomialRing[E],
    nodes: Iterable[object],
    *,
    side: Side,
    executor: "Executor | None" = None,
    progress: Progress | None = None,
) -> Polynomial[E]:
    """The monic polynomial of least degree that has all `nodes` as zeros on `side`.

    `executor` and `progress` are as in `interpolate`. An inexact result warns unless it vanishes at
    each node, beside its terms there.

    >>> from skewinterp import PolynomialRing, backend
    >>> minimal_polynomial(PolynomialRing(backend("gmp")), ["i", "j", "k"], side="left")
    z^2 + 1
    """
    points, base = read_nodes(ring, nodes), ring.base
    system = _vanishing(ring, points, side)
    p = Solver(executor, progress).minimal(system)
    if not base.exact:
        values = zip(p.evaluate_many(points, side=side), value_scales(p, points), strict=True)
        if large := [base.size(v) - scale for v, scale in values if not base.negligible(v, scale)]:
            check_residual(base, "the minimal polynomial does not vanish at its nodes", max(large))
    return p


def rank(ring: PolynomialRing[E], nodes: Iterable[object], *, side: Side) -> int:
    """The degree of the minimal polynomial: how many values at `nodes` can be chosen freely.

    >>> from skewinterp import PolynomialRing, backend
    >>> rank(PolynomialRing(backend("gmp")), ["i", "j", "k", 1], side="left")
    3
    """
    return len(_vanishing(ring, read_nodes(ring, nodes), side).conditions)


def is_independent(ring: PolynomialRing[E], nodes: Iterable[object], *, side: Side) -> bool:
    """Whether `nodes` are P-independent: none is a zero of the others' minimal polynomial."""
    points = read_nodes(ring, nodes)
    return rank(ring, points, side=side) == len(points)
