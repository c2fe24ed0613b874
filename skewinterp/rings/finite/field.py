"""GF(p^m) as coefficients: its twists, its shortcuts, and the way from and to galois."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, quoted
from skewinterp.rings.finite import polynomials
from skewinterp.rings.finite.extension import Automorphism, Extension, FiniteFieldElement, Map
from skewinterp.rings.finite.shortcuts import (
    OrdinaryShortcuts,
    Shift,
    ShiftedShortcuts,
    TwistedShortcuts,
)
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import Twist, mixed_rings
from skewinterp.rings.shortcuts import Shortcuts

Galois = Any
"""A field, an array or a polynomial of the galois package, which is imported only on use."""

Elements = Sequence[FiniteFieldElement]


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


def _is_galois(value: object) -> bool:
    return hasattr(type(value), "irreducible_poly")


def _modulus(field: Galois) -> Modulus:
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
        return self.ring._twisted(self.ring(x), self.power)

    def inverse(self) -> Frobenius:
        return self.ring.frobenius(-self.power)

    def __repr__(self) -> str:
        return f"frobenius({self.power})"


class FiniteField(Frozen, Extension):
    """The field `galois.GF(…)` as coefficients. The ground field is its prime field.

    Call it with a galois scalar, with text, or with an integer in galois's representation,
    whose digits in base p are the coordinates. In arithmetic a bare integer n could also mean
    1 + … + 1, so it is refused unless both meanings agree, as they do for |n| < p.

    Fields with the same modulus are equal. The primitive element only tells galois's classes
    apart; it is taken from `field`, and kept through pickling and saving.

    Attributes:
        characteristic: p.
        order: p^m.
    """

    def __init__(self, field: Galois, primitive_element: int | None = None) -> None:
        self._modulus, self._primitive = field, primitive_element
        if not isinstance(field, Modulus):
            self._modulus = checked_modulus(*_modulus(field))
            if primitive_element in (None, int(field.primitive_element)):
                self.__dict__["galois"], self._primitive = field, int(field.primitive_element)
        super().__init__(*self._modulus)
        if self._primitive is not None:
            self._primitive = int(self(self._primitive))
            if not self._primitive:
                raise InputError(f"0 is no primitive element of {self}")
        self._freeze(self._modulus)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._arguments, {"_primitive": self._primitive}

    def __repr__(self) -> str:
        p, coefficients = self._modulus
        if self.dimension == 1:
            return f"FiniteField(GF({p}))"
        modulus = sum(c * p**k for k, c in enumerate(coefficients))
        return f"FiniteField(GF({p}**{self.dimension}, irreducible_poly={modulus}))"

    def primitive_element(self) -> FiniteFieldElement:
        """A generator of the non-zero elements: that of the galois class, or else the least."""
        return self._least_primitive if self._primitive is None else self(self._primitive)

    @cached_property
    def galois(self) -> Galois:
        """The galois class of this field."""
        import galois

        p, coefficients = self._modulus
        modulus = sum(c * p**k for k, c in enumerate(coefficients)) if self.dimension > 1 else None
        primitive = self.primitive_element()
        if self._primitive is not None:
            self._check_primitive(primitive)
        # To verify, galois would factor order - 1, which may take minutes.
        return galois.GF(
            p,
            self.dimension,
            irreducible_poly=modulus,
            primitive_element=int(primitive),
            verify=False,
        )

    def _check_primitive(self, x: FiniteFieldElement) -> None:
        """Try the small factors of order - 1: all, in a field for which galois makes tables."""
        import flint

        units = self.order - 1
        primes = flint.fmpz(units).factor(trial_limit=1000)
        if any(x ** (units // int(prime)) == self.one for prime, _ in primes):
            raise InputError(f"{brief(x)} is no primitive element of {self}")

    def __call__(self, value: Galois = 0, /) -> FiniteFieldElement:
        if type(value) is FiniteFieldElement and value._ring is self:
            return value
        if type(value) is not int and _is_galois(value) and not value.ndim:
            return self.elements(value.reshape(1))[0]
        return super().__call__(value)

    def elements(self, values: Iterable[object] | Galois) -> list[FiniteFieldElement]:
        kind = type(values)
        if _is_galois(values):
            if kind is not self.__dict__.get("galois") and _modulus(kind) != self._modulus:
                raise mixed_rings(values, FiniteField(kind), self)
            values = values.tolist()  # type: ignore[union-attr]
        plain: Any = values if type(values) in (list, tuple) else ()
        if set(map(type, plain)) == {int} and min(plain) >= 0 and max(plain) < self.order:
            return self._numbered(plain)
        return super().elements(values)

    def coefficients_of(self, value: Galois) -> list[FiniteFieldElement] | None:
        """The coefficients of a `galois.Poly`, lowest first; `None` for anything else."""
        if hasattr(type(value), "nonzero_coeffs") and _is_galois(value.coeffs):
            return self.elements(value.coeffs)[::-1]
        return None

    def to_galois(self, value: Any) -> Galois:
        """An element as a galois scalar, several as an array, and a polynomial as a `Poly`.

        A `Poly` only holds the coefficients: it multiplies without any twist.
        """
        if hasattr(value, "coefficients") and hasattr(value, "ring"):
            import galois

            return galois.Poly(self.to_galois(value.coefficients or [value[0]]), order="asc")
        if is_collection(value):
            return _array(self.galois, self.elements(value))
        return self.galois(int(self(value)))

    def like(self, model: object, elements: list[FiniteFieldElement]) -> Galois:
        return _array(type(model), elements) if _is_galois(model) else elements

    def frobenius(self, power: int = 1) -> Frobenius:
        """The twist x ↦ x^(p^power)."""
        if not isinstance(power, numbers.Integral):
            raise CoercionError(f"the power must be an integer, not {power!r}")
        return Frobenius(self, int(power) % self.dimension)

    def _power(self, twist: Automorphism) -> int:
        known = isinstance(twist, Frobenius) and twist.ring == self
        return twist.power if known else super()._power(twist)  # type: ignore[union-attr]

    def shortcuts(self, twist: Twist[FiniteFieldElement] | None) -> Shortcuts[FiniteFieldElement]:
        power = self._power(twist)
        return (TwistedShortcuts if power else OrdinaryShortcuts)(self, power)

    def derivation_shortcuts(
        self, twist: Twist[FiniteFieldElement] | None, derivation: Map
    ) -> Shortcuts[FiniteFieldElement]:
        return ShiftedShortcuts(self.change_of_variable(twist, derivation))

    def change_of_variable(self, twist: Automorphism, derivation: Map) -> Shift:
        """See `FiniteCoefficients`."""
        return Shift(self, self._power(twist), derivation)

    def reduced_norm(self, f: Elements, twist: Automorphism) -> Elements:
        """See `FiniteCoefficients`."""
        return polynomials.reduced_norm(self, f, self._power(twist))

    def subfield_factors(
        self, f: Elements, degree: int, *, linear: bool = False
    ) -> Sequence[tuple[Elements, int]]:
        """See `FiniteCoefficients`."""
        return polynomials.factors(self, f, degree, linear)


def _array(kind: Galois, elements: Elements) -> Galois:
    return kind(list(map(int, elements))) if elements else kind.Zeros(0)
