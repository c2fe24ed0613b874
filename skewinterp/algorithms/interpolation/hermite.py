"""Hermite interpolation: prescribed derivatives, as congruences modulo powers of z - α."""

import math
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any

from skewinterp.algorithms.conditions import residuals
from skewinterp.algorithms.conditions.conflicts import inconsistent, name, smallest_conflict
from skewinterp.algorithms.conditions.problem import Conditions, Problem, read_entries
from skewinterp.algorithms.interpolation.congruences import Congruence, solve_all
from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.algorithms.interpolation.solutions import SolutionSet
from skewinterp.algorithms.interpolation.two_stages import determines
from skewinterp.algorithms.newton.leja import leja
from skewinterp.errors import InputError, UnsupportedError
from skewinterp.notation import quoted
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.building import linear
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.protocols import (
    E,
    is_collection,
)
from skewinterp.rings.shortcuts import SIDES, Condition


def _taylor(ring: OreRing[E], c: Condition[Any]) -> Congruence[E]:
    """The values of f, f′, … at α fix f modulo a power of z - α."""
    base, mul = ring.base, ring.core.view(c.side).mul
    if p := next((k for k in range(2, len(c.value)) if base.scalar(k) == base.zero), 0):
        raise UnsupportedError(
            f"{name(c)}: in characteristic {p}, derivatives of that order "
            "and above are all zero; use solve_congruences"
        )
    residue, modulus = ring.zero, ring.one
    for k, value in enumerate(c.value):
        residue += mul(value / base.scalar(math.factorial(k)), modulus)
        modulus *= linear(ring, c.node)
    return Congruence(c.side, residue, modulus)


class _HermiteSet(SolutionSet[E]):
    """A set that tests polynomials on its conditions, which rounding does not blur."""

    def __init__(self, found: SolutionSet[E], conditions: Sequence[Condition[Any]]) -> None:
        self._parts, self._conditions = found._parts, conditions
        super().__init__(self.lowest_degree(), *found._four()[1:])

    def _derivatives(self, f: Polynomial[E]) -> Iterator[tuple[Problem[E], Polynomial[E]]]:
        """For each order, its conditions and that derivative of f."""
        for k in range(max(len(c.value) for c in self._conditions)):
            own = [c for c in self._conditions if k < len(c.value)]
            sides = ([(c.node, c.value[k]) for c in own if c.side == side] for side in SIDES)
            yield Problem(self.ring, *sides), f
            f = f.derivative()

    def _miss(self, f: Polynomial[E]) -> float | None:
        return residuals.excess(*self._derivatives(f))

    def __contains__(self, f: object) -> bool:
        floor = self.ring.base.largest(value for c in self._conditions for value in c.value)
        return not any(residuals.unmet(*each, floor) for each in self._derivatives(self.ring(f)))


def hermite_interpolate(
    ring: OreRing[E], left: Conditions = (), right: Conditions = ()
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
    ring.core.require_central("Hermite interpolation")

    def jet(values: Any) -> tuple[E, ...]:
        is_list = is_collection(values) and not isinstance(values, Mapping | Set)
        if not is_list or not (found := tuple(ring.base.elements(values))):
            raise InputError(f"expected a list of the values of f, f′, …, not {quoted(values)}")
        return found

    conditions = [
        Condition[Any](side, node, values, n)
        for side, given in zip(SIDES, (left, right), strict=True)
        for n, (node, values) in enumerate(read_entries(given, f"{side} condition", ring.base, jet))
    ]
    if all(len(c.value) == 1 for c in conditions):
        plain = ([(c.node, c.value[0]) for c in conditions if c.side == side] for side in SIDES)
        return interpolate(ring, *plain)
    congruences = {c: _taylor(ring, c) for c in conditions}

    def distance(a: Condition[Any], b: Condition[Any]) -> float:
        return len(a.value) * ring.base.size(a.node - b.node) if a.side == b.side else 0

    def solve(part: list[Condition[Any]]) -> SolutionSet[E] | None:
        order = part if ring.base.exact else leja(part, distance)
        return solve_all(ring, [congruences[c] for c in order])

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
    return _HermiteSet(found, conditions)
