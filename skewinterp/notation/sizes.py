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
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

from skewinterp import limits
from skewinterp.notation.writing import written

Value = Any
"""What numbers and symbols stand for: anything with the operators of a ring."""
Map = Callable[[Value], Value]

_ALGEBRAIC = ""
"""One name for all symbols that are no indeterminates, such as i or the root of a modulus."""
_WORD = 64
"""The bits that even a small number takes in memory."""
_SAMPLE_BITS = 2**17
"""An element of more bits is not computed merely to be measured."""
_SAMPLE_STEPS = 32
"""A degree that grows geometrically under σ exceeds `limits.EXPONENT` within so many steps."""


class Size(NamedTuple):
    """Bounds for a polynomial in the variable z.

    Attributes:
        bits: The bits of a number in it.
        degree: The degree in z.
        terms: The number of powers of z that occur.
        inner: The degree in each symbol of the coefficients, such as the t of ℚ(t).
        monomials: The number of monomials in the indeterminates that occur.
        denominator: The bounds for a denominator with symbols in it. The other attributes are
            then those of the numerator.
    """

    bits: float = 0
    degree: int = 0
    terms: int = 1
    inner: Counter[str] = Counter()  # noqa: RUF012 (never changed in place)
    monomials: int = 1
    denominator: Size | None = None

    @property
    def parts(self) -> list[Size]:
        """The numerator, and the denominator if there is one."""
        return [self.over(None), self.denominator] if self.denominator else [self]

    @property
    def inner_degrees(self) -> list[int]:
        """The degrees in the indeterminates."""
        return [d for name, d in self.inner.items() if name != _ALGEBRAIC]

    @property
    def volume(self) -> float:
        """The bits of the numerator, with a word for each power of an indeterminate."""
        slots = max(self.inner_degrees, default=0)
        return self.terms * (self.monomials * (self.bits + _WORD) + _WORD * slots)

    def over(self, denominator: Size | None) -> Size:
        """The same numerator over another denominator."""
        return self._replace(denominator=denominator)

    def counting(self, terms: float, monomials: float) -> Size:
        """These bounds with other counts, or with as many as the degrees allow."""
        dense = math.prod(d + 1 for d in self.inner_degrees)
        terms, monomials = min(terms, self.degree + 1), min(monomials, dense)
        return self._replace(terms=int(terms), monomials=int(monomials))

    def times(self, other: Size) -> Size:
        """The bounds for a product in which all symbols commute."""
        p, q = self.denominator, other.denominator
        size = Size(self.bits + other.bits, self.degree + other.degree, 1, self.inner + other.inner)
        size = size.counting(self.terms * other.terms, self.monomials * other.monomials)
        return size.over(p.times(q) if p and q else p or q)

    def power(self, n: int) -> Size:
        """The bounds for a power, n ≥ 0, in which all symbols commute."""
        counts = self.terms, self.monomials
        choices = (math.comb(n + k - 1, n) if min(n, k - 1) < 20 else math.inf for k in counts)
        inner = Counter({name: d * n for name, d in self.inner.items()})
        size = Size(self.bits * n, self.degree * n, 1, inner).counting(*choices)
        return size.over(self.denominator and self.denominator.power(n))

    def inverse(self) -> Size:
        """The bounds for the inverse. That of a number has as many bits as the number."""
        is_number = not (self.degree or self.inner or self.denominator)
        return self if is_number else (self.denominator or Size()).over(self.over(None))


def _joined(sizes: Sequence[Size]) -> Size:
    """The bounds for a sum whose terms need no common denominator."""
    bits, degrees, terms, inner, monomials, below = zip(*sizes, strict=True)
    size = Size(max(bits) + math.log2(len(sizes)), max(degrees), 1, reduce(Counter.__or__, inner))
    denominator = max(filter(None, below), key=lambda d: d.volume, default=None)
    return size.counting(sum(terms), sum(monomials)).over(denominator)


def _on_common_denominator(sizes: list[Size]) -> list[Size]:
    """The terms of a sum, expanded. Denominators with equal bounds are taken to be equal."""
    distinct = {repr(x.denominator): x.denominator for x in sizes if x.denominator}.values()
    if not distinct:
        return sizes
    monomial = _joined([Size(), *(d for d in distinct if d.monomials == 1)]).counting(1, 1)
    common = reduce(Size.times, (d for d in distinct if d.monomials > 1), monomial)
    cofactors = (
        common._replace(bits=common.bits - d.bits, inner=common.inner - d.inner, degree=0)
        for d in (size.denominator or Size() for size in sizes)
    )
    return [x.times(y).over(common) for x, y in zip(sizes, cofactors, strict=True)]


def size_of_sum(sizes: Iterable[Size]) -> Size:
    """The bounds for a sum. Only terms of the same degree in z meet in a coefficient."""
    by_degree: dict[int, list[Size]] = {}
    for size in sizes:
        by_degree.setdefault(size.degree, []).append(size)
    return _joined([x for own in by_degree.values() for x in _on_common_denominator(own)])


class Growth:
    """The sizes of products and powers in one ring. One beyond the limits raises `LimitError`.

    Args:
        symbols: The symbols of the coefficients, with their values; none if they are rounded.
        indeterminates: The names of the transcendental ones.
        twist, derivation: The maps in the rule z·c = σ(c)·z + δ(c), where there are any.
        effort: The number of products of coefficients in a product of two polynomials.
        allowance: What is added to the limits on bits and on products.
    """

    def __init__(
        self,
        symbols: Mapping[str, Value],
        indeterminates: Collection[str] = (),
        twist: Map | None = None,
        derivation: Map | None = None,
        effort: Callable[[Size, Size], float] | None = None,
        allowance: float = 0,
    ) -> None:
        self._symbols, self._twist, self._derivation = symbols, twist, derivation
        self._indeterminates = [name for name in indeterminates if name in symbols]
        self._effort, self._allowance, self._products = effort, allowance, 0.0
        self._squares: list[tuple[Value, Size]] = []
        self._orbits: dict[str, list[tuple[Value, Size]]] = {}

    def of_symbol(self, name: str) -> Size:
        """The bounds for a symbol of the coefficients."""
        if name not in self._symbols:
            return Size(bits=1)
        return Size(inner=Counter([name if name in self._indeterminates else _ALGEBRAIC]))

    def measure(self, x: Value, *, algebraic: bool = False) -> Size:
        """The bounds for an element, from its printed form. Coordinates count as monomials.

        Its `algebraic` symbols matter only if it is to be multiplied by itself.
        """
        text, inner = written(x), Counter[str]()
        for name, exponent in re.findall(r"([^\W\d]\w*)(?:\^([0-9]+))?", text):
            if name in (self._symbols if algebraic else self._indeterminates):
                key = name if name in self._indeterminates else _ALGEBRAIC
                inner[key] = max(inner[key], int(exponent or 1))
        digits = max(re.findall(r"(?<![\w^])[0-9]+", text), key=len, default="1")
        count = 1 + text.count(" + ") + text.count(" - ")
        bits = math.log2(count * int(digits[:9]) or 1) + len(digits[9:]) * math.log2(10)
        size = Size(bits, inner=inner, monomials=count)
        return size.over(size) if re.search("/[^0-9]", text) else size

    def _element(self, name: str) -> Value:
        """An indeterminate; or, for all algebraic symbols together, 1 plus their sum."""
        if name != _ALGEBRAIC:
            return self._symbols[name]
        own = [x for name, x in self._symbols.items() if name not in self._indeterminates]
        return sum(own, next((x / x for x in own if x + x != x), own[0]))

    def _algebraic_power(self, n: int) -> tuple[Size, int]:
        """The bounds for a product of n algebraic symbols, and the number of its coordinates.

        The height of a power is proportional to the exponent, so a small power tells it.
        """
        squares = self._squares = self._squares or [(self._element(_ALGEBRAIC), Size())]
        steps = min(n, 2 * limits.NUMBER_FIELD_DEGREE).bit_length()
        while len(squares) < steps and squares[-1][1].volume < _SAMPLE_BITS:
            squares.append((x := squares[-1][0] * squares[-1][0], self.measure(x)))
        measured = squares[k := min(steps, len(squares)) - 1][1]
        size = measured.counting(1, measured.monomials)
        return size.power(math.ceil(n / 2**k)), math.ceil(measured.monomials / size.monomials)

    def stored(self, size: Size) -> list[Size]:
        """The numerator and the denominator as the ring holds them, without algebraic symbols."""
        below, coordinates, parts = size.denominator or Size(), 1, []
        if below.inner[_ALGEBRAIC]:
            # To divide by an algebraic number is to multiply by its conjugates, over its norm.
            coordinates = self._algebraic_power(2 * limits.NUMBER_FIELD_DEGREE)[1]
            conjugates = below._replace(degree=0, terms=1).power(coordinates - 1)
            size = size.times(conjugates.over(conjugates))
        for part in size.parts:
            if (n := part.inner[_ALGEBRAIC]) > 1:
                power, coordinates = self._algebraic_power(n)
                part = part.times(power)
            if size.monomials > 1 and below.monomials > 1:  # (tⁿ - 1)/(t - 1) has n monomials.
                part = part.counting(part.terms, math.inf)
            parts.append(part._replace(monomials=part.monomials * coordinates))
        return parts

    def check(self, size: Size) -> Size:
        """`size`, if it is within the limits."""
        parts, free = self.stored(size), self._allowance
        for part in parts:
            limits.check("the degree", max([part.degree, *part.inner_degrees]), limits.EXPONENT)
            limits.check("a number in it", part.bits - free, limits.NUMBER_BITS, "bits")
        limits.check("its value", sum(x.volume for x in parts) - free, limits.TEXT_BITS, "bits")
        return size

    def _count_products(self, left: Size, right: Size) -> None:
        self._products += self._effort(left, right) if self._effort else 0
        excess = self._products - self._allowance
        limits.check("multiplying out", excess, limits.TEXT_PRODUCTS, "products")

    def product(self, left: Size, right: Size, poles: Size | None = None) -> Size:
        """The bounds for left·right. `poles` bounds the factors in the right one's denominator."""
        self._count_products(left, right)
        if self._fail_to_commute(left, right):
            m = sum(part.degree for part in left.parts)
            right = self._moved(right, m, left.terms, poles or right.denominator)
            if right.inner_degrees:  # The multiplication holds all m images at once.
                self.check(right._replace(terms=max(right.terms, m + 1)))
        return self.check(left.times(right))

    def power(self, size: Size, n: int) -> Size:
        """The bounds for a power, which will be computed by repeated squaring."""
        size, n = size.inverse() if n < 0 else size, abs(n)
        if n > 1 and self._fail_to_commute(size, size):
            # All factors have the same denominator, of which only σ makes new ones.
            poles = size.denominator and size.denominator.power(n // 2 if self._twist else 1)
            square = self.product(half := self.power(size, n // 2), half, poles)
            return self.product(size, square, poles) if n % 2 else square
        result = self.check(size.power(n))
        if size.degree and size != Size(degree=size.degree):
            for k in range(1, n.bit_length()):
                self._count_products(*[size.power(n >> k)] * 2)
        return result

    def _fail_to_commute(self, left: Size, right: Size) -> bool:
        has_variable = any(part.degree for part in left.parts)
        has_symbols = any(part.inner for part in right.parts)
        return has_variable and has_symbols and bool(self._twist or self._derivation)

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
            size = size.times(step.power(terms - 1))
            return size.counting(size.terms, size.monomials * terms)
        images = _joined([self.measure(self._derivation(x)) for x in self._symbols.values()])
        step = step.times(self._substituted(images, m) if self._twist else images)
        exponent = 1 + sum(size.inner_degrees) + m * sum(step.inner_degrees)
        size = size.times(step.power(m))
        size = size.counting(size.terms, size.monomials * (m + 1) ** len(size.inner))
        return size._replace(bits=size.bits + m * math.log2(exponent), terms=size.terms + m)

    def _substituted(self, size: Size, m: int) -> Size:
        """The bounds for σᵏ(c) with k ≤ m, where `size` bounds c."""
        result = Size(size.bits, size.degree, size.terms)
        for name, d in size.inner.items():
            if name == _ALGEBRAIC:  # σ keeps heights, except for the cost of one conjugation.
                result = result.times(Size(inner=Counter({name: d}))).times(self._image(name, m))
            else:
                result = result.times(self._image(name, m).power(d))
        result = result.counting(size.terms, result.monomials * size.monomials)
        if size.denominator:
            result = result.times(self._substituted(size.denominator, m).inverse())
        return result

    def _image(self, name: str, m: int) -> Size:
        """The bounds for σᵏ(symbol) with k ≤ m."""
        assert self._twist is not None
        orbit = self._orbits.setdefault(name, [])
        while len(orbit) < min(m, _SAMPLE_STEPS):
            x, size = orbit[-1] if orbit else (self._element(name), Size())
            if size.volume < _SAMPLE_BITS:
                orbit.append((x := self._twist(x), self.measure(x)))
            else:
                orbit.append((x, self.check(self._substituted(size, 1))))
        size = max((size for _, size in orbit[:m]), key=lambda x: sum(p.volume for p in x.parts))
        # Later steps leave the symbol's own degree as it is, and add to the rest as these did.
        rest = [Size(x.bits, inner=x.inner - Counter({name: x.inner[name]})) for x in size.parts]
        return size.times(_joined(rest).power((m - 1) // _SAMPLE_STEPS))
