"""Block Arnoldi: an orthonormal basis for start vectors and their images under Z, Z², …."""

from collections.abc import Sequence
from operator import add
from typing import Any, NamedTuple, Protocol

from skewinterp.linalg.elimination import Scalar, Scalars

Vector = Any
"""A vector, in the form that its `Space` keeps."""


class Rule(NamedTuple):
    """A basis vector is (candidate - Σ overlap·earlier vector) / length.

    The candidates of a block are Z times the block before, or the start vectors; `source` picks.
    """

    source: int
    overlaps: list[Scalar]
    length: Scalar


class Recurrence(NamedTuple):
    """Σ coefficient·basis vector, with the rules that make the basis in any space, by blocks."""

    blocks: Sequence[Sequence[Rule]]
    coefficients: Sequence[Scalar]

    def head(self, count: int) -> "Recurrence":
        """The sum over the first `count` blocks."""
        blocks = self.blocks[:count]
        return Recurrence(blocks, self.coefficients[: sum(map(len, blocks))])


class Space(Protocol):
    """Real vectors with an operator Z, start vectors, a target, and a basis that grows."""

    def start(self) -> list[Vector]:
        """The start vectors."""

    def target(self) -> Vector:
        """The vector to approximate."""

    def apply(self, vectors: Sequence[Vector]) -> list[Vector]:
        """Z times each vector."""

    def length(self, vector: Vector) -> Scalar:
        """The Euclidean length."""

    def combine(self, scalars: Sequence[Scalar], vectors: Sequence[Vector]) -> Vector:
        """Σ scalar·vector."""

    def reserve(self, count: int) -> None:
        """Expect a basis of `count` vectors."""

    def append(self, vector: Vector, length: Scalar) -> Vector:
        """Add vector / length to the basis, and return that."""

    def project(
        self, vectors: Sequence[Vector], first: int
    ) -> tuple[list[Vector], list[list[Scalar]]]:
        """Each vector less its parts along the basis from `first` on, and its overlaps there."""

    def distances(self, recurrence: Recurrence, vectors: Sequence[Vector]) -> list[list[Scalar]]:
        """From each vector to each `head` that is not empty, when it is replayed afresh."""


class _Candidate:
    """A vector on its way into the basis.

    `first` is its length as it came, and `settled` when it was last orthogonal to all the basis.
    """

    def __init__(self, source: int, vector: Vector, length: Scalar) -> None:
        self.source, self.vector = source, vector
        self.first = self.settled = self.length = length
        self.overlaps: list[Scalar] = []


class Arnoldi:
    """The projection of a space's target on a basis that grows by one power of Z at a time.

    A vector is dropped once projection has shortened it by the factor 2^vanishing.

    Attributes:
        distances: From the target to the span of no block, of one block, and so on.
        sizes: The number of basis vectors in each of these spans. None exceeds `rank`.
        size: The number so far.
    """

    def __init__(self, field: Scalars, space: Space, rank: int, vanishing: float) -> None:
        self._field, self._space, self._rank, self._vanishing = field, space, rank, vanishing
        self._rest, self._last = space.target(), list[Vector]()
        self._blocks: list[list[Rule]] = []
        self._coefficients: list[Scalar] = []
        self.distances, self.sizes, self.size = [space.length(self._rest)], [0], 0

    @property
    def recurrence(self) -> Recurrence:
        """The projection so far."""
        return Recurrence(tuple(self._blocks), tuple(self._coefficients))

    def replay(self) -> list[list[Scalar]]:
        """The distances of each replayed head from the target, and from the whole projection."""
        target = self._space.target()
        projection = self._space.combine([1, -1], [target, self._rest])
        return self._space.distances(self.recurrence, [target, projection])

    @property
    def ended(self) -> bool:
        """Whether the basis is known to be complete."""
        return self.size >= self._rank or bool(self._blocks and not self._last)

    def grow(self) -> bool:
        """Add the next block. False if it is empty, and then so are all later ones."""
        if self.ended:
            return False
        space, first = self._space, self.size
        vectors = space.apply(self._last) if self._blocks else space.start()
        with self._field.context():
            block = self._admit([_Candidate(n, v, space.length(v)) for n, v in enumerate(vectors)])
        if block:
            (self._rest,), (overlaps,) = space.project([self._rest], first)
            self._blocks.append(block)
            self._coefficients += overlaps
            self.sizes.append(self.size)
            self.distances.append(space.length(self._rest))
        return bool(block)

    def _admit(self, pending: list[_Candidate]) -> list[Rule]:
        """Orthonormalise candidates, the longest first, and drop those that vanish."""
        block: list[Rule] = []
        self._last = []
        # Most of a candidate lies along the last two blocks. Without that part, one pass over
        # the whole basis is usually enough.
        self._project(pending, self.size - sum(map(len, self._blocks[-2:])))
        self._settle(pending)
        while self.size < self._rank and (pending := list(filter(self._remains, pending))):
            best = max(pending, key=lambda c: c.length)
            if 2 * best.length < best.settled:
                self._settle([best])
                continue
            pending.remove(best)
            block.append(Rule(best.source, best.overlaps, best.length))
            self._last.append(self._space.append(best.vector, best.length))
            self.size += 1
            self._project(pending, self.size - 1)
        return block

    def _remains(self, c: _Candidate) -> bool:
        size = self._field.size
        return size(c.length) > size(c.first) + self._vanishing

    def _settle(self, pending: list[_Candidate]) -> None:
        """Project on the whole basis, and again whatever that shortened enough to lose digits."""
        while pending:
            before = [c.length for c in pending]
            self._project(pending, 0)
            for c in pending:
                c.settled = c.length
            shortened = zip(pending, before, strict=True)
            pending = [c for c, old in shortened if c.length < 0.9 * old and self._remains(c)]

    def _project(self, pending: list[_Candidate], first: int) -> None:
        if not pending or first == self.size:
            return
        found = self._space.project([c.vector for c in pending], first)
        for c, vector, overlaps in zip(pending, *found, strict=True):
            c.vector, c.length = vector, self._space.length(vector)
            c.overlaps += [self._field(0)] * (self.size - len(c.overlaps))
            c.overlaps[first:] = map(add, c.overlaps[first:], overlaps)
