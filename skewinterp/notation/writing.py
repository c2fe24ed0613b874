"""Print numbers and sums of terms in the notation that `parse` reads; and abridge them."""

import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import Any

_DECIMAL = re.compile(r"[0-9.]+(e[-+]?[0-9]+)?")
_NEGATED_QUOTIENT = re.compile(r"-(\([^()]*\)|[\w*^]+)/(\([^()]*\)|[^\W\d][\w^]*)")


def _digits(n: int) -> str:
    if n.bit_length() < 2000:
        return str(n)
    import gmpy2  # Python refuses to print long integers, and is quadratic when it agrees.

    return str(gmpy2.mpz(n))


def format_rational(x: Any) -> str:
    """Print anything with a numerator and a denominator, of any length."""
    numerator = _digits(x.numerator)
    return numerator if x.denominator == 1 else f"{numerator}/{_digits(x.denominator)}"


def written(x: object) -> str:
    """`str`, also for rationals longer than Python agrees to print."""
    return format_rational(x) if isinstance(x, int | Fraction) else str(x)


def _term(coefficient: str, symbol: str, juxtapose: bool) -> str:
    if not symbol:
        return coefficient
    if coefficient in ("1", "-1"):
        return coefficient[:-1] + symbol
    if re.search(r"(?<![0-9.]e)[-+]", coefficient[1:]):
        if _NEGATED_QUOTIENT.fullmatch(coefficient):
            return f"-({coefficient[1:]})*{symbol}"
        return f"({coefficient})*{symbol}"
    if juxtapose and _DECIMAL.fullmatch(coefficient.removeprefix("-")):
        return coefficient + symbol
    return f"{coefficient}*{symbol}"


def join_terms(terms: Iterable[tuple[str, str]], *, juxtapose: bool = False) -> str:
    """Print Σ coefficient·symbol. With `juxtapose`, plain numbers need no `*`.

    >>> join_terms([("1 + i", "z^2"), ("0", "z"), ("-1/2", "")])
    '(1 + i)*z^2 - 1/2'
    """
    texts = [_term(c, symbol, juxtapose) for c, symbol in terms if c != "0"] or ["0"]
    return texts[0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in texts[1:])


def brief(value: object, width: int = 200) -> str:
    """Print a value for a message, with the middle cut out if it is long."""
    try:
        text = written(value)
    except ValueError:  # Python refuses to print a long integer inside it.
        text = f"a {type(value).__name__} with a very long number"
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-width // 2 :]}"


def quoted(value: object) -> str:
    """`brief`, with text in quotes."""
    return repr(brief(value)) if isinstance(value, str) else brief(value)


def shorten(text: str, digits: int) -> str:
    """Give the leading digits in place of each integer or fraction that has more than `digits`.

    >>> shorten("1/3 + 1/" + "3" * 50 + "*i", 20)
    '1/3 + 3.0000000…e-50*i'
    """
    context = Context(prec=8, rounding=ROUND_DOWN, Emin=MIN_EMIN, Emax=MAX_EMAX)

    def leading(match: re.Match[str]) -> str:
        if len(match[0]) <= digits:
            return match[0]
        ratio = context.divide(*(Decimal(f"{n[:30]}e{len(n[30:])}") for n in match.groups("1")))
        return f"{ratio:.8g}…" if abs(ratio.adjusted()) < 5 else f"{ratio:.7e}".replace("e", "…e")

    return re.sub(r"(?<![0-9.])([0-9]++)(?:/([0-9]+))?(?![.])", leading, text)
