"""The elements of a finite field."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING, Any

from skewinterp.errors import DivisionByZeroError
from skewinterp.notation import format_rational

if TYPE_CHECKING:
    from skewinterp.rings.finite.field import FiniteField


def _divide(x: Any, y: Any) -> Any:
    if y.is_zero():
        raise DivisionByZeroError("division by zero in a finite field")
    return x / y


def _lifted(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], FiniteFieldElement]:
    def method(self: FiniteFieldElement, other: Any) -> Any:
        ring = self._ring
        if type(other) is not FiniteFieldElement or other._ring is not ring:
            if hasattr(other, "coefficients") or isinstance(other, str):
                return NotImplemented
            other = ring.operand(other)
        return FiniteFieldElement(ring, operation(self._value, other._value))

    return method


class FiniteFieldElement:
    """An element of a `FiniteField`. `int(x)` and `str(x)` are galois's integer representation."""

    __slots__ = ("_number", "_ring", "_value")
    __array_ufunc__ = None

    def __init__(self, ring: FiniteField, value: Any, number: int | None = None) -> None:
        self._ring = ring
        self._value = value
        self._number = number

    @property
    def ring(self) -> FiniteField:
        """The field that this element belongs to."""
        return self._ring

    __add__ = __radd__ = _lifted(operator.add)
    __sub__ = _lifted(operator.sub)
    __rsub__ = _lifted(lambda x, y: y - x)
    __mul__ = __rmul__ = _lifted(operator.mul)
    __truediv__ = _lifted(_divide)
    __rtruediv__ = _lifted(lambda x, y: _divide(y, x))

    def __neg__(self) -> FiniteFieldElement:
        return FiniteFieldElement(self._ring, -self._value)

    def __pow__(self, n: int) -> FiniteFieldElement:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        x = self.inverse() if n < 0 else self
        return FiniteFieldElement(self._ring, x._value ** abs(int(n))) if n else self._ring.one

    def inverse(self) -> FiniteFieldElement:
        """x⁻¹."""
        return self._ring.one / self

    def conjugate(self) -> FiniteFieldElement:
        """x^√q in a field whose order q is a square, and x in any other."""
        return self._ring.conjugate(self)

    def _digits(self) -> list[int]:
        return list(map(int, self._value.to_list()))

    def __int__(self) -> int:
        if self._number is None:
            p = self._ring.characteristic
            self._number = reduce(lambda n, digit: n * p + digit, reversed(self._digits()))
        return self._number

    def __bool__(self) -> bool:
        return not self._value.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FiniteFieldElement):
            return self._ring == other._ring and bool(self._value == other._value)
        if hasattr(type(other), "irreducible_poly") and getattr(other, "ndim", None) == 0:
            return self == type(self._ring)(type(other))(other)
        return int(self) == other if isinstance(other, numbers.Integral) else NotImplemented

    def __hash__(self) -> int:
        return hash(int(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._ring, (int(self),)

    def __repr__(self) -> str:
        return format_rational(int(self))

    def _repr_latex_(self) -> str:
        return f"${self}$"
