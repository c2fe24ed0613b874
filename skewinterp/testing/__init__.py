"""The conformance kit: test a backend in one call. It needs the extra `testing`."""

try:
    import hypothesis as _  # noqa: F401
except ImportError as error:
    raise ImportError(
        "the kit needs Hypothesis: install skewinterp with the extra [testing]"
    ) from error

from skewinterp.testing.checks import RingConformance, check_ring, compare_backends
from skewinterp.testing.law import ConformanceError
from skewinterp.testing.strategies import (
    elements,
    equivalent_nodes,
    polynomials,
    problems,
    solvable_problems,
)

__all__ = [
    "ConformanceError",
    "RingConformance",
    "check_ring",
    "compare_backends",
    "elements",
    "equivalent_nodes",
    "polynomials",
    "problems",
    "solvable_problems",
]
