import numpy as np
import pytest
import quaternion
import sympy
from support import EXACT, FLOAT, RINGS, random_elements

from skewinterp import CoercionError, Matrix, QuaternionAlgebra, Rationals
from skewinterp.io import named_ring, to_numpy, to_numpy_quaternion, to_sympy


def test_python_complex_numbers(H):
    assert H(1 + 2j) == H("1 + 2i") == H.gens()[0] * (2 - 1j)


def test_numpy_arrays(R, H):
    xs = random_elements(H, 3, seed=0)
    assert to_numpy(xs).shape == (3, 4)
    assert H.elements(to_numpy(xs)) == H.elements(to_numpy(xs).astype(int)) == xs
    assert R(to_numpy(R(xs))) == R(xs)
    assert H(to_numpy(xs[0])) == xs[0]
    assert to_numpy([]).shape == (0, 4)


def test_numpy_quaternion_multiplies_alike(H):
    x, y = random_elements(H, 2, seed=1)
    assert H(to_numpy_quaternion(x) * to_numpy_quaternion(y)) == x * y
    assert H.elements(to_numpy_quaternion([x, y])) == [x, y]


@pytest.mark.parametrize("count", [2, 30_000])
def test_values_come_back_in_the_kind_of_their_nodes(count):
    nodes = quaternion.as_quat_array(np.random.default_rng(0).normal(size=(count, 4)))
    values = FLOAT("j*z").evaluate_many(nodes, side="left")
    assert values.dtype == nodes.dtype
    assert (values == nodes * quaternion.y).all()


def test_sympy_multiplies_alike(H):
    x, y = random_elements(H, 2, seed=2)
    assert H(to_sympy(x) * to_sympy(y)) == x * y
    assert H(to_sympy(x / 7)) == x / 7


def test_irrational_sympy_numbers_are_rounded():
    assert FLOAT.base(sympy.Quaternion(sympy.sqrt(2), sympy.pi)) == complex(2**0.5, np.pi)


def test_what_would_change_its_meaning_is_refused():
    other = QuaternionAlgebra(Rationals(), -2, -3)
    for job in (
        lambda: to_sympy(other.one),
        lambda: other(quaternion.x),
        lambda: other(1j),
        lambda: EXACT.base(quaternion.x / 10),
        lambda: EXACT.base(sympy.Quaternion(sympy.sqrt(2), 0, 0, 0)),
    ):
        with pytest.raises(TypeError):
            job()


@pytest.mark.parametrize("text", ["1e4301", "-1e-4301/3", "0", "-12"])
def test_mpfr_of_any_size_goes_to_sympy_and_back(text):
    H = RINGS["mpfr"].base
    assert H(to_sympy(H(text))) == H(text)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("QQ", "-2/3", "-2/3"),
        ("RR", "0.375", "0.375"),
        ("QQ(i)", "1/2 - 3i", "1/2 - 3*I"),
        ("QQ(t)", "(t + 1)/(2t^2 - 2)", "1/(2*t - 2)"),
        ("QQ[a]/(a^2 - 5)", "1/(a - 2)", "a + 2"),
        ("H(QQ[a]/(a^2 - 5))", "a + (1 + a)*k/2", "Quaternion(a, 0, 0, a/2 + 1/2)"),
        ("H(QQ(t))", "t*i", "Quaternion(0, t, 0, 0)"),
    ],
)
def test_other_rings_go_to_sympy_and_back(name, text, expected):
    base, expression = named_ring(name).base, sympy.sympify(expected)
    assert (to_sympy(base(text)), base(expression)) == (expression, base(text))


def test_real_and_complex_coefficients_go_to_numpy():
    assert to_numpy(named_ring("QQ(i)")("z/2 + i")).tolist() == [1j, 0.5]
    assert to_numpy(named_ring("RR(100)")("z/2 + 3")).tolist() == [3, 0.5]


def test_matrices():
    A = Matrix(named_ring("gmp").base, [["i/2", 1, 0], ["j", "k", 2]])
    assert to_numpy(A).tolist()[0] == [[0, 0.5, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0]]
    assert to_numpy_quaternion(A)[1, 1] == quaternion.z
    assert to_sympy(A)[1, 0] == sympy.Quaternion(0, 0, 1, 0)
    assert to_numpy(A[:0, :]).shape == (0, 3, 4)
    assert to_numpy(Matrix(named_ring("CC").base, [[1j], [2]])).tolist() == [[1j], [2]]
    z = sympy.Symbol("z")
    assert to_sympy(Matrix(named_ring("QQ"), [["z", 1], [2, "z"]])).det() == z**2 - 2
    for name in "GF(7)", "QQ(t)":
        with pytest.raises(CoercionError, match="expected a Quaternion"):
            to_numpy(Matrix(named_ring(name).base, [[1]]))
