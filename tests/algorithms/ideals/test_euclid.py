"""gcd, lcm, minimal polynomials and Sylvester's equation."""

import pytest
from support import EXACT, FLOAT, close, meets

from skewinterp import (
    InconsistentError,
    gcd,
    is_independent,
    lcm,
    minimal_polynomial,
    rank,
    solve_sylvester,
    xgcd,
)


def test_the_side_says_where_the_divisor_stands(R):
    f, g = R("(z - i)(z - 2j)"), R("(z - i)(z - 3)")
    assert close(gcd(f, g, side="left"), "z - i")
    assert close(gcd(f, g, side="right"), 1)
    assert close(lcm(f, g, side="left"), f * R("z - 3"))
    assert lcm(f, g, side="right").degree == 4


def test_zero_arguments(R, side):
    f = R("j*z + k")
    monic = "z + i" if side == "left" else "z - i"
    for arguments in (f, 0), (0, f):
        d, u, v = xgcd(*arguments, side=side)
        assert close(d, monic)
        assert close(gcd(*arguments, side=side), monic)
        assert close(f * (u + v) if side == "left" else (u + v) * f, monic)
        assert lcm(*arguments, side=side) == 0
    assert gcd(R.zero, 0, side=side) == xgcd(R.zero, 0, side=side)[0] == 0
    assert lcm(R.zero, 0, side=side) == 0


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_the_tolerance_decides_a_float_gcd(scale):
    f = FLOAT("(z - i)(z - 2j)") * scale
    assert gcd(f, FLOAT("(z - i - 1e-13)(z - 3)"), side="left").degree == 1
    assert gcd(f, FLOAT("(z - i - 1e-6)(z - 3)"), side="left").degree == 0


def test_a_float_lcm_keeps_its_root_at_zero(side):
    assert lcm(FLOAT("z - 0.3"), FLOAT("z^2"), side=side).coefficients[:2] == (0, 0)


def test_minimal_polynomials_of_any_set(R, side):
    nodes = ["i", "j", "k", 2, 2, "1 + i", "1 + i", "3j"]
    p = minimal_polynomial(R, nodes, side=side)
    assert p.degree == rank(R, nodes, side=side) == 5
    assert meets(p, **{side: [(a, 0) for a in [*nodes, "3/5*i + 4/5*k"]]})
    assert minimal_polynomial(R, [], side=side) == 1
    assert is_independent(R, nodes[1:4], side=side)
    assert not is_independent(R, nodes[:3], side=side)


def test_one_node_is_no_collection():
    with pytest.raises(ValueError, match="collection of nodes"):
        minimal_polynomial(EXACT, "ij", side="left")


def test_sylvester_with_one_solution(H):
    a, b, q = H("1 + i"), H("2 - j + k"), H("3 - i + 5k")
    solution, basis = solve_sylvester(a, b, a * q - q * b)
    assert close(solution, q)
    assert basis == ()


@pytest.mark.parametrize("b", ["1 + i + j", "1 - i - j", "1 + j - k"])
def test_sylvester_with_a_plane(H, b):
    a, b = H("1 + i + j"), H(b)
    c = a * H("2 + k") - H("2 + k") * b
    q, (p, r) = solve_sylvester(a, b, c)
    assert not (p / r).is_central()
    for x in q, q + p, q - 2 * r:
        assert close(a * x - x * b, c)


def test_sylvester_without_a_solution(H):
    i, j, _ = H.gens()
    with pytest.raises(InconsistentError, match="equivalent") as caught:
        solve_sylvester(i, j, 1)
    assert len(solve_sylvester(i, j, caught.value.needed).basis) == 2
    with pytest.raises(InconsistentError, match="one real number"):
        solve_sylvester(H(2), 2, i)
    assert len(solve_sylvester(H(2), 2, 0).basis) == 4


def test_any_number_of_polynomials(R, side):
    mul = R.core.view(side).mul
    a, b, c = R("z - 1"), R("z - 2"), R("z^2 + 3")
    shared = R("z - i - j")
    f, g, h = (mul(x * y, shared) for x, y in [(a, b), (b, c), (a, c)])
    for found, wanted in [
        (gcd(f, g, h, side=side), shared),
        (lcm(f, g, h, side=side), mul(a * b * c, shared)),
        (gcd(2 * f, side=side), f),
        (lcm(2 * f, side=side), f),
    ]:
        assert found.degree == wanted.degree
        assert all(R.base.negligible(x, 5) for x in (found - wanted).coefficients)
    assert lcm(f, 0, g, side=side) == 0
