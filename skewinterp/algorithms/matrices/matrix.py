"""The type `Matrix`: reading, arithmetic and printing, and the way to its linear algebra.

Over a ring of coefficients the work is done in `linear_systems`, and over a polynomial ring in
`normal_forms`. Each is written for one side, and gets the transposed matrix for the other.
"""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import reduce
from typing import Any, Generic, Literal, TypeVar, cast, overload

from skewinterp.algorithms.matrices.linear_systems import LinearAlgebra, linear_algebra, transposed
from skewinterp.algorithms.matrices.normal_forms import Modules, hermite_shifts, require_exact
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
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.foreign import Foreign, Row, entries, is_collection
from skewinterp.rings.protocols import E, Element, Field, Quadratic, SkewField, has
from skewinterp.rings.shortcuts import Side
from skewinterp.rings.view import other_side

C = TypeVar("C", bound=Element)
By = Literal["rows", "columns"]
Shifts = Iterable[int] | None
AnyRing = SkewField[E] | Field[E] | PolynomialRing[Any]


class Matrix(Generic[E]):
    """An immutable matrix over a ring of coefficients or over a `PolynomialRing`.

    Args:
        ring: The ring of the entries.
        rows: Lists of anything that the ring takes in, such as text; or an array, which has the
            shape (n, m, 4) for quaternions.
        columns: The number of columns. Only a matrix without rows needs it.

    >>> from skewinterp import backend
    >>> A = Matrix(backend("gmp"), [["i", 1], ["j", "k"]])
    >>> A * A
    [[-1 + j,  i + k],
     [-i - k, -1 + j]]
    >>> A.rank(), A.transpose().rank()
    (1, 2)
    """

    __slots__ = ("_ring", "_rows", "_width")
    __array_ufunc__ = None
    __iter__ = None  # Python would otherwise try A[0], A[1], …
    _ring: SkewField[E] | PolynomialRing[Any]
    _rows: tuple[tuple[Any, ...], ...]
    _width: int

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
        self._ring = ring if isinstance(ring, PolynomialRing) else coefficient_ring(ring)
        if isinstance(rows, Matrix):
            rows, columns = rows.rows, rows.shape[1] if columns is None else columns
        elif columns is None and len(getattr(rows, "shape", ())) > 1:
            columns = rows.shape[1]
        self._rows = _read_rows(self._ring, rows)
        usual = len(self._rows[0]) if self._rows else 0
        self._width = usual if columns is None else read_count(columns, "the number of columns")
        for n, row in enumerate(self._rows):
            if len(row) != self._width:
                raise InputError(
                    f"row {n} has the length {len(row)}, and should have {self._width}"
                )

    def _like(self, rows: Iterable[Iterable[Any]], width: int) -> Matrix[E]:
        """A matrix over the same ring, whose entries are known to lie in it."""
        matrix: Matrix[E] = object.__new__(Matrix)
        matrix._ring, matrix._rows, matrix._width = self._ring, tuple(map(tuple, rows)), width
        return matrix

    @staticmethod
    def identity(ring: AnyRing[E], size: int) -> Matrix[E]:
        """The identity matrix with `size` rows and columns."""
        empty, span = Matrix(ring, []), range(read_count(size, "the size"))
        zero, one = empty.ring.zero, empty.ring.one
        return empty._like(([one if k == n else zero for k in span] for n in span), len(span))

    @property
    def ring(self) -> SkewField[E] | PolynomialRing[Any]:
        """The ring of the entries."""
        return self._ring

    @property
    def rows(self) -> tuple[tuple[E, ...], ...]:
        """The entries, row by row."""
        return self._rows

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self._rows), self._width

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
        return self._like(([self._rows[n][k] for k in columns] for n in rows), len(columns))

    def transpose(self) -> Matrix[E]:
        """The transposed matrix. Unless the ring is commutative, it may have another rank."""
        return self._like(transposed(self._rows, self._width), len(self._rows))

    def convert(self, ring: AnyRing[Any]) -> Matrix[Any]:
        """The same matrix over another backend, by that ring's `convert`."""
        empty = Matrix(ring, [])
        return empty._like((map(empty.ring.convert, row) for row in self._rows), self._width)

    @property
    def _dimensions(self) -> str:
        return f"{len(self._rows)}×{self._width}"

    def _require_same_ring(self, other: Matrix[E]) -> None:
        if other._ring != self._ring:
            raise CoercionError(
                f"cannot mix matrices over {self._ring} and over {other._ring}. Move one with its "
                "convert(ring)"
            )

    def _require_square(self, what: str) -> None:
        if len(self._rows) != self._width:
            raise InputError(f"{what} needs a square matrix, and this one is {self._dimensions}")

    def _entrywise(self, operation: Callable[[E, E], E], other: object) -> Matrix[E]:
        if not isinstance(other, Matrix):
            raise CoercionError(f"expected a matrix to add or subtract, not {quoted(other)}")
        self._require_same_ring(other)
        if other.shape != self.shape:
            raise InputError(
                f"cannot add or subtract a {self._dimensions} and a {other._dimensions} matrix"
            )
        pairs = zip(self._rows, other._rows, strict=True)
        return self._like((map(operation, a, b) for a, b in pairs), self._width)

    def __add__(self, other: Matrix[E]) -> Matrix[E]:
        return self._entrywise(operator.add, other)

    def __sub__(self, other: Matrix[E]) -> Matrix[E]:
        return self._entrywise(operator.sub, other)

    def __neg__(self) -> Matrix[E]:
        return self._like((map(operator.neg, row) for row in self._rows), self._width)

    def __matmul__(self, other: Matrix[E]) -> Matrix[E]:
        if not isinstance(other, Matrix):
            return NotImplemented
        self._require_same_ring(other)
        ring, width = self._ring, other._width
        if self._width != len(other._rows):
            raise InputError(
                f"cannot multiply a {self._dimensions} matrix by a {other._dimensions} one"
            )
        if 0 in (*self.shape, width):
            return self._like([[ring.zero] * width] * len(self._rows), width)
        if not isinstance(ring, PolynomialRing):
            return self._like(linear_algebra(ring, "right").product(self._rows, other._rows), width)
        columns = transposed(other._rows, width)
        dots = (
            [reduce(operator.add, map(operator.mul, x, y)) for y in columns] for x in self._rows
        )
        return self._like(dots, width)

    def _scalar(self, value: object) -> Any:
        ring = self._ring
        if isinstance(value, str) or is_collection(value):
            raise CoercionError(f"expected a Matrix or an element of {ring}, not {quoted(value)}")
        if not isinstance(ring, PolynomialRing):
            return ring.operand(value)
        return ring(value if isinstance(value, Polynomial) else [ring.base.operand(value)])

    def __mul__(self, other: object) -> Matrix[E]:
        if isinstance(other, Matrix):
            return self @ other
        c = self._scalar(other)
        return self._like(([x * c for x in row] for row in self._rows), self._width)

    def __rmul__(self, other: object) -> Matrix[E]:
        c = self._scalar(other)
        return self._like(([c * x for x in row] for row in self._rows), self._width)

    def __pow__(self, n: int) -> Matrix[E]:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        self._require_square("a power")
        one = Matrix.identity(self._ring, self._width)
        return power(self.inverse() if n < 0 else self, abs(int(n)), one)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return (self._ring, self._width, self._rows) == (other._ring, other._width, other._rows)

    def __hash__(self) -> int:
        return hash((self._width, self._rows))

    def __bool__(self) -> bool:
        return any(x != self._ring.zero for row in self._rows for x in row)

    def __reduce__(self) -> tuple[object, ...]:
        return Matrix, (self._ring, self._rows, self._width)

    def __repr__(self) -> str:
        if not (self._rows and self._width):
            return f"<empty {self._dimensions} matrix>"
        texts = [list(map(written, row)) for row in self._rows]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        lines = (", ".join(map(str.rjust, row, widths)) for row in texts)
        return "[" + ",\n ".join(f"[{line}]" for line in lines) + "]"

    def _repr_latex_(self) -> str:
        body = r" \\ ".join(" & ".join(to_latex(written(x)) for x in row) for row in self._rows)
        return rf"$\left(\begin{{array}}{{{'c' * max(self._width, 1)}}}{body}\end{{array}}\right)$"

    def rank(self) -> int:
        """The number of rows that are independent from the left, or columns from the right."""
        return self._algebra("right", "the rank").rank(self._rows, self._width)

    def determinant(self) -> E:
        """The determinant; if the ring is not commutative, a representative of Dieudonné's.

        That is defined only up to a product of commutators a·b·a⁻¹·b⁻¹. So its norm is
        determined for quaternions, and its degree for skew polynomials. It is zero just if the
        rows are dependent.
        """
        self._require_square("the determinant")
        return cast(E, self._algebra("right", "the determinant").determinant(self._rows))

    def inverse(self) -> Matrix[E]:
        """The inverse, with entries in the same ring.

        Raises:
            DivisionByZeroError: If there is none. A matrix of polynomials has one only if its
                determinant is a constant other than zero.
        """
        self._require_square("the inverse")
        side: Side = "left" if isinstance(self._ring, PolynomialRing) else "right"
        found = self._solve(Matrix.identity(self._ring, self._width), side)
        if found is not None:
            return found
        if (rank := self.rank()) < self._width:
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
        return self._solution(target, "left")

    def solve_right(self, target: Foreign) -> Matrix[E]:
        """An X with A·X = B. All others differ from it by combinations of `right_kernel()`.

        `target` is B: a matrix, its rows, or the entries of a single column.

        Raises:
            InconsistentError: If there is none.
        """
        return self._solution(target, "right")

    def left_kernel(self) -> Matrix[E]:
        """A matrix whose rows are a basis of the x with x·A = 0; in Popov form for polynomials."""
        return self._kernel("left")

    def right_kernel(self) -> Matrix[E]:
        """A matrix whose columns are a basis of the x with A·x = 0."""
        return self._kernel("right")

    def _algebra(self, side: Side, what: str) -> LinearAlgebra[Any] | Modules[Any]:
        """What solves systems over this ring. An error names the job `what`."""
        if isinstance(self._ring, PolynomialRing):
            return self._modules(side, what)
        return linear_algebra(self._ring, side)

    def _seen_from(self, side: Side) -> Matrix[E]:
        """The matrix as the view from `side` takes it. The left view exchanges rows and columns."""
        return self if side == "right" else self.transpose()

    def _view_for(self, unknown: Side) -> Side:
        """The view in which row operations find an unknown that stands on this side of A.

        Elimination on rows solves A·X = B, and the reduction of polynomial rows solves X·A = B.
        """
        return other_side(unknown) if isinstance(self._ring, PolynomialRing) else unknown

    def _kernel(self, unknown: Side) -> Matrix[E]:
        side = self._view_for(unknown)
        seen = self._seen_from(side)
        vectors = self._algebra(side, "a kernel").kernel(seen._rows, seen._width)
        if unknown == "left":
            return self._like(vectors, len(self._rows))
        return self._like(vectors, self._width).transpose()

    def _read_target(self, target: Foreign, unknown: Side) -> Matrix[E]:
        """The B of a system. A flat list is one row for X·A = B, and one column for A·X = B."""
        ring = self._ring
        if isinstance(target, Matrix):
            self._require_same_ring(target)
            return target
        quaternions = not isinstance(ring, PolynomialRing) and has(ring, Quadratic)
        if quaternions and getattr(target, "shape", ())[1:] == (4,):
            raise CoercionError(
                "an array with four columns may be a vector of quaternions or a real matrix: "
                "give A.ring.elements(array) or Matrix(A.ring, array)"
            )
        if is_collection(target) and len(getattr(target, "shape", ())) < 2:
            target = list(_listed(target, "B"))
            if not any(map(is_collection, target)):
                row: Matrix[E] = Matrix(ring, [target])
                return row if unknown == "left" else row.transpose()
        return Matrix(ring, target)

    def _solution(self, target: Foreign, unknown: Side) -> Matrix[E]:
        b = self._read_target(target, unknown)
        equation, axis = ("X·A = B", 1) if unknown == "left" else ("A·X = B", 0)
        if b.shape[axis] != self.shape[axis]:
            raise InputError(
                f"{equation} needs as many {('rows', 'columns')[axis]} in B as in A, but A is "
                f"{self._dimensions} and B is {b._dimensions}"
            )
        if (found := self._solve(b, unknown)) is None:
            raise InconsistentError(f"{equation} has no solution over {self._ring}")
        return found

    def _solve(self, b: Matrix[E], unknown: Side) -> Matrix[E] | None:
        side, (n, m) = self._view_for(unknown), self.shape
        height, width = (len(b._rows), n) if unknown == "left" else (m, b._width)
        algebra = self._algebra(side, "solving a system")
        if not b or not self:
            return None if b else self._like([[self._ring.zero] * width] * height, width)
        seen = self._seen_from(side)
        found = algebra.solve(seen._rows, b._seen_from(side)._rows, seen._width)
        return None if found is None else self._like(found, len(found[0]))._seen_from(side)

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
        side = _side_of(by)
        modules, seen = self._modules(side, "Popov's form"), self._seen_from(side)
        rows, width, chosen = seen._rows, seen._width, read_shifts(shifts, seen._width)
        if not transformation:
            return self._like(modules.popov(rows, chosen), width)._seen_from(side)
        both = modules.popov_and_transformation(rows, chosen)
        form = self._like((row[:width] for row in both), width)
        unimodular = self._like((row[width:] for row in both), len(rows))
        return form._seen_from(side), unimodular._seen_from(side)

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
        side = _side_of(by)
        self._modules(side, "Hermite's form")
        return self.popov_form(hermite_shifts(self._seen_from(side)._width), by, transformation)

    def relation_basis(
        self, moduli: Iterable[object], shifts: Shifts = None, by: By = "rows"
    ) -> Matrix[E]:
        """The Popov basis of the rows p for which entry j of p·M lies in R·moduli[j].

        Args:
            moduli: A polynomial for each column. Zero asks for an exact relation.
            shifts: An integer for each entry of p; by default zeros.
            by: With "columns", the columns p for which entry j of M·p lies in moduli[j]·R.
        """
        side = _side_of(by)
        modules, seen = self._modules(side, "a relation basis"), self._seen_from(side)
        rows, (given,) = seen._rows, _read_rows(self._ring, [moduli], "the moduli")
        if len(given) != seen._width:
            wanted = f"{seen._width} moduli for a {self._dimensions} matrix by {by}"
            raise InputError(f"expected {wanted}, not {len(given)}")
        basis = modules.relations(rows, given, read_shifts(shifts, len(rows)))
        return self._like(basis, len(rows))._seen_from(side)

    def _modules(self, side: Side, what: str) -> Modules[Any]:
        if not isinstance(self._ring, PolynomialRing):
            raise UnsupportedError(
                f"{what} needs a matrix of polynomials. Write Matrix(PolynomialRing(A.ring), A)"
            )
        require_exact(self._ring, f"{what} over polynomials")
        return Modules(self._ring, side)


def _side_of(by: By) -> Side:
    """Rows are multiplied from the left, so their entries are divided on the right."""
    if by not in ("rows", "columns"):
        raise InputError(f'by must be "rows" or "columns", not {quoted(by)}')
    return "right" if by == "rows" else "left"


def _listed(values: Foreign, what: str) -> Iterable[Foreign]:
    if isinstance(values, Row):
        return list(values.values())
    if not is_collection(values) or isinstance(values, Mapping | set | frozenset):
        raise CoercionError(f"expected {what} as a list, not {quoted(values)}")
    return entries(values)


def _read_rows(
    ring: SkewField[Any] | PolynomialRing[Any], rows: Foreign, what: str = ""
) -> tuple[tuple[Any, ...], ...]:
    """The rows, with their entries taken into `ring`. An error names the entry that caused it."""
    if hasattr(rows, "tolist") and not hasattr(rows, "dtype"):  # a matrix of SymPy, mpmath or FLINT
        rows = rows.tolist()
    if len(getattr(rows, "shape", ())) == 3 and not isinstance(ring, PolynomialRing):
        with suppress(SkewInterpError):  # The loop below raises it again, and names the entry.
            return tuple(tuple(ring.elements(row)) for row in rows)
    taken: list[list[Any]] = []
    for n, row in enumerate(_listed(rows, "the rows")):
        taken.append(line := [])
        for x in _listed(row, what or f"row {n}"):
            try:
                line.append(ring(x))
            except SkewInterpError as error:
                error.args = (f"{what or f'row {n}'}, entry {len(line)}: {error}",)
                raise
    return tuple(map(tuple, taken))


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
