import random

import pytest
from support import EXACT, FLOAT, GF9, GF256, close, finite_field

from skewinterp import (
    BigFloats,
    Complexes,
    DivisionByZeroError,
    Floats,
    InputError,
    NonFiniteError,
    PolynomialRing,
    divides,
    inner_automorphism,
    inner_derivation,
    power_mod,
)

TWISTED = PolynomialRing(GF256, GF256.frobenius())
RINGS = {
    "quaternions": EXACT,
    "inner": PolynomialRing(EXACT.base, inner_automorphism(EXACT.base("1 + i"))),
    "frobenius": TWISTED,
    "derivation": PolynomialRing(GF9, GF9.frobenius(), inner_derivation(GF9(3))),
    "prime": PolynomialRing(finite_field(101, 0, 1)),
}


@pytest.mark.parametrize("name", RINGS)
def test_powers_are_remainders_of_the_whole_power(name, side):
    S, draw = RINGS[name], random.Random(name)

    def drawn(length):
        size, scalar = S.base.dimension, S.base.field
        rows = [[scalar(draw.randint(-2, 2)) for _ in range(size)] for _ in range(length)]
        return S([*map(S.base.from_coordinates, rows), 1])

    for degree in range(4):
        f, g = drawn(2), drawn(degree)
        for n in 0, 1, 3, 29:
            assert power_mod(f, n, g, side=side) == (f**n).divmod(g, side=side)[1]


def test_a_huge_exponent(side):
    # z⁸ is central, and acts on remainders by z - a as the norm of a, which is 1 in GF(2).
    z, n = TWISTED.gen(), 8 * 10**40 + 3
    assert power_mod(z, n, z - GF256(7), side=side) == (z**3).evaluate(7, side=side)


def test_floats(side):
    f, g = "z/2 + i/3", "z^2 + j*z/2 - k/4"
    wanted = FLOAT.convert(power_mod(EXACT(f), 12, g, side=side))
    assert close(power_mod(FLOAT(f), 12, g, side=side), wanted)


@pytest.mark.parametrize("n", [65, 300])
@pytest.mark.parametrize(
    "modulus",
    ["(z - 1 - 0.001i)(z - 1.0001 - 0.001j)", "(z - 1)(z - 0.999)(z - 0.998)(z - 0.997)"],
)
def test_close_zeros_cost_no_digits(modulus, n, side):
    g = FLOAT(modulus)
    wanted = FLOAT.convert((EXACT.gen() ** n).divmod(EXACT.convert(g), side=side)[1])
    found = power_mod(FLOAT.gen(), n, g, side=side)
    assert close(found, wanted, 1e-15 * max(map(abs, wanted.coefficients)))


@pytest.mark.parametrize("base", [FLOAT.base, Complexes(Floats()), Floats(), BigFloats(100)])
def test_huge_inexact_powers(base):
    z, n = PolynomialRing(base).gen(), 10**12
    assert power_mod(z, n, (z - 1) ** 2, side="left") == n * (z - 1) + 1
    assert power_mod(z, 10**30 + 1, z * z + 1, side="left") == z


def test_powers_beyond_the_range_of_floats():
    assert not power_mod(FLOAT.gen(), 2000, "z - i/2", side="left")
    with pytest.raises(NonFiniteError):
        power_mod(FLOAT.gen(), 2000, "z - 2i", side="left")


def test_bad_powers():
    with pytest.raises(InputError, match="negative"):
        power_mod(EXACT("z"), -1, "z - i", side="left")
    with pytest.raises(DivisionByZeroError):
        power_mod(EXACT("z"), 2, 0, side="left")


def test_divisibility_has_a_side(R):
    p, q = R("z - i/3"), R("z - j/7")
    verdicts = [divides(g, p * q, side=side) for g in (p, q) for side in ("left", "right")]
    assert verdicts == [True, False, False, True]
    assert divides(R.zero, 0, side="left")
    assert not divides(0, p, side="left")
