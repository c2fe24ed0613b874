"""PARI, an optional extra, in a process of its own.

Loaded here, it would take over signals, print its warnings, belong to one thread, and keep a stack
and a random state. A child costs some hundredths of a second, and Ctrl-C can always stop it.
"""

import importlib.util
import re
import subprocess
import sys

from skewinterp.errors import LimitError, SkewInterpError

STACK_BYTES = 2**31

_CHILD = """
import sys
stack, sys.path[:] = int(sys.argv[1]), sys.argv[2:]
if sys.platform == "linux":
    import ctypes
    ctypes.CDLL(None).prctl(1, 9)  # PR_SET_PDEATHSIG, SIGKILL: end with the parent.
try:
    from cypari import pari
except ImportError:
    from cypari2 import Pari
    pari = Pari()
pari.allocatemem(min(2**24, stack), stack, silent=True)
pari.default("nbthreads", 1)
try:
    *_, result = map(pari, sys.stdin.read().splitlines())
    print("result", *(hex(int(n)) for n in result))
except Exception as error:
    sys.exit(" ".join(str(error).split()))
"""


def has_pari() -> bool:
    """Whether cypari is installed, or Sage's cypari2."""
    return any(map(importlib.util.find_spec, ("cypari", "cypari2")))


def run_pari(program: str, call: str) -> list[int]:
    """Evaluate a `call` that gives integers. Each paragraph of `program` defines a function."""
    paragraphs = re.sub(r"\\\\.*\n", "", program).split("\n\n")
    code = "\n".join(" ".join(text.split()) for text in (*paragraphs, call) if text.strip())
    command = [sys.executable, "-I", "-c", _CHILD, str(STACK_BYTES), *map(str, sys.path)]
    # `run` kills the child on any exception, such as KeyboardInterrupt.
    done = subprocess.run(command, input=code.encode(), capture_output=True)
    if not done.returncode:
        return [int(n, 16) for n in done.stdout.rpartition(b"result")[2].split()]
    lines = done.stderr.decode(errors="replace").splitlines()
    reason = lines[-1] if lines else f"it ended with status {done.returncode}"
    if "stack overflows" in reason:
        raise LimitError(f"PARI needs more than its stack of {STACK_BYTES:,} bytes for this job")
    raise SkewInterpError(f"PARI failed: {reason}")
