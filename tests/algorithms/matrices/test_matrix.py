"""Matrices over rings of coefficients, against NumPy, SymPy and their defining equations."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from support import EXACT, FLOAT, GF9, GF256, RINGS, finite_field

from skewinterp import (
    AccuracyWarning,
    BigFloats,
    CoercionError,
    Complexes,
    DivisionByZeroError,
    Floats,
    GMPRationals,
    InconsistentError,
    InputError,
    Matrix,
    NonFiniteError,
    NotationError,
    NumberField,
    QuaternionAlgebra,
    Rationals,
    named_ring,
)

H, F = EXACT.base, FLOAT.base
BASES = {
    **{name: ring.base for name, ring in RINGS.items()},
    "(-1/4, 3)": QuaternionAlgebra(GMPRationals(), "-1/4", 3),
    "float (-2, -3)": QuaternionAlgebra(Floats(), -2, -3),
    "QQ": Rationals(),
    "RR": Floats(),
    "CC": Complexes(Floats()),
    "CC(100)": Complexes(BigFloats(100)),
    "number field": NumberField("a^3 - 2"),
    "GF(9)": GF9,
    "GF(256)": GF256,
    "GF(65537)": finite_field(65537, 0, 1),
}


def random_matrix(ring, height, width, seed):
    base, draw = Matrix(ring, []).ring, random.Random(seed)
    return Matrix(base, [[base.random_element(draw) for _ in range(width)] for _ in range(height)])


def same(A, B):
    return A == B if A.ring.exact else A.ring.largest(sum((A - B).rows, ())) < -30


def real_matrix(A):
    """The matrix of x ↦ A·x on coordinates, by products of elements alone."""
    base, basis = A.ring, A.ring.basis()
    blocks = [[[base.coordinates(a * e) for e in basis] for a in row] for row in A.rows]
    return np.array(blocks, float).transpose(0, 3, 1, 2).reshape(4 * A.shape[0], -1)


@pytest.mark.parametrize("ring", BASES.values(), ids=BASES)
@pytest.mark.parametrize("size", [3, 10])
def test_every_ring_on_both_sides(ring, size):
    A = random_matrix(ring, size, size, 5)
    one = Matrix.identity(ring, size)
    assert same(A * A.inverse(), one)
    assert same(A.solve_left(one) * A, one)
    tall, wide = random_matrix(ring, size + 1, size - 1, 1), random_matrix(ring, size - 1, size, 2)
    M = tall * wide
    assert same(M[:2, :], tall[:2, :] * wide)
    left, right = M.left_kernel(), M.right_kernel()
    assert (M.rank(), left.rank(), right.rank()) == (size - 1, 2, 1)
    assert same(left * M, 0 * left * M)
    assert same(M * right, 0 * M * right)
    assert same(M * M.solve_right(M * A), M * A)
    assert same(M.solve_left(wide) * M, wide)
    with pytest.raises(InconsistentError, match="X·A = B has no solution"):
        M.solve_left(one)
    with pytest.raises(DivisionByZeroError, match=f"singular: its rank is {size - 1}"):
        M[1:, :].inverse()
    assert M[1:, :].determinant() == M.ring.zero


@pytest.mark.parametrize("size", [2, 12])
def test_against_the_real_matrix(H, size):
    A, B = random_matrix(H, size, size, 1), random_matrix(H, size, size, 2)
    assert np.allclose(real_matrix(A * B), real_matrix(A) @ real_matrix(B))
    assert np.allclose(real_matrix(A.solve_right(B)), np.linalg.solve(*map(real_matrix, (A, B))))
    assert float(A.determinant().norm()) ** 2 == pytest.approx(np.linalg.det(real_matrix(A)))


def test_the_commutative_determinant_has_its_sign():
    draw = random.Random(0)
    for _ in range(20):
        rows = [[draw.choice([0, 0, 1, -2, 3]) for _ in range(4)] for _ in range(4)]
        wanted = int(sympy.Matrix(rows).det())
        assert Matrix(Rationals(), sympy.Matrix(rows)).determinant() == wanted
        assert float(Matrix(Floats(), rows).determinant()) == pytest.approx(wanted)


def test_the_transpose_may_have_another_rank(H):
    A = Matrix(H, [["i", 1], ["j", "k"]])
    assert (A.rank(), A.transpose().rank()) == (1, 2)


@pytest.mark.parametrize("size", [3, 12])
def test_units_of_equations_and_unknowns_do_not_matter(size):
    draw = np.random.default_rng(size)
    data, x = draw.normal(size=(size, size, 4)), draw.normal(size=(size, 1, 4))
    rows, columns = 10.0 ** draw.integers(-60, 60, (2, size, 1, 1))
    A = Matrix(F, data * rows * columns.reshape(1, -1, 1))
    found = A.solve_right(A * Matrix(F, x / columns))
    assert A.rank() == size
    assert np.allclose(np.array([[F.coordinates(y)] for (y,) in found.rows]) * columns, x)


@pytest.mark.parametrize("ring", [Floats(), F], ids=["RR", "float"])
@pytest.mark.parametrize("size", [6, 12])
def test_units_do_not_matter_in_a_sparse_matrix(ring, size):
    draw = np.random.default_rng(size)
    band = 4 * np.eye(size) + np.eye(size, k=1) - np.eye(size, k=-1)
    for _ in range(5):
        units, x = 10.0 ** draw.uniform(-12, 12, size), draw.normal(size=size)
        found = Matrix(ring, band * units).solve_right(band @ x)
        assert np.allclose([found.ring.coordinates(y)[0] for (y,) in found.rows] * units, x)


@pytest.mark.parametrize("size", [3, 9])
def test_a_rank_that_rests_on_noise_is_reported(size):
    data = np.eye(size)
    data[:3, :3] = [[1, 1e-17, 0], [1, 0, 0], [0, 1, 1]]
    with pytest.warns(AccuracyWarning, match="may be noise"):
        assert Matrix(F, data).rank() == size


def test_an_ill_conditioned_wide_system_is_not_inconsistent():
    hilbert, b = 1 / (1 + np.add.outer(range(10), range(12))), (-1.0) ** np.arange(10)
    with pytest.warns(AccuracyWarning, match="in doubt"):
        x = np.array([float(y) for (y,) in Matrix(Floats(), hilbert).solve_right(b).rows])
    assert abs(hilbert @ x - b).max() < 1e-14 * abs(x).max()


@pytest.mark.filterwarnings("ignore::skewinterp.AccuracyWarning")
def test_a_graded_tall_system_with_zero_unknowns_is_not_inconsistent():
    draw = np.random.default_rng(0)
    data = np.exp(-600 * np.subtract.outer(np.linspace(0, 1, 10), np.linspace(0, 1, 5)) ** 2)
    for _ in range(20):
        x = draw.normal(size=5) * (draw.random(5) < 0.5)
        found = Matrix(Floats(), data).solve_right(data @ x)
        assert np.allclose([float(y) for (y,) in found.rows], x)


def test_a_small_equation_counts_beside_a_large_one():
    A = Matrix(Floats(), [[1, 0], [0, 1], [0, 1]])
    assert A.solve_right([1e20, 2, 2]) == Matrix(Floats(), [[1e20], [2]])
    with pytest.raises(InconsistentError):
        A.solve_right([1e20, 1, 2])


@pytest.mark.parametrize("ring", [F, Floats()])
def test_an_ill_conditioned_system_gets_lapacks_accuracy_and_a_warning(ring):
    hilbert = 1 / (1 + np.add.outer(range(10), range(10)))
    A = Matrix(ring, hilbert)
    with pytest.warns(AccuracyWarning, match="in doubt"):
        x = A.solve_right(hilbert.sum(axis=1))
    assert x.ring.largest(y - x.ring.one for (y,) in x.rows) < -8


def test_a_sparse_inverse_raises_no_false_alarm():
    A = Matrix(F, np.triu(np.random.default_rng(0).normal(size=(12, 12))) + 3 * np.eye(12))
    assert same(A * A.inverse(), Matrix.identity(F, 12))


@pytest.mark.parametrize("size", [2, 12])
def test_overflow_is_an_error(size):
    A = Matrix(F, 1e200 * np.eye(size))
    with pytest.raises(NonFiniteError):
        A * A
    with pytest.raises(NonFiniteError):
        (A * 1e-200 * 1e-200).solve_right(A)
    with pytest.raises(NonFiniteError, match="underflows"):
        A.inverse().determinant()


def test_arithmetic_keeps_the_order_of_factors(H):
    A, i = Matrix(H, [["j", 1]]), H("i")
    assert (i * A, A * i) == (Matrix(H, [["k", "i"]]), Matrix(H, [["-k", "i"]]))
    assert A + A == 2 * A == A * Fraction(2) == A - -A
    assert A @ A.transpose() == Matrix(H, [[0]])
    W = named_ring("QQ(t)[D; d/dt]")
    M = Matrix(W, [["t"]])
    assert W("D") * M - M * W("D") == Matrix.identity(W, 1)
    assert W.base("t") * M == M**2


def test_empty_matrices():
    kernel = Matrix.identity(H, 2).left_kernel()
    assert (kernel.shape, kernel.rank(), repr(kernel)) == ((0, 2), 0, "<empty 0×2 matrix>")
    assert kernel.transpose() * kernel == Matrix(H, [[0, 0], [0, 0]])
    assert kernel.right_kernel() == Matrix.identity(H, 2)
    assert pickle.loads(pickle.dumps(kernel)) == kernel
    assert kernel.solve_right([]) == Matrix(H, [[0], [0]])
    assert kernel.solve_right(np.zeros((0, 3))).shape == (2, 3)
    for ring in H, F, EXACT:
        empty = Matrix(ring, [])
        assert (empty.determinant(), empty.inverse()) == (ring.one, empty)
        assert Matrix(ring, [[], []]).left_kernel() == Matrix.identity(ring, 2)


def test_text_latex_and_pickles():
    A = Matrix(H, [["i", "1/2"], ["1 + j", 0]])
    assert str(A) == "[[    i, 1/2],\n [1 + j,   0]]"
    assert A._repr_latex_() == (
        r"$\left(\begin{array}{cc}\mathbf{i} & \frac{1}{2} \\ 1 + \mathbf{j} & 0\end{array}\right)$"
    )
    for B in A, Matrix(EXACT, A), A.convert(F):
        assert {B} == {pickle.loads(pickle.dumps(B))}


@pytest.mark.parametrize(
    ("job", "error", "message"),
    [
        (lambda A: Matrix(H, [[1, 2], [3]]), InputError, "row 1 has the length 1"),
        (lambda A: Matrix(H, [1, 2]), CoercionError, "row 0 as a list"),
        (lambda A: Matrix(H, "[[1]]"), CoercionError, "the rows as a list"),
        (lambda A: Matrix(H, [[1, "q"]]), NotationError, "row 0, entry 1"),
        (lambda A: Matrix(H, [[0.1]]), CoercionError, "not exact"),
        (lambda A: Matrix("gmp", [[1]]), CoercionError, "division ring"),
        (lambda A: A * A, InputError, "1×2 matrix by a 1×2"),
        (lambda A: A + A.transpose(), InputError, "1×2 and a 2×1"),
        (lambda A: A + 1, CoercionError, "expected a matrix"),
        (lambda A: A * [1, 2], CoercionError, "expected a Matrix"),
        (lambda A: A + A.convert(F), CoercionError, "cannot mix"),
        (lambda A: F(1) * A, CoercionError, "cannot mix"),
        (lambda A: A.solve_right(A.convert(F)), CoercionError, "cannot mix"),
        (lambda A: A.solve_right([1, 2]), InputError, "as many rows"),
        (lambda A: A.solve_right(np.ones((1, 4))), CoercionError, "vector of quaternions or"),
        (lambda A: A.solve_left({1, 2}), CoercionError, "as a list"),
        (lambda A: A.inverse(), InputError, "square"),
        (lambda A: A.determinant(), InputError, "square"),
        (lambda A: A[0], CoercionError, r"A\[row, column\]"),
        (lambda A: A[1, 0], IndexError, "1×2 matrix"),
    ],
)
def test_bad_input(job, error, message):
    with pytest.raises(error, match=message):
        job(Matrix(H, [[1, "i"]]))
