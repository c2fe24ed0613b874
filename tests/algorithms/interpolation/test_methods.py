"""Lagrange's terms, linear systems, and the growth of a Newton form."""

import os
import sys

import pytest
from support import (
    EXACT,
    FLOAT,
    circle_conditions,
    close,
    meets,
    random_conditions,
    random_elements,
    sampled,
)

from skewinterp import (
    DivisionRing,
    Floats,
    InconsistentError,
    InputError,
    NonFiniteError,
    PolynomialRing,
    Quaternion,
    QuaternionAlgebra,
    backend,
    interpolate,
    named_ring,
    vandermonde_matrix,
)
from skewinterp.algorithms.interpolation.lifting import lifting_pays
from skewinterp.rings import jit

SOURCE = "k*z^5 + (1 - i)*z^2 + j*z + 2"


def crowded(R):
    f = R(SOURCE)
    return sampled(f, ["i", "1 + j", 2], "left"), sampled(f, ["k", "1/2 + i"], "right")


def test_elementary_polynomials_meet_one_condition_or_pair(R):
    left, right = crowded(R)
    s = interpolate(R, left, right)
    terms = s.elementary_polynomials()
    assert set(terms) == {
        (("left", 0), ("right", 0)),
        (("left", 1),),
        (("left", 2),),
        (("right", 1),),
    }
    assert close(sum(terms.values()), s.polynomial)
    for key, f in terms.items():
        own = (
            [(a, c if (side, n) in key else 0) for n, (a, c) in enumerate(conditions)]
            for side, conditions in (("left", left), ("right", right))
        )
        assert meets(f, *own)


def newton_calls(job):
    """The result of `job`, and the functions of Newton's pass or of lifting that it called."""
    calls = set()

    def record(frame, event, _):
        if os.path.basename(frame.f_code.co_filename).startswith(("newton", "lifting")):
            calls.add(frame.f_code.co_qualname)

    sys.setprofile(record)
    try:
        return job(), calls - {"Solver.__post_init__"}  # That only checks the executor.
    finally:
        sys.setprofile(None)


def large():
    """Conditions with two pairs and two full classes, enough for every shortcut to pay."""
    f, u = EXACT(random_elements(EXACT.base, 30, seed=3)), EXACT.base("1 + i - j")
    nodes = [a for a, _ in random_conditions(EXACT.base, 22)]
    turned = [u * a / u for a in nodes]
    left, right = [*nodes[:11], turned[2], 12], [*nodes[11:], *turned[:2], turned[11]]
    return sampled(f, left, "left"), sampled(f, right, "right")


@pytest.mark.parametrize("method", ["lagrange", "vandermonde"])
@pytest.mark.parametrize("sides", [["left"], ["right"], ["left", "right"]])
def test_other_methods_do_not_run_newton(monkeypatch, method, sides):
    """Newton's answer is found without kernels, whose compilation would take most of the time."""
    left, right = large()
    alone = random_conditions(EXACT.base, 20)
    given = {"left": left, "right": right} if len(sides) == 2 else {sides[0]: alone}
    monkeypatch.setattr(jit, "pays", lambda *_: False)
    newton, calls = newton_calls(lambda: interpolate(EXACT, **given))
    assert "run_pass" in calls
    monkeypatch.setattr(jit, "pays", lambda *_: True)
    assert lifting_pays(newton._plan.systems[0])
    found, calls = newton_calls(lambda: interpolate(EXACT, **given, method=method).polynomial)
    assert (found, calls) == (newton.polynomial, set())


@pytest.mark.parametrize("method", ["lagrange", "vandermonde"])
def test_other_methods_do_not_run_newton_with_a_twist(method):
    ring = named_ring("GF(2^16)[z; frobenius]")
    f, nodes = ring([ring.base(n * 331 + 7) for n in range(40)]), range(2, 1300, 83)
    given = sampled(f, nodes[::2], "left"), sampled(f, nodes[1::2], "right")
    found, calls = newton_calls(lambda: interpolate(ring, *given, method=method).polynomial)
    assert found == interpolate(ring, *given).polynomial
    assert calls <= {"rescaling"}  # The test of independence shares this choice of a power of two.


def test_lagrange_names_the_remedy_where_rounding_ruins_a_denominator():
    left, right = [(109336290.3125, 0.32), (109336291.375, 0.02)], [(109336291.1875, -0.63)]
    with pytest.raises(NonFiniteError, match='method="newton"'):
        interpolate(PolynomialRing(Floats()), left, right, method="lagrange")


def test_the_linear_system_holds_for_the_solution():
    s = interpolate(EXACT, *crowded(EXACT))
    matrix, target = s.linear_system()
    x = [
        c for coefficient in s.polynomial.coefficients for c in EXACT.base.coordinates(coefficient)
    ]
    assert len(matrix) == 20
    assert [sum(a * c for a, c in zip(row, x, strict=True)) for row in matrix] == target


def test_any_basis(R, side):
    given, basis = {side: [("i", 1), ("1 + j", "k"), (2, 0)]}, ["j*z^2 + z", "z - k", "i*z^2 + 2"]
    f = interpolate(R, **given, method="vandermonde", basis=basis).polynomial
    assert close(f, interpolate(R, **given).polynomial)
    (row,) = vandermonde_matrix(R, ["i"], side=side, basis=["j*z", "z^2"])
    assert row == [R.base("k" if side == "left" else "-k"), -1]


@pytest.mark.parametrize(
    ("basis", "message"),
    [(["z"], "basis of 2"), (["1", "z^2"], "degree below 2"), (["z + i", "j*z + k"], "dependent")],
)
def test_a_basis_that_is_none(R, basis, message):
    with pytest.raises(InputError, match=message):
        interpolate(R, {"i": 1, 2: 0}, method="vandermonde", basis=basis)


def test_the_newton_form_reads_back(R):
    s = interpolate(R, *crowded(R))
    assert sorted(step.side for step in s.newton_form.steps) == ["left"] * 3 + ["right"] * 2
    assert close(R(str(s.newton_form)), s.polynomial)


def test_adding_conditions(R):
    left, right = crowded(R)
    s = interpolate(R, left[:1])
    for side, (node, value) in [("right", c) for c in right] + [("left", c) for c in left[1:]]:
        s = s.add(node, value, side=side)
    assert close(s.polynomial, interpolate(R, left, right).polynomial)
    assert s.dimension == 2
    whole_class = s.add("j", R(SOURCE).evaluate("j", side="left"), side="left")
    assert (whole_class.size, whole_class.dimension) == (5, 0)
    assert R(SOURCE) in whole_class


def test_a_refused_condition_leaves_the_solution_usable(R):
    left, right = crowded(R)
    s = interpolate(R, left, right)
    before = s.polynomial
    with pytest.raises(InconsistentError) as caught:
        s.add(2, 0, side="right")
    assert caught.value.conditions == (("left", 2), ("right", 2))
    assert s.polynomial == before
    assert meets(s.add(3, "i", side="right").polynomial, left, [*right, (3, "i")])


class Plain(QuaternionAlgebra):
    """Without shortcuts, every product passes through `Quaternion.__mul__`."""

    shortcuts = DivisionRing.shortcuts


@pytest.fixture
def products(monkeypatch):
    """A function that counts the quaternion products of a job."""
    calls, multiply = [], Quaternion.__mul__
    monkeypatch.setattr(Quaternion, "__mul__", lambda x, y: calls.append(1) or multiply(x, y))

    def count(job, *arguments):
        calls.clear()
        job(*arguments)
        return len(calls)

    return count


def test_solving_is_quadratic_and_adding_is_linear(products):
    ring = PolynomialRing(Plain(backend("gmp").field))
    solving, adding = [], []
    for n in 10, 20:
        *conditions, first, second = random_conditions(ring.base, n + 2)
        halves = conditions[::2], conditions[1::2]
        solving.append(products(interpolate, ring, *halves))
        s = interpolate(ring, *halves).add(*first, side="left")
        adding.append(products(lambda s, c: s.add(*c, side="right").polynomial, s, second))
    assert 3 < solving[1] / solving[0] < 4.5
    assert 1.5 < adding[1] / adding[0] < 2.2


def test_adding_floats_in_a_bad_order_stays_accurate():
    conditions, s = circle_conditions(60), interpolate(FLOAT)
    for node, value in conditions:
        s = s.add(node, value, side="left")
    assert meets(s.polynomial, conditions)
