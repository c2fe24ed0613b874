"""The change of variable, against powers of y that are multiplied out in the ring itself."""

import pytest
from support import EXACT

from skewinterp import Polynomial, PolynomialRing, interpolate, lcm, named_ring, xgcd
from skewinterp.polynomial.ring import ChangeOfVariable
from skewinterp.rings.shortcuts import Shortcuts

U, T = EXACT.base("1 + 2i + j"), named_ring("QQ(t)").base
RINGS = {
    "inner": named_ring("gmp[z; inner_automorphism(1 + i); inner_derivation(j + 2k)]"),
    "function": PolynomialRing(EXACT.base, lambda x: U * x / U),
    "finite": named_ring("GF(27)[z; frobenius; inner_derivation(5)]"),
    "q-derivative": PolynomialRing(T, T.scaling(2), lambda f: (f(T("2t")) - f) / T("t")),
}


@pytest.mark.parametrize("degree", [0, 3, 16])
@pytest.mark.parametrize("name", RINGS)
def test_the_plain_variable_is_v_times_z_minus_e(name, degree):
    R = RINGS[name]
    change = ChangeOfVariable(R)
    g, y = change.plain.random_element(degree, seed=1), change.v * (R.gen() - change.e)
    f = R.zero
    for c in reversed(g.coefficients):
        f = f * y + c
    assert change.plain.derivation is None
    assert change.plain.is_twisted == (R.base != EXACT.base)
    assert (change.from_plain(g), change.to_plain(f)) == (f, g)


@pytest.mark.parametrize("name", RINGS)
def test_euclid_in_the_plain_ring_agrees_with_euclid_in_z(name, side):
    R = RINGS[name]
    slow = PolynomialRing(R.base, R.twist, R.derivation)
    slow.core.shortcuts = Shortcuts()
    degree = 1 if R.base == T else 8
    f, g, h = (R.random_element(n, seed) for seed, n in enumerate((degree, degree, 1)))
    pair = [(p * h if side == "right" else h * p).coefficients for p in (f, g)]
    assert R.core.shortcuts.pays("xgcd", (degree + 1) ** 2)
    for job in xgcd, lcm:
        assert job(*map(R, pair), side=side) == job(*map(slow, pair), side=side)


def test_an_outer_derivation_stays():
    W = named_ring("QQ(t)[D; d/dt]")
    assert ChangeOfVariable(W).plain is W


def test_a_twist_that_moves_the_centre_stays():
    H = named_ring("H(QQ(sqrt5), -1, -1)").base
    root = H.field.gen()
    (flip,) = (σ for σ in H.field.automorphisms() if σ(root) == -root)
    R = PolynomialRing(H, lambda x: H.from_coordinates([flip(c) for c in H.coordinates(x)]))
    data = {H("sqrt5 + i"): 1, H("sqrt5*j + 2"): 2, H("sqrt5"): 3}
    assert ChangeOfVariable(R).plain is R
    assert interpolate(R, right=data).polynomial.evaluate_many(list(data), side="right") == [
        1,
        2,
        3,
    ]


@pytest.mark.parametrize(
    ("backend", "length"),
    [("float", "1e200"), ("float", "1e-200"), ("mpfr", "1e400"), ("mpfr", "1e-400")],
)
def test_the_length_of_an_inner_twists_unit_does_not_matter(backend, length):
    R, exact = (
        named_ring(f"{name}[z; inner_automorphism({c} + {c}*i)]")
        for name, c in [(backend, length), ("gmp", 1)]
    )
    found, expected = (interpolate(ring, right={"j": 1, 2: "k"}) for ring in (R, exact))
    tiny = R.base("1e-200*j")
    assert found.size == 2
    assert abs(R.twist(tiny) / tiny - R.base("k") / R.base("j")) < 1e-14
    assert abs(R("z*j").evaluate("k", side="left") + R.base("i")) < 1e-14
    for f, g in [
        (found.polynomial, expected.polynomial),
        (found.right_minimal, expected.right_minimal),
    ]:
        difference = f - Polynomial(R, map(R.base.convert, g.coefficients))
        assert all(abs(c) < 1e-14 for c in difference.coefficients)
