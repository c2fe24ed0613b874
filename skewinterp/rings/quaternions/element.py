"""The elements w + x·i + y·j + z·k of a quaternion algebra with i² = a, j² = b and k = ij = -ji.

`product` and `norm` work on bare coordinates, so that the fast paths can use them too. Two
subclasses of `Quaternion` serve the inexact fields.
"""

from __future__ import annotations

import numbers
import operator
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, Self, cast

from skewinterp.errors import DivisionByZeroError, NonFiniteError
from skewinterp.notation import brief, join_terms
from skewinterp.rings.base import RingElement, in_context
from skewinterp.rings.fields import Floats
from skewinterp.rings.foreign import is_number, is_quaternion, plain_number
from skewinterp.rings.protocols import DivisionRing, Scalar, mixed_rings, ring_of, stated_precision

Four = tuple[Scalar, Scalar, Scalar, Scalar]
"""The coordinates of a quaternion, which may lie in any commutative ring."""

Squares = tuple[Scalar, Scalar] | None
"""(i², j²); or `None` for Hamilton's (-1, -1), whose formulas are shorter."""


class Algebra(DivisionRing["Quaternion"], Protocol):
    """A `QuaternionAlgebra`, as its elements and its shortcuts know it.

    Attributes:
        squares: (a, b), as `product` and `norm` take them.
        lengths: The lengths of 1, i, j and k. Only an inexact algebra has them.
    """

    a: Scalar
    b: Scalar
    squares: Squares
    lengths: tuple[Scalar, ...]

    def gens(self) -> tuple[Quaternion, ...]:
        """i, j and k."""
        return self.basis()[1:]


def by_fours(items: Sequence[Scalar]) -> list[Four]:
    """Consecutive groups of four."""
    return list(zip(*[iter(items)] * 4, strict=True))


def product(p: Four, q: Four, squares: Squares) -> Four:
    """p·q, in the algebra where i and j have these `squares`."""
    w, x, y, z = p
    s, t, u, v = q
    if squares is None:
        return (
            w * s - x * t - y * u - z * v,
            w * t + x * s + y * v - z * u,
            w * u + y * s + z * t - x * v,
            w * v + z * s + x * u - y * t,
        )
    a, b = squares
    return (
        w * s + a * x * t + b * (y * u - a * z * v),
        w * t + x * s + b * (z * u - y * v),
        w * u + y * s + a * (x * v - z * t),
        w * v + z * s + x * u - y * t,
    )


def norm(p: Four, squares: Squares) -> Scalar:
    """p·p̄, for arguments as in `product`."""
    w, x, y, z = p
    if squares is None:
        return w * w + x * x + y * y + z * z
    a, b = squares
    return w * w - a * x * x - b * (y * y - a * z * z)


def overflow(ring: Algebra) -> NonFiniteError:
    """The error for a result that is not finite."""
    wider = '"gmp"' if stated_precision(ring.field) else '"mpfr" or "gmp"'
    return NonFiniteError(f"a result overflowed in {ring.field}; use {wider}")


class Quaternion(RingElement):
    """An element of a `QuaternionAlgebra`, made by calling the algebra.

    >>> from skewinterp import backend
    >>> x = backend("gmp")("1 + 2i + k")
    >>> x * x.conjugate(), x**-1
    (6, 1/6 - 1/3*i - 1/6*k)
    """

    __slots__ = ("_parts", "_ring")
    _level = 2

    def __init__(self, ring: Algebra, parts: Four) -> None:
        self._ring = ring
        self._parts = parts

    @property
    def ring(self) -> Algebra:
        """The algebra that this element belongs to."""
        return self._ring

    def _operand(self, other: object) -> Self | None:
        ring = self._ring
        if type(other) is type(self) and (other._ring is ring or other._ring == ring):
            return other
        if self._defers_to(other):
            return None
        if is_number(other) or isinstance(other, type(self._parts[0])):
            return cast(Self, ring(other))
        if (source := ring_of(other)) is not None:
            raise mixed_rings(other, source, ring)
        return cast(Self, ring(other)) if is_quaternion(other) else None

    def __add__(self, other: object) -> Self:
        if (y := self._operand(other)) is None:
            return NotImplemented
        p, q = self._parts, y._parts
        return type(self)(self._ring, (p[0] + q[0], p[1] + q[1], p[2] + q[2], p[3] + q[3]))

    def __sub__(self, other: object) -> Self:
        if (y := self._operand(other)) is None:
            return NotImplemented
        p, q = self._parts, y._parts
        return type(self)(self._ring, (p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]))

    def __mul__(self, other: object) -> Self:
        if (y := self._operand(other)) is None:
            return NotImplemented
        return type(self)(self._ring, product(self._parts, y._parts, self._ring.squares))

    def __truediv__(self, other: object) -> Self:
        if (y := self._operand(other)) is None:
            return NotImplemented
        return self._divided_by(y.real) if y and y.is_central() else self * y.inverse()

    def __neg__(self) -> Self:
        w, x, y, z = self._parts
        return type(self)(self._ring, (-w, -x, -y, -z))

    def _divided_by(self, s: Scalar) -> Self:
        w, x, y, z = self._parts
        return type(self)(self._ring, (w / s, x / s, y / s, z / s))

    def conjugate(self) -> Self:
        """x̄, with the signs of i, j and k changed."""
        w, x, y, z = self._parts
        return type(self)(self._ring, (w, -x, -y, -z))

    def trace(self) -> Scalar:
        """The scalar x + x̄."""
        return self._parts[0] + self._parts[0]

    def norm(self) -> Scalar:
        """The scalar x·x̄, the reduced norm. It is the square of `abs(x)`."""
        return norm(self._parts, self._ring.squares)

    def inverse(self) -> Self:
        """x⁻¹."""
        if not self:
            raise DivisionByZeroError("division by the zero quaternion")
        norm = self.norm()
        if norm == self._ring.zero._parts[0]:
            raise DivisionByZeroError(f"{brief(self)} has norm zero, so {self._ring} is split")
        return self.conjugate()._divided_by(norm)

    def __abs__(self) -> Scalar:
        """The length √(x·x̄): a scalar in an inexact algebra, and a float in an exact one."""
        kind: Callable[..., Algebra] = type(self._ring)
        return abs(kind(Floats(), self._ring.a, self._ring.b).convert(self))

    @property
    def real(self) -> Scalar:
        """The scalar Re x."""
        return self._parts[0]

    @property
    def imag(self) -> Self:
        """The quaternion Im x = x - Re x."""
        return type(self)(self._ring, (self._ring.zero._parts[0], *self._parts[1:]))

    def is_central(self) -> bool:
        """Whether the imaginary part is exactly zero."""
        return self._parts[1:] == self._ring.zero._parts[1:]

    def is_equivalent(self, other: object) -> bool:
        """Whether `other` is u⁻¹·x·u for some u. Inexact algebras decide by their tolerance."""
        return len(list(self._ring.classes([self, self._ring(other)]))) == 1

    def __bool__(self) -> bool:
        return self._parts != self._ring.zero._parts

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Quaternion):
            return self._parts == other._parts and self._ring == other._ring
        if type(other) is int:  # The usual `x == 0` needs none of the slow tests below.
            return self._parts[0] == other and self.is_central()
        if isinstance(other, numbers.Complex) and not isinstance(other, numbers.Real):
            is_embedded = self._ring.a == -1 or not other.imag
            return is_embedded and self._parts == (other.real, other.imag, 0, 0)
        if isinstance(other := plain_number(other), numbers.Number | type(self._parts[0])):
            return self.is_central() and bool(self._parts[0] == other)
        return NotImplemented

    def __hash__(self) -> int:
        if self._parts[2:] != self._ring.zero._parts[2:]:
            return hash(self._parts)
        if self.is_central():
            return hash(self._parts[0])
        # Python's rule for complex numbers, to which this element may be equal.
        half = 1 << (sys.hash_info.width - 1)
        total = hash(self._parts[0]) + sys.hash_info.imag * hash(self._parts[1])
        return (total + half) % (2 * half) - half

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coordinates, (self._parts,)

    def __repr__(self) -> str:
        texts = map(self._ring.field.format, self._parts)
        return join_terms(zip(texts, ("", "i", "j", "k"), strict=True), juxtapose=True)


parts_of: Callable[[Quaternion], Four] = operator.attrgetter("_parts")
"""The coordinates of a quaternion, without the check of its algebra that `coordinates` makes."""


class RoundedQuaternion(Quaternion):
    """A quaternion over an inexact field. It refuses overflow, and avoids it in inverses."""

    __slots__ = ()

    def __init__(self, ring: Algebra, parts: Four) -> None:
        w, x, y, z = parts
        if w - w or x - x or y - y or z - z:
            raise overflow(ring)
        self._ring = ring
        self._parts = parts

    @classmethod
    def unchecked(cls, ring: Algebra, rows: Iterable[Four]) -> list[Self]:
        """The elements with these finite components. Checking each would double the time."""
        elements = []
        for parts in rows:
            x = object.__new__(cls)
            x._ring, x._parts = ring, parts
            elements.append(x)
        return elements

    def norm(self) -> Scalar:
        norm = super().norm()
        if norm - norm or (self and not norm):
            raise NonFiniteError(f"the norm of {self} is out of range; abs() gives its square root")
        return norm

    def __abs__(self) -> Scalar:
        ring = self._ring
        if ring.squares is None:
            return ring.field.hypot(*self._parts)
        return ring.field.hypot(*(c * n for c, n in zip(self._parts, ring.lengths, strict=True)))

    def inverse(self) -> Self:
        largest = max(map(abs, self._parts)) or 1
        return Quaternion.inverse(self._divided_by(largest))._divided_by(largest)


_OPERATORS = "__add__", "__sub__", "__mul__", "__neg__", "__abs__"
_METHODS = "_divided_by", "conjugate", "trace", "norm", "inverse"
ScopedQuaternion = in_context(RoundedQuaternion, *_OPERATORS, *_METHODS)
"""A quaternion whose scalars round correctly only in their field's context."""
