"""A ground field as a ring of coefficients, and the complex numbers x + y·i over one.

The complex numbers are ℂ over `Floats` or `BigFloats`, and ℚ(i) over the rationals. Both kinds of
ring round as their field does. Over `Floats` and `BigFloats` they are subfields of the quaternions,
and take the shortcuts of those.
"""

from __future__ import annotations

import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import total_ordering
from typing import Self, cast

from skewinterp.errors import CoercionError, NonFiniteError, UnsupportedError
from skewinterp.notation import join_terms, parse, plain_terms
from skewinterp.rings.base import CommutativeField, FieldElement, X, in_context
from skewinterp.rings.fields import Floats, GMPRationals
from skewinterp.rings.fields.scalars import RationalField, RealField, read_scalar, scalar_to_sympy
from skewinterp.rings.foreign import Foreign, has_dtype
from skewinterp.rings.protocols import Field, FiniteDimensional, Rounding, Scalar, Twist
from skewinterp.rings.quaternions import QuaternionAlgebra
from skewinterp.rings.quaternions.packing import as_column, coordinate_rows
from skewinterp.rings.shortcuts import Shortcuts

Pair = tuple[Scalar, Scalar]


class OverGround(CommutativeField[X], Rounding[X]):
    """A commutative field of dimension 1 or 2 over `field`."""

    def __init__(self, field: Field[Scalar], element: type[X]) -> None:
        self.field, self.tolerance = field, field.tolerance
        self.characteristic, self.order = field.characteristic, field.order
        self._element = element
        if not isinstance(field.context(), nullcontext):
            self._element = in_context(cast(type, element), "_plus", "_times", "_over", "_negated")
        self._freeze(field)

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
        if not (isinstance(self.field, Floats) and has_dtype(model)):
            return elements
        return as_column(coordinate_rows(self, elements))


@total_ordering
class GroundElement(FieldElement["GroundRing"]):
    """A scalar that prints, rounds and refuses as its field wants. `scalar` is the bare one."""

    __slots__ = ()
    _wraps_scalar = True

    def __init__(self, ring: GroundRing, value: Scalar) -> None:
        if ring.tolerance is not None and value - value:
            raise NonFiniteError(f"a result overflowed in {ring}; use a field of wider range")
        self._ring, self._value = ring, value

    @property
    def scalar(self) -> Scalar:
        """The scalar of the ground field."""
        return self._value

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
        return bool(self._value < (other._value if isinstance(other, GroundElement) else other))

    def __reduce__(self) -> tuple[object, ...]:
        if self._ring.field.order == self._ring.field.characteristic:
            return self._ring, (repr(self),)  # FLINT's residues cannot be pickled.
        return self._ring, (self._value,)

    def __repr__(self) -> str:
        return self._ring.field.format(self._value)

    def _sympy_(self) -> Foreign:
        """A float keeps all its bits. A scalar outside ℚ and ℝ goes by way of its text."""
        import sympy

        field = self._ring.field
        if isinstance(field, RealField | RationalField):
            return scalar_to_sympy(field, self._value)
        symbols = {name: sympy.Symbol(name) for name in field.symbols()}
        return parse(repr(self), sympy.Rational, symbols)


class GroundRing(OverGround[Scalar]):
    """`field` as coefficients. Rational numbers stand bare, and other scalars are wrapped."""

    dimension = 1

    def __init__(self, field: Field[Scalar]) -> None:
        self._bare, self._kind = isinstance(field, RationalField), type(field(0))
        super().__init__(field, GroundElement)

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


class ComplexNumber(FieldElement["Complexes"]):
    """An element of `Complexes`, made by calling the field. A rounded one is always finite."""

    __slots__ = ()
    _value: Pair

    def __init__(self, ring: Complexes, value: Pair) -> None:
        x, y = value
        if ring.tolerance is not None and (x - x or y - y):
            wider = "BigFloats()" if isinstance(ring.field, Floats) else "GMPRationals()"
            raise NonFiniteError(f"a result overflowed in {ring}; use Complexes({wider})")
        self._ring, self._value = ring, value

    def _plus(self, other: Pair) -> Pair:
        return self._value[0] + other[0], self._value[1] + other[1]

    def _times(self, other: Pair) -> Pair:
        (a, b), (c, d) = self._value, other
        return a * c - b * d, a * d + b * c

    def _over(self, other: Pair) -> Pair:
        (a, b), (c, d) = self._value, other
        if not d:
            return a / c, b / c
        largest = max(abs(c), abs(d))  # Scale first, so that the squares stay in range.
        c, d = c / largest, d / largest
        c, d = c / (c * c + d * d), d / (c * c + d * d)
        return (a * c + b * d) / largest, (b * c - a * d) / largest

    def _negated(self) -> Pair:
        return -self._value[0], -self._value[1]

    def __hash__(self) -> int:
        # Python's rule for complex numbers, to which this element may be equal.
        half = 1 << (sys.hash_info.width - 1)
        total = hash(self.real) + sys.hash_info.imag * hash(self.imag)
        return (total + half) % (2 * half) - half

    def _equals(self, number: Scalar) -> bool:
        return self._value == (getattr(number, "real", number), getattr(number, "imag", 0))

    @property
    def real(self) -> Scalar:
        """The scalar Re x."""
        return self._value[0]

    @property
    def imag(self) -> Scalar:
        """The scalar Im x."""
        return self._value[1]

    def conjugate(self) -> Self:
        """x̄."""
        return type(self)(self._ring, (self.real, self._negated()[1]))

    def norm(self) -> Scalar:
        """The scalar x·x̄."""
        norm = (self * self.conjugate()).real
        if self and not norm:
            raise NonFiniteError(f"the norm of {self} is out of range; abs() gives its square root")
        return norm

    def __abs__(self) -> Scalar:
        """The length: a scalar in an inexact field, and a float in an exact one."""
        return abs(complex(self)) if self._ring.exact else self._ring.field.hypot(*self._value)

    def __complex__(self) -> complex:
        return complex(*map(Floats().convert, self._value))

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coordinates, (self._value,)

    def _written(self, unit: str) -> str:
        texts = map(self._ring.field.format, self._value)
        return join_terms(zip(texts, ("", unit), strict=True), juxtapose=True)

    def __repr__(self) -> str:
        return self._written("i")

    def _sympy_(self) -> Foreign:
        import sympy

        x, y = (scalar_to_sympy(self._ring.field, c) for c in self._value)
        return x + y * sympy.I


@dataclass(frozen=True)
class ComplexConjugation:
    """The twist x ↦ x̄."""

    ring: Complexes

    def __call__(self, x: ComplexNumber, /) -> ComplexNumber:
        return self.ring(x).conjugate()

    def inverse(self) -> ComplexConjugation:
        return self

    def __repr__(self) -> str:
        return "conjugation()"


class Complexes(OverGround[ComplexNumber]):
    """ℂ over `Floats` or `BigFloats`, and ℚ(i) over `Rationals` or `GMPRationals`.

    Call it with text, a number, or a real and an imaginary part. The notation knows the unit as
    `i` and as `I`. A quaternion algebra over this field has an i of its own, and prints `I`.

    >>> from skewinterp import Rationals
    >>> C = Complexes(Rationals())
    >>> C("1 + 2i") / C(3, 4), C.conjugation()(C(2j))
    (11/25 + 2/25*i, -2i)
    """

    dimension = 2

    def __init__(self, field: Field[Scalar]) -> None:
        if not isinstance(field, RationalField | RealField):
            raise CoercionError(
                f"expected Rationals(), GMPRationals(), Floats() or BigFloats(), not {field!r}"
            )
        super().__init__(field, ComplexNumber)

    def __repr__(self) -> str:
        return f"Complexes({self.field})"

    def __call__(self, value: object = 0, imag: object = None, /) -> ComplexNumber:
        if imag is None:
            return super().__call__(value)
        return self._element(self, (read_scalar(self.field, value), read_scalar(self.field, imag)))

    def _number(self, value: Scalar, converting: bool) -> ComplexNumber:
        take = self.field.convert if converting else self.field
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            return self._element(self, (take(value.real), take(value.imag)))
        return self._element(self, (take(value), take(0)))

    def read(self, text: str) -> ComplexNumber:
        terms = plain_terms(text, "i")
        return self(*terms) if terms else super().read(text)

    def convert(self, value: object) -> ComplexNumber:
        """Take in a complex number over another field. A float gives its exact binary value."""
        if isinstance(value, ComplexNumber):
            return self(*map(self.field.convert, value._value))
        return super().convert(value)

    def gen(self) -> ComplexNumber:
        """The imaginary unit."""
        return self(0, 1)

    def symbols(self) -> Mapping[str, ComplexNumber]:
        return dict.fromkeys("iI", self.gen())

    def format(self, x: ComplexNumber) -> str:
        return x._written("I")

    def coordinates(self, x: ComplexNumber) -> Pair:
        """The real and the imaginary part."""
        return self(x)._value

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> ComplexNumber:
        x, y = map(self.field, coordinates)
        return self._element(self, (x, y))

    def unrounded(self) -> Complexes:
        return Complexes(GMPRationals())

    def conjugate(self, x: ComplexNumber) -> ComplexNumber:
        return self(x).conjugate()

    def conjugation(self) -> ComplexConjugation:
        """The twist x ↦ x̄."""
        return ComplexConjugation(self)

    def _as_algebraic(self, xs: Sequence[ComplexNumber]) -> tuple[Field[Scalar], list[Scalar]]:
        from skewinterp.rings.commutative.number_fields import NumberField

        field = NumberField("i^2 + 1")
        return field, [field.from_coordinates(self.coordinates(x)) for x in xs]

    def why_split(self, a: ComplexNumber, b: ComplexNumber) -> str | None:
        if not self.exact:
            return "every complex number is a square"
        field, squares = self._as_algebraic([a, b])
        return field.why_split(*squares)

    def factor(
        self, coefficients: Sequence[ComplexNumber]
    ) -> list[tuple[list[ComplexNumber], int]]:
        """The monic irreducible factors of an ordinary polynomial over ℚ(i), with exponents."""
        if not self.exact:
            raise UnsupportedError(f"factors need an exact field, and {self} is none")
        field, f = self._as_algebraic(coefficients)
        return [([self(*c.ring.coordinates(c)) for c in g], e) for g, e in field.factor(f)]
