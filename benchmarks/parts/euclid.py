"""Divisors, linear factors and ideals over the quaternions, beside the release."""

from harness import compare, here, release

SETUP = """
import math
R = PolynomialRing(backend("gmp"))
def drawn(degree, seed):
    return R([R.base(x) for x in problems.small_quaternions(degree + 1, seed)])
def digest(polynomials):
    return [hash(c) for f in polynomials for x in f.coefficients for c in R.base.coordinates(x)]
"""
WARM_UP = "xgcd(drawn(12, 1), drawn(12, 2), side='left')"

PAIR = "f, g = drawn({0}, 1), drawn({0}, 2)"
SHARING = "f, g = (drawn(50, 3) * drawn(50, seed) for seed in (1, 2))"
FACTORED = """
roots = {(x[0], sum(c * c for c in x)): x for x in problems.small_quaternions(900, 1)}
small = sorted(roots.values(), key=lambda x: max(map(abs, x)))[:100]
f = math.prod((R.gen() - R.base(x) for x in small), start=R.one)
"""
MEETING = "f, g = drawn(29, 1) * R('z - i'), R('z - j') * drawn(29, 2)"

JOBS = [
    ("gcd, degree 100, coprime", PAIR.format(100), "[gcd(f, g, side='left')]", 5),
    ("gcd, degree 100, common factor of 50", SHARING, "[gcd(f, g, side='left')]", 5),
    ("linear factors, degree 100", FACTORED, "zeros(f, side='left').factors", 5),
    ("xgcd, degree 50", PAIR.format(50), "xgcd(f, g, side='left')", 1),
    ("lcm, degree 50", PAIR.format(50), "[lcm(f, g, side='right')]", 1),
    ("basis of a quasi-ideal, degrees 30", MEETING, "QuasiIdeal(f, g).basis", 1),
    (
        "two congruences, degrees 30",
        MEETING,
        "[solve_congruences(left=(f * f + g, f), right=(f * f + g, g)).polynomial]",
        1,
    ),
]


def run() -> None:
    """Coordinates are in [-9, 9]. The linear factors have smaller ones, and distinct classes."""
    for name, data, job, target in JOBS:
        arguments = f"{SETUP}\n{data}", job, "digest(result)", WARM_UP
        compare(f"exact {name}", here(*arguments), "release", release(*arguments), target)
