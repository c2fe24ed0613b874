"""Operations on whole vectors that a backend may do faster than the generic code."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar

Side = Literal["left", "right"]
"""Where the divisor stands."""

SIDES: tuple[Side, Side] = ("left", "right")

T = TypeVar("T")


class Condition(NamedTuple, Generic[T]):
    """f has `value` at `node` on `side`. It is the condition `number` of that side, from 0."""

    side: Side
    node: T
    value: T
    number: int = 0


class Pair(NamedTuple, Generic[T]):
    """The positions of a left and a right condition in one class, and their (L_α f)^r(β)."""

    left: int
    right: int
    shift: T


class Step(NamedTuple, Generic[T]):
    """f = value + (z - node)·g on the left side, and f = value + g·(z - node) on the right."""

    side: Side
    node: T
    value: T


class Table(Protocol):
    """The pending conditions of Newton's algorithm, known by their original positions."""

    def farthest(self) -> int:
        """The pending condition with the largest product of distances to the peeled ones."""

    def peel(self, position: int, partner: int | None) -> None:
        """Make a condition the next step, and rewrite the others as conditions on what is left.

        `partner` is the other member of its pair, if that is still pending.
        """

    def steps(self) -> Sequence[Step[Any]]:
        """The steps so far."""

    def expand(self) -> Sequence[Any]:
        """The coefficients of the polynomial that the steps describe."""


Schedule = Sequence[tuple[int, int | None]]
"""The arguments of `Table.peel`, call by call."""


class Residues(Protocol):
    """A problem with rational coordinates, seen modulo blocks of primes. It can be pickled.

    Attributes:
        estimate: About how many blocks an answer of the usual size takes.
    """

    estimate: int

    def blocks(self) -> Iterator[Any]:
        """Blocks of primes, each new."""

    def solve(self, schedule: Schedule, block: Any) -> Any:
        """Peel and expand modulo a block. The result, the *image*, leaves out unlucky primes."""

    def reconstruct(self, images: Sequence[Any], slack: int) -> tuple[list[Any], Any, Any] | None:
        """Guess the coordinates of all coefficients, or return `None` if more primes are needed.

        The guess is (numerators, denominator, modulus), with numerators ≡ denominator·images
        modulo a modulus that is meant to be `slack` bits longer than all of them.
        """

    def elements(self, numerators: Sequence[Any], denominator: Any) -> list[Any]:
        """The elements with these coordinates."""


class Shortcuts(Generic[T]):
    """Fast operations. This base class offers none.

    A subclass overrides some methods and lists them in `thresholds`, each with the least work
    at which it pays. Work is the number of products that the generic code would need, roughly.
    Polynomials are coefficient sequences, lowest first, standing left of z. Arguments have a
    non-zero leading coefficient; results need not.
    """

    thresholds: Mapping[str, int] = MappingProxyType({})

    def pays(self, operation: str, work: int) -> bool:
        """Whether `operation` is on offer and worth its cost of entry."""
        return operation in self.thresholds and work >= self.thresholds[operation]

    def multiply(self, f: Sequence[T], g: Sequence[T]) -> Sequence[T]:
        """f·g, of non-zero f and g."""
        raise NotImplementedError

    def divide(self, f: Sequence[T], g: Sequence[T], side: Side) -> tuple[Sequence[T], Sequence[T]]:
        """Quotient and remainder, for deg f ≥ deg g ≥ 0."""
        raise NotImplementedError

    def gcd(self, f: Sequence[T], g: Sequence[T], side: Side) -> Sequence[T]:
        """A greatest common divisor of non-zero f and g, not necessarily monic."""
        raise NotImplementedError

    def evaluate(self, f: Sequence[T], nodes: Any, side: Side) -> Any:
        """The values of a non-zero f, as `ring.like(nodes, values)` would return them.

        `nodes` is a list of elements, or an array as the user gave it.
        """
        raise NotImplementedError

    def expand(self, steps: Sequence[Step[T]], innermost: T) -> Sequence[T]:
        """Multiply out a Newton form whose last g is the constant `innermost`."""
        raise NotImplementedError

    def table(self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]]) -> Table | None:
        """A table of independent conditions; `None` leaves these to the generic one."""
        raise NotImplementedError

    def residues(self, conditions: Sequence[Condition[T]], pairs: Sequence[Pair[T]]) -> Residues:
        """Independent conditions, ready to be solved modulo primes."""
        raise NotImplementedError
