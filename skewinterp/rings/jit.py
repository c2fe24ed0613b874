"""Kernels: loops that Numba compiles, and the decision whether they are worth starting.

Numba is imported at the first call of a kernel. Compiled code is cached on disk, and a cache that
cannot be read or written only costs time.

Kernels store vectors by *lanes*: one component of a fixed number of elements side by side, then
the next component. All offsets are then constants, and a loop over the lanes compiles to SIMD.

Numba's cache watches only the file of a kernel. After changing a function that is inlined from
another file, touch the kernel's file too.
"""

import functools
import os
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from types import FunctionType
from typing import Literal, NamedTuple, ParamSpec, Protocol, TypeVar, cast

from skewinterp import tuning_exact as tuning

P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., object])


class _Source(NamedTuple):
    """The plain Python behind a function that `kernel` or `inlined` has marked."""

    function: FunctionType
    inline: bool


_sources: dict[object, _Source] = {}
_started: set[str] = set()
_interpreted_seconds: defaultdict[str, float] = defaultdict(float)
_lock = threading.Lock()


def pays(module: str, seconds: float, compiling: float = tuning.KERNEL_COMPILE_SECONDS) -> bool:
    """Whether to call the kernels of `module` for a job that takes `seconds` without them.

    The times of the jobs that ran without them are added up. The kernels start when that sum
    reaches a third of their cost, since a process that has come so far usually goes on. The cost
    is that of loading them, or `compiling` seconds if they are not cached.

    The answer depends on the process, so both ways must give the same result, bit for bit.
    """
    if module in _started:
        return True
    _interpreted_seconds[module] += seconds
    loading = tuning.KERNEL_LOAD_SECONDS if _started else tuning.NUMBA_START_SECONDS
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


class _Cache(Protocol):
    """What a Numba dispatcher asks of its cache."""

    cache_path: str

    def load_overload(self, signature: object, context: object) -> object: ...
    def save_overload(self, signature: object, code: object) -> None: ...
    def flush(self) -> None: ...


class _OptionalCache:
    """Numba's cache, changed so that a failure to read or write it counts as a cache miss."""

    def __init__(self, cache: _Cache) -> None:
        self._cache, self.cache_path, self.flush = cache, cache.cache_path, cache.flush

    def load_overload(self, signature: object, context: object) -> object:
        code = _unless_broken(lambda: self._cache.load_overload(signature, context))
        if code is False:
            _unless_broken(self.flush)  # An empty index lets the new code be saved.
        return code or None

    def save_overload(self, signature: object, code: object) -> None:
        _unless_broken(lambda: self._cache.save_overload(signature, code))


def inlined(function: F) -> F:
    """Compile a function into the kernels that call it. For Python it stays as it is."""
    _sources[function] = _Source(cast(FunctionType, function), inline=True)
    return function


def kernel(function: Callable[P, T], *, fused: bool = True) -> Callable[P, T]:
    """Load or compile a function at its first call. With `fused`, it may use fused multiply-add.

    A call runs the function exactly once, so it may change its arguments in place.
    """

    @functools.wraps(function)
    def call(*arguments: P.args, **named: P.kwargs) -> T:
        return cast(T, _start(call, fused)(*arguments, **named))

    _sources[call] = _Source(cast(FunctionType, function), inline=False)
    return call


def reproducible(function: Callable[P, T]) -> Callable[P, T]:
    """A `kernel` without fused multiply-add, which rounds exactly as Python does."""
    return kernel(function, fused=False)


def interpreted(function: F, **names: object) -> F:
    """The plain Python behind a kernel, with other meanings for some global `names`."""
    return cast(F, _interpreted(function, tuple(names.items())))


@functools.cache
def _interpreted(marked: object, names: tuple[tuple[str, object], ...]) -> FunctionType:
    copy = _relinked(marked, lambda callee: _interpreted(callee, names))
    copy.__globals__.update(names)
    return copy


def _relinked(marked: object, replace: Callable[[object], object]) -> FunctionType:
    """A copy of a marked function's source that calls `replace(g)` for each marked function g."""
    plain, _ = _sources[marked]
    names = dict(plain.__globals__)
    for name in plain.__code__.co_names:
        if isinstance(names.get(name), FunctionType) and names[name] in _sources:
            names[name] = replace(names[name])
    return FunctionType(plain.__code__, names, plain.__name__, plain.__defaults__)


@functools.cache
def _start(marked: Callable[..., object], fused: bool) -> Callable[..., object]:
    with _lock:
        _started.add(marked.__module__)
        return _dispatcher(marked, fused)


@functools.cache
def _dispatcher(marked: object, fused: bool) -> Callable[..., object]:
    """Numba's version of a marked function. It loads or compiles code when it meets new types."""
    import numba

    inline = _sources[marked].inline
    dispatcher = numba.njit(
        forceinline=inline,
        fastmath={"contract"} if fused else False,
        nogil=True,
        error_model="numpy",
    )(_relinked(marked, lambda callee: _dispatcher(callee, fused)))
    if not inline and _unless_broken(lambda: dispatcher.enable_caching()) is not False:
        dispatcher._cache = _OptionalCache(dispatcher._cache)
    return cast(Callable[..., object], dispatcher)
