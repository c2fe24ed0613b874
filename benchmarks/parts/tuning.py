"""How much the constants in `skewinterp/tuning.py` matter.

- A constant of speed is set to a quarter and to four times its value.
- A threshold or a shortcut is switched off and on, at about a quarter of the threshold, at the
  threshold, and at four times that. The gain is the time without it over the time with it.
- A constant of a verdict is set to half and to twice its value, on problems with a known truth.
- A budget is spent, and timed.

Times are CPU times, unless threads are the point. CONSTANTS in the environment selects rows by
words, as in CONSTANTS="CLIFF multiply".
"""

import math
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from unittest import mock

from harness import FLOAT, duration, row
from parts import _jobs as jobs
from parts import _verdicts as verdicts
from peers import HERE

import skewinterp as si
from skewinterp import tuning
from skewinterp.rings import jit

LONG = True

VARIED = [
    # The constant; the ring, the job and its size.
    ("LEHMER_WINDOW_BITS", "gmp", jobs.interpolation, 64),
    ("BATCH_REDUCTION_BITS", "gmp", jobs.interpolation, 64),
    ("THREADS_UPDATES", "gmp", jobs.interpolation, 64),
    ("LIFTING_RATIO", "gmp", jobs.interpolation, 128),
    ("TASK_UPDATES", "gmp", jobs.interpolation, 128),
    ("TASK_SIZE", "gmp", jobs.interpolation, 128),
    ("RELEASE_GIL_BITS", "gmp", jobs.interpolation, 128),
    ("LIFTING_OVERRUN", "gmp", jobs.long_values, 40),
    ("INTEGER_TABLE_CANCELS_BITS", "gmp", jobs.interpolation, 15),
    ("EUCLID_PRIMES", "gmp", jobs.lcm, 40),
    ("STEPS_PER_KERNEL_CALL", "float", jobs.interpolation, 2000),
    ("REPLAY_BATCH_SCALARS", "float", jobs.fit_values, 20_000),
    ("FINITE_PRODUCT_MICROSECONDS", "GF(2^16)[z; frobenius]", jobs.uneven_product, 500),
    ("FINITE_PRODUCT_MICROSECONDS", "GF(5^3)[z; frobenius]", jobs.uneven_product, 500),
    ("FINITE_PRODUCT_MICROSECONDS", "GF(2^64)[z; frobenius]", jobs.uneven_product, 200),
    ("ADVICE_DEGREE_LIMIT", "float", jobs.advice, 400),
    ("USUAL_FIT_DEGREE", "float", jobs.validated_fit, 50_000),
]
THREADED = "THREADS_UPDATES", "TASK_UPDATES", "TASK_SIZE", "RELEASE_GIL_BITS"

THRESHOLDS = [
    # The constant; the ring and the job; the power of the size that the constant is compared with.
    ("SPARSE_PRODUCTS", "gmp", jobs.sparse_text, 2),
    ("SPARSE_PRODUCTS", "QQ(t)[z]", jobs.sparse_text, 2),
    ("SUBPRODUCT_NODES", "GF(2^16)[z]", jobs.values, 1),
    ("SUBPRODUCT_NODES", f"GF({2**127 - 1})[z]", jobs.values, 1),
    ("SUBPRODUCT_NODES_WORD_PRIME", f"GF({2**61 - 1})[z]", jobs.values, 1),
    ("SHORT_DIVISOR_LENGTH", "float", jobs.long_quotient, 1),
    ("PIVOTED_QUOTIENT_WORK", "float", jobs.non_multiple, 3),
    ("PIVOTED_QUOTIENT_WORK", "float", jobs.multiple, 3),
    ("PIVOTED_QUOTIENT_WORK", "mpfr", jobs.non_multiple, 3),
    ("PIVOTED_QUOTIENT_WORK", "mpfr", jobs.multiple, 3),
]

SHORTCUTS = [
    # The shortcut; its rings and the job; the work of the size n.
    ("multiply", "gmp float", jobs.product, lambda n: n**2),
    ("divide", "gmp float", jobs.division, lambda n: n**2),
    ("evaluate", "gmp float mpfr", jobs.values, lambda n: n**2),
    ("gcd", "gmp", jobs.gcd, lambda n: n**2),
    ("xgcd", "gmp", jobs.xgcd, lambda n: n**2),
    ("lcm", "gmp", jobs.lcm, lambda n: n**2),
    ("linear_factors", "gmp", jobs.linear_factors, lambda n: n**2),
    ("expand", "gmp float mpfr", jobs.expansion, lambda n: n**2 // 2),
    ("table", "gmp float mpfr", jobs.interpolation, lambda n: n**2 // 2),
    ("jet_table", "gmp float mpfr", jobs.jets, lambda n: n**2 // 2),
    ("residues", "gmp", jobs.interpolation, lambda n: n**2 // 2),
    ("jet_residues", "gmp", jobs.jets, lambda n: n**2 // 2),
    ("misses", "float mpfr", jobs.interpolation, lambda n: n**2),
    ("evaluate_form", "float mpfr", jobs.form_values, lambda n: n**2),
    ("nearest_quotient", "float", jobs.pivoted_quotient, lambda n: n**3),
    ("read_samples", "float", jobs.fit, lambda n: n),
    ("sample_space", "float", jobs.fit, lambda n: n),
    ("matrix_product", "float", jobs.matrix_product, lambda n: n**3),
    ("solve_regular", "gmp float", jobs.linear_system, lambda n: n**3),
    ("eliminate", "float", jobs.rank, lambda n: n**3),
]

DIVISORS = verdicts.sweep("gcd", "divides", "quasi_ideal", "solve_congruences")

VERDICTS = [
    # The problems and their number; each constant, with the value that switches its rule off.
    (verdicts.smooth_samples, 300, {"ESTIMATE_SLACK_BITS": math.inf}),
    (verdicts.estimated_losses, 100, {"DISTANCE_PROBES": 1}),
    (verdicts.lowest_degrees, 300, {"CLIFF_RATIO": 1, "CLIFF_BITS": 0, "SUDDEN_FALL_BITS": 0}),
    (verdicts.fits_without_degree, 200, {"NOISE_DEGREES": 1}),
    (verdicts.few_spare_samples, 200, {"SUDDEN_FALL_BITS": math.inf}),
    (verdicts.weighted_fits, 200, {"CONSTRAINT_WEIGHT": math.inf}),
    (verdicts.waves, 100, {"USUAL_FIT_DEGREE": 0}),
    (verdicts.rotations, 200, {"UNIT_LENGTH_SLACK": math.inf}),
    (verdicts.close_zeros, 300, {"SHARED_ZERO_ORDER": math.inf, "CLUSTER_ORDER": math.inf}),
    (DIVISORS, 400, {"SHARED_ZERO_ORDER": math.inf, "CLUSTER_ORDER": math.inf}),
    (verdicts.common_multiples, 60, {"EXACT_WORK_TO_IMPROVE": 0}),
]

BUDGETS = [
    # The constant; a ring, a job and a size that spend it.
    ("FIT_WORK_IN_DOUBLES", "float", jobs.hopeless_fit, 2000),
    ("FIT_WORK", "mpfr", jobs.hopeless_fit, 200),
    ("EXACT_WORK_TO_IMPROVE", "float", jobs.exact_multiple, 37),
    ("EXACT_WORK_TO_RESCUE", "float", jobs.exact_multiple, 195),
    ("GENERIC_EUCLID_SLOWDOWN", "CC", jobs.exact_multiple, 62),
]

Setting = Callable[[], AbstractContextManager[object]]


@contextmanager
def constant(name: str, value: object) -> Iterator[None]:
    """Give a constant another value, also in the modules that import it by name."""

    def assign(x: object) -> None:
        for path, module in list(sys.modules.items()):
            if path.startswith("skewinterp.") and name in vars(module):
                setattr(module, name, x)

    usual = getattr(tuning, name)
    assign(value)
    try:
        yield
    finally:
        assign(usual)


def kernels(compiled: bool) -> AbstractContextManager[object]:
    """Let the compiled kernels run from the start, or never."""

    def pays(*_: object) -> bool:
        return compiled

    return mock.patch.object(jit, "pays", pays)


def scaled(name: str, factor: float) -> Setting:
    usual = getattr(tuning, name)

    def times(x: float) -> float:
        return round(x * factor) if isinstance(x, int) else x * factor

    if name == "LIFTING_OVERRUN":  # It must stay above 1.
        return partial(constant, name, 1 + times(usual - 1))
    value = tuple(map(times, usual)) if isinstance(usual, tuple) else times(usual)
    return partial(constant, name, value)


def interleaved(
    job: jobs.Job, settings: list[Setting], seconds: float, clock=time.process_time
) -> list[float]:
    """The least time in each setting. They take turns, so that a busy moment slows all alike."""
    least, end, turns = [math.inf] * len(settings), clock() + seconds, 0
    while turns < 2 or clock() < end:
        turns += 1
        for n, setting in enumerate(settings):
            with setting():
                start = clock()
                job()
                least[n] = min(least[n], clock() - start)
    return least


def label(maker: jobs.Maker) -> str:
    return next(name for name, own in vars(jobs).items() if own is maker).replace("_", " ")


def vary(name: str, ring: str, maker: jobs.Maker, size: int) -> None:
    clock = time.perf_counter if name in THREADED else time.process_time
    settings = [scaled(name, factor) for factor in (0.25, 1, 4)]
    low, usual, high = interleaved(maker(si.named_ring(ring), size), settings, 1.5, clock)
    columns = "constant", "job", "time", "at a quarter", "at four times"
    what = f"{label(maker)}, {size:,}, {ring}"
    row(columns, name, what, duration(usual), f"{low / usual:.2f}", f"{high / usual:.2f}")


def gains(name: str, ring: str, maker: jobs.Maker, sizes: list[int], *off_and_on: Setting) -> None:
    times = (interleaved(maker(si.named_ring(ring), n), list(off_and_on), 0.2) for n in sizes)
    columns = "threshold", "job", "sizes", "gain at a quarter", "at the threshold", "at four times"
    row(columns, name, f"{label(maker)}, {ring}", sizes, *(f"{a / b:.2f}×" for a, b in times))


def cross(name: str, ring: str, maker: jobs.Maker, power: int) -> None:
    """The gain is that of the way which is taken above the threshold."""
    sizes = [round((factor * getattr(tuning, name)) ** (1 / power)) for factor in (0.25, 1, 4)]
    gains(name, ring, maker, sizes, partial(constant, name, math.inf), partial(constant, name, 0))


def switch(name: str, rings: str, maker: jobs.Maker, work: Callable[[int], int]) -> None:
    """A shortcut without a threshold is tried on the smallest jobs."""
    for ring in rings.split():
        kind = type(si.named_ring(ring).core.shortcuts)
        usual = dict(kind.thresholds)
        goals = (factor * max(usual[name], 4) for factor in (0.25, 1, 4))
        sizes = [min(range(1, 200), key=lambda n, goal=goal: abs(work(n) - goal)) for goal in goals]
        off = partial(mock.patch.object, kind, "thresholds", usual | {name: math.inf})
        on = partial(mock.patch.object, kind, "thresholds", usual | {name: 0})
        gains(name, ring, maker, sizes, off, on)


def judge(trial: verdicts.Trial, count: int, switched_off: dict[str, float]) -> None:
    def counts(setting: Setting) -> str:
        with setting():
            found = Counter(map(trial, range(count)))
        return " / ".join(str(found[outcome]) for outcome in verdicts.OUTCOMES)

    columns = "constant", "problems", " / ".join(verdicts.OUTCOMES), "at half", "at twice", "off"
    if names := list(filter(is_selected, switched_off)):
        usual = counts(scaled(names[0], 1))
    for name in names:
        settings = scaled(name, 0.5), scaled(name, 2), partial(constant, name, switched_off[name])
        what = f"{count} {trial.__name__.replace('_', ' ')}"
        row(columns, name, what, usual, *map(counts, settings))


def seconds_of(job: jobs.Job) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def report(name: str, what: str, seconds: float) -> None:
    row(("constant", "job", "time"), name, what, duration(seconds))


def spend(name: str, ring: str, maker: jobs.Maker, size: int) -> None:
    job = maker(si.named_ring(ring), size)
    seconds = seconds_of(job)
    if seconds < 3:  # Much of that may have been spent on loading.
        seconds = seconds_of(job)
    report(name, f"{label(maker)}, {size:,}, {ring}", seconds)


def interpret(name: str) -> None:
    with kernels(compiled=False):
        report(name, "40,000 products, in values", seconds_of(jobs.values(FLOAT, 200)))


def compile_anew(name: str) -> None:
    """Each job runs in a new process with an empty cache."""
    setup = (
        "import time, skewinterp.rings.jit\nfrom parts import _jobs\n"
        "skewinterp.rings.jit.pays = lambda *_: True\nring = skewinterp.named_ring('float')"
    )
    for maker in jobs.values, jobs.interpolation:
        job = f"_jobs.{maker.__name__}(ring, 20)()"
        script = f"{setup}\nt = time.process_time()\n{job}\nprint(time.process_time() - t)"
        with tempfile.TemporaryDirectory() as cache:
            empty = os.environ | {"NUMBA_CACHE_DIR": cache}
            seconds = subprocess.check_output([sys.executable, "-c", script], cwd=HERE, env=empty)
        report(name, f"compiling for {label(maker)}", float(seconds))


def is_selected(name: str) -> bool:
    return any(word in name for word in os.environ.get("CONSTANTS", "").split() or [""])


def run() -> None:
    warnings.simplefilter("ignore", si.AccuracyWarning)
    with kernels(compiled=True):
        for measure, table in (
            (vary, VARIED),
            (cross, THRESHOLDS),
            (switch, SHORTCUTS),
            (spend, BUDGETS),
            (interpret, [("INTERPRETED_PRODUCT_SECONDS",)]),
            (compile_anew, [("FLOAT_COMPILE_SECONDS",)]),
        ):
            for line in table:
                if is_selected(line[0]):
                    measure(*line)
        for line in VERDICTS:
            judge(*line)
