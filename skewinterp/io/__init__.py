"""Problem files, saved results, the names of rings, and values for other libraries."""

from skewinterp.io.arrays import to_numpy, to_numpy_quaternion, to_sympy
from skewinterp.io.documents import dumps, load, loads, read_nodes, read_problem, save
from skewinterp.io.rings import named_ring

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
