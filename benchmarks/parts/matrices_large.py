"""The jobs of `matrices` with about ten times the work."""

from parts.matrices import exact_solve, float_solve, interpolation, normal_form

LONG = True


def run():
    normal_form("Popov", 16, 20, 10)
    normal_form("Hermite", 6, 8, 100)
    interpolation(800, 1)
    exact_solve(100)
    float_solve(650)
