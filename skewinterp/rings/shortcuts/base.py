"""The list of shortcuts, none of which is on offer by default."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, Generic, Protocol, TypeVar

from skewinterp.linalg.elimination import Elimination
from skewinterp.rings.samples import Samples, SampleSpace
from skewinterp.rings.shortcuts.residues import Residues
from skewinterp.rings.shortcuts.tables import Condition, Orders, Pair, Side, Step, T, Table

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

        Each power of z gives an equation, whose error has the size in `bounds`. Eliminate from
        the top, each time by the equation whose pivot is largest beside that.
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
        """The sizes of an inexact f's largest miss at a (node, value), and of the largest value."""
        raise NotImplementedError

    def expand(self, steps: Sequence[Step[T]], innermost: T) -> Sequence[T]:
        """Multiply out a Newton form whose last g is the constant `innermost`."""
        raise NotImplementedError

    def table(self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]]) -> Table | None:
        """A table of independent conditions; `None` leaves these to the generic one."""
        raise NotImplementedError

    def residues(self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]]) -> Residues:
        """Independent conditions, ready to be solved modulo primes."""
        raise NotImplementedError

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
        self, rows: Grid[T], scales: Grid[float], log_tolerance: float, side: Side
    ) -> Elimination:
        """Inexact elimination with complete pivoting, among the columns that have `scales`.

        The next pivot is the entry that is largest beside its scale, a log norm, for as long as
        that ratio exceeds the tolerance. On the left side, rows are multiplied from the right.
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
