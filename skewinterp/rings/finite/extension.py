"""The arithmetic of GF(p^m) = GF(p)[t]/(modulus): elements, automorphisms, norms and traces.

An element Σ d_k·tᵏ has the *number* Σ d_k·pᵏ, as in the galois package, and its coordinates d_k are
called its digits. The automorphisms are the powers x ↦ x^(p^k) of Frobenius. `field.FiniteField`
adds to this the exchange with galois and the shortcuts for polynomials.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError
from skewinterp.notation import brief, format_rational, join_terms, quoted
from skewinterp.rings.base import RingElement
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.foreign import flint_type, is_galois, plain_number
from skewinterp.rings.protocols import DivisionRing, Scalar, Seed, generator, mixed_rings

Flint = Any
"""An object of python-flint, which has no type annotations."""


def _divide(x: Flint, y: Flint) -> Flint:
    if y.is_zero():
        raise DivisionByZeroError("division by zero in a finite field")
    return x / y


def _operator(
    operation: Callable[[Flint, Flint], Flint],
) -> Callable[[FiniteFieldElement, object], FiniteFieldElement]:
    """The method that applies `operation` to the operands' values in FLINT."""

    def method(self: FiniteFieldElement, other: object) -> Any:
        ring = self._ring
        if type(other) is not FiniteFieldElement or other._ring is not ring:  # noqa: SIM102
            if (other := self._operand(other)) is None:
                return NotImplemented
        x, y = self._value, other._value
        if x is None or y is None:
            x, y = self.flint(), other.flint()
        return FiniteFieldElement(ring, operation(x, y))

    return method


class FiniteFieldElement(RingElement):
    """An element of a `FiniteField`, made by calling the field.

    `int(x)` is its number in galois's integer representation. That is also how it prints, unless
    the field has a name for its generator.
    """

    # Single elements compute in FLINT, and vectors on numbers. Each form is made on first use.
    __slots__ = ("_number", "_ring", "_value")
    _level = 0

    def __init__(self, ring: Extension, value: Flint, number: int | None = None) -> None:
        self._ring = ring
        self._value = value
        self._number = number

    @property
    def ring(self) -> Extension:
        """The field that this element belongs to."""
        return self._ring

    def flint(self) -> Flint:
        """The same element as python-flint's `fq_default`."""
        if self._value is None:
            ring = self._ring
            self._value = ring.flint_context(self._number if ring.dimension == 1 else self.digits())
        return self._value

    def digits(self) -> list[int]:
        """The m coordinates as integers below p, lowest first."""
        if self._number is None:
            return list(map(int, self._value.to_list()))
        digits, n, p = [], self._number, self._ring.characteristic
        for _ in range(self._ring.dimension):
            n, digit = divmod(n, p)
            digits.append(digit)
        return digits

    @property
    def has_number(self) -> bool:
        """Whether `int(x)` is at hand, and need not be computed from the digits."""
        return self._number is not None

    def __int__(self) -> int:
        if self._number is None:
            number, p = 0, self._ring.characteristic
            for digit in reversed(self.digits()):
                number = number * p + digit
            self._number = number
        return self._number

    def _operand(self, other: object) -> FiniteFieldElement | None:
        if isinstance(other, str) or self._defers_to(other):
            return None
        return self._ring.operand(other)

    __add__ = _operator(operator.add)
    __sub__ = _operator(operator.sub)
    __mul__ = _operator(operator.mul)
    __truediv__ = _operator(_divide)

    def __neg__(self) -> FiniteFieldElement:
        return FiniteFieldElement(self._ring, -self.flint())

    def _power(self, n: int) -> FiniteFieldElement:
        return FiniteFieldElement(self._ring, self.flint() ** n) if n else self._ring.one

    def inverse(self) -> FiniteFieldElement:
        """x⁻¹."""
        return self._ring.one / self

    def conjugate(self) -> FiniteFieldElement:
        """x^√q in a field whose order q is a square, and x in any other."""
        return self._ring.conjugate(self)

    def __bool__(self) -> bool:
        return not self._value.is_zero() if self._number is None else self._number != 0

    def __eq__(self, other: object) -> bool:
        ring = self._ring
        if isinstance(other, FiniteFieldElement):
            if ring is not other._ring and ring != other._ring:
                return False
            if self._number is None or other._number is None:
                return bool(self.flint() == other.flint())
            return self._number == other._number
        if isinstance(other, numbers.Integral):
            return int(self) == (other if ring.name is None else int(other) % ring.characteristic)
        if is_galois(other) and not other.ndim:  # type: ignore[attr-defined]
            try:
                return self == ring(other)
            except CoercionError:
                return False
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._number or int(self))

    def __reduce__(self) -> tuple[object, ...]:
        ring = self._ring
        return ring if ring.name is None else ring.from_integer, (int(self),)

    def __repr__(self) -> str:
        if (w := self._ring.name) is None:
            return format_rational(int(self))
        powers = ["", w, *(f"{w}^{k}" for k in range(2, self._ring.dimension))]
        terms = zip(map(format_rational, self.digits()), powers, strict=False)
        return join_terms(reversed(list(terms)))


Elements = Sequence[FiniteFieldElement]
Map = Callable[[FiniteFieldElement], FiniteFieldElement]
Automorphism = Map | int | None
"""A twist; or k, for x ↦ x^(p^k); or `None`, for the identity."""


def numbers_of(elements: Iterable[FiniteFieldElement]) -> list[int]:
    """`int` of each element. Skipping the call where the number is known halves the time."""
    return [x._number or int(x) for x in elements]


@cache
def _flint_context(p: int, modulus: tuple[int, ...]) -> Flint:
    """The field in FLINT. Equal fields share it, as they share their ring of polynomials."""
    import flint

    # FLINT's logarithm tables need a primitive modulus, and galois allows any.
    kind = "FQ_NMOD" if p < 2**63 else "FQ"
    return flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(p)(list(modulus)), fq_type=kind)


def has_logarithms(field: Extension) -> bool:
    """Whether vectors over the field multiply through tables of logarithms."""
    return field.characteristic == 2 and 1 < field.dimension <= 16


class Extension(DivisionRing[FiniteFieldElement]):
    """GF(p)[t] modulo an irreducible polynomial, which is given by its coefficients.

    Attributes:
        modulus: The coefficients of the monic modulus, lowest first.
        name: The name of t in text, or `None` if elements are written as their numbers.
        flint_context: The same field as python-flint's `fq_default_ctx`.
    """

    def __init__(self, p: int, modulus: Sequence[int], name: str | None = None) -> None:
        self.characteristic, self.dimension, self.name = p, len(modulus) - 1, name
        self.order: int = p**self.dimension
        self.modulus = tuple(modulus)
        self.field: PrimeField = PrimeField(p)
        self.flint_context = _flint_context(p, self.modulus)
        self._zero, self._one = self.numbered([0, 1])
        self._basis = tuple(self.numbered(p**k for k in range(self.dimension)))
        self._automorphisms: dict[int, Callable[[Flint], Flint]] = {}

    def numbered(self, numbers: Iterable[int]) -> list[FiniteFieldElement]:
        """The elements with these numbers, which are not checked."""
        # Calls of the constructor would take most of the time of a long product.
        elements, new = [], object.__new__
        for n in numbers:
            elements.append(x := new(FiniteFieldElement))
            x._ring, x._value, x._number = self, None, n
        return elements

    def wrapped(self, values: Iterable[Flint]) -> list[FiniteFieldElement]:
        """The elements with these values in `flint_context`, which are not checked."""
        return [FiniteFieldElement(self, x) for x in values]

    def from_integer(self, n: int) -> FiniteFieldElement:
        """The element whose coordinates are the digits of n in base p. It inverts `int(x)`.

        A negative n above -p stands for that multiple of 1. Any other n raises `InputError`.
        """
        n, p = operator.index(n), self.characteristic
        if not -p < n < self.order:
            raise InputError(f"{brief(n)} is no element: they run from 0 to {self.order - 1}")
        return FiniteFieldElement(self, None, n % p if n < 0 else n)

    def __call__(self, value: object = 0, /) -> FiniteFieldElement:
        if isinstance(value, FiniteFieldElement) and value._ring == self:
            return value
        if isinstance(value, str):
            return self.read(value)
        if flint_type(value) == "fq_default":
            return self._from_flint(value)
        if self.field.is_residue(value):
            return self.scalar(value)
        if isinstance(value := plain_number(value), numbers.Rational) and self.name is not None:
            return self.scalar(value)
        if isinstance(value, numbers.Integral):
            return self.from_integer(int(value))
        if hasattr(value, "ring"):
            raise mixed_rings(value, value.ring, self)
        raise CoercionError(f"expected an integer or an element, not {quoted(value)}")

    def _from_flint(self, x: Flint) -> FiniteFieldElement:
        """Take in an `fq_default`. It does not tell its field, so its powers are compared."""
        ours = self.flint_context(list(map(int, x.to_list())))
        powers = ((x**k, ours**k) for k in range(1, 2 * self.dimension + 1))
        same_prime = int((x - x - 1).to_list()[0]) + 1 == self.characteristic
        if not same_prime or any(a.to_list() != b.to_list() for a, b in powers):
            raise CoercionError(f"python-flint's {brief(x)} belongs to another field than {self}")
        return FiniteFieldElement(self, ours)

    def symbols(self) -> Mapping[str, FiniteFieldElement]:
        return {} if self.name is None else {self.name: self.gen()}

    def operand(self, value: object) -> FiniteFieldElement:
        if not isinstance(value := plain_number(value), numbers.Rational):
            return self(value)
        largest = max(abs(int(value.numerator)), int(value.denominator))
        if self.dimension > 1 and self.name is None and largest >= self.characteristic:
            n = brief(value)
            raise CoercionError(
                f"the bare number {n} is ambiguous in K = {self}: write K({n}) for the element "
                f"of that number, or K.scalar({n}) for that multiple of 1"
            )
        return self.scalar(value)

    def convert(self, value: object) -> FiniteFieldElement:
        """Take in an element of the prime field, or of this field under another name.

        Between other finite fields there is no preferred map.
        """
        if isinstance(value, FiniteFieldElement):
            source = value.ring
            same = (source.order, source.modulus) == (self.order, self.modulus)
            if same or source.order == self.characteristic:
                return self.from_integer(int(value))
        if (source := getattr(value, "ring", self)) != self:
            raise CoercionError(f"there is no preferred map from {source} to {self}")
        return self(value)

    def coordinates(self, x: FiniteFieldElement) -> tuple[Scalar, ...]:
        return tuple(map(self.field.residue, self(x).digits()))

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> FiniteFieldElement:
        digits = [int(self.field(c)) for c in coordinates]
        return FiniteFieldElement(self, self.flint_context(digits))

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
        return self.from_integer(generator(seed).randrange(self.order))

    @cached_property
    def least_primitive(self) -> FiniteFieldElement:
        """The generator of the multiplicative group that has the least number."""
        import flint

        units = self.order - 1
        cofactors = [units // int(prime) for prime, _ in flint.fmpz(units).factor()]
        candidates = map(self.from_integer, range(int(self.gen()), self.order))
        return next(x for x in candidates if all(x**n != self._one for n in cofactors))

    def flint_frobenius(self, power: int) -> Callable[[Flint], Flint]:
        """x ↦ x^(p^power) on FLINT's elements: as a power, or as a linear map if that is faster."""
        power %= self.dimension
        if power not in self._automorphisms:
            function: Callable[[Flint], Flint] = operator.methodcaller("frobenius", power)
            if power * self.characteristic.bit_length() > 16 * self.dimension:
                image = function(self.gen().flint())
                images = [image**k for k in range(self.dimension)]
                function = lambda x: sum(map(operator.mul, images, x.to_list()))  # noqa: E731
            self._automorphisms[power] = function
        return self._automorphisms[power]

    def twisted(self, x: FiniteFieldElement, power: int) -> FiniteFieldElement:
        """x^(p^power), for any integer `power`."""
        return FiniteFieldElement(self, self.flint_frobenius(power)(x.flint()))

    def frobenius_power(self, twist: Automorphism) -> int:
        """The k below m for which `twist` is x ↦ x^(p^k); `InputError` if there is none."""
        if twist is None or isinstance(twist, int | numbers.Integral):
            return int(twist or 0) % self.dimension
        if not callable(twist):
            raise CoercionError(f"expected a twist or a power of Frobenius, not {quoted(twist)}")
        x, image = self.gen(), self(twist(self.gen()))
        for power in range(self.dimension):
            if x == image and all(twist(e) == self.twisted(e, power) for e in self._basis):
                return power
            x = self.twisted(x, 1)
        raise InputError(f"{brief(twist)} is no automorphism of {self}")

    def fixed_degree(self, twist: Automorphism = 1) -> int:
        """The e for which the elements that `twist` fixes are GF(p^e). The twist has order m/e."""
        return math.gcd(self.frobenius_power(twist), self.dimension)

    def _conjugates(self, x: object, twist: Automorphism) -> list[FiniteFieldElement]:
        degree, conjugates = self.fixed_degree(twist), [self(x)]
        while len(conjugates) * degree < self.dimension:
            conjugates.append(self.twisted(conjugates[-1], degree))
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
        return self.twisted(self(x), 0 if self.dimension % 2 else self.dimension // 2)
