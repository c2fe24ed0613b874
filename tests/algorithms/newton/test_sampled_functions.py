"""Inexact interpolation of sampled data, Newton forms, and the advice of warnings."""

import math
import pickle
import warnings

import numpy as np
import pytest
import quaternion
from support import EXACT, FLOAT, GF9, RINGS, SIDES, circle_conditions, close, sampled

from skewinterp import (
    AccuracyWarning,
    BigFloats,
    InconsistentError,
    NonFiniteError,
    PolynomialRing,
    QuaternionAlgebra,
    class_polynomial,
    fit,
    inner_automorphism,
    interpolate,
    newton_form,
)

H = FLOAT.base
QUINTIC = np.random.default_rng(5).normal(size=(6, 4))


def nodes_of(family, n):
    draw = np.random.default_rng(n)
    x = draw.normal(size=(n, 4))
    if family in ("chebyshev", "even"):
        t = (np.arange(n) + 0.5) / n
        return np.outer(
            5 + 5 * np.cos(np.pi * t) if family == "chebyshev" else 10 * t, np.eye(4)[0]
        )
    unit = x / np.linalg.norm(x, axis=1, keepdims=True)
    return {"normal": x, "cube": draw.uniform(size=(n, 4)), "unit": unit}[family]


def values_of(f, nodes, side):
    """By numpy-quaternion. f is an array of coefficients, or "exp" for exp(0.7z)·c."""
    x = quaternion.as_quat_array(nodes)
    if isinstance(f, str):
        terms = [(np.exp(0.7 * x), quaternion.quaternion(1, -2, 0.5, 3))]
    else:
        terms, power = [], x * 0 + 1
        for c in quaternion.as_quat_array(f):
            terms.append((power, c))
            power = power * x
    return quaternion.as_float_array(sum(p * c if side == "left" else c * p for p, c in terms))


def halves(nodes, values):
    """Alternate conditions go left and right. `values` takes nodes and a side."""
    own = nodes[::2], nodes[1::2]
    return [list(zip(x, values(x, side), strict=True)) for x, side in zip(own, SIDES, strict=True)]


def samples(f, family, n):
    return halves(nodes_of(family, n), lambda x, side: values_of(f, x, side))


def random_values(nodes):
    draw = np.random.default_rng(0)
    return halves(nodes, lambda x, side: draw.normal(size=x.shape))


def residual(f, data):
    misses, scale = [], 0
    for side, own in zip(SIDES, data, strict=True):
        nodes, wanted = (np.array(column) for column in zip(*own, strict=True))
        if hasattr(f, "coefficients") and f.ring == FLOAT:
            found = values_of(np.array([H.coordinates(c) for c in f.coefficients]), nodes, side)
        else:
            values = f.evaluate_many(nodes.tolist(), side=side)
            found = np.array([x.ring.coordinates(x) for x in values], float)
        misses.append(np.abs(found - wanted).max())
        scale = max(scale, np.abs(wanted).max())
    return max(misses) / scale


def warning_of(job):
    with pytest.warns(AccuracyWarning) as caught:
        job()
    (warning,) = (record.message for record in caught)
    return warning


def with_bits(bits):
    return PolynomialRing(QuaternionAlgebra(BigFloats(bits)))


@pytest.mark.parametrize("family", ["normal", "cube", "unit", "chebyshev", "even"])
@pytest.mark.parametrize("n", [12, 200])
def test_samples_are_met(family, n):
    data = samples(QUINTIC, family, n)
    f = interpolate(FLOAT, *data).polynomial
    assert (f.degree, residual(f, data) < 1e-14) == (5, True)
    data = samples("exp", family, n)
    assert residual(interpolate(FLOAT, *data).polynomial, data) < 1e-12


def test_samples_with_twelve_digits():
    def rounded(x, side):
        return np.vectorize(lambda t: float(f"{t:.12g}"))(values_of(QUINTIC, x, side))

    data = halves(nodes_of("even", 100), rounded)
    assert residual(interpolate(FLOAT, *data).polynomial, data) < 5e-11


@pytest.mark.parametrize(("family", "n"), [("unit", 40), ("unit", 50), ("cube", 30)])
def test_noise_within_the_tolerance_is_not_interpolated(family, n):
    nodes, draw = nodes_of(family, n), np.random.default_rng(0)
    data = halves(nodes, lambda x, side: values_of("exp", x, side) + draw.normal(0, 1e-12, x.shape))
    f = interpolate(FLOAT, *data).polynomial
    between = halves((nodes[1:] + nodes[:-1]) / 2, lambda x, side: values_of("exp", x, side))
    assert f.degree < 20
    assert residual(f, between) < 1e-10


def test_small_variations_are_met_if_nothing_oscillates():
    nodes, draw = nodes_of("chebyshev", 12) / 5 - np.eye(4)[0], np.random.default_rng(0)
    data = halves(nodes, lambda x, side: 1 + draw.normal(0, 1e-12, x.shape))
    assert residual(interpolate(FLOAT, *data).polynomial, data) < 1e-14


def test_mpfr_stops_at_its_own_rounding():
    R = RINGS["mpfr"]
    f, nodes = R("j*z^5 + z/3 - k") + R("1e-60*z^7"), R.base.elements(nodes_of("normal", 40))
    s = interpolate(R, sampled(f, nodes[:20], "left"), sampled(f, nodes[20:], "right"))
    assert s.polynomial.degree == 7
    assert close(s.polynomial, f, 1e-70)


def test_a_twisted_ring_stops_too():
    R = PolynomialRing(H, twist=inner_automorphism(H("1 + 2j")))
    f, nodes = R(QUINTIC), H.elements(nodes_of("normal", 60))
    s = interpolate(R, sampled(f, nodes[:30], "left"), sampled(f, nodes[30:], "right"))
    for g in s.polynomial, s.newton_form.polynomial, s.lowest_degree():
        assert close(g, f, 1e-11)


@pytest.mark.parametrize("look", [False, True])
def test_adding_samples(look):
    data, s = samples(QUINTIC, "normal", 40), interpolate(FLOAT)
    for side, own in zip(SIDES, data, strict=True):
        for condition in own:
            s = s.add(*condition, side=side)
            assert not look or s.polynomial.degree <= 5
    assert residual(s.polynomial, data) < 1e-13


def test_small_values_count_beside_a_huge_one():
    s = interpolate(FLOAT, {0: 0, 1e20: 1e20, 2: 5})
    assert abs(s.newton_form.evaluate(2, side="left") - 5) < 1e-9


def test_an_early_stop_keeps_the_canonical_shift():
    f = EXACT("k*z^2 + z")
    left, right = sampled(f, [3, -3, 2, "i"], "left"), sampled(f, [-2, "j"], "right")
    rounded = ([list(map(H.convert, map(EXACT.base, c))) for c in own] for own in (left, right))
    s, wanted = interpolate(FLOAT, *rounded), interpolate(EXACT, left, right).polynomial
    assert close(s.polynomial, FLOAT.convert(wanted))
    assert close(s.newton_form.polynomial, FLOAT.convert(wanted))


@pytest.mark.parametrize("stretch", [1, 1e-3, 1e3])
def test_a_form_is_accurate_where_coefficients_are_not(stretch):
    data = random_values(stretch * nodes_of("chebyshev", 150))
    form = newton_form(FLOAT, *data)
    assert residual(form, data) < 1e-12
    assert (form.scale == 1) == (stretch == 1)


def test_a_form_gives_arrays_for_arrays():
    nodes, values = zip(*circle_conditions(30), strict=True)
    form = newton_form(FLOAT, right=zip(nodes, values, strict=True))
    rows, wanted = (np.array(list(map(H.coordinates, x))) for x in (nodes, values))
    assert np.allclose(form.evaluate_many(rows, side="right"), wanted)
    assert form.evaluate_many(quaternion.as_quat_array(rows), side="right").dtype == np.quaternion
    assert pickle.loads(pickle.dumps(form)) == form
    with pytest.raises(ValueError, match="several nodes"):
        form.evaluate_many(1, side="left")


@pytest.mark.parametrize(
    "R",
    [
        *RINGS.values(),
        PolynomialRing(GF9, GF9.frobenius()),
        PolynomialRing(H, inner_automorphism(H("1+i"))),
    ],
    ids=[*RINGS, "frobenius", "inner"],
)
def test_a_form_has_the_values_of_its_polynomial(R, side):
    f, nodes = R.random_element(4, seed=1), [R.base.random_element(n) for n in range(9)]
    data = sampled(f, nodes[:2], "left"), sampled(f, nodes[2:4], "right")
    found, g = (
        newton_form(R, *data).evaluate_many(nodes, side=side),
        interpolate(R, *data).polynomial,
    )
    for x, y in zip(found, g.evaluate_many(nodes, side=side), strict=True):
        assert close(R(x), R(y))


def test_a_form_with_a_prescribed_shift():
    data, shifts = ({"1 + i": "1 + i", 3: "k"}, {"1 + j": "1 + j"}), {("1 + i", "1 + j"): 1}
    form = newton_form(FLOAT, *data, shifts=shifts)
    assert close(form.polynomial, interpolate(FLOAT, *data, shifts=shifts).polynomial)


def test_a_scaled_form_reads_back():
    form = newton_form(FLOAT, [(node * 1e-40, value) for node, value in circle_conditions(5)])
    for c, d in zip(form.polynomial.coefficients, FLOAT(str(form)).coefficients, strict=True):
        assert abs(c - d) < 1e-12 * abs(c)


def test_the_advice_to_use_the_form():
    data = random_values(nodes_of("chebyshev", 60))
    warning = warning_of(lambda: interpolate(FLOAT, *data))
    assert warning.remedies == ("newton_form",)
    assert "newton_form(" in str(warning)
    form = newton_form(FLOAT, *data)
    assert residual(form, data) < 1e-12
    assert "coefficients miss" in warning_of(lambda: form.polynomial).finding


def test_the_advice_to_fit():
    draw = np.random.default_rng(1)
    data = samples(QUINTIC, "unit", 100)
    data = [[(x, value + draw.normal(0, 1e-4, 4)) for x, value in own] for own in data]
    warning = warning_of(lambda: interpolate(FLOAT, *data))
    assert (warning.remedies, warning.degree) == (("fit",), 5)
    assert close(fit(FLOAT, *data, degree=warning.degree).polynomial, FLOAT(QUINTIC), 2e-4)


def test_the_advice_to_take_the_lowest_degree():
    nodes = nodes_of("normal", 20)
    data = [list(zip(nodes, values_of(QUINTIC, nodes, side), strict=True)) for side in SIDES]
    s = interpolate(FLOAT, *data)
    assert close(s.lowest_degree(), FLOAT(QUINTIC))
    assert warning_of(lambda: s.polynomial).remedies == ("lowest_degree",)


def test_the_advice_to_use_newton():
    data = samples(QUINTIC, "cube", 30)
    assert warning_of(lambda: interpolate(FLOAT, *data, method="lagrange")).remedies == ("newton",)


@pytest.mark.parametrize("family", ["normal", "cube", "chebyshev", "even"])
def test_the_advice_to_take_more_bits(family):
    data = random_values(nodes_of(family, 40))
    warning = warning_of(lambda: interpolate(FLOAT, *data))
    assert f"at {warning.precision} bits" in str(warning)
    assert residual(interpolate(with_bits(warning.precision), *data).polynomial, data) < 1e-15
    assert warning_of(lambda: interpolate(with_bits(warning.precision // 3), *data)).precision
    assert pickle.loads(pickle.dumps(warning)).precision == warning.precision


def test_an_overflow_carries_advice():
    with pytest.raises(NonFiniteError, match=r"out of range.*newton_form.* at \d+ bits"):
        interpolate(FLOAT, *random_values(1e-9 * nodes_of("chebyshev", 50)))


@pytest.mark.parametrize("digits", [9, 10, 11])
def test_nodes_of_one_class_to_the_digits_typed(digits):
    draw, typed = np.random.default_rng(digits), np.vectorize(lambda t: round(t, digits))
    for _ in range(100):
        axes, angle = draw.normal(size=(3, 3)), draw.uniform(0.2, 3)
        axes *= math.sin(angle) / np.linalg.norm(axes, axis=1, keepdims=True)
        nodes = np.column_stack([[math.cos(angle)] * 3, axes])
        data = list(zip(typed(nodes), typed(values_of(QUINTIC[:3], nodes, "left")), strict=True))
        f = interpolate(FLOAT, data).polynomial
        assert all(close(f.evaluate(a, side="left"), H(c), 1e-9) for a, c in data)


@pytest.mark.parametrize("value", [0, 1])
def test_a_large_value_hides_no_conflict(value):
    conflicting = {"i": value, "j": value, "k": value + 1e-5}
    with pytest.raises(InconsistentError):
        interpolate(FLOAT, conflicting)
    with warnings.catch_warnings(action="error"), pytest.raises(AccuracyWarning, match="conflict"):
        interpolate(FLOAT, {**conflicting, 5: 1e9})


def test_a_class_polynomial_out_of_range():
    for node in "1e-200i", "1e-160j", "1e200i":
        with pytest.raises(NonFiniteError, match="range|overflow"):
            class_polynomial(FLOAT, node)
    assert class_polynomial(FLOAT, "1e-150i")[0] == 1e-300
