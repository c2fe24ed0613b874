"""Inexact zeros are right, or warn."""

import math
import random
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import gmpy2
import pytest
from support import EXACT, FLOAT, RINGS, close

from skewinterp import (
    AccuracyWarning,
    BigFloats,
    Complexes,
    DivisionRing,
    Field,
    Floats,
    NonFiniteError,
    PolynomialRing,
    QuaternionAlgebra,
    approximate_zeros,
    factor,
    zeros,
)

CROWDED = """
(z - 6 + 2i + 2k)(z - 4 - i + j - k)(z - 4 + i + 2j - 2k)(z - 7 + 2i - j + k)(z - 5 - i + 2j - k)
(z - 4 + 2j)(z - 6 - i - 2j + 2k)(z - 7 - 2i + j - k)(z - 6 + 2i + j + k)(z - 6 - 2i + j)
(z - 6 + i - 2j)(z - 5 + 2k)(z - 4 - i - j + k)(z - 6 - i + 2j - 2k)(z^2 - 14z + 54)
""".replace("\n", "")


def over(field, *squares):
    return PolynomialRing(QuaternionAlgebra(field, *squares))


def assert_same(found, exact, tolerance):
    """Equal kinds and multiplicities, in the same order, and close values."""
    assert (len(found.isolated), len(found.spherical)) == (
        len(exact.isolated),
        len(exact.spherical),
    )
    assert list(found.multiplicities.values()) == list(exact.multiplicities.values())
    for x, y in zip(found.multiplicities, exact.multiplicities, strict=True):
        assert close(x, x.ring.convert(y), tolerance)


def test_exact_coefficients_give_exact_zeros_however_ill_conditioned(side):
    found = zeros(FLOAT(CROWDED), side=side)
    assert (len(found.isolated), len(found.spherical)) == (10, 1)
    assert_same(found, zeros(EXACT(CROWDED), side=side), 0)
    assert len(found.factors) == 16
    wilkinson = math.prod(FLOAT.gen() - k for k in range(1, 18))
    assert zeros(wilkinson, side=side).isolated == tuple(range(1, 18))


@pytest.mark.parametrize("ring", [FLOAT, RINGS["mpfr"], over(Floats(), -0.3, -0.7)], ids=str)
@pytest.mark.parametrize(
    "f",
    [
        "(z - 0.1)^2",
        "(z - 0.1)^7(z - 0.7 - i/3)",
        "(z - 0.3 - 0.7j)^3(z - 1.7k)",
        "(z - 0.1 - 0.3i - 0.7j)(z - 0.3)(z - 0.1 + 0.3i + 0.7j)(z - 1.7k)*(0.3 + j)",
        "(z^2 + z + 0.6)^2(z - 0.1i - 0.3j - 1)(z^2 - 2z + 1.1)*z",
        "(z - 1/3)(z - 0.000000001i/7)",
    ],
)
def test_rounding_is_undone(ring, side, f):
    exact = over(EXACT.base.field, *(Fraction(str(c)) for c in (ring.base.a, ring.base.b)))
    found, wanted = zeros(ring(f), side=side), approximate_zeros(exact(f), side=side, precision=53)
    assert_same(found, wanted, 1e-12)
    assert [x.is_central() for x in found.isolated] == [x.is_central() for x in wanted.isolated]
    assert close(math.prod(found.factors), f, 1e-12)


def test_random_factors_are_all_found_and_well_separated_ones_quietly():
    draw = random.Random(0)
    for degree in 12, 20, 30, 40:
        nodes = [FLOAT.base.random_element(draw) for _ in range(degree)]
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = zeros(math.prod(FLOAT.gen() - x for x in nodes), side="left")
        assert degree > 20 or not caught
        if not caught:
            reals = sorted(x.real for x in nodes)
            assert [x.real for x in found.isolated] == pytest.approx(reals, abs=1e-6)
            assert any(close(x, nodes[0], 1e-6) for x in found.isolated)


def test_wilkinsons_polynomial_warns_and_names_a_precision_that_works():
    text = "".join(f"(z - {k})" for k in range(1, 26))
    with pytest.warns(AccuracyWarning, match="rounding hides") as caught:
        zeros(FLOAT(text), side="left")
    ring = over(BigFloats(caught[0].message.precision))
    found = zeros(ring(text) / 3, side="left").isolated
    assert [float(x.real) for x in found] == pytest.approx(range(1, 26))
    assert all(x.is_central() for x in found)


@pytest.mark.parametrize(
    "f", ["(z - 0.3)(z - 0.3000002)", "(z - 1)^2 + 2^-50", "(z - 1)(z - 1 - 2^-30)"]
)
def test_two_readings_warn(f):
    with pytest.warns(AccuracyWarning, match="distinct, repeated or a sphere"):
        found = zeros(FLOAT(f), side="left")
    assert found.spherical or len(found.isolated) == 2


def test_a_wider_tolerance_merges_noisy_data():
    f = "(z^2 + 0.3)(z - 0.7j - 1) + 1e-12k"
    with pytest.warns(AccuracyWarning):
        assert not zeros(FLOAT(f), side="left").spherical
    assert len(zeros(over(Floats(1e-7))(f), side="left").spherical) == 1


@pytest.mark.parametrize("q", ["3e199 + 1e200i", "1e-200j", "1e308k", "5e-324", "1 + 1e-300i"])
def test_a_linear_polynomial_has_its_zero_at_any_size(side, q):
    found = zeros(FLOAT.gen() - FLOAT.base(q), side=side)
    assert found.isolated == (FLOAT.base(q),)
    assert found.factors == (FLOAT.gen() - FLOAT.base(q),)


def test_zeros_of_very_different_sizes():
    found = zeros(FLOAT("(z - 1e200i)(z - 1e-100j)"), side="left")
    assert [abs(x) for x in found.isolated] == pytest.approx([1e-100, 1e200], abs=0, rel=1e-15)
    assert len(found.factors) == 2
    tiny, real = zeros(FLOAT("(z - 1 - 1e-300i)(z - 2.1)"), side="left").isolated
    assert (abs(tiny.imag), real) == (pytest.approx(1e-300, abs=0, rel=1e-14), 2.1)


@pytest.mark.parametrize("f", ["1e-300z - 1e300", "1e-200z^2 + 1e200"])
def test_a_result_out_of_range_is_named(f):
    with pytest.raises(NonFiniteError, match="out of the range"):
        zeros(FLOAT(f), side="left")


def test_a_large_cluster_of_tiny_zeros():
    """The first guesses are so far astray that Horner's rule seems to need no bits at all."""
    H, draw = FLOAT.base, random.Random(1)
    roots = [(H("4 - 3i + j") + H.random_element(draw) * 1e-3) * 1e-6 for _ in range(28)]
    points = H.zero_classes(math.prod(FLOAT.gen() - x for x in roots).coefficients)
    assert len(points) == 28
    assert abs(sum(points).real - sum(roots).real) < 1e-18


@pytest.mark.parametrize("base", [Floats(), Complexes(Floats())], ids=["RR", "CC"])
def test_merged_factors_give_the_product_or_warn(base):
    ring = PolynomialRing(base)
    f = ring("(z - 0.1)^3 (z^10 + 0.7)^2")
    assert close(factor(f).expand(), f)
    f = ring(
        "0.25z^12 - 7.981090170511535z^11 + 116.87123297431384z^10 - 1037.8301535221117z^9"
        " + 6223.104863751565z^8 - 26538.448457310926z^7 + 82510.13542603969z^6"
        " - 188394.0702455596z^5 + 313446.6132195079z^4 - 370511.3575299322z^3"
        " + 295292.4189577618z^2 - 142444.926878045z + 31447.534877047474"
    )
    with pytest.warns(AccuracyWarning, match="the product of the factors differs"):
        factor(f)


def test_a_rounded_real_zero_at_high_precision():
    ring = over(BigFloats(2048))
    unreal, real = zeros(ring("(z - 1/3)(z - i/7)"), side="left").isolated
    assert real.is_central()
    assert max(map(ring.base.size, (unreal - ring.base("i/7"), real - ring.base("1/3")))) < -2045


def test_threads_and_contexts_change_nothing(monkeypatch):
    jobs = [ring("(z - 1/3)(z^3 - i/7)(z^2 + 0.1)") for ring in (FLOAT, over(BigFloats(1000)))] * 3
    alone = [zeros(f, side="left") for f in jobs[:2]]
    monkeypatch.setattr(flint.ctx, "prec", 11)

    def job(f):
        with gmpy2.context(gmpy2.ieee(32), trap_inexact=True):
            return zeros(f, side="left")

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(job, jobs)) == alone * 3
    assert flint.ctx.prec == 11


class Hurwitz(DivisionRing):
    """A user's ring: float quaternions in the basis 1, i, j and (1 + i + j + k)/2."""

    field, dimension, quadratic = Floats(), 4, True

    def coordinates(self, x):
        w, x, y, z = FLOAT.base.coordinates(x)
        return w - z, x - z, y - z, 2 * z

    def from_coordinates(self, coordinates):
        w, x, y, z = map(self.field, coordinates)
        return FLOAT.base(w + z / 2, x + z / 2, y + z / 2, z / 2)

    def conjugate(self, x):
        return x.conjugate()


def test_a_users_ring_needs_only_its_coordinates(side):
    f = FLOAT("(z - 0.3 - 0.7k)^2(z^2 + 0.3)(z - 1.7j - 1)(z + 0.1)")
    found = zeros(PolynomialRing(Hurwitz())(f.coefficients), side=side)
    wanted = zeros(f, side=side)
    assert list(found.multiplicities.values()) == list(wanted.multiplicities.values())
    assert all(close(x, y) for x, y in zip(found.isolated, wanted.isolated, strict=True))
    assert len(found.factors) == 6


class Doubles(Field):
    """A user's field that does not say how many bits it has."""

    tolerance = 1e-13

    def __call__(self, value):
        return float(value)


@pytest.mark.parametrize("field", [Doubles(), Floats(1e-13)])
def test_a_tight_tolerance_does_not_hide_the_rounding(field):
    found = zeros(over(field)("(z - 1/3 - i/7)^2(z^2 + 1/3)(z - 2/7)"), side="left")
    assert (list(found.multiplicities.values()), len(found.spherical)) == ([1, 2, 2], 1)


def test_zeros_that_rounding_cannot_tell_from_a_double_one_merge_in_silence():
    f = FLOAT("(z - 0.1)(z - 0.100000001)")
    found = zeros(f, side="left")
    assert list(found.multiplicities.values()) == [2]
    assert close(FLOAT(f"(z - {found.isolated[0]})^2"), f, 2**-48)


def test_zeros_that_need_more_than_rounding_to_meet_are_not_merged():
    f = PolynomialRing(Complexes(Floats()))(
        "z^4 + (-12.772319767301905 + 3.255768929789368i)z^3"
        " + (58.24085017145654 - 32.414008995172075i)z^2"
        " + (-109.49223878310357 + 106.95410344458749i)z + 67.31252430147771 - 116.84803032381778i"
    )
    with pytest.warns(AccuracyWarning, match="distinct, repeated"):
        assert list(zeros(f, side="left").multiplicities.values()) == [1, 1, 2]
