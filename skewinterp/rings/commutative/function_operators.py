"""Differential and recurrence operators, computed with polynomials in place of rational functions.

These are the `Rule`s of `fraction_free` for a field K(t). A product collects each coefficient over
a common denominator and cancels once, where the generic code cancels after every operation.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from functools import partial, reduce
from itertools import accumulate, chain, islice, zip_longest

from skewinterp.rings.commutative.domains import Domain, Poly, Quotient, cancelled
from skewinterp.rings.commutative.fraction_free import Rule
from skewinterp.rings.commutative.function_field import FunctionField, RationalFunction
from skewinterp.rings.commutative.function_maps import Coefficients, Differentiation, FunctionTwist
from skewinterp.rings.commutative.resultants import random_point

Operator = list[Poly]
"""An operator without denominators: polynomials of the field's domain, lowest first."""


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


class FunctionRule(Rule[RationalFunction, Operator]):
    """The part of a rule over K(t) that does not depend on σ and δ."""

    ring: FunctionField
    _domain: Domain

    def _operator(self, coefficients: Iterable[Poly]) -> Operator:
        f = list(map(self._domain.reduced, coefficients))
        while f and f[-1].is_zero():
            f.pop()
        return f

    def _cleared(self, row: Sequence[Sequence[Quotient]]) -> list[Operator]:
        d = self._domain.common_denominator(chain(*row))
        return [self._operator(a if b == d else a * (d // b) for a, b in f) for f in row]

    def cleared(self, row: Sequence[Coefficients]) -> list[Operator]:
        return self._cleared([[c.pair for c in f] for f in row])

    def elements(self, f: Operator) -> list[RationalFunction]:
        return list(map(self.ring.whole, f))

    def degree(self, f: Operator) -> int:
        return len(f) - 1

    def primitive(self, row: list[Operator]) -> list[Operator]:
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

    def cancel(self, above: list[Operator], below: list[Operator]) -> list[Operator]:
        a, b = cancelled(above[0][-1], below[0][-1])
        return [
            self._operator(b * x - a * y for x, y in zip_longest(f, g, fillvalue=self._domain.zero))
            for f, g in zip(above, below, strict=True)
        ]


class Recurrences(FunctionRule):
    """z·a = σ(a)·z, where σ may be the identity."""

    def __init__(self, twist: FunctionTwist) -> None:
        super().__init__(twist.ring, twist=twist)
        self._domain, self._twist = twist.ring.domain, twist

    def opposite(self) -> Recurrences:
        return Recurrences(self._twist.inverse())

    def raised(self, row: list[Operator]) -> list[Operator]:
        image = self._twist.of_polynomial
        return self._cleared([[image(c) for c in (self._domain.zero, *f)] for f in row])

    def surely_coprime(self, f: Coefficients, g: Coefficients) -> bool:
        return self._twist.surely_coprime(f, g, "right")

    def multiply(self, f: Coefficients, g: Coefficients) -> list[RationalFunction]:
        terms: list[list[Quotient]] = [[self.ring.zero.pair] for _ in range(len(f) + len(g) - 1)]
        for k, (c, σ) in enumerate(zip(f, self._twist.powers(), strict=False)):
            a, b = c.pair
            for m, (x, y) in enumerate((σ.of_quotient(e.pair) for e in g) if c else (), k):
                terms[m].append((a * x, b * y))
        return [self.ring.quotient(*_sum(summands)) for summands in terms]


class Differentials(FunctionRule):
    """z·a = a·z + δ(a), where δ is a multiple of d/dt."""

    derives = True

    def __init__(self, derivation: Differentiation) -> None:
        super().__init__(derivation.ring, derivation=derivation)
        self._domain, self._factor = derivation.ring.domain, derivation.factor

    def opposite(self) -> Differentials:
        return Differentials(Differentiation(self.ring, -self._factor))

    def raised(self, row: list[Operator]) -> list[Operator]:
        (p, q), d, zero = self._factor.pair, self._domain.derivative, self._domain.zero
        return [
            self._operator(q * a + p * d(b) for a, b in zip((zero, *f), (*f, zero), strict=True))
            for f in row
        ]

    def surely_coprime(self, f: Coefficients, g: Coefficients) -> bool:
        point, rows = random_point(self._domain), []
        for h, other in (f, g), (g, f):
            row = self.cleared([h])
            for k in range(len(other) - 1):
                row = self.raised(row) if k else row
                rows.append(list(map(point.value, row[0])))
        return point.is_regular(rows)

    def _derivatives(self, value: Quotient, count: int) -> tuple[list[Poly], Poly]:
        """x₀, x₁, … and w such that δⁱ(x/y) = x_i/(y·wⁱ), for i < count or until x_i is zero."""
        (x, y), (p, q), d = value, self._factor.pair, self._domain.derivative
        slope, radical = cancelled(d(y), y)
        # At step i, the logarithmic derivative of y·wⁱ is slope/r.
        slope, r = slope * q, radical * q
        numerators: list[Poly] = []
        growth = d(r) + d(q) * radical
        while len(numerators) < count and not x.is_zero():
            numerators.append(x)
            x, slope = p * (d(x) * r - x * slope), slope + growth
        return numerators, q * r

    def multiply(self, f: Coefficients, g: Coefficients) -> list[RationalFunction]:
        """By Leibniz, zᵏ·b = Σ C(k, i)·δⁱ(b)·zᵏ⁻ⁱ. The terms from one b share their poles."""
        if len(f) == 1:
            return [f[0] * c for c in g]
        (whole,), scale = self.cleared([f]), self._domain.common_denominator(c.pair for c in f)
        derivatives = [self._derivatives(c.pair, len(f)) for c in g]
        depth = max(len(numerators) for numerators, _ in derivatives)
        # In f·b, the coefficient of zᵈ is Σ weights[d][i]·δⁱ(b).
        weights = [
            [a and a * math.comb(d + i, i) for i, a in enumerate(whole[d : d + depth])]
            for d in range(len(f))
        ]
        terms: list[list[Quotient]] = [[self.ring.zero.pair] for _ in range(len(f) + len(g) - 1)]
        for m, (c, (numerators, w)) in enumerate(zip(g, derivatives, strict=True)):
            below = list(accumulate([w] * (len(numerators) - 1), operator.mul, initial=c.pair[1]))
            step = operator.add if w.is_one() else partial(_horner_step, w)
            for summands, row in zip(terms[m:], weights if numerators else (), strict=False):
                first, *products = map(operator.mul, row, numerators)
                if top := reduce(step, products, first):
                    summands.append((top, below[len(products)]))
        divisor = RationalFunction(self.ring, (self._domain.one, scale))
        return [self.ring.quotient(*_sum(summands)) * divisor for summands in terms]
