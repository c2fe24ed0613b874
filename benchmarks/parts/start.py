"""The time from a new process to a first answer, in Python and on the command line."""

import problems
from harness import alone, fresh

COMMAND = """
import os
from skewinterp.cli import main
assert main(["interpolate", "../examples/two_sided.csv", "-o", os.devnull]) == 0
"""


def _row(job: str, code: str) -> None:
    alone(job, min(fresh(code)[0] for _ in range(5)), "in a new process")


def run() -> None:
    for name in "rational", "gmp", "float", "mpfr":
        ring, data = f"s.PolynomialRing(s.backend({name!r}))", problems.exact_problem(5)
        code = f"import skewinterp as s; s.interpolate({ring}, zip(*{data}))"
        _row(f"import and solve 5 conditions, {name}", code)
    _row("import the command line", "import skewinterp.cli")
    _row("`skewinterp interpolate`, 4 conditions", COMMAND)
