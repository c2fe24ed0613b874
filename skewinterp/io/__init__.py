"""Problem files, saved results, the names of rings, and values for other libraries."""

import importlib
from typing import TYPE_CHECKING

from skewinterp.io.naming import named_ring
from skewinterp.io.problems import read_nodes, read_problem

__all__ = [
    "dumps",
    "load",
    "loads",
    "named_ring",
    "read_nodes",
    "read_problem",
    "save",
    "to_numpy",
    "to_numpy_quaternion",
    "to_sympy",
]

if TYPE_CHECKING:
    from skewinterp.io.arrays import to_numpy, to_numpy_quaternion, to_sympy
    from skewinterp.io.saved import dumps, load, loads, save
else:

    def __getattr__(name: str) -> object:
        """These two modules know every kind of element and result, and are slow to import."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "arrays" if name.startswith("to_") else "saved"
        return getattr(importlib.import_module(f"{__name__}.{module}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
