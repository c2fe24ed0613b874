import random

import galois
import numpy as np
import pytest
from support import GF4, GF9, GF256, finite_field

from skewinterp import FiniteField, PolynomialRing, gcd, interpolate
from skewinterp.rings.shortcuts import Shortcuts


@pytest.fixture(scope="module", params=[2**8, 31, 2**89 - 1])
def GF(request):
    return galois.GF(request.param, compile="python-calculate")


def test_arithmetic_is_that_of_galois(GF):
    K = FiniteField(GF)
    for a, b in GF.Random((20, 2), low=1, seed=0):
        x, y = K(a), K(int(b))
        assert x == a
        assert list(map(K.to_galois, (x + y, x - y, x * y, x / y, x**-3))) == [
            *(a + b, a - b, a * b, a / b, a**-3)
        ]


def test_untwisted_interpolation_is_lagrange_poly(GF, side):
    K, x, y = FiniteField(GF), GF([0, 1, 5, 17, 30, 9]), GF.Random(6, seed=1)
    f = interpolate(PolynomialRing(K), **{side: zip(x, y, strict=True)}).polynomial
    assert galois.Poly(K.to_galois(f.coefficients), order="asc") == galois.lagrange_poly(x, y)
    values = f.evaluate_many(x, side=side)
    assert type(values) is GF
    assert np.array_equal(values, y)


def test_fields_are_known_by_their_modulus():
    assert FiniteField(galois.GF(2**8)) == GF256
    assert GF256.galois is galois.GF(2**8)
    aes = finite_field(2, 1, 1, 0, 1, 1, 0, 0, 0, 1)
    assert aes(0x57) * aes(0x83) == 0xC1
    for job in (lambda: aes(1) + GF256(1)), (lambda: aes(galois.GF(2**8)(1))):
        with pytest.raises(TypeError, match="cannot mix"):
            job()


def test_bare_integers_are_taken_only_where_they_are_unambiguous():
    assert GF9(5) * 2 == GF9(5) + GF9(5) == -GF9(5)
    with pytest.raises(TypeError, match=r"K\(3\).*K.scalar\(3\)"):
        GF9(5) * 3
    with pytest.raises(ValueError, match="from 0 to 8"):
        GF9(9)
    with pytest.raises(TypeError, match="galois.GF"):
        FiniteField(256)


def test_frobenius_and_conjugation():
    x = GF256(77)
    assert GF256.frobenius(3)(x) == x**8
    assert GF256.frobenius(3).inverse()(x**8) == x
    assert x.conjugate() == x**16


@pytest.mark.parametrize(
    ("K", "power"),
    [
        (GF4, 0),
        (GF256, 3),
        (finite_field(2, 1, 1, 0, 1, 1, 0, 0, 0, 1), 2),
        (finite_field(2, 1, 1, 0, 1, 1, *[0] * 59, 1), 1),
        (finite_field(3, 1, 2, 0, 1), 1),
        (finite_field(4091, 1, 0, 1), 1),
    ],
)
def test_long_polynomials_with_and_without_vectors(K, power, side):
    fast, plain = (PolynomialRing(K, twist=K.frobenius(power)) for _ in range(2))
    vars(plain)["_shortcuts"] = Shortcuts()
    draw = random.Random(0)
    data = [[draw.randrange(1, K.order) for _ in range(n)] for n in (30, 24, 22)]
    results = []
    for S in fast, plain:
        f, g, h = map(S, data)
        results.append(
            [f * g, (f * g + h).divmod(h, side=side), gcd(h * f * h, h * g * h, side=side)]
        )
    assert results[0] == results[1]
    assert results[0][2].degree >= 21
