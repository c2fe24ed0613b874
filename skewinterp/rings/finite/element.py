"""The elements of a finite field."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable
from typing import Any, Protocol

from skewinterp.errors import CoercionError, DivisionByZeroError
from skewinterp.notation import format_rational
from skewinterp.rings.protocols import DivisionRing

Flint = Any
"""An object of python-flint, which has no types."""


class Parent(DivisionRing["FiniteFieldElement"], Protocol):
    """A `FiniteField`, as its elements know it."""

    characteristic: int
    order: int
    _context: Flint


def digits_of(n: int, base: int, count: int) -> list[int]:
    """The `count` lowest digits of n, lowest first."""
    digits = []
    for _ in range(count):
        n, digit = divmod(n, base)
        digits.append(digit)
    return digits


def numbers_of(f: Iterable[FiniteFieldElement]) -> list[int]:
    """`int` of each element, without a call where it is known."""
    return [x._number or int(x) for x in f]


def _divide(x: Flint, y: Flint) -> Flint:
    if y.is_zero():
        raise DivisionByZeroError("division by zero in a finite field")
    return x / y


def _lifted(
    operation: Callable[[Flint, Flint], Flint],
) -> Callable[[FiniteFieldElement, object], FiniteFieldElement]:
    def method(self: FiniteFieldElement, other: object) -> Any:
        ring = self._ring
        if type(other) is not FiniteFieldElement or other._ring is not ring:
            if hasattr(other, "coefficients") or isinstance(other, str):
                return NotImplemented
            other = ring.operand(other)
        x, y = self._value, other._value
        if x is None or y is None:
            x, y = self._flint(), other._flint()
        return FiniteFieldElement(ring, operation(x, y))

    return method


class FiniteFieldElement:
    """An element of a `FiniteField`. `int(x)` and `str(x)` are galois's integer representation."""

    # Single elements compute in FLINT and vectors on numbers. Each form is made on first use.
    __slots__ = ("_number", "_ring", "_value")
    __array_ufunc__ = None

    def __init__(self, ring: Parent, value: Flint, number: int | None = None) -> None:
        self._ring = ring
        self._value = value
        self._number = number

    @property
    def ring(self) -> Parent:
        """The field that this element belongs to."""
        return self._ring

    def _flint(self) -> Flint:
        if self._value is None:
            ring = self._ring
            self._value = ring._context(self._number if ring.dimension == 1 else self._digits())
        return self._value

    def _digits(self) -> list[int]:
        if self._number is None:
            return list(map(int, self._value.to_list()))
        return digits_of(self._number, self._ring.characteristic, self._ring.dimension)

    def __int__(self) -> int:
        if self._number is None:
            number, p = 0, self._ring.characteristic
            for digit in reversed(self._digits()):
                number = number * p + digit
            self._number = number
        return self._number

    __add__ = __radd__ = _lifted(operator.add)
    __sub__ = _lifted(operator.sub)
    __rsub__ = _lifted(lambda x, y: y - x)
    __mul__ = __rmul__ = _lifted(operator.mul)
    __truediv__ = _lifted(_divide)
    __rtruediv__ = _lifted(lambda x, y: _divide(y, x))

    def __neg__(self) -> FiniteFieldElement:
        return FiniteFieldElement(self._ring, -self._flint())

    def __pow__(self, n: int) -> FiniteFieldElement:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        x = self.inverse() if n < 0 else self
        return FiniteFieldElement(self._ring, x._flint() ** abs(int(n))) if n else self._ring.one

    def inverse(self) -> FiniteFieldElement:
        """x⁻¹."""
        return self._ring.one / self

    def conjugate(self) -> FiniteFieldElement:
        """x^√q in a field whose order q is a square, and x in any other."""
        return self._ring.conjugate(self)

    def __bool__(self) -> bool:
        return not self._value.is_zero() if self._number is None else self._number != 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FiniteFieldElement):
            if self._ring is not other._ring and self._ring != other._ring:
                return False
            if self._number is None or other._number is None:
                return bool(self._flint() == other._flint())
            return self._number == other._number
        if hasattr(type(other), "irreducible_poly") and getattr(other, "ndim", None) == 0:
            try:
                return self == self._ring(other)
            except CoercionError:
                return False
        return int(self) == other if isinstance(other, numbers.Integral) else NotImplemented

    def __hash__(self) -> int:
        return hash(int(self))

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring, (int(self),)

    def __repr__(self) -> str:
        return format_rational(int(self))

    def _repr_latex_(self) -> str:
        return f"${self}$"
