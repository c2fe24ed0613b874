"""Hamilton's quaternions in doubles.

A right condition is stored as its conjugate, which is a left condition on f♯. So one left-handed
formula serves both sides.
"""

import math
from typing import Any

import numpy as np

from skewinterp.rings.jit import inlined, kernel

Q = tuple[float, float, float, float]

LANES = 32
NODE, WEIGHT, VALUE, SCORE, SCALE, WIDTH = (LANES * n for n in (0, 4, 8, 12, 13, 14))
"""Offsets in a block of rows. A score is a squared product of distances; a scale is the factor
by which the last update was multiplied to give the weight length 1."""


@inlined
def _get(block: Any, at: int) -> Q:
    return block[at], block[at + LANES], block[at + 2 * LANES], block[at + 3 * LANES]


@inlined
def _put(block: Any, at: int, x: Q) -> None:
    block[at], block[at + LANES], block[at + 2 * LANES], block[at + 3 * LANES] = x


@inlined
def _read(row: Any) -> Q:
    return row[0], row[1], row[2], row[3]


@inlined
def _write(row: Any, x: Q) -> None:
    row[0], row[1], row[2], row[3] = x


@inlined
def _mul(p: Q, q: Q) -> Q:
    return (
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
        p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
        p[0] * q[2] + p[2] * q[0] + p[3] * q[1] - p[1] * q[3],
        p[0] * q[3] + p[3] * q[0] + p[1] * q[2] - p[2] * q[1],
    )


@inlined
def _add(p: Q, q: Q) -> Q:
    return p[0] + q[0], p[1] + q[1], p[2] + q[2], p[3] + q[3]


@inlined
def _sub(p: Q, q: Q) -> Q:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]


@inlined
def _times(p: Q, s: float) -> Q:
    return p[0] * s, p[1] * s, p[2] * s, p[3] * s


@inlined
def _bar(p: Q, when: bool = True) -> Q:
    s = -1.0 if when else 1.0
    return p[0], s * p[1], s * p[2], s * p[3]


@inlined
def _norm(p: Q) -> float:
    return p[0] * p[0] + p[1] * p[1] + p[2] * p[2] + p[3] * p[3]


@inlined
def _across(block: Any, lane: int, a: Q, c: Q) -> tuple[Q, Q]:
    """X_a(γ) and the new value of a row, when (a, c) is peeled on the other side."""
    node = _get(block, NODE + lane)
    # Both formulas keep their value when Re a is taken off γ and a, and then cancel less.
    node, a = (node[0] - a[0], node[1], node[2], node[3]), (0.0, a[1], a[2], a[3])
    imag, twice = (0.0, node[1], node[2], node[3]), 2.0 * node[0]
    x = (
        node[0] * node[0] + (_norm(a) - _norm(imag)),
        twice * node[1],
        twice * node[2],
        twice * node[3],
    )
    delta = _sub(_get(block, VALUE + lane), _mul(_get(block, WEIGHT + lane), c))
    return x, _add(_mul(node, delta), _mul(delta, a))


@inlined
def _store(block: Any, lane: int, weight: Q, value: Q, scale: float, gain: float) -> None:
    _put(block, WEIGHT + lane, _times(weight, scale))
    _put(block, VALUE + lane, _times(value, scale))
    block[SCALE + lane] = scale
    block[SCORE + lane] *= gain


@kernel
def _update_same(blocks: Any, count: int, a: Q, c: Q, damping: float) -> None:
    for b in range((count + LANES - 1) // LANES):
        block = blocks[b]
        for lane in range(LANES):
            node, w = _get(block, NODE + lane), _get(block, WEIGHT + lane)
            weight = _mul((node[0] - a[0], node[1], node[2], node[3]), w)
            weight = _sub(weight, _mul(w, (0.0, a[1], a[2], a[3])))
            value, norm = _sub(_get(block, VALUE + lane), _mul(w, c)), _norm(weight)
            _store(block, lane, weight, value, 1.0 / math.sqrt(norm), norm * damping)


@kernel
def _update_other(blocks: Any, count: int, a: Q, c: Q, damping: float) -> None:
    for b in range((count + LANES - 1) // LANES):
        block = blocks[b]
        for lane in range(LANES):
            x, value = _across(block, lane, a, c)
            weight = _mul(x, _get(block, WEIGHT + lane))
            length = math.sqrt(_norm(weight))
            _store(block, lane, weight, value, 1.0 / length, length * damping)


@kernel
def fill(nodes: Any, values: Any, sides: Any) -> tuple[Any, Any, Any, Any]:
    """Rows by side and block; each condition's slot; each slot's condition; the rows per side."""
    n = len(nodes)
    rows, counts = np.zeros((2, n // LANES + 1, WIDTH)), np.zeros(2, np.int64)
    slots, owners = np.empty(n, np.int64), np.empty((2, n), np.int64)
    for position in range(n):
        side = sides[position]
        slot = slots[position] = counts[side]
        owners[side, slot] = position
        counts[side] += 1
        block, lane = rows[side, slot // LANES], slot % LANES
        _put(block, NODE + lane, _bar(_read(nodes[position]), side == 1))
        _put(block, VALUE + lane, _bar(_read(values[position]), side == 1))
        block[WEIGHT + lane] = block[SCORE + lane] = 1.0
    return rows, slots, owners, counts


@kernel
def peel(
    rows: Any, slots: Any, owners: Any, counts: Any, pairs: Any, shifts: Any, step: Any,
    position: int, side: int, partner: int,
) -> int:  # fmt: skip
    """`Table.peel`: write the node and value into `step`, and return the next farthest condition.

    `partner` is -1 for none. The slot of a peeled condition is -1.
    """
    other, slot = 1 - side, slots[position]
    block, lane = rows[side, slot // LANES], slot % LANES
    w, score = _get(block, WEIGHT + lane), block[SCORE + lane]
    inverse = _times(_bar(w), 1.0 / _norm(w))
    node = _get(block, NODE + lane)
    a = _add((node[0], 0.0, 0.0, 0.0), _mul(inverse, _mul((0.0, node[1], node[2], node[3]), w)))
    c = _mul(inverse, _get(block, VALUE + lane))
    _write(step[0], _bar(a, side == 1))
    _write(step[1], _bar(c, side == 1))

    counts[side] -= 1
    last = counts[side]
    for at in range(0, WIDTH, LANES):
        block[at + lane] = rows[side, last // LANES, at + last % LANES]
    owners[side, slot] = owners[side, last]
    slots[owners[side, slot]] = slot
    slots[position] = -1

    spared = (w, c, 0.0)
    for n in range(len(pairs)):
        near, far = slots[pairs[n, side]], slots[pairs[n, other]]
        if far < 0 or (near < 0 and pairs[n, other] != partner):
            continue
        shift = _bar(_read(shifts[n]), side == 1)
        block, lane = rows[other, far // LANES], far % LANES
        if near < 0:
            spared = _get(block, WEIGHT + lane), _bar(_mul(inverse, shift)), block[SCORE + lane]
        else:
            x, value = _across(block, lane, _bar(a), _bar(c))
            weight = _get(rows[side, near // LANES], WEIGHT + near % LANES)
            shift = _sub(_mul(shift, _bar(x)), _mul(weight, _bar(value)))
            _write(shifts[n], _bar(shift, side == 1))

    damping = 1.0 / score if score > 0.0 else 1.0
    _update_same(rows[side], counts[side], a, c, damping)
    _update_other(rows[other], counts[other], _bar(a), _bar(c), damping)

    if partner >= 0:
        block, lane = rows[other, slots[partner] // LANES], slots[partner] % LANES
        block[SCORE + lane] = spared[2]
        _store(block, lane, spared[0], spared[1], 1.0, damping)
    for n in range(len(pairs)):
        left, right = slots[pairs[n, 0]], slots[pairs[n, 1]]
        if left >= 0 and right >= 0:
            scale = rows[0, left // LANES, SCALE + left % LANES]
            scale *= rows[1, right // LANES, SCALE + right % LANES]
            _write(shifts[n], _times(_read(shifts[n]), scale))
    return _farthest(rows, owners, counts)


@kernel
def _farthest(rows: Any, owners: Any, counts: Any) -> int:
    best, found = -1.0, -1
    for side in range(2):
        for b in range((counts[side] + LANES - 1) // LANES):
            scores = rows[side, b, SCORE:]
            for lane in range(min(LANES, counts[side] - b * LANES)):
                if scores[lane] > best or found < 0:
                    best, found = scores[lane], owners[side, b * LANES + lane]
    return found


@kernel
def expand(steps: Any, sides: Any, innermost: Q) -> Any:
    """The coefficients of a Newton form. Inside, they run from the highest down."""
    n = len(steps)
    old, new = np.zeros((4, n + 2)), np.zeros((4, n + 2))
    _write(old[:, 1], innermost)
    for done in range(n):
        m = n - 1 - done
        a, right = _read(steps[m, 0]), sides[m] == 1
        # g·a is a·g with the sign of the cross product changed.
        s = _bar(a, right)
        w, x, y, z = old[0], old[1], old[2], old[3]
        _lower(new[0], w, a[0], x, -a[1], y, -a[2], z, -a[3], done + 2)
        _lower(new[1], x, a[0], w, a[1], z, s[2], y, -s[3], done + 2)
        _lower(new[2], y, a[0], w, a[2], x, s[3], z, -s[1], done + 2)
        _lower(new[3], z, a[0], w, a[3], y, s[1], x, -s[2], done + 2)
        new[:, done + 2] += steps[m, 1]
        old, new = new, old
    return old[:, :0:-1].T.copy()


@kernel
def _lower(
    out: Any, w: Any, a: float, x: Any, b: float, y: Any, c: float, z: Any, d: float, n: int
) -> None:
    for k in range(n):
        out[k + 1] = w[k + 1] - (a * w[k] + b * x[k] + c * y[k] + d * z[k])


@kernel
def evaluate(coefficients: Any, nodes: Any, right: bool) -> Any:
    """Horner's rule at all nodes."""
    values, block = np.empty_like(nodes), np.zeros(WIDTH)
    for start in range(0, len(nodes), LANES):
        count = min(LANES, len(nodes) - start)
        block[:] = 0.0
        for lane in range(count):
            _put(block, NODE + lane, _bar(_read(nodes[start + lane]), right))
        for k in range(len(coefficients) - 1, -1, -1):
            c = _bar(
                (coefficients[k, 0], coefficients[k, 1], coefficients[k, 2], coefficients[k, 3]),
                right,
            )
            for lane in range(LANES):
                product = _mul(_get(block, NODE + lane), _get(block, VALUE + lane))
                _put(block, VALUE + lane, _add(product, c))
        for lane in range(count):
            _write(values[start + lane], _bar(_get(block, VALUE + lane), right))
    return values
