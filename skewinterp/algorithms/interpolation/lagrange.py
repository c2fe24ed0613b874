"""Lagrange's method: the solution as a sum of elementary polynomials, by explicit formulas.

The source is V. Bolotnikov, Polynomial interpolation over quaternions, sections 3 and 5; numbers
are its labels, as in docs/paper.md. The formulas use no part of Newton's pass, and so can check it.

Let f have the left values c_s at the nodes α_s, and the right values d_s at the nodes β_s. Write
P and Q for the minimal polynomials of the left and of the right nodes, and P_s and Q_s for those
of all nodes but number s. A product P·h·Q has the value zero at every node. Leaving one node out
gives an *elementary polynomial*, which meets the condition there and vanishes at all others:

    left condition s     P_s·ρ_s·Q     ρ_s = P_s(α_s)⁻¹ · (Q♯Q)(α_s)⁻¹ · (c_s·Q♯)(α_s)    5.18, 5.19
    right condition s    P·γ_s·Q_s     γ_s = (P♯·d_s)(β_s) · (P♯P)(β_s)⁻¹ · Q_s(β_s)⁻¹    5.14, 5.15

Values are left ones at α_s and right ones at β_s, and P♯ is P with conjugate coefficients. It
enters because P♯P is central: (P·u)(β) = d gives u(β) = (P♯·d)(β)·(P♯P)(β)⁻¹. If all conditions are
on the left, then Q = 1, and the sum is the familiar Σ P_s·P_s(α_s)⁻¹·c_s (3.8). That formula and
its mirror image (3.10) hold in every ring, also with a twist.

A left and a right node of one class form a *pair*, and get the same number s. The system has no
other node in that class, and their values are consistent. Then (P♯P)(β_s) = 0, and the two share
one elementary polynomial. With ρ_s and γ_s computed from Q_s and P_s in place of Q and P, it is

    P_s·ρ_s·Q_s + P·(ψ_s + μ_s)·Q_s                                                       5.27, 5.28
    where P = P_s·(z - α̃_s) and ψ_s = (2·Im α̃_s)⁻¹·(ρ_s - γ_s).

With Q = (z - β̃_s)·Q_s, the right condition says α̃·x - x·β̃ = ρ - γ for x = ψ + μ. So ψ is one
solution, and μ ranges over the plane α̃·μ = μ·β̃. It is chosen so that the pair's *shift*, the right
value at β_s of the left quotient of f by z - α_s, is the one that the system prescribes (5.41). The
other elementary polynomials add nothing to that shift.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Generic

from skewinterp.algorithms.conjugacy import canonical_shift, class_polynomial, shift_value
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.problem import System
from skewinterp.errors import NonFiniteError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, linear
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition, Pair, Side
from skewinterp.rings.view import View, other_side

Elementary = dict[tuple[tuple[Side, int], ...], Polynomial[E]]
"""Elementary polynomials, each under the (side, number) of the conditions that it meets."""


def _product(f: Polynomial[E], g: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    """f·g on the right side, and g·f on the left.

    Exact coefficients are long here. So the ring's fast product pays even for a constant factor,
    and the degree of the result decides whether to take it.
    """
    f, g = (f, g) if side == "right" else (g, f)
    ring, shortcuts = f.ring, f.ring.core.shortcuts
    if f and g and shortcuts.pays("multiply", (f.degree + g.degree) ** 2):
        return Polynomial(ring, shortcuts.multiply(f.coefficients, g.coefficients))
    return f * g


def _over(view: View[E], x: E, value: E) -> E:
    """x divided by a polynomial's `value` at a node, which only rounding can make zero."""
    if value == view.zero:
        raise NonFiniteError(
            f"a denominator in Lagrange's formulas is lost to rounding in {view.base}; "
            'use method="newton", or more bits'
        )
    quotient: E = view.over(x, value)
    return quotient


def _next_root(p: Polynomial[E], node: E, side: Side) -> E:
    """The conjugate β̃ of a right node β for which (z - β̃)·p vanishes at β; or mirrored (5.9)."""
    view, value = p.ring.core.view(side), p.evaluate(node, side=side)
    return _over(view, view.act(node, value), value)


def _extended(p: Polynomial[E], nodes: Sequence[E], side: Side) -> Polynomial[E]:
    """The minimal polynomial p, times one linear factor for each of the new `nodes`."""
    for node in nodes:
        p = _product(linear(p.ring, _next_root(p, node, side)), p, side)
    return p


def minimal_by_factors(ring: PolynomialRing[E], nodes: Sequence[E], side: Side) -> Polynomial[E]:
    """The minimal polynomial of independent `nodes`, one linear factor at a time (2.13, 2.14)."""
    return _extended(ring.one, nodes, side)


def _by_halving(p: Polynomial[E], nodes: Sequence[E], side: Side) -> Iterator[Polynomial[E]]:
    """p extended by all `nodes` but one, for each in turn, with N·log N linear factors in all."""
    if len(nodes) == 1:
        yield p
    elif nodes:
        first, second = nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]
        yield from _by_halving(_extended(p, second, side), first, side)
        yield from _by_halving(_extended(p, first, side), second, side)


def _without_each(whole: Polynomial[E], nodes: Sequence[E], side: Side) -> dict[E, Polynomial[E]]:
    """P_s for each node α_s, given the minimal polynomial P of all `nodes`.

    Since P = P_s·(z - α̃_s), a ring may divide the factors of one class off the far end of P. The
    quotient keeps the zeros of all other classes. A class holds at most two independent nodes.
    """
    ring, shortcuts = whole.ring, whole.ring.core.shortcuts
    if not shortcuts.pays("linear_factors", len(nodes) ** 3):
        return dict(zip(nodes, _by_halving(ring.one, nodes, side), strict=True))
    found: dict[E, Polynomial[E]] = {}
    for positions in ring.core.require_quaternions("conjugacy classes").classes(nodes):
        members = [nodes[n] for n in positions]
        _, rest = shortcuts.linear_factors(whole.coefficients, members, other_side(side))
        found.update(zip(members, _by_halving(Polynomial(ring, rest), members, side), strict=True))
    return found


def _middle_factor(
    p: Polynomial[E], zeros: Sequence[E], q: Polynomial[E], condition: Condition[E]
) -> E:
    """The γ for which p·γ·q meets a right `condition` (5.14); or ρ, for q·ρ·p and a left one.

    p♯p must be the product of the class polynomials (z - α)(z - ᾱ) of the `zeros`, as it is for
    their minimal polynomial. The value of p♯·d at β is the paper's p♯(d·β·d⁻¹)·d, and is also
    defined for d = 0.
    """
    side, node, value, _ = condition
    view = p.ring.core.view(side)
    if zeros:
        norms = (class_polynomial(p.ring, a).evaluate(node, side=side) for a in zeros)
        value = _product(p.conjugate(), p.ring([value]), side).evaluate(node, side=side)
        value = _over(view, value, math.prod(norms, start=view.one))
    return _over(view, value, q.evaluate(node, side=side))


class _Formulas(Generic[E]):
    """The elementary polynomials of a system, in the notation of the formulas above.

    Attributes:
        nodes: The α_s and the β_s, by side.
        minimal: P and Q, by side.
        without: P_s and Q_s, by side and node.
        singles: The conditions that belong to no pair.
    """

    def __init__(self, system: System[E]) -> None:
        self.ring, self.conditions = system.ring, system.conditions
        self.nodes = {side: system.nodes(side) for side in SIDES}
        self.minimal = {s: minimal_by_factors(system.ring, self.nodes[s], s) for s in SIDES}
        self.without = {s: _without_each(self.minimal[s], self.nodes[s], s) for s in SIDES}
        self.singles = [self.conditions[group[0]] for group in _groups(system) if len(group) == 1]

    def of_singles(self, conditions: Sequence[Condition[E]], side: Side) -> Polynomial[E]:
        """P·Σ γ_s·Q_s over some single right `conditions`, or (Σ P_s·ρ_s)·Q over left ones."""
        p, zeros = self.minimal[other_side(side)], self.nodes[other_side(side)]
        total = self.ring.zero
        for c in conditions:
            q_s = self.without[side][c.node]
            total += _product(self.ring([_middle_factor(p, zeros, q_s, c)]), q_s, side)
        return _product(p, total, side) if zeros else total

    def of_pair(self, pair: Pair[E]) -> Polynomial[E]:
        """The elementary polynomial of a pair, with the pair's shift."""
        ring, left, right = self.ring, self.conditions[pair.left], self.conditions[pair.right]
        p_s, q_s = self.without["left"][left.node], self.without["right"][right.node]
        alphas, betas = ([x for x in self.nodes[c.side] if x != c.node] for c in (left, right))
        root, p = _next_root(p_s, left.node, "left"), self.minimal["left"]
        rho, gamma = _middle_factor(q_s, betas, p_s, left), _middle_factor(p_s, alphas, q_s, right)
        psi = canonical_shift(ring.core.require_quaternions("a pair"), root, rho - gamma)

        def term(mu: E) -> Polynomial[E]:
            """5.27, as P_s·(ρ + (z - α̃)·(ψ + μ))·Q_s."""
            return _product(_product(p_s, linear(ring, root) * (psi + mu) + rho), q_s)

        # The shift is affine in μ. What it lacks at μ = 0 is the right value of g·μ·Q_s at β, where
        # g is the left quotient of P by z - α.
        shift = shift_value(term(ring.base.zero), left.node, right.node)
        lacking = right._replace(value=pair.shift - shift)
        return term(_middle_factor(p.backward_shift(left.node, side="left"), alphas, q_s, lacking))


def solve_lagrange(system: System[E]) -> Polynomial[E]:
    """The sum of the elementary polynomials (5.40), with P and Q taken out as common factors."""
    formulas = _Formulas(system)
    sums = (formulas.of_singles([c for c in formulas.singles if c.side == s], s) for s in SIDES)
    return sum((*sums, *map(formulas.of_pair, system.pairs)), system.ring.zero)


def _groups(system: System[E]) -> list[Sequence[int]]:
    """The positions that each elementary polynomial meets: pairs, left singles, right singles."""
    paired = {n for pair in system.pairs for n in pair[:2]}
    by_side = sorted(range(len(system.conditions)), key=lambda n: system.conditions[n].side)
    return [*(pair[:2] for pair in system.pairs), *((n,) for n in by_side if n not in paired)]


def _restricted(system: System[E], group: Sequence[int]) -> System[E]:
    """The system with the values and shifts set to zero, except at the positions in `group`."""
    values = [(n, system.conditions[n].value) for n in group]
    shifts = [((left, right), shift) for left, right, shift in system.pairs if left in group]
    return system.with_data(dict([*values, *shifts]))


def elementary_polynomials(system: System[E], solver: Solver) -> Elementary[E]:
    """For each pair and each single condition, the solution when all other data are zero.

    Unlike `solve_lagrange`, this may run Newton's pass: where that is faster, the `solver` finds
    them all at once modulo primes. They are unique, so the formulas would give the same.
    """
    groups = _groups(system)
    terms = solver.lift([_restricted(system, group) for group in groups])
    if terms is None:
        formulas = _Formulas(system)
        terms = [*map(formulas.of_pair, system.pairs)]
        terms += [formulas.of_singles([c], c.side) for c in formulas.singles]
    names = [(c.side, c.number) for c in system.conditions]
    return {tuple(names[n] for n in group): f for group, f in zip(groups, terms, strict=True)}
