"""Pivots found with the help of a prime are those over ℚ, even where the prime misleads."""

import random
from fractions import Fraction

import pytest

from skewinterp import GMPRationals, Rationals, linalg
from skewinterp.algorithms.interpolation.solution_set import _PRIME, _pivots


@pytest.mark.parametrize("field", [Rationals(), GMPRationals()])
def test_pivots_are_those_of_the_whole_echelon_form(field):
    draw, entries = random.Random(1), [0, 0, 0, 1, 1, -1, 2, Fraction(1, 2), _PRIME, _PRIME + 1]
    for n in range(300):
        choice = entries + [Fraction(1, _PRIME)] * (n % 5 == 0)
        rows = [[field(draw.choice(choice)) for _ in range(6)] for _ in range(1 + n % 4)]
        assert _pivots(field, rows) == list(linalg.echelon(field, rows))
