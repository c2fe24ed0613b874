"""Block Arnoldi: an orthonormal basis for some start vectors and their images under Z, Z², ….

Each block of the basis is Z times the block before, made orthogonal to all earlier vectors by
Gram–Schmidt with reorthogonalisation (Daniel, Gragg, Kaufman and Stewart, Math. Comp. 30, 1976):

    q_n = (Z·q_source - Σ h_nk·q_k) / h_nn,    summed over k < n.

The numbers h form a `Recurrence`. Replaying it with another Z builds the same polynomials in that
Z, which is how a least-squares fit is evaluated at new nodes.
"""

from collections.abc import Callable, Sequence
from operator import add
from typing import Generic, NamedTuple, Protocol, TypeVar

from skewinterp.linalg.elimination import Scalar, Scalars

V = TypeVar("V")
"""A vector, in the form that its `Space` keeps."""


class Rule(NamedTuple):
    """How one basis vector is made: (candidate - Σ overlap·earlier vector) / length.

    The candidates are Z times the block before, or the start vectors; `source` is the index of one.
    """

    source: int
    overlaps: list[Scalar]
    length: Scalar


class Recurrence(NamedTuple):
    """A combination of basis vectors, with the rules that make those in any space.

    Attributes:
        blocks: The rules, block by block.
        coefficients: `width` scalars for each basis vector.
        width: That of the `Space` in which the recurrence was found.
    """

    blocks: Sequence[Sequence[Rule]]
    coefficients: Sequence[Scalar]
    width: int

    def head(self, count: int) -> "Recurrence":
        """The combination of the first `count` blocks."""
        blocks = self.blocks[:count]
        used = self.width * sum(map(len, blocks))
        return Recurrence(blocks, self.coefficients[:used], self.width)

    def flattened(self, lengths: Sequence[Scalar]) -> "Recurrence":
        """The same combination in a space of width 1, whose start vectors have these `lengths`.

        Each basis vector becomes a block, with one copy for each part of the target.
        """
        if (width := self.width) == 1:
            return self
        blocks: list[list[Rule]] = []
        for ((_, overlaps, length),) in self.blocks:
            block = []
            for part in range(width):
                spaced = [0 * length] * (width * len(overlaps) + part)
                spaced[part::width] = overlaps
                block.append(Rule(part, spaced, length if blocks else length * lengths[part]))
            blocks.append(block)
        return Recurrence(blocks, self.coefficients, 1)


class Space(Protocol[V]):
    """Real vectors with an operator Z, start vectors, a target, and a basis that grows.

    Attributes:
        width: The number of parts of the target on which Z acts separately, and alike. If there
            are several, one start vector and one basis serve them all.
    """

    width: int

    def start(self, width: int) -> list[V]:
        """The start vectors, for this space's `width` or for 1."""

    def target(self) -> V:
        """The vector to approximate."""

    def apply(self, vectors: Sequence[V]) -> list[V]:
        """Z times each vector."""

    def length(self, vector: V) -> Scalar:
        """The Euclidean length."""

    def reserve(self, count: int) -> None:
        """Expect a basis of `count` vectors."""

    def append(self, vector: V, length: Scalar) -> V:
        """Add vector / length to the basis, and return that."""

    def project(self, vectors: Sequence[V], first: int) -> tuple[list[V], list[list[Scalar]]]:
        """Each vector less its projection on the basis from `first` on, and its overlaps there.

        A vector of several parts has, for each basis vector, one overlap for each part.
        """


class _Candidate(Generic[V]):
    """A vector on its way into the basis.

    Attributes:
        checked: Its length when it was last orthogonal to the whole basis.
        negligible: The log norm at which nothing but rounding is left of it.
    """

    def __init__(self, source: int, vector: V, length: Scalar) -> None:
        self.source, self.vector = source, vector
        self.checked = self.length = length
        self.negligible = 0.0
        self.overlaps: list[Scalar] = []


class Arnoldi(Generic[V]):
    """The projection of a space's target on a basis that grows by one power of Z at a time.

    Args:
        field: The scalars.
        space: The vectors.
        rank: The dimension of the space, or a smaller bound for that of the span.
        vanishing: A candidate is dropped once projection has shortened it by 2^vanishing.
        gauge: Another norm, by which to judge that. It is needed if some entries of all vectors
            are far larger than the others: what is left when those cancel is short, and yet real.

    Attributes:
        distances: From the target to the span of no block, of one block, and so on.
        dimensions: The dimension of each of these spans.
        residual: The target less its projection.
        last: The last block of the basis.
    """

    def __init__(
        self,
        field: Scalars,
        space: Space[V],
        rank: int,
        vanishing: float,
        gauge: Callable[[V], Scalar] | None = None,
    ) -> None:
        self._field, self._space, self._rank = field, space, rank // space.width
        self._vanishing, self._gauge, self._count = vanishing, gauge, 0
        self._blocks: list[list[Rule]] = []
        self._coefficients: list[Scalar] = []
        self.residual, self.last = space.target(), list[V]()
        self.distances, self.dimensions = [space.length(self.residual)], [0]

    @property
    def recurrence(self) -> Recurrence:
        """The projection so far."""
        return Recurrence(tuple(self._blocks), tuple(self._coefficients), self._space.width)

    @property
    def ended(self) -> bool:
        """Whether the basis is known to be complete."""
        return self._count >= self._rank or bool(self._blocks and not self.last)

    def grow(self) -> bool:
        """Add the next block. False if it is empty, and then so are all later ones."""
        if self.ended:
            return False
        space, first = self._space, self._count
        vectors = space.apply(self.last) if self._blocks else space.start(space.width)
        with self._field.context():
            block = self._admit([_Candidate(n, v, space.length(v)) for n, v in enumerate(vectors)])
            if block:
                (self.residual,), (overlaps,) = space.project([self.residual], first)
                if self._gauge:
                    self._reorthogonalise_residual(self._gauge)
                self._blocks.append(block)
                self._coefficients += overlaps
                self.dimensions.append(space.width * self._count)
                self.distances.append(space.length(self.residual))
        return bool(block)

    def _admit(self, candidates: list[_Candidate[V]]) -> list[Rule]:
        """Orthonormalise candidates, the longest first, and drop those that vanish."""
        block: list[Rule] = []
        self.last = []
        for c in candidates:
            c.negligible = self._log_norm(c) + self._vanishing
        # Most of a candidate lies along the last two blocks. Without that part, one projection
        # on the whole basis is usually enough.
        self._project(candidates, self._count - sum(map(len, self._blocks[-2:])))
        self._reorthogonalise(candidates)
        while self._count < self._rank and (candidates := list(filter(self._remains, candidates))):
            best = max(candidates, key=lambda c: c.length)
            if 2 * best.length < best.checked:
                self._reorthogonalise([best])
                continue
            candidates.remove(best)
            block.append(Rule(best.source, best.overlaps, best.length))
            self.last.append(self._space.append(best.vector, best.length))
            self._count += 1
            self._project(candidates, self._count - 1)
        return block

    def _log_norm(self, c: _Candidate[V]) -> float:
        return self._field.size(self._gauge(c.vector) if self._gauge else c.length)

    def _remains(self, c: _Candidate[V]) -> bool:
        return self._log_norm(c) > c.negligible

    def _reorthogonalise(self, candidates: list[_Candidate[V]]) -> None:
        """Project on the whole basis, and again whatever that shortened enough to lose digits."""
        while candidates:
            before = [c.length for c in candidates]
            self._project(candidates, 0)
            for c in candidates:
                c.checked = c.length
            shortened = zip(candidates, before, strict=True)
            candidates = [c for c, old in shortened if c.length < 0.9 * old and self._remains(c)]

    def _reorthogonalise_residual(self, gauge: Callable[[V], Scalar]) -> None:
        """Project again, for as long as that removes rounding errors from the large entries."""
        length = self._space.length
        while True:
            old = self.residual
            (self.residual,), _ = self._space.project([old], 0)
            shorter = 2 * length(self.residual) < length(old)
            if not shorter or 2 * gauge(self.residual) < gauge(old):
                return

    def _project(self, candidates: list[_Candidate[V]], first: int) -> None:
        if not candidates or first == self._count:
            return
        found = self._space.project([c.vector for c in candidates], first)
        for c, vector, overlaps in zip(candidates, *found, strict=True):
            c.vector, c.length = vector, self._space.length(vector)
            c.overlaps += [0 * c.length] * (self._count - len(c.overlaps))
            c.overlaps[first:] = map(add, c.overlaps[first:], overlaps)
