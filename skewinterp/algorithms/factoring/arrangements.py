"""The orders in which factors of several kinds can stand."""

import math
from collections.abc import Iterable, Iterator


def count_arrangements(counts: Iterable[int]) -> int:
    """The multinomial coefficient."""
    counts = list(counts)
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


def arrangements(counts: Iterable[int]) -> Iterator[tuple[int, ...]]:
    """Every sequence that holds each n `counts[n]` times, in lexical order."""
    order = [n for n, count in enumerate(counts) for _ in range(count)]
    while True:
        yield tuple(order)
        m = next((m for m in reversed(range(len(order) - 1)) if order[m] < order[m + 1]), None)
        if m is None:
            return
        n = max(n for n in range(m + 1, len(order)) if order[n] > order[m])
        order[m], order[n] = order[n], order[m]
        order[m + 1 :] = order[:m:-1]
