import json

import pytest
from support import GF4, GF9, GF256, RINGS, finite_field

from skewinterp import (
    BigFloats,
    Complexes,
    Floats,
    FractionField,
    GMPRationals,
    InputError,
    LimitError,
    NumberField,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    Rationals,
    inner_automorphism,
    inner_derivation,
)
from skewinterp.io import dumps, loads, named_ring

Q, H = GMPRationals(), RINGS["gmp"].base
T, N, C = RationalFunctions(Q, "t"), NumberField("a^2 - 5"), Complexes(Floats())
QT, W = RationalFunctions(RationalFunctions(Q, "q"), "t"), RationalFunctions(GF4.named("w"), "T")
ABX = RationalFunctions(RationalFunctions(RationalFunctions(Q, "a"), "b"), "x")
NAMES = {
    **RINGS,
    "H": RINGS["gmp"],
    "H(rational, -1, 3)": PolynomialRing(QuaternionAlgebra(Rationals(), -1, 3)),
    "H(RR(80))": PolynomialRing(QuaternionAlgebra(BigFloats(80))),
    "H(QQ[a]/(a^2 - 5), -1, a - 3)": PolynomialRing(QuaternionAlgebra(N, -1, "a - 3")),
    "gmp[x; inner_derivation(j); inner_automorphism(1 + i)]": PolynomialRing(
        H, inner_automorphism(H("1 + i")), inner_derivation(H("j")), "x"
    ),
    "ℚ[x]": PolynomialRing(Q, variable="x"),
    "QQ(i)": PolynomialRing(Complexes(Q)),
    "QQ(sqrt2)": PolynomialRing(NumberField("sqrt2^2 - 2")),
    "CC[; conjugation]": PolynomialRing(C, C.conjugation()),
    "GF(2^8)[x; frobenius(2)]": PolynomialRing(GF256, GF256.frobenius(2), variable="x"),
    "GF(9)[z, Frobenius]": PolynomialRing(GF9, GF9.frobenius()),
    "GF(3)[x]/(x^2 + 1)": PolynomialRing(finite_field(3, 1, 0, 1)),
    "GF(7)(s)": PolynomialRing(RationalFunctions(finite_field(7, 0, 1), "s")),
    "QQ(t)[D; d/dt]": PolynomialRing(T, derivation=T.derivation(), variable="D"),
    "QQ(t)[θ; t*d/dt]": PolynomialRing(T, derivation=T.derivation("t"), variable="θ"),
    "QQ(t)[S; shift]": PolynomialRing(T, T.shift(), variable="S"),
    "QQ(t)[z; t -> t - 1/2]": PolynomialRing(T, T.shift("-1/2")),
    "QQ(t)[z; t ↦ 3t]": PolynomialRing(T, T.scaling(3)),
    "QQ[a]/(a^2 - 5)[z; a -> -a]": PolynomialRing(N, N.automorphism("-a")),
    "QQ(t)[z; -d/dt]": PolynomialRing(T, derivation=T.derivation(-1)),
    "QQ(t)[z; (t + 1)*d/dt]": PolynomialRing(T, derivation=T.derivation("t + 1")),
    "QQ(t)[z; t -> t^2]": PolynomialRing(T, T.substitution("t^2")),
    "QQ(t)[z; substitution(2t + 1)]": PolynomialRing(T, T.substitution("2t + 1")),
    "QQ(q)(t)[S; t -> q*t]": PolynomialRing(QT, QT.scaling("q"), variable="S"),
    "QQ(a, b)(x)[D; d/dx]": PolynomialRing(ABX, derivation=ABX.derivation(), variable="D"),
    "QQ[a]/(a^2 - 5)(t)": PolynomialRing(RationalFunctions(N)),
    "QQ(sqrt2)(t)": PolynomialRing(RationalFunctions(NumberField("sqrt2^2 - 2"))),
    "QQ(i)(x)": PolynomialRing(RationalFunctions(Complexes(Q), "x")),
    "GF(4)(T)": PolynomialRing(RationalFunctions(GF4, "T")),
    "GF(4, w)": PolynomialRing(GF4.named("w")),
    "GF(4, w)(T)[z; frobenius(2)]": PolynomialRing(W, W.frobenius(2)),
    "GF(2)[w]/(w^2 + w + 1)(T)": PolynomialRing(W),
}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.filterwarnings("error")
def test_names_and_records(name):
    assert named_ring(name) == NAMES[name]
    f = NAMES[name].random_element(2, seed=1)
    assert loads(dumps(f)) == f


def test_the_generator_of_a_modulus_can_be_used_in_text():
    R = named_ring("GF(5)[y]/(y^3 + 3*y + 3)[X; frobenius]")
    y = R.base.gen()
    assert R("X^2 + y*X + 6") == R([1, y, 1]) == R("X^2 + 5*X + 1")
    assert FractionField(R)("1/(X + 6y)") == 1 / FractionField(R)(R([y, 1]))


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("QQ(x)[Dx]", r"\[Dx; d/dx\]"),
        ("QQ(n)[Sn]", r"\[Sn; shift\]"),
        ("QQ(x, y)[Tx]", r"x\*d/dx\], with x as the field's last"),
        ("QQ(I)", "I is an indeterminate"),
        ("GF(7)(i)", "i is an indeterminate"),
        ("GF(7)(sqrt5)", "sqrt5 is an indeterminate"),
        ("QQ(sqrt2, sqrt3)", "sqrt3 is an indeterminate"),
    ],
)
def test_names_that_seem_to_mean_another_ring(name, advice):
    with pytest.warns(UserWarning, match=advice) as caught:
        ring = named_ring(name)
    assert caught[0].filename == __file__
    assert isinstance(ring.base, RationalFunctions)
    assert not ring.is_twisted


@pytest.mark.parametrize(
    "record",
    [
        {"backend": "finite", "characteristic": 2, "modulus": [1, 1, *[0] * 19935, 1]},
        {"backend": "field", "field": {"backend": "prime", "characteristic": "1" * 3000}},
        {"backend": "number_field", "modulus": "2e1 + a^100000"},
    ],
    ids=lambda record: record["backend"],
)
def test_saved_fields_beyond_the_limits(record):
    document = {"format": 1, "kind": "polynomial", "ring": record, "polynomial": []}
    with pytest.raises(LimitError):
        loads(json.dumps(document))


def test_parts_as_keywords():
    assert named_ring("QQ(t)", derivation="d/dt", variable="D") == NAMES["QQ(t)[D; d/dt]"]
    with pytest.raises(InputError, match="the twist 'd/dt': this is a derivation"):
        named_ring("QQ(t)", twist="d/dt")
    with pytest.raises(InputError, match="named twice"):
        named_ring("QQ[x]", variable="y")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("ZZ", "unknown backend or ring 'ZZ'"),
        ("GF(12)", "prime power"),
        ("GF(2^0)", "prime power"),
        ("GF(2^999999999999)", "limit"),
        ("GF(2)[x]/(x^2 + 1)", "irreducible"),
        ("QQ[a]/(b^2 - 5)", "unknown symbol 'b'"),
        ("QQ[a]/(a^2 - 5)[z; a -> 2a]", "no automorphism"),
        ("QQ(t)[z; t -> 2]", "the image is constant"),
        ("QQ(q)(t)[z; q -> 2q]", "the last variable"),
        ("QQ(t)[D; t+1*d/dt]", "in parentheses"),
        ("QQ(t)[D; 1 - t*d/dt]", "in parentheses"),
        ("QQ(t, t)", "is taken"),
        ("QQ[a]/(a^2 - 5)(a)", "is taken"),
        ("GF(7, w)", "no generator"),
        ("QQ[a]/(a^100000 - 2)", "limit"),
        ("QQ[a]/(a^100000 - 2)(t)", "limit"),
        ("GF(2)[x]/(x^19937 + x^881 + 1)", "limit"),
        ("GF(9223372036854775837^2)", "no standard modulus"),
        pytest.param("QQ" + "".join(f"(x{k})" for k in range(999)), "limit", id="999 variables"),
        ("QQ(t)[z; frobenius]", "unknown map.* has shift, scaling"),
        ("QQ(t)[z; d/dx]", "unknown map.*d/dt"),
        ("QQ(t)[z; scaling]", "needs an element"),
        ("QQ(t)[z; shift; shift]", "has a twist already"),
        ("QQ(t)[t]", "is taken"),
        ("GF(4)[frobenius]", "is a map"),
        ("H(GF(7))", "split"),
        ("H(QQ, -1)", "H\\(FIELD, a, b\\)"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(InputError, match=message):
        named_ring(name)
