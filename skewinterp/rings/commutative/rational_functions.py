"""`RationalFunctions`: the field K(t) over any of the library's exact commutative fields K.

The arithmetic is in `function_field`, and the maps and shortcuts are in `operators`. This file
offers them, and finds the subfield that commutes with z, over which two-sided problems are solved.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from skewinterp.errors import CoercionError, InputError, UnsupportedError
from skewinterp.notation import brief, quoted
from skewinterp.rings.base import Restriction
from skewinterp.rings.commutative import operators
from skewinterp.rings.commutative.domains import factors
from skewinterp.rings.commutative.function_field import FunctionField, RationalFunction
from skewinterp.rings.commutative.operators import Differentiation, FunctionTwist, Substitution
from skewinterp.rings.protocols import Field, Twist
from skewinterp.rings.shortcuts import Shortcuts

MAX_DIMENSION = 128
"""The largest dimension over the constants at which two-sided problems are tried. A choice."""


class RationalFunctions(FunctionField):
    """The rational functions in the variable `name` over a field of `constants`.

    That is `GMPRationals()` or `Rationals()`, a finite field, a `NumberField`, `Complexes` over the
    rationals, or `RationalFunctions` in another variable. The field's maps act on its own variable.

    >>> from skewinterp import GMPRationals
    >>> T = RationalFunctions(RationalFunctions(GMPRationals(), "q"), "t")
    >>> T.derivation()(T("q/(t^2 + 1)")), T.scaling("q")(1 / (T.gen() - 1))
    (-2*q*t/(t^4 + 2*t^2 + 1), 1/(q*t - 1))

    Attributes:
        constants: The field of the coefficients.
        name: The name of the variable.
        indeterminates: The names of all variables of the tower, the innermost first.

    Raises:
        UnsupportedError: If the constants are inexact, or a field of your own.
        InputError: If `name` is no name, or is taken by a generator of the constants.
    """

    def _constant(self, value: object, role: str) -> RationalFunction:
        if not (c := self(value)).is_constant():
            raise InputError(f"{role} must be a constant, not {brief(c)}")
        return c

    def derivation(self, factor: object = 1) -> Differentiation:
        """The derivation d/dt, times `factor`: `derivation("t")` is Euler's operator."""
        return Differentiation(self, self(factor))

    def shift(self, h: object = 1) -> Substitution:
        """The twist t ↦ t + h, for a constant h."""
        return Substitution(self, self.gen() + self._constant(h, "the step of a shift"))

    def scaling(self, q: object) -> Substitution:
        """The twist t ↦ q·t, for a constant q ≠ 0."""
        if not (factor := self._constant(q, "the factor of a scaling")):
            raise InputError(f"{self.name} ↦ 0 is no automorphism: q must not be zero in {self}")
        return Substitution(self, factor * self.gen())

    def substitution(self, image: object) -> Substitution:
        """The twist t ↦ `image`, for any function that is not constant.

        It has an inverse only if the image is (a·t + b)/(c·t + d). Without one, the left side of
        the polynomial ring raises `UnsupportedError`.

        >>> from skewinterp import GMPRationals
        >>> T = RationalFunctions(GMPRationals(), "t")
        >>> T.substitution("1/(1 - t)").inverse()
        substitution('(t - 1)/t')
        """
        if (function := self(image)).is_constant():
            raise InputError(f"{self.name} ↦ {brief(function)} is no twist: the image is constant")
        return Substitution(self, function)

    def frobenius(self, power: int = 1) -> FunctionTwist:
        """The twist x ↦ x^(p^power), in characteristic p. It has no inverse."""
        if not self.characteristic:
            raise UnsupportedError(f"Frobenius needs a positive characteristic, and {self} has 0")
        if not isinstance(power, numbers.Integral):
            raise CoercionError(f"the power must be an integer, not {quoted(power)}")
        if power < 0:
            raise InputError(f"Frobenius has no inverse on {self}, and so no power {power}")
        operators.check_twisted_degree(self.characteristic ** min(int(power), 64))
        return operators.FunctionFrobenius(self, int(power)) if power else self.shift(0)

    def why_split(self, a: RationalFunction, b: RationalFunction) -> str | None:
        if not self.over_prime_field:
            raise UnsupportedError(
                f"it is not known whether ({brief(a)}, {brief(b)}) is a division algebra over "
                f"{self}: among function fields, that is decided only for ℚ(t) and GF(p)(t)"
            )
        from skewinterp.rings.fields.hilbert_symbols import is_division_of_functions

        f, g = (top * bottom for top, bottom in (a.pair, b.pair))
        if is_division_of_functions(f, g, self.characteristic):
            return None
        return "it ramifies at no irreducible polynomial, and splits over the constants"

    def factor(
        self, coefficients: Sequence[RationalFunction]
    ) -> list[tuple[list[RationalFunction], int]]:
        """The monic irreducible factors of an ordinary polynomial, with their exponents.

        By Gauss's lemma they are those of a polynomial in one more variable.

        Raises:
            UnsupportedError: If the tower stands on an algebraic extension of ℚ or GF(p).
        """
        (f,), _ = self.domain.cleared([[c.pair for c in self._polynomial_to_factor(coefficients)]])
        monic = (
            ([self.quotient(c, g[-1]) for c in g], exponent)
            for g, exponent in factors(self.domain, f)
        )
        return [(g, exponent) for g, exponent in monic if len(g) > 1]

    def over_constants(
        self,
        twist: Twist[RationalFunction] | None,
        derivation: Callable[[RationalFunction], RationalFunction] | None,
    ) -> OverConstants | None:
        """K(t) over the functions that commute with z, if its dimension is finite and small.

        A twist of order n > 1 fixes the product and the sum of t, σ(t), …, σⁿ⁻¹(t), and each
        σ-derivation vanishes on them. The product has degree n if σ(t) is a polynomial, and else
        the sum has. Without a twist, the constants of a derivation are K(tᵖ) in characteristic p.
        """
        if isinstance(twist, operators.FunctionFrobenius):
            return None
        *inner, t = self.field_generators()
        if any((twist and twist(c) != c) or (derivation and derivation(c)) for c in inner):
            return None
        # Any twist that fixes the constants is known by its image of t.
        σ, p = Substitution(self, t if twist is None else twist(t)), self.characteristic
        if σ.image == t and derivation is not None:
            return OverConstants(self, t**p, p) if 0 < p <= MAX_DIMENSION else None
        if (matrix := σ.matrix()) is None:
            return None
        # For a finite order, trace²/determinant is 2 + ζ + 1/ζ with a root of unity ζ: a number.
        b, a, d, c = matrix
        terms = chain(*map(self.domain.terms, ((a + d) ** 2 / (a * d - b * c)).pair))
        if any(any(powers[: self.domain.variables]) for powers in terms):
            return None
        # In characteristic 0, ζ has a degree φ(n) ≥ √(n/2), and at most twice the ground field's.
        most = MAX_DIMENSION if p else min(MAX_DIMENSION, 8 * self.domain.ground_degree**2)
        orbit = [t]
        while (image := σ(orbit[-1])) != t:
            if len(orbit) == most:
                return None
            orbit.append(image)
        u = sum(orbit, self.zero) if c else math.prod(orbit, start=self.one)
        return OverConstants(self, u, len(orbit))

    def shortcuts(self, twist: Twist[RationalFunction] | None) -> Shortcuts[RationalFunction]:
        σ = self.shift(0) if twist is None else twist
        return operators.OperatorShortcuts(σ) if isinstance(σ, FunctionTwist) else Shortcuts()

    def derivation_shortcuts(
        self,
        twist: Twist[RationalFunction] | None,
        derivation: Callable[[RationalFunction], RationalFunction],
    ) -> Shortcuts[RationalFunction]:
        if twist is None and isinstance(derivation, Differentiation):
            return operators.DifferentialShortcuts(derivation)
        return Shortcuts()


@dataclass(frozen=True, repr=False)
class Constants(Field[RationalFunction]):
    """The subfield K(u) of K(t), as a ground field."""

    ring: FunctionField
    u: RationalFunction

    def __post_init__(self) -> None:
        object.__setattr__(self, "characteristic", self.ring.characteristic)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if twists := state.pop("twists", ()):  # An earlier release kept the factors of u.
            state["u"] = math.prod((σ.image for σ in twists), start=state["ring"].one)
        vars(self).update(state)

    def __repr__(self) -> str:
        return f"the functions of {brief(self.u)} in {self.ring}"

    def __call__(self, value: object, /) -> RationalFunction:
        if isinstance(value, int):
            return self.ring.scalar(value)
        if any(operators.coordinates_over(self.u, x := self.ring(value))[1:]):
            raise InputError(f"{brief(x)} is not among {self}")
        return x


class OverConstants(Restriction[RationalFunction]):
    """K(t) over its subfield K(u) of index n, with coordinates by the basis 1, t, …, tⁿ⁻¹."""

    field: Constants

    def __init__(self, ring: FunctionField, u: RationalFunction, n: int) -> None:
        super().__init__(ring, Constants(ring, u), [ring.gen() ** k for k in range(n)])

    def coordinates(self, x: RationalFunction) -> tuple[RationalFunction, ...]:
        if self.dimension == 1:
            return (self(x),)
        u = self.field.u
        return tuple(map(Substitution(u.ring, u), operators.coordinates_over(u, self(x))))
