"""Division, Euclid and linear factors over rational quaternions, against the generic code."""

import math
import random
from fractions import Fraction

import pandas as pd
import pytest

from skewinterp import (
    GMPRationals,
    PolynomialRing,
    QuaternionAlgebra,
    Rationals,
    Shortcuts,
    class_polynomial,
    gcd,
    lcm,
    xgcd,
)
from skewinterp.linalg.reconstruction import primes_in

ALGEBRAS = [
    QuaternionAlgebra(GMPRationals()),
    QuaternionAlgebra(Rationals(), "-1/2", "5/9"),
]


def rings(H):
    """The ring that takes these shortcuts at every size, and the one that takes none."""
    fast, plain = PolynomialRing(H), PolynomialRing(H)
    fast.core.shortcuts, plain.core.shortcuts = H.shortcuts(None), Shortcuts()
    fast.core.shortcuts.thresholds = dict.fromkeys(
        ["divide", "gcd", "xgcd", "lcm", "linear_factors"], 0
    )
    return fast, plain


def drawn(R, draw, degree):
    def scalar():
        return Fraction(draw.randint(-9, 9), draw.choice((1, 1, 2, 5)))

    return R([R.base(scalar() or 1, scalar(), scalar(), scalar()) for _ in range(degree + 1)])


def assert_agree(H, f, g, side):
    fast, plain = ([R(h.coefficients) for h in (f, g)] for R in rings(H))
    for job in gcd, lcm, xgcd, lambda f, g, side: f.divmod(g, side=side):
        assert job(*fast, side=side) == job(*plain, side=side)


@pytest.mark.parametrize("H", ALGEBRAS)
@pytest.mark.parametrize(
    "degrees", [(5, 5, 0), (2, 6, 3), (7, 1, 1), (0, 0, 2), (0, 3, 2), (3, 0, 1), (2, 0, 0)]
)
def test_division_and_euclid(H, degrees, side):
    R = PolynomialRing(H)
    f, g, h = (drawn(R, random.Random(n + degree), degree) for n, degree in enumerate(degrees))
    mul = R.core.view(side).mul
    assert_agree(H, mul(f, h), mul(g, h), side)


@pytest.mark.parametrize(
    ("f", "g"), [("z^12 - 1", "z^8 - 1"), ("z^9 + i", "z^4 + j*z"), ("j*z^5 + k", "3z^2 + 1")]
)
def test_sparse_and_central_polynomials(f, g, side):
    R = PolynomialRing(ALGEBRAS[0])
    assert_agree(R.base, R(f), R(g), side)


@pytest.mark.parametrize("count", [1, 8, 40])
def test_unlucky_primes(count, side):
    R, n = PolynomialRing(ALGEBRAS[0]), math.prod(list(primes_in(0))[:count])
    z, h = R.gen(), R("z^2 - j")
    for f, g in (z - n, z), (z**2 + 1, n * z + R("i")), (z**3 + n * z + 1, z**2), (n * z + 1, z):
        assert_agree(R.base, h * f * h, h * g * h, side)


@pytest.mark.parametrize("H", ALGEBRAS)
def test_linear_factors(H, side):
    R, _ = rings(H)
    points = H.elements(["1 + i", "1 - i", "1/2", "j/3 + 2", "1/2", "1 + i", "k - 1/5"])
    mul, rest = R.core.view(side).mul, R("(2 + j)*z^2/7 + k")
    f = math.prod((R.gen() - x for x in points[:4]), start=rest)
    f = math.prod((R.gen() - x for x in points[4:]), start=f)
    roots, quotient = R.core.shortcuts.linear_factors(f.coefficients, points, side)
    assert roots[:2] == points[:2]
    assert [class_polynomial(R, x) for x in roots] == [class_polynomial(R, x) for x in points]
    product = R(quotient)
    for x in reversed(roots):
        product = mul(product, R.gen() - x)
    assert product == f


@pytest.mark.parametrize("columns", [range(4), "wxyz"])
def test_values_at_the_rows_of_a_frame(columns, side):
    f, rows = PolynomialRing(ALGEBRAS[0])("z^9 + i*z + 1"), [[1, 2, 0, 5], [0, 3, 1, 1]]
    values = f.evaluate_many(pd.DataFrame(rows, columns=list(columns)), side=side)
    assert values == [f.evaluate(row, side=side) for row in rows]
