"""What the commutative fields share: their elements' operators, and taking values in."""

from __future__ import annotations

import numbers
from abc import abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, Generic, Self, TypeVar, cast

from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief, quoted, to_latex
from skewinterp.notation.reading import from_sympy, is_sympy
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import Field, Scalar, SkewField, mixed_rings

V = TypeVar("V")
X = TypeVar("X", bound="FieldElement[Any]")


class FieldElement(Generic[V]):
    """A member of a `CommutativeField`, held as a value of type `V` in a normal form.

    A subclass writes the arithmetic of values; the operators here bring operands into the field.
    """

    __slots__ = ("_ring", "_value")
    __array_ufunc__ = None

    def __init__(self, ring: CommutativeField[Any], value: V) -> None:
        self._ring, self._value = ring, value

    @property
    def ring(self) -> CommutativeField[Self]:
        """The field that this element belongs to."""
        return self._ring

    @abstractmethod
    def _plus(self, other: V) -> V: ...
    @abstractmethod
    def _times(self, other: V) -> V: ...
    @abstractmethod
    def _over(self, other: V) -> V: ...
    @abstractmethod
    def _negated(self) -> V: ...

    @abstractmethod
    def _key(self) -> Hashable:
        """What is hashed: the number that this element equals, if there is one."""

    def _operand(self, other: object) -> Self | None:
        ring = self._ring
        if type(other) is type(self) and other._ring is ring:
            return other
        if isinstance(other, FieldElement) or ring._is_number(other):
            return cast(Self, ring(other))
        return None

    def __add__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else type(self)(self._ring, self._plus(y._value))

    def __sub__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else type(self)(self._ring, self._plus(y._negated()))

    def __mul__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else type(self)(self._ring, self._times(y._value))

    def __truediv__(self, other: object) -> Self:
        if (y := self._operand(other)) is None:
            return NotImplemented
        if not y:
            raise DivisionByZeroError(f"division by zero in {self._ring}")
        return type(self)(self._ring, self._over(y._value))

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: object) -> Self:
        return (-self).__add__(other)

    def __rtruediv__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else y / self

    def __neg__(self) -> Self:
        return type(self)(self._ring, self._negated())

    def __pos__(self) -> Self:
        return self

    def __pow__(self, n: int) -> Self:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        return power(self.inverse() if n < 0 else self, abs(int(n)), self.ring.one)

    def inverse(self) -> Self:
        """1/x."""
        return self.ring.one / self

    def __bool__(self) -> bool:
        return bool(self._value != self._ring._zero._value)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FieldElement):
            return self._ring == other._ring and bool(self._value == other._value)
        return self._equals(other) if self._ring._is_number(other) else NotImplemented

    def _equals(self, number: Scalar) -> bool:
        return bool(self._key() == number)

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_latex_(self) -> str:
        return f"${to_latex(self)}$"


class CommutativeField(Frozen, SkewField[X], Field[X]):
    """A field that serves both as coefficients and as the ground field of an algebra.

    Call it with text, a number, or an expression of SymPy in its symbols.
    """

    _zero: X
    _one: X

    @abstractmethod
    def _number(self, value: Scalar, converting: bool) -> X:
        """Take in a number. With `converting`, it may be of another ground field."""

    def _is_number(self, value: object) -> bool:
        return isinstance(value, numbers.Number)

    def _freeze(self, *arguments: object) -> None:
        self._zero, self._one = self._number(0, False), self._number(1, False)
        super()._freeze(*arguments)

    def __call__(self, value: Any = 0, /) -> X:
        if isinstance(value, FieldElement) and value._ring == self:
            return cast(X, value)
        if isinstance(value, str):
            return self.read(value)
        if is_sympy(value):
            return from_sympy(value, self.scalar, self.symbols())
        if hasattr(value, "ring"):
            raise mixed_rings(value, value.ring, self)
        return self._number(value, False)

    def convert(self, value: object) -> X:
        """Take in a number of another ground field. A float gives its exact binary value."""
        if isinstance(value, str) or is_sympy(value) or getattr(value, "ring", None) == self:
            return self(value)
        if isinstance(value, FieldElement):
            value = getattr(value, "scalar", value)
        if hasattr(value, "ring"):
            raise CoercionError(f"there is no preferred map from {value.ring} to {self}")
        return self._number(value, True)

    def scalar(self, value: object) -> X:
        return self._number(value, False)

    @property
    def zero(self) -> X:
        return self._zero

    @property
    def one(self) -> X:
        return self._one

    def is_central(self, x: X) -> bool:
        return True

    def pure_root(self, a: X, b: X, d: X) -> Sequence[X] | None:
        """A point on an axis. To solve a·x² + b·y² - a·b·z² = d in general is out of reach."""
        for axis, square in enumerate((a, b, -a * b)):
            for f, _ in self.factor([-d / square, self._zero, self._one]):
                if len(f) == 2:
                    return [f[0] if k == axis else self._zero for k in range(3)]
        raise UnsupportedError(
            f"no pure quaternion with the square {brief(d)} was found over {self}, though there "
            "may be one: that quadratic equation is solved in general only over ℚ and ℝ"
        )

    def _polynomial_to_factor(self, coefficients: Sequence[object]) -> list[X]:
        f = self.elements(coefficients)
        while f and f[-1] == self._zero:
            f.pop()
        if not f:
            raise InputError("the zero polynomial has no factorisation")
        return f


def checked_name(name: object) -> str:
    """The name of a generator, if the notation can read it."""
    if not isinstance(name, str):
        raise CoercionError(f'expected a name such as "t", not {quoted(name)}')
    if not (name.isidentifier() and name[0].isalpha()):
        raise InputError(f"a name is a letter, then letters or digits, not {quoted(name)}")
    return name
