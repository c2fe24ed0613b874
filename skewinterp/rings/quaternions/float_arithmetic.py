"""Hamilton's quaternions as tuples, for the kernels.

A kernel is plain Python that only indexes its arguments. So it runs compiled on arrays of doubles,
and as it stands on nested lists of floats or of mpfr.

A *block* holds `LANES` quaternions component by component, so that a loop over its lanes compiles
to SIMD. A right condition is stored as its conjugate, which is a left condition on f♯. So one
left-handed formula serves both sides.
"""

from math import inf
from typing import Any

from skewinterp.rings.jit import inlined
from skewinterp.rings.protocols import Scalar

Q = tuple[Scalar, Scalar, Scalar, Scalar]
"""The four coordinates of a quaternion."""

Array = Any
"""Numbers under one or more indices: an array, or nested lists."""

LANES = 32


@inlined
def get(block: Array, at: int) -> Q:
    """The quaternion in one lane of a block."""
    return block[at], block[at + LANES], block[at + 2 * LANES], block[at + 3 * LANES]


@inlined
def put(block: Array, at: int, x: Q) -> None:
    block[at], block[at + LANES], block[at + 2 * LANES], block[at + 3 * LANES] = x


@inlined
def read(row: Array, at: int) -> Q:
    """A quaternion whose parts stand side by side."""
    return row[at], row[at + 1], row[at + 2], row[at + 3]


@inlined
def write(row: Array, at: int, x: Q) -> None:
    row[at], row[at + 1], row[at + 2], row[at + 3] = x


@inlined
def add(p: Q, q: Q) -> Q:
    return p[0] + q[0], p[1] + q[1], p[2] + q[2], p[3] + q[3]


@inlined
def sub(p: Q, q: Q) -> Q:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]


@inlined
def times(p: Q, s: Scalar) -> Q:
    return p[0] * s, p[1] * s, p[2] * s, p[3] * s


@inlined
def over(p: Q, s: Scalar) -> Q:
    return p[0] / s, p[1] / s, p[2] / s, p[3] / s


@inlined
def mul(p: Q, q: Q) -> Q:
    (a, b, c, d), (w, x, y, z) = p, q
    return (
        (a * w - b * x) - (c * y + d * z),
        (a * x + b * w) + (c * z - d * y),
        (a * y + c * w) + (d * x - b * z),
        (a * z + d * w) + (b * y - c * x),
    )


@inlined
def bar(p: Q, when: bool) -> Q:
    """The conjugate, `when` asked."""
    return (p[0], -p[1], -p[2], -p[3]) if when else p


@inlined
def norm(p: Q) -> Scalar:
    return (p[0] * p[0] + p[1] * p[1]) + (p[2] * p[2] + p[3] * p[3])


@inlined
def one_norm(p: Q) -> Scalar:
    """Between the length and twice the length, without a square that might overflow."""
    return abs(p[0]) + abs(p[1]) + abs(p[2]) + abs(p[3])


@inlined
def reciprocal(x: Scalar) -> Scalar:
    return 1 / x if x else inf


@inlined
def safe_divisor(x: Scalar) -> Scalar:
    """A positive x itself, or 1 if it has underflowed or overflowed."""
    return x if 0 < x < inf else 1.0


@inlined
def sylvester(p: Q, q: Q, r: Q) -> Q:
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
def imaginary_norm(p: Q) -> Scalar:
    return p[1] * p[1] + p[2] * p[2] + p[3] * p[3]


@inlined
def class_value(node: Q, real: Scalar, square: Scalar) -> Q:
    """X_a(node) = (node - Re a)² + |Im a|², for `real` = Re a and `square` = |Im a|²."""
    gap = node[0] - real
    twice = gap + gap
    rest = square - imaginary_norm(node)
    return gap * gap + rest, twice * node[1], twice * node[2], twice * node[3]


@inlined
def step_of_row(node: Q, weight: Q, value: Q) -> tuple[Q, Q, Q]:
    """w⁻¹, and the node w⁻¹·γ·w and the value w⁻¹·r of the step that a row becomes."""
    inverse = times(bar(weight, True), reciprocal(norm(weight)))
    turned = mul(inverse, mul((0.0, node[1], node[2], node[3]), weight))
    return inverse, (node[0], turned[1], turned[2], turned[3]), mul(inverse, value)
