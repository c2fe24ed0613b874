"""Inner twists by way of their central variable, against the two stages."""

import random

import pytest
from support import EXACT, SIDES, sampled

from skewinterp import (
    InconsistentError,
    PolynomialRing,
    backend,
    inner_automorphism,
    inner_derivation,
    interpolate,
)
from skewinterp.algorithms.interpolation.exact_solutions import TwistedInterpolation

H = EXACT.base
U, E = H("1 + 2i + j"), H("i - k")
RINGS = {
    "twist": (PolynomialRing(H, inner_automorphism(U)), U, 0),
    "function": (PolynomialRing(H, lambda x: U * x / U), U, 0),
    "derivation": (PolynomialRing(H, derivation=inner_derivation(E)), 1, E),
    "both": (PolynomialRing(H, inner_automorphism(U), inner_derivation(E)), U, E),
}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("name", RINGS)
def test_the_stages_give_the_same_set(name, seed):
    (R, u, e), draw = RINGS[name], random.Random(seed)
    f, pool = R.random_element(6, seed), H.elements(["i", "j", "k", "1 + i", "1 + j", 2, "2j"])
    nodes = [x * u + e for x in draw.sample(pool, 3)], [u * x + e for x in draw.sample(pool, 3)]
    data = [sampled(f, own, side) for own, side in zip(nodes, SIDES, strict=True)]
    fast, staged = interpolate(R, *data), interpolate(R, *data, method="vandermonde")
    assert isinstance(fast, TwistedInterpolation)
    assert (fast, fast.basis) == (staged, staged.basis)
    assert fast.newton_form == staged.newton_form


@pytest.mark.parametrize("name", RINGS)
def test_the_form_and_a_conflict_are_in_the_nodes_given(name):
    R, u, e = RINGS[name]
    data = {"7 + i": 1, "3k": "j"}, {"5 - j": 0, "9 + k": "i"}
    assert (
        interpolate(R, *data).newton_form == interpolate(R, *data, method="vandermonde").newton_form
    )
    with pytest.raises(InconsistentError) as caught:
        interpolate(R, {11: 0, H("i") * u + e: 0}, {u * H("j") + e: 1})
    assert caught.value.conditions == (("left", 1), ("right", 0))
    assert str(u * H("j") + e) in str(caught.value)


@pytest.mark.parametrize("method", ["newton", "lagrange", "vandermonde"])
def test_float_methods_agree_where_the_left_solution_meets_a_pair(method):
    H = backend("float")
    R = PolynomialRing(H, inner_automorphism(H("1 + i")), inner_derivation(H("j")))
    f = interpolate(R, {0: "-1 + i", "k": "i"}, {0: 0}, method=method).polynomial
    assert max(map(abs, (f - R("j*z")).coefficients), default=0) < 1e-12
