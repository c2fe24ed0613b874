"""The report of a command, and its forms: text, JSON and LaTeX."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from skewinterp.io.saved import format_document
from skewinterp.notation import brief, join_terms, shorten, to_latex
from skewinterp.notation.writing import written
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E

_DIGITS, _TERMS, _WIDTH = 40, 24, 100
"""The most digits of a number, terms of a polynomial and characters in a line of short text."""
_SHORTENED = (
    "Long parts are shortened (…). For all digits use --full, --output FILE or --format json."
)


Equation = tuple[str, object]
"""A name and its value."""


class Report(NamedTuple):
    """What a command has found.

    Attributes:
        sentences, equations: What text and LaTeX show.
        document: Builds the same facts for JSON, if they are wanted so.
        code: The exit code.
        picture: The content of the file that --plot names.
    """

    sentences: Sequence[str]
    equations: Sequence[Equation]
    document: Callable[[], Mapping[str, object]]
    code: int = 0
    picture: bytes = b""


def count(n: int, noun: str) -> str:
    """A number of things, in words."""
    return f"{n:,} {noun}{'s' * (n != 1)}"


def _terms(f: Polynomial[E], whole: bool) -> list[str]:
    """The signed terms, from the highest down. Unless `whole`, only those at the ends."""
    powers = [k for k in range(f.degree, -1, -1) if f.coefficients[k] != f.ring.base.zero]
    cut, z = not whole and len(powers) > _TERMS, f.ring.variable
    texts = [
        join_terms([(written(f.coefficients[k]), ("", z)[k] if k < 2 else f"{z}^{k}")])
        for k in (powers[: _TERMS // 4] + powers[-_TERMS // 4 :] if cut else powers)
    ]
    texts[1:] = [f"- {text[1:]}" if text[0] == "-" else f"+ {text}" for text in texts[1:]]
    if cut:
        texts.insert(_TERMS // 4, f"+ … ({len(powers) - _TERMS // 2:,} more terms)")
    return texts or ["0"]


def _equation(name: str, value: object, whole: bool) -> str:
    parts = _terms(value, whole) if isinstance(value, Polynomial) else [str(value)]
    if not whole:
        name, *parts = (shorten(part, _DIGITS) for part in (name, *parts))
        parts = [brief(part, 4 * _WIDTH) if len(part) > 8 * _WIDTH else part for part in parts]
    gap = " " if len(" ".join([name, *parts])) < _WIDTH else "\n" + " " * (len(name) + 1)
    return f"{name} = {gap.join(parts)}"


def _text(report: Report, whole: bool) -> str:
    equations = "\n".join(_equation(name, value, whole) for name, value in report.equations)
    blocks = ["\n".join(report.sentences), equations, _SHORTENED * ("…" in equations)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _latex_name(name: str) -> str:
    if re.match("[a-z]{2}", name):
        return rf"\text{{{name}}}"
    return re.sub(r"(?<=^[a-z])[0-9]+$", r"_{\g<0>}", to_latex(name))


def _latex(report: Report) -> str:
    if not report.equations:
        return "".join(f"{sentence}\n\n" for sentence in report.sentences)
    rows = " \\\\\n".join(f"{_latex_name(name)} &= {to_latex(x)}" for name, x in report.equations)
    comments = "".join(f"% {sentence}\n" for sentence in report.sentences)
    return f"{comments}\\begin{{align*}}\n{rows}\n\\end{{align*}}\n"


def render(report: Report, form: str, whole: bool) -> str:
    """The report in the format `form`. Only text is ever shortened."""
    if form == "json":
        return format_document(report.document())
    return _latex(report) if form == "latex" else _text(report, whole)
