"""The commutative fields themselves: elements, maps, text, SymPy and errors."""

import math
import pickle
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
import sympy
from sqrt5 import Sqrt5, Surd
from support import finite_field

from skewinterp import (
    BigFloats,
    CoercionError,
    Complexes,
    DivisionByZeroError,
    Floats,
    GMPRationals,
    InputError,
    LimitError,
    NonFiniteError,
    NumberField,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    Rationals,
    UnsupportedError,
)

GF7 = finite_field(7, 0, 1)
T, F, N = RationalFunctions(GMPRationals()), RationalFunctions(GF7), NumberField("a^3 - 2")
C, GAUSS = Complexes(Floats()), Complexes(GMPRationals())
WRAPPED = [PolynomialRing(field).base for field in (Floats(), BigFloats(), Sqrt5(), GF7.field)]
t = sympy.Symbol("t")


@pytest.mark.parametrize("K", [T, F, N, C, GAUSS, Complexes(BigFloats()), *WRAPPED], ids=str)
def test_elements_come_back_and_equal_numbers(K):
    x = K.random_element(1) / (K.random_element(2) or 1)
    for twin in K(str(x)), pickle.loads(pickle.dumps(x)), K(sympy.sympify(x)):
        assert twin == x
        assert hash(twin) == hash(x)
    assert K(3) - 4 == -1 != K(2)
    assert {K(0): "found"}[K(2) - 2] == "found"
    with pytest.raises(DivisionByZeroError):
        x / 0
    with pytest.raises(CoercionError, match="cannot mix rings"):
        x + NumberField("b^2 + 5").gen()


def test_functions_agree_with_sympy():
    x, y = T("(2t^2 - 2)/(6t + 3)"), T("t/(t - 1)^2")
    p, q = map(sympy.sympify, (x, y))
    assert [x + y, x / y, y**-2, y.derivative()] == T.elements([p + q, p / q, q**-2, q.diff(t)])
    assert T.shift("1/2")(x) == T(p.subs(t, t + sympy.Rational(1, 2))) == x("t + 1/2")
    assert T.scaling("-2/3")(x) == T(p.subs(t, -2 * t / 3))
    assert T.scaling(2).inverse() == T.scaling("1/2")
    assert (x.numerator, x.denominator, x(2)) == (T("2t^2 - 2"), T("6t + 3"), Fraction(2, 5))
    assert hash(x(2)) == hash(Fraction(2, 5))


def test_characteristic_p():
    assert F("(t + 1)^7") == F("t^7 + 8") == F.convert(T("t^7 + 1/8"))
    assert F("1/(t^7 + 1)").derivative() == 0
    assert F("t") * GF7(2) + GF7(3) == F("2t + 3")
    assert PolynomialRing(F, F.shift(7)).twist is None


def test_number_fields():
    a = N.gen()
    assert (a**3, (1 + a).norm(), (5 + a * a).trace(), (a / 2).norm()) == (2, 3, 15, Fraction(1, 4))
    assert NumberField("3a**3 - 6") == N == NumberField(sympy.sympify("a^3 - 2"))
    assert NumberField("zeta^2 + 1e2").name == "zeta"
    assert N.automorphisms() == [N.automorphism("a")]
    K = NumberField("a^4 + 1")
    assert set(K.automorphisms()) == {K.automorphism(f"a^{k}") for k in (1, 3, 5, 7)}


def test_complex_numbers():
    x, y = 1.5 - 2j, 0.25 + 4j
    assert (C(x) * y, C(x) - y, abs(C(x)), C(x).conjugate()) == (x * y, x - y, 2.5, 1.5 + 2j)
    assert hash(C(x)) == hash(x) == hash(GAUSS.convert(C(x)))
    assert complex(C(1e200, 1e200) / C(1e200, -1e200)) == pytest.approx(1j)
    assert complex(1 / C(1e-200, 1e-200)) == pytest.approx(5e199 - 5e199j)
    assert C(sympy.sqrt(2) * sympy.I).imag == math.sqrt(2)
    values = PolynomialRing(C)("z^2 + 1").evaluate_many(np.array([1j, 2]), side="left")
    assert values.tolist() == [0, 5]


def test_precision_ignores_the_context_of_gmp():
    K, R = Complexes(BigFloats(200)), PolynomialRing(BigFloats(200))
    with gmpy2.context(precision=10):
        x, y = -(1 / K(3, 1)).conjugate(), -R("z/3").evaluate(1, side="left")
        assert abs(x * K(3, -1) + 1) < 1e-58
        assert abs(3 * y + 1) < 1e-58


def test_ground_fields_as_coefficients():
    assert PolynomialRing(Rationals())("z/2 - 1").coefficients == (-1, Fraction(1, 2))
    assert type(PolynomialRing(GMPRationals())("z/2")[1]) is gmpy2.mpq
    assert PolynomialRing(Sqrt5())("z^2")("sqrt5").scalar == Surd(Fraction(5))
    assert float(PolynomialRing(Floats())("z^2 - 2")(0.5)) == -1.75
    x = PolynomialRing(Floats()).base("2/3")
    assert (0 < x <= 1, round(x, 1), f"{x:.2f}", C.convert(x)) == (True, 0.7, "0.67", 2 / 3)
    assert len(str(PolynomialRing(Rationals())([10**5000, 1]))) > 5000


@pytest.mark.parametrize(
    ("K", "factors"),
    [
        (N, {"z - a": 2, "z^2 + a*z + a^2": 1, "z^2 + 1": 3}),
        (GAUSS, {"z - i": 1, "z + i": 1, "z^2 - i": 2}),
        (T, {"z^2 - t": 1, "z - 1/(2t)": 2}),
        (F, {"z^7 - t": 1, "z - 1/t": 7}),
    ],
)
def test_ordinary_factors(K, factors):
    R = PolynomialRing(K)
    f = math.prod(R(g) ** e for g, e in factors.items()) * K.gen()
    assert {R(g): e for g, e in K.factor(f.coefficients)} == {R(g): e for g, e in factors.items()}
    assert K.factor([K.gen()]) == []


def test_latex():
    assert T("(t + 1)/(2t^2)")._repr_latex_() == r"$\frac{t + 1}{2\,t^{2}}$"
    assert NumberField("zeta^2 + 1")("2zeta")._repr_latex_() == r"$2\,\zeta$"


@pytest.mark.parametrize(
    ("job", "error", "cause"),
    [
        (lambda: NumberField("a^4 + 4"), InputError, "reducible.*factor a\\^2"),
        (lambda: NumberField("(a - 1)^2"), InputError, "reducible"),
        (lambda: NumberField("a^2 - b"), InputError, "one letter.*a, b"),
        (lambda: NumberField("1/a"), InputError, "no polynomial"),
        (lambda: NumberField(5), CoercionError, "expected a polynomial"),
        (lambda: N.automorphism("-a"), InputError, "no automorphism"),
        (lambda: N(sympy.sqrt(2)), CoercionError, "sqrt"),
        (lambda: F.scaling(7), InputError, "no automorphism"),
        (lambda: T.shift("t"), InputError, "must be a constant"),
        (lambda: T("1/t")(0), DivisionByZeroError, "pole at 0"),
        (lambda: T("(t + 1)^100000"), LimitError, "limit"),
        (lambda: T(0.1), CoercionError, "not exact"),
        (lambda: GAUSS(0.1j), CoercionError, "not exact"),
        (lambda: RationalFunctions(Floats()), UnsupportedError, "ℚ or a prime field"),
        (lambda: RationalFunctions(Sqrt5()), UnsupportedError, "none of these"),
        (lambda: RationalFunctions(Rationals(), "2t"), InputError, "a name is"),
        (lambda: PolynomialRing(T, T.shift(), T.derivation()), InputError, "of a derivation"),
        (lambda: Complexes(N), CoercionError, "expected Rationals"),
        (lambda: C(1e200) ** 2, NonFiniteError, "overflowed"),
        (lambda: WRAPPED[0](1e200) ** 2, NonFiniteError, "overflowed"),
        (lambda: QuaternionAlgebra(NumberField("j^2 - 2")), InputError, "'j' is taken"),
    ],
)
def test_errors_name_their_cause(job, error, cause):
    with pytest.raises(error, match=cause):
        job()
