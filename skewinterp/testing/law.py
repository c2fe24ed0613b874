"""Laws, and the search for a small counterexample.

A law is a function of the polynomial ring and of arguments whose names say what to draw.
"""

import inspect
import warnings
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from skewinterp.errors import AccuracyWarning, SkewInterpError
from skewinterp.notation import brief
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings import protocols
from skewinterp.rings.protocols import Element
from skewinterp.testing import strategies

Ring = PolynomialRing[Element]
Poly = Polynomial[Element]
C = TypeVar("C")
Check = Callable[..., None]

_DRAWN: dict[str, Callable[[Ring], st.SearchStrategy[object]]] = {
    **dict.fromkeys("rst", strategies.scalars),
    **dict.fromkeys("abc", strategies.elements),
    "unit": lambda ring: strategies.elements(ring, non_zero=True),
    **dict.fromkeys("fgh", strategies.polynomials),
    **dict.fromkeys("pq", lambda ring: strategies.polynomials(ring, 2, non_zero=True)),
    "nodes": lambda ring: strategies.equivalent_nodes(ring, 3),
    "problem": strategies.problems,
    "solvable": strategies.solvable_problems,
    "side": strategies.sides,
}
"""For each name that an argument of a law may have, the strategy that draws it from a ring."""


class ConformanceError(SkewInterpError, AssertionError):
    """A backend breaks a law.

    Attributes:
        law: The name of the law.
        example: A small counterexample, as the law's arguments by name.
    """

    def __init__(
        self, message: str, law: str = "", example: dict[str, object] | None = None
    ) -> None:
        super().__init__(message)
        self.law, self.example = law, example or {}


class Law(NamedTuple):
    """A check, and the rings that it is for."""

    check: Check
    applies: Callable[[Ring], bool] = lambda _: True

    @property
    def name(self) -> str:
        return self.check.__name__.replace("_", " ")

    def run(self, ring: Ring, examples: int) -> None:
        """Raise `ConformanceError` if the law fails, or if it raises anything itself."""
        names = list(inspect.signature(self.check).parameters)[1:]
        last: dict[str, object] = {}

        @settings(
            max_examples=examples,
            derandomize=True,
            deadline=None,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            phases=(Phase.generate, Phase.shrink),
        )
        @given(st.fixed_dictionaries({name: _DRAWN[name](ring) for name in names}))
        def attempt(example: dict[str, object]) -> None:
            last.update(example)
            self.check(ring, **example)

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", AccuracyWarning)
                attempt()
        except (MemoryError, TimeoutError):
            raise  # These come from the machine or from a deadline, and say nothing about the law.
        except Exception as error:
            shown = ", ".join(f"{name} = {brief(x, 600)}" for name, x in sorted(last.items()))
            cause = error if isinstance(error, AssertionError) else repr(error)
            message = f'{ring} breaks the law "{self.name}"{f" at {shown}" * bool(last)}: {cause}'
            raise ConformanceError(message, self.name, last) from error


class Laws(list[Law]):
    """A list that collects laws, as a decorator."""

    def __call__(
        self, applies: Callable[[Ring], bool] = lambda _: True
    ) -> Callable[[Check], Check]:
        def register(check: Check) -> Check:
            self.append(Law(check, applies))
            return check

        return register


def quaternionic(ring: Ring) -> bool:
    """Whether the paper's formulas apply."""
    return ring.core.quaternionic


def finite(ring: Ring) -> bool:
    """Whether two-sided problems can be solved, and checked by linear algebra."""
    return ring.core.finite


def two_sided(ring: Ring) -> bool:
    """Whether the twist has an inverse, so that there is a left side."""
    return ring.core.view("left").available


def offers(capability: type) -> Callable[[Ring], bool]:
    """The test of whether a ring's base has a capability."""
    return lambda ring: protocols.has(ring.base, capability)


def offered(ring: Ring, capability: type[C]) -> C:
    """The base, as one with the capability."""
    return protocols.require(ring.base, capability, "this law")


def require(condition: object, failure: str) -> None:
    """`assert`, which also holds under python -O."""
    if not condition:
        raise AssertionError(failure)


def agree(ring: Ring, first: Element, *others: Element) -> None:
    """Require elements or polynomials to be equal; if inexact, to 1,000 times the tolerance."""
    base = ring.base
    for other in others:
        if base.exact:
            require(first == other, f"{brief(first)} != {brief(other)}")
            continue
        f, g = (x if isinstance(x, Polynomial) else Polynomial(ring, [x]) for x in (first, other))
        scale = 10 + base.largest([base.one, *f.coefficients, *g.coefficients])
        close = all(base.negligible(c, scale) for c in (f - g).coefficients)
        require(close, f"{brief(first)} is not close to {brief(other)}")
