"""Newton's pass over rational quaternions, modulo a block of primes: the `residues` shortcut.

This accelerates algorithms/interpolation/newton.py, which is the reference for the recurrence. It
runs for several sets of data at the same nodes, which share the weights and the nodes of the steps.

A right condition is stored as its conjugate, so that all conditions read as left ones. Let A be
the node of a pending condition, or the Jordan block of its jet, and S_α(v) = A·v - v·α the
Sylvester operator. A step with the node α and the value c changes its weight w and its value r:

    same side    r ← r - w·c              w ← S_α(w)
    other side   r ← S_α(r - w·c̄)         w ← S_α(S_ᾱ(w)), which is X_α(A)·w

Here X_α is the class polynomial. Of a pair, the *near* member is on the side of the step and the
*far* member on the other. The pair's shift s is stored and updated like the far member's weight,
and then s ← s - r·w̄, with the new value r of the far member and the old weight w of the near one.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from skewinterp import tuning
from skewinterp.linalg.chinese_remainders import PRIME_BITS, Image, interval_numbers, reconstruct
from skewinterp.linalg.reconstruction import Guess, TaskMap
from skewinterp.rings.jit import aligned_zeros, kernel
from skewinterp.rings.quaternions import modular_arithmetic as modular
from skewinterp.rings.quaternions.element import Quaternion
from skewinterp.rings.quaternions.integral import Order
from skewinterp.rings.quaternions.modular_arithmetic import (
    LANES,
    WIDTH,
    Doubles,
    Indices,
    add,
    assign,
    invert,
    multiply,
    subtract_product,
    sylvester,
)
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Part, Schedule

Flags = NDArray[np.bool_]


@kernel
def _sylvester_all(
    vectors: Doubles,
    nonzero: Flags,
    chosen: Flags,
    lower: Indices,
    owners: Indices,
    nodes: Doubles,
    a: Doubles,
    primes: Doubles,
) -> None:
    """v ← S_a(v) for the `chosen` vectors, skipping those that stay zero.

    Vector n belongs to the node `owners[n]`, and follows the vector `lower[n]` in its jet.
    """
    for n in range(len(vectors) - 1, -1, -1):
        if chosen[n]:
            if nonzero[n]:
                sylvester(vectors[n], nodes[owners[n]], a, primes)
            if lower[n] >= 0 and chosen[lower[n]] and nonzero[lower[n]]:
                add(vectors[n], vectors[lower[n]], primes)
                nonzero[n] = True


@kernel
def _conjugate_right(nodes: Doubles, data: Doubles, nonzero: Flags, sides: Indices) -> None:
    for n in range(len(nodes)):
        if sides[n]:
            assign(nodes[n], nodes[n], True)
            for k in range(len(data)):
                if nonzero[k, n]:
                    assign(data[k, n], data[k, n], True)


@kernel
def _peel_all(
    nodes: Doubles,
    data: Doubles,
    nonzero: Flags,
    layout: Indices,
    pairs: Indices,
    order: Indices,
    space: Doubles,
    primes: Doubles,
) -> None:
    """Run the pass. The `nodes`, and the values in each set of `data`, become those of the steps.

    Args:
        data: Each set has N values, and then the shifts.
        nonzero: Which data may differ from zero. In a homogeneous set, most never do.
        layout: Three rows: the positions 0, …, N - 1; the sides, with 1 for right; and each
            condition's predecessor in its jet, or -1.
        pairs: Four rows: the left members; the right members; the pair in which the left member
            is replaced by its predecessor, or -1; and the same for the right member.
        order: The positions in the order of peeling.
        space: N + 3 elements that are zero.

    A pair is `live` if both members stay pending until this step, and `crossed` if its shift is
    multiplied by X_α. The flags `has_w`, `has_r` and `has_s` tell which w, r and s may be non-zero.
    """
    size, positions, sides, lower = len(nodes), layout[0], layout[1], layout[2]
    weights, inverse, bar, spare = space[3:], space[0], space[1], space[2]
    flags = np.empty((5, size + pairs.shape[1]), np.bool_)
    pending, same, other, has_w, crossed = flags[0], flags[1], flags[2], flags[3], flags[4]
    live = np.empty(pairs.shape[1], np.int64)
    for n in range(size):
        pending[n], has_w[n] = True, lower[n] < 0
        for lane in range(LANES if has_w[n] else 0):
            weights[n, lane] = weights[n, 3 * LANES + lane] = 1.0
    _conjugate_right(nodes, data, nonzero, sides)

    previous_side = 1
    for position in order:
        # The node of the step is w⁻¹·α·w, and its value in each set is w⁻¹·r.
        side, a = sides[position], nodes[position]
        near, far, before = pairs[side], pairs[1 - side], pairs[3 - side]
        invert(inverse, weights[position], primes)
        multiply(spare, a, weights[position], primes)
        multiply(a, inverse, spare, primes)
        assign(bar, a, True)
        for n in range(size):
            same[n], other[n] = pending[n] and sides[n] == side, pending[n] and sides[n] != side
        live_count, any_crossed = 0, False
        for p in range(len(near)):
            if pending[near[p]] and pending[far[p]]:
                live[live_count] = p
                live_count += 1
            if near[p] == position:
                other[far[p]] = False  # X_α vanishes at a partner, which gets its value below.
        pending[position] = False
        for p in range(len(near)):
            crossed[p] = pending[near[p]] and other[far[p]]
            any_crossed |= crossed[p]

        for k in range(len(data)):
            r, has_r = data[k, :size], nonzero[k, :size]
            s, has_s = data[k, size:], nonzero[k, size:]
            if has_r[position]:
                c = r[position]
                multiply(spare, inverse, c, primes)
                assign(c, spare, False)
                assign(spare, spare, True)
                for n in range(size):
                    if pending[n] and has_w[n] and (same[n] or other[n]):
                        subtract_product(r[n], weights[n], c if same[n] else spare, primes)
                        has_r[n] = True
            _sylvester_all(r, has_r, other, lower, positions, nodes, a, primes)
            for p in live[:live_count]:
                if has_s[p] and side != previous_side:
                    assign(s[p], s[p], True)
                if near[p] == position and (has_s[p] or has_r[far[p]]):
                    assign(spare, inverse, True)
                    multiply(r[far[p]], s[p], spare, primes)
                    has_r[far[p]] = has_s[p]
            if any_crossed:
                _sylvester_all(s, has_s, crossed, before, far, nodes, bar, primes)
                _sylvester_all(s, has_s, crossed, before, far, nodes, a, primes)
            for p in live[:live_count]:
                if has_r[far[p]] and pending[near[p]] and has_w[near[p]]:
                    assign(spare, weights[near[p]], True)
                    subtract_product(s[p], r[far[p]], spare, primes)
                    has_s[p] = True
        _sylvester_all(weights, has_w, same, lower, positions, nodes, a, primes)
        _sylvester_all(weights, has_w, other, lower, positions, nodes, bar, primes)
        _sylvester_all(weights, has_w, other, lower, positions, nodes, a, primes)
        previous_side = side
    _conjugate_right(nodes, data, nonzero, sides)


@kernel
def _expand(
    result: Doubles, nodes: Doubles, data: Doubles, sides: Indices, order: Indices, primes: Doubles
) -> None:
    """Multiply out each set's Newton form. Keep as many coefficients as fit, the highest first."""
    for k in range(len(data)):
        g = result[k]
        for done in range(len(order)):
            position = order[len(order) - 1 - done]
            a = nodes[position]
            if done < len(g):
                assign(g[done], data[k, position], False)
            for n in range(min(done, len(g) - 1), 0, -1):
                if sides[position]:
                    subtract_product(g[n], g[n - 1], a, primes)
                else:
                    subtract_product(g[n], a, g[n - 1], primes)


class _Forms(NamedTuple):
    """The Newton forms of all sets of data: the `nodes` of the steps, and their values in `data`.

    Both are indexed by the positions of the conditions. `order` lists these from the first step on.
    """

    nodes: Doubles
    data: Doubles
    sides: Indices
    order: Indices
    primes: Doubles

    def coordinates(self, length: int | None = None) -> Doubles:
        """A row for each polynomial, or for its `length` highest coefficients, highest first."""
        g = aligned_zeros(len(self.data), length or len(self.order), WIDTH)
        _expand(g, *self)
        modular.to_coordinates(g.reshape(-1, WIDTH), self.primes)
        return g.reshape(len(g), -1, LANES)

    def combined(self, factors: Doubles) -> Self:
        """A linear combination of the forms for each row of `factors`."""
        data = aligned_zeros(len(factors), 4 * len(self.nodes), LANES)
        rows = self.data.reshape(len(self.data), -1, LANES)
        modular.combine(data, np.ascontiguousarray(factors), rows, self.primes)
        return self._replace(data=data.reshape(len(data), -1, WIDTH))

    def eliminated(self, count: int) -> tuple[Doubles, Indices]:
        """The reduced echelon form of the first `count` polynomials, and the others reduced by it.

        A row has just enough of the highest coordinates to show the pivots. Then come the factors
        with which it is combined from the given polynomials. The pivots are returned too.
        """
        sets, length = len(self.data), count // 4 + 1
        while True:
            width = 4 * min(length, len(self.order))
            rows, pivots = aligned_zeros(sets, width + sets, LANES), np.zeros(count, np.int64)
            rows[:, :width] = self.coordinates(width // 4)
            rows[range(sets), range(width, width + sets)] = 1
            modular.eliminate(rows, pivots, self.primes)
            if pivots[-1] < width or length >= len(self.order):
                return rows, pivots
            length *= 2

    def lowest(self) -> tuple[Doubles, Indices]:
        """The rows of the part "lowest", each with the highest coordinate first; and the pivots."""
        sets = len(self.data)
        rows, pivots = self.eliminated(sets - 1)
        doubtful = np.flatnonzero((pivots > np.arange(sets - 1)) & ~np.isin(pivots + 4, pivots))
        return self.combined(rows[[-1, *doubtful], -sets:]).coordinates(), pivots

    def echelon(self) -> tuple[Doubles, Indices]:
        """The same for "echelon". All left steps have the value 0, so the right ones describe x."""
        sets, right = len(self.data), self.order[self.sides[self.order] == 1]
        rows, pivots = self._replace(order=right).eliminated(sets)
        multiples = self.combined(rows[:, -sets:]).coordinates()
        return np.hstack([rows[:, : (pivots[-1] // 4 + 1) * 4], multiples]), pivots


def _digits(n: int) -> Sequence[float]:
    """The digits in base 2^16, highest first, each with the sign of n."""
    magnitude = abs(int(n))
    if magnitude < 2**16:
        return (float(n),)
    digits = np.frombuffer(magnitude.to_bytes((magnitude.bit_length() + 15) // 16 * 2), ">u2")
    return list(digits * (-1.0 if n < 0 else 1.0))


class _Packed:
    """Rational quaternions in the arrays that the kernel `read` takes. Zeros are left out."""

    def __init__(self, order: Order, elements: Sequence[Quaternion]) -> None:
        zero = order.ring.zero
        indices = [n for n, x in enumerate(elements) if x is not zero and x]
        cleared = [(*x, d) for (x,), d in (order.integral([elements[n]]) for n in indices)]
        numbers = [_digits(c) for x in cleared for c in x]
        self.bits = sum(max(map(abs, x)).bit_length() for x in cleared)
        self.size, self.indices = len(elements), np.array(indices, np.int64)
        self._digits = np.array([digit for number in numbers for digit in number], float)
        self._ends = np.array(list(accumulate(map(len, numbers))), np.int64)

    def modulo(self, primes: Doubles) -> Doubles:
        elements = aligned_zeros(self.size, WIDTH)
        modular.read(elements, self.indices, self._digits, self._ends, primes)
        return elements


class QuaternionResidues:
    """The `SolutionSetResidues` of conditions in an algebra (a, b) over ℚ. A block is a number."""

    def __init__(
        self,
        order: Order,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders = (),
    ) -> None:
        n, nodes = len(conditions), [c.node for c in conditions]
        self._order, self._nodes = order, _Packed(order, nodes)
        lower = [k - 1 if m else -1 for k, m in enumerate(orders or [0] * n)]
        sides = [c.side == "right" for c in conditions]
        self._layout = np.array([range(n), sides, lower], np.int64)
        # The kernel wants each pair to come after the pairs of its members' predecessors.
        ranked = sorted(range(len(pairs)), key=lambda k: pairs[k][:2])
        self._data_order = [*range(n), *(n + k for k in ranked)]
        rank = {pairs[k][:2]: new for new, k in enumerate(ranked)}
        links = [(i, j, rank.get((lower[i], j), -1), rank.get((i, lower[j]), -1)) for i, j in rank]
        self._pairs = np.array(links, np.int64).reshape(-1, 4).T.copy()
        factor, exponent, constant = tuning.LIFTED_ANSWER_BITS
        bits = factor * n**exponent * self._nodes.bits + constant
        self.estimate = math.ceil(bits / (PRIME_BITS * LANES))
        self._set("solutions", [[*(c.value for c in conditions), *(p.shift for p in pairs)]])

    def _set(self, part: Part, data: Sequence[Sequence[Quaternion]]) -> Self:
        self._part, self._sets = part, len(data)
        self._data = _Packed(self._order, [own[k] for own in data for k in self._data_order])
        return self

    def for_part(self, part: Part, data: Sequence[Sequence[Quaternion]]) -> Self:
        return copy.copy(self)._set(part, data)

    def blocks(self) -> Iterator[int]:
        return interval_numbers(modular.ROUNDS)

    def solve(self, schedule: Schedule, block: int) -> Image:
        a, b = self._order.squares or (-1, -1)
        constants = modular.prime_block(a, b, self._order.scales, block)
        primes = aligned_zeros(len(constants))
        primes[:] = constants
        order = np.array([position for position, _ in schedule])
        if self._part == "echelon":  # The left conditions come first, and jets keep their order.
            order = order[np.argsort(self._layout[1, order], kind="stable")]
        nodes, data = self._nodes.modulo(primes), self._data.modulo(primes)
        data = data.reshape(self._sets, -1, WIDTH)
        nonzero, space = np.zeros(data.shape[:2], bool), aligned_zeros(len(order) + 3, WIDTH)
        nonzero.flat[self._data.indices] = True
        _peel_all(nodes, data, nonzero, self._layout, self._pairs, order, space, primes)

        forms = _Forms(nodes, data, self._layout[1], order, primes)
        if self._part == "solutions":
            rows, pivots = forms.coordinates(), order[:0]
        else:
            rows, pivots = forms.lowest() if self._part == "lowest" else forms.echelon()
        residues = rows[:, ::-1].astype(np.int32, order="C").reshape(-1, LANES)
        lucky = primes[modular.UNLUCKY :][:LANES] == 0
        kept = slice(None) if lucky.all() else lucky
        # An unlucky prime can only delay a pivot, so the pivots serve as the profile.
        return Image(primes[:LANES].astype(np.int64)[kept], residues[:, kept], pivots)

    def reconstruct(self, images: Sequence[Image], margin: int, run: TaskMap = map) -> Guess | None:
        return reconstruct(images, margin, run)

    def elements(
        self, numerators: Sequence[int], denominator: int, run: TaskMap = map
    ) -> list[Quaternion]:
        return self._order.quotients(numerators, denominator, run)
