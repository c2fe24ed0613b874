"""The multi-modular path, against exact evaluation and against dense linear algebra."""

import math
import multiprocessing
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from fractions import Fraction
from itertools import islice

import pytest
from support import EXACT, RINGS, meets, random_conditions, random_elements, sampled

from skewinterp import (
    GMPRationals,
    PolynomialRing,
    QuaternionAlgebra,
    interpolate,
    minimal_polynomial,
)
from skewinterp.algorithms.interpolation import lifting
from skewinterp.rings import jit
from skewinterp.rings.quaternions.newton_modular import QuaternionResidues, prime_block

H = EXACT.base
PRIMES = [int(p) for p in prime_block(-1, -1, (1, 1, 1, 1), 0)[:64]]


@pytest.fixture
def lucky(monkeypatch):
    """For each block that was solved, the number of primes that were kept."""
    counts, solve = [], QuaternionResidues.solve

    def counting(*arguments):
        image = solve(*arguments)
        counts.append(len(image.primes))
        return image

    monkeypatch.setattr(jit, "pays", lambda module, seconds: True)
    monkeypatch.setattr(QuaternionResidues, "solve", counting)
    return counts


def check(ring, left, right=()):
    s = interpolate(ring, left, right)
    assert s.polynomial == interpolate(ring, left, right, method="vandermonde").polynomial
    assert meets(s.polynomial, left, right)
    return s


@pytest.mark.parametrize("name", ["rational", "gmp"])
@pytest.mark.parametrize("left", [0, 15, 30])
def test_large_problems_are_lifted(name, left, lucky):
    conditions = random_conditions(RINGS[name].base, 30)
    f = check(RINGS[name], conditions[:left], conditions[left:]).polynomial
    assert lucky
    assert type(f.coefficients[0].real) is type(RINGS[name].base.one.real)


def test_pairs_and_crowded_classes(lucky):
    f, nodes = EXACT(random_elements(H, 40, seed=5)), [a for a, _ in random_conditions(H, 24)]
    turned = [H("1 + i - j") * a / H("1 + i - j") for a in nodes[:6]]
    left, right = nodes[:14] + turned[:2], nodes[14:] + turned[1:]
    s = check(EXACT, sampled(f, left, "left"), sampled(f, right, "right"))
    assert lucky
    assert s.dimension == 8
    assert meets(s.basis[-1], [(a, 0) for a in left], [(b, 0) for b in right])
    assert s.solution(*s.parameters(f)) == f


def test_fractions_and_very_long_numbers(lucky):
    conditions = [(a / (n + 2), c / 7**n) for n, (a, c) in enumerate(random_conditions(H, 25))]
    conditions[3] = H(3**50, 1, Fraction(1, 5**30), 0), H(0, 10**5000, 1, 0)
    check(EXACT, conditions[:12], conditions[12:])
    assert lucky


@pytest.mark.parametrize("squares", [(-1, 3), (2, 5), (Fraction(-2, 3), Fraction(-7, 5))])
def test_other_algebras(squares, lucky):
    ring = PolynomialRing(QuaternionAlgebra(GMPRationals(), *squares))
    conditions = random_conditions(ring.base, 26)
    check(ring, conditions[:10], conditions[10:])
    assert lucky


@pytest.mark.parametrize(
    "unlucky",
    [
        [(H(10), H(1)), (H(10 + PRIMES[0] * PRIMES[1]), H(2))],
        [(H(0, Fraction(1, PRIMES[2]), 0, 0), H(0, 0, Fraction(1, PRIMES[3]), 0))],
    ],
    ids=["nodes that meet modulo p", "p in a denominator"],
)
def test_unlucky_primes_are_left_out(unlucky, lucky):
    conditions = random_conditions(H, 24)
    check(EXACT, unlucky + conditions[:12], conditions[12:])
    assert lucky[0] == 62


def test_nodes_that_are_equivalent_modulo_a_prime_only(lucky):
    conditions = random_conditions(H, 24)
    s = check(EXACT, [("i", 1), *conditions], [(H(PRIMES[0], 0, 1, 0), 2)])
    assert (s.dimension, lucky[0]) == (0, 63)


def test_a_whole_block_may_be_unlucky(lucky, monkeypatch):
    monkeypatch.setattr(lifting.tuning, "INTEGER_TABLE_CONDITIONS", 0)
    far = H(10 + math.prod(PRIMES))
    check(EXACT, [(10, 1), (far, 2), *random_conditions(H, 4)])
    assert lucky[0] == 0


def test_a_small_answer_stops_early(lucky):
    conditions, f = random_conditions(H, 100), EXACT("k*z^2 + 1/3")
    assert interpolate(EXACT, sampled(f, [a for a, _ in conditions], "left")).polynomial == f
    assert len(lucky) == 1
    interpolate(EXACT, conditions)
    assert len(lucky) > 15


def test_an_answer_that_looks_small_at_first_is_not_believed():
    """Modulo all primes of the first block, the values are those of z."""
    conditions = [(a, a) for a, _ in random_conditions(H, 30)]
    conditions[7] = conditions[7][0], conditions[7][1] + math.prod(PRIMES)
    assert check(EXACT, conditions).polynomial.degree == 29


def test_minimal_polynomials(side, lucky):
    nodes = [a for a, _ in random_conditions(H, 30)]
    p = minimal_polynomial(EXACT, [*nodes, *islice(nodes, 3)], side=side)
    assert lucky
    assert (p.degree, p.coefficients[-1]) == (30, 1)
    assert meets(p, **{side: [(a, 0) for a in nodes]})


def test_processes_as_the_executor(lucky):
    conditions = random_conditions(H, 40)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        f = interpolate(EXACT, conditions[:20], conditions[20:], executor=pool).polynomial
    assert meets(f, conditions[:20], conditions[20:])


def test_progress_runs_to_its_end(R):
    calls = []
    conditions = random_conditions(R.base, 50 if R.base.exact else 5)
    interpolate(R, conditions, progress=lambda *call: calls.append(call))
    done = [n for n, _ in calls]
    assert done == sorted(set(done))
    assert [n == total for n, total in calls] == [False] * (len(calls) - 1) + [True]


def test_an_interrupt_cancels_the_waiting_blocks(lucky):
    futures = []

    class Lazy(Future):
        def result(self):
            self.set_result(self.task())
            return super().result()

    class Idle(Executor):
        def submit(self, task):
            futures.append(Lazy())
            futures[-1].task = task
            return futures[-1]

    def interrupt(done, total):
        if done > 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interpolate(EXACT, random_conditions(H, 128), executor=Idle(), progress=interrupt)
    assert futures[-1].cancelled()
    assert all(future.done() for future in futures)
