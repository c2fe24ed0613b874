"""Congruences modulo right and left ideals."""

from collections.abc import Iterable, Sequence
from typing import Any, Generic, NamedTuple

from skewinterp.algorithms.conditions.conflicts import inconsistent
from skewinterp.algorithms.conditions.problem import as_pair
from skewinterp.algorithms.ideals.euclid import lcm, xgcd
from skewinterp.algorithms.ideals.sylvester import solve_modulo
from skewinterp.algorithms.interpolation.solutions import SolutionSet
from skewinterp.errors import DivisionByZeroError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.ring import common_ring
from skewinterp.polynomial.tolerance import check_divides, divide, scales, spread
from skewinterp.rings.protocols import (
    E,
)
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
    found = solve_all(p.ring, congruences)
    if found is None:
        message = f"the congruences conflict: b - a = {brief(b - a)} would need to lie in pR + Rq"
        raise inconsistent(p.ring.base, message, [Condition(side, a, b) for side in SIDES])
    s = SolutionSet(found.lowest_degree(), *found._four()[1:])
    for side, residue, modulus in congruences:
        bounds = spread(scales(s.polynomial, residue), p, q)
        check_divides("solution", modulus, s.polynomial - residue, side, bounds)
    return s
