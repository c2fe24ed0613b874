"""Run the sweep on several processes. It exits with 1 if a case disagrees in silence."""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Each process has a core of its own.


def main():
    from sweep.driver import OPERATIONS, run, table

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=1000, help="the number of cases")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--only", nargs="+", choices=OPERATIONS, default=OPERATIONS, metavar="NAME")
    parser.add_argument("--workers", type=int, help="processes; by default one for each core")
    parser.add_argument(
        "--case", type=int, help="run this case alone, and show its inputs and traceback"
    )
    parser.add_argument("--alarms", action="store_true", help="list the false alarms too")
    options = parser.parse_args()
    job = partial(run, operations=tuple(options.only))
    if options.case is not None:
        result = job(options.case, verbose=True)
        print(f"{result.operation}, {result.setting}: {result.outcome}\n{result.detail}")
        return int(result.outcome == "silent")
    with ProcessPoolExecutor(options.workers) as pool:
        numbers = range(options.first, options.first + options.count)
        results = list(pool.map(job, numbers, chunksize=100))
    print(table(results))
    for r in results:
        if r.outcome == "silent" or (options.alarms and r.outcome == "false alarm"):
            print(f"case {r.number}, {r.outcome}: {r.operation}, {r.setting}: {r.detail[:160]}")
    return int(any(r.outcome == "silent" for r in results))


if __name__ == "__main__":
    sys.exit(main())
