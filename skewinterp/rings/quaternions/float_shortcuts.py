"""The shortcuts of the quaternions, ℝ and ℂ over floats and over mpfr.

They pack elements into bare scalars, run a kernel or NumPy, and unpack the result.

For NumPy a quaternion is a + b·j with complex a and b, and a matrix is a complex array whose last
axis holds these pairs. Since j·a = ā·j, the map that takes a + b·j to [[a, b], [-b̄, ā]] preserves
products. Applied to each entry, it gives the complex *adjoint* of a matrix, of twice the size.
Conjugating every entry reverses all products, and so turns one side into the other.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from operator import itemgetter
from types import MappingProxyType
from typing import Any, TypeAlias

from skewinterp import tuning
from skewinterp.errors import SkewInterpError
from skewinterp.lazy import Doubles, np
from skewinterp.linalg.elimination import Elimination, Pivot
from skewinterp.rings import shortcuts
from skewinterp.rings.fields.scalars import Floats
from skewinterp.rings.foreign import Foreign, plain_array
from skewinterp.rings.quaternions import float_kernels, packing
from skewinterp.rings.quaternions.element import Algebra, Quaternion, overflow
from skewinterp.rings.quaternions.float_kernels import Compiler, Interpreter, runner_for
from skewinterp.rings.quaternions.newton_float import KernelTable
from skewinterp.rings.shortcuts import Grid, Orders, Samples, SampleSpace, Shortcuts, Side, Table

Complexes: TypeAlias = "np.typing.NDArray[np.complexfloating[Any, Any]]"
Coefficients = Sequence[Quaternion]
Conditions = Sequence[shortcuts.Condition[Quaternion]]
Pairs = Sequence[shortcuts.Pair[Quaternion]]
Steps = Sequence[shortcuts.Step[Quaternion]]
Entries = Grid[Quaternion]


class RoundedShortcuts(Shortcuts[Quaternion]):
    """The kernels. Even uncompiled they pay, since they make no object for each operation."""

    thresholds: Mapping[str, int] = MappingProxyType(tuning.KERNEL_THRESHOLDS)

    def __init__(self, ring: Algebra) -> None:
        self._ring = ring

    def _packed(self, steps: Steps) -> tuple[float_kernels.Array, list[int]]:
        """The node and the value of each step, all in a row; and the sides, with 1 for right."""
        sides = [int(step.side == "right") for step in steps]
        return Interpreter(self._ring).pack([x for step in steps for x in step[1:]]), sides

    def evaluate(self, f: Coefficients, nodes: Foreign, side: Side) -> Foreign:
        runner = runner_for(self._ring, len(f) * len(nodes))
        values = runner.values(float_kernels.evaluate, [runner.pack(f)], nodes, side)
        return runner.unpack(values, like=nodes)

    def evaluate_form(self, steps: Steps, nodes: Foreign, side: Side, scale: Quaternion) -> Foreign:
        runner = runner_for(self._ring, 3 * len(steps) * len(nodes))
        packed, sides = self._packed(steps)
        form = runner.scalars(packed), runner.integers(sides), self._ring.coordinates(scale)[0]
        values = runner.values(float_kernels.evaluate_form, form, nodes, side)
        return runner.unpack(values, like=nodes)

    def misses(
        self, f: Coefficients, conditions: Sequence[tuple[Quaternion, Quaternion]], side: Side
    ) -> tuple[float, float]:
        runner = runner_for(self._ring, len(f) * len(conditions))
        nodes, values = zip(*conditions, strict=True)
        found = runner.values(float_kernels.evaluate, [runner.pack(f)], nodes, side)
        wanted, zeros = runner.pack(values), runner.zeros(len(found))
        residual = runner.log_norm(runner.run(float_kernels.longest, wanted, found))
        if residual == math.inf:
            raise overflow(self._ring)
        return residual, runner.log_norm(runner.run(float_kernels.longest, wanted, zeros))

    def expand(self, steps: Steps, innermost: Quaternion) -> Coefficients:
        return float_kernels.multiplied_out(self._ring, *self._packed(steps), innermost)

    def jet_table(self, conditions: Conditions, pairs: Pairs, orders: Orders) -> Table | None:
        """It is `None` for nodes so large or so small that the kernels would overflow doubles."""
        table = KernelTable(self._ring, conditions, pairs, orders)
        return None if isinstance(self._ring.field, Floats) and not table.fits_doubles else table


@contextmanager
def _quietly() -> Iterator[None]:
    """NumPy need not warn of an overflow, since each result is checked."""
    with np.errstate(all="ignore"):
        yield


def _adjoint(x: Complexes) -> Complexes:
    """The complex adjoint. Its rows are those of x, each followed by j times that row."""
    adjoint = np.empty((len(x), 2, *x.shape[1:]), complex)
    adjoint[:, 0], adjoint[:, 1, :, 0], adjoint[:, 1, :, 1] = x, -x[..., 1].conj(), x[..., 0].conj()
    return adjoint.reshape(2 * len(x), 2 * x.shape[1])


def _product(x: Complexes, y: Complexes) -> Complexes:
    """The product of two matrices."""
    return (x.reshape(len(x), 2 * len(y)) @ _adjoint(y)).reshape(len(x), *y.shape[1:])


def _normalised(row: Complexes, column: int) -> Complexes:
    """A row as a matrix, multiplied from the left by the inverse of its entry in `column`."""
    a, b = row[column]
    length = np.hypot(abs(a), abs(b))
    return _product(np.array([[[a.conjugate(), -b]]]) / length / length, row[np.newaxis])


def _norms(x: Complexes) -> Doubles:
    """The length of each entry within a factor of √2, without overflow."""
    norms: Doubles = np.maximum(abs(x[..., 0]), abs(x[..., 1]))
    return norms


def _left_quotient(f: Complexes, g: Complexes, bounds: Sequence[float]) -> Complexes:
    """The q with f ≈ g·q, by the elimination that `Shortcuts.nearest_quotient` describes.

    The unknowns qₙ are eliminated from the highest down. Each time only deg g + 1 equations still
    hold qₙ, and they are the rows of a *window*; `powers` tells to which power of z each belongs.
    Its column 0 is the right-hand side, and column j + 2 belongs to the unknown n - j. Column 1
    holds seeded errors, which show how far the elimination has magnified those of an equation.
    """
    d, count, log_errors = len(g) - 1, len(f) - len(g) + 1, np.array(bounds)
    errors = np.random.default_rng(0).choice([-1.0, 1.0], (len(f), 4)).view(complex)
    targets = np.stack([f, errors * np.exp2(log_errors - 4)[:, np.newaxis]], axis=1)
    window, powers, pivots = np.zeros((d + 1, d + 3, 2), complex), list(range(count, count + d)), []
    window[:d, :2] = targets[count:]
    for k in range(d):
        window[k, 2 : d - k + 2] = g[k + 1 :]
    for n in reversed(range(count)):
        powers.append(n)
        window[d, :2], window[d, 2:] = targets[n], g
        window[:, n + 3 :] = 0
        grown, lengths = np.log2(np.hypot.reduce(abs(window[:, 1:3]), axis=2)).T
        p = int(np.argmax(lengths - np.fmax(log_errors[powers], grown)))
        del powers[p]
        pivots.append(_normalised(window[p], 2))
        others = np.delete(window, p, axis=0)
        others -= _product(others[:, 2:3], pivots[-1])
        window[:d, :2], window[:d, 2:-1], window[:d, -1] = others[:, :2], others[:, 3:], 0
    q = np.zeros((d + count, 1, 2), complex)
    for n, row in enumerate(reversed(pivots)):
        q[d + n] = row[:, 0] - _product(row[:, 3:], q[n : n + d][::-1])
    return q[d:, 0]


def _stacked(column: Sequence[Foreign]) -> Foreign:
    """A list as one array, if it holds scalars of one type or rows of floats; else as it is."""
    kinds = set(map(type, column))
    if kinds in ({list}, {tuple}) and len(set(map(len, column))) == 1:
        kinds = {type(x) for row in column for x in row}
    elif kinds == {np.ndarray} and len({x.shape for x in column}) == 1:
        kinds = {x.dtype.type for x in column}
    elif len(kinds) == 1 and isinstance(column[0], np.generic | complex):
        return np.array(column)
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


class FloatShortcuts(RoundedShortcuts):
    """The kernels, and the shortcuts that NumPy and LAPACK offer in doubles."""

    thresholds = MappingProxyType(tuning.KERNEL_THRESHOLDS | tuning.NUMPY_THRESHOLDS)

    def _pack(self, rows: Entries, conjugated: bool = False) -> Complexes:
        """A matrix, as complex pairs."""
        parts = np.array(list(map(Compiler(self._ring).pack, rows)))
        parts = parts.reshape(len(rows), len(rows[0]), 4)
        return (parts * (1, -1, -1, -1) if conjugated else parts).view(complex)

    def _unpack(
        self, rows: "np.typing.ArrayLike", conjugated: bool = False
    ) -> list[list[Quaternion]]:
        """The inverse of `_pack`. It raises `NonFiniteError` after an overflow."""
        parts = np.ascontiguousarray(rows).view(float) * ((1, -1, -1, -1) if conjugated else 1)
        return list(map(Compiler(self._ring).unpack, parts))

    @_quietly()
    def multiply(self, f: Coefficients, g: Coefficients) -> Coefficients:
        """Four convolutions: (a + b·j)·(c + d·j) = (a·c - b·d̄) + (a·d + b·c̄)·j."""
        (a, b), (c, d), times = self._pack([f])[0].T, self._pack([g])[0].T, np.convolve
        pairs = times(a, c) - times(b, d.conj()), times(a, d) + times(b, c.conj())
        return self._unpack([np.column_stack(pairs)])[0]

    @_quietly()
    def divide(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients]:
        """Long division. The quotient and the remainder take the place of f in one array."""
        (rest,), d, left = self._pack([f], side == "left"), len(g) - 1, side == "left"
        lower = _adjoint(self._pack([g[:-1]], left))
        inverse = _adjoint(self._pack([[self._ring.one / g[-1]]], left))
        for top in reversed(range(d, len(f))):
            rest[top] = c = rest[top] @ inverse
            rest[top - d : top] -= (c @ lower).reshape(d, 2)
        (both,) = self._unpack([rest], left)
        return both[d:], both[:d]

    @_quietly()
    def nearest_quotient(
        self, f: Coefficients, g: Coefficients, side: Side, bounds: Sequence[float]
    ) -> Coefficients | None:
        """It is `None` for a short divisor, or if the range of doubles does not suffice."""
        if len(g) <= tuning.SHORT_DIVISOR_LENGTH:
            return None
        right = side == "right"
        q = _left_quotient(self._pack([f], right)[0], self._pack([g], right)[0], bounds)
        return self._unpack([q], right)[0] if np.isfinite(q).all() else None

    @_quietly()
    def matrix_product(self, left: Entries, right: Entries) -> Entries:
        return self._unpack(_product(self._pack(left), self._pack(right)))

    @_quietly()
    def solve_regular(self, rows: Entries, targets: Entries, side: Side) -> Entries | None:
        """LAPACK's solution of A·X = B, if A is far from singular and each equation is met.

        A random column is solved along with B. Its solution is large if A is nearly singular.
        """
        a, b = self._pack(rows, side == "left"), self._pack(targets, side == "left")
        n, norms, tolerance = len(rows), _norms(a), self._ring.field.tolerance
        by_row = 1 / norms.max(axis=1, keepdims=True)
        for x in a, b:
            x *= by_row[:, np.newaxis]
        norms *= by_row
        # Every other column of an adjoint suffices. It holds a and -b̄ of each entry a + b·j.
        probe = np.random.default_rng(0).normal(size=(2 * n, 1))
        try:
            found = np.linalg.solve(_adjoint(a), np.hstack([_adjoint(b)[:, ::2], probe]))
        except np.linalg.LinAlgError:
            return None
        solution = np.stack([found[::2, :-1], -found[1::2, :-1].conj()], axis=2)
        growth = (_norms(found[:, -1].reshape(n, 2)) * norms.max(axis=0)).max()
        terms = norms @ _norms(solution) / n + _norms(b)
        met = _norms(_product(a, solution) - b) <= tolerance * terms
        far_from_singular = growth * math.sqrt(max(tolerance, np.finfo(float).eps)) < 1
        return self._unpack(solution, side == "left") if far_from_singular and met.all() else None

    @_quietly()
    def eliminate(
        self, rows: Entries, units: Grid[float], log_tolerance: float, side: Side
    ) -> Elimination:
        """`linalg.elimination.gauss` with complete pivoting. Each step is one outer product.

        An entry counts as zero if it is negligible beside the terms that made it, whose largest log
        norm is kept in `scales`. The pivot is the entry that is largest beside its log in `units`.
        """
        x, log_units = self._pack(rows, side == "left"), np.array(units)
        unused, width, pivots = np.arange(len(rows)), log_units.shape[1], list[Pivot]()
        scales = np.log2(_norms(x[:, :width]))  # It holds only the unused rows.
        while len(unused):
            logs = np.log2(_norms(x[unused, :width]))
            n, k = np.nonzero((logs <= scales + log_tolerance) & (logs > -np.inf))
            x[unused[n], k], logs[n, k] = 0, -np.inf
            m, column = divmod(int((logs - log_units[unused]).argmax()), width)
            if (log_pivot := logs[m, column]) == -np.inf:
                break
            log_ratio = float(log_pivot - scales[m, column])
            scales = np.maximum(scales, logs[:, [column]] - log_pivot + scales[m])
            scales = np.maximum(scales, scales[:, [column]] + (logs[m] - log_pivot))
            p, unused, scales = int(unused[m]), np.delete(unused, m), np.delete(scales, m, 0)
            ((value,),) = self._unpack([[x[p, column]]], side == "left")
            pivots.append(Pivot(p, column, value, log_ratio))
            x[p] = _normalised(x[p], column)
            x[p, column] = 1, 0
            x[unused] -= _product(x[unused, column], x[[p]])
        for count in reversed(range(1, len(pivots))):
            (p, column), earlier = pivots[count][:2], [pivot.row for pivot in pivots[:count]]
            x[earlier] -= _product(x[earlier, column], x[[p]])
        return Elimination(self._unpack(x, side == "left"), pivots)

    def read_samples(
        self, left: Sequence[object], right: Sequence[object], weights: Sequence[object] | None
    ) -> Samples | None:
        """It is `None` if any entry is unusual, so that the generic code reads or refuses it."""
        sides = [_nodes_and_values(given) for given in (left, right) if len(given)]
        scalars = None
        if weights is not None:
            array = plain_array(weights) if type(weights) is not list else _stacked(weights)
            if type(array) is not np.ndarray or array.ndim != 1 or array.dtype.kind not in "bfiu":
                return None
            array = array.astype(np.float64)
            if not (array.min() >= 0 and 0 < array.max() < math.inf):
                return None
            scalars = array.tolist()
        if not all(sides):
            return None
        try:
            rows = [packing.coordinate_rows(self._ring, c) for side in sides if side for c in side]
        except SkewInterpError:
            return None
        nodes, values = (packing.as_column(np.concatenate(rows[n::2])) for n in (0, 1))
        return Samples(nodes, values, len(left), scalars)

    @_quietly()
    def sample_space(self, samples: Samples, centre: float) -> SampleSpace:
        ring = self._ring
        nodes = packing.coordinate_rows(ring, samples.nodes) - [centre, 0, 0, 0][: ring.dimension]
        values = packing.coordinate_rows(ring, samples.values)
        return SampleSpace(nodes, values, partial(packing.from_rows, ring, like=samples.nodes))
