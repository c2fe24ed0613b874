"""The theory of factorisation that all rings share, and the types of its results.

The ring R is a finite module over its centre, where polynomials factor uniquely. The *primes* of f
are the irreducible factors there of its reduced norm. Each irreducible factor of f divides one
prime, and two are similar exactly if they divide the same (Jacobson, The Theory of Rings, chapter
3). So gcds with powers of the primes cut f into *primary parts*, one for each prime. Repeated gcds
with the prime itself cut a part into *layers*, each of which divides the prime. Only the splitting
of a layer into irreducibles depends on the ring, and each kind of ring has a `Theory` for that.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, Generic, TypeVar

from skewinterp.algorithms.ideals.gcd import gcd
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side

T = TypeVar("T")

Primes = Sequence[tuple[Polynomial[E], int]]
"""Monic central polynomials of the ring itself, with their exponents in a reduced norm."""


def count_arrangements(counts: Iterable[int]) -> int:
    """The number of `arrangements`, which is the multinomial coefficient."""
    counts = list(counts)
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


def arrangements(counts: Iterable[int]) -> Iterator[tuple[int, ...]]:
    """Every sequence that holds each n `counts[n]` times, in lexical order."""
    order = [n for n, count in enumerate(counts) for _ in range(count)]
    while True:
        yield tuple(order)
        m = next((m for m in reversed(range(len(order) - 1)) if order[m] < order[m + 1]), None)
        if m is None:
            return
        n = max(n for n in range(m + 1, len(order)) if order[n] > order[m])
        order[m], order[n] = order[n], order[m]
        order[m + 1 :] = order[:m:-1]


def in_order(items: Sequence[T], key: Callable[[T], Scalar]) -> list[T]:
    """`items` sorted, if the field of their keys is ordered; or else as they stand."""
    try:
        return sorted(items, key=key)
    except TypeError:
        return list(items)


@dataclass(frozen=True)
class Factorization(Generic[E]):
    """A polynomial as `unit` times `factors`, in this order. `factor` makes it.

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
    """The zeros of a polynomial on one side, by conjugacy class. `zeros` makes it.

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

        Unless f is monic, its leading coefficient is one more factor, on the other side.

        Raises:
            UnsupportedError: If no point can be found on an exact sphere.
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


def quotient(f: Polynomial[E], divisor: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    """The quotient of f by a `divisor` that stands on `side`."""
    return f.divmod(divisor, side=side)[0]


def with_unit(
    factors: Sequence[Polynomial[E]], unit: Polynomial[E], side: Side
) -> tuple[Polynomial[E], ...]:
    """The factors, and a constant other than 1 at the end that is opposite to `side`."""
    units = [] if unit == unit.ring.one else [unit]
    return (*factors, *units) if side == "left" else (*units, *factors)


def infinitely_many_divisors(prime: Polynomial[E]) -> UnsupportedError:
    """The error for a list of the divisors of a central quaternion polynomial that splits."""
    return UnsupportedError(
        f"the central factor {prime} has infinitely many divisors; `factor` chooses one"
    )


class Theory(ABC, Generic[E]):
    """The public functions of `factor.py`, for one kind of ring.

    Except in `norm` and `zeros`, polynomials have a positive degree, and exact ones are monic.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        self.ring = ring

    @abstractmethod
    def norm(self, f: Polynomial[E]) -> Polynomial[E]: ...
    @abstractmethod
    def bound(self, f: Polynomial[E]) -> Polynomial[E]: ...
    @abstractmethod
    def factor(self, f: Polynomial[E]) -> Sequence[Polynomial[E]]: ...
    @abstractmethod
    def factorizations(self, f: Polynomial[E]) -> Iterator[Sequence[Polynomial[E]]]: ...
    @abstractmethod
    def count(self, f: Polynomial[E]) -> int | float: ...
    @abstractmethod
    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]: ...
    @abstractmethod
    def is_irreducible(self, f: Polynomial[E]) -> bool: ...
    @abstractmethod
    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool: ...
    @abstractmethod
    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]: ...


class PrimaryTheory(Theory[E]):
    """Factoring by primary parts and their layers, in an exact ring."""

    @abstractmethod
    def primes(self, f: Polynomial[E]) -> Primes[E]:
        """The factorisation of the reduced norm in the centre, in the same order on every run."""

    @abstractmethod
    def split(self, layer: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        """Monic irreducibles whose product is a divisor of `prime`."""

    def product(self, primes: Primes[E]) -> Polynomial[E]:
        """The product of these powers of primes."""
        return math.prod((p**e for p, e in primes), start=self.ring.one)

    def parts(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        """The primary parts: their product is f, and each has just one of the `primes` of f.

        The primes are halved by degree, so that a large last one takes part in no gcd.
        """
        if len(primes) == 1:
            return [f]
        degrees = list(accumulate(p.degree * e for p, e in primes))
        cut = max(1, sum(2 * degree <= degrees[-1] for degree in degrees))
        left = gcd(f, self.product(primes[:cut]), side="left")
        return self.parts(left, primes[:cut]) + self.parts(quotient(f, left, "left"), primes[cut:])

    def layers(self, f: Polynomial[E], prime: Polynomial[E]) -> Iterator[Polynomial[E]]:
        """The layers of a primary part, from the right: each is the gcd of `prime` and the rest."""
        while f.degree > 0:
            yield (layer := gcd(f, prime, side="right"))
            f = quotient(f, layer)

    def factor(self, f: Polynomial[E]) -> Sequence[Polynomial[E]]:
        return self.factor_with(f, self.primes(f))

    def factor_with(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        """`factor`, when the primes of f are known."""
        factors = []
        for part, (prime, exponent) in zip(self.parts(f, primes), primes, strict=True):
            if exponent == 1:
                factors.append(part)
                continue
            for layer in reversed(list(self.layers(part, prime))):
                factors += self.split(layer, prime)
        return factors

    def factorizations(self, f: Polynomial[E]) -> Iterator[Sequence[Polynomial[E]]]:
        # A depth-first search with a stack, since the degree may exceed Python's recursion limit.
        stack = [(f, list[Polynomial[E]](), self.divisors(f, "right"))]
        while stack:
            rest, taken, choices = stack[-1]
            if (divisor := next(choices, None)) is None:
                stack.pop()
            elif divisor.degree == rest.degree:
                yield divisor, *taken
            else:
                rest = quotient(rest, divisor)
                stack.append((rest, [divisor, *taken], self.divisors(rest, "right")))
