"""Time and memory as problems grow."""

import problems
from harness import duration, fresh, row, solver, warm_exact

from skewinterp import PolynomialRing, backend


def run() -> None:
    columns = "left conditions", "time", "bits of a denominator", "peak memory"
    sizes = {"gmp": (16, 32, 64, 128, 200, 300), "float": (200, 2000, 20_000)}
    for name, n in [(key, size) for key in sizes for size in sizes[key]]:
        maker = "exact_problem" if name == "gmp" else "float_problem"
        seconds, f = warm_exact(
            solver(PolynomialRing(backend(name)), *getattr(problems, maker)(n), n)
        )
        bits = f"{f.coefficients[0].real.denominator.bit_length():,}" if name == "gmp" else ""
        _, megabytes = fresh(
            "import problems, skewinterp as s\n"
            f"s.interpolate(s.PolynomialRing(s.backend({name!r})), zip(*problems.{maker}({n})))"
        )
        row(columns, f"{n:,}, {name}", duration(seconds), bits, f"{megabytes:.0f} MB")
