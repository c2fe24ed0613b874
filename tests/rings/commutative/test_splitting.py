"""Which quaternion algebras over the commutative fields are division algebras."""

import pickle

import pytest
from support import cases, finite_field

from skewinterp import (
    Complexes,
    Floats,
    GMPRationals,
    InputError,
    NumberField,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    UnsupportedError,
    zeros,
)

T, GAUSS = RationalFunctions(GMPRationals()), Complexes(GMPRationals())
F3, F5 = (RationalFunctions(finite_field(p, 0, 1)) for p in (3, 5))


def test_answers_of_pari():
    for modulus, a, b, is_division in cases("hilbert_symbols.json")["cases"]:
        N = NumberField(modulus)
        assert (N.why_split(N(a), N(b)) is None) == is_division, (modulus, a, b)


@pytest.mark.parametrize(
    ("field", "a", "b"),
    [
        (NumberField("a^2 - 5"), -1, -1),
        (NumberField("a^2 + 7"), -1, -1),
        (GAUSS, 2, 5),
        (T, -1, "t"),
        (T, -1, "t^2 + 2"),
        (T, -1, "-t^2 - 1"),
        (T, -1, "3/t^2"),
        (F3, -1, "t"),
        (F5, "t", "t + 2"),
    ],
)
def test_division_algebras(field, a, b):
    H = QuaternionAlgebra(field, a, b)
    x = H(1, field.gen(), 2, field.gen() + 1)
    assert x * x**-1 == 1
    assert field.gen() * x == x * field.gen()
    assert H(str(x)) == x == pickle.loads(pickle.dumps(x))
    assert eval(repr(H), globals() | {"GF": lambda p: finite_field(p, 0, 1)}) == H


@pytest.mark.parametrize("field", [T, F3, F5, GAUSS, NumberField("a^3 - a^2 - 2a - 8")], ids=str)
def test_a_norm_splits(field):
    for seed in range(0, 12, 3):
        a, x, y = (field.random_element(seed + k) or field.one for k in range(3))
        with pytest.raises(InputError, match="is split"):
            QuaternionAlgebra(field, a, x * x - a * y * y)


@pytest.mark.parametrize("field", [Complexes(Floats()), GAUSS, F3, NumberField("a^2 + 3")], ids=str)
def test_hamilton_splits(field):
    with pytest.raises(InputError, match="is split"):
        QuaternionAlgebra(field)


def test_spheres_are_found_ruled_out_or_refused():
    R = PolynomialRing(QuaternionAlgebra(NumberField("a^2 - 5")))
    found = zeros(R("(z^2 + 6 + 2a)(z^2 + 3)(z^2 + a)"), side="left")
    assert (len(found.spherical), found.isolated, found.remainder) == (2, (), R("z^2 + a") ** 2)
    with pytest.raises(UnsupportedError, match="there may be one"):
        zeros(R("z^2 + 7 + a"), side="left")
