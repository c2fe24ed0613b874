"""Hypothesis strategies. Each takes a division ring or a `PolynomialRing`."""

from typing import Any

from hypothesis import strategies as st

from skewinterp.algorithms.problem import Problem
from skewinterp.algorithms.rounding import value_scales
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.polynomial.twists import generators
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.protocols import E, Field, FiniteDimensional, Scalar, SkewField, offered
from skewinterp.rings.shortcuts import SIDES, Side

AnyRing = SkewField[Any] | Field[Any] | PolynomialRing[Any]


def polynomial_ring(ring: AnyRing) -> PolynomialRing[Any]:
    """`ring`, or the polynomials with a central z over it."""
    if isinstance(ring, PolynomialRing):
        return ring
    base = coefficient_ring(ring)
    return PolynomialRing(base, variable=next(x for x in "zyxwvu" if x not in base.symbols()))


def sides(ring: PolynomialRing[E]) -> st.SearchStrategy[Side]:
    """Both sides, or only the right one if the twist has no inverse."""
    return st.sampled_from([side for side in SIDES if ring.core.view(side).available])


def scalars(ring: AnyRing) -> st.SearchStrategy[Scalar]:
    """Small scalars of the ground field: integers, halves, and sums with its named constants.

    A ring without a ground field gets small integers.
    """
    return st.sampled_from(_small_scalars(polynomial_ring(ring).base))


def _small_scalars(base: SkewField[E]) -> list[Scalar]:
    if (space := offered(base, FiniteDimensional)) is None:
        return [0, 1, -1, 2, -2, 3]
    field = space.field
    whole = [field(n) for n in (0, 1, -1, 2, -2, 3, -3)]
    with field.context():
        halves = [] if field(2) == field(0) else [field(n) / field(2) for n in (1, -3)]
        named = [s + n for s in field.symbols().values() for n in whole[:2]]
    return whole + halves + named


def _vectors(base: FiniteDimensional[E]) -> st.SearchStrategy[E]:
    """One draw for each element, since drawing costs more than most laws."""
    pool = _small_scalars(base)
    choices = st.binary(min_size=base.dimension, max_size=base.dimension)
    return choices.map(lambda own: base.from_coordinates([pool[n % len(pool)] for n in own]))


def _expressions(base: SkewField[E]) -> st.SearchStrategy[E]:
    """Mostly n·x + m, since without a bound on the dimension, results grow very fast."""
    integers = scalars(base).map(base.scalar)
    names = st.sampled_from([*base.symbols().values()] or [base.one])
    sums = st.builds(lambda n, x, m: n * x + m, integers, names, integers)
    products = st.builds(lambda x, y, m: x * y + m, names, names, integers)
    quotients = st.builds(lambda x, y: x if y == base.zero else x / y, integers | names, sums)
    return integers | sums | products | quotients


def elements(ring: AnyRing, *, non_zero: bool = False) -> st.SearchStrategy[Any]:
    """Elements with small coordinates; without coordinates, short expressions in the symbols."""
    base = polynomial_ring(ring).base
    space = offered(base, FiniteDimensional)
    drawn = _expressions(base) if space is None else _vectors(space)
    return drawn.map(lambda x: base.one if x == base.zero else x) if non_zero else drawn


def polynomials(
    ring: AnyRing, max_degree: int = 3, *, non_zero: bool = False
) -> st.SearchStrategy[Polynomial[Any]]:
    """Polynomials with small coefficients."""
    own = polynomial_ring(ring)
    drawn = st.lists(elements(ring), max_size=max_degree + 1).map(lambda cs: Polynomial(own, cs))
    return drawn.map(lambda f: f or own.one) if non_zero else drawn


def _conjugates(ring: PolynomialRing[E], nodes: list[E]) -> st.SearchStrategy[E]:
    view = ring.core.view("right")
    units = st.sampled_from(generators(ring.base)) | elements(ring, non_zero=True)
    return st.builds(lambda node, u: view.act(node, u) / u, st.sampled_from(nodes), units)


@st.composite
def equivalent_nodes(draw: st.DrawFn, ring: AnyRing, count: int = 2) -> list[Any]:
    """`count` nodes of one conjugacy class, not always distinct."""
    conjugates = _conjugates(polynomial_ring(ring), [draw(elements(ring))])
    return [draw(conjugates) for _ in range(count)]


@st.composite
def solvable_problems(draw: st.DrawFn, ring: AnyRing, max_size: int = 6) -> Problem[Any]:
    """Values of one polynomial, at nodes that crowd into a few classes, on both sides.

    Random nodes would never meet the hard cases: pairs, repeats, full classes and central nodes.
    A ring that cannot solve two-sided problems gets at most four conditions, on one side.
    """
    own = polynomial_ring(ring)
    base = own.base
    centres = draw(st.lists(elements(own), min_size=1, max_size=3))
    centres += draw(st.lists(scalars(own).map(base.scalar), max_size=1))
    nodes = _conjugates(own, centres)
    f = Polynomial(own, draw(st.lists(elements(own), min_size=1, max_size=5)))
    entries: dict[str, list[tuple[Any, Any]]] = {side: [] for side in SIDES}
    allowed = sides(own) if own.core.finite_dimensional else st.just(draw(sides(own)))
    for _ in range(
        draw(st.integers(0, max_size if own.core.finite_dimensional else min(max_size, 4)))
    ):
        side, node = draw(allowed), draw(nodes)
        value = f.evaluate(node, side=side)
        is_noise = base.negligible(value, *value_scales(f, [node]))
        entries[side].append((node, base.zero if is_noise else value))
    return Problem(own, entries["left"], entries["right"])


@st.composite
def problems(draw: st.DrawFn, ring: AnyRing, max_size: int = 6) -> Problem[Any]:
    """`solvable_problems`, now and then with one value changed, which may leave no solution."""
    problem = draw(solvable_problems(ring, max_size))
    entries = [*problem.left, *problem.right]
    if draw(st.booleans()) and entries:
        n = draw(st.integers(0, len(entries) - 1))
        entries[n] = entries[n][0], entries[n][1] + draw(elements(ring, non_zero=True))
    return Problem(problem.ring, entries[: len(problem.left)], entries[len(problem.left) :])
