"""The small protocol that every ring of coefficients meets."""

import math
import numbers
import random
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, Self, TypeVar

from skewinterp.errors import CoercionError
from skewinterp.notation import parse, quoted
from skewinterp.rings.foreign import take_in
from skewinterp.rings.shortcuts import Shortcuts


class Element(Protocol):
    """An immutable, hashable member of a field or division ring. `a / b` is `a * b⁻¹`."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...


E = TypeVar("E", bound=Element)

Seed = int | random.Random | None


class Twist(Protocol[E]):
    """An automorphism that knows its inverse. It is hashable, and equal to any built alike.

    One that a backend makes, with the backend as its attribute `ring`, is used as it is.
    Any other function is checked and copied.
    """

    def __call__(self, x: E, /) -> E: ...
    def inverse(self) -> "Twist[E]": ...


class SkewField(Protocol[E]):
    """A division ring: arithmetic, taking values in, and what zero is.

    A subclass writes `__call__`. That is enough for polynomials, Euclid's algorithm, minimal
    polynomials, membership in ideals and interpolation on one side.

    A *size* is a binary logarithm, log₂|x|, in a Python float: the size of a product is a sum,
    and nothing overflows at any precision.
    """

    @abstractmethod
    def __call__(self, value: Any, /) -> E:
        """Take in an element, an int or a Fraction; and text, by way of `read`."""

    def read(self, text: str) -> E:
        """The element that `text` denotes, in numbers and `symbols`."""
        indeterminates = getattr(self, "indeterminates", ())
        return parse(
            text, self.scalar, self.symbols(), indeterminates=indeterminates, exact=self.exact
        )

    def symbols(self) -> Mapping[str, E]:
        """The names that the notation knows. What `str` prints of an element must read back."""
        return {}

    def scalar(self, value: object) -> E:
        """The multiple `value`·1."""
        return self(value)

    def elements(self, values: Iterable[object]) -> list[E]:
        """Take in many values, such as an array."""
        return take_in(self, values)

    def operand(self, value: object) -> E:
        """Take in what stands beside a polynomial in arithmetic."""
        return self(value)

    def convert(self, value: object) -> E:
        """Take in an element of another backend."""
        return self(value)

    @property
    def zero(self) -> E:
        return self.scalar(0)

    @property
    def one(self) -> E:
        return self.scalar(1)

    def random_element(self, seed: Seed = None) -> E:
        """An element with small coefficients, and now and then zero. A seed makes it repeatable."""
        draw = generator(seed)
        units = dict.fromkeys([self.one, *self.symbols().values()])
        return sum((self.scalar(draw.randint(-9, 9)) * unit for unit in units), self.zero)

    def is_central(self, x: E) -> bool:
        """Whether `x` is known to commute with every element. The default knows 0 and ±1."""
        return x in (self.zero, self.one, -self.one)

    @property
    def exact(self) -> bool:
        """Whether arithmetic is free of rounding."""
        return True

    def size(self, x: E) -> float:
        """log₂|x|. In an exact ring, all that is not zero has size 0."""
        return -math.inf if x == self.zero else 0.0

    def largest(self, elements: Iterable[E]) -> float:
        """The largest size among `elements`."""
        return max(map(self.size, elements), default=-math.inf)

    def negligible(self, x: E, scale: float) -> bool:
        """Whether `x` counts as zero, when it was computed from operands of size `scale`."""
        return x == self.zero

    def over_constants(
        self, twist: Twist[E] | None, derivation: Callable[[E], E] | None
    ) -> "SkewField[E] | None":
        """These same elements as a `FiniteDimensional` ring over scalars that commute with z.

        It is asked where the ring has no such coordinates of its own. `None` says none are known.
        """
        return None

    def shortcuts(self, twist: Twist[E] | None) -> Shortcuts[E]:
        """The fast operations on offer for polynomials with this twist and no derivation."""
        return Shortcuts()

    def derivation_shortcuts(
        self, twist: Twist[E] | None, derivation: Callable[[E], E]
    ) -> Shortcuts[E]:
        """The fast operations on offer for polynomials with this twist and derivation."""
        return Shortcuts()


def generator(seed: Seed) -> random.Random:
    """The source of randomness that `seed` names. The module `random`'s own is never touched."""
    if isinstance(seed, random.Random):
        return seed
    if seed is None or isinstance(seed, numbers.Integral):
        return random.Random(seed if seed is None else int(seed))
    raise CoercionError(f"a seed is an integer or a random.Random, not {quoted(seed)}")


def mixed_rings(value: object, source: object, target: object) -> CoercionError:
    """The error for a value of one ring that meets another."""
    return CoercionError(
        f"cannot mix rings: this {type(value).__name__.lstrip('_')} belongs to {source}, not to "
        f"{target}. Move it with the target ring's convert()"
    )
