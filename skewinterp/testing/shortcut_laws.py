"""Each shortcut against its default.

A law runs one job twice: with the shortcut forced on at every size, and with all shortcuts off.
"""

import copy
import functools
import math
from collections.abc import Callable, Sequence

from skewinterp import linalg
from skewinterp.algorithms.factoring.factor import zeros
from skewinterp.algorithms.ideals.gcd import gcd, lcm, xgcd
from skewinterp.algorithms.interpolation.hermite import hermite_interpolate
from skewinterp.algorithms.interpolation.interpolate import (
    interpolate,
    newton_form,
)
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial, rank
from skewinterp.algorithms.least_squares.fit import fit
from skewinterp.algorithms.matrices.linear_systems import linear_algebra
from skewinterp.algorithms.matrices.matrix import Matrix
from skewinterp.algorithms.matrices.vector_interpolation import interpolation_basis
from skewinterp.algorithms.problem import Problem, conditions_of
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.polynomial.modular import power_mod
from skewinterp.rings.protocols import Element, FiniteDimensional, Scalar
from skewinterp.rings.shortcuts import SIDES, Shortcuts, Side
from skewinterp.testing.law import (
    Law,
    Laws,
    Poly,
    Ring,
    agree,
    offered,
    offers,
    quaternionic,
    require,
)
from skewinterp.testing.ring_laws import finds_zeros

LAWS = Laws()


def _only(shortcuts: Shortcuts[Element], operation: str | None) -> Shortcuts[Element]:
    """A copy that offers this one operation at every size, and no other."""
    twin = copy.copy(shortcuts)
    twin.thresholds = {operation: 1} if operation else {}
    return twin


def _forced(ring: Ring, operation: str | None) -> Ring:
    """An equal ring that takes this one shortcut at every size, and no other."""
    twin = PolynomialRing(ring.base, ring.twist, ring.derivation, ring.variable)
    twin.core.shortcuts = _only(ring.core.shortcuts, operation)
    return twin


def _shortcut(
    operation: str,
    compute: Callable[..., Sequence[Element]],
    applies: Callable[[Ring], bool] = lambda _: True,
) -> None:
    """Add the law that `compute` gives the same both ways. Its arguments are drawn by name."""

    @functools.wraps(compute)
    def check(ring: Ring, **example: object) -> None:
        results = []
        for twin in _forced(ring, operation), _forced(ring, None):
            moved = {
                name: Polynomial(twin, x.coefficients) if isinstance(x, Polynomial) else x
                for name, x in example.items()
            }
            results.append(compute(twin, **moved))
        for fast, default in zip(*results, strict=True):
            agree(ring, fast, default)

    check.__name__ = f"shortcut_{operation}_agrees_with_its_default"
    LAWS.append(
        Law(check, lambda ring: operation in ring.core.shortcuts.thresholds and applies(ring))
    )


def _solution_set(ring: Ring, solvable: Problem[Element], side: Side) -> list[Poly]:
    s = interpolate(ring, solvable.left, solvable.right)
    return [s.polynomial, *s.basis, s.newton_form.polynomial, *_minimal(ring, solvable, side)]


def _minimal(ring: Ring, solvable: Problem[Element], side: Side) -> list[Poly]:
    nodes = [c.node for c in conditions_of(solvable)]
    return [minimal_polynomial(ring, nodes, side=side), ring.gen() ** rank(ring, nodes, side=side)]


def _jets(ring: Ring, solvable: Problem[Element], f: Poly, p: Poly) -> list[Poly]:
    source = f * p + ring.one
    left, right = (
        [(a, [g.evaluate(a, side=s) for g in (source, source.derivative())]) for a, _ in own[:2]]
        for s, own in zip(SIDES, (solvable.left, solvable.right), strict=True)
    )
    return [hermite_interpolate(ring, left, right).polynomial]


def _form_values(ring: Ring, solvable: Problem[Element], f: Poly, side: Side) -> list[Element]:
    form = newton_form(ring, solvable.left, solvable.right)
    return list(form.evaluate_many(f.coefficients, side=side))


def _linear_factors(ring: Ring, nodes: list[Element], a: Element, side: Side) -> Sequence[Poly]:
    product = math.prod((ring.gen() - x for x in (a, *nodes)), start=ring.one)
    return zeros(product, side=side).factors or ()


def _fitted(ring: Ring, solvable: Problem[Element], f: Poly) -> list[Poly]:
    left = [*solvable.left, *((ring.base.scalar(n), f[n]) for n in range(3))]
    return [fit(ring, left, solvable.right, degree=2).polynomial]


def _normal_form(ring: Ring, p: Poly, q: Poly, a: Element, side: Side) -> list[Poly]:
    matrix = Matrix(ring, [[p, q], [q * p, [a]]])
    form, unit = matrix.hermite_form("rows" if side == "right" else "columns", transformation=True)
    return [f for row in (*form.rows, *unit.rows) for f in row]


def _vector_basis(ring: Ring, solvable: Problem[Element], a: Element, side: Side) -> list[Poly]:
    conditions = [(c.node, [a, c.value, c.node]) for c in conditions_of(solvable)]
    basis = interpolation_basis(ring, conditions, side=side, shifts=[0, 1, 0])
    return [f for row in basis.rows for f in row]


_shortcut("polynomial_rows", _normal_form)
_shortcut("vector_interpolation", _vector_basis)
_shortcut("multiply", lambda ring, f, p, q: [ring.gen() * f * p * q])
_shortcut("divide", lambda ring, f, p, q, side: (f * q + p).divmod(p, side=side))
_shortcut("gcd", lambda ring, f, p, q, side: [gcd(q * f * q, q * p * q, side=side)])
_shortcut("lcm", lambda ring, f, p, q, side: [lcm(f * q, q * p, side=side)])
_shortcut("xgcd", lambda ring, f, p, q, side: xgcd(f * q, q * p, side=side))
_shortcut("central_multiple", lambda ring, p, q, side: [power_mod(q, 5, p, side=side)])
_shortcut("independent", _minimal)
_shortcut("evaluate", lambda ring, f, p, q, side: f.evaluate_many((p * q).coefficients, side=side))
for _operation in "expand", "table", "residues":
    _shortcut(_operation, _solution_set)
for _operation in "jet_table", "jet_residues":
    _shortcut(_operation, _jets, lambda ring: not ring.is_twisted)
_shortcut("evaluate_form", _form_values)
_shortcut("linear_factors", _linear_factors, finds_zeros)
_shortcut("sample_space", _fitted, quaternionic)


def _matrix_shortcuts(ring: Ring) -> list[str]:
    """The shortcuts for matrices of coefficients that are on offer. They ignore the twist."""
    thresholds = ring.base.shortcuts(None).thresholds
    return [name for name in ("matrix_product", "solve_regular", "eliminate") if name in thresholds]


@LAWS(lambda ring: bool(_matrix_shortcuts(ring)))
def shortcuts_of_matrices_agree_with_their_defaults(
    ring: Ring, a: Element, b: Element, c: Element, unit: Element, side: Side
) -> None:
    base = ring.base
    regular = Matrix(base, [[1, 0], [a, 1]]) * Matrix(base, [[unit, b], [0, 1]])
    rows, targets = (regular if side == "right" else regular.transpose()).rows, [[a, c], [b, unit]]

    def results(operation: str | None) -> list[Element]:
        algebra = linear_algebra(base, side)
        algebra.shortcuts = _only(algebra.shortcuts, operation)
        ((*kernel, last),) = algebra.kernel([[*rows[0], a], [*rows[1], b]], 3)
        grids = algebra.solve(rows, targets, 2) or (), algebra.product(rows, targets)
        line = [algebra.mul(x, base.one / last) for x in kernel]
        return line + [x for grid in grids for row in grid for x in row]

    defaults = results(None)
    for operation in _matrix_shortcuts(ring):
        for fast, default in zip(results(operation), defaults, strict=True):
            agree(ring, fast, default)


@LAWS(offers(FiniteDimensional))
def fast_linear_algebra_agrees_with_its_default(
    ring: Ring, r: Scalar, s: Scalar, t: Scalar
) -> None:
    base, field, n = ring.base, offered(ring, FiniteDimensional).field, 15
    pool = [r, s, t, field(1), field(0)]
    rows = [[pool[(k * k + m * k + m) % 5] for k in range(n + 1)] for m in range(n)]
    if base.exact:
        require(linalg.echelon(field, rows) == linalg.eliminate(field, rows), "echelon differs")
    regular = [
        [row[k] if k == m + 1 else field(int(k == m)) for k in range(n)]
        for m, row in enumerate(rows)
    ]
    targets = rows[0][:n]
    solution = linalg.solve_square(field, regular, targets)
    for row, wanted in zip(regular, targets, strict=True):
        terms = (base.scalar(c) * base.scalar(x) for c, x in zip(row, solution, strict=True))
        agree(ring, sum(terms, base.zero), base.scalar(wanted))
    if (images := field.matrix_product(regular, [[x] for x in solution])) is not None:
        for (image,), wanted in zip(images, targets, strict=True):
            agree(ring, base.scalar(image), base.scalar(wanted))
