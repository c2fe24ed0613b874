import pytest
from support import EXACT, FLOAT, GF4

from skewinterp import (
    BiIdeal,
    LeftIdeal,
    PolynomialRing,
    QuasiIdeal,
    RightIdeal,
    inner_automorphism,
    inner_derivation,
)


def test_the_example_of_the_paper(R):
    p, q = R("z - i"), R("z - j")
    small, large = BiIdeal(p, q), RightIdeal(p) & LeftIdeal(q)
    witness = p * R("i + j")
    assert witness == R("i + j") * q
    assert isinstance(large, QuasiIdeal)
    assert witness in large
    assert witness not in small
    assert small < large
    assert len(large.basis) == 2
    assert small.smallest_quasi_ideal() == large
    assert not small.is_quasi_ideal()
    assert not large.is_bi_ideal()


def test_one_sided_ideals(R):
    f, g = R("(z - i)(z - 2j)"), R("(z - i)^2")
    assert f in RightIdeal(R("z - i"))
    assert f not in LeftIdeal(R("z - i"))
    assert RightIdeal(f * R("1 + k")) == RightIdeal(f) != RightIdeal(R("1 + k") * f)
    assert RightIdeal(f) + RightIdeal(g) == RightIdeal(f, g) == RightIdeal(R("z - i"))
    assert LeftIdeal(f) + LeftIdeal(g) == LeftIdeal(R.one)
    assert (RightIdeal(f) & RightIdeal(g)).generator.degree == 3
    assert RightIdeal(f) & RightIdeal(g) < RightIdeal(f) < RightIdeal(R("z - i"))
    assert RightIdeal(R("z - i")) >= RightIdeal(g)


def test_equal_sets_of_different_kinds(R):
    c = R("z^2 + 1")
    kinds = [RightIdeal(c), LeftIdeal(c), BiIdeal(c, 1), BiIdeal(1, c), QuasiIdeal(c, c)]
    kinds.append(QuasiIdeal(c, R("z - i")))
    assert all(ideal == kinds[0] for ideal in kinds)
    assert len(set(kinds)) == 1


@pytest.mark.parametrize(
    ("p", "q", "dimension"),
    [
        ("z - i", "z - 2j", 0),
        ("z - 1", "z - 1", 4),
        ("z^2 + 1", "z - j", 4),
        ("(z - i)^2", "(z - j)^2", 4),
        ("(z - i)^3", "z - j", 2),
        ("z^2 - 2", "z^2 - 2", 8),
        ("z^2 - i", "z^2 - j", 4),
        ("z^2 + 7", "z^2 + 7", 8),
        ("1", "z - i", 0),
    ],
)
def test_the_dimension_modulo_the_bi_ideal(R, p, q, dimension):
    ideal = QuasiIdeal(R(p), R(q))
    assert len(ideal.basis) == dimension
    assert all(b in ideal and b not in BiIdeal(R(p), R(q)) for b in ideal.basis)


@pytest.mark.parametrize(
    ("p", "q", "verdict"),
    [
        ("z - i", "z - 2j", True),
        ("z - i", "3 + k", True),
        ("z - 1", "z - 1", True),
        ("z^2 + 1", "z - j", True),
        ("(z - 1)(z - i)", "(z - 1)(z - j)", False),
        ("(z - i)^2", "z - j", False),
        ("0", "z - j", True),
    ],
)
def test_which_ideals_are_of_both_kinds(R, p, q, verdict):
    small = BiIdeal(R(p), R(q))
    assert small.is_quasi_ideal() == (small.smallest_quasi_ideal() == small) == verdict
    found = QuasiIdeal(R(p), R(q)).as_bi_ideal()
    assert found == (QuasiIdeal(R(p), R(q)) if verdict else None)


def test_central_factors_gather_in_the_smallest_quasi_ideal():
    around = BiIdeal(EXACT("z - i"), EXACT("z - 1")).smallest_quasi_ideal()
    assert around.generators == (EXACT("(z - i)(z - 1)"), EXACT("z - 1"))


def test_floats_with_roots_of_mixed_sizes():
    p, q = FLOAT("z^2 - 9z - 10"), FLOAT("z^2 - 0.2z + 0.01")
    assert FLOAT("z^3") * (p * q) in BiIdeal(p, q)
    assert FLOAT("z^3") * (p * q) + FLOAT("1e-3") not in BiIdeal(p, q)
    assert BiIdeal(p, q).is_quasi_ideal()
    p = FLOAT("(z - 0.1i)(z - 0.2j)(z - 0.3k)(z + 9)(z - 8k)(z - 0.1)")
    assert len(QuasiIdeal(p, FLOAT("(z + 9)(z - 0.1j)")).basis) == 6


def test_floats_with_a_derivation():
    H = FLOAT.base
    z = PolynomialRing(H, inner_automorphism(H("1 + 2i")), inner_derivation(H("j"))).gen()
    assert z * H("j") * z in RightIdeal(z)
    assert BiIdeal(z, z) == BiIdeal(z, z)


def test_the_zero_ideal(R):
    assert 0 in RightIdeal(R.zero)
    assert "z" not in RightIdeal(R.zero)
    assert BiIdeal(R.zero, R("z")) == QuasiIdeal(R("z"), 0) < LeftIdeal(R("z"))


def test_a_twisted_ring():
    S = PolynomialRing(GF4, twist=GF4.frobenius())
    z = S.gen()
    assert RightIdeal(z) == LeftIdeal(z) == QuasiIdeal(z, z)
    assert RightIdeal(z + 1) != LeftIdeal(z + 1)
    assert len(QuasiIdeal(z + 1, z + 1).basis) == 1
    assert not BiIdeal(z + 1, z + 1).is_quasi_ideal()
    assert BiIdeal(z, z).is_quasi_ideal()


def test_rings_do_not_mix():
    with pytest.raises(TypeError, match="convert"):
        RightIdeal(EXACT("z")) <= RightIdeal(FLOAT("z"))  # noqa: B015
