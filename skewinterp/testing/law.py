"""What a law is, and the search for a small counterexample.

A law is a function of the polynomial ring and of arguments whose names say what to draw.
A job is such a function that returns a result. It gives the law of a shortcut: the result is the
same whether the shortcut is taken at every size or at none.
"""

import functools
import inspect
import warnings
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any
from unittest import mock

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from skewinterp.algorithms.matrices.matrix import By, Matrix
from skewinterp.errors import AccuracyWarning, SkewInterpError
from skewinterp.notation import brief
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.protocols import Element
from skewinterp.rings.shortcuts import Shortcuts
from skewinterp.testing import strategies

Ring = PolynomialRing[Element]
Law = Callable[..., object]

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

_CONDITIONS: dict[object, Callable[[Ring], object]] = {}
"""For each law that is not meant for every ring, the test of whether it applies."""

MATRIX_SHORTCUTS = "matrix_product", "solve_regular", "eliminate"
"""The shortcuts for matrices of coefficients, which ignore the twist."""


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


def only_if(condition: Callable[[Ring], object]) -> Callable[[Law], Law]:
    """A decorator that keeps a law to the rings that meet a condition."""

    def restrict(law: Law) -> Law:
        _CONDITIONS[law] = condition
        return law

    return restrict


def run(law: Law, ring: Ring, examples: int) -> None:
    """Raise `ConformanceError` if the law fails, or if it raises anything itself."""
    names = list(inspect.signature(law).parameters)[1:]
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
        law(ring, **example)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", AccuracyWarning)
            attempt()
    except (MemoryError, TimeoutError):
        raise  # These come from the machine or from a deadline, and say nothing about the law.
    except Exception as error:
        title = law.__name__.replace("_", " ")
        shown = ", ".join(f"{name} = {brief(x, 600)}" for name, x in sorted(last.items()))
        cause = error if isinstance(error, AssertionError) else repr(error)
        message = f'{ring} breaks the law "{title}"{f" at {shown}" * bool(last)}: {cause}'
        raise ConformanceError(message, title, last) from error


def require(condition: object, failure: str) -> None:
    """`assert`, which also holds under python -O."""
    if not condition:
        raise AssertionError(failure)


def agree(ring: Ring, x: Any, *others: Any) -> None:
    """Require elements or polynomials to be equal; if inexact, to 1,000 times the tolerance.

    Matrices, lists and tuples are compared entry by entry. A Python float is a log norm, and may
    be off by 2, since the largest coordinate serves as a norm just as well as the length.
    """
    base = ring.base
    for y in others:
        if isinstance(x, Matrix):
            require(x.shape == y.shape, f"the shape is {x.shape}, not {y.shape}")
            agree(ring, x.rows, y.rows)
        elif type(x) in (list, tuple):  # A named tuple may be a user's element.
            for pair in zip(x, y, strict=True):
                agree(ring, *pair)
        elif type(x) is float:
            require(abs(x - y) <= 2, f"a log norm is {y}, not {x}")
        elif base.exact:
            require(x == y, f"{brief(x)} != {brief(y)}")
        else:
            f, g = (h if isinstance(h, Polynomial) else Polynomial(ring, [h]) for h in (x, y))
            scale = 10 + base.largest([base.one, *f.coefficients, *g.coefficients])
            close = all(base.negligible(c, scale) for c in (f - g).coefficients)
            require(close, f"{brief(x)} is not close to {brief(y)}")


def require_popov(form: Matrix[Any], shifts: Sequence[int], by: By) -> None:
    """Require the shape of a Popov form."""
    rows = (form if by == "rows" else form.transpose()).rows
    keys = [[(f.degree + shifts[j], j) for j, f in enumerate(row) if f] for row in rows]
    columns = [max(own)[1] for own in keys if own]
    require(all(keys[: len(columns)]) and columns == sorted(set(columns)), "pivots are misplaced")
    for n, j in enumerate(columns):
        pivot, rest = rows[n][j], (row[j] for k, row in enumerate(rows) if k != n)
        require(pivot.leading_coefficient == pivot.ring.base.one, "a pivot is not monic")
        require(all(f.degree < pivot.degree for f in rest), "a column is not reduced")


def require_popov_certificate(
    matrix: Matrix[Any], result: tuple[Matrix[Any], Matrix[Any]], shifts: Sequence[int], by: By
) -> None:
    """Require that the P of (P, U) has Popov's shape, and the same module as `matrix`."""
    form, unit = result
    require_popov(form, shifts, by)
    if by == "rows":
        there, back = unit * matrix, form.solve_left(matrix) * form
    else:
        there, back = matrix * unit, form * form.solve_right(matrix)
    require(there == form and back == matrix, "the form generates another module")
    require(unit.determinant().degree == 0, "the transformation has no inverse")


def _shortcuts_for(ring: Ring, operation: str) -> Shortcuts[Element]:
    """The shortcuts that are asked for `operation`."""
    return ring.base.shortcuts(None) if operation in MATRIX_SHORTCUTS else ring.core.shortcuts


def _against_default(operation: str, job: Law) -> Law:
    """The law that `job` gives the same with this one shortcut at every size, and with none."""

    def only_this(shortcuts: Shortcuts[Element], name: str, work: int) -> bool:
        return name == operation and name in shortcuts.thresholds and work > 0

    @functools.wraps(job)
    def law(ring: Ring, **example: object) -> None:
        kind = type(_shortcuts_for(ring, operation))  # A job may make further instances.
        with mock.patch.object(kind, "pays", return_value=False):
            default = job(ring, **example)
        with mock.patch.object(kind, "pays", only_this):
            agree(ring, default, job(ring, **example))

    law.__name__ = f"shortcut_{operation}_agrees_with_its_default"
    return law


def applicable(module: ModuleType, ring: Ring) -> list[Law]:
    """The laws for `ring`: the public functions of `module`, and one for each of its `JOBS`."""

    def applies(f: object) -> object:
        return f not in _CONDITIONS or _CONDITIONS[f](ring)

    own = (f for f in vars(module).values() if inspect.getmodule(f) is module)
    laws = [f for f in own if not f.__name__.startswith("_") and applies(f)]
    for operation, job in module.JOBS.items():
        if operation in _shortcuts_for(ring, operation).thresholds and applies(job):
            laws.append(_against_default(operation, job))
    return laws
