"""Leja's order, in which products of linear factors stay small in inexact rings."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def leja(items: Iterable[T], distance: Callable[[T, T], float]) -> Iterator[T]:
    """Next, always the item with the largest sum of `distance(earlier, item)`, which is a size."""
    sums = dict.fromkeys(items, 0.0)
    while sums:
        yield (last := max(sums, key=sums.__getitem__))
        sums = {x: total + distance(last, x) for x, total in sums.items() if x is not last}
