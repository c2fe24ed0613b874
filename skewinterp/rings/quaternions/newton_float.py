"""An accelerator of `algorithms/interpolation/newton.py`: float rows without pairs or jets.

The rows of each side fill blocks of lanes, and are updated with SIMD. Each weight is scaled to
length 1. A row's *score* is its product of distances to the steps, divided by the same product for
the last step's own row. The row with the highest score is peeled next.
"""

from math import sqrt

from skewinterp.rings.jit import inlined, reproducible
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.float_arithmetic import (
    LANES,
    Array,
    Q,
    bar,
    class_value,
    get,
    imaginary_norm,
    mul,
    norm,
    one_norm,
    put,
    read,
    reciprocal,
    safe_divisor,
    step_of_row,
    sub,
    sylvester,
    times,
    write,
)

NODE, WEIGHT, VALUE, SCORE, WIDTH = (LANES * n for n in (0, 4, 8, 12, 13))
"""Offsets in a block of rows. The last block of each side is spare."""


@reproducible
def fill(rows: Array, slots: Array, counts: Array, data: Array, sides: Array) -> Scalar:
    """Put each node and value of `data` into the next slot of its side; return the largest value.

    `slots` has the condition in each left slot and in each right one, then each condition's slot.
    """
    largest = 0.0
    for position in range(len(sides)):
        largest = max(largest, one_norm(read(data, 8 * position + 4)))
        side = sides[position]
        slot = slots[2][position] = counts[side]
        slots[side][slot] = position
        counts[side] += 1
        block, lane = rows[side][slot // LANES], slot % LANES
        put(block, NODE + lane, bar(read(data, 8 * position), side == 1))
        put(block, VALUE + lane, bar(read(data, 8 * position + 4), side == 1))
        block[WEIGHT + lane] = block[SCORE + lane] = block[SCORE + lane] + 1
    return largest


def weigh(rows: Array, slots: Array, counts: Array, scores: Array, sides: Array) -> None:
    """Give each condition its first score."""
    for score, side, slot in zip(scores, sides, slots[2], strict=True):
        rows[side][slot // LANES][SCORE + slot % LANES] = score


@inlined
def _same_side(block: Array, count: int, a: Q, c: Q) -> None:
    for lane in range(count):
        w = get(block, WEIGHT + lane)
        put(block, VALUE + lane, sub(get(block, VALUE + lane), mul(w, c)))
        put(block, WEIGHT + lane, sylvester(get(block, NODE + lane), w, a))


@inlined
def _other_side(block: Array, count: int, a: Q, c: Q) -> None:
    square, c = imaginary_norm(a), bar(c, True)
    for lane in range(count):
        node, w = get(block, NODE + lane), get(block, WEIGHT + lane)
        put(block, VALUE + lane, sylvester(node, sub(get(block, VALUE + lane), mul(w, c)), a))
        put(block, WEIGHT + lane, mul(class_value(node, a[0], square), w))


@inlined
def _rescale(block: Array, count: int, same_side: bool, damping: Scalar) -> None:
    """Bring the weights back to length 1. On the other side, a length is a squared distance."""
    for lane in range(count):
        weight = get(block, WEIGHT + lane)
        length = sqrt(norm(weight))
        scale = reciprocal(length)
        put(block, WEIGHT + lane, times(weight, scale))
        put(block, VALUE + lane, times(get(block, VALUE + lane), scale))
        block[SCORE + lane] *= (length if same_side else sqrt(length)) * damping


@inlined
def _keep_best(top: Array, block: Array, count: int, label: float) -> None:
    """Keep each lane's best score and its block's `label`. Unlike a maximum, this is SIMD."""
    for lane in range(count):
        score, best, kept = block[SCORE + lane], top[SCORE + lane], top[NODE + lane]
        top[SCORE + lane] = score if score > best else best
        top[NODE + lane] = label if score > best else kept


@inlined
def _peel(
    rows: Array, slots: Array, counts: Array, steps: Array, done: int, position: int, side: int
) -> tuple[int, Scalar, Scalar]:
    """Make one step; return the next condition, the step's score, and the next one's residual."""
    slot = slots[2][position]
    block, lane = rows[side][slot // LANES], slot % LANES
    _, a, c = step_of_row(
        get(block, NODE + lane), get(block, WEIGHT + lane), get(block, VALUE + lane)
    )
    write(steps, 8 * done, bar(a, side == 1))
    write(steps, 8 * done + 4, bar(c, side == 1))
    score = safe_divisor(block[SCORE + lane])

    counts[side] -= 1
    last = counts[side]
    for at in range(0, WIDTH, LANES):
        block[at + lane] = rows[side][last // LANES][at + last % LANES]
    slots[side][slot] = slots[side][last]
    slots[2][slots[side][slot]] = slot

    damping = 1 / score
    top = rows[0][-1]
    for lane in range(LANES):
        top[SCORE + lane] = top[NODE + lane] = -1.0
    for own in range(2):
        for start in range(0, counts[own], LANES):
            block, count = rows[own][start // LANES], min(LANES, counts[own] - start)
            if own == side:
                _same_side(block, count, a, c)
                _rescale(block, count, True, damping)
            else:
                _other_side(block, count, a, c)
                _rescale(block, count, False, damping)
            _keep_best(top, block, count, 2.0 * start + own)
    lane = 0
    for other in range(1, LANES):
        lane = other if top[SCORE + other] > top[SCORE + lane] else lane
    start, own = divmod(int(top[NODE + lane]), 2)
    if start < 0:  # No row is left, or none is in range.
        start, own, lane = 0, 0 if counts[0] else 1, 0
    block = rows[own][start // LANES]
    return slots[own][start + lane], score, block[SCORE + lane] * one_norm(get(block, VALUE + lane))


@inlined
def _worst(rows: Array, counts: Array, bound: Scalar) -> Scalar:
    """The largest residual, a row's value times its score; or the first one beyond `bound`."""
    found = 0.0
    for side in range(2):
        for slot in range(counts[side]):
            block, lane = rows[side][slot // LANES], slot % LANES
            found = max(found, one_norm(get(block, VALUE + lane)) * block[SCORE + lane])
            if found > bound:
                return found
    return found


@reproducible
def peel(
    rows: Array, slots: Array, counts: Array, steps: Array, scores: Array, order: Array,
    sides: Array, done: int, position: int, end: int, bound: Scalar,
) -> tuple[int, int, Scalar]:  # fmt: skip
    """Peel `position` and then the farthest, up to step `end` or until `bound` is met.

    It returns the number of steps, the farthest condition, and the residual. Each step divides the
    residuals by its entry in `scores`.
    """
    while True:
        order[done] = position
        position, score, residual = _peel(
            rows, slots, counts, steps, done, position, sides[position]
        )
        scores[done] = score
        done, bound = done + 1, bound / score
        if residual <= bound:
            residual = _worst(rows, counts, bound)
        if done == end or residual <= bound:
            return done, position, residual
