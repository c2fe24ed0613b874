"""Every part of a solution set by lifting and by the integer table, against the generic code."""

import copy
import math
import random
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import gmpy2
import pytest
from support import EXACT, RINGS, random_conditions, random_elements, sampled

from skewinterp import (
    GMPRationals,
    PolynomialRing,
    QuasiIdeal,
    QuaternionAlgebra,
    SolutionSet,
    hermite_interpolate,
    interpolate,
    newton_form,
    tuning,
)
from skewinterp.algorithms.interpolation.newton import ReferenceTable, new_table, schedule
from skewinterp.linalg.reconstruction import INTERVALS
from skewinterp.rings.quaternions import newton_modular
from skewinterp.rings.quaternions.newton_modular import prime_block

H = EXACT.base
ALGEBRAS = [
    H,
    RINGS["rational"].base,
    QuaternionAlgebra(GMPRationals(), Fraction(-2, 3), Fraction(-7, 5)),
    QuaternionAlgebra(GMPRationals(), 2, 5),
]
WAYS = [(), ("residues", "jet_residues"), ("table", "jet_table", "expand")]


def forced(base, operations):
    """The ring that takes these shortcuts at every size, and no others."""
    ring = PolynomialRing(base)
    ring.core.shortcuts = copy.copy(ring.core.shortcuts)
    ring.core.shortcuts.thresholds = dict.fromkeys(operations, 1)
    return ring


def scene(seed, paired=0.6):
    """A polynomial, and nodes of both sides. Complex or pure ones give unusual pivots."""
    draw, base = random.Random(seed), ALGEBRAS[seed % 4]

    def element(mask=(1, 1, 1, 1)):
        return base([m * Fraction(draw.randint(1, 5), draw.choice([1, -1, 2, 3])) for m in mask])

    def turned(a):
        u = element()
        return u * a / u if draw.random() < 0.5 else a

    mask = [(1, 1, 1, 1), (1, 1, 0, 0), (0, 1, 1, 1)][seed % 3]
    left = [element(mask) for _ in range(3)]
    right = [turned(a) for a in left if draw.random() < paired] + [element(mask)]
    return PolynomialRing(base)([element() for _ in range(20)]), [*left, turned(left[0])], right


def all_parts(s):
    return s.polynomial, s.basis, s.left_minimal, s.right_minimal, s.lowest_degree()


@pytest.mark.parametrize("seed", range(12))
def test_values(seed):
    f, left, right = scene(seed)
    left, right = sampled(f, left, "left"), sampled(f, right, "right")
    results = []
    for way in WAYS:
        ring = forced(f.ring.base, way)
        s = interpolate(ring, left[1:], right).add(*left[0], side="left")
        lagrange = interpolate(ring, left, right, method="lagrange").polynomial
        terms = list(s.elementary_polynomials().items())
        results.append((all_parts(s), s.homogeneous.basis, s.newton_form.steps, terms, lagrange))
    assert results[0] == results[1] == results[2]
    assert s.homogeneous.basis == QuasiIdeal(s.left_minimal, s.right_minimal).basis
    assert SolutionSet(*all_parts(s)[:4]).lowest_degree() == s.lowest_degree()


@pytest.mark.parametrize("seed", range(12))
def test_the_steps_of_a_newton_form(seed, monkeypatch):
    f, left, right = scene(seed)
    left, right = (
        sampled(f * 7 ** (40 * seed), left, "left"),
        sampled(f * 7 ** (40 * seed), right, "right"),
    )
    generic = newton_form(forced(f.ring.base, ()), left, right)
    monkeypatch.setattr(tuning, "LIFTED_STEPS_UPDATES", 0)
    monkeypatch.setattr(ReferenceTable, "peel", lambda *_: pytest.fail("the steps were not lifted"))
    assert newton_form(forced(f.ring.base, ["residues"]), left, right).steps == generic.steps


def test_a_large_newton_form_uses_the_executor(monkeypatch):
    left, tasks = random_conditions(H, 30, seed=1), []
    generic = newton_form(EXACT, left)
    monkeypatch.setattr(tuning, "LIFTED_STEPS_UPDATES", 0)
    with ProcessPoolExecutor(1) as pool:
        submit = pool.submit
        monkeypatch.setattr(pool, "submit", lambda task: tasks.append(task) or submit(task))
        assert newton_form(forced(H, ["residues"]), left, executor=pool).steps == generic.steps
    assert any("_guess_groups" in repr(task.func) for task in tasks)


@pytest.mark.parametrize("seed", range(6))
def test_derivatives(seed):
    f, *nodes = scene(seed, paired=0.5 * (seed % 2))
    jets = [f, f.derivative(), f.derivative().derivative()]
    left, right = (
        [(a, [g.evaluate(a, side=side) for g in jets[: 3 - n % 3]]) for n, a in enumerate(own[:3])]
        for own, side in zip(nodes, ("left", "right"), strict=True)
    )
    sets = [hermite_interpolate(forced(f.ring.base, way), left, right) for way in WAYS]
    assert all_parts(sets[0]) == all_parts(sets[1]) == all_parts(sets[2])
    assert f in sets[1]


def test_a_prescribed_shift_stays_in_the_lowest_degree():
    f, left, _ = scene(0)
    right = [a.conjugate() for a in left[:3]]
    shift = f.backward_shift(left[0], side="left").evaluate(right[0], side="right")
    given = sampled(f, left[:3], "left"), sampled(f, right, "right")
    shifts = {(left[0], right[0]): shift}
    generic, lifted = (interpolate(forced(H, way), *given, shifts=shifts) for way in WAYS[:2])
    assert lifted.dimension == 4
    assert lifted.lowest_degree() == generic.lowest_degree()


def test_pivots_that_a_whole_block_of_primes_misses():
    """Modulo those primes the pair's nodes are complex, which delays a pivot."""
    product = math.prod(map(int, prime_block(-1, -1, (1, 1, 1, 1), 0)[: newton_modular.LANES]))
    a = H(0, 1, product, 0)
    given = [(a, 1), (2, "j"), (3, "k")], [(a, 1)]
    generic, lifted = (interpolate(forced(H, way), *given) for way in WAYS[:2])
    assert lifted.lowest_degree() == generic.lowest_degree()
    assert lifted.homogeneous.basis == generic.homogeneous.basis


@pytest.mark.parametrize("turns", [1, 3])
def test_the_integer_table_with_pairs_and_the_sides_in_any_order(turns):
    f, u = EXACT(random_elements(H, 20, seed=2)), H("2 + i - j")
    nodes = [a / 3 for a, _ in random_conditions(H, 9)]
    left, right = sampled(f, nodes[:7], "left"), sampled(f, [u * a / u for a in nodes[2:]], "right")
    system = interpolate(EXACT, left, right)._plan.systems[0]
    order = [*range(0, 14, turns), *(n for n in range(14) if n % turns)][::-1]
    tables = [new_table(system._replace(ring=forced(H, way))) for way in (WAYS[0], WAYS[2])]
    for position, partner in schedule(system, iter(order).__next__):
        for table in tables:
            table.peel(position, partner)
    assert type(tables[0]) is not type(tables[1])
    assert tables[0].steps() == tables[1].steps()


@pytest.mark.parametrize("a", [-1, 2, -21])
def test_blocks_hold_new_primes_and_roots(a):
    seen = []
    for number in 0, 1, INTERVALS - 1, INTERVALS:
        block = prime_block(a, 5, (1, 1, 1, 1), number).astype(int).tolist()
        for lane in range(newton_modular.LANES):
            if not block[newton_modular.UNLUCKY + lane]:
                seen.append(p := block[lane])
                assert gmpy2.is_prime(p)
                assert (block[newton_modular.ROOT + lane] ** 2 - a) % p == 0
    assert len(set(seen)) == len(seen) > 200


@pytest.mark.parametrize("base", ALGEBRAS)
def test_the_integer_table_cancels_long_factors(base):
    draw = random.Random(1)

    def element():
        return base([Fraction(draw.randint(-999, 999), draw.randint(1, 4)) for _ in range(4)])

    left, right = ([(element(), element()) for _ in range(4)] for _ in range(2))
    jets = [[(a, [c, element(), element()]) for a, c in side[:2]] for side in (left, right)]
    results = []
    for way in WAYS[0], WAYS[2]:
        ring = forced(base, way)
        s, t = interpolate(ring, left, right), hermite_interpolate(ring, *jets)
        results.append((s.polynomial, s.newton_form.steps, t.polynomial, t.right_minimal))
    assert results[0] == results[1]


@pytest.mark.parametrize("base", ALGEBRAS[::2])
def test_the_integer_table_cancels_weights_and_values_apart(base):
    draw = random.Random(2)
    nodes = [base([draw.randint(-(10**25), 10**25) for _ in range(4)]) for _ in range(8)]
    f = PolynomialRing(base)(random_elements(base, 12, seed=3))
    partner = base("1 + j") * nodes[4] / base("1 + j")
    given = sampled(f, nodes[:5], "left"), sampled(f, [*nodes[5:], partner], "right")
    generic, fast = (interpolate(forced(base, way), *given) for way in (WAYS[0], WAYS[2]))
    assert fast.polynomial == generic.polynomial
    assert fast.newton_form.steps == generic.newton_form.steps
