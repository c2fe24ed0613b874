"""Problem files, saved results, the names of rings, and values for other libraries."""

from skewinterp.io.arrays import to_numpy, to_numpy_quaternion, to_sympy
from skewinterp.io.naming import named_ring
from skewinterp.io.problems import read_nodes, read_problem
from skewinterp.io.saved import dumps, load, loads, save

__all__ = [
    "dumps",
    "load",
    "loads",
    "named_ring",
    "read_nodes",
    "read_problem",
    "save",
    "to_numpy",
    "to_numpy_quaternion",
    "to_sympy",
]
