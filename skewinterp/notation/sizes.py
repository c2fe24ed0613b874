"""Upper bounds for the size of the value of a text, found before that value is computed.

The parser carries out each operation twice: first on bounds, here, and then on values. To check
each step only when its operands are there would not do: those alone may take many seconds.

`Size` is the arithmetic of bounds where all symbols commute. It takes a value as a quotient of
polynomials in the symbols. In a product of polynomials the degrees add, and so do the bits of the
1-norms, since ‖fg‖₁ ≤ ‖f‖₁·‖g‖₁.

`Growth` adds the two things that depend on the ring, and finds both by trying small elements:

- An algebraic symbol, such as i or the root of a modulus, has no high powers. They are reduced to
  a few coordinates, whose bits grow in proportion to the exponent.
- With z·c = σ(c)·z + δ(c), a coefficient changes as a power of z passes it. The twist σ and the
  derivation δ are determined by their values on the symbols, and so these bound zᵐ·c for every c.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any, NamedTuple, Protocol, cast

from skewinterp import limits
from skewinterp.arithmetic import Element
from skewinterp.notation.writing import written

_SAMPLE_BITS = 2**17
"""An element of more bits is not computed merely to be measured."""
_SAMPLE_STEPS = 256
"""How often σ is applied to a symbol. Growth that is faster than linear is refused before that."""
_MANY = 2**100
"""A count of terms is cut off here, far beyond every limit, so that it fits in a float."""


class Size(NamedTuple):
    """Bounds for a polynomial in the variable z, or for a numerator with its `denominator`.

    The default is the size of 1. That of (3t² + 1)·z⁵ + z over ℚ(t) has the degree 5, 2 terms,
    the inner degrees (2,), 2 monomials, and log₂ 5 bits.

    Attributes:
        bits: The bits of a number in it.
        degree: The degree in z.
        terms: The number of powers of z that occur.
        inner_degrees: The degree in each indeterminate of the coefficients.
        monomials: The number of products of those indeterminates in one coefficient.
        algebraic_degree: The total degree in the algebraic symbols.
        origin: A hash of the sums in the text that it is made of, or 0. It tells apart two
            denominators with equal bounds.
    """

    bits: float = 0
    degree: int = 0
    terms: int = 1
    inner_degrees: tuple[int, ...] = ()
    monomials: int = 1
    algebraic_degree: int = 0
    origin: int = 0
    denominator: Size | None = None

    @property
    def parts(self) -> list[Size]:
        """The numerator, and the denominator if there is one."""
        return [self.over(None), self.denominator] if self.denominator else [self]

    @property
    def memory(self) -> float:
        """The bits in memory, where each number and each power of an indeterminate takes a word."""
        coefficient = self.monomials * (self.bits + 64) + 64 * max(self.inner_degrees, default=0)
        return self.terms * coefficient + (self.denominator.memory if self.denominator else 0)

    @property
    def is_number(self) -> bool:
        """Whether it holds no symbol."""
        return self[1:] == _ONE[1:]

    def over(self, denominator: Size | None) -> Size:
        """This numerator, with another denominator."""
        return Size(*self[:-1], denominator)

    def inverse(self) -> Size:
        return self if self.is_number else (self.denominator or _ONE).over(self.over(None))

    def times(self, other: Size) -> Size:
        if self.is_number:
            return Size(self.bits + other.bits, *other[1:])
        mine, theirs = self.denominator, other.denominator
        inner = zip_longest(self.inner_degrees, other.inner_degrees, fillvalue=0)
        return Size(
            bits=self.bits + other.bits,
            degree=self.degree + other.degree,
            terms=self.terms * other.terms,
            inner_degrees=tuple(map(sum, inner)),
            monomials=self.monomials * other.monomials,
            algebraic_degree=self.algebraic_degree + other.algebraic_degree,
            origin=self.origin + other.origin,
            denominator=mine.times(theirs) if mine and theirs else mine or theirs,
        ).capped()

    def power(self, n: int) -> Size:
        """The bounds for a power with n ≥ 0."""
        return Size(
            bits=self.bits * n,
            degree=self.degree * n,
            terms=_terms_of_power(self.terms, n),
            inner_degrees=tuple([d * n for d in self.inner_degrees]),
            monomials=_terms_of_power(self.monomials, n),
            algebraic_degree=self.algebraic_degree * n,
            origin=self.origin * n,
            denominator=self.denominator and self.denominator.power(n),
        ).capped()

    def times_monomials(self, factor: int) -> Size:
        """The bounds with `factor` times as many monomials, as far as the degrees allow them."""
        return self._replace(monomials=self.monomials * factor).capped()

    def capped(self) -> Size:
        """The bounds with no more terms and monomials than the degrees allow."""
        terms = min(self.terms, self.degree + 1)
        monomials = min(self.monomials, math.prod([d + 1 for d in self.inner_degrees]), _MANY)
        return Size(self.bits, self.degree, terms, self.inner_degrees, monomials, *self[5:])


_ONE = Size()


def _terms_of_power(k: int, n: int) -> int:
    """The number of terms of (x₁ + … + x_k)ⁿ."""
    return math.comb(n + k - 1, n) if min(n, k - 1) < 20 else _MANY


def _plain_sum(sizes: Sequence[Size]) -> Size:
    """The bounds for a sum whose terms need no common denominator."""
    bits, degrees, terms, inner, monomials, algebraic, _, denominators = zip(*sizes, strict=True)
    return Size(
        bits=max(bits) + math.log2(len(sizes)),
        degree=max(degrees),
        terms=sum(terms),
        inner_degrees=tuple(map(max, zip_longest(*inner, fillvalue=0))),
        monomials=sum(monomials),
        algebraic_degree=max(algebraic),
        denominator=max(filter(None, denominators), key=lambda d: d.memory, default=None),
    ).capped()


def _over_common_denominator(sizes: list[Size]) -> list[Size]:
    """The terms of a sum, each multiplied by what its denominator lacks.

    Denominators of one origin count once. Of those that are monomials, the highest powers suffice.
    """
    if len(sizes) == 1 or not (distinct := {x.denominator for x in sizes if x.denominator}):
        return sizes
    monomial = _plain_sum([_ONE, *(d for d in distinct if d.monomials == 1)])._replace(monomials=1)
    common = reduce(Size.times, (d for d in distinct if d.monomials > 1), monomial)

    def lacking(own: Size) -> Size:
        degrees = zip_longest(common.inner_degrees, own.inner_degrees, fillvalue=0)
        inner = tuple(d - e for d, e in degrees)
        return Size(common.bits - own.bits, inner_degrees=inner, monomials=common.monomials)

    return [x.times(lacking(x.denominator or _ONE)).over(common) for x in sizes]


def size_of_sum(sizes: Sequence[Size], text: str) -> Size:
    """The bounds for the sum in `text`. Only terms of one degree in z meet in a coefficient."""
    if any(size.denominator for size in sizes):
        by_degree: dict[int, list[Size]] = {}
        for size in sizes:
            by_degree.setdefault(size.degree, []).append(size)
        sizes = [x for own in by_degree.values() for x in _over_common_denominator(own)]
    total = _plain_sum(sizes)
    return total._replace(origin=hash(text)) if total.inner_degrees else total


class Base(Protocol):
    """An exact ring or field. Its symbols are algebraic, unless listed as its `indeterminates`."""

    indeterminates: tuple[str, ...]

    def __call__(self, value: int, /) -> Element: ...
    def symbols(self) -> Mapping[str, Element]: ...


class Rule(NamedTuple):
    """A `variable` z with z·c = twist(c)·z + derivation(c). The default stands for no variable.

    Attributes:
        effort: The number of products of coefficients in a product of polynomials of two sizes.
    """

    variable: str = ""
    twist: Callable[[Any], Element] | None = None
    derivation: Callable[[Any], Element] | None = None
    effort: Callable[[Size, Size], float] | None = None


class Growth:
    """The sizes of products and powers in one ring.

    Args:
        base: The ring or field of the coefficients; `None` if they are rounded, and so do not grow.
        rule: That of the variable z, if there is one.
        allowance: What is added to the limits.
    """

    def __init__(self, base: Base | None, rule: Rule | None, allowance: float = 0) -> None:
        self.exact, self._base = base is not None, cast(Base, base)  # No rounded ring is sampled.
        self._indeterminates = () if base is None else base.indeterminates
        p = getattr(base, "characteristic", 0)  # Only a field must declare it.
        self._modular_bits = p.bit_length() if isinstance(p, int) else 0
        self._variable, self._twist, self._derivation, self._effort = rule or Rule()
        self._allowance, self._products = allowance, 0.0
        self._squares: list[tuple[Element, Size]] = []
        self._orbits: dict[int | None, list[tuple[Element, Size]]] = {}

    def of_symbol(self, name: str) -> Size:
        if name == self._variable:
            return Size(degree=1)
        if name in self._indeterminates:
            return Size(inner_degrees=(*[0] * self._indeterminates.index(name), 1))
        return Size(algebraic_degree=1) if self.exact else Size(bits=1)

    def product(self, left: Size, right: Size, poles: Size | None = None) -> Size:
        """The bounds for left·right. `poles` bounds the factors of the right one's denominator."""
        if self._effort and left.degree:
            self._products += self._effort(left, right)
        if m := self._passing_degree(left, right):
            right = self._passed(self.check(right), m, left.terms, poles or right.denominator)
            if left.denominator:  # An Ore fraction holds the new terms in its denominator.
                self.check(right._replace(degree=right.degree + m))
        return left.times(right)

    def power(self, size: Size, n: int) -> Size:
        """The bounds for a power, which will be computed by repeated squaring."""
        size, n = size.inverse() if n < 0 else size, abs(n)
        if n > 1 and self._passing_degree(size, size):
            # All factors have the same denominator, of which only σ makes new ones.
            poles = size.denominator and size.denominator.power(n // 2 if self._twist else 1)
            square = self.product(half := self.power(size, n // 2), half, poles)
            return self.product(size, square, poles) if n % 2 else square
        if self._effort and size.degree and size != Size(degree=size.degree):
            halves = (size.power(n >> k) for k in range(1, n.bit_length()))
            self._products += sum(self._effort(half, half) for half in halves)
        return size.power(n)

    def check(self, size: Size) -> Size:
        """`size`, if it is within the limits on a text; else `LimitError` is raised."""
        parts, free = self.stored(size), self._allowance
        remedy = "a larger value can be computed in Python"
        for part in parts:
            inner_degree = max(part.inner_degrees, default=0)
            limits.check("the degree", part.degree, limits.EXPONENT, "", remedy)
            limits.check("the degree", inner_degree, limits.COEFFICIENT_DEGREE, "", remedy)
            limits.check("a number in it", part.bits - free, limits.NUMBER_BITS, "bits", remedy)
        memory, products = sum(x.memory for x in parts), self._products
        limits.check("its value", memory - free, limits.TEXT_BITS, "bits", remedy)
        limits.check("multiplying out", products - free, limits.TEXT_PRODUCTS, "products", remedy)
        return size

    def stored(self, size: Size) -> list[Size]:
        """The numerator and the denominator as the ring holds them.

        Algebraic symbols are reduced to coordinates, which count as monomials, and numbers are
        reduced modulo the characteristic.
        """
        below, coordinates, parts = size.denominator or _ONE, 1, []
        if below.algebraic_degree:  # To divide by such a number is to multiply by its conjugates.
            coordinates = self._algebraic_power(2 * limits.NUMBER_FIELD_DEGREE)[1]
            conjugates = below._replace(degree=0, terms=1).power(coordinates - 1)
            size = size.times(conjugates.over(conjugates))
        for part in size.parts:
            # A low algebraic degree adds too little to be worth a trial, above all to one number.
            if part.algebraic_degree > (3 if part.terms > 1 or self._indeterminates else 16):
                power, coordinates = self._algebraic_power(part.algebraic_degree)
                part = part.times(power)
            if size.monomials > 1 and below.monomials > 1:  # (tⁿ - 1)/(t - 1) has n monomials.
                part = part.times_monomials(_MANY)
            bits = self._modular_bits or part.bits
            parts.append(part._replace(bits=bits, monomials=part.monomials * coordinates))
        return parts

    def measure(self, x: Element, algebraic: bool = False) -> Size:
        """The bounds for an element, from its printed form. Coordinates count as monomials.

        With `algebraic`, it keeps its algebraic degree, as it must if it is raised to a power.
        """
        text = written(x)
        powers = set(re.findall(r"([^\W\d]\w*)(?:\^([0-9]+))?", text))
        size = _plain_sum([_ONE, *(self.of_symbol(t).power(int(n or 1)) for t, n in powers)])
        digits = max(re.findall(r"(?<![\w^])[0-9]+", text), key=len, default="1")
        count = 1 + text.count(" + ") + text.count(" - ")
        size = Size(
            bits=math.log2(count * int(digits[:9]) or 1) + len(digits[9:]) * math.log2(10),
            inner_degrees=size.inner_degrees,
            monomials=count,
            algebraic_degree=size.algebraic_degree if algebraic else 0,
        )
        return size.over(size) if re.search("/[^0-9]", text) else size

    def _generator(self, n: int | None) -> Element:
        """The nth indeterminate. `None` stands for all algebraic symbols, by 1 plus their sum."""
        symbols = self._base.symbols()
        if n is not None:
            return symbols[self._indeterminates[n]]
        own = (x for name, x in symbols.items() if name not in self._indeterminates)
        return sum(own, self._base(1))

    def _algebraic_power(self, n: int) -> tuple[Size, int]:
        """The bounds for a product of n algebraic symbols, and the number of its coordinates.

        A generator is squared k times, until its coordinates have filled up or it grows too long.
        The bits of its nth power are then about n/2ᵏ times those of the last square.
        """
        squares = self._squares = self._squares or [(self._generator(None), _ONE)]
        steps = min(n, 2 * limits.NUMBER_FIELD_DEGREE).bit_length()
        while len(squares) < steps and squares[-1][1].memory < _SAMPLE_BITS:
            x = squares[-1][0] * squares[-1][0]
            squares.append((x, self.measure(x)))
        k = min(steps, len(squares)) - 1
        size = squares[k][1]
        # The monomials that the indeterminates cannot account for are coordinates.
        coordinates = math.ceil(size.monomials / size.times_monomials(1).monomials)
        return size.power(math.ceil(n / 2**k)), coordinates

    def _passing_degree(self, left: Size, right: Size) -> int:
        """The highest m for which left·right needs zᵐ·c, with a c that may not commute with z."""
        if not (self._twist or self._derivation) or not (left.degree or left.denominator):
            return 0
        has_symbols = any(x.inner_degrees or x.algebraic_degree for x in right.parts)
        return sum(part.degree for part in left.parts) if has_symbols else 0

    def _passed(self, size: Size, m: int, terms: int, poles: Size | None) -> Size:
        """The bounds for the coefficients after a factor of degree m has passed them.

        Each of that factor's `terms` brings its own image of the poles. Each derivative brings
        another power of them, a factor δ(symbol), and an exponent. It lowers the degree of one
        indeterminate, so only a choice among several, or a twist, makes new monomials.
        """
        if self._twist:
            size = self._twisted(size, m)
            poles = self._twisted(poles, m).over(None) if poles else size.denominator
        step = poles.over(poles) if poles else _ONE
        if not self._derivation:
            return size.times(step.power(terms - 1)).times_monomials(terms)
        derivatives = [self._derivation(x) for x in self._base.symbols().values()]
        images = _plain_sum([self.measure(x) for x in derivatives])
        step = step.times(self._twisted(images, m) if self._twist else images)
        highest_exponent = sum(size.inner_degrees) + m * sum(step.inner_degrees)
        choices = len(size.inner_degrees) - (not self._twist)
        size = size.times(step.power(m)).times_monomials(terms * (m + 1) ** max(choices, 0))
        bits = size.bits + m * math.log2(1 + highest_exponent)
        return size._replace(bits=bits, terms=size.terms + m)

    def _twisted(self, size: Size, m: int) -> Size:
        """The bounds for σᵏ(c) with k ≤ m, where `size` bounds c."""
        factors = [self._image(n, m).power(d) for n, d in enumerate(size.inner_degrees) if d]
        if size.algebraic_degree:  # σ keeps heights, except for the cost of one conjugation.
            factors.append(self._image(None, m))
        if size.denominator:
            factors.append(self._twisted(size.denominator, m).inverse())
        numbers = Size(size.bits, size.degree, size.terms, algebraic_degree=size.algebraic_degree)
        return reduce(Size.times, factors, numbers).times_monomials(size.monomials)

    def _image(self, n: int | None, m: int) -> Size:
        """The bounds for σᵏ of the nth generator, with k ≤ m."""
        orbit = self._orbits.setdefault(n, [])
        while len(orbit) < min(m, _SAMPLE_STEPS):
            x, size = orbit[-1] if orbit else (self._generator(n), _ONE)
            if self._twist and size.memory < _SAMPLE_BITS:
                x = self._twist(x)
                orbit.append((x, self.measure(x)))
            else:
                orbit.append((x, self.check(self._twisted(size, 1))))
        size = max((size for _, size in orbit[:m]), key=lambda x: x.memory)
        # Later steps leave the generator's own degree as it is, and add to the rest as these did.
        others = tuple(0 if k == n else d for k, d in enumerate(size.inner_degrees))
        return size.times(Size(size.bits, inner_degrees=others).power((m - 1) // _SAMPLE_STEPS))
