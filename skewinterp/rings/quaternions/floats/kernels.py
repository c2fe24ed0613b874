"""The coefficients of a Newton form, and the values of a polynomial."""

from skewinterp.rings.jit import inlined, reproducible
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.floats.arithmetic import (
    LANES,
    Grid,
    add,
    bar,
    get,
    mul,
    put,
    read,
    write,
)


@inlined
def _lower(
    out: Grid, w: Grid, a: Scalar, x: Grid, b: Scalar, y: Grid, c: Scalar, z: Grid, d: Scalar,
    n: int,
) -> None:  # fmt: skip
    for k in range(n):
        out[k + 1] = w[k + 1] - ((a * w[k] + b * x[k]) + (c * y[k] + d * z[k]))


@reproducible
def expand(result: Grid, old: Grid, new: Grid, steps: Grid, sides: Grid) -> None:
    """Multiply out the steps, around the constant with which `result` begins.

    `old` and `new` are zero. They take each component of the coefficients, from the highest down.
    """
    n = len(sides)
    for part in range(4):
        old[part][1] = result[part]
    for done in range(n):
        m = n - 1 - done
        a = read(steps, 8 * m)
        # g·a is a·g with the sign of the cross product changed.
        s = bar(a, sides[m] == 1)
        w, x, y, z = old[0], old[1], old[2], old[3]
        _lower(new[0], w, a[0], x, -a[1], y, -a[2], z, -a[3], done + 2)
        _lower(new[1], x, a[0], w, a[1], z, s[2], y, -s[3], done + 2)
        _lower(new[2], y, a[0], w, a[2], x, s[3], z, -s[1], done + 2)
        _lower(new[3], z, a[0], w, a[3], y, s[1], x, -s[2], done + 2)
        for part in range(4):
            new[part][done + 2] += steps[8 * m + 4 + part]
        old, new = new, old
    for k in range(n + 1):
        for part in range(4):
            result[4 * k + part] = old[part][n + 1 - k]


@reproducible
def evaluate(values: Grid, block: Grid, f: Grid, nodes: Grid, right: bool) -> None:
    """Horner's rule at all nodes. `block` has room for two quaternions in each lane."""
    last = len(f) - 4
    for start in range(0, len(nodes) // 4, LANES):
        count = min(LANES, len(nodes) // 4 - start)
        for lane in range(count):
            put(block, lane, bar(read(nodes, 4 * (start + lane)), right))
            put(block, 4 * LANES + lane, bar(read(f, last), right))
        for k in range(last - 4, -1, -4):
            c = bar(read(f, k), right)
            for lane in range(count):
                product = mul(get(block, lane), get(block, 4 * LANES + lane))
                put(block, 4 * LANES + lane, add(product, c))
        for lane in range(count):
            write(values, 4 * (start + lane), bar(get(block, 4 * LANES + lane), right))
