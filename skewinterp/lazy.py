"""NumPy, gmpy2 and python-flint, each imported only when one of its names is first used.

They take longer to import than a small job takes to run. So a module that every job loads gets
them from here, and uses them only inside its functions.
"""

from importlib import import_module
from typing import TYPE_CHECKING, TypeAlias

__all__ = ["Doubles", "Integers", "flint", "gmpy2", "np"]


class _LazyModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> object:
        value = vars(self)[attribute] = getattr(import_module(self._name), attribute)
        return value


if TYPE_CHECKING:
    import flint
    import gmpy2
    import numpy as np
else:
    flint, gmpy2, np = _LazyModule("flint"), _LazyModule("gmpy2"), _LazyModule("numpy")

Doubles: TypeAlias = "np.typing.NDArray[np.float64]"
Integers: TypeAlias = "np.typing.NDArray[np.int32 | np.int64]"
