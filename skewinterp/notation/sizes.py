"""Estimates of how large the value of a text is, made before it is computed.

A value is taken as a quotient of polynomials in the symbols. In a product the degrees add, and so
do the bits of the 1-norms; `Size` does that arithmetic. What depends on the ring is measured by
`Growth`, on small elements: how powers of algebraic symbols grow, and what the twist σ and the
derivation δ make of each symbol. Their values on the symbols determine both maps, so this bounds
zᵐ·c for every coefficient c, in a ring of any kind.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial, reduce
from itertools import zip_longest
from typing import Any, NamedTuple

from skewinterp import limits
from skewinterp.notation.writing import written

Value = Any
"""What numbers and symbols stand for: anything with the operators of a ring."""

_SAMPLE_BITS = 2**17
"""An element of more bits is not computed merely to be measured."""
_SAMPLE_STEPS = 32
"""A degree that grows geometrically under σ exceeds `limits.EXPONENT` within so many steps."""


class Size(NamedTuple):
    """Bounds for a polynomial in the variable z, or for a numerator with its `denominator`.

    Attributes:
        bits: The bits of a number in it.
        degree, terms: The degree in z, and the number of powers of z that occur.
        inner, monomials: The same for the indeterminates of the coefficients, such as t in ℚ(t).
        algebraic: The total degree in all other symbols, such as i or the root of a modulus.
    """

    bits: float = 0
    degree: int = 0
    terms: int = 1
    inner: tuple[int, ...] = ()
    monomials: int = 1
    algebraic: int = 0
    denominator: Size | None = None

    @property
    def parts(self) -> list[Size]:
        return [self.over(None), self.denominator] if self.denominator else [self]

    @property
    def volume(self) -> float:
        """The bits in memory, where each number and each power of an indeterminate takes a word."""
        own = self.terms * (self.monomials * (self.bits + 64) + 64 * max(self.inner, default=0))
        return own + (self.denominator.volume if self.denominator else 0)

    def over(self, denominator: Size | None) -> Size:
        return Size(*self[:-1], denominator)

    def times(self, other: Size) -> Size:
        """The bounds for a product in which all symbols commute."""
        (bits, m, s, d, a, x, p), (other_bits, n, t, e, b, y, q) = self, other
        inner = tuple(map(sum, zip_longest(d, e, fillvalue=0))) if d and e else d or e
        below = p.times(q) if p and q else p or q
        return _size(bits + other_bits, m + n, s * t, inner, a * b, x + y, below)

    def power(self, n: int) -> Size:
        """The bounds for a power, n ≥ 0, in which all symbols commute."""
        counts = self.terms, self.monomials
        s, t = (math.comb(n + k - 1, n) if min(n, k - 1) < 20 else math.inf for k in counts)
        inner, below = (
            tuple(d * n for d in self.inner),
            self.denominator and self.denominator.power(n),
        )
        return _size(self.bits * n, self.degree * n, s, inner, t, self.algebraic * n, below)

    def inverse(self) -> Size:
        is_number = self == Size(self.bits)
        return self if is_number else (self.denominator or Size()).over(self.over(None))

    def times_monomials(self, factor: float) -> Size:
        return _size(*self[:4], self.monomials * factor, self.algebraic, self.denominator)


def _size(
    bits: float, degree: int, terms: float, inner: tuple[int, ...], monomials: float, *rest: Any
) -> Size:
    """A `Size` with no more terms and monomials than its degrees allow."""
    monomials = min(monomials, math.prod([d + 1 for d in inner]), 2**100)  # A float must hold it.
    return Size(bits, degree, int(min(terms, degree + 1)), inner, int(monomials), *rest)


def _joined(sizes: Sequence[Size]) -> Size:
    """The bounds for a sum whose terms need no common denominator."""
    bits, degrees, terms, inner, monomials, algebraic, below = zip(*sizes, strict=True)
    longest, highest = max(bits) + math.log2(len(sizes)), map(max, zip_longest(*inner, fillvalue=0))
    denominator = max(filter(None, below), key=lambda d: d.volume, default=None)
    return _size(
        longest, max(degrees), sum(terms), (*highest,), sum(monomials), max(algebraic), denominator
    )


def _expanded(sizes: list[Size]) -> Iterable[Size]:
    """The terms of a sum over a common denominator. Denominators of one size count as one."""
    if len(sizes) == 1 or not (distinct := {x.denominator for x in sizes if x.denominator}):
        yield from sizes
        return
    monomial = _joined([Size(), *(d for d in distinct if d.monomials == 1)])._replace(monomials=1)
    common = reduce(Size.times, (d for d in distinct if d.monomials > 1), monomial)
    for size in sizes:
        own = size.denominator or Size()
        inner = tuple(d - e for d, e in zip_longest(common.inner, own.inner, fillvalue=0))
        yield size.times(Size(common.bits - own.bits, 0, 1, inner, common.monomials)).over(common)


def size_of_sum(sizes: Iterable[Size]) -> Size:
    """The bounds for a sum. Only terms of the same degree in z meet in a coefficient."""
    by_degree: dict[int, list[Size]] = {}
    for size in sizes:
        by_degree.setdefault(size.degree, []).append(size)
    return _joined([x for own in by_degree.values() for x in _expanded(own)])


class Growth:
    """The sizes of products and powers in a ring with the rule z·c = twist(c)·z + derivation(c).

    `symbols` are those of the coefficients, unless these are rounded and so do not grow. `effort`
    counts the products of coefficients in a product. The `allowance` is added to the limits.
    """

    def __init__(
        self,
        symbols: Mapping[str, Value],
        indeterminates: Collection[str] = (),
        twist: Callable[[Value], Value] | None = None,
        derivation: Callable[[Value], Value] | None = None,
        effort: Callable[[Size, Size], float] | None = None,
        allowance: float = 0,
    ) -> None:
        self._symbols, self._twist, self._derivation = symbols, twist, derivation
        self._indeterminates = [name for name in indeterminates if name in symbols]
        self._effort, self._allowance, self._products = effort, allowance, 0.0
        self._squares: list[tuple[Value, Size]] = []
        self._orbits: dict[int | None, list[tuple[Value, Size]]] = {}

    def of_symbol(self, name: str) -> Size:
        if name in self._indeterminates:
            return Size(inner=(*[0] * self._indeterminates.index(name), 1))
        return Size(algebraic=1) if name in self._symbols else Size(bits=1)

    def measure(self, x: Value, algebraic: bool = False) -> Size:
        """The bounds for an element, from its printed form. Coordinates count as monomials.

        Its `algebraic` degree matters only if it is to be multiplied by itself.
        """
        text = written(x)
        powers = set(re.findall(r"([^\W\d]\w*)(?:\^([0-9]+))?", text))
        size = _joined([Size(), *(self.of_symbol(t).power(int(n or 1)) for t, n in powers)])
        digits = max(re.findall(r"(?<![\w^])[0-9]+", text), key=len, default="1")
        count = 1 + text.count(" + ") + text.count(" - ")
        bits = math.log2(count * int(digits[:9]) or 1) + len(digits[9:]) * math.log2(10)
        size = Size(bits, 0, 1, size.inner, count, size.algebraic * algebraic)
        return size.over(size) if re.search("/[^0-9]", text) else size

    def _generator(self, n: int | None) -> Value:
        """The nth indeterminate. `None` stands for all algebraic symbols, by 1 plus their sum."""
        if n is not None:
            return self._symbols[self._indeterminates[n]]
        own = [x for name, x in self._symbols.items() if name not in self._indeterminates]
        return sum(own, next((x / x for x in own if x + x != x), own[0]))

    def _algebraic_power(self, n: int) -> tuple[Size, int]:
        """The bounds for a product of n algebraic symbols, and the number of its coordinates.

        The height of a power is proportional to the exponent, so a small power tells it.
        """
        squares = self._squares = self._squares or [(self._generator(None), Size())]
        steps = min(n, 2 * limits.NUMBER_FIELD_DEGREE).bit_length()
        while len(squares) < steps and squares[-1][1].volume < _SAMPLE_BITS:
            squares.append((x := squares[-1][0] * squares[-1][0], self.measure(x)))
        size = squares[k := min(steps, len(squares)) - 1][1]
        coordinates = math.ceil(size.monomials / size.times_monomials(1).monomials)
        return size.power(math.ceil(n / 2**k)), coordinates

    def stored(self, size: Size) -> list[Size]:
        """The numerator and the denominator as the ring holds them, without algebraic symbols."""
        below, coordinates, parts = size.denominator or Size(), 1, []
        if below.algebraic:  # To divide by such a number is to multiply by its conjugates.
            coordinates = self._algebraic_power(2 * limits.NUMBER_FIELD_DEGREE)[1]
            conjugates = below._replace(degree=0, terms=1).power(coordinates - 1)
            size = size.times(conjugates.over(conjugates))
        for part in size.parts:
            if part.algebraic > 3:
                power, coordinates = self._algebraic_power(part.algebraic)
                part = part.times(power)
            if size.monomials > 1 and below.monomials > 1:  # (tⁿ - 1)/(t - 1) has n monomials.
                part = part.times_monomials(math.inf)
            parts.append(part._replace(monomials=part.monomials * coordinates))
        return parts

    def check(self, size: Size) -> Size:
        """`size`, if it is within the limits on a text; else `LimitError` is raised."""
        parts, free = self.stored(size), self._allowance
        check = partial(limits.check, remedy="a larger value can be computed in Python")
        for part in parts:
            check("the degree", max([part.degree, *part.inner]), limits.EXPONENT)
            check("a number in it", part.bits - free, limits.NUMBER_BITS, "bits")
        check("its value", sum(x.volume for x in parts) - free, limits.TEXT_BITS, "bits")
        check("multiplying out", self._products - free, limits.TEXT_PRODUCTS, "products")
        return size

    def _passing(self, left: Size, right: Size) -> int:
        """The degree of the power of z that passes coefficients with which it may not commute."""
        if not (self._twist or self._derivation) or not any(
            x.inner or x.algebraic for x in right.parts
        ):
            return 0
        return sum(part.degree for part in left.parts)

    def product(self, left: Size, right: Size, poles: Size | None = None) -> Size:
        """The bounds for left·right. `poles` bounds the factors of the right one's denominator."""
        self._products += self._effort(left, right) if self._effort else 0
        if m := self._passing(left, right):
            right = self._moved(self.check(right), m, left.terms, poles or right.denominator)
            if right.inner:  # The multiplication holds all m images of such functions at once.
                self.check(right._replace(degree=right.degree + m, terms=max(right.terms, m + 1)))
        return left.times(right)

    def power(self, size: Size, n: int) -> Size:
        """The bounds for a power, which will be computed by repeated squaring."""
        size, n = size.inverse() if n < 0 else size, abs(n)
        if n > 1 and self._passing(size, size):
            # All factors have the same denominator, of which only σ makes new ones.
            poles = size.denominator and size.denominator.power(n // 2 if self._twist else 1)
            square = self.product(half := self.power(size, n // 2), half, poles)
            return self.product(size, square, poles) if n % 2 else square
        if self._effort and size.degree and size != Size(degree=size.degree):
            halves = (size.power(n >> k) for k in range(1, n.bit_length()))
            self._products += sum(self._effort(half, half) for half in halves)
        return size.power(n)

    def _moved(self, size: Size, m: int, terms: int, poles: Size | None) -> Size:
        """The bounds for the coefficients after a factor of degree m has passed them.

        Each of that factor's terms brings its own image of the poles. Each derivative brings
        another power of them, a factor δ(symbol), and an exponent.
        """
        if self._twist:
            size = self._substituted(size, m)
            poles = self._substituted(poles, m).over(None) if poles else size.denominator
        step = poles.over(poles) if poles else Size()
        if not self._derivation:
            return size.times(step.power(terms - 1)).times_monomials(terms)
        images = _joined([self.measure(self._derivation(x)) for x in self._symbols.values()])
        step = step.times(self._substituted(images, m) if self._twist else images)
        bits = m * math.log2(1 + sum(size.inner) + m * sum(step.inner))
        size = size.times(step.power(m)).times_monomials((m + 1) ** len(size.inner))
        return size._replace(bits=size.bits + bits, terms=size.terms + m)

    def _substituted(self, size: Size, m: int) -> Size:
        """The bounds for σᵏ(c) with k ≤ m, where `size` bounds c."""
        factors = [self._image(n, m).power(d) for n, d in enumerate(size.inner) if d]
        if size.algebraic:  # σ keeps heights, except for the cost of one conjugation.
            factors.append(self._image(None, m))
        if size.denominator:
            factors.append(self._substituted(size.denominator, m).inverse())
        numbers = Size(size.bits, size.degree, size.terms, algebraic=size.algebraic)
        return reduce(Size.times, factors, numbers).times_monomials(size.monomials)

    def _image(self, n: int | None, m: int) -> Size:
        """The bounds for σᵏ of the nth generator, with k ≤ m."""
        orbit = self._orbits.setdefault(n, [])
        while self._twist and len(orbit) < min(m, _SAMPLE_STEPS):
            x, size = orbit[-1] if orbit else (self._generator(n), Size())
            if size.volume < _SAMPLE_BITS:
                orbit.append((x := self._twist(x), self.measure(x)))
            else:
                orbit.append((x, self.check(self._substituted(size, 1))))
        size = max((size for _, size in orbit[:m]), key=lambda x: x.volume)
        # Later steps leave the generator's own degree as it is, and add to the rest as these did.
        rest = Size(size.bits, inner=tuple(d * (k != n) for k, d in enumerate(size.inner)))
        return size.times(rest.power((m - 1) // _SAMPLE_STEPS))
