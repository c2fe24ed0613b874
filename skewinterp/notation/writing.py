"""Print numbers and sums in the notation that `parse` reads; abridge that text, or typeset it.

The LaTeX is made from the printed text, so that every ring has it. It needs no package or Unicode.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context, Decimal
from fractions import Fraction

from skewinterp.lazy import gmpy2

_DECIMAL = re.compile(r"[0-9.]+(e[-+]?[0-9]+)?")
_NEGATED_QUOTIENT = re.compile(r"-(\([^()]*\)|[\w*^]+)/(\([^()]*\)|[^\W\d][\w^]*)")


def written(x: object) -> str:
    """`str`, also for rationals of any length.

    Python refuses to print long integers, and is quadratic when it agrees.
    """
    if isinstance(x, int | Fraction) and max(abs(x.numerator), x.denominator).bit_length() >= 2000:
        return str(gmpy2.mpq(x))
    return str(x)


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


_TOKEN = re.compile(r"[0-9.]+…?(?:e[-+]?[0-9]+)?|[^\W\d]\w*|\^-?[0-9]+|.", re.DOTALL)
_GREEK = {
    c: unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda")
    for c in "αβγδεζηθικλμνξπρστυφχψω"
}
_GREEK |= {c: _GREEK[c.lower()].title() for c in "ΓΔΘΛΞΠΣΥΦΨΩ"}
_GREEK |= {"ϑ": "vartheta", "ϕ": "phi", "∂": "partial"}
_SIGNS = {"*": r"\,", "…": r"\ldots ", **{c: f"\\{c}" for c in "#$%&{}"}}


def _letter(c: str) -> str:
    if c in _GREEK:
        return f"\\{_GREEK[c]} "
    if c.isascii():
        return c.replace("_", r"\_")
    plain = unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode()
    return plain or rf"\mathtt{{U{ord(c):04X}}}"


def _word(word: str) -> str:
    if word in _GREEK.values():
        return f"\\{word} "
    letters = "".join(map(_letter, word))
    return rf"\mathit{{{letters}}}" if len(word) > 1 and word.isalpha() else letters


def _name(name: str) -> str:
    """A symbol: i, j and k in bold, sqrt5 as a root, and x_n or x1 with an index."""
    if name in ("i", "j", "k"):
        return rf"\mathbf{{{name}}}"
    if root := re.fullmatch("sqrt([0-9]+)", name):
        return rf"\sqrt{{{root[1]}}}"
    # An underscore between letters or digits begins an index. Any other one is shown.
    stem, *indices = re.findall(r"[0-9]+|(?:[^0-9_]|(?<![^\W_])_|_(?![^\W_]))+", name)
    return _word(stem) + (f"_{{{','.join(map(_word, indices))}}}" if indices else "")


def _token(token: str) -> str:
    """A token other than a parenthesis: a number, an exponent, a name or a sign."""
    if token[0] in "0123456789.":
        power = re.sub(r"e\+?(-?)0*([0-9]+)", r" \\cdot 10^{\1\2}", token)
        return power.replace("…", _SIGNS["…"])
    if token[0] == "^":
        return f"^{{{token[1:]}}}"
    return _name(token) if re.match(r"\w", token) else _SIGNS.get(token) or _letter(token)


def _bare(pieces: list[str]) -> str:
    """The pieces, without the parentheses that a fraction does not need."""
    if len(pieces) == 1:
        return pieces[0].removeprefix(r"\left(").removesuffix(r"\right)")
    return "".join(pieces)


def _product(pieces: list[str]) -> str:
    """A term. All that stands before a slash goes above the line, and one power below it."""
    while "/" in pieces[1:-1]:
        at = pieces.index("/", 1)
        end = at + 2 + "".join(pieces[at + 2 : at + 3]).startswith("^")
        rest = pieces[end + (pieces[end : end + 1] == [_SIGNS["*"]]) :]
        pieces = [rf"\frac{{{_bare(pieces[:at])}}}{{{_bare(pieces[at + 1 : end])}}}", *rest]
    return "".join(pieces)


def _sum(tokens: Iterator[str]) -> str:
    """Typeset up to the parenthesis that closes."""
    done, term = [], list[str]()
    for token in tokens:
        if token == ")":
            break
        if token in "+-, ":
            done += [_product(term), token]
            term = []
        else:
            term.append(rf"\left({_sum(tokens)}\right)" if token == "(" else _token(token))
    return "".join(done) + _product(term)


def to_latex(value: object) -> str:
    r"""Typeset what `str` prints for an element or a polynomial.

    >>> print(to_latex("(1/2 + i)*z^10"))
    \left(\frac{1}{2} + \mathbf{i}\right)\,z^{10}
    >>> print(to_latex("(t1 + 1)/t1^2*∂"))
    \frac{t_{1} + 1}{t_{1}^{2}}\partial
    """
    return _sum(iter(_TOKEN.findall(str(value)))).rstrip()
