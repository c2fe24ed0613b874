"""What a `SkewField` may offer beyond arithmetic, and how an algorithm asks for it."""

import math
import random
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeVar, cast

from skewinterp.errors import UnsupportedError
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols.field import Field, Scalar
from skewinterp.rings.protocols.skew_field import E, Seed, SkewField, generator

C = TypeVar("C")


class FiniteDimensional(SkewField[E], Protocol[E]):
    """Coordinates over a ground field in the centre. Two-sided problems need them.

    Attributes:
        field: The ground field.
        dimension: The dimension over it.
    """

    field: Field[Scalar]
    dimension: int

    @abstractmethod
    def coordinates(self, x: E) -> tuple[Scalar, ...]:
        """The coordinates of `x` over the ground field. The first basis element is 1."""

    @abstractmethod
    def from_coordinates(self, coordinates: Sequence[Scalar]) -> E:
        """The inverse of `coordinates`."""

    def __call__(self, value: Any, /) -> E:
        """Take in an element, a scalar or text."""
        if isinstance(value, str):
            return SkewField.read(self, value)
        return value if isinstance(value, type(self.zero)) else self.scalar(value)

    def scalar(self, value: object) -> E:
        """The multiple `value`·1."""
        return self.from_coordinates([self.field(value)] + [self.field(0)] * (self.dimension - 1))

    def symbols(self) -> Mapping[str, E]:
        """The names that the notation knows. What `str` prints of an element must read back."""
        return {name: self.scalar(s) for name, s in self.field.symbols().items()}

    def basis(self) -> tuple[E, ...]:
        """The elements whose coordinates are unit vectors."""
        span = range(self.dimension)
        return tuple(self.from_coordinates([self.field(int(m == n)) for m in span]) for n in span)

    def random_element(self, seed: Seed = None) -> E:
        """An element with small coordinates; over an inexact field, with standard normal ones."""
        draw = generator(seed)
        return self.from_coordinates(
            [_random_scalar(self.field, draw) for _ in range(self.dimension)]
        )

    def is_central(self, x: E) -> bool:
        """Whether `x` commutes with every element, exactly."""
        return all(x * e == e * x for e in self.basis())


def _random_scalar(field: Field[Scalar], draw: random.Random) -> Scalar:
    if field.tolerance is not None:
        return field(Fraction(draw.gauss()))
    if hasattr(field, "random_element"):
        return field.random_element(draw)
    terms = (field(draw.randint(-9, 9)) * s for s in field.symbols().values())
    return sum(terms, field(draw.randrange(field.order) if field.order else draw.randint(-9, 9)))


class Rounding(FiniteDimensional[E], Protocol[E]):
    """Coordinates in an inexact ground field, whose tolerance says what zero is."""

    @property
    def exact(self) -> bool:
        """Whether arithmetic is free of rounding."""
        return self.field.tolerance is None

    def size(self, x: E) -> float:
        """log₂|x|. In an exact ring, all that is not zero has size 0."""
        if self.exact:
            return -math.inf if x == self.zero else 0.0
        return max(map(self.field.size, self.coordinates(x)))

    def negligible(self, x: E, scale: float) -> bool:
        """Whether `x` counts as zero, when it was computed from operands of size `scale`."""
        if self.exact:
            return x == self.zero
        return self.size(x) <= scale + self.field.size(self.field.tolerance)

    def unrounded(self) -> SkewField[Any] | None:
        """The same ring over ℚ, which `convert` enters without loss; `None` if there is none."""
        return None

    def quaternions(self) -> "Quadratic[Any] | None":
        """Quaternions over the same field, whose first coordinates make up this ring; or `None`."""
        return None


class Conjugation(SkewField[E], Protocol[E]):
    """An involution x ↦ x̄. The conjugate polynomial f♯ needs it."""

    def conjugate(self, x: E) -> E:
        """An involution that reverses products. Not every division ring has one."""
        raise UnsupportedError(f"{self} has no conjugation")


class Quadratic(FiniteDimensional[E], Conjugation[E], Protocol[E]):
    """A quaternion algebra, to which the theory of classes and pairs applies.

    Attributes:
        quadratic: Whether the centre is the ground field, and holds x + x̄ and x·x̄ for every x.
    """

    quadratic: bool = True

    def classes(self, nodes: Sequence[E]) -> Iterable[Sequence[int]]:
        """Group the positions of `nodes` by conjugacy class."""
        groups: dict[tuple[E, E], list[int]] = {}
        for position, x in enumerate(nodes):
            bar = self.conjugate(x)
            groups.setdefault((x + bar, x * bar), []).append(position)
        return groups.values()


class RootFinding(Quadratic[E], Protocol[E]):
    """What `zeros` asks of a quaternion algebra, beside its field's `factor`."""

    def pure_root(self, d: E) -> E | None:
        """An x with x̄ = -x and x² = d, or `None`. Only exact rings are asked."""
        raise UnsupportedError(
            f"a spherical zero needs the method pure_root(), and {self} has none"
        )

    def is_split_by(self, p: Sequence[E]) -> bool:
        """Whether a central p, irreducible over the ground field, has a proper factor.

        Only even degrees above 2 are asked.
        """
        raise UnsupportedError(
            f"a central factor of degree {len(p) - 1} needs the method is_split_by(), "
            f"and {self} has none"
        )

    def zero_divisor(self, p: Sequence[E]) -> Sequence[E]:
        """For a p that has a proper factor: an h ≠ 0 of lower degree such that p divides h·h♯."""
        raise UnsupportedError(
            f"a central factor of degree {len(p) - 1} needs the method zero_divisor(), "
            f"and {self} has none"
        )

    def zero_classes(self, f: Sequence[E]) -> list[E]:
        """For each linear factor of f, an element of its class, all in one complex half-plane.

        Only inexact rings are asked.
        """
        raise UnsupportedError(
            f"finding zeros needs the method zero_classes(), and {self} has none"
        )


class Arrays(SkewField[E], Protocol[E]):
    """Arrays of another library, which `evaluate_many` returns as it got them."""

    def like(self, model: object, elements: list[E]) -> Foreign:
        """Return `elements` as an array, if `model` is an array of this ring's own kind."""
        return elements


def _conjugates(base: Any) -> bool:
    try:
        base.conjugate(base.one)
    except (AttributeError, UnsupportedError):
        return False
    return True


_TESTS: dict[type, tuple[str, Callable[[Any], bool]]] = {
    FiniteDimensional: (
        "finite dimension over a ground field",
        lambda base: hasattr(base, "from_coordinates"),
    ),
    Rounding: ("an inexact ground field", lambda base: not base.exact and hasattr(base, "field")),
    Conjugation: ("a conjugation", _conjugates),
    Quadratic: ("a quaternion algebra", lambda base: getattr(base, "quadratic", False)),
    RootFinding: ("root finding", lambda base: has(base, Quadratic) and hasattr(base, "pure_root")),
    Arrays: ("arrays", lambda base: hasattr(base, "like")),
}
"""A released base has all methods, some of which refuse; so `isinstance` could not tell."""


def has(base: SkewField[E], capability: type) -> bool:
    """Whether `base` has a capability."""
    return _TESTS[capability][1](base)


def require(base: SkewField[E], capability: type[C], what: str) -> C:
    """`base`, as one with the capability that the job `what` needs; or `UnsupportedError`."""
    name, test = _TESTS[capability]
    if not test(base):
        raise UnsupportedError(f"{what} needs {name}, which {base} does not offer")
    return cast(C, base)


def tolerance_size(base: SkewField[E]) -> float:
    """The size of the relative tolerance; -∞ in an exact ring."""
    if base.exact:
        return -math.inf
    field = require(base, Rounding, "a tolerance").field
    return field.size(field.tolerance)
