"""The base classes of this library's rings, of their elements and of their shortcuts.

A user's backend needs none of them: it only has to meet the protocols.
"""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, wraps
from typing import Any, ClassVar, Generic, Self, SupportsIndex, TypeVar, cast

from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief, join_terms, quoted, to_latex, written
from skewinterp.rings import protocols
from skewinterp.rings.foreign import from_sympy, is_number, is_sympy, plain_number
from skewinterp.rings.protocols import E, Field, FiniteDimensional, Scalar, SkewField, ring_of
from skewinterp.rings.shortcuts import Shortcuts, Side

K = TypeVar("K", bound="CommutativeField[Any]")
X = TypeVar("X", bound="FieldElement[Any]")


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


class FrozenRing(Frozen, SkewField[E]):
    """A `Frozen` ring of coefficients. It makes its zero and its one only once."""

    @cached_property
    def zero(self) -> E:
        return self.scalar(0)

    @cached_property
    def one(self) -> E:
        return self.scalar(1)


def checked_name(name: object) -> str:
    """The name of a generator, if the notation can read it."""
    if not isinstance(name, str):
        raise CoercionError(f'expected a name such as "t", not {quoted(name)}')
    if not (name.isidentifier() and name[0].isalpha()):
        raise InputError(f"a name is a letter, then letters or digits, not {quoted(name)}")
    return name


def polynomial_text(coefficients: Sequence[Scalar], name: str) -> str:
    """The text of the polynomial in `name` that has these coefficients, lowest first."""
    powers = ["", name, *(f"{name}^{k}" for k in range(2, len(coefficients)))]
    return join_terms(list(zip(map(written, coefficients), powers, strict=False))[::-1])


class MatrixBase(Frozen):
    """Marks a matrix. Products of an element and a matrix are left to the matrix."""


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
        return isinstance(other, MatrixBase)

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


@cache
def in_context(kind: type, *names: str) -> type:
    """A subclass of elements whose methods of these `names` run in the ground field's context.

    Some scalars, such as gmpy2's, round correctly only there.
    """

    def scoped(method: Callable[..., Scalar]) -> Callable[..., Scalar]:
        @wraps(method)
        def call(self: Scalar, *arguments: Scalar) -> Scalar:
            with self._ring.field.context():
                return method(self, *arguments)

        return call

    methods = {name: scoped(getattr(kind, name)) for name in names}
    return type(kind.__name__, (kind,), {"__slots__": (), **methods})


# The commutative fields other than GF(q): ℚ(t), number fields, ℂ and so on. These classes take
# values in, and their subclasses write only the arithmetic itself.


class FieldElement(RingElement, Generic[K]):
    """A member of the `CommutativeField` K, held as a value in a normal form.

    The operators bring their operands into the field, and then compute with the values. A subclass
    overrides `_plus`, `_times`, `_over` and `_negated` where the values' own operators will not do.
    """

    __slots__ = ("_ring", "_value")
    _level = 1
    _wraps_scalar = False

    def __init__(self, ring: K, value: Scalar) -> None:
        self._ring, self._value = ring, value

    @property
    def ring(self) -> K:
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
        if isinstance(other, RingElement):
            return None if self._defers_to(other) else ring.operand(other)
        return ring.operand(other) if ring._is_number(other) else None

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


class CommutativeField(FrozenRing[X], Field[X]):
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
        if type(value) in (int, float, complex):
            return self.scalar(value)
        if isinstance(value, str):
            return self.read(value)
        if is_sympy(value):
            return from_sympy(value, self.scalar, self.symbols())
        if (source := ring_of(value)) is not None:
            raise protocols.mixed_rings(value, source, self)
        return self.scalar(plain_number(value))

    def convert(self, value: object) -> X:
        """Take in a number of another ground field. A float gives its exact binary value."""
        source = ring_of(value)
        if isinstance(value, str) or is_sympy(value) or source == self or self.extends(source):
            return self(value)
        if isinstance(value, FieldElement) and value._wraps_scalar:
            value = value._value
        if (source := ring_of(value)) is not None:
            raise CoercionError(f"there is no preferred map from {source} to {self}")
        return self._number(plain_number(value), True)

    def scalar(self, value: object) -> X:
        return self._number(value, False)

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


class EuclidShortcuts(Shortcuts[E]):
    """The gcd, its cofactors and the lcm, from a backend's own version of Euclid's algorithm."""

    @abstractmethod
    def _euclid(
        self, f: Sequence[E], g: Sequence[E], side: Side, width: int
    ) -> Iterator[Iterable[Sequence[E]]]:
        """The rows (r, u, v) with r = u·f + v·g of the gcd and of zero, cut to `width` entries.

        Only the lcm asks for the second row. Rows and their entries may be made on demand.
        """

    def gcd(self, f: Sequence[E], g: Sequence[E], side: Side) -> Sequence[E]:
        (d,) = next(self._euclid(f, g, side, 1))
        return d

    def xgcd(
        self, f: Sequence[E], g: Sequence[E], side: Side
    ) -> tuple[Sequence[E], Sequence[E], Sequence[E]]:
        d, u, v = next(self._euclid(f, g, side, 3))
        return d, u, v

    def lcm(self, f: Sequence[E], g: Sequence[E], side: Side) -> Sequence[E]:
        _, (_, u) = self._euclid(f, g, side, 2)
        return self.multiply(u, f) if side == "right" else self.multiply(f, u)
