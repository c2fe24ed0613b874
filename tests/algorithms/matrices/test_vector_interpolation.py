"""Interpolation bases against linear algebra, and rational interpolation against a search."""

import itertools
import random

import pytest
from support import EXACT, FLOAT, GF9, GF256, finite_field

from skewinterp import (
    GMPRationals,
    InconsistentError,
    InputError,
    Matrix,
    PolynomialRing,
    UnsupportedError,
    gcd,
    inner_derivation,
    interpolation_basis,
    named_ring,
    rational_interpolate,
)

RINGS = {
    "quaternions": EXACT,
    "GF(7)": PolynomialRing(finite_field(7, 0, 1)),
    "GF(9)": PolynomialRing(GF9, GF9.frobenius()),
    "GF(256)": PolynomialRing(GF256, GF256.frobenius()),
    "derivation": PolynomialRing(GF256, GF256.frobenius(), inner_derivation(GF256(7))),
    "long prime": named_ring(f"GF({2**89 - 1})[x]"),
}
QQ = PolynomialRing(GMPRationals())


def value(f, u, node, side):
    return (f * u if side == "right" else u * f).evaluate(node, side=side)


@pytest.mark.parametrize("ring", RINGS.values(), ids=RINGS)
@pytest.mark.parametrize("count", [4, 11])
def test_a_basis_is_complete_with_crowded_and_repeated_nodes(ring, count, side):
    base, draw, z = ring.base, random.Random(count), ring.gen()
    pool = [base.random_element(draw) for _ in range(3)]
    pool += [base(x) for x in "ijk"] if ring is EXACT else [base.zero]
    given = [(draw.choice(pool), [draw.choice(pool) for _ in range(3)]) for _ in range(count)]
    given += [given[0], (pool[0], [base.zero] * 3)]
    basis = interpolation_basis(ring, given, side=side, shifts=[0, 2, -1])
    assert basis == basis.popov_form([0, 2, -1], "rows" if side == "right" else "columns")
    for p, (a, u) in itertools.product(
        (basis if side == "right" else basis.transpose()).rows, given
    ):
        assert not sum((value(f, c, a, side) for f, c in zip(p, u, strict=True)), base.zero)
    # The degrees add up to the rank of the map from vectors of polynomials to their values.
    rows = [[value(z**d, u[j], a, side) for a, u in given] for d in range(count) for j in range(3)]
    values = Matrix(base, rows) if side == "right" else Matrix(base, rows).transpose()
    assert sum(basis[j, j].degree for j in range(3)) == values.rank()


def test_no_conditions():
    assert interpolation_basis(QQ, [], side="left", shifts=[0, 0]) == Matrix.identity(QQ, 2)
    assert rational_interpolate(QQ, [], side="left", degrees=(1, 1)) == (0, 1)


@pytest.mark.parametrize("name", ["quaternions", "GF(256)", "derivation", "long prime"])
def test_a_fraction_attains_random_values(name, side):
    ring, draw = RINGS[name], random.Random(4)
    given = [(ring.base.random_element(draw), ring.base.random_element(draw)) for _ in range(6)]
    p, q = rational_interpolate(ring, given, side=side, degrees=(2, 5))
    assert (p.degree <= 2, p.degree + q.degree, q.leading_coefficient) == (True, 5, ring.base.one)
    with pytest.raises(InconsistentError):
        rational_interpolate(ring, given, side=side, degrees=(2, q.degree - 1))
    assert gcd(p, q, side="left" if side == "right" else "right") == ring.one
    assert all(p.evaluate(a, side=side) == value(q, c, a, side) for a, c in given)


def test_against_a_search_of_all_fractions():
    ring = PolynomialRing(finite_field(5, 0, 1))
    nodes, draw, least = list(map(ring.base, range(4))), random.Random(0), {}
    for m, n in itertools.product(range(2), range(4)):
        for lower, top in itertools.product(
            *(itertools.product(range(5), repeat=k) for k in (n, m + 1))
        ):
            p, q = (
                [sum(c * a**k for k, c in enumerate(f)) % 5 for a in range(4)]
                for f in (top, (*lower, 1))
            )
            if all(q):
                least.setdefault(
                    (m, tuple(x * pow(y, -1, 5) % 5 for x, y in zip(p, q, strict=True))), n
                )
    for _ in range(150):
        m, n, values = draw.randrange(2), draw.randrange(4), tuple(draw.choices(range(5), k=4))
        given = list(zip(nodes, values, strict=True))
        if least.get((m, values), 9) > n:
            with pytest.raises(InconsistentError):
                rational_interpolate(ring, given, side="right", degrees=(m, n))
        else:
            p, q = rational_interpolate(ring, given, side="right", degrees=(m, n))
            assert (p.degree <= m, q.degree) == (True, least[m, values])
            assert all(p(a) / q(a) == c for a, c in given)


@pytest.mark.parametrize(
    ("given", "degrees", "named"),
    [
        ({0: 1, 1: 2, 2: 2}, (1, 1), [0]),
        ({0: 0, 1: 1, 2: 4, 3: 9, 4: 16}, (1, 1), [0, 1, 2, 3]),
        ([(1, 1), (2, 1), (1, 3)], (5, 5), [0, 2]),
    ],
)
def test_unattainable_conditions_are_named(given, degrees, named):
    with pytest.raises(InconsistentError) as caught:
        rational_interpolate(QQ, given, side="right", degrees=degrees)
    assert caught.value.conditions == tuple(("right", n) for n in named)


def test_refusals():
    with pytest.raises(UnsupportedError, match="convert"):
        interpolation_basis(FLOAT, [(1, [1])], side="left")
    with pytest.raises(UnsupportedError, match="convert"):
        rational_interpolate(FLOAT, {1: 1}, side="left", degrees=(1, 1))
    with pytest.raises(InputError, match="condition 1 has 1 entries"):
        interpolation_basis(QQ, [(1, [1, 2]), (2, [1])], side="left")
    with pytest.raises(InputError, match="give shifts"):
        interpolation_basis(QQ, [], side="left")
    with pytest.raises(InputError, match="degree must be an integer from 0"):
        rational_interpolate(QQ, {1: 1}, side="left", degrees=(1, -1))


def test_rational_interpolation_with_a_twist_that_has_no_inverse():
    S = named_ring("QQ(t)[S; t -> t^2]")
    given = {0: "t", 1: 1, "t": "t + 1"}
    p, q = rational_interpolate(S, given, side="right", degrees=(1, 1))
    assert (p.degree, q.degree, q[1]) == (1, 1, S.base.one)
    assert not any((p - q * S(c)).evaluate(a, side="right") for a, c in given.items())
    with pytest.raises(InconsistentError, match=r"beside the others: 0 \(at 0\)"):
        rational_interpolate(S, {0: 1, 1: 2, 2: 2}, side="right", degrees=(1, 1))
