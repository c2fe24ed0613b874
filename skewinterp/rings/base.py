"""The base classes of this library's rings and of their elements.

A user's backend needs neither: it only has to meet the protocols.
"""

import operator
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self, SupportsIndex, cast

from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, quoted, to_latex
from skewinterp.rings.protocols import E, Field, FiniteDimensional, Scalar, SkewField


class Frozen:
    """An immutable ring that is compared, hashed and pickled by the arguments that rebuild it.

    A subclass ends its `__init__` with `_freeze(*arguments)`. No attribute can be set after that.
    """

    _arguments: tuple[object, ...]

    def _freeze(self, *arguments: object) -> None:
        self._arguments = arguments

    def __setattr__(self, name: str, value: object) -> None:
        if "_arguments" in self.__dict__:
            raise AttributeError(f"{type(self).__name__} is immutable")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and self._arguments == other._arguments)

    def __hash__(self) -> int:
        return hash(self._arguments)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._arguments


def checked_name(name: object) -> str:
    """The name of a generator, if the notation can read it."""
    if not isinstance(name, str):
        raise CoercionError(f'expected a name such as "t", not {quoted(name)}')
    if not (name.isidentifier() and name[0].isalpha()):
        raise InputError(f"a name is a letter, then letters or digits, not {quoted(name)}")
    return name


def is_matrix(value: object) -> bool:
    """Whether `value` is a matrix. Products of an element and a matrix are left to the matrix."""
    return hasattr(value, "rows") and hasattr(value, "shape")


class RingElement:
    """The operators that follow from a sum, a product, a negative and an inverse.

    Attributes:
        _level: Where two kinds of element meet, the one of the higher level does the arithmetic.
            Finite fields have level 0, other commutative fields 1, quaternions 2, polynomials 3
            and Ore fractions 4.
    """

    __slots__ = ()
    __array_ufunc__ = None  # NumPy's scalars then call the reflected operators.
    _level: ClassVar[int]

    @property
    @abstractmethod
    def ring(self) -> Any: ...
    @abstractmethod
    def __add__(self, other: object) -> Self: ...
    @abstractmethod
    def __mul__(self, other: object) -> Self: ...
    @abstractmethod
    def __neg__(self) -> Self: ...

    @abstractmethod
    def _operand(self, other: object) -> Self | None:
        """`other` as an element of the same ring, or `None` to leave the operation to it."""

    def _inverse(self) -> Self:
        """x⁻¹. A subclass overrides either this or `__truediv__`."""
        return cast(Self, self.ring.one / self)

    def _defers_to(self, other: object) -> bool:
        """Whether `other` is a matrix, or an element of a higher level."""
        if isinstance(other, RingElement):
            return other._level > self._level
        return is_matrix(other)

    def __pos__(self) -> Self:
        return self

    def __radd__(self, other: object) -> Self:
        return self.__add__(other)

    def __sub__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else self + -y

    def __rsub__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else y - self

    def __rmul__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else y * self

    def __truediv__(self, other: object) -> Self:
        """x·y⁻¹."""
        y = self._operand(other)
        return NotImplemented if y is None else self * y._inverse()

    def __rtruediv__(self, other: object) -> Self:
        y = self._operand(other)
        return NotImplemented if y is None else y / self

    def __pow__(self, n: SupportsIndex) -> Self:
        try:
            n = operator.index(n)
        except TypeError:
            raise CoercionError(f"the exponent must be an integer, not {brief(n)}") from None
        return (self._inverse() if n < 0 else self)._power(abs(n))

    def _power(self, n: int) -> Self:
        """xⁿ for n ≥ 0."""
        return power(self, n, cast(Self, self.ring.one))

    def _repr_latex_(self) -> str:
        return f"${to_latex(self)}$"


# A ring's own elements, with coordinates over a smaller field.


class Restriction(FiniteDimensional[E]):
    """`ring` over a `field` in its centre. A subclass writes `coordinates` for the `basis`."""

    def __init__(self, ring: SkewField[E], field: Field[Scalar], basis: Sequence[E]) -> None:
        self._ring, self._basis = ring, tuple(basis)
        self.field, self.dimension = field, len(basis)

    def __repr__(self) -> str:
        return f"{self._ring} over {self.field}"

    def __call__(self, value: object, /) -> E:
        return self._ring(value)

    def symbols(self) -> Mapping[str, E]:
        return self._ring.symbols()

    def scalar(self, value: object) -> E:
        return self._ring(self.field(value))

    def basis(self) -> tuple[E, ...]:
        return self._basis

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> E:
        terms = zip(coordinates, self._basis, strict=True)
        return sum((self._ring(c) * e for c, e in terms), self._ring.zero)


class Tower(Restriction[E]):
    """An algebra whose ground field has coordinates in turn, over the field at the bottom."""

    def __init__(self, algebra: FiniteDimensional[E], centre: FiniteDimensional[Scalar]) -> None:
        basis = [algebra.scalar(c) * e for e in algebra.basis() for c in centre.basis()]
        super().__init__(algebra, centre.field, basis)
        self._algebra, self._centre = algebra, centre

    def coordinates(self, x: E) -> tuple[Scalar, ...]:
        return tuple(c for s in self._algebra.coordinates(x) for c in self._centre.coordinates(s))
