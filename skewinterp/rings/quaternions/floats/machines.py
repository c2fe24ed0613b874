"""Two ways to run a kernel: as Python on lists, and compiled on arrays. They round alike."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import chain, cycle
from operator import mul, truediv
from struct import Struct
from types import ModuleType
from typing import TypeVar

from skewinterp.rings import jit
from skewinterp.rings.fields.floats import Floats
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.element import (
    Algebra,
    Quaternion,
    RoundedQuaternion,
    by_fours,
    overflow,
)
from skewinterp.rings.quaternions.floats import complex_pairs, kernels
from skewinterp.rings.quaternions.floats.arithmetic import Grid

T = TypeVar("T")

_FOR_MPFR: dict[object, Callable[..., Scalar]] = {
    kernels.evaluate: complex_pairs.evaluate,
    kernels.expand: complex_pairs.expand,
}

_FOUR = Struct("4d")

_PRODUCT = 1e-6
"""About the seconds that Python takes for a product of quaternions in a kernel."""


def plain(entries: Grid) -> Grid:
    """A list or an array, as a list."""
    return entries if isinstance(entries, list) else entries.tolist()


class Interpreter:
    """Runs kernels on lists of the ring's own scalars."""

    def __init__(self, ring: Algebra) -> None:
        self.ring = ring

    def zeros(self, *shape: int) -> Grid:
        if len(shape) == 1:
            return [self.ring.zero.real] * shape[0]
        return [self.zeros(*shape[1:]) for _ in range(shape[0])]

    def counters(self, *shape: int) -> Grid:
        """Whole zeros."""
        first, *rest = shape
        return [self.counters(*rest) for _ in range(first)] if rest else [0] * first

    def integers(self, entries: Grid) -> Grid:
        """Whole numbers from a list or from an array."""
        return plain(entries)

    def scalars(self, entries: Grid) -> Grid:
        """Scalars from a list or from an array."""
        return plain(entries)

    def pack(self, elements: Sequence[Quaternion]) -> Grid:
        """All coordinates in a row. The lengths of i, j and k make any algebra Hamilton's."""
        return list(self._scaled(mul, chain.from_iterable([x._parts for x in elements])))

    def unpack(self, scalars: Grid) -> list[Quaternion]:
        """The inverse of `pack`. It raises `NonFiniteError` after an overflow."""
        ring, element = self.ring, type(self.ring.zero)
        with ring.field.context():
            return [element(ring, parts) for parts in by_fours(self._scaled(truediv, scalars))]

    def _scaled(self, operation: Callable[..., object], scalars: Iterable[object]) -> Grid:
        if self.ring._squares is None:
            return scalars
        with self.ring.field.context():
            return list(map(operation, scalars, cycle(self.ring._lengths)))

    def size(self, x: Scalar) -> float:
        """log₂ of what a kernel returns, which may be a float beside mpfr, or not finite."""
        if not 0 < x < math.inf:
            return -math.inf if x == 0 else math.inf
        return math.log2(x) if isinstance(x, float) else self.ring.field.size(x)

    def above(self, size: float) -> Scalar:
        """A scalar of at least this size."""
        if isinstance(self.ring.field, Floats) or math.isinf(size):
            return 2.0 ** (size + 1) if size < 1000 else math.inf
        return self.ring.field(Fraction(2) ** math.ceil(size))

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        if isinstance(self.ring.field, Floats):
            return jit.interpreted(kernel)(*arguments)
        from gmpy2 import sqrt

        with self.ring.field.context():
            return (_FOR_MPFR.get(kernel) or jit.interpreted(kernel, sqrt=sqrt))(*arguments)


class Compiler(Interpreter):
    """Runs kernels on arrays of doubles."""

    def zeros(self, *shape: int) -> Grid:
        import numpy as np

        # Lanes that straddle two lines of the processor's cache take twice as long.
        room = np.zeros(math.prod(shape) + 7)
        start = -room.__array_interface__["data"][0] % 64 // 8
        return room[start : start + len(room) - 7].reshape(shape)

    def counters(self, *shape: int) -> Grid:
        import numpy as np

        return np.zeros(shape, np.int64)

    def integers(self, entries: Grid) -> Grid:
        import numpy as np

        return np.array(entries, np.int64)

    def scalars(self, entries: Grid) -> Grid:
        import numpy as np

        aligned = self.zeros(*np.shape(entries))
        aligned[:] = entries
        return aligned

    def pack(self, elements: Sequence[Quaternion]) -> Grid:
        import numpy as np

        return np.fromiter(super().pack(elements), np.float64, 4 * len(elements))

    def rows(self, scalars: Grid) -> Grid:
        """`unpack`, as far as an (n, 4) array."""
        import numpy as np

        if not np.isfinite(scalars).all():
            raise overflow(self.ring)
        rows = scalars.reshape(-1, 4)
        return rows if self.ring._squares is None else rows / self.ring._lengths

    def unpack(self, scalars: Grid) -> list[Quaternion]:
        elements: list[Quaternion] = []
        ring = self.ring
        for parts in _FOUR.iter_unpack(self.rows(scalars).tobytes()):
            # The constructor would check each for overflow, which doubles the time.
            x = object.__new__(RoundedQuaternion)
            x._ring, x._parts = ring, parts
            elements.append(x)
        return elements

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        return kernel(*arguments)


def machine(ring: Algebra, module: ModuleType, products: int) -> Interpreter:
    """The quicker way to make so many products with a module's kernels."""
    if isinstance(ring.field, Floats) and jit.pays(module.__name__, products * _PRODUCT, 2.0):
        return Compiler(ring)
    return Interpreter(ring)
