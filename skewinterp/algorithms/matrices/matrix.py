"""The type `Matrix`: reading, arithmetic and printing, and the way to its linear algebra.

Over a ring of coefficients the work is done in `linear_systems`, and over a polynomial ring in
`normal_forms`. Each is written for one side, and gets the transposed matrix for the other.
"""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, Generic, Literal, TypeVar, cast, overload

from skewinterp.algorithms.matrices import linear_systems
from skewinterp.algorithms.matrices.linear_systems import linear_system, transposed
from skewinterp.algorithms.matrices.normal_forms import RowModule, hermite_shifts, require_exact
from skewinterp.arithmetic import power
from skewinterp.errors import (
    CoercionError,
    DivisionByZeroError,
    InconsistentError,
    InputError,
    SkewInterpError,
    UnsupportedError,
)
from skewinterp.notation import quoted, to_latex
from skewinterp.notation.writing import written
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings import foreign
from skewinterp.rings.base import MatrixBase
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.foreign import Foreign, is_collection, shape_of
from skewinterp.rings.protocols import E, Element, Field, Quadratic, SkewField, has

C = TypeVar("C", bound=Element)
By = Literal["rows", "columns"]
Shifts = Iterable[int] | None
Ring = SkewField[E] | PolynomialRing[Any]
AnyRing = Ring[E] | Field[E]


class Matrix(MatrixBase, Generic[E]):
    """An immutable matrix over a ring of coefficients or over a `PolynomialRing`.

    Args:
        ring: The ring of the entries.
        rows: Lists of anything that the ring takes in, such as text; or an array, which has the
            shape (n, m, 4) for quaternions.
        columns: The number of columns. Only a matrix without rows needs it.

    Attributes:
        ring: The ring of the entries.
        rows: The entries, row by row.
        shape: The numbers of rows and of columns.

    >>> from skewinterp import backend
    >>> A = Matrix(backend("gmp"), [["i", 1], ["j", "k"]])
    >>> A * A
    [[-1 + j,  i + k],
     [-i - k, -1 + j]]
    >>> A.rank(), A.transpose().rank()
    (1, 2)
    """

    __array_ufunc__ = None
    __iter__ = None  # Python would otherwise try A[0], A[1], …

    @overload
    def __init__(
        self: Matrix[Polynomial[C]],
        ring: PolynomialRing[C],
        rows: Foreign,
        columns: int | None = None,
    ) -> None: ...
    @overload
    def __init__(self, ring: AnyRing[E], rows: Foreign, columns: int | None = None) -> None: ...
    def __init__(self, ring: AnyRing[Any], rows: Foreign, columns: int | None = None) -> None:
        ring = ring if isinstance(ring, PolynomialRing) else coefficient_ring(ring)
        if columns is None and len(shape_of(rows)) > 1:
            columns = rows.shape[1]
        rows = _read_rows(ring, rows.rows if isinstance(rows, Matrix) else rows)
        usual = len(rows[0]) if rows else 0
        width = usual if columns is None else read_count(columns, "the number of columns")
        for n, row in enumerate(rows):
            if len(row) != width:
                raise InputError(f"row {n} has the length {len(row)}, and should have {width}")
        self._hold(ring, rows, width)

    def _hold(self, ring: Ring[E], rows: Iterable[Iterable[Any]], width: int) -> None:
        self.ring = ring
        self.rows: tuple[tuple[E, ...], ...] = tuple(map(tuple, rows))
        self.shape = len(self.rows), width
        self._freeze(ring, self.rows, width)

    def _like(self, rows: Iterable[Iterable[Any]], width: int) -> Matrix[E]:
        """A matrix over the same ring, whose entries are known to lie in it."""
        matrix: Matrix[E] = object.__new__(Matrix)
        matrix._hold(self.ring, rows, width)
        return matrix

    @staticmethod
    def identity(ring: AnyRing[E], size: int) -> Matrix[E]:
        """The identity matrix with `size` rows and columns."""
        empty, span = Matrix(ring, []), range(read_count(size, "the size"))
        zero, one = empty.ring.zero, empty.ring.one
        return empty._like(([one if k == n else zero for k in span] for n in span), len(span))

    @overload
    def __getitem__(self, key: tuple[int, int]) -> E: ...
    @overload
    def __getitem__(self, key: tuple[int | slice, int | slice]) -> E | Matrix[E]: ...
    def __getitem__(self, key: tuple[int | slice, int | slice]) -> E | Matrix[E]:
        """`A[n, k]` is an entry. With a slice, as in `A[0, :]`, the result is a matrix."""
        if not isinstance(key, tuple) or len(key) != 2:
            raise CoercionError(f"write A[row, column], or A.rows[n] for a row; not A[{key!r}]")
        try:
            n, k = (range(size)[index] for size, index in zip(self.shape, key, strict=True))
        except IndexError:
            raise IndexError(f"a {self._dimensions} matrix has no entry {key}") from None
        if isinstance(n, int) and isinstance(k, int):
            return self.rows[n][k]
        rows, columns = ([index] if isinstance(index, int) else index for index in (n, k))
        return self._like(([self.rows[n][k] for k in columns] for n in rows), len(columns))

    def transpose(self) -> Matrix[E]:
        """The transposed matrix. Unless the ring is commutative, it may have another rank."""
        return self._like(transposed(self.rows, self.shape[1]), len(self.rows))

    def convert(self, ring: AnyRing[Any]) -> Matrix[Any]:
        """The same matrix over another backend, by that ring's `convert`."""
        empty = Matrix(ring, [])
        return empty._like((map(empty.ring.convert, row) for row in self.rows), self.shape[1])

    @property
    def _dimensions(self) -> str:
        return f"{self.shape[0]}×{self.shape[1]}"

    def _require_same_ring(self, other: Matrix[E]) -> None:
        if other.ring != self.ring:
            raise CoercionError(
                f"cannot mix matrices over {self.ring} and over {other.ring}. Move one with its "
                "convert(ring)"
            )

    def _require_square(self, what: str) -> None:
        if self.shape[0] != self.shape[1]:
            raise InputError(f"{what} needs a square matrix, and this one is {self._dimensions}")

    def _entrywise(self, operation: Callable[[E, E], E], other: object) -> Matrix[E]:
        if not isinstance(other, Matrix):
            raise CoercionError(f"expected a matrix to add or subtract, not {quoted(other)}")
        self._require_same_ring(other)
        if other.shape != self.shape:
            raise InputError(
                f"cannot add or subtract a {self._dimensions} and a {other._dimensions} matrix"
            )
        pairs = zip(self.rows, other.rows, strict=True)
        return self._like((map(operation, a, b) for a, b in pairs), self.shape[1])

    def __add__(self, other: Matrix[E]) -> Matrix[E]:
        return self._entrywise(operator.add, other)

    def __sub__(self, other: Matrix[E]) -> Matrix[E]:
        return self._entrywise(operator.sub, other)

    def __neg__(self) -> Matrix[E]:
        return self._like((map(operator.neg, row) for row in self.rows), self.shape[1])

    def __matmul__(self, other: Matrix[E]) -> Matrix[E]:
        if not isinstance(other, Matrix):
            return NotImplemented
        self._require_same_ring(other)
        length, width = other.shape
        if self.shape[1] != length:
            raise InputError(
                f"cannot multiply a {self._dimensions} matrix by a {other._dimensions} one"
            )
        if 0 in (*self.shape, width):
            return self._like([[self.ring.zero] * width] * len(self.rows), width)
        if isinstance(self.ring, PolynomialRing):
            return self._like(
                linear_systems.schoolbook_product(self.rows, other.rows, operator.mul), width
            )
        system = linear_system(self.ring, "right", self.rows, length)
        return self._like(system.times(other.rows), width)

    def _scalar(self, value: object) -> Any:
        ring = self.ring
        if isinstance(value, str) or is_collection(value):
            raise CoercionError(f"expected a Matrix or an element of {ring}, not {quoted(value)}")
        if not isinstance(ring, PolynomialRing):
            return ring.operand(value)
        return ring(value if isinstance(value, Polynomial) else [ring.base.operand(value)])

    def __mul__(self, other: object) -> Matrix[E]:
        if isinstance(other, Matrix):
            return self @ other
        c = self._scalar(other)
        return self._like(([x * c for x in row] for row in self.rows), self.shape[1])

    def __rmul__(self, other: object) -> Matrix[E]:
        c = self._scalar(other)
        return self._like(([c * x for x in row] for row in self.rows), self.shape[1])

    def __pow__(self, n: int) -> Matrix[E]:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        self._require_square("a power")
        one = Matrix.identity(self.ring, self.shape[1])
        return power(self.inverse() if n < 0 else self, abs(int(n)), one)

    def __bool__(self) -> bool:
        return any(x != self.ring.zero for row in self.rows for x in row)

    def __repr__(self) -> str:
        if 0 in self.shape:
            return f"<empty {self._dimensions} matrix>"
        texts = [list(map(written, row)) for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        lines = (", ".join(map(str.rjust, row, widths)) for row in texts)
        return "[" + ",\n ".join(f"[{line}]" for line in lines) + "]"

    def _repr_latex_(self) -> str:
        body = r" \\ ".join(" & ".join(to_latex(written(x)) for x in row) for row in self.rows)
        alignment = "c" * max(self.shape[1], 1)
        return rf"$\left(\begin{{array}}{{{alignment}}}{body}\end{{array}}\right)$"

    def rank(self) -> int:
        """The number of rows that are independent from the left, or columns from the right."""
        return self._algebra("the rank").rank()

    def determinant(self) -> E:
        """The determinant; if the ring is not commutative, a representative of Dieudonné's.

        That is defined only up to a product of commutators a·b·a⁻¹·b⁻¹. So its norm is
        determined for quaternions, and its degree for skew polynomials. It is zero just if the
        rows are dependent.
        """
        self._require_square("the determinant")
        return cast(E, self._algebra("the determinant").determinant())

    def inverse(self) -> Matrix[E]:
        """The inverse, with entries in the same ring.

        Raises:
            DivisionByZeroError: If there is none. A matrix of polynomials has one only if its
                determinant is a constant other than zero.
        """
        self._require_square("the inverse")
        solve = self.solve_left if isinstance(self.ring, PolynomialRing) else self.solve_right
        with suppress(InconsistentError):
            return solve(Matrix.identity(self.ring, len(self.rows)))
        if (rank := self.rank()) < len(self.rows):
            raise DivisionByZeroError(
                f"the {self._dimensions} matrix is singular: its rank is {rank}"
            )
        raise DivisionByZeroError(
            "the inverse is no matrix of polynomials, since the determinant is not constant. "
            "Invert it over FractionField(ring)"
        )

    def solve_left(self, target: Foreign) -> Matrix[E]:
        """An X with X·A = B. All others differ from it by combinations of `left_kernel()`.

        `target` is B: a matrix, its rows, or the entries of a single row.

        Raises:
            InconsistentError: If there is none.
        """
        return self._solve(target, "rows")

    def solve_right(self, target: Foreign) -> Matrix[E]:
        """An X with A·X = B. All others differ from it by combinations of `right_kernel()`.

        `target` is B: a matrix, its rows, or the entries of a single column.

        Raises:
            InconsistentError: If there is none.
        """
        return self._solve(target, "columns")

    def left_kernel(self) -> Matrix[E]:
        """A matrix whose rows are a basis of the x with x·A = 0; in Popov form for polynomials."""
        return self._like(self._algebra("a kernel", "rows").kernel(), self.shape[0])

    def right_kernel(self) -> Matrix[E]:
        """A matrix whose columns are a basis of the x with A·x = 0."""
        return self._like(self._algebra("a kernel", "columns").kernel(), self.shape[1]).transpose()

    def _by(self, by: By) -> Matrix[Any]:
        """The matrix whose rows are the rows, or the columns, of this one."""
        if by not in ("rows", "columns"):
            raise InputError(f'by must be "rows" or "columns", not {quoted(by)}')
        return self if by == "rows" else self.transpose()

    def _module(self, what: str, by: By) -> RowModule[Any]:
        """The module of the rows, which are divided on the right; or that of the columns."""
        if not isinstance(self.ring, PolynomialRing):
            raise UnsupportedError(
                f"{what} needs a matrix of polynomials. Write Matrix(PolynomialRing(A.ring), A)"
            )
        require_exact(self.ring, f"{what} over polynomials")
        seen = self._by(by)
        return RowModule(self.ring, "right" if by == "rows" else "left", seen.rows, seen.shape[1])

    def _algebra(
        self, what: str, by: By | None = None
    ) -> linear_systems.LinearSystem[Any] | RowModule[Any]:
        """What finds combinations of the rows or of the columns. An error names the job `what`.

        If either will do, it is the one that works on the matrix as it stands.
        """
        if isinstance(self.ring, PolynomialRing):
            return self._module(what, by or "rows")
        if by == "rows":
            return linear_system(self.ring, "left", self.transpose().rows, self.shape[0])
        return linear_system(self.ring, "right", self.rows, self.shape[1])

    def _read_target(self, target: Foreign, by: By) -> Matrix[E]:
        """The B of a system. A flat list is one row for X·A = B, and one column for A·X = B."""
        ring = self.ring
        if isinstance(target, Matrix):
            self._require_same_ring(target)
            return target
        quaternions = not isinstance(ring, PolynomialRing) and has(ring, Quadratic)
        if quaternions and shape_of(target)[1:] == (4,):
            raise CoercionError(
                "an array with four columns may be a vector of quaternions or a real matrix: "
                "give A.ring.elements(array) or Matrix(A.ring, array)"
            )
        if is_collection(target) and len(shape_of(target)) < 2:
            target = list(_listed(target, "B"))
            if not any(map(is_collection, target)):
                return Matrix(ring, [target])._by(by)
        return Matrix(ring, target)

    def _solve(self, target: Foreign, by: By) -> Matrix[E]:
        """The X that combines the rows, or the columns, of this matrix into those of B."""
        b = self._read_target(target, by)
        equation, across = ("X·A = B", "columns") if by == "rows" else ("A·X = B", "rows")
        targets = b._by(by)
        count, length = self._by(by).shape
        if targets.shape[1] != length:
            raise InputError(
                f"{equation} needs as many {across} in B as in A, but A is {self._dimensions} and "
                f"B is {b._dimensions}"
            )
        algebra = self._algebra("solving a system", by)
        if not b:
            return self._like([[self.ring.zero] * count] * len(targets.rows), count)._by(by)
        if not self or (found := algebra.solve(targets.rows)) is None:
            raise InconsistentError(f"{equation} has no solution over {self.ring}")
        return self._like(found, count)._by(by)

    @overload
    def popov_form(
        self, shifts: Shifts = None, by: By = "rows", transformation: Literal[False] = False
    ) -> Matrix[E]: ...
    @overload
    def popov_form(
        self, shifts: Shifts = None, by: By = "rows", *, transformation: Literal[True]
    ) -> tuple[Matrix[E], Matrix[E]]: ...
    @overload
    def popov_form(
        self, shifts: Shifts = None, by: By = "rows", transformation: bool = False
    ) -> Matrix[E] | tuple[Matrix[E], Matrix[E]]: ...
    def popov_form(
        self, shifts: Shifts = None, by: By = "rows", transformation: bool = False
    ) -> Matrix[E] | tuple[Matrix[E], Matrix[E]]:
        """The shifted Popov form P, a basis of the least degrees for the left module of the rows.

        In each row, the last entry with the largest degree plus shift is the *pivot*. Pivots are
        monic, move to the right from row to row, and exceed the rest of their column in degree.
        Zero rows come last.

        Args:
            shifts: An integer for each column; by default zeros.
            by: With "columns", all of this is mirrored, and M·U = P.
            transformation: Whether to return (P, U), with an invertible U for which U·M = P.

        >>> from skewinterp import named_ring
        >>> M = Matrix(named_ring("QQ(t)[D; d/dt]"), [["D^2", "t"], ["D", 1]])
        >>> M.popov_form()
        [[D,     1],
         [0, D - t]]
        """
        module = self._module("Popov's form", by)
        rows = module.popov(read_shifts(shifts, module.width), transformation)
        form = self._like((row[: module.width] for row in rows), module.width)
        unimodular = self._like((row[module.width :] for row in rows), len(rows))
        return (form._by(by), unimodular._by(by)) if transformation else form._by(by)

    @overload
    def hermite_form(
        self, by: By = "rows", transformation: Literal[False] = False
    ) -> Matrix[E]: ...
    @overload
    def hermite_form(
        self, by: By = "rows", *, transformation: Literal[True]
    ) -> tuple[Matrix[E], Matrix[E]]: ...
    @overload
    def hermite_form(
        self, by: By = "rows", transformation: bool = False
    ) -> Matrix[E] | tuple[Matrix[E], Matrix[E]]: ...
    def hermite_form(
        self, by: By = "rows", transformation: bool = False
    ) -> Matrix[E] | tuple[Matrix[E], Matrix[E]]:
        """The Hermite form: upper triangular by rows, and lower triangular by columns.

        It is `popov_form` with the first entry of a row that is not zero as its pivot.
        """
        width = self._module("Hermite's form", by).width
        return self.popov_form(hermite_shifts(width), by, transformation)

    def relation_basis(
        self, moduli: Iterable[object], shifts: Shifts = None, by: By = "rows"
    ) -> Matrix[E]:
        """The Popov basis of the rows p for which entry j of p·M lies in R·moduli[j].

        Args:
            moduli: A polynomial for each column. Zero asks for an exact relation.
            shifts: An integer for each entry of p; by default zeros.
            by: With "columns", the columns p for which entry j of M·p lies in moduli[j]·R.
        """
        module = self._module("a relation basis", by)
        given, count = _read_row(self.ring, moduli, "the moduli"), len(module.rows)
        if len(given) != module.width:
            wanted = f"{module.width} moduli for a {self._dimensions} matrix by {by}"
            raise InputError(f"expected {wanted}, not {len(given)}")
        return self._like(module.relations(given, read_shifts(shifts, count)), count)._by(by)


def _listed(values: Foreign, what: str) -> Iterable[Foreign]:
    if isinstance(values, foreign.Row):
        return list(values.values())
    if not is_collection(values) or isinstance(values, Mapping | set | frozenset):
        raise CoercionError(f"expected {what} as a list, not {quoted(values)}")
    return foreign.entries(values)


def _read_row(ring: Ring[Any], row: Foreign, what: str) -> list[Any]:
    """The entries of the row `what`, taken into `ring`. An error names the entry that caused it."""
    taken: list[Any] = []
    for x in _listed(row, what):
        try:
            taken.append(ring(x))
        except SkewInterpError as error:
            error.args = (f"{what}, entry {len(taken)}: {error}",)
            raise
    return taken


def _read_rows(ring: Ring[Any], rows: Foreign) -> list[list[Any]]:
    if foreign.is_library_matrix(rows):
        rows = rows.tolist()
    if len(shape_of(rows)) == 3 and not isinstance(ring, PolynomialRing):
        with suppress(SkewInterpError):  # `_read_row` raises it again, and names the entry.
            return list(map(ring.elements, rows))
    return [_read_row(ring, row, f"row {n}") for n, row in enumerate(_listed(rows, "the rows"))]


def read_count(value: object, what: str) -> int:
    """`value`, if it is an integer from 0 on."""
    if not isinstance(value, numbers.Integral) or value < 0:
        raise InputError(f"{what} must be an integer from 0 on, not {quoted(value)}")
    return int(value)


def read_shifts(shifts: Shifts, count: int) -> list[int]:
    """`count` integers, which are zeros by default."""
    given = [0] * count if shifts is None else list(_listed(shifts, "the shifts"))
    if len(given) != count or not all(isinstance(shift, numbers.Integral) for shift in given):
        raise InputError(f"expected {count} integers as shifts, not {quoted(given)}")
    return list(map(int, given))
