"""The time from a new process to a first answer."""

import problems
from harness import duration, fresh, row


def run() -> None:
    columns = "import and solve 5 conditions", "time"
    for name in "rational", "gmp", "float", "mpfr":
        ring, data = f"s.PolynomialRing(s.backend({name!r}))", problems.exact_problem(5)
        code = f"import skewinterp as s; s.interpolate({ring}, zip(*{data}))"
        row(columns, name, duration(min(fresh(code)[0] for _ in range(5))))
