"""Pickles that the releases 3f563dd and 81e3dae wrote. They are never written again."""

import pickle

import pytest
from every_ring import KINDS, contents
from support import GF256, RINGS, ROOT, finite_field

from skewinterp import (
    BigFloats,
    GMPRationals,
    PolynomialRing,
    Problem,
    QuaternionAlgebra,
    centre,
    inner_automorphism,
    inner_derivation,
    interpolate,
)
from skewinterp.io import loads

STORED = ROOT / "tests" / "io" / "pickles"
H = RINGS["gmp"].base
FRESH = {
    **RINGS,
    "mpfr_100": PolynomialRing(QuaternionAlgebra(BigFloats(100, "1e-20"))),
    "indefinite": PolynomialRing(QuaternionAlgebra(GMPRationals(), -1, 3)),
    "inner": PolynomialRing(H, inner_automorphism(H("1 + i")), inner_derivation(H("j"))),
    "function": PolynomialRing(H, lambda x: H("1 + j") * x / H("1 + j")),
    "frobenius": PolynomialRing(GF256, GF256.frobenius(2), inner_derivation(GF256(7))),
    "prime": PolynomialRing(finite_field(65537, 0, 1)),
}


@pytest.mark.parametrize("name", FRESH)
def test_old_pickles_equal_fresh_objects_and_compute(name):
    field, base, ring, x, f = pickle.loads((STORED / f"{name}.pickle").read_bytes())
    R = FRESH[name]
    text = "29" if name in ("frobenius", "prime") else "1/3 + 2i - k"
    y, g = R.base(text), R(f"z^2 + ({text})*z + 1")
    for old, new in (field, R.base.field), (base, R.base), (ring, R), (x, y), (f, g):
        assert (old, hash(old), repr(old)) == (new, hash(new), repr(new))
    assert (f * f * x, x * g) == (g * g * y, y * f)
    assert (f * f).divmod(g, side="left") == (g * g).divmod(g, side="left")
    assert interpolate(ring, {x: 1, 1: x}).polynomial == interpolate(R, {y: 1, 1: y}).polynomial
    assert pickle.loads(pickle.dumps(f)) == g


@pytest.mark.parametrize("name", KINDS)
def test_pickles_of_every_kind_of_ring_equal_fresh_objects_and_compute(name):
    old = pickle.loads((STORED.with_name("pickles_81e3dae") / f"{name}.pickle").read_bytes())
    new = contents(name)
    for key, value in old["objects"].items():
        assert (value, hash(value)) == (new[key], hash(new[key]))
    f, g = old["objects"]["polynomial"], new["polynomial"]
    assert (str(f), str(f * f)) == old["texts"]
    assert (f * g).divmod(f, side="right") == (g * g).divmod(g, side="right")
    assert pickle.loads(pickle.dumps(f)) == g
    if old["saved"] is not None:
        assert loads(old["saved"]) == g


def test_pickles_of_problems_and_ideals_load():
    stored = (STORED.with_name("pickles_81e3dae") / "others.pickle").read_bytes()
    problem, left, right, bi, quasi, central = pickle.loads(stored)
    R = RINGS["gmp"]
    assert problem == Problem(R, left={"i": 1}, right={2: "j"})
    assert R("z*(z - i)") in left
    assert R("(z - i)*z") in right
    assert R("(z - i)*z*(z - j)") in bi
    assert R("z^2 + 1") in quasi
    assert repr(central) == repr(centre(FRESH["frobenius"]))


def test_saved_results_and_pickled_newton_forms_of_the_release_load():
    stored = (STORED.with_name("pickles_81e3dae") / "results.pickle").read_bytes()
    for pickled, saved, polynomial in pickle.loads(stored):
        result = loads(saved)
        assert result.polynomial == result.ring(polynomial)
        if pickled:
            form = pickle.loads(pickled)
            assert form == result
            assert form.evaluate(1, side="left") == result.polynomial.evaluate(1, side="left")


def test_a_pickled_ring_over_its_constants_gives_coordinates():
    T = pickle.loads((STORED.with_name("pickles_81e3dae") / "over_constants.pickle").read_bytes())
    u = T("t^7 - t")
    assert T.coordinates(u * T("t") + 2) == (2, u, 0, 0, 0, 0, 0)


def test_pickles_of_zeros_and_factorizations_still_give_their_factors():
    stored = (STORED.with_name("pickles_81e3dae") / "zeros.pickle").read_bytes()
    for zeros, factorization, factors in pickle.loads(stored):
        found = pickle.loads(zeros).factors
        assert str(found) == factors
        assert len(pickle.loads(factorization).factors) == len(found)
