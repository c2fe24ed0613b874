"""Polynomials of other libraries, and text that could mean two things."""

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
