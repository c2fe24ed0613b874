"""Typeset the notation, in LaTeX that needs no package and no Unicode."""

import re
import unicodedata
from collections.abc import Iterator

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


def _plain(token: str) -> str:
    """A token other than a parenthesis: a number, an exponent, a name or a sign."""
    if token[0] in "0123456789.":
        power = re.sub(r"e\+?(-?)0*([0-9]+)", r" \\cdot 10^{\1\2}", token)
        return power.replace("…", _SIGNS["…"])
    if token[0] == "^":
        return f"^{{{token[1:]}}}"
    return _name(token) if re.match(r"\w", token) else _SIGNS.get(token) or _letter(token)


class _Group(str):
    """What stands in parentheses, without them."""


def _joined(pieces: list[str]) -> str:
    return "".join(rf"\left({p}\right)" if isinstance(p, _Group) else p for p in pieces)


def _bare(pieces: list[str]) -> str:
    """The pieces, without the parentheses that a fraction does not need."""
    return pieces[0] if len(pieces) == 1 else _joined(pieces)


def _product(pieces: list[str]) -> str:
    """A term. All that stands before a slash goes above the line, and one power below it."""
    while "/" in pieces[1:-1]:
        at = pieces.index("/", 1)
        end = at + 2 + "".join(pieces[at + 2 : at + 3]).startswith("^")
        rest = pieces[end + (pieces[end : end + 1] == [_SIGNS["*"]]) :]
        pieces = [rf"\frac{{{_bare(pieces[:at])}}}{{{_bare(pieces[at + 1 : end])}}}", *rest]
    return _joined(pieces)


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
            term.append(_Group(_sum(tokens)) if token == "(" else _plain(token))
    return "".join(done) + _product(term)


def to_latex(value: object) -> str:
    r"""Typeset what `str` prints for an element or a polynomial.

    >>> print(to_latex("(1/2 + i)*z^10"))
    \left(\frac{1}{2} + \mathbf{i}\right)\,z^{10}
    >>> print(to_latex("(t1 + 1)/t1^2*∂"))
    \frac{t_{1} + 1}{t_{1}^{2}}\partial
    """
    return _sum(iter(_TOKEN.findall(str(value)))).rstrip()
