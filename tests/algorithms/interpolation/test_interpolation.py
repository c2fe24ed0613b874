import pickle

import pytest
from support import EXACT, RINGS, cases, close, meets, random_conditions, sampled

from skewinterp import (
    BiIdeal,
    InconsistentError,
    InputError,
    QuasiIdeal,
    UnsupportedError,
    interpolate,
    named_ring,
    value_in_class,
)

CASES = cases("quaternion_problems.json")
SOLVABLE = [case for case in CASES if case["consistent"]]
each = {"argnames": "case", "ids": lambda case: case["name"]}


@pytest.mark.parametrize("method", ["newton", "lagrange", "vandermonde"])
@pytest.mark.parametrize(argvalues=SOLVABLE, **each)
def test_reference_solutions(R, case, method):
    s = interpolate(R, case["left"], case["right"], method=method)
    assert (s.size, s.dimension, len(s.basis)) == (case["size"], *[case["dimension"]] * 2)
    assert close(s.polynomial, case["polynomial"])


@pytest.mark.parametrize(argvalues=[case for case in CASES if not case["consistent"]], **each)
def test_reference_conflicts_are_named_and_can_be_mended(R, case):
    with pytest.raises(InconsistentError, match="would need to be") as caught:
        interpolate(R, case["left"], case["right"])
    named = caught.value.conditions

    def part(kept):
        return {side: [case[side][n] for s, n in kept if s == side] for side in ("left", "right")}

    with pytest.raises(InconsistentError):
        interpolate(R, **part(named))
    for dropped in named:
        assert interpolate(R, **part(set(named) - {dropped})).size > 0
    side, _, n, *_ = str(caught.value).split()
    mended = part(set(named) - {(side, int(n))})
    mended[side].append((case[side][int(n)][0], caught.value.needed))
    assert meets(interpolate(R, **mended).polynomial, **mended)


@pytest.mark.parametrize(argvalues=SOLVABLE, **each)
def test_lowest_degree(R, case):
    f = interpolate(R, case["left"], case["right"]).lowest_degree()
    assert f.degree == case["lowest_degree"]
    assert meets(f, case["left"], case["right"])
    if R.base.exact:
        assert EXACT.convert(f) == interpolate(EXACT, case["left"], case["right"]).lowest_degree()


@pytest.mark.parametrize(argvalues=SOLVABLE, **each)
def test_every_member_of_the_set_is_a_solution(R, case):
    s = interpolate(R, case["left"], case["right"])
    parameters, h = range(1, s.dimension + 1), R("j*z + 1/4")
    f = s.solution(parameters, h)
    assert meets(f, case["left"], case["right"])
    assert f in s
    assert f - s.polynomial in s.homogeneous
    found, multiplier = s.parameters(f)
    assert [float(t) for t in found] == pytest.approx(list(parameters))
    assert close(multiplier, h, 1e-8)


def test_a_conflict_says_what_value_was_needed():
    with pytest.raises(InconsistentError) as caught:
        interpolate(EXACT, left=[(2, 7), ("i", "i"), ("j", "j"), ("k", 5)])
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.conditions == (("left", 1), ("left", 2), ("left", 3))
    assert error.needed == EXACT.base("k")
    assert "left condition 3 (at k) conflicts with" in str(error)
    assert isinstance(error, ValueError)


def test_the_canonical_shift(R, H):
    a, b, source = H("1 + i + j"), H("1 - j + k"), R("k*z^3 + (1 - i)*z + 2")
    left, right = sampled(source, [a, 2], "left"), sampled(source, [b, "3i"], "right")
    f = interpolate(R, left, right).polynomial
    wanted = (2 * a.imag) ** -1 * (left[0][1] - right[0][1])
    assert close(f.backward_shift(a, side="left").evaluate(b, side="right"), wanted)


@pytest.mark.parametrize("method", ["newton", "lagrange", "vandermonde"])
def test_prescribed_shifts_pick_one_solution(R, method):
    f = R("k*z^3 + (1 - i)*z + 2")
    left, right = sampled(f, ["i", "1 + j"], "left"), sampled(f, ["j", "1 + k"], "right")
    shifts = {
        (a, b): f.backward_shift(a, side="left").evaluate(b, side="right")
        for (a, _), (b, _) in zip(left, right, strict=True)
    }
    s = interpolate(R, left, right, shifts=shifts, method=method)
    assert close(s.polynomial, f)
    assert s.basis == ()
    assert s.homogeneous == BiIdeal(s.left_minimal, s.right_minimal)
    assert f + interpolate(R, left, right).basis[0] not in s
    assert interpolate(R, left, right, shifts=list(shifts.items())[:1]).dimension == 2


def test_impossible_shifts():
    data = {"left": {"i": 0}, "right": {"j": 0, 2: 0}}
    with pytest.raises(InconsistentError, match="the shift 1 conflicts"):
        interpolate(EXACT, **data, shifts={("i", "j"): 1})
    with pytest.raises(UnsupportedError, match="not a pair"):
        interpolate(EXACT, **data, shifts={("i", 2): 1})


def test_the_homogeneous_solutions(R):
    s = interpolate(R, left={"i": 1}, right={"j": 1})
    assert isinstance(s.homogeneous, QuasiIdeal)
    assert s.homogeneous == QuasiIdeal(R("z - i"), R("z - j"))


def test_values_in_a_class(R, side):
    f = R("(1 + j)*z^4 - k*z + 3i")
    known = {side: sampled(f, ["1 + 3i + 4j", "1 - 5k"], side)}
    for wanted in "left", "right":
        found = value_in_class(R, "1 + 4j - 3k", side=wanted, **known)
        assert close(found, f.evaluate("1 + 4j - 3k", side=wanted))
    with pytest.raises(InputError, match="not two distinct conjugates"):
        value_in_class(R, "i", side=side, **known)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"left": [("i", 1), ("j", "1 +")]}, ValueError, "left condition 1: cannot read"),
        ({"right": [("i", 1, 2)]}, ValueError, "right condition 0: expected a pair"),
        ({"left": [(1, 2, 10**5000)]}, InputError, "expected a pair"),
        ({"left": ["ij"]}, ValueError, "expected a pair"),
        ({"left": 5}, TypeError, "as a mapping or as pairs"),
        ({"left": {0.1: 1}}, TypeError, r'"0.1".*convert'),
        ({"left": {RINGS["float"].base("i"): 1}}, TypeError, "convert"),
        ({"method": "simpson"}, ValueError, "unknown method"),
    ],
)
def test_bad_problems(arguments, error, message):
    with pytest.raises(error, match=message):
        interpolate(EXACT, **arguments)


def test_bad_uses_of_a_solution_set():
    s = interpolate(EXACT, left={"i": 1}, right={"j": 1})
    with pytest.raises(InputError, match="expected 2 parameters"):
        s.solution([1])
    with pytest.raises(InputError, match="list of parameters"):
        s.solution("12")
    with pytest.raises(InputError, match="ground field"):
        s.solution([1, "i"])
    with pytest.raises(InputError, match="not a solution"):
        s.parameters("z")
    with pytest.raises(TypeError, match="expected a PolynomialRing"):
        interpolate(EXACT.base, {"i": 1})


@pytest.mark.parametrize("name", ["polynomial", "basis", "size", "problem", "newton_form"])
def test_the_parts_of_a_set_are_read_only(R, name):
    with pytest.raises(AttributeError, match=name):
        setattr(interpolate(R, left={"i": 1}, right={"j": 1}), name, None)


def test_the_order_of_pairs_does_not_change_a_set():
    left, right = [("i", 0), ("1 + j", 0)], [("j", 0), ("1 + k", 0)]
    assert interpolate(EXACT, left, right) == interpolate(EXACT, left[::-1], right)


def test_solution_sets_pickle(R):
    conditions = random_conditions(R.base, 4)
    s = interpolate(R, conditions[:2], conditions[2:])
    assert pickle.loads(pickle.dumps(s)) == s


def test_a_field_is_known_to_commute_without_its_basis(monkeypatch):
    ring = named_ring("QQ[a]/(a^8 - 2)")
    monkeypatch.setattr(type(ring.base), "basis", lambda _: pytest.fail("the basis was listed"))
    assert interpolate(ring, {0: 0, "a": "a^2", 1: 1}).polynomial == ring("z^2")
