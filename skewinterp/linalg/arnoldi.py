"""Block Arnoldi on sampled values: an orthonormal basis for the constants C, Z·C, Z²·C, ….

Z multiplies the value at each node by that node. Each block of the basis is Z times the block
before, made orthogonal to all earlier vectors by Gram–Schmidt with reorthogonalisation (Daniel,
Gragg, Kaufman and Stewart, Math. Comp. 30, 1976):

    q_n = (Z·q_source - Σ h_nk·q_k) / h_nn,    summed over k < n.

Replaying this recurrence with other nodes evaluates the same polynomials there. The arrays hold
doubles, or else the field's own scalars as objects.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skewinterp import tuning
from skewinterp.arithmetic import Scalar
from skewinterp.linalg.elimination import Rows, Scalars

Array = NDArray[Scalar]


class Curve(NamedTuple):
    """A polynomial, held as a combination of the basis and not by its coefficients.

    Attributes:
        centre: The recurrence is in z - centre.
        blocks: For each degree, the source of each basis vector, and their rows of h.
        coefficients: A row for each basis vector. If all nodes were real, then so are the basis
            polynomials, and there is a column for each coordinate; otherwise there is one.
    """

    centre: Scalar
    blocks: Sequence[tuple[list[int], Array]]
    coefficients: Array

    @property
    def degree(self) -> int:
        return len(self.blocks) - 1

    def flattened(self) -> "Curve":
        """The same polynomial, with a copy of each basis vector for each column."""
        width = self.coefficients.shape[1]
        blocks = [([*range(width)], np.kron(h, np.eye(width, dtype=int))) for _, h in self.blocks]
        return self if width == 1 else Curve(self.centre, blocks, self.coefficients.reshape(-1, 1))


class Space:
    """Values at some nodes as real vectors, of squared length Σ weight·|value|².

    A vector holds the first coordinate of every value, then the second, and so on. `products` has
    the coordinates of e_j·e_k at [j][k], for an orthogonal basis of the algebra; the other
    arguments are as in `Samples`.

    Attributes:
        width: The number of coordinates that one basis serves: all if the nodes are real, or 1.
    """

    def __init__(
        self,
        field: Scalars,
        products: Sequence[Rows],
        nodes: Rows,
        left: int,
        weights: Sequence[Scalar] | None,
        links: Mapping[int, int],
    ) -> None:
        self.dtype: type = float if type(field(0)) is float else object
        self.field, self.count, self.dimension = field, len(nodes), len(products)
        self._left, self._linked, self._sources = left, list(links), list(links.values())
        table: Array = np.array(products, self.dtype)
        self._signs = ((table > 0) * 1 - (table < 0)).astype(self.dtype).transpose(2, 0, 1)
        with self.context():
            self._lengths = self._sqrt(abs(table[:, :, 0].diagonal()))[:, np.newaxis]
            self._roots = self._sqrt([field(1)] if weights is None else weights)
            self._roots = np.broadcast_to(self._roots, self.count)
            self._nodes = self._scaled(nodes)
        self.width = 1 if self._nodes[1:].any() else self.dimension

    def context(self) -> AbstractContextManager[object]:
        """The context of all arithmetic. In doubles, an overflow is silent until it is measured."""
        return np.errstate(all="ignore") if self.dtype is float else self.field.context()

    def _sqrt(self, scalars: Iterable[Scalar]) -> Array:
        return np.fromiter(map(self.field.sqrt, scalars), self.dtype)

    def _scaled(self, rows: Rows) -> Array:
        """A line for each coordinate, in Hamilton's basis."""
        lines: Array = np.asarray(rows, self.dtype).reshape(-1, self.dimension).T
        return np.multiply(lines, self._lengths, order="C")

    def vector(self, values: Rows) -> Array:
        """The vector of some values, given by their coordinates."""
        with self.context():
            return np.ravel(self._scaled(values) * self._roots)

    def length(self, vector: Array, weighted: bool = True) -> Scalar:
        if not weighted:
            with self.context():
                vector = np.ravel(vector.reshape(-1, self.count) / self._roots)
        if self.dtype is float and 1e-250 < (square := np.vdot(vector, vector)) < 1e250:
            return math.sqrt(square)
        return self.field.hypot(self.field(0), *vector[vector != 0].tolist())

    def constants(self, count: int, rows: slice = slice(0, None)) -> Array:
        """The vectors of the constants 1, i, …, in the first `count` coordinates."""
        roots = self._roots[rows].copy()
        roots[self._linked] = 0
        return np.multiply.outer(np.eye(count, dtype=int), roots).reshape(count, -1)

    def _factors(self, rows: slice) -> Array:
        """What Z multiplies each of some values by: a real matrix, or a number at real nodes."""
        nodes, left = self._nodes[:, rows], max(self._left - rows.start, 0)
        if self.width == self.dimension:
            return nodes[:1]
        sides = self._signs.transpose(0, 2, 1) @ nodes[:, :left], self._signs @ nodes[:, left:]
        return np.concatenate(sides, axis=-1)

    @cached_property
    def _all_factors(self) -> Array:
        return self._factors(slice(0, None))

    def times_z(self, vectors: Array, factors: Array | None = None) -> Array:
        factors = self._all_factors if factors is None else factors
        parts = vectors.reshape(-1, *factors.shape[-2:])
        images: Array = (
            parts * factors if factors.ndim == 2 else np.einsum("ijn,bjn->bin", factors, parts)
        )
        if linked := self._linked:
            ratios = self._roots[linked] / self._roots[self._sources]
            images[..., linked] += ratios * parts[..., self._sources]
        return images.reshape(vectors.shape)

    def horner(self, coefficients: Rows, centre: Scalar) -> Array:
        """The vector of Σ c_k·(Z + centre)ᵏ, for the coordinates of the c_k."""
        with self.context():
            constant = self.constants(1)
            total: Array = np.zeros((self.dimension, self.count), self.dtype)
            for c in self._scaled(coefficients).T[::-1]:
                total = self.times_z(total) + total * centre + np.outer(c, constant)
        return total.ravel()

    def replay(self, curve: Curve, degrees: Sequence[int]) -> Array:
        """The vectors of a polynomial's heads of some `degrees`, and of its last basis vector."""
        _, blocks, coefficients = curve.flattened() if self.width == 1 else curve
        (count, width), ends = coefficients.shape, [h.shape[1] for _, h in blocks]
        blocks = [(sources, np.asarray(h, self.dtype)) for sources, h in blocks]
        order = self.dimension // width
        found: Array = np.zeros((len(degrees) + 1, self.dimension, self.count), self.dtype)
        stride = self.count if self._linked else tuning.REPLAY_BATCH_SCALARS // (order * count) + 64
        with self.context():
            for rows in (slice(n, n + stride) for n in range(0, self.count, stride)):
                factors, candidates = self._factors(rows), self.constants(order, rows)
                basis: Array = np.empty((count, candidates.shape[1]), self.dtype)
                for (sources, h), first in zip(blocks, [0, *ends], strict=False):
                    block = candidates.take(sources, 0)
                    if first:
                        block -= h[:, :first].dot(basis[:first])
                    for n, q in enumerate(block):
                        if n:
                            q -= h[n, first : first + n].dot(basis[first : first + n])
                        np.divide(q, h[n, first + n], out=basis[first + n])
                    candidates = self.times_z(basis[first : first + len(h)], factors)
                for head, end in zip(found, (ends[d] for d in degrees), strict=False):
                    head[:, rows] = coefficients[:end].T.dot(basis[:end]).reshape(len(head), -1)
                found[-1, :order, rows] = basis[-1].reshape(order, -1)
        return found.reshape(len(found), self.dimension * self.count)

    def values(self, curve: Curve, unit: Scalar) -> tuple[Array, Scalar]:
        """The coordinates of a polynomial's values, in a space without weights.

        With them comes the largest |q| / max(|value|, unit), for the last basis vector q.
        """
        own, last = self.replay(curve, [-1]).reshape(2, self.dimension, self.count)
        with self.context():
            gains = abs(last).max(axis=0) / abs(own).max(axis=0, initial=unit)
            return (own / self._lengths).T, gains.max(initial=self.field(0))


class Arnoldi:
    """The projection of a `target` on a basis that grows by one degree at a time, up to a `rank`.

    A vector is dropped once projection has shortened it by 2^vanishing. With `stiff` weights that
    is judged without them, since what is left when the heavy entries cancel is short and yet real.

    Attributes:
        residual: The target less its projection.
        distances: The length of that for no block, for one block, and so on.
        dimensions: The dimension of each of these spans.
        ended: Whether the basis is known to be complete.
    """

    def __init__(
        self, space: Space, target: Array, rank: int, vanishing: float, stiff: bool
    ) -> None:
        self._space, self._rank = space, rank // space.width
        self._vanishing, self._stiff, self.ended = vanishing, stiff, False
        self.target, self.residual = target, target
        self.distances, self.dimensions = [space.length(target)], [0]
        self._basis: Array = np.empty((0, len(target) // space.width), space.dtype)
        self._count, self._blocks = 0, list[tuple[list[int], Array]]()
        self._coefficients: list[Array] = []

    def curve(self, degree: int, centre: Scalar) -> Curve:
        """The projection on the blocks up to a degree."""
        coefficients = np.concatenate(self._coefficients[: degree + 1])
        return Curve(centre, self._blocks[: degree + 1], coefficients)

    def basis_vector(self, degree: int) -> Array:
        """The last one of a degree."""
        return np.ravel(self._basis[self.dimensions[degree + 1] // self._space.width - 1])

    def reserve(self, dimension: int) -> None:
        """Make room for a span of this dimension."""
        old, count = self._basis[: self._count], min(dimension // self._space.width, self._rank)
        self._basis = np.empty((count, old.shape[1]), old.dtype)
        self._basis[: self._count] = old

    def project(self, vectors: Array, first: int = 0) -> tuple[Array, Array]:
        """Vectors less their projections on the basis from `first` on, and their overlaps."""
        basis = self._basis[first : self._count]
        lines = vectors.reshape(-1, basis.shape[1])
        overlaps = lines.dot(basis.T)
        rest = overlaps.dot(basis)
        return np.subtract(lines, rest, out=rest).reshape(vectors.shape), overlaps

    def grow(self) -> bool:
        """Add the next block. False if it is empty, and then so are all later ones."""
        space, first = self._space, self._count
        with space.context():
            if self.ended or not self._add_block():
                self.ended = True
                return False
            self.residual, overlaps = self.project(self.residual, first)
            while self._stiff and self._clean_residual():
                pass
        self._coefficients.append(overlaps.T)
        self.distances.append(space.length(self.residual))
        self.dimensions.append(space.width * self._count)
        self.ended = self._count >= self._rank
        return True

    def _add_block(self) -> bool:
        """Orthonormalise the candidates, the longest first, and drop those that vanish."""
        space, start = self._space, self._count
        older, last = (n // space.width for n in [0, 0, *self.dimensions][-3:-1])
        order = space.dimension // space.width
        block = space.times_z(self._basis[last:start]) if start else space.constants(order)
        h: Array = np.zeros((len(block), start + len(block)), space.dtype)
        if len(self._basis) < min(h.shape[1], self._rank):
            self.reserve(space.width * (start + max(start // 2, 24)))
        lengths = list(map(space.length, block))

        def log_norm(n: int) -> float:
            return space.field.size(space.length(block[n], False) if self._stiff else lengths[n])

        def project(rows: slice, first: int) -> None:
            block[rows], overlaps = self.project(block[rows], first)
            h[rows, first : self._count] += overlaps
            lengths[rows] = map(space.length, block[rows])

        least = {n: log_norm(n) + self._vanishing for n in range(len(block))}
        # Most of a candidate lies along the last two blocks. Without that part, one projection on
        # the whole basis is enough, unless that too shortens it much.
        for first in (older, 0):
            before = lengths.copy()
            if start:
                project(slice(None), first)
        sources: list[int] = []
        while self._count < self._rank and (
            pending := [n for n in least if log_norm(n) > least[n]]
        ):
            n = max(pending, key=lengths.__getitem__)
            if lengths[n] < 0.7 * before[n]:
                before[n] = lengths[n]
                project(slice(n, n + 1), 0)
                continue
            h[n, self._count] = lengths[n]
            np.divide(block[n], lengths[n], out=self._basis[self._count])
            self._count += 1
            sources.append(n)
            del least[n]
            if len(pending) > 1:
                block[n] = 0
                project(slice(None), self._count - 1)
        if sources:
            self._blocks.append((sources, h[:, : self._count].take(sources, 0)))
        return bool(sources)

    def _clean_residual(self) -> bool:
        """Project again; true if that removed rounding errors from the heavy entries alone."""
        length, old = self._space.length, self.residual
        self.residual = new = self.project(old)[0]
        return bool(2 * length(new) < length(old) and 2 * length(new, False) >= length(old, False))

    def leave_one_out(self, tested: Sequence[bool]) -> Iterator[Scalar]:
        """The length of the residuals that the `tested` rows have when each is left out of the fit.

        It comes for no block, for one block, and so on, while the other rows determine each. For a
        row with the residual r that is (1 - H)⁻¹·r, where H = Σ q·qᵀ over the row's part of each
        basis vector (Allen, Technometrics 16, 1974). Sherman and Morrison's formula inverts.
        """
        space, order = self._space, self._space.dimension // self._space.width
        inverses: Array = np.multiply.outer(np.eye(order, dtype=int), tested).astype(space.dtype)
        residual, used = self.target.reshape(space.width, -1), 0
        for blocks in itertools.count():
            if blocks == len(self.dimensions) and not self.grow():
                return
            first, used = used, self.dimensions[blocks] // space.width
            with space.context():
                for q in self._basis[first:used].reshape(-1, order, space.count):
                    residual = residual - np.outer(residual.dot(q.ravel()), q)
                    image = np.einsum("ijn,jn->in", inverses, q)
                    pivots = 1 - (q * image).sum(axis=0)
                    if pivots.min() <= 2.0**self._vanishing:
                        return
                    inverses += image[:, np.newaxis] * (image / pivots)
                parts = residual.reshape(space.width, order, -1)
                errors = np.einsum("ijn,bjn->bin", inverses, parts)
            yield space.length(errors.ravel())
