"""Powers by repeated squaring."""

from typing import Any, TypeVar

T = TypeVar("T")


def power(x: T, n: int, one: T) -> T:
    """xⁿ for n ≥ 0."""
    result: Any = one
    for bit in bin(n)[2:]:
        result = result * result
        if bit == "1":
            result = result * x
    return result  # type: ignore[no-any-return]
