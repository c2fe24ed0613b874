"""Which quaternion algebras over the commutative fields are division algebras."""

import math
import pickle
import random
import sys

import pytest
from flint import fmpq_poly
from support import cases, finite_field

from skewinterp import (
    Complexes,
    Floats,
    GMPRationals,
    InputError,
    LimitError,
    NumberField,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    UnsupportedError,
    factor,
    is_irreducible,
    zeros,
)
from skewinterp.rings.fields.hilbert_symbols import (
    hilbert_symbol,
    negative_places,
    places,
    prime_divisors,
)
from skewinterp.rings.quaternions.splitting import has_pari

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


@pytest.mark.parametrize(
    ("modulus", "a", "b"),
    [
        ("a^12 - a^11 + a^9 - a^8 + a^6 - a^4 + a^3 - a + 1", "2a", -1),
        ("12a^4 - 3a^3 - 7a^2 + 4a - 8", "5a^2 + 3", "3a^2 - 3"),
        ("6a^5 - a^4 - 2a^3 - 7a^2 - 8a + 8", "a^2 - 4", "a^2 + 1"),
    ],
)
def test_only_the_primes_of_a_and_b_are_needed(modulus, a, b):
    """PARI's nfhilbert says that these split, so every place has to be looked at."""
    with pytest.raises(InputError, match="is split"):
        QuaternionAlgebra(NumberField(modulus), a, b)


def test_a_hard_norm_is_refused_only_if_nothing_else_decides():
    N, hard = NumberField("a^2 + 1"), (2**127 - 1) * (2**107 - 1)
    assert QuaternionAlgebra(N, "2 + a", 2 * hard**2)
    with pytest.raises(LimitError, match="the norm of a or b"):
        QuaternionAlgebra(N, "2 + a", 4 * hard**2)


@pytest.mark.parametrize("seed", range(6))
def test_hilbert_reciprocity_in_wildly_ramified_fields(seed):
    draw, x = random.Random(seed), fmpq_poly([0, 1])

    def small(length):
        return fmpq_poly([draw.choice([-3, -2, -1, 1, 2, 3]) for _ in range(length)])

    f = ((x * x + 2 * small(2)) ** 2 + 8 * small(3)) ** 2 + 128 * small(5)
    f = max((g for g, _ in f.factor()[1]), key=fmpq_poly.degree)
    assert sum(place.key.degree() for place in places(f, 2)) == f.degree()
    for a, b in ((small(3), small(2)) for _ in range(4)):
        primes = prime_divisors(2, *(int(f.resultant(c)) for c in (a, b)))
        symbols = [hilbert_symbol(place, a, b) for p in primes for place in places(f, p)]
        assert math.prod(symbols) == (-1) ** negative_places(f, a, b)


def test_spheres_over_a_number_field_are_decided_without_a_point(monkeypatch):
    monkeypatch.setitem(sys.modules, "cypari", None)
    monkeypatch.setitem(sys.modules, "cypari2", None)
    R = PolynomialRing(QuaternionAlgebra(NumberField("a^2 - 5")))
    found = zeros(R("(z^2 + 6 + 2a)(z^2 + 3)(z^2 + a)"), side="left")
    assert (len(found.spherical), found.isolated, found.remainder) == (2, (), R("z^2 + a") ** 2)
    assert not is_irreducible(R("z^2 + 7"))
    assert is_irreducible(R("z^4 + a"))
    found = zeros(R("z^5 - 1"), side="left")
    assert (found.isolated, found.remainder) == ((1,), 1)
    assert set(found.spherical) == {R("z^2 + (1 + a)/2*z + 1"), R("z^2 + (1 - a)/2*z + 1")}
    with pytest.raises(UnsupportedError, match="needs PARI"):
        _ = found.factors


@pytest.mark.skipif(not has_pari(), reason="PARI is not installed")
@pytest.mark.parametrize(
    ("field", "squares", "f", "count"),
    [
        (NumberField("a^2 - 5"), (), "z^5 - 1", 5),
        (NumberField("2a^2 - 1"), ("a - 1", "-3 + a"), "z^4 + z + 2 + a", 2),
        (GAUSS, (2, "2 + I"), "z^2 - 3", 2),
    ],
)
def test_pari_splits_central_factors_over_number_fields(field, squares, f, count):
    f = PolynomialRing(QuaternionAlgebra(field, *squares))(f)
    found = factor(f)
    assert (found.expand(), len(found.factors)) == (f, count)


def test_a_sphere_over_functions_is_refused_with_the_reason():
    with pytest.raises(UnsupportedError, match="there may be one"):
        zeros(PolynomialRing(QuaternionAlgebra(T))("z^2 + t^2 + 1"), side="left")
