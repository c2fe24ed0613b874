"""Kernels on inexact quaternions: their arithmetic, values and Newton forms, and how they are run.

A kernel is plain Python that only indexes its arguments. So it runs compiled on arrays of doubles,
and as it stands on nested lists of floats or of mpfr. Both ways round alike, so the choice is one
of speed alone.

A kernel knows only Hamilton's quaternions, *packed* as four scalars each in one flat sequence. Any
other algebra (a, b) over ℝ becomes Hamilton's when its coordinates are multiplied by the lengths of
i, j and k. ℝ and ℂ are the quaternions whose last coordinates are zero, and no kernel leads out of
them. So the same kernels serve all these rings.

A *block* holds many quaternions, one in each *lane*. It has a row for each coordinate, so that a
loop over its first lanes compiles to SIMD. The right value of f at x is the conjugate of the left
value of f♯ at x̄. So one left-handed formula serves both sides.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from inspect import unwrap
from itertools import cycle
from typing import Any, Protocol, TypeVar, cast

from skewinterp import tuning
from skewinterp.lazy import Doubles, Integers, gmpy2, np
from skewinterp.rings import jit
from skewinterp.rings.fields.scalars import Floats
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.jit import inlined, reproducible
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions import packing
from skewinterp.rings.quaternions.element import Algebra, Four, Quaternion, by_fours
from skewinterp.rings.shortcuts import Side

T = TypeVar("T")


class Array(Protocol):
    """Numbers under one or more indices: nested lists, or an array of NumPy for the compiler."""

    def __getitem__(self, index: Any, /) -> Scalar: ...
    def __setitem__(self, index: Any, value: Scalar, /) -> None: ...
    def __iter__(self) -> Iterator[Scalar]: ...
    def __len__(self) -> int: ...


LANES = 136
"""The nodes that are evaluated side by side. Their block stays in the processor's first cache."""


@inlined
def get(block: Array, row: int, lane: int) -> Four:
    """The quaternion in a lane of the four rows from `row` on."""
    return block[row][lane], block[row + 1][lane], block[row + 2][lane], block[row + 3][lane]


@inlined
def put(block: Array, row: int, lane: int, x: Four) -> None:
    block[row][lane], block[row + 1][lane], block[row + 2][lane], block[row + 3][lane] = x


@inlined
def read(row: Array, at: int) -> Four:
    """The packed quaternion whose first scalar is at this index."""
    return row[at], row[at + 1], row[at + 2], row[at + 3]


@inlined
def write(row: Array, at: int, x: Four) -> None:
    row[at], row[at + 1], row[at + 2], row[at + 3] = x


@inlined
def add(p: Four, q: Four) -> Four:
    return p[0] + q[0], p[1] + q[1], p[2] + q[2], p[3] + q[3]


@inlined
def sub(p: Four, q: Four) -> Four:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]


@inlined
def times(p: Four, s: Scalar) -> Four:
    return p[0] * s, p[1] * s, p[2] * s, p[3] * s


@inlined
def over(p: Four, s: Scalar) -> Four:
    return p[0] / s, p[1] / s, p[2] / s, p[3] / s


@inlined
def mul(p: Four, q: Four) -> Four:
    (a, b, c, d), (w, x, y, z) = p, q
    return (
        (a * w - b * x) - (c * y + d * z),
        (a * x + b * w) + (c * z - d * y),
        (a * y + c * w) + (d * x - b * z),
        (a * z + d * w) + (b * y - c * x),
    )


@inlined
def mul_on(right: bool, p: Four, q: Four) -> Four:
    """q, multiplied by p on the right or else on the left."""
    return mul(q, p) if right else mul(p, q)


@inlined
def bar(p: Four, when: bool) -> Four:
    """p̄ if `when` is true, and otherwise p."""
    return (p[0], -p[1], -p[2], -p[3]) if when else p


@inlined
def norm(p: Four) -> Scalar:
    return (p[0] * p[0] + p[1] * p[1]) + (p[2] * p[2] + p[3] * p[3])


@inlined
def one_norm(p: Four) -> Scalar:
    """Between the length and twice the length, without a square that might overflow."""
    return abs(p[0]) + abs(p[1]) + abs(p[2]) + abs(p[3])


@inlined
def imaginary_norm(p: Four) -> Scalar:
    return p[1] * p[1] + p[2] * p[2] + p[3] * p[3]


@reproducible
def expand(g: Array, steps: Array, sides: Array) -> None:
    """Multiply out a Newton form in place. At first, `g` holds its innermost constant and zeros.

    From the last step (a, c) to the first, g becomes c + (z - a)·g, or c + g·(z - a) on the right.
    """
    for m in range(len(sides) - 1, -1, -1):
        a, lower, right = read(steps, 8 * m), read(steps, 8 * m + 4), sides[m] == 1
        for k in range(len(sides) - m):
            old = read(g, 4 * k)
            write(g, 4 * k, sub(lower, mul_on(right, a, old)))
            lower = old
        write(g, 4 * (len(sides) - m), lower)


@reproducible
def evaluate(values: Array, block: Array, f: Array, nodes: Array, right: bool) -> None:
    """Horner's rule at all nodes. A lane of the `block` has a node from row 0, its value from 4."""
    for start in range(0, len(nodes) // 4, LANES):
        count = min(LANES, len(nodes) // 4 - start)
        for lane in range(count):
            put(block, 0, lane, bar(read(nodes, 4 * (start + lane)), right))
            put(block, 4, lane, bar(read(f, len(f) - 4), right))
        for k in range(len(f) - 8, -1, -4):
            c = bar(read(f, k), right)
            for lane in range(count):
                put(block, 4, lane, add(mul(get(block, 0, lane), get(block, 4, lane)), c))
        for lane in range(count):
            write(values, 4 * (start + lane), bar(get(block, 4, lane), right))


REAL, SQUARE, CONSTANT, SLOPE, BLOCK_ROWS = 0, 1, 2, 6, 10
"""The rows of Re x, |Im x|², g₀ and g₁ in the block of `evaluate_form`, and their number."""


@reproducible
def evaluate_form(
    values: Array, block: Array, steps: Array, sides: Array, unit: Scalar, nodes: Array, right: bool
) -> None:
    """The values of a Newton form in z/`unit`.

    It is evaluated at x from the inside out, modulo the class polynomial of x. So its inner part g
    is g₀ + g₁·u, where u = z - Re x and u² = -|Im x|². In the basis 1, z the two terms would
    cancel. A step makes g into c + (u + d)·g, or c + g·(u + d), where d = Re x - a. In the end the
    left value is g₀ + Im x·g₁, and the right one g₀ + g₁·Im x.
    """
    for start in range(0, len(nodes) // 4, LANES):
        count = min(LANES, len(nodes) // 4 - start)
        for lane in range(count):
            x = over(read(nodes, 4 * (start + lane)), unit)
            block[REAL][lane], block[SQUARE][lane] = x[0], imaginary_norm(x)
            put(block, CONSTANT, lane, sub(x, x))
            put(block, SLOPE, lane, sub(x, x))
        for m in range(len(sides) - 1, -1, -1):
            a, c, on_right = read(steps, 8 * m), read(steps, 8 * m + 4), sides[m] == 1
            for lane in range(count):
                d = block[REAL][lane] - a[0], -a[1], -a[2], -a[3]
                constant, slope = get(block, CONSTANT, lane), get(block, SLOPE, lane)
                first, second = mul_on(on_right, d, constant), mul_on(on_right, d, slope)
                put(block, CONSTANT, lane, add(sub(first, times(slope, block[SQUARE][lane])), c))
                put(block, SLOPE, lane, add(second, constant))
        for lane in range(count):
            x = over(read(nodes, 4 * (start + lane)), unit)
            term = mul_on(right, (0.0, x[1], x[2], x[3]), get(block, SLOPE, lane))
            write(values, 4 * (start + lane), add(get(block, CONSTANT, lane), term))


def _pairs(scalars: Array, conjugated: bool) -> list[tuple[Scalar, Scalar]]:
    """Each packed quaternion, or its conjugate, as the complex p and q of p + q·j."""
    quaternions = (bar(read(scalars, at), conjugated) for at in range(0, len(scalars), 4))
    return [(gmpy2.mpc(w, x), gmpy2.mpc(y, z)) for w, x, y, z in quaternions]


def _evaluate_in_pairs(values: Array, block: Array, f: Array, nodes: Array, right: bool) -> None:
    """`evaluate` for mpfr, where a call costs more than its arithmetic.

    A quaternion p + q·j is a pair of mpc numbers, and (p, q)·(s, t) = (p·s - q·t̄, p·t + q·s̄). Here
    the node stands on the right, and a left value is that of f♯ at x̄, conjugated.
    """
    leading, *lower = reversed(_pairs(f, not right))
    for n, (s, t) in enumerate(_pairs(nodes, not right)):
        (p, q), s_bar, t_bar = leading, s.conjugate(), t.conjugate()
        for c, d in lower:
            p, q = p * s - q * t_bar + c, p * t + q * s_bar + d
        write(values, 4 * n, bar((p.real, p.imag, q.real, q.imag), not right))


@reproducible
def longest(values: Array, others: Array) -> Scalar:
    """The largest length of a difference; ∞ after an overflow."""
    found = 0.0
    for at in range(0, len(values), 4):
        difference = sub(read(values, at), read(others, at))
        unit = one_norm(difference)
        if not unit < math.inf:
            return math.inf
        if unit > found:
            found = max(found, unit * norm(over(difference, unit)) ** 0.5)
    return found


class Interpreter:
    """Runs kernels on lists of the ring's own scalars, and packs their arguments."""

    def __init__(self, ring: Algebra) -> None:
        self.ring = ring
        # Hamilton's quaternions, ℝ and ℂ need no scaling.
        self._lengths = ring.lengths if ring.dimension == 4 and ring.squares else None

    def zeros(self, *shape: int) -> Array:
        if len(shape) == 1:
            return [self.ring.field(0)] * shape[0]
        return [self.zeros(*shape[1:]) for _ in range(shape[0])]

    def integers(self, entries: Array) -> Array:
        """Whole numbers from a list or from an array."""
        return as_list(entries)

    def scalars(self, entries: Array) -> Array:
        """Scalars from a list or from an array."""
        return as_list(entries)

    def pack(self, elements: Foreign) -> Array:
        """Four scalars for each element in a list, a tuple or a user's array."""
        if not isinstance(elements, list | tuple):
            elements = self.ring.elements(elements)
        scalars, lengths = packing.flattened(self.ring, elements), self._lengths
        with self.ring.field.context():
            return list(map(operator.mul, scalars, cycle(lengths))) if lengths else scalars

    def unpack(self, packed: Array, like: Foreign = None) -> Foreign:
        """The inverse of `pack`, as `ring.like`. It raises `NonFiniteError` after an overflow."""
        ring, scalars = self.ring, as_list(packed)
        if ring.dimension < 4:
            field = cast(packing.Subfield[Quaternion], ring)
            return ring.like(like, field.from_columns([scalars[::4], scalars[1::4]]))
        with ring.field.context():
            if self._lengths:
                scalars = list(map(operator.truediv, scalars, cycle(self._lengths)))
            return ring.like(like, [type(ring.zero)(ring, parts) for parts in by_fours(scalars)])

    def log_norm(self, x: Scalar) -> float:
        """log₂ of what a kernel returns, which may be a float beside mpfr, or not finite."""
        if not 0 < x < math.inf:
            return -math.inf if x == 0 else math.inf
        return math.log2(x) if isinstance(x, float) else self.ring.field.size(x)

    def bound(self, log_norm: float) -> Scalar:
        """A scalar of at least this log norm."""
        if isinstance(self.ring.field, Floats) or math.isinf(log_norm):
            return 2.0 ** (log_norm + 1) if log_norm < 1000 else math.inf
        return self.ring.field(Fraction(2) ** math.ceil(log_norm))

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        in_pairs = kernel is evaluate and not isinstance(self.ring.field, Floats)
        function: Callable[..., T] = unwrap(_evaluate_in_pairs if in_pairs else kernel)
        with self.ring.field.context():
            return function(*arguments)

    def values(
        self, kernel: Callable[..., None], function: Sequence[object], nodes: Foreign, side: Side
    ) -> Array:
        """Run `evaluate` or `evaluate_form`, with the arguments that describe the `function`."""
        points = self.pack(nodes)
        values, block = self.zeros(len(points)), self.zeros(BLOCK_ROWS, LANES)
        self.run(kernel, values, block, *function, points, side == "right")
        return values


class Compiler(Interpreter):
    """Runs kernels on arrays of doubles."""

    def zeros(self, *shape: int) -> Doubles:
        return jit.aligned_zeros(*shape)

    def integers(self, entries: Array) -> Integers:
        return np.array(entries, np.int64)

    def scalars(self, entries: Array) -> Doubles:
        given = np.asarray(entries)
        aligned = self.zeros(*given.shape)
        aligned[:] = given
        return aligned

    def pack(self, elements: Foreign) -> Array:
        """The result may share its memory with a user's array."""
        if isinstance(elements, list | tuple):
            return packing.doubles(as_list(super().pack(elements)))
        rows, lengths = packing.coordinate_rows(self.ring, elements), self._lengths
        if self.ring.dimension < 4:
            rows = np.pad(rows, ((0, 0), (0, 4 - self.ring.dimension)))
        # A read-only array would be another type to the compiler.
        packed: Doubles = np.require(rows * lengths if lengths else rows, requirements="W")
        return packed.reshape(-1)

    def unpack(self, packed: Array, like: Foreign = None) -> Foreign:
        rows, lengths = np.asarray(packed).reshape(-1, 4)[:, : self.ring.dimension], self._lengths
        return packing.from_rows(self.ring, rows / lengths if lengths else rows, like)

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        return kernel(*arguments)


def as_list(entries: Array) -> list[Scalar]:
    """A list or an array, as a list."""
    return entries if isinstance(entries, list) else np.asarray(entries).tolist()


def runner_for(ring: Algebra, products: int, module: str = __name__) -> Interpreter:
    """The quicker way to make so many products with a module's kernels."""
    seconds = products * tuning.INTERPRETED_PRODUCT_SECONDS
    if isinstance(ring.field, Floats) and jit.pays(module, seconds, tuning.FLOAT_COMPILE_SECONDS):
        return Compiler(ring)
    return Interpreter(ring)


def multiplied_out(
    ring: Algebra, steps: Array, sides: list[int], innermost: Quaternion
) -> list[Quaternion]:
    """The coefficients of a Newton form, from the packed steps and their sides, 1 for right."""
    runner = runner_for(ring, len(sides) ** 2 // 2)
    g = runner.zeros(4 * len(sides) + 4)
    g[:4] = runner.pack([innermost])
    runner.run(expand, g, runner.scalars(steps), runner.integers(sides))
    coefficients: list[Quaternion] = runner.unpack(g)
    return coefficients
