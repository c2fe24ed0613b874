"""The model of rounding: every value counts, nodes are told apart, and advice works."""

import math
import random
import warnings
from fractions import Fraction

import numpy as np
import pytest
from support import FLOAT, RINGS

from skewinterp import (
    AccuracyWarning,
    InconsistentError,
    PolynomialRing,
    Shortcuts,
    fit,
    hermite_interpolate,
    inner_automorphism,
    interpolate,
    named_ring,
    newton_form,
    rank,
)

REAL, COMPLEX = named_ring("RR[z]"), named_ring("CC[z]")
every_ring = pytest.mark.parametrize("R", [FLOAT, REAL, COMPLEX], ids=["H", "RR", "CC"])
LOG_SPACED = [m * 10.0**k for k in range(-1, 3) for m in (1, 2, 5)] + [1000.0]
EPOCH = 1.7e9


def real_values(f, nodes, **options):
    values = f.evaluate_many([float(x) for x in nodes], side="left", **options)
    return np.array([float(f.ring.base.coordinates(x)[0]) for x in values])


def warning_of(job):
    with pytest.warns(AccuracyWarning) as caught:
        job()
    (record,) = caught
    return record.message


@every_ring
def test_small_values_at_log_spaced_nodes(R):
    data = [(x, x**7 + x + 1) for x in LOG_SPACED]
    s, grown = interpolate(R, data[::2], data[1::2]), interpolate(R)
    for condition in reversed(data):
        grown = grown.add(*condition, side="left")
    for f in s.polynomial, newton_form(R, data), grown.polynomial, grown.newton_form:
        assert real_values(f, LOG_SPACED) == pytest.approx([c for _, c in data], rel=1e-10)
    assert R("z^7 + z + 1") in s
    assert R("z^7 + z + 934") not in s


@pytest.mark.parametrize("name", ["float", "mpfr"])
@pytest.mark.parametrize("seed", range(5))
def test_random_polynomials_at_log_spaced_nodes(name, seed):
    R, draw = RINGS[name], np.random.default_rng(seed)
    f, exponent = R(draw.normal(size=(6 + seed, 4))), 3 if name == "float" else 20
    axes = draw.normal(size=(16, 4))
    nodes = R.base.elements(axes * np.logspace(-2, exponent, 16)[:, np.newaxis])
    sides = {"left": nodes[::2], "right": nodes[1::2]}
    data = {s: list(zip(x, f.evaluate_many(x, side=s), strict=True)) for s, x in sides.items()}
    for g in interpolate(R, **data).polynomial, newton_form(R, **data):
        for side, conditions in data.items():
            for node, value in conditions:
                assert abs(g.evaluate(node, side=side) - value) <= R.base.field.tolerance * abs(
                    value
                )


def test_derivatives_at_log_spaced_nodes():
    data = {x: [x**7 + x + 1, 7 * x**6 + 1] for x in LOG_SPACED}
    f = hermite_interpolate(FLOAT, data).polynomial
    assert real_values(f, [1])[0] == pytest.approx(3, rel=1e-10)
    assert real_values(f.derivative(), [1])[0] == pytest.approx(8, rel=1e-10)


@pytest.mark.parametrize("name", ["float", "mpfr"])
@pytest.mark.parametrize("count", [5, 9])
@pytest.mark.parametrize("kernels", [True, False])
def test_values_and_slopes_of_any_range(name, count, kernels):
    R = PolynomialRing(RINGS[name].base)
    if not kernels:
        R.core.shortcuts = Shortcuts()
    f = R(np.random.default_rng(count).normal(size=(9, 4)))
    nodes = R.base.elements(np.logspace(5, -4, count) ** (1 if name == "float" else 4))
    data = {x: [g.evaluate(x, side="left") for g in (f, f.derivative())] for x in nodes}
    s = hermite_interpolate(R, data)
    for x, (value, slope) in data.items():
        for found, wanted in [
            (s.polynomial.evaluate(x, side="left"), value),
            (s.newton_form.evaluate(x, side="left", derivative=1), slope),
        ]:
            assert abs(found - wanted) <= R.base.field.tolerance * abs(wanted)


def test_the_node_zero_keeps_its_value():
    data = {1000: 1e21, 0: 3, 2000: 1.28e23, 3000: 2.187e24}
    assert real_values(interpolate(FLOAT, data).polynomial, [0])[0] == pytest.approx(3, rel=1e-10)


@pytest.mark.parametrize(
    ("function", "nodes"),
    [
        (np.sin, np.linspace(0, 2 * np.pi, 41)),
        (lambda x: np.cos(x + np.pi / 2), np.linspace(-1, 1, 31)),
        (lambda x: np.polyval([1, -5, 10, -10, 5, -1], x), np.linspace(0, 2, 60)),
        (lambda x: np.round(np.sin(x), 12), np.linspace(0, 4, 200)),
    ],
)
def test_cancellation_is_no_alarm_and_no_reason_to_oscillate(function, nodes):
    data, between = list(zip(nodes, function(nodes), strict=True)), (nodes[1:] + nodes[:-1]) / 2
    s = interpolate(FLOAT, data)
    assert s.polynomial in s
    for f in s.polynomial, newton_form(FLOAT, data):
        assert real_values(f, between) == pytest.approx(function(between), abs=1e-9)


@every_ring
def test_timestamps_are_distinct(R):
    times = EPOCH + np.arange(10) / 10
    assert rank(R, times, side="left") == 10
    assert rank(R, [0, *times], side="left") == 11
    assert rank(R, EPOCH + np.arange(10) / 1e6, side="left") == 10
    line = newton_form(R, [(EPOCH, 0), (EPOCH + 0.1, 1)])
    assert real_values(line, [EPOCH + 0.05]) == pytest.approx([0.5], abs=1e-5)
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        assert interpolate(R, [(EPOCH, 0), (EPOCH + 0.1, 1)]).polynomial.degree == 1
    with pytest.warns(AccuracyWarning, match="newton_form"):
        cubic = hermite_interpolate(R, {EPOCH: [0, 0], EPOCH + 0.125: [1, 0]}).newton_form
    assert real_values(cubic, [EPOCH + 0.0625]) == pytest.approx([0.5], abs=1e-12)


@every_ring
def test_three_timestamps_give_their_parabola(R):
    data = [(EPOCH, 100), (EPOCH + 0.125, 101), (EPOCH + 0.25, 103)]
    with pytest.warns(AccuracyWarning) as caught:
        f = interpolate(R, data).polynomial
    assert caught[0].message.remedies == ("newton_form",)
    assert (f.degree, f.coefficients[-1]) == (2, R.base(32))
    assert real_values(newton_form(R, data), [EPOCH + 0.375]) == pytest.approx([106], abs=1e-12)


@every_ring
def test_real_nodes_conflict_only_if_equal(R):
    assert rank(R, [0.3, 0.1 + 0.2], side="left") == 1
    assert rank(R, [0, 1, 2, 3, 1 + 1e-13], side="left") == 4
    assert len(newton_form(R, [(0.3, 1), (0.1 + 0.2, 2)]).steps) == 2
    with pytest.raises(InconsistentError):
        interpolate(R, [(EPOCH, 1)], [(EPOCH, 2)])


def test_classes_far_from_zero():
    H = FLOAT.base
    left, right = H(EPOCH, 0.1), H(EPOCH, 0, 0.1)
    assert rank(FLOAT, [left, right, H(EPOCH, 0, 0, 0.1), H(EPOCH, 0.2)], side="left") == 3
    assert interpolate(FLOAT, {left: 1}, {right: 1}).dimension == 2
    assert interpolate(FLOAT, {left: 1}, {right + 0.01: 1}).dimension == 0


def test_values_that_come_out_right_by_lucky_rounding():
    node, slope = -3668033569.1875, 0.1234567890123
    with pytest.warns(AccuracyWarning, match="newton_form"):
        hermite_interpolate(FLOAT, {node: [0.5, slope]})
    exactly = interpolate(FLOAT, [(x, (x - 1000) ** 3) for x in range(999, 1003)]).polynomial
    assert exactly == FLOAT("(z - 1000)^3")


def test_membership_far_from_zero():
    s, line = interpolate(FLOAT, {2.0**30: 0, 2.0**30 + 0.125: 1}), FLOAT([-(2.0**33), 8])
    assert line in s
    assert line + 0.5 not in s


@pytest.mark.parametrize(
    ("function", "noise", "count", "error"),
    [(np.sin, 1e-3, 60, 3e-3), (lambda t: abs(t - 3.3), 0, 200, 0.15), (np.sin, 1e-3, 24, 1e-2)],
)
def test_the_first_advice_is_good_between_the_nodes(function, noise, count, error):
    nodes, between = np.linspace(0, 10, count), np.linspace(0, 10, 777)
    values = function(nodes) + np.random.default_rng(0).normal(0, noise, count)
    data = list(zip(nodes, values, strict=True))
    warning = warning_of(lambda: interpolate(FLOAT, data))
    assert warning.remedies == ("fit",)
    assert "mpfr" not in str(warning)
    curve = fit(FLOAT, data, degree=warning.degree)
    found = curve.evaluate_many(np.outer(between, [1, 0, 0, 0]), side="left")[:, 0]
    assert found == pytest.approx(function(between), abs=error)


@every_ring
def test_values_and_slopes_at_integer_nodes(R):
    table = np.random.default_rng(0).normal(size=(8, 2))
    with pytest.warns(AccuracyWarning) as caught:
        s = hermite_interpolate(R, dict(enumerate(table.tolist())))
    for order in 0, 1:
        found = real_values(s.newton_form, range(8), derivative=order)
        assert found == pytest.approx(table[:, order], abs=1e-11)
    assert caught[0].message.remedies == ("newton_form",)


@pytest.mark.parametrize("name", ["gmp", "float"])
def test_the_derivatives_of_a_form(name, side):
    R = RINGS[name]
    s = hermite_interpolate(R, {"i": [1, "j", 2], 2: ["k"]}, {"1 + j": [0, "i"]})
    f, node = s.polynomial, R.base(Fraction(1, 2), 1, 0, -1)
    for order in range(8):
        difference = s.newton_form.evaluate(node, side=side, derivative=order) - f.evaluate(
            node, side=side
        )
        assert difference.norm() <= (0 if name == "gmp" else 1e-20)
        f = f.derivative()
    with pytest.raises(ValueError, match="order of a derivative"):
        s.newton_form.evaluate(node, side=side, derivative=-1)


@pytest.mark.parametrize("method", ["newton", "lagrange", "vandermonde"])
def test_a_repeated_condition_never_conflicts_with_itself(method):
    H = FLOAT.base
    ring = PolynomialRing(H, inner_automorphism(H("1 + i")))
    a, b = H("1000000000.76 - 0.21i - 0.59j + 1.07k"), H("1000000001.11 - 0.14i + 0.76j - 0.78k")
    c = H("1.16 - 0.59i - 1.52j - 0.55k")
    with warnings.catch_warnings(action="ignore"):
        assert interpolate(ring, [(a, c), (b, c), (a, c)], method=method).size == 2


def test_the_warning_says_when_no_polynomial_suits_the_values():
    noise = random.Random(1)
    nodes = [10 ** (n / 10 - 2) for n in range(40)]
    with pytest.warns(AccuracyWarning, match="No fit predicts") as caught:
        interpolate(FLOAT, [(t, math.log(t) + noise.gauss(0, 0.01)) for t in nodes])
    assert caught[0].message.remedies == ()
