"""Polynomials of other libraries, and text that could mean two things."""

import flint
import numpy as np
import pytest
import sympy

from skewinterp import (
    BigFloats,
    CoercionError,
    Complexes,
    Floats,
    InputError,
    NotationError,
    NumberField,
    PolynomialRing,
    UnsupportedError,
    backend,
    named_ring,
)
from skewinterp.io import to_sympy

t, x = sympy.symbols("t x")


@pytest.mark.parametrize(
    "given",
    [
        np.poly1d([1, 2, 3]),
        np.polynomial.Polynomial([1, 2, 3]),
        np.polynomial.Polynomial([1, 2, 3], domain=[0, 1]),
        np.polynomial.Chebyshev([1, 2, 3], domain=[0, 4]),
    ],
)
def test_a_polynomial_of_numpy_keeps_its_values(given):
    R = PolynomialRing(backend("float"))
    for f in R(given), R.convert(given):
        assert [f(a) for a in range(4)] == [R.base(given(a)) for a in range(4)]


@pytest.mark.parametrize(
    "name", ["QQ", "QQ(t)", "GF(7)(t)", "QQ[a]/(a^3 - 2)", "QQ(i)", "CC", "gmp", "mpfr", "H(QQ(t))"]
)
def test_polynomials_go_to_sympy_and_back(name):
    R = named_ring(name + "[x]")
    for f in R.random_element(2, seed=1), R.gen(), R.zero:
        assert R(to_sympy(f)) == f


def test_expressions_of_sympy_are_multiplied_out():
    R = named_ring("QQ(t)[x]")
    assert R((x - t) ** 2 / (t + 1)) == R("(x - t)^2/(t + 1)")
    assert R(sympy.Poly(x**2 + 3 * t, x)) == R("x^2 + 3t")
    assert to_sympy(R("t*x^2 + 1/t")) == t * x**2 + 1 / t
    precise = PolynomialRing(Complexes(BigFloats(200)), variable="x")
    assert precise(x / 3 + 0.5) == precise("x/3 + 0.5")
    with pytest.raises(CoercionError, match="no polynomial in x"):
        R(1 / x)


def test_sympy_is_refused_where_the_variable_does_not_commute():
    W = named_ring("QQ(t)[x; d/dt]")
    with pytest.raises(CoercionError, match="commute"):
        W(x * t)
    with pytest.raises(CoercionError, match="commute"):
        to_sympy(W("x*t"))


def test_a_symbol_is_not_taken_for_the_exponent_of_a_decimal():
    S = named_ring("QQ(t)[E; shift]")
    assert S("2*E-1") == S("2E - 1") == 2 * S.gen() - 1
    assert S("2e-1") == S("1/5")
    for read, text in [
        (S, "2E-1"),
        (NumberField, "e^2-2e+3"),
        (named_ring("gmp[e]"), "2e+1"),
        (named_ring("H(QQ(e))").base, "2e+1"),
        (named_ring("float[e1]"), "2e1"),
    ]:
        with pytest.raises(NotationError, match="may be a decimal"):
            read(text)
    with pytest.raises(InputError, match="'e' is taken"):
        PolynomialRing(Floats(), variable="e")


def test_mahler_operators_have_no_left_side():
    T = named_ring("QQ(t)").base
    M = PolynomialRing(T, twist=lambda f: f(T("t^2")))
    assert M("z*t") == M("t^2*z")
    with pytest.raises(UnsupportedError, match="inverse of the twist"):
        M("z*t + 1").evaluate("t", side="left")


@pytest.mark.parametrize("name", ["QQ", "gmp", "float", "mpfr", "RR", "CC", "QQ(t)", "QQ(sqrt5)"])
def test_rationals_of_flint_are_taken_in(name):
    R = named_ring(name)
    half, z = flint.fmpq(1, 2), R.gen()
    assert R(flint.fmpq_poly([1, 0, 3], 2)) == R("1/2 + 3/2*z^2")
    assert R(flint.fmpz_poly([1, 2])) == R("1 + 2z")
    assert z * half == half * z == z / flint.fmpz(2) == R("z/2")
    assert R.base(half) == R.base("1/2")
    assert name == "QQ" or R.base.one * half == R.base("1/2")


def test_balls_of_flint_count_as_floats():
    assert backend("float")(flint.acb(0.5, 2)) == backend("float")("0.5 + 2i")
    assert named_ring("RR")(flint.arb_poly([0.5, 2])) == named_ring("RR")("0.5 + 2z")
    with pytest.raises(CoercionError, match="not exact"):
        backend("gmp")(flint.arb(0.1))


def test_residues_of_flint_enter_their_own_field_only():
    S, cubic = named_ring("GF(7)"), named_ring("GF(7^3)")
    assert S(flint.nmod_poly([1, 6], 7)) == S(flint.fmpz_mod_poly_ctx(7)([1, 6])) == S("1 - z")
    context = flint.fq_default_ctx(7, 3)
    f = flint.fq_default_poly_ctx(context)([context.gen(), 3])
    assert cubic(f**5) == cubic([7, 3]) ** 5
    other = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(7)([4, 0, 0, 1]))
    for ring, value in (S, flint.nmod(1, 5)), (cubic, other.gen()), (S, context.gen()):
        with pytest.raises(CoercionError, match="belong"):
            ring(value)


def test_holonomic_operators_of_sympy_need_their_own_rule():
    from sympy.holonomic import DifferentialOperators, RecurrenceOperators

    _, D = DifferentialOperators(sympy.QQ.old_poly_ring(t), "D")
    _, S = RecurrenceOperators(sympy.QQ.old_poly_ring(t), "S")
    W, R = named_ring("QQ(t)[D; d/dt]"), named_ring("QQ(t)[S; shift]")
    assert W(D**2 * t**2 + t / 2) == W("D^2*t^2 + t/2")
    assert R(S**2 * t - 1) == R("S^2*t - 1")
    for ring, operator in (W, S), (R, D), (named_ring("QQ(t)"), D):
        with pytest.raises(CoercionError, match="has the rule"):
            ring(operator)
