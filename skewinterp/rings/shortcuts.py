"""Shortcuts: operations on whole vectors that a backend may do faster than the generic code.

The class `Shortcuts`, at the end, lists them all. Before it stand the types that they exchange with
the algorithms: the table of Newton's pass, whose recurrence is in `interpolation/newton.py`; its
images modulo primes; the samples of least squares; and the rows of a matrix of polynomials.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Generic, Literal, NamedTuple, Protocol, Self, TypeVar, runtime_checkable

from skewinterp.arithmetic import Scalar
from skewinterp.linalg.elimination import Elimination, Rows
from skewinterp.linalg.reconstruction import Guess, TaskMap
from skewinterp.rings.foreign import Foreign

__path__: list[str] = []  # This lets `_moved.py` find the former submodule that pickles name.

Side = Literal["left", "right"]
"""Where the divisor stands."""

SIDES: tuple[Side, Side] = ("left", "right")

T = TypeVar("T")


class Condition(NamedTuple, Generic[T]):
    """f has `value` at `node` on `side`. It is the condition `number` of that side, from 0."""

    side: Side
    node: T
    value: T
    number: int = 0


Orders = Sequence[int]
"""For each condition an order m, which makes its value the Taylor coefficient f⁽ᵐ⁾(node)/m!.

A *jet* is a run of conditions at one node and side with the orders 0, 1, 2, …, peeled in that
order. Multiplying a jet's entries v by the node becomes the Jordan block, vₘ·γ + vₘ₋₁, and its
weights start as 1, 0, 0, …. Where a class has jets on both sides, each of its left conditions
forms a `Pair` with each of its right ones, so that a condition may have several partners.
Only the shortcuts `jet_table` and `jet_residues` are given such conditions.
"""


class Pair(NamedTuple, Generic[T]):
    """The positions of a left and a right condition in one class, and their (L_α f)^r(β)."""

    left: int
    right: int
    shift: T


class Step(NamedTuple, Generic[T]):
    """f = value + (z - node)·g on the left side, and f = value + g·(z - node) on the right."""

    side: Side
    node: T
    value: T


class Table(Protocol):
    """The pending conditions of Newton's algorithm, known by their original positions."""

    def farthest(self) -> int:
        """The pending condition with the largest product of distances to the peeled ones."""

    def peel(self, position: int, partner: int | None) -> None:
        """Make a condition the next step, and rewrite the others as conditions on what is left.

        `partner` is the other member of its pair, if that is still pending; with jets, the first.
        """

    def steps(self) -> Sequence[Step[Any]]:
        """The steps so far."""

    def expand(self) -> Sequence[Any]:
        """The coefficients of the polynomial that the steps describe."""


@runtime_checkable
class InexactTable(Table, Protocol):
    """A table that estimates its residual, so that a pass can stop when only rounding is left.

    The residual is the most by which the steps so far differ from a pending value.

    Attributes:
        log_largest: The log norm of the largest value, which is the residual before any step.
    """

    log_largest: float

    def scale_pivots(self, log_scales: Sequence[int]) -> None:
        """Before the first step, divide each condition's distances and residual by 2^its scale."""

    def peel_many(self, limit: int, log_enough: float) -> tuple[Sequence[int], float]:
        """Peel the farthest condition, and up to `limit` while the residual exceeds `log_enough`.

        It returns their positions and the log norm of the residual. If that exceeds `log_enough`,
        any number between the two will do.
        """

    def first_steps(self, count: int) -> Sequence[Step[Any]]:
        """The first steps, even if later ones have overflowed."""


Schedule = Sequence[tuple[int, int | None]]
"""The arguments of `Table.peel`, call by call."""


class Residues(Protocol):
    """An interpolation problem with rational coordinates, seen modulo blocks of primes.

    The backend chooses what a block and an image are. They, and this object, must pickle.

    Attributes:
        estimate: About how many blocks an answer of the usual size takes.
    """

    estimate: int

    def blocks(self) -> Iterator[Any]:
        """Blocks of primes, of which no two have a prime in common."""

    def solve(self, schedule: Schedule, block: Any) -> Any:
        """The *image* of the solution: its coefficients modulo the lucky primes of a block."""

    def reconstruct(self, images: Sequence[Any], margin: int, /) -> Guess | None:
        """Guess the coordinates of all coefficients, or return `None` if more primes are needed.

        The guess is (numerators, denominator, modulus), with numerators ≡ denominator·images. It
        is accepted if the modulus is `margin` bits longer than all the other numbers.
        """

    def elements(self, numerators: Sequence[int], denominator: int) -> list[Any]:
        """The elements that have these coordinates, one after the other."""


Part = Literal["solutions", "lowest", "echelon", "steps"]
"""A part of a solution set, and what its images hold for some sets of data at the same nodes.

A polynomial is given by N coefficients, lowest first. Its *pivot* is its last non-zero coordinate.

- "solutions": the solution for each set of data.
- "lowest": the solution for the last set, reduced to zeros at the pivots of the others, which are
  homogeneous. Then, as a certificate, those rows of their reduced echelon form whose pivot might
  be too low because of an unlucky prime: it lies below some coordinate that is no pivot, and is
  not the pivot of z times another row.
- "echelon": the data are homogeneous, so each solution is P·x, for the left minimal polynomial P.
  For each x of the reduced echelon basis, the highest pivot first: P·x, and then the coefficients
  of x from the lowest pivot upwards.
- "steps": for each step of the Newton form of one set, the sum of the nodes so far, and its value.
"""


@runtime_checkable
class SolutionSetResidues(Residues, Protocol):
    """`Residues` that can find every part of a solution set, and hand their tasks to `run`."""

    def for_part(self, part: Part, data: Sequence[Sequence[Any]]) -> Self:
        """The same nodes with other sets of `data`. A set lists all values, and then all shifts."""

    def reconstruct_groups(
        self, images: Sequence[Any], margins: Sequence[int], run: TaskMap
    ) -> Sequence[Guess | None]:
        """For the part "steps": a guess for each step, with its own margin."""

    def reconstruct(self, images: Sequence[Any], margin: int, run: TaskMap = map) -> Guess | None:
        """As in `Residues`."""

    def elements(
        self, numerators: Sequence[int], denominator: int, run: TaskMap = map
    ) -> list[Any]:
        """As in `Residues`."""


class Samples(NamedTuple):
    """Rows with a node and a value. A column is a list of elements, or an array of the backend.

    Attributes:
        nodes: The node of each row.
        values: What a polynomial should give in each row; none, if it is only to be evaluated.
        left: The number of left rows. They come first.
        weights: A non-negative scalar for the squared residual of each row; `None` for ones.
        links: A plain row holds the value of f, and for z·f that is multiplied by the node. A row
            in `links` then also gains the entry of the row that it maps to, and is zero for
            constants. Taylor coefficients and shifts are such rows.
    """

    nodes: Sequence[object]
    values: Sequence[object]
    left: int
    weights: Sequence[Scalar] | None = None
    links: Mapping[int, int] = {}


class SampleSpace(NamedTuple):
    """The coordinates of `Samples`, in lists of scalars or in arrays of doubles.

    Attributes:
        nodes: Those of each node less a real centre.
        values: Those of each value.
        column: Turns an array of coordinates into elements, as `ring.like` the nodes.
    """

    nodes: Rows
    values: Rows
    column: Callable[[Foreign], Sequence[object]]


T_co = TypeVar("T_co", covariant=True)

Grid = Sequence[Sequence[T]]
"""The rows of a matrix."""


class PolynomialRows(Protocol[T_co]):
    """The rows of a matrix of polynomials, which change in place under row operations.

    The formulas are for the right side. On the left side, all products are reversed.
    """

    def degrees(self, row: int) -> Sequence[int]:
        """The degree of each entry of a row; -1 for zero."""

    def reduce(self, row: int, by: int, column: int) -> None:
        """Subtract q·(row `by`), with the q that leaves a remainder in this column.

        The divisor is monic.
        """

    def normalise(self, row: int, column: int) -> T_co:
        """Multiply a row by the c⁻¹ that makes its entry in this column monic, and return c."""

    def coefficients(self, row: int) -> Sequence[Sequence[T_co]]:
        """The coefficients of each entry of a row."""


class Shortcuts(Generic[T]):
    """Fast operations. This base class offers none.

    A subclass overrides some methods and lists them in `thresholds`, each with the least work
    at which it pays. Work is the number of products that the generic code would need, roughly.
    Polynomials are coefficient sequences, lowest first, standing left of z. Arguments have a
    non-zero leading coefficient; results need not.
    """

    thresholds: Mapping[str, int] = MappingProxyType({})

    def pays(self, operation: str, work: int) -> bool:
        """Whether `operation` is on offer and worth its cost of entry."""
        return operation in self.thresholds and work >= self.thresholds[operation]

    def multiply(self, f: Sequence[T], g: Sequence[T]) -> Sequence[T]:
        """f·g, of non-zero f and g."""
        raise NotImplementedError

    def divide(self, f: Sequence[T], g: Sequence[T], side: Side) -> tuple[Sequence[T], Sequence[T]]:
        """Quotient and remainder, for deg f ≥ deg g ≥ 0."""
        raise NotImplementedError

    def nearest_quotient(
        self, f: Sequence[T], g: Sequence[T], side: Side, bounds: Sequence[float]
    ) -> Sequence[T] | None:
        """An inexact q with f ≈ q·g, or g·q on the left; `None` leaves it to the generic code.

        Each power of z gives an equation, whose error has the log norm in `bounds`. Eliminate from
        the top, each time by the equation whose pivot is largest beside its error so far.
        """
        raise NotImplementedError

    def gcd(self, f: Sequence[T], g: Sequence[T], side: Side) -> Sequence[T]:
        """A greatest common divisor of non-zero f and g, not necessarily monic."""
        raise NotImplementedError

    def lcm(self, f: Sequence[T], g: Sequence[T], side: Side) -> Sequence[T]:
        """A least common multiple of non-zero f and g, not necessarily monic."""
        raise NotImplementedError

    def xgcd(
        self, f: Sequence[T], g: Sequence[T], side: Side
    ) -> tuple[Sequence[T], Sequence[T], Sequence[T]]:
        """(d, u, v) for non-zero f and g: a gcd, not necessarily monic, and Euclid's cofactors."""
        raise NotImplementedError

    def central_multiple(self, f: Sequence[T]) -> Sequence[T]:
        """A non-zero multiple of a non-zero f that commutes with all polynomials."""
        raise NotImplementedError

    def independent(self, nodes: Sequence[T], side: Side) -> Sequence[int]:
        """The positions of the nodes that are no zeros of the earlier ones' minimal polynomial."""
        raise NotImplementedError

    def linear_factors(
        self, f: Sequence[T], points: Sequence[T], side: Side
    ) -> tuple[Sequence[T], Sequence[T]]:
        """Divide out a z - α on `side` for each point in turn; return the α, and the quotient.

        Each α is the zero that what is left of f has in the class of the point, or the point
        itself where the whole class is a zero. Only exact quaternion algebras are asked.
        """
        raise NotImplementedError

    def evaluate(self, f: Sequence[T], nodes: Any, side: Side) -> Any:
        """The values of a non-zero f, as `ring.like(nodes, values)` would return them.

        `nodes` is a list of elements, or an array as the user gave it.
        """
        raise NotImplementedError

    def misses(
        self, f: Sequence[T], conditions: Sequence[tuple[T, T]], side: Side
    ) -> tuple[float, float]:
        """The log norms of f's largest residual at a (node, value), and of the largest value."""
        raise NotImplementedError

    def expand(self, steps: Sequence[Step[T]], innermost: T) -> Sequence[T]:
        """Multiply out a Newton form whose last g is the constant `innermost`."""
        raise NotImplementedError

    def table(self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]]) -> Table | None:
        """A table of independent conditions; `None` leaves these to the generic one."""
        return self.jet_table(conditions, pairs, ())

    def residues(self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]]) -> Residues:
        """Independent conditions, ready to be solved modulo primes."""
        return self.jet_residues(conditions, pairs, ())

    def jet_table(
        self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]], orders: Orders
    ) -> Table | None:
        """`table`, for conditions of which some are on derivatives."""
        raise NotImplementedError

    def jet_residues(
        self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]], orders: Orders
    ) -> Residues:
        """`residues`, for conditions of which some are on derivatives."""
        raise NotImplementedError

    def evaluate_form(self, steps: Sequence[Step[T]], nodes: Any, side: Side, scale: T) -> Any:
        """`evaluate`, for a Newton form in z/scale of at least one step. `scale` is a scalar."""
        raise NotImplementedError

    def read_samples(
        self, left: Sequence[object], right: Sequence[object], weights: Sequence[object] | None
    ) -> Samples | None:
        """Many (node, value) pairs and their weights as arrays; `None` leaves them to the ring."""
        raise NotImplementedError

    def sample_space(self, samples: Samples, centre: Any) -> SampleSpace:
        """The vectors of inexact least squares. `centre` is a scalar."""
        raise NotImplementedError

    def matrix_product(self, left: Grid[T], right: Grid[T]) -> Grid[T]:
        """The product of two matrices of coefficients, neither of them empty."""
        raise NotImplementedError

    def solve_regular(self, rows: Grid[T], targets: Grid[T], side: Side) -> Grid[T] | None:
        """The X with A·X = B, for a square A. On the left side, products are reversed.

        It returns `None` if A is singular. An inexact ring also does so if A is nearly singular,
        or if any equation is not met within the tolerance.
        """
        raise NotImplementedError

    def eliminate(
        self, rows: Grid[T], units: Grid[float], log_tolerance: float, side: Side
    ) -> Elimination:
        """Inexact elimination with complete pivoting, among the columns that have `units`.

        The next pivot is the entry that is largest in its unit, a log norm. An entry counts as
        zero if it is within the tolerance of the terms that made it, as in `linalg.elimination`.
        On the left side, rows are multiplied from the right.
        """
        raise NotImplementedError

    def polynomial_rows(self, rows: Grid[Sequence[T]], side: Side) -> PolynomialRows[T]:
        """A matrix of polynomials, each given by its coefficients, ready for row operations."""
        raise NotImplementedError

    def vector_interpolation(
        self, nodes: Sequence[T], vectors: Grid[T], shifts: Sequence[int], side: Side
    ) -> Grid[Sequence[T]]:
        """Any basis of the vectors of polynomials that meet these conditions.

        The closer it is to the Popov form for these shifts, the less work is left.
        """
        raise NotImplementedError
