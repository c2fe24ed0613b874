"""The quotient of two float polynomials by elimination with pivots, in arrays."""

from collections.abc import Sequence

import numpy as np

from skewinterp.rings.quaternions.element import product
from skewinterp.rings.quaternions.float_arithmetic import Grid


def _times(p: Grid, q: Grid) -> Grid:
    """Products of quaternions whose coordinates run along the first axis."""
    return np.array(product((p[0], p[1], p[2], p[3]), (q[0], q[1], q[2], q[3]), None))


def _conjugates(x: Grid) -> Grid:
    return np.concatenate([x[:1], -x[1:]])


def _right_quotient(f: Grid, g: Grid, bounds: Sequence[float]) -> Grid:
    """Only deg g + 1 equations hold the highest unknown that is left, so a window slides down.

    Its column 0 is the right-hand side, and column j + 1 belongs to the unknown n - j.
    """
    d, count = g.shape[1] - 1, f.shape[1] - g.shape[1] + 1
    window, powers = np.zeros((4, d + 1, d + 2)), list(range(count, count + d))
    window[:, :d, 0] = f[:, count:]
    for k in range(d):
        window[:, k, 1 : d - k + 1] = g[:, k + 1 :]
    blur, pivots = np.array(bounds), []
    for n in reversed(range(count)):
        powers.append(n)
        window[:, d, 0], window[:, d, 1:] = f[:, n], g
        window[:, :, n + 2 :] = 0
        lengths = np.hypot.reduce(window[:, :, 1], axis=0)
        p = int(np.argmax(np.log2(lengths) - blur[powers]))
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


def nearest_quotient(f: Grid, g: Grid, left: bool, bounds: Sequence[float]) -> Grid | None:
    """For packed coefficients; `None` if the range of doubles does not suffice."""
    f, g = f.reshape(-1, 4).T, g.reshape(-1, 4).T
    with np.errstate(all="ignore"):
        if left:
            q = _conjugates(_right_quotient(_conjugates(f), _conjugates(g), bounds))
        else:
            q = _right_quotient(f, g, bounds)
    return q.T.reshape(-1) if np.isfinite(q).all() else None


@np.errstate(all="ignore")
def divide(f: Grid, g: Grid, inverse: Grid, left: bool) -> Grid:
    """Long division, by packed coefficients and the `inverse` of g's leading one.

    The result holds the remainder and then the quotient, in the place of f.
    """
    units, d = np.eye(4)[:, :, np.newaxis], len(g) - 4
    factors = np.concatenate([g[:d], inverse]).reshape(-1, 4).T
    # Multiplication by these factors is linear: row n holds their products with the n-th unit.
    rows = np.array([(_times(factors, e) if left else _times(e, factors)).T.ravel() for e in units])
    for top in range(len(f) - 4, d - 4, -4):
        f[top : top + 4] = c = f[top : top + 4] @ rows[:, d:]
        f[top - d : top] -= c @ rows[:, :d]
    return f
