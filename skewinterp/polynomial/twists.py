"""Automorphisms σ and σ-derivations δ: inner ones, and the forms in which a user's own are held."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic

from skewinterp.errors import InputError, UnsupportedError
from skewinterp.linalg import solve_square
from skewinterp.notation import brief
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField, Twist


@dataclass(frozen=True)
class InnerAutomorphism(Generic[E]):
    """x ↦ unit·x·unit⁻¹."""

    unit: E

    def __call__(self, x: E, /) -> E:
        return self.unit * x / self.unit

    def inverse(self) -> "InnerAutomorphism[E]":
        return InnerAutomorphism(self.unit / (self.unit * self.unit))

    def __repr__(self) -> str:
        return f"inner_automorphism({self.unit})"


@dataclass(frozen=True)
class InnerDerivation(Generic[E]):
    """x ↦ element·x - σ(x)·element."""

    element: E
    twist: Twist[E] | None = None

    def __call__(self, x: E, /) -> E:
        return self.element * x - (x if self.twist is None else self.twist(x)) * self.element

    def __repr__(self) -> str:
        return f"inner_derivation({self.element})"


def inner_automorphism(unit: E) -> Twist[E]:
    """The twist x ↦ unit·x·unit⁻¹."""
    return InnerAutomorphism(unit)


def inner_derivation(element: E) -> Callable[[E], E]:
    """The derivation x ↦ element·x - σ(x)·element, where σ is the polynomial ring's twist."""
    return InnerDerivation(element)


@dataclass(frozen=True)
class LinearMap(Generic[E]):
    """A map that is linear over the ground field, known by its images of the basis.

    Unlike the function it copies, it can be compared and pickled.

    Attributes:
        confirms: Whether the copied function takes x to y. It is asked at every call, where
            samples could not prove that function linear.
    """

    base: FiniteDimensional[E]
    images: tuple[E, ...]
    confirms: Callable[[E, E], bool] | None = field(default=None, compare=False)

    def __call__(self, x: E, /) -> E:
        base, nothing = self.base, self.base.field(0)
        terms = zip(base.coordinates(x), self.images, strict=True)
        y = sum((base.scalar(c) * image for c, image in terms if c != nothing), base.zero)
        if self.confirms is not None and not self.confirms(x, y):
            raise InputError(
                f"the map {self} seemed linear over the ground field, and at {brief(x)} it is not. "
                f"Name all generators of {base.field} in its symbols()"
            )
        return y

    def inverse(self) -> "LinearMap[E]":
        base, confirms = self.base, self.confirms
        rows = list(zip(*map(base.coordinates, self.images), strict=True))
        columns = (solve_square(base.field, rows, base.coordinates(e)) for e in base.basis())
        backwards = None if confirms is None else lambda y, x: confirms(x, y)
        return LinearMap(base, tuple(map(base.from_coordinates, columns)), backwards)

    def __reduce__(self) -> tuple[object, ...]:
        return LinearMap, (self.base, self.images)

    def __repr__(self) -> str:
        moves = zip(self.base.basis(), self.images, strict=True)
        return f"<{brief(', '.join(f'{e} ↦ {image}' for e, image in moves))}>"


@dataclass(frozen=True)
class GivenMap(Generic[E]):
    """A function that no matrix describes. It is called as it was given."""

    base: SkewField[E]
    function: Callable[[E], object]

    def __call__(self, x: E, /) -> E:
        return self.base(self.function(x))

    def inverse(self) -> Twist[E]:
        own = getattr(self.function, "inverse", None)
        return _Inverse(self) if own is None else GivenMap(self.base, own())

    def __hash__(self) -> int:
        return hash(self.base)  # The function may have no hash.

    def __repr__(self) -> str:
        return getattr(self.function, "__name__", None) or repr(self.function)


_LONGEST_ORBIT = 64


def _bulk(x: object) -> int:
    """About the room that x takes. A power is short in text, and has all its lower terms."""
    text = str(x)
    return len(text) + max(map(int, re.findall(r"\^([0-9]{1,18})", text)), default=0)


@dataclass(frozen=True)
class _Inverse(Generic[E]):
    """σ⁻¹(x) as the last element of the orbit x, σ(x), σ²(x), …, if that closes."""

    twist: GivenMap[E]

    def __call__(self, x: E, /) -> E:
        before, longest = x, 16 * _bulk(x) + 1000
        for _ in range(_LONGEST_ORBIT):
            if (after := self.twist(before)) == x:
                return before
            if _bulk(after) > longest:  # t ↦ t² would double the degree in each round
                break
            before = after
        raise UnsupportedError(
            f"the left side needs the inverse of the twist {self.twist}: "
            "give the twist as an object with a method inverse()"
        )

    def inverse(self) -> Twist[E]:
        return self.twist
