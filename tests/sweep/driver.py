"""Draw a case from its seed, run it, and count the outcomes."""

import functools
import math
import time
import traceback
import warnings
from typing import NamedTuple

import skewinterp as si
from sweep import arithmetic, divisors, factors, problems  # noqa: F401  They enter the operations.
from sweep.data import Draw
from sweep.judge import OPERATIONS, Case

OUTCOMES = "agrees", "nearby", "warned", "false alarm", "refused", "silent"

FIELDS = {si.Floats(): 8, si.BigFloats(100): 1, si.BigFloats(): 1}
"""Ground fields, and how often each is drawn."""

DIMENSIONS = {4: 3, 2: 1, 1: 1}
"""The same for the quaternions, ℂ and ℝ."""

SIZES = {range(1, 4): 30, range(4, 7): 30, range(7, 11): 15}
SIZES |= {range(11, 15): 20, range(15, 25): 4, range(25, 41): 1}
"""The same for ranges of sizes."""


class Result(NamedTuple):
    number: int
    operation: str
    setting: str
    size: int
    outcome: str
    detail: str
    seconds: float


@functools.cache
def _ring(field, dimension):
    bases = {4: si.QuaternionAlgebra, 2: si.Complexes, 1: lambda own: own}
    return si.PolynomialRing(bases[dimension](field))


def _outcome(operation, case):
    """How a case ends, and the exception if there was one."""
    try:
        agreed = operation(case) is not False
    except (si.NonFiniteError, si.UnsupportedError) as error:
        return "refused", error
    except (AssertionError, si.SkewInterpError) as error:
        if isinstance(error, si.InputError) and "range" in str(error):
            return "refused", error
        return "warned" if case.warnings else "silent", error
    except Exception as error:
        return "silent", error
    if case.warnings:
        return "false alarm" if agreed and case.worst < -math.log2(10) else "warned", None
    return "agrees" if agreed else "nearby", None


def run(number, operations=tuple(OPERATIONS), verbose=False):
    """The case of this seed. The choice of `operations` decides only which one it runs."""
    draw = Draw(number)
    shares = [name for name in operations for _ in range(OPERATIONS[name].share)]
    name = shares[number % len(shares)]
    field, dimension, sizes = (
        draw.choices(list(x), list(x.values()))[0] for x in (FIELDS, DIMENSIONS, SIZES)
    )
    draw.dimension = dimension = 4 if OPERATIONS[name].quaternions_only else dimension
    case = Case(
        draw, _ring(field, dimension), _ring(si.GMPRationals(), dimension), draw.choice(sizes)
    )
    start = time.process_time()
    with warnings.catch_warnings(record=True, action="error") as case.warnings:
        warnings.simplefilter("always", si.AccuracyWarning)
        outcome, error = _outcome(OPERATIONS[name], case)
    seconds = time.process_time() - start
    notes = [str(w.message) for w in case.warnings] + ([repr(error)] if error else [])
    if verbose:
        notes += [
            *map(repr, case.inputs),
            "".join(traceback.format_exception(error)) if error else "",
        ]
    setting = f"{ {4: 'ℍ', 2: 'ℂ', 1: 'ℝ'}[dimension] } at {case.precision} bits, size {case.size}"
    return Result(number, name, setting, case.size, outcome, "\n".join(notes), seconds)


def table(results):
    """The counts by operation, in Markdown."""
    rows = {name: [r for r in results if r.operation == name] for name in OPERATIONS}
    rows |= {"sizes above 10": [r for r in results if r.size > 10], "all": results}
    lines = [("operation", *OUTCOMES, "seconds"), ("---",) * (len(OUTCOMES) + 2)]
    for name, own in rows.items():
        counts = (f"{sum(r.outcome == outcome for r in own):,}" for outcome in OUTCOMES)
        lines += [(name, *counts, f"{sum(r.seconds for r in own):.1f}")] if own else []
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
