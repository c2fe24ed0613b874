"""Lagrange's method: a sum of elementary polynomials, by Bolotnikov's explicit formulas.

P and Q are the minimal polynomials of the left and right nodes; P_s and Q_s leave out node s.
"""

from collections.abc import Iterator, Sequence

from skewinterp.algorithms.conjugacy import canonical_shift, shift_value
from skewinterp.algorithms.interpolation.lifting import Solver, lifting_pays
from skewinterp.algorithms.problem import System
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.element import linear
from skewinterp.polynomial.view import View, other_side
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import SIDES, Condition, Side

Elementary = dict[tuple[tuple[Side, int], ...], Polynomial[E]]


def _moved(view: View[E], p: Polynomial[E], node: E) -> E:
    """The conjugate of `node` whose linear factor makes p vanish at `node` as well (5.9)."""
    value = p.evaluate(node, side=view.side)
    moved: E = view.over(view.act(node, value), value)
    return moved


def _extended(view: View[E], p: Polynomial[E], nodes: Sequence[E]) -> Polynomial[E]:
    """The minimal polynomial of p's nodes and `nodes` (2.13, 2.14)."""
    for node in nodes:
        p = view.mul(linear(p.ring, _moved(view, p, node)), p)
    return p


def _without_each(view: View[E], p: Polynomial[E], nodes: Sequence[E]) -> Iterator[Polynomial[E]]:
    """p extended by all nodes but one, for each in turn. Halving shares most of the work."""
    if len(nodes) == 1:
        yield p
    elif nodes:
        first, second = nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]
        yield from _without_each(view, _extended(view, p, second), first)
        yield from _without_each(view, _extended(view, p, first), second)


def _middle(far: Polynomial[E], near: Polynomial[E], condition: Condition[E]) -> E:
    """The constant γ with which far·γ·near meets a right `condition` (5.14); mirrored, 5.18."""
    side, node, value, _ = condition
    view = far.ring.core.view(side)
    if far.degree > 0:
        # 5.12, where P♯(d·β·d⁻¹)·d is the value of P♯·d, which holds for d = 0 too.
        sharp = far.conjugate()
        norm = view.mul(sharp, far).evaluate(node, side=side)
        value = view.over(view.mul(sharp, value).evaluate(node, side=side), norm)
    middle: E = view.over(value, near.evaluate(node, side=side))
    return middle


def _by_formulas(system: System[E]) -> list[Polynomial[E]]:
    ring, conditions = system.ring, system.conditions
    whole: dict[Side, Polynomial[E]] = {}
    without: dict[int, Polynomial[E]] = {}
    for side in SIDES:
        view, nodes = ring.core.view(side), system.nodes(side)
        positions = (n for n, c in enumerate(conditions) if c.side == side)
        whole[side] = _extended(view, ring.one, nodes)
        without.update(zip(positions, _without_each(view, ring.one, nodes), strict=True))

    result = []
    for pair in system.pairs:
        left, right = conditions[pair.left], conditions[pair.right]
        p, p_s, q_s = whole["left"], without.pop(pair.left), without.pop(pair.right)
        base = ring.core.require_quaternions("a pair")
        rho, gamma = _middle(q_s, p_s, left), _middle(p_s, q_s, right)  # 5.22, 5.21
        psi = canonical_shift(base, _moved(ring.core.view("left"), p_s, left.node), rho - gamma)
        f = (p_s * rho + p * psi) * q_s  # 5.28
        lack = right._replace(value=pair.shift - shift_value(f, left.node, right.node))
        mu = _middle(p.backward_shift(left.node, side="left"), q_s, lack)  # 5.41
        result.append(f + p * mu * q_s)
    for n, near in without.items():
        c = conditions[n]
        far, mul = whole[other_side(c.side)], ring.core.view(c.side).mul
        result.append(mul(mul(far, _middle(far, near, c)), near))  # 5.15, 5.19
    return result


def _groups(system: System[E]) -> list[Sequence[int]]:
    """The positions of each pair, and then of each single condition."""
    paired = {n for pair in system.pairs for n in pair[:2]}
    by_side = sorted(range(len(system.conditions)), key=lambda n: system.conditions[n].side)
    return [*(pair[:2] for pair in system.pairs), *((n,) for n in by_side if n not in paired)]


def _alone(system: System[E], own: Sequence[int]) -> System[E]:
    """The system with all data zero but those of its `own` positions."""
    zero, rows = system.ring.base.zero, enumerate(system.conditions)
    return system._replace(
        conditions=[c if n in own else c._replace(value=zero) for n, c in rows],
        pairs=[pair if pair.left in own else pair._replace(shift=zero) for pair in system.pairs],
    )


def _terms(system: System[E], solver: Solver, added: bool) -> list[Polynomial[E]]:
    """The formulas reduce long fractions at every factor. Where lifting pays, that takes over."""
    groups = _groups(system)
    if lifting_pays(system, len(groups)):
        systems = [_alone(system, own) for own in groups]
        if terms := solver.lift_many(systems, added=added):
            return terms
    return _by_formulas(system)


def elementary_polynomials(system: System[E], solver: Solver | None = None) -> Elementary[E]:
    """For each pair and each single condition, the solution when all other data are zero."""
    names = [(c.side, c.number) for c in system.conditions]
    keys = (tuple(names[n] for n in own) for own in _groups(system))
    return dict(zip(keys, _terms(system, solver or Solver(), added=False), strict=True))


def solve_lagrange(system: System[E], solver: Solver | None = None) -> Polynomial[E]:
    """The sum of the elementary polynomials (3.8, 3.10, 5.40)."""
    return sum(_terms(system, solver or Solver(), added=True), system.ring.zero)
