"""The coefficients of a Newton form, and the values of a polynomial."""

from math import inf, sqrt

from skewinterp.rings.jit import inlined, reproducible
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.floats.arithmetic import (
    LANES,
    Grid,
    Q,
    add,
    bar,
    bulk,
    get,
    mul,
    norm,
    over,
    put,
    read,
    sub,
    write,
)


@inlined
def _lower(block: Grid, higher: Grid, count: int, a: Q, right: bool) -> None:
    """Multiply by z - a: each coefficient loses a times the next `higher` one."""
    for lane in range(count):
        x = get(higher, lane)
        put(block, lane, sub(get(block, lane), mul(x, a) if right else mul(a, x)))


@reproducible
def expand(result: Grid, blocks: Grid, higher: Grid, steps: Grid, sides: Grid) -> None:
    """Multiply out the steps, around the constant with which `result` begins.

    The `blocks` are zero, and take the coefficients from the highest down. `higher` is a spare one.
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
            _lower(block, higher, min(LANES, last + 1 - start), a, right)
        block, lane = blocks[last // LANES], last % LANES
        put(block, lane, add(get(block, lane), read(steps, 8 * (n - last) + 4)))
    for k in range(n + 1):
        write(result, 4 * (n - k), get(blocks[k // LANES], k % LANES))


@reproducible
def evaluate(values: Grid, block: Grid, f: Grid, nodes: Grid, right: bool) -> None:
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
def longest(values: Grid, others: Grid) -> Scalar:
    """The largest length of a difference; ∞ after an overflow."""
    found = 0.0
    for at in range(0, len(values), 4):
        difference = sub(read(values, at), read(others, at))
        unit = bulk(difference)
        if not unit < inf:
            return inf
        if unit > found:
            found = max(found, unit * sqrt(norm(over(difference, unit))))
    return found
