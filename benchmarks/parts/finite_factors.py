"""Factors and reduced norms of twisted polynomials over finite fields, beside Sage."""

import sys

import problems
from harness import compare, sage, warm
from parts.finite import field

from skewinterp import PolynomialRing, factor, reduced_norm

SAGE = """
K = GF({p}**{m}, "t", modulus=PolynomialRing(GF({p}), "x")({modulus}))
S = OrePolynomialRing(K, K.frobenius_endomorphism(), "z")
given = [K.from_integer(c) for c in {coefficients}]
"""


def _rows(p: int, m: int, target: float) -> None:
    """Sage remembers factors and norms, so each of its runs starts from a new polynomial."""
    base = field(p, m)
    ring = PolynomialRing(base, twist=base.frobenius())

    def problem(degree: int, seed: int):
        given = [*problems.finite_polynomial(degree - 1, base.order, seed), 1]
        modulus = list(base._modulus.coefficients)
        return ring(given), SAGE.format(p=p, m=m, modulus=modulus, coefficients=given)

    f, setup = problem(200, seed=1)
    seconds, found = warm(lambda: factor(f))
    if found.expand() != f:
        sys.exit("the product of the factors is not the polynomial")
    degrees = "sorted(int(g.degree()) for g, n in result for _ in range(n))"
    ours = seconds, sorted(g.degree for g in found.factors)
    theirs = sage(setup, "S(given).factor()", degrees)
    job = f"factor, degree 200, GF({p}^{m}), {len(found.factors)} factors"
    compare(job, ours, "Sage", theirs, target)

    f, setup = problem(500, seed=1)
    seconds, norm = warm(lambda: reduced_norm(f))
    ours = seconds, list(map(int, norm.coefficients[::m]))
    theirs = sage(setup, "S(given).reduced_norm(var='x')", "[int(c) for c in result.list()]")
    compare(f"reduced norm, degree 500, GF({p}^{m})", ours, "Sage", theirs, target)


def run() -> None:
    """Factorisations need not be unique, so the degrees of the factors are compared."""
    _rows(2, 8, target=3)
    _rows(5, 3, target=1)
