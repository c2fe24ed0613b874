"""GF(p)[t] modulo an irreducible polynomial: its elements, its automorphisms and its subfields."""

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, parse, quoted
from skewinterp.rings.finite.element import FiniteFieldElement, Flint, Parent
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.protocols import Scalar, Seed, generator, mixed_rings

Map = Callable[[FiniteFieldElement], FiniteFieldElement]
Automorphism = Map | int | None
"""A twist; or k, for x ↦ x^(p^k); or `None`, for the identity."""


class Extension(Parent):
    """The arithmetic of a `FiniteField`, which needs neither galois nor polynomials."""

    def __init__(self, p: int, modulus: Sequence[int]) -> None:
        import flint

        self.characteristic, self.dimension = p, len(modulus) - 1
        self.order: int = p**self.dimension
        self.field: PrimeField = PrimeField(p)
        # FLINT's logarithm tables need a primitive modulus, and galois allows any.
        self._context = flint.fq_default_ctx(
            modulus=flint.fmpz_mod_poly_ctx(p)(list(modulus)),
            fq_type="FQ_NMOD" if p < 2**63 else "FQ",
        )
        self._zero, self._one = self._numbered([0, 1])
        self._basis = tuple(self._numbered(p**k for k in range(self.dimension)))
        self._automorphisms: dict[int, Callable[[Flint], Flint]] = {}

    def _numbered(self, numbers: Iterable[int]) -> list[FiniteFieldElement]:
        """The constructor is written out, since its calls would take most of a long product."""
        elements, new = [], object.__new__
        for n in numbers:
            elements.append(x := new(FiniteFieldElement))
            x._ring, x._value, x._number = self, None, n
        return elements

    def _wrapped(self, values: Iterable[Flint]) -> list[FiniteFieldElement]:
        return [FiniteFieldElement(self, x) for x in values]

    def __call__(self, value: object = 0, /) -> FiniteFieldElement:
        if isinstance(value, FiniteFieldElement) and value._ring == self:
            return value
        if not isinstance(value, int | numbers.Integral):
            if isinstance(value, str):
                return parse(value, self, {})
            if hasattr(value, "ring"):
                raise mixed_rings(value, value.ring, self)
            raise CoercionError(f"expected an integer or an element, not {quoted(value)}")
        n, p = int(value), self.characteristic
        if not -p < n < self.order:
            raise InputError(f"{brief(n)} is no element: they run from 0 to {self.order - 1}")
        return FiniteFieldElement(self, None, n % p if n < 0 else n)

    def operand(self, value: object) -> FiniteFieldElement:
        if isinstance(value, self.field._kind):
            return self.scalar(value)
        if not isinstance(value, numbers.Rational):
            return self(value)
        largest = max(abs(int(value.numerator)), int(value.denominator))
        if self.dimension > 1 and largest >= self.characteristic:
            n = brief(value)
            raise CoercionError(
                f"the bare number {n} is ambiguous in K = {self}: write K({n}) for the element "
                f"of that number, or K.scalar({n}) for that multiple of 1"
            )
        return self.scalar(value)

    def convert(self, value: object) -> FiniteFieldElement:
        """Take in an element of this field. There is no preferred map between different ones."""
        if (source := getattr(value, "ring", self)) != self:
            raise CoercionError(f"there is no preferred map from {source} to {self}")
        return self(value)

    def coordinates(self, x: FiniteFieldElement) -> tuple[Scalar, ...]:
        return tuple(map(self.field._residue, self(x)._digits()))

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> FiniteFieldElement:
        return FiniteFieldElement(self, self._context([int(self.field(c)) for c in coordinates]))

    def scalar(self, value: object) -> FiniteFieldElement:
        return FiniteFieldElement(self, None, int(self.field(value)))

    @property
    def zero(self) -> FiniteFieldElement:
        return self._zero

    @property
    def one(self) -> FiniteFieldElement:
        return self._one

    def basis(self) -> tuple[FiniteFieldElement, ...]:
        return self._basis

    def is_central(self, x: FiniteFieldElement) -> bool:
        return True

    def gen(self) -> FiniteFieldElement:
        """The root of the modulus, whose powers are the `basis`; 1 in a prime field."""
        return self._basis[min(1, self.dimension - 1)]

    def random_element(self, seed: Seed = None) -> FiniteFieldElement:
        """An element, each with the same chance."""
        return self(generator(seed).randrange(self.order))

    @cached_property
    def _least_primitive(self) -> FiniteFieldElement:
        import flint

        units = self.order - 1
        cofactors = [units // int(prime) for prime, _ in flint.fmpz(units).factor()]
        candidates = map(self, range(int(self.gen()), self.order))
        return next(x for x in candidates if all(x**n != self._one for n in cofactors))

    def _automorphism(self, power: int) -> Callable[[Flint], Flint]:
        """x ↦ x^(p^power) on FLINT's elements: by powering, or as a linear map if that is less."""
        power %= self.dimension
        if power not in self._automorphisms:
            function: Callable[[Flint], Flint] = operator.methodcaller("frobenius", power)
            if power * self.characteristic.bit_length() > 16 * self.dimension:
                image = function(self.gen()._flint())
                images = [image**k for k in range(self.dimension)]
                function = lambda x: sum(map(operator.mul, images, x.to_list()))  # noqa: E731
            self._automorphisms[power] = function
        return self._automorphisms[power]

    def _twisted(self, x: FiniteFieldElement, power: int) -> FiniteFieldElement:
        return FiniteFieldElement(self, self._automorphism(power)(x._flint()))

    def _power(self, twist: Automorphism) -> int:
        """The k below m for which `twist` is x ↦ x^(p^k)."""
        if twist is None or isinstance(twist, int | numbers.Integral):
            return int(twist or 0) % self.dimension
        if not callable(twist):
            raise CoercionError(f"expected a twist or a power of Frobenius, not {quoted(twist)}")
        x, image = self.gen(), self(twist(self.gen()))
        for power in range(self.dimension):
            if x == image and all(twist(e) == self._twisted(e, power) for e in self._basis):
                return power
            x = self._twisted(x, 1)
        raise InputError(f"{brief(twist)} is no automorphism of {self}")

    def fixed_degree(self, twist: Automorphism = 1) -> int:
        """The e for which the elements that `twist` fixes are GF(p^e). The twist has order m/e."""
        return math.gcd(self._power(twist), self.dimension)

    def _conjugates(self, x: object, twist: Automorphism) -> list[FiniteFieldElement]:
        degree, conjugates = self.fixed_degree(twist), [self(x)]
        while len(conjugates) * degree < self.dimension:
            conjugates.append(self._twisted(conjugates[-1], degree))
        return conjugates

    def norm(self, x: object, twist: Automorphism = 1) -> FiniteFieldElement:
        """x·σ(x)·σ²(x)⋯, the norm to the field that σ fixes; by default to the prime field.

        `twist` is σ itself, or k for x ↦ x^(p^k), or `None` for the identity.
        """
        return math.prod(self._conjugates(x, twist), start=self._one)

    def trace(self, x: object, twist: Automorphism = 1) -> FiniteFieldElement:
        """x + σ(x) + σ²(x) + …, with `twist` as in `norm`."""
        return sum(self._conjugates(x, twist), self._zero)

    def are_conjugate(self, a: object, b: object, twist: Automorphism = 1) -> bool:
        """Whether b = σ(c)·a/c for some c. By Hilbert's theorem 90, that is: the norms agree."""
        return self.norm(a, twist) == self.norm(b, twist)

    def conjugate(self, x: FiniteFieldElement) -> FiniteFieldElement:
        return self._twisted(self(x), 0 if self.dimension % 2 else self.dimension // 2)
