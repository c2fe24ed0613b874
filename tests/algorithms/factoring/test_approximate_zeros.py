import math
import random
import signal
import sys
from fractions import Fraction

import flint
import pytest
from support import EXACT, FLOAT, RINGS, random_elements

from skewinterp import (
    BigFloats,
    Complexes,
    GMPRationals,
    InputError,
    PolynomialRing,
    QuaternionAlgebra,
    Rationals,
    UnsupportedError,
    approximate_zeros,
    zeros,
)


def assert_within_an_ulp(exact, found, wanted, precision):
    for x, y in zip(found, wanted, strict=True):
        x, unit = exact.convert(x), Fraction(4) ** (1 - precision)
        assert (x - y).norm() <= unit * y.norm()
        assert (x - y).imag.norm() <= unit * y.imag.norm()


@pytest.mark.parametrize(("precision", "squares"), [(20, ()), (53, ("-1/3", -7)), (700, ())])
def test_digits_against_exact_zeros(side, precision, squares):
    ring = PolynomialRing(QuaternionAlgebra(Rationals(), *squares))
    nodes = [
        x / 7 + n for n, x in enumerate(random_elements(ring.base, 8, seed=precision, bound=3))
    ]
    nodes += [nodes[0], *ring.base.elements(["20/3 + j/10^90", "-1/3", "-1/3", 0])]
    f = math.prod(ring.gen() - x for x in nodes) * ring.base("2 + k")
    found, wanted = approximate_zeros(f, side=side, precision=precision), zeros(f, side=side)
    assert found.ring.base.field == BigFloats(precision)
    assert list(found.multiplicities.values()) == list(wanted.multiplicities.values())
    assert_within_an_ulp(ring.base, found.isolated, wanted.isolated, precision)


def test_irrational_zeros_against_arb(side):
    f = EXACT(random_elements(EXACT.base, 21, seed=1))
    found = approximate_zeros(f, side=side)
    norm = flint.fmpz_poly([int(c.real) for c in (f * f.conjugate()).coefficients])
    with flint.ctx.workprec(300):
        roots = sorted(r.real for r, _ in norm.complex_roots() if r.imag > 0)
        for x, root in zip(found.isolated, roots, strict=True):
            assert (
                abs(flint.arb(flint.fmpq(*map(int, x.real.as_integer_ratio()))) - root) < 2.0**-254
            )
    rounded = found.ring.convert(f)
    assert all(abs(rounded.evaluate(x, side=side)) < 1e-60 for x in found.isolated)
    assert found.remainder == 1
    assert max(map(abs, (math.prod(found.factors) - rounded).coefficients)) < 1e-65


def test_kinds_are_exact_however_close():
    def kinds(f):
        found = approximate_zeros(EXACT(f), side="left", precision=400)
        lone = [(x.is_central(), found.multiplicities[x]) for x in found.isolated]
        return lone, [found.multiplicities[p] for p in found.spherical]

    assert kinds("(z^2 - 2)^2") == ([(True, 2)] * 2, [])
    assert kinds("(z^2 - 2)^2 - 1/10^80") == ([(True, 1)] * 4, [])
    assert kinds("(z^2 - 2)^2 + 1/10^80") == ([], [2, 2])
    assert kinds("(z^2 - 2)^2 + i/10^80") == ([(False, 1)] * 4, [])
    assert kinds("(z^4 + 1)^2(z^2 - j)(z^2 + 7)") == ([], [5, 2, 5])
    assert kinds("z^2 + 7 + j/10^500") == ([(False, 1)] * 2, [])
    assert kinds("(z^3 - j - 1)^3") == ([(False, 3)] * 3, [])
    assert kinds("5k") == ([], [])


def test_the_axis_of_a_zero_beside_a_sphere_is_as_accurate(side):
    f = EXACT("(z - i/3 - 2j/3)(z + i/3 + 2j/3 + (1 + k)/10^200)")
    found = approximate_zeros(f, side=side, precision=53)
    wanted = zeros(f, side=side).isolated
    assert_within_an_ulp(EXACT.base, found.isolated, wanted, 53)


def test_zeros_that_round_alike_are_refused():
    with pytest.raises(InputError, match="agree to 53 bits"):
        approximate_zeros(EXACT("(z - 1)(z - 1 - 1/10^30)"), side="left", precision=53)


def test_ordinary_polynomials_have_complex_zeros():
    C = Complexes(BigFloats(53))
    found = approximate_zeros(
        PolynomialRing(Rationals())("(z^2 + 2)^2*z"), side="left", precision=53
    )
    assert found.multiplicities == {0: 1, C(0, -math.sqrt(2)): 2, C(0, math.sqrt(2)): 2}
    f = PolynomialRing(Complexes(GMPRationals()))("(z - 1 + i)^3(z - 1 - i)(z - 2i)")
    found = approximate_zeros(f, side="right", precision=53)
    assert found.multiplicities == {C(2j): 1, C(1 - 1j): 3, C(1 + 1j): 1}


@pytest.mark.parametrize(
    ("f", "error", "message"),
    [
        (FLOAT("z - 1"), UnsupportedError, "exact polynomial"),
        (PolynomialRing(QuaternionAlgebra(Rationals(), -1, 3))("z"), UnsupportedError, "is split"),
        (RINGS["rational"].zero, InputError, "zero polynomial"),
    ],
)
def test_refusals(f, error, message):
    with pytest.raises(error, match=message):
        approximate_zeros(f, side="left")


@pytest.mark.skipif(sys.platform == "win32", reason="no interval timers")
def test_a_signal_stops_a_long_job():
    f = EXACT.random_element(150, seed=random.Random(0))
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
    try:
        with pytest.raises(KeyboardInterrupt) as stopped:
            approximate_zeros(f, side="left")
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert "approximate_zeros" in [entry.name for entry in stopped.traceback]
