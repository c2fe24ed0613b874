"""Numba kernels. Importing one of these modules loads the compiler, so do it only on use.

Vectors are stored by lanes: `LANES` values of one component side by side, then the next
component. With constant offsets the compiler can turn a loop over lanes into SIMD.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: F) -> F:
    """Compile on first call, with a cache on disk if any folder for it can be written."""
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(F, numba.njit(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """Compile into the kernels that call it."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))
