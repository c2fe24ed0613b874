"""Run the laws: in one call, under pytest, or on two backends side by side."""

from typing import Any, ClassVar

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.algorithms.interpolation.interpolate import interpolate
from skewinterp.errors import InconsistentError
from skewinterp.testing import polynomial_laws, ring_laws, solver_laws
from skewinterp.testing.law import Law, Ring, agree, require
from skewinterp.testing.strategies import AnyRing, polynomial_ring


def _laws(ring: Ring) -> list[Law]:
    laws = [*ring_laws.LAWS, *polynomial_laws.LAWS, *solver_laws.LAWS]
    return [law for law in laws if law.applies(ring)]


def check_ring(ring: AnyRing, examples: int = 20) -> None:
    """Test a division ring, or a `PolynomialRing` with its twist, on seeded examples.

    The protocol's laws come first, then the algorithms, then each shortcut against its default.

    Raises:
        ConformanceError: At the first broken law, with its name and a small counterexample.
    """
    own = polynomial_ring(ring)
    for law in _laws(own):
        law.run(own, examples)


class RingConformance:
    """A pytest base class with one test for each law of `check_ring`.

    Attributes:
        ring: The ring under test. A subclass sets it.
        examples: The number of examples for each law.
    """

    ring: ClassVar[AnyRing]
    examples: ClassVar[int] = 20

    def pytest_generate_tests(self, metafunc: Any) -> None:
        if "law" in metafunc.fixturenames:
            laws = _laws(polynomial_ring(self.ring))
            metafunc.parametrize("law", laws, ids=[law.check.__name__ for law in laws])

    def test_law(self, law: Law) -> None:
        law.run(polynomial_ring(self.ring), self.examples)


def _outcome(ring: Ring, problem: Problem[Any]) -> tuple[Any, list[Any]]:
    convert = ring.base.convert
    left, right = (
        [(convert(a), convert(c)) for a, c in own] for own in (problem.left, problem.right)
    )
    try:
        s = interpolate(ring, left, right)
    except InconsistentError:
        return "inconsistent", []
    return f"size {s.size}, dimension {s.dimension}", [
        s.polynomial,
        s.left_minimal,
        s.right_minimal,
    ]


def compare_backends(first: AnyRing, second: AnyRing, examples: int = 50) -> None:
    """Solve the same problems on two backends; raise `ConformanceError` where they differ.

    Problems are drawn in the more exact ring and moved by `convert`. Results are compared in the
    less exact one.
    """
    rings = polynomial_ring(first), polynomial_ring(second)
    fine, coarse = sorted(rings, key=lambda ring: ring.base.field.tolerance or 0)

    def backends_agree(ring: Ring, problem: Problem[Any]) -> None:
        (verdict, ours), (other, theirs) = _outcome(ring, problem), _outcome(coarse, problem)
        require(verdict == other, f"{verdict} here, but {other} in {coarse}")
        for f, g in zip(ours, theirs, strict=True):
            agree(coarse, coarse.convert(f), g)

    Law(backends_agree).run(fine, examples)
