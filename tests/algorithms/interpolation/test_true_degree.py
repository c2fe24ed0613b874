"""The lowest degree in inexact rings: that of the sampled polynomial, or a warning."""

import math
import random
import re
import warnings

import numpy as np
import pytest
from sampling import FAMILIES, array_of, halves, nodes_of, normal, values_of
from support import EXACT, FLOAT, RINGS, circle_conditions, close, sampled

from skewinterp import (
    AccuracyWarning,
    Floats,
    PolynomialRing,
    QuaternionAlgebra,
    fit,
    hermite_interpolate,
    interpolate,
)
from skewinterp.cli import main

QUINTIC = normal(6)


def lowest(nodes, values, ring=FLOAT):
    """Inexact samples may have no accurate canonical solution, which is not the subject here."""
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        s = interpolate(ring, *halves(nodes, values))
    return s.lowest_degree()


def with_digits(values, digits):
    return np.vectorize(lambda x: float(f"{x:.{digits}g}"))(values)


@pytest.mark.parametrize("family", [*FAMILIES, "pairs"])
@pytest.mark.parametrize(("count", "degree"), [(40, 5), (200, 5), (60, 18)])
def test_the_degree_of_a_sampled_polynomial(family, count, degree):
    nodes, coefficients = nodes_of(family, count), normal(degree + 1)
    f = lowest(nodes, values_of(coefficients, nodes))
    assert f.degree == degree
    assert array_of(f)[-1] == pytest.approx(coefficients[-1], abs=1e-4)


@pytest.mark.parametrize("name", ["float", "mpfr"])
def test_both_values_at_each_node(name):
    ring = RINGS[name]
    f, nodes = ring(QUINTIC), nodes_of("normal", 20)
    s = interpolate(ring, sampled(f, nodes, "left"), sampled(f, nodes, "right"))
    assert s.dimension == 40
    assert close(s.lowest_degree(), f, 1e-12 if name == "float" else 1e-70)


def test_coordinates_of_mere_rounding_are_dropped():
    f = FLOAT("z^2 + j*z")
    s = interpolate(FLOAT, sampled(f, ["i", 2], "left"), sampled(f, ["j", -1], "right"))
    assert s.lowest_degree() == f


def test_samples_with_fewer_digits_than_the_ring_are_recognised():
    nodes = nodes_of("normal", 20)
    with pytest.warns(AccuracyWarning, match="would be 5"):
        assert lowest(nodes, values_of(QUINTIC, nodes), RINGS["mpfr"]).degree == 19


def test_single_precision_samples_get_a_true_message():
    nodes = nodes_of("unit", 12)
    values = values_of(QUINTIC, nodes).astype(np.float32)
    with pytest.warns(AccuracyWarning, match="would be 5. The result has degree 11 and meets"):
        f = lowest(nodes, values.astype(float))
    assert values_of(array_of(f), nodes) == pytest.approx(values, abs=1e-10)


def test_a_small_last_term_is_no_noise():
    f = FLOAT("1e-8*z^6 + z^2 + i")
    assert close(interpolate(FLOAT, sampled(f, nodes_of("unit", 20), "left")).lowest_degree(), f)


def test_small_values_beside_huge_ones_count():
    nodes, coefficients = nodes_of("normal", 30), normal(9)
    nodes[::6] *= 1000
    assert array_of(lowest(nodes, values_of(coefficients, nodes))) == pytest.approx(coefficients)


def test_samples_that_are_mere_noise_at_zeros_do_not_count():
    f = math.prod(FLOAT.gen() - k / 7 for k in range(1, 6))
    assert interpolate(FLOAT, sampled(f, np.arange(1, 30) / 7, "left")).lowest_degree().degree == 5


def test_twelve_digits_are_enough_and_eight_need_a_larger_tolerance():
    nodes = nodes_of("unit", 30)
    values = values_of(QUINTIC, nodes)
    assert lowest(nodes, with_digits(values, 12)).degree == 5
    with pytest.warns(AccuracyWarning, match=r"larger tolerance would be 5.*fit\(…, degree=5"):
        lowest(nodes, with_digits(values, 8))
    loose = PolynomialRing(QuaternionAlgebra(Floats(tolerance=1e-6)))
    assert lowest(nodes, with_digits(values, 8), loose).degree == 5
    assert fit(FLOAT, *halves(nodes, with_digits(values, 8)), tolerance=1e-6).degree == 5


@pytest.mark.parametrize("family", ["normal", "even"])
def test_a_smooth_function_has_no_clear_degree(family):
    nodes = nodes_of(family, 60)
    values = values_of(
        np.outer([0.7**k / math.factorial(k) for k in range(50)], [1, 2, 3, 4]), nodes
    )
    with pytest.warns(AccuracyWarning, match="cannot tell"):
        f = lowest(nodes, values)
    assert f.degree < 20
    assert np.abs(values_of(array_of(f), nodes) - values).max() < 1e-10 * np.abs(values).max()


def test_terms_that_drown_in_rounding_warn():
    nodes = nodes_of("even", 60)
    with pytest.warns(AccuracyWarning, match="lowest degree"):
        lowest(nodes, values_of(normal(41), nodes))


def test_hopeless_data_warns():
    with pytest.warns(AccuracyWarning, match="lowest degree misses"):
        lowest(nodes_of("cube", 60), normal(60))


@pytest.mark.parametrize("pairs", [0, 1, 4, 40])
def test_random_values_need_the_degree_that_counting_gives(pairs):
    """A pair makes six real conditions, and a term has four coordinates."""
    conditions, turn = circle_conditions(40), FLOAT.base("1 + i + 2j")
    right = [(turn * a / turn, c) for a, c in conditions[:pairs]]
    f = interpolate(FLOAT, conditions, right).lowest_degree()
    assert f.degree == math.ceil((4 * 40 + 2 * pairs) / 4) - 1
    assert all(close(f.evaluate(a, side="right"), c, 1e-9) for a, c in right)
    assert all(close(f.evaluate(a, side="left"), c, 1e-9) for a, c in conditions)


def test_a_near_miss_of_high_degree_is_refined():
    strict = PolynomialRing(QuaternionAlgebra(Floats(tolerance=1e-13)))
    conditions = [list(map(strict.base.convert, c)) for c in circle_conditions(400)]
    s = interpolate(strict, conditions[:200], conditions[200:])
    assert close(s.lowest_degree(), s.polynomial)


def test_prescribed_shifts_are_kept():
    f, nodes = (
        EXACT("k*z^2 + (1 - i)*z + 2"),
        EXACT.base.elements(["1 + 2j", "i", "k - 1", 2, "j/2"]),
    )
    a = nodes[0]
    plane = a.imag / 2
    for change, is_own in (0, True), (plane, False):
        shift = f.backward_shift(a, side="left").evaluate(a, side="right") + change
        data = [sampled(f, nodes, "left"), sampled(f, nodes, "right")]
        exact = interpolate(EXACT, *data, shifts={(a, a): shift}).lowest_degree()
        *data, [(b, s)] = (
            [list(map(FLOAT.base.convert, c)) for c in own] for own in (*data, [(a, shift)])
        )
        found = interpolate(FLOAT, *data, shifts={(b, b): s}).lowest_degree()
        assert (found.degree, exact == f) == (exact.degree, is_own)
        assert close(found.backward_shift(b, side="left").evaluate(b, side="right"), s, 1e-8)


def test_derivatives_on_both_sides():
    f, nodes = FLOAT(QUINTIC), FLOAT.base.elements(nodes_of("normal", 8))
    left, right = (
        {a: [g.evaluate(a, side=side) for g in (f, f.derivative())] for a in nodes}
        for side in ("left", "right")
    )
    s = hermite_interpolate(FLOAT, left, right)
    assert close(s.lowest_degree(), f)
    assert close(s.polynomial, f)


def test_real_coefficients_on_both_sides():
    ring = PolynomialRing(Floats())
    f, nodes = ring(QUINTIC[:, 0]), normal(40)[:, 0]
    s = interpolate(ring, sampled(f, nodes[:21], "left"), sampled(f, nodes[20:], "right"))
    assert close(s.lowest_degree(), f)


@pytest.mark.parametrize("family", ["normal", "even", "pairs"])
def test_the_command_line_solves_200_sampled_values(family, tmp_path, capsys):
    nodes = nodes_of(family, 200)
    columns = [f"{name}_{part}" for name in ("node", "value") for part in "wxyz"]
    rows = [["side", *columns]]
    for n, numbers in enumerate(np.hstack([nodes, values_of(QUINTIC, nodes)]).tolist()):
        rows.append(["left" if n < 100 else "right", *map(repr, numbers)])
    path = tmp_path / "samples.csv"
    path.write_text("".join(",".join(row) + "\n" for row in rows))
    code = main(["interpolate", str(path), "--backend", "float", "--lowest-degree", "--full"])
    out, err = capsys.readouterr()
    assert (code, err) == (0, "")
    assert close(FLOAT(re.search(r"lowest = (.*(\n .*)*)", out)[1]), FLOAT(QUINTIC), 1e-9)


def test_an_unclear_degree_still_meets_every_condition():
    """At nodes near 0 the terms fade, and the mean miss passes the tolerance before the largest."""
    draw, H = random.Random(0), FLOAT.base
    f = FLOAT([H.random_element(draw) for _ in range(8)])
    nodes = [H.random_element(draw) for _ in range(30)]
    for step in range(8):
        points = [x * 5e-4 * 1.2**step for x in nodes]
        values = f.evaluate_many(points, side="left")
        with pytest.warns(AccuracyWarning, match="meets the tolerance"):
            g = interpolate(FLOAT, zip(points, values, strict=True)).lowest_degree()
        misses = (g - f).evaluate_many(points, side="left")
        assert max(map(abs, misses)) <= 1e-10 * max(map(abs, values))


def test_a_balanced_fit_takes_the_further_term_that_its_small_values_need():
    f = FLOAT("i*z^3 + (-i + 2j)*z^2 + (-2i - j)*z - 1 + 4i + 2j - k")
    conditions = sampled(f, ["1 + j + 2k", 20, 1000028, 10], "left")
    with pytest.warns(AccuracyWarning, match="degree 3 meets the tolerance"):
        assert close(interpolate(FLOAT, conditions).lowest_degree(), f, 1e-6)
