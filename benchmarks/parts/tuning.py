"""How much the constants in `skewinterp/tuning.py` matter for speed.

A constant is set to a quarter and to four times its value. A shortcut is switched off and on, at
about a quarter of its threshold, at the threshold, and at four times that.
"""

import copy
import math
import time
import warnings
from collections.abc import Callable

import numpy as np
import problems
from harness import EXACT, row

import skewinterp as si
from skewinterp import tuning
from skewinterp.rings import jit

LONG = True

Job = Callable[[], object]


def interleaved(jobs: list[Job], seconds: float = 1.5) -> list[float]:
    """The least time of each job. They take turns, so that a busy moment slows all alike."""
    least, end = [math.inf] * len(jobs), time.perf_counter() + seconds
    for turn in range(10**6):
        for n, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            least[n] = min(least[n], time.perf_counter() - start)
        if turn > 2 and time.perf_counter() > end:
            break
    return least


def vary(name: str, what: str, job: Job) -> None:
    usual = getattr(tuning, name)

    def scaled(factor: float) -> Job:
        def run() -> None:
            values = usual if isinstance(usual, tuple) else (usual,)
            new = tuple(round(x * factor) for x in values)
            setattr(tuning, name, new if isinstance(usual, tuple) else new[0])
            job()
            setattr(tuning, name, usual)

        return run

    low, middle, high = interleaved([scaled(0.25), job, scaled(4)])
    columns = "constant", "job", "time at a quarter", "time at four times"
    row(columns, name, what, f"{low / middle:.2f}", f"{high / middle:.2f}")


def switch(backend: str, operation: str, power: int, job: Callable[..., Job]) -> None:
    """`job(ring, n)` makes a job whose work is about n to this `power`."""
    on, off = rings = [si.PolynomialRing(si.backend(backend)) for _ in range(2)]
    usual = dict(on.core.shortcuts.thresholds)
    for ring in rings:
        ring.core.shortcuts = copy.copy(ring.core.shortcuts)
    on.core.shortcuts.thresholds = usual | {operation: 0}
    off.core.shortcuts.thresholds = {name: n for name, n in usual.items() if name != operation}
    gains = []
    for factor in 0.25, 1, 4:
        n = max(round((factor * usual[operation]) ** (1 / power)), 1)
        slow, fast = interleaved([job(off, n), job(on, n)], 0.4)
        gains.append(f"{slow / fast:.2f}×")
    columns = "backend", "shortcut", "gain at a quarter", "at the threshold", "at four times"
    row(columns, backend, operation, *gains)


def of_two(operation: Callable[..., object], ratio: int = 1) -> Callable[..., Job]:
    def job(ring: si.PolynomialRing, n: int) -> Job:
        f, g = ring.random_element(ratio * n, 1), ring.random_element(n, 2)
        return lambda: operation(f, g)

    return job


def values(ring: si.PolynomialRing, n: int) -> Job:
    f, nodes = ring.random_element(n, 1), ring.random_element(n - 1, 2).coefficients
    return lambda: f.evaluate_many(nodes, side="left")


def solving(backend: str, problem: tuple, left: int) -> Job:
    ring = si.PolynomialRing(si.backend(backend))
    data = list(zip(*map(ring.base.elements, problem), strict=True))
    return lambda: si.interpolate(ring, data[:left], data[left:]).polynomial


def run() -> None:
    warnings.simplefilter("ignore", si.AccuracyWarning)
    jit.pays = lambda *_: True  # The kernels run from the start.
    exact = {n: solving("gmp", problems.exact_problem(n), n) for n in (15, 64, 128)}
    for name in "LEHMER_WINDOW_BITS", "BATCH_REDUCTION_BITS", "THREADS_UPDATES":
        vary(name, "exact, 64 left", exact[64])
    for name in "LIFTING_RATIO", "TASK_UPDATES", "TASK_SIZE", "RELEASE_GIL_BITS":
        vary(name, "exact, 128 left", exact[128])
    vary("INTEGER_TABLE_CANCELS_BITS", "exact, 15 left", exact[15])
    f, g = EXACT.random_element(40, 1), EXACT.random_element(40, 2)
    vary("EUCLID_PRIMES", "exact lcm, degree 40", lambda: si.lcm(f, g, side="right"))
    vary(
        "STEPS_PER_KERNEL_CALL",
        "float, 2,000 left",
        solving("float", problems.float_problem(2000), 2000),
    )
    ring, nodes = si.named_ring("float"), np.random.default_rng(0).normal(size=(20_000, 4)) / 4
    curve = si.fit(ring, np.stack([nodes, np.sin(nodes)], axis=1)[:500], degree=15)
    vary(
        "REPLAY_BATCH_SCALARS",
        "a fit at 20,000 nodes",
        lambda: curve.evaluate_many(nodes, side="left"),
    )

    for backend in "gmp", "float":
        switch(backend, "multiply", 2, of_two(lambda f, g: f * g))
        switch(backend, "divide", 2, of_two(lambda f, g: f.divmod(g, side="right"), 2))
        switch(backend, "evaluate", 2, values)
    for euclid in si.gcd, si.xgcd, si.lcm:
        switch("gmp", euclid.__name__, 2, of_two(lambda f, g, e=euclid: e(f, g, side="right")))
