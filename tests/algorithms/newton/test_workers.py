"""Executors and progress reports, for every part of a solution set."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial

import pytest
from support import EXACT, meets, random_conditions

from skewinterp import CoercionError, PolynomialRing, interpolate
from skewinterp.rings import jit
from skewinterp.rings.shortcuts import Residues, Shortcuts

H = EXACT.base
LEFT = random_conditions(H, 18)
RIGHT = [(LEFT[0][0], LEFT[0][1]), (H(11, 1), H(2))]
PARTS = {
    "P": lambda s: s.left_minimal,
    "basis": lambda s: s.basis,
    "lowest degree": lambda s: s.lowest_degree(),
    "ideal": lambda s: s.homogeneous.basis,
    "form": lambda s: s.newton_form,
    "terms": lambda s: s.elementary_polynomials(),
    "add": lambda s: s.add(12, 1, side="right").polynomial,
}


@pytest.fixture(autouse=True)
def started(monkeypatch):
    monkeypatch.setattr(jit, "pays", lambda module, seconds: True)


class Remote(Executor):
    """Runs each task at once, and passes it and its result through a pickle."""

    def __init__(self):
        self.names = []

    def submit(self, task):
        self.names.append(repr(task.func))
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(task))())))
        return future


@pytest.mark.parametrize("name", PARTS)
def test_later_parts_use_the_executor_and_report(name):
    remote, reports = Remote(), []
    s = interpolate(EXACT, LEFT, RIGHT, executor=remote, progress=lambda *at: reports.append(at))
    remote.names.clear()
    reports.clear()
    assert PARTS[name](s) == PARTS[name](interpolate(EXACT, LEFT, RIGHT))
    assert bool(remote.names) == (name != "form")
    assert all(done <= total for done, total in reports)
    assert reports[-1][0] == reports[-1][1]


def test_the_serial_work_is_shared_too():
    remote = Remote()
    interpolate(EXACT, random_conditions(H, 40), executor=remote)
    for task in "_solve", "_denominator", "Remainders", "_gcds":
        assert any(task in name for name in remote.names)


@pytest.mark.parametrize("name", PARTS)
def test_later_parts_outlive_the_executor(name):
    with ThreadPoolExecutor(1) as pool:
        s = interpolate(EXACT, LEFT, RIGHT, executor=pool)
    assert PARTS[name](s) == PARTS[name](interpolate(EXACT, LEFT, RIGHT))


def test_an_executor_that_cannot_serve_the_call_is_an_error():
    with ThreadPoolExecutor(1) as pool:
        pass
    with pytest.raises(RuntimeError, match="shutdown"):
        interpolate(EXACT, LEFT, executor=pool)
    with pytest.raises(CoercionError, match="expected an executor"):
        interpolate(EXACT, LEFT, executor=4)


def test_a_deadline_while_a_task_is_submitted_is_not_taken_for_a_shutdown():
    class Interrupted(Remote):
        errors = ()

        def submit(self, task):
            for error in self.errors:
                self.errors = ()
                raise error
            return super().submit(partial(task))

    executor = Interrupted()
    s = interpolate(EXACT, LEFT, executor=executor)
    executor.errors = [TimeoutError]
    with pytest.raises(TimeoutError):
        PARTS["P"](s)


def test_copies_leave_the_executor_and_the_callback_behind():
    with ThreadPoolExecutor(1) as pool:
        s = interpolate(EXACT, LEFT, RIGHT, executor=pool, progress=lambda *at: None)
        assert pickle.loads(pickle.dumps(s)) == copy.deepcopy(s) == s


def test_one_call_does_not_hold_up_another():
    def solve_another(done, total):
        other = pool.submit(interpolate, EXACT, {0: 1, "i": 2})
        assert other.result(timeout=30).size == 2

    with ThreadPoolExecutor(1) as pool:
        assert interpolate(EXACT, {1: 0, "j": 1}, progress=solve_another).size == 2


def test_plain_residues_serve_for_every_part():
    class Plain(Residues):
        def __init__(self, inner):
            self.inner, self.estimate = inner, inner.estimate

        def blocks(self):
            return self.inner.blocks()

        def solve(self, schedule, block):
            solved.append(block)
            return self.inner.solve(schedule, block)

        def reconstruct(self, images, margin):
            return self.inner.reconstruct(images, margin)

        def elements(self, numerators, denominator):
            return self.inner.elements(numerators, denominator)

    class Own(Shortcuts):
        def residues(self, conditions, pairs):
            return Plain(EXACT.core.shortcuts.residues(conditions, pairs))

    ring, solved = PolynomialRing(H), []
    ring.core.shortcuts = Own()
    ring.core.shortcuts.thresholds = {"residues": 1}
    s, wanted = (interpolate(R, LEFT[:5], RIGHT) for R in (ring, EXACT))
    assert solved
    for part in PARTS.values():
        assert part(s) == part(wanted)


def test_the_context_of_gmpy2_is_left_alone():
    import gmpy2

    conditions = random_conditions(H, 70)
    with gmpy2.context(precision=5, rational_division=True, trap_inexact=True) as context:
        f = interpolate(EXACT, conditions, executor=Remote()).polynomial
        assert gmpy2.get_context() is context
        assert not context.allow_release_gil
    assert meets(f, conditions[:3])


LATE = """
import threading

def late():
    threading.main_thread().join()
    from skewinterp import PolynomialRing, backend, interpolate
    from skewinterp.rings import jit
    jit.pays = lambda module, seconds: True
    conditions = [((n, 1, n % 5, 0), n % 3) for n in range(70)]
    print(interpolate(PolynomialRing(backend("gmp")), conditions).polynomial.degree)

threading.Thread(target=late).start()
"""


def test_a_thread_that_outlives_the_main_one():
    done = subprocess.run([sys.executable, "-c", LATE], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("69\n", "")
