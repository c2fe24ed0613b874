"""What `factor` and `zeros` return."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side

T = TypeVar("T")


def in_order(items: Sequence[T], key: Callable[[T], Scalar]) -> list[T]:
    """`items` sorted, if the field of their keys is ordered; or else as they stand."""
    try:
        return sorted(items, key=key)
    except TypeError:
        return list(items)


@dataclass(frozen=True)
class Factorization(Generic[E]):
    """A polynomial as `unit` times `factors`, in this order.

    Attributes:
        ring: The polynomial's ring.
        unit: Its leading coefficient.
        factors: Monic irreducible polynomials, with repeats written out.
    """

    ring: OreRing[E]
    unit: E
    factors: tuple[Polynomial[E], ...]

    def expand(self) -> Polynomial[E]:
        """The product."""
        return math.prod(self.factors, start=Polynomial(self.ring, [self.unit]))

    def _shown(self) -> list[Polynomial[E]]:
        unit = Polynomial(self.ring, [self.unit])
        return [*self.factors] if self.factors and unit == self.ring.one else [unit, *self.factors]

    def __repr__(self) -> str:
        return " * ".join(f"({f})" for f in self._shown())

    def _repr_latex_(self) -> str:
        pieces = (f._repr_latex_().strip("$") for f in self._shown())
        return "$" + "".join(rf"\left({piece}\right)" for piece in pieces) + "$"


class Zeros(ABC, Generic[E]):
    """The zeros of a polynomial on one side, by conjugacy class.

    Attributes:
        ring: The ring of the polynomials below.
        side: The side.
        isolated: The zeros that are alone in their class; real zeros are among them.
        spherical: For each class with several zeros, their minimal polynomial. Over the
            quaternions it is the class polynomial, and the whole class consists of zeros.
        multiplicities: For each of those, the number of f's linear factors in its class. So
            (z - i)(z - j) has 2 at its one isolated zero, and z² + 1 has 2 at its class.
        remainder: The monic part of the reduced norm, such as f·f♯, whose zeros are not in the
            ring; 1 if there is none.
    """

    def __init__(
        self,
        side: Side,
        isolated: Mapping[E, int],
        spherical: Mapping[Polynomial[E], int],
        remainder: Polynomial[E],
    ) -> None:
        self.ring, self.side, self.remainder = remainder.ring, side, remainder
        self.isolated: tuple[E, ...] = tuple(isolated)
        self.spherical: tuple[Polynomial[E], ...] = tuple(spherical)
        self.multiplicities: Mapping[Any, int] = dict([*isolated.items(), *spherical.items()])

    @cached_property
    def factors(self) -> tuple[Polynomial[E], ...] | None:
        """Monic linear factors whose product, in this order, is f; `None` if the ring has none.

        Unless f is monic, its leading coefficient stands as a last factor on the far side.
        """
        return None if self.remainder.degree > 0 else self._linear_factors()

    def elements(self) -> Iterator[E]:
        """Every zero, lazily. A sphere of quaternions has infinitely many, and is refused."""
        classes = [self._members(minimal) for minimal in self.spherical]
        return (x for members in (self.isolated, *classes) for x in members)

    @abstractmethod
    def _linear_factors(self) -> tuple[Polynomial[E], ...]:
        """`factors`, when there is no remainder."""

    def _members(self, minimal: Polynomial[E]) -> Iterator[E]:
        """The zeros of one of the `spherical` polynomials."""
        raise UnsupportedError(
            f"the sphere {minimal} has infinitely many zeros; read `isolated` and `spherical`"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Zeros):
            return NotImplemented
        return (self.multiplicities, self.remainder) == (other.multiplicities, other.remainder)

    def __hash__(self) -> int:
        return hash(self.remainder)

    def __repr__(self) -> str:
        names = "isolated", "spherical", "remainder"
        return f"Zeros({', '.join(f'{name}={getattr(self, name)}' for name in names)})"
