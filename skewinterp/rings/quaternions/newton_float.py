"""Newton's pass in floats and in mpfr: an accelerator of `algorithms/interpolation/newton.py`.

A pending condition has a node γ, a weight w and a value r. A right one is held as its conjugate, so
that one formula serves both sides. Peeling a condition gives the step a = w⁻¹·γ·w, c = w⁻¹·r. With
the class polynomial X_a, that changes the other conditions so:

    on the same side     w ← γ·w - w·a     r ← r - w·c
    on the other side    w ← X_a(γ)·w      r ← γ·Δ - Δ·a,    where Δ = r - w·c̄

Each condition is a lane in the block of its side, and a step updates them all with SIMD. If there
are pairs or jets, the conditions are *linked*: they depend on each other, and go one by one.

Each weight is then scaled to length 1; a jet is scaled as a whole, by its first pending weight. The
*score* of a condition is its product of distances to the steps, divided by the same product for the
last step itself. Among the conditions of the lowest *rank*, that of the highest score is peeled
next. The rank is 0 outside jets, and makes a jet's lower orders go before its higher ones.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

from skewinterp import tuning
from skewinterp.rings.fields.scalars import Floats
from skewinterp.rings.jit import inlined, reproducible, sqrt
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.element import Algebra, Four, Quaternion
from skewinterp.rings.quaternions.float_kernels import (
    Array,
    Compiler,
    add,
    as_list,
    bar,
    get,
    imaginary_norm,
    mul,
    multiplied_out,
    norm,
    one_norm,
    put,
    read,
    runner_for,
    sub,
    times,
    write,
)
from skewinterp.rings.shortcuts import SIDES, Condition, Orders, Pair, Step

NODE, WEIGHT, VALUE, SCORE, RANK, LENGTH, ROWS = 0, 4, 8, 12, 13, 14, 15
"""The rows of a block, and their number. The length is what the last update was divided by."""

_NODE_RANGE = 2.0**200
"""Between its inverse and it, the fourth power of a distance between nodes fits in a double."""


class _Pass(NamedTuple):
    """The state of a pass. Conditions are known by their positions.

    Attributes:
        blocks: The left conditions, and the conjugates of the right ones.
        shifts: The shift of each pair, packed.
        steps: The node and the value of each step, packed.
        scores: The score that each step had.
        peeled: The position of each step.
        counts: The number of pending conditions on each side. They fill the first lanes.
        positions: The position in each lane of each side.
        lanes: The lane of each position.
        sides: Its side, with 1 for right.
        orders: Its order as a derivative; 0 after `scale_pivots`. With `lower`, it makes the rank.
        lower: The number of pending conditions before it in its jet; -1 once it is peeled.
        partnered: The position of the last step whose partner it was.
        links: Four entries for each pair: its left and its right member, and the earlier pairs in
            which the left or the right one is of the next lower order.
    """

    blocks: Array
    shifts: Array
    steps: Array
    scores: Array
    peeled: Array
    counts: Array
    positions: Array
    lanes: Array
    sides: Array
    orders: Array
    lower: Array
    partnered: Array
    links: Array


@inlined
def _reciprocal(x: Scalar) -> Scalar:
    """1/x, which for x = 0 is ∞ in Python too, as it is in compiled code."""
    return 1 / x if x else inf


@inlined
def _sylvester(p: Four, q: Four, r: Four) -> Four:
    """p·q - q·r. Collecting the terms saves a product, and lets p - r cancel without rounding."""
    w, x, y, z = q
    a, b, c, d = p[0] - r[0], p[1] - r[1], p[2] - r[2], p[3] - r[3]
    i, j, k = p[1] + r[1], p[2] + r[2], p[3] + r[3]
    return (
        (a * w - b * x) - (c * y + d * z),
        (a * x + b * w) + (j * z - k * y),
        (a * y + c * w) + (k * x - i * z),
        (a * z + d * w) + (i * y - j * x),
    )


@inlined
def _class_value(node: Four, a: Four, square: Scalar) -> Four:
    """X_a(node) = (node - Re a)² + |Im a|², for `square` = |Im a|²."""
    gap = node[0] - a[0]
    twice = gap + gap
    rest = square - imaginary_norm(node)
    return gap * gap + rest, twice * node[1], twice * node[2], twice * node[3]


@inlined
def _class_slope(node: Four, a: Four) -> Four:
    """X_a′(node)."""
    return times((node[0] - a[0], node[1], node[2], node[3]), 2.0)


@reproducible
def _fill(p: _Pass, data: Array) -> tuple[Scalar, bool]:
    """Put each node and value of `data` into the next lane of its side.

    It returns the largest value, and whether all nodes are zero or within `_NODE_RANGE`.
    """
    largest, in_range = 0.0, True
    for n, side in enumerate(p.sides):
        block, lane = p.blocks[side], p.counts[side]
        p.counts[side] += 1
        p.lanes[n], p.positions[side][lane] = lane, n
        put(block, NODE, lane, bar(read(data, 8 * n), side == 1))
        put(block, VALUE, lane, bar(read(data, 8 * n + 4), side == 1))
        block[WEIGHT][lane] += 0 if p.lower[n] else 1
        block[SCORE][lane] += 1
        largest = max(largest, one_norm(read(data, 8 * n + 4)))
        length = one_norm(read(data, 8 * n))
        if length and not 1 / _NODE_RANGE < length < _NODE_RANGE:
            in_range = False
    return largest, in_range


@inlined
def _retire(p: _Pass, position: int) -> None:
    """Swap the lane of a condition with the last pending one of its side."""
    side, lane = p.sides[position], p.lanes[position]
    last = p.counts[side] = p.counts[side] - 1
    for row in p.blocks[side]:
        row[lane], row[last] = row[last], row[lane]
    moved = p.positions[side][lane] = p.positions[side][last]
    p.lanes[moved] = lane
    p.lanes[position], p.lower[position] = last, -1


@inlined
def _updated(
    block: Array, lane: int, same_side: bool, a: Four, c: Four, square: Scalar
) -> tuple[Four, Four]:
    """The weight and the value of a lane after the step (a, c). On the other side, give c̄."""
    node, w = get(block, NODE, lane), get(block, WEIGHT, lane)
    delta = sub(get(block, VALUE, lane), mul(w, c))
    if same_side:
        return _sylvester(node, w, a), delta
    return mul(_class_value(node, a, square), w), _sylvester(node, delta, a)


@inlined
def _put_scaled(
    block: Array, lane: int, w: Four, r: Four, length: Scalar, same_side: bool, rescale: Scalar
) -> None:
    """Store w and r, divided by the `length` of w, and multiply the score by the new distance.

    The length is that distance on the side of the step, and its square on the other side.
    """
    scale = _reciprocal(length)
    put(block, WEIGHT, lane, times(w, scale))
    put(block, VALUE, lane, times(r, scale))
    score = block[SCORE][lane] * ((length if same_side else sqrt(length)) * rescale)
    block[SCORE][lane] = score if score > 0 else 0.0  # A NaN could never be the highest.


@inlined
def _update_lanes(block: Array, count: int, same: bool, a: Four, c: Four, rescale: Scalar) -> None:
    """Update one side, where there are neither pairs nor jets."""
    square = imaginary_norm(a)
    for lane in range(count):
        w, r = _updated(block, lane, same, a, c, square)
        _put_scaled(block, lane, w, r, sqrt(norm(w)), same, rescale)


@inlined
def _update_jets(p: _Pass, position: int, side: int, a: Four, c: Four) -> None:
    """Update one side, with the terms that a Jordan block takes from the old lower orders."""
    block, lanes, square = p.blocks[side], p.lanes, imaginary_norm(a)
    same_side = side == p.sides[position]
    for n in range(len(lanes) - 1, -1, -1):
        if p.lower[n] < 0 or p.sides[n] != side or p.partnered[n] == position:
            continue
        w, r = _updated(block, lanes[n], same_side, a, c, square)
        if p.lower[n] and same_side:
            w = add(w, get(block, WEIGHT, lanes[n - 1]))
        elif p.lower[n]:
            before = get(block, WEIGHT, lanes[n - 1])
            w = add(w, mul(_class_slope(get(block, NODE, lanes[n]), a), before))
            r = add(r, sub(get(block, VALUE, lanes[n - 1]), mul(before, c)))
            if p.lower[n] > 1:
                w = add(w, get(block, WEIGHT, lanes[n - 2]))
        put(block, WEIGHT, lanes[n], w)
        put(block, VALUE, lanes[n], r)


@inlined
def _update_linked(p: _Pass, position: int, a: Four, c: Four, inverse: Four) -> None:
    """Update the step's partners, the rest of the other side, the shifts, and the same side.

    The near member of a pair is on the side of the step. The shifts are taken backwards, so that
    they read the old ones of lower order.
    """
    shifts, links, lanes, side = p.shifts, p.links, p.lanes, p.sides[position]
    same, other, right = p.blocks[side], p.blocks[1 - side], side == 1
    for k in range(0, len(links), 4):
        near, far = links[k + side], links[k + 1 - side]
        if near == position and p.lower[far] >= 0:
            put(other, VALUE, lanes[far], bar(mul(inverse, bar(read(shifts, k), right)), True))
            p.partnered[far] = position
    _update_jets(p, position, 1 - side, a, bar(c, True))
    for k in range(len(links) - 4, -1, -4):
        near, far, below = links[k + side], links[k + 1 - side], 4 * links[k + 3 - side]
        if p.lower[near] < 0 or p.lower[far] < 0:
            continue
        shift, node = bar(read(shifts, k), right), bar(get(other, NODE, lanes[far]), True)
        if p.partnered[far] != position:
            shift = mul(shift, _class_value(node, a, imaginary_norm(a)))
            if p.lower[far] > 0:
                shift = add(shift, mul(bar(read(shifts, below), right), _class_slope(node, a)))
            if p.lower[far] > 1:
                shift = add(shift, bar(read(shifts, 4 * links[below + 3 - side]), right))
        term = mul(get(same, WEIGHT, lanes[near]), bar(get(other, VALUE, lanes[far]), True))
        write(shifts, k, bar(sub(shift, term), right))
    _update_jets(p, position, side, a, c)


@inlined
def _rescale_linked(p: _Pass, position: int, rescale: Scalar) -> float:
    """Scale each jet as a whole, and each shift as both its members. It returns the lowest rank."""
    lanes, lower, lowest = p.lanes, p.lower, inf
    for n, side in enumerate(p.sides):
        if lower[n] < 0:
            continue
        if n - lower[n] == position:
            lower[n] -= 1
        block, lane = p.blocks[side], lanes[n]
        w, r = get(block, WEIGHT, lane), get(block, VALUE, lane)
        length = block[LENGTH][lanes[n - 1]] if lower[n] else sqrt(norm(w))
        _put_scaled(block, lane, w, r, length, side == p.sides[position], rescale)
        block[LENGTH][lane], block[RANK][lane] = length, p.orders[n] + lower[n]
        lowest = min(lowest, block[RANK][lane])
    for k in range(0, len(p.links), 4):
        left, right = p.links[k], p.links[k + 1]
        if lower[left] >= 0 and lower[right] >= 0:
            lengths = p.blocks[0][LENGTH][lanes[left]], p.blocks[1][LENGTH][lanes[right]]
            scale = _reciprocal(lengths[0]) * _reciprocal(lengths[1])
            write(p.shifts, k, times(read(p.shifts, k), scale))
    return lowest


@inlined
def _farthest(p: _Pass, rank: float) -> int:
    """The pending condition of this rank that has the highest score."""
    found, highest = 0, -1.0
    for side in range(2):
        scores, ranks, positions = p.blocks[side][SCORE], p.blocks[side][RANK], p.positions[side]
        for lane in range(p.counts[side]):
            if scores[lane] > highest and ranks[lane] == rank:
                found, highest = positions[lane], scores[lane]
    return found


@inlined
def _step(p: _Pass, linked: bool, done: int, position: int) -> int:
    """Make the step with the node w⁻¹·γ·w and the value w⁻¹·r. It returns the next condition."""
    _retire(p, position)
    side, lane = p.sides[position], p.lanes[position]
    same, other = p.blocks[side], p.blocks[1 - side]
    node, w, score = get(same, NODE, lane), get(same, WEIGHT, lane), same[SCORE][lane]
    inverse = times(bar(w, True), _reciprocal(norm(w)))
    turned = mul(inverse, mul((0.0, node[1], node[2], node[3]), w))
    a, c = (node[0], turned[1], turned[2], turned[3]), mul(inverse, get(same, VALUE, lane))
    write(p.steps, 8 * done, bar(a, side == 1))
    write(p.steps, 8 * done + 4, bar(c, side == 1))
    p.peeled[done], p.scores[done] = position, score if 0 < score < inf else 1.0
    rescale = 1 / p.scores[done]
    if linked:
        _update_linked(p, position, a, c, inverse)
        return _farthest(p, _rescale_linked(p, position, rescale))
    _update_lanes(same, p.counts[side], True, a, c, rescale)
    _update_lanes(other, p.counts[1 - side], False, a, bar(c, True), rescale)
    return _farthest(p, 0.0)


@inlined
def _residual(block: Array, lane: int) -> Scalar:
    """About how far the steps so far are from a pending value, in the unit of the scores."""
    return one_norm(get(block, VALUE, lane)) * block[SCORE][lane]


@inlined
def _largest_residual(p: _Pass, bound: Scalar) -> Scalar:
    """The largest residual, or else the first one beyond `bound`."""
    found = 0.0
    for side in range(2):
        for lane in range(p.counts[side]):
            found = max(found, _residual(p.blocks[side], lane))
            if found > bound:
                return found
    return found


@reproducible
def _peel(
    p: _Pass, linked: bool, done: int, position: int, end: int, bound: Scalar
) -> tuple[int, int, Scalar]:
    """Peel `position` and then the farthest, up to step `end` or until `bound` is met.

    It returns the number of steps, the farthest condition, and the residual. Each step divides the
    residuals by its score. The conditions are `linked` if there are pairs or jets.
    """
    while True:
        position = _step(p, linked, done, position)
        done, bound = done + 1, bound / p.scores[done]
        residual = _residual(p.blocks[p.sides[position]], p.lanes[position])
        if residual <= bound or done == len(p.sides):
            residual = _largest_residual(p, bound)
        if done == end or residual <= bound:
            return done, position, residual


def _links(pairs: Sequence[Pair[Quaternion]]) -> list[int]:
    """For sorted pairs, the `links` of a `_Pass`."""
    index = {pair[:2]: k for k, pair in enumerate(pairs)}
    links = ((m, n, index.get((m - 1, n), -1), index.get((m, n - 1), -1)) for m, n in index)
    return [entry for link in links for entry in link]


class KernelTable:
    """An `InexactTable`. A pass may stop early, so it is compiled only once it has grown long.

    The kernels divide all scores by that of each step. `_unit` is the log of what they were divided
    by, and turns a kernel's residual into the true one.

    Attributes:
        fits_doubles: Whether the nodes are within the range in which doubles serve the kernels.
    """

    def __init__(
        self,
        ring: Algebra,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> None:
        n, self._ring, self._linked = len(conditions), ring, bool(pairs or orders)
        self._runner = runner = runner_for(ring, n, __name__)
        zeros, integers = runner.zeros, runner.integers
        sides = [1 if c.side == "right" else 0 for c in conditions]
        if ring.dimension < 4:  # In ℝ and ℂ the two sides agree.
            sides = sides[:1] * n
        pairs, orders = sorted(pairs, key=lambda pair: pair[:2]), orders or [0] * n
        # Rows that fill an odd number of cache lines do not evict each other.
        width = (n + 7) // 8 * 8 | 8
        self._pass = _Pass(
            blocks=zeros(2, ROWS, width),
            shifts=runner.pack([pair.shift for pair in pairs]),
            steps=zeros(8 * n),
            scores=zeros(n),
            peeled=integers([0] * n),
            counts=integers([0, 0]),
            positions=integers([[0] * n, [0] * n]),
            lanes=integers([0] * n),
            sides=integers(sides),
            orders=integers(list(orders)),
            lower=integers(list(orders)),
            partnered=integers([-1] * n),
            links=integers(_links(pairs)),
        )
        data = runner.pack([x for _, node, value, _ in conditions for x in (node, value)])
        largest, self.fits_doubles = runner.run(_fill, self._pass, data)
        self.log_largest = runner.log_norm(largest)
        self._done, self._farthest, self._unit = 0, 0, 0.0

    def _compile_if_it_pays(self) -> None:
        pending = len(self._pass.sides) - self._done
        if isinstance(runner := runner_for(self._ring, 4 * pending, __name__), Compiler):
            scalars, integers = self._pass[:4], self._pass[4:]
            self._pass = _Pass(*map(runner.scalars, scalars), *map(runner.integers, integers))
            self._runner = runner

    def scale_pivots(self, log_scales: Sequence[int]) -> None:
        p, least, field = self._pass, min(log_scales), self._ring.field
        # In doubles, a score must neither underflow nor make later ones overflow.
        lowest = -tuning.FORM_RANGE_BITS if isinstance(field, Floats) else -inf
        scores = {s: field(Fraction(2) ** int(max(least - s, lowest))) for s in set(log_scales)}
        for n, (side, lane) in enumerate(zip(p.sides, p.lanes, strict=True)):
            p.blocks[side][SCORE][lane], p.orders[n] = scores[log_scales[n]], 0
        # Of a jet, only the condition of order 0 can be peeled first.
        heads = (n for n, lower in enumerate(p.lower) if not lower)
        self._farthest, self._unit = min(heads, key=log_scales.__getitem__), -least

    def farthest(self) -> int:
        return self._farthest

    def peel(self, position: int, partner: int | None) -> None:
        self._farthest = position
        self.peel_many(1, -inf)

    def peel_many(self, limit: int, log_enough: float) -> tuple[list[int], float]:
        if not isinstance(self._runner, Compiler):
            self._compile_if_it_pays()
            limit = 1
        p, runner, start = self._pass, self._runner, self._done
        end = start + min(limit, tuning.STEPS_PER_KERNEL_CALL)
        bound = runner.bound(log_enough - self._unit)
        self._done, self._farthest, residual = runner.run(
            _peel, p, self._linked, start, self._farthest, end, bound
        )
        for score in as_list(p.scores[start : self._done]):
            self._unit += runner.log_norm(score)
        return as_list(p.peeled[start : self._done]), self._unit + runner.log_norm(residual)

    def _peeled_sides(self, count: int) -> list[int]:
        sides = as_list(self._pass.sides)
        return [sides[position] for position in as_list(self._pass.peeled[:count])]

    def first_steps(self, count: int) -> list[Step[Quaternion]]:
        flat = self._runner.unpack(self._pass.steps[: 8 * count])
        sides = [SIDES[side] for side in self._peeled_sides(count)]
        return list(map(Step, sides, flat[::2], flat[1::2]))

    def steps(self) -> list[Step[Quaternion]]:
        return self.first_steps(self._done)

    def expand(self) -> list[Quaternion]:
        sides = self._peeled_sides(self._done)
        return multiplied_out(self._ring, self._pass.steps, sides, self._ring.zero)
