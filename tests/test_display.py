"""Pictures, and formulas for notebooks."""

import math

import pytest
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from support import EXACT, FLOAT, random_conditions

from skewinterp import (
    BiIdeal,
    LeftIdeal,
    PolynomialRing,
    Problem,
    QuasiIdeal,
    RightIdeal,
    backend,
    fit,
    interpolate,
    newton_form,
    zeros,
)
from skewinterp.plot import plot_components, plot_fit, plot_nodes, plot_zeros


@pytest.fixture
def ax():
    return Figure().subplots()


def marks(ax):
    return {c.get_label(): sorted(map(tuple, c.get_offsets().tolist())) for c in ax.collections}


def test_nodes_with_a_pair_and_a_conflict(R, ax):
    problem = Problem(R, {"i": 0, "1 + 3j + 4k": 0, 2: 1}, {"j": 0, "1 + 5i": 1})
    assert marks(plot_nodes(problem, ax)) == {
        "left node": [(0, 1), (1, 5), (2, 0)],
        "right node": [(0, 1), (1, 5)],
        "pair": [(0, 1)],
        "conflict": [(1, 5)],
    }


def test_zeros(R, ax):
    plot_zeros(zeros(R("(z - i)(z - j)(z^2 - 2z + 5)"), side="left"), ax)
    assert marks(ax) == {"isolated zero": [(0, 1)], "sphere of zeros": [(1, 2)]}
    assert [text.get_text() for text in ax.texts] == ["×2"]


def test_components(R, side, ax):
    plot_components(R("j*z^2 + j*z"), 0, "i", side=side, ax=ax)
    middle = [line.get_ydata()[100] for line in ax.lines]
    assert middle == pytest.approx([0, 0, -0.25, math.copysign(0.5, (side == "left") - 0.5)])


@pytest.mark.parametrize("name", ["gmp", "mpfr"])
def test_components_whose_terms_cancel_beyond_floats(name, ax):
    """Chebyshev's polynomial of degree 60 has coefficients of 73 bits, and values below 1."""
    R = PolynomialRing(backend(name))
    lower, f = R.one, R.gen()
    for _ in range(59):
        lower, f = f, 2 * R.gen() * f - lower
    plot_components(f, -1.0, 1, side="left", ax=ax)
    expected = [math.cos(60 * math.acos(n / 100)) for n in range(-100, 101)]
    assert list(ax.lines[0].get_ydata()) == pytest.approx(expected, abs=1e-9)


def test_components_of_a_fit_and_of_a_form(R, ax):
    for f in fit(R, {0: 0, 1: "j", 2: "4j"}), newton_form(R, {0: 0, 1: "j", 2: "4j"}):
        plot_components(f, 0, 3, side="left", ax=ax)
    assert [line.get_ydata()[100] for line in ax.lines] == pytest.approx([0, 0, 2.25, 0] * 2)


def test_a_fit_over_real_nodes_is_a_curve_through_its_dots(R, ax):
    plot_fit(fit(R, {0: 0, 2: "i"}, {1: "i"}, degree=1), ax)
    assert ax.collections[1].get_offsets().tolist() == [[0, 0], [2, 1], [1, 1]]
    ts, curve = ax.lines[1].get_data()
    assert (ax.lines[1].get_label(), ts[0], ts[-1]) == ("i", 0, 2)
    assert curve == pytest.approx([t / 2 + 1 / 6 for t in ts])


def test_a_fit_over_other_nodes_shows_each_sample_on_its_side(R, ax):
    plot_fit(fit(R, {"i": "k", 0: 0}, {"2i": "-2k"}, degree=1), ax)
    assert ax.lines[-1].get_ydata() == pytest.approx([1, 0, -2])


def test_formulas_are_valid_tex():
    p, q = EXACT("z^10 - i/2"), EXACT("(1 + k)*z + 3")
    ideals = RightIdeal(p), LeftIdeal(q), BiIdeal(p, q), QuasiIdeal(p, q)
    for value in (*ideals, p, q.coefficients[1], FLOAT("1e-30j*z")):
        assert MathTextParser("path").parse(value._repr_latex_()).width > 0
    assert ideals[0]._repr_latex_() == r"$\left(z^{10} - \frac{1}{2}\mathbf{i}\right)\,R$"


def test_the_formula_of_a_solution_set():
    formula = interpolate(EXACT, {"i": 0}, {"j": 0})._repr_latex_()
    assert formula.count("t_{") == 2
    assert r"\left(z - \mathbf{i}\right)\,h\,\left(z - \mathbf{j}\right)" in formula
    assert interpolate(EXACT, random_conditions(EXACT.base, 13))._repr_latex_() is None
