"""The conformance kit: test a backend in one call. It needs the extra `testing`."""

from typing import TYPE_CHECKING, ClassVar

try:
    import hypothesis as _  # noqa: F401
except ImportError as error:
    raise ImportError(
        "the kit needs Hypothesis: install skewinterp with the extra [testing]"
    ) from error

from skewinterp import InconsistentError, Polynomial, Problem, interpolate
from skewinterp.rings.protocols import Element, tolerance_size
from skewinterp.testing import ring_laws
from skewinterp.testing.law import ConformanceError, Law, Ring, agree, applicable, require, run
from skewinterp.testing.strategies import (
    AnyRing,
    elements,
    equivalent_nodes,
    polynomial_ring,
    polynomials,
    problems,
    solvable_problems,
)

if TYPE_CHECKING:
    import pytest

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


def check_ring(ring: AnyRing, examples: int = 20) -> None:
    """Test a division ring, or a `PolynomialRing` with its twist, on seeded examples.

    Only the capabilities that the ring has are tested. The protocols' laws come first, then the
    algorithms, then each shortcut against its default.

    Raises:
        ConformanceError: At the first broken law, with its name and a small counterexample.
    """
    own = polynomial_ring(ring)
    for law in applicable(ring_laws, own):
        run(law, own, examples)


class RingConformance:
    """A pytest base class with one test for each law of `check_ring`.

    Attributes:
        ring: The ring under test. A subclass sets it.
        examples: The number of examples for each law.
    """

    ring: ClassVar[AnyRing]
    examples: ClassVar[int] = 20

    def pytest_generate_tests(self, metafunc: "pytest.Metafunc") -> None:
        if "law" in metafunc.fixturenames:
            laws = applicable(ring_laws, polynomial_ring(self.ring))
            metafunc.parametrize("law", laws, ids=[law.__name__ for law in laws])

    def test_law(self, law: Law) -> None:
        run(law, polynomial_ring(self.ring), self.examples)


def _outcome(ring: Ring, problem: Problem[Element]) -> tuple[str, list[Polynomial[Element]]]:
    convert = ring.base.convert
    left, right = (
        [(convert(a), convert(c)) for a, c in own] for own in (problem.left, problem.right)
    )
    try:
        s = interpolate(ring, left, right)
    except InconsistentError:
        return "inconsistent", []
    verdict = f"size {s.size}, dimension {s.dimension}"
    return verdict, [s.polynomial, s.left_minimal, s.right_minimal]


def compare_backends(first: AnyRing, second: AnyRing, examples: int = 50) -> None:
    """Solve the same problems on two backends; raise `ConformanceError` where they differ.

    Problems are drawn in the more exact ring and moved by `convert`. Results are compared in the
    less exact one.
    """
    rings = polynomial_ring(first), polynomial_ring(second)
    fine, coarse = sorted(rings, key=lambda ring: tolerance_size(ring.base))

    def backends_agree(ring: Ring, problem: Problem[Element]) -> None:
        (verdict, ours), (other, theirs) = _outcome(ring, problem), _outcome(coarse, problem)
        require(verdict == other, f"{verdict} here, but {other} in {coarse}")
        agree(coarse, list(map(coarse.convert, ours)), theirs)

    run(backends_agree, fine, examples)
