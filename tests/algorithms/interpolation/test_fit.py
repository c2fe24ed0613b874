"""Least squares, against dense linear algebra and the conditions for a minimum."""

import copy
import pickle
import tracemalloc
import warnings
from fractions import Fraction

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from sampling import array_of, dense_matrix, halves, nodes_of, normal, real, values_of
from support import EXACT, FLOAT, GF9, RINGS, SIDES, cases, close, random_elements, sampled

from skewinterp import (
    AccuracyWarning,
    BigFloats,
    CoercionError,
    Complexes,
    Floats,
    GMPRationals,
    InputError,
    NonFiniteError,
    PolynomialRing,
    Problem,
    QuaternionAlgebra,
    UnsupportedError,
    fit,
    interpolate,
)
from skewinterp.algorithms.projection import Projection, samples_of
from skewinterp.rings.shortcuts import Samples


def with_bits(precision):
    return PolynomialRing(QuaternionAlgebra(BigFloats(precision)))


def with_shortcuts(ring, thresholds):
    twin = PolynomialRing(ring.base)
    twin.core.shortcuts = copy.copy(twin.core.shortcuts)
    twin.core.shortcuts.thresholds = thresholds
    return twin


def converted(ring, conditions):
    return [[ring.base.convert(x) for x in pair] for pair in conditions]


def runge(nodes):
    return np.outer(1 / (1 + (nodes[:, 0] - 5) ** 2), [1, -1, 0.5, 0.25])


def agrees_with_lstsq(ring, nodes, degree):
    values, weights = normal(len(nodes)), np.arange(len(nodes)) % 5
    roots = np.repeat(np.sqrt(weights), 4)
    target = roots * values.ravel()
    wanted, (squares,), *_ = np.linalg.lstsq(roots[:, None] * dense_matrix(nodes, degree), target)
    conditions = halves(nodes, values)
    if ring.base.exact:
        conditions = [converted(ring, own) for own in conditions]
    p = fit(ring, *conditions, degree=degree, weights=weights)
    assert array_of(p.polynomial).ravel() == pytest.approx(wanted, abs=1e-11)
    assert float(p.sum_of_squares) == pytest.approx(squares, rel=1e-12)
    assert p.residual == pytest.approx(squares**0.5 / np.linalg.norm(target), rel=1e-12)
    assert (p.degree, p.weights) == (degree, tuple(weights.tolist()))


def test_every_backend_agrees_with_lstsq(R):
    agrees_with_lstsq(R, nodes_of("normal", 11), 2)


@pytest.mark.parametrize("family", ["normal", "cube", "unit", "pairs", "even"])
def test_arrays_agree_with_lstsq(family):
    agrees_with_lstsq(FLOAT, nodes_of(family, 600), 4)


@pytest.mark.parametrize("name", ["rational", "gmp"])
def test_exact_misses_are_orthogonal_to_every_term(name):
    ring = PolynomialRing(QuaternionAlgebra(RINGS[name].base.field, -2, -3))
    base, weights = ring.base, [Fraction(n, 3) for n in range(1, 10)]
    rows = list(zip(*(random_elements(base, 9, seed) for seed in (1, 2)), strict=True))
    p = fit(ring, rows[:4], rows[4:], degree=2, weights=weights)

    def values(f):
        return [f.evaluate(a, side=SIDES[n >= 4]) for n, (a, _) in enumerate(rows)]

    def product(xs, ys):
        return sum(w * (x * y.conjugate()).real for w, x, y in zip(weights, xs, ys, strict=True))

    misses = [x - c for x, (_, c) in zip(values(p), rows, strict=True)]
    assert product(misses, misses) == p.sum_of_squares > 0
    terms = [e * ring.gen() ** k for k in range(3) for e in base.basis()]
    assert [product(misses, values(term)) for term in terms] == [0] * 12


@pytest.mark.parametrize("count", [8, 140])
def test_another_algebra_in_floats_agrees_with_the_exact_one(count, side):
    fields = Floats(), GMPRationals()
    rounded, exact = (PolynomialRing(QuaternionAlgebra(k, -2, -3)) for k in fields)
    conditions = halves(*(np.round(3 * normal(count, seed)) for seed in (1, 2)))
    p = fit(rounded, *conditions, degree=3)
    q = fit(exact, *(converted(exact, own) for own in conditions), degree=3)
    assert close(p.polynomial, rounded.convert(q.polynomial), 1e-13)
    wanted = rounded.base.convert(q.evaluate("1 + j - k", side=side))
    assert close(p.evaluate("1 + j - k", side=side), wanted, 1e-13)


def test_real_and_complex_coefficients():
    x, y = (normal(30, seed)[:, :2] @ [1, 1j] for seed in (1, 2))
    p = fit(PolynomialRing(Complexes(Floats())), zip(x, y, strict=True), degree=4)
    assert array_of(p.polynomial) @ [1, 1j] == pytest.approx(np.polyfit(x, y, 4)[::-1])
    p = fit(PolynomialRing(Floats()), right=zip(x.real, y.real, strict=True), degree=4)
    assert array_of(p.polynomial)[:, 0] == pytest.approx(np.polyfit(x.real, y.real, 4)[::-1])


def test_runge_at_degree_170():
    nodes, between = nodes_of("chebyshev", 200), real(np.linspace(0, 10, 301))
    p = fit(FLOAT, *halves(nodes, runge(nodes)), degree=170)
    assert np.abs(p.evaluate_many(between, side="right") - runge(between)).max() < 1e-13
    with pytest.warns(AccuracyWarning, match="coefficients lose"):
        assert p.polynomial.degree == p.degree


def test_a_value_that_the_samples_do_not_fix_warns():
    nodes = nodes_of("even", 120)
    p = fit(FLOAT, *halves(nodes, runge(nodes)), degree=80)
    assert close(p.evaluate(5.01, side="left"), FLOAT.base(runge(real([5.01]))[0]), 1e-6)
    with pytest.warns(AccuracyWarning, match="too far"):
        p.evaluate(0.02, side="left")


def test_the_least_degree_is_the_default(R):
    f, nodes = R("k*z^3 + (1 - i)*z + 2"), random_elements(R.base, 10, 0, bound=3)
    data = sampled(f, nodes[:5], "left"), sampled(f, nodes[5:], "right")
    for p in fit(R, *data), fit(R, *data, degree=7):
        assert p.degree == 3
        assert close(p.polynomial, f)


@pytest.mark.parametrize("case", cases("quaternion_problems.json")[1:], ids=lambda c: c["name"])
def test_dependent_and_conflicting_samples(case):
    data = case["left"], case["right"]
    exact, rounded = (fit(ring, *data, degree=9) for ring in (EXACT, FLOAT))
    assert (exact.sum_of_squares == 0) == case["consistent"]
    assert rounded.residual == pytest.approx(exact.residual, abs=1e-13)
    if case["consistent"]:
        assert exact.polynomial == interpolate(EXACT, *data).lowest_degree()


def test_a_tolerance_above_the_noise_stops_at_the_degree(R):
    samples = [(n, n * n + Fraction((-1) ** n, 100)) for n in range(12)]
    assert fit(R, samples, tolerance=1e-3).degree == 2
    assert fit(R, samples, tolerance=1e-3, degree=1).degree == 1


def test_noise_that_no_degree_meets_warns(R):
    samples = [(n % 6, n % 6 + Fraction(n // 6, 100)) for n in range(12)]
    with pytest.warns(AccuracyWarning, match=r"no degree.*fit\(…, degree=\d"):
        assert close(fit(R, samples).polynomial, "z + 1/200")


def test_many_samples_in_one_class_fix_a_line():
    nodes = nodes_of("normal", 400) * [0, 1, 1, 1]
    nodes /= np.linalg.norm(nodes, axis=1, keepdims=True)
    p = fit(FLOAT, *halves(nodes, normal(400)), degree=6)
    wanted = np.linalg.lstsq(dense_matrix(nodes, 1), normal(400).ravel())[0]
    assert array_of(p.polynomial).ravel() == pytest.approx(wanted)


def test_a_fit_that_stops_short_in_a_tiny_class_warns():
    """Left values at two members of one class are free, so degree 2 can meet all three."""
    samples = {"1e4 + 1e4i": 1, "1e-19i": "j", "1e-19j": "k"}
    with pytest.warns(AccuracyWarning, match="hides the terms above degree 1"):
        fit(FLOAT, samples, degree=2)
    assert fit(with_bits(512), samples, degree=2).residual < 1e-100


def test_a_shortcut_may_return_a_space_of_its_own_kind():
    ring = with_shortcuts(FLOAT, {"sample_space": 0})
    ring.core.shortcuts.sample_space = lambda samples, centre: object()
    agrees_with_lstsq(ring, nodes_of("normal", 20), 3)


def test_terms_that_rounding_hides_are_reported_and_more_bits_find_them():
    samples = [(1e15, 0), *((n, n * n) for n in range(6))]
    with pytest.warns(AccuracyWarning, match="rounding"):
        fit(FLOAT, samples, degree=4)
    exact = fit(EXACT, converted(EXACT, samples), degree=4)
    assert fit(with_bits(1024), samples, degree=4).residual == pytest.approx(
        exact.residual, 1e-9, 0
    )


@pytest.mark.parametrize(
    ("nodes", "message"),
    [([1e5, *range(9)], "away from the minimiser"), (range(1000, 1010), "coefficients lose")],
)
def test_the_precision_that_a_warning_names_is_enough(nodes, message):
    samples = [(a, n % 3) for n, a in enumerate(map(int, nodes))]
    with pytest.warns(AccuracyWarning) as caught:
        assert fit(FLOAT, samples, degree=6).polynomial
    assert message in str(caught[0].message)
    wide = with_bits(caught[0].message.precision)
    wanted = wide.convert(fit(EXACT, samples, degree=6).polynomial)
    assert close(fit(wide, samples, degree=6).polynomial, wanted, 1e-20)


@pytest.mark.parametrize("count", [8, 200])
@pytest.mark.parametrize(("shift", "scale"), [(2.0**40, 1), (0, 2.0**700), (0, 2.0**-700)])
def test_shifting_and_scaling_change_nothing(count, shift, scale):
    nodes, values = np.round(64 * normal(count, 0)), normal(count)
    moved = nodes * scale + [shift, 0, 0, 0]
    p = fit(FLOAT, *halves(nodes, values), degree=3)
    q = fit(FLOAT, *halves(moved, values * scale), degree=3)
    wanted = p.evaluate_many(nodes, side="left")
    assert q.evaluate_many(moved, side="left") / scale == pytest.approx(wanted, abs=1e-13)


@pytest.mark.parametrize("family", ["normal", "even"])
def test_doubles_do_what_objects_do(family):
    samples = Samples(nodes_of(family, 9), normal(9), 5, [*range(1, 10)], {1: 0, 2: 1, 4: 7})
    found = []
    for ring in FLOAT, with_shortcuts(FLOAT, {}), with_bits(80):
        p = Projection(ring, samples)
        assert p.reach(4)
        found.append([*map(float, p.arnoldi.distances), *array_of(p.polynomial(4)).ravel()])
    assert np.ptp(found, axis=0).max() < 1e-11


def test_many_samples_in_any_form_and_in_bounded_memory():
    nodes, coefficients = nodes_of("unit", 10_000), normal(21)
    left, right = halves(nodes, values_of(coefficients, nodes))
    tracemalloc.start()
    p = fit(FLOAT, left, right, degree=20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 40_000 * 84 * 8
    assert array_of(p.polynomial) == pytest.approx(coefficients, abs=1e-12)
    assert p.evaluate_many(right[:, 0], side="right") == pytest.approx(right[:, 1], abs=1e-12)

    few = left[:600]
    forms = few.tolist(), map(tuple, few), dict(converted(FLOAT, few)), iter(few)
    assert {fit(FLOAT, form, degree=2).residual for form in forms} == {
        fit(FLOAT, few, degree=2).residual
    }


def test_a_fit_survives_pickling(R):
    p = fit(R, {0: 1, "i": "j", 2: 0}, {"k": 1}, degree=1, weights=[1, 2, 3, 4])
    q = pickle.loads(pickle.dumps(p))
    assert (q.polynomial, q.problem, q.weights) == (p.polynomial, p.problem, (1, 2, 3, 4))
    assert repr(q).startswith("<fit of degree 1 to 4 samples, residual 0.")


def test_zero_values(R):
    p = fit(R, {1: 0, "i": 0}, degree=1)
    assert (p.polynomial, p.residual, p.evaluate(2, side="left")) == (0, 0, 0)
    assert p.evaluate_many([], side="left") == []


@pytest.mark.parametrize("count", [3, 600])
@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda n: {"weights": [1.0] * (n - 1)}, InputError, "one weight for each"),
        (lambda n: {"weights": [-1.0] * n}, InputError, "not negative"),
        (lambda n: {"weights": [1j] * n}, InputError, "must be real"),
        (lambda n: {"weights": np.zeros(n)}, InputError, "all weights are zero"),
        (lambda n: {"weights": np.full(n, np.nan)}, InputError, "not finite"),
        (lambda n: {"weights": 2}, CoercionError, "a weight for each"),
        (lambda n: {"degree": -1}, InputError, "negative"),
        (lambda n: {"degree": 2.5}, CoercionError, "integer"),
        (lambda n: {"degree": "best"}, CoercionError, '"auto"'),
        (lambda n: {"tolerance": -1}, InputError, "tolerance"),
        (lambda n: {"left": []}, InputError, "at least one"),
        (lambda n: {"right": [(1.0, np.inf)]}, InputError, "right condition 0: .* not finite"),
        (lambda n: {"right": [(1.0, 2.0, 3.0)]}, InputError, "expected a pair"),
        (lambda n: {"right": [(1.0, 1.7e308)] * 2}, NonFiniteError, "overflow"),
    ],
)
def test_bad_input(count, change, error, message):
    arguments = {"left": [(float(n), 1.0) for n in range(count)], "degree": 1} | change(count)
    with pytest.raises(error, match=message):
        fit(FLOAT, **arguments)


def left_out_error(nodes, values, degree):
    """Refit without each sample in turn."""
    matrix, errors = dense_matrix(nodes, degree), []
    for n in range(len(nodes)):
        others = np.arange(len(matrix)) // 4 != n
        solution = np.linalg.lstsq(matrix[others], values.ravel()[others])[0]
        errors.append(matrix[~others] @ solution - values[n])
    return np.linalg.norm(errors) / np.linalg.norm(values)


@pytest.mark.parametrize("family", ["normal", "even"])
def test_cross_validation_agrees_with_leaving_each_sample_out(R, family):
    nodes = nodes_of(family, 14)
    values = values_of(normal(3), nodes) + 0.05 * normal(14, 5)
    errors = [left_out_error(nodes, values, degree) for degree in range(6)]
    data = [converted(R, own) for own in halves(nodes, values)]
    assert fit(R, *data, degree="auto").degree == np.argmin(errors) == 2
    if not R.base.exact:
        found = Projection(R, samples_of(Problem(R, *data))).cross_validate()
        assert 2**found.log_error == pytest.approx(min(errors))


TIMES, BETWEEN = np.linspace(0, 1, 30), np.linspace(0, 1, 300)
NOISY = np.sin(3 * TIMES) + 0.01 * normal(30)[:, 0]
REALS = PolynomialRing(Floats())


def pairs_of(nodes, values):
    return list(zip(nodes, values, strict=True))


@pytest.mark.parametrize("ring", [FLOAT, REALS, EXACT], ids=["float", "RR", "gmp"])
def test_interpolated_noise_warns_and_names_a_good_degree(ring):
    samples = converted(ring, pairs_of(np.round(1024 * TIMES) / 1024, NOISY))
    with pytest.warns(AccuracyWarning, match="merely interpolates") as caught:
        assert fit(ring, samples).degree == 29
    p = fit(ring, samples, degree="auto")
    assert caught[0].message.degree == p.degree
    found = polyval(BETWEEN, array_of(p.polynomial)[:, 0])
    assert found == pytest.approx(np.sin(3 * BETWEEN), abs=0.03)


def test_smooth_functions_polynomials_and_a_few_samples_are_no_noise():
    assert fit(FLOAT, pairs_of(TIMES, np.sin(9 * TIMES))).degree < 22
    assert fit(FLOAT, pairs_of(TIMES, np.cos(20 * np.arccos(2 * TIMES - 1)))).degree == 20
    assert fit(FLOAT, enumerate([0, 1, 0, 1, 0])).degree == 4


@pytest.mark.parametrize("ring", [FLOAT, REALS, EXACT], ids=["float", "RR", "gmp"])
@pytest.mark.parametrize(("count", "power"), [(20, 0), (21, 1)], ids=["even", "odd"])
def test_symmetric_samples_do_not_confirm_their_interpolant(ring, count, power):
    """Its leading term vanishes, so each sample follows from the others; but it is wild."""
    nodes = [Fraction(2 * k, count - 1) - 1 for k in range(count)]
    samples = [(t, t**power / (1 + 25 * t * t)) for t in nodes]
    with pytest.warns(AccuracyWarning, match="merely interpolates"):
        assert fit(ring, samples).degree == count - 2
    with pytest.warns(AccuracyWarning, match="merely interpolates"):
        fit(ring, samples, weights=range(1, count + 1))
    between = np.linspace(-1, 1, 200)
    found = polyval(between, array_of(fit(ring, samples, degree="auto").polynomial)[:, 0])
    assert found == pytest.approx(between**power / (1 + 25 * between**2), abs=0.5)


@pytest.mark.parametrize("ring", [FLOAT, EXACT], ids=["float", "gmp"])
def test_one_spare_sample_confirms_a_polynomial_without_symmetry(ring):
    f = ring([(-1) ** (k // 2) * (k + 1) for k in range(11)])
    assert fit(ring, sampled(f, [Fraction(k - 6, 8) for k in range(12)], "left")).degree == 10


@pytest.mark.parametrize("ring", [FLOAT, REALS, EXACT], ids=["float", "RR", "gmp"])
def test_noise_that_is_given_twice_is_still_noise(ring):
    samples = [(Fraction(k, 8), k**3 * 7919 % 17) for k in range(13)]
    for left, right in (samples, samples), (samples * 2, ()):
        with pytest.warns(AccuracyWarning, match="merely interpolates"):
            assert fit(ring, left, right).degree == 12


def test_exact_samples_are_noisy_only_if_they_were_rounded():
    nodes = [Fraction(k, 20) for k in range(21)]
    p = fit(EXACT, {t: 1 / (9 + t) for t in nodes})
    assert abs(p.evaluate(Fraction(1, 64), side="left") - Fraction(64, 577)) < 1e-25
    with pytest.warns(AccuracyWarning, match="merely interpolates"):
        fit(EXACT, {t: round(1 / (9 + t), 12) for t in nodes})


def test_the_degree_that_is_advised_for_a_corner_works():
    samples = pairs_of(x := np.linspace(0, 10, 200), abs(x - 3.3))
    with pytest.warns(AccuracyWarning, match="no degree") as caught:
        fit(REALS, samples)
    p = fit(REALS, samples, degree=caught[0].message.degree)
    found = p.evaluate_many(10 * BETWEEN, side="left")
    assert found == pytest.approx(abs(10 * BETWEEN - 3.3), abs=0.15)


def test_cross_validation_leaves_out_all_samples_at_a_node():
    samples = pairs_of(TIMES, NOISY)
    once = fit(FLOAT, samples, degree="auto").degree
    assert fit(FLOAT, samples, samples, degree="auto").degree == once
    assert fit(REALS, 3 * samples, degree="auto").degree == once


def test_cross_validation_keeps_pinned_samples():
    weights = np.where((TIMES == 0) | (TIMES == 1), 1e18, 1)
    p = fit(REALS, pairs_of(TIMES, NOISY), degree="auto", weights=weights)
    assert p.evaluate_many(BETWEEN, side="left") == pytest.approx(np.sin(3 * BETWEEN), abs=0.04)


@pytest.mark.parametrize(
    ("heavy", "weight"), [([7], 1e22), ([0, 29], 1e18), ([3, 4, 9], 1e300), (slice(0, 30, 3), 1e60)]
)
def test_weights_of_any_range(heavy, weight):
    samples, weights = pairs_of(TIMES, np.sin(4 * TIMES) + 1), np.ones(30)
    weights[heavy] = weight
    exact = fit(EXACT, converted(EXACT, samples), degree=6, weights=map(int, weights))
    wanted = array_of(exact.polynomial)[:, 0]
    for ring in FLOAT, REALS, PolynomialRing(BigFloats(53)):
        p = fit(ring, samples, degree=6, weights=weights)
        assert float(p.sum_of_squares) == pytest.approx(float(exact.sum_of_squares), rel=1e-9)
        assert array_of(p.polynomial)[:, 0] == pytest.approx(wanted, abs=1e-10)
        assert abs(p.evaluate(0, side="left") - wanted[0]) < 1e-13


def test_heavy_samples_that_contradict_each_other_warn():
    samples = [*pairs_of(TIMES, NOISY), (0.3, 1.0), (0.3, 2.0)]
    with pytest.warns(AccuracyWarning, match="away from the minimiser"):
        fit(FLOAT, samples, degree=6, weights=[1] * 30 + [1e30, 3e30])


@pytest.mark.parametrize("count", [6, 600])
def test_a_missing_sample_of_weight_zero_is_left_out(count):
    x = np.arange(float(count))
    y = np.where(x % 3 == 1, np.nan, 2 * x + 1)
    for weights in ~np.isnan(y), (~np.isnan(y)).tolist(), 2.0 * ~np.isnan(y):
        p = fit(FLOAT, pairs_of(x[:3], y[:3]), pairs_of(x[3:], y[3:]), degree=1, weights=weights)
        assert close(p.polynomial, "2z + 1")
        assert (len(p.problem.left), len(p.weights)) == (2, 2 * count // 3)
    with pytest.raises(InputError, match="left condition 4: .* not finite"):
        fit(FLOAT, pairs_of(x, y), degree=1, weights=x != 1)


@pytest.mark.parametrize("count", [40, 600])
def test_sign_flips_among_rotations_warn(count):
    times = np.random.default_rng(0).permutation(count) * 40 / count
    turns = np.column_stack(
        [np.cos(times / 9), 0 * times, *np.outer([0.6, 0.8], np.sin(times / 9))]
    )
    signs = np.where((times >= 10) & (times < 25), -1, 1)[:, np.newaxis]
    with pytest.warns(AccuracyWarning, match=r"sign flips at 10, 25 \(2 in all"):
        fit(FLOAT, pairs_of(times, signs * turns), degree=8)
    for values in turns, 2 * signs * turns, nodes_of("unit", count), real(signs):
        fit(FLOAT, pairs_of(times, values), degree=8)


def test_coefficients_that_lose_the_values_warn_even_if_the_residual_stays():
    for nodes in -1785 + np.arange(7) / 3, -44435218449 + np.arange(2) / 4:
        p = fit(FLOAT, pairs_of(nodes, normal(len(nodes))), degree=4)
        with pytest.warns(AccuracyWarning, match="coefficients lose"):
            assert p.polynomial


def test_an_exact_polynomial_is_found_among_many_samples():
    f, nodes = EXACT.random_element(20, seed=1), random_elements(EXACT.base, 300, 0)
    assert (
        fit(EXACT, sampled(f, nodes[:200], "left"), sampled(f, nodes[200:], "right")).polynomial
        == f
    )


def test_rings_without_least_squares():
    for base in QuaternionAlgebra(GMPRationals(), -1, 3), GF9:
        with pytest.raises(UnsupportedError, match="positive"):
            fit(PolynomialRing(base), {0: 1}, degree=0)
    u = EXACT.base("1 + i")
    with pytest.raises(UnsupportedError, match="central"):
        fit(PolynomialRing(EXACT.base, twist=lambda x: u * x / u), {0: 1}, degree=0)


def test_the_rounding_of_heavy_samples_does_not_raise_the_degree():
    # The heavy values determine the line, and their rounding moves it by 1e-9 at the light nodes.
    nodes, weights = [0, 2**-26, 2**-25, 1, 2, 3, 4, 5], [2.0**120] * 3 + [1] * 5
    samples = {x: 1 / 3 + x / 7 for x in nodes}
    binary = {Fraction(x): Fraction(c) for x, c in samples.items()}
    wanted = fit(EXACT, binary, degree=1, weights=list(map(Fraction, weights))).polynomial
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = fit(FLOAT, samples, weights=weights)
        assert found.degree == 1
        assert close(found.polynomial, FLOAT.convert(wanted), 1e-7 if caught else 1e-10)
    # A term that only the light samples show is still found.
    parabola = {x: x * x / 64 + 1 for x in range(8)}
    assert fit(FLOAT, parabola, weights=[2.0**120] * 2 + [1] * 6).degree == 2
