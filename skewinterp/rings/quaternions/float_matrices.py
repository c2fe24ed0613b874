"""Matrices of float quaternions in NumPy and LAPACK. This accelerates `algorithms/matrices`.

A quaternion is a + b·j with complex a and b, and j·a = ā·j. So a matrix is a pair (A, B) of complex
ones, and its product with (C, D) is (A·C - B·D̄, A·D + B·C̄). For LAPACK, the pair becomes the
complex matrix [[A, B], [-B̄, Ā]] of twice the size, which multiplies in the same way.

Conjugating every entry reverses all products, and so turns the left side into the right.
"""

import math
from collections.abc import Callable
from struct import Struct

import numpy as np
from numpy.typing import NDArray

from skewinterp.linalg.elimination import Elimination, Pivot
from skewinterp.rings.protocols import E, FiniteDimensional
from skewinterp.rings.quaternions.packing import pack, unpack_array
from skewinterp.rings.shortcuts import Grid, Side

Complex = NDArray[np.complexfloating]
Pairs = tuple[Complex, Complex]

_SIGNS = {"right": np.ones(4), "left": np.array([1.0, -1, -1, -1])}


def _pack(ring: FiniteDimensional[E], rows: Grid[E], side: Side = "right") -> Pairs:
    layout = Struct(f"{4 * len(rows[0])}d")  # It takes half the time of NumPy's conversions.
    parts = np.frombuffer(b"".join(layout.pack(*pack(ring, row)) for row in rows))
    pairs = (parts.reshape(len(rows), -1, 4) * _SIGNS[side]).view(np.complex128)
    return pairs[..., 0], pairs[..., 1]


def _unpack(ring: FiniteDimensional[E], pairs: Pairs, side: Side = "right") -> list[list[E]]:
    """The inverse of `_pack`. It raises `NonFiniteError` after an overflow."""
    parts = np.stack(pairs, axis=2).view(np.float64) * _SIGNS[side]
    return [unpack_array(ring, row) for row in parts]


def pair_product(x: Pairs, y: Pairs, times: Callable[..., Complex] = np.matmul) -> Pairs:
    """(a + b·j)·(c + d·j), where `times` multiplies the complex arrays."""
    (a, b), (c, d) = x, y
    return times(a, c) - times(b, d.conj()), times(a, d) + times(b, c.conj())


def _norms(x: Pairs) -> NDArray[np.float64]:
    """About the norm of each entry, without overflow."""
    return np.asarray(np.maximum(abs(x[0]), abs(x[1])))


@np.errstate(all="ignore")
def matrix_product(ring: FiniteDimensional[E], left: Grid[E], right: Grid[E]) -> Grid[E]:
    """The product, by four complex ones."""
    return _unpack(ring, pair_product(_pack(ring, left), _pack(ring, right)))


@np.errstate(all="ignore")
def solve_regular(
    ring: FiniteDimensional[E], rows: Grid[E], targets: Grid[E], side: Side
) -> Grid[E] | None:
    """LAPACK's solution of A·X = B, if A is far from singular and each equation is met.

    A random column is solved along with B. Its solution is large if A is nearly singular.
    """
    (a, b), target, n = _pack(ring, rows, side), _pack(ring, targets, side), len(rows)
    norms, tolerance = _norms((a, b)), ring.field.tolerance
    by_row = 1 / norms.max(axis=1, keepdims=True)
    matrix = np.empty((2 * n, 2 * n), np.complex128)
    np.multiply(a, by_row, out=matrix[:n, :n])
    np.multiply(b, by_row, out=matrix[:n, n:])
    matrix[n:, :n], matrix[n:, n:] = -matrix[:n, n:].conj(), matrix[:n, :n].conj()
    probe = np.random.default_rng(0).normal(size=(2 * n, 1))
    columns = np.vstack([target[0] * by_row, -target[1].conj() * by_row])
    try:
        found = np.linalg.solve(matrix, np.hstack([columns, probe]))
    except np.linalg.LinAlgError:
        return None
    growth = (abs(found[:, -1]).reshape(2, n) * (norms * by_row).max(axis=0)).max()
    solution = found[:n, :-1], -found[n:, :-1].conj()
    image = matrix @ found[:, :-1] - columns
    terms = np.dot(norms, _norms(solution)) / n + _norms(target)
    met = _norms((image[:n], image[n:])) <= tolerance * terms * by_row
    far_from_singular = growth * math.sqrt(max(tolerance, np.finfo(float).eps)) < 1
    return _unpack(ring, solution, side) if far_from_singular and met.all() else None


@np.errstate(all="ignore")
def eliminate(
    ring: FiniteDimensional[E], rows: Grid[E], units: Grid[float], log_tolerance: float, side: Side
) -> Elimination:
    """`linalg.elimination.gauss` with complete pivoting. Each step is one outer product.

    An entry counts as zero if it is negligible beside the terms that made it, whose largest log
    norm is kept in `scales`. The pivot is the entry that is largest beside its log in `units`.
    """
    a, b = map(np.array, _pack(ring, rows, side))
    log_units, unused = np.array(units), np.arange(len(rows))
    width, pivots = log_units.shape[1], list[Pivot]()
    scales = np.log2(_norms((a, b)))[:, :width]  # It holds only the unused rows.

    def clear(p: int, column: int, others: NDArray[np.int_]) -> None:
        support = np.flatnonzero((a[p] != 0) | (b[p] != 0))
        factors = a[others, column], b[others, column]
        x, y = pair_product(factors, (a[p, support], b[p, support]), np.multiply.outer)
        a[np.ix_(others, support)] -= x
        b[np.ix_(others, support)] -= y

    while len(unused):
        logs = np.log2(_norms((a[unused, :width], b[unused, :width])))
        n, k = np.nonzero((logs <= scales + log_tolerance) & (logs > -np.inf))
        a[unused[n], k], b[unused[n], k], logs[n, k] = 0, 0, -np.inf
        m, column = divmod(int((logs - log_units[unused]).argmax()), width)
        if (log_pivot := logs[m, column]) == -np.inf:
            break
        log_ratio = float(log_pivot - scales[m, column])
        scales = np.maximum(scales, logs[:, [column]] - log_pivot + scales[m])
        scales = np.delete(np.maximum(scales, scales[:, [column]] + (logs[m] - log_pivot)), m, 0)
        p, unused = int(unused[m]), np.delete(unused, m)
        ((value,),) = _unpack(ring, (a[[p]][:, [column]], b[[p]][:, [column]]), side)
        pivots.append(Pivot(p, column, value, log_ratio))
        a[[p]], b[[p]] = pair_product(_pack(ring, [[ring.one / value]], side), (a[[p]], b[[p]]))
        a[p, column], b[p, column] = 1, 0
        clear(p, column, unused)
    for count in reversed(range(len(pivots))):
        clear(*pivots[count][:2], np.array([earlier.row for earlier in pivots[:count]], int))
    return Elimination(_unpack(ring, (a, b), side), pivots)
