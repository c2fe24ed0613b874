"""The laws of interpolation, congruences and matrices.

Each result is checked against dense linear algebra, the source of its data, or a certificate.
"""

from collections.abc import Sequence
from typing import Any

from skewinterp import linalg
from skewinterp.algorithms.interpolation.congruences import solve_congruences
from skewinterp.algorithms.interpolation.hermite import hermite_interpolate
from skewinterp.algorithms.interpolation.interpolate import METHODS, interpolate
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial
from skewinterp.algorithms.matrices.matrix import By, Matrix
from skewinterp.algorithms.matrices.vector_interpolation import (
    interpolation_basis,
    rational_interpolate,
)
from skewinterp.algorithms.problem import Problem, conditions_of
from skewinterp.errors import InconsistentError
from skewinterp.polynomial.element import monomials
from skewinterp.rings.protocols import Element, Scalar
from skewinterp.rings.shortcuts import Condition, Side
from skewinterp.testing.law import Laws, Poly, Ring, agree, finite, require, two_sided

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
        s = interpolate(ring, problem.left, problem.right)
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
        interpolate(ring, solvable.left, solvable.right, method=method).polynomial
        for method in METHODS
        if ring.core.finite or method != "vandermonde"
    ]
    agree(ring, *results, backwards.polynomial, grown.polynomial, *forms)


@LAWS()
def parameters_invert_solution(
    ring: Ring, solvable: Problem[Element], r: Scalar, t: Scalar, h: Poly
) -> None:
    s = interpolate(ring, solvable.left, solvable.right)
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
    jets: list[tuple[Element, Side]] = [(a, "left"), (b, "right")]
    for node, side in jets:
        agree(ring, ring(jet(s.polynomial, node, side)), ring(jet(f, node, side)))


def _exact(ring: Ring) -> bool:
    return ring.base.exact


def _agree(ring: Ring, first: Matrix[Any], second: Matrix[Any]) -> None:
    require(first.shape == second.shape, f"the shape is {first.shape}, not {second.shape}")
    for x, y in zip(sum(first.rows, ()), sum(second.rows, ()), strict=True):
        agree(ring, x, y)


def _require_popov(form: Matrix[Any], shifts: Sequence[int], by: By) -> list[int]:
    """Require the shape of a Popov form, and return the degrees of its pivots."""
    rows = (form if by == "rows" else form.transpose()).rows
    keys = [[(f.degree + shifts[j], j) for j, f in enumerate(row) if f] for row in rows]
    columns = [max(own)[1] for own in keys if own]
    require(all(keys[: len(columns)]) and columns == sorted(set(columns)), "pivots are misplaced")
    for n, j in enumerate(columns):
        pivot, rest = rows[n][j], (row[j] for k, row in enumerate(rows) if k != n)
        require(pivot.leading_coefficient == pivot.ring.base.one, "a pivot is not monic")
        require(all(f.degree < pivot.degree for f in rest), "a column is not reduced")
    return [rows[n][j].degree for n, j in enumerate(columns)]


def require_popov_certificate(
    matrix: Matrix[Any], result: tuple[Matrix[Any], Matrix[Any]], shifts: Sequence[int], by: By
) -> None:
    """Require that the P of (P, U) has Popov's shape, and the same module as `matrix`."""
    form, unit = result
    _require_popov(form, shifts, by)
    if by == "rows":
        there, back = unit * matrix, form.solve_left(matrix) * form
    else:
        there, back = matrix * unit, form * form.solve_right(matrix)
    require(there == form and back == matrix, "the form generates another module")
    require(unit.determinant().degree == 0, "the transformation has no inverse")


@LAWS()
def matrices_of_known_rank_are_solved(
    ring: Ring, a: Element, b: Element, c: Element, unit: Element
) -> None:
    base = ring.base
    regular = Matrix(base, [[a, 1], [1, 0]]) * Matrix(base, [[unit, b], [0, 1]])
    _agree(ring, regular * regular.inverse(), Matrix.identity(base, 2))
    require(regular.determinant() != base.zero, "a regular matrix has the determinant 0")
    deficient = Matrix(base, [[1, 0], [c, a], [0, 1]]) * Matrix(base, [[1, b, 0], [0, c, 1]])
    left, right = deficient.left_kernel(), deficient.right_kernel()
    sizes = deficient.rank(), left.shape, right.shape, left.rank(), right.rank()
    require(sizes == (2, (1, 3), (3, 1), 1, 1), "the rank or a kernel is wrong")
    agree(ring, base.zero, deficient.determinant())
    agree(ring, base.zero, *(left * deficient).rows[0], *(deficient * right).transpose().rows[0])
    _agree(ring, deficient.solve_left(unit * deficient) * deficient, unit * deficient)
    _agree(ring, deficient * deficient.solve_right(deficient * unit), deficient * unit)


@LAWS(_exact)
def normal_forms_have_certificates(ring: Ring, a: Element, b: Element, p: Poly, side: Side) -> None:
    by: By = "rows" if side == "right" else "columns"
    matrix = Matrix(ring, [[p, [a]], [[b], ring.gen()]])
    popov = matrix.popov_form([0, 1], by, transformation=True)
    require_popov_certificate(matrix, popov, [0, 1], by)
    require_popov_certificate(matrix, matrix.hermite_form(by, transformation=True), [1000, 0], by)


@LAWS(_exact)
def vector_interpolation_finds_the_relations(
    ring: Ring, nodes: list[Element], a: Element, b: Element, side: Side
) -> None:
    by: By = "rows" if side == "right" else "columns"
    one = ring.base.one
    points, vectors = [*nodes[:2], a], [(one, a), (b, one), (a, b)]
    if not finite(ring):  # Over Ore fractions, each step multiplies the sizes of coefficients.
        points, vectors = [a, one], [(one, b), (one, one)]
    basis = interpolation_basis(ring, list(zip(points, vectors, strict=True)), side=side)
    given = Matrix(ring, [[[x] for x in u] for u in vectors])
    moduli = [ring.gen() - x for x in points]
    relations = (given.transpose() if by == "rows" else given).relation_basis(moduli, by=by)
    require(basis == relations, "Kötter's iteration and the relation basis differ")
    require(len(_require_popov(basis, [0, 0], by)) == 2, "the basis has a zero vector")


@LAWS(lambda ring: _exact(ring) and two_sided(ring))
def a_polynomial_is_its_own_rational_interpolant(
    ring: Ring, nodes: list[Element], a: Element, b: Element, side: Side
) -> None:
    source = ring([a, b])
    points = [*nodes, a, b] if finite(ring) else [ring.base.zero, ring.base.one, b]
    conditions = [(x, source.evaluate(x, side=side)) for x in points]
    p, q = rational_interpolate(ring, conditions, side=side, degrees=(1, 1))
    require(q == ring.one and p.degree <= 1, "the denominator is not the least")
    require(all(p.evaluate(x, side=side) == c for x, c in conditions), "a value is wrong")
