"""Kernels: when they start, that their cache is only a cache, and that Python rounds as they do."""

import os
import subprocess
import sys

import numpy as np
import pytest
from support import FLOAT, ROOT, SIDES, circle_conditions

from skewinterp import hermite_interpolate, interpolate
from skewinterp.rings import jit

KERNEL = """
from skewinterp.rings.jit import kernel

@kernel
def double(x):
    return 2 * x
"""


def run(code, cache):
    path = os.pathsep.join(map(str, (ROOT, cache)))
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": path}
    return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).split()


def test_a_first_problem_of_a_hundred_floats_loads_no_compiler(tmp_path):
    code = """
import cmath, sys, skewinterp as s
data = {cmath.rect(1, k * cmath.pi / 50): k % 3 for k in range(100)}
found = s.interpolate(s.PolynomialRing(s.backend("float")), data)
print(found.size, *{"numba", "numpy"} & {*sys.modules})
"""
    assert run(code, tmp_path) == ["100"]


def test_a_cache_that_fails_is_left_out(tmp_path):
    for name in "sound", "emptied", "full":
        (tmp_path / f"{name}.py").write_text(KERNEL)
    code = """
import importlib, pathlib, resource, signal, numba
from skewinterp.rings import jit
import emptied, full, sound
print(sound.double(1), emptied.double(2))
(index,) = pathlib.Path(numba.config.CACHE_DIR).rglob("emptied.*.nbi")
index.write_bytes(b"")
print(importlib.reload(emptied).double(3), index.stat().st_size > 0)
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
print(full.double(4), full.double(0.5))
"""
    pytest.importorskip("resource")
    assert run(code, tmp_path) == ["2", "4", "6", "True", "8", "1.0"]


class Deadline(Exception):
    """What a user's signal handler might raise."""


@pytest.mark.parametrize("error", [TimeoutError, Deadline])
def test_a_kernel_that_raises_has_run_once(error):
    """To the caller, this is the same as a signal whose handler runs when the kernel returns."""
    increment = jit.kernel(_incrementing(error))
    x = np.zeros(1)
    with pytest.raises(error):
        increment(x)
    assert x[0] == 1


def _incrementing(error):
    names = {"error": error}
    exec("def increment(x):\n    x[0] += 1\n    raise error", names)
    return names["increment"]


def test_a_signal_during_loading_reaches_the_caller(tmp_path):
    (tmp_path / "sound.py").write_text(KERNEL)
    code = """
import pickle, signal, sound, importlib
sound.double(1)
load = pickle.load
def interrupted(file):
    pickle.load = load
    signal.raise_signal(signal.SIGINT)
for error in TimeoutError, RuntimeError, EOFError:
    def handler(*_):
        raise error
    signal.signal(signal.SIGINT, handler)
    double, pickle.load = importlib.reload(sound).double, interrupted
    try:
        double(2)
    except error:
        print("raised", double(2))
"""
    assert run(code, tmp_path) == ["raised", "4"] * 3


def test_small_jobs_add_up():
    assert [jit.pays("skewinterp.absent", 0.4, compiling=3) for _ in range(3)] == [
        False,
        False,
        True,
    ]


@pytest.mark.parametrize("switch", [0, 12])
def test_compiled_and_interpreted_agree_in_every_bit(monkeypatch, switch):
    conditions = circle_conditions(45)
    nodes = np.array([FLOAT.base.coordinates(node) for node, _ in conditions])
    paired = [*conditions[1::2], (conditions[0][0].conjugate(), conditions[0][1])]
    jets = [(node, [value, node]) for node, value in conditions[::3]]

    def results(calls):
        answers = iter([False] * calls)
        monkeypatch.setattr(jit, "pays", lambda *_: next(answers, True))
        s = interpolate(FLOAT, conditions[::2], conditions[1::2])
        answers = iter([False] * calls)
        values = [
            f.evaluate_many(nodes, side=side).tolist()
            for side in SIDES
            for f in (s.polynomial, s.newton_form)
        ]
        answers = iter([False] * calls)
        tied = interpolate(FLOAT, conditions[::2], paired).polynomial
        return (
            s.polynomial,
            values,
            tied,
            hermite_interpolate(FLOAT, jets[::2], jets[1::2]).polynomial,
        )

    assert results(switch) == results(10**4)
