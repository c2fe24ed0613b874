"""From pairs and weights, as users give them, to `Samples` and back."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import combinations
from operator import mul, sub
from typing import Generic, cast

from skewinterp.algorithms.problem import Conditions, Problem
from skewinterp.errors import CoercionError, InputError, NonFiniteError, UnsupportedError
from skewinterp.linalg.arnoldi import Recurrence
from skewinterp.notation import brief, quoted
from skewinterp.polynomial import OreRing
from skewinterp.rings.foreign import is_collection, take_in
from skewinterp.rings.protocols import Arrays, Conjugation, E, Scalar, has, require
from skewinterp.rings.samples import Samples, SampleSpace

# The norm that least squares minimises.


class Norm(Generic[E]):
    """x·x̄ = Σ square·coordinate², with positive squares; or else `UnsupportedError`.

    Attributes:
        base: The ring of coefficients, with its coordinates.
        squares: The norm of each element of its basis.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        ring.core.require_central("least squares")
        self.base = base = ring.core.require_coordinates("least squares")
        self.conjugate: Callable[[E], E] = lambda x: x
        if base.dimension > 1 and has(base, Conjugation):
            self.conjugate = require(base, Conjugation, "least squares").conjugate
        self.squares = [base.coordinates(e * self.conjugate(e))[0] for e in base.basis()]
        if not self._is_definite():
            raise UnsupportedError(
                f"least squares needs a norm that is positive in an ordered field, and that of "
                f"{ring.base} is not"
            )

    def _is_definite(self) -> bool:
        base, bar = self.base, self.conjugate
        try:
            positive = not base.field.characteristic and all(
                square > base.field(0) for square in self.squares
            )
        except TypeError:
            return False
        return (
            positive
            and all(e * bar(e) == base.scalar(self(e)) for e in base.basis())
            and all(e * bar(f) == -f * bar(e) for e, f in combinations(base.basis(), 2))
        )

    def __call__(self, x: E) -> Scalar:
        return self.base.coordinates(x * self.conjugate(x))[0]


def has_norm(ring: OreRing[E]) -> bool:
    """Whether least squares applies to `ring`."""
    try:
        Norm(ring)
    except UnsupportedError:
        return False
    return True


def scalar(ring: OreRing[E], value: object, what: str) -> Scalar:
    """`value` as a non-negative scalar of the ground field."""
    base = ring.core.require_coordinates("least squares")
    x = base(value)
    s = base.coordinates(x)[0]
    if x != base.scalar(s) or s < base.field(0):
        raise InputError(f"{what} must be real and not negative, and {brief(x)} is not")
    return s


def listed(given: Iterable[object], what: str) -> Sequence[object]:
    """A collection that can be counted, and read twice. Arrays and frames stay as they are."""
    if not is_collection(given):
        raise CoercionError(f"expected {what}, not {quoted(given)}")
    if hasattr(given, "shape"):
        return cast(Sequence[object], given)
    return list(given.items() if isinstance(given, Mapping) else given)


def read_samples(
    ring: OreRing[E], left: Conditions, right: Conditions, weights: Iterable[object] | None
) -> Samples:
    """Take in and check the data of a fit."""
    left = listed(left, "the left samples as a mapping or as pairs")
    right = listed(right, "the right samples as a mapping or as pairs")
    if isinstance(weights, Mapping | Set):
        raise CoercionError(f"expected the weights in order, left ones first, not {brief(weights)}")
    weights = None if weights is None else listed(weights, "a weight for each sample")
    count, shortcuts = len(left) + len(right), ring.core.shortcuts
    if not count:
        raise InputError("a fit needs at least one sample")
    if weights is not None and len(weights) != count:
        raise InputError(f"expected one weight for each of {count} samples, not {len(weights)}")
    if shortcuts.pays("read_samples", count) and (
        samples := shortcuts.read_samples(left, right, weights)
    ):
        return samples
    samples = samples_of(Problem(ring, left, right))
    if weights is None:
        return samples
    scalars = take_in(lambda w: scalar(ring, w, "a weight"), weights)
    if max(scalars) == scalar(ring, 0, "zero"):
        raise InputError("all weights are zero")
    return replace(samples, weights=scalars)


def samples_of(problem: Problem[E]) -> Samples:
    """The left and right values of a problem."""
    rows = problem.left + problem.right
    return Samples([node for node, _ in rows], [value for _, value in rows], len(problem.left))


def problem_of(ring: OreRing[E], samples: Samples) -> Problem[E]:
    """The inverse of `samples_of`."""
    rows = list(zip(*map(ring.base.elements, (samples.nodes, samples.values)), strict=True))
    return Problem(ring, rows[: samples.left], rows[samples.left :])


# Samples as real vectors: the generic space in lists, and the choice of a faster one.

Vector = list[Scalar]


def sample_space(ring: OreRing[E], samples: Samples, centre: Scalar, degree: int) -> SampleSpace:
    """The space in which to work up to about this `degree`."""
    if ring.core.shortcuts.pays("sample_space", len(samples.nodes) * (degree + 1) ** 2):
        return ring.core.shortcuts.sample_space(samples, centre)
    return ListSpace(ring, samples, centre)


class ListSpace(Generic[E]):
    """A `SampleSpace` over any inexact field.

    A vector lists the coordinates of all rows, each times the root of its weight and of its norm.
    Z multiplies a row by its node, on the row's side. It is kept as sparse rows.
    """

    def __init__(self, ring: OreRing[E], samples: Samples, centre: Scalar) -> None:
        norm = Norm(ring)
        self._samples, self._base = samples, norm.base
        base, field, size = norm.base, norm.base.field, norm.base.dimension
        self._field, self._zero = field, field(0)
        weights = [1] * len(samples.nodes) if samples.weights is None else samples.weights
        self._basis: list[Vector] = []
        self._operator: list[list[tuple[int, Scalar]]] = []
        with field.context():
            lengths = list(map(field.sqrt, norm.squares))
            roots = [field.sqrt(field(w)) for w in weights]
            self._scales = [root * length for root in roots for length in lengths]
            for n, node in enumerate(base.elements(samples.nodes)):
                times = ring.core.view("left" if n < samples.left else "right").mul
                a = node - base.scalar(centre)
                images = [base.coordinates(times(e, a)) for e in base.basis()]
                for m, row in enumerate(zip(*images, strict=True)):
                    terms = [(n * size + k, x * lengths[m] / lengths[k]) for k, x in enumerate(row)]
                    if (source := samples.links.get(n)) is not None:
                        terms.append((source * size + m, roots[n] / roots[source]))
                    self._operator.append([term for term in terms if term[1]])

    def _vector(self, rows: Sequence[E]) -> Vector:
        coordinates = (x for row in rows for x in self._base.coordinates(row))
        with self._field.context():
            return list(map(mul, coordinates, self._scales))

    def start(self) -> list[Vector]:
        base, rows, links = self._base, range(len(self._samples.nodes)), self._samples.links
        return [self._vector([base.zero if n in links else e for n in rows]) for e in base.basis()]

    def target(self) -> Vector:
        return self._vector(self._base.elements(self._samples.values))

    def apply(self, vectors: Sequence[Vector]) -> list[Vector]:
        with self._field.context():
            return [
                [sum([x * v[n] for n, x in row], self._zero) for row in self._operator]
                for v in vectors
            ]

    def length(self, vector: Vector) -> Scalar:
        return self._field.hypot(*vector)

    def combine(self, scalars: Sequence[Scalar], vectors: Sequence[Vector]) -> Vector:
        with self._field.context():
            return [sum(map(mul, scalars, column)) for column in zip(*vectors, strict=True)]

    def _less(self, v: Vector, scalars: Sequence[Scalar], vectors: Sequence[Vector]) -> Vector:
        """v - Σ scalar·vector. Real nodes and one-sided problems leave many scalars zero."""
        terms = [term for term in zip(scalars, vectors, strict=True) if term[0]]
        with self._field.context():
            return list(map(sub, v, self.combine(*zip(*terms, strict=True)))) if terms else v

    def _over(self, vector: Vector, length: Scalar) -> Vector:
        with self._field.context():
            return [x / length for x in vector]

    def reserve(self, count: int) -> None:
        pass

    def append(self, vector: Vector, length: Scalar) -> Vector:
        self._basis.append(self._over(vector, length))
        return self._basis[-1]

    def project(
        self, vectors: Sequence[Vector], first: int
    ) -> tuple[list[Vector], list[list[Scalar]]]:
        basis = self._basis[first:]
        with self._field.context():
            overlaps = [[sum(map(mul, q, v)) for q in basis] for v in vectors]
        return [self._less(v, h, basis) for v, h in zip(vectors, overlaps, strict=True)], overlaps

    def _heads(self, recurrence: Recurrence) -> Iterator[tuple[Vector, Vector]]:
        """The vector of each head that is not empty, and its last basis vector."""
        basis: list[Vector] = []
        total, first = [self._zero] * len(self._scales), 0
        for block in recurrence.blocks:
            candidates = self.apply(basis[first:]) if basis else self.start()
            first = len(basis)
            for source, overlaps, length in block:
                basis.append(self._over(self._less(candidates[source], overlaps, basis), length))
            coefficients = recurrence.coefficients[first : len(basis)]
            total = self.combine([1, *coefficients], [total, *basis[first:]])
            yield total, basis[-1]

    def distances(self, recurrence: Recurrence, vectors: Sequence[Vector]) -> list[list[Scalar]]:
        heads = [head for head, _ in self._heads(recurrence)]
        return [[self.length(self._less(v, [1], [head])) for head in heads] for v in vectors]

    def values(self, recurrence: Recurrence, unit: Scalar) -> tuple[Sequence[object], Scalar]:
        *_, (total, last) = self._heads(recurrence)
        base, field, nodes = self._base, self._field, self._samples.nodes
        rows = [slice(n, n + base.dimension) for n in range(0, len(total), base.dimension)]
        with field.context():
            flat = [x / scale for x, scale in zip(total, self._scales, strict=True)]
            if any(x - x for x in flat):
                raise NonFiniteError(f"a result overflowed in {field}")
            gains = [self.length(last[row]) / max(self.length(total[row]), unit) for row in rows]
        values = [base.from_coordinates(flat[row]) for row in rows]
        if has(base, Arrays):
            values = require(base, Arrays, "an array").like(nodes, values)
        return values, max(gains, default=self._zero)
