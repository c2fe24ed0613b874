"""The base classes of the commutative fields other than GF(q): ℚ(t), number fields, ℂ and so on.

`FieldElement` brings the operands of arithmetic into one field, and `CommutativeField` takes in
text, numbers and SymPy's expressions. Their subclasses write only the arithmetic itself.
"""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self, TypeVar, cast

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief, join_terms
from skewinterp.notation.reading import from_sympy, is_sympy
from skewinterp.notation.writing import written
from skewinterp.rings.base import Frozen, RingElement
from skewinterp.rings.foreign import is_number, plain_number
from skewinterp.rings.protocols import Field, Scalar, SkewField, mixed_rings, ring_of

X = TypeVar("X", bound="FieldElement")


def polynomial_text(coefficients: Sequence[Scalar], name: str) -> str:
    """The text of the polynomial in `name` that has these coefficients, lowest first."""
    powers = ["", name, *(f"{name}^{k}" for k in range(2, len(coefficients)))]
    return join_terms(list(zip(map(written, coefficients), powers, strict=False))[::-1])


class FieldElement(RingElement):
    """A member of a `CommutativeField`, held as a value in a normal form.

    The operators bring their operands into the field, and then compute with the values. A subclass
    overrides `_plus`, `_times`, `_over` and `_negated` where the values' own operators will not do.
    """

    __slots__ = ("_ring", "_value")
    _level = 1

    def __init__(self, ring: CommutativeField[Any], value: Scalar) -> None:
        self._ring, self._value = ring, value

    @property
    def ring(self) -> CommutativeField[Self]:
        """The field that this element belongs to."""
        return self._ring

    def _plus(self, other: Scalar) -> Scalar:
        return self._value + other

    def _times(self, other: Scalar) -> Scalar:
        return self._value * other

    def _over(self, other: Scalar) -> Scalar:
        return self._value / other

    def _negated(self) -> Scalar:
        return -self._value

    def _key(self) -> object:
        """What is hashed: the number that this element equals, if there is one."""
        return self._value

    def _operand(self, other: object) -> Self | None:
        ring = self._ring
        if self._defers_to(other) or not (isinstance(other, RingElement) or ring._is_number(other)):
            return None
        return cast(Self, ring.operand(other))

    def _apply(self, operation: Callable[[Any, Any], Any], y: Any) -> Self:
        """The `operation` on this element and a y that is not known to be of the same field."""
        # Python tries no reflected operator between two elements of the same class.
        if isinstance(y, FieldElement) and y._ring.extends(self._ring):
            return cast(Self, operation(y._ring(self), y))
        if (y := self._operand(y)) is None:
            return cast(Self, NotImplemented)
        return cast(Self, operation(self, type(self)(self._ring, y._value)))

    def __add__(self, other: object) -> Self:
        if type(other) is type(self) and other._ring is self._ring:
            return type(self)(self._ring, self._plus(other._value))
        return self._apply(operator.add, other)

    def __sub__(self, other: object) -> Self:
        if type(other) is type(self) and other._ring is self._ring:
            return type(self)(self._ring, self._plus(other._negated()))
        return self._apply(operator.sub, other)

    def __mul__(self, other: object) -> Self:
        if type(other) is type(self) and other._ring is self._ring:
            return type(self)(self._ring, self._times(other._value))
        return self._apply(operator.mul, other)

    def __truediv__(self, other: object) -> Self:
        if type(other) is not type(self) or other._ring is not self._ring:
            return self._apply(operator.truediv, other)
        if not other:
            raise DivisionByZeroError(f"division by zero in {self._ring}")
        return type(self)(self._ring, self._over(other._value))

    def __neg__(self) -> Self:
        return type(self)(self._ring, self._negated())

    def inverse(self) -> Self:
        """1/x."""
        return self._inverse()

    def __bool__(self) -> bool:
        return bool(self._value != self._ring.zero._value)

    def __eq__(self, other: object) -> bool:
        ring = self._ring
        if isinstance(other, FieldElement) and (other._ring is ring or other._ring == ring):
            return bool(self._value == other._value)
        if isinstance(other, RingElement) and ring.extends(other.ring):
            return bool(self == ring(other))
        if isinstance(other, FieldElement):
            return other._ring.extends(ring) and other == self
        return self._equals(plain_number(other)) if ring._is_number(other) else NotImplemented

    def _equals(self, number: Scalar) -> bool:
        return bool(self._key() == number)

    def __hash__(self) -> int:
        return hash(self._key())


class CommutativeField(Frozen, SkewField[X], Field[X]):
    """A field that serves both as coefficients and as the ground field of an algebra.

    Call it with text, a number, or an expression of SymPy in its symbols.
    """

    @abstractmethod
    def _number(self, value: Scalar, converting: bool) -> X:
        """Take in a number. With `converting`, it may be of another ground field."""

    def _is_number(self, value: object) -> bool:
        """Whether `value` may stand beside an element in arithmetic."""
        return is_number(value)

    def extends(self, ring: object) -> bool:
        """Whether this field is built on the smaller `ring`, and takes its elements in."""
        return False

    def __call__(self, value: Any = 0, /) -> X:
        if isinstance(value, FieldElement) and (value._ring is self or value._ring == self):
            return cast(X, value)
        if isinstance(value, float | complex):
            return self.scalar(value)
        if isinstance(value, str):
            return self.read(value)
        if is_sympy(value):
            return from_sympy(value, self.scalar, self.symbols())
        if (source := ring_of(value)) is not None:
            raise mixed_rings(value, source, self)
        return self.scalar(plain_number(value))

    def convert(self, value: object) -> X:
        """Take in a number of another ground field. A float gives its exact binary value."""
        if isinstance(value, str) or is_sympy(value) or ring_of(value) == self:
            return self(value)
        if isinstance(value, FieldElement):
            value = getattr(value, "scalar", value)
        if (source := ring_of(value)) is not None:
            raise CoercionError(f"there is no preferred map from {source} to {self}")
        return self._number(plain_number(value), True)

    def scalar(self, value: object) -> X:
        return self._number(value, False)

    @cached_property
    def zero(self) -> X:
        return self.scalar(0)

    @cached_property
    def one(self) -> X:
        return self.scalar(1)

    def is_central(self, x: X) -> bool:
        return True

    def sqrt(self, x: Scalar) -> Scalar:
        """Refuse, unless a subclass has a rule by which to choose one of the two roots."""
        raise UnsupportedError(
            f"{self} has no preferred square root. The square roots of x, if it has any, are "
            "the zeros() of the polynomial z^2 - x"
        )

    def pure_root(self, a: X, b: X, d: X) -> Sequence[X] | None:
        """A solution of a·x² + b·y² - a·b·z² = d in which two of the unknowns are zero.

        Raises:
            UnsupportedError: If there is no such solution, although there may be another.
        """
        for axis, square in enumerate((a, b, -a * b)):
            for f, _ in self.factor([-d / square, self.zero, self.one]):
                if len(f) == 2:
                    return [f[0] if k == axis else self.zero for k in range(3)]
        raise UnsupportedError(
            f"no pure quaternion with the square {brief(d)} was found over {self}, though there "
            "may be one: that quadratic equation is solved in general only over ℚ and ℝ"
        )

    def _polynomial_to_factor(self, coefficients: Sequence[object]) -> list[X]:
        f = self.elements(coefficients)
        while f and f[-1] == self.zero:
            f.pop()
        if not f:
            raise InputError("the zero polynomial has no factorisation")
        return f
