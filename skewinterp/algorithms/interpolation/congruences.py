"""The Chinese remainder problem on two sides, and Sylvester's equation.

Let f ≡ a (mod pR) and f ≡ b (mod Rq). The first congruence says that f = a + p·x, and the second
then is the linear congruence p·x ≡ b - a (mod Rq). Its kernel gives the basis of pR ∩ Rq modulo
pRq, and reducing f by that basis gives the solution of lowest degree. With rounding, f is corrected
by solving for its residuals.

Sylvester's equation a·q - q·b = c is the linear congruence (z - a)·q ≡ -c modulo R·(z - b). Over
the quaternions, with X_a = (z - a)(z - ā) the class polynomial of a, the solution is

    q = (ā·c - c·b)·X_a(b)⁻¹

unless a and b are equivalent, which makes X_a(b) zero. If they are, and are not real, there are
solutions just when ā·c = c·b, and these form a plane (V. Bolotnikov, Polynomial interpolation over
quaternions, arXiv:1405.3707).
"""

import math
from collections.abc import Sequence
from typing import Any, Generic, NamedTuple

from skewinterp.algorithms import conjugacy, rounding
from skewinterp.algorithms.ideals.divisibility import least_remainder, rounded, unrounded
from skewinterp.algorithms.ideals.linear_congruence import EchelonBasis, solve_modulo
from skewinterp.algorithms.interpolation.solution_set import SolutionSet, shortest_head
from skewinterp.algorithms.problem import as_pair, inconsistent
from skewinterp.algorithms.rounding import Scales, levels, scales
from skewinterp.errors import CoercionError, DivisionByZeroError
from skewinterp.notation import brief
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, common_ring, linear
from skewinterp.rings.protocols import E, ring_of
from skewinterp.rings.shortcuts import SIDES, Condition


def solve_congruences(
    *, left: tuple[object, object] = (0, 1), right: tuple[object, object] = (0, 1)
) -> SolutionSet[Any]:
    """All f with f ≡ a (mod pR) and f ≡ b (mod Rq), for `left` = (a, p) and `right` = (b, q).

    The set's `polynomial` has the lowest degree, and its `size` is deg p + deg q.

    Raises:
        InconsistentError: If b - a does not lie in pR + Rq.
        DivisionByZeroError: If a modulus is zero.
        UnsupportedError: If both moduli count, and the ring has no finite dimension over its
            constants.

    >>> from skewinterp import PolynomialRing, backend
    >>> z = PolynomialRing(backend("gmp")).gen()
    >>> solve_congruences(left=(1, z**2), right=(0, z - 1)).polynomial
    -z^2 + 1
    """
    a, p, b, q = common_ring(*as_pair(left), *as_pair(right))
    if not p or not q:
        raise DivisionByZeroError("the modulus of a congruence must not be the zero polynomial")
    found = (_solve_exact if p.ring.base.exact else _solve_inexact)(p, q, a, b)
    if found is None:
        message = f"the congruences conflict: b - a = {brief(b - a)} would need to lie in pR + Rq"
        raise inconsistent(p.ring.base, message, [Condition(side, a, b) for side in SIDES])
    return found


def _solve_exact(
    p: Polynomial[E], q: Polynomial[E], a: Polynomial[E], b: Polynomial[E]
) -> SolutionSet[E] | None:
    p, q = p.monic(side="left"), q.monic(side="right")
    a, b = a.divmod(p, side="left")[1], b.divmod(q, side="right")[1]
    x, kernel = solve_modulo(p, q, b - a)
    if x is None:
        return None
    basis = [p * y for y in kernel]
    # No member of the basis has a degree below that of p, so none can lower a.
    f = EchelonBasis(basis, p.degree + q.degree).reduce(a + p * x) if x else a
    return SolutionSet(f, basis, p, q)


def _solve_inexact(
    p: Polynomial[E], q: Polynomial[E], a: Polynomial[E], b: Polynomial[E]
) -> SolutionSet[E] | None:
    """Where rounding fails, the exact answer serves, if it has the dimension that was found."""
    ring, size, level = p.ring, p.degree + q.degree, levels(p.ring.base)
    moduli = p.monic(side="left"), q.monic(side="right")
    basis = [moduli[0] * y for y in solve_modulo(*moduli, ring.zero)[1]]
    space = EchelonBasis(basis, size, lambda h: rounding.scales_modulo(scales(h), p, q))

    def residuals(f: Polynomial[E]) -> tuple[Sequence[Polynomial[E]], float]:
        """What f lacks in each congruence, and the log norm of the larger relative residual."""
        given = zip((a, b), (p, q), SIDES, strict=True)
        found = [least_remainder(c - f, m, side, scales(c, f)) for c, m, side in given]
        return [rest for rest, _ in found], max(residual for _, residual in found)

    def attempt(bounds: Scales) -> tuple[Polynomial[E] | None, float]:
        """a + p·x, corrected where it cancels: at the zeros of q that are smaller than p's."""
        f, left, right, residual = None, a, b, math.inf
        for _ in range(3):
            left = left if left.degree < size else left.divmod(p, side="left")[1]
            if (x := solve_modulo(p, q, right - left, bounds)[0]) is None:
                break
            f = space.reduce((f or ring.zero) + left + p * x)
            (left, right), residual = residuals(f)
            if residual <= level.accurate:
                break
        return f, residual

    f, residual = attempt(scales(a, b))
    if f is None:
        # Cancellation in q may feign a conflict. So overlook it, try b too, and let residuals tell.
        lenient = attempt([scale + rounding.precision(ring.base) for scale in scales(a, b)])
        rest = space.reduce(b.divmod(q, side="right")[1])
        f, residual = min(lenient, (rest, residuals(rest)[1]), key=lambda found: found[1])
        f = f if residual <= level.tolerance else None
    if residual > level.tolerance and (exact := unrounded(p, q, a, b)):
        found = _solve_exact(*exact)
        if found is not None and found.dimension == len(basis):
            f = rounded(ring, found.polynomial)
            residual = residuals(f)[1]
    if f is None:
        return None
    rounding.check_residual(ring.base, "the solution leaves a remainder", residual)
    f = shortest_head(f, lambda head: residuals(head)[1] <= level.tolerance)
    return SolutionSet(f, basis, *moduli)


class SylvesterSolutions(NamedTuple, Generic[E]):
    """All solutions: `solution` plus any combination of `basis` over the ground field."""

    solution: E
    basis: tuple[E, ...]


def solve_sylvester(
    a: object, b: object, c: object, *, ring: Any = None
) -> SylvesterSolutions[Any]:
    """All q with a·q - q·b = c. Raises `InconsistentError` if there is none.

    Over the quaternions there is one solution, unless a and b are equivalent; then there is none,
    a plane of them, or for a real a all q. `ring` is needed when no argument knows its own. With a
    twisted `PolynomialRing` as `ring`, the equation is a·q - σ(q)·b - δ(q) = c.

    >>> from skewinterp import backend
    >>> i, j, k = backend("gmp").gens()
    >>> solve_sylvester(i, j, i - j)
    SylvesterSolutions(solution=1/2 + 1/2*k, basis=(i + j, 1 - k))
    """
    ring = ring or ring_of(a) or ring_of(b) or ring_of(c)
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
