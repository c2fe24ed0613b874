"""Numba kernels, and when they are worth starting. Numba is imported at the first call of one.

Vectors are stored by lanes: `LANES` values of one component side by side, then the next
component. With constant offsets the compiler can turn a loop over lanes into SIMD.

Numba's cache watches only the file of a kernel. After a change to a function that is inlined
from another file, touch the kernel's.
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

Marked = Any
"""A function that `kernel` or `inlined` has marked."""

Dispatcher = Any
"""Numba's version of a function."""

_STARTING, _LOADING = 0.45, 0.03
"""The seconds that the first kernels take to come from the cache, and any later ones."""

_started: set[str] = set()
_forgone: defaultdict[str, float] = defaultdict(float)
_lock = threading.Lock()


def pays(module: str, seconds: float, compiling: float = 4.5) -> bool:
    """Whether to call the kernels of `module` for a job that takes `seconds` without them.

    The jobs that were turned away add up, and the kernels start once that is a third of their cost
    of entry: a process that has come so far usually goes on. Without a cache they cost `compiling`.
    The answer depends on the process, so both ways must give the same result, bit for bit.
    """
    if module in _started:
        return True
    _forgone[module] += seconds
    cost = (_LOADING if _started else _STARTING) if _cached(module) else compiling
    return _forgone[module] >= cost / 3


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
    cached = True

    @functools.wraps(function)
    def call(*arguments: P.args, **named: P.kwargs) -> T:
        nonlocal cached
        if cached:
            try:
                return cast(T, _compiled(call, fused, True)(*arguments, **named))
            except MemoryError:
                raise
            except Exception:
                # A cache fails in many ways, all before the kernel runs. Other errors come again.
                cached = False
            with suppress(Exception):
                _compiled(call, fused, True).recompile()  # a new index, for the next process
        return cast(T, _compiled(call, fused, False)(*arguments, **named))

    vars(call)["_inlined"] = False
    return call


def reproducible(function: Callable[P, T]) -> Callable[P, T]:
    """A `kernel` without fused multiply-add, which rounds exactly as Python does."""
    return kernel(function, fused=False)


def interpreted(function: F, **names: object) -> F:
    """The plain Python behind a kernel, with other meanings for some global `names`."""
    return cast(F, _plain(function, tuple(names.items())))


@functools.cache
def _plain(function: Marked, names: tuple[tuple[str, object], ...]) -> FunctionType:
    copy = _copy(function, lambda callee: _plain(callee, names))
    copy.__globals__.update(names)
    return copy


def _copy(function: Marked, version: Callable[[Marked], object]) -> FunctionType:
    """The Python of a marked function, calling the `version` of each marked one."""
    plain = function if function._inlined else function.__wrapped__
    names = dict(plain.__globals__)
    for name in plain.__code__.co_names:
        if isinstance(names.get(name), FunctionType) and hasattr(names[name], "_inlined"):
            names[name] = version(names[name])
    return FunctionType(plain.__code__, names, plain.__name__, plain.__defaults__)


@functools.cache
def _compiled(function: Callable[..., object], fused: bool, cached: bool) -> Dispatcher:
    with _lock:
        _started.add(function.__module__)
        return _dispatcher(function, fused, cached)


@functools.cache
def _dispatcher(function: Marked, fused: bool, cached: bool) -> Dispatcher:
    import numba

    return numba.njit(
        cache=cached and not function._inlined,
        forceinline=function._inlined,
        fastmath={"contract"} if fused else False,
        nogil=True,
        error_model="numpy",
    )(_copy(function, lambda callee: _dispatcher(callee, fused, cached)))
