"""The polynomial rings of FLINT that hold the numerators and denominators of rational functions.

A tower k(q)…(t) over a ground field k is held flat, as the fractions of one ring k[t, …, q]. Over ℚ
that ring is ℤ[t, …, q]. A fraction is in *normal form* if its parts are coprime and its denominator
has the leading coefficient 1, or a positive one over ℤ.

FLINT has no polynomials over a number field, and none in several variables over GF(pᵐ). There the
generator of k becomes one more variable, and denominators are kept free of it, as one rationalises
1/(t - √5) to (t + √5)/(t² - 5). That form is unique too, and needs gcds only over ℤ or GF(p).
"""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import count

from skewinterp.errors import UnsupportedError
from skewinterp.lazy import flint
from skewinterp.rings.protocols import FiniteDimensional, Scalar, has

Poly = Scalar
"""A polynomial of python-flint, of the class that its `Domain` chooses."""

Quotient = tuple[Poly, Poly]
"""A numerator and a denominator."""

Terms = dict[tuple[int, ...], int]
"""Integer coefficients by the exponents of t, …, q, and last that of θ if there is one."""


def cancelled(a: Poly, b: Poly) -> Quotient:
    """a and b without their common factor. A normal denominator b stays normal."""
    if b.is_one() or (shared := a.gcd(b)).is_one():
        return a, b
    return a // shared, b // shared


def _sparse_context(characteristic: int, variables: int) -> Poly:
    """FLINT's ring of polynomials in this many variables over ℤ or GF(p), in lexical order."""
    if not characteristic:
        return flint.fmpz_mpoly_ctx.get(("x", variables))
    kind = flint.nmod_mpoly_ctx if characteristic < 2**63 else flint.fmpz_mod_mpoly_ctx
    return kind.get(("x", variables), modulus=characteristic)


class Domain:
    """A ring k[t, …, q]. Degrees, coefficients and derivatives are those in t.

    This class holds ℤ[t, …, q] or GF(p)[t, …, q] as sparse polynomials. Its subclasses hold a
    single variable as dense ones, which is several times faster, or add the generator θ.

    Attributes:
        ground: The field k.
        modulus: The monic integer minimal polynomial of a generator θ of k, lowest first. It is
            empty if k is ℚ or GF(p).
        ground_degree: The degree of k over ℚ or GF(p).
        variables: The number of the variables t, …, q.
        gen: The variable t.
    """

    def __init__(self, ground: Scalar, variables: int, modulus: Sequence[int] = ()) -> None:
        self.ground, self.variables, self.modulus = ground, variables, list(modulus)
        self.ground_degree = max(1, len(modulus) - 1)
        self.characteristic: int = ground.characteristic
        self._context = _sparse_context(self.characteristic, variables + bool(modulus))
        t, *self._others = self._context.gens()
        self.gen = self.from_terms({t.monomial(0): 1})
        self.zero, self.one = self.gen * 0, self.gen**0

    def terms(self, f: Poly) -> Terms:
        return {tuple(map(int, exponents)): int(c) for exponents, c in f.terms()}

    def from_terms(self, terms: Terms) -> Poly:
        return self._context.from_dict({exponents: c for exponents, c in terms.items() if c})

    def degree(self, f: Poly) -> int:
        return int(f.degrees()[0])

    def derivative(self, f: Poly) -> Poly:
        return f.derivative(0)

    def coefficients(self, f: Poly) -> list[Scalar]:
        """The coefficients, lowest first: polynomials that are free of t, or FLINT's scalars."""
        groups: list[Terms] = [{} for _ in range(self.degree(f) + 1)]
        for (k, *others), c in f.terms():
            groups[k][0, *others] = c
        return list(map(self.from_terms, groups))

    def from_coefficients(self, coefficients: Sequence[Poly]) -> Poly:
        """Σ c_k·tᵏ, for polynomials c_k that are free of t."""
        return sum((c * self.gen**k for k, c in enumerate(coefficients) if c), self.zero)

    def frobenius(self, f: Poly) -> Poly:
        """fᵖ, in characteristic p."""
        return self.reduced(f.inflate([self.characteristic] * self._context.nvars()))

    def from_ground(self, c: Scalar) -> Quotient:
        """An element of k, in normal form."""
        top, bottom = (c, 1) if self.characteristic else (c.numerator, c.denominator)
        return self.one * int(top), self.one * int(bottom)

    def to_ground(self, c: Scalar) -> Scalar:
        """One of the `coefficients` that is constant, as an element of k or an `int`."""
        return int(c)

    def reduced(self, f: Poly) -> Poly:
        """The normal form of a product of polynomials."""
        return f

    def rationaliser(self, f: Poly) -> Poly:
        """A polynomial whose product with a non-zero f can be a denominator."""
        return self.one

    def normal(self, a: Poly, b: Poly) -> Quotient:
        """The normal form of a/b, where a and b have no common factor."""
        leading = b.leading_coefficient()
        if not self.characteristic:
            return (a, b) if leading > 0 else (-a, -b)
        return (a, b) if leading == 1 else (a / leading, b / leading)

    def quotient(self, a: Poly, b: Poly) -> Quotient:
        """The normal form of a/b, for any b ≠ 0."""
        return self.normal(*cancelled(a, b))

    def product(self, x: Quotient, y: Quotient) -> Quotient:
        """x·y. Cancelling crosswise takes gcds of the smaller operands (Knuth, TAOCP 4.5.1)."""
        (a, d), (c, b) = cancelled(x[0], y[1]), cancelled(y[0], x[1])
        return a * c, b * d

    def cleared(self, rows: Iterable[Iterable[Quotient]]) -> tuple[list[list[Poly]], Poly]:
        """Rows of quotients as numerators over their least common denominator, and that."""
        lists = list(map(list, rows))
        denominators = (b for row in lists for _, b in row if not b.is_one())
        d = reduce(lambda d, b: d * cancelled(b, d)[0], denominators, self.one)
        return [[a if b == d else a * (d // b) for a, b in row] for row in lists], d

    def substituted(self, f: Poly, image: Quotient) -> Quotient:
        """f(a/b) as (bⁿ·f(a/b), bⁿ), where n is the degree of f."""
        a, b = image
        if self.degree(f) < 1:
            return f, self.one
        if b.is_one():
            return self.reduced(f.compose(a, *self._others)), b
        *lower, total = self.coefficients(f)
        power = self.one
        for c in reversed(lower):
            power = power * b
            total = self.reduced(a * total) + power * c
        return total, power


class Univariate(Domain):
    """ℤ[t] or GF(p)[t], as dense polynomials."""

    def __init__(self, ground: Scalar, modulus: Sequence[int] = ()) -> None:
        self._make = ground.flint_polynomials if ground.characteristic else flint.fmpz_poly
        super().__init__(ground, 1, modulus)

    def terms(self, f: Poly) -> Terms:
        return {(k,): int(c) for k, c in enumerate(f.coeffs())}

    def from_terms(self, terms: Terms) -> Poly:
        return self._make([terms.get((k,), 0) for k in range(max(terms, default=[-1])[0] + 1)])

    def degree(self, f: Poly) -> int:
        return int(f.degree())

    def derivative(self, f: Poly) -> Poly:
        return f.derivative()

    def coefficients(self, f: Poly) -> list[Scalar]:
        return list(f.coeffs())

    def from_coefficients(self, coefficients: Sequence[Poly]) -> Poly:
        return self._make([c[0] for c in coefficients])

    def frobenius(self, f: Poly) -> Poly:
        return f**self.characteristic

    def substituted(self, f: Poly, image: Quotient) -> Quotient:
        a, b = image
        if b.degree() or f.degree() < 1:
            return super().substituted(f, image)
        if b.is_one():
            return f.compose(a) if self.characteristic else f(a), b
        moved = flint.fmpq_poly(f)(flint.fmpq_poly(a, b[0]))
        return moved.numer(), self._make([moved.denom()])


class UnivariateOverExtension(Univariate):
    """GF(pᵐ)[t], as dense polynomials."""

    def terms(self, f: Poly) -> Terms:
        return {(k, j): int(n) for k, c in enumerate(f.coeffs()) for j, n in enumerate(c.to_list())}

    def from_terms(self, terms: Terms) -> Poly:
        powers, digits = range(max(terms, default=[-1])[0] + 1), range(self.ground_degree)
        coordinates = ([terms.get((k, j), 0) for j in digits] for k in powers)
        return self._make(list(map(self.ground.flint_context, coordinates)))

    def from_ground(self, c: Scalar) -> Quotient:
        return self._make([c.flint()]), self.one

    def to_ground(self, c: Scalar) -> Scalar:
        return self.ground.wrapped([c])[0]


def _coordinates(ground: Scalar, c: Scalar) -> list[Fraction]:
    if ground.characteristic:
        return [Fraction(int(x)) for x in ground.coordinates(c)]
    return [Fraction(int(x.numerator), int(x.denominator)) for x in ground.coordinates(c)]


def _digits(n: int, base: int) -> Iterator[int]:
    """The digits of least absolute value, lowest first."""
    while n:
        n, digit = divmod(n + base // 2, base)
        yield digit - base // 2


class Algebraic(Domain):
    """k[t, …, q] for an algebraic extension k, as polynomials in t, …, q, θ modulo that of θ.

    θ is the multiple of the generator of k that has a monic modulus with integer coefficients.
    """

    def __init__(self, ground: Scalar, variables: int) -> None:
        modulus = [*_coordinates(ground, -(ground.gen() ** ground.dimension)), Fraction(1)]
        self._scale = math.lcm(*(c.denominator for c in modulus))
        scaled = [int(c * self._scale**k) for k, c in enumerate(reversed(modulus))]
        super().__init__(ground, variables, scaled[::-1])
        self._theta = self._others[-1]
        self._modulus = self._in_theta(self.modulus)

    def _in_theta(self, coefficients: Sequence[int]) -> Poly:
        return sum((self._theta**j * c for j, c in enumerate(coefficients) if c), self.zero)

    def from_ground(self, c: Scalar) -> Quotient:
        parts = [x / self._scale**j for j, x in enumerate(_coordinates(self.ground, c))]
        d = math.lcm(*(x.denominator for x in parts))
        return self._in_theta([int(x * d) for x in parts]), self.one * d

    def _dense(self, c: Poly) -> Poly:
        """A polynomial in θ alone, as an `fmpq_poly`."""
        found = {powers[-1]: n for powers, n in self.terms(c).items()}
        return flint.fmpq_poly([found.get(j, 0) for j in range(self.ground_degree)])

    def to_ground(self, c: Poly) -> Scalar:
        f, powers = self._dense(c), range(self.ground_degree)
        return self.ground.from_coordinates([int(f[j]) * self._scale**j for j in powers])

    def reduced(self, f: Poly) -> Poly:
        return f % self._modulus

    def content(self, *polynomials: Poly) -> int:
        """The gcd of all coordinates, over a number field and by the powers of its generator."""
        terms = (term for f in polynomials for term in self.terms(f).items())
        return math.gcd(*(n * self._scale ** powers[-1] for powers, n in terms))

    def gcd_candidates(self, a: Poly, b: Poly) -> Iterator[Poly]:
        """Guesses at the gcd in t of a numerator a and a denominator b, over a number field.

        The other variables are replaced by ever larger integers, and come back as digits (Char,
        Geddes and Gonnet, GCDHEU, 1989). A guess is right if it divides both a and b.
        """
        from skewinterp.rings.fields.number_field_factors import gcd

        modulus, draw = flint.fmpq_poly(self.modulus), random.Random(0)
        discriminant = modulus.resultant(modulus.derivative())
        for bits in (64 << k for k in count()):
            point, least = {}, 2**bits
            for variable in range(1, self.variables):
                point[variable] = least + draw.getrandbits(bits)
                least = point[variable] ** int(b.degrees()[variable] + 1)
            f, g = (list(map(self._dense, self.coefficients(h.subs(point)))) for h in (a, b))
            if self.degree(b) >= len(g):
                continue
            # By Gauss's lemma, this multiple of the monic gcd has integer coordinates.
            found = [(c * g[-1] * discriminant).numer().coeffs() for c in gcd(f, g, modulus)]
            terms: Terms = {(k, j): int(n) for k, c in enumerate(found) for j, n in enumerate(c)}
            for base in reversed(point.values()):
                terms = {
                    (k, power, *rest): digit
                    for (k, *rest), n in terms.items()
                    for power, digit in enumerate(_digits(n, base))
                }
            yield self.from_terms(terms)

    def rationaliser(self, f: Poly) -> Poly:
        """Run Euclid in θ on the modulus and f. Modulo the first, each remainder r is u·f."""
        (r, u), (s, v) = (self._modulus, self.zero), (f, self.one)
        while (degree := s.degrees()[-1]) > 0:
            power = self._theta**degree
            while r.degrees()[-1] >= degree:
                top, leading = r // power, s // power
                r, u = leading * r - top * s, leading * u - top * v
            (r, u), (s, v) = (s, v), cancelled(r, u)
        return v

    def quotient(self, a: Poly, b: Poly) -> Quotient:
        factor = self.rationaliser(b := self.reduced(b))
        return super().normal(*cancelled(self.reduced(a * factor), self.reduced(b * factor)))

    normal = quotient  # Rationalising b may bring in a common factor.

    def product(self, x: Quotient, y: Quotient) -> Quotient:
        return cancelled(self.reduced(x[0] * y[0]), x[1] * y[1])


def domain_over(ground: Scalar, variables: int) -> Domain:
    """The polynomials in this many variables over ℚ, GF(p), or an algebraic extension of one."""
    if not has(ground, FiniteDimensional):
        return Domain(ground, variables) if variables > 1 else Univariate(ground)
    if ground.characteristic and variables == 1:
        return UnivariateOverExtension(ground, ground.modulus)
    return Algebraic(ground, variables)


def factors(domain: Domain, f: Sequence[Poly]) -> list[tuple[list[Poly], int]]:
    """The irreducible factors, with their exponents, of a polynomial over the `domain`."""
    if domain.modulus:
        raise UnsupportedError(
            f"cannot factor over rational functions whose constants include {domain.ground}: "
            "python-flint factors in several variables only over ℚ and prime fields"
        )
    terms = {(m, *powers): n for m, c in enumerate(f) for powers, n in domain.terms(c).items()}
    variables, p = len(next(iter(terms))), domain.characteristic
    context = _sparse_context(p, variables) if p else flint.fmpq_mpoly_ctx.get(("x", variables))
    found = []
    for g, exponent in _factored(context.from_dict({k: n for k, n in terms.items() if n})):
        groups: list[Terms] = [{} for _ in range(g.degrees()[0] + 1)]
        for (m, *powers), n in g.terms():
            groups[m][tuple(map(int, powers))] = int(n)
        found.append((list(map(domain.from_terms, groups)), int(exponent)))
    return found


def _factored(f: Poly) -> list[tuple[Poly, int]]:
    """FLINT's factors. Modulo a prime above 2³¹, python-flint 0.9 may fail while it sorts them."""
    try:
        return list(f.factor()[1])
    except OverflowError:
        g = _proper_factor(f)
    found = _factored(g) + _factored(f // g)
    distinct = {str(h): h for h, _ in found}.values()
    return [(h, sum(exponent for other, exponent in found if other == h)) for h in distinct]


def _proper_factor(f: Poly) -> Poly:
    """A proper factor of a reducible polynomial modulo a large prime.

    Kronecker's substitution of powers of x for the other variables maps a factor to a polynomial
    of some degree n. After a random change of variables, that is irreducible about once in n tries.
    """
    context, draw, base = f.context(), random.Random(0), int(f.total_degree()) + 1
    (x, *others), p = context.gens(), int(context.modulus())
    weights = [base**k for k in range(context.nvars())]
    while True:
        moves = [(y, x * draw.randrange(p) + draw.randrange(p)) for y in others]
        image = f.compose(x, *(y + move for y, move in moves)).compose(*(x**w for w in weights))
        dense = [0] * (image.total_degree() + 1)
        for powers, c in image.terms():
            dense[powers[0]] = int(c)
        for h, _ in flint.fmpz_mod_poly_ctx(p)(dense).factor()[1]:
            terms = enumerate(map(int, h.coeffs()))
            g = context.from_dict({tuple(k // w % base for w in weights): c for k, c in terms if c})
            if not (g := f.gcd(g.compose(x, *(y - move for y, move in moves)))).is_one():
                return g
