"""Two ways to run a kernel: as Python on lists, and compiled on arrays. They round alike."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, cycle
from operator import mul, truediv
from types import ModuleType
from typing import TypeVar

from skewinterp.rings import jit
from skewinterp.rings.fields.floats import Floats
from skewinterp.rings.quaternions.element import Algebra, Quaternion, by_fours
from skewinterp.rings.quaternions.floats.arithmetic import Grid

T = TypeVar("T")

_PRODUCT = 1e-6
"""About the seconds that Python takes for a product of quaternions in a kernel."""


class Interpreter:
    """Runs kernels on lists of the ring's own scalars."""

    def __init__(self, ring: Algebra) -> None:
        self.ring = ring

    def zeros(self, *shape: int) -> Grid:
        if len(shape) == 1:
            return [self.ring.zero.real] * shape[0]
        return [self.zeros(*shape[1:]) for _ in range(shape[0])]

    def integers(self, entries: Grid) -> Grid:
        return entries

    def scalars(self, entries: Grid) -> Grid:
        """Scalars from a list or from an array."""
        return entries if isinstance(entries, list) else entries.tolist()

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

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        if isinstance(self.ring.field, Floats):
            return jit.interpreted(kernel)(*arguments)
        from gmpy2 import sqrt

        with self.ring.field.context():
            return jit.interpreted(kernel, sqrt=sqrt)(*arguments)


class Compiler(Interpreter):
    """Runs kernels on arrays of doubles."""

    def zeros(self, *shape: int) -> Grid:
        import numpy as np

        return np.zeros(shape)

    def integers(self, entries: Grid) -> Grid:
        import numpy as np

        return np.array(entries, np.int64)

    def scalars(self, entries: Grid) -> Grid:
        import numpy as np

        return np.asarray(entries, np.float64)

    def pack(self, elements: Sequence[Quaternion]) -> Grid:
        import numpy as np

        return np.fromiter(super().pack(elements), np.float64, 4 * len(elements))

    def unpack(self, scalars: Grid) -> list[Quaternion]:
        return super().unpack(scalars.tolist())

    def run(self, kernel: Callable[..., T], *arguments: object) -> T:
        return kernel(*arguments)


def machine(ring: Algebra, kernels: ModuleType, products: int) -> Interpreter:
    """The quicker way to make so many products with a module's kernels."""
    if isinstance(ring.field, Floats) and jit.pays(kernels.__name__, products * _PRODUCT, 2.0):
        return Compiler(ring)
    return Interpreter(ring)
