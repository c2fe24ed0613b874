"""Jobs beside the plain float solve that share Newton's pass, against the release."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import problems
from harness import Timed, compare, here, release, report

_ROWS = "[list(map(float, H.coordinates(c))) for f in result for c in f.coefficients]"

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


def _near(job: str, ours: Timed, theirs: Timed | None, target: float) -> None:
    note = ""
    if theirs is not None:
        difference = np.abs(np.subtract(ours[1], theirs[1])).max() / np.abs(theirs[1]).max()
        note = f"differ by {difference:.0e}" + " (missed)" * bool(difference > 1e-9)
    report(job, ours[0], "release", theirs and theirs[0], target, note)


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
    job = _MPFR, "[interpolate(R, data[:200], data[200:]).polynomial]", _ROWS
    _near("mpfr, 200 left + 200 right", here(*job), release(*job), 3)
    job = _PAIRS, "interpolate(R, left, right).basis", _ROWS
    warm_up = "interpolate(R, left, right)"
    _near("float basis, 75 pairs", here(*job, job[1]), release(*job, warm_up), 10)
    for name, sides in ("60 left", "data"), ("30 left + 30 right", "data[:30], data[30:]"):
        job = _INNER, f"interpolate(R, {sides}).polynomial", "str(result)"
        compare(f"exact inner twist, {name}", here(*job, job[1]), "release", release(*job), 5)
    for backend, count in ("gmp", 30), ("float", 200):
        small, large = (min(_first_command(backend, n) for _ in range(3)) for n in (10, count))
        report(f"first command, {count} in {backend}", large, "10 conditions", small, 1 / 3)
