"""Interpolation by vectors of polynomials, and by fractions: Kötter's iteration.

A *tangential condition* is a node γ with a vector u. A row p of polynomials meets it if
Σ p_j·u_j has the right value 0 at γ. The rows that meet some conditions form a left module.

Its basis starts as the identity, and each pending condition keeps the vector w of the rows' values,
at first u. To peel the condition at α, whose values are e, take the row k of the least shifted
degree with e_k ≠ 0. Then, in the basis and in each pending w,

    row j ← row j - (e_j/e_k)·row k        row k ← (z - T_α(e_k)/e_k)·row k,

where z acts on a value at γ as T_γ(w) = σ(w)·γ + δ(w). If e = 0, the condition is implied by the
earlier ones. Newton's pass is the case u = (1, -c) with the second row never chosen. For skew rings
see Bartz, Jerkovits and Rosenkilde, arXiv:2207.01319.

The formulas are for the right side. The view from the left gives columns p, with Σ u_j·p_j.
"""

import random
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from skewinterp.algorithms.ideals.divisibility import gcd
from skewinterp.algorithms.ideals.fractions import FractionField
from skewinterp.algorithms.matrices.matrix import Matrix, read_count, read_shifts
from skewinterp.algorithms.matrices.normal_forms import RowModule, Rows, Shifts, require_exact
from skewinterp.algorithms.problem import Conditions, read_entries
from skewinterp.errors import InconsistentError, InputError
from skewinterp.notation import brief, quoted
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Grid, Side
from skewinterp.rings.view import View, other_side

Tangential = Sequence[tuple[E, Sequence[E]]]

_ATTEMPTS = 40
"""How many random combinations of two fractions are tried for each degree of the denominator."""


def interpolation_basis(
    ring: PolynomialRing[E],
    conditions: Conditions,
    *,
    side: Side,
    shifts: Iterable[int] | None = None,
) -> Matrix[Polynomial[E]]:
    """All vectors of polynomials that meet tangential conditions, as a basis in Popov form.

    Args:
        ring: An exact polynomial ring.
        conditions: Pairs (node, u), where the vectors u have one length. Nodes may repeat, and
            conditions may depend on each other.
        side: On the right, the rows p of the result generate all those for which Σ p_j·u_j has the
            right value 0 at each node. On the left, its columns do so for the left value of
            Σ u_j·p_j.
        shifts: An integer for each entry, as in `Matrix.popov_form`; by default zeros.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> interpolation_basis(R, [("i", [1, "j"])], side="right")
    [[z - i, 0],
     [   -j, 1]]
    """
    require_exact(ring, "an interpolation basis")
    given = read_entries(conditions, "condition", ring.base, ring.base.elements)
    if not given and shifts is None:
        raise InputError("without conditions, give shifts to tell how many entries a vector has")
    length = len(given[0][1]) if given else len(shifts := list(shifts or ()))
    for n, (_, u) in enumerate(given):
        if len(u) != length:
            raise InputError(f"condition {n} has {len(u)} entries, and condition 0 has {length}")
    basis = Matrix(ring, _basis(ring, given, side, read_shifts(shifts, length)), length)
    return basis if side == "right" else basis.transpose()


def _basis(
    ring: PolynomialRing[E], conditions: Tangential[E], side: Side, shifts: Shifts
) -> Rows[E]:
    """The Popov basis, with one vector in each row on either side."""
    nodes, vectors = [a for a, _ in conditions], [u for _, u in conditions]
    if ring.core.shortcuts.pays("vector_interpolation", len(nodes) ** 2 * len(shifts)):
        rows = ring.core.shortcuts.vector_interpolation(nodes, vectors, shifts, side)
    else:
        rows = _koetter(ring.core.view(side), nodes, vectors, shifts)
        if side == "left":
            rows = [list(map(ring.core.view("right").reorder, row)) for row in rows]
    basis = [[Polynomial(ring, f) for f in row] for row in rows]
    return RowModule(ring, side, basis, len(shifts)).popov(shifts)


def _koetter(view: View[E], nodes: Sequence[E], vectors: Grid[E], shifts: Shifts) -> Grid[list[E]]:
    """Kötter's iteration. Row k of the result has its pivot in column k."""
    zero, span, degrees = view.zero, range(len(shifts)), list(shifts)
    # A row has its values at the pending conditions, and then its polynomials.
    rows = [[[u[k] for u in vectors], *([view.one] * (j == k) for j in span)] for k in span]

    def subtract(row: list[list[E]], c: E, other: list[list[E]]) -> list[list[E]]:
        pairs = (zip_longest(f, g, fillvalue=zero) for f, g in zip(row, other, strict=True))
        return row if c == zero else [[a - view.mul(c, b) for a, b in entry] for entry in pairs]

    for n in range(len(nodes)):
        if active := [k for k in span if rows[k][0][0] != zero]:
            k = min(active, key=degrees.__getitem__)
            values, *polynomials = chosen = rows[k]
            moved, inverse = list(map(view.act, nodes[n:], values)), view.one / values[0]
            # Once row k is multiplied by z, it is cleared at the node like all the others.
            rows[k] = [moved, *(f and view.times_z(f) for f in polynomials)]
            rows = [subtract(row, view.mul(row[0][0], inverse), chosen) for row in rows]
            degrees[k] += 1
        rows = [[values[1:], *polynomials] for values, *polynomials in rows]
    return [row[1:] for row in rows]


def rational_interpolate(
    ring: PolynomialRing[E], conditions: Conditions, *, side: Side, degrees: tuple[int, int]
) -> tuple[Polynomial[E], Polynomial[E]]:
    """A fraction in lowest terms with given values: q⁻¹·p on the right side, p·q⁻¹ on the left.

    It has the right value c at a node if p - q·c has the right value 0 there, and the left value c
    if p - c·q has the left value 0. In a skew ring that holds for several c where q has a zero
    that is conjugate to the node.

    Args:
        ring: An exact polynomial ring.
        conditions: A mapping from nodes to values, or pairs (node, value).
        side: The side of the values.
        degrees: Upper bounds for the degrees of p and of q.

    Returns:
        (p, q), with q monic and of the least degree.

    Raises:
        InconsistentError: If no such fraction exists. Its `conditions` are the unattainable ones,
            which the only candidate does not meet in lowest terms. If there is no candidate, they
            are the first conditions, up to the one that rules out the last.

    >>> from skewinterp import GMPRationals, PolynomialRing
    >>> R = PolynomialRing(GMPRationals())
    >>> rational_interpolate(R, {0: 1, 1: "1/2", 3: "1/4"}, side="right", degrees=(1, 1))
    (1, z + 1)
    """
    require_exact(ring, "rational interpolation")
    view = ring.core.view(side)
    if not isinstance(degrees, Sequence) or len(degrees) != 2:
        raise InputError(
            f"expected degrees=(of the numerator, of the denominator), not {quoted(degrees)}"
        )
    m, n = (read_count(degree, "a degree") for degree in degrees)
    given = read_entries(conditions, "condition", ring.base, ring.base)
    first: dict[E, int] = {}
    for k, (node, value) in enumerate(given):
        if given[earlier := first.setdefault(node, k)][1] != value:
            message = f"conditions {earlier} and {k} give two values to the node {brief(node)}"
            raise InconsistentError(message, [(side, earlier), (side, k)])
    linearised = [(node, (view.one, -value)) for node, value in given]
    unattained: list[int] = []
    for numerator, denominator in _candidates(ring, linearised, side, m, n):
        p, q = _lowest_terms(ring, numerator, denominator, other_side(side))
        at_risk = given if q.degree < denominator.degree else []
        differences = ((p - view.mul(q, c)).evaluate(a, side=side) for a, c in at_risk)
        if not (failed := [k for k, x in enumerate(differences) if x != view.zero]):
            unit = Polynomial(ring, [view.one / view.leading(q.coefficients)])
            return view.mul(unit, p), view.mul(unit, q)
        unattained = unattained or failed
    what = f"no fraction of the degrees {m} and {n} attains"
    if unattained:
        named = ", ".join(f"{k} (at {brief(given[k][0])})" for k in unattained)
        message = f"{what} all conditions; unattainable beside the others: {brief(named, 600)}"
        raise InconsistentError(message, [(side, k) for k in unattained])
    last = bisect_left(
        range(len(given)),
        True,
        key=lambda k: not any(_candidates(ring, linearised[: k + 1], side, m, n)),
    )
    message = f"{what} condition {last} (at {brief(given[last][0])}) and all those before it"
    raise InconsistentError(message, [(side, k) for k in range(last + 1)])


def _lowest_terms(
    ring: PolynomialRing[E], p: Polynomial[E], q: Polynomial[E], side: Side
) -> tuple[Polynomial[E], Polynomial[E]]:
    """p and q without their common divisor on `side`."""
    if not ring.core.view(side).available:  # Euclid would need σ⁻¹, but Ore fractions do without.
        fractions = FractionField(ring)
        return (fractions(q).inverse() * fractions(p)).as_ratio(side=side)
    common = gcd(p, q, side=side)
    return p.divmod(common, side=side)[0], q.divmod(common, side=side)[0]


def _candidates(
    ring: PolynomialRing[E], conditions: Tangential[E], side: Side, m: int, n: int
) -> Iterator[Sequence[Polynomial[E]]]:
    """Rows (p, q) that meet the conditions with deg p ≤ m and 0 ≤ deg q ≤ n, the lowest q first.

    With the shifts (0, m - n), the bounds say that the shifted degree is at most m. Two shifted
    degrees add up to m - n plus the number of independent conditions. So if there are m + n + 1 of
    these or more, all such rows are multiples of one. With fewer, n is first lowered to that case.
    If that row is of no use, n rises again, and random combinations of the two rows follow. Most
    of them are coprime, so this can overlook a fraction only in a very small field.
    """
    mul, draw = ring.core.view(side).mul, random.Random(0)
    basis = _basis(ring, conditions, side, [0, m - min(n, max(len(conditions) - m - 1, 0))])
    independent = basis[0][0].degree + basis[1][1].degree
    for bound in range(min(n, max(independent - m - 1, 0)), n + 1):
        basis = RowModule(ring, side, basis, 2).popov([0, m - bound])
        room = m - basis[0][0].degree, bound - basis[1][1].degree
        yield from (
            row for row, spare in zip(basis[::-1], room[::-1], strict=True) if spare >= 0 and row[1]
        )
        for _ in range(_ATTEMPTS if min(room) >= 0 else 0):
            a, b = (
                ring([ring.base.random_element(draw) for _ in range(min(spare, independent) + 1)])
                for spare in room
            )
            if (row := [mul(a, f) + mul(b, g) for f, g in zip(*basis, strict=True)])[1]:
                yield row
