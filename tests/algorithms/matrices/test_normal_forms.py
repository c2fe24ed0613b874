"""Normal forms: against Sage over GF(p)[z], and elsewhere by certificate."""

import itertools
import random

import pytest
from support import EXACT, FLOAT, GF9, GF256, cases, finite_field

from skewinterp import (
    DivisionByZeroError,
    FractionField,
    GMPRationals,
    InconsistentError,
    InputError,
    Matrix,
    PolynomialRing,
    UnsupportedError,
    inner_automorphism,
    inner_derivation,
    named_ring,
)
from skewinterp.testing.law import require_popov_certificate

H = EXACT.base
SKEW = {
    "quaternions": EXACT,
    "inner": PolynomialRing(H, inner_automorphism(H("1 + i")), inner_derivation(H("j"))),
    "GF(9)": PolynomialRing(GF9, GF9.frobenius()),
    "GF(256)": PolynomialRing(GF256, GF256.frobenius(3)),
    "GF(9), derivation": PolynomialRing(GF9, GF9.frobenius(), inner_derivation(GF9(3))),
    "d/dt": named_ring("GF(101)(t)[D; d/dt]"),
}
skew = pytest.mark.parametrize("ring", SKEW.values(), ids=SKEW)


def random_matrix(ring, height, width, degree, seed):
    draw = random.Random(seed)

    def entry():
        if ring.derivation is not None and ring.twist is None:
            return ring([f"{draw.randint(-2, 2)}*t + {draw.randint(-2, 2)}" for _ in range(degree)])
        return ring.random_element(draw.randint(0, degree), draw)

    return Matrix(ring, [[entry() for _ in range(width)] for _ in range(height)])


@pytest.mark.parametrize("case", cases("polynomial_matrices.json")["cases"])
def test_sages_answers(case):
    R = PolynomialRing(finite_field(case["p"], 0, 1))
    M = Matrix(R, case["matrix"])
    assert M.rank() == case["rank"]
    for seen, by, back in (M, "rows", lambda A: A), (M.transpose(), "columns", Matrix.transpose):
        assert back(seen.hermite_form(by)) == Matrix(R, case["hermite"])
        assert back(seen.popov_form(case["shifts"], by)) == Matrix(R, case["popov"])
        relations = seen.relation_basis(case["moduli"], case["relation_shifts"], by)
        assert back(relations) == Matrix(R, case["relations"])


@skew
@pytest.mark.parametrize("by", ["rows", "columns"])
def test_certificates(ring, by):
    for seed, (height, inner, width) in enumerate([(2, 2, 2), (3, 1, 2), (2, 2, 3)]):
        M = random_matrix(ring, height, inner, 1, seed) * random_matrix(ring, inner, width, 2, 9)
        count = width if by == "rows" else height
        shifts = [seed, -2, 1][:count]
        require_popov_certificate(M, M.popov_form(shifts, by, True), shifts, by)
        P, U = M.hermite_form(by, transformation=True)
        require_popov_certificate(M, (P, U), [-1000 * j for j in range(count)], by)
        assert M.hermite_form(by) == P


@skew
def test_kernels_and_systems(ring):
    A = random_matrix(ring, 3, 1, 1, 1) * random_matrix(ring, 1, 2, 2, 2)
    left, right = A.left_kernel(), A.right_kernel()
    assert (A.rank(), left.shape, right.shape) == (1, (2, 3), (2, 1))
    assert not left * A
    assert not A * right
    B, C = random_matrix(ring, 2, 3, 1, 3) * A, A * random_matrix(ring, 2, 2, 1, 4)
    assert A.solve_left(B) * A == B
    assert A * A.solve_right(C) == C
    with pytest.raises(InconsistentError):
        (A * ring.gen()).solve_left(A)


@skew
def test_relations_are_all_found(ring):
    """A basis is complete if its degrees add up to the dimension of the image: here, all."""
    M = Matrix(ring, [*random_matrix(ring, 1, 2, 2, 5).rows, [1, 0], [0, 1]])
    moduli = [ring.gen() ** 2 + 1, ring.gen() - 1]
    basis = M.relation_basis(moduli, [0, 1, -1])
    assert sum(basis[n, n].degree for n in range(3)) == 3
    for row in (basis * M).rows:
        assert not any(f.divmod(m, side="right")[1] for f, m in zip(row, moduli, strict=True))


def test_pade_approximation_of_the_exponential():
    R = PolynomialRing(GMPRationals())
    series = R("1 + z + z^2/2 + z^3/6 + z^4/24")
    basis = Matrix(R, [[1], [-series]]).relation_basis(["z^5"])
    assert basis.rows[1] == (R("z^2 + 6z + 12"), R("z^2 - 6z + 12"))


def test_the_commutative_determinant_is_leibnizs():
    R = PolynomialRing(GMPRationals())
    for seed in range(10):
        M, total = random_matrix(R, 3, 3, 2, seed), R.zero
        for p in itertools.permutations(range(3)):
            sign = (-1) ** sum(a > b for a, b in itertools.combinations(p, 2))
            total += sign * M[0, p[0]] * M[1, p[1]] * M[2, p[2]]
        assert M.determinant() == total


def test_the_norm_of_dieudonnes_determinant_is_multiplicative():
    A, B = (random_matrix(EXACT, 2, 2, 2, seed) for seed in (1, 2))
    a, b, c = (d * d.conjugate() for d in (M.determinant() for M in (A, B, A * B)))
    assert a.degree > 0
    assert a * b == c


def test_inverses():
    W = named_ring("QQ(t)[D; d/dt]")
    U = Matrix(W, [[1, "D"], [0, "t"]]) * Matrix(W, [[1, 0], ["t*D", 1]])
    assert U * U.inverse() == U**-1 * U == Matrix.identity(W, 2)
    M = Matrix(W, [["D", 1], [0, "t"]])
    with pytest.raises(DivisionByZeroError, match="FractionField"):
        M.inverse()
    fractions = Matrix(FractionField(W), M)
    assert fractions * fractions.inverse() == Matrix.identity(fractions.ring, 2)


def test_huge_shifts_keep_their_order():
    M = random_matrix(SKEW["GF(9)"], 3, 3, 3, 0)
    assert M.popov_form([10**30, 10**20, 0], transformation=True)[0] == M.hermite_form()


def test_refusals():
    with pytest.raises(UnsupportedError, match=r"exact.*convert\(\)"):
        Matrix(FLOAT, [["z"]]).popov_form()
    assert Matrix(FLOAT, [["2z + 1"]]).convert(EXACT).popov_form() == Matrix(EXACT, [["z + 1/2"]])
    with pytest.raises(UnsupportedError, match="matrix of polynomials"):
        Matrix(H, [[1]]).hermite_form()
    M = Matrix(EXACT, [["z", 1]])
    with pytest.raises(InputError, match="2 integers"):
        M.popov_form([0.5, 1])
    with pytest.raises(InputError, match="2 moduli"):
        M.relation_basis(["z"])
    with pytest.raises(InputError, match='"rows" or "columns"'):
        M.hermite_form("left")
