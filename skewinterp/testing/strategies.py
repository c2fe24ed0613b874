"""Hypothesis strategies. Each takes a division ring or a `PolynomialRing`."""

from typing import Any

from hypothesis import strategies as st

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.tolerance import value_scales
from skewinterp.rings.protocols import DivisionRing
from skewinterp.rings.shortcuts import SIDES

AnyRing = DivisionRing[Any] | OreRing[Any]


def polynomial_ring(ring: AnyRing) -> OreRing[Any]:
    """`ring`, or the polynomials with a central z over it."""
    return ring if isinstance(ring, PolynomialRing) else PolynomialRing(ring)


def scalars(ring: AnyRing) -> st.SearchStrategy[Any]:
    """Small scalars of the ground field: integers, halves, and sums with its named constants."""
    field = polynomial_ring(ring).base.field
    whole = [field(n) for n in (0, 1, -1, 2, -2, 3, -3)]
    with field.context():
        halves = [] if field(2) == field(0) else [field(n) / field(2) for n in (1, -3)]
        named = [s + n for s in field.symbols().values() for n in whole[:2]]
    return st.sampled_from(whole + halves + named)


def elements(ring: AnyRing, *, non_zero: bool = False) -> st.SearchStrategy[Any]:
    """Elements with small coordinates."""
    base = polynomial_ring(ring).base
    lists = st.lists(scalars(ring), min_size=base.dimension, max_size=base.dimension)
    drawn = lists.map(base.from_coordinates)
    return drawn.map(lambda x: base.one if x == base.zero else x) if non_zero else drawn


def polynomials(
    ring: AnyRing, max_degree: int = 3, *, non_zero: bool = False
) -> st.SearchStrategy[Polynomial[Any]]:
    """Polynomials with small coefficients."""
    own = polynomial_ring(ring)
    drawn = st.lists(elements(ring), max_size=max_degree + 1).map(lambda cs: Polynomial(own, cs))
    return drawn.map(lambda f: f or own.one) if non_zero else drawn


def _conjugates(ring: OreRing[Any], node: Any) -> st.SearchStrategy[Any]:
    view = ring.core.view("right")
    units = st.sampled_from(ring.base.basis()) | elements(ring, non_zero=True)
    return units.map(lambda u: view.act(node, u) / u)


@st.composite
def equivalent_nodes(draw: st.DrawFn, ring: AnyRing, count: int = 2) -> list[Any]:
    """`count` nodes of one conjugacy class, not always distinct."""
    conjugates = _conjugates(polynomial_ring(ring), draw(elements(ring)))
    return [draw(conjugates) for _ in range(count)]


@st.composite
def solvable_problems(draw: st.DrawFn, ring: AnyRing, max_size: int = 6) -> Problem[Any]:
    """Values of one polynomial, at nodes that crowd into a few classes, on both sides.

    Random nodes would never meet the hard cases: pairs, repeats, full classes and central nodes.
    """
    own = polynomial_ring(ring)
    base = own.base
    centres = draw(st.lists(elements(own), min_size=1, max_size=3))
    centres += draw(st.lists(scalars(own).map(base.scalar), max_size=1))
    nodes = st.sampled_from(centres).flatmap(lambda centre: _conjugates(own, centre))
    f = Polynomial(own, [draw(elements(own)) for _ in range(draw(st.integers(1, 5)))])
    entries: dict[str, list[Any]] = {side: [] for side in SIDES}
    for _ in range(draw(st.integers(0, max_size))):
        side, node = draw(st.sampled_from(SIDES)), draw(nodes)
        value = f.evaluate(node, side=side)
        is_noise = base.negligible(value, *value_scales(f, [node]))
        entries[side].append((node, base.zero if is_noise else value))
    return Problem(own, entries["left"], entries["right"])


@st.composite
def problems(draw: st.DrawFn, ring: AnyRing, max_size: int = 6) -> Problem[Any]:
    """`solvable_problems`, now and then with one value changed, which may leave no solution."""
    problem = draw(solvable_problems(ring, max_size))
    entries = [*problem.left, *problem.right]
    changed = draw(st.booleans())
    if changed and entries:
        n = draw(st.integers(0, len(entries) - 1))
        entries[n] = entries[n][0], entries[n][1] + draw(elements(ring, non_zero=True))
    return Problem(problem.ring, entries[: len(problem.left)], entries[len(problem.left) :])
