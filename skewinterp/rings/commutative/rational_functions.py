"""`RationalFunctions`: the field K(t) over any of the library's exact commutative fields K.

This file builds the field, takes values in, and offers its maps and shortcuts. The arithmetic is in
`function_field`, the maps are in `function_maps`, and the shortcuts in `fraction_free`.
"""

from __future__ import annotations

import numbers
import random
from collections.abc import Callable, Mapping, Sequence

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief, parse, quoted
from skewinterp.rings.base import RingElement, checked_name
from skewinterp.rings.commutative.base import CommutativeField
from skewinterp.rings.commutative.domains import domain_over, factors
from skewinterp.rings.commutative.fraction_free import Differentials, Recurrences
from skewinterp.rings.commutative.function_field import FunctionField, RationalFunction, horner
from skewinterp.rings.commutative.function_maps import (
    Differentiation,
    FunctionFrobenius,
    FunctionTwist,
    OverConstants,
    Substitution,
    over_constants,
)
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.finite.extension import FiniteFieldElement
from skewinterp.rings.finite.field import FiniteField
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.foreign import flint_type, is_collection, is_galois
from skewinterp.rings.protocols import Scalar, Seed, Twist, generator
from skewinterp.rings.shortcuts import Shortcuts


def _checked_constants(field: Scalar) -> Scalar:
    """`field` in the one form in which it serves as constants."""
    if hasattr(field, "irreducible_poly"):
        field = FiniteField(field)
    if isinstance(field, type) or not hasattr(field, "characteristic"):
        raise CoercionError(f"expected a commutative field, such as GMPRationals(), not {field!r}")
    if isinstance(field, FunctionField | RationalField | PrimeField):
        return field
    if isinstance(field, CommutativeField | FiniteField) and field.exact:
        # A ground field as a ring of coefficients has no generator, and a prime field needs none.
        own: Scalar = field
        bare = own.dimension == 1 and (own.characteristic or not hasattr(own, "gen"))
        return _checked_constants(own.field) if bare else field
    raise UnsupportedError(
        "rational functions need exact constants with gcds in FLINT: ℚ or a prime field, a number "
        f"field, ℚ(i), a finite field, or rational functions over those. {field} is none of these"
    )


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

    def __init__(self, constants: object, name: str = "t") -> None:
        self.constants, self.name = _checked_constants(constants), checked_name(name)
        if self.name in self.constants.symbols():
            raise InputError(f"the name {name!r} is taken in {self.constants}: choose another")
        ground, self.indeterminates = self.constants, (self.name,)
        if isinstance(ground, FunctionField):
            ground, self.indeterminates = ground.domain.ground, (*ground.indeterminates, self.name)
        self.characteristic = ground.characteristic
        self.domain = domain_over(ground, len(self.indeterminates))
        self.over_prime_field = isinstance(self.constants, RationalField | PrimeField)
        self._symbols = {name: self.lifted(c) for name, c in self.constants.symbols().items()}
        self._symbols[self.name] = self.gen()
        self._freeze(self.constants, self.name)

    def __repr__(self) -> str:
        return f"RationalFunctions({self.constants}, {self.name!r})"

    def symbols(self) -> Mapping[str, RationalFunction]:
        return dict(self._symbols)

    def field_generators(self) -> list[RationalFunction]:
        """Elements that generate the field, also those without a name. The variable comes last."""
        if isinstance(self.constants, RationalFunctions):
            inner = self.constants.field_generators()
        else:
            inner = [] if self.over_prime_field else [self.constants.gen()]
        return [*map(self.lifted, inner), self.gen()]

    def extends(self, ring: object) -> bool:
        """Whether `ring` is the field of constants, or lies lower in the tower."""
        if isinstance(self.constants, RationalFunctions) and self.constants.extends(ring):
            return True
        if isinstance(ring, FiniteField) and ring.order == self.characteristic:
            return True
        return bool(ring == self.constants)

    def _is_number(self, value: object) -> bool:
        residue = isinstance(value, type(self.domain.ground(0)))
        return residue or is_galois(value) or super()._is_number(value)

    def __call__(self, value: Scalar = 0, /) -> RationalFunction:
        if isinstance(value, RationalFunction) and value.ring is self:
            return value
        if isinstance(value, int | numbers.Integral):  # In GF(pᵐ), it may number an element.
            return self.lifted(self.constants(value))
        if flint_type(value).endswith("_poly"):
            return self.from_coefficients(value.coeffs())
        if is_galois(value):
            field, ground = FiniteField(type(value)), self.domain.ground
            value = (ground if field.dimension > 1 < self.domain.ground_degree else field)(value)
        if isinstance(value, RingElement) and self.extends(value.ring):
            if isinstance(value, FiniteFieldElement) and value.ring.dimension == 1:
                return self.scalar(int(value))
            return self.lifted(self.constants(value))
        return super().__call__(value)

    def _number(self, value: Scalar, converting: bool) -> RationalFunction:
        if type(value) is int:
            return self.whole(self.domain.one * value)
        multiple_of_one = self.constants if self.over_prime_field else self.constants.scalar
        return self.lifted(self.constants.convert(value) if converting else multiple_of_one(value))

    def operand(self, value: object) -> RationalFunction:
        if (
            isinstance(value, numbers.Rational)
            and self.characteristic
            and not self.over_prime_field
        ):
            return self.lifted(self.constants.operand(value))
        return self(value)

    def read(self, text: str) -> RationalFunction:
        return parse(text, self, self._symbols, indeterminates=self.indeterminates, exact=True)

    def from_coefficients(
        self, numerator: Sequence[object], denominator: Sequence[object] = (1,)
    ) -> RationalFunction:
        """The quotient of two polynomials, each given by its coefficients, lowest first."""
        if not (is_collection(numerator) and is_collection(denominator)):
            raise CoercionError("expected lists of coefficients, lowest first")
        top, bottom = (
            self._read_polynomial(list(numerator)),
            self._read_polynomial(list(denominator)),
        )
        if not bottom:
            raise DivisionByZeroError("the denominator is zero")
        return top / bottom

    def _read_polynomial(self, f: Sequence[Scalar]) -> RationalFunction:
        if not self.over_prime_field:
            return self.polynomial(map(self.constants, f))
        if all(type(c) is int for c in f):
            return self.whole(self.domain.from_terms({(k,): c for k, c in enumerate(f)}))
        return self.polynomial(read_scalar(self.constants, c) for c in f)

    def convert(self, value: object) -> RationalFunction:
        """Take in a number, or a function whose variables this field has too.

        Its constants are converted in turn, so that ℚ(t) goes into GF(7)(t) and into ℚ(q)(t).
        """
        if isinstance(value, RationalFunction):
            source = value.ring
            fits = source.characteristic in (0, self.characteristic)
            if fits and source.name in self.indeterminates:
                x = self._symbols[source.name]
                top, bottom = (
                    horner([*map(self.convert, f)], x) for f in value.coefficient_lists()
                )
                return top / bottom
            if fits and value.is_constant():
                return self.convert(source.coefficients(value)[0]) if value else self.zero
        elif isinstance(value, RingElement) and not self.over_prime_field:
            return self.lifted(self.constants.convert(value))
        return super().convert(value)

    def random_element(self, seed: Seed = None) -> RationalFunction:
        """A polynomial of degree at most 2 with small coefficients, over 1 or over t + c."""
        draw = generator(seed)
        *top, c = (self._random_constant(draw) for _ in range(4))
        return horner(top, self.gen()) / draw.choice([self.one, self.gen() + c])

    def _random_constant(self, draw: random.Random) -> RationalFunction:
        c, inner = self.scalar(draw.randint(-9, 9)), self.field_generators()[:-1]
        return c + self.scalar(draw.randint(-3, 3)) * draw.choice(inner) if inner else c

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
        return FunctionFrobenius(self, int(power)) if power else self.shift(0)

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
        if isinstance(twist, FunctionFrobenius):
            return None
        *inner, t = self.field_generators()
        if any((twist and twist(c) != c) or (derivation and derivation(c)) for c in inner):
            return None
        # Any twist that fixes the constants is known by its image of t.
        image = t if twist is None else twist(t)
        return over_constants(Substitution(self, image), derives=derivation is not None)

    def shortcuts(self, twist: Twist[RationalFunction] | None) -> Shortcuts[RationalFunction]:
        σ = self.shift(0) if twist is None else twist
        return Recurrences(σ) if isinstance(σ, FunctionTwist) else Shortcuts()

    def derivation_shortcuts(
        self,
        twist: Twist[RationalFunction] | None,
        derivation: Callable[[RationalFunction], RationalFunction],
    ) -> Shortcuts[RationalFunction]:
        if twist is None and isinstance(derivation, Differentiation):
            return Differentials(derivation)
        return Shortcuts()
