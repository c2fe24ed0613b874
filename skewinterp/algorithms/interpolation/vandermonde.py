"""Interpolation as a linear system (Bolotnikov, 6.1 and 6.2).

Write f = Σ a_j·φ_j, for a basis a_j of the polynomials of degree below N, by default 1, z, z², ….
Left conditions then say Σ a_j(α_s)·φ_j = c_s, whose matrix is Vandermonde's; right ones are the
mirror image. With both sides the unknowns are multiplied from both sides, so the system is written
over the ground field, for the coordinates of the φ_j. Nothing here uses Newton's pass.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from skewinterp import linalg
from skewinterp.algorithms.interpolation.minimal_polynomials import read_nodes
from skewinterp.algorithms.problem import System
from skewinterp.algorithms.rounding import vector
from skewinterp.errors import InputError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, from_coordinates
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side


def _row(
    ring: PolynomialRing[E], node: E, side: Side, basis: Sequence[Polynomial[E]] | None, n: int
) -> list[E]:
    """The values at `node` of the `basis`, or of the first n powers of z."""
    if basis is not None:
        return [a.evaluate(node, side=side) for a in basis]
    view = ring.core.view(side)
    return list(accumulate(range(n - 1), lambda y, _: view.act(node, y), initial=view.one))


def vandermonde_matrix(
    ring: PolynomialRing[E],
    nodes: Iterable[object],
    *,
    side: Side,
    basis: Iterable[object] | None = None,
) -> list[list[E]]:
    """A row for each node: the values on `side` of the `basis`, by default 1, z, …, zⁿ⁻¹.

    Raises:
        InputError: If `nodes` is a single value, or `side` is neither "left" nor "right".

    >>> from skewinterp import PolynomialRing, backend
    >>> vandermonde_matrix(PolynomialRing(backend("gmp")), ["i", 2], side="left")
    [[1, i], [1, 2]]
    """
    points, side = read_nodes(ring, nodes), ring.core.view(side).side
    polynomials = None if basis is None else [ring(a) for a in basis]
    return [_row(ring, node, side, polynomials, len(points)) for node in points]


def linear_system(
    system: System[E], basis: Sequence[Polynomial[E]] | None = None
) -> tuple[list[list[Scalar]], list[Scalar]]:
    """The square system over the ground field, for the coordinates of all coefficients.

    The equation for a pair's shift replaces its right condition, which it implies (4.4).
    """
    ring, n = system.ring, len(system.conditions)
    base = ring.core.require_coordinates("the linear system")
    pairs = {pair.right: pair for pair in system.pairs}
    matrix: list[list[Scalar]] = []
    target: list[Scalar] = []
    for position, (side, node, value, _) in enumerate(system.conditions):
        if pair := pairs.get(position):
            a, value = system.conditions[pair.left].node, pair.shift
            # With B(f) for the shift: B(zᵏ⁺¹·e) = αᵏ·e + B(zᵏ·e)·β.
            images = [base.zero] * base.dimension
            for power in _row(ring, a, "left", None, n)[:-1]:
                previous = zip(base.basis(), images[-base.dimension :], strict=True)
                images += [power * e + shift * node for e, shift in previous]
        else:
            mul = ring.core.view(side).mul
            images = [mul(e, x) for x in _row(ring, node, side, basis, n) for e in base.basis()]
        matrix += map(list, zip(*map(base.coordinates, images), strict=True))
        target += base.coordinates(value)
    return matrix, target


def _require_basis(system: System[E], basis: Sequence[Polynomial[E]]) -> None:
    ring, n = system.ring, len(system.conditions)
    base = ring.core.require_coordinates("the linear system")
    if len(basis) != n:
        raise InputError(f"{n} independent conditions need a basis of {n}, not of {len(basis)}")
    if any(a.degree >= n for a in basis):
        raise InputError(f"the polynomials of the basis must have degree below {n}")
    if basis:
        mul = ring.core.view(system.conditions[0].side).mul
        multiples = [vector(mul(e, a), n) for a in basis for e in base.basis()]
        if not linalg.independent(base.field, multiples):
            raise InputError("the polynomials of the basis are linearly dependent")


def solve_vandermonde(
    system: System[E], basis: Sequence[Polynomial[E]] | None = None
) -> Polynomial[E]:
    """Solve for the φ_j in Σ a_j·φ_j, which is Σ φ_j·a_j for right conditions."""
    ring, base = system.ring, system.ring.core.require_coordinates("the linear system")
    if basis is not None:
        _require_basis(system, basis)
    if not system.conditions:
        return ring.zero
    found = linalg.solve_square(base.field, *linear_system(system, basis))
    weights, side = from_coordinates(ring, found).coefficients, system.conditions[0].side
    if basis is not None:
        return sum(map(ring.core.view(side).mul, weights, basis), ring.zero)
    return ring(weights if side == "right" else ring.core.view("right").reorder(weights))
