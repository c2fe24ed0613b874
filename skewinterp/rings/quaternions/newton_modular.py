"""Newton's pass modulo a block of primes, for several sets of data at the same nodes.

As with floats, a right condition is stored as its conjugate, so that all read as left ones. With
A for the node of a pending condition, or the Jordan block of its jet, let S_α(v) = A·v - v·α:

    same side    r ← r - w·c              w ← S_α(w)
    other side   r ← S_α(r - w·c̄)         w ← S_α(S_ᾱ(w)), which is X_α(A)·w

A pair's shift is stored like its far member, the one on the other side. It changes like that
member's weight, and loses r·w̄: the new value of the far member, and the old weight of the near.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from skewinterp.errors import LimitError
from skewinterp.linalg import remainders
from skewinterp.linalg.ratios import Guess, Integer, Spread
from skewinterp.linalg.remainders import Integers
from skewinterp.rings.jit import kernel
from skewinterp.rings.quaternions import modular_arithmetic
from skewinterp.rings.quaternions.element import Quaternion
from skewinterp.rings.quaternions.integral import Order
from skewinterp.rings.quaternions.modular_arithmetic import (
    BLOCKS,
    LANES,
    WIDTH,
    Doubles,
    Indices,
    add,
    assign,
    invert,
    multiply,
    prime_block,
    sweep,
    take,
)
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Schedule
from skewinterp.rings.shortcuts.residues import Goal

Flags = NDArray[np.bool_]


@kernel
def _sweep_all(
    vectors: Doubles,
    chosen: Flags,
    lower: Indices,
    owners: Indices,
    nodes: Doubles,
    a: Doubles,
    primes: Doubles,
) -> None:
    """v ← S_a(v) for the `chosen` vectors. Each has its owner's node, and maybe a `lower` one."""
    for n in range(len(vectors) - 1, -1, -1):
        if chosen[n]:
            sweep(vectors[n], nodes[owners[n]], a, primes)
            if lower[n] >= 0 and chosen[lower[n]]:
                add(vectors[n], vectors[lower[n]], primes)


@kernel
def _conjugate_right(nodes: Doubles, data: Doubles, live: Flags, sides: Indices) -> None:
    for n in range(len(nodes)):
        if sides[n]:
            assign(nodes[n], nodes[n], True)
            for k in range(len(data)):
                if live[k, n]:
                    assign(data[k, n], data[k, n], True)


@kernel
def peel_all(
    nodes: Doubles,
    data: Doubles,
    live: Flags,
    layout: Indices,
    pairs: Indices,
    order: Indices,
    space: Doubles,
    primes: Doubles,
) -> None:
    """Turn the `nodes`, and the values in each set of `data`, into those of the steps.

    A set has the values and then the shifts. Those that are not `live` are zero, as most of a
    homogeneous set stay; with jets, all must be live. `space` has N + 3 elements that are zero.
    The rows of `layout` are the conditions' positions, their sides (1 for right), and their
    predecessors in a jet or -1. Those of `pairs` are the left members, the right ones, and the
    pairs that have the predecessor of the left and of the right member instead.
    """
    size, positions, sides, lower = len(nodes), layout[0], layout[1], layout[2]
    weights, inverse, bar, spare = space[3:], space[0], space[1], space[2]
    flags = np.empty((4, size + pairs.shape[1]), np.bool_)
    pending, same, other, chosen = flags[0], flags[1], flags[2], flags[3]
    for n in range(size):
        pending[n] = True
        for lane in range(LANES if lower[n] < 0 else 0):
            weights[n, lane] = weights[n, 3 * LANES + lane] = 1.0
    _conjugate_right(nodes, data, live, sides)

    facing = 1
    for position in order:
        side, a = sides[position], nodes[position]
        near, far, before = pairs[side], pairs[1 - side], pairs[3 - side]
        invert(inverse, weights[position], primes)
        multiply(spare, a, weights[position], primes)
        multiply(a, inverse, spare, primes)
        assign(bar, a, True)
        for n in range(size):
            same[n], other[n] = pending[n] and sides[n] == side, pending[n] and sides[n] != side
        pending[position] = False
        for p in range(len(near)):
            if near[p] == position:
                other[far[p]] = False  # X_α vanishes at a partner

        for k in range(len(data)):
            r, s, has_r, has_s = data[k, :size], data[k, size:], live[k, :size], live[k, size:]
            if has_r[position]:
                c = r[position]
                multiply(spare, inverse, c, primes)
                assign(c, spare, False)
                assign(spare, spare, True)
                for n in range(size):
                    if pending[n] and (same[n] or other[n]):
                        take(r[n], weights[n], c if same[n] else spare, primes)
                        has_r[n] = True
            for n in range(size):
                chosen[n] = other[n] and has_r[n]
            _sweep_all(r, chosen, lower, positions, nodes, a, primes)
            for p in range(len(near)):
                chosen[p] = has_s[p] and pending[near[p]] and other[far[p]]
                if has_s[p] and side != facing:
                    assign(s[p], s[p], True)
                if near[p] == position and pending[far[p]] and (has_s[p] or has_r[far[p]]):
                    assign(spare, inverse, True)
                    multiply(r[far[p]], s[p], spare, primes)
                    has_r[far[p]] = True
            _sweep_all(s, chosen, before, far, nodes, bar, primes)
            _sweep_all(s, chosen, before, far, nodes, a, primes)
            for p in range(len(near)):
                if pending[near[p]] and pending[far[p]] and has_r[far[p]]:
                    assign(spare, weights[near[p]], True)
                    take(s[p], r[far[p]], spare, primes)
                    has_s[p] = True
        _sweep_all(weights, same, lower, positions, nodes, a, primes)
        _sweep_all(weights, other, lower, positions, nodes, bar, primes)
        _sweep_all(weights, other, lower, positions, nodes, a, primes)
        facing = side
    _conjugate_right(nodes, data, live, sides)


@kernel
def expand(
    result: Doubles,
    nodes: Doubles,
    data: Doubles,
    sides: Indices,
    order: Indices,
    primes: Doubles,
) -> None:
    """Multiply out each set's steps in `order`: as many coefficients as fit, highest first."""
    for k in range(len(data)):
        g = result[k]
        for done in range(len(order)):
            position = order[len(order) - 1 - done]
            a = nodes[position]
            if done < len(g):
                assign(g[done], data[k, position], False)
            for n in range(min(done, len(g) - 1), 0, -1):
                if sides[position]:
                    take(g[n], g[n - 1], a, primes)
                else:
                    take(g[n], a, g[n - 1], primes)


# What each `Goal` of lifting makes of the steps modulo a block of primes.
#
# Each gives rows of scalars, with the highest coordinate first, and the pivots that it met.

Found = tuple[Doubles, Iterable[int]]


class Peeled(NamedTuple):
    """The nodes of the steps, and their values for each set of data, by positions."""

    nodes: Doubles
    data: Doubles
    sides: Indices
    order: Indices
    primes: Doubles

    def coordinates(self, length: int | None = None) -> Doubles:
        """For each set, those of its polynomial, or of its `length` highest coefficients."""
        g = modular_arithmetic.zeros(len(self.data), length or len(self.order), WIDTH)
        expand(g, *self)
        modular_arithmetic.to_coordinates(g.reshape(-1, WIDTH), self.primes)
        return g.reshape(len(g), -1, LANES)

    def combined(self, factors: Doubles) -> Peeled:
        """The combination of the sets with each row of `factors`: the steps are linear in them."""
        data = modular_arithmetic.zeros(len(factors), *self.data.shape[1:])
        rows = self.data.reshape(len(self.data), -1, LANES)
        for total, own in zip(data, factors, strict=True):
            modular_arithmetic.combine(total.reshape(-1, LANES), own, rows, self.primes)
        return self._replace(data=data)


def _reduced(heads: Doubles, primes: Doubles, count: int) -> tuple[Doubles, Indices]:
    """`lanes.eliminate` on the `heads`, each followed by a unit vector that records the steps."""
    size, width, _ = heads.shape
    rows, pivots = modular_arithmetic.zeros(size, width + size, LANES), np.zeros(count, np.int64)
    rows[:, :width], rows[range(size), range(width, width + size)] = heads, 1
    modular_arithmetic.eliminate(rows, pivots, primes)
    return rows, pivots


def _pivoted(peeled: Peeled, count: int) -> tuple[Doubles, Indices]:
    """`_reduced`, for enough coefficients to hold the pivots of the first `count` sets."""
    length, size = count // 4 + 1, len(peeled.order)
    while True:
        rows, pivots = _reduced(peeled.coordinates(min(length, size)), peeled.primes, count)
        if pivots[-1] < 4 * length or length >= size:
            return rows, pivots
        length *= 2


def _lowest(peeled: Peeled) -> Found:
    count = len(peeled.data)
    rows, pivots = _pivoted(peeled, count - 1)
    doubtful = np.flatnonzero((pivots > np.arange(count - 1)) & ~np.isin(pivots + 4, pivots))
    if len(doubtful):
        modular_arithmetic.reduce_rows(rows, doubtful, pivots, peeled.primes)
    return peeled.combined(rows[[-1, *doubtful], -count:].copy()).coordinates(), pivots


def _echelon(peeled: Peeled) -> Found:
    """The left steps have the value zero, so the right ones alone give the quotient by P."""
    count, right = len(peeled.data), peeled.order[peeled.sides[peeled.order] == 1]
    rows, pivots = _pivoted(peeled._replace(order=right), count)
    modular_arithmetic.reduce_rows(rows, np.arange(count), pivots, peeled.primes)
    multiples = peeled.combined(rows[:, -count:].copy()).coordinates()
    return np.hstack([rows[:, : (pivots[-1] // 4 + 1) * 4], multiples]), pivots


def _steps(peeled: Peeled) -> Found:
    nodes, data, _, order, primes = peeled
    rows = np.stack([data[0, order], nodes[order]], axis=1)
    modular_arithmetic.to_coordinates(rows.reshape(-1, WIDTH), primes)
    rows[:, 1] = rows[:, 1].cumsum(axis=0) % np.tile(primes[:LANES], 4)
    return rows.reshape(len(order), -1, LANES), ()


GOALS: dict[Goal, Callable[[Peeled], Found]] = {
    "solutions": lambda peeled: (peeled.coordinates(), ()),
    "lowest": _lowest,
    "echelon": _echelon,
    "steps": _steps,
}


# A problem over rational quaternions, packed for the modular kernels.


class Image(NamedTuple):
    """A column of residues for each lucky prime. Images with the same pivots belong together."""

    primes: Integers
    residues: Integers
    pivots: tuple[int, ...] = ()


class _Packed(NamedTuple):
    """Elements as `lanes.read` takes them. Those that are zero are left out."""

    size: int
    places: Indices
    limbs: Doubles
    ends: Indices

    def modulo(self, primes: Doubles) -> Doubles:
        elements = modular_arithmetic.zeros(self.size, WIDTH)
        modular_arithmetic.read(elements, self.places, self.limbs, self.ends, primes)
        return elements


def _limbs(n: Integer) -> Sequence[float]:
    """Digits in base 2^16, highest first, each with the sign of n."""
    magnitude = abs(int(n))
    if magnitude < 2**16:
        return (float(n),)
    digits = np.frombuffer(magnitude.to_bytes((magnitude.bit_length() + 15) // 16 * 2), ">u2")
    return list(digits * (-1.0 if n < 0 else 1.0))


def _packed(order: Order, elements: Sequence[Quaternion]) -> _Packed:
    zero = order.ring.zero
    places = [n for n, x in enumerate(elements) if x is not zero and x]
    limbs = [_limbs(c) for n in places for c in order.cleared(elements[n])]
    return _Packed(
        len(elements),
        np.array(places, np.int64),
        np.array([limb for number in limbs for limb in number], float),
        np.array(list(accumulate(map(len, limbs))), np.int64),
    )


class QuaternionResidues:
    """The `Versatile` residues of conditions in an algebra (a, b) over ℚ."""

    def __init__(
        self,
        order: Order,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders = (),
    ) -> None:
        n, nodes = len(conditions), [c.node for c in conditions]
        self._order, self._nodes = order, _packed(order, nodes)
        lower = [k - 1 if m else -1 for k, m in enumerate(orders or [0] * n)]
        self._layout = np.array(
            [range(n), [c.side == "right" for c in conditions], lower], np.int64
        )
        # The kernel wants each pair after those of its members' predecessors.
        self._sorted = sorted(range(len(pairs)), key=lambda k: pairs[k][:2])
        places = {pairs[k][:2]: place for place, k in enumerate(self._sorted)}
        links = [
            (
                left,
                right,
                places.get((lower[left], right), -1),
                places.get((left, lower[right]), -1),
            )
            for left, right in places
        ]
        self._pairs = np.array(links, np.int64).reshape(-1, 4).T.copy()
        # Fitted to small integer nodes, whose answers lose many small factors.
        heights = (max(map(abs, order.cleared(a))).bit_length() for a in nodes)
        self._bits = 2.5 * n**0.8 * sum(heights) + 1700
        self._ask("solutions", [[*(c.value for c in conditions), *(p.shift for p in pairs)]], ())

    def _ask(
        self, goal: Goal, data: Sequence[Sequence[Quaternion]], like: Sequence[Quaternion]
    ) -> None:
        n = self._nodes.size
        places = [*range(n), *(n + k for k in self._sorted)]
        self._goal = goal
        self._data = _packed(self._order, [own[k] for own in data for k in places])
        self._live = np.full((len(data), len(places)), self._layout[2].max() >= 0)
        self._live.flat[self._data.places] = True
        self._hint = self._order.integral([*like[:2], *like[-2:]])[1]
        known = self._hint.bit_length()
        self.estimate = self.blocks_for(max(self._bits - known, 1.05 * known))

    def asking(
        self, goal: Goal, data: Sequence[Sequence[Quaternion]], like: Sequence[Quaternion]
    ) -> Self:
        other = copy.copy(self)
        other._ask(goal, data, like)
        return other

    def blocks_for(self, bits: float) -> int:
        return math.ceil(bits / (25.9 * LANES))

    def blocks(self) -> Iterator[int]:
        yield from range(BLOCKS)
        raise LimitError("the exact answer needs more primes than there are below 2^26; use floats")

    def solve(self, schedule: Schedule, block: int) -> Image:
        a, b = self._order.squares or (-1, -1)
        constants = prime_block(a, b, self._order.units, block)
        primes = modular_arithmetic.zeros(len(constants))
        primes[:] = constants
        order = np.array([position for position, _ in schedule])
        nodes = self._nodes.modulo(primes)
        data = self._data.modulo(primes).reshape(*self._live.shape, WIDTH)
        space, live = modular_arithmetic.zeros(len(order) + 3, WIDTH), self._live.copy()
        peel_all(nodes, data, live, self._layout, self._pairs, order, space, primes)

        rows, pivots = GOALS[self._goal](Peeled(nodes, data, self._layout[1], order, primes))
        moduli, residues = (
            primes[:LANES].astype(np.int64),
            rows[:, ::-1].astype(np.int32, order="C"),
        )
        lucky = primes[modular_arithmetic.UNLUCKY :][:LANES] == 0
        own = slice(None) if lucky.all() else lucky
        return Image(moduli[own], residues.reshape(-1, LANES)[:, own], tuple(map(int, pivots)))

    def _together(self, images: Sequence[Image]) -> tuple[Integers, list[Integers]]:
        """The primes and residues with the earliest pivots: an unlucky prime can only delay one."""
        pivots = min((image.pivots for image in images if len(image.primes)), default=None)
        kept = [image for image in images if image.pivots == pivots and len(image.primes)]
        primes = np.concatenate([np.zeros(0, np.int64), *(image.primes for image in kept)])
        return primes, [image.residues for image in kept]

    def reconstruct(
        self, images: Sequence[Image], slack: int, spread: Spread = map
    ) -> Guess | None:
        return remainders.reconstruct(*self._together(images), slack, spread, self._hint)

    def reconstruct_steps(
        self, images: Sequence[Image], slacks: Sequence[int], spread: Spread
    ) -> list[Guess] | None:
        return remainders.reconstruct_groups(*self._together(images), slacks, spread)

    def elements(
        self, numerators: Sequence[Integer], denominator: Integer, spread: Spread = map
    ) -> list[Quaternion]:
        return self._order.quotients(numerators, denominator, spread)
