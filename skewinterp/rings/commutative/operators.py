"""The twists and derivations of K(t), and the arithmetic of their operators without fractions.

In Euclid's algorithm a row (r, u, v) stands for the equation r = u·f + v·g, and may be multiplied
by any function from the left. So its denominators are cleared once, leading terms are cancelled
crosswise, and each new row is divided by its content. That takes about one gcd of polynomials for
each remainder, where reduced fractions take one for each operation. No row is larger than the
subresultant of its degree (Li, A subresultant theory for Ore polynomials with applications, 1998).
The left side is the right side of the opposite ring, with σ⁻¹ and -δ.

A product collects each coefficient over a common denominator, and cancels once.

Operators f and g of orders m and n have a common right divisor exactly if the rows zᵏ·f for k < n
and zᵏ·g for k < m are dependent (Li, 1998). A homomorphism to a finite field keeps dependent rows
dependent. So a regular image of this matrix of Sylvester is a quick proof that f and g are coprime,
and a singular one leaves the question to Euclid's algorithm.
"""

from __future__ import annotations

import math
import operator
import random
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial, reduce
from itertools import accumulate, chain, count, islice, zip_longest

from skewinterp import limits, tuning
from skewinterp.errors import UnsupportedError
from skewinterp.lazy import flint
from skewinterp.rings.base import EuclidShortcuts
from skewinterp.rings.commutative.domains import Domain, Poly, Quotient, Univariate, cancelled
from skewinterp.rings.commutative.function_field import FunctionField, RationalFunction
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.shortcuts import Side
from skewinterp.rings.view import View

Coefficients = Sequence[RationalFunction]

Row = list[list[Poly]]
"""Operators without denominators. Each is a list of polynomials of the domain, lowest first."""

_FIELD_BITS = 30
"""The least size of the finite field. It makes an unlucky point rare, which only costs time."""


class Point:
    """A homomorphism from the `domain` to a finite field.

    Attributes:
        images: The values of t, …, q and θ: `nmod`s in characteristic 0, else `fq_default`s.
        zero: The zero of the finite field.
    """

    def __init__(self, domain: Domain, images: Sequence[Scalar]) -> None:
        self.domain, self.images, self.zero = domain, images, images[0] * 0
        self._prime = 0 if domain.characteristic else self.zero.modulus()
        self._integers = [flint.fmpz(int(x)) for x in images] if self._prime else []

    def value(self, f: Poly) -> Scalar:
        """The value of a polynomial."""
        if self._prime:
            return self.zero + f(*self._integers)
        terms = self.domain.terms(f).items()
        products = (math.prod(map(pow, self.images, powers), start=c) for powers, c in terms if c)
        return sum(products, self.zero)

    def __call__(self, x: RationalFunction) -> Scalar:
        """The value of a function. At a pole, it raises `ZeroDivisionError`."""
        a, b = x.pair
        return self.value(a) if b.is_one() else self.value(a) / self.value(b)

    def is_regular(self, rows: list[list[Scalar]]) -> bool:
        """Whether a square matrix of values is regular. Short rows are filled up with zeros."""
        n = len(rows)
        rows = [row + [self.zero] * (n - len(row)) for row in rows]
        if self._prime:
            return bool(flint.nmod_mat(rows, self._prime).rank() == n)
        while pivot := next((row for row in rows if row[0] != 0), None):
            others = ((row, row[0] / pivot[0]) for row in rows if row is not pivot)
            rows = [[x - c * y for x, y in zip(row, pivot, strict=True)][1:] for row, c in others]
        return not rows


@lru_cache(maxsize=32)
def random_point(domain: Domain) -> Point:
    """A point that is the same in every run."""
    draw, p, modulus = random.Random(0), domain.characteristic, domain.modulus
    if p:
        extension = math.ceil(_FIELD_BITS / math.log2(domain.ground.order))
        if modulus and extension == 1:
            field = domain.ground.flint_context
            roots = [(field.gen(), 1)]
        else:
            field = flint.fq_default_ctx(p, domain.ground_degree * extension)
            roots = flint.fq_default_poly_ctx(field)(modulus or [1]).roots()
        digits = range(field.degree())
        images = [field([draw.randrange(p) for _ in digits]) for _ in range(domain.variables)]
    else:
        for p in filter(lambda n: flint.fmpz(n).is_prime(), count(2**_FIELD_BITS)):
            if (roots := flint.nmod_poly(modulus or [1], p).roots()) or not modulus:
                break
        images = [flint.nmod(draw.randrange(p), p) for _ in range(domain.variables)]
    return Point(domain, images + [x for x, _ in roots[:1]])


def check_twisted_degree(degree: int) -> None:
    """Refuse an image under a twist that would have this degree, if no memory holds it."""
    limits.check("the degree of a coefficient under this twist", degree, limits.TWISTED_DEGREE)


@dataclass(frozen=True)
class FunctionTwist(ABC):
    """An endomorphism σ of a field of rational functions."""

    ring: FunctionField

    @abstractmethod
    def of_polynomial(self, f: Poly) -> Quotient:
        """The image of a polynomial of the field's domain, not in normal form."""

    @abstractmethod
    def powers(self) -> Iterator[FunctionTwist]:
        """1, σ, σ², …, without end."""

    @abstractmethod
    def preimage(self, x: RationalFunction) -> RationalFunction | None:
        """The y with σ(y) = x, or `None` if there is none."""

    @abstractmethod
    def moved(self, point: Point) -> Point:
        """The point at which each x has the value that σ(x) has at `point`."""

    def surely_coprime(self, f: Coefficients, g: Coefficients, side: Side) -> bool:
        """Whether Sylvester's matrix at a random point proves f and g coprime in K(t)[z; σ].

        On the left, σᴺ⁻ⁱ is applied to the coefficient of zⁱ in f·u + g·v = 0. That equation then
        becomes linear in the σᴺ⁻ʲ(u_j) and σᴺ⁻ʲ(v_j), and its matrix needs no inverse of σ.
        """
        points = [random_point(self.ring.domain)]
        needed = max(len(f), len(g)) - 1 if side == "right" else len(f) + len(g) - 2
        try:
            while len(points) < needed:
                points.append(self.moved(points[-1]))
            rows = [
                [0] * k + [points[k if side == "right" else -1 - i](c) for i, c in enumerate(h, k)]
                for h, other in [(f, g), (g, f)]
                for k in range(len(other) - 1)
            ]
        except ZeroDivisionError:
            return False
        return points[0].is_regular(rows)

    def inverse(self) -> FunctionTwist:
        """σ⁻¹. Raises `UnsupportedError` if σ is not onto."""
        raise UnsupportedError(
            f"the left side needs the inverse of the twist, and {self} has none on {self.ring}. "
            'Products work, and so does all that has side="right"'
        )

    def of_quotient(self, x: Quotient) -> Quotient:
        """The image of a quotient, not in normal form."""
        if x[1].is_one():
            return self.of_polynomial(x[0])
        (a, m), (b, n) = self.of_polynomial(x[0]), self.of_polynomial(x[1])
        return (a, b) if m == n else (a * n, b * m)

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        return self.ring.quotient(*self.of_quotient(self.ring(x).pair))


@dataclass(frozen=True)
class Substitution(FunctionTwist):
    """The twist f(t) ↦ f(image), for an `image` that is not constant.

    It maps K(t) onto K(image), so it has an inverse only if the image has degree 1.
    """

    image: RationalFunction

    @cached_property
    def _degree(self) -> int:
        return max(map(self.ring.domain.degree, self.image.pair))

    def of_polynomial(self, f: Poly) -> Quotient:
        if self._degree > 1:
            check_twisted_degree(self._degree * self.ring.domain.degree(f))
        return self.ring.domain.substituted(f, self.image.pair)

    def powers(self) -> Iterator[Substitution]:
        image = self.ring.gen()
        while True:
            yield Substitution(self.ring, image)
            image = self(image)

    def preimage(self, x: RationalFunction) -> RationalFunction | None:
        first, *others = coordinates_over(self.image, x)
        return None if any(others) else first

    def moved(self, point: Point) -> Point:
        return Point(point.domain, [point(self.image), *point.images[1:]])

    def matrix(self) -> list[RationalFunction] | None:
        """[b, a, d, c] if the image is (a·t + b)/(c·t + d), and otherwise `None`."""
        lists = self.image.coefficient_lists()
        if max(map(len, lists)) > 2:
            return None
        return [self.ring(c) for f in lists for c in (*f, 0)[:2]]

    def inverse(self) -> FunctionTwist:
        if (matrix := self.matrix()) is None:
            return super().inverse()
        (b, a, d, c), t = matrix, self.ring.gen()
        return Substitution(self.ring, (d * t - b) / (a - c * t))

    def recipe(self) -> tuple[str, RationalFunction]:
        """The field's most special method that makes this twist, and its argument."""
        t = self.ring.gen()
        for method, argument in ("shift", self.image - t), ("scaling", self.image / t):
            if argument.is_constant():
                return method, argument
        return "substitution", self.image

    def __repr__(self) -> str:
        method, argument = self.recipe()
        text = str(argument)
        return f"{method}({text if text.lstrip('-').isdigit() else repr(text)})"


@dataclass(frozen=True)
class FunctionFrobenius(FunctionTwist):
    """The twist x ↦ x^(p^power), which moves the constants too."""

    power: int

    def of_polynomial(self, f: Poly) -> Quotient:
        domain = self.ring.domain
        check_twisted_degree(domain.characteristic ** min(self.power, 64) * domain.degree(f))
        for _ in range(self.power):
            f = domain.frobenius(f)
        return f, domain.one

    def powers(self) -> Iterator[FunctionFrobenius]:
        return (FunctionFrobenius(self.ring, power) for power in count(0, self.power))

    def preimage(self, x: RationalFunction) -> RationalFunction | None:
        root = x
        for _ in range(self.power):
            root = _root(self.ring, root)
        return root if self(root) == x else None

    def moved(self, point: Point) -> Point:
        return Point(point.domain, [x.frobenius(self.power) for x in point.images])

    def __repr__(self) -> str:
        return f"frobenius({self.power})"


def _root(field: Scalar, x: Scalar) -> Scalar:
    """The p-th root of x if it has one, in a finite field or a tower of functions over one."""
    p = field.characteristic
    if not isinstance(field, FunctionField):
        return x ** (field.order // p)
    top, bottom = (
        field.polynomial(_root(field.constants, c) for c in f[::p]) for f in x.coefficient_lists()
    )
    return top / bottom if bottom else x


@dataclass(frozen=True)
class Differentiation:
    """The derivation f ↦ factor·df/dt."""

    ring: FunctionField
    factor: RationalFunction

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        return self.factor * self.ring(x).derivative()

    def __repr__(self) -> str:
        return "derivation()" if self.factor == 1 else f"derivation({str(self.factor)!r})"


def coordinates_over(u: RationalFunction, x: RationalFunction) -> list[RationalFunction]:
    """The functions s_k with x = Σ s_k(u)·tᵏ, for k below the degree of K(t) over K(u).

    If u = A/B in lowest terms, then t has the minimal polynomial A(T) - u·B(T) over K(u) (van der
    Waerden, Algebra, section 10.2). The s_k are the coefficients of x(T) modulo that polynomial. In
    that computation the field's own variable stands for u.
    """
    ring = u.ring
    view, t = View(ring, "right", None, None), ring.gen()
    modulus = [a - t * b for a, b in zip_longest(*u.coefficient_lists(), fillvalue=0)]

    def remainder(f: Sequence[RationalFunction]) -> list[RationalFunction]:
        return view.divide([*f, *[ring.zero] * (len(modulus) - len(f))], modulus)[1]

    top, bottom = map(ring.elements, x.coefficient_lists())
    (unit,), inverse, _ = ring.shortcuts(None).xgcd(bottom, modulus, "right")
    return [c / unit for c in remainder(view.multiply(remainder(top), inverse))]


def _pairs(f: Coefficients) -> list[Quotient]:
    return [c.pair for c in f]


def _sum(terms: Sequence[Quotient]) -> Quotient:
    """The sum over the least common denominator. A balanced tree keeps most gcds small."""
    if not (half := len(terms) // 2):
        return terms[0]
    (a, b), (c, d) = _sum(terms[:half]), _sum(terms[half:])
    if b == d:
        return a + c, b
    p, q = cancelled(b, d)
    return a * q + c * p, b * q


def _horner_step(w: Poly, total: Poly, term: Poly) -> Poly:
    return total * w + term


class OperatorShortcuts(EuclidShortcuts[RationalFunction]):
    """Products and Euclid's algorithm for z·a = σ(a)·z, where σ may be the identity.

    `_opposite`, `_raised`, `_surely_coprime` and `multiply` are all that depends on that rule.
    """

    def __init__(self, twist: FunctionTwist) -> None:
        self._twist, self._ring, self._domain = twist, twist.ring, twist.ring.domain
        self._view = View(twist.ring, "right", twist, None)
        self.thresholds = dict.fromkeys(["gcd", "xgcd", "lcm"], 1)
        self.thresholds |= {"multiply": tuning.RECURRENCE_PRODUCT_WORK}

    def _opposite(self) -> OperatorShortcuts:
        """The shortcuts of the opposite ring."""
        return OperatorShortcuts(self._twist.inverse())

    def _raised(self, row: Row) -> Row:
        """A multiple of z·row."""
        image = self._twist.of_polynomial
        return self._cleared([[image(c) for c in (self._domain.zero, *f)] for f in row])

    def _surely_coprime(self, f: Coefficients, g: Coefficients) -> bool:
        """Whether Sylvester's matrix at a random point proves that the right gcd is 1."""
        return self._twist.surely_coprime(f, g, "right")

    def multiply(self, f: Coefficients, g: Coefficients) -> list[RationalFunction]:
        terms: list[list[Quotient]] = [[self._ring.zero.pair] for _ in range(len(f) + len(g) - 1)]
        for k, (c, σ) in enumerate(zip(f, self._twist.powers(), strict=False)):
            a, b = c.pair
            for m, (x, y) in enumerate((σ.of_quotient(e.pair) for e in g) if c else (), k):
                terms[m].append((a * x, b * y))
        return [self._ring.quotient(*_sum(summands)) for summands in terms]

    def _is_worth_testing(self, f: Coefficients, g: Coefficients) -> bool:
        """Whether to try the test of coprimality before Euclid's algorithm.

        In one variable over a finite field, Euclid's algorithm is the cheaper of the two, unless
        the twist raises degrees. Over ℚ, the test would noticeably delay small operators that do
        have a common divisor. That usually leaves a common factor in their outermost coefficients.
        """
        if not isinstance(self._domain, Univariate) or self._raises_degrees:
            return True
        if self._domain.characteristic:
            return False
        a, b = (h[-1].pair[0] * math.prod(h[0].pair) for h in (f, g))
        work = a.degree() * len(g) + b.degree() * len(f)
        return bool(work >= tuning.COPRIME_TEST_WORK or a.gcd(b).degree() == 0)

    @cached_property
    def _raises_degrees(self) -> bool:
        return max(map(self._domain.degree, self._twist(self._ring.gen()).pair)) > 1

    def _operator(self, coefficients: Iterable[Poly]) -> list[Poly]:
        f = list(map(self._domain.reduced, coefficients))
        while f and f[-1].is_zero():
            f.pop()
        return f

    def _cleared(self, row: Iterable[Iterable[Quotient]]) -> Row:
        return list(map(self._operator, self._domain.cleared(row)[0]))

    def _primitive(self, row: Row) -> Row:
        """The least multiple of a row whose first leading coefficient can be a denominator."""
        if not (factor := self._domain.rationaliser(row[0][-1])).is_one():
            row = [self._operator(c * factor for c in f) for f in row]
        # The gcd of two entries is nearly always the content. A remainder corrects it otherwise.
        content, quotients = row[0][-1].gcd(row[0][0]), list[Poly]()
        for c in chain(*row):
            if content.is_one():
                return row
            quotient, rest = divmod(c, content)
            if not rest.is_zero():
                excess = content // content.gcd(rest)
                quotients, content = [q * excess for q in quotients], content // excess
                quotient = c // content
            quotients.append(quotient)
        entries = iter(quotients)
        return [list(islice(entries, len(f))) for f in row]

    def _cancel(self, above: Row, below: Row) -> Row:
        """A combination of two rows of one degree that has a lower degree."""
        (a, b), zero = cancelled(above[0][-1], below[0][-1]), self._domain.zero
        return [
            self._operator(b * x - a * y for x, y in zip_longest(f, g, fillvalue=zero))
            for f, g in zip(above, below, strict=True)
        ]

    def _last_rows(self, f: Coefficients, g: Coefficients, width: int) -> tuple[Row, Row]:
        """The rows of the right gcd and of the remainder zero, cut to `width` entries."""
        one = [self._ring.one]
        first, second = [f, one, []], [g, [], one]
        if len(f) < len(g):
            first, second = second, first
        if len(first[0]) > len(second[0]) + 2:
            # Each crosswise step would scale all of the long operator.
            q, r = self._view.divide(first[0], second[0])
            minus = [-c for c in q]
            first, second = second, [r, *(entry or minus for entry in first[1:])]
        above, below = (self._cleared(map(_pairs, row[:width])) for row in (first, second))
        while below[0]:
            multiples = [self._primitive(below)]
            for _ in range(len(above[0]) - len(below[0])):
                multiples.append(self._raised(multiples[-1]))
            while (gap := len(above[0]) - len(below[0])) >= 0:
                above = self._cancel(above, multiples[gap])
            above, below = multiples[0], above
        return above, below

    def _elements(self, f: Iterable[Poly]) -> Coefficients:
        return list(map(self._ring.whole, f))

    def _euclid(
        self, f: Coefficients, g: Coefficients, side: Side, width: int
    ) -> Iterator[Iterable[Coefficients]]:
        if side == "left":
            other = self._opposite()
            f, g = other._view.reorder(f), other._view.reorder(g)
            for row in other._euclid(f, g, "right", width):
                yield map(self._view.reorder, row)
        elif width == 1 and self._is_worth_testing(f, g) and self._surely_coprime(f, g):
            yield [[self._ring.one]]
        else:
            above, (_, *cofactors) = self._last_rows(f, g, width)
            yield map(self._elements, above)
            # The row of zero is scaled by its cofactor instead.
            yield map(self._elements, [[], *self._primitive(cofactors)])

    def lcm(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        if side == "right":  # The product u·f is cheapest if f has no denominators.
            f = self._elements(self._primitive(self._cleared([_pairs(f)]))[0])
        return super().lcm(f, g, side)


class DifferentialShortcuts(OperatorShortcuts):
    """The shortcuts for z·a = a·z + δ(a), where δ is a multiple of d/dt."""

    def __init__(self, derivation: Differentiation) -> None:
        ring, self._factor = derivation.ring, derivation.factor
        super().__init__(Substitution(ring, ring.gen()))
        self._view = View(ring, "right", None, derivation)
        # Even a constant pays as the right factor, since all its derivatives are needed.
        self.thresholds = {**self.thresholds, "multiply": 0}

    def _opposite(self) -> DifferentialShortcuts:
        return DifferentialShortcuts(Differentiation(self._ring, -self._factor))

    def _raised(self, row: Row) -> Row:
        (p, q), d, zero = self._factor.pair, self._domain.derivative, self._domain.zero
        return [
            self._operator(q * a + p * d(b) for a, b in zip((zero, *f), (*f, zero), strict=True))
            for f in row
        ]

    def _surely_coprime(self, f: Coefficients, g: Coefficients) -> bool:
        point, matrix = random_point(self._domain), []
        for h, other in (f, g), (g, f):
            row = self._cleared([_pairs(h)])
            for k in range(len(other) - 1):
                row = self._raised(row) if k else row
                matrix.append(list(map(point.value, row[0])))
        return point.is_regular(matrix)

    def _derivatives(self, value: Quotient, count: int) -> tuple[list[Poly], Poly]:
        """x₀, x₁, … and w such that δⁱ(x/y) = x_i/(y·wⁱ), for i < count or until x_i is zero."""
        (x, y), (p, q), d = value, self._factor.pair, self._domain.derivative
        numerators: list[Poly] = []
        slope, radical = cancelled(d(y), y)
        # At step i, the logarithmic derivative of y·wⁱ is slope/r.
        slope, r = slope * q, radical * q
        growth = d(r) + d(q) * radical
        while len(numerators) < count and not x.is_zero():
            numerators.append(x)
            x, slope = p * (d(x) * r - x * slope), slope + growth
        return numerators, q * r

    def multiply(self, f: Coefficients, g: Coefficients) -> list[RationalFunction]:
        """By Leibniz, zᵏ·b = Σ C(k, i)·δⁱ(b)·zᵏ⁻ⁱ. The terms from one b share their poles."""
        if len(f) == 1:
            return [f[0] * c for c in g]
        (whole,), scale = self._domain.cleared([_pairs(f)])
        derivatives = [self._derivatives(c.pair, len(f)) for c in g]
        depth = max(len(numerators) for numerators, _ in derivatives)
        # In f·b, the coefficient of zᵈ is Σ weights[d][i]·δⁱ(b).
        weights = [
            [a and a * math.comb(d + i, i) for i, a in enumerate(whole[d : d + depth])]
            for d in range(len(f))
        ]
        terms: list[list[Quotient]] = [[self._ring.zero.pair] for _ in range(len(f) + len(g) - 1)]
        for m, (c, (numerators, w)) in enumerate(zip(g, derivatives, strict=True)):
            below = list(accumulate([w] * (len(numerators) - 1), operator.mul, initial=c.pair[1]))
            step = operator.add if w.is_one() else partial(_horner_step, w)
            for summands, row in zip(terms[m:], weights if numerators else (), strict=False):
                first, *products = map(operator.mul, row, numerators)
                if top := reduce(step, products, first):
                    summands.append((top, below[len(products)]))
        divisor = RationalFunction(self._ring, (self._domain.one, scale))
        return [self._ring.quotient(*_sum(summands)) * divisor for summands in terms]
