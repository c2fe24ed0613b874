"""Polynomials as operators: against SymPy's calculus, and against composition."""

import pytest
import sympy
from support import EXACT, FLOAT, GF9, GF256

from skewinterp import (
    AccuracyWarning,
    GMPRationals,
    InconsistentError,
    InputError,
    PolynomialRing,
    RationalFunctions,
    UnsupportedError,
    inner_derivation,
    operator_interpolate,
    operator_minimal_polynomial,
)

T = RationalFunctions(GMPRationals(), "t")
WEYL = PolynomialRing(T, derivation=T.derivation(), variable="D")
SHIFTS = PolynomialRing(T, twist=T.shift(), variable="S")
BOTH = PolynomialRing(GF9, GF9.frobenius(), inner_derivation(GF9(3)))
RINGS = [WEYL, SHIFTS, BOTH, PolynomialRing(GF256, GF256.frobenius(2)), EXACT]


def symbolic(x):
    return sympy.sympify(str(x))


def test_against_sympy():
    t, y = sympy.Symbol("t"), T("(t^2 + 1)/(t - 3)")
    steps = {WEYL: lambda k: symbolic(y).diff(t, k), SHIFTS: lambda k: symbolic(y).subs(t, t + k)}
    for ring, step in steps.items():
        f = ring.random_element(3, seed=1)
        wanted = sum(symbolic(f[k]) * step(k) for k in range(4))
        assert sympy.cancel(symbolic(f.operator_evaluate(y)) - wanted) == 0


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_products_compose(ring):
    f, g = ring.random_element(2, seed=1), ring.random_element(2, seed=2)
    a, b = ring.base.random_element(3), ring.base.random_element(4)
    assert (f * g).operator_evaluate(b, at=a) == f.operator_evaluate(
        g.operator_evaluate(b, at=a), at=a
    )


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_interpolation_with_an_operator_for_each_point(ring):
    f = ring.random_element(5, seed=1)
    points = [ring.base.zero, *ring.random_element(2, seed=2).coefficients]
    at = ring.random_element(3, seed=3).coefficients
    values = [f.operator_evaluate(b, at=a) for a, b in zip(at, points, strict=True)]
    least = operator_minimal_polynomial(ring, points, at=at)
    found = operator_interpolate(ring, zip(points, values, strict=True), at=at)
    assert found == f.divmod(least, side="right")[1]
    assert not any(least.operator_evaluate(b, at=a) for a, b in zip(at, points, strict=True))


def test_dependent_functions_must_agree():
    assert operator_minimal_polynomial(WEYL, ["t", "1", "2t + 3"]) == WEYL("D^2")
    with pytest.raises(InconsistentError) as caught:
        operator_interpolate(WEYL, {"t": 1, "1": "t", "2t + 3": 0})
    assert caught.value.needed == T("2 + 3t")


@pytest.mark.parametrize("point", [0, 1])
def test_a_twist_beside_a_derivation_needs_at(point):
    with pytest.raises(UnsupportedError, match="at="):
        operator_interpolate(BOTH, {point: 1})
    with pytest.raises(UnsupportedError, match="at="):
        BOTH.gen().operator_evaluate(point)


def test_at_is_one_element_or_one_for_each_point():
    with pytest.raises(InputError, match="each of the 3 points"):
        operator_minimal_polynomial(SHIFTS, [1, "t", "t^2"], at=[1, 2])


def test_floats_that_miss_the_values_as_given_warn():
    conditions = [("1e-9", "1/3 + i"), ("1e9*j", "k/7")]
    with pytest.warns(AccuracyWarning, match="operator misses"):
        operator_interpolate(FLOAT, conditions, at=["0.3 + k", "0.7i"])
