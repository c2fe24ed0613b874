import math
import pickle

import pytest
from support import EXACT, FLOAT, RINGS, close, meets, random_elements

from skewinterp import (
    GMPRationals,
    InputError,
    LimitError,
    PolynomialRing,
    QuaternionAlgebra,
    UnsupportedError,
    zeros,
)


@pytest.mark.parametrize(
    ("f", "left", "right", "spherical", "multiplicities"),
    [
        ("(z - i)(z - j)", ["i"], ["j"], [], [2]),
        ("z^2 + 1", [], [], ["z^2 + 1"], [2]),
        ("(z - 2)^3", [2], [2], [], [3]),
        ("(z - i)^3", ["i"], ["i"], [], [3]),
        ("(z^2 + 3)^2(z - i - j - k)", [], [], ["z^2 + 3"], [5]),
        ("z^2*j", [0], [0], [], [2]),
        (
            "(z - 1/3)(z^2 - z + 3/4)(z + k)*k",
            ["-k", "1/3"],
            ["-k", "1/3"],
            ["z^2 - z + 3/4"],
            [1, 1, 2],
        ),
        ("1 + j", [], [], [], []),
    ],
)
def test_kinds_of_zeros(R, side, f, left, right, spherical, multiplicities):
    found, isolated = zeros(R(f), side=side), left if side == "left" else right
    pairs = zip(found.isolated + found.spherical, isolated + spherical, strict=True)
    assert all(close(x, y) for x, y in pairs)
    assert list(found.multiplicities.values()) == multiplicities
    assert found.remainder == 1
    assert close(math.prod(found.factors, start=R.one), f)


@pytest.mark.parametrize("name", ["rational", "gmp"])
@pytest.mark.parametrize(
    ("f", "remainder"),
    [("z^2 - i", "z^4 + 1"), ("z^2 - 2", "(z^2 - 2)^2"), ("z^2 + 7", "(z^2 + 7)^2")],
)
def test_zeros_outside_the_ring_are_kept_as_a_remainder(name, side, f, remainder):
    R = RINGS[name]
    found = zeros(R(f) * R("z - 5"), side=side)
    assert (found.isolated, found.spherical, found.factors) == ((5,), (), None)
    assert found.remainder == R(remainder)


def test_floats_find_the_irrational_zeros():
    found = zeros(FLOAT("(z^2 - i)(z^2 - 2)(z^2 + 7)"), side="left")
    root, half = math.sqrt(2), math.sqrt(0.5)
    wanted = [-root, complex(-half, -half), complex(half, half), root]
    assert all(close(x, y, 1e-14) for x, y in zip(found.isolated, wanted, strict=True))
    assert [close(x, "z^2 + 7", 1e-14) for x in found.spherical] == [True]


@pytest.mark.parametrize("n", [*range(1, 33), 4**5 * 15, 10**40 + 3])
def test_a_class_has_a_rational_point_by_legendres_three_squares(n):
    m = n
    while m % 4 == 0:
        m //= 4
    found = zeros(EXACT([n, 0, 1]), side="left")
    assert bool(found.spherical) == (m % 8 != 7)
    assert found.factors is None or math.prod(found.factors) == EXACT([n, 0, 1])


def test_an_indefinite_algebra():
    R = PolynomialRing(QuaternionAlgebra(GMPRationals(), -1, 3))
    found = zeros(R("(z^2 - 3)(z - 1 - j)"), side="right")
    assert (found.isolated, found.spherical) == ((R.base("1 + j"),), (R("z^2 - 3"),))


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_a_random_float_polynomial(side, scale):
    f = FLOAT(random_elements(FLOAT.base, 13, seed=3))
    found = zeros(f * scale, side=side)
    assert len(found.isolated) == 12
    assert meets(f, **{side: [(x, 0) for x in found.isolated]})


@pytest.mark.parametrize("f", ["z^40 - 1", "z^60 - i"])
def test_many_factors_of_one_size(side, f):
    assert close(math.prod(zeros(FLOAT(f), side=side).factors), f)


def test_results_compare():
    assert zeros(EXACT("z^2 - z*i"), side="left") == zeros(EXACT("(z^2 - z*i)*k"), side="left")
    assert zeros(EXACT("z"), side="left") != zeros(EXACT("z^2"), side="left")


def test_an_enormous_class_is_refused():
    with pytest.raises(LimitError, match="3,000 bits"):
        zeros(EXACT("z^2 + 10^3000 + 1"), side="left")


def test_close_zeros_stay_apart():
    assert len(zeros(FLOAT("(z - i)(z - 1.001j)"), side="left").isolated) == 2


def test_the_zero_polynomial(R):
    with pytest.raises(InputError, match="zero polynomial"):
        zeros(R.zero, side="left")


def test_elements_lists_the_zeros_unless_there_is_a_sphere(R):
    assert list(zeros(R("(z - i)(z - 2)"), side="left").elements()) == R.base.elements(["i", 2])
    with pytest.raises(UnsupportedError, match="infinitely many"):
        zeros(R("z^2 + 1"), side="left").elements()


def test_results_pickle(R):
    found = zeros(R("(z - i)(z - 2j)(z^2 + 2)"), side="right")
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, copy.factors) == (found, found.factors)


def test_many_exact_factors_with_a_sphere(side):
    nodes = random_elements(EXACT.base, 12, seed=5, bound=2)
    f = math.prod(EXACT.gen() - x for x in nodes) * EXACT("(z^2 + 3)^2(z - 1/2)*k")
    assert math.prod(zeros(f, side=side).factors) == f
