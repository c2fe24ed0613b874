from fractions import Fraction
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import EXACT, FLOAT, GF9, RINGS

from skewinterp import FractionField, LimitError, NotationError, PolynomialRing, SkewInterpError
from skewinterp.io import named_ring
from skewinterp.notation import parse, plain_terms, shorten, to_latex

H = EXACT.base
i, j, k = H.gens()
z = EXACT.gen()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/2 - 3i + 0.25*j + 2e-3k", H(Fraction(1, 2), -3, Fraction(1, 4), Fraction(1, 500))),
        ("1/2i", i / 2),
        ("0.1", Fraction(1, 10)),
        ("ji", -k),
        ("j/i", k),
        ("-2^2", -4),
        ("2**-1", Fraction(1, 2)),
        ("2^3^2", 512),
        (" − 1 + i·j", k - 1),
        ("i + i", 2 * i),
        ("(1+i)*z^2 - z*k", (1 + i) * z**2 - k * z),
        ("(z - j)(z - i)", z**2 - (i + j) * z - k),
        ("z/2j", z * j / 2),
    ],
)
def test_reading(text, value):
    assert EXACT(text) == value


@pytest.mark.parametrize(
    "text", ["0", "-1", "-i + 2k", "1/2 - 1/3*j", "z^2 + (1 + i)*z - k", "-2j*z^3 - z", "1/2*i*z"]
)
def test_printing(text):
    assert str(EXACT(text)) == repr(EXACT(text)) == text


@pytest.mark.parametrize("name", ["rational", "gmp"])
def test_numbers_beyond_pythons_limit_of_digits(name):
    R = RINGS[name]
    f = R([R.base(10**20_000 + 1, Fraction(-1, 7**9000)), 3**30_000])
    assert R(repr(f)) == f
    assert R.base(repr(f.coefficients[0])) == f.coefficients[0]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=4, max_size=4))
def test_every_float_reads_back(parts):
    for R in FLOAT, RINGS["mpfr"]:
        x = R.base(parts)
        assert R.base(str(x)) == x
        assert R(str(R([x, x]))) == R([x, x])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the text ends"),
        ("1 +", "the text ends"),
        ("(1 + i", "the text ends"),
        ("1 2", "expected an operator at character 3"),
        ("1 + x", "unknown symbol 'x'"),
        ("nan", "unknown symbol 'nan'"),
        ("inf", "unknown symbol 'inf'"),
        ("1/0", "division by zero"),
        ("1/z", "cannot divide by a polynomial"),
        ("z^-1", "cannot divide by a polynomial"),
        ("2^0.5", "whole number"),
        ("__import__('os')", "found '_'"),
    ],
)
def test_errors_name_the_cause(R, text, message):
    with pytest.raises(NotationError, match=message):
        R(text)


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "z^1000000000",
        "1e999999999",
        "1e-999999999",
        "((9^9999)^9999)^9999",
        "(z^1000)^1000",
        "(z + i)^99999",
        pytest.param("(" * 5000 + "1" + ")" * 5000, id="parentheses"),
        pytest.param("1" + "^1" * 5000, id="tower"),
    ],
)
def test_limits(R, text):
    with pytest.raises(LimitError, match="limit of"):
        R(text)


TOKENS = st.sampled_from([*"0123ijkz+-*/^(). e", "**", "10", "1e308", "1e-320", "−", "²", "٣"])


@example("1e-32000")
@settings(max_examples=600)
@given(st.lists(TOKENS, max_size=10).map("".join) | st.text(max_size=8))
def test_only_our_own_errors_come_out(text):
    for R in (*RINGS.values(), PolynomialRing(GF9, twist=GF9.frobenius())):
        for read in R, R.base:
            try:
                value = read(text)
            except SkewInterpError:
                continue
            assert read(str(value)) == value


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*"012ijk+-*/. e", " + ", "12"]), max_size=9).map("".join))
def test_the_fast_lane_agrees_with_the_parser(text):
    if terms := plain_terms(text, "ijk"):
        assert H(terms) == parse(text, H.scalar, H.symbols())


def test_long_numbers_show_their_leading_digits():
    x = H(Fraction(10**60 + 1, 3 * 10**59), -2 * 10**50, Fraction(1, 7 * 10**9000), Fraction(1, 7))
    assert shorten(str(x), 20) == "3.3333333… - 2.0000000…e+50i + 1.4285714…e-9001*j + 1/7*k"
    assert to_latex("1.25…e-90") == r"1.25\ldots  \cdot 10^{-90}"
    assert shorten(text := str(RINGS["mpfr"]("1e30/3")), 20) == text


def test_latex():
    assert to_latex(FLOAT("1.5e-20i*z^12")) == r"1.5 \cdot 10^{-20}\mathbf{i}\,z^{12}"
    assert H("-1/2 + 2/3*k")._repr_latex_() == r"$-\frac{1}{2} + \frac{2}{3}\mathbf{k}$"


@pytest.mark.parametrize(
    ("ring", "text"),
    [
        ("mpfr", "(z + i)^1000 * (z + j)^1000 * (z + k)^1000"),
        ("QQ(t)[D; d/dt]", "D^50000 * t"),
        ("QQ(t)", "(t + 1)^70000"),
        ("QQ[a]/(a^2 - 10^100000 - 1)", "(a^100000)^80"),
        ("QQ[a]/(a^200 - 2)", "1/(a + 10^100000)"),
        ("H(QQ(t), -t^1000, -1)", "i^100000"),
        ("QQ(t)[S; shift]", "S*t^100000"),
        ("QQ(t)[D; d/dt]", "D^1000*(1/(t^9 + t + 1))"),
        ("QQ(t)[S; t -> t^2]", "S^22*t"),
        ("QQ(t)[S; t -> t^2 + 1]", "S^17*t"),
        ("GF(4)(T)[tau; frobenius]", "(T + tau)^40"),
        ("QQ(q)(t)[S; t -> q*t]", "S^2000*t^2000"),
        ("QQ(q)(t)", "(q^100000 - 1)(t^100000 - 1)/((q - 1)(t - 1))"),
        ("QQ(a, b, c)(x)", "1/(a + 1)^300 + 1/(b + 1)^300 + 1/(c + 1)^300 + 1/(x + 1)^300"),
        ("QQ(sqrt5)(t)", "(t + sqrt5)^100000"),
    ],
)
def test_long_multiplications_are_refused_before_they_begin(ring, text):
    with pytest.raises(LimitError, match="limit of"):
        named_ring(ring)(text)


def test_different_denominators_multiply_and_equal_ones_do_not():
    terms = ("1/(1 {} a {} b {} c {} x)^40".format(*signs) for signs in product("+-", repeat=4))
    with pytest.raises(LimitError, match="limit of"):
        named_ring("QQ(a, b, c)(x)")(" + ".join(terms))
    R = named_ring("QQ(t)")
    assert R(" + ".join(["t/(t + 1)^400"] * 200)) == R("200t/(t + 1)^400")


def test_ore_fractions_are_bounded_too():
    with pytest.raises(LimitError, match="limit of"):
        FractionField(named_ring("QQ(t)[D; d/dt]"))("1/D^1000*(1/(t^9 + t + 1))")


@pytest.mark.parametrize(
    ("ring", "text", "value"),
    [
        ("QQ(t)[S; t -> t^2]", "S^16*t", "t^65536*S^16"),
        ("QQ(t)[S; shift]", "S^1000*t", "(t + 1000)*S^1000"),
        ("QQ(t)[D; d/dt]", "D^300*t", "t*D^300 + 300*D^299"),
        ("QQ(q)(t)[S; t -> q*t]", "S^300*t^300", "q^90000*t^300*S^300"),
        ("QQ(t)[S; shift]", "S^1000*t^1000", "(t + 1000)^1000*S^1000"),
        ("QQ(t)[S; t -> 2*t]", "S^1000*t^1000", "(2^1000)^1000*t^1000*S^1000"),
        ("GF(7)(t)[S; shift]", "S*t^100000", "(t + 1)^100000*S"),
        ("GF(7)(t)[D; d/dt]", "D^343*t^1000", "t^1000*D^343"),
        ("QQ(t)[D; d/dt]", "2*(D*0)", "0"),
        ("QQ(t)", "t^100000*t^100000", "(t^2)^100000"),
        ("QQ[a]/(a^2 - 10^1000 - 1)", "a^200", "(10^1000 + 1)^100"),
        ("QQ(t)", "1/(t + " * 40 + "1" + ")" * 40 + " * 0", "0"),
        ("QQ(a, b, c)(x)", " + ".join(["1/(a + b + c + x)^5"] * 50), "50/(a + b + c + x)^5"),
    ],
    ids=range(13),
)
def test_texts_of_a_moderate_value_are_read(ring, text, value):
    assert named_ring(ring)(text) == named_ring(ring)(value)


def test_sparse_products_stay_sparse(R):
    assert R("(z^20000 + i)(z^20000 + j)") == R("z^40000 + (i + j)*z^20000 + k")


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("-3*τ^2/(2*τ + 1)", r"-\frac{3\,\tau ^{2}}{2\,\tau  + 1}"),
        ("_^2 + _x*x_", r"\_^{2} + \_x\,x\_"),
        ("1/t*i", r"\frac{1}{t}\mathbf{i}"),
        ("alpha*D_x_y^2 + Dx", r"\alpha \,D_{x,y}^{2} + \mathit{Dx}"),
        ("1/2*sqrt5*Λ", r"\frac{1}{2}\sqrt{5}\,\Lambda"),
    ],
)
def test_latex_of_quotients_and_names(text, typeset):
    assert to_latex(text) == typeset


def test_a_high_power_of_a_name_that_is_no_symbol_of_the_field():
    R = PolynomialRing(GF9.with_alias("w"), twist=GF9.frobenius())
    assert R("z*w^801") == R.gen() * GF9.gen()
