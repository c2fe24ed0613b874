"""The theory of factorisation that all rings share, and the types of its results.

The ring R is a finite module over its centre, where polynomials factor uniquely. The *primes* of f
are the irreducible factors there of its reduced norm. Each irreducible factor of f divides one
prime, and two are similar exactly if they divide the same (Jacobson, The Theory of Rings, chapter
3). So gcds with powers of the primes cut f into *primary parts*, one for each prime. Repeated gcds
with the prime itself cut a part into *layers*, each of which divides the prime; they are the Loewy
series of the module R/Rf. Only the splitting of a layer into irreducibles depends on the ring, and
each kind of ring has a `Theory` for that.

For ordinary polynomials the centre is the whole ring. So the primes are the factors themselves, and
are unique up to their order. The field finds them, by its method `factor`.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, Generic, TypeVar

from skewinterp.algorithms.ideals.divisibility import gcd
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, linear
from skewinterp.rings.protocols import E, Factoring, Scalar, require
from skewinterp.rings.shortcuts import Side

T = TypeVar("T")

Primes = Sequence[tuple[Polynomial[E], int]]
"""Monic central polynomials of the ring itself, with their exponents in a reduced norm."""

Layers = dict[Polynomial[E], list[Polynomial[E]]]
"""For each prime, the layers of its primary part. The product of all, in this order, is f."""


def count_arrangements(counts: Iterable[int]) -> int:
    """The number of `arrangements`, which is the multinomial coefficient."""
    counts = list(counts)
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


def arrangements(items: Sequence[tuple[T, int]]) -> Iterator[list[T]]:
    """Every list that holds each item as often as its count says, in lexical order."""
    order = [n for n, (_, count) in enumerate(items) for _ in range(count)]
    while True:
        yield [items[n][0] for n in order]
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

    ring: PolynomialRing[E]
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


class Zeros(Generic[E]):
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
        self, f: Polynomial[Any], side: Side, classes: Primes[E], remainder: Polynomial[E]
    ) -> None:
        """Each of the `classes` is the minimal polynomial of its zeros, and their multiplicity."""
        isolated, spherical = Counter[E](), Counter[Polynomial[E]]()
        for minimal, count in classes:
            if minimal.degree == 1:
                isolated[-minimal[0]] += count
            else:
                spherical[minimal] += count
        self._f, self.ring, self.side, self.remainder = f, remainder.ring, side, remainder
        self.isolated: tuple[E, ...] = tuple(isolated)
        self.spherical: tuple[Polynomial[E], ...] = tuple(spherical)
        self.multiplicities: Mapping[Any, int] = dict([*isolated.items(), *spherical.items()])

    def __setstate__(self, state: dict[str, object]) -> None:
        """Earlier releases pickled other names, and of an ordinary f only the leading term."""
        vars(self).update({"_f": state.get("_unit"), "_classes": state.get("_places"), **state})

    @cached_property
    def factors(self) -> tuple[Polynomial[E], ...] | None:
        """Monic linear factors whose product, in this order, is f; `None` if the ring has none.

        Unless f is monic, its leading coefficient is one more factor, on the other side.

        Raises:
            UnsupportedError: If no point can be found on an exact sphere.
        """
        if self.remainder.degree > 0:
            return None
        unit = self.ring.convert([self._f.ring.core.view(self.side).leading(self._f.coefficients)])
        units = [] if unit == self.ring.one else [unit]
        factors = [linear(self.ring, x) for x in self._roots()] if self.multiplicities else []
        return (*factors, *units) if self.side == "left" else (*units, *factors)

    def elements(self) -> Iterator[E]:
        """Every zero, lazily. A sphere of quaternions has infinitely many, and is refused."""
        classes = [self._members(minimal) for minimal in self.spherical]
        return (x for members in (self.isolated, *classes) for x in members)

    def _roots(self) -> Sequence[E]:
        """The α of the `factors` z - α, from left to right. In a field they are the zeros."""
        return list(Counter(self.multiplicities).elements())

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
        zeros = f"isolated={self.isolated}, spherical={self.spherical}"
        return f"Zeros({zeros}, remainder={self.remainder})"


def quotient(f: Polynomial[E], divisor: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    """The quotient of f by a `divisor` that stands on `side`."""
    return f.divmod(divisor, side=side)[0]


def infinitely_many_divisors(prime: Polynomial[E]) -> UnsupportedError:
    """The error for a list of the divisors of a central quaternion polynomial that splits."""
    return UnsupportedError(
        f"the central factor {prime} has infinitely many divisors; `factor` chooses one"
    )


class Theory(Generic[E]):
    """The public functions of `factor.py` for ordinary polynomials. Other rings have subclasses.

    Except in `zeros`, polynomials lie in `ring`, from which `change` has removed any derivation.
    Except there and in `norm`, they have a positive degree, and exact ones are monic.
    """

    def __init__(self, ring: PolynomialRing[E]) -> None:
        self.change = ring.core.change
        self.ring = self.change.plain

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        return f

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        """The factorisation of the reduced norm in the centre, in the same order on every run."""
        found = require(self.ring.base, Factoring, "factoring").factor(f.coefficients)
        return [(Polynomial(self.ring, prime), exponent) for prime, exponent in found]

    def product(self, primes: Primes[E]) -> Polynomial[E]:
        """The product of these powers of primes."""
        return math.prod((p**e for p, e in primes), start=self.ring.one)

    def factor(self, f: Polynomial[E]) -> Sequence[Polynomial[E]]:
        return [prime for prime, exponent in self.primes(f) for _ in range(exponent)]

    def factorizations(self, f: Polynomial[E]) -> Iterator[Sequence[Polynomial[E]]]:
        return arrangements(self.primes(f))

    def count(self, f: Polynomial[E]) -> int | float:
        return count_arrangements(exponent for _, exponent in self.primes(f))

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        return (prime for prime, _ in self.primes(f))

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return [exponent for _, exponent in self.primes(f)] == [1]

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        return f.monic(side="right")

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        return f == g

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        primes = in_order(self.primes(f), lambda item: -item[0][0]) if f.degree else []
        others = self.product([(p, e) for p, e in primes if p.degree > 1])
        return Zeros(f, side, [(p, e) for p, e in primes if p.degree == 1], others)


class PrimaryTheory(Theory[E]):
    """Factoring by primary parts and their layers, in an exact ring. Subclasses split a layer."""

    def layers(self, f: Polynomial[E], primes: Primes[E]) -> Layers[E]:
        """The layers of f, which has these `primes`.

        The primes are halved by degree, so that a large last one takes part in no gcd.
        """
        if len(primes) > 1:
            degrees = list(accumulate(p.degree * e for p, e in primes))
            cut = max(1, sum(2 * degree <= degrees[-1] for degree in degrees))
            left = gcd(f, self.product(primes[:cut]), side="left")
            right = quotient(f, left, "left")
            return self.layers(left, primes[:cut]) | self.layers(right, primes[cut:])
        ((prime, exponent),) = primes
        return {prime: [f] if exponent == 1 else self._primary_layers(f, prime)}

    def _primary_layers(self, f: Polynomial[E], prime: Polynomial[E]) -> list[Polynomial[E]]:
        """A gcd with a power of the prime takes off many layers at once, and is then cut up."""
        layers, count = list[Polynomial[E]](), 1
        while f.degree > 0:
            g = gcd(f, prime if count == 1 else self.product([(prime, count)]), side="right")
            layers[:0] = [g] if count == 1 else self._primary_layers(g, prime)
            f, count = quotient(f, g), len(layers)
        return layers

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
