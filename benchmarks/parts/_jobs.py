"""Seeded jobs for the constants of speed. Each function takes a ring and a size, and makes one."""

import math
import random
from collections.abc import Callable

import numpy as np
import problems
from parts._samples import conditions, nodes_of

import skewinterp as si
from skewinterp import PolynomialRing
from skewinterp.algorithms.ideals.divisibility import nearest_quotient, unrounded
from skewinterp.algorithms.interpolation.newton import expand
from skewinterp.rings.shortcuts import Step

Job = Callable[[], object]
Maker = Callable[[PolynomialRing, int], Job]


def _elements(ring: PolynomialRing, n: int, seed: int) -> list:
    draw = random.Random(seed)
    return [ring.base.random_element(draw) for _ in range(n)]


def _data(ring: PolynomialRing, n: int) -> list:
    problem = problems.exact_problem(n) if ring.base.exact else problems.float_problem(n)
    return list(zip(*map(ring.base.elements, problem), strict=True))


def _matrix(ring: PolynomialRing, n: int) -> si.Matrix:
    return si.Matrix(ring.base, [_elements(ring, n, seed) for seed in range(n)])


def _of_two(operation: Callable[..., object], ratio: int = 1) -> Maker:
    def maker(ring: PolynomialRing, n: int) -> Job:
        f, g = ring.random_element(ratio * n, 1), ring.random_element(n, 2)
        return lambda: operation(f, g)

    return maker


product = _of_two(lambda f, g: f * g)
division = _of_two(lambda f, g: f.divmod(g, side="right"), 2)
gcd = _of_two(lambda f, g: si.gcd(f, g, side="right"))
xgcd = _of_two(lambda f, g: si.xgcd(f, g, side="right"))
lcm = _of_two(lambda f, g: si.lcm(f, g, side="right"))
non_multiple = _of_two(lambda f, g: si.divides(g, f, side="right"), 2)
pivoted_quotient = _of_two(lambda f, g: nearest_quotient(f, g, "right"), 2)


def multiple(ring: PolynomialRing, n: int) -> Job:
    g = ring.random_element(n, 2)
    f = ring.random_element(n, 1) * g
    return lambda: si.divides(g, f, side="right")


def long_quotient(ring: PolynomialRing, n: int) -> Job:
    """The divisor has n coefficients, and the quotient enough for NumPy's shortcut."""
    f, g = ring.random_element(n + 40_000 // (n - 1) ** 2 + n, 1), ring.random_element(n - 1, 2)
    return lambda: nearest_quotient(f, g, "right")


def uneven_product(ring: PolynomialRing, n: int) -> Job:
    """Products of one polynomial of degree n with ever shorter ones."""
    f, others = ring.random_element(n, 1), [ring.random_element(n >> k, 2) for k in range(7)]
    return lambda: [f * g for g in others]


def sparse_text(ring: PolynomialRing, n: int) -> Job:
    """A product of two sums of n terms, with a quarter of the powers of z."""
    draw = random.Random(n)
    sums = (" + ".join(f"{k}*z^{k}" for k in draw.sample(range(4 * n), n)) for _ in range(2))
    text = "*".join(f"({terms})" for terms in sums)
    return lambda: ring(text)


def values(ring: PolynomialRing, n: int) -> Job:
    f, nodes = ring.random_element(n, 1), _elements(ring, n, 2)
    return lambda: f.evaluate_many(nodes, side="left")


def form_values(ring: PolynomialRing, n: int) -> Job:
    form, nodes = si.newton_form(ring, _data(ring, n)), _elements(ring, n, 2)
    return lambda: form.evaluate_many(nodes, side="left")


def interpolation(ring: PolynomialRing, n: int) -> Job:
    data = _data(ring, n)
    return lambda: si.interpolate(ring, data).polynomial


def expansion(ring: PolynomialRing, n: int) -> Job:
    steps = [Step("left", a, c) for a, c in _data(ring, n)]
    return lambda: expand(ring, steps, ring.base.one)


def long_values(ring: PolynomialRing, n: int) -> Job:
    """Values with long denominators, which the estimate of the number of primes does not know."""
    data = [(a, c / (3**150 + k)) for k, (a, c) in enumerate(_data(ring, n))]
    return lambda: si.interpolate(ring, data).polynomial


def jets(ring: PolynomialRing, n: int) -> Job:
    data = [(a, [c, a]) for a, c in _data(ring, (n + 1) // 2)]
    return lambda: si.hermite_interpolate(ring, data).polynomial


def linear_factors(ring: PolynomialRing, n: int) -> Job:
    f = si.minimal_polynomial(ring, [a for a, _ in _data(ring, n)], side="left")
    return lambda: si.factor(f)


def fit(ring: PolynomialRing, n: int) -> Job:
    data = np.stack(problems.float_problem(n), axis=1)
    return lambda: si.fit(ring, data, degree=min(n - 1, 3))


def fit_values(ring: PolynomialRing, n: int) -> Job:
    nodes = np.random.default_rng(0).normal(size=(n, 4)) / 4
    curve = si.fit(ring, np.stack([nodes, np.sin(nodes)], axis=1)[:500], degree=15)
    return lambda: curve.evaluate_many(nodes, side="left")


def _noise(n: int) -> list[np.ndarray]:
    return conditions(nodes_of("unit", n), np.random.default_rng(0).normal(size=(n, 4)))


def hopeless_fit(ring: PolynomialRing, n: int) -> Job:
    """No degree far below n meets these samples, so the search gives up."""
    samples = _noise(n)
    return lambda: si.fit(ring, *samples)


def validated_fit(ring: PolynomialRing, n: int) -> Job:
    samples = _noise(n)
    return lambda: si.fit(ring, *samples, degree="auto")


def advice(ring: PolynomialRing, n: int) -> Job:
    """Random values at n/2 pairs, whose polynomial misses them and comes with advice."""
    nodes, values = nodes_of("cube", n // 2), np.random.default_rng(0).normal(size=(n // 2, 4))
    left, right = (np.stack([own, values], axis=1) for own in (nodes, nodes[:, [0, 2, 3, 1]]))
    right[:, 1] = left[:, 1] + right[:, 0] - left[:, 0]
    return lambda: si.interpolate(ring, left, right).polynomial


def exact_multiple(ring: PolynomialRing, n: int) -> Job:
    """The lcm of the binary values of two float polynomials. Its work is about 120·n³."""
    rows = np.random.default_rng(n).normal(size=(2, n + 1, ring.base.dimension)).tolist()
    f, g = unrounded(*(ring(map(ring.base.from_coordinates, own)) for own in rows), work=math.inf)
    return lambda: si.lcm(f, g, side="right")


def matrix_product(ring: PolynomialRing, n: int) -> Job:
    a = _matrix(ring, n)
    return lambda: a @ a


def linear_system(ring: PolynomialRing, n: int) -> Job:
    a = _matrix(ring, n)
    return lambda: a.solve_right(a[:, :1])


def rank(ring: PolynomialRing, n: int) -> Job:
    """The matrix is not square, since a regular one needs no elimination."""
    return _matrix(ring, n + 1)[1:, :].rank
