"""Products and quotients of long float polynomials, in NumPy.

Here a polynomial is an array with a row for each of the four coordinates. The left quotient is the
right one of the conjugates, conjugated.
"""

from collections.abc import Sequence

import numpy as np

from skewinterp.rings.protocols import E, FiniteDimensional
from skewinterp.rings.quaternions.element import product
from skewinterp.rings.quaternions.float_arithmetic import Array
from skewinterp.rings.quaternions.float_matrices import pair_product
from skewinterp.rings.quaternions.packing import pack, unpack_array
from skewinterp.rings.shortcuts import Side


def _pack(ring: FiniteDimensional[E], f: Sequence[E], side: Side = "right") -> Array:
    columns = np.fromiter(pack(ring, f), np.float64, 4 * len(f)).reshape(-1, 4).T
    return _conjugates(columns) if side == "left" else columns


def _unpack(ring: FiniteDimensional[E], f: Array, side: Side = "right") -> list[E]:
    return list(unpack_array(ring, (_conjugates(f) if side == "left" else f).T))


def _times(p: Array, q: Array) -> Array:
    """Products of quaternions whose coordinates run along the first axis."""
    return np.array(product((p[0], p[1], p[2], p[3]), (q[0], q[1], q[2], q[3]), None))


def _conjugates(x: Array) -> Array:
    return np.concatenate([x[:1], -x[1:]])


def _right_quotient(f: Array, g: Array, bounds: Sequence[float]) -> Array:
    """Only deg g + 1 equations hold the highest unknown that is left, so a window slides down.

    Its column 0 is the right-hand side, and column j + 1 belongs to the unknown n - j.
    """
    d, count = g.shape[1] - 1, f.shape[1] - g.shape[1] + 1
    window, powers = np.zeros((4, d + 1, d + 2)), list(range(count, count + d))
    window[:, :d, 0] = f[:, count:]
    for k in range(d):
        window[:, k, 1 : d - k + 1] = g[:, k + 1 :]
    log_errors, pivots = np.array(bounds), []
    for n in reversed(range(count)):
        powers.append(n)
        window[:, d, 0], window[:, d, 1:] = f[:, n], g
        window[:, :, n + 2 :] = 0
        lengths = np.hypot.reduce(window[:, :, 1], axis=0)
        p = int(np.argmax(np.log2(lengths) - log_errors[powers]))
        del powers[p]
        row, others = window[:, p].copy(), np.delete(window, p, axis=1)
        inverse = _conjugates(row[:, 1]) / lengths[p] / lengths[p]
        pivots.append((row, inverse))
        others -= _times(row[:, np.newaxis], _times(inverse, others[:, :, 1])[:, :, np.newaxis])
        window[:, :d, 0], window[:, :d, 1:-1] = others[:, :, 0], others[:, :, 2:]
        window[:, :d, -1] = 0
    q = np.zeros((4, d + count))
    for n, (row, inverse) in enumerate(reversed(pivots)):
        known = _times(q[:, n : n + d][:, ::-1], row[:, 2:]).sum(axis=1)
        q[:, d + n] = _times(row[:, 0] - known, inverse)
    return q[:, d:]


@np.errstate(all="ignore")
def nearest_quotient(
    ring: FiniteDimensional[E], f: Sequence[E], g: Sequence[E], side: Side, bounds: Sequence[float]
) -> list[E] | None:
    """`Shortcuts.nearest_quotient`; `None` if the range of doubles does not suffice."""
    q = _right_quotient(_pack(ring, f, side), _pack(ring, g, side), bounds)
    return _unpack(ring, q, side) if np.isfinite(q).all() else None


@np.errstate(all="ignore")
def divide(
    ring: FiniteDimensional[E], f: Sequence[E], g: Sequence[E], side: Side
) -> tuple[list[E], list[E]]:
    """The quotient and the remainder of long division. Both take the place of f in one array."""
    rest, d = _pack(ring, f, side).T.ravel(), 4 * len(g) - 4
    factors = _pack(ring, [*g[:-1], ring.one / g[-1]], side)
    # Multiplication by these factors is linear: row n holds their products with the n-th unit.
    rows = np.array([_times(e, factors).T.ravel() for e in np.eye(4)[:, :, np.newaxis]])
    for top in range(len(rest) - 4, d - 4, -4):
        rest[top : top + 4] = c = rest[top : top + 4] @ rows[:, d:]
        rest[top - d : top] -= c @ rows[:, :d]
    both = _unpack(ring, rest.reshape(-1, 4).T, side)
    return both[len(g) - 1 :], both[: len(g) - 1]


@np.errstate(all="ignore")
def multiply(ring: FiniteDimensional[E], f: Sequence[E], g: Sequence[E]) -> list[E]:
    """The product, by four convolutions of complex coefficients."""
    p, q = (_pack(ring, h).T.view(complex).T for h in (f, g))
    return _unpack(ring, np.stack(pair_product(p, q, np.convolve), axis=1).view(float).T)
