"""Factors and zeros over finite fields, against brute force and against Sage."""

import math
import pickle
import random
from functools import cache
from itertools import islice, product

import pytest
from support import EXACT, GF4, GF9, GF256, cases, finite_field

from skewinterp import (
    InputError,
    PolynomialRing,
    UnsupportedError,
    are_similar,
    bound,
    centre,
    count_factorizations,
    factor,
    factorizations,
    gcd,
    inner_derivation,
    irreducible_divisors,
    is_irreducible,
    lcm,
    operator_minimal_polynomial,
    random_irreducible,
    reduced_norm,
    zeros,
)

GF8, GF16 = finite_field(2, 1, 1, 0, 1), finite_field(2, 1, 1, 0, 0, 1)
GF2_64 = finite_field(2, 1, 1, 0, 1, 1, *[0] * 59, 1)


def twisted(K, power=1, shift=0):
    return PolynomialRing(K, twist=K.frobenius(power), derivation=inner_derivation(shift))


SMALL = {
    "GF(3)": twisted(finite_field(3, 0, 1)),
    "GF(4)": twisted(GF4, 0),
    "GF(4), σ": twisted(GF4),
    "GF(4), σ, δ": twisted(GF4, 1, 2),
    "GF(8), σ²": twisted(GF8, 2),
    "GF(9), σ, δ": twisted(GF9, 1, 5),
    "GF(16), σ²": twisted(GF16, 2),
}

LARGER = {
    "GF(2^8), σ": twisted(GF256),
    "GF(2^8), σ⁴, δ": twisted(GF256, 4, 7),
    "GF(9), σ": twisted(GF9),
    "GF(81), σ²": twisted(finite_field(3, 2, 0, 0, 2, 1), 2),
    "GF(49), σ": twisted(finite_field(7, 1, 0, 1)),
    "GF(p²), σ": twisted(finite_field(2**89 - 1, 1, 0, 1)),
}


@pytest.fixture(params=SMALL)
def S(request):
    return SMALL[request.param]


@cache
def monics(S, degree):
    return [S([*lower, 1]) for lower in product(range(S.base.order), repeat=degree)]


@cache
def brute_divisors(f, side):
    """Irreducible divisors by trial division."""
    proper = (g for degree in range(1, f.degree) for g in monics(f.ring, degree))
    found = {g for g in proper if not f.divmod(g, side=side)[1] and brute_divisors(g, side) == {g}}
    return found or {f.monic(side=side)}


def brute_factorizations(f):
    if not f.degree:
        return {()}
    divisions = ((f.divmod(g, side="right")[0], g) for g in brute_divisors(f, "right"))
    return {(*rest, g) for q, g in divisions for rest in brute_factorizations(q)}


def examples(S):
    """Random, repeated, central and non-monic polynomials, with and without factors z."""
    degree, draw, z = 4 if S.base.order < 5 else 3, random.Random(1), S.gen()
    a, x = S.random_element(1, draw), centre(S).gen()
    special = [z**degree, a**degree, a * z * a, z * a * z, x, x - 1, (x - 1) * a, x * x + x + 1]
    special += [(x + 1) ** 2, x * a]
    return [f for f in special if f.degree <= degree] + [
        S.random_element(degree - n % 2, draw) for n in range(4)
    ]


def test_factors_against_brute_force(S):
    for f in examples(S):
        expected = brute_factorizations(f.monic(side="right"))
        listed = [way.factors for way in factorizations(f)]
        assert set(listed) == expected
        assert len(listed) == count_factorizations(f) == len(expected)
        assert factor(f).factors in expected
        assert factor(f).expand() == f
        assert is_irreducible(f) == (len(listed[0]) == 1)


def test_divisors_and_zeros_against_brute_force(S, side):
    everything = S.base.elements(range(S.base.order))
    for f in examples(S):
        divisors = list(irreducible_divisors(f, side=side))
        assert sorted(divisors, key=str) == sorted(brute_divisors(f, side), key=str)
        found = zeros(f, side=side)
        expected = [a for a in everything if not f.evaluate(a, side=side)]
        assert sorted(found.elements(), key=int) == expected
        linear = sum(g.degree == 1 for g in factor(f).factors)
        assert sum(found.multiplicities.values()) == linear
        assert found.remainder.degree == (f.degree - linear) * centre(S).twist_order
        assert math.prod(found.factors) == f if linear == f.degree else found.factors is None


def test_norms_and_bounds(S):
    C, g = centre(S), S.random_element(3, seed=2)
    fixed = [c for c in S.base.elements(range(S.base.order)) if c in C]
    assert len(fixed) == C.field_order
    for f in examples(S):
        assert reduced_norm(f * g) == reduced_norm(f) * reduced_norm(g)
        assert reduced_norm(f) * g == g * reduced_norm(f)
        central = (C([*lower, 1]) for n in range(5) for lower in product(fixed, repeat=n))
        assert bound(f) == next(c for c in central if not c.divmod(f, side="right")[1])


@pytest.mark.parametrize("name", ["GF(3)", "GF(4), σ", "GF(4), σ, δ"])
def test_similarity_by_its_definition(name):
    """g is similar to f if g·u is the least common multiple of f and a u that is coprime to f."""
    S = SMALL[name]
    units = [
        c * u for c in S.base.elements(range(1, S.base.order)) for n in (0, 1) for u in monics(S, n)
    ]
    for f in monics(S, 2):
        coprime = (u for u in units if gcd(f, u, side="right") == 1)
        multiples = (lcm(f, u, side="right").divmod(u, side="right")[0] for u in coprime)
        similar = {g.monic(side="right") for g in multiples}
        assert {g for g in monics(S, 2) if are_similar(f, g)} == similar


@pytest.mark.parametrize("case", cases("skew_factorization.json")["cases"])
def test_the_answers_of_sage(case):
    S = twisted(finite_field(case["p"], *case["modulus"]), case["k"])
    f, C = S(case["coefficients"]), centre(S)
    found = factor(f)
    assert found.expand() == f
    assert sorted(g.degree for g in found.factors) == case["factor_degrees"]
    assert is_irreducible(f) == case["is_irreducible"]
    assert count_factorizations(f) == case["count_factorizations"]
    assert reduced_norm(f) == C(case["reduced_norm"])
    assert list(C.coefficients(bound(f))) == case["optimal_bound"]
    assert (f in C, C.twist_order) == (case["is_central"], case["twist_order"])
    if case["count_irreducible_divisors"] < 200:
        divisors = set(irreducible_divisors(f, side="right"))
        assert len(divisors) == case["count_irreducible_divisors"]


@pytest.mark.parametrize(
    ("K", "power"),
    [
        (GF256, 3),
        (GF256, 2),
        (finite_field(3, 1, 2, 0, 1), 2),
        (finite_field(2**89 - 1, 1, 0, 1), 1),
    ],
)
def test_both_determinants_agree(K, power):
    S = twisted(K, power)
    C, g = centre(S), S.random_element(3, seed=1)
    for f in S(1), g, S.random_element(30, seed=0), g * g * (C.gen() + 1), C([1, 1, 1]):
        fast, given = K.shortcuts(S.twist), f.coefficients
        assert fast._by_minors(given).monic() == fast._by_rows(given).monic()


@pytest.mark.parametrize("name", LARGER)
def test_similar_factors_of_higher_degree(name, side):
    S = LARGER[name]
    p = random_irreducible(S, 3, seed=0)
    f = reduced_norm(p) * p * S.gen()
    found = factor(f)
    assert found.expand() == f
    assert found == factor(pickle.loads(pickle.dumps(f)))
    assert sum(are_similar(p, g) for g in found.factors) == centre(S).twist_order + 1
    some = set(islice(irreducible_divisors(reduced_norm(p), side=side), 25))
    assert len(some) == 25
    assert all(g.degree == 3 and not reduced_norm(p).divmod(g, side=side)[1] for g in some)


def test_zeros_in_a_field_too_large_to_scan(side):
    K, S = GF2_64, twisted(GF2_64)
    points = [K.random_element(seed) for seed in range(3)]
    f = operator_minimal_polynomial(S, points)
    found = list(zeros(f, side=side).elements())
    assert len(set(found)) == 7
    assert not any(f.evaluate_many(found, side=side))
    everything = zeros(S("z^64 + 1"), side=side)
    assert everything.multiplicities == {S("z^64 + 1"): 64}
    assert len(set(islice(everything.elements(), 20))) == 20


def test_many_layers():
    S = twisted(GF9)
    prime, p = S("z^2 - 1"), S("z - 1")
    f = prime**11 * p
    assert bound(f) == prime**12
    assert factor(f).expand() == f
    assert bound(S("z^23")) == S("z^24")


def test_counts_that_nobody_could_list():
    flags = math.prod(2**k - 1 for k in range(1, 65))
    assert count_factorizations(twisted(GF2_64)("z^64 + 1")) == flags
    S = twisted(finite_field(101, 0, 1))
    assert count_factorizations(S("z^101 - z")) == math.factorial(101)


def test_random_irreducibles_reach_all():
    S, draw = SMALL["GF(4), σ, δ"], random.Random(0)
    irreducibles = {f for f in monics(S, 2) if brute_divisors(f, "right") == {f}}
    assert {random_irreducible(S, 2, draw) for _ in range(40)} == irreducibles


def test_the_centre_is_what_commutes():
    S = SMALL["GF(4), σ, δ"]
    z, C = S.gen(), centre(S)
    assert C.gen() == (z - S.base(2)) ** 2
    for f in monics(S, 2) + monics(S, 1):
        assert (f in C) == all(f * g == g * f for g in (z, S(2)))


def test_constants_and_bad_input():
    S = SMALL["GF(4), σ"]
    assert (factor(S(2)).factors, reduced_norm(S(2)), bound(S(2))) == ((), 1, 1)
    assert (list(zeros(S(2), side="left").elements()), zeros(S(2), side="left").factors) == (
        [],
        (2,),
    )
    with pytest.raises(InputError, match="twist moves it"):
        centre(S)([2])
    with pytest.raises(InputError, match="z is not central"):
        centre(S).coefficients("z")
    with pytest.raises(InputError, match="positive degree"):
        random_irreducible(S, 0)
    with pytest.raises(UnsupportedError, match="needs a FiniteField"):
        centre(EXACT)
