"""Newton's pass modulo 26-bit primes, one prime to a lane.

Modulo a prime where a is a square, the algebra (a, b) is the 2×2 matrices: a product takes 8
multiplications, the conjugate is the adjugate and the norm is the determinant. Residues are
doubles in about [-p/2, p/2], so a sum of up to seven products of them is exact.

As with floats, a right condition is stored as its conjugate.
"""

from typing import Any

import numpy as np

from skewinterp.rings.jit import inlined, kernel

M = tuple[float, float, float, float]

LANES = 64
NODE, WEIGHT, VALUE, WIDTH = (LANES * n for n in (0, 4, 8, 12))
PRIME, RECIPROCAL, ROOT, B, HALF, HALF_OVER_ROOT, OVER_B, UNLUCKY = (LANES * n for n in range(8))
"""Offsets in a block of primes: p, 1/p, √a, b, 1/2, 1/(2√a), 1/b, and 1 for a zero divisor met."""


@inlined
def _get(row: Any, at: int) -> M:
    return row[at], row[at + LANES], row[at + 2 * LANES], row[at + 3 * LANES]


@inlined
def _mod(x: float, primes: Any, lane: int) -> float:
    reduced: float = x - primes[PRIME + lane] * np.rint(x * primes[RECIPROCAL + lane])
    return reduced


@inlined
def _reduce(x: M, primes: Any, lane: int) -> M:
    return (
        _mod(x[0], primes, lane),
        _mod(x[1], primes, lane),
        _mod(x[2], primes, lane),
        _mod(x[3], primes, lane),
    )


@inlined
def _put(row: Any, at: int, x: M) -> None:
    row[at], row[at + LANES], row[at + 2 * LANES], row[at + 3 * LANES] = x


@inlined
def _mul(p: M, q: M) -> M:
    return (
        p[0] * q[0] + p[1] * q[2],
        p[0] * q[1] + p[1] * q[3],
        p[2] * q[0] + p[3] * q[2],
        p[2] * q[1] + p[3] * q[3],
    )


@inlined
def _sub(p: M, q: M) -> M:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]


@inlined
def _times(p: M, s: float) -> M:
    return p[0] * s, p[1] * s, p[2] * s, p[3] * s


@inlined
def _bar(p: M, when: bool = True) -> M:
    return (p[3], -p[1], -p[2], p[0]) if when else p


@kernel
def _invert(x: Any, primes: Any, bits: Any) -> Any:
    """x^(p-2), for the `bits` of p - 2 by lanes. A lane with x = 0 is marked unlucky."""
    result = np.ones(LANES)
    for bit in range(len(bits)):
        for lane in range(LANES):
            square = _mod(result[lane] * result[lane], primes, lane)
            result[lane] = _mod(square * (x[lane] if bits[bit, lane] else 1.0), primes, lane)
    for lane in range(LANES):
        if x[lane] == 0.0:
            primes[UNLUCKY + lane] = 1.0
    return result


@kernel
def _matrices(limbs: Any, ends: Any, primes: Any, bits: Any) -> Any:
    """Elements as matrices. Each is five integers, whose limbs end at `ends`; the last divides."""
    result, parts = np.empty((len(ends) // 5, 4 * LANES)), np.empty(5 * LANES)
    start = 0
    for n in range(len(result)):
        parts[:] = 0.0
        for m in range(5):
            part = parts[m * LANES :]
            whole = ends[5 * n + m] == start + 1 and limbs[start] == 1
            for limb in limbs[start : ends[5 * n + m]]:
                for lane in range(LANES):
                    part[lane] = _mod(part[lane] * 65536.0 + limb, primes, lane)
            start = ends[5 * n + m]
        factor = parts[4 * LANES :] if whole else _invert(parts[4 * LANES :], primes, bits)
        row = result[n]
        for lane in range(LANES):
            w, x, y, z = _reduce(_times(_get(parts, lane), factor[lane]), primes, lane)
            x, z = x * primes[ROOT + lane], z * primes[ROOT + lane]
            matrix = w + x, primes[B + lane] * _mod(y + z, primes, lane), y - z, w - x
            _put(row, lane, _reduce(matrix, primes, lane))
    return result


@kernel
def _normalise(row: Any, primes: Any, bits: Any) -> None:
    """Turn (γ, w, r) into the step's (w⁻¹·γ·w, w⁻¹, w⁻¹·r)."""
    norms = np.empty(LANES)
    for lane in range(LANES):
        w = _get(row, WEIGHT + lane)
        norms[lane] = _mod(w[0] * w[3] - w[1] * w[2], primes, lane)
    factors = _invert(norms, primes, bits)
    for lane in range(LANES):
        w = _get(row, WEIGHT + lane)
        inverse = _reduce(_times(_bar(w), factors[lane]), primes, lane)
        moved = _reduce(_mul(_get(row, NODE + lane), w), primes, lane)
        _put(row, NODE + lane, _reduce(_mul(inverse, moved), primes, lane))
        _put(row, VALUE + lane, _reduce(_mul(inverse, _get(row, VALUE + lane)), primes, lane))
        _put(row, WEIGHT + lane, inverse)


@inlined
def _update_same(row: Any, step: Any, primes: Any) -> None:
    for lane in range(LANES):
        w = _get(row, WEIGHT + lane)
        weight = _sub(_mul(_get(row, NODE + lane), w), _mul(w, _get(step, NODE + lane)))
        value = _sub(_get(row, VALUE + lane), _mul(w, _get(step, VALUE + lane)))
        weight, value = _reduce(weight, primes, lane), _reduce(value, primes, lane)
        _put(row, WEIGHT + lane, weight)
        _put(row, VALUE + lane, value)


@inlined
def _class_value(node: M, a: M, primes: Any, lane: int) -> M:
    """X_a(γ) = (tr γ - tr a)·γ + (N a - N γ)."""
    t = _mod(node[0] + node[3] - a[0] - a[3], primes, lane)
    n = a[0] * a[3] - a[1] * a[2] - node[0] * node[3] + node[1] * node[2]
    return _reduce((t * node[0] + n, t * node[1], t * node[2], t * node[3] + n), primes, lane)


@inlined
def _update_other(row: Any, step: Any, primes: Any) -> None:
    for lane in range(LANES):
        node, w, a = _get(row, NODE + lane), _get(row, WEIGHT + lane), _get(step, NODE + lane)
        delta = _sub(_get(row, VALUE + lane), _mul(w, _bar(_get(step, VALUE + lane))))
        delta = _reduce(delta, primes, lane)
        weight = _reduce(_mul(_class_value(node, a, primes, lane), w), primes, lane)
        value = _reduce(_sub(_mul(node, delta), _mul(delta, a)), primes, lane)
        _put(row, WEIGHT + lane, weight)
        _put(row, VALUE + lane, value)


@kernel
def _update_shift(shift: Any, near: Any, far: Any, step: Any, right: bool, primes: Any) -> None:
    """Needs the new value of the `far` member, and the old weight of the `near` one."""
    for lane in range(LANES):
        x = _class_value(_get(far, NODE + lane), _get(step, NODE + lane), primes, lane)
        taken = _mul(_get(near, WEIGHT + lane), _bar(_get(far, VALUE + lane)))
        q = _sub(_mul(_bar(_get(shift, lane), right), _bar(x)), taken)
        _put(shift, lane, _bar(_reduce(q, primes, lane), right))


@kernel
def _peel_all(
    rows: Any, shifts: Any, sides: Any, pairs: Any, schedule: Any, primes: Any, bits: Any
) -> None:
    pending = np.ones(len(rows), np.bool_)
    for m in range(len(schedule)):
        position, partner = schedule[m, 0], schedule[m, 1]
        step, side = rows[position], sides[position]
        pending[position] = False
        _normalise(step, primes, bits)
        for n in range(len(rows)):
            if pending[n] and sides[n] != side and n != partner:
                _update_other(rows[n], step, primes)
        for n in range(len(pairs)):
            near, far = pairs[n, side], pairs[n, 1 - side]
            if far == partner:
                for lane in range(LANES):
                    q = _mul(_get(step, WEIGHT + lane), _bar(_get(shifts[n], lane), side == 1))
                    _put(rows[far], VALUE + lane, _bar(_reduce(q, primes, lane)))
            elif pending[near] and pending[far]:
                _update_shift(shifts[n], rows[near], rows[far], step, side == 1, primes)
        for n in range(len(rows)):
            if pending[n] and sides[n] == side:
                _update_same(rows[n], step, primes)


@kernel
def _expand(rows: Any, sides: Any, schedule: Any, primes: Any) -> Any:
    """The coefficients, highest first."""
    g = np.zeros((len(rows), 4 * LANES))
    for done in range(len(rows)):
        position = schedule[len(rows) - 1 - done, 0]
        step, right = rows[position], sides[position] == 1
        for lane in range(LANES):
            _put(g[done], lane, _bar(_get(step, VALUE + lane), right))
        for k in range(done, 0, -1):
            low, high = g[k], g[k - 1]
            if right:
                for lane in range(LANES):
                    taken = _mul(_get(high, lane), _bar(_get(step, NODE + lane)))
                    _put(low, lane, _reduce(_sub(_get(low, lane), taken), primes, lane))
            else:
                for lane in range(LANES):
                    taken = _mul(_get(step, NODE + lane), _get(high, lane))
                    _put(low, lane, _reduce(_sub(_get(low, lane), taken), primes, lane))
    return g


@kernel
def solve(limbs: Any, ends: Any, sides: Any, pairs: Any, schedule: Any, primes: Any) -> Any:
    """The coordinates of all coefficients, lowest first, by lanes. Marks the unlucky `primes`.

    `limbs` and `ends` hold the nodes, then the values, then the shifts.
    """
    n, bits = len(sides), np.empty((26, LANES), np.int64)
    for bit in range(26):
        for lane in range(LANES):
            bits[bit, lane] = int(primes[PRIME + lane] - 2) >> (25 - bit) & 1
    data, rows = _matrices(limbs, ends, primes, bits), np.empty((n, WIDTH))
    for m in range(n):
        for lane in range(LANES):
            _put(rows[m], NODE + lane, _bar(_get(data[m], lane), sides[m] == 1))
            _put(rows[m], WEIGHT + lane, (1.0, 0.0, 0.0, 1.0))
            _put(rows[m], VALUE + lane, _bar(_get(data[n + m], lane), sides[m] == 1))
    _peel_all(rows, data[2 * n :], sides, pairs, schedule, primes, bits)
    g, image = _expand(rows, sides, schedule, primes), np.empty((n, 4 * LANES), np.int32)
    for m in range(n):
        for lane in range(LANES):
            p, q, r, s = _get(g[n - 1 - m], lane)
            q = _mod(q * primes[OVER_B + lane], primes, lane)
            half, other = primes[HALF + lane], primes[HALF_OVER_ROOT + lane]
            parts = (p + s) * half, (p - s) * other, (q + r) * half, (q - r) * other
            _put(image[m], lane, _reduce(parts, primes, lane))
    return image.reshape(4 * n, LANES)
