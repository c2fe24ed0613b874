"""Twisted arithmetic over GF(2^m), beside Sage. `exact_parts` has more fields."""

from functools import partial

import galois
import peers
import problems
from harness import compare, warm

from skewinterp import FiniteField, PolynomialRing, gcd


def arithmetic(m: int, degree: int, target: float) -> None:
    """Division has a dividend of twice the degree; it and the gcd are on the right side."""
    jobs = {
        "product": lambda f, g: [f * g],
        "division": lambda f, g: f.divmod(g, side="right"),
        "gcd": lambda f, g: [gcd(f, g, side="right")],
    }
    field = FiniteField(galois.GF(2**m))
    ring = PolynomialRing(field, twist=field.frobenius())
    modulus = field.galois.irreducible_poly.coeffs.tolist()[::-1]
    for name, job in jobs.items():
        f = problems.finite_polynomial(degree * (1 + (name == "division")), 2**m, seed=1)
        g = problems.finite_polynomial(degree, 2**m, seed=2)
        seconds, results = warm(partial(job, ring(f), ring(g)))
        ours = seconds, [list(map(int, h.coefficients)) for h in results]
        theirs = peers.sage("twisted", modulus, name, f, g)
        compare(f"twisted {name}, degree {degree}, GF(2^{m})", ours, "Sage", theirs, target)


def run() -> None:
    arithmetic(16, 500, 20)
