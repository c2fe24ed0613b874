"""Run PARI, an optional extra, in a process of its own.

Loaded into ours, it would take over signals, print its warnings, belong to one thread, and keep a
stack and a random state. A child costs some hundredths of a second, and can always be ended.
"""

import importlib.util
import re
import subprocess
import sys

from skewinterp.errors import LimitError, SkewInterpError

STACK_BYTES = 2**31
"""The most memory that PARI's stack may grow to."""

_GUARD = "import os, sys; os.read(0, 1); os.kill(int(sys.argv[1]), 9)"
"""A second child, which kills PARI's once the pipe from us closes: so if we are killed, too.

No thread in PARI's process could do that, since PARI holds the interpreter's lock while it works.
"""

_CHILD = """
import signal, sys
stack, sys.path[:] = int(sys.argv[1]), sys.argv[2:]
is_deaf = signal.getsignal(signal.SIGINT) == signal.SIG_IGN
try:
    from cypari import pari
except ImportError:
    from cypari2 import Pari
    pari = Pari()
signal.signal(signal.SIGINT, signal.SIG_IGN if is_deaf else signal.SIG_DFL)
pari.allocatemem(min(2**24, stack), stack, silent=True)
pari.default("nbthreads", 1)
try:
    *_, result = map(pari, sys.stdin.read().splitlines())
    print("result", *(hex(int(n)) for n in result), "end")
except Exception as error:
    sys.exit(" ".join(str(error).split()))
"""


def has_pari() -> bool:
    """Whether cypari is installed, or Sage's cypari2."""
    return any(map(importlib.util.find_spec, ("cypari", "cypari2")))


def run_pari(program: str, call: str) -> list[int]:
    """Evaluate a `call` that gives integers. Each paragraph of `program` defines a function.

    Raises:
        LimitError: If PARI's stack overflows.
        SkewInterpError: If PARI fails in another way.
    """
    paragraphs = re.sub(r"\\\\.*\n", "", program).split("\n\n")
    code = "\n".join(" ".join(text.split()) for text in (*paragraphs, call) if text.strip())
    python, pipe = [sys.executable, "-I"], subprocess.PIPE
    command = [*python, "-c", _CHILD, str(STACK_BYTES), *map(str, sys.path)]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        watch = [*python, "-S", "-c", _GUARD, str(child.pid)]
        with subprocess.Popen(watch, stdin=pipe, stderr=subprocess.DEVNULL) as guard:
            try:
                output, errors = child.communicate(code.encode())
            finally:
                child.kill()
                guard.kill()
    # The exit status is lost where SIGCHLD is ignored, so the output tells of success.
    if found := re.search(rb"result(.*) end", output):
        return [int(n, 16) for n in found[1].split()]
    lines = errors.decode(errors="replace").splitlines()
    reason = lines[-1] if lines else f"it ended with status {child.returncode}"
    if "stack overflows" in reason:
        raise LimitError(f"PARI needs more than its stack of {STACK_BYTES:,} bytes for this job")
    raise SkewInterpError(f"PARI failed: {reason}")
