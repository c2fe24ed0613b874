import pickle

import galois
import numpy as np
import pytest
from support import GF9, GF256, finite_field

from skewinterp import FiniteField, InputError, PolynomialRing, inner_derivation, interpolate
from skewinterp.rings.finite.field import Modulus


@pytest.fixture(scope="module", params=[2**8, 31, 2**89 - 1])
def GF(request):
    return galois.GF(request.param, compile="python-calculate")


def test_arithmetic_is_that_of_galois(GF):
    K = FiniteField(GF)
    for a, b in GF.Random((20, 2), low=1, seed=0):
        x, y = K(a), K(int(b))
        assert x == a
        assert list(map(K.to_galois, (x + y, x - y, x * y, x / y, x**-3))) == [
            *(a + b, a - b, a * b, a / b, a**-3)
        ]


def test_untwisted_interpolation_is_lagrange_poly(GF, side):
    K, x, y = FiniteField(GF), GF([0, 1, 5, 17, 30, 9]), GF.Random(6, seed=1)
    f = interpolate(PolynomialRing(K), **{side: zip(x, y, strict=True)}).polynomial
    assert galois.Poly(K.to_galois(f.coefficients), order="asc") == galois.lagrange_poly(x, y)
    values = f.evaluate_many(x, side=side)
    assert type(values) is GF
    assert np.array_equal(values, y)


def test_fields_are_known_by_their_modulus():
    assert FiniteField(galois.GF(2**8)) == GF256
    assert GF256.galois is galois.GF(2**8)
    aes = finite_field(2, 1, 1, 0, 1, 1, 0, 0, 0, 1)
    assert aes(0x57) * aes(0x83) == 0xC1
    for job in (lambda: aes(1) + GF256(1)), (lambda: aes(galois.GF(2**8)(1))):
        with pytest.raises(TypeError, match="cannot mix"):
            job()


def test_bare_integers_are_taken_only_where_they_are_unambiguous():
    assert GF9(5) * 2 == GF9(5) + GF9(5) == -GF9(5)
    with pytest.raises(TypeError, match=r"K\(3\).*K.scalar\(3\)"):
        GF9(5) * 3
    with pytest.raises(ValueError, match="from 0 to 8"):
        GF9(9)
    with pytest.raises(TypeError, match="galois.GF"):
        FiniteField(256)


def test_frobenius_and_conjugation():
    x = GF256(77)
    assert GF256.frobenius(3)(x) == x**8
    assert GF256.frobenius(3).inverse()(x**8) == x
    assert x.conjugate() == x**16


@pytest.mark.parametrize("power", [0, 1, 2, 3, 4])
def test_norms_traces_and_conjugacy_meet_their_definitions(power):
    K = finite_field(2, 1, 1, 0, 0, 0, 0, 1)
    σ, everything = K.frobenius(power), K.elements(range(64))
    q = sum(σ(x) == x for x in everything)
    assert q == 2 ** K.fixed_degree(σ) == 2 ** K.fixed_degree(lambda x: x ** (2**power))
    for a in everything[::9]:
        assert K.norm(a, σ) == K.norm(a, power) == a ** (63 // (q - 1))
        assert K.trace(a, σ) == sum(a ** (q**k) for k in range(6) if q**k < 64)
        conjugates = {σ(c) * a / c for c in everything[1:]}
        assert {b for b in everything if K.are_conjugate(a, b, σ)} == conjugates
    assert (K.norm(5), K.norm(5, None)) == (1, 5)
    with pytest.raises(InputError, match="no automorphism"):
        K.norm(5, lambda x: x**3)


def test_generators():
    aes = finite_field(2, 1, 1, 0, 1, 1, 0, 0, 0, 1)
    assert (aes.gen(), aes.primitive_element()) == (2, 3)
    assert len({aes.primitive_element() ** n for n in range(255)}) == 255
    assert (finite_field(7, 0, 1).gen(), finite_field(7, 0, 1).primitive_element()) == (1, 3)
    assert finite_field(2, 0, 1).primitive_element() == 1
    assert {GF9.random_element(seed) for seed in range(60)} == set(range(9))


def test_galois_polynomials_come_in_and_go_back(GF):
    K = FiniteField(GF)
    S, poly = PolynomialRing(K), galois.Poly([3, 0, 1, 2], field=GF)
    assert S(poly) == S("3z^3 + z + 2")
    assert K.to_galois(S(poly) ** 2) == poly**2
    assert K.to_galois(S.zero) == galois.Poly.Zero(GF)
    with pytest.raises(TypeError, match="cannot mix"):
        S(galois.Poly([1, 1]))


@pytest.mark.parametrize("modulus", ["x^2 + 30", "2x^2 + 2"])
def test_a_modulus_that_galois_let_through_is_refused(modulus):
    galois.GF(31, compile="python-calculate")
    options = {"primitive_element": "x", "verify": False, "compile": "python-calculate"}
    with pytest.raises(InputError, match="not a monic irreducible"):
        FiniteField(galois.GF(31, 2, irreducible_poly=modulus, **options))


BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617


@pytest.mark.parametrize(("p", "primitive"), [(7, 5), (BN254, 7)])
def test_the_users_galois_class_survives_pickling(p, primitive):
    GF = galois.GF(p, 1, primitive_element=primitive, verify=False, compile="python-calculate")
    K = pickle.loads(pickle.dumps(FiniteField(GF)))
    assert type(K.to_galois([1, 2])) is GF
    assert K.primitive_element() == primitive
    f = PolynomialRing(finite_field(p, 0, 1))("z + 1")
    assert type(f.evaluate_many(GF([1, 2]), side="left")) is GF


def test_a_false_primitive_element_is_refused():
    with pytest.raises(InputError, match="no primitive element"):
        FiniteField(Modulus(7, (0, 1)), 2).to_galois(1)


@pytest.mark.parametrize("K", [GF9, finite_field(2**89 - 1, 1, 0, 1)])
def test_scalars_can_be_pickled(K):
    s = interpolate(PolynomialRing(K, twist=K.frobenius()), left={1: 0}, right={1: 0})
    system = interpolate(PolynomialRing(K), left={1: 2, 4: 5}).linear_system()
    for data in K.coordinates(K(5)), system, s.parameters(s.solution([1] * s.dimension)):
        assert pickle.loads(pickle.dumps(data)) == data


def test_the_prime_field_factors():
    assert GF9.field.factor([0, 0, 2, 0, 2]) == [([0, 1], 2), ([1, 0, 1], 1)]


def test_masked_entries_are_refused():
    assert GF9.elements(np.ma.array([1, 2])) == [1, 2]
    with pytest.raises(TypeError, match="mask"):
        GF9.elements(np.ma.array([1, 2], mask=[0, 1]))


def test_a_named_generator_is_read_and_printed():
    GF = galois.GF(2**8)
    K = FiniteField(GF, name="w")
    assert str(K(GF(0b1011))) == "w^3 + w + 1"
    assert K.to_galois(K("w^8")) == GF(2) ** 8
    assert [int(K(str(x))) for x in K.elements(GF.elements)] == list(range(256))
    L = finite_field(5, 3, 3, 0, 1).named("y")
    S = PolynomialRing(L, twist=L.frobenius())
    f = S.random_element(5, seed=1)
    assert str(L.from_integer(85)) == "3*y^2 + 2*y"
    assert S(str(f)) == f == pickle.loads(pickle.dumps(f))
    assert L.primitive_element() == L.gen()
    assert L.gen()._repr_latex_() == "$y$"


def test_beside_a_named_generator_numbers_are_multiples_of_one():
    K = GF9.named("w")
    w, S = K.gen(), PolynomialRing(K)
    assert (K(4), K("4"), 4 * w, K("w/5")) == (K.one, K.one, w, -w)
    assert S([4, 3, 5]) == S("4 + 3z + 5z^2") == S("1 - z^2")
    assert w != 3
    assert K(2) == -1


def test_a_named_field_is_another_ring():
    K = GF9.named("w")
    with pytest.raises(TypeError, match="cannot mix"):
        K.gen() + GF9.gen()
    assert (K.convert(GF9(5)), GF9.convert(K("w"))) == (K("w + 2"), GF9(3))
    with pytest.raises(InputError, match="no generator"):
        FiniteField(Modulus(7, (0, 1)), name="w")
    with pytest.raises(InputError, match="is taken"):
        PolynomialRing(GF9.named("z"))


def test_an_alias_changes_only_the_texts_that_use_it():
    plain = finite_field(5, 3, 3, 0, 1)
    K = pickle.loads(pickle.dumps(plain.with_alias("y")))
    S = PolynomialRing(K, twist=K.frobenius(), variable="X")
    assert plain == K
    assert S("X^2 + y*X + 7") == S([2, 5, 1])
    assert S("X + 7").coefficients == (plain(7), 1)
    assert str(K("3y^2 + 2y")) == "85"
    for variable in "y", "y1":
        assert PolynomialRing(K, variable=variable)(f"{variable} + 7")[0] == plain(7)


def test_the_change_of_variable_respects_products():
    twist = GF256.frobenius()
    R, plain = (
        PolynomialRing(GF256, twist, inner_derivation(GF256(7))),
        PolynomialRing(GF256, twist),
    )
    change, f, g = GF256.change_of_variable(twist, R.derivation), R("z^2 + 9z + 3"), R("5z + 2")
    u, v, product = (plain(change.to_plain(h.coefficients)) for h in (f, g, f * g))
    assert u * v == product
    assert R(change.from_plain(product.coefficients)) == f * g
