"""Least squares in arrays of doubles, for the quaternions and for ℝ and ℂ within them.

The work is products of matrices, so it needs BLAS and no kernel. A vector holds the first
coordinate of every row, then the second, and so on. Multiplying by z applies a small real matrix to
each row, or just a number if the nodes are real; then one basis serves all coordinates.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import cast

import numpy as np
from numpy.typing import NDArray

from skewinterp.errors import SkewInterpError
from skewinterp.linalg.arnoldi import Recurrence
from skewinterp.rings.foreign import Foreign, plain_array
from skewinterp.rings.protocols import FiniteDimensional, Scalar
from skewinterp.rings.quaternions.packing import as_column, coordinate_rows, from_rows
from skewinterp.rings.samples import Samples
from skewinterp.tuning_fit import REPLAY_BATCH_FLOATS

Array = NDArray[np.float64]
Ring = FiniteDimensional[Scalar]

_quiet = np.errstate(all="ignore")


def _stacked(column: Sequence[Foreign]) -> Foreign:
    """A list as one array, if it holds only plain floats, complex numbers or rows of floats."""
    kinds = set(map(type, column))
    if kinds in ({list}, {tuple}) and len(set(map(len, column))) == 1:
        kinds = {type(x) for row in column for x in row}
    elif kinds == {np.ndarray} and len({x.shape for x in column}) == 1:
        kinds = {x.dtype.type for x in column}
    elif len(kinds) == 1 and isinstance(column[0], np.generic | complex):
        return np.fromiter(column, np.asarray(column[0]).dtype, len(column))
    return np.array(column) if kinds and kinds <= {float, np.float64} else column


def _nodes_and_values(given: Foreign) -> list[Foreign] | None:
    """The two columns of an array or a list of pairs."""
    if type(given) is np.ndarray and given.shape[1:2] == (2,):
        return [given[:, 0], given[:, 1]]
    if (
        type(given) is list
        and set(map(type, given)) <= {tuple, list}
        and set(map(len, given)) <= {2}
    ):
        return [_stacked(list(map(itemgetter(n), given))) for n in (0, 1)]
    return None


def read_samples(
    ring: Ring, left: Sequence[object], right: Sequence[object], weights: Sequence[object] | None
) -> Samples | None:
    """`Shortcuts.read_samples`. Whatever is wrong or missing is left to the generic code."""
    sides = [_nodes_and_values(given) for given in (left, right) if len(given)]
    scalars = None
    if weights is not None:
        array = plain_array(weights) if type(weights) is not list else _stacked(weights)
        if not isinstance(array, np.ndarray) or array.ndim != 1 or array.dtype.kind not in "bfiu":
            return None
        array = array.astype(np.float64)
        if not (array.min() >= 0 and 0 < array.max() < math.inf):
            return None
        scalars = array.tolist()
    if not all(sides):
        return None
    try:
        nodes, values = (
            as_column(np.concatenate([coordinate_rows(ring, side[n]) for side in sides if side]))
            for n in (0, 1)
        )
    except SkewInterpError:
        return None
    return Samples(nodes, values, len(left), scalars)


@lru_cache(maxsize=16)
def _multiplication_table(ring: Foreign) -> tuple[Array, Array]:
    """The lengths of the ring's basis; and at [i, j, k], coordinate i of e_j·e_k for unit e."""
    products = np.array([[ring.coordinates(e * f) for f in ring.basis()] for e in ring.basis()])
    lengths = np.sqrt(np.abs(products[:, :, 0].diagonal()))
    table = products * lengths / np.multiply.outer(lengths, lengths)[:, :, np.newaxis]
    return lengths, table.transpose(2, 0, 1).round()


class _Operator:
    """Multiplication by z, for some rows. `nodes` has a line for each coordinate."""

    def __init__(self, table: Array, nodes: Array, left: int, roots: Array, links: dict[int, int]):
        self._factors, self._roots = nodes[0], roots
        self._rows, self._sources = list(links), list(links.values())
        if nodes[1:].any():
            sides = table.transpose(0, 2, 1) @ nodes[:, :left], table @ nodes[:, left:]
            self._factors = np.concatenate(sides, axis=-1)

    def constants(self, lengths: Array) -> Array:
        """The vectors of the constant polynomials, for a basis of these `lengths`."""
        roots = self._roots.copy()
        roots[self._rows] = 0
        return np.multiply.outer(np.diag(lengths), roots).reshape(len(lengths), -1)

    def __call__(self, vectors: Array) -> Array:
        parts = vectors.reshape(len(vectors), -1, len(self._roots))
        if self._factors.ndim == 1:
            images: Array = parts * self._factors
        else:
            images = np.einsum("ijn,bjn->bin", self._factors, parts)
        if rows := self._rows:
            ratios = self._roots[rows] / self._roots[self._sources]
            images[..., rows] += ratios * parts[..., self._sources]
        return images.reshape(vectors.shape)


class ArraySpace:
    """A `SampleSpace` in arrays. Coordinates are scaled by the lengths of the ring's basis."""

    @_quiet
    def __init__(self, ring: Ring, samples: Samples, centre: float) -> None:
        self._ring, self._samples = ring, samples
        self._lengths, self._table = _multiplication_table(cast(Hashable, ring))
        self._nodes = self._lines(samples.nodes)
        self._nodes[0] -= centre
        self._count = count = self._nodes.shape[1]
        self._roots = np.ones(count) if samples.weights is None else np.sqrt(samples.weights)
        self.width = 1 if self._nodes[1:].any() else ring.dimension
        self._basis, self._used = np.empty((0, count * ring.dimension // self.width)), 0

    def _lines(self, column: Sequence[object]) -> Array:
        """The scaled coordinates of a column, a line for each."""
        rows: Array = coordinate_rows(self._ring, column)
        return np.multiply(rows.T, self._lengths[:, np.newaxis], order="C")

    def _operator_on(self, rows: slice) -> _Operator:
        left, links = max(self._samples.left - rows.start, 0), dict(self._samples.links)
        return _Operator(self._table, self._nodes[:, rows], left, self._roots[rows], links)

    @cached_property
    def _operator(self) -> _Operator:
        return self._operator_on(slice(0, None))

    def start(self, width: int) -> list[Array]:
        return list(self._operator.constants(self._lengths[::width]))

    @_quiet
    def target(self) -> Array:
        return (self._lines(self._samples.values) * self._roots).ravel()

    @_quiet
    def apply(self, vectors: Sequence[Array]) -> list[Array]:
        return [self._operator(vector[np.newaxis])[0] for vector in vectors]

    @_quiet
    def length(self, vector: Array) -> float:
        if 1e-250 < (square := vector.dot(vector)) < 1e250:
            return math.sqrt(square)
        largest = np.abs(vector).max(initial=0)
        return float(largest and largest * np.linalg.norm(vector / largest))

    @_quiet
    def combine(self, scalars: Sequence[float], vectors: Sequence[Array]) -> Array:
        total = scalars[0] * vectors[0]
        for s, vector in zip(scalars[1:], vectors[1:], strict=True):
            total += s * vector
        return total

    @_quiet
    def unweighted(self, vector: Array) -> Array:
        roots = np.where(self._roots, self._roots, 1)
        return (vector.reshape(-1, self._count) / roots).ravel()

    def reserve(self, count: int) -> None:
        basis = np.empty((count, self._basis.shape[1]))
        basis[: self._used] = self._basis[: self._used]
        self._basis = basis

    def append(self, vector: Array, length: float) -> Array:
        if self._used == len(self._basis):
            self.reserve(self._used + max(self._used // 2, 24))
        self._used += 1
        unit: Array = np.divide(vector, length, out=self._basis[self._used - 1])
        return unit

    @_quiet
    def project(
        self, vectors: Sequence[Array], first: int
    ) -> tuple[list[Array], list[list[float]]]:
        basis, count = self._basis[first : self._used], len(vectors)
        block = (vectors[0] if count == 1 else np.array(vectors)).reshape(-1, basis.shape[1])
        overlaps = block.dot(basis.T)
        rest = overlaps.dot(basis)
        np.subtract(block, rest, out=rest)
        if len(block) > count:
            overlaps = overlaps.reshape(count, -1, len(basis)).swapaxes(1, 2).reshape(count, -1)
        return [rest.ravel()] if count == 1 else list(rest.reshape(count, -1)), overlaps.tolist()

    def _replayed(
        self, recurrence: Recurrence, degrees: Sequence[int]
    ) -> Iterator[tuple[slice, Array, Array]]:
        """Batches of rows, each with its heads of some `degrees` and its last basis vector."""
        if self.width == 1:
            recurrence = recurrence.flattened(self._lengths.tolist())
        blocks, coefficients, width = recurrence
        steps, dimension = list(_steps(recurrence)), self._ring.dimension
        ends = np.cumsum(list(map(len, blocks)))[list(degrees)]
        table = np.reshape(coefficients, (-1, width)).T
        count = table.shape[1]
        heads = (table * (np.arange(count) < ends[:, np.newaxis, np.newaxis])).reshape(-1, count)
        stride = max(REPLAY_BATCH_FLOATS * width // (dimension * count), 64)
        stride = self._count if self._samples.links else stride
        for start in range(0, self._count, stride):
            operator = self._operator_on(rows := slice(start, start + stride))
            candidates = operator.constants(self._lengths[::width])
            basis = np.empty((count, candidates.shape[1]))
            for first, sources, overlaps, within in steps:
                block = basis[first : first + len(sources)]
                np.dot(within, candidates.take(sources, 0) - overlaps.dot(basis[:first]), out=block)
                candidates = operator(block)
            if not np.isfinite(basis[-1]).all():  # Lower heads must not be spoilt by 0·∞.
                np.nan_to_num(basis, copy=False, nan=np.finfo(np.float64).max)
            found = heads.dot(basis).reshape(len(ends), dimension, -1)
            yield rows, found, basis[-1].reshape(-1, found.shape[-1])

    @_quiet
    def replay(self, recurrence: Recurrence, degrees: Sequence[int]) -> list[Array]:
        heads = np.concatenate([heads for _, heads, _ in self._replayed(recurrence, degrees)], -1)
        return list(heads.reshape(len(heads), -1))

    @_quiet
    def values(self, recurrence: Recurrence, unit: float) -> tuple[Sequence[object], float]:
        values, gain = np.empty(self._nodes.shape[::-1]), 0.0
        for rows, (own,), last in self._replayed(recurrence, [-1]):
            values[rows] = own.T / self._lengths
            gain = max(gain, (_row_lengths(last) / _row_lengths(own).clip(unit)).max())
            if np.abs(last).max() == np.finfo(np.float64).max:
                values[rows] = math.inf
        return from_rows(self._ring, values, self._samples.nodes), gain

    def leave_one_out(
        self, tested: Sequence[bool], dimensions: Iterable[int], least: float
    ) -> Iterator[float]:
        """Each basis vector updates the inverse of each 1 - H by Sherman and Morrison's formula."""
        mask, order = np.array(tested), self._ring.dimension // self.width
        inverses = np.multiply.outer(np.eye(order), mask)
        residual, first = self.target().reshape(self.width, -1), 0
        for last in (dimension // self.width for dimension in dimensions):
            block, first = self._basis[first:last], last
            residual -= residual.dot(block.T).dot(block)
            for q in block.reshape(len(block), order, self._count):
                image = np.einsum("ijn,jn->in", inverses, q)
                pivots = 1 - np.einsum("in,in->n", q, image)
                if pivots.min() <= least:
                    return
                inverses += image[:, np.newaxis] * (image / pivots)
            parts = residual.reshape(self.width, order, -1)
            yield self.length(np.einsum("ijn,bjn->bin", inverses, parts).ravel())


def _row_lengths(lines: Array) -> Array:
    largest = np.abs(lines).max(axis=0).clip(np.finfo(np.float64).tiny)
    lengths: Array = largest * np.sqrt(np.square(lines / largest).sum(axis=0))
    return lengths


def _steps(recurrence: Recurrence) -> Iterator[tuple[int, list[int], Array, Array]]:
    """Each block as matrices: its overlaps with earlier blocks, and the inverse of those within."""
    first = 0
    for block in recurrence.blocks:
        last = first + len(block)
        matrix = np.zeros((len(block), last))
        for n, (_, overlaps, length) in enumerate(block):
            matrix[n, : first + n], matrix[n, first + n] = overlaps, length
        within = matrix[:, first:]
        inverse = 1 / within if len(block) == 1 else np.linalg.inv(within).astype(np.float64)
        yield first, [rule.source for rule in block], matrix[:, :first], inverse
        first = last
