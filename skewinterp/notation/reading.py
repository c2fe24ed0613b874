"""Read sums, products and powers of numbers and symbols.

    sum     = product (("+" | "-") product)*
    product = signed (("*" | "/") signed | power)*      a bare power multiplies: 2i, (z-i)(z-j)
    signed  = ("+" | "-")* power
    power   = (number | symbol | "(" sum ")") [("^" | "**") integer]

`parse` reads the whole text and bounds the size of its value before it computes that value, so
that a refusal is immediate. Numbers may have any length. `plain_terms` is a faster reader for the
simplest sums, which fill large problem files.
"""

import math
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, Generic, NoReturn, Protocol, Self, TypeVar, runtime_checkable

from skewinterp import limits
from skewinterp.arithmetic import Element, fraction, power
from skewinterp.errors import LimitError, NotationError
from skewinterp.lazy import gmpy2
from skewinterp.notation.sizes import Base, Growth, Rule, Size, size_of_sum
from skewinterp.notation.writing import brief

T = TypeVar("T")
E = TypeVar("E", bound=Element)

DECIMAL = re.compile(r"[-+]?[0-9]{1,400}(?:\.[0-9]{0,400})?(?:[eE][-+]?[0-9]{1,3})?")
"""One number as programs write it."""

_PLAIN_TERM = re.compile(
    r" *([-+]?) *(?:([0-9]+)(?:\.([0-9]*))?(?:e([-+]?[0-9]{1,2}))?|(?=[a-z]))"
    r"(?:/(0*[1-9][0-9]*))?(?:(?<=[0-9])\*(?=[a-z]))?([a-z]?) *(?=[-+]|\Z)"
)


def read_integer(digits: str) -> int:
    """`int`, whatever limit Python puts on the digits."""
    return int(digits) if len(digits) < 600 else int(gmpy2.mpz(digits, 10))


def _ratio(numerator: int, denominator: int) -> Fraction:
    """The fraction in lowest terms."""
    if denominator.bit_length() < 2000:
        return Fraction(numerator, denominator)
    reduced = gmpy2.mpq(numerator, denominator)  # Python's gcd is quadratic.
    return fraction(reduced.numerator, reduced.denominator)


def _scaled(digits: int, shift: int) -> int | Fraction:
    """digits·10^shift."""
    return digits * int(10**shift) if shift >= 0 else _ratio(digits, 10**-shift)


def plain_terms(text: str, units: str) -> list[int | Fraction] | None:
    """The coefficients of 1 and of the `units`, if `text` is a plain sum as `str` prints it.

    Any other text gives `None`, and is left to `parse`.

    >>> plain_terms("2 - 0.5k", "ijk")
    [2, 0, 0, Fraction(-1, 2)]
    """
    terms: dict[str, int | Fraction] = {}
    position = 0
    while position < len(text):
        if not (match := _PLAIN_TERM.match(text, position)):
            return None
        sign, whole, decimals, exponent, divisor, unit = match.groups("")
        if unit not in units or unit in terms:
            return None
        value = _scaled(read_integer(whole + decimals or "1"), int(exponent or 0) - len(decimals))
        if divisor:
            value = _ratio(value.numerator, value.denominator * read_integer(divisor))
        terms[unit], position = -value if sign == "-" else value, match.end()
    return [terms.get(unit, 0) for unit in ("", *units)] if terms else None


_SIGNS = str.maketrans("−–·×⋅", "--***")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_THOUSANDS = re.compile(r"(?<=[0-9]\s)[0-9]{3}(?![0-9])")


@lru_cache(maxsize=32)
def _tokenizer(names: tuple[str, ...]) -> re.Pattern[str]:
    known = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"(?P<number>{_NUMBER})|(?P<symbol>{known})|\*\*|\S")


@runtime_checkable
class _HasPowers(Element, Protocol):
    def __pow__(self, n: int, /) -> Self: ...


class _Parser(Generic[E]):
    """Recursive descent, with a method for each line of the grammar.

    Each returns the bounds for its value, and notes the steps that will compute that value.

    Attributes:
        steps: Functions in postfix order, each with the number of earlier results that it takes.
    """

    def __init__(
        self,
        text: str,
        number: Callable[[int | Fraction], E],
        symbols: Mapping[str, E],
        growth: Growth,
    ) -> None:
        self.text, self.number, self.symbols, self.growth = text, number, symbols, growth
        self.tokens = _tokenizer(tuple(symbols)).finditer(text.translate(_SIGNS))
        self.steps: list[tuple[Callable[..., Any], int]] = []
        self.depth = 0
        self.token = ""
        self.advance()

    def advance(self) -> str:
        """Move to the next token, and return the one passed."""
        passed, match = self.token, next(self.tokens, None)
        self.token = match.group() if match else ""
        self.kind = match.lastgroup if match else None
        self.position = match.start() if match else len(self.text)
        return passed

    def fail(self, cause: str, error: type[NotationError] = NotationError) -> NoReturn:
        raise error(f"cannot read {brief(self.text, 60)!r}: {cause}")

    def unexpected(self, wanted: str) -> NoReturn:
        if not self.token:
            self.fail(f"the text ends where {wanted} should follow")
        where = f"at character {self.position + 1}"
        if self.token.isalpha() and self.kind is None:
            before = re.findall(r"[^\W\d]*$", self.text[: self.position][-20:])[0]
            word = before + re.findall(r"\w*", self.text[self.position :][:20])[0]
            known = ", ".join(self.symbols) or "none"
            self.fail(f"unknown symbol {word!r} {where} (known symbols: {known})")
        if _THOUSANDS.match(self.text, self.position):
            self.fail(f"a space separates thousands {where}; write the number without it")
        self.fail(f"expected {wanted} {where}, found {brief(self.token, 20)!r}")

    def nested(self, read: Callable[[], T]) -> T:
        self.depth += 1
        limits.check("the nesting depth", self.depth, limits.TEXT_DEPTH)
        result = read()
        self.depth -= 1
        return result

    def enclosed(self, read: Callable[[], T]) -> T:
        self.advance()
        result = self.nested(read)
        if self.token != ")":
            self.unexpected("')'")
        self.advance()
        return result

    def negated(self) -> bool:
        """Pass any signs, and tell whether they amount to a minus."""
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.advance() == "-"
        return negative

    def sum(self) -> Size:
        start, sizes = self.position, [self.product()]
        while self.token in ("+", "-"):
            sign = self.advance()
            sizes.append(self.product())
            self.steps.append((_OPERATIONS[sign], 2))
        return size_of_sum(sizes, self.text[start : self.position]) if len(sizes) > 1 else sizes[0]

    def product(self) -> Size:
        size = self.signed()
        while self.token in ("*", "/", "(") or self.kind == "symbol":
            sign = self.advance() if self.token in ("*", "/") else "*"
            factor = self.signed()
            size = self.growth.product(size, factor.inverse() if sign == "/" else factor)
            self.steps.append((_OPERATIONS[sign], 2))
        return size

    def signed(self) -> Size:
        negative, size = self.negated(), self.power()
        if negative:
            self.steps.append((operator.neg, 1))
        return size

    def power(self) -> Size:
        is_group, size = self.token == "(", self.atom()
        if self.token not in ("^", "**"):
            return size
        self.advance()
        n = self.exponent()
        self.steps.append((lambda x: self.raised(x, n), 1))
        return self.growth.power(self.growth.check(size) if is_group else size, n)

    def exponent(self) -> int:
        sign = -1 if self.negated() else 1
        if self.token == "(":
            n = self.enclosed(self.exponent)
        elif self.kind == "number" and self.token.isdigit():
            n = read_integer(self.advance())
        else:
            self.unexpected("a whole number as exponent")
        limits.check("an exponent", abs(n), limits.EXPONENT)
        if self.token in ("^", "**"):
            self.advance()
            upper = self.nested(self.exponent)
            if upper < 0:
                self.fail("an exponent must be a whole number")
            limits.check("an exponent", abs(n) ** min(upper, 64), limits.EXPONENT)
            n **= upper
        return sign * n

    def atom(self) -> Size:
        if self.token == "(":
            return self.enclosed(self.sum)
        if self.kind == "symbol":
            name = self.advance()
            self.steps.append((lambda: self.symbols[name], 0))
            return self.growth.of_symbol(name)
        if self.kind != "number":
            self.unexpected("a number, a symbol or '('")
        digits, shift = (read_integer(self.token), 0) if self.token.isdigit() else self.decimal()
        self.advance()
        self.steps.append((lambda: self.number(_scaled(digits, shift)), 0))
        return Size(math.log2(digits or 1) + abs(shift) * math.log2(10))

    def decimal(self) -> tuple[int, int]:
        """The digits of this token, and the power of 10 that multiplies them."""
        mantissa, _, exponent = self.token.lower().partition("e")
        names = tuple(x for x in self.symbols if x[:1] in "eE" and (self.growth.exact or x != "e"))
        if exponent and self.text.startswith(names, self.position + len(mantissa)):
            self.fail(f"{self.token} may be a decimal or hold a symbol; write * after {mantissa}")
        whole, _, decimals = mantissa.partition(".")
        shift = read_integer(exponent.removeprefix("+") or "0")
        limits.check("the exponent of a decimal", abs(shift), limits.EXPONENT)
        return read_integer(whole + decimals), shift - len(decimals)

    def raised(self, x: E, n: int) -> E:
        """xⁿ, also for a user's elements that have no powers."""
        if isinstance(x, _HasPowers):
            return x**n
        one = self.number(1)
        return power(one / x if n < 0 else x, abs(n), one)


def parse(
    text: str,
    number: Callable[[int | Fraction], E],
    symbols: Mapping[str, E],
    base: Base | None = None,
    rule: Rule | None = None,
) -> E:
    """Compute the value of `text`, keeping the order of its products.

    >>> parse("1/2x + 2.5e-1", Fraction, {"x": Fraction(3)})
    Fraction(7, 4)

    `number` turns each literal into a value. `base` and `rule` are as in `Growth`. `2E-1` is
    refused as ambiguous beside a symbol E; and `2e-1` beside e over a `base`, whose values are
    exact and never print so.
    """
    parser = _Parser(text, number, symbols, Growth(base, rule, limits.PER_CHARACTER * len(text)))
    try:
        size = parser.sum()
        operations = {function for function, count in parser.steps if count}
        if operations - {operator.add, operator.sub, operator.neg}:  # A mere sum cannot grow.
            parser.growth.check(size)
    except LimitError as error:
        parser.fail(str(error), LimitError)
    if parser.token:
        parser.unexpected("an operator")
    stack: list[E] = []
    try:
        for function, count in parser.steps:
            first = len(stack) - count
            stack[first:] = [function(*stack[first:])]
    except ZeroDivisionError:
        parser.fail("division by zero")
    except ArithmeticError:
        parser.fail("the value is out of the field's range")
    return stack[0]
