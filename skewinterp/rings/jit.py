"""Kernels: loops that Numba compiles, and the decision whether they are worth starting.

Numba is imported at the first call of a kernel. Compiled code is cached on disk, and a cache that
cannot be read or written only costs time.

Numba's cache watches only the file of a kernel. After changing a function that is inlined from
another file, touch the kernel's file too.
"""

import functools
import math
import os
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from typing import Any, Literal, ParamSpec, TypeVar, cast

from skewinterp import tuning
from skewinterp.lazy import Doubles, gmpy2, np
from skewinterp.rings.protocols import Scalar

P = ParamSpec("P")
T = TypeVar("T")

_started: set[str] = set()
_interpreted_seconds: defaultdict[str, float] = defaultdict(float)
_lock = threading.Lock()


def pays(module: str, seconds: float, compiling: float = tuning.MODULAR_COMPILE_SECONDS) -> bool:
    """Whether to call the kernels of `module` for a job that takes `seconds` without them.

    The times of the jobs that ran without them are added up. The kernels start when that sum
    reaches a third of their cost, since a process that has come so far usually goes on. The cost
    is that of loading them, or `compiling` seconds if they are not cached.

    The answer depends on the process, so both ways must give the same result, bit for bit.
    """
    if module in _started:
        return True
    _interpreted_seconds[module] += seconds
    loading = tuning.KERNEL_LOAD_SECONDS if _started else tuning.NUMBA_IMPORT_SECONDS
    return _interpreted_seconds[module] >= (loading if _is_cached(module) else compiling) / 3


@functools.cache
def _is_cached(module: str) -> bool:
    """Whether a folder where Numba looks has an index that is newer than the module's source."""
    from pathlib import Path

    source = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    index = f"{source.stem}.*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"

    def search() -> bool:
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            found = list(Path(chosen).glob(f"{source.parent.name}_*/{index}"))
        else:
            shared = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
            found = list(source.parent.glob(f"__pycache__/{index}"))
            found += shared.glob(f"numba/{source.parent.name}_*/{index}")
        return any(path.stat().st_mtime >= source.stat().st_mtime for path in found)

    return _unless_broken(search)


def _unless_broken(operation: Callable[[], T]) -> T | Literal[False]:
    """The result of an operation on the cache, or `False` if the cache is broken.

    A damaged file can cause any exception, and so can a user's signal handler. The two are told
    apart by a second attempt: only the cache fails again in the same way.
    """
    try:
        return operation()
    except (MemoryError, TimeoutError):
        raise
    except Exception as error:
        try:
            operation()
        except type(error):
            return False
        raise


def _enable_cache(dispatcher: Any) -> None:
    """Give a Numba dispatcher a cache in which a failure to read or write counts as a miss."""
    dispatcher.enable_caching()
    cache = dispatcher._cache
    read, write = cache.load_overload, cache.save_overload

    def load(*key: object) -> object:
        if (code := _unless_broken(lambda: read(*key))) is False:
            _unless_broken(cache.flush)  # An empty index lets the new code be saved.
        return code or None

    cache.load_overload = load
    cache.save_overload = lambda *entry: _unless_broken(lambda: write(*entry))


def aligned_zeros(*shape: int) -> Doubles:
    """An array that begins on a line of the processor's cache.

    Lanes that straddle two lines take twice as long.
    """
    size = math.prod(shape)
    space = np.zeros(size + 7)
    return space[-space.ctypes.data % 64 // 8 :][:size].reshape(shape)


def sqrt(x: Scalar) -> Scalar:
    """The square root of a float or of an mpfr, for kernels that run on both."""
    return math.sqrt(x) if isinstance(x, float) else gmpy2.sqrt(x)


_helpers: dict[object, object] = {sqrt: lambda x: math.sqrt(x)}
"""The functions that kernels may call, each with the code that Numba compiles for it."""


def inlined(function: Callable[P, T]) -> Callable[P, T]:
    """Compile a function into the kernels that call it. For Python it stays as it is."""
    _helpers[function] = function
    return function


def kernel(function: Callable[P, T], *, fused: bool = True) -> Callable[P, T]:
    """Load or compile a function at its first call. With `fused`, it may use fused multiply-add.

    A call runs the function exactly once, so it may change its arguments in place. It can call
    `inlined` functions, but no other kernel. To run it as plain Python, `inspect.unwrap` it.
    """

    @functools.wraps(function)
    def call(*arguments: P.args, **named: P.kwargs) -> T:
        with _lock:
            compiled = _dispatcher(function, fused)
        return cast(T, compiled(*arguments, **named))

    return call


def reproducible(function: Callable[P, T]) -> Callable[P, T]:
    """A `kernel` without fused multiply-add, which rounds exactly as Python does."""
    return kernel(function, fused=False)


@functools.cache
def _register(helper: object) -> None:
    """Let compiled code call a helper. It fuses operations if its caller does."""
    from numba.extending import overload

    options = {"forceinline": True, "error_model": "numpy"}
    overload(helper, options, strict=False)(lambda *_: _helpers[helper])


@functools.cache
def _dispatcher(function: Callable[..., object], fused: bool) -> Callable[..., object]:
    """Numba's version of a kernel. It loads or compiles code when it meets new types."""
    from numba import njit

    _started.add(function.__module__)
    for helper in list(_helpers):
        _register(helper)
    fastmath = {"contract"} if fused else False
    dispatcher = njit(function, fastmath=fastmath, nogil=True, error_model="numpy")
    _unless_broken(lambda: _enable_cache(dispatcher))
    return cast(Callable[..., object], dispatcher)
