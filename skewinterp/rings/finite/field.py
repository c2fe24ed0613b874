"""`FiniteField`: GF(p^m) as a ring of coefficients.

The arithmetic of elements is in `extension`. This file adds the ways to define a field, the
reading of values, the exchange with galois, twists and norms, and what polynomial rings ask for.
"""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from skewinterp.errors import CoercionError, InputError
from skewinterp.lazy import flint
from skewinterp.notation import brief, parse, quoted
from skewinterp.rings import foreign
from skewinterp.rings.base import checked_name
from skewinterp.rings.finite.extension import Elements, Extension, FiniteFieldElement
from skewinterp.rings.finite.shortcuts import OrdinaryShortcuts, Polynomials, TwistedShortcuts
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import Twist, mixed_rings, ring_of
from skewinterp.rings.shortcuts import Shortcuts
from skewinterp.rings.view import Translation

Map = Callable[[FiniteFieldElement], FiniteFieldElement]
Automorphism = Map | int | None
"""A twist; or k, for x ↦ x^(p^k); or `None`, for the identity."""


class Modulus(NamedTuple):
    """What defines a field: p, and a monic irreducible polynomial modulo p, lowest first."""

    p: int
    coefficients: tuple[int, ...]


def checked_modulus(p: int, coefficients: Sequence[int]) -> Modulus:
    """The modulus, if it defines a field. galois does not always check that."""
    if p < 2 or not flint.fmpz(p).is_probable_prime():
        raise InputError(f"the characteristic {brief(p)} is not a prime")
    polynomial = flint.fmpz_mod_poly_ctx(p)(list(coefficients))
    if polynomial.degree() < 1 or not (polynomial.is_monic() and polynomial.is_irreducible()):
        raise InputError(
            f"the modulus {brief(polynomial)} is not a monic irreducible polynomial "
            f"modulo {brief(p)}"
        )
    return Modulus(p, tuple(map(int, polynomial.coeffs())))


def _modulus(field: Foreign) -> Modulus:
    if not foreign.is_galois_field(field):
        raise CoercionError(f"expected a field such as galois.GF(2**8), not {quoted(field)}")
    coefficients = field.irreducible_poly.coeffs.tolist()[::-1] if field.degree > 1 else (0, 1)
    return Modulus(int(field.characteristic), tuple(coefficients))


@dataclass(frozen=True)
class Frobenius:
    """The twist x ↦ x^(p^power)."""

    ring: FiniteField
    power: int

    def __call__(self, x: FiniteFieldElement, /) -> FiniteFieldElement:
        return self.ring.twisted(self.ring(x), self.power)

    def inverse(self) -> Frobenius:
        """The twist x ↦ x^(p^(m - power))."""
        return self.ring.frobenius(-self.power)

    def __repr__(self) -> str:
        return f"frobenius({self.power})"


class FiniteField(Extension):
    """The field `galois.GF(…)` as coefficients. The ground field is its prime field.

    Call it with text, an integer, or a scalar of galois or python-flint.

    Without a `name`, an integer is an element in galois's representation: its digits in base p are
    the coordinates. In arithmetic a bare integer n could also mean 1 + … + 1, so it is refused
    unless both meanings agree, as they do for |n| < p. With a `name`, elements are read and printed
    as polynomials in that generator, and every integer is a multiple of 1.

    >>> import galois
    >>> K = FiniteField(galois.GF(4), name="w")
    >>> K("w^2"), K("3*w + 2"), K.from_integer(3)
    (w + 1, w, w + 1)

    Fields are equal if they have the same modulus and the same name.

    Args:
        field: A field class of galois.
        primitive_element: Its number, by default that of `field`. It only tells galois's classes
            apart, and is kept through pickling and saving.
        name: The name of `gen()`, the root of the modulus.

    Attributes:
        characteristic: p.
        order: p^m.

    Raises:
        InputError: If the modulus is reducible, or if a prime field is given a name.
    """

    _alias: str | None = None

    def __init__(
        self, field: Foreign, primitive_element: int | None = None, name: str | None = None
    ) -> None:
        self._modulus, self._primitive = field, primitive_element
        if not isinstance(field, Modulus):
            self._modulus = checked_modulus(*_modulus(field))
            if primitive_element in (None, int(field.primitive_element)):
                self.__dict__["galois"], self._primitive = field, int(field.primitive_element)
        p, coefficients = self._modulus
        super().__init__(p, coefficients, None if name is None else checked_name(name))
        # The integers from 0 up to this bound stand for the elements with these numbers.
        self._integer_bound = self.order if name is None else p
        if name is not None and self.dimension == 1:
            raise InputError(f"the prime field {self.field} has no generator to be named {name}")
        if self._primitive is not None:
            given = self._primitive
            self._primitive = int(self.from_integer(given) if type(given) is int else self(given))
            if not self._primitive:
                raise InputError(f"0 is no primitive element of {self}")
        self._freeze(self._modulus, *(() if name is None else (None, name)))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._arguments, {"_primitive": self._primitive, "_alias": self._alias}

    def __repr__(self) -> str:
        if self.dimension == 1:
            return f"FiniteField({self.field})"
        order = f"{self.characteristic}**{self.dimension}"
        name = "" if self.name is None else f", name={self.name!r}"
        return f"FiniteField(GF({order}, irreducible_poly={self._modulus_number}){name})"

    @property
    def _modulus_number(self) -> int:
        """The modulus in galois's integer representation."""
        return sum(c * self.characteristic**k for k, c in enumerate(self.modulus))

    @property
    def given_primitive(self) -> int | None:
        """The number of the primitive element, if the field was made with one."""
        return self._primitive

    def named(self, name: str | None) -> FiniteField:
        """The field with the same modulus, and with this name for its generator."""
        return FiniteField(self._modulus, self._primitive, name)

    def with_alias(self, alias: str) -> FiniteField:
        """An equal field that also reads texts in a generator called `alias`.

        Such a text is read as in `named(alias)`. Printing, and all other texts, stay as they are.
        """
        field = self.named(self.name)
        field.__dict__["_alias"] = checked_name(alias) if self.dimension > 1 else None
        return field

    def vocabulary(
        self, text: str, variable: str = ""
    ) -> tuple[Callable[[object], FiniteFieldElement], Mapping[str, FiniteFieldElement]]:
        """See `protocols.vocabulary`. As in the parser, decimals and then the longest names win."""
        if (alias := self._alias) not in (None, variable):
            names = sorted(filter(None, (alias, variable)), key=len, reverse=True)
            if alias in re.findall("|".join([r"[0-9.][eE][-+]?[0-9]", *names]), text):
                return self.scalar, {alias: self.gen()}
        return self, self.symbols()

    def read(self, text: str) -> FiniteFieldElement:
        return parse(text, *self.vocabulary(text), self)

    def primitive_element(self) -> FiniteFieldElement:
        """A generator of the non-zero elements: that of the galois class, or else the least."""
        given = self._primitive
        return self.least_primitive if given is None else self.from_integer(given)

    @cached_property
    def galois(self) -> Foreign:
        """The galois class of this field."""
        import galois

        primitive, units = self.primitive_element(), self.order - 1
        # Where galois makes tables of logarithms, all prime factors of `units` are small.
        for prime, _ in flint.fmpz(units).factor(trial_limit=1000):
            if primitive ** (units // int(prime)) == self.one:
                raise InputError(f"{brief(primitive)} is no primitive element of {self}")
        # To verify, galois would factor order - 1, which may take minutes.
        return galois.GF(
            self.characteristic,
            self.dimension,
            irreducible_poly=self._modulus_number if self.dimension > 1 else None,
            primitive_element=int(primitive),
            verify=False,
        )

    def __call__(self, value: Foreign = 0, /) -> FiniteFieldElement:
        if isinstance(value, FiniteFieldElement) and (value.ring is self or value.ring == self):
            return value
        if type(value) is int and 0 <= value < self._integer_bound:
            return FiniteFieldElement(self, None, value)
        if foreign.is_galois(value) and not value.ndim:
            return self.elements(value.reshape(1))[0]
        if isinstance(value, str):
            return self.read(value)
        if foreign.flint_type(value) == "fq_default":
            return self._from_flint(value)
        value = foreign.plain_number(value)
        if self.field.is_residue(value) or (self.name and isinstance(value, numbers.Rational)):
            return self.scalar(value)
        if isinstance(value, numbers.Integral):
            return self.from_integer(int(value))
        if (source := ring_of(value)) is not None:
            raise mixed_rings(value, source, self)
        raise CoercionError(f"expected an integer or an element, not {quoted(value)}")

    def _from_flint(self, x: Foreign) -> FiniteFieldElement:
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
        if not isinstance(value := foreign.plain_number(value), numbers.Rational):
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
        if ring_of(value) not in (None, self):
            raise CoercionError(f"there is no preferred map from {ring_of(value)} to {self}")
        return self(value)

    def elements(self, values: Foreign) -> list[FiniteFieldElement]:
        kind = type(values)
        if foreign.is_galois(values):
            if kind is not self.__dict__.get("galois") and _modulus(kind) != self._modulus:
                raise mixed_rings(values, FiniteField(kind), self)
            if values.ndim != 1:
                raise CoercionError(f"expected one row of elements, not the shape {values.shape}")
            return self.numbered(values.tolist())
        plain = values if type(values) in (list, tuple) else ()
        if set(map(type, plain)) == {int} and min(plain) >= 0 and max(plain) < self._integer_bound:
            return self.numbered(plain)
        return super().elements(values)

    def coefficients_of(self, value: Foreign) -> list[FiniteFieldElement] | None:
        """The coefficients of a `galois.Poly`, lowest first; `None` for anything else."""
        return self.elements(value.coeffs)[::-1] if foreign.is_galois_polynomial(value) else None

    def to_galois(self, value: Foreign) -> Foreign:
        """An element as a galois scalar, several as an array, and a polynomial as a `Poly`.

        A `Poly` only holds the coefficients: it multiplies without any twist.
        """
        if hasattr(value, "coefficients") and hasattr(value, "ring"):
            import galois

            return galois.Poly(self.to_galois(value.coefficients or [value[0]]), order="asc")
        if foreign.is_collection(value):
            return _array(self.galois, self.elements(value))
        return self.galois(int(self(value)))

    def like(self, model: object, elements: list[FiniteFieldElement]) -> Foreign:
        return _array(type(model), elements) if foreign.is_galois(model) else elements

    def frobenius(self, power: int = 1) -> Frobenius:
        """The twist x ↦ x^(p^power)."""
        if not isinstance(power, numbers.Integral):
            raise CoercionError(f"the power must be an integer, not {power!r}")
        return Frobenius(self, int(power) % self.dimension)

    def frobenius_power(self, twist: Automorphism) -> int:
        """The k below m for which `twist` is x ↦ x^(p^k); `InputError` if there is none."""
        if isinstance(twist, Frobenius) and twist.ring == self:
            return twist.power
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
        return math.prod(self._conjugates(x, twist), start=self.one)

    def trace(self, x: object, twist: Automorphism = 1) -> FiniteFieldElement:
        """x + σ(x) + σ²(x) + …, with `twist` as in `norm`."""
        return sum(self._conjugates(x, twist), self.zero)

    def are_conjugate(self, a: object, b: object, twist: Automorphism = 1) -> bool:
        """Whether b = σ(c)·a/c for some c. By Hilbert's theorem 90, that is: the norms agree."""
        return self.norm(a, twist) == self.norm(b, twist)

    def shortcuts(self, twist: Twist[FiniteFieldElement] | None) -> Shortcuts[FiniteFieldElement]:
        power = self.frobenius_power(twist)
        return (TwistedShortcuts if power else OrdinaryShortcuts)(self, power)

    def change_of_variable(
        self, twist: Automorphism, derivation: Map
    ) -> Translation[FiniteFieldElement]:
        """The substitution y = z - c that removes a derivation, on lists of coefficients."""
        σ, t = self.frobenius(self.frobenius_power(twist)), self.gen()
        return Translation(self, σ, derivation(t) / (t - σ(t)))

    def reduced_norm(self, f: Elements, twist: Automorphism) -> Elements:
        """See `FiniteCoefficients`."""
        power = self.frobenius_power(twist)
        return TwistedShortcuts(self, power).reduced_norm(f) if power else f

    def subfield_factors(
        self, f: Elements, degree: int, *, linear: bool = False
    ) -> Sequence[tuple[Elements, int]]:
        """The monic irreducible factors, or only the `linear` ones, of an f over GF(p^degree).

        FLINT factors over the prime field or over the whole field. A factor over a field between
        them is the product of the conjugates of a factor over the whole field.
        """
        ring = Polynomials(self, prime=degree == 1)
        whole = ring.pack(f)
        pieces = (
            [(ring.make([-x, 1]), n) for x, n in whole.roots()] if linear else whole.factor()[1]
        )
        found: dict[Elements, int] = {}
        for piece, exponent in pieces:
            orbit = [piece]
            while 1 < degree < self.dimension:
                conjugate = ring.make(list(map(self.flint_frobenius(degree), orbit[-1].coeffs())))
                if conjugate == piece:
                    break
                orbit.append(conjugate)
            if len(orbit) == 1 or not linear:
                found[tuple(ring.unpack(math.prod(orbit)))] = int(exponent)
        return sorted(found.items(), key=lambda item: (len(item[0]), list(map(int, item[0]))))


def _array(kind: Foreign, elements: Elements) -> Foreign:
    return kind(list(map(int, elements))) if elements else kind.Zeros(0)
