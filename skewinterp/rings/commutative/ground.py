"""A ground field as a ring of coefficients, of dimension 1 over itself; and what ℂ shares with it.

Both round as their field does. Over `Floats` and `BigFloats` they are subfields of the quaternions,
and take the shortcuts of those.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import nullcontext
from functools import cache, total_ordering
from typing import Any, cast

from skewinterp.errors import NonFiniteError
from skewinterp.notation import parse
from skewinterp.notation.reading import Expression
from skewinterp.rings.commutative.base import CommutativeField, FieldElement, X
from skewinterp.rings.fields.floats import Floats, RealField
from skewinterp.rings.fields.rationals import GMPRationals, RationalField
from skewinterp.rings.fields.scalars import read_scalar, scalar_to_sympy
from skewinterp.rings.protocols import Field, FiniteDimensional, Rounding, Scalar, Twist
from skewinterp.rings.quaternions import QuaternionAlgebra
from skewinterp.rings.quaternions.packing import as_column, coordinate_rows
from skewinterp.rings.shortcuts import Shortcuts


class OverGround(CommutativeField[X], Rounding[X]):
    """A commutative field of dimension 1 or 2 over `field`."""

    _element: type[X]

    def __call__(self, value: Any = 0, /) -> X:
        if isinstance(value, float | complex):
            return self._number(value, False)
        is_own = isinstance(value, FieldElement) and value._ring is self
        return value if is_own else super().__call__(value)

    def size(self, x: X) -> float:
        if self.tolerance is None:
            return Rounding.size(self, x)
        size = self.field.size
        return size(x._value) if self.dimension == 1 else max(map(size, x._value))

    def shortcuts(self, twist: Twist[X] | None) -> Shortcuts[X]:
        """Over the reals, those of the quaternions, whose kernels take any `packing.Subfield`."""
        if twist is not None or (quaternions := self.quaternions()) is None:
            return Shortcuts()
        kind: Callable[[object], Shortcuts[X]] = cast(type, type(quaternions.shortcuts(None)))
        return kind(self)

    def quaternions(self) -> QuaternionAlgebra | None:
        return QuaternionAlgebra(self.field) if isinstance(self.field, RealField) else None

    def to_columns(self, elements: Sequence[X]) -> Iterable[Sequence[Scalar]]:
        values = [x._value for x in elements]
        return [values] if self.dimension == 1 else zip(*values, strict=True)

    def from_columns(self, columns: Sequence[Sequence[Scalar]]) -> list[X]:
        values = columns[0] if self.dimension == 1 else zip(*columns, strict=True)
        return [self._element(self, value) for value in values]

    def like(self, model: object, elements: list[X]) -> object:
        """Return floats as a real or complex NumPy array, if `model` is an array."""
        if not (isinstance(self.field, Floats) and hasattr(model, "dtype")):
            return elements
        return as_column(coordinate_rows(self, elements))

    def _to_sympy(self, c: Scalar) -> Expression:
        """A scalar for SymPy: a float with all its bits, and any other by way of its text."""
        import sympy

        field = self.field
        if isinstance(field, RealField | RationalField):
            return scalar_to_sympy(field, c)
        symbols = {name: sympy.Symbol(name) for name in field.symbols()}
        return parse(field.format(c), sympy.Rational, symbols)


def element_class(kind: type[X], field: Field[Scalar]) -> type[X]:
    """`kind`; or if the scalars round correctly only in a context, a subclass that enters it."""
    return kind if isinstance(field.context(), nullcontext) else _in_context(cast(type, kind))


@cache
def _in_context(kind: type) -> type:
    def scoped(method: Callable[..., Scalar]) -> Callable[..., Scalar]:
        def call(self: GroundElement, *other: Scalar) -> Scalar:
            with self._ring.field.context():
                return method(self, *other)

        return call

    methods = {name: scoped(vars(kind)[name]) for name in ("_plus", "_times", "_over", "_negated")}
    return type(kind.__name__, (kind,), {"__slots__": (), **methods})


@total_ordering
class GroundElement(FieldElement[Scalar]):
    """A scalar that prints, rounds and refuses as its field wants. `scalar` is the bare one."""

    __slots__ = ()
    _ring: GroundRing

    def __init__(self, ring: GroundRing, value: Scalar) -> None:
        if ring.tolerance is not None and value - value:
            raise NonFiniteError(f"a result overflowed in {ring}; use a field of wider range")
        self._ring, self._value = ring, value

    @property
    def scalar(self) -> Scalar:
        """The scalar of the ground field."""
        return self._value

    def _plus(self, other: Scalar) -> Scalar:
        return self._value + other

    def _times(self, other: Scalar) -> Scalar:
        return self._value * other

    def _over(self, other: Scalar) -> Scalar:
        return self._value / other

    def _negated(self) -> Scalar:
        return -self._value

    def _key(self) -> Hashable:
        return cast(Hashable, self._value)

    def __hash__(self) -> int:
        # python-flint 0.8 gives equal residues different hashes.
        field = self._ring.field
        return hash(field.format(self._value) if field.order else self._value)

    def _equals(self, number: Scalar) -> bool:
        if isinstance(number, int) and self._ring.exact:
            number = self._ring.field(number)
        return super()._equals(number)

    def __abs__(self) -> Scalar:
        with self._ring.field.context():
            return abs(self._value)

    def __float__(self) -> float:
        return float(self._value)

    def __round__(self, digits: int | None = None) -> Scalar:
        with self._ring.field.context():
            return round(self._value, digits)

    def __format__(self, specification: str) -> str:
        return format(self._value, specification) if specification else repr(self)

    def __lt__(self, other: object) -> bool:
        return bool(self._value < getattr(other, "scalar", other))

    def __reduce__(self) -> tuple[object, ...]:
        if self._ring.field.order == self._ring.field.characteristic:
            return self._ring, (repr(self),)  # FLINT's residues cannot be pickled.
        return self._ring, (self._value,)

    def __repr__(self) -> str:
        return self._ring.field.format(self._value)

    def _sympy_(self) -> Expression:
        return self._ring._to_sympy(self._value)


class GroundRing(OverGround[Scalar]):
    """`field` as coefficients. Rational numbers stand bare, and other scalars are wrapped."""

    dimension = 1

    def __init__(self, field: Field[Scalar]) -> None:
        self.field, self.tolerance = field, field.tolerance
        self.characteristic, self.order = field.characteristic, field.order
        self._bare, self._kind = isinstance(field, RationalField), type(field(0))
        self._element = element_class(GroundElement, field)
        self._freeze(field)

    def __repr__(self) -> str:
        return repr(self.field)

    def _is_number(self, value: object) -> bool:
        return isinstance(value, self._kind) or super()._is_number(value)

    def _number(self, value: Scalar, converting: bool) -> Scalar:
        c = self.field.convert(value) if converting else self.field(value)
        return c if self._bare else self._element(self, c)

    def read(self, text: str) -> Scalar:
        return self._number(read_scalar(self.field, text), False)

    symbols = FiniteDimensional.symbols

    def coordinates(self, x: Scalar) -> tuple[Scalar]:
        return (self(x) if self._bare else self(x).scalar,)

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> Scalar:
        (c,) = coordinates
        return self.scalar(c)

    def factor(self, coefficients: Sequence[Scalar]) -> list[tuple[list[Scalar], int]]:
        scalars = [self.coordinates(c)[0] for c in self._polynomial_to_factor(coefficients)]
        return [(list(map(self.scalar, f)), e) for f, e in self.field.factor(scalars)]

    def unrounded(self) -> GroundRing | None:
        return GroundRing(GMPRationals()) if isinstance(self.field, RealField) else None

    def conjugate(self, x: Scalar) -> Scalar:
        return self(x)
