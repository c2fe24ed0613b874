"""Inexact common factors, multiples and ideals, with zeros of any size."""

import math
import random

import pytest
from support import FLOAT, RINGS, close, random_elements
from sweep import driver
from sweep.judge import agrees, exact

from skewinterp import (
    AccuracyWarning,
    BigFloats,
    BiIdeal,
    Complexes,
    Floats,
    LeftIdeal,
    NonFiniteError,
    PolynomialRing,
    QuasiIdeal,
    QuaternionAlgebra,
    RightIdeal,
    divides,
    gcd,
    inner_automorphism,
    inner_derivation,
    lcm,
    solve_congruences,
    xgcd,
)


def product(R, roots):
    return math.prod((R.gen() - R.base(x) for x in roots), start=R.one)


def same(f, g):
    """Whether each coefficient is right beside the Newton polygon, so that all zeros are."""
    return agrees(f.ring, f, exact(g))


@pytest.mark.parametrize(
    ("name", "shared", "first", "second"),
    [
        ("float", ["1e10"], [1], [2]),
        ("mpfr", ["1e52"], [1], [2]),
        ("float", [1], [0], [2.0**-36]),
        ("float", ["1e20"], [1], [2]),
        ("float", ["1.1e30i + 3e29k"], ["0.3j", "1e-9 + 1e-9i"], ["0.7 + k"]),
        ("float", ["1e-25j/3", "0.1 + i", "7e25k"], ["1e12i", "1e-12"], ["1e-12k", "1e12"]),
        ("mpfr", ["1e-250j/3", "7e250k + 1e250"], ["i/3"], ["j/7"]),
        ("float", ["0.1 + 0.3i"] * 3, [2], ["0.1 + 0.3i", "k"]),
        ("float", ["0.1 + 1e8i", "0.1 - 1e8i"], ["j/3"], ["k/7"]),
    ],
)
def test_zeros_of_any_size(name, shared, first, second, side):
    R, kind = RINGS[name], RightIdeal if side == "left" else LeftIdeal
    mul, h, p, q = R.core.view(side).mul, *(product(R, x) for x in (shared, first, second))
    f, g = mul(p, h), mul(q, h)
    d, u, v = xgcd(f, g, side=side)
    assert same(d, h)
    assert gcd(f, g, side=side) == d == (kind(f) + kind(g)).generator
    assert all(map(same, (u, v), xgcd(p, q, side=side)[1:]))
    assert same(lcm(f, g, side=side), mul(lcm(p, q, side=side), h))
    assert kind(f) & kind(g) < kind(f) < kind(h)
    assert f not in kind(g)
    assert g not in kind(f)


@pytest.mark.parametrize(("degree", "shared"), [(4, 3), (30, 3), (10, 25)])
def test_a_rounded_common_factor_of_random_polynomials(side, degree, shared):
    f, g, h = (
        FLOAT(random_elements(FLOAT.base, n + 1, seed)) / 7
        for seed, n in enumerate((degree, degree, shared))
    )
    mul = FLOAT.core.view(side).mul
    assert same(gcd(mul(f, h), mul(g, h), side=side), h.monic(side=side))


@pytest.mark.parametrize(
    "R",
    [
        PolynomialRing(Floats()),
        PolynomialRing(Complexes(Floats())),
        PolynomialRing(Complexes(Floats()), Complexes(Floats()).conjugation()),
        PolynomialRing(FLOAT.base, inner_automorphism(FLOAT.base("1 + 2i"))),
        PolynomialRing(QuaternionAlgebra(Floats(tolerance=0), -2, -0.5)),
    ],
    ids=str,
)
def test_an_exact_common_factor_is_never_missed(R, side):
    f, g = product(R, [1e10, 1]), product(R, [1e10, 2])
    if R.is_twisted:  # Rounding the twist would destroy the factor.
        f, g = R([1e10, -1e10 - 1, 1]), R([2e10, -1e10 - 2, 1])
    assert gcd(f, g, side=side) == R([-1e10, 1])
    assert lcm(f, g, side=side).degree == 3


def test_a_rounded_multiple_zero_is_divided_out_at_its_mean():
    """Here f has a fourfold zero and g a triple one. Division at a member would hide the rest."""
    assert driver.run(1070043, ["lcm"]).outcome == "nearby"


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("order", [4, 5, 7])
@pytest.mark.parametrize(
    ("base", "zero"),
    [(FLOAT.base, "0.7 + i - 0.3k"), (FLOAT.base, "1.3"), (Complexes(Floats()), "0.7 + i")],
    ids=str,
)
def test_a_multiple_zero_that_errors_split_is_shared_at_its_centre(base, zero, order, side):
    R = PolynomialRing(base)
    g = product(R, [zero])
    f = g**order + 1e-11 * (g**order)[0]
    assert divides(g, f, side=side)
    assert same(gcd(f, g * (g + 1), side=side), g)
    assert not divides(g + 0.001, f, side=side)


def test_the_middle_of_evenly_spaced_zeros_is_no_multiple_zero():
    assert not divides("z - 33.5", product(FLOAT, range(30, 38)) / 3, side="left")


def test_a_divisor_within_rounding_but_beside_a_multiple_zero_warns():
    with pytest.warns(AccuracyWarning, match="common"):
        gcd(product(FLOAT, [1] * 5), FLOAT("z - 1.002"), side="left")


def test_a_flat_stretch_is_no_silent_common_zero():
    f = product(FLOAT, range(1, 21))
    with pytest.warns(AccuracyWarning, match="common"):
        gcd(f, FLOAT("z - 15.5"), side="left")
    assert gcd(f, FLOAT("z - 6.5"), side="left") == 1


@pytest.mark.parametrize("base", [FLOAT.base, Complexes(Floats()), Floats()], ids=str)
@pytest.mark.parametrize(("zero", "wanted"), [(10.5, False), (10.05, False), (10, True)])
def test_divisibility_membership_and_the_gcd_agree_on_a_flat_polynomial(base, zero, wanted):
    R = PolynomialRing(base)
    f, g = product(R, range(1, 15)) / 3, product(R, [zero])
    assert divides(g, f, side="left") == wanted
    assert (f in RightIdeal(g)) == (f in LeftIdeal(g)) == (f in BiIdeal(g, 1)) == wanted
    assert gcd(f, g, side="left") == (g if wanted else 1)


def test_a_divisor_within_rounding_but_far_from_any_zero_warns():
    with pytest.warns(AccuracyWarning, match="common"):
        divides("z - 15.5", product(FLOAT, range(1, 21)), side="left")


@pytest.mark.parametrize("base", [Complexes(Floats()), Floats()], ids=str)
def test_congruences_over_a_field_with_zeros_of_any_size(base):
    R = PolynomialRing(base)
    p, q, f = product(R, [1e12, 0.3, 1e-9]), product(R, [0.3, 7e5, 1e-9, 0.1]), R("z^2/3 + 1")
    s = solve_congruences(left=(f, p), right=(f, q))
    assert s.dimension == 2 * R.base.dimension
    assert all(b in QuasiIdeal(p, q) for b in s.basis)
    assert same(s.polynomial, f)


@pytest.mark.parametrize("scale", [1, 1e9])
def test_cofactors_are_the_exact_ones(scale, side):
    f = product(FLOAT, [0.1 / scale, "0.7i", f"{scale}j/3", "1 + k"])
    g = product(FLOAT, [f"k/{scale}", "0.3 + j", 7 * scale])
    assert all(map(same, xgcd(f, g, side=side), xgcd(*exact([f, g]), side=side)))
    assert same(lcm(f, g, side=side), lcm(*exact([f, g]), side=side))


def test_a_large_zero_hides_no_remainder(side):
    mul, f = FLOAT.core.view(side).mul, FLOAT("z^40/3 + k")
    for large in "z - 7.1", "z - 1e10j":
        g = mul(FLOAT("z - 0.1"), FLOAT(large))
        assert divides(g, mul(f, g), side=side)
        assert not divides(g, mul(f, FLOAT(large)), side=side)


def test_long_division_settles_a_clear_remainder():
    f, g, h = (FLOAT(random_elements(FLOAT.base, 16, seed)) / 7 for seed in range(3))
    assert divides(g, f * g, side="right")
    assert not divides(g, f * h, side="right")


@pytest.mark.parametrize("large", [7, 1e10, 1e40])
def test_two_sided_ideals_with_zeros_of_any_size(large):
    p = product(FLOAT, [f"{large}i", "0.3j", 1 / large, 0.7])
    q = product(FLOAT, [1 / large, f"{large}k", "0.4 + j"])
    ideal = QuasiIdeal(p, q)
    assert len(ideal.basis) == 2 + 4
    assert all(b in ideal and b not in BiIdeal(p, q) for b in ideal.basis)
    assert p * FLOAT("z + j") * q in BiIdeal(p, q)


@pytest.mark.parametrize("shared", [[], ["1e9i/3"]])
def test_congruences_with_zeros_of_any_size(shared):
    draw = random.Random(0)
    f = FLOAT([FLOAT.base(*(draw.random() for _ in range(4))) for _ in range(3)])
    p, q = product(FLOAT, ["1e12j", *shared]), product(FLOAT, ["1e-6k", *shared, "0.3 + i", 5])
    a, b = f.divmod(p, side="left")[1], f
    s = solve_congruences(left=(a, p), right=(b, q))
    assert s.dimension == 2 * len(shared)
    assert same(FLOAT(s.polynomial.coefficients[:3]), f)
    assert shared or s.polynomial.degree == 2


def test_rounding_in_the_basis_is_no_pivot():
    p, f = FLOAT("(-1 + i + k)*z^2 + (1 + j + k)*z + j + k"), FLOAT("k*z^3")
    s = solve_congruences(left=(f + p, p), right=(f - p, p))
    a, m, b = exact([f + p, p, f - p])
    assert same(s.polynomial, solve_congruences(left=(a, m), right=(b, m)).polynomial)
    assert close(s.solution(*s.parameters(f)), f)


def test_two_remainders_of_mere_rounding_prove_nothing():
    R, shared = PolynomialRing(QuaternionAlgebra(BigFloats(100))), -7 * 2.0**-42
    p, q = product(R, [shared, 5 * 2**46, 2**26]), product(R, [shared, 2**23])
    assert len(QuasiIdeal(p, q).basis) == 4


@pytest.mark.parametrize("size", [1e-8, 1e3, 1e10])
@pytest.mark.parametrize(("unit", "shift"), [("0.3 + 0.7i - k", None), ("1 + k", "0.3j - 0.1")])
def test_a_twisted_ring_keeps_a_rounded_factor_of_any_size(side, unit, shift, size):
    H, draw = FLOAT.base, random.Random(0)
    S = PolynomialRing(H, inner_automorphism(H(unit)), shift and inner_derivation(H(shift)))
    d = S.gen() - H.random_element(draw) * size
    rests = (product(S, [H.random_element(draw) for _ in range(3)]) for _ in range(2))
    f, g = (d * h if side == "left" else h * d for h in rests)
    assert close(gcd(f, g, side=side), d, 1e-12 * max(size, 1))
    assert lcm(f, g, side=side).degree == 7


def test_only_the_larger_part_of_a_zero_must_be_in_range():
    f = FLOAT("1e100z^2 + 1e-300z + 1e100")
    assert close(gcd(f, FLOAT("(z - i)(z - 0.3)"), side="left"), FLOAT("z - i"))
    with pytest.raises(NonFiniteError, match="a zero is out of the range"):
        gcd(FLOAT("(z - 0.3)(1e-300z - 1e300)"), FLOAT("(z - 0.3)(z - 2.1)"), side="left")
