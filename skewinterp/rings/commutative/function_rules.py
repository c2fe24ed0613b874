"""Differential and recurrence operators, computed over the polynomials in t."""

import math
import operator
from collections.abc import Iterable, Sequence
from functools import partial, reduce
from itertools import accumulate, chain, zip_longest

from skewinterp.rings.commutative.fraction_free import Rule
from skewinterp.rings.commutative.function_maps import Substitution
from skewinterp.rings.commutative.quotients import (
    FunctionField,
    Quotient,
    RationalFunction,
    cancelled,
)
from skewinterp.rings.fields.univariate import Poly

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

    def opposite(self) -> "Recurrences":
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

    def opposite(self) -> "Differentials":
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
