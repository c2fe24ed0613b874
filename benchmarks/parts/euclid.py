"""Divisors over the rational quaternions, beside FLINT on Sylvester's matrix, and beside Sage."""

import math

import flint
import numpy as np
import peers
import problems
from harness import EXACT, alone, compare, coordinates, sage, warm
from timing import best

from skewinterp import Polynomial, QuasiIdeal, gcd, lcm, solve_congruences, xgcd, zeros

EUCLID = """
def right_gcd(f, g):
    while g:
        g = R(~g.leading_coefficient()) * g
        while f.degree() >= g.degree():
            f -= R(f.leading_coefficient()) * g.shift(f.degree() - g.degree())
        f, g = g, f
    return f
f, g = (R([H(c) for c in h]) for h in {data})
"""


def drawn(degree: int, seed: int) -> Polynomial:
    """Coordinates are in [-9, 9]."""
    return EXACT(problems.small_quaternions(degree + 1, seed))


def sylvester(f: Polynomial, g: Polynomial) -> np.ndarray:
    """The integer matrix of (u, v) ↦ u·f + v·g, for deg u < deg g and deg v < deg f."""
    size = f.degree + g.degree
    matrix = np.zeros((size, 4, size, 4), int)
    for h, columns in (f, range(g.degree)), (g, range(g.degree, size)):
        blocks = peers.multiplication(np.array(coordinates(h, int)), np.zeros(h.degree + 1, bool))
        for k, column in enumerate(columns):
            matrix[k : k + h.degree + 1, :, column] = blocks
    return matrix.reshape(4 * size, -1)


def dense_cofactors(f: Polynomial, g: Polynomial, target: Polynomial) -> tuple[float, list]:
    """`fmpz_mat.solve` for u·f + v·g = target."""
    matrix = flint.fmpz_mat(sylvester(f, g).tolist())
    entries = [
        int(c) for k in range(f.degree + g.degree) for c in EXACT.base.coordinates(target[k])
    ]
    column = flint.fmpz_mat(len(entries), 1, entries)
    seconds, solution = best(lambda: matrix.solve(column))
    rows = np.reshape(list(map(str, solution.entries())), (-1, 4)).tolist()
    return seconds, [EXACT(rows[: g.degree]), EXACT(rows[g.degree :])]


def cofactors() -> None:
    f, g = drawn(50, 1), drawn(50, 2)
    seconds, (_, *ours) = warm(lambda: xgcd(f, g, side="right"))
    compare("exact xgcd, degree 50", (seconds, ours), "FLINT", dense_cofactors(f, g, EXACT.one), 1)

    # With monic f and g, the lcm is (z^50 - u)·f, where u·f + v·g = z^50·(f - g).
    top = EXACT.gen() ** 50
    f, g = top + drawn(49, 1), top + drawn(49, 2)
    seconds, (u, _) = dense_cofactors(f, g, top * (f - g))
    ours = warm(lambda: lcm(f, g, side="right"))
    compare("exact lcm, degree 50", ours, "FLINT", (seconds, (top - u) * f), 1)


def divisors() -> None:
    sharing = [drawn(50, seed) * drawn(50, 3) for seed in (1, 2)]
    for name, (f, g) in ("coprime", (drawn(100, 1), drawn(100, 2))), ("factor of 50", sharing):
        seconds, d = warm(lambda f=f, g=g: gcd(f, g, side="right"))
        setup = EUCLID.format(data=[coordinates(h, int) for h in (f, g)])
        answer = "[list(map(str, c.coefficient_tuple())) for c in result.list()]"
        theirs, ours = sage(setup, "right_gcd(f, g)", answer), (seconds, coordinates(d, str))
        compare(f"exact gcd, degree 100, {name}", ours, "Euclid in Sage", theirs, 5)


def without_peers() -> None:
    roots = {(x[0], sum(c * c for c in x)): x for x in problems.small_quaternions(900, 1)}
    small = sorted(roots.values(), key=lambda x: max(map(abs, x)))[:100]
    p = math.prod((EXACT.gen() - EXACT.base(x) for x in small), start=EXACT.one)
    seconds, factors = warm(lambda: zeros(p, side="left").factors)
    assert math.prod(factors, start=EXACT.one) == p
    alone("exact linear factors, degree 100", seconds, "the product is the polynomial")

    f, g = drawn(29, 1) * EXACT("z - i"), EXACT("z - j") * drawn(29, 2)
    seconds, basis = warm(lambda: QuasiIdeal(f, g).basis)
    assert len(basis) == 2
    assert all(b in QuasiIdeal(f, g) for b in basis)
    alone("exact basis of a quasi-ideal, degrees 30", seconds, "all are members")
    h = f * f + g
    seconds, s = warm(lambda: solve_congruences(left=(h, f), right=(h, g)))
    assert h in s
    alone("exact two congruences, degrees 30", seconds, "the source is a solution")


def run() -> None:
    """The other rows run with `exact_parts`."""
    cofactors()
