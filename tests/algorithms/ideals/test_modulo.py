"""Equations modulo an ideal, class by class against plain elimination."""

import pytest
from support import EXACT, random_elements

from skewinterp.algorithms.ideals.linear_congruence import _by_elimination, solve_modulo


@pytest.mark.parametrize(
    ("p", "q", "dimension"),
    [
        ("j*z^3 + z + k", "z^5 - i*z + 2", 0),
        ("(z - i)(z - 3 - k)", "(z - 2)(z - j)(z^3 + k)", 2),
        ("(z - 1)^2 (z - i)^2", "(z - k)(z - 1)(z - j)(z - 5i)(z - i)", 8),
        ("z^2 - i", "(z^2 - j)(z^2 + 1/2)", 4),
        ("z^4 + 1", "z^4 + 1", 16),
    ],
)
def test_exact_solutions_are_those_of_elimination(p, q, dimension):
    p, q, x = EXACT(p), EXACT(q), EXACT(random_elements(EXACT.base, 7, 0))
    for target in p * x + x * q, x, EXACT.zero:
        found, kernel = solve_modulo(p, q, target)
        assert (found, kernel) == _by_elimination(p, q, target)
        assert len(kernel) == dimension
        assert (found is None) == (target == x and dimension > 0)
