"""`FiniteField`: GF(p^m) as a ring of coefficients.

The arithmetic of elements is in `extension`. This file adds the ways to define a field, the
exchange of values with galois, the Frobenius twists, and what polynomial rings ask of their base.
"""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, parse, quoted
from skewinterp.rings.base import Frozen, checked_name
from skewinterp.rings.finite import polynomials
from skewinterp.rings.finite.extension import (
    Automorphism,
    Elements,
    Extension,
    FiniteFieldElement,
    Map,
)
from skewinterp.rings.finite.shortcuts import OrdinaryShortcuts, TwistedShortcuts
from skewinterp.rings.foreign import Foreign, is_collection, is_galois
from skewinterp.rings.protocols import Twist, mixed_rings
from skewinterp.rings.shortcuts import Shortcuts
from skewinterp.rings.view import View


class Modulus(NamedTuple):
    """What defines a field: p, and a monic irreducible polynomial modulo p, lowest first."""

    p: int
    coefficients: tuple[int, ...]


def checked_modulus(p: int, coefficients: Sequence[int]) -> Modulus:
    """The modulus, if it defines a field. galois does not always check that."""
    import flint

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
    if not hasattr(field, "irreducible_poly"):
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


class Translation:
    """The isomorphism z ↦ y + c from K[z; σ, δ] to K[y; σ], where δ(a) = c·a - σ(a)·c."""

    def __init__(self, field: Extension, twist: Frobenius, derivation: Map) -> None:
        t, self._in_y = field.gen(), View(field, "right", twist, None)
        self._in_z = View(field, "right", twist, derivation)
        self.c = derivation(t) / (t - twist(t))

    def to_plain(self, f: Elements) -> Elements:
        """The coefficients of Σ f_k·(y + c)ᵏ."""
        return self._substituted(self._in_y, f, self.c)

    def from_plain(self, g: Elements) -> Elements:
        """The coefficients of Σ g_k·(z - c)ᵏ."""
        return self._substituted(self._in_z, g, -self.c)

    @staticmethod
    def _substituted(
        view: View[FiniteFieldElement], f: Elements, c: FiniteFieldElement
    ) -> Elements:
        result = list(f[-1:])
        for a in f[-2::-1]:
            result = view.multiply(result, [c, view.one])
            result[0] += a
        return result


class FiniteField(Frozen, Extension):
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
        """See `HasVocabulary`. As in the parser, decimals and then the longest names win."""
        if (alias := self._alias) not in (None, variable):
            names = sorted(filter(None, (alias, variable)), key=len, reverse=True)
            if alias in re.findall("|".join([r"[0-9.][eE][-+]?[0-9]", *names]), text):
                return self.scalar, {alias: self.gen()}
        return self, self.symbols()

    def read(self, text: str) -> FiniteFieldElement:
        return parse(text, *self.vocabulary(text), exact=True)

    def primitive_element(self) -> FiniteFieldElement:
        """A generator of the non-zero elements: that of the galois class, or else the least."""
        given = self._primitive
        return self.least_primitive if given is None else self.from_integer(given)

    @cached_property
    def galois(self) -> Foreign:
        """The galois class of this field."""
        import galois

        primitive = self.primitive_element()
        if self._primitive is not None:
            self._check_primitive(primitive)
        # To verify, galois would factor order - 1, which may take minutes.
        return galois.GF(
            self.characteristic,
            self.dimension,
            irreducible_poly=self._modulus_number if self.dimension > 1 else None,
            primitive_element=int(primitive),
            verify=False,
        )

    def _check_primitive(self, x: FiniteFieldElement) -> None:
        """Refuse an x whose order lacks a small prime factor of the group's order.

        In the fields for which galois makes tables of logarithms, all prime factors are small.
        """
        import flint

        units = self.order - 1
        primes = flint.fmpz(units).factor(trial_limit=1000)
        if any(x ** (units // int(prime)) == self.one for prime, _ in primes):
            raise InputError(f"{brief(x)} is no primitive element of {self}")

    def __call__(self, value: Foreign = 0, /) -> FiniteFieldElement:
        if type(value) is FiniteFieldElement and value._ring is self:
            return value
        if type(value) is int and 0 <= value < self._integer_bound:
            return FiniteFieldElement(self, None, value)
        if is_galois(value) and not value.ndim:
            return self.elements(value.reshape(1))[0]
        return super().__call__(value)

    def elements(self, values: Foreign) -> list[FiniteFieldElement]:
        kind = type(values)
        if is_galois(values):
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
        if hasattr(type(value), "nonzero_coeffs") and is_galois(value.coeffs):
            return self.elements(value.coeffs)[::-1]
        return None

    def to_galois(self, value: Foreign) -> Foreign:
        """An element as a galois scalar, several as an array, and a polynomial as a `Poly`.

        A `Poly` only holds the coefficients: it multiplies without any twist.
        """
        if hasattr(value, "coefficients") and hasattr(value, "ring"):
            import galois

            return galois.Poly(self.to_galois(value.coefficients or [value[0]]), order="asc")
        if is_collection(value):
            return _array(self.galois, self.elements(value))
        return self.galois(int(self(value)))

    def like(self, model: object, elements: list[FiniteFieldElement]) -> Foreign:
        return _array(type(model), elements) if is_galois(model) else elements

    def frobenius(self, power: int = 1) -> Frobenius:
        """The twist x ↦ x^(p^power)."""
        if not isinstance(power, numbers.Integral):
            raise CoercionError(f"the power must be an integer, not {power!r}")
        return Frobenius(self, int(power) % self.dimension)

    def frobenius_power(self, twist: Automorphism) -> int:
        if isinstance(twist, Frobenius) and twist.ring == self:
            return twist.power
        return super().frobenius_power(twist)

    def shortcuts(self, twist: Twist[FiniteFieldElement] | None) -> Shortcuts[FiniteFieldElement]:
        power = self.frobenius_power(twist)
        return (TwistedShortcuts if power else OrdinaryShortcuts)(self, power)

    def change_of_variable(self, twist: Automorphism, derivation: Map) -> Translation:
        """The substitution y = z - c that removes a derivation, on lists of coefficients."""
        return Translation(self, self.frobenius(self.frobenius_power(twist)), derivation)

    def reduced_norm(self, f: Elements, twist: Automorphism) -> Elements:
        """See `FiniteCoefficients`."""
        return polynomials.reduced_norm(self, f, self.frobenius_power(twist))

    def subfield_factors(
        self, f: Elements, degree: int, *, linear: bool = False
    ) -> Sequence[tuple[Elements, int]]:
        """See `FiniteCoefficients`."""
        return polynomials.factors(self, f, degree, linear)


def _array(kind: Foreign, elements: Elements) -> Foreign:
    return kind(list(map(int, elements))) if elements else kind.Zeros(0)
