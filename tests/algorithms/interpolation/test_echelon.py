"""Reduction by an echelon basis, against a search through a whole coset."""

import itertools
import random

import pytest
from support import GF4

from skewinterp import PolynomialRing
from skewinterp.algorithms.ideals.linear_congruence import EchelonBasis


@pytest.mark.parametrize("count", range(5))
def test_a_coset_has_one_remainder_and_no_member_of_lower_degree(count):
    ring, draw = PolynomialRing(GF4), random.Random(count)
    for _ in range(20):
        f, *spanning = (
            ring([GF4.random_element(draw) for _ in range(draw.randint(1, 4))])
            for _ in range(count + 1)
        )
        choices = itertools.product((0, 1), repeat=count)
        coset = [sum(itertools.compress(spanning, chosen), f) for chosen in choices]
        (found,) = set(map(EchelonBasis(spanning, 4).reduce, coset))
        assert found in coset
        assert found.degree == min(g.degree for g in coset)
