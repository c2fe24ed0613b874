"""Print sums of terms in the notation that `parse` reads."""

import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import Any

_DECIMAL = re.compile(r"[0-9.]+(e[-+]?[0-9]+)?")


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


_POWER = r"[^\W\d]\w*(?:\^[0-9]+)?"
_ABOVE = rf"(?<![^-( ])(?:\(([^()/]+)\)|((?:[0-9]+\*)?{_POWER}|[0-9]+))"
_BELOW = rf"(?:\(([^()/]+)\)|({_POWER}))"
_GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|"
    "psi|omega"
)

_LATEX = (
    (rf"\((-?){_ABOVE}/{_BELOW}\)(?=\*)", r"\1\\frac{\2\3}{\4\5}"),
    (rf"{_ABOVE}/{_BELOW}", r"\\frac{\1\2}{\3\4}"),
    (r"\+ -", "- "),
    (rf"\b({_GREEK})(?![A-Za-z])", r"\\\1"),
    (r"\b(?<![.^])([0-9]+)/([0-9]+)\*?", r"\\frac{\1}{\2}"),
    (r"\^([0-9]+)", r"^{\1}"),
    (r"(?<=[0-9…])e\+?(-?)0*([0-9]+)", r" \\cdot 10^{\1\2}"),
    (r"(?<![A-Za-z\\])([ijk])\b", r"\\mathbf{\1}"),
    (r"\bsqrt([0-9]+)", r"\\sqrt{\1}"),
    (r"\*", r"\\,"),
    ("…", r"\\ldots "),
    (r"\(", r"\\left("),
    (r"\)", r"\\right)"),
)


def to_latex(value: object) -> str:
    r"""Typeset what `str` prints for an element or a polynomial.

    >>> print(to_latex("(1/2 + i)*z^10"))
    \left(\frac{1}{2} + \mathbf{i}\right)\,z^{10}
    """
    text = str(value)
    for pattern, replacement in _LATEX:
        text = re.sub(pattern, replacement, text)
    return text
