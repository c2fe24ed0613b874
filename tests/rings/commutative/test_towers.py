"""Rational functions over other fields, and twists by any substitution or by Frobenius."""

import math
import pickle
import runpy
import subprocess
import sys

import flint
import pytest
import sympy
from support import GF4, GF9, ROOT, cases, finite_field

from skewinterp import (
    CoercionError,
    DivisionByZeroError,
    FractionField,
    GMPRationals,
    InputError,
    LimitError,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    UnsupportedError,
    factor,
    gcd,
    interpolate,
    lcm,
    minimal_polynomial,
    xgcd,
)
from skewinterp.io import dumps, loads, named_ring, to_sympy
from skewinterp.testing import check_ring

RINGS = {
    name: named_ring(text)
    for name, text in {
        "q-shift": "QQ(q)(t)[z; t -> q*t]",
        "parameter": "QQ(q)(t)[z; d/dt]",
        "algebraic": "QQ[a]/(a^2 - 5)(t)[z; shift]",
        "drinfeld": "GF(4, w)(t)[z; frobenius(2)]",
        "moebius": "QQ(t)[z; t -> 1/(1 - t)]",
        "gaussian": "QQ(i)(t)[z; i*t*d/dt]",
        "cubic": "QQ[a]/(2a^3 + a/3 - 1)(q)(t)[z; shift(a)]",
        "numbered": "GF(9)(t)[z; scaling(3)]",
        "finite tower": "GF(4, w)(q)(t)[z; frobenius]",
        "large prime": f"GF({2**89 - 1})(q)(t)[z; t -> t + q]",
        "mahler": "QQ(t)[z; t -> t^2]",
        "joukowski": "GF(5)(t)[z; t -> t + 1/t; inner_derivation(t)]",
    }.items()
}
ONE_WAY = ["drinfeld", "finite tower", "mahler", "joukowski"]
QT, ROOT5, DRINFELD = (RINGS[name].base for name in ("q-shift", "algebraic", "drinfeld"))


@pytest.mark.parametrize("case", cases("towers.json")["cases"], ids=lambda case: case["ring"])
def test_answers_of_sage(case):
    ring = RINGS[case["ring"]]
    f, g = ring(case["f"]), ring(case["g"])
    assert f * g == ring(case["product"])
    assert f.divmod(g, side="right") == tuple(map(ring, case["divmod"]))
    assert gcd(f, g, side="right") == ring(case["gcd"])
    assert lcm(f, g, side="right") == ring(case["lcm"])


@pytest.mark.parametrize("name", ["q-shift", "algebraic", "drinfeld"])
def test_conformance(name):
    check_ring(RINGS[name], examples=1)


@pytest.mark.parametrize("name", RINGS)
def test_polynomials_come_back(name):
    ring = RINGS[name]
    f = ring.random_element(2, seed=1) / ring.base.random_element(2)
    for twin in ring(str(f)), pickle.loads(pickle.dumps(f)), loads(dumps(f)):
        assert (twin, hash(twin)) == (f, hash(f))
    for c in f.coefficients:
        assert (
            c == c.numerator / c.denominator == ring.base.from_coefficients(*c.coefficient_lists())
        )
        assert name == "numbered" or ring.base(to_sympy(c)) == c


@pytest.mark.parametrize("name", RINGS)
def test_euclid_on_the_right(name):
    ring = RINGS[name]
    p, q, shared = (
        ring([ring.base.field_generators()[0] + k, ring.base.gen()]) for k in (0, 1, -1)
    )
    f, g = p * shared * ring.base.gen(), q * shared * ring.base.gen()
    d, u, v = xgcd(f, g, side="right")
    assert (
        d
        == u * f + v * g
        == gcd(f, g, side="right")
        == (shared * ring.base.gen()).monic(side="right")
    )
    assert gcd(p * p, q * q + 1, side="right") == xgcd(p * p, q * q + 1, side="right")[0]
    multiple = lcm(f, g, side="right")
    assert multiple.degree == 3
    assert not any(multiple.divmod(h, side="right")[1] for h in (f, g))


def test_arithmetic_and_maps_agree_with_sympy():
    q, t = sympy.symbols("q t")
    x, y = (t * t - q) / (2 * q * t + 3), 1 / (t - q) ** 2
    assert [QT(x) + QT(y), QT(x) / QT(y)] == QT.elements([x + y, x / y])
    assert QT(x).derivative() == QT(x.diff(t))
    for image in q * t, t / q + 1, 1 / (1 - t), t**2, (t + q) / (t * t + 1):
        for function in x, y, t**3:
            assert QT.substitution(image)(QT(function)) == QT(function.subs(t, image))
    assert QT.substitution("(q*t + 1)/(t - 2)").inverse()(QT("(q*t + 1)/(t - 2)")) == QT.gen()


@pytest.mark.parametrize("name", ["drinfeld", "finite tower", "joukowski", "numbered"])
def test_frobenius_is_a_power(name):
    K = RINGS[name].base
    x, p = K.random_element(1) / K.random_element(2), K.characteristic
    assert K.frobenius(2)(x) == x ** (p * p)
    assert K.frobenius(2).preimage(x ** (p * p)) == x
    assert K.frobenius().preimage(K.gen()) is None


@pytest.mark.parametrize(
    ("name", "text", "printed"),
    [
        ("algebraic", "(t + a)/(t^2 - 5)", "1/(t - a)"),
        ("algebraic", "a/(4t - 2a) + 1", "(4*t - a)/(4*t - 2*a)"),
        ("gaussian", "(t - i)/(t^2 + 1)", "1/(t + i)"),
        ("cubic", "t/(q - a)/(t - a*q)", "t/((q - a)*t - a*q^2 + a^2*q)"),
        ("q-shift", "(t - q*t)/(q^2*t - t^2)", "(q - 1)/(t - q^2)"),
        ("q-shift", "(1 - q)*t/q", "-((q - 1)/q)*t"),
        ("drinfeld", "3w/(w*t + 1)", "1/(t + w + 1)"),
        ("numbered", "3*t + 7", "3*t + 7"),
    ],
)
def test_functions_print_in_lowest_terms(name, text, printed):
    K = RINGS[name].base
    assert str(K(text)) == printed
    assert K(printed) == K(text)


def test_lowest_terms_in_several_variables_over_a_number_field():
    K = named_ring("QQ(i)(p, q)(t)").base
    top, bottom = K(f"(t + i*p)^3 + {10**30}*q"), K(f"(2t - q^2 + i)^2*(p*t + i*q) + {10**25}*i")
    assert ((top / bottom).numerator, (top / bottom).denominator) == (top, bottom)


def test_only_true_poles_count():
    assert ROOT5("1/(t - a)")("-a") == ROOT5("-a/10")
    with pytest.raises(DivisionByZeroError, match="pole at a"):
        ROOT5("1/(t - a)")("a")


@pytest.mark.parametrize("name", ["q-shift", "algebraic", "drinfeld", "gaussian", "cubic"])
def test_constants_mix_with_functions(name):
    T = RINGS[name].base
    c, t = T.constants.gen(), T.gen()
    assert c * t - t * c == 0
    assert (c + t) / c == 1 + t / T(c)
    assert 1 / c == 1 / T(c) == 1 / c
    assert {1 / c: "found"}[1 / T(c)] == "found"


def test_numbers_mean_what_they_do_in_the_constants():
    T = RationalFunctions(GF9)
    assert T(3) == T("3") == GF9(3) != T.scalar(3) == 0
    assert RationalFunctions(GF9.named("w"))(3) == 0
    with pytest.raises(CoercionError, match="ambiguous"):
        T.gen() * 3


def test_conversions():
    plain = RINGS["moebius"].base
    assert plain.convert(QT("t^2/3 + 1")) == plain("t^2/3 + 1")
    with pytest.raises(CoercionError, match="no preferred map"):
        plain.convert(QT("t + q"))
    T = RationalFunctions(GMPRationals())
    for K in QT, ROOT5, RINGS["large prime"].base, DRINFELD:
        assert K.convert(T("t/(3t + 1)")) == K("t/(3t + 1)")
    assert QT.convert(named_ring("QQ(t)(q)").base("q/(t + q)")) == QT("q/(t + q)")
    F = finite_field(7, 0, 1)
    assert RationalFunctions(F).convert(F(3)) == 3
    assert T(flint.fmpq_poly([1, 3], 2)) == T("(3t + 1)/2")
    with pytest.raises(CoercionError, match="no preferred map"):
        T.convert(QT("q*t"))


def test_cleared_operators():
    W = named_ring("QQ(a, b, c)(x)[D; d/dx]")
    gauss = W("x*(x - 1)*D^2 + ((a + b + 1)*x - c)*D + a*b")
    assert (W("1/(2a*x + c)") * gauss).clear_denominators() == gauss
    S = RINGS["algebraic"]
    assert S("1/(t - a)*z + 1/(2t)").clear_denominators() == S("2t*z + t - a")


@pytest.mark.parametrize("name", ONE_WAY)
def test_without_an_inverse_only_the_right_side_exists(name):
    ring = RINGS[name]
    f, t = ring("t*z^2 + z + t"), ring.base.gen()
    values = {x: f.evaluate(x, side="right") for x in (t, t + 1, 1 / t)}
    assert interpolate(ring, right=values).polynomial == f
    assert minimal_polynomial(ring, values, side="right").degree == 3
    for job in (
        lambda: f.divmod("z + t", side="left"),
        lambda: f.evaluate(t, side="left"),
        lambda: gcd(f, "z + t", side="left"),
        lambda: lcm(f, "z + t", side="left"),
        lambda: interpolate(ring, left=values),
        lambda: FractionField(ring)("1/z*t").as_ratio(side="right"),
    ):
        with pytest.raises(UnsupportedError, match="inverse"):
            job()


@pytest.mark.parametrize("name", ONE_WAY)
def test_fractions_without_an_inverse(name):
    ring = RINGS[name]
    F, p, q = FractionField(ring), ring("t*z + 1"), ring("z + t + 1")
    x, y = 1 / F(q) * p, F("t/z")
    assert x.as_ratio(side="left") == (p, q)
    for g in map(ring, ["z", "z - t", "t*z^2 + z"]):
        assert (1 / F(g * q) * (g * p)).as_ratio(side="left") == (p, q)
    assert (x + y) - y == x == x * y / y == F(str(x)) == pickle.loads(pickle.dumps(x))
    assert x * (y + 1) == x * y + x != y * x + x
    assert F("1/z*t*z") != F("t") == F("1/z") * F("z*t")


@pytest.mark.parametrize(
    ("name", "dimension"),
    [
        ("QQ(t)[z; t -> 1/(1 - t)]", 3),
        ("QQ(q)(t)[z; t -> q/t]", 2),
        ("QQ(i)(t)[z; t -> i*t]", 4),
        ("GF(4, w)(t)[z; d/dt]", 2),
    ],
)
def test_both_sides_under_a_map_of_finite_order(name, dimension):
    ring = named_ring(name)
    f, t = ring("t*z^2 + z/t + 1"), ring.base.gen()
    s = interpolate(ring, {t: f.evaluate(t, side="left")}, {1: f.evaluate(1, side="right")})
    assert s.solution(*s.parameters(f)) == f
    assert ring.core.require_coordinates("").dimension == dimension


def test_a_twist_of_the_constants_is_not_taken_for_one_of_the_variable():
    T = RationalFunctions(GF4)

    def conjugate(x):
        return T.from_coefficients(*([c * c for c in f] for f in x.coefficient_lists()))

    ring = PolynomialRing(T, conjugate)
    assert ring("z*2") == ring("3*z")
    assert not ring.core.finite_dimensional
    assert not FractionField(ring).is_central(FractionField(ring).gen())


@pytest.mark.parametrize(
    ("name", "factors"),
    [
        ("GF(2147483659)(t)", ["z - 1", "z + 1"]),
        (f"GF({2**89 - 1})(t)", ["z^2 - t", "z^2 + t", "z^2 + t", "z - 1/t"]),
        ("GF(2147483659)(q)(t)", ["z - q*t", "z + q*t"]),
        ("QQ(q)(t)", [f"z - {2**70}*q", f"z + {2**71}*q", "z^2 - t/q"]),
    ],
)
def test_ordinary_factors(name, factors):
    ring = named_ring(name)
    found = factor(math.prod(map(ring, factors)))
    assert sorted(map(str, found.factors)) == sorted(str(ring(f)) for f in factors)


@pytest.mark.parametrize(
    ("job", "error", "cause"),
    [
        (lambda: RationalFunctions(QT, "q"), InputError, "'q' is taken"),
        (lambda: QT.substitution("q"), InputError, "constant"),
        (lambda: QT.frobenius(), UnsupportedError, "characteristic"),
        (lambda: DRINFELD.frobenius(-1), InputError, "no inverse"),
        (lambda: DRINFELD.frobenius(40)(DRINFELD.gen()), LimitError, "degree"),
        (lambda: DRINFELD.frobenius(20)(DRINFELD("t^99")), LimitError, "degree"),
        (lambda: named_ring("GF(2)(t)[z; frobenius(100000000000)]"), LimitError, "degree"),
        (
            lambda: DRINFELD("w*t")(named_ring("GF(4, w)(t)[z; frobenius]").gen()),
            UnsupportedError,
            "commute",
        ),
        (lambda: ROOT5.factor([1, 1]), UnsupportedError, "only over ℚ and prime fields"),
        (lambda: QuaternionAlgebra(QT), UnsupportedError, "decided only"),
        (lambda: to_sympy(RationalFunctions(GF4)("2*t")), CoercionError, "needs a name"),
        (lambda: QT.gen() + RationalFunctions(finite_field(7, 0, 1)).gen(), CoercionError, "mix"),
    ],
)
def test_errors_name_their_cause(job, error, cause):
    with pytest.raises(error, match=cause):
        job()


def test_the_example_of_the_carlitz_module(capsys):
    example = runpy.run_path(str(ROOT / "examples" / "carlitz.py"), run_name="__main__")
    ring = example["OPERATORS"]
    assert example["carlitz"]("T^2") == ring("tau^2 + (T^4 + T)*tau + T^2")
    assert "tau^3" in capsys.readouterr().out


def test_python_ends_cleanly_with_functions_over_an_extension_field():
    script = 'import skewinterp; f = skewinterp.named_ring("GF(4, w)(T)")("w*z + 1/T")'
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
