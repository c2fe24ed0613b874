"""A ring that offers nothing but `SkewField`: rational functions, on FLINT's polynomials."""

from dataclasses import dataclass

import pytest
from flint import fmpq, fmpq_poly

from skewinterp import (
    PolynomialRing,
    SkewField,
    UnsupportedError,
    interpolate,
    operator_minimal_polynomial,
    zeros,
)
from skewinterp.testing import RingConformance


class Ratio:
    def __init__(self, top, bottom=(1,)):
        top, bottom = fmpq_poly(top), fmpq_poly(list(bottom))
        if not bottom:
            raise ZeroDivisionError
        common = top.gcd(bottom) * bottom.leading_coefficient()
        self.top, self.bottom = top // common, bottom // common

    def __add__(self, other):
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __neg__(self):
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other):
        return self + -other

    def __mul__(self, other):
        if not isinstance(other, Ratio):
            return NotImplemented
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other):
        return self * Ratio(other.bottom, other.top)

    def __eq__(self, other):
        return isinstance(other, Ratio) and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self):
        return hash(str(self))

    def __reduce__(self):
        return Ratio, (self.top.coeffs(), self.bottom.coeffs())

    def __repr__(self):
        return f"(({self.top})/({self.bottom}))".replace("x", "t")


@dataclass(frozen=True)
class Ratios(SkewField[Ratio]):
    def __call__(self, value, /):
        if isinstance(value, str):
            return self.read(value)
        if isinstance(value, Ratio):
            return value
        return Ratio([fmpq(value.numerator, value.denominator)])

    def symbols(self):
        return {"t": Ratio([0, 1])}


def d_dt(x):
    return Ratio(x.top.derivative() * x.bottom - x.top * x.bottom.derivative(), x.bottom**2)


@dataclass(frozen=True)
class Shift:
    step: int

    def __call__(self, x):
        return Ratio(x.top(fmpq_poly([self.step, 1])), x.bottom(fmpq_poly([self.step, 1])))

    def inverse(self):
        return Shift(-self.step)


T = Ratios()
WEYL = PolynomialRing(T, derivation=d_dt, variable="D")


class TestCentral(RingConformance):
    ring, examples = T, 5


class TestDerivation(RingConformance):
    ring, examples = WEYL, 5


class TestShift(RingConformance):
    ring, examples = PolynomialRing(T, twist=Shift(1)), 5


def test_an_operator_from_its_solutions():
    assert operator_minimal_polynomial(WEYL, ["t^2", "t^3"]) == WEYL("D^2 - (4/t)*D + 6/t^2")


def test_what_is_missing_is_named():
    with pytest.raises(UnsupportedError, match="finite dimension"):
        interpolate(WEYL, left={"t": 1}, right={0: 2})
    with pytest.raises(UnsupportedError, match="needs"):
        zeros(PolynomialRing(T)("z - t"), side="left")


def test_a_twist_without_an_inverse_serves_the_right_side():
    S = PolynomialRing(T, twist=lambda x: Shift(1)(x))
    assert S("z*t") == S("(t + 1)*z")
    assert S("z^2").evaluate("t", side="right") == T("(t + 1)*t")
    with pytest.raises(UnsupportedError, match=r"inverse\(\)"):
        S("t*z").evaluate(1, side="left")
