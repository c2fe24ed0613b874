"""Inexact least squares: the projection of sampled values on an orthonormal basis of polynomials.

List the values of f at all nodes as one real vector. Multiplying f by z acts on it by a linear map
Z, so the polynomials of degree at most d are the block Krylov space

    span(C, Z·C, …, Zᵈ·C),    where C holds the constants.

Arnoldi's recurrence gives an orthonormal basis of it, and is replayed to evaluate elsewhere. This
extends Brubeck, Nakatsukasa and Trefethen, Vandermonde with Arnoldi (SIAM Review, 2021), to two
sides. The same basis gives the residual that each sample would have if it were left out of the fit,
(1 - H)⁻¹·r, from its residual r and its leverage H (Allen, Technometrics 16, 1974).

`fit`, `lowest_degree` and the advice of `interpolate` all build on `Projection`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, compress, count, takewhile
from operator import mul, sub
from typing import Generic, NamedTuple

from skewinterp import tuning_fit as tuning
from skewinterp.algorithms.problem import Problem
from skewinterp.algorithms.rounding import levels, precision
from skewinterp.errors import NonFiniteError, UnsupportedError
from skewinterp.linalg.arnoldi import Arnoldi, Recurrence
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.element import from_coordinates
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import Arrays, Conjugation, E, Field, Scalar, has, require
from skewinterp.rings.samples import Samples, SampleSpace
from skewinterp.rings.shortcuts import Side


class Norm(Generic[E]):
    """The norm x·x̄ = Σ square·coordinate² that least squares minimises.

    Attributes:
        base: The ring of coefficients, with its coordinates.
        squares: The norm of each element of its basis.

    Raises:
        UnsupportedError: If z is not central, or the norm is not such a sum with positive squares.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        ring.core.require_central("least squares")
        self.base = base = ring.core.require_coordinates("least squares")
        self.conjugate: Callable[[E], E] = lambda x: x
        if base.dimension > 1 and has(base, Conjugation):
            self.conjugate = require(base, Conjugation, "least squares").conjugate
        self.squares = list(map(self, base.basis()))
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


_remembered_norm: Callable[[object], Norm[Scalar]] = lru_cache(maxsize=64)(Norm)


def norm_of(ring: OreRing[E]) -> Norm[E]:
    """The `Norm` of a ring, which is checked only once."""
    return _remembered_norm(ring)


def has_norm(ring: OreRing[E]) -> bool:
    """Whether least squares applies to `ring`."""
    try:
        norm_of(ring)
    except UnsupportedError:
        return False
    return True


def samples_of(problem: Problem[E]) -> Samples:
    """The left and right values of a problem."""
    rows = problem.left + problem.right
    return Samples([node for node, _ in rows], [value for _, value in rows], len(problem.left))


def log_ratio(field: Field[Scalar], length: Scalar, unit: Scalar) -> float:
    """log₂(length / unit); ∞ for a length that has overflowed."""
    if length - length:
        return math.inf
    return field.size(length) - field.size(unit) if length else -math.inf


def sample_space(ring: OreRing[E], samples: Samples, centre: Scalar, degree: int) -> SampleSpace:
    """The quicker space in which to work up to about this `degree`."""
    if ring.core.shortcuts.pays("sample_space", len(samples.nodes) * (degree + 1) ** 2):
        return ring.core.shortcuts.sample_space(samples, centre)
    return ListSpace(ring, samples, centre)


@dataclass(frozen=True)
class Curve(Generic[E]):
    """A polynomial, held as a recurrence in z - centre and not by its coefficients."""

    ring: OreRing[E]
    centre: Scalar
    recurrence: Recurrence

    @property
    def degree(self) -> int:
        return len(self.recurrence.blocks) - 1

    def log_leading_term(self, log_radius: float) -> float:
        """The log norm of the last basis polynomial's leading term, at a node of that radius.

        It is relative to the constant basis polynomial, and says how many bits the terms cancel.
        """
        size = norm_of(self.ring).base.field.size
        return sum(log_radius - size(block[0].length) for block in self.recurrence.blocks[1:])

    def space(self, samples: Samples) -> SampleSpace:
        """A space of other samples, in which the recurrence can be replayed."""
        return sample_space(self.ring, samples, self.centre, self.degree)

    def values(
        self, nodes: Sequence[object], side: Side, unit: Scalar
    ) -> tuple[Sequence[object], Scalar]:
        """`SampleSpace.values` at a column of nodes."""
        samples = Samples(nodes, (), len(nodes) if side == "left" else 0)
        return self.space(samples).values(self.recurrence, unit)

    def expand(self) -> Polynomial[E]:
        """The coefficients, which are the rows of the jet at zero."""
        length, base = self.degree + 1, self.ring.base
        jet = Samples([base.zero] * length, (), 0, links={k: k - 1 for k in range(1, length)})
        return Polynomial(self.ring, base.elements(self.space(jet).values(self.recurrence, 1)[0]))

    def residual(self, space: SampleSpace, f: Polynomial[E]) -> Foreign:
        """The target of one of this curve's spaces, less the values of f by Horner's rule."""
        coordinates, constants = norm_of(self.ring).base.coordinates, space.start(1)
        total = space.combine([0], constants[:1])
        for c in reversed(f.coefficients):
            scalars = [1, self.centre, *coordinates(c)]
            total = space.combine(scalars, [*space.apply([total]), total, *constants])
        return space.combine([1, -1], [space.target(), total])


class Validation(NamedTuple):
    """The degree that best predicts left-out samples, and log₂ of its relative error in that."""

    degree: int
    log_error: float


class Projection(Generic[E]):
    """The best approximations to some samples, degree by degree.

    Residuals are given as log₂ of their length over that of the values.

    Args:
        ring: An inexact ring that `has_norm`.
        samples: What to approximate.
        degree: The degree that will be asked for, if that is known.
        rank: The number of independent real conditions, if the rows are known to make fewer.

    Attributes:
        floor: A residual that rounding alone explains.
        tolerance: A residual that counts as zero.
        rows: The number of rows of positive weight.
        stiff: Whether the weights are so far apart that the rounding of heavy rows could hide the
            light ones. Then all is judged without the weights as well.
    """

    def __init__(
        self,
        ring: OreRing[E],
        samples: Samples,
        degree: int | None = None,
        rank: int | None = None,
    ) -> None:
        base, weights = norm_of(ring).base, samples.weights
        self.ring, self.samples, self._field = ring, samples, base.field
        bits, positive = precision(base), list(filter(None, weights or ()))
        # The model's level of rounding is for the worst row, and a mean is two bits smaller.
        self.floor = 3 - bits
        self.tolerance = max(levels(base).tolerance, self.floor + 2)
        # A loose or a strict tolerance says little about which basis vectors are mere rounding.
        self._vanishing = min(max(self.tolerance, 0.75 * self.floor), 0.5 * self.floor)
        self.stiff = bool(positive) and (
            log_ratio(base.field, max(positive), min(positive)) - bits > self._vanishing
        )
        every = range(len(samples.nodes))
        used = every if weights is None else list(compress(every, weights))
        self.rows = len(used)
        self._rank = base.dimension * self.rows if rank is None else rank
        # A median keeps the digits of nodes that lie far from zero, whatever outliers there are.
        some = [base(samples.nodes[n]) for n in used[:: self.rows // 16 + 1]]
        self._centre = sorted(base.coordinates(x)[0] for x in some)[len(some) // 2]
        expected = min(self.rows, tuning.USUAL_FIT_DEGREE if degree is None else degree)
        self.space = space = sample_space(ring, samples, self._centre, expected)
        if degree is not None:
            space.reserve(min(base.dimension * (degree + 1), self._rank) // space.width)
        gauge = self._unweighted_length if self.stiff else None
        self.arnoldi = Arnoldi(base.field, space, self._rank, self._vanishing, gauge)
        if not self.relative(self.arnoldi.distances[0]) < math.inf:
            raise NonFiniteError(f"the weighted values overflow in {base.field}")
        self._unweighted_target = gauge and gauge(self.arnoldi.residual)

    def _unweighted_length(self, vector: Foreign) -> Scalar:
        return self.space.length(self.space.unweighted(vector))

    @property
    def degree(self) -> int:
        """The degree reached."""
        return len(self.arnoldi.distances) - 2

    def reach(self, degree: int) -> bool:
        """Go on to `degree`; false if the samples cannot tell such polynomials from lower ones."""
        while self.degree < degree and self.arnoldi.grow():
            pass
        return self.degree >= degree

    def relative(self, length: Scalar) -> float:
        """log₂ of a length over that of the values."""
        return log_ratio(self._field, length, self.arnoldi.distances[0])

    def measure(self, vector: Foreign) -> list[float]:
        """The `relative` length of a vector; if the weights are stiff, then also without them."""
        found = [self.relative(self.space.length(vector))]
        if self.stiff:
            length = self._unweighted_length(vector)
            found.append(log_ratio(self._field, length, self._unweighted_target))
        return found

    def residual(self, degree: int) -> float:
        """That of the best polynomial of a degree that has been reached, or of zero for -1."""
        return self.relative(self.arnoldi.distances[degree + 1])

    def spare(self, degree: int) -> int:
        """The number of real conditions beyond those that the degree can always meet."""
        return self._rank - self.arnoldi.dimensions[degree + 1]

    def noise(self, degree: int) -> float:
        """The residual for each spare condition. It stops falling where only noise is left."""
        return self.residual(degree) - math.log2(max(self.spare(degree), 1)) / 2

    def effort(self) -> float:
        """The work done so far, in units of a few seconds."""
        work = self.rows * self.degree**2
        in_arrays = not isinstance(self.space, ListSpace)
        return work / (tuning.FIT_WORK_IN_ARRAYS if in_arrays else tuning.FIT_WORK_IN_LISTS)

    def stalls(self, goal: float, patience: float = 1) -> bool:
        """Whether the `effort` exceeds `patience`, and `goal` is five times as far at this pace."""
        gain = self.noise(self.degree // 2) - self.noise(self.degree)
        return self.effort() > patience and self.residual(self.degree) - goal > 8 * gain

    def cross_validate(self) -> Validation:
        """The degree whose fit predicts each sample best from all the others.

        A lower degree is preferred if the gain of the best may well be chance. Very heavy samples
        are constraints, and are never left out. The search ends when some sample is no longer
        determined by the others, or long after the last gain.
        """
        weights = self.samples.weights
        tested = [True] * len(self.samples.nodes)
        if weights is not None:
            median = sorted(filter(None, weights))[(self.rows - 1) // 2]
            tested = [w / tuning.CONSTRAINT_WEIGHT <= median for w in weights]
        degrees = takewhile(self.reach, count(-1))
        dimensions = (self.arnoldi.dimensions[degree + 1] for degree in degrees)
        lengths = self.space.leave_one_out(tested, dimensions, 2.0**self._vanishing)
        total = next(lengths) or self.arnoldi.distances[0]
        errors, best = list[float](), 0
        chance = math.log2(1 + tuning.CHANCE_GAIN / self.rows) / 2
        for degree, length in enumerate(lengths):
            errors.append(max(log_ratio(self._field, length, total), self.floor + 2))
            best = degree if errors[degree] < errors[best] - chance else best
            weary = degree > 2 * best + tuning.USUAL_FIT_DEGREE and self.effort() > 0.1
            if weary or errors[degree] <= self.floor + 2:
                break
        return Validation(best, errors[best] if errors else 0.0)

    def curve(self, degree: int) -> Curve[E]:
        """The best polynomial of a degree that has been reached."""
        return Curve(self.ring, self._centre, self.arnoldi.recurrence.head(degree + 1))

    def polynomial(self, degree: int) -> Polynomial[E]:
        """The coefficients of `curve`; refined once, and tidied, if that leaves them as near."""
        curve, space = self.curve(degree), self.space

        def log_residual(f: Polynomial[E]) -> float:
            return max(self.relative(space.length(curve.residual(space, f))), self.floor - 2)

        f = curve.expand()
        residual = curve.residual(space, f)
        if self.relative(space.length(residual)) == math.inf:
            return f
        overlaps = space.project([residual], 0)[1][0][: len(curve.recurrence.coefficients)]
        g = f + replace(curve, recurrence=curve.recurrence._replace(coefficients=overlaps)).expand()
        return min(self._tidied(g), g, f, key=log_residual)

    def log_radius(self) -> float:
        """The largest log norm of a node."""
        return self.ring.base.largest(self.ring.base.elements(self.samples.nodes))

    def _tidied(self, f: Polynomial[E]) -> Polynomial[E]:
        """f without the coordinates whose terms are mere rounding beside its largest one."""
        base, field, radius = norm_of(self.ring).base, self._field, self.log_radius()
        terms = [(c, k and k * radius) for k, c in enumerate(f.coefficients)]
        least = max((base.size(c) + power for c, power in terms), default=0) + self.floor - 2
        kept = [
            x if field.size(x) + power > least else field(0)
            for c, power in terms
            for x in base.coordinates(c)
        ]
        return from_coordinates(self.ring, kept)


Vector = list[Scalar]


def _dot(u: Iterable[Scalar], v: Iterable[Scalar]) -> Scalar:
    return sum(map(mul, u, v))


class ListSpace(Generic[E]):
    """The default `SampleSpace`, over any inexact field.

    A vector lists the coordinates of all rows, each times the root of its weight and of its square
    in the `Norm`. Z multiplies a row by its node, on the row's side, and is a sparse matrix.
    """

    width = 1

    def __init__(self, ring: OreRing[E], samples: Samples, centre: Scalar) -> None:
        norm = norm_of(ring)
        base, field, order = norm.base, norm.base.field, norm.base.dimension
        self._samples, self._base, self._field, self._zero = samples, base, field, field(0)
        self._rows = [slice(n * order, (n + 1) * order) for n in range(len(samples.nodes))]
        self._basis: list[Vector] = []
        self._operator: list[list[tuple[int, Scalar]]] = []
        with field.context():
            self._lengths = lengths = list(map(field.sqrt, norm.squares))
            roots = [field.sqrt(field(w)) for w in samples.weights or [1] * len(self._rows)]
            self._roots = [root for root in roots for _ in lengths]
            self._scales = [root * length for root in roots for length in lengths]
            for n, node in enumerate(base.elements(samples.nodes)):
                times = ring.core.view("left" if n < samples.left else "right").mul
                a = node - base.scalar(centre)
                images = [base.coordinates(times(e, a)) for e in base.basis()]
                for m, row in enumerate(zip(*images, strict=True)):
                    terms = [(k, x * lengths[m] / lengths[k]) for k, x in enumerate(row) if x]
                    terms = [(n * order + k, x) for k, x in terms]
                    if (source := samples.links.get(n)) is not None:
                        terms.append((source * order + m, roots[n] / roots[source]))
                    self._operator.append(terms)

    def _vector(self, rows: Sequence[E]) -> Vector:
        coordinates = (x for row in rows for x in self._base.coordinates(row))
        with self._field.context():
            return list(map(mul, coordinates, self._scales))

    def start(self, width: int) -> list[Vector]:
        base, rows, links = self._base, range(len(self._rows)), self._samples.links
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

    def unweighted(self, vector: Vector) -> Vector:
        with self._field.context():
            return [root and x / root for x, root in zip(vector, self._roots, strict=True)]

    def _less(self, v: Vector, scalars: Sequence[Scalar], vectors: Sequence[Vector]) -> Vector:
        """v - Σ scalar·vector. Real nodes and one-sided problems leave many scalars zero."""
        terms = [term for term in zip(scalars, vectors, strict=True) if term[0]]
        with self._field.context():
            return list(map(sub, v, self.combine(*zip(*terms, strict=True)))) if terms else v

    def _over(self, vector: Vector, length: Scalar) -> Vector:
        with self._field.context():
            return [x / length for x in vector]

    def reserve(self, count: int) -> None:
        """Lists grow as needed."""

    def append(self, vector: Vector, length: Scalar) -> Vector:
        self._basis.append(self._over(vector, length))
        return self._basis[-1]

    def project(
        self, vectors: Sequence[Vector], first: int
    ) -> tuple[list[Vector], list[list[Scalar]]]:
        basis = self._basis[first:]
        with self._field.context():
            overlaps = [[_dot(q, v) for q in basis] for v in vectors]
        return [self._less(v, h, basis) for v, h in zip(vectors, overlaps, strict=True)], overlaps

    def _heads(self, recurrence: Recurrence) -> Iterator[tuple[Vector, Vector]]:
        """For each degree, the vector of that head and its last basis vector."""
        with self._field.context():
            blocks, coefficients, _ = recurrence.flattened(self._lengths)
        basis: list[Vector] = []
        total, first = [self._zero] * len(self._scales), 0
        for block in blocks:
            candidates = self.apply(basis[first:]) if basis else self.start(1)
            first = len(basis)
            for source, overlaps, length in block:
                basis.append(self._over(self._less(candidates[source], overlaps, basis), length))
            total = self.combine([1, *coefficients[first : len(basis)]], [total, *basis[first:]])
            yield total, basis[-1]

    def replay(self, recurrence: Recurrence, degrees: Sequence[int]) -> list[Vector]:
        heads = [head for head, _ in self._heads(recurrence)]
        return [heads[degree] for degree in degrees]

    def values(self, recurrence: Recurrence, unit: Scalar) -> tuple[Sequence[object], Scalar]:
        *_, (total, last) = self._heads(recurrence)
        base, field, rows = self._base, self._field, self._rows
        with field.context():
            flat = [x / scale for x, scale in zip(total, self._scales, strict=True)]
            if any(x - x for x in flat):
                raise NonFiniteError(f"a result overflowed in {field}")
            gains = [self.length(last[row]) / max(self.length(total[row]), unit) for row in rows]
        values = [base.from_coordinates(flat[row]) for row in rows]
        if has(base, Arrays):
            values = require(base, Arrays, "an array").like(self._samples.nodes, values)
        return values, max(gains, default=self._zero)

    def leave_one_out(
        self, tested: Sequence[bool], dimensions: Iterable[int], least: float
    ) -> Iterator[Scalar]:
        """Each basis vector updates the inverse of each 1 - H by Sherman and Morrison's formula."""
        rows, residual, first = list(compress(self._rows, tested)), self.target(), 0
        inverses = [[list(self._base.coordinates(e)) for e in self._base.basis()] for _ in rows]
        for last in dimensions:
            block, first = self._basis[first:last], last
            with self._field.context():
                residual = self._less(residual, [_dot(q, residual) for q in block], block)
                errors = []
                for row, inverse in zip(rows, inverses, strict=True):
                    for q in block:
                        image = [_dot(line, q[row]) for line in inverse]
                        if (pivot := 1 - _dot(q[row], image)) <= least:
                            return
                        for line, x in zip(inverse, image, strict=True):
                            line[:] = [a + x * y / pivot for a, y in zip(line, image, strict=True)]
                    errors += [_dot(line, residual[row]) for line in inverse]
            yield self.length(errors)
