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

Modulo a prime p where a has a square root r, the algebra (a, b) is that of the 2×2 matrices:

    w + x·i + y·j + z·k  ↦  [[w + r·x, b·(y + r·z)], [y - r·z, w - r·x]]

A product then takes 8 multiplications, the conjugate is the adjugate, and the norm is the
determinant. Residues are doubles in about [-p/2, p/2], so a sum of seven products is exact.

A *scalar* is an array of `LANES` residues, one for each prime, so that a loop over it compiles to
SIMD. An *element* is four scalars in a row. Each kernel writes into its first argument. Its last
one, `primes`, is a block from `prime_block`.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, islice
from typing import NamedTuple, Self

import gmpy2
import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from skewinterp import tuning
from skewinterp.lazy import Doubles
from skewinterp.linalg import reconstruction
from skewinterp.linalg.reconstruction import INTERVALS, PRIME_BITS, Image, TaskMap
from skewinterp.rings.jit import aligned_zeros, inlined, kernel
from skewinterp.rings.quaternions.element import Quaternion
from skewinterp.rings.quaternions.integral import Order
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Part, Schedule

Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]
Entries = tuple[float, float, float, float]
"""A 2×2 matrix in one lane, row by row."""

LANES = 64
WIDTH = 4 * LANES
PRIME, RECIPROCAL, ROOT, B, OVER_B, UNLUCKY, FACTORS = (LANES * n for n in range(7))
"""Where a block of primes keeps p, 1/p, √a, b and 1/b; a flag for having met a zero divisor; and
the four factors that turn sums and differences of entries into coordinates."""

ROUNDS = 2
"""An interval has about 114 primes modulo which a is a square. So the blocks run through all
intervals twice, and the second round takes the primes that the first has left."""


@lru_cache(maxsize=2048)
def prime_block(a: int, b: int, scales: tuple[int, ...], number: int) -> Doubles:
    """The block with this `number`, of primes modulo which a is a square and b a unit.

    Coordinates will come out multiplied by the `scales`. Lanes without a prime are unlucky.
    """
    turn, interval = divmod(number, INTERVALS)
    suitable = (p for p in reconstruction.primes_in(interval) if gmpy2.jacobi(a, p) == 1 and b % p)
    lanes = []
    for p in islice(suitable, turn * LANES, (turn + 1) * LANES):
        root = int(fmpz(a % p).sqrtmod(p))
        inverses = int(gmpy2.invert(b, p)), int(gmpy2.invert(2 * root, p))
        lanes.append((p, root, b % p, *inverses, 0, *[scale % p for scale in scales]))
    lanes += [(3, *[1] * 9)] * (LANES - len(lanes))
    primes, root_a, plain_b, over_b, over_two_roots, unlucky, *factors = np.array(lanes).T
    halves = [(primes + 1) // 2, over_two_roots] * 2
    constants = np.vstack([root_a, plain_b, over_b, unlucky, np.multiply(factors, halves)])
    symmetric = (constants + primes // 2) % primes - primes // 2
    block = np.vstack([primes, 1 / primes, symmetric]).ravel()
    block.flags.writeable = False
    return block


@inlined
def _get(x: Doubles, at: int) -> Entries:
    return x[at], x[at + LANES], x[at + 2 * LANES], x[at + 3 * LANES]


@inlined
def _mod(x: float, primes: Doubles, lane: int) -> float:
    reduced: float = x - primes[PRIME + lane] * np.rint(x * primes[RECIPROCAL + lane])
    return reduced


@inlined
def _put(x: Doubles, lane: int, m: Entries, primes: Doubles) -> None:
    """Reduce a matrix modulo the prime of a lane, and store it there."""
    p, q = _mod(m[0], primes, lane), _mod(m[1], primes, lane)
    r, s = _mod(m[2], primes, lane), _mod(m[3], primes, lane)
    x[lane], x[lane + LANES], x[lane + 2 * LANES], x[lane + 3 * LANES] = p, q, r, s


@inlined
def _mul(p: Entries, q: Entries) -> Entries:
    return (
        p[0] * q[0] + p[1] * q[2],
        p[0] * q[1] + p[1] * q[3],
        p[2] * q[0] + p[3] * q[2],
        p[2] * q[1] + p[3] * q[3],
    )


@inlined
def _sub(p: Entries, q: Entries) -> Entries:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]


@inlined
def _multiply(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← p·q."""
    for lane in range(LANES):
        _put(x, lane, _mul(_get(p, lane), _get(q, lane)), primes)


@inlined
def _subtract_product(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← x - p·q."""
    for lane in range(LANES):
        _put(x, lane, _sub(_get(x, lane), _mul(_get(p, lane), _get(q, lane))), primes)


@inlined
def _sylvester(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← p·x - x·q, the Sylvester operator of p and q."""
    for lane in range(LANES):
        old = _get(x, lane)
        _put(x, lane, _sub(_mul(_get(p, lane), old), _mul(old, _get(q, lane))), primes)


@inlined
def _add(x: Doubles, p: Doubles, primes: Doubles) -> None:
    """x ← x + p."""
    for lane in range(LANES):
        a, b = _get(x, lane), _get(p, lane)
        _put(x, lane, (a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]), primes)


@inlined
def _assign(x: Doubles, p: Doubles, conjugate: bool) -> None:
    """x ← p, or x ← p̄."""
    for lane in range(LANES):
        a, b, c, d = _get(p, lane)
        a, b, c, d = (d, -b, -c, a) if conjugate else (a, b, c, d)
        x[lane], x[lane + LANES], x[lane + 2 * LANES], x[lane + 3 * LANES] = a, b, c, d


@inlined
def _reciprocals(x: Doubles, primes: Doubles) -> Doubles:
    """1/x = x^(p-2), for a scalar x. A lane with x = 0 is marked unlucky."""
    result = np.empty(LANES)
    for lane in range(LANES):
        result[lane] = 1.0
        if x[lane] == 0.0:
            primes[UNLUCKY + lane] = 1.0
    for bit in range(25, -1, -1):
        for lane in range(LANES):
            square = _mod(result[lane] * result[lane], primes, lane)
            odd = np.int32(primes[PRIME + lane] - 2) >> bit & 1
            result[lane] = _mod(square * (x[lane] if odd else 1.0), primes, lane)
    return result


@inlined
def _invert(x: Doubles, p: Doubles, primes: Doubles) -> None:
    """x ← p⁻¹."""
    for lane in range(LANES):
        a, b, c, d = _get(p, lane)
        x[lane] = _mod(a * d - b * c, primes, lane)
    factors = _reciprocals(x, primes)
    for lane in range(LANES):
        (a, b, c, d), s = _get(p, lane), factors[lane]
        _put(x, lane, (d * s, -b * s, -c * s, a * s), primes)


@kernel
def _read(data: Doubles, indices: Indices, digits: Doubles, ends: Indices, primes: Doubles) -> None:
    """Store rational quaternions at the `indices` of `data`.

    Each is given by four numerators and a denominator. All these integers stand one after the
    other in `digits`, in base 2^16 with the highest digit first, and stop at the `ends`.
    """
    parts, start = np.empty(5 * LANES), 0
    for n in range(len(indices)):
        for m in range(5):
            part, end = parts[m * LANES :], ends[5 * n + m]
            is_one = end == start + 1 and digits[start] == 1
            for lane in range(LANES):
                part[lane] = 0.0
            for k in range(start, end):
                digit = digits[k]
                for lane in range(LANES):
                    part[lane] = _mod(part[lane] * 65536.0 + digit, primes, lane)
            start = end
        factors, row = part if is_one else _reciprocals(part, primes), data[indices[n]]
        for lane in range(LANES):
            (w, x, y, z), s = _get(parts, lane), factors[lane]
            root = _mod(s * primes[ROOT + lane], primes, lane)
            w, x, y, z = w * s, x * root, y * s, z * root
            upper = primes[B + lane] * _mod(y + z, primes, lane)
            _put(row, lane, (w + x, upper, y - z, w - x), primes)


@inlined
def _to_coordinates(x: Doubles, primes: Doubles) -> None:
    """Turn a matrix into the four coordinates of its quaternion, the last one first."""
    for lane in range(LANES):
        (p, q, r, s), (one, i, j, k) = _get(x, lane), _get(primes, FACTORS + lane)
        q = _mod(q * primes[OVER_B + lane], primes, lane)
        _put(x, lane, ((q - r) * k, (q + r) * j, (p - s) * i, (p + s) * one), primes)


@kernel
def _eliminate(rows: Doubles, pivots: Indices, primes: Doubles) -> None:
    """Gauss–Jordan elimination on rows of scalars, with pivots from the first len(`pivots`) rows.

    The columns of the pivots are written into `pivots`. Each pivot is an entry that is non-zero in
    some lucky lane; a lane where it is zero becomes unlucky.
    """
    done, factors = 0, np.empty(LANES)
    for column in range(rows.shape[1]):
        found = -1
        for n in range(len(pivots) - 1, done - 1, -1):
            for lane in range(LANES):
                found = n if rows[n, column, lane] and not primes[UNLUCKY + lane] else found
        if found < 0:
            continue
        pivot, other = rows[done], rows[found]
        inverse = _reciprocals(other[column], primes)
        for k in range(column, len(pivot)):
            for lane in range(LANES):
                scaled = _mod(other[k, lane] * inverse[lane], primes, lane)
                other[k, lane] = pivot[k, lane]
                pivot[k, lane] = scaled
        for n in range(len(rows)):
            for lane in range(LANES):
                factors[lane] = rows[n, column, lane]
            for k in range(column, len(pivot) if n != done else 0):
                x, y = rows[n, k], pivot[k]
                for lane in range(LANES):
                    x[lane] = _mod(x[lane] - factors[lane] * y[lane], primes, lane)
        pivots[done] = column
        done += 1


@kernel
def _combine(totals: Doubles, factors: Doubles, rows: Doubles, primes: Doubles) -> None:
    """totals ← totals + factors·rows, for matrices of scalars. Surplus columns are ignored."""
    for k in range(totals.shape[1]):
        for m in range(len(totals)):
            for n in range(len(rows)):
                for lane in range(LANES):
                    totals[m, k, lane] += factors[m, n, lane] * rows[n, k, lane]
                for lane in range(LANES if (len(rows) - n) % 6 == 1 else 0):
                    totals[m, k, lane] = _mod(totals[m, k, lane], primes, lane)


@inlined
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
                _sylvester(vectors[n], nodes[owners[n]], a, primes)
            if lower[n] >= 0 and chosen[lower[n]] and nonzero[lower[n]]:
                _add(vectors[n], vectors[lower[n]], primes)
                nonzero[n] = True


@inlined
def _conjugate_right(nodes: Doubles, data: Doubles, nonzero: Flags, sides: Indices) -> None:
    """Conjugate the nodes and the values of the right conditions."""
    for n in range(len(nodes)):
        if sides[n]:
            _assign(nodes[n], nodes[n], True)
            for k in range(len(data)):
                if nonzero[k, n]:
                    _assign(data[k, n], data[k, n], True)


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
        space: N + 3 elements that are zero, for the weights and three intermediate results.

    A pair is `live` if both members stay pending until this step, and `crossed` if its shift is
    multiplied by X_α. The flags `has_w`, `has_r` and `has_s` tell which w, r and s may be non-zero.
    """
    size, positions, sides, lower = len(nodes), layout[0], layout[1], layout[2]
    weights, inverse, bar, spare = space[3:], space[0], space[1], space[2]
    pending, same, other, has_w = np.empty((4, size), np.bool_)
    live, crossed = np.empty((2, pairs.shape[1]), np.bool_)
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
        _invert(inverse, weights[position], primes)
        _multiply(spare, a, weights[position], primes)
        _multiply(a, inverse, spare, primes)
        _assign(bar, a, True)
        for n in range(size):
            same[n], other[n] = pending[n] and sides[n] == side, pending[n] and sides[n] != side
        for p in range(len(near)):
            live[p] = pending[near[p]] and pending[far[p]]
            if near[p] == position:
                other[far[p]] = False  # X_α vanishes at a partner, which gets its value below.
        pending[position] = False
        for p in range(len(near)):
            crossed[p] = pending[near[p]] and other[far[p]]

        for k in range(len(data)):
            r, has_r = data[k, :size], nonzero[k, :size]
            s, has_s = data[k, size:], nonzero[k, size:]
            if has_r[position]:
                c = r[position]
                _multiply(spare, inverse, c, primes)
                _assign(c, spare, False)
                _assign(spare, spare, True)
                for n in range(size):
                    if pending[n] and has_w[n] and (same[n] or other[n]):
                        _subtract_product(r[n], weights[n], c if same[n] else spare, primes)
                        has_r[n] = True
            _sylvester_all(r, has_r, other, lower, positions, nodes, a, primes)
            for p in range(len(near)):
                if live[p] and has_s[p] and side != previous_side:
                    _assign(s[p], s[p], True)
                if live[p] and near[p] == position and (has_s[p] or has_r[far[p]]):
                    _assign(spare, inverse, True)
                    _multiply(r[far[p]], s[p], spare, primes)
                    has_r[far[p]] = has_s[p]
            _sylvester_all(s, has_s, crossed, before, far, nodes, bar, primes)
            _sylvester_all(s, has_s, crossed, before, far, nodes, a, primes)
            for p in range(len(near)):
                if live[p] and has_r[far[p]] and pending[near[p]] and has_w[near[p]]:
                    _assign(spare, weights[near[p]], True)
                    _subtract_product(s[p], r[far[p]], spare, primes)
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
    """Multiply out each set's Newton form into as many coordinates as fit, the highest first."""
    for k in range(len(data)):
        g = result[k]
        for done in range(len(order)):
            position = order[len(order) - 1 - done]
            a = nodes[position]
            if done < len(g):
                _assign(g[done], data[k, position], False)
            for n in range(min(done, len(g) - 1), 0, -1):
                if sides[position]:
                    _subtract_product(g[n], g[n - 1], a, primes)
                else:
                    _subtract_product(g[n], a, g[n - 1], primes)
        for x in g:
            _to_coordinates(x, primes)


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
        return g.reshape(len(g), -1, LANES)

    def steps(self) -> Doubles:
        """The rows of the part "steps", each with the last coordinate first."""
        # A form of a single step is a constant, and expands into the coordinates of that.
        both = np.stack([self.data[0, self.order], self.nodes[self.order]], axis=1)
        constants = self._replace(data=both.reshape(-1, 1, WIDTH), order=np.zeros(1, np.int64))
        rows = constants.coordinates().reshape(len(both), 8, LANES)
        rows[:, 4:] = rows[:, 4:].cumsum(axis=0) % self.primes[:LANES]
        return rows

    def combined(self, factors: Doubles) -> Self:
        """A linear combination of the forms for each row of `factors`."""
        data = aligned_zeros(len(factors), 4 * len(self.nodes), LANES)
        rows = self.data.reshape(len(self.data), -1, LANES)
        _combine(data, np.ascontiguousarray(factors), rows, self.primes)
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
            _eliminate(rows, pivots, self.primes)
            if pivots[-1] < width or length >= len(self.order):
                return rows, pivots
            length *= 2

    def lowest(self) -> tuple[Doubles, Indices]:
        """The rows of the part "lowest", each with the highest coordinate first; and the pivots."""
        sets = len(self.data)
        rows, pivots = self.eliminated(sets - 1)
        # The rows that certify their pivots, as `Part` describes.
        doubtful = np.flatnonzero((pivots > np.arange(sets - 1)) & ~np.isin(pivots + 4, pivots))
        return self.combined(rows[[-1, *doubtful], -sets:]).coordinates(), pivots

    def echelon(self) -> tuple[Doubles, Indices]:
        """The same for "echelon". All left steps have the value 0, so the right ones describe x."""
        sets, right = len(self.data), self.order[self.sides[self.order] == 1]
        rows, pivots = self._replace(order=right).eliminated(sets)
        multiples = self.combined(rows[:, -sets:]).coordinates()
        return np.hstack([rows[:, : (pivots[-1] // 4 + 1) * 4], multiples]), pivots


def _digits(n: int) -> list[float]:
    """The digits in base 2^16, highest first, each with the sign of n."""
    if abs(n) < 2**16:
        return [float(n)]
    sign = -1.0 if n < 0 else 1.0
    return [sign * int(digit) for digit in reversed(gmpy2.unpack(abs(n), 16))]


class _Packed:
    """Rational quaternions in the arrays that the kernel `_read` takes. Zeros are left out."""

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
        _read(elements, self.indices, self._digits, self._ends, primes)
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
        return reconstruction.interval_numbers(ROUNDS)

    def solve(self, schedule: Schedule, block: int) -> Image:
        a, b = self._order.squares or (-1, -1)
        constants = prime_block(a, b, self._order.scales, block)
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
        if self._part in ("lowest", "echelon"):
            rows, pivots = forms.lowest() if self._part == "lowest" else forms.echelon()
        else:
            rows = forms.steps() if self._part == "steps" else forms.coordinates()
            pivots = np.empty(0, np.int64)
        residues = rows[:, ::-1].astype(np.int32, order="C").reshape(-1, LANES)
        lucky = primes[UNLUCKY:][:LANES] == 0
        kept = slice(None) if lucky.all() else lucky
        # An unlucky prime can only delay a pivot, so the pivots serve as the profile.
        return Image(primes[:LANES].astype(np.int64)[kept], residues[:, kept], pivots)

    reconstruct = staticmethod(reconstruction.reconstruct)
    reconstruct_groups = staticmethod(reconstruction.reconstruct_groups)

    def elements(
        self, numerators: Sequence[int], denominator: int, run: TaskMap = map
    ) -> list[Quaternion]:
        return self._order.quotients(numerators, denominator, run)
