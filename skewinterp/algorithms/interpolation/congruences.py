"""Congruences modulo right and left ideals."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import starmap
from typing import Any, Generic, NamedTuple

from skewinterp import linalg
from skewinterp.algorithms.ideals.divisibility import least_remainder
from skewinterp.algorithms.ideals.exact_values import PATIENT, rounded, unrounded, warn_rounding
from skewinterp.algorithms.ideals.gcd import lcm, xgcd
from skewinterp.algorithms.ideals.linear_congruence import solve_modulo
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.problem import as_pair, inconsistent
from skewinterp.errors import DivisionByZeroError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import from_coordinates
from skewinterp.polynomial.ring import common_ring
from skewinterp.polynomial.tolerance import divide, scales, spread, vector
from skewinterp.rings.protocols import E, tolerance_size
from skewinterp.rings.shortcuts import SIDES, Condition, Side


class Congruence(NamedTuple, Generic[E]):
    """f ≡ residue, with the modulus as a divisor on `side` of the difference."""

    side: Side
    residue: Polynomial[E]
    modulus: Polynomial[E]


def _merged(
    ring: OreRing[E], congruences: Iterable[Congruence[E]], side: Side
) -> Congruence[E] | None:
    """One congruence for all those on `side`, by the Chinese remainder theorem."""
    mul = ring.core.view(side).mul
    f, p = ring.zero, ring.one
    for _, a, q in (c for c in congruences if c.side == side):
        d, u, _ = xgcd(p, q, side=side)
        t, rest, _ = divide(a - f, d, side, scales(a, f))
        if rest:
            return None
        f, p = f + mul(mul(t, u), p), lcm(p, q, side=side)
        f = divide(f, p, side)[1]
    return Congruence(side, f, p)


def solve_all(ring: OreRing[E], congruences: Sequence[Congruence[E]]) -> SolutionSet[E] | None:
    """The common solutions, or `None`."""
    left, right = (_merged(ring, congruences, side) for side in SIDES)
    if left is None or right is None:
        return None
    (_, a, p), (_, b, q) = left, right
    x, kernel = solve_modulo(p, q, b - a, scales(a, b))
    return None if x is None else SolutionSet(a + p * x, [p * y for y in kernel], p, q)


def _misses(
    f: Polynomial[E], congruences: Sequence[Congruence[E]]
) -> tuple[list[Polynomial[E]], float]:
    """What an inexact f lacks in each congruence, and the largest relative size of that."""
    found = [least_remainder(a - f, m, side, scales(a, f)) for side, a, m in congruences]
    return [rest for rest, _ in found], max(miss for _, miss in found)


def _lowered(
    f: Polynomial[E], kernel: Sequence[Polynomial[E]], p: Polynomial[E], q: Polynomial[E]
) -> Polynomial[E]:
    """An inexact f, reduced by the `kernel`. A pivot must be more than rounding at the zeros."""
    if not kernel:
        return f
    base, size = f.ring.core.require_coordinates("the lowest degree"), p.degree + q.degree
    vectors = [vector(b, size, spread(scales(b), p, q)) for b in kernel]
    rows, bounds = [v.entries[::-1] for v in vectors], [v.scales[::-1] for v in vectors]
    own = vector(f, size).entries[::-1]
    for column, row in linalg.echelon(base.field, rows, bounds).items():
        f -= from_coordinates(f.ring, row[::-1]) * base.scalar(own[column])
    return f


def _refined(
    congruences: Sequence[Congruence[E]], kernel: Sequence[Polynomial[E]]
) -> tuple[Polynomial[E] | None, float]:
    """An inexact solution, reduced by the `kernel`, and the size of its relative miss.

    a + p·x cancels at zeros of q that are smaller than those of p, so it may need corrections.
    """
    (_, a, p), (_, b, q) = congruences
    f, size, bounds, miss = p.ring.zero, p.degree + q.degree, scales(a, b), math.inf
    for _ in range(3):
        a = a if a.degree < size else a.divmod(p, side="left")[1]
        if (x := solve_modulo(p, q, b - a, bounds)[0]) is None:
            return f or None, miss
        f = _lowered(f + a + p * x, kernel, p, q)
        (a, b), miss = _misses(f, congruences)
        if miss <= 1.15 * tolerance_size(p.ring.base):
            break
    return f, miss


def _shortest(f: Polynomial[E], congruences: Sequence[Congruence[E]]) -> Polynomial[E]:
    """An inexact solution, without the leading coefficients that it does not need."""

    def suffices(length: int) -> bool:
        head = Polynomial(f.ring, f.coefficients[:length])
        return _misses(head, congruences)[1] <= tolerance_size(f.ring.base)

    if not f or not suffices(f.degree):
        return f
    return Polynomial(f.ring, f.coefficients[: bisect_left(range(f.degree), True, key=suffices)])


def _solve_inexact(congruences: Sequence[Congruence[E]]) -> SolutionSet[E] | None:
    """Where rounding fails, the exact answer serves, if it has the dimension that was found."""
    (_, a, p), (_, b, q) = congruences
    ring, moduli = p.ring, (p.monic(side="left"), q.monic(side="right"))
    kernel = [moduli[0] * y for y in solve_modulo(*moduli, ring.zero)[1]]
    f, miss = _refined(congruences, kernel)
    if miss > tolerance_size(ring.base) and (exact := unrounded(p, q, a, b, seconds=PATIENT)):
        pairs = zip(SIDES, exact[2:], exact[:2], strict=True)
        found = solve_all(exact[0].ring, list(starmap(Congruence, pairs)))
        if found is not None and found.dimension == len(kernel):
            f = rounded(ring, found.lowest_degree())
            miss = _misses(f, congruences)[1]
    if f is None:
        return None
    warn_rounding(ring.base, "the solution leaves a remainder", miss)
    return SolutionSet(_shortest(f, congruences), kernel, *moduli)


def solve_congruences(
    *, left: tuple[object, object] = (0, 1), right: tuple[object, object] = (0, 1)
) -> SolutionSet[Any]:
    """All f with f ≡ a (mod pR) and f ≡ b (mod Rq), for `left` = (a, p) and `right` = (b, q).

    The set's `polynomial` has the lowest degree, and its `size` is deg p + deg q.

    >>> from skewinterp import PolynomialRing, backend
    >>> z = PolynomialRing(backend("gmp")).gen()
    >>> solve_congruences(left=(1, z**2), right=(0, z - 1)).polynomial
    -z^2 + 1
    """
    a, p, b, q = common_ring(*as_pair(left), *as_pair(right))
    if not p or not q:
        raise DivisionByZeroError("the modulus of a congruence must not be the zero polynomial")
    congruences = [Congruence("left", a, p), Congruence("right", b, q)]
    found = solve_all(p.ring, congruences) if p.ring.base.exact else _solve_inexact(congruences)
    if found is None:
        message = f"the congruences conflict: b - a = {brief(b - a)} would need to lie in pR + Rq"
        raise inconsistent(p.ring.base, message, [Condition(side, a, b) for side in SIDES])
    return SolutionSet(found.lowest_degree(), *found._four()[1:]) if p.ring.base.exact else found
