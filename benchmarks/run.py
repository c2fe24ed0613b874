"""Time skewinterp beside its peers, compare the answers, and print a Markdown table.

Usage: python benchmarks/run.py [exact] [float] [product] [twisted] [growth] [start]
"""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import galois
import numpy as np
import peers
import problems
from timing import best

from skewinterp import FiniteField, Polynomial, PolynomialRing, backend, gcd, interpolate

EXACT, FLOAT = PolynomialRing(backend("gmp")), PolynomialRing(backend("float"))


def warm(job: Callable[[], Any]) -> tuple[float, Any]:
    """`best`, after a call that loads the kernels."""
    job()
    return best(job)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def report(
    job: str, ours: float, peer: str, theirs: float | None, target: int, note: str = ""
) -> None:
    figures = "absent | "
    if theirs is not None:
        figures = (
            f"{duration(theirs)} | {theirs / ours:.1f}×{' (missed)' * (theirs < target * ours)}"
        )
    print(f"| {job} | {duration(ours)} | {peer} | {figures} | {target}× | {note} |", flush=True)


def compare(job: str, ours: tuple[float, Any], peer: str, theirs: Any, target: int) -> None:
    if theirs is not None and theirs[1] != ours[1]:
        sys.exit(f"{job}: the answer differs from that of {peer}")
    report(job, ours[0], peer, theirs and theirs[0], target, "equal" if theirs else "")


def solver(ring: PolynomialRing, nodes: Any, values: Any, left: int) -> Callable[[], Polynomial]:
    conditions = [(ring.base(a), ring.base(c)) for a, c in zip(nodes, values, strict=True)]
    return lambda: interpolate(ring, conditions[:left], conditions[left:]).polynomial


def coordinates(f: Polynomial, kind: type) -> list[list[Any]]:
    return [list(map(kind, f.ring.base.coordinates(c))) for c in f.coefficients]


def layouts(n: int) -> list[tuple[str, int]]:
    return [(f"{n:,} left", n), (f"{n // 2:,} left + {n // 2:,} right", n // 2)]


def exact() -> None:
    for n, target in (8, 1), (32, 5), (100, 50), (128, 50):
        nodes, values = problems.exact_problem(n)
        for name, left in layouts(n):
            seconds, f = warm(solver(EXACT, nodes, values, left))
            row = f"exact, {name}", (seconds, coordinates(f, str))
            if n >= 100:
                compare(*row, "FLINT", peers.flint_solve(nodes, values, left), 10)
            compare(*row, "Sage", peers.sage("interpolate", nodes, values, left), target)


def floats() -> None:
    for (name, left), n, target in [
        (layouts(1000)[0], 1000, 5),
        *((x, 2000, 30) for x in layouts(2000)),
    ]:
        nodes, values = problems.float_problem(n)
        ours, f = warm(solver(FLOAT, nodes, values, left))
        theirs, g = peers.lapack_solve(nodes, values, left)
        misses = []
        for h in np.array(coordinates(f, float)), g:
            found = peers.horner(h, nodes[:left], "left"), peers.horner(h, nodes[left:], "right")
            misses.append(np.abs(np.vstack(found) - values).max())
        note = f"residuals {misses[0]:.0e}, {misses[1]:.0e}"
        note += " (missed)" if misses[0] > 100 * misses[1] else ""
        report(f"float, {name}", ours, "LAPACK", theirs, target, note)

    nodes, coefficients = problems.float_problem(100_000)[0], problems.float_problem(101)[1]
    ours, found = warm(partial(FLOAT(coefficients).evaluate_many, nodes, side="left"))
    theirs, wanted = best(lambda: peers.horner(coefficients, nodes, "left"))
    note = f"differ by {np.abs(found - wanted).max():.0e}"
    report("float values, degree 100 at 100,000 nodes", ours, "numpy-quaternion", theirs, 3, note)


def product() -> None:
    data = [problems.small_quaternions(1001, seed) for seed in (1, 2)]
    f, g = map(EXACT, data)
    seconds, h = warm(lambda: f * g)
    ours = seconds, coordinates(h, str)
    compare("exact product, degree 1,000", ours, "Sage", peers.sage("product", *data), 20)


def twisted() -> None:
    """Division has a dividend of twice the degree; it and the gcd are on the right side."""
    jobs = {
        "product": lambda f, g: [f * g],
        "division": lambda f, g: f.divmod(g, side="right"),
        "gcd": lambda f, g: [gcd(f, g, side="right")],
    }
    for m, degree, target in (8, 500, 20), (16, 500, 20), (64, 200, 1):
        field = FiniteField(galois.GF(2**m))
        ring = PolynomialRing(field, twist=field.frobenius())
        modulus = field.galois.irreducible_poly.coeffs.tolist()[::-1]
        for name, job in jobs.items():
            f = problems.finite_polynomial(degree * (1 + (name == "division")), 2**m, seed=1)
            g = problems.finite_polynomial(degree, 2**m, seed=2)
            seconds, results = warm(partial(job, ring(f), ring(g)))
            ours = seconds, [list(map(int, h.coefficients)) for h in results]
            theirs = peers.sage("twisted", modulus, name, f, g)
            compare(f"twisted {name}, degree {degree}, GF(2^{m})", ours, "Sage", theirs, target)


def fresh(code: str) -> tuple[float, float]:
    """Seconds and peak megabytes of `code` in a new process, from before the import."""
    peak = "open('/proc/self/status').read().split('VmHWM:')[1].split()[0]"
    script = f"from time import perf_counter as now; t = now()\n{code}\nprint(now() - t, {peak})"
    output = subprocess.check_output([sys.executable, "-c", script], cwd=peers.HERE, text=True)
    seconds, kilobytes = map(float, output.split())
    return seconds, kilobytes / 1024


def growth() -> None:
    print("\n| left conditions | time | bits of a denominator | peak memory |\n|" + " --- |" * 4)
    sizes = {"gmp": (16, 32, 64, 128, 200, 300), "float": (200, 2000, 20_000)}
    for name, n in [(key, size) for key in sizes for size in sizes[key]]:
        maker = "exact_problem" if name == "gmp" else "float_problem"
        seconds, f = warm(solver(PolynomialRing(backend(name)), *getattr(problems, maker)(n), n))
        bits = f"{f.coefficients[0].real.denominator.bit_length():,}" if name == "gmp" else ""
        _, megabytes = fresh(
            "import problems, skewinterp as s\n"
            f"s.interpolate(s.PolynomialRing(s.backend({name!r})), zip(*problems.{maker}({n})))"
        )
        print(f"| {n:,}, {name} | {duration(seconds)} | {bits} | {megabytes:.0f} MB |", flush=True)


def start() -> None:
    print("\n| import and solve 5 conditions | time |\n| --- | --- |")
    for name in "rational", "gmp", "float", "mpfr":
        ring, data = f"s.PolynomialRing(s.backend({name!r}))", problems.exact_problem(5)
        code = f"import skewinterp as s; s.interpolate({ring}, zip(*{data}))"
        print(f"| {name} | {duration(min(fresh(code)[0] for _ in range(5)))} |")


if __name__ == "__main__":
    parts = {
        "exact": exact,
        "float": floats,
        "product": product,
        "twisted": twisted,
        "growth": growth,
        "start": start,
    }
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    if not peers.SAGE.exists():
        print("Sage is absent: `make sage` installs it, or set SAGE_PYTHON.\n")
    print("| job | skewinterp | peer | its time | ratio | target | answers |\n|" + " --- |" * 7)
    for part in sys.argv[1:] or parts:
        parts[part]()
