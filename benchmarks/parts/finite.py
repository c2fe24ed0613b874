"""Finite fields beside FLINT: ordinary arithmetic, twisted products and interpolation."""

import random
import sys
from functools import partial

import flint
import problems
from harness import compare, report, warm

from skewinterp import FiniteField, PolynomialRing, gcd, interpolate, minimal_polynomial
from skewinterp.rings.finite.field import Modulus

JOBS = {
    "product": (lambda f, g: [f * g], lambda f, g: [f * g]),
    "division": (divmod, divmod),
    "gcd": (lambda f, g: [gcd(f, g, side="right")], lambda f, g: [f.gcd(g)]),
}


def field(p: int, m: int = 1) -> FiniteField:
    """GF(p^m) with FLINT's modulus. galois would take seconds to build each."""
    modulus = flint.fq_default_ctx(p, m).modulus().coeffs() if m > 1 else (0, 1)
    return FiniteField(Modulus(p, tuple(map(int, modulus))))


def _ordinary(p: int, name: str, degree: int) -> None:
    """Both sides go from lists of integers to lists of integers."""
    ring = PolynomialRing(field(p))

    def ours(job, f, g):
        return [list(map(int, h.coefficients)) for h in job(ring(f), ring(g))]

    def theirs(job, f, g):
        results = job(flint.nmod_poly(f, p), flint.nmod_poly(g, p))
        return [list(map(int, h.coeffs())) for h in results]

    for operation, (own, peer) in JOBS.items():
        f = problems.finite_polynomial(degree * (1 + (operation == "division")), p, seed=1)
        g = problems.finite_polynomial(degree, p, seed=2)
        times = warm(partial(ours, own, f, g)), warm(partial(theirs, peer, f, g))
        compare(f"{operation}, degree {degree:,}, {name}", times[0], "FLINT", times[1], 0.2)


def _twisted_product(p: int, m: int, degree: int) -> None:
    """The peer multiplies without a twist, so the answer is checked as an operator."""
    base = field(p, m)
    ring = PolynomialRing(base, twist=base.frobenius())
    f, g = (ring(problems.finite_polynomial(degree, base.order, seed)) for seed in (1, 2))
    seconds, product = warm(lambda: f * g)
    b, a = base.random_element(1), base.primitive_element()
    if product.operator_evaluate(b, at=a) != f.operator_evaluate(
        g.operator_evaluate(b, at=a), at=a
    ):
        sys.exit(f"the twisted product over GF({p}^{m}) is not the composition")
    context = flint.fq_default_ctx(p, m, fq_type="FQ_NMOD")
    u, v = (
        flint.fq_default_poly_ctx(context)([context(c.digits()) for c in h.coefficients])
        for h in (f, g)
    )
    job = f"twisted product, degree {degree:,}, GF({p}^{m})"
    report(job, seconds, f"{m} FLINT products", m * warm(lambda: u * v)[0], 0.2, "checked")


def _product(factors: list[flint.nmod_poly]) -> flint.nmod_poly:
    """The product, by halves."""
    half = len(factors) // 2
    return _product(factors[:half]) * _product(factors[half:]) if half else factors[0]


def _lagrange(p: int, nodes: list[int], values: list[int]) -> flint.nmod_poly:
    """Σ c/M'(a)·M/(z - a), as a user of FLINT would write it."""
    z, f = flint.nmod_poly([0, 1], p), flint.nmod_poly([], p)
    product = _product([z - a for a in nodes])
    slope = product.derivative()
    for a, c in zip(nodes, values, strict=True):
        f += product // (z - a) * (c / slope(a))
    return f


def _interpolation(p: int, count: int) -> None:
    """Interpolation, the minimal polynomial and many values."""
    ring, draw = PolynomialRing(field(p)), random.Random(0)
    nodes, values = draw.sample(range(p), count), draw.choices(range(p), k=count)
    conditions, z = list(zip(nodes, values, strict=True)), flint.nmod_poly([0, 1], p)
    f, g = ring(values), flint.nmod_poly(values, p)
    jobs = {
        ("interpolation", "Lagrange on FLINT", 2): (
            lambda: interpolate(ring, right=conditions).polynomial.coefficients,
            lambda: _lagrange(p, nodes, values).coeffs(),
        ),
        ("minimal polynomial", "a product tree in FLINT", 0.2): (
            lambda: minimal_polynomial(ring, nodes, side="right").coefficients,
            lambda: _product([z - a for a in nodes]).coeffs(),
        ),
        ("values", "Horner in FLINT", 0.2): (
            lambda: f.evaluate_many(nodes, side="right"),
            lambda: list(map(g, nodes)),
        ),
    }
    for (name, peer, target), pair in jobs.items():
        ours, theirs = ((seconds, list(map(int, found))) for seconds, found in map(warm, pair))
        compare(f"{name}, {count:,} nodes, GF({p})", ours, peer, theirs, target)


def _twisted_interpolation(p: int, count: int) -> None:
    """The peer has no twist and a smaller field, so the answer is checked by its values."""
    values = random.Random(0).choices(range(p), k=count)
    peer = warm(partial(_lagrange, p, list(range(count)), values))[0]
    base = field(p, 2)
    twisted = PolynomialRing(base, twist=base.frobenius())
    nodes = [base.primitive_element() ** k for k in range(count)]
    conditions = list(zip(nodes, values, strict=True))
    seconds, f = warm(lambda: interpolate(twisted, right=conditions).polynomial)
    if f.evaluate_many(nodes, side="right") != values:
        sys.exit("the twisted interpolant misses its conditions")
    job = f"twisted interpolation, {count:,} nodes, GF({p}^2)"
    report(job, seconds, f"untwisted Lagrange over GF({p})", peer, 0.2, "checked")


def run() -> None:
    """Division has a dividend of twice the degree."""
    _ordinary(65537, "GF(65537)", 2000)
    _ordinary(2**61 - 1, "GF(2^61 - 1)", 2000)
    for degree in 2000, 20000:
        for p, m in (2, 8), (5, 3), (65537, 2), (3, 10):
            _twisted_product(p, m, degree)
    for count in 1000, 10000:
        _interpolation(65537, count)
    _twisted_interpolation(65537, 1000)
