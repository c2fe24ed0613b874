"""The certified discs, against Arb's."""

import math

import flint
import pytest

from skewinterp.rings.roots.isolation import Roots

x = flint.fmpz_poly([0, 1])
POLYNOMIALS = {
    "linear": 3 * x - 1,
    "Wilkinson": math.prod(x - k for k in range(1, 31)),
    "unity": x**24 - 1,
    "Chebyshev": flint.fmpz_poly.chebyshev_t(30),
    "Mignotte": x**20 - 2 * (1000 * x - 1) ** 2,
    "graded": (x**5 - 2**3000) * (2**3000 * x**5 - 1) * (x**3 - 3),
    "cluster": ((3 * x - 1) ** 6 * 2**400 + 1) * (x * x + 1),
    "nested": math.prod(10 ** (20 * k) * (x - 1) - 1 for k in range(5)),
}


def exact(number):
    return flint.arb(flint.fmpq(*map(int, number.as_integer_ratio())))


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_each_disc_holds_one_root(name):
    p = POLYNOMIALS[name]
    found = Roots(list(map(int, p.coeffs()))).refine(70)
    with flint.ctx.workprec(800):
        roots = [root for root, _ in p.complex_roots()]
        roots = [root for root in roots if not root.imag < 0]
        for centre, radius in found:
            point = flint.acb(exact(centre.real), exact(centre.imag))
            (root,) = [root for root in roots if abs(root - point) < exact(radius)]
            roots.remove(root)
            assert root.imag.is_zero() == (not centre.imag)
            assert exact(radius) * 2**70 < min(abs(root - other) for other in [0, *roots])
    assert not roots
