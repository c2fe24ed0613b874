"""An accelerator of `algorithms/interpolation/newton.py`: float rows with pairs or jets.

Such rows depend on each other, and are updated one by one. A jet is scaled as a whole, so that its
first pending weight has length 1. Scores are as in `newton_float`. `links` has four entries for
each pair: its left and its right condition, and the earlier pairs in which the left or the right
one is of the next lower order.
"""

from math import sqrt

from skewinterp.rings.jit import inlined, reproducible
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.float_arithmetic import (
    Array,
    Q,
    add,
    bar,
    class_value,
    imaginary_norm,
    mul,
    norm,
    one_norm,
    read,
    reciprocal,
    safe_divisor,
    step_of_row,
    sub,
    sylvester,
    times,
    write,
)

NODE, VALUE, WEIGHT, SCORE, SCALE, PRIORITY, WIDTH = 0, 4, 8, 12, 13, 14, 15
"""Offsets in a row. The scale is the factor by which its last update was multiplied. The
priority multiplies its score and its residual, and is 1 unless the rows are weighed."""

SIDE, ORDER, LOWER, PARTNER_OF = range(4)
"""The marks of a row. It has LOWER pending rows before it in its jet, or -1 once it is peeled,
and it was last the partner of the step with the number PARTNER_OF."""


@reproducible
def fill(
    rows: Array, marks: Array, links: Array, shifts: Array, data: Array, sides: Array
) -> Scalar:
    """Put each node and value of `data` into its row; return the largest value."""
    largest = 0.0
    for n in range(len(sides)):
        row = rows[n]
        write(row, NODE, bar(read(data, 8 * n), sides[n] == 1))
        write(row, VALUE, bar(read(data, 8 * n + 4), sides[n] == 1))
        row[SCORE] = row[PRIORITY] = row[SCORE] + 1
        row[WEIGHT] += 0 if marks[n][ORDER] else 1
        largest = max(largest, one_norm(read(row, VALUE)))
    return largest


def weigh(
    rows: Array, marks: Array, links: Array, shifts: Array, scores: Array, sides: Array
) -> None:
    """Give each condition its priority, which replaces its order in the choice of a pivot."""
    for row, mark, score in zip(rows, marks, scores, strict=True):
        row[PRIORITY], mark[ORDER] = score, 0


@inlined
def _score(row: Array) -> Scalar:
    return row[SCORE] * row[PRIORITY]


@inlined
def _slope(node: Q, a: Q) -> Q:
    """X_a′(node)."""
    return times((node[0] - a[0], node[1], node[2], node[3]), 2.0)


@inlined
def _other_side(rows: Array, n: int, lower: int, a: Q, c: Q) -> None:
    row, c = rows[n], bar(c, True)
    node, w = read(row, NODE), read(row, WEIGHT)
    weight = mul(class_value(node, a[0], imaginary_norm(a)), w)
    value = sylvester(node, sub(read(row, VALUE), mul(w, c)), a)
    if lower > 0:
        w = read(rows[n - 1], WEIGHT)
        weight = add(weight, mul(_slope(node, a), w))
        value = add(value, sub(read(rows[n - 1], VALUE), mul(w, c)))
    if lower > 1:
        weight = add(weight, read(rows[n - 2], WEIGHT))
    write(row, WEIGHT, weight)
    write(row, VALUE, value)


@inlined
def _same_side(rows: Array, n: int, lower: int, a: Q, c: Q) -> None:
    row = rows[n]
    w = read(row, WEIGHT)
    weight = sylvester(read(row, NODE), w, a)
    write(row, WEIGHT, add(weight, read(rows[n - 1], WEIGHT)) if lower else weight)
    write(row, VALUE, sub(read(row, VALUE), mul(w, c)))


@inlined
def _shift(
    rows: Array, marks: Array, links: Array, shifts: Array, k: int, side: int, a: Q, done: int
) -> None:
    """Update a pending pair, between the updates of its far and of its near row."""
    near, far, right = links[4 * k + side], links[4 * k + 1 - side], side == 1
    shift = bar(read(shifts, 4 * k), right)
    if marks[far][PARTNER_OF] != done:
        node, below = bar(read(rows[far], NODE), True), links[4 * k + 3 - side]
        shift = mul(shift, class_value(node, a[0], imaginary_norm(a)))
        if marks[far][LOWER] > 0:
            shift = add(shift, mul(bar(read(shifts, 4 * below), right), _slope(node, a)))
        if marks[far][LOWER] > 1:
            shift = add(shift, bar(read(shifts, 4 * links[4 * below + 3 - side]), right))
    shift = sub(shift, mul(read(rows[near], WEIGHT), bar(read(rows[far], VALUE), True)))
    write(shifts, 4 * k, bar(shift, right))


@inlined
def _rescale(rows: Array, marks: Array, position: int, damping: Scalar) -> int:
    """Bring the weights back to length 1, and find the farthest row of the lowest order."""
    found = -1
    for n in range(len(rows)):
        row, mark = rows[n], marks[n]
        if mark[LOWER] < 0:
            continue
        if n - mark[LOWER] == position:
            mark[LOWER] -= 1
        if mark[LOWER]:
            row[SCALE], row[SCORE] = rows[n - 1][SCALE], rows[n - 1][SCORE]
        else:
            length = sqrt(norm(read(row, WEIGHT)))
            row[SCALE] = reciprocal(length)
            row[SCORE] *= damping * (
                length if mark[SIDE] == marks[position][SIDE] else sqrt(length)
            )
            if found < 0 or (-mark[ORDER], _score(row)) > (
                -marks[found][ORDER],
                _score(rows[found]),
            ):
                found = n
        write(row, WEIGHT, times(read(row, WEIGHT), row[SCALE]))
        write(row, VALUE, times(read(row, VALUE), row[SCALE]))
    return found


@inlined
def _peel(
    rows: Array, marks: Array, links: Array, shifts: Array, steps: Array,
    done: int, position: int, side: int,
) -> tuple[int, Scalar, Scalar]:  # fmt: skip
    """As in `newton_float`. Loops run backwards, so that they read old rows of lower order."""
    row = rows[position]
    inverse, a, c = step_of_row(read(row, NODE), read(row, WEIGHT), read(row, VALUE))
    write(steps, 8 * done, bar(a, side == 1))
    write(steps, 8 * done + 4, bar(c, side == 1))
    marks[position][LOWER] = -1

    for k in range(len(shifts) // 4):
        far = links[4 * k + 1 - side]
        if links[4 * k + side] == position and marks[far][LOWER] >= 0:
            write(rows[far], VALUE, bar(mul(inverse, bar(read(shifts, 4 * k), side == 1)), True))
            marks[far][PARTNER_OF] = done
    for n in range(len(rows) - 1, -1, -1):
        if marks[n][LOWER] >= 0 and marks[n][SIDE] != side and marks[n][PARTNER_OF] != done:
            _other_side(rows, n, marks[n][LOWER], a, c)
    for k in range(len(shifts) // 4 - 1, -1, -1):
        if marks[links[4 * k]][LOWER] >= 0 and marks[links[4 * k + 1]][LOWER] >= 0:
            _shift(rows, marks, links, shifts, k, side, a, done)
    for n in range(len(rows) - 1, -1, -1):
        if marks[n][LOWER] >= 0 and marks[n][SIDE] == side:
            _same_side(rows, n, marks[n][LOWER], a, c)

    score = safe_divisor(row[SCORE])
    found = _rescale(rows, marks, position, 1 / score)
    for k in range(len(shifts) // 4):
        left, right = links[4 * k], links[4 * k + 1]
        if marks[left][LOWER] >= 0 and marks[right][LOWER] >= 0:
            write(shifts, 4 * k, times(read(shifts, 4 * k), rows[left][SCALE] * rows[right][SCALE]))
    return found, score, _score(rows[found]) * one_norm(read(rows[found], VALUE))


@inlined
def _worst(rows: Array, marks: Array, bound: Scalar) -> Scalar:
    found = 0.0
    for n in range(len(rows)):
        if marks[n][LOWER] >= 0:
            found = max(found, one_norm(read(rows[n], VALUE)) * _score(rows[n]))
            if found > bound:
                break
    return found


@reproducible
def peel(
    rows: Array, marks: Array, links: Array, shifts: Array, steps: Array, scores: Array,
    order: Array, sides: Array, done: int, position: int, end: int, bound: Scalar,
) -> tuple[int, int, Scalar]:  # fmt: skip
    """As `newton_float.peel`."""
    while True:
        order[done] = position
        position, score, residual = _peel(
            rows, marks, links, shifts, steps, done, position, sides[position]
        )
        scores[done] = score
        done, bound = done + 1, bound / score
        if residual <= bound:
            residual = _worst(rows, marks, bound)
        if done == end or residual <= bound:
            return done, position, residual
