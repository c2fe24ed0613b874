import math
import pickle
from fractions import Fraction
from itertools import product

import gmpy2
import numpy as np
import pytest
from sqrt5 import Sqrt5
from support import GF9, RINGS, close

from skewinterp import (
    BigFloats,
    Complexes,
    Floats,
    GMPRationals,
    InputError,
    NumberField,
    PolynomialRing,
    QuaternionAlgebra,
    Rationals,
    backend,
    class_polynomial,
    interpolate,
)


def test_hamiltons_rules(H):
    i, j, k = H.gens()
    assert i * i == j * j == k * k == i * j * k == -1
    assert (i * j, j * k, k * i, j * i) == (k, i, j, -k)
    assert i / j == i * j**-1 == -k


def test_numbers_on_either_side(H):
    x, half = H("1 + i"), Fraction(1, 2)
    assert [2 + x, x - 2, 2 - x] == [H(3, 1), H(-1, 1), H(1, -1)]
    assert half * x == x * half == x / 2 == H("0.5", half)
    assert 2 / x == x.conjugate() == half / x * 4
    assert gmpy2.mpq(1, 2) * x == x / 2
    assert (x**0, x**3, x**-2) == (1, H(-2, 2), H(0, -half))


def test_norm_trace_and_class(R, H):
    x = H("1 + 2i - 2j + 4k")
    assert (x.norm(), x.trace(), abs(x), x.real, x.imag) == (25, 2, 5, 1, x - 1)
    assert x.is_equivalent("1 + 4i + 2j + 2k")
    assert not x.is_equivalent(-x)
    assert class_polynomial(R, x) == R("z^2 - 2z + 25")


def test_equality_is_exact_and_agrees_with_hashes(H):
    assert len({H(2), 2, Fraction(2)}) == len({H(1, 2), 1 + 2j}) == 1
    assert H(1) != H("1 + 1e-30i")
    assert pickle.loads(pickle.dumps(H("1/3 + k"))) == H("1/3 + k")


def test_rings_built_alike_are_equal_and_immutable():
    H = backend("gmp")
    assert len({H, QuaternionAlgebra(GMPRationals(), -1, "-1")}) == 1
    assert QuaternionAlgebra(Floats(tolerance=1e-3)) != backend("float")
    for target, name in (H, "a"), (H.one, "real"), (H.field, "tolerance"), (RINGS["gmp"], "base"):
        with pytest.raises(AttributeError):
            setattr(target, name, 1)


@pytest.mark.parametrize("other", RINGS.values(), ids=list(RINGS))
def test_backends_mix_only_through_convert(R, H, other):
    x, f = other.base("1/4 - 3k"), other("i*z + 1/8")
    assert (H.convert(x), R.convert(f)) == (H("1/4 - 3k"), R("i*z + 1/8"))
    if other != R:
        for job in (lambda: H.one + x), (lambda: H(x)), (lambda: R.gen() * x), (lambda: H.one * f):
            with pytest.raises(TypeError, match="convert"):
                job()


@pytest.mark.parametrize("name", ["rational", "gmp"])
def test_floats_do_not_slip_into_exact_rings(name):
    H = backend(name)
    for job in (lambda: H(0.1)), (lambda: H(1, 0.1)), (lambda: 0.1 * H.one), (lambda: H(0.1j)):
        with pytest.raises(TypeError, match=r'"0.1".*convert'):
            job()
    assert H(2.0) == 2
    assert H.convert(0.1) == Fraction(0.1)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_floats_at_the_ends_of_their_range(scale):
    x = backend("float")("1 + 2i - 2j + 4k") * scale
    assert math.isclose(abs(x), 5 * scale)
    assert close(x * x**-1, 1, 1e-15)
    assert close(x / x, 1, 1e-15)
    with pytest.raises(ArithmeticError, match="abs"):
        x.norm()


def test_bad_elements(H):
    with pytest.raises(ZeroDivisionError):
        H.one / 0
    with pytest.raises(InputError, match="four components"):
        H([1, 2, 3])
    with pytest.raises(TypeError, match="several values"):
        H.elements("12")
    with pytest.raises(TypeError, match="real number"):
        H(None)
    with pytest.raises(InputError, match="not finite"):
        H(math.nan)


def test_bigfloats_ignore_the_global_context():
    def compute():
        H = QuaternionAlgebra(BigFloats(precision=300))
        x = H("1/3 + 0.1j")
        s = interpolate(PolynomialRing(H), {x: 1, "i": "1/7"}, {"j": "1/7", 2: -x})
        return str([x**-3, abs(x), x.norm(), -x, s.polynomial, s.basis, s.lowest_degree()])

    usual = compute()
    with gmpy2.context(precision=10, round=gmpy2.RoundUp):
        assert compute() == usual
        assert gmpy2.get_context().precision == 10
    third = QuaternionAlgebra(BigFloats(precision=300))(1) / 3
    assert abs(Fraction(*map(int, third.real.as_integer_ratio())) - Fraction(1, 3)) < 2**-300


def test_any_algebra():
    i, j, k = QuaternionAlgebra(Rationals(), -1, 3).gens()
    assert (i * i, j * j, k * k, i * j, j * i) == (-1, 3, 3, k, -k)
    assert (1 + j).norm() == -2


@pytest.mark.parametrize(
    ("field", "a", "b", "reason"),
    [
        (Rationals(), 1, 1, "Hilbert symbol"),
        (GMPRationals(), -1, 2, "Hilbert symbol"),
        (Rationals(), "-1/9", "5/4", "Hilbert symbol"),
        (Rationals(), 0, -1, "not be zero"),
        (Floats(), -1, 3, "both be negative"),
        (BigFloats(), 2, -1, "both be negative"),
        (GF9, -1, -1, "finite field"),
        (GF9.field, -1, -1, "finite field"),
    ],
)
def test_split_algebras_are_refused(field, a, b, reason):
    with pytest.raises(InputError, match=f"split.*{reason}|{reason}.*split"):
        QuaternionAlgebra(field, a, b)


def test_splitting_against_a_search_for_zero_divisors():
    squares = {n * n for n in range(60)}
    for a, b in product([n for n in range(-11, 12) if n], repeat=2):
        points = product(range(12), repeat=2)
        isotropic = any(a * x * x + b * y * y in squares for x, y in points if x or y)
        assert bool(Rationals().why_split(a, b)) == isotropic


@pytest.mark.parametrize(
    "job",
    [
        lambda: Floats(tolerance=-1),
        lambda: Floats(tolerance=math.nan),
        lambda: BigFloats(precision=0),
        lambda: backend("double"),
        lambda: QuaternionAlgebra(Rationals(), -1, (10**60 + 7) * (10**61 + 379)),
    ],
)
def test_bad_fields(job):
    with pytest.raises(InputError):
        job()


@pytest.mark.parametrize("squares", [(-1, -1), (-2, -7)])
def test_an_array_gives_the_elements_of_its_rows(squares):
    H, rows = QuaternionAlgebra(Floats(), *squares), np.arange(24).reshape(4, 6).T / 7
    for array in rows, rows.astype(np.float32), (7 * rows).astype(int), rows[:, 0], rows[:0]:
        assert H.elements(array) == list(map(H, array.tolist()))
    rows[4, 2] = math.nan
    with pytest.raises(InputError, match="row 4"):
        H.elements(rows)


def test_complex_numbers_of_every_width_compare_equal(H):
    assert H(1, 2) == np.complex64(1 + 2j) != H(1, 3)
    other = QuaternionAlgebra(H.field, -2, -1)
    assert (other(1, 2) == 1 + 2j, other(1) == 1 + 0j) == (False, True)


@pytest.mark.parametrize("square", [1e-200, 1e200])
def test_the_length_of_k_where_its_square_is_out_of_range(square):
    assert math.isclose(abs(QuaternionAlgebra(Floats(), -square, -square)("k")), square)


@pytest.mark.parametrize("field", [GMPRationals(), Floats(), BigFloats(precision=100)])
def test_an_algebra_is_rebuilt_from_what_it_prints(field):
    H = QuaternionAlgebra(field, "-1/3", -7)
    assert eval(repr(H)) == H


def test_the_units_keep_their_names_over_any_field():
    class Renamed(Sqrt5):
        def symbols(self):
            return {"k": super().symbols()["sqrt5"]}

    with pytest.raises(InputError, match="'k' is taken"):
        QuaternionAlgebra(NumberField("k^2 - 5"))
    hidden = QuaternionAlgebra(Renamed())
    assert hidden("k") == hidden.gens()[2]
    H = QuaternionAlgebra(Complexes(GMPRationals()), 2, 5)
    assert H(str(H("I + i"))) == H(H.field.gen(), 1)
