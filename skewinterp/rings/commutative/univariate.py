"""FLINT's polynomials in one variable: to and from scalars, text and SymPy."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from skewinterp.arithmetic import fraction
from skewinterp.notation import format_rational, join_terms
from skewinterp.notation.expressions import Expression
from skewinterp.rings.protocols import Scalar

Poly = Any
"""An `fmpz_poly`, `fmpq_poly`, `nmod_poly` or `fmpz_mod_poly`."""


def rational_poly(coefficients: Iterable[Scalar]) -> Poly:
    """The `fmpq_poly` with these rational coefficients, lowest first."""
    from flint import fmpq, fmpq_poly

    return fmpq_poly([fmpq(int(c.numerator), int(c.denominator)) for c in coefficients])


def fractions(f: Poly) -> list[Fraction]:
    """The coefficients, lowest first. A residue gives its least non-negative integer."""
    return [fraction(c.p, c.q) if hasattr(c, "q") else Fraction(int(c)) for c in f.coeffs()]


def as_text(f: Poly, name: str) -> str:
    """f in the notation."""
    terms = [
        (format_rational(c), ("", name)[k] if k < 2 else f"{name}^{k}")
        for k, c in enumerate(fractions(f))
    ]
    return join_terms(reversed(terms))


def expression(f: Poly, name: str) -> Expression:
    """f as an expression of SymPy."""
    import sympy

    x = sympy.Symbol(name)
    return sympy.Add(*(sympy.Rational(c) * x**k for k, c in enumerate(fractions(f))))
