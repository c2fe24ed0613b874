"""Hermite interpolation: prescribed derivatives, as congruences modulo powers of z - α."""

import math
from collections.abc import Sequence
from typing import Any

from skewinterp.algorithms.congruences import Congruence, canonical, solve_all
from skewinterp.algorithms.interpolation import interpolate
from skewinterp.algorithms.problem import (
    Conditions,
    inconsistent,
    name,
    read_entries,
    smallest_conflict,
)
from skewinterp.algorithms.solutions import SolutionSet
from skewinterp.algorithms.stages import determines
from skewinterp.errors import InputError, UnsupportedError, warn_inaccurate
from skewinterp.notation import quoted
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition


def _taylor(ring: PolynomialRing[E], c: Condition[Any]) -> Congruence[E]:
    """The values of f, f′, … at α fix f modulo a power of z - α."""
    base, mul = ring.base, ring._view(c.side).mul
    if 0 < base.field.characteristic < len(c.value):
        raise UnsupportedError(
            f"{name(c)}: in characteristic {base.field.characteristic}, derivatives of that order "
            "and above are all zero; use solve_congruences"
        )
    residue, modulus = ring.zero, ring.one
    for k, value in enumerate(c.value):
        residue += mul(value / base.scalar(math.factorial(k)), modulus)
        modulus *= ring._linear(c.node)
    return Congruence(c.side, residue, modulus)


def hermite_interpolate(
    ring: PolynomialRing[E], left: Conditions = (), right: Conditions = ()
) -> SolutionSet[E]:
    """All polynomials with prescribed values and derivatives.

    Each node comes with a list: the values of f, f′, f″, … there. Without derivatives this is
    `interpolate`; with them, the set's `polynomial` has the lowest degree.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> hermite_interpolate(R, left={"i": [-1, "2i"]}, right={1: [1]}).polynomial
    z^2
    """
    require_ring(ring)
    ring._require_central("Hermite interpolation")

    def jet(values: Any) -> tuple[E, ...]:
        if not isinstance(values, list | tuple) or not values:
            raise InputError(f"expected a list of the values of f, f′, …, not {quoted(values)}")
        return tuple(map(ring.base, values))

    conditions = [
        Condition[Any](side, node, values, n)
        for side, given in zip(SIDES, (left, right), strict=True)
        for n, (node, values) in enumerate(read_entries(given, f"{side} condition", ring.base, jet))
    ]
    if all(len(c.value) == 1 for c in conditions):
        plain = ([(c.node, c.value[0]) for c in conditions if c.side == side] for side in SIDES)
        return interpolate(ring, *plain)
    congruences = {c: _taylor(ring, c) for c in conditions}

    def solve(part: list[Condition[Any]]) -> SolutionSet[E] | None:
        return solve_all(ring, [congruences[c] for c in part])

    found = solve(conditions)
    if found is None:
        cause = smallest_conflict(conditions, lambda part: solve(part) is None)
        raise inconsistent(ring.base, f"{' and '.join(map(name, cause))} conflict", cause)
    # A condition that the other side determines is not independent, and has now been checked.
    kept = conditions
    for side in reversed(SIDES):
        p = found.left_minimal if side == "right" else found.right_minimal
        needed = [
            c for c in kept if c.side != side or not determines(p, congruences[c].modulus, side)
        ]
        found, kept = (len(needed) < len(kept) and solve(needed)) or found, needed
    s = canonical(found)
    _check_derivatives(s.polynomial, conditions)
    return s


def _check_derivatives(f: Polynomial[E], conditions: Sequence[Condition[Any]]) -> None:
    base = f.ring.base
    if base.exact:
        return
    misses = []
    for c in conditions:
        g = f
        for value in c.value:
            misses.append(g.evaluate(c.node, side=c.side) - value)
            g = g.derivative()
    miss = base.largest(misses) - base.largest(value for c in conditions for value in c.value)
    if miss > base.field.size(base.field.tolerance):
        warn_inaccurate("the interpolating polynomial misses its conditions", miss)
