"""Draw a case by its number, run it, and count the outcomes."""

import random
import time
import traceback
import warnings
from typing import NamedTuple

import skewinterp as si
from sweep import arithmetic, divisors, problems, zeros_case

OPERATIONS = {
    name: case
    for module in (arithmetic, divisors, problems, zeros_case)
    for name, case in vars(module).items()
    if getattr(case, "__module__", None) == module.__name__ and name[0] != "_"
}
OUTCOMES = "agrees", "nearby", "warned", "refused", "silent"
RINGS = {si.Floats(): 8, si.BigFloats(100): 1, si.BigFloats(): 1}
"""Ground fields, and how often each is drawn."""

SIZES = {range(1, 4): 500, range(4, 7): 380, range(7, 13): 95, range(13, 25): 18, range(25, 41): 7}
"""Sizes, and how often each range is drawn: the exact answers of large cases are dear."""


class Result(NamedTuple):
    number: int
    operation: str
    setting: str
    outcome: str
    detail: str
    seconds: float


def run(number, operations=tuple(OPERATIONS)):
    """The case of this number, which depends on nothing else but the choice of operations."""
    draw, operation = random.Random(number), operations[number % len(operations)]
    (field,), (sizes,) = (draw.choices(list(x), list(x.values())) for x in (RINGS, SIZES))
    ring, size = si.PolynomialRing(si.QuaternionAlgebra(field)), draw.choice(sizes)
    start, detail = time.process_time(), ""
    with warnings.catch_warnings(action="error", category=si.AccuracyWarning):
        try:
            outcome = "nearby" if OPERATIONS[operation](draw, ring, size) is False else "agrees"
        except si.AccuracyWarning:
            outcome, detail = "warned", traceback.format_exc()
        except (si.NonFiniteError, si.UnsupportedError, si.InputError) as error:
            declined = not isinstance(error, si.InputError) or "range" in str(error)
            outcome, detail = "refused" if declined else "silent", traceback.format_exc()
        except Exception:
            outcome, detail = "silent", traceback.format_exc()
    seconds = time.process_time() - start
    return Result(number, operation, f"{field}, size {size}", outcome, detail, seconds)


def table(results):
    """The counts by operation, in Markdown."""
    rows = {name: [r for r in results if r.operation == name] for name in OPERATIONS}
    lines = [("operation", *OUTCOMES, "seconds"), ("---",) * (len(OUTCOMES) + 2)]
    for name, own in (rows | {"all": results}).items():
        counts = (f"{sum(r.outcome == outcome for r in own):,}" for outcome in OUTCOMES)
        lines += [(name, *counts, f"{sum(r.seconds for r in own):.1f}")] if own else []
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
