"""What a ground field and a division ring provide.

Subclass `Field` or `DivisionRing`, and write the abstract methods; the rest has defaults.

Inexact rings compare sizes. A *size* is always a binary logarithm, log₂|x|, held in a Python
float: products of sizes are sums, and nothing overflows at any precision.
"""

import math
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Protocol, Self, TypeVar

from skewinterp.errors import CoercionError, UnsupportedError
from skewinterp.notation import parse, quoted
from skewinterp.rings.shortcuts import Shortcuts


class Element(Protocol):
    """An immutable, hashable member of a field or division ring. `a / b` is `a * b⁻¹`."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...


E = TypeVar("E", bound=Element)
S = TypeVar("S", bound=Element)


class Twist(Protocol[E]):
    """An automorphism that knows its inverse. It is hashable, and equal to any built alike.

    One that a backend makes, with the backend as its attribute `ring`, is used as it is.
    Any other function is checked and copied.
    """

    def __call__(self, x: E, /) -> E: ...
    def inverse(self) -> "Twist[E]": ...


class Field(Protocol[S]):
    """A commutative ground field, whose scalars have type `S`.

    Attributes:
        tolerance: `None` in an exact field; else the relative size below which a result is zero.
        characteristic: The least positive number of ones that add up to zero, or 0.
        order: The number of elements, if it is finite.
    """

    tolerance: Any = None
    characteristic: int = 0
    order: int | None = None

    @abstractmethod
    def __call__(self, value: Any, /) -> S:
        """Take in an int, a Fraction or a scalar of this field. Raise `TypeError` otherwise."""

    def convert(self, value: Any) -> S:
        """Take in a scalar of another field."""
        return self(value)

    def symbols(self) -> Mapping[str, S]:
        """The names that the notation knows, such as `sqrt5`."""
        return {}

    def format(self, x: S) -> str:
        """Print a scalar in the notation."""
        return str(x)

    def why_split(self, a: S, b: S) -> str | None:
        """The reason why the quaternion algebra (a, b) has zero divisors; `None` if it has none.

        The default knows no reason. A zero divisor then raises an error when it is inverted.
        """
        return None

    def factor(self, coefficients: Sequence[S]) -> list[tuple[list[S], int]]:
        """The monic irreducible factors of a polynomial, with exponents. Only `zeros` asks."""
        raise UnsupportedError(f"finding zeros needs the method factor(), and {self} has none")

    def pure_root(self, a: S, b: S, d: S) -> Sequence[Any] | None:
        """(x, y, z) with a·x² + b·y² - a·b·z² = d, or `None`. Only `zeros` asks."""
        raise UnsupportedError(
            f"a spherical zero needs the method pure_root(), and {self} has none"
        )

    def size(self, x: Any) -> float:
        """log₂|x| of a scalar or of the tolerance. Only inexact fields are asked."""
        return math.log2(abs(x)) if x else -math.inf

    def sqrt(self, x: Any) -> Any:
        """The square root of a non-negative scalar. Only inexact fields are asked."""
        return x**0.5

    def hypot(self, *xs: Any) -> Any:
        """√Σx², without overflow on the way. Only inexact fields are asked."""
        with self.context():
            largest = max(map(abs, xs))
            return largest and largest * self.sqrt(sum((x / largest) ** 2 for x in xs))

    def context(self) -> AbstractContextManager[Any]:
        """The context in which operators on scalars round as this field wants."""
        return nullcontext()

    def echelon(self, rows: Sequence[Sequence[S]]) -> list[list[S]] | None:
        """A fast reduced row echelon form, without zero rows; `None` leaves it to the default."""
        return None

    def solve(self, rows: Sequence[Sequence[S]], target: Sequence[S]) -> list[S] | None:
        """A fast solution of a regular square system; `None` leaves it to the default."""
        return None


class DivisionRing(Protocol[E]):
    """A division ring of finite dimension over a ground field that lies in its centre.

    Attributes:
        field: The ground field.
        dimension: The dimension over it.
        quadratic: Whether the centre is the ground field, and holds x + x̄ and x·x̄ for every x.
            Such a ring is a quaternion algebra, and its conjugacy classes can be told by a key.
    """

    field: Field[Any]
    dimension: int
    quadratic: bool = False

    @abstractmethod
    def coordinates(self, x: E) -> tuple[Any, ...]:
        """The coordinates of `x` over the ground field. The first basis element is 1."""

    @abstractmethod
    def from_coordinates(self, coordinates: Sequence[Any]) -> E:
        """The inverse of `coordinates`."""

    def conjugate(self, x: E) -> E:
        """An involution that reverses products. Not every division ring has one."""
        raise UnsupportedError(f"{self} has no conjugation")

    def symbols(self) -> Mapping[str, E]:
        """The names that the notation knows. What `str` prints of an element must read back."""
        return {name: self.scalar(s) for name, s in self.field.symbols().items()}

    def __call__(self, value: Any, /) -> E:
        """Take in an element, a scalar or text."""
        if isinstance(value, str):
            return parse(value, self.scalar, self.symbols())
        return value if isinstance(value, type(self.zero)) else self.scalar(value)

    def elements(self, values: Iterable[Any]) -> list[E]:
        """Take in many values, such as an array."""
        if not is_collection(values):
            raise CoercionError(f"expected several values, not the single one {quoted(values)}")
        return [self(value) for value in values]

    def operand(self, value: Any) -> E:
        """Take in what stands beside a polynomial in arithmetic."""
        return self(value)

    def convert(self, value: Any) -> E:
        """Take in an element of another backend."""
        return self(value)

    def like(self, model: Any, elements: list[E]) -> Any:
        """Return `elements` as an array, if `model` is an array of this ring's own kind."""
        return elements

    def scalar(self, value: Any) -> E:
        """The multiple `value`·1."""
        return self.from_coordinates([self.field(value)] + [self.field(0)] * (self.dimension - 1))

    @property
    def zero(self) -> E:
        return self.scalar(0)

    @property
    def one(self) -> E:
        return self.scalar(1)

    def basis(self) -> tuple[E, ...]:
        """The elements whose coordinates are unit vectors."""
        span = range(self.dimension)
        return tuple(self.from_coordinates([self.field(int(m == n)) for m in span]) for n in span)

    def is_central(self, x: E) -> bool:
        """Whether `x` commutes with every element, exactly."""
        return all(x * e == e * x for e in self.basis())

    @property
    def exact(self) -> bool:
        """Whether arithmetic is free of rounding."""
        return self.field.tolerance is None

    def size(self, x: E) -> float:
        """log₂|x|. In an exact ring, all that is not zero has size 0."""
        if self.exact:
            return -math.inf if x == self.zero else 0.0
        return max(map(self.field.size, self.coordinates(x)))

    def largest(self, elements: Iterable[E]) -> float:
        """The largest size among `elements`."""
        return max(map(self.size, elements), default=-math.inf)

    def negligible(self, x: E, scale: float) -> bool:
        """Whether `x` counts as zero, when it was computed from operands of size `scale`."""
        if self.exact:
            return x == self.zero
        return self.size(x) <= scale + self.field.size(self.field.tolerance)

    def classes(self, nodes: Sequence[E]) -> Iterable[Sequence[int]]:
        """Group the positions of `nodes` by conjugacy class. Only quadratic rings are asked."""
        groups: dict[tuple[E, E], list[int]] = {}
        for position, x in enumerate(nodes):
            bar = self.conjugate(x)
            groups.setdefault((x + bar, x * bar), []).append(position)
        return groups.values()

    def pure_root(self, d: E) -> E | None:
        """An x with x̄ = -x and x² = d, or `None`. Only exact quadratic rings are asked."""
        raise UnsupportedError(
            f"a spherical zero needs the method pure_root(), and {self} has none"
        )

    def zero_classes(self, f: Sequence[E]) -> list[E]:
        """For each linear factor of f, an element of its class, all in one complex half-plane.

        Only inexact quadratic rings are asked.
        """
        raise UnsupportedError(
            f"finding zeros needs the method zero_classes(), and {self} has none"
        )

    def shortcuts(self, twist: Twist[E] | None) -> Shortcuts[E]:
        """The fast operations on offer for polynomials with this twist and no derivation."""
        return Shortcuts()


def mixed_rings(value: object, source: object, target: object) -> CoercionError:
    """The error for a value of one ring that meets another."""
    return CoercionError(
        f"cannot mix rings: this {type(value).__name__.lstrip('_')} belongs to {source}, not to "
        f"{target}. Move it with the target ring's convert()"
    )


def is_collection(value: object) -> bool:
    """Whether `value` holds several values. Text and arrays without axes are single ones."""
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str)
        and getattr(value, "ndim", None) != 0
    )
