"""Differential and recurrence operators over K(t), computed without fractions.

In Euclid's algorithm a row (r, u, v) stands for the equation r = u·f + v·g, and may be multiplied
by any function from the left. So its denominators are cleared once, leading terms are cancelled
crosswise, and each new row is divided by its content. That takes about one gcd of polynomials for
each remainder, where reduced fractions take one for each operation. No row is larger than the
subresultant of its degree (Li, A subresultant theory for Ore polynomials with applications, 1998).
The left side is the right side of the opposite ring, with σ⁻¹ and -δ.

A product collects each coefficient over a common denominator, and cancels once.
"""

from __future__ import annotations

import math
import operator
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property, partial, reduce
from itertools import accumulate, chain, islice, pairwise, zip_longest

from skewinterp import tuning
from skewinterp.rings.commutative.domains import Poly, Quotient, Univariate, cancelled
from skewinterp.rings.commutative.function_field import FunctionField, RationalFunction
from skewinterp.rings.commutative.function_maps import Coefficients, Differentiation, FunctionTwist
from skewinterp.rings.commutative.resultants import Point, random_point
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.shortcuts import Shortcuts, Side
from skewinterp.rings.view import View

Row = list[list[Poly]]
"""Operators without denominators. Each is a list of polynomials of the domain, lowest first."""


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


class OperatorShortcuts(Shortcuts[RationalFunction]):
    """Euclid's algorithm. A subclass adds what depends on the rule z·a = σ(a)·z + δ(a)."""

    def __init__(self, ring: FunctionField, view: View[RationalFunction], multiply: int) -> None:
        self._ring, self._domain, self._view = ring, ring.domain, view
        self.thresholds = {"multiply": multiply, "gcd": 1, "xgcd": 1, "lcm": 1}

    @abstractmethod
    def _opposite(self) -> OperatorShortcuts:
        """The shortcuts of the opposite ring."""

    @abstractmethod
    def _raised(self, row: Row) -> Row:
        """A multiple of z·row."""

    @abstractmethod
    def _surely_coprime(self, f: Coefficients, g: Coefficients) -> bool:
        """Whether the test of `resultants` proves that f and g have no common right divisor."""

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
        return max(map(self._domain.degree, self._view.twist(self._ring.gen()).pair)) > 1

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

    def _euclid(self, f: Coefficients, g: Coefficients, width: int) -> tuple[Row, Row]:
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

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        if side == "left":
            other = self._opposite()
            found = other.gcd(other._view.reorder(f), other._view.reorder(g), "right")
            return self._view.reorder(found)
        if self._is_worth_testing(f, g) and self._surely_coprime(f, g):
            return [self._ring.one]
        return self._elements(self._euclid(f, g, 1)[0][0])

    def xgcd(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients, Coefficients]:
        if side == "right":
            d, u, v = map(self._elements, self._euclid(f, g, 3)[0])
            return d, u, v
        other = self._opposite()
        row = other.xgcd(other._view.reorder(f), other._view.reorder(g), "right")
        # With a twist, d is made monic here by divisions, which later would be products.
        unit = row[0][-1] if isinstance(self, Recurrences) else self._ring.one
        d, u, v = (self._view.reorder([c / unit for c in h]) for h in row)
        return d, u, v

    def lcm(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        if side == "left":
            other = self._opposite()
            found = other.lcm(other._view.reorder(f), other._view.reorder(g), "right")
            return self._view.reorder(found)
        f = self._elements(self._primitive(self._cleared([_pairs(f)]))[0])
        (cofactor,) = self._primitive(self._euclid(f, g, 2)[1][1:])
        return self.multiply(self._elements(cofactor), f)


class Recurrences(OperatorShortcuts):
    """z·a = σ(a)·z, where σ may be the identity."""

    def __init__(self, twist: FunctionTwist) -> None:
        super().__init__(
            twist.ring, View(twist.ring, "right", twist, None), tuning.RECURRENCE_PRODUCT_WORK
        )
        self._twist = twist

    def _opposite(self) -> Recurrences:
        return Recurrences(self._twist.inverse())

    def _raised(self, row: Row) -> Row:
        image = self._twist.of_polynomial
        return self._cleared([[image(c) for c in (self._domain.zero, *f)] for f in row])

    def _surely_coprime(self, f: Coefficients, g: Coefficients) -> bool:
        return self._twist.surely_coprime(f, g, "right")

    def multiply(self, f: Coefficients, g: Coefficients) -> list[RationalFunction]:
        terms: list[list[Quotient]] = [[self._ring.zero.pair] for _ in range(len(f) + len(g) - 1)]
        for k, (c, σ) in enumerate(zip(f, self._twist.powers(), strict=False)):
            a, b = c.pair
            for m, (x, y) in enumerate((σ.of_quotient(e.pair) for e in g) if c else (), k):
                terms[m].append((a * x, b * y))
        return [self._ring.quotient(*_sum(summands)) for summands in terms]


class Differentials(OperatorShortcuts):
    """z·a = a·z + δ(a), where δ is a multiple of d/dt."""

    def __init__(self, derivation: Differentiation) -> None:
        # Even a constant pays as the right factor, since all its derivatives are needed.
        ring, self._factor = derivation.ring, derivation.factor
        super().__init__(ring, View(ring, "right", None, derivation), multiply=0)

    def _opposite(self) -> Differentials:
        return Differentials(Differentiation(self._ring, -self._factor))

    def _raised(self, row: Row) -> Row:
        (p, q), d, zero = self._factor.pair, self._domain.derivative, self._domain.zero
        return [
            self._operator(q * a + p * d(b) for a, b in zip((zero, *f), (*f, zero), strict=True))
            for f in row
        ]

    def _surely_coprime(self, f: Coefficients, g: Coefficients) -> bool:
        point = random_point(self._domain)
        try:
            rows = self._multiples_at(point, f, len(g) - 1)
            rows += self._multiples_at(point, g, len(f) - 1)
        except ZeroDivisionError:
            return False
        return point.is_regular(rows)

    def _multiples_at(self, point: Point, f: Coefficients, count: int) -> list[list[Scalar]]:
        """The values of zᵏ·f for k < count.

        If δⁱ acts on the coefficients, then δⁱ(z·f) = z·δⁱ(f) + δⁱ⁺¹(f): Pascal's triangle.
        """
        columns, zero = [], point.zero
        for c in f:
            numerators, w = self._derivatives(c.pair, count)
            values = list(map(point.value, numerators))
            if not w.is_one() or not c.pair[1].is_one():
                y, step = point.value(c.pair[1]), point.value(w)
                values = [x / (y * step**i) for i, x in enumerate(values)]
            columns.append(values)
        derivatives, rows = list(map(list, zip_longest(*columns, fillvalue=zero))), []
        for k in range(count):
            rows.append(derivatives[0])
            pairs = pairwise([*derivatives, [zero] * len(rows[-1])][: count - k])
            derivatives = [list(map(operator.add, [zero, *h], [*dh, zero])) for h, dh in pairs]
        return rows

    def _derivatives(self, value: Quotient, count: int) -> tuple[list[Poly], Poly]:
        """x₀, x₁, … and w such that δⁱ(x/y) = x_i/(y·wⁱ), for i < count or until x_i is zero."""
        (x, y), (p, q), d = value, self._factor.pair, self._domain.derivative
        numerators: list[Poly] = []
        if y.is_one() and q.is_one():
            while len(numerators) < count and x:
                numerators.append(x)
                x = d(x) if p.is_one() else self._domain.reduced(p * d(x))
            return numerators, y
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
