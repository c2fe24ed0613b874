import pickle
from fractions import Fraction

import numpy as np
import pytest
from support import EXACT, FLOAT, GF9, close, random_elements

from skewinterp import (
    Floats,
    InputError,
    Matrix,
    PolynomialRing,
    QuaternionAlgebra,
    UnsupportedError,
    inner_automorphism,
    inner_derivation,
    named_ring,
)

H = EXACT.base
i, j, k = H.gens()


def test_ways_to_make_one_polynomial(R):
    (i, _, k), z = R.base.gens(), R.gen()
    f = R("z^2 + (1+i)*z - k")
    assert f == R([-k, "1 + i", 1, 0]) == z**2 + (1 + i) * z - k
    assert (f.coefficients, f.degree) == ((-k, 1 + i, 1), 2)
    assert (R.zero.coefficients, (f - f).degree) == ((), -1)
    assert Fraction(1, 2) * f == f / 2 == 1 - (2 - f) * Fraction(1, 2)
    assert len({R(2), R.base(2), 2}) == 1
    assert pickle.loads(pickle.dumps(f)) == f


def test_the_two_sides(R):
    f, k = R("j*z^2 + j*z"), R.base("k")
    assert f.evaluate("i", side="left") == R.base("k - j")
    assert f.evaluate_many(["i", 0], side="right") == [R.base("-k - j"), 0]
    assert f.backward_shift("i", side="left") == R("j*z + j") + k
    assert f.backward_shift("i", side="right") == R("j*z + j") - k
    assert f.divmod("i*z", side="left") == (R("-k*z - k"), 0)
    assert f.divmod("i*z", side="right") == (R("k*z + k"), 0)
    assert f.divmod("2i", side="right") == (f / R.base("2i"), 0)
    assert (f.conjugate(), f.derivative()) == (-f, R("2j*z + j"))


def test_sideless_operations_work_only_where_the_sides_agree(R):
    f = R("j*z^3 + i")
    assert (f(2), R("z^2 + 2")("i")) == (R.base("8j + i"), 1)
    assert (f // R("z^2 + 1"), f % R("z^2 + 1")) == (R("j*z"), R("i - j*z"))
    with pytest.raises(UnsupportedError, match=r"evaluate\(a, side"):
        f("i")
    for job in f.__floordiv__, f.__mod__, f.__truediv__:
        with pytest.raises(UnsupportedError, match=r"divmod\(g, side"):
            job(R("z - i"))


def test_bad_arguments(R):
    with pytest.raises(ZeroDivisionError, match="zero polynomial"):
        R.gen().divmod(0, side="left")
    with pytest.raises(InputError, match='"left" or "right"'):
        R.gen().evaluate(1, side="top")
    with pytest.raises(TypeError, match="side"):
        R.gen().evaluate(1)
    with pytest.raises(InputError, match="negative powers"):
        R.gen() ** -1
    with pytest.raises(TypeError, match="in order"):
        R({0: 1, 2: 1})


def test_long_products(R):
    f, g = (R(random_elements(R.base, 80, seed)) / (seed + 2) for seed in (0, 1))
    assert close(f * g, sum(c * g * R([0] * n + [1]) for n, c in enumerate(f.coefficients)), 1e-9)


@pytest.mark.parametrize("count", [3, 3000])
@pytest.mark.parametrize("squares", [(-1, -1), (-2, -0.5)])
def test_arrays_of_nodes(side, squares, count):
    R = PolynomialRing(QuaternionAlgebra(Floats(), *squares))
    f, nodes = R(random_elements(R.base, 12, 0)), np.random.default_rng(0).random((count, 4)) / 2
    values = f.evaluate_many(nodes, side=side)
    assert values.shape == (count, 4)
    for n in 0, 1, -1:
        assert close(f.evaluate(nodes[n], side=side), R.base(values[n]))
    nodes[1, 2] = np.nan
    with pytest.raises(InputError, match="not finite"):
        f.evaluate_many(nodes, side=side)
    with pytest.raises(ArithmeticError, match="overflowed"):
        f.evaluate_many(np.full((count, 4), 1e100), side=side)


def test_ready_made_twists():
    S = PolynomialRing(H, twist=inner_automorphism(i), derivation=inner_derivation(j))
    assert S.gen() * k == S("z*k") == -k * S.gen() + (j * k + k * j)
    assert S.gen() * i == i * S.gen() - 2 * k
    assert PolynomialRing(H, twist=inner_automorphism(H(2))) == EXACT


def test_twists_of_ones_own():
    def build():
        return PolynomialRing(GF9, twist=lambda x: x**3, derivation=lambda x: x - x**3)

    S, a = build(), GF9(5)
    assert S.gen() * a == a**3 * S.gen() + (a - a**3)
    assert S == build() == pickle.loads(pickle.dumps(S))
    assert S.gen().divmod(S.gen() - a, side="left") == (1, a)


@pytest.mark.parametrize(
    ("maps", "message"),
    [
        ({"twist": H.conjugate}, r"σ\(xy\) = σ\(x\)σ\(y\)"),
        ({"twist": inner_automorphism("0")}, "non-zero"),
        ({"twist": lambda x: 2 * x}, "must fix 1"),
        ({"twist": lambda x: x * x}, "not linear"),
        ({"derivation": lambda x: x.imag}, r"δ\(xy\)"),
    ],
)
def test_maps_that_break_their_law_are_refused(maps, message):
    with pytest.raises(InputError, match=message):
        PolynomialRing(H, **maps)


def test_conversion_keeps_the_rule_for_z():
    twisted = PolynomialRing(H, twist=inner_automorphism(i))
    rounded = PolynomialRing(FLOAT.base, twist=inner_automorphism(FLOAT.base("3i")))
    assert rounded.convert(twisted("z*j")) == rounded("z*j")
    with pytest.raises(TypeError, match="z·a differs"):
        EXACT.convert(twisted.gen())


@pytest.mark.parametrize("degree", [0, 1, 2, 5, 8])
def test_a_composition_is_the_sum_of_its_terms(degree):
    S = named_ring("GF(2^4)[X; frobenius]")
    f, g = named_ring("GF(2)").random_element(degree, seed=1), S.random_element(2, seed=2)
    assert f(g) == sum(int(c) * g**k for k, c in enumerate(f.coefficients))
    assert f.ring.zero(g) == 0


def test_a_composition_needs_commuting_coefficients(R):
    assert R("i*z^2 + j")(R("z + i")) == R("i*(z + i)^2 + j")
    with pytest.raises(UnsupportedError, match="commute"):
        R("j*z")(R("z + i"))
    W = named_ring("QQ(t)[D; d/dt]")
    assert named_ring("QQ")("z^2 - z")(W("t*D")) == W("t^2*D^2")
    assert named_ring("QQ")("z^2 + 3")(named_ring("GF(4)").gen()) == named_ring("GF(4)")("z^2 + 1")


def test_errors_point_to_fractions_and_to_operators():
    W = named_ring("QQ(t)[D; d/dt]")
    D = W.gen()
    for job in (lambda: 1 / D), (lambda: D**-1), (lambda: W("1/D")), (lambda: W.base("t") / D):
        with pytest.raises(ValueError, match="FractionField"):
            job()
    assert 1 / W("t") == W("1/t")
    with pytest.raises(UnsupportedError, match="operator_evaluate"):
        W("D^5")("t^5")
    with pytest.raises(UnsupportedError, match=r"zeros\(\) of the polynomial"):
        W.base.sqrt(5)
    with pytest.raises(TypeError, match="exponent must be an integer"):
        D**0.5


def test_denominators_are_cleared():
    assert str(named_ring("QQ")("-4/3*z + 2/5").clear_denominators()) == "10*z - 3"
    with pytest.raises(UnsupportedError, match="no denominators"):
        named_ring("gmp")("z/2").clear_denominators()


@pytest.mark.parametrize("name", ["gmp", "GF(4)", "QQ(t)", "CC"])
def test_a_product_with_a_matrix_is_left_to_the_matrix(name):
    R = named_ring(name)
    z, c = R.gen(), R.base.random_element(3)
    assert z * Matrix(R, [[1, z]]) == Matrix(R, [[z, z * z]])
    assert c * Matrix(R.base, [[1, c]]) == Matrix(R.base, [[c, c * c]])
