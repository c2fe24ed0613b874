"""The fields ℚ(t) and GF(p)(t)."""

from __future__ import annotations

import math
import operator
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from itertools import accumulate, chain, islice, zip_longest
from typing import Self

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief
from skewinterp.notation.reading import Expression
from skewinterp.rings.commutative.base import CommutativeField, FieldElement, checked_name
from skewinterp.rings.commutative.fraction_free import FractionFreeShortcuts, Rule
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.fields.univariate import Poly, as_text, expression, fractions, rational_poly
from skewinterp.rings.finite.field import FiniteField
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import Field, Scalar, Seed, Twist, generator
from skewinterp.rings.restriction import Restriction
from skewinterp.rings.shortcuts import Shortcuts

# The arithmetic of rational functions.

Quotient = tuple[Poly, Poly]


class RationalFunction(FieldElement[Quotient]):
    """An element of `RationalFunctions`, made by calling the field.

    It is a quotient of coprime polynomials: over ℤ with a positive leading coefficient below, or
    over a prime field with a monic denominator. Sums and products take gcds of the operands'
    parts, which are smaller than the result's (Knuth, TAOCP 4.5.1).
    """

    __slots__ = ()
    _ring: FunctionField

    def _plus(self, other: Quotient) -> Quotient:
        (a, b), (c, d) = self._value, other
        if b.is_one() or d.is_one() or (shared := b.gcd(d)).is_one():
            return a * d + c * b, b * d
        b //= shared
        top = a * (d // shared) + c * b
        shared = top.gcd(shared)
        return top // shared, b * (d // shared)

    def _times(self, other: Quotient) -> Quotient:
        (a, b), (c, d) = self._value, other
        (a, d), (c, b) = cancelled(a, d), cancelled(c, b)
        return a * c, b * d

    def _over(self, other: Quotient) -> Quotient:
        return self._times(self._ring._normal(other[1], other[0]))

    def _negated(self) -> Quotient:
        return -self._value[0], self._value[1]

    def _key(self) -> Hashable:
        top, bottom = map(fractions, self._value)
        if len(top) <= 1 == len(bottom):
            return sum(top, Fraction(0)) / bottom[0]
        return tuple(top), tuple(bottom)

    def _equals(self, number: Scalar) -> bool:
        p = self._ring.characteristic
        if p and hasattr(number, "denominator") and number.denominator % p:
            return self == self._ring(number)
        return super()._equals(number)

    def coefficient_lists(self) -> tuple[list[int], list[int]]:
        """The integer coefficients of the numerator and of the denominator, lowest first."""
        top, bottom = (list(map(int, f.coeffs())) for f in self._value)
        return top, bottom

    @property
    def numerator(self) -> Self:
        """The numerator in lowest terms. Over ℚ it has integer coefficients."""
        return type(self)(self._ring, (self._value[0], self._ring._polynomial([1])))

    @property
    def denominator(self) -> Self:
        """The denominator in lowest terms."""
        return type(self)(self._ring, (self._value[1], self._ring._polynomial([1])))

    def derivative(self) -> Self:
        """The derivative by the field's variable."""
        a, b = self._value
        if b.is_one():
            return type(self)(self._ring, (a.derivative(), b))
        slope, radical = cancelled(b.derivative(), b)
        top = a.derivative() * radical - a * slope
        return type(self)(self._ring, cancelled(top, b * radical))

    def __call__(self, point: object) -> RationalFunction:
        """The function with a constant, or another function, in place of its variable."""
        ring = self._ring
        x, top, bottom = ring(point), ring.zero, ring.zero
        above, below = self.coefficient_lists()
        for c in reversed(above):
            top = top * x + c
        for c in reversed(below):
            bottom = bottom * x + c
        if not bottom:
            raise DivisionByZeroError(f"{brief(self)} has a pole at {brief(x)}")
        return top / bottom

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_coefficients, self.coefficient_lists()

    def __repr__(self) -> str:
        from flint import fmpq_poly

        (a, b), name = self._value, self._ring.name
        if b.degree() == 0:
            return as_text(a if b.is_one() else fmpq_poly(a) / b[0], name)
        sign = "-" * (int(a.leading_coefficient()) < 0)
        top, bottom = as_text(-a if sign else a, name), as_text(b, name)
        top = f"({top})" if " " in top else top
        return f"{sign}{top}/({bottom})" if {" ", "*"} & set(bottom) else f"{sign}{top}/{bottom}"

    def _sympy_(self) -> Expression:
        top, bottom = (expression(f, self._ring.name) for f in self._value)
        return top / bottom


def cancelled(a: Poly, b: Poly) -> Quotient:
    """a and b without their common factor. A normal b stays so."""
    if b.is_one() or (shared := a.gcd(b)).is_one():
        return a, b
    return a // shared, b // shared


class FunctionField(CommutativeField[RationalFunction]):
    """`RationalFunctions`, as its elements, maps and shortcuts know it."""

    constants: Field[Scalar]
    name: str

    @abstractmethod
    def _polynomial(self, coefficients: list[int]) -> Poly: ...

    @abstractmethod
    def from_coefficients(
        self, numerator: Sequence[object], denominator: Sequence[object] = (1,)
    ) -> RationalFunction: ...

    def _normal(self, a: Poly, b: Poly) -> Quotient:
        """The normal form of a/b, for coprime a and b."""
        leading = b.leading_coefficient()
        if self.characteristic:
            return (a, b) if leading == 1 else (a * leading**-1, b * leading**-1)
        return (a, b) if leading > 0 else (-a, -b)

    def _quotient(self, a: Poly, b: Poly) -> RationalFunction:
        """a/b, for any polynomials with b ≠ 0."""
        return RationalFunction(self, self._normal(*cancelled(a, b)))

    def gen(self) -> RationalFunction:
        """The variable."""
        return self.from_coefficients([0, 1])


# The twists and derivations of a field of rational functions.


@dataclass(frozen=True)
class Substitution:
    """The twist f(t) ↦ f(q·t + h), for constants q ≠ 0 and h. `image` is q·t + h."""

    ring: FunctionField
    image: RationalFunction

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        a, b = self.of_quotient(self.ring(x)._value)
        if not self.ring.characteristic:  # Only integers can cancel.
            content = a.content().gcd(b.content())
            a, b = (a, b) if content == 1 else (a // content, b // content)
        return RationalFunction(self.ring, self.ring._normal(a, b))

    def of_quotient(self, x: Quotient) -> Quotient:
        """The image of an element's value, not in its normal form."""
        (a, m), (b, n) = self.of_polynomial(x[0]), self.of_polynomial(x[1])
        return (a, b) if m == n else (a * n, b * m)

    def of_polynomial(self, f: Poly) -> Quotient:
        """The image of a polynomial, as a polynomial and a constant denominator."""
        line, scale = self.image._value
        if scale.is_one():
            return _at(f, line), scale
        from flint import fmpq_poly

        moved = fmpq_poly(f)(fmpq_poly(line) / scale[0])
        return moved.numer(), self.ring._polynomial([moved.denom()])

    @property
    def _slope(self) -> RationalFunction:
        return self.image.derivative()

    def powers(self) -> Iterator[Substitution]:
        """1, σ, σ², …, without end."""
        image = self.ring.gen()
        while True:
            yield Substitution(self.ring, image)
            image = self(image)

    def inverse(self) -> Substitution:
        return Substitution(self.ring, (self.ring.gen() - self.image(0)) / self._slope)

    def __repr__(self) -> str:
        name, constant = ("shift", self.image(0)) if self._slope == 1 else ("scaling", self._slope)
        return f"{name}({str(constant)!r})" if "/" in str(constant) else f"{name}({constant})"


def _at(f: Poly, line: Poly) -> Poly:
    return f if f.degree() < 1 else f.compose(line) if hasattr(f, "compose") else f(line)


@dataclass(frozen=True)
class Differentiation:
    """The derivation f ↦ factor·df/dt."""

    ring: FunctionField
    factor: RationalFunction

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        return self.factor * self.ring(x).derivative()

    def __repr__(self) -> str:
        return "derivation()" if self.factor == 1 else f"derivation({str(self.factor)!r})"


# K(t) over the constants of a twist or a derivation, where it has finite dimension over them.
#
# A twist of order n fixes the functions of u = t·σ(t)·…·σⁿ⁻¹(t), and each σ-derivation vanishes on
# them. In characteristic p each derivation vanishes on the functions of u = tᵖ.

MAX_DIMENSION = 128
"""Beyond it, linear algebra over the constants is out of reach."""


@dataclass(frozen=True, repr=False)
class Constants(Field[RationalFunction]):
    """K(u) inside K(t), for u = ∏ σ(t) over the `twists`, which may repeat the identity."""

    ring: FunctionField
    twists: tuple[Substitution, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "characteristic", self.ring.characteristic)

    def __repr__(self) -> str:
        return f"the functions of {brief(self._u())} in {self.ring}"

    def _u(self) -> RationalFunction:
        return math.prod((σ.image for σ in self.twists), start=self.ring.one)

    def __call__(self, value: object, /) -> RationalFunction:
        x = self.ring(value)
        if not isinstance(value, int) and any(self.expand(x)[1:]):
            raise InputError(f"{brief(x)} is not among {self}")
        return x

    def expand(self, x: RationalFunction) -> tuple[RationalFunction, ...]:
        """The c_k in K(u) with x = Σ c_k·tᵏ.

        The denominator is made a polynomial in u by its conjugates, and the numerator is then
        written in base u.
        """
        top, bottom = x._value
        for conjugate in [σ.of_polynomial(bottom)[0] for σ in self.twists[1:]]:
            top, bottom = top * conjugate, bottom * conjugate
        u, one = self._u()._value
        parts: list[Poly] = [one * 0] * len(self.twists)
        while not top.is_zero():
            top, digit = divmod(top, u)
            parts, one = [part + one * digit[k] for k, part in enumerate(parts)], one * u
        return tuple(self.ring._quotient(part, bottom) for part in parts)


class OverConstants(Restriction[RationalFunction]):
    """K(t), with coordinates by the basis 1, t, …, tⁿ⁻¹."""

    field: Constants

    def __init__(self, field: Constants) -> None:
        super().__init__(
            field.ring, field, [field.ring.gen() ** k for k in range(len(field.twists))]
        )

    def coordinates(self, x: RationalFunction) -> tuple[RationalFunction, ...]:
        return self.field.expand(self(x))


def over_constants(twist: Substitution, derives: bool) -> OverConstants | None:
    """The coordinates for this twist, which may be the identity, with or without a derivation."""
    ring = twist.ring
    powers: Sequence[Substitution] = list(
        islice(twist.powers(), MAX_DIMENSION + 1 if ring.characteristic else 3)
    )
    order = powers.index(powers[0], 1) if powers[0] in powers[1:] else 0
    if order == 1 and derives:
        order = ring.characteristic
    if not 0 < order <= MAX_DIMENSION:
        return None
    return OverConstants(Constants(ring, tuple(powers[:order])))


# Differential and recurrence operators, computed over the polynomials in t.

Operator = list[Poly]
Coefficients = Sequence[RationalFunction]


def _add(x: Quotient, y: Quotient) -> Quotient:
    """The sum over the least common denominator, not reduced."""
    (a, b), (c, d) = x, y
    if b == d:
        return a + c, b
    p, q = cancelled(b, d)
    return a * q + c * p, b * q


def _sum(terms: Sequence[Quotient]) -> Quotient:
    """Add in a balanced tree, which keeps the operands of most gcds small."""
    half = len(terms) // 2
    return _add(_sum(terms[:half]), _sum(terms[half:])) if half else terms[0]


def _horner(w: Poly, total: Poly, term: Poly) -> Poly:
    return total * w + term


def _trimmed(f: Operator) -> Operator:
    while f and f[-1].is_zero():
        f.pop()
    return f


class FunctionRule(Rule[RationalFunction, Operator]):
    """What does not depend on σ and δ."""

    ring: FunctionField

    def __init__(self, ring: FunctionField) -> None:
        self.ring, (self._zero, self._one) = ring, ring.zero._value

    def _denominator(self, values: Iterable[Quotient]) -> Poly:
        return reduce(lambda d, value: d * cancelled(value[1], d)[0], values, self._one)

    def _cleared(self, row: Sequence[Sequence[Quotient]]) -> list[Operator]:
        d = self._denominator(chain(*row))
        return [_trimmed([a if b == d else a * (d // b) for a, b in f]) for f in row]

    def cleared(self, row: Sequence[Coefficients]) -> list[Operator]:
        return self._cleared([[c._value for c in f] for f in row])

    def elements(self, f: Operator) -> list[RationalFunction]:
        return [RationalFunction(self.ring, (c, self._one)) for c in f]

    def degree(self, f: Operator) -> int:
        return len(f) - 1

    def primitive(self, row: list[Operator]) -> list[Operator]:
        content = self._zero
        while not content.is_one():  # The gcd of two entries is nearly always the content.
            quotients: list[Operator] = []
            if content.is_zero():
                content = row[0][-1].gcd(row[0][0])
            for f in row:
                pairs = [divmod(c, content) for c in f]
                if rests := [rest for _, rest in pairs if not rest.is_zero()]:
                    content = content.gcd(rests[0])
                    break
                quotients.append([q for q, _ in pairs])
            else:
                return quotients
        return row

    def cancel(self, above: list[Operator], below: list[Operator]) -> list[Operator]:
        a, b = cancelled(above[0][-1], below[0][-1])
        return [
            _trimmed([b * x - a * y for x, y in zip_longest(f, g, fillvalue=self._zero)])
            for f, g in zip(above, below, strict=True)
        ]


class Recurrences(FunctionRule):
    """z·a = σ(a)·z, where σ is a substitution or the identity."""

    def __init__(self, twist: Substitution) -> None:
        super().__init__(twist.ring)
        self._twist = twist

    def opposite(self) -> Recurrences:
        return Recurrences(self._twist.inverse())

    def times_z(self, f: Coefficients) -> list[RationalFunction]:
        return [self.ring.zero, *(c and self._twist(c) for c in f)]

    def reorder(self, f: Coefficients) -> list[RationalFunction]:
        return [σ(c) for σ, c in zip(self._twist.powers(), f, strict=False)]

    def raised(self, row: list[Operator]) -> list[Operator]:
        image = self._twist.of_polynomial
        return self._cleared([[image(c) for c in (self._zero, *f)] for f in row])

    def multiply(self, f: Coefficients, g: Coefficients) -> list[RationalFunction]:
        terms: list[list[Quotient]] = [[self.ring.zero._value] for _ in range(len(f) + len(g) - 1)]
        for k, (c, σ) in enumerate(zip(f, self._twist.powers(), strict=False)):
            a, b = c._value
            for m, (x, y) in enumerate((σ.of_quotient(e._value) for e in g) if c else (), k):
                terms[m].append((a * x, b * y))
        return [self.ring._quotient(*_sum(own)) for own in terms]


class Differentials(FunctionRule):
    """z·a = a·z + factor·da/dt."""

    def __init__(self, ring: FunctionField, factor: RationalFunction) -> None:
        super().__init__(ring)
        self._factor = factor

    def opposite(self) -> Differentials:
        return Differentials(self.ring, -self._factor)

    def times_z(self, f: Coefficients) -> list[RationalFunction]:
        zero, slopes = self.ring.zero, (self._factor * c.derivative() for c in f)
        return [a + b for a, b in zip((zero, *f), (*slopes, zero), strict=True)]

    def raised(self, row: list[Operator]) -> list[Operator]:
        (p, q), zero = self._factor._value, self._zero
        return [
            _trimmed(
                [q * a + p * b.derivative() for a, b in zip((zero, *f), (*f, zero), strict=True)]
            )
            for f in row
        ]

    def _jet(self, value: Quotient, length: int) -> tuple[list[Poly], Poly]:
        """x₀, x₁, … and w such that δⁱ(x/y) = x_i/(y·wⁱ). It stops short at a zero."""
        (x, y), (p, q) = value, self._factor._value
        slope, radical = cancelled(y.derivative(), y)
        # The logarithmic derivative of y·wⁱ is slope/r at each step.
        slope, r = slope * q, radical * q
        jet: list[Poly] = []
        growth = r.derivative() + q.derivative() * radical
        while len(jet) < length and not x.is_zero():
            jet.append(x)
            x, slope = p * (x.derivative() * r - x * slope), slope + growth
        return jet, q * r

    def multiply(self, f: Coefficients, g: Coefficients) -> list[RationalFunction]:
        """By Leibniz, zᵏ·b = Σ C(k, i)·δⁱ(b)·zᵏ⁻ⁱ. The terms of one b share their poles."""
        if len(f) == 1:
            return [f[0] * c for c in g]
        (whole,), scale = self.cleared([f]), self._denominator(c._value for c in f)
        jets = [self._jet(c._value, len(f)) for c in g]
        depth = max(len(jet) for jet, _ in jets)
        weights = [
            [a and a * math.comb(d + i, i) for i, a in enumerate(whole[d : d + depth])]
            for d in range(len(f))
        ]
        terms: list[list[Quotient]] = [[self.ring.zero._value] for _ in range(len(f) + len(g) - 1)]
        for m, (c, (jet, w)) in enumerate(zip(g, jets, strict=True)):
            below = list(accumulate([w] * (len(jet) - 1), operator.mul, initial=c._value[1]))
            for own, row in zip(terms[m:], weights if jet else (), strict=False):
                first, *products = map(operator.mul, row, jet)
                top = reduce(operator.add if w.is_one() else partial(_horner, w), products, first)
                if top:
                    own.append((top, below[len(products)]))
        divisor = RationalFunction(self.ring, (self._one, scale))
        return [self.ring._quotient(*_sum(own)) * divisor for own in terms]


# Factors of ordinary polynomials.


def factor_functions(
    rule: FunctionRule, f: Sequence[RationalFunction]
) -> list[tuple[list[RationalFunction], int]]:
    """By Gauss's lemma, the factors are those of a polynomial in two variables."""
    import flint

    ring, p, factors = rule.ring, rule.ring.characteristic, []
    if p:
        kind = flint.nmod_mpoly_ctx if p < 2**63 else flint.fmpz_mod_mpoly_ctx
        context = kind.get(("x", "t"), modulus=p)
    else:
        context = flint.fmpq_mpoly_ctx.get(("x", "t"))
    (whole,) = rule.cleared([f])
    terms = {
        (m, k): int(c) for m, g in enumerate(whole) for k, c in enumerate(g.coeffs()) if c != 0
    }
    for g, exponent in context.from_dict(terms).factor()[1]:
        own, (degree, width) = g.to_dict(), map(int, g.degrees())
        rows = ([int(own.get((m, k), 0)) for k in range(width + 1)] for m in range(degree + 1))
        prime = list(map(ring.from_coefficients, rows))
        if degree:
            factors.append(([c / prime[-1] for c in prime], int(exponent)))
    return factors


_EUCLID = {"gcd": 1, "xgcd": 1, "lcm": 1}


def _checked_constants(field: object) -> Field[Scalar]:
    if hasattr(field, "irreducible_poly"):
        field = FiniteField(field)
    if isinstance(field, FiniteField) and field.dimension == 1:
        field = field.field
    if isinstance(field, RationalField | PrimeField):
        return field
    if isinstance(field, type) or not hasattr(field, "characteristic"):
        raise CoercionError(f"expected GMPRationals(), Rationals() or a prime field, not {field!r}")
    raise UnsupportedError(f"rational functions need ℚ or a prime field as constants, not {field}")


class RationalFunctions(FunctionField):
    """The rational functions in the variable `name`, over ℚ or a prime field.

    `constants` is `GMPRationals()`, `Rationals()`, or a prime field such as `galois.GF(7)`.

    >>> from skewinterp import GMPRationals
    >>> T = RationalFunctions(GMPRationals(), "t")
    >>> T.derivation()(T("1/(t^2 + 1)")), T.shift()(1 / T.gen())
    (-2*t/(t^4 + 2*t^2 + 1), 1/(t + 1))

    Attributes:
        constants: The field of the coefficients.
        name: The name of the variable.
    """

    def __init__(self, constants: object, name: str = "t") -> None:
        import flint

        self.constants, self.name = _checked_constants(constants), checked_name(name)
        self.indeterminates = (self.name,)
        self.characteristic = p = self.constants.characteristic
        self._kind = flint.fmpz_poly
        if p:
            self._kind = (
                (lambda f: flint.nmod_poly(f, p)) if p < 2**63 else flint.fmpz_mod_poly_ctx(p)
            )
        self._freeze(self.constants, self.name)

    def __repr__(self) -> str:
        return f"RationalFunctions({self.constants}, {self.name!r})"

    def _polynomial(self, coefficients: list[int]) -> Poly:
        return self._kind(coefficients)

    def _is_number(self, value: object) -> bool:
        if hasattr(type(value), "irreducible_poly"):
            return True
        if self.characteristic and hasattr(value, "ring"):
            return isinstance(value.ring, FiniteField)
        return super()._is_number(value) or isinstance(value, type(self.constants(0)))

    def __call__(self, value: object = 0, /) -> RationalFunction:
        source = getattr(value, "ring", None)
        if hasattr(type(value), "irreducible_poly"):
            source = FiniteField(type(value))
        if isinstance(source, FiniteField) and source.order == self.characteristic:
            value = int(source(value))
        return super().__call__(value)

    def _number(self, value: Scalar, converting: bool) -> RationalFunction:
        c = self.constants.convert(value) if converting else self.constants(value)
        top, bottom = (c, 1) if self.characteristic else (c.numerator, c.denominator)
        return RationalFunction(self, (self._kind([int(top)]), self._kind([int(bottom)])))

    def from_coefficients(
        self, numerator: Sequence[object], denominator: Sequence[object] = (1,)
    ) -> RationalFunction:
        """The quotient of two polynomials, each given by its coefficients, lowest first."""
        if not (is_collection(numerator) and is_collection(denominator)):
            raise CoercionError("expected lists of coefficients, lowest first")
        top, bottom = (
            [read_scalar(self.constants, c) for c in f] for f in (numerator, denominator)
        )
        if self.characteristic:
            a, b = (self._kind(list(map(int, f))) for f in (top, bottom))
        else:
            f, g = rational_poly(top), rational_poly(bottom)
            a, b = f.numer() * g.denom(), g.numer() * f.denom()
        if b.is_zero():
            raise DivisionByZeroError("the denominator is zero")
        return self._quotient(a, b)

    def convert(self, value: object) -> RationalFunction:
        """Take in a number, or a function of the same variable over ℚ or over these constants."""
        if (
            isinstance(value, RationalFunction)
            and value._ring.name == self.name
            and value._ring.characteristic in (0, self.characteristic)
        ):
            return self.from_coefficients(*value.coefficient_lists())
        return super().convert(value)

    def symbols(self) -> Mapping[str, RationalFunction]:
        return {self.name: self.gen()}

    def random_element(self, seed: Seed = None) -> RationalFunction:
        """A polynomial of degree at most 2 with small coefficients, over 1 or over t + c."""
        draw = generator(seed)
        *top, c = (draw.randint(-9, 9) for _ in range(4))
        return self.from_coefficients(top, draw.choice([[1], [c, 1]]))

    def _constant(self, value: object, role: str) -> RationalFunction:
        c = self(value)
        if any(f.degree() > 0 for f in c._value):
            raise InputError(f"{role} must be a constant, not {brief(c)}")
        return c

    def derivation(self, factor: object = 1) -> Differentiation:
        """The derivation d/dt, times `factor`: `derivation("t")` is Euler's operator."""
        return Differentiation(self, self(factor))

    def shift(self, h: object = 1) -> Substitution:
        """The twist t ↦ t + h."""
        return Substitution(self, self.gen() + self._constant(h, "the step of a shift"))

    def scaling(self, q: object) -> Substitution:
        """The twist t ↦ q·t."""
        if not (factor := self._constant(q, "the factor of a scaling")):
            raise InputError(f"{self.name} ↦ 0 is no automorphism: q must not be zero in {self}")
        return Substitution(self, factor * self.gen())

    def why_split(self, a: RationalFunction, b: RationalFunction) -> str | None:
        from skewinterp.rings.fields.hilbert_symbols import is_division_of_functions

        f, g = (top * bottom for top, bottom in (a._value, b._value))
        if is_division_of_functions(f, g, self.characteristic):
            return None
        return "it ramifies at no irreducible polynomial, and splits over the constants"

    def factor(
        self, coefficients: Sequence[RationalFunction]
    ) -> list[tuple[list[RationalFunction], int]]:
        """The monic irreducible factors of an ordinary polynomial, with their exponents."""
        return factor_functions(
            Recurrences(self.shift(0)), self._polynomial_to_factor(coefficients)
        )

    def over_constants(
        self,
        twist: Twist[RationalFunction] | None,
        derivation: Callable[[RationalFunction], RationalFunction] | None,
    ) -> OverConstants | None:
        # Any twist is known by its image of t.
        top, bottom = (image := self.gen() if twist is None else twist(self.gen()))._value
        if top.degree() != 1 or not bottom.is_one():
            return None
        return over_constants(Substitution(self, image), derives=derivation is not None)

    def shortcuts(self, twist: Twist[RationalFunction] | None) -> Shortcuts[RationalFunction]:
        σ = self.shift(0) if twist is None else twist
        if not isinstance(σ, Substitution):
            return Shortcuts()
        return FractionFreeShortcuts(Recurrences(σ), multiply=9, **_EUCLID)

    def derivation_shortcuts(
        self,
        twist: Twist[RationalFunction] | None,
        derivation: Callable[[RationalFunction], RationalFunction],
    ) -> Shortcuts[RationalFunction]:
        if twist is not None or not isinstance(derivation, Differentiation):
            return Shortcuts()
        # Even a constant pays as the right factor, for all its derivatives are needed.
        return FractionFreeShortcuts(Differentials(self, derivation.factor), multiply=0, **_EUCLID)
