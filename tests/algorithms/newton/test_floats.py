"""Inexact problems: accuracy, scale, and never a quiet wrong answer."""

from types import MappingProxyType, SimpleNamespace

import numpy as np
import pytest
from support import EXACT, FLOAT, RINGS, cases, circle_conditions, close, sampled

from skewinterp import (
    AccuracyWarning,
    Floats,
    InconsistentError,
    PolynomialRing,
    QuaternionAlgebra,
    SolutionSet,
    hermite_interpolate,
    interpolate,
    minimal_polynomial,
)
from skewinterp.algorithms.interpolation.lifting import Solver
from skewinterp.algorithms.interpolation.newton import PivotingTable
from skewinterp.algorithms.interpolation.residuals import remaining
from skewinterp.algorithms.problem import System
from skewinterp.rings.shortcuts import Shortcuts

H = FLOAT.base


def residual(f, conditions, side):
    nodes, values = zip(*conditions, strict=True)
    misses = [abs(x - y) for x, y in zip(f.evaluate_many(nodes, side=side), values, strict=True)]
    return np.max(misses)


@pytest.mark.parametrize("half", [30, 200])
def test_halves(half):
    conditions = circle_conditions(2 * half)
    f = interpolate(FLOAT, conditions[:half], conditions[half:]).polynomial
    assert residual(f, conditions[:half], "left") < 1e-9
    assert residual(f, conditions[half:], "right") < 1e-9


def test_a_near_miss_is_refined():
    strict = PolynomialRing(QuaternionAlgebra(Floats(tolerance=1e-13)))
    conditions = [list(map(strict.base.convert, c)) for c in circle_conditions(400)]
    s = interpolate(strict, conditions[:200], conditions[200:])
    assert residual(s.polynomial, conditions[:200], "left") < 4e-13
    assert residual(Solver().solve(s._plan.systems[0]), conditions[:200], "left") > 1e-12


def test_the_correction_of_a_near_miss_restores_the_shifts():
    f = EXACT("k*z^3 + (1 - i)*z + 2")
    s = interpolate(EXACT, sampled(f, ["i", 2], "left"), sampled(f, ["j", "1 + k"], "right"))
    guess = s.polynomial + s.basis[0] + EXACT("j*z^2 + 1")
    assert guess + Solver().solve(remaining(s._plan.systems[0], guess)) == s.polynomial


def test_a_lowest_degree_that_misses_reports_its_residual():
    wrong = SolutionSet(FLOAT("z"), [FLOAT("z - 1.001")], FLOAT("z - 1"), FLOAT("z - 1"))
    with pytest.warns(AccuracyWarning, match="lowest degree") as caught:
        wrong.lowest_degree()
    assert caught[0].message.residual == pytest.approx(1e-3, rel=0.01)


def test_compiled_kernels_carry_pairs():
    source, nodes = FLOAT("k*z^3 + j*z - i"), [node for node, _ in circle_conditions(120)]
    turned = [H("1 + i + 2j") * x / H("1 + i + 2j") for x in nodes[5::25]]
    left, right = sampled(source, nodes[1::2], "left"), sampled(source, nodes[::2], "right")
    right += sampled(source, [x for x in turned if any(map(x.is_equivalent, nodes[1::2]))], "right")
    s = interpolate(FLOAT, left, right)
    assert s.dimension == 6
    assert residual(s.solution(range(6)), left, "left") < 1e-9
    assert residual(s.solution(range(6)), right, "right") < 1e-9
    (a, c), (b, d) = left[2], right[60]
    shift = s.polynomial.backward_shift(a, side="left").evaluate(b, side="right")
    assert close(2 * a.imag * shift, c - d, 1e-8)


@pytest.mark.parametrize("count", [40, 150])
def test_hopeless_nodes_warn(count):
    draw = np.random.default_rng(0)
    conditions = zip(draw.uniform(1, 2, (count, 4)), draw.normal(size=(count, 4)), strict=True)
    with pytest.warns(AccuracyWarning, match=r'residual \d.*"gmp"') as caught:
        interpolate(FLOAT, conditions)
    assert caught[0].message.residual > 1e-10
    assert caught[0].filename == __file__


@pytest.mark.parametrize("scale", [1e-100, 1e100])
@pytest.mark.parametrize("case", cases("quaternion_problems.json"), ids=lambda case: case["name"])
def test_scaling_the_values_changes_nothing_else(case, scale):
    left, right = ([(a, H(c) * scale) for a, c in case[side]] for side in ("left", "right"))
    if not case["consistent"]:
        with pytest.raises(InconsistentError, match="tolerance"):
            interpolate(FLOAT, left, right)
        return
    s = interpolate(FLOAT, left, right)
    assert (s.size, s.dimension) == (case["size"], case["dimension"])
    assert close(s.polynomial / scale, case["polynomial"])
    assert s.lowest_degree().degree == case["lowest_degree"]


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_classes_are_decided_relative_to_the_nodes(scale):
    s = interpolate(FLOAT, {H("i") * scale: 0}, {H("0.6j + 0.8k") * scale: 0, H("2j") * scale: 0})
    assert (s.size, s.dimension) == (3, 2)


def test_the_tolerance_belongs_to_the_field():
    loose = PolynomialRing(QuaternionAlgebra(Floats(tolerance=1e-5)))
    data = {"i": 0}, {"1.0000001j": 0}
    assert interpolate(loose, *data).dimension == 2
    assert interpolate(FLOAT, *data).dimension == 0


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), np.array([0, 1, np.nan, 0])])
def test_nan_and_infinity_are_refused(bad):
    for conditions in [(bad, 1)], [(1, bad)]:
        with pytest.raises(ValueError, match="left condition 0: .* not finite"):
            interpolate(FLOAT, conditions)


@pytest.mark.parametrize("count", [3, 120])
def test_overflow_is_an_error(count):
    conditions = [(node * 1e-200, value) for node, value in circle_conditions(count)]
    with pytest.raises(ArithmeticError):
        interpolate(FLOAT, conditions)


def test_more_bits_cure_a_hopeless_problem():
    draw = np.random.default_rng(0)
    conditions = list(
        zip(draw.integers(64, 80, (14, 4)) / 64, draw.normal(size=(14, 4)), strict=True)
    )
    exact = [[EXACT.base.convert(x) for x in condition] for condition in conditions]
    wanted = RINGS["mpfr"].convert(interpolate(EXACT, exact).polynomial)
    assert close(interpolate(RINGS["mpfr"], conditions).polynomial, wanted, 1e-40)


def test_a_large_minimal_polynomial(side):
    nodes = [node for node, _ in circle_conditions(250)]
    p = minimal_polynomial(FLOAT, nodes, side=side)
    assert (p.degree, p.coefficients[-1]) == (250, 1)
    assert residual(p, [(node, 0) for node in nodes], side) < 1e-10 * max(map(abs, p.coefficients))


def test_a_table_without_an_estimate_runs_to_the_end():
    """A backend's own table needs only the four methods, and is never handed derivatives."""
    peeled = []

    class Own(Shortcuts):
        thresholds = MappingProxyType({"table": 0})

        def table(self, conditions, pairs):
            inner = PivotingTable(System(FLOAT, conditions, pairs))

            def peel(position, partner):
                peeled.append(position)
                inner.peel(position, partner)

            return SimpleNamespace(
                farthest=inner.farthest, peel=peel, steps=inner.steps, expand=inner.expand
            )

    R, f = PolynomialRing(H), FLOAT("z^2 + i")
    R.core.shortcuts = Own()
    assert close(interpolate(R, sampled(f, [0, 1, "j", "1 + k", 2], "left")).polynomial, f)
    assert close(hermite_interpolate(R, {0: ["i", 0, 2]}).polynomial, f)
    assert sorted(peeled) == [0, 1, 2, 3, 4]
