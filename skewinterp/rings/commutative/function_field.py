"""Rational functions in one variable t over a field K of constants: their arithmetic and text.

K may consist of rational functions in turn. An element is held as a quotient of two polynomials in
all variables of such a tower (see `domains`), and is shown as a function of t over K.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from numbers import Rational
from typing import Self

from skewinterp.errors import CoercionError, DivisionByZeroError, UnsupportedError
from skewinterp.notation import brief, parse
from skewinterp.notation.reading import Expression
from skewinterp.notation.writing import written
from skewinterp.rings.commutative.base import CommutativeField, FieldElement, polynomial_text
from skewinterp.rings.commutative.domains import Algebraic, Domain, Poly, Quotient, cancelled
from skewinterp.rings.protocols import Scalar

Lists = tuple[list[Scalar], list[Scalar]]
"""The coefficients of a numerator and of a denominator, lowest first."""


class RationalFunction(FieldElement[Quotient]):
    """An element of `RationalFunctions`, made by calling the field."""

    __slots__ = ()
    _ring: FunctionField

    @property
    def ring(self) -> FunctionField:
        """The field that this function belongs to."""
        return self._ring

    @property
    def pair(self) -> Quotient:
        """The two polynomials of FLINT that hold this function. They are for the library's use."""
        return self._value

    def _operand(self, other: object) -> Self | None:
        if self._ring.characteristic and isinstance(other, Rational):
            other = self._ring.operand(other)
        return super()._operand(other)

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
        return self._times(self._ring.domain.inverse(other))

    def _negated(self) -> Quotient:
        return -self._value[0], self._value[1]

    def is_constant(self) -> bool:
        """Whether this function is free of the field's variable."""
        return max(map(self._ring.domain.degree, self._value)) < 1

    def _key(self) -> Hashable:
        if not self.is_constant():
            return tuple(map(str, self._value))
        (top, bottom), ring = map(self._ring.lowered, self._value), self._ring
        key: Hashable = top if self._value[1].is_one() else ring.constants(top) / bottom
        return key

    def _equals(self, number: Scalar) -> bool:
        ring, p = self._ring, self._ring.characteristic
        if ring.domain.ground.order == p and isinstance(number, Rational):
            return bool(int(number.denominator) % p) and self == ring(number)
        return super()._equals(number)

    def _held_lists(self) -> Lists:
        """The coefficients of `pair`. Over an algebraic extension they may have a common factor."""
        ring = self._ring
        if ring.over_prime_field:
            top, bottom = (list(map(int, f.coeffs())) for f in self._value)
        else:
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
        content = ring.scalar(domain.content([top._value, bottom._value]))
        return top / content, bottom / content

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
        if b.is_one():
            return type(self)(self._ring, (derivative(a), b))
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

    def _sympy_(self) -> Expression:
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


class FunctionField(CommutativeField[RationalFunction]):
    """What the elements, maps and shortcuts of `RationalFunctions` need of their field.

    Attributes:
        constants: The field K.
        name: The name of the variable t.
        domain: The ring of the numerators and denominators.
        over_prime_field: Whether K is ℚ or GF(p).
    """

    constants: Scalar
    name: str
    indeterminates: tuple[str, ...]
    domain: Domain
    over_prime_field: bool

    @abstractmethod
    def from_coefficients(
        self, numerator: Sequence[object], denominator: Sequence[object] = (1,)
    ) -> RationalFunction: ...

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
        if not isinstance(self.constants, FunctionField):
            return RationalFunction(self, self.domain.from_ground(c))
        a, b = (
            self.domain.from_terms({(0, *exponents): n for exponents, n in terms.items()})
            for terms in map(self.constants.domain.terms, c.pair)
        )
        return self.quotient(a, b)

    def lowered(self, f: Poly) -> Scalar:
        """A polynomial of the `domain` that is free of t, as an element of K or an `int`."""
        if not isinstance(self.constants, FunctionField):
            return self.domain.to_ground(f)
        terms = {exponents[1:]: n for exponents, n in self.domain.terms(f).items()}
        return self.constants.whole(self.constants.domain.from_terms(terms))

    def polynomial(self, coefficients: Iterable[Scalar]) -> RationalFunction:
        """The polynomial in t with these coefficients in K, lowest first."""
        (numerators,), d = self.domain.cleared([[self.lifted(c).pair for c in coefficients]])
        return RationalFunction(self, (self.domain.from_coefficients(numerators), d))

    def coefficients(self, f: RationalFunction) -> list[Scalar]:
        """The inverse of `polynomial`."""
        top, (bottom,) = f._held_lists()
        return [self.constants(c) / bottom for c in top]
