"""Problem files, saved results, and the quaternions of other libraries."""

from skewinterp.io.arrays import to_numpy, to_numpy_quaternion, to_sympy
from skewinterp.io.files import dumps, load, loads, read_problem, save

__all__ = [
    "dumps",
    "load",
    "loads",
    "read_problem",
    "save",
    "to_numpy",
    "to_numpy_quaternion",
    "to_sympy",
]
