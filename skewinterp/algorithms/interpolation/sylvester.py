"""Sylvester's equation a·q - q·b = c.

Over the quaternions, with X_a = (z - a)(z - ā) the class polynomial of a, the solution is

    q = (ā·c - c·b)·X_a(b)⁻¹

unless a and b are equivalent, which makes X_a(b) zero. Then there are solutions just when
ā·c = c·b, and they form a plane (V. Bolotnikov, Polynomial interpolation over quaternions,
arXiv:1405.3707). In other rings it is the linear congruence (z - a)·q ≡ -c modulo R·(z - b).
"""

from typing import Any, Generic, NamedTuple

from skewinterp.algorithms import conjugacy
from skewinterp.algorithms.ideals.linear_congruence import solve_modulo
from skewinterp.algorithms.problem import inconsistent
from skewinterp.errors import CoercionError
from skewinterp.notation import brief
from skewinterp.polynomial import PolynomialRing
from skewinterp.polynomial.element import linear
from skewinterp.rings.protocols import E


class SylvesterSolutions(NamedTuple, Generic[E]):
    """All solutions: `solution` plus any combination of `basis` over the ground field."""

    solution: E
    basis: tuple[E, ...]


def solve_sylvester(
    a: object, b: object, c: object, *, ring: Any = None
) -> SylvesterSolutions[Any]:
    """All q with a·q - q·b = c. Raises `InconsistentError` if there is none.

    Over the quaternions there is one solution, unless a and b are equivalent; then there is a
    plane of them or none. `ring` is needed when no argument knows its own. With a twisted
    `PolynomialRing` as `ring`, the equation is a·q - σ(q)·b - δ(q) = c.

    >>> from skewinterp import backend
    >>> i, j, k = backend("gmp").gens()
    >>> solve_sylvester(i, j, i - j)
    SylvesterSolutions(solution=1/2 + 1/2*k, basis=(i + j, 1 - k))
    """
    ring = ring or next((x.ring for x in (a, b, c) if hasattr(x, "ring")), None)
    if ring is None:
        raise CoercionError("no argument is an element of a ring; pass one, or pass ring=")
    ring = ring if isinstance(ring, PolynomialRing) else PolynomialRing(ring)
    base = ring.core.require_coordinates("Sylvester's equation")
    a, b, c = base(a), base(b), base(c)
    advice, needed = "", None
    if not ring.core.quaternionic:
        x, kernel = solve_modulo(linear(ring, a), linear(ring, b), ring([-c]))
        if x is not None:
            return SylvesterSolutions(x[0], tuple(p[0] for p in kernel))
    elif not conjugacy.equivalent(base, a, b):
        # The length of b - a is divided out first, so that nothing overflows or underflows.
        view, unit = ring.core.view("right"), conjugacy.leading_scalar(base, b - a)
        operator = conjugacy.sylvester(view, base.conjugate(a))
        numerator, denominator = (operator(b, y / unit) for y in (-c, b - a))
        return SylvesterSolutions(numerator / denominator, ())
    elif base.negligible(conjugacy.twice_imaginary(base, a), base.size(a)):
        if c == base.zero:
            return SylvesterSolutions(c, base.basis())
        advice, needed = "; a and b are one real number, so c would need to be 0", base.zero
    elif base.negligible(conjugacy.sylvester_residual(base, a, b, c), base.size(c)):
        return SylvesterSolutions(
            conjugacy.canonical_shift(base, a, c), conjugacy.plane(base, a, b)
        )
    else:
        needed = conjugacy.nearest_difference(base, a, b, c)
        advice = f"; a and b are equivalent, so c needs ā·c = c·b, as {brief(needed)} has"
    given = f"a = {brief(a)}, b = {brief(b)}, c = {brief(c)}"
    raise inconsistent(base, f"a·q - q·b = c has no solution for {given}{advice}", (), needed)
