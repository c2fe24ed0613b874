"""GF(p^m) as a division ring over GF(p)."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, parse, quoted
from skewinterp.rings.finite.element import FiniteFieldElement
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.finite.shortcuts import VectorShortcuts
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import DivisionRing, Twist, is_collection, mixed_rings
from skewinterp.rings.shortcuts import Shortcuts


class Modulus(NamedTuple):
    """What defines a field: p, and a monic irreducible polynomial modulo p, lowest first."""

    p: int
    coefficients: tuple[int, ...]


def _modulus(field: Any) -> Modulus:
    if not hasattr(field, "irreducible_poly"):
        raise CoercionError(f"expected a field such as galois.GF(2**8), not {quoted(field)}")
    coefficients = field.irreducible_poly.coeffs.tolist()[::-1] if field.degree > 1 else (0, 1)
    return Modulus(int(field.characteristic), tuple(coefficients))


def checked_modulus(p: int, coefficients: Sequence[int]) -> Modulus:
    """A modulus that galois has not vouched for."""
    import flint

    if p < 2 or not flint.fmpz(p).is_probable_prime():
        raise InputError(f"the characteristic {brief(p)} is not a prime")
    polynomial = flint.fmpz_mod_poly_ctx(p)(list(coefficients))
    if polynomial.degree() < 1 or not (polynomial.is_monic() and polynomial.is_irreducible()):
        raise InputError("the modulus is not a monic irreducible polynomial")
    return Modulus(p, tuple(map(int, polynomial.coeffs())))


@dataclass(frozen=True)
class Frobenius:
    """The twist x ↦ x^(p^power)."""

    ring: FiniteField
    power: int

    def __call__(self, x: FiniteFieldElement, /) -> FiniteFieldElement:
        return FiniteFieldElement(self.ring, self.ring(x)._value.frobenius(self.power))

    def inverse(self) -> Frobenius:
        return self.ring.frobenius(-self.power)

    def __repr__(self) -> str:
        return f"frobenius({self.power})"


class FiniteField(Frozen, DivisionRing[FiniteFieldElement]):
    """The field `galois.GF(…)` as coefficients. The ground field is its prime field.

    Call it with a galois scalar, with text, or with an integer in galois's representation,
    whose digits in base p are the coordinates. In arithmetic a bare integer n could also mean
    1 + … + 1, so it is refused unless both meanings agree, as they do for |n| < p.

    Attributes:
        characteristic: p.
        order: p^m.
    """

    def __init__(self, field: Any) -> None:
        import flint

        self._modulus = field if isinstance(field, Modulus) else _modulus(field)
        p, coefficients = self._modulus
        if field is not self._modulus:
            self.__dict__["galois"] = field
        self.characteristic, self.dimension = p, len(coefficients) - 1
        self.order: int = p**self.dimension
        self.field: PrimeField = PrimeField(p)
        # FLINT's logarithm tables need a primitive modulus, and galois allows any.
        self._context = flint.fq_default_ctx(
            modulus=flint.fmpz_mod_poly_ctx(p)(list(coefficients)),
            fq_type="FQ_NMOD" if p < 2**63 else "FQ",
        )
        self._zero, self._one = self._from_digits([0]), self._from_digits([1])
        self._basis = tuple(self._from_digits([0] * k + [1]) for k in range(self.dimension))
        self._freeze(self._modulus)

    @cached_property
    def galois(self) -> Any:
        """The galois class of this field."""
        import galois

        p, coefficients = self._modulus
        if self.dimension == 1:
            return galois.GF(p)
        polynomial = galois.Poly(coefficients[::-1], field=galois.GF(p))
        return galois.GF(self.order, irreducible_poly=polynomial)

    def __repr__(self) -> str:
        p, coefficients = self._modulus
        if self.dimension == 1:
            return f"FiniteField(GF({p}))"
        modulus = sum(c * p**k for k, c in enumerate(coefficients))
        return f"FiniteField(GF({p}**{self.dimension}, irreducible_poly={modulus}))"

    def _from_digits(self, digits: list[int], number: int | None = None) -> FiniteFieldElement:
        return FiniteFieldElement(self, self._context(digits), number)

    def __call__(self, value: Any = 0, /) -> FiniteFieldElement:
        if isinstance(value, FiniteFieldElement) and value._ring == self:
            return value
        if isinstance(value, str):
            return parse(value, self, {})
        if hasattr(value, "ring"):
            raise mixed_rings(value, value.ring, self)
        if hasattr(type(value), "irreducible_poly") and not value.ndim:
            return self.elements(value.reshape(1))[0]
        if not isinstance(value, numbers.Integral):
            raise CoercionError(f"expected an integer or an element, not {quoted(value)}")
        n, p, digits = int(value), self.characteristic, []
        if not -p < n < self.order:
            raise InputError(f"{brief(n)} is no element: they run from 0 to {self.order - 1}")
        n = number = n % p if n < 0 else n
        while n:
            n, digit = divmod(n, p)
            digits.append(digit)
        return self._from_digits(digits, number)

    def elements(self, values: Iterable[Any]) -> list[FiniteFieldElement]:
        kind = type(values)
        if hasattr(kind, "irreducible_poly"):
            if kind is not self.__dict__.get("galois") and _modulus(kind) != self._modulus:
                raise mixed_rings(values, FiniteField(kind), self)
            values = values.tolist()  # type: ignore[attr-defined]
        return super().elements(values)

    def operand(self, value: Any) -> FiniteFieldElement:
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

    def convert(self, value: Any) -> FiniteFieldElement:
        """Take in an element of this field. There is no preferred map between different ones."""
        if getattr(value, "ring", self) != self:
            raise CoercionError(f"there is no preferred map from {value.ring} to {self}")
        return self(value)

    def to_galois(self, value: Any) -> Any:
        """An element as a galois scalar, or several as a galois array."""
        if is_collection(value):
            integers = [int(x) for x in self.elements(value)]
            return self.galois(integers) if integers else self.galois.Zeros(0)
        return self.galois(int(self(value)))

    def like(self, model: Any, elements: list[FiniteFieldElement]) -> Any:
        return self.to_galois(elements) if hasattr(type(model), "irreducible_poly") else elements

    def coordinates(self, x: FiniteFieldElement) -> tuple[Any, ...]:
        return tuple(map(self.field._residue, self(x)._digits()))

    def from_coordinates(self, coordinates: Sequence[Any]) -> FiniteFieldElement:
        return self._from_digits([int(self.field(c)) for c in coordinates])

    def scalar(self, value: Any) -> FiniteFieldElement:
        return self.from_coordinates([value])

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

    def frobenius(self, power: int = 1) -> Frobenius:
        """The twist x ↦ x^(p^power)."""
        if not isinstance(power, numbers.Integral):
            raise CoercionError(f"the power must be an integer, not {power!r}")
        return Frobenius(self, int(power) % self.dimension)

    def conjugate(self, x: FiniteFieldElement) -> FiniteFieldElement:
        return self.frobenius(0 if self.dimension % 2 else self.dimension // 2)(x)

    def shortcuts(self, twist: Twist[FiniteFieldElement] | None) -> Shortcuts[FiniteFieldElement]:
        if self.characteristic > 2**12 or self.dimension > 128:
            return Shortcuts()
        return VectorShortcuts(self, twist)
