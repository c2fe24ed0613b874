"""Refuse, beforehand, a job that would take more than about a minute on two cores."""

from argparse import Namespace
from collections.abc import Sequence

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.interpolation.solutions.solution_set import SolutionSet
from skewinterp.algorithms.newton.bounds import height
from skewinterp.cli.inputs import Result
from skewinterp.errors import LimitError
from skewinterp.io.ring_records import Ring
from skewinterp.polynomial import Polynomial
from skewinterp.rings.fields import BigFloats, Floats
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField, require

DEADLINE = 60
MAX_ANSWER_BITS = {"newton": 1e9, "vandermonde": 8e7, "lagrange": 1e7}
MAX_FLOAT_SIZE = {"newton": 100_000, "vandermonde": 1500, "lagrange": 500}
MAX_OTHER_SIZE = {"newton": 1000, "vandermonde": 150, "lagrange": 250}
MAX_COEFFICIENT_BITS = 5e6
MAX_VALUE_BITS = 2**22
MAX_ZEROS_DEGREE = 1000


def _refuse(what: str, advice: str) -> LimitError:
    return LimitError(
        f"{what}, too much to finish in reasonable time. Use {advice}--force to go on"
    )


def _over_rationals(base: SkewField[E]) -> FiniteDimensional[E] | None:
    if isinstance(getattr(base, "field", None), RationalField):
        return require(base, FiniteDimensional, "a height")
    return None


def is_foreseen(ring: Ring) -> bool:
    """Whether the size of a problem tells its time. Other jobs run until the `DEADLINE`."""
    field = getattr(ring.base, "field", None)
    return ring.core.quaternionic and isinstance(field, RationalField | Floats | BigFloats)


def check_fit(problem: Problem[E], degree: int | None) -> None:
    """Refuse."""


def check_problem(plan: Plan[E], options: Namespace, *, whole: bool) -> None:
    """Refuse a problem whose answer would take too long; if `whole`, with its basis."""
    method, polynomials = options.method, 1 + plan.dimension * whole
    conditions = [c for system in plan.systems for c in system.conditions]
    n, other_method = len(conditions), "" if method == "newton" else "--method newton, or "
    if base := _over_rationals(plan.systems[0].ring.base):
        each = n**0.8 * sum(height(base, c.node) for c in conditions)
        bits = 4 * n * each + 4 * n * max((height(base, c.value) for c in conditions), default=0)
        too_long = n > 3 and each > MAX_COEFFICIENT_BITS
        if (
            too_long
            or bits > MAX_ANSWER_BITS[method]
            or bits * polynomials > MAX_ANSWER_BITS["newton"]
        ):
            digits = 0.6 * bits * polynomials
            what = f"the exact answer to {n:,} conditions has about {digits:.0e} digits"
            raise _refuse(what, f"{other_method}--backend float, or ")
        return
    other = plan.systems[0].ring.base
    limits = MAX_FLOAT_SIZE if isinstance(getattr(other, "field", None), Floats) else MAX_OTHER_SIZE
    if n > limits[method] or n * n * polynomials > limits["newton"] ** 2:
        raise _refuse(f"{n:,} conditions over {other}", other_method)


def check_values(result: Result, nodes: Sequence[E]) -> None:
    """Refuse exact values of enormous length."""
    f = result.polynomial if isinstance(result, SolutionSet) else result
    degree = f.degree if hasattr(f, "degree") else len(f.steps) - 1
    if base := _over_rationals(f.ring.base):
        bits = degree * max(height(base, node) for node in nodes)
        if bits > MAX_VALUE_BITS and degree > 10:
            raise _refuse(f"a value has about {0.3 * bits:.0e} digits", "--backend mpfr, or ")


def check_factoring(f: Polynomial[E], bits: int = 0) -> None:
    """Refuse to factor a polynomial of high degree."""
    if f.degree > MAX_ZEROS_DEGREE:
        raise _refuse(f"the degree is {f.degree:,}", "")
