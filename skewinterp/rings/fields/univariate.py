"""FLINT's polynomials in one variable: conversions, and norms."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from skewinterp.arithmetic import fraction
from skewinterp.notation import format_rational, join_terms
from skewinterp.notation.reading import Expression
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


def square_free_norm(f: Sequence[Poly], modulus: Poly) -> tuple[int, Poly]:
    """An s such that the norm of f(x - s·a) is square-free, and that norm, for a square-free f."""
    from flint import fmpq_mpoly_ctx, fmpq_poly

    ring = fmpq_mpoly_ctx.get(("a", "x"))
    a, x = ring.gens()
    field, *coefficients = (
        ring.from_dict({(k, 0): c for k, c in enumerate(g.coeffs()) if c}) for g in (modulus, *f)
    )
    for s in count():
        shifted = ring.constant(0)
        for c in reversed(coefficients):
            shifted = (shifted * (x - s * a) + c) % field
        terms = field.resultant(shifted, "a").to_dict()
        norm = fmpq_poly([terms.get((0, k), 0) for k in range(modulus.degree() * len(f))])
        if norm.gcd(norm.derivative()).is_one():
            break
    return s, norm
