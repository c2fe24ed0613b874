"""Ore fractions, and the algorithms that need no more than a skew field."""

import pickle
import random

import pytest
from support import EXACT, FLOAT, GF4, GF9, RINGS

from skewinterp import (
    BiIdeal,
    CoercionError,
    DivisionByZeroError,
    LeftIdeal,
    LimitError,
    PolynomialRing,
    QuasiIdeal,
    RightIdeal,
    UnsupportedError,
    gcd,
    inner_automorphism,
    inner_derivation,
    lcm,
    minimal_polynomial,
    rank,
    solve_congruences,
    solve_sylvester,
    xgcd,
)
from skewinterp.algorithms.ideals.fractions import FractionField

H = EXACT.base
F = FractionField(EXACT)
POLYNOMIALS = {
    "quaternions": EXACT,
    "Frobenius": PolynomialRing(GF9, GF9.frobenius()),
    "derivation": PolynomialRing(H, inner_automorphism(H("1 + i")), inner_derivation(H("j"))),
}


@pytest.fixture(params=list(POLYNOMIALS))
def field(request):
    return FractionField(POLYNOMIALS[request.param])


def drawn(ring, draw, degree):
    base = ring.base
    while True:
        rows = [[base.field(draw.randint(-1, 1)) for _ in base.basis()] for _ in range(degree + 1)]
        if f := ring([base.from_coordinates(row) for row in rows]):
            return f


def fractions(field, seed, count):
    draw, ring = random.Random(seed), field.polynomials
    return [field(*(drawn(ring, draw, draw.randint(0, 2)) for _ in "pq")) for _ in range(count)]


@pytest.mark.parametrize("seed", range(3))
def test_the_laws_of_a_division_ring(field, seed):
    a, b, c = fractions(field, seed, 3)
    assert (a * b) * c == a * (b * c)
    assert (a + b) + c == a + (c + b)
    assert a * (b + c) == a * b + a * c
    assert (a - b) * c == a * c - b * c
    assert a / a == a.inverse() * a == a**0 == 1
    assert (a * b) ** -1 == 1 / b / a
    assert hash(a + b - b) == hash(a)


def test_the_denominator_stands_on_either_side(field):
    for x in field.zero, *fractions(field, 5, 4):
        (p, q), (r, s) = x.as_ratio(side="right"), x.as_ratio(side="left")
        assert x * q == p
        assert field(s) * x == r
        assert s * p == r * q
        assert q[q.degree] == s[s.degree] == field.polynomials.base.one
        assert q.degree == s.degree


def test_quaternion_fractions_have_central_denominators_too():
    for x in fractions(F, 1, 5):
        p, q = x.as_ratio(side="right")
        assert x * (q * q.conjugate()) == p * q.conjugate()
        assert F.is_central(F(p * p.conjugate(), q * q.conjugate()))
    assert not F.is_central(F("1/(z - i)"))


def test_the_centre_of_a_twisted_field():
    K = FractionField(PolynomialRing(GF4, GF4.frobenius()))
    assert K.is_central(K("1/(z^2 + 1)"))
    assert not K.is_central(K.gen())


def test_text_and_pickles_come_back(field):
    for x in field.zero, -(field.gen() ** -2), *fractions(field, 2, 6):
        assert field(str(x)) == x == pickle.loads(pickle.dumps(x))


def test_notation():
    assert str(F("(z - j)(z - i)/(z - i)")) == "z - j"
    assert str(F(EXACT("z/2"), "2z^3")) == "(1/4)/z^2"
    assert F("(z + 1)/(z - i)")._repr_latex_() == (
        r"$\left(z + 1\right)\,\left(z - \mathbf{i}\right)^{-1}$"
    )
    with pytest.raises(LimitError):
        F("(1/z^1000)^1000")


def test_polynomials_and_constants_are_fractions():
    assert F("z + i") == EXACT("z + i")
    assert hash(F("z + i")) == hash(EXACT("z + i"))
    assert {F(2), F("j")} == {2, H("j")}
    assert F("1/z") != 1


def test_rings_do_not_mix():
    other = FractionField(RINGS["rational"])
    with pytest.raises(CoercionError, match="convert"):
        F.gen() + other.gen()
    assert F.convert(other("j/(z - i)")) == F("j/(z - i)")


def test_refusals():
    with pytest.raises(UnsupportedError, match="exact"):
        FractionField(FLOAT)
    with pytest.raises(CoercionError, match="PolynomialRing"):
        FractionField(H)
    with pytest.raises(DivisionByZeroError):
        F(1, 0)


def test_numbers_mean_what_they_do_in_a_finite_field():
    K = FractionField(POLYNOMIALS["Frobenius"])
    assert K(3) == K("3") == GF9(3)
    assert K.scalar(3) == 0
    with pytest.raises(CoercionError, match="ambiguous"):
        K.gen() * 3


OVER_FRACTIONS = PolynomialRing(FractionField(POLYNOMIALS["Frobenius"]), variable="y")


def test_one_sided_algorithms_need_no_coordinates(side):
    S, kind = OVER_FRACTIONS, RightIdeal if side == "left" else LeftIdeal
    mul, nodes = S.core.view(side).mul, ["z", "3/z", "z + 4"]
    a, b, c = (S.gen() - S.base(x) for x in nodes)
    f, g = mul(a, c), mul(b, c)
    d, u, v = xgcd(f, g, side=side)
    assert d == c == gcd(f, g, side=side) == mul(u, f) + mul(v, g)
    m = minimal_polynomial(S, [*nodes[:2], "z"], side=side)
    assert m == lcm(a, b, side=side) == (kind(a) & kind(b)).generator
    assert rank(S, nodes, side=side) == 3
    assert kind(f) < kind(f) + kind(g) == kind(c)
    assert len({kind(f, g), kind(c)}) == 1
    s = solve_congruences(**{side: (g, f)})
    assert s.polynomial == g - f
    assert g in s
    assert s.homogeneous == kind(f)


def test_two_sided_jobs_say_what_is_missing():
    p, q = OVER_FRACTIONS(["z", 1]), OVER_FRACTIONS([3, 1])
    assert p * p * q in BiIdeal(p, q) == BiIdeal(p, q) <= QuasiIdeal(p, q)
    for job in (
        lambda: QuasiIdeal(p, q).basis,
        lambda: RightIdeal(p) <= LeftIdeal(q),
        lambda: solve_congruences(left=(1, p), right=(0, q)),
        lambda: solve_sylvester(p[0], q[0], 1, ring=OVER_FRACTIONS),
    ):
        with pytest.raises(UnsupportedError, match="finite dimension"):
            job()


def test_random_fractions_repeat_with_their_seed():
    assert F.random_element(1) == F.random_element(1) != F.random_element(2)
    assert F.random_element(1).as_ratio(side="right")[1].degree == 1
