"""The float shortcuts that measure residuals, divide and read samples, against the generic code."""

import copy

import numpy as np
import pytest
from support import FLOAT, RINGS, close

from skewinterp import NonFiniteError, PolynomialRing, fit, named_ring


@pytest.mark.parametrize("name", ["float", "mpfr"])
def test_misses(name, side):
    ring = RINGS[name]
    f, base = ring.random_element(7, seed=1), ring.base
    nodes, values = (ring.random_element(40, seed).coefficients for seed in (2, 3))
    conditions = list(zip(nodes, values, strict=True))
    view, found = ring.core.view(side), ring.core.shortcuts.misses(f.coefficients, conditions, side)
    wanted = base.largest(view.evaluate(f.coefficients, a) - c for a, c in conditions)
    assert found == pytest.approx((wanted, base.largest(values)), abs=1e-9)


def test_samples_read_as_arrays():
    draw = np.random.default_rng(0)
    (left, right), weights = draw.normal(size=(2, 30, 2, 4)), draw.uniform(1, 2, size=60)
    fits = []
    for thresholds in {"read_samples": 0, "sample_space": 0}, {}:
        ring = PolynomialRing(FLOAT.base)
        ring.core.shortcuts = copy.copy(ring.core.shortcuts)
        ring.core.shortcuts.thresholds = thresholds
        fits.append(fit(ring, left, right, degree=3, weights=weights))
    fast, generic = fits
    assert FLOAT.core.shortcuts.read_samples(left, right, weights) is not None
    assert (fast.problem, fast.weights) == (generic.problem, generic.weights)
    assert close(fast.polynomial, generic.polynomial)


@pytest.mark.parametrize("ring", [FLOAT, named_ring("RR[z]")], ids=str)
def test_numpy_strings_of_several_lengths_are_read_whole(ring):
    nodes = np.arange(30)
    samples = list(zip(nodes.astype(str), (nodes**2).astype(str), strict=True))
    assert close(fit(ring, samples, degree=2).polynomial, ring("z^2"))


@pytest.mark.parametrize("nodes", [[1e200, 1], [1, 1e200], [1, (1e200, 1e200, 0, 0)]])
def test_an_overflow_is_no_residual(nodes):
    conditions = [(FLOAT.base(x), FLOAT.base.one) for x in nodes]
    with pytest.raises(NonFiniteError):
        FLOAT.core.shortcuts.misses(FLOAT("z^4").coefficients, conditions, "left")


@pytest.mark.parametrize("ring", [FLOAT, named_ring("RR[z]"), named_ring("CC[z]")], ids=str)
def test_long_division(ring, side):
    g = ring.random_element(79, seed=1) / 100 + ring.gen() ** 80 * ring.base.random_element(2)
    q, r = ring.random_element(80, seed=3), ring.random_element(79, seed=4)
    f = (g * q if side == "left" else q * g) + r
    quotient, remainder = ring.core.shortcuts.divide(f.coefficients, g.coefficients, side)
    assert close(ring(list(quotient)), q)
    assert close(ring(list(remainder)), r)
