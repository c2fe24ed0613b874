"""Solution sets and the check of a result judge each condition on its own scale."""

import pytest
from support import FLOAT

from skewinterp import Complexes, Floats, PolynomialRing, Problem, SolutionSet, interpolate
from skewinterp.algorithms.interpolation.plan import plan
from skewinterp.algorithms.interpolation.solution_set import faults
from skewinterp.algorithms.problem import conditions_of

NODES = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
VALUES = {x: x**7 + x + 1 for x in NODES}


@pytest.fixture(params=[FLOAT.base, Complexes(Floats()), Floats()], ids=str)
def ring(request):
    return PolynomialRing(request.param)


def test_an_error_that_the_largest_value_would_hide_is_no_member(ring):
    s, f = interpolate(ring, VALUES), ring("z^7 + z + 1")
    bare = SolutionSet(s.polynomial, s.basis, s.left_minimal, s.right_minimal)
    for own in s, bare:
        assert f in own
        assert f + ring("1e-6") not in own


def test_verifying_names_the_small_values_that_are_missed(ring):
    problem = Problem(ring, VALUES)
    reduced = plan(problem, conditions_of(problem))
    assert list(faults(interpolate(ring, VALUES), problem, reduced)) == []
    found = list(faults(ring("z^7 + z + 934"), problem, reduced))
    assert "the polynomial misses left condition 3" in found
    assert "the polynomial misses left condition 12" not in found
