"""An exact problem on a local Dask cluster, and the caller's share of the work.

CONDITIONS in the environment sets another size.
"""

import os
import sys
import time

import problems
from harness import EXACT, duration, row

from skewinterp import interpolate

LONG = True
TARGET = 0.2
COLUMNS = "on two Dask workers", "time", "workers' CPU", "caller's CPU", "its share", "answers"


def run() -> None:
    """The caller's time includes that of the scheduler, which runs in its process."""
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        print("Dask is absent: `pip install distributed` adds it.")
        return
    n = int(os.environ.get("CONDITIONS", "500"))
    conditions = list(zip(*problems.exact_problem(n), strict=True))
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:

        def clocks() -> tuple[float, float, float]:
            workers = sum(client.run(time.process_time).values())
            return time.perf_counter(), workers, time.process_time()

        executor = client.get_executor(pure=False)
        interpolate(EXACT, conditions[:100], executor=executor)  # loads the kernels
        before = clocks()
        f = interpolate(EXACT, conditions, executor=executor).polynomial
        seconds, workers, caller = (b - a for a, b in zip(before, clocks(), strict=True))
    if f != interpolate(EXACT, conditions).polynomial:
        sys.exit("the cluster's answer differs from that of threads")
    share = caller / (caller + workers)
    verdict = f"{share:.0%}{' (missed)' * (share >= TARGET)}"
    row(COLUMNS, f"{n:,} left", *map(duration, (seconds, workers, caller)), verdict, "equal")
