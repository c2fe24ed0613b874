"""One way to time every contestant."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def best(job: Callable[[], T]) -> tuple[float, T]:
    """The least time of up to 200 calls, and the result. Calls stop after two seconds in all."""
    times: list[float] = []
    while len(times) < 200 and sum(times) < 2:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return min(times), result
