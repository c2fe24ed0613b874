"""Twisted arithmetic over the commutative fields: against Sage, the kit, and the generic code."""

import pytest
from sqrt5 import Sqrt5
from support import cases, finite_field

from skewinterp import (
    BigFloats,
    Complexes,
    Floats,
    GMPRationals,
    InconsistentError,
    NumberField,
    Polynomial,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    Rationals,
    UnsupportedError,
    gcd,
    inner_derivation,
    interpolate,
    lcm,
    xgcd,
)
from skewinterp.rings.shortcuts import Shortcuts
from skewinterp.testing import check_ring

T, F3 = RationalFunctions(GMPRationals()), RationalFunctions(finite_field(3, 0, 1))
LARGE = RationalFunctions(finite_field(2**89 - 1, 0, 1))
N, M = NumberField("a^4 + a^3 + a^2 + a + 1"), NumberField("2b^2 + b + 1/3")
C, GAUSS = Complexes(Floats()), Complexes(Rationals())
RINGS = {
    "derivation": PolynomialRing(T, derivation=T.derivation()),
    "shift": PolynomialRing(T, T.shift()),
    "cyclotomic": PolynomialRing(N, N.automorphism("a^2")),
    "weighted derivation": PolynomialRing(T, derivation=T.derivation("t/(2t + 1)")),
    "scaling": PolynomialRing(T, T.scaling("2/3")),
    "reflection": PolynomialRing(T, T.scaling(-1)),
    "central": PolynomialRing(T),
    "derivation modulo 3": PolynomialRing(F3, derivation=F3.derivation()),
    "shift modulo 3": PolynomialRing(F3, F3.shift()),
    "large prime": PolynomialRing(LARGE, LARGE.shift(5)),
    "fractional modulus": PolynomialRing(M, M.automorphism("-b - 1/2")),
}
OTHERS = {
    "q-difference": PolynomialRing(T, T.scaling(2), inner_derivation(T("-1/t"))),
    "complex floats": PolynomialRing(C, C.conjugation()),
    "complex mpfr": Complexes(BigFloats(100)),
    "Gaussian": PolynomialRing(GAUSS, GAUSS.conjugation()),
    "rationals": GMPRationals(),
    "floats": Floats(),
    "a user's field": Sqrt5(),
    "icosians": QuaternionAlgebra(NumberField("a^2 - 5")),
}


@pytest.mark.parametrize("case", cases("ore_rings.json")["cases"], ids=lambda case: case["ring"])
def test_answers_of_sage(case):
    ring = RINGS[case["ring"]]
    f, g = ring(case["f"]), ring(case["g"])
    assert f * g == ring(case["product"])
    assert f.divmod(g, side="right") == tuple(map(ring, case["divmod"]))
    assert gcd(f, g, side="right") == ring(case["gcd"])
    assert lcm(f, g, side="right") == ring(case["lcm"])


@pytest.mark.parametrize("name", ["derivation", "cyclotomic", "shift modulo 3", *OTHERS])
def test_conformance(name):
    check_ring((RINGS | OTHERS)[name], examples=2)


@pytest.mark.parametrize("name", RINGS)
@pytest.mark.parametrize("degrees", [(2, 2), (0, 1), (4, 0), (0, 4)])
def test_shortcuts_agree_with_the_generic_code(name, degrees, side):
    ring = RINGS[name]
    fast, slow = (PolynomialRing(ring.base, ring.twist, ring.derivation) for _ in "fs")
    fast.core.shortcuts.thresholds = dict.fromkeys(fast.core.shortcuts.thresholds, 0)
    slow.core.shortcuts = Shortcuts()
    p, q = (slow.random_element(degree, seed=seed) for seed, degree in enumerate(degrees))
    shared = slow([ring.base.gen(), 2])
    pair = (shared * p, shared * q) if side == "left" else (p * shared, q * shared)

    def results(own):
        f, g = (Polynomial(own, h.coefficients) for h in pair)
        return f * g, gcd(f, g, side=side), xgcd(f, g, side=side), lcm(f, g, side=side)

    assert results(fast) == results(slow)


@pytest.mark.parametrize("name", ["derivation", "weighted derivation", "shift", "scaling"])
def test_the_quick_test_tells_coprime_operators_from_others(name):
    ring = RINGS[name]
    is_coprime = ring.core.shortcuts._surely_coprime
    for degrees in (1, 1, 1), (4, 1, 2), (2, 5, 1):
        p, q, shared = (ring.random_element(n, seed=seed) for seed, n in enumerate(degrees))
        assert is_coprime(p.coefficients, q.coefficients)
        f, g = p * shared, q * shared
        for pair in (f, g), (f.clear_denominators(), g.clear_denominators()):
            assert not is_coprime(*(h.coefficients for h in pair))


@pytest.mark.parametrize("field", [T, F3])
@pytest.mark.parametrize("image", ["t + 1", "-2t", "t/2 + 1/4", "2t^2/5 + 4", "(t + 1)/(2t)"])
def test_substitutions_give_lowest_terms(field, image):
    for x in map(field, ["0", "1/2", "t/2", "4t^2 + 2", "(t + 2)/(4t^3 - 2)", "2/t"]):
        assert field.substitution(image)(x).pair == x(image).pair


def icosians_with_a_twist_of_the_centre():
    H = OTHERS["icosians"]
    σ = H.field.automorphism("-a")
    return PolynomialRing(H, lambda x: H(*map(σ, H.coordinates(x))))


FINITE = ["cyclotomic", "reflection", "central", "derivation modulo 3", "shift modulo 3"]


@pytest.mark.parametrize(
    "ring", [*map(RINGS.get, FINITE), OTHERS["Gaussian"], icosians_with_a_twist_of_the_centre()]
)
def test_two_sided_problems_recover_their_source(ring):
    f = ring.random_element(3, seed=1)
    a, b = (ring.base.random_element(seed) for seed in (2, 3))
    left = {x: f.evaluate(x, side="left") for x in (a, b)}
    right = {x: f.evaluate(x, side="right") for x in (a, a + 1)}
    s = interpolate(ring, left, right)
    assert s.solution(*s.parameters(f)) == f
    for side, conditions in ("left", left), ("right", right):
        assert all(s.polynomial.evaluate(x, side=side) == c for x, c in conditions.items())


def test_parameters_are_constants():
    ring = RINGS["reflection"]
    s = interpolate(ring, {1: 0}, {1: 0})
    assert s.dimension == 1
    assert s.solution(["1/(t^2 + 1)"]).evaluate(1, side="left") == 0
    with pytest.raises(ValueError, match="must lie in the ground field"):
        s.solution(["t"])
    with pytest.raises(InconsistentError):
        interpolate(ring, {1: 0}, {1: 1})


@pytest.mark.parametrize("name", ["derivation", "shift", "large prime"])
def test_two_sides_are_refused_without_coordinates(name):
    with pytest.raises(UnsupportedError, match="finite dimension"):
        interpolate(RINGS[name], {"t": 1}, {1: 0})
