"""A polynomial ring of each kind in release 81e3dae, built from public names alone."""

import galois

from skewinterp import (
    BigFloats,
    Complexes,
    Floats,
    FractionField,
    GMPRationals,
    NumberField,
    PolynomialRing,
    QuaternionAlgebra,
    RationalFunctions,
    Rationals,
    backend,
    inner_automorphism,
    inner_derivation,
    named_ring,
)


def functions(ground=None):
    return RationalFunctions(ground or GMPRationals(), "t")


def with_maps(base, maps):
    return PolynomialRing(base, *maps(base))


QUATERNION, FUNCTION = "1/3 + 2i - k", "(t^2 + 1/3)/(2t - 5)"

# For each name: how to build the ring, and the text of one of its coefficients.
KINDS = {
    "rational": (lambda: PolynomialRing(backend("rational")), QUATERNION),
    "gmp": (lambda: PolynomialRing(backend("gmp"), variable="x"), QUATERNION),
    "float": (lambda: PolynomialRing(backend("float")), QUATERNION),
    "mpfr": (lambda: PolynomialRing(backend("mpfr")), QUATERNION),
    "inner": (
        lambda: with_maps(
            backend("gmp"), lambda H: (inner_automorphism(H("1 + i")), inner_derivation(H("j")))
        ),
        QUATERNION,
    ),
    "fractions": (lambda: PolynomialRing(Rationals()), "-2/3"),
    "mpq": (lambda: PolynomialRing(GMPRationals()), "-2/3"),
    "reals": (lambda: PolynomialRing(Floats(1e-10)), "0.1"),
    "long_reals": (lambda: PolynomialRing(BigFloats(100)), "0.1"),
    "gaussian": (lambda: PolynomialRing(Complexes(GMPRationals())), "1/3 + 2i"),
    "complex": (lambda: with_maps(Complexes(Floats()), lambda C: [C.conjugation()]), "0.1 + 2i"),
    "long_complex": (lambda: PolynomialRing(Complexes(BigFloats(100))), "0.1 + 2i"),
    "number_field": (
        lambda: with_maps(
            NumberField("a^4 + a^3 + a^2 + a + 1"), lambda N: [N.automorphism("a^2")]
        ),
        "a^3/2 - 1",
    ),
    "not_monic": (lambda: PolynomialRing(NumberField("2b^2 - 3")), "b + 1/7"),
    "functions": (lambda: PolynomialRing(functions(Rationals())), FUNCTION),
    "differential": (lambda: with_maps(functions(), lambda T: [None, T.derivation()]), FUNCTION),
    "euler": (lambda: with_maps(functions(), lambda T: [None, T.derivation("t")]), FUNCTION),
    "shift": (lambda: with_maps(functions(), lambda T: [T.shift("1/2")]), FUNCTION),
    "q_derivative": (
        lambda: with_maps(functions(), lambda T: [T.scaling(2), inner_derivation(T("-1/t"))]),
        FUNCTION,
    ),
    "functions_mod_7": (
        lambda: with_maps(functions(galois.GF(7)), lambda T: [T.shift()]),
        FUNCTION,
    ),
    "functions_mod_large": (lambda: named_ring(f"GF({2**89 - 1})(t)[D; d/dt]"), FUNCTION),
    "prime_field": (lambda: named_ring("GF(65537)[x]"), "29"),
    "large_prime_field": (lambda: named_ring(f"GF({2**89 - 1})[x]"), "29"),
    "frobenius": (lambda: named_ring("GF(2^8)[x; frobenius]"), "29"),
    "finite_derivation": (
        lambda: with_maps(
            named_ring("GF(5^3)[x]").base, lambda K: [K.frobenius(), inner_derivation(K(7))]
        ),
        "29",
    ),
    "over_number_field": (
        lambda: PolynomialRing(QuaternionAlgebra(NumberField("a^2 - 5"))),
        "a + 2i - k/3",
    ),
    "over_functions": (lambda: PolynomialRing(QuaternionAlgebra(functions(), -1, "t")), "t + j/t"),
    "ore_fractions": (
        lambda: PolynomialRing(FractionField(named_ring("QQ(t)[D; d/dt]")), variable="y"),
        "1/D * t",
    ),
}


def contents(name):
    """The ring of this name with its base, its maps, a coefficient and a polynomial."""
    build, text = KINDS[name]
    R = build()
    x = R.base(text)
    stored = {"ring": R, "base": R.base, "twist": R.twist, "derivation": R.derivation}
    stored |= {"element": x, "polynomial": R([1, x, x * x])}
    if hasattr(R.base, "coordinates"):
        stored |= {"field": R.base.field, "coordinates": R.base.coordinates(x)}
    return stored
