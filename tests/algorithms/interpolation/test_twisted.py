"""The algorithms over D[z; σ, δ], against Sage's values and against exhaustive search."""

import random
from collections import Counter
from itertools import product

import pytest
from support import EXACT, GF4, GF9, GF256, SIDES, cases, finite_field

from skewinterp import (
    InconsistentError,
    PolynomialRing,
    UnsupportedError,
    gcd,
    hermite_interpolate,
    inner_automorphism,
    inner_derivation,
    interpolate,
    is_independent,
    lcm,
    minimal_polynomial,
    operator_interpolate,
    operator_minimal_polynomial,
    rank,
    zeros,
)

FROBENIUS = PolynomialRing(GF256, twist=GF256.frobenius())


@pytest.mark.parametrize("case", cases("skew_finite_fields.json"), ids="{0[p]}^{0[m]}".format)
def test_reference_values(case):
    K = finite_field(case["p"], *case["modulus"])
    S = PolynomialRing(K, twist=K.frobenius(case["frobenius_power"]))
    f, g = S(case["f"]), S(case["g"])
    assert f * g == S(case["product"])
    for side in SIDES:
        assert f.divmod(g, side=side) == tuple(map(S, case["divmod"][side]))
        assert gcd(f, g, side=side) == S(case["gcd"][side])
        assert lcm(f, g, side=side) == S(case["lcm"][side])
        assert int(f.evaluate(case["node"], side=side)) == case["value"][side]
    assert int(f.operator_evaluate(case["node"])) == case["operator_value"]
    assert operator_interpolate(S, case["operator_conditions"]) == S(case["operator_interpolant"])


@pytest.mark.parametrize("derivation", [False, True])
@pytest.mark.parametrize(("K", "most"), [(GF4, 5), (GF9, 3)], ids=["GF(4)", "GF(9)"])
def test_two_sided_interpolation_against_exhaustive_search(K, most, derivation):
    S = PolynomialRing(K, K.frobenius(), inner_derivation(K.basis()[1]) if derivation else None)
    assert (S.derivation is not None) == derivation
    everything = [S(c) for c in product(range(K.order), repeat=most)]
    # f has the value c at a if f - c is a multiple of z - a. That needs products only.
    members = {}
    for side, a in product(SIDES, range(K.order)):
        linear, cofactors = S.gen() - K(a), (g for g in everything if g.degree < most - 1)
        multiples = [linear * g if side == "left" else g * linear for g in cofactors]
        members |= {(side, a, c): {f + K(c) for f in multiples} for c in range(K.order)}
    draw, keys, seen = random.Random(0), list(members), Counter()
    for _ in range(250):
        source = draw.choice(everything)
        pool = keys if draw.random() < 0.5 else [key for key in keys if source in members[key]]
        chosen = draw.choices(pool, k=draw.randint(1, most))
        solutions = set.intersection(*(members[key] for key in chosen))
        given = {side: [key[1:] for key in chosen if key[0] == side] for side in SIDES}
        if not solutions:
            seen["inconsistent"] += 1
            with pytest.raises(InconsistentError):
                interpolate(S, **given)
            continue
        s = interpolate(S, **given)
        seen["free" if s.dimension else "unique"] += 1
        described = map(s.solution, product(range(K.characteristic), repeat=s.dimension))
        assert Counter(described) == Counter(f for f in solutions if f.degree < s.size)
        assert s.lowest_degree().degree == min(f.degree for f in solutions)
    assert min(seen[kind] for kind in ("inconsistent", "free", "unique")) > 10


def test_a_class_holds_as_many_independent_nodes_as_the_field_has_dimensions(side):
    assert minimal_polynomial(FROBENIUS, range(1, 256), side=side) == FROBENIUS("z^8 + 1")
    assert rank(FROBENIUS, range(256), side=side) == 9
    assert not is_independent(FROBENIUS, range(1, 10), side=side)


def test_operators():
    f, points = FROBENIUS([7, 0, 201]), [1, 2, 3, 4, 0, 7]
    assert f.operator_evaluate(5) == GF256(7) * GF256(5) + GF256(201) * GF256(5) ** 4
    conditions = [(a, f.operator_evaluate(a)) for a in points]
    assert operator_interpolate(FROBENIUS, conditions) == f
    vanishing = operator_minimal_polynomial(FROBENIUS, points)
    assert [a for a in range(256) if not vanishing.operator_evaluate(a)] == list(range(8))


def test_dependent_points_must_agree():
    with pytest.raises(InconsistentError) as caught:
        operator_interpolate(FROBENIUS, {8: 1, 1: 5, 2: 9, 3: 0})
    assert {n for _, n in caught.value.conditions} == {1, 2, 3}
    assert caught.value.needed == GF256(5) + GF256(9)
    with pytest.raises(InconsistentError, match="cannot hold"):
        operator_interpolate(FROBENIUS, {0: 1})


@pytest.mark.parametrize(
    "job",
    [
        lambda S: S.gen().conjugate(),
        lambda S: S.gen().derivative(),
        lambda S: zeros(S.gen(), side="left"),
        lambda S: hermite_interpolate(S, {1: [1, 1]}),
        lambda S: interpolate(S, {"i": 0}, {"j": 0}, shifts={("i", "j"): 0}),
    ],
)
def test_what_needs_a_central_z_says_so(job):
    with pytest.raises(UnsupportedError, match="needs a central z"):
        job(PolynomialRing(EXACT.base, twist=inner_automorphism(EXACT.base("1 + i"))))
