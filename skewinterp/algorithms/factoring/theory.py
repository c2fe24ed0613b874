"""What the public functions ask of a kind of ring, and what all kinds share.

The ring is a finite module over its centre, where polynomials factor uniquely. The *primes* of f
are the irreducible factors there of its reduced norm. Each irreducible factor of f divides one
prime, and two are similar exactly if they divide the same. So a gcd with a prime peels off
factors of one kind, and only their separation depends on the ring.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from skewinterp.algorithms.ideals.gcd import gcd
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side

# The orders in which factors of several kinds can stand.


def count_arrangements(counts: Iterable[int]) -> int:
    """The multinomial coefficient."""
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


# What `factor` and `zeros` return.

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


Primes = Sequence[tuple[Polynomial[E], int]]
"""Monic central polynomials of the ring itself, with their exponents in a reduced norm."""


def quotient(f: Polynomial[E], divisor: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    """What is left of f without a `divisor` that stands on `side`."""
    return f.divmod(divisor, side=side)[0]


class Theory(ABC, Generic[E]):
    """Factors and zeros in one ring.

    Polynomials have a positive degree, and exact ones are monic, unless a method says otherwise.
    A subclass writes the abstract methods. The others follow from them, and it may replace any.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        self.ring = ring

    @abstractmethod
    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        """The reduced norm of any f that is not zero. It is multiplicative."""

    @abstractmethod
    def primes(self, f: Polynomial[E]) -> Primes[E]:
        """The factorisation of the reduced norm in the centre, in the same order on every run."""

    @abstractmethod
    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        """Each monic irreducible divisor on `side`, once."""

    @abstractmethod
    def count(self, f: Polynomial[E]) -> int | float:
        """The number of ordered products of monic irreducibles that give f, or `math.inf`."""

    @abstractmethod
    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        """The zeros of any f that is not zero."""

    def split(self, g: Polynomial[E], prime: Polynomial[E]) -> Sequence[Polynomial[E]]:
        """Monic irreducibles whose product is g, a divisor of `prime`. By default g is one."""
        return [g]

    def gcd(self, f: Polynomial[E], central: Polynomial[E], side: Side = "right") -> Polynomial[E]:
        """The monic gcd of f and a central polynomial."""
        return gcd(f, central, side=side)

    def quotient(self, f: Polynomial[E], divisor: Polynomial[E]) -> Polynomial[E]:
        """What is left of f without a right divisor."""
        return quotient(f, divisor)

    def layers(self, f: Polynomial[E], prime: Polynomial[E]) -> Iterator[Polynomial[E]]:
        """Peel divisors of `prime` off the right of f, each as large as possible."""
        while f.degree > 0 and (layer := self.gcd(f, prime)).degree > 0:
            yield layer
            f = self.quotient(f, layer)

    def parts(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        """For each of f's primes a polynomial that has no other, such that their product is f."""
        if len(primes) == 1:
            return [f]
        first, last = primes[: len(primes) // 2], primes[len(primes) // 2 :]
        right = self.gcd(f, math.prod((p**e for p, e in last), start=self.ring.one))
        return self.parts(self.quotient(f, right), first) + self.parts(right, last)

    def factor(self, f: Polynomial[E]) -> list[Polynomial[E]]:
        """Monic irreducibles whose product is f."""
        return self._factor_by(f, self.primes(f))

    def _factor_by(self, f: Polynomial[E], primes: Primes[E]) -> list[Polynomial[E]]:
        factors = []
        for part, (prime, exponent) in zip(self.parts(f, primes), primes, strict=True):
            if exponent == 1:
                factors.append(part)
                continue
            for layer in reversed(list(self.layers(part, prime))):
                factors += self.split(layer, prime)
        return factors

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        """Whether f is no product of polynomials of lower degree."""
        return len(self.primes(f)) == 1 and len(self.factor(f)) == 1

    def shape(self, f: Polynomial[E]) -> dict[Polynomial[E], list[int]]:
        """The degrees of the layers at each prime. They determine the module R/Rf."""
        primes = self.primes(f)
        return {
            prime: [part.degree] if exponent == 1 else [g.degree for g in self.layers(part, prime)]
            for part, (prime, exponent) in zip(self.parts(f, primes), primes, strict=True)
        }

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        """The monic central multiple of least degree: a prime for each layer."""
        powers = (prime ** len(layers) for prime, layers in self.shape(f).items())
        return math.prod(powers, start=self.ring.one)

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        """Whether R/Rf and R/Rg are isomorphic, for f and g of one degree."""
        return self.norm(f) == self.norm(g) and self.shape(f) == self.shape(g)

    def factorizations(self, f: Polynomial[E]) -> Iterator[tuple[Polynomial[E], ...]]:
        """Each ordered product of monic irreducibles that gives f, once."""
        # A search in depth, on a stack of its own: there may be more factors than Python recurses.
        stack: list[tuple[Polynomial[E], tuple[Polynomial[E], ...], Iterator[Polynomial[E]]]]
        stack = [(f, (), self.divisors(f, "right"))]
        while stack:
            rest, taken, choices = stack[-1]
            if (divisor := next(choices, None)) is None:
                stack.pop()
            elif divisor.degree == rest.degree:
                yield divisor, *taken
            else:
                rest = self.quotient(rest, divisor)
                stack.append((rest, (divisor, *taken), self.divisors(rest, "right")))
