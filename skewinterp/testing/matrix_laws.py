"""The laws of matrices and of vector interpolation. Each result is checked by a certificate."""

import copy
from collections.abc import Sequence
from typing import Any

from skewinterp.algorithms.matrices.linear_systems import linear_algebra
from skewinterp.algorithms.matrices.matrix import By, Matrix
from skewinterp.algorithms.matrices.vector_interpolation import (
    interpolation_basis,
    rational_interpolate,
)
from skewinterp.rings.protocols import Element
from skewinterp.rings.shortcuts import Side
from skewinterp.testing.law import Laws, Poly, Ring, agree, require, two_sided

LAWS = Laws()

_SHORTCUTS = {"matrix_product", "solve_regular", "eliminate"}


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


@LAWS(lambda ring: ring.base.shortcuts(None).thresholds.keys() & _SHORTCUTS != set())
def shortcuts_of_matrices_agree_with_their_defaults(
    ring: Ring, a: Element, b: Element, c: Element, unit: Element, side: Side
) -> None:
    base, results = ring.base, []
    regular: Matrix[Element] = Matrix(base, [[1, 0], [a, 1]]) * Matrix(base, [[unit, b], [0, 1]])
    rows, targets = (regular if side == "right" else regular.transpose()).rows, [[a, c], [b, unit]]
    for offered in base.shortcuts(None).thresholds.keys() & _SHORTCUTS, ():
        algebra = linear_algebra(base, side)
        algebra.shortcuts = copy.copy(algebra.shortcuts)
        algebra.shortcuts.thresholds = dict.fromkeys(offered, 1)
        (kernel,) = algebra.kernel(
            [[*row, x] for row, (x, _) in zip(rows, targets, strict=True)], 3
        )
        line = [algebra.mul(x, base.one / kernel[2]) for x in kernel]
        results.append(
            [*(algebra.solve(rows, targets, 2) or ()), *algebra.product(rows, targets), line[:2]]
        )
    _agree(ring, Matrix(base, results[0]), Matrix(base, results[1]))


@LAWS(_exact)
def normal_forms_have_certificates(ring: Ring, a: Element, b: Element, p: Poly, side: Side) -> None:
    by: By = "rows" if side == "right" else "columns"
    matrix: Matrix[Any] = Matrix(ring, [[p, [a]], [[b], ring.gen()]])
    require_popov_certificate(matrix, matrix.popov_form([0, 1], by, True), [0, 1], by)
    require_popov_certificate(matrix, matrix.hermite_form(by, True), [1000, 0], by)


@LAWS(_exact)
def vector_interpolation_finds_the_relations(
    ring: Ring, nodes: list[Element], a: Element, b: Element, side: Side
) -> None:
    by: By = "rows" if side == "right" else "columns"
    one, points = ring.base.one, [*nodes[:2], a]
    vectors = [(one, a), (b, one), (a, b)][: len(points)]
    basis = interpolation_basis(ring, list(zip(points, vectors, strict=True)), side=side)
    given: Matrix[Any] = Matrix(ring, [[[x] for x in u] for u in vectors])
    moduli = [ring.gen() - x for x in points]
    relations = (given.transpose() if by == "rows" else given).relation_basis(moduli, by=by)
    require(basis == relations, "Kötter's iteration and the relation basis differ")
    require(len(_require_popov(basis, [0, 0], by)) == 2, "the basis has a zero vector")


@LAWS(lambda ring: _exact(ring) and two_sided(ring))
def a_polynomial_is_its_own_rational_interpolant(
    ring: Ring, nodes: list[Element], a: Element, b: Element, side: Side
) -> None:
    source = ring([a, b])
    conditions = [(x, source.evaluate(x, side=side)) for x in (*nodes, a, b)]
    p, q = rational_interpolate(ring, conditions, side=side, degrees=(1, 1))
    require(q == ring.one and p.degree <= 1, "the denominator is not the least")
    require(all(p.evaluate(x, side=side) == c for x, c in conditions), "a value is wrong")
