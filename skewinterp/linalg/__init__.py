"""Linear algebra over a ground field. The modules that need NumPy are imported on use."""

from skewinterp.linalg.elimination import Vector, echelon, independent, solve, solve_square

__all__ = ["Vector", "echelon", "independent", "solve", "solve_square"]
