"""Refuse, beforehand, a job that would take more than about a minute on two cores.

A job whose time no size foretells runs until the `DEADLINE`. It is refused only if it is plainly
too large: by `DOUBT` times, since it may have luck.
"""

from argparse import Namespace
from collections.abc import Sequence

from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.algorithms.problem import Problem
from skewinterp.cli import costs
from skewinterp.cli.inputs import Result
from skewinterp.cli.reports import count
from skewinterp.errors import LimitError
from skewinterp.io.ring_records import Ring
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E

DEADLINE = 60
MAX_SECONDS = 60
DOUBT = 2
MAX_FIT_BYTES = 4e9


def _duration(seconds: float) -> str:
    for unit, length in ("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60):
        if seconds >= 2 * length:
            return count(round(float(f"{seconds / length:.2g}")), unit)
    return count(round(seconds), "second")


def _check(seconds: float, what: str, *advice: str, doubt: int = 1) -> None:
    if seconds > doubt * MAX_SECONDS:
        ways = ", or ".join([*advice, "--force"])
        raise LimitError(f"{what} would take about {_duration(seconds)}. Use {ways} to go on")


def _floats(ring: Ring) -> list[str]:
    return ["--backend float"] * (ring.base.exact and costs.is_modelled(ring))


def is_foreseen(ring: Ring, *, lowest_degree: bool = False) -> bool:
    """Whether sizes tell the time. An inexact lowest degree costs by what it turns out to be."""
    return costs.is_modelled(ring) and (ring.base.exact or not lowest_degree)


def check_nodes(problem: Problem[E]) -> None:
    """Refuse early where even finding the independent conditions would take too long."""
    ring = problem.ring
    if ring.base.exact and not costs.is_modelled(ring) and not costs.is_finite(ring):
        n = sum(len({node for node, _ in side}) for side in (problem.left, problem.right))
        _check(costs.least_solve(ring, n), f"{n:,} nodes over {ring.base}", doubt=DOUBT)


def check_problem(plan: Plan[E], options: Namespace, *, whole: bool) -> None:
    """Refuse a problem whose answer would take too long; if `whole`, with P, Q and its basis."""
    price, ring = costs.prices(plan), plan.systems[0].ring
    seconds = price.newton_form if options.newton_form else getattr(price, options.method)
    advice = ["--method newton"] * (options.method != "newton")
    if options.lowest_degree:
        seconds += price.lowest_degree
    if whole:
        seconds += price.minimal_polynomials + plan.dimension * price.basis_member
    if options.full or options.output not in (None, "-") or options.format in ("json", "latex"):
        seconds += price.printing * (1 + options.lowest_degree + whole * (1 + plan.dimension))
    n = sum(len(system.conditions) for system in plan.systems)
    what = f"{count(n, 'condition')} over {ring.base}"
    if whole and plan.dimension:
        what += f", with a basis of {count(plan.dimension, 'polynomial')},"
    _check(seconds, what, *advice, *_floats(ring))


def check_fit(problem: Problem[E], degree: int | None) -> None:
    """Refuse a fit that must go on to `degree`. Without one, it may stop anywhere."""
    if degree is None:
        return
    ring, samples = problem.ring, len(problem.left) + len(problem.right)
    degree = max(0, min(degree, samples - 1))
    what = f"a fit of degree {degree:,} to {count(samples, 'sample')}"
    advice = "a lower --degree", "--residual"
    _check(costs.fit(ring, samples, degree), what, *advice, *_floats(ring), doubt=DOUBT)
    if (memory := 128 * samples * degree) > MAX_FIT_BYTES:
        raise LimitError(
            f"{what} would need about {memory / 1e9:.0f} GB. Use {advice[0]}, or --force to go on"
        )


def check_values(result: Result, nodes: Sequence[E]) -> None:
    """Refuse too many values, or exact ones of enormous length."""
    f = result.polynomial if isinstance(result, SolutionSet) else result
    degree = max(0, f.degree if hasattr(f, "degree") else len(f.steps) - 1)
    leading = f.coefficients[-1:] if isinstance(f, Polynomial) else ()
    what = f"degree {degree:,} at {count(len(nodes), 'node')}"
    advice = ["--backend mpfr"] * bool(_floats(f.ring))
    _check(costs.values(f.ring, degree, nodes, leading), what, *advice)


def check_factoring(f: Polynomial[E]) -> None:
    """Refuse to seek the zeros or factors of a polynomial of high degree."""
    _check(costs.factors(f.ring, max(f.degree, 0)), f"degree {f.degree:,}", doubt=DOUBT)


def check_approximating(f: Polynomial[E], bits: int) -> None:
    """Refuse to approximate too many zeros, or too closely."""
    what = f"approximate zeros of degree {f.degree:,}, to {bits:,} bits,"
    advice = ["fewer --bits"] * (bits > 700)
    _check(costs.approximate_zeros(f.degree, bits), what, *advice, doubt=DOUBT)
