"""A deadline and Ctrl-C stop a job, even inside a call that is deaf to signals."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")

DEAF = """
import sys
from skewinterp.cli import effort, examining, main

def factor(f):
    print("started", file=sys.stderr, flush=True)
    sum(range(10**15))

examining.factor, effort.DEADLINE = factor, 1
sys.exit(main())
"""


def start(code, *arguments):
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_the_deadline():
    with start(DEAF, "factor", "z") as process:
        assert "stopped after 1 seconds. Use --force" in process.communicate(timeout=60)[1]
    assert process.returncode == 2


def test_ctrl_c():
    listening = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with start(listening + DEAF, "factor", "z", "--force") as process:
        assert process.stderr.readline() == "started\n"
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.communicate(timeout=60)[1]
    assert process.returncode == 130


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [
        (["factor", "z^2 - 1"], 0, "p2 = z"),
        (["factor", "0"], 2, "skewinterp: error: "),
        (["fit", "-", "--backend", "float"], 0, "skewinterp: warning: "),
    ],
)
def test_results_errors_and_warnings_come_through(arguments, code, text):
    command, table = (
        [sys.executable, "-m", "skewinterp", *arguments],
        "side,node,value\nl,1,0\nl,1,1",
    )
    done = subprocess.run(command, input=table, capture_output=True, text=True)
    assert done.returncode == code
    assert text in done.stdout + done.stderr
