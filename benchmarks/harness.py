"""What the parts share: timing here and in other processes, and the rows of the table."""

import functools
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import problems
from peers import HERE, SAGE
from timing import best

import skewinterp
from skewinterp import Polynomial, PolynomialRing, backend, interpolate

EXACT, FLOAT = PolynomialRing(backend("gmp")), PolynomialRing(backend("float"))
COLUMNS = "job", "skewinterp", "peer", "its time", "ratio", "target", "answers"

Timed = tuple[float, Any]
"""Seconds, and the answer."""

_columns: tuple[str, ...] = ()


def warm(job: Callable[[], Any]) -> Timed:
    """`best`, after a call that loads the kernels."""
    job()
    return best(job)


def warm_exact(job: Callable[[], Any]) -> Timed:
    """`warm`, after a larger job: below about 80 exact conditions, one call starts no kernels."""
    _start_exact_kernels()
    return warm(job)


@functools.cache
def _start_exact_kernels() -> None:
    interpolate(EXACT, zip(*problems.exact_problem(100), strict=True))


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def row(columns: tuple[str, ...], *cells: object) -> None:
    """Print a row of a Markdown table, and first its head if it begins a new one."""
    global _columns
    if columns != _columns:
        _columns = columns
        print(f"\n| {' | '.join(columns)} |\n|" + " --- |" * len(columns))
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def report(
    job: str, ours: float, peer: str, theirs: float | None, target: float, note: str = ""
) -> None:
    """A row of times. The ratio is theirs to ours, so "within 5 times" is the target 0.2."""
    figures = "absent", ""
    if theirs is not None:
        ratio = theirs / ours
        shown = f"{ratio:.2g}" if ratio < 10 else f"{ratio:,.0f}"
        figures = duration(theirs), f"{shown}×{' (missed)' * (ratio < target)}"
    row(COLUMNS, job, duration(ours), peer, *figures, f"{target:g}×", note)


def alone(job: str, ours: float, note: str = "") -> None:
    """A row for a job that no peer can do."""
    row(COLUMNS, job, duration(ours), "none", "", "", "", note)


def compare(job: str, ours: Timed, peer: str, theirs: Timed | None, target: float) -> None:
    """`report`, after a check that the answers are equal."""
    if theirs is not None and theirs[1] != ours[1]:
        sys.exit(f"{job}: the answer differs from that of {peer}")
    report(job, ours[0], peer, theirs and theirs[0], target, "equal" if theirs else "")


def _script(setup: str, job: str, answer: str, warm_up: str) -> str:
    return (
        f"import json, problems, timing\n{setup}\n{warm_up}\n"
        f"seconds, result = timing.best(lambda: {job})\nprint(json.dumps([seconds, {answer}]))"
    )


def _elsewhere(
    python: Path | str, script: str, *folders: Path, limit: float | None = None
) -> Timed:
    script = f"import sys; sys.path[:0] = {[*map(str, folders), str(HERE)]}\n{script}"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([python, "-"], text=True, cwd=HERE, **pipes) as peer:
        try:
            output, _ = peer.communicate(script, limit)
        except subprocess.TimeoutExpired:
            peer.kill()
            raise TimeoutError from None
    if peer.returncode:
        sys.exit(f"a job in {python} has failed")
    seconds, answer = json.loads(output.splitlines()[-1])
    return seconds, answer


def here(setup: str, job: str, answer: str = "str(result)", warm_up: str = "") -> Timed:
    """Time the expression `job` in a new process, after the statements `setup` and `warm_up`.

    These see `problems` and skewinterp's public names. `answer` turns `result` into JSON.
    """
    script = _script(f"from skewinterp import *\n{setup}", job, answer, warm_up)
    return _elsewhere(sys.executable, script, Path(skewinterp.__file__).parents[1])


def sage(
    setup: str, job: str, answer: str = "str(result)", limit: float | None = None
) -> Timed | None:
    """`here`, in Sage, with the names that sage_peer.py imports; `None` if Sage is absent."""
    if not SAGE.exists():
        return None
    return _elsewhere(
        SAGE, _script(f"from sage_peer import *\n{setup}", job, answer, ""), limit=limit
    )


def fresh(code: str) -> tuple[float, float]:
    """Seconds and peak megabytes of `code` in a new process, from before the import."""
    peak = "open('/proc/self/status').read().split('VmHWM:')[1].split()[0]"
    script = f"from time import perf_counter as now; t = now()\n{code}\nprint(now() - t, {peak})"
    output = subprocess.check_output([sys.executable, "-c", script], cwd=HERE, text=True)
    seconds, kilobytes = map(float, output.split())
    return seconds, kilobytes / 1024


def solver(ring: PolynomialRing, nodes: Any, values: Any, left: int) -> Callable[[], Polynomial]:
    conditions = [(ring.base(a), ring.base(c)) for a, c in zip(nodes, values, strict=True)]
    return lambda: interpolate(ring, conditions[:left], conditions[left:]).polynomial


def coordinates(f: Polynomial, kind: type) -> list[list[Any]]:
    return [list(map(kind, f.ring.base.coordinates(c))) for c in f.coefficients]


def layouts(n: int) -> list[tuple[str, int]]:
    return [(f"{n:,} left", n), (f"{n // 2:,} left + {n // 2:,} right", n // 2)]
