"""Numba kernels, and when they are worth starting. Numba is imported at the first call of one.

Vectors are stored by lanes: `LANES` values of one component side by side, then the next
component. With constant offsets the compiler can turn a loop over lanes into SIMD.
"""

import functools
import os
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., object])

_LOADING, _COMPILING = 0.15, 1.5
"""The seconds of slower work after which kernels are loaded from the cache, or compiled.

Each is under half of what that costs, since a process that has come so far usually goes on.
"""

_started: set[str] = set()
_forgone: defaultdict[str, float] = defaultdict(float)
_lock = threading.Lock()


def pays(module: str, seconds: float) -> bool:
    """Whether to call the kernels of `module` for a job that takes `seconds` without them.

    The jobs that were turned away add up, so many small ones start the kernels in the end.
    The answer depends on the process, so both ways must give the same result, bit for bit.
    """
    if module in _started:
        return True
    _forgone[module] += seconds
    return _forgone[module] >= (_LOADING if _cached(module) else _COMPILING)


@functools.cache
def _cached(module: str) -> bool:
    """Whether one of the places where Numba looks has an index newer than the module's source."""
    source = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    index = f"{source.stem}.*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"
    with suppress(OSError, RuntimeError):
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            found = list(Path(chosen).glob(f"{source.parent.name}_*/{index}"))
        else:
            shared = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
            found = list(source.parent.glob(f"__pycache__/{index}"))
            found += shared.glob(f"numba/{source.parent.name}_*/{index}")
        return any(path.stat().st_mtime >= source.stat().st_mtime for path in found)
    return False


def inlined(function: F) -> F:
    """Compile into the kernels that call it. For Python it stays the plain function."""
    vars(function)["_inlined"] = True
    return function


def kernel(function: Callable[P, T], *, fused: bool = True) -> Callable[P, T]:
    """Compile on first call, with a cache on disk for as long as that works.

    The plain function is `interpreted(kernel)`.
    """
    compiled: Any = None
    cached = True

    @functools.wraps(function)
    def call(*arguments: P.args, **named: P.kwargs) -> T:
        nonlocal compiled, cached
        try:
            if compiled is None:
                compiled = _compiled(call, fused, cached)
            return cast(T, compiled(*arguments, **named))
        except MemoryError:
            raise
        except Exception:
            # A cache fails in many ways, all before the kernel runs. Other errors come again.
            if not cached:
                raise
        with suppress(Exception):
            compiled.recompile()  # starts a new index, for the next process
        cached, compiled = False, None
        return call(*arguments, **named)

    vars(call)["_inlined"] = False
    return call


def reproducible(function: Callable[P, T]) -> Callable[P, T]:
    """A `kernel` without fused multiply-add, which rounds exactly as Python does."""
    return kernel(function, fused=False)


def interpreted(function: F) -> F:
    """The plain Python behind a kernel."""
    return cast(F, vars(function)["__wrapped__"])


def _compiled(function: Callable[..., object], fused: bool, cached: bool) -> Any:
    with _lock:
        _started.add(function.__module__)
        return _dispatcher(function, fused, cached)


@functools.cache
def _dispatcher(function: Any, fused: bool, cached: bool) -> Any:
    """Numba's version of a marked function: a copy that sees Numba's versions of the others."""
    import numba

    plain = function if function._inlined else interpreted(function)
    names = dict(plain.__globals__)
    for name in plain.__code__.co_names:
        if isinstance(names.get(name), FunctionType) and hasattr(names[name], "_inlined"):
            names[name] = _dispatcher(names[name], fused, cached)
    copy = FunctionType(plain.__code__, names, plain.__name__, plain.__defaults__)
    return numba.njit(
        cache=cached and not function._inlined,
        forceinline=function._inlined,
        fastmath={"contract"} if fused else False,
        nogil=True,
        error_model="numpy",
    )(copy)
