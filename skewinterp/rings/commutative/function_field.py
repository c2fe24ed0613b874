"""Rational functions in one variable t over a field K of constants, with arithmetic and text.

K may consist of rational functions in turn. An element is held as a quotient of two polynomials in
all variables of such a tower (see `domains`), and is shown as a function of t over K.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from numbers import Integral, Rational
from typing import Self

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief, parse, written
from skewinterp.rings import base, foreign
from skewinterp.rings.base import CommutativeField, FieldElement, RingElement, polynomial_text
from skewinterp.rings.commutative.domains import Algebraic, Poly, Quotient, cancelled, domain_over
from skewinterp.rings.fields.scalars import RationalField, read_scalar
from skewinterp.rings.finite.extension import FiniteFieldElement, PrimeField
from skewinterp.rings.finite.field import FiniteField
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import Field, Scalar, Seed, SkewField, generator, has

Lists = tuple[list[Scalar], list[Scalar]]
"""The coefficients of a numerator and of a denominator, lowest first."""


class RationalFunction(FieldElement["FunctionField"]):
    """An element of `RationalFunctions`, made by calling the field."""

    __slots__ = ()
    _value: Quotient

    @property
    def pair(self) -> Quotient:
        """The two polynomials of FLINT that hold this function. They are for the library's use."""
        return self._value

    def _plus(self, other: Quotient) -> Quotient:
        # Only the common factor of the denominators can cancel (Knuth, TAOCP 4.5.1).
        (a, b), (c, d) = self._value, other
        if b.is_one() or d.is_one() or (shared := b.gcd(d)).is_one():
            return a * d + c * b, b * d
        b //= shared
        top = a * (d // shared) + c * b
        shared = top.gcd(shared)
        return top // shared, b * (d // shared)

    def _times(self, other: Quotient) -> Quotient:
        return self._ring.domain.product(self._value, other)

    def _over(self, other: Quotient) -> Quotient:
        return self._times(self._ring.domain.normal(other[1], other[0]))

    def _negated(self) -> Quotient:
        return -self._value[0], self._value[1]

    def is_constant(self) -> bool:
        """Whether this function is free of the field's variable."""
        return max(map(self._ring.domain.degree, self._value)) < 1

    def _key(self) -> object:
        if not self.is_constant():
            return tuple(map(str, self._value))
        top, (bottom,) = self._held_lists()
        c = top[0] if top else 0 * bottom
        return c if self._value[1].is_one() else self._ring.constants(c) / bottom

    def _equals(self, number: Scalar) -> bool:
        ring, p = self._ring, self._ring.characteristic
        if ring.domain.ground.order == p and isinstance(number, Rational):
            return bool(int(number.denominator) % p) and self == ring(number)
        return super()._equals(number)

    def _held_lists(self) -> Lists:
        """The coefficients of `pair`. Over an algebraic extension they may have a common factor."""
        ring = self._ring
        top, bottom = ([*map(ring.lowered, ring.domain.coefficients(f))] for f in self._value)
        return top, bottom

    def _lowest_terms(self) -> tuple[RationalFunction, RationalFunction]:
        """The numerator and the denominator.

        A rationalised pair has a common factor over the constants. Without that, and with a monic
        denominator, it is unique; it is then scaled to have no fractions in its coefficients.
        """
        ring, domain = self._ring, self._ring.domain
        top, bottom = map(ring.whole, self._value)
        if not isinstance(domain, Algebraic):
            return top, bottom
        if not self._value[1].is_constant():
            K = ring.constants
            guesses: Iterable[RationalFunction]
            if ring.characteristic:
                guesses = [ring.polynomial(K.shortcuts(None).gcd(*self._held_lists(), "right"))]
            else:
                guesses = map(ring.whole, domain.gcd_candidates(*self._value))
            quotients = ((top / shared, bottom / shared) for shared in guesses)
            top, bottom = next(
                pair for pair in quotients if not any(domain.degree(f._value[1]) for f in pair)
            )
            scale = 1 / ring.coefficients(bottom)[-1]
            if isinstance(K, FunctionField):
                for c in ring.coefficients(top) + ring.coefficients(bottom):
                    scale *= (c * scale).denominator
            top, bottom = top * scale, bottom * scale
        ((a, b),), _ = domain.cleared([[top._value, bottom._value]])
        content = domain.one * (1 if ring.characteristic else domain.content(a, b))
        return ring.quotient(a, content), ring.quotient(b, content)

    @property
    def numerator(self) -> RationalFunction:
        """The numerator in lowest terms: a polynomial in all variables, without fractions."""
        return self._lowest_terms()[0]

    @property
    def denominator(self) -> RationalFunction:
        """The denominator in lowest terms, likewise."""
        return self._lowest_terms()[1]

    def coefficient_lists(self) -> Lists:
        """The coefficients of the `numerator` and of the `denominator`, lowest first.

        They are integers over ℚ and GF(p), and otherwise elements of the field of constants.
        """
        if not isinstance(self._ring.domain, Algebraic):
            return self._held_lists()
        top, bottom = map(self._ring.coefficients, self._lowest_terms())
        return top, bottom

    def derivative(self) -> Self:
        """The derivative by the field's variable."""
        (a, b), derivative = self._value, self._ring.domain.derivative
        slope, radical = cancelled(derivative(b), b)
        top = derivative(a) * radical - a * slope
        return type(self)(self._ring, cancelled(top, b * radical))

    def __call__(self, point: Scalar) -> Scalar:
        """The function with `point` in place of its variable.

        The point is a constant or another function; or a polynomial or an Ore fraction that
        commutes with this function's coefficients, like the φ_T of a Drinfeld module.

        Raises:
            DivisionByZeroError: At a pole.
        """
        x = point if self._defers_to(point) else self._ring(point)
        top, bottom = map(self._ring.elements, self.coefficient_lists())
        if self._defers_to(x) and any(c * x != x * c for c in top + bottom):
            raise UnsupportedError(
                f"the coefficients of {brief(self)} must commute with {brief(x)}"
            )
        if not (divisor := horner(bottom, x)):
            raise DivisionByZeroError(f"{brief(self)} has a pole at {brief(x)}")
        return horner(top, x) / divisor

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coefficients, self._held_lists()

    def __repr__(self) -> str:
        ring, (top, bottom) = self._ring, self.coefficient_lists()
        if len(bottom) == 1:
            scale = None if bottom == [1] else 1 / ring.constants(bottom[0])
            return polynomial_text(top if scale is None else [c * scale for c in top], ring.name)
        sign = "-" if written(top[-1]).startswith("-") else ""
        above, below = (
            polynomial_text([-c for c in top] if sign else top, ring.name),
            polynomial_text(bottom, ring.name),
        )
        above = f"({above})" if " " in above else above
        return f"{sign}{above}/({below})" if {" ", "*"} & set(below) else f"{sign}{above}/{below}"

    def _sympy_(self) -> Foreign:
        import sympy

        ring = self._ring
        if ring.characteristic and ring.domain.ground_degree > 1:
            if not ring.domain.ground.symbols():
                raise CoercionError(f"SymPy needs a name for the generator of {ring.domain.ground}")
            return parse(str(self), sympy.Rational, {x: sympy.Symbol(x) for x in ring.symbols()})
        top, bottom = (
            sympy.Add(*(c * sympy.Symbol(ring.name) ** k for k, c in enumerate(sympy.sympify(f))))
            for f in self.coefficient_lists()
        )
        return top / bottom


def horner(coefficients: Sequence[object], x: RationalFunction) -> RationalFunction:
    """The value at x of the polynomial with these coefficients, lowest first."""
    return reduce(lambda total, c: total * x + c, reversed(coefficients), x.ring.zero)


def _checked_constants(field: Scalar) -> Scalar:
    """`field` in the one form in which it serves as constants."""
    if foreign.is_galois_field(field):
        field = FiniteField(field)
    if not has(field, Field) and not has(field, SkewField):
        raise CoercionError(f"expected a commutative field, such as GMPRationals(), not {field!r}")
    if isinstance(field, FunctionField | RationalField | PrimeField):
        return field
    if isinstance(field, CommutativeField | FiniteField) and field.exact:
        # A ground field as a ring of coefficients has no generator, and a prime field needs none.
        own: Scalar = field
        bare = own.dimension == 1 and own.symbols().keys() == own.field.symbols().keys()
        return _checked_constants(own.field) if bare else field
    raise UnsupportedError(
        "rational functions need exact constants with gcds in FLINT: ℚ or a prime field, a number "
        f"field, ℚ(i), a finite field, or rational functions over those. {field} is none of these"
    )


class FunctionField(CommutativeField[RationalFunction]):
    """The field K(t), which takes values in. `RationalFunctions` adds its maps and shortcuts.

    Attributes:
        domain: The ring of the numerators and denominators.
        over_prime_field: Whether K is ℚ or GF(p).
    """

    def __init__(self, constants: object, name: str = "t") -> None:
        self.constants, self.name = _checked_constants(constants), base.checked_name(name)
        if self.name in self.constants.symbols():
            raise InputError(f"the name {name!r} is taken in {self.constants}: choose another")
        self.indeterminates = (*self.constants.indeterminates, self.name)
        ground = self.constants.domain.ground if len(self.indeterminates) > 1 else self.constants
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
        if isinstance(self.constants, FunctionField):
            inner = self.constants.field_generators()
        else:
            inner = [] if self.over_prime_field else [self.constants.gen()]
        return [*map(self.lifted, inner), self.gen()]

    def extends(self, ring: object) -> bool:
        """Whether `ring` is the field of constants, or lies lower in the tower."""
        if isinstance(self.constants, FunctionField) and self.constants.extends(ring):
            return True
        if isinstance(ring, FiniteField) and ring.order == self.characteristic:
            return True
        return bool(ring == self.constants)

    def _is_number(self, value: object) -> bool:
        ground = self.domain.ground
        return (
            foreign.is_number(value)
            or foreign.is_galois(value)
            or isinstance(value, type(ground(0)))
        )

    def __call__(self, value: Scalar = 0, /) -> RationalFunction:
        if isinstance(value, RationalFunction) and value.ring is self:
            return value
        if isinstance(value, int | Integral):  # In GF(pᵐ), it may number an element.
            return self.lifted(self.constants(value))
        if foreign.flint_type(value).endswith("_poly"):
            return self.from_coefficients(value.coeffs())
        if foreign.is_galois(value):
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
        if isinstance(value, Rational) and not self.over_prime_field:
            return self.lifted(self.constants.operand(value))
        return self(value)

    def read(self, text: str) -> RationalFunction:
        return parse(text, self, self._symbols, self)

    def from_coefficients(
        self, numerator: Sequence[object], denominator: Sequence[object] = (1,)
    ) -> RationalFunction:
        """The quotient of two polynomials, each given by its coefficients, lowest first."""
        if not (foreign.is_collection(numerator) and foreign.is_collection(denominator)):
            raise CoercionError("expected lists of coefficients, lowest first")
        top, bottom = (self._read_polynomial(list(f)) for f in (numerator, denominator))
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

    def gen(self) -> RationalFunction:
        """The variable."""
        return self.whole(self.domain.gen)

    def whole(self, f: Poly) -> RationalFunction:
        """A polynomial of the `domain` as an element."""
        return RationalFunction(self, (f, self.domain.one))

    def quotient(self, a: Poly, b: Poly) -> RationalFunction:
        """a/b, for polynomials of the `domain` with b ≠ 0."""
        return RationalFunction(self, self.domain.quotient(a, b))

    def lifted(self, c: Scalar) -> RationalFunction:
        """An element of K as a constant function."""
        if self.domain.variables == 1:
            return RationalFunction(self, self.domain.from_ground(c))
        a, b = (
            self.domain.from_terms({(0, *exponents): n for exponents, n in terms.items()})
            for terms in map(self.constants.domain.terms, c.pair)
        )
        return self.quotient(a, b)

    def lowered(self, c: Scalar) -> Scalar:
        """One of the `coefficients` that the `domain` gives, as an element of K or an `int`."""
        if self.domain.variables == 1:
            return self.domain.to_ground(c)
        terms = {exponents[1:]: n for exponents, n in self.domain.terms(c).items()}
        return self.constants.whole(self.constants.domain.from_terms(terms))

    def polynomial(self, coefficients: Iterable[Scalar]) -> RationalFunction:
        """The polynomial in t with these coefficients in K, lowest first."""
        (numerators,), d = self.domain.cleared([[self.lifted(c).pair for c in coefficients]])
        return RationalFunction(self, (self.domain.from_coefficients(numerators), d))

    def coefficients(self, f: RationalFunction) -> list[Scalar]:
        """The inverse of `polynomial`."""
        top, (bottom,) = f._held_lists()
        return [self.constants(c) / bottom for c in top]
