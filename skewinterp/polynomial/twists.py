"""Automorphisms σ and σ-derivations δ: ready-made ones, and checked copies of the user's own."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic

from skewinterp.errors import CoercionError, InputError
from skewinterp.linalg import solve_square
from skewinterp.notation import brief
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField, Twist, require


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


@dataclass(frozen=True)
class LinearMap(Generic[E]):
    """A map that is linear over the ground field, known by its images of the basis.

    Unlike the function it copies, it can be compared and pickled.
    """

    base: FiniteDimensional[E]
    images: tuple[E, ...]

    def __call__(self, x: E, /) -> E:
        base, nothing = self.base, self.base.field(0)
        terms = zip(base.coordinates(x), self.images, strict=True)
        return sum((base.scalar(c) * image for c, image in terms if c != nothing), base.zero)

    def inverse(self) -> "LinearMap[E]":
        base = self.base
        rows = list(zip(*map(base.coordinates, self.images), strict=True))
        columns = (solve_square(base.field, rows, base.coordinates(e)) for e in base.basis())
        return LinearMap(base, tuple(map(base.from_coordinates, columns)))

    def __repr__(self) -> str:
        moves = zip(self.base.basis(), self.images, strict=True)
        return f"<{brief(', '.join(f'{e} ↦ {image}' for e, image in moves))}>"


def inner_automorphism(unit: E) -> Twist[E]:
    """The twist x ↦ unit·x·unit⁻¹."""
    return InnerAutomorphism(unit)


def inner_derivation(element: E) -> Callable[[E], E]:
    """The derivation x ↦ element·x - σ(x)·element, where σ is the polynomial ring's twist."""
    return InnerDerivation(element)


def _samples(base: FiniteDimensional[E]) -> Iterator[tuple[E, E]]:
    """Pairs on which to try a law: basis elements, named scalars and a few mixtures."""
    generator = random.Random(0)
    mixtures = [
        base.from_coordinates([base.field(generator.randint(-9, 9)) for _ in range(base.dimension)])
        for _ in range(8)
    ]
    elements = [*base.basis(), *base.symbols().values(), *mixtures]
    return ((x, y) for x in elements for y in elements)


def _copy(base: FiniteDimensional[E], function: Callable[[E], Any], name: str) -> LinearMap[E]:
    if not callable(function):
        raise CoercionError(f"the {name} must be a function on {base}, not {brief(function)}")
    copy = LinearMap(base, tuple(base(function(e)) for e in base.basis()))
    scale = max(map(base.size, copy.images))
    for x in dict.fromkeys(x for x, _ in _samples(base)):
        if not base.negligible(base(function(x)) - copy(x), scale + base.size(x)):
            raise InputError(f"the {name} is not linear over the ground field: try it on {x}")
    return copy


def _require(base: FiniteDimensional[E], law: str, terms: Callable[[E, E], tuple[E, ...]]) -> None:
    """Check that the first of the `terms` is the sum of the others."""
    for x, y in _samples(base):
        whole, *parts = terms(x, y)
        scale = max(base.size(x) + base.size(y), *map(base.size, parts))
        if not base.negligible(whole - sum(parts, base.zero), scale):
            raise InputError(f"the law {law} fails at x = {x}, y = {y}")


def checked_twist(base: SkewField[E], twist: Any) -> Twist[E] | None:
    """`twist` as an automorphism of `base` over its ground field; `None` for the identity."""
    if twist is None:
        return None
    if isinstance(twist, InnerAutomorphism):
        inner = InnerAutomorphism(base(twist.unit))
        if inner.unit == base.zero:
            raise InputError("an inner automorphism needs a non-zero element")
        return None if base.is_central(inner.unit) else inner
    base = require(base, FiniteDimensional, "checking a twist")
    if getattr(twist, "ring", None) is not None and hasattr(twist, "inverse") and callable(twist):
        if twist.ring != base:
            raise CoercionError(f"the twist {twist} acts on {twist.ring}, not on {base}")
        return twist if any(twist(e) != e for e in base.basis()) else None
    σ = _copy(base, twist, "twist")
    if not base.negligible(σ(base.one) - base.one, 0):
        raise InputError(f"a twist must fix 1, and this one gives {σ(base.one)}")
    _require(base, "σ(xy) = σ(x)σ(y) of a twist", lambda x, y: (σ(x * y), σ(x) * σ(y)))
    return None if σ.images == base.basis() else σ


def checked_derivation(
    base: SkewField[E], twist: Twist[E] | None, derivation: Any
) -> Callable[[E], E] | None:
    """`derivation` as a σ-derivation of `base` over its ground field; `None` for zero."""
    if derivation is None:
        return None
    base = require(base, FiniteDimensional, "checking a derivation")
    δ: Callable[[E], E]
    if isinstance(derivation, InnerDerivation):
        δ = InnerDerivation(base(derivation.element), twist)
    else:
        δ, σ = _copy(base, derivation, "derivation"), twist or (lambda x: x)
        law = "δ(xy) = σ(x)δ(y) + δ(x)y of a derivation"
        _require(base, law, lambda x, y: (δ(x * y), σ(x) * δ(y), δ(x) * y))
    return δ if any(δ(e) != base.zero for e in base.basis()) else None
