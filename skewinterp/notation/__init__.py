"""Text to elements and back. Text is parsed, never passed to `eval`."""

from skewinterp.notation.reading import parse, plain_terms
from skewinterp.notation.writing import brief, join_terms, quoted, shorten, to_latex, written

__all__ = [
    "brief",
    "join_terms",
    "parse",
    "plain_terms",
    "quoted",
    "shorten",
    "to_latex",
    "written",
]
