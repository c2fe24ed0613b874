import pytest
from support import GF9, GF256, RINGS, finite_field

from skewinterp import (
    BigFloats,
    Complexes,
    Floats,
    GMPRationals,
    InputError,
    NumberField,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    Rationals,
    inner_automorphism,
    inner_derivation,
)
from skewinterp.io import named_ring

Q, H = GMPRationals(), RINGS["gmp"].base
T, N, C = RationalFunctions(Q, "t"), NumberField("a^2 - 5"), Complexes(Floats())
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
}


@pytest.mark.parametrize("name", NAMES)
def test_names(name):
    assert named_ring(name) == NAMES[name]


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
        ("QQ(t)[z; t -> t^2]", r"t \+ h or q\*t"),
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
