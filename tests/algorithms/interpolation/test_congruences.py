import numpy as np
import pytest
from support import EXACT, FLOAT, GF9, close, meets

from skewinterp import (
    InconsistentError,
    PolynomialRing,
    QuasiIdeal,
    UnsupportedError,
    hermite_interpolate,
    interpolate,
    solve_congruences,
)

SOURCE = "k*z^6 + (1 - i)*z^3 + j*z + 2"


def jet(f, node, side, length):
    return (
        [f.evaluate(node, side=side), *jet(f.derivative(), node, side, length - 1)]
        if length
        else []
    )


@pytest.mark.parametrize(
    ("p", "q", "dimension"),
    [("(z - i)^2", "(z - j)(z - 1)", 2), ("z^2 - i", "z^2 - k", 4), ("j*z^2 + 1", "z - 3", 0)],
)
def test_all_solutions_of_two_congruences(R, p, q, dimension):
    f, p, q = R(SOURCE), R(p), R(q)
    a, b = f.divmod(p, side="left")[1], f.divmod(q, side="right")[1]
    s = solve_congruences(left=(a, p), right=(b, q))
    assert (s.size, s.dimension) == (p.degree + q.degree, dimension)
    assert s.homogeneous == QuasiIdeal(p, q)
    assert f in s
    assert f + 1 not in s
    g = s.solution(range(dimension), "z + k")
    assert close(g.divmod(p, side="left")[1], a)
    assert close(g.divmod(q, side="right")[1], b)


def test_conflicting_congruences(R):
    with pytest.raises(InconsistentError) as caught:
        solve_congruences(left=(1, R("z - i")), right=(0, R("z - j")))
    assert caught.value.conditions == (("left", 0), ("right", 0))
    with pytest.raises(ValueError, match="expected a pair"):
        solve_congruences(left=(1, R.gen(), 0), right=(R.gen(),))
    with pytest.raises(ZeroDivisionError, match="modulus"):
        solve_congruences(left=(1, R.zero))


@pytest.mark.parametrize(
    ("left", "right", "size", "dimension"),
    [
        ({"i": 3, 2: 2}, {}, 5, 0),
        ({}, {"1 + j": 2, "k": 1}, 3, 0),
        ({"i": 2}, {"j": 2}, 4, 4),
        ({-1: 3, 0: 3}, {"i": 1, "1 + i": 1, 0: 3}, 8, 0),
        ({0: 1, "k": 1}, {"j": 3, "1 + j": 3}, 8, 2),
        ({"i": 2, "j": 2}, {"k": 2}, 4, 0),
        ({0: 2}, {0: 2, "2 + j + 3k": 2}, 4, 0),
    ],
)
def test_hermite(R, left, right, size, dimension):
    f = R(SOURCE)
    given = {
        side: {node: jet(f, node, side, length) for node, length in lengths.items()}
        for side, lengths in (("left", left), ("right", right))
    }
    s = hermite_interpolate(R, **given)
    assert (s.size, s.dimension) == (size, dimension)
    assert f in s
    g = s.solution(range(dimension))
    for order in range(3):
        wanted = (
            [(a, v[order]) for a, v in own.items() if order < len(v)] for own in given.values()
        )
        assert meets(g, *wanted)
        g = g.derivative()


def test_float_hermite_in_a_bad_order():
    nodes = np.exp(2j * np.pi * (np.arange(20) + 0.25) / 20)
    values = np.random.default_rng(0).normal(size=(20, 2, 4))
    f = hermite_interpolate(FLOAT, zip(nodes, values, strict=True)).polynomial
    assert meets(f, zip(nodes, values[:, 0], strict=True))
    assert meets(f.derivative(), zip(nodes, values[:, 1], strict=True))


def test_hermite_without_derivatives_is_interpolation(R):
    assert hermite_interpolate(R, {"i": [1]}, {"j": [1]}) == interpolate(R, {"i": 1}, {"j": 1})


def test_hermite_names_the_conflict(R):
    with pytest.raises(InconsistentError) as caught:
        hermite_interpolate(R, {"i": [0, 1], 2: [1, 1]}, {"3j": [0], 2: [1, "k"]})
    assert caught.value.conditions == (("left", 1), ("right", 1))


def test_hermite_refusals():
    with pytest.raises(ValueError, match="list of the values"):
        hermite_interpolate(EXACT, {"i": "j"})
    with pytest.raises(UnsupportedError, match="characteristic 3"):
        hermite_interpolate(PolynomialRing(GF9), {1: [1, 1, 1, 1]})
