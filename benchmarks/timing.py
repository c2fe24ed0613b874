"""One way to time every contestant."""

import os
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

BUDGET = float(os.environ.get("BUDGET", "1"))
"""The seconds for which a job is repeated."""


def best(job: Callable[[], T]) -> tuple[float, T]:
    """The least time of the calls that begin within the budget, and the result."""
    times: list[float] = []
    end = time.perf_counter() + BUDGET
    while not times or time.perf_counter() < end:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return min(times), result
