"""The values of a Newton form, without its coefficients.

At a node x the steps run from the inside out, modulo the class polynomial of x: g is g₀ + g₁·u for
u = z - Re x, and u² = -|Im x|². In the basis 1, z the two terms would cancel.
"""

from skewinterp.rings.jit import inlined, reproducible
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.floats.arithmetic import (
    LANES,
    Grid,
    Q,
    add,
    get,
    imaginary_norm,
    mul,
    over,
    put,
    read,
    sub,
    times,
    write,
)

REAL, SQUARE, CONSTANT, SLOPE, WIDTH = (LANES * n for n in (0, 1, 2, 6, 10))
"""Offsets in the block: of Re x, |Im x|², g₀ and g₁."""


@inlined
def _step(block: Grid, count: int, a: Q, c: Q, right: bool) -> None:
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
def evaluate(
    values: Grid, block: Grid, steps: Grid, sides: Grid, scale: Scalar, nodes: Grid, right: bool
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
