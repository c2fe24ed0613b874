"""Long computations: a refusal beforehand, and a progress bar meanwhile."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from skewinterp.algorithms.conditions.problem import Progress
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.newton.bounds import height
from skewinterp.errors import LimitError
from skewinterp.polynomial import Polynomial
from skewinterp.rings.fields import Floats
from skewinterp.rings.fields.rationals import RationalField

# Each limit stands where the work takes on the order of a minute, on two cores.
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


def check_problem(plan: Plan[Any], method: str, polynomials: int = 1) -> None:
    """Refuse a problem whose answer, of so many `polynomials`, would take too long."""
    base = plan.systems[0].ring.core.require_coordinates("the command line")
    conditions = [c for system in plan.systems for c in system.conditions]
    n, other_method = len(conditions), "" if method == "newton" else "--method newton, or "
    if isinstance(base.field, RationalField):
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
    limits = MAX_FLOAT_SIZE if isinstance(base.field, Floats) else MAX_OTHER_SIZE
    if n > limits[method] or n * n * polynomials > limits["newton"] ** 2:
        raise _refuse(f"{n:,} conditions over {base}", other_method)


def check_values(f: Polynomial[Any], nodes: Sequence[Any]) -> None:
    """Refuse exact values of enormous length."""
    base = f.ring.core.require_coordinates("the command line")
    if isinstance(base.field, RationalField):
        bits = f.degree * max(height(base, node) for node in nodes)
        if bits > MAX_VALUE_BITS and f.degree > 10:
            raise _refuse(f"a value has about {0.3 * bits:.0e} digits", "--backend mpfr, or ")


def check_zeros(f: Polynomial[Any]) -> None:
    """Refuse to factor a polynomial of high degree."""
    if f.degree > MAX_ZEROS_DEGREE:
        raise _refuse(f"the degree is {f.degree:,}", "")


@contextmanager
def progress_bar(delay: float = 0.5) -> Iterator[Progress | None]:
    """A callback that draws on a terminal, once `delay` seconds have passed."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    shape = "solving {bar:30} {percentage:3.0f}%"
    with tqdm(delay=delay, leave=False, bar_format=shape, mininterval=min(delay, 0.1)) as bar:

        def draw(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield draw
