"""Jobs that share Newton's pass and have no peer: mpfr, pairs, a twist, and a first command."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import problems
from harness import alone, here, report

_MPFR = """
H = backend("mpfr"); R = PolynomialRing(H)
data = list(zip(*map(H.elements, problems.float_problem(400))))
"""

_PAIRS = """
H = backend("float"); R = PolynomialRing(H)
nodes, f = H.elements(problems.float_problem(75)[0]), R(problems.float_problem(6)[1])
u = H("1 + i + 2j")
left = [(a, f.evaluate(a, side="left")) for a in nodes]
right = [(b, f.evaluate(b, side="right")) for b in (u * a / u for a in nodes)]
import warnings; warnings.simplefilter("ignore")
"""

_INNER = """
H = backend("gmp"); R = PolynomialRing(H, twist=inner_automorphism(H("1 + 2i + j")))
data = list(zip(*map(H.elements, problems.exact_problem(60))))
"""


def _first_command(backend: str, count: int) -> float:
    """The seconds of a command that finds no compiled kernel in the cache."""
    nodes, values = problems.exact_problem(count)
    if backend == "float":
        nodes, values = (rows.tolist() for rows in problems.float_problem(count))
    text = "{} + {}i + {}j + {}k".format
    rows = [
        f"left,{text(*a)},{text(*c)}".replace("+ -", "- ")
        for a, c in zip(nodes, values, strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.csv")
        path.write_text("\n".join(["side,node,value", *rows]))
        command = [sys.executable, "-m", "skewinterp", "interpolate", path, "--backend", backend]
        environment, start = {**os.environ, "NUMBA_CACHE_DIR": folder}, time.perf_counter()
        subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start


def run() -> None:
    job = "interpolate(R, data[:200], data[200:]).size"
    alone("mpfr, 200 left + 200 right", here(_MPFR, job)[0])
    job = "len(interpolate(R, left, right).basis)"
    alone("float basis, 75 pairs", here(_PAIRS, job, warm_up=job)[0])
    for name, sides in ("60 left", "data"), ("30 left + 30 right", "data[:30], data[30:]"):
        job = f"interpolate(R, {sides}).polynomial.degree"
        alone(f"exact inner twist, {name}", here(_INNER, job, warm_up=job)[0])
    for backend, count in ("gmp", 30), ("float", 200):
        small, large = (min(_first_command(backend, n) for _ in range(2)) for n in (10, count))
        report(f"first command, {count} in {backend}", large, "10 conditions", small, 1 / 3)
