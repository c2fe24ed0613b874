"""One way to time every contestant."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def best(job: Callable[[], T]) -> tuple[float, T]:
    """The least time of the calls that begin within two seconds, and the result."""
    times: list[float] = []
    end = time.perf_counter() + 2
    while time.perf_counter() < end:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return min(times), result
