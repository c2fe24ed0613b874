"""Kernels for the values of a polynomial, and for the coefficients and values of a Newton form.

A form is evaluated at x from the inside out, modulo the class polynomial of x. So its inner part g
is g₀ + g₁·u, where u = z - Re x and u² = -|Im x|². In the basis 1, z the two terms would cancel.

For mpfr a call costs more than its arithmetic, so `evaluate` and `expand` have versions on pairs of
mpc numbers: a quaternion is p + q·j, and (p, q)·(s, t) = (p·s - q·t̄, p·t + q·s̄).
"""

from math import inf, sqrt

from skewinterp.rings.jit import inlined, reproducible
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.float_arithmetic import (
    LANES,
    Array,
    Q,
    add,
    bar,
    get,
    imaginary_norm,
    mul,
    norm,
    one_norm,
    over,
    put,
    read,
    sub,
    times,
    write,
)


@inlined
def _times_linear(block: Array, higher: Array, count: int, a: Q, right: bool) -> None:
    """Multiply by z - a: each coefficient loses a times the next `higher` one."""
    for lane in range(count):
        x = get(higher, lane)
        put(block, lane, sub(get(block, lane), mul(x, a) if right else mul(a, x)))


@reproducible
def expand(result: Array, blocks: Array, higher: Array, steps: Array, sides: Array) -> None:
    """Multiply out the steps, around the constant with which `result` begins.

    The `blocks` start as zeros and take the coefficients, highest first. `higher` is a spare block.
    """
    n, zero = len(sides), get(blocks[0], 0)
    put(blocks[0], 0, read(result, 0))
    for last in range(1, n + 1):
        a, right, carry = read(steps, 8 * (n - last)), sides[n - last] == 1, zero
        for start in range(0, last + 1, LANES):
            block = blocks[start // LANES]
            for at in range(4 * LANES - 1):
                higher[at + 1] = block[at]
            put(higher, 0, carry)
            carry = get(block, LANES - 1)
            _times_linear(block, higher, min(LANES, last + 1 - start), a, right)
        block, lane = blocks[last // LANES], last % LANES
        put(block, lane, add(get(block, lane), read(steps, 8 * (n - last) + 4)))
    for k in range(n + 1):
        write(result, 4 * (n - k), get(blocks[k // LANES], k % LANES))


@reproducible
def evaluate(values: Array, block: Array, f: Array, nodes: Array, right: bool) -> None:
    """Horner's rule at all nodes. `block` has room for two quaternions in each lane."""
    last = len(f) - 4
    for start in range(0, len(nodes) // 4, LANES):
        count = min(LANES, len(nodes) // 4 - start)
        for lane in range(count):
            put(block, lane, bar(read(nodes, 4 * (start + lane)), right))
            put(block, 4 * LANES + lane, bar(read(f, last), right))
        # Two coefficients at a time halve the traffic with memory.
        for k in range(last - 4, 0, -8):
            c, d = bar(read(f, k), right), bar(read(f, k - 4), right)
            for lane in range(count):
                x = get(block, lane)
                value = add(mul(x, get(block, 4 * LANES + lane)), c)
                put(block, 4 * LANES + lane, add(mul(x, value), d))
        for lane in range(count):
            value = get(block, 4 * LANES + lane)
            if last % 8:
                value = add(mul(get(block, lane), value), bar(read(f, 0), right))
            write(values, 4 * (start + lane), bar(value, right))


@reproducible
def longest(values: Array, others: Array) -> Scalar:
    """The largest length of a difference; ∞ after an overflow."""
    found = 0.0
    for at in range(0, len(values), 4):
        difference = sub(read(values, at), read(others, at))
        unit = one_norm(difference)
        if not unit < inf:
            return inf
        if unit > found:
            found = max(found, unit * sqrt(norm(over(difference, unit))))
    return found


REAL, SQUARE, CONSTANT, SLOPE, WIDTH = (LANES * n for n in (0, 1, 2, 6, 10))
"""Offsets in the block of `evaluate_form`: of Re x, |Im x|², g₀ and g₁."""


@inlined
def _step(block: Array, count: int, a: Q, c: Q, right: bool) -> None:
    """g ← c + (u + d)·g, or c + g·(u + d), where d = Re x - a."""
    for lane in range(count):
        d = block[REAL + lane] - a[0], -a[1], -a[2], -a[3]
        constant, slope = get(block, CONSTANT + lane), get(block, SLOPE + lane)
        if right:
            first, second = mul(constant, d), mul(slope, d)
        else:
            first, second = mul(d, constant), mul(d, slope)
        put(block, CONSTANT + lane, add(sub(first, times(slope, block[SQUARE + lane])), c))
        put(block, SLOPE + lane, add(second, constant))


@reproducible
def evaluate_form(
    values: Array,
    block: Array,
    steps: Array,
    sides: Array,
    scale: Scalar,
    nodes: Array,
    right: bool,
) -> None:
    """The left value is g₀ + Im x·g₁, and the right one g₀ + g₁·Im x."""
    for start in range(0, len(nodes) // 4, LANES):
        count = min(LANES, len(nodes) // 4 - start)
        for lane in range(count):
            x = over(read(nodes, 4 * (start + lane)), scale)
            block[REAL + lane], block[SQUARE + lane] = x[0], imaginary_norm(x)
            put(block, CONSTANT + lane, sub(x, x))
            put(block, SLOPE + lane, sub(x, x))
        for m in range(len(sides) - 1, -1, -1):
            _step(block, count, read(steps, 8 * m), read(steps, 8 * m + 4), sides[m] == 1)
        for lane in range(count):
            x, slope = over(read(nodes, 4 * (start + lane)), scale), get(block, SLOPE + lane)
            x = 0.0, x[1], x[2], x[3]
            term = mul(slope, x) if right else mul(x, slope)
            write(values, 4 * (start + lane), add(get(block, CONSTANT + lane), term))


def _pairs(scalars: Array, conjugated: bool) -> list[tuple[Scalar, Scalar]]:
    from gmpy2 import mpc

    quaternions = (bar(read(scalars, at), conjugated) for at in range(0, len(scalars), 4))
    return [(mpc(w, x), mpc(y, z)) for w, x, y, z in quaternions]


def evaluate_in_pairs(values: Array, block: Array, f: Array, nodes: Array, right: bool) -> None:
    """Horner's rule, with the node on the right. A left value is that of f♯ at x̄, conjugated."""
    leading, *lower = reversed(_pairs(f, not right))
    for n, (s, t) in enumerate(_pairs(nodes, not right)):
        (p, q), s_bar, t_bar = leading, s.conjugate(), t.conjugate()
        for c, d in lower:
            p, q = p * s - q * t_bar + c, p * t + q * s_bar + d
        write(values, 4 * n, bar((p.real, p.imag, q.real, q.imag), not right))


def expand_in_pairs(
    result: Array, blocks: Array, higher: Array, steps: Array, sides: Array
) -> None:
    """A left step is a right one on g♯, so g is conjugated whenever the side changes."""
    g, conjugated = _pairs(result[:4], False), False
    for m in reversed(range(len(sides))):
        if conjugated == bool(sides[m]):
            g, conjugated = [(p.conjugate(), -q) for p, q in g], not conjugated
        (s, t), value = _pairs(steps[8 * m : 8 * m + 8], conjugated)
        s_bar, t_bar = s.conjugate(), t.conjugate()
        lower = zip(g, [value, *g], strict=False)
        g = [(c - p * s + q * t_bar, d - p * t - q * s_bar) for (p, q), (c, d) in lower] + g[-1:]
    for k, (p, q) in enumerate(g):
        write(result, 4 * k, bar((p.real, p.imag, q.real, q.imag), conjugated))
