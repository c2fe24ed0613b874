"""Least squares in arrays. Its work is products of matrices, so it needs BLAS and no kernel."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from skewinterp.errors import SkewInterpError
from skewinterp.linalg.arnoldi import Recurrence
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.quaternions.element import Algebra, RoundedQuaternion, overflow
from skewinterp.rings.quaternions.foreign import is_array, to_array, to_rows
from skewinterp.rings.samples import Samples

Array = NDArray[np.float64]

_CACHE = 2**19
"""The number of floats in the basis of one batch of a replay."""

_quiet = np.errstate(all="ignore")


def _stacked(column: Sequence[Foreign]) -> Foreign:
    """A column as one array, if it consists of plain floats or of plain rows of them."""
    kinds = set(map(type, column))
    if kinds in ({list}, {tuple}):
        kinds = (
            {type(x) for row in column for x in row} if len(set(map(len, column))) == 1 else set()
        )
    elif kinds == {np.ndarray} and len({x.shape for x in column}) == 1:
        kinds = {x.dtype.type for x in column}
    elif len(kinds) == 1 and isinstance(column[0], np.generic):
        return np.array(column)
    return np.array(column) if kinds and kinds <= {float, np.float64} else column


def _columns(ring: Algebra, given: Foreign) -> list[Array] | None:
    """The nodes and the values of pairs."""
    if not len(given):
        return [np.empty((0, 4))] * 2
    if type(given) is np.ndarray and given.shape[1:2] == (2,):
        return [to_rows(ring, given[:, n]) for n in (0, 1)]
    if type(given) is list and all(type(x) in (tuple, list) and len(x) == 2 for x in given):
        return [to_rows(ring, _stacked([pair[n] for pair in given])) for n in (0, 1)]
    return None


def read_samples(
    ring: Algebra, left: Sequence[object], right: Sequence[object], weights: Sequence[object] | None
) -> Samples | None:
    """`Shortcuts.read_samples`. The generic code words all errors."""
    try:
        first, second = _columns(ring, left), _columns(ring, right)
        rows = None
        if weights is not None:
            rows = to_rows(ring, _stacked(weights) if type(weights) is list else weights)
    except SkewInterpError:
        return None
    if first is None or second is None:
        return None
    if rows is not None and (rows[:, 1:].any() or rows.min() < 0 or not rows.any()):
        return None
    columns: list[Foreign] = [np.concatenate(sides) for sides in zip(first, second, strict=True)]
    nodes, values = columns
    return Samples(nodes, values, len(left), None if rows is None else rows[:, 0].tolist())


class _Operator:
    """Z on vectors that hold, for each row, the complex pair (w + x·i, y + z·i).

    With a = p + q·j and v = s + t·j, a·v = (p·s - q·t̄) + (p·t + q·s̄)·j. All first halves come
    before all second ones.
    """

    def __init__(self, nodes: Array, left: int, roots: Array, links: dict[int, int]) -> None:
        self._p, self._q = _halves(_vector(nodes))
        self._left, self._roots = left, roots
        self._rows, self._sources = list(links), list(links.values())

    def start(self) -> Array:
        roots = self._roots.copy()
        roots[self._rows] = 0
        vectors = np.zeros((4, 2, len(roots), 2))
        for m in range(4):
            vectors[m, m // 2, :, m % 2] = roots
        return vectors.reshape(4, -1)

    def __call__(self, vectors: Array) -> Array:
        images = np.empty_like(vectors)
        (s, t), (u, v), n = _halves(vectors), _halves(images), self._left
        a, b = (self._p[:n], self._q[:n]), (s[..., :n], t[..., :n])
        _product(a, b, u[..., :n], v[..., :n])
        a, b = (s[..., n:], t[..., n:]), (self._p[n:], self._q[n:])
        _product(a, b, u[..., n:], v[..., n:])
        if rows := self._rows:
            ratios = self._roots[rows] / self._roots[self._sources]
            u[..., rows] += ratios * s[..., self._sources]
            v[..., rows] += ratios * t[..., self._sources]
        return images


Halves = tuple[NDArray[np.complex128], NDArray[np.complex128]]


def _product(a: Halves, b: Halves, u: NDArray[np.complex128], v: NDArray[np.complex128]) -> None:
    np.multiply(a[0], b[0], out=u)
    u -= a[1] * b[1].conj()
    np.multiply(a[0], b[1], out=v)
    v += a[1] * b[0].conj()


def _halves(vectors: Array) -> Halves:
    pairs = vectors.view(np.complex128)
    half = pairs.shape[-1] // 2
    return pairs[..., :half], pairs[..., half:]


def _vector(rows: Array) -> Array:
    return np.concatenate([rows[:, :2], rows[:, 2:]], axis=None)


def _rows(vector: Array) -> Array:
    return np.hstack(list(vector.reshape(2, -1, 2)))


class ArraySpace:
    """A `SampleSpace` in arrays. Scaling by the lengths of i, j and k makes it Hamilton's."""

    @_quiet
    def __init__(self, ring: Algebra, samples: Samples, centre: float) -> None:
        self._ring, self._samples, self._lengths = ring, samples, np.array(ring._lengths)
        self._nodes = to_rows(ring, samples.nodes) * self._lengths - (centre, 0, 0, 0)
        count = len(self._nodes)
        self._roots = np.ones(count) if samples.weights is None else np.sqrt(samples.weights)
        self._basis, self._size = np.empty((0, 4 * count)), 0

    def _batch(self, rows: slice) -> _Operator:
        left, links = max(self._samples.left - rows.start, 0), dict(self._samples.links)
        return _Operator(self._nodes[rows], left, self._roots[rows], links)

    @cached_property
    def _operator(self) -> _Operator:
        return self._batch(slice(0, None))

    def start(self) -> list[Array]:
        return list(self._operator.start() * self._lengths[:, np.newaxis])

    @_quiet
    def target(self) -> Array:
        values = to_rows(self._ring, self._samples.values)
        return _vector(values * self._lengths * self._roots[:, np.newaxis])

    @_quiet
    def apply(self, vectors: Sequence[Array]) -> list[Array]:
        return list(map(self._operator, vectors))

    @_quiet
    def length(self, vector: Array) -> float:
        if 1e-250 < (square := vector @ vector) < 1e250:
            return math.sqrt(square)
        largest = np.abs(vector).max(initial=0)
        return float(largest and largest * np.linalg.norm(vector / largest))

    @_quiet
    def combine(self, scalars: Sequence[float], vectors: Sequence[Array]) -> Array:
        total = scalars[0] * vectors[0]
        for s, vector in zip(scalars[1:], vectors[1:], strict=True):
            total += s * vector
        return total

    def reserve(self, count: int) -> None:
        basis = np.empty((count, self._basis.shape[1]))
        basis[: self._size] = self._basis[: self._size]
        self._basis = basis

    def append(self, vector: Array, length: float) -> Array:
        if self._size == len(self._basis):
            self.reserve(self._size + max(self._size // 2, 24))
        self._size += 1
        unit: Array = np.divide(vector, length, out=self._basis[self._size - 1])
        return unit

    @_quiet
    def project(
        self, vectors: Sequence[Array], first: int
    ) -> tuple[list[Array], list[list[float]]]:
        basis = self._basis[first : self._size]
        block = np.array(vectors)
        overlaps = block @ basis.T
        block -= overlaps @ basis
        return list(block), overlaps.tolist()

    def _heads(self, recurrence: Recurrence) -> Iterator[tuple[slice, Array, Array]]:
        """For each batch of rows, the vectors of all heads, and the last basis vector."""
        steps, size, count = (
            list(_steps(recurrence)),
            len(recurrence.coefficients),
            len(self._nodes),
        )
        stride = count if self._samples.links else max(_CACHE // (4 * size + 4), 64)
        for start in range(0, count, stride):
            rows = slice(start, start + stride)
            operator = self._batch(rows)
            candidates = operator.start() * self._lengths[:, np.newaxis]
            basis = np.empty((size, candidates.shape[1]))
            heads = np.zeros((len(steps) + 1, candidates.shape[1]))
            for n, (first, sources, overlaps, within, coefficients) in enumerate(steps):
                block = basis[first : first + len(sources)]
                np.matmul(within, candidates[sources] - overlaps @ basis[:first], out=block)
                np.add(heads[n], coefficients @ block, out=heads[n + 1])
                candidates = operator(block)
            yield rows, heads, basis[-1]

    @_quiet
    def distances(self, recurrence: Recurrence, vectors: Sequence[Array]) -> list[list[float]]:
        totals = np.zeros((len(vectors), len(recurrence.blocks)))
        for rows, heads, _ in self._heads(recurrence):
            for total, vector in zip(totals, vectors, strict=True):
                gaps = heads[1:] - vector.reshape(2, -1, 2)[:, rows].ravel()
                np.hypot(total, list(map(self.length, gaps)), out=total)
        return list(totals.tolist())

    @_quiet
    def values(self, recurrence: Recurrence, unit: float) -> tuple[Sequence[object], float]:
        ring, values, gain = self._ring, np.empty_like(self._nodes), 0.0
        for rows, heads, last in self._heads(recurrence):
            own = _rows(heads[-1])
            values[rows] = own / self._lengths
            gain = max(gain, (_row_lengths(_rows(last)) / _row_lengths(own).clip(unit)).max())
        if not np.isfinite(values).all():
            raise overflow(ring)
        if is_array(self._samples.nodes):
            return to_array(values, like=self._samples.nodes), gain
        return [RoundedQuaternion(ring, (w, x, y, z)) for w, x, y, z in values.tolist()], gain


def _row_lengths(rows: Array) -> Array:
    pairs = np.abs(rows.view(np.complex128))
    lengths: Array = np.hypot(pairs[:, 0], pairs[:, 1])
    return lengths


def _steps(recurrence: Recurrence) -> Iterator[tuple[int, list[int], Array, Array, Array]]:
    """Each block as matrices: its overlaps with earlier blocks, and the inverse of those within."""
    first = 0
    for block in recurrence.blocks:
        last = first + len(block)
        matrix = np.zeros((len(block), last))
        for n, (_, overlaps, length) in enumerate(block):
            matrix[n, : first + n], matrix[n, first + n] = overlaps, length
        within = np.linalg.inv(matrix[:, first:]).astype(np.float64)
        coefficients = recurrence.coefficients[first:last]
        sources = [rule.source for rule in block]
        yield first, sources, matrix[:, :first], within, np.array(coefficients)
        first = last
