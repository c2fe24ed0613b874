"""Results as text, JSON and LaTeX."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from skewinterp.algorithms.interpolation.newton_form import NewtonForm
from skewinterp.io.files import format_document
from skewinterp.notation import brief, join_terms, shorten, to_latex
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E

_DIGITS, _TERMS, _WIDTH = 40, 24, 100
_SHORTENED = (
    "Long parts are shortened (…). For all digits use --full, --output FILE or --format json."
)


Equation = tuple[str, object]
"""A name and its value."""


class Report(NamedTuple):
    """Sentences, then equations; the same facts as a JSON document; and the exit code."""

    sentences: Sequence[str]
    equations: Sequence[Equation]
    document: Callable[[], Mapping[str, object]]
    code: int = 0


Job = Callable[[], Report]
"""Work of unknown length, which a command hands back to be watched."""


def count(n: int, noun: str) -> str:
    """A number of things, in words."""
    return f"{n:,} {noun}{'s' * (n != 1)}"


def _terms(f: Polynomial[E], whole: bool) -> list[str]:
    """The signed terms, from the highest down. Unless `whole`, only those at the ends."""
    powers = [k for k in range(f.degree, -1, -1) if f.coefficients[k] != f.ring.base.zero]
    cut = not whole and len(powers) > _TERMS
    texts = [
        join_terms([f._term(k)])
        for k in (powers[: _TERMS // 4] + powers[-_TERMS // 4 :] if cut else powers)
    ]
    texts[1:] = [f"- {text[1:]}" if text[0] == "-" else f"+ {text}" for text in texts[1:]]
    if cut:
        texts.insert(_TERMS // 4, f"+ … ({len(powers) - _TERMS // 2:,} more terms)")
    return texts or ["0"]


def _equation(name: str, value: object, whole: bool) -> str:
    parts = _terms(value, whole) if isinstance(value, Polynomial) else [str(value)]
    if not whole and isinstance(value, NewtonForm) and len(parts[0]) > 8 * _WIDTH:
        parts = [brief(parts[0], 4 * _WIDTH)]
    if not whole:
        name, *parts = (shorten(part, _DIGITS) for part in (name, *parts))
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
