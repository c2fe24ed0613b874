"""A thousand exact conditions, solved and proved in a process of their own.

CONDITIONS in the environment sets another size.
"""

import json
import os
import subprocess
import sys

from harness import duration, row
from peers import HERE

LONG = True
GIGABYTES = 8
COLUMNS = "exact, left", "time", "CPU time", "bits of a denominator", "peak memory", "check"

# Beside the library's proof, every condition is checked modulo a prime that lifting never uses.
SCRIPT = """
import json, resource, time
import problems
from skewinterp import PolynomialRing, backend, interpolate

nodes, values = problems.exact_problem({n})
assert len(nodes) == {n}
start = time.perf_counter(), time.process_time()
f = interpolate(PolynomialRing(backend("gmp")), zip(nodes, values)).polynomial
seconds, cpu = time.perf_counter() - start[0], time.process_time() - start[1]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20

p = 2**61 - 1
highest_first = [
    [int(x.numerator % p) * pow(int(x.denominator % p), -1, p) for x in f.ring.base.coordinates(c)]
    for c in reversed(f.coefficients)
]
for (a, b, c, d), value in zip(nodes, values):
    w = x = y = z = 0
    for s, t, u, v in highest_first:
        w, x, y, z = (
            (a * w - b * x - c * y - d * z + s) % p,
            (a * x + b * w + c * z - d * y + t) % p,
            (a * y + c * w + d * x - b * z + u) % p,
            (a * z + d * w + b * y - c * x + v) % p,
        )
    assert [w, x, y, z] == [part % p for part in value], "a condition is not met"
print(json.dumps([seconds, cpu, f[0].real.denominator.bit_length(), peak]))
"""


def run() -> None:
    n = int(os.environ.get("CONDITIONS", "1000"))
    output = subprocess.check_output([sys.executable, "-c", SCRIPT.format(n=n)], cwd=HERE)
    seconds, cpu, bits, peak = json.loads(output)
    memory = f"{peak:.2f} GB{' (missed)' * (peak >= GIGABYTES)}"
    row(COLUMNS, f"{n:,}", duration(seconds), duration(cpu), f"{bits:,}", memory, "all met")
