"""Interpolation and congruences, against dense linear algebra and their sources."""

from typing import Any

from skewinterp import linalg
from skewinterp.algorithms.interpolation.congruences import solve_congruences
from skewinterp.algorithms.interpolation.hermite import hermite_interpolate
from skewinterp.algorithms.interpolation.interpolate import METHODS, Interpolation, interpolate
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial
from skewinterp.algorithms.problem import Problem, conditions_of
from skewinterp.errors import InconsistentError
from skewinterp.polynomial.element import monomials
from skewinterp.rings.protocols import Element, Scalar
from skewinterp.rings.shortcuts import Condition, Side
from skewinterp.testing.law import Laws, Poly, Ring, agree, finite, require

LAWS = Laws()


def _dense(ring: Ring, conditions: list[Condition[Element]], length: int) -> tuple[bool, int]:
    """Whether some f of `length` coefficients meets the conditions, and the kernel's dimension."""
    base = ring.core.require_coordinates("linear algebra")

    def column(values: list[Element]) -> linalg.Vector:
        entries = [c for x in values for c in base.coordinates(x)]
        return linalg.Vector(entries, [base.largest([base.one, *values])] * len(entries))

    columns = [
        column([f.evaluate(c.node, side=c.side) for c in conditions])
        for f in monomials(ring, length)
    ]
    found, kernel = linalg.solve(base.field, columns, column([c.value for c in conditions]))
    return found is not None, len(kernel)


def _solve(problem: Problem[Element], **options: Any) -> Interpolation[Element]:
    return interpolate(options.pop("ring", problem.ring), problem.left, problem.right, **options)


@LAWS()
def one_side_gives_a_remainder(
    ring: Ring, f: Poly, nodes: list[Element], a: Element, side: Side
) -> None:
    conditions = [(x, f.evaluate(x, side=side)) for x in (*nodes, a)]
    if all(c == ring.base.zero or not ring.base.negligible(c, 0) for _, c in conditions):
        s = interpolate(ring, conditions) if side == "left" else interpolate(ring, right=conditions)
        modulus = s.left_minimal if side == "left" else s.right_minimal
        least = minimal_polynomial(ring, [*nodes, a], side=side)
        agree(ring, modulus, least)
        agree(ring, s.polynomial, f.divmod(modulus, side=side)[1], s.lowest_degree())


@LAWS(finite)
def interpolation_agrees_with_linear_algebra(ring: Ring, problem: Problem[Element]) -> None:
    conditions = conditions_of(problem)
    try:
        s = _solve(problem)
    except InconsistentError as error:
        named = [c for c in conditions if (c.side, c.number) in error.conditions]
        require(not _dense(ring, named, len(named))[0], f"there is no conflict in: {error}")
        return
    for c in conditions:
        agree(ring, s.polynomial.evaluate(c.node, side=c.side), c.value)
        agree(ring, ring.zero, *(b.evaluate(c.node, side=c.side) for b in s.basis))
    require(all(f.degree < s.size for f in (s.polynomial, *s.basis)), "a degree is too high")
    require(_dense(ring, conditions, s.size) == (True, len(s.basis)), "the dimension differs")
    beyond = _dense(ring, conditions, s.size + 1)[1] - s.dimension
    require(beyond == ring.core.require_coordinates("a dimension").dimension, "the size differs")
    lowest = s.lowest_degree()
    require(lowest in s, "the solution of lowest degree is none")
    require(not lowest or not _dense(ring, conditions, lowest.degree)[0], "a lower degree exists")


@LAWS()
def methods_and_orders_give_one_polynomial(ring: Ring, solvable: Problem[Element]) -> None:
    backwards = interpolate(ring, solvable.left[::-1], solvable.right[::-1])
    grown = interpolate(ring)
    for c in conditions_of(solvable)[::-1]:
        grown = grown.add(c.node, c.value, side=c.side)
    forms = [s.newton_form.polynomial for s in (backwards, grown)]
    results = [
        _solve(solvable, method=method).polynomial
        for method in METHODS
        if ring.core.finite or method != "vandermonde"
    ]
    agree(ring, *results, backwards.polynomial, grown.polynomial, *forms)


@LAWS()
def parameters_invert_solution(
    ring: Ring, solvable: Problem[Element], r: Scalar, t: Scalar, h: Poly
) -> None:
    s = _solve(solvable)
    constants = ring.core.require_coordinates("a parameter") if s.dimension else ring.base
    own = (r, t) if constants is ring.base else (2, -1)
    chosen = [own[n % 2] for n in range(s.dimension)]
    f = s.solution(chosen, h)
    require(f in s and (f + ring.one in s) == (s.size == 0), "membership is wrong")
    found, multiplier = s.parameters(f)
    agree(ring, multiplier, h)
    for x, y in zip(found, chosen, strict=True):
        agree(ring, constants.scalar(x), constants.scalar(y))


@LAWS()
def one_congruence_leaves_a_remainder(ring: Ring, f: Poly, p: Poly, side: Side) -> None:
    s = solve_congruences(left=(f, p)) if side == "left" else solve_congruences(right=(f, p))
    agree(ring, s.polynomial, f.divmod(p, side=side)[1])
    require(f in s, "the source of the data is left out")


@LAWS(finite)
def congruences_recover_their_source(ring: Ring, f: Poly, p: Poly, q: Poly) -> None:
    a, b = f.divmod(p, side="left")[1], f.divmod(q, side="right")[1]
    if ring.base.exact:
        s = solve_congruences(left=(a, p), right=(b, q))
    else:  # A rounded remainder may be mere noise.
        s = solve_congruences(left=(f + p, p), right=(f - q, q))
    agree(ring, s.solution(*s.parameters(f)), f)
    agree(ring, s.polynomial.divmod(p, side="left")[1], a)
    agree(ring, s.polynomial.divmod(q, side="right")[1], b)


@LAWS(lambda ring: finite(ring) and not ring.is_twisted)
def hermite_meets_its_derivatives(ring: Ring, f: Poly, a: Element, b: Element) -> None:
    def jet(g: Poly, node: Element, side: Side) -> list[Element]:
        return [h.evaluate(node, side=side) for h in (g, g.derivative())]

    s = hermite_interpolate(ring, [(a, jet(f, a, "left"))], [(b, jet(f, b, "right"))])
    require(f in s, "the source of the data is left out")
    places: list[tuple[Element, Side]] = [(a, "left"), (b, "right")]
    for node, side in places:
        agree(ring, ring(jet(s.polynomial, node, side)), ring(jet(f, node, side)))
