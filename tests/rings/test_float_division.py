"""Products and quotients in arrays, against the generic code and against the known quotient."""

import pytest

from skewinterp import Floats, PolynomialRing, QuaternionAlgebra, divides
from skewinterp.algorithms.ideals.divisibility import _eliminate
from skewinterp.algorithms.rounding import scales

RINGS = [PolynomialRing(QuaternionAlgebra(Floats(), *ab)) for ab in [(-1, -1), (-2, -7)]]


@pytest.mark.parametrize("ring", RINGS)
@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(("m", "n"), [(0, 12), (3, 15), (20, 12)])
def test_both_eliminations_choose_the_same_equations(ring, side, m, n):
    """Since f is no multiple of g, other pivots would give another quotient."""
    f, g = ring.random_element(m + n, seed=m), ring.random_element(n, seed=n)
    bounds = [size + k % 5 for k, size in enumerate(scales(f))]
    found = ring.core.shortcuts.nearest_quotient(f.coefficients, g.coefficients, side, bounds)
    wanted = _eliminate(ring.core.view(side), f.coefficients, g.coefficients, bounds)
    for x, y in zip(found, wanted, strict=True):
        assert abs(x - y) <= 1e-10 * abs(y)


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_long_divisor_with_large_zeros_divides(side):
    ring = RINGS[0]
    q, g = ring.random_element(60, seed=1), ring.random_element(50, seed=2) * ring("z - 90i")
    f = ring.core.view(side).mul(q, g)
    assert divides(g, f, side=side)
    assert not divides(g, f + ring("z^30/1000"), side=side)


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(("n", "rest"), [(80, "1"), (200, "z^12 + 0.01")])
def test_a_divisor_divides_though_its_largest_pivots_give_long_division(side, n, rest):
    """The leading coefficient is the largest, but the root 1.5 magnifies errors by 1.5ⁿ."""
    ring = RINGS[0]
    q, g = ring.random_element(n, seed=1), ring("(z - 1.5i)(z + 0.6i)") * ring(rest)
    f = ring.core.view(side).mul(q, g)
    assert divides(g, f, side=side)
    assert not divides(g, f + ring("1/1000"), side=side)


@pytest.mark.parametrize("ring", RINGS)
@pytest.mark.parametrize("side", ["left", "right"])
def test_products_and_long_division_in_arrays(ring, side):
    f, g = ring.random_element(9, seed=1), ring.random_element(4, seed=2)
    shortcuts = ring.core.shortcuts
    found = (
        shortcuts.multiply(f.coefficients, g.coefficients),
        *shortcuts.divide(f.coefficients, g.coefficients, side),
    )
    for ours, generic in zip(found, (f * g, *f.divmod(g, side=side)), strict=True):
        for x, y in zip(ours, generic.coefficients, strict=True):
            assert abs(x - y) <= 1e-10 * abs(y)
