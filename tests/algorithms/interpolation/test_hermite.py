"""Derivatives in Newton's pass, against congruences."""

import math
import random
from itertools import chain

import numpy as np
import pytest
from support import EXACT, FLOAT, GF9, RINGS, SIDES, close, meets

from skewinterp import (
    AccuracyWarning,
    BigFloats,
    Complexes,
    Floats,
    GMPRationals,
    InconsistentError,
    PolynomialRing,
    QuaternionAlgebra,
    hermite_interpolate,
    lcm,
    solve_congruences,
)

POOL = ["i", "-i", "j", "k", "1 + i", "1 + j", 2]


class Classless(QuaternionAlgebra):
    """A division ring that does not say that it is a quaternion algebra."""

    quadratic = False


def jet(f, node, side, length):
    return (
        [f.evaluate(node, side=side), *jet(f.derivative(), node, side, length - 1)]
        if length
        else []
    )


def crowded(f, pool, seed):
    draw = random.Random(seed)
    nodes = [draw.choices(pool, k=draw.randint(1, 3)) for _ in SIDES]
    lengths = chain([2], iter(lambda: draw.randint(1, 3), 0))
    return [
        [(a, jet(f, a, side, next(lengths))) for a in own]
        for own, side in zip(nodes, SIDES, strict=True)
    ]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("R", "pool"),
    [
        (EXACT, POOL),
        (PolynomialRing(Classless(GMPRationals())), POOL),
        (PolynomialRing(GF9), [0, 1, 5]),
    ],
    ids=["quaternions", "classless", "finite"],
)
def test_jets_are_congruences(R, pool, seed):
    f = R.random_element(9, seed)
    data = crowded(f, pool, seed)
    s = hermite_interpolate(R, *data)
    assert s == solve_congruences(left=(f, s.left_minimal), right=(f, s.right_minimal))
    moduli = []
    for side, own in zip(SIDES, data, strict=True):
        moduli.append(R.one)
        for node, values in own:
            moduli[-1] = lcm(moduli[-1], (R.gen() - R.base(node)) ** len(values), side=side)
    assert s.polynomial == solve_congruences(left=(f, moduli[0]), right=(f, moduli[1])).polynomial


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", ["float", "mpfr"])
def test_inexact_jets_give_the_exact_set(name, seed):
    R, f = RINGS[name], EXACT.random_element(9, seed)
    exact = hermite_interpolate(EXACT, *crowded(f, POOL, seed))
    s = hermite_interpolate(R, *crowded(R.convert(f), POOL, seed))
    assert (s.size, s.dimension) == (exact.size, exact.dimension)
    assert s.polynomial.degree == exact.polynomial.degree
    assert all(R.convert(g) in s for g in (f, exact.polynomial))
    assert s.solution(range(s.dimension), 1) in s


def test_a_conflict_names_its_derivative():
    with pytest.raises(InconsistentError, match="derivative of order 2") as caught:
        hermite_interpolate(EXACT, {"i": [0, 0, 0], "j": [0, 0, 0], 3: [1]}, {"k": [0, 0, 1]})
    assert caught.value.conditions == (("left", 0), ("right", 0))


@pytest.mark.parametrize("R", [FLOAT, PolynomialRing(Complexes(Floats()))], ids=["H", "C"])
def test_distinct_nodes_never_conflict(R):
    given = [(k, [math.sin(k), math.cos(k)]) for k in range(1, 12)]
    for data in (given, []), (given[::2], given[1::2] + given[:1]):
        s = hermite_interpolate(R, *data)
        assert s.size == 22
        assert close(R(s.polynomial.derivative()(5.5)), R(math.cos(5.5)), 1e-8)


def test_hopeless_jets_keep_their_size_and_advise():
    given = {k: [k % 2, 0] for k in range(1, 15)}
    with pytest.warns(AccuracyWarning) as caught:
        assert hermite_interpolate(FLOAT, given).size == 28
    R = PolynomialRing(QuaternionAlgebra(BigFloats(caught[0].message.precision)))
    assert meets(hermite_interpolate(R, given).polynomial, [(k, k % 2) for k in given])


def test_sampled_jets_stop_early():
    f, nodes = FLOAT.random_element(5, 0), np.random.default_rng(0).normal(size=(2, 25, 4))
    data = ([(a, jet(f, a, side, 3)) for a in own] for side, own in zip(SIDES, nodes, strict=True))
    assert close(hermite_interpolate(FLOAT, *data).polynomial, f, 1e-12)


@pytest.mark.parametrize("text", ["0", "k*z^7 + z - j"])
def test_long_jets_of_a_short_polynomial_in_one_class(text):
    derivatives = [EXACT(text)]
    while len(derivatives) < 50:
        derivatives.append(derivatives[-1].derivative())
    left = {"i": [f.evaluate("i", side="left") for f in derivatives]}
    right = {"j": [f.evaluate("j", side="right") for f in derivatives]}
    s = hermite_interpolate(EXACT, left, right)
    assert (s.polynomial, s.dimension) == (EXACT(text), 100)
