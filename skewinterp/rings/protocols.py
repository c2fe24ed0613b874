"""What a ring of coefficients provides: a small core, capabilities, and ground fields.

A `SkewField` is a division ring, and needs only arithmetic. A *capability*, such as coordinates or
a conjugation, is a further protocol, which an algorithm asks for with `require`. A `Field` is a
commutative ground field, over which other rings have their coordinates.
"""

import math
import numbers
import random
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import Any, Protocol, TypeVar, cast, runtime_checkable

from skewinterp.arithmetic import Element as Element
from skewinterp.arithmetic import Scalar as Scalar
from skewinterp.errors import CoercionError, UnsupportedError
from skewinterp.notation import parse, quoted
from skewinterp.rings.foreign import Foreign, take_in
from skewinterp.rings.shortcuts import InexactTable, Shortcuts

E = TypeVar("E", bound=Element)

Seed = int | random.Random | None


@runtime_checkable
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

    The methods `size` and `largest` return a *log norm*, log₂|x|, in a Python float, so that
    nothing overflows at any precision.

    Attributes:
        indeterminates: The names of the transcendental `symbols`, whose degrees a text may not
            raise without limit.
    """

    indeterminates: tuple[str, ...] = ()

    @abstractmethod
    def __call__(self, value: Any, /) -> E:
        """Take in an element, an int or a Fraction; and text, by way of `read`."""

    def read(self, text: str) -> E:
        """The element that `text` denotes, in numbers and `symbols`."""
        return parse(text, self.scalar, self.symbols(), self if self.exact else None)

    def symbols(self) -> Mapping[str, E]:
        """The names that the notation knows. What `str` prints of an element must read back."""
        return {}

    def vocabulary(
        self, text: str, variable: str = ""
    ) -> tuple[Callable[[object], E], Mapping[str, E]]:
        """What the numbers and the symbols mean in a `text`, which may also have a `variable`."""
        return self, self.symbols()

    def scalar(self, value: object) -> E:
        """The multiple `value`·1."""
        return self(value)

    def elements(self, values: Iterable[object]) -> list[E]:
        """Take in many values, such as an array."""
        return take_in(self, values)

    def coefficients_of(self, value: object) -> Sequence[E] | None:
        """The coefficients of a foreign polynomial that only this ring can read; or `None`."""
        return None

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
        """log₂|x|. In an exact ring, it is 0 for all but zero."""
        return -math.inf if x == self.zero else 0.0

    def largest(self, elements: Iterable[E]) -> float:
        """The largest log norm among `elements`."""
        return max(map(self.size, elements), default=-math.inf)

    def negligible(self, x: E, scale: float) -> bool:
        """Whether `x` counts as zero, when it was computed from terms of the log norm `scale`."""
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


def ring_of(value: object) -> Any:
    """The ring that an element, a polynomial, a matrix or a map names as its own; else `None`."""
    return getattr(value, "ring", None)


def stated_precision(field: object) -> int | None:
    """The bits of an inexact field, if it states them in an attribute `precision`."""
    return getattr(field, "precision", None)


def mixed_rings(value: object, source: object, target: object) -> CoercionError:
    """The error for a value of one ring that meets another."""
    return CoercionError(
        f"cannot mix rings: this {type(value).__name__.lstrip('_')} belongs to {source}, not to "
        f"{target}. Move it with the target ring's convert()"
    )


S = TypeVar("S", bound=Element)


class Field(Protocol[S]):
    """A commutative ground field, whose scalars have type `S`.

    Attributes:
        tolerance: `None` in an exact field; else the relative error below which a result is zero.
        characteristic: The least positive number of ones that add up to zero, or 0.
        order: The number of elements, if it is finite.
        indeterminates: As in a `SkewField`.
    """

    tolerance: Scalar = None
    characteristic: int = 0
    order: int | None = None
    indeterminates: tuple[str, ...] = ()

    @abstractmethod
    def __call__(self, value: Any, /) -> S:
        """Take in an int, a Fraction or a scalar of this field. Raise `TypeError` otherwise."""

    def convert(self, value: object) -> S:
        """Take in a scalar of another field."""
        return self(value)

    def symbols(self) -> Mapping[str, S]:
        """The names that the notation knows, such as `sqrt5`."""
        return {}

    def format(self, x: S) -> str:
        """Print a scalar in the notation."""
        return str(x)

    def random_element(self, seed: Seed = None) -> S:
        """A small combination of 1 and the `symbols`; if inexact, a standard normal number."""
        draw = generator(seed)
        if self.tolerance is not None:
            return self(Fraction(draw.gauss()))
        terms = (self(draw.randint(-9, 9)) * s for s in self.symbols().values())
        return sum(terms, self(draw.randrange(self.order) if self.order else draw.randint(-9, 9)))

    def why_split(self, a: S, b: S) -> str | None:
        """The reason why the quaternion algebra (a, b) has zero divisors; `None` if it has none.

        The default knows no reason. A zero divisor then raises an error when it is inverted.
        """
        return None

    def factor(self, coefficients: Sequence[S]) -> list[tuple[list[S], int]]:
        """The monic irreducible factors of a polynomial, with exponents. Only `zeros` asks."""
        raise UnsupportedError(f"finding zeros needs the method factor(), and {self} has none")

    def pure_root(self, a: S, b: S, d: S) -> Sequence[Scalar] | None:
        """(x, y, z) with a·x² + b·y² - a·b·z² = d, or `None`. Only `zeros` asks."""
        raise UnsupportedError(
            f"a spherical zero needs the method pure_root(), and {self} has none"
        )

    def size(self, x: Scalar) -> float:
        """log₂|x| of a scalar or of the tolerance. Only inexact fields are asked."""
        return math.log2(abs(x)) if x else -math.inf

    def sqrt(self, x: Scalar) -> Scalar:
        """The square root of a non-negative scalar. Only inexact fields are asked."""
        return x**0.5

    def hypot(self, *xs: Scalar) -> Scalar:
        """√Σx², without overflow on the way. Only inexact fields are asked."""
        with self.context():
            largest = max(map(abs, xs))
            return largest and largest * self.sqrt(sum((x / largest) ** 2 for x in xs))

    def context(self) -> AbstractContextManager[object]:
        """The context in which operators on scalars round as this field wants."""
        return nullcontext()

    def echelon(self, rows: Sequence[Sequence[S]]) -> list[list[S]] | None:
        """A fast reduced row echelon form, without zero rows; `None` leaves it to the default."""
        return None

    def solve(self, rows: Sequence[Sequence[S]], target: Sequence[S]) -> list[S] | None:
        """A fast solution of a regular square system; `None` leaves it to the default."""
        return None

    def matrix_product(
        self, left: Sequence[Sequence[S]], right: Sequence[Sequence[S]]
    ) -> list[list[S]] | None:
        """A fast product of two matrices, given by their rows; `None` leaves it to the default."""
        return None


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
        scalars = [self.field.random_element(draw) for _ in range(self.dimension)]
        return self.from_coordinates(scalars)

    def is_central(self, x: E) -> bool:
        """Whether `x` commutes with every element, exactly."""
        return all(x * e == e * x for e in self.basis())


class Rounding(FiniteDimensional[E], Protocol[E]):
    """Coordinates in an inexact ground field, whose tolerance says what zero is."""

    @property
    def exact(self) -> bool:
        """Whether arithmetic is free of rounding."""
        return self.field.tolerance is None

    def size(self, x: E) -> float:
        """log₂|x|. In an exact ring, it is 0 for all but zero."""
        if self.exact:
            return -math.inf if x == self.zero else 0.0
        return max(map(self.field.size, self.coordinates(x)))

    def negligible(self, x: E, scale: float) -> bool:
        """Whether `x` counts as zero, when it was computed from terms of the log norm `scale`."""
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


class FiniteCoefficients(FiniteDimensional[E], Protocol[E]):
    """What factoring asks of GF(p^m). Polynomials are their coefficients, lowest first.

    Attributes:
        characteristic: p.
    """

    characteristic: int

    def fixed_degree(self, twist: Twist[E] | None) -> int:
        """The degree m/r over GF(p) of the field F that the twist fixes."""

    def reduced_norm(self, f: Sequence[E], twist: Twist[E] | None) -> Sequence[E]:
        """The reduced norm in F[x] of a non-zero twisted f. It is monic if f is."""

    def subfield_factors(
        self, f: Sequence[E], degree: int, *, linear: bool = False
    ) -> Sequence[tuple[Sequence[E], int]]:
        """The monic irreducible factors over GF(p^degree) of a non-zero f, with their exponents.

        They come by degree, in the same order on every run. `linear` asks only for degree 1.
        """


class Factoring(SkewField[E], Protocol[E]):
    """A commutative field as coefficients, over which polynomials factor uniquely."""

    def factor(self, coefficients: Sequence[E]) -> list[tuple[list[E], int]]:
        """As in a `Field`."""


class Arrays(SkewField[E], Protocol[E]):
    """Arrays of another library, which `evaluate_many` returns as it got them."""

    def like(self, model: object, elements: list[E]) -> Foreign:
        """Return `elements` as an array, if `model` is an array of this ring's own kind."""
        return elements


def in_kind(base: SkewField[E], model: object, elements: list[E]) -> Foreign:
    """`elements` as an array like `model`, if `base` knows such arrays; or else as they are."""
    arrays = offered(base, Arrays)
    return elements if arrays is None else arrays.like(model, elements)


def _conjugates(base: Any) -> bool:
    try:
        base.conjugate(base.one)
    except UnsupportedError:
        return False
    return True


_TESTS: dict[type, tuple[str, str, Callable[[Any], bool] | None]] = {
    SkewField: ("a division ring", "negligible", None),
    Field: ("a ground field", "why_split", None),
    FiniteDimensional: ("finite dimension over a ground field", "from_coordinates", None),
    Rounding: ("an inexact ground field", "field", lambda base: not base.exact),
    Conjugation: ("a conjugation", "conjugate", _conjugates),
    Quadratic: ("a quaternion algebra", "quadratic", lambda base: base.quadratic),
    RootFinding: ("root finding", "pure_root", lambda base: has(base, Quadratic)),
    FiniteCoefficients: ("a FiniteField as coefficients", "subfield_factors", None),
    Factoring: ("a field or a quaternion algebra as coefficients", "factor", None),
    Arrays: ("arrays", "like", None),
    InexactTable: ("a table that estimates its residual", "peel_many", None),
}
"""For each capability: its name in errors, a member that marks it, and any further test.

`isinstance` could not tell, since a `DivisionRing` inherits every method, even those that refuse.
"""


def has(base: object, capability: type) -> bool:
    """Whether `base` has a capability."""
    _, member, test = _TESTS[capability]
    return hasattr(base, member) and not isinstance(base, type) and (test is None or test(base))


def offered(base: object, capability: type[C]) -> C | None:
    """`base`, as one with a capability; or `None` if it lacks that."""
    return cast(C, base) if has(base, capability) else None


def require(base: SkewField[E], capability: type[C], what: str) -> C:
    """`base`, as one with the capability that the job `what` needs; or `UnsupportedError`."""
    if not has(base, capability):
        name = _TESTS[capability][0]
        raise UnsupportedError(f"{what} needs {name}, which {base} does not offer")
    return cast(C, base)


def tolerance_size(base: SkewField[E]) -> float:
    """The log norm of the relative tolerance; -∞ in an exact ring."""
    if base.exact:
        return -math.inf
    field = require(base, Rounding, "a tolerance").field
    return field.size(field.tolerance)


class DivisionRing(Rounding[E], RootFinding[E], Arrays[E], Protocol[E]):
    """A division ring of finite dimension over a ground field that lies in its centre.

    A subclass sets `field` and `dimension`, and writes `coordinates` and `from_coordinates`. It
    has the members of every capability; those that it does not write refuse.

    Attributes:
        field: The ground field.
        dimension: The dimension over it.
        quadratic: Whether the centre is the ground field, and holds x + x̄ and x·x̄ for every x.
            Such a ring is a quaternion algebra, whose conjugacy classes go by trace and norm.
    """

    quadratic: bool = False
