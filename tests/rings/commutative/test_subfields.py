"""The shortcuts that ℝ and ℂ share with the quaternions, against the generic code."""

import copy

import numpy as np
import pytest

from skewinterp import (
    BigFloats,
    Complexes,
    Floats,
    NonFiniteError,
    PolynomialRing,
    fit,
    hermite_interpolate,
    interpolate,
    minimal_polynomial,
    newton_form,
)

BASES = Floats(), Complexes(Floats()), BigFloats(100), Complexes(BigFloats(100))


def with_threshold(base, threshold):
    ring = PolynomialRing(base)
    ring.core.shortcuts = shortcuts = copy.copy(ring.core.shortcuts)
    assert "table" in shortcuts.thresholds
    shortcuts.thresholds = dict.fromkeys(shortcuts.thresholds, threshold)
    return ring


def results(ring):
    """Complex nodes come in conjugate pairs, which as quaternions share a class."""
    angles = np.pi * (np.arange(12) + 0.5) / 12
    nodes = (np.exp(2j * angles) if ring.base.dimension == 2 else 2 * np.cos(angles)).tolist()
    f, g = (ring.random_element(11, seed) for seed in (1, 2))
    data = list(zip(nodes, f.coefficients, strict=True))
    left, right = data[:6], data[6:]
    jets = [(a, [c, c]) for a, c in data[::3]]
    polynomials = [
        f * g,
        interpolate(ring, left, right).polynomial,
        interpolate(ring, left, right[1:]).add(*right[0], side="right").polynomial,
        hermite_interpolate(ring, jets[:2], jets[2:]).polynomial,
        minimal_polynomial(ring, nodes, side="right"),
        fit(ring, left, right, degree=4, weights=range(12)).polynomial,
    ]
    return [
        *(c for h in polynomials for c in h.coefficients),
        *f.evaluate_many(g.coefficients, side="left"),
        *newton_form(ring, left, right).evaluate_many(g.coefficients, side="right"),
    ]


@pytest.mark.parametrize("base", BASES, ids=str)
def test_shortcuts_agree_with_their_defaults(base):
    fast, generic = with_threshold(base, 0), with_threshold(base, 10**9)
    for x, y in zip(results(fast), results(generic), strict=True):
        assert type(x) is type(y)
        assert abs(x - y) <= base.tolerance * max(abs(y), 1)


@pytest.mark.parametrize("count", [3, 3000])
@pytest.mark.parametrize(("base", "unit"), [(BASES[0], 1), (BASES[1], 1 + 2j)], ids=str)
def test_an_array_of_nodes_gives_an_array_of_values(base, unit, count):
    ring, nodes = PolynomialRing(base), unit * np.linspace(-1, 1, count)
    data = [(k, k**3 - 2.0) for k in range(6)]
    for f in ring("z^3 - 2"), newton_form(ring, data), fit(ring, data):
        values = f.evaluate_many(nodes, side="left")
        assert values.dtype == nodes.dtype
        assert values == pytest.approx(nodes**3 - 2)
        with pytest.raises(NonFiniteError):
            f.evaluate_many(1e200 * nodes, side="left")
