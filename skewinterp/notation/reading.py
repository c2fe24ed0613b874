"""Read sums, products and powers of numbers and symbols.

    sum     = product (("+" | "-") product)*
    product = signed (("*" | "/") signed | power)*      a bare power multiplies: 2i, (z-i)(z-j)
    signed  = ("+" | "-")* power
    power   = (number | symbol | "(" sum ")") [("^" | "**") integer]

The whole text is parsed and its size estimated before any arithmetic is done, so that a
refusal is immediate.
"""

import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple, NoReturn, TypeVar

from skewinterp.arithmetic import power
from skewinterp.errors import LimitError, NotationError
from skewinterp.notation.literals import read_integer, scaled
from skewinterp.notation.sizes import Effort, Size
from skewinterp.notation.writing import brief

T = TypeVar("T")
_Value = Any
"""What the caller's numbers and symbols are: anything with the operators of a ring."""

MAX_DEPTH = 100
MAX_EXPONENT = 100_000
"""The limit for powers, for the exponent of a decimal, and for the degree."""
MAX_GROWTH = 2**23
"""Bits that the powers in one text may create, beyond an allowance for each character."""
MAX_PRODUCTS = 2**20
"""Slow products of coefficients that one text may ask for, beyond the same allowance."""

_SIGNS = str.maketrans("−–·×⋅", "--***")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_GROUP = re.compile(r"(?<=[0-9]\s)[0-9]{3}(?![0-9])")


class _Node(NamedTuple):
    """A parsed expression: how to compute it, and an estimate of its size."""

    compute: Callable[[], _Value]
    size: Size


@lru_cache(maxsize=32)
def _tokenizer(names: tuple[str, ...]) -> re.Pattern[str]:
    known = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"(?P<number>{_NUMBER})|(?P<symbol>{known})|\*\*|\S")


class _Parser:
    def __init__(
        self,
        text: str,
        number: Callable[[int | Fraction], _Value],
        symbols: Mapping[str, _Value],
        variable: str | None,
        indeterminates: Collection[str],
        effort: Effort | None,
        exact: bool,
    ) -> None:
        self.text, self.number, self.symbols = text, number, symbols
        self.sizes = dict.fromkeys(indeterminates, Size(inner=1)) | {variable or "": Size(degree=1)}
        self.tokens = _tokenizer(tuple(symbols)).finditer(text.translate(_SIGNS))
        self.budget: float = MAX_GROWTH + 256 * len(text)
        self.effort, self.products = effort, MAX_PRODUCTS + 256.0 * len(text)
        self.like_exponents = tuple(n for n in symbols if n[:1] in "eE" and (exact or n != "e"))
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
        place = f"at character {self.position + 1}"
        if self.token.isalpha() and self.kind is None:
            before = re.findall(r"[^\W\d]*$", self.text[: self.position][-20:])[0]
            word = before + re.findall(r"\w*", self.text[self.position :][:20])[0]
            known = ", ".join(self.symbols) or "none"
            self.fail(f"unknown symbol {word!r} {place} (known symbols: {known})")
        if _GROUP.match(self.text, self.position):
            self.fail(f"a space separates thousands {place}; write the number without it")
        self.fail(f"expected {wanted} {place}, found {brief(self.token, 20)!r}")

    def limit(self, what: str, value: float, most: int) -> None:
        if abs(value) > most:
            self.fail(f"{what} exceeds the limit of {most:,}", LimitError)

    def spend(self, bits: float) -> None:
        self.budget -= bits
        if self.budget < 0:
            self.fail(f"its powers exceed the limit of {MAX_GROWTH:,} bits", LimitError)

    def times(self, left: Size, right: Size) -> Size:
        self.limit("the degree", left.degree + right.degree, MAX_EXPONENT)
        self.products -= self.effort(left, right) if self.effort else 0
        if self.products < 0:
            self.fail(f"multiplying out exceeds the limit of {MAX_PRODUCTS:,} products", LimitError)
        return left.times(right)

    def nested(self, rule: Callable[[], T]) -> T:
        self.depth += 1
        self.limit("the nesting depth", self.depth, MAX_DEPTH)
        result = rule()
        self.depth -= 1
        return result

    def enclosed(self, rule: Callable[[], T]) -> T:
        self.advance()
        result = self.nested(rule)
        if self.token != ")":
            self.unexpected("')'")
        self.advance()
        return result

    def negated(self) -> bool:
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.advance() == "-"
        return negative

    def sum(self) -> _Node:
        nodes, signs = [self.product()], []
        while self.token in ("+", "-"):
            signs.append(self.advance())
            nodes.append(self.product())
        if not signs:
            return nodes[0]
        return _Node(_fold(nodes, signs), Size.of_sum([node.size for node in nodes]))

    def product(self) -> _Node:
        nodes, signs = [self.signed()], []
        while self.token in ("*", "/", "(") or self.kind == "symbol":
            signs.append(self.advance() if self.token in ("*", "/") else "*")
            nodes.append(self.signed())
        if not signs:
            return nodes[0]
        return _Node(_fold(nodes, signs), reduce(self.times, (node.size for node in nodes)))

    def signed(self) -> _Node:
        negative, node = self.negated(), self.power()
        return node._replace(compute=lambda: -node.compute()) if negative else node

    def power(self) -> _Node:
        base = self.atom()
        if self.token not in ("^", "**"):
            return base
        self.advance()
        n = self.exponent()
        size = base.size.power(abs(n))
        self.limit("the degree", max(size.degree, size.inner), MAX_EXPONENT)
        self.spend(size.bits * size.terms * (size.inner + 1))
        for half in range(1, abs(n).bit_length()) if size.degree else ():
            self.times(*[base.size.power(abs(n) >> half)] * 2)
        return _Node(lambda: self.raised(base.compute(), n), size)

    def raised(self, x: _Value, n: int) -> _Value:
        if hasattr(x, "__pow__"):
            return x**n
        one = self.number(1)
        return power(one / x if n < 0 else x, abs(n), one)

    def exponent(self) -> int:
        sign = -1 if self.negated() else 1
        if self.token == "(":
            n = self.enclosed(self.exponent)
        elif self.kind == "number" and self.token.isdigit():
            n = read_integer(self.advance())
        else:
            self.unexpected("a whole number as exponent")
        self.limit("an exponent", n, MAX_EXPONENT)
        if self.token in ("^", "**"):
            self.advance()
            upper = self.nested(self.exponent)
            if upper < 0:
                self.fail("an exponent must be a whole number")
            self.limit("an exponent", abs(n) ** min(upper, 64), MAX_EXPONENT)
            n **= upper
        return sign * n

    def atom(self) -> _Node:
        if self.token == "(":
            return self.enclosed(self.sum)
        if self.kind == "symbol":
            name = self.advance()
            return _Node(lambda: self.symbols[name], self.sizes.get(name, Size(bits=1)))
        if self.kind != "number":
            self.unexpected("a number, a symbol or '('")
        mantissa, _, exponent = self.token.lower().partition("e")
        if exponent and self.text.startswith(self.like_exponents, self.position + len(mantissa)):
            self.fail(f"{self.token} may be a decimal or hold a symbol; write * after {mantissa}")
        self.advance()
        whole, _, decimals = mantissa.partition(".")
        shift = read_integer(exponent.removeprefix("+") or "0")
        self.limit("the exponent of a decimal", shift, MAX_EXPONENT)
        self.spend(abs(shift) * math.log2(10))
        digits, shift = read_integer(whole + decimals), shift - len(decimals)
        return _Node(
            lambda: self.number(scaled(digits, shift)),
            Size(math.log2(digits or 1) + abs(shift) * math.log2(10)),
        )


def _fold(nodes: list[_Node], signs: list[str]) -> Callable[[], _Value]:
    def compute() -> _Value:
        value = nodes[0].compute()
        for sign, node in zip(signs, nodes[1:], strict=True):
            value = _OPERATIONS[sign](value, node.compute())
        return value

    return compute


def parse(
    text: str,
    number: Callable[[int | Fraction], T],
    symbols: Mapping[str, T],
    variable: str | None = None,
    *,
    indeterminates: Collection[str] = (),
    effort: Effort | None = None,
    exact: bool = False,
) -> T:
    """Compute the value of `text`, keeping the order of its products.

    `number` turns each literal into a value. `variable` is the symbol whose degree is limited,
    as is that in the `indeterminates` of its coefficients.
    `effort` counts the slow products of coefficients in a product of polynomials.
    `2E-1` is refused beside a symbol E; and `2e-1` beside e, if values are `exact` and so never
    printed that way.

    >>> parse("1/2x + 2.5e-1", Fraction, {"x": Fraction(3)})
    Fraction(7, 4)
    """
    parser = _Parser(text, number, symbols, variable, indeterminates, effort, exact)
    node = parser.sum()
    if parser.token:
        parser.unexpected("an operator")
    try:
        value: T = node.compute()
    except ZeroDivisionError:
        parser.fail("division by zero")
    except ArithmeticError:
        parser.fail("the value is out of the field's range")
    return value
