"""The slower exact rows: more sizes, Hermite, parts of a solution set, and Lagrange's method."""

import os
import time
from collections.abc import Callable
from typing import Any

import flint
import numpy as np
import peers
import problems
from harness import EXACT, alone, compare, coordinates, layouts, report, warm_exact
from parts import euclid, exact, twisted
from timing import best

from skewinterp import hermite_interpolate, interpolate

H, PRIME = EXACT.base, 2**61 - 1

LONG = True


def dense_hermite(nodes: list, derivatives: list, left: int) -> tuple[float, list[list[str]]]:
    """`fmpz_mat.solve`, with the rows of f′ from those of f."""
    n = 2 * len(nodes)
    twice = np.array([a for a in nodes for _ in range(2)], object)
    matrix = peers.real_matrix(twice, 2 * left).reshape(n, 4, n, 4)
    matrix[1::2] = np.roll(matrix[1::2], 1, axis=2) * np.arange(n, dtype=object)[:, np.newaxis]
    dense = flint.fmpz_mat(matrix.reshape(4 * n, -1).tolist())
    target = flint.fmpz_mat([[c] for jet in derivatives for value in jet for c in value])
    flint.ctx.threads = os.cpu_count()
    seconds, solution = best(lambda: dense.solve(target))
    flint.ctx.threads = 1
    return seconds, np.reshape(list(map(str, solution.entries())), (-1, 4)).tolist()


def hermite() -> None:
    for n, target in (40, 2), (100, 10):
        nodes, values = problems.exact_problem(n // 2)
        jets = list(zip(values, problems.small_quaternions(n // 2, seed=7), strict=True))
        given = [(H(a), list(map(H, jet))) for a, jet in zip(nodes, jets, strict=True)]
        for name, left in layouts(n):
            k = left // 2
            seconds, s = warm_exact(lambda k=k, c=given: hermite_interpolate(EXACT, c[:k], c[k:]))
            ours = seconds, coordinates(s.polynomial, str)
            compare(f"exact Hermite, {name}", ours, "FLINT", dense_hermite(nodes, jets, k), target)


def with_pairs(n: int, pairs: int) -> tuple[list, list]:
    """n conditions, half of them on each side, among which so many pairs."""
    given = [(H(a), H(c)) for a, c in zip(*problems.exact_problem(n - pairs), strict=True)]
    left, right = given[: n // 2], given[n // 2 :]
    for (a, c), shift in zip(left, map(H, problems.small_quaternions(pairs, 5)), strict=False):
        w, x, y, z = H.coordinates(a)
        b = H(w, y, z, x)
        right.append((b, c - a * shift + shift * b))
    return left, right


def dense_search(left: list, right: list) -> tuple[float, list[list[str]]]:
    """`fmpq_mat.rref` for one degree after the other, until the system has a solution."""
    data = np.array([[list(map(int, H.coordinates(x))) for x in c] for c in left + right], object)
    matrix, target = peers.real_matrix(data[:, 0], len(left)), data[:, 1]
    systems = [
        flint.fmpq_mat(np.hstack([matrix[:, :width], target.reshape(-1, 1)]).tolist())
        for width in range(4, len(matrix) + 1, 4)
    ]

    def search() -> tuple[Any, int]:
        for system in systems:
            reduced, rank = system.rref()
            if any(reduced[rank - 1, k] for k in range(system.ncols() - 1)):
                return reduced, rank
        raise AssertionError("the conditions conflict")

    seconds, (reduced, rank) = best(search)
    found = ["0"] * (reduced.ncols() - 1)
    for row in reduced.tolist()[:rank]:
        found[next(k for k, x in enumerate(row) if x)] = str(row[-1])
    return seconds, np.reshape(found, (-1, 4)).tolist()


def later(left: list, right: list, part: Callable[[Any], Any]) -> tuple[float, Any]:
    """The least time of a part of a set that is new each time, and the part."""
    times, sets = [], (interpolate(EXACT, left, right) for _ in range(3))
    for s in sets:
        start = time.perf_counter()
        result = part(s)
        times.append(time.perf_counter() - start)
    return min(times), result


def lowest_degree() -> None:
    left, right = with_pairs(40, 20)
    seconds, f = later(left, right, lambda s: s.lowest_degree())
    ours = seconds, coordinates(f, str)
    compare("exact lowest degree, 20 pairs", ours, "FLINT's search", dense_search(left, right), 2)

    left, right = with_pairs(150, 1)
    s = interpolate(EXACT, left, right)
    seconds, f = later(left, right, lambda s: s.lowest_degree())
    assert f in s
    assert H.coordinates(f[149])[2:] == (0, 0)
    alone("exact lowest degree, a pair in 150", seconds, "all met")


def modular(x: Any) -> Any:
    """An integer quaternion that is congruent to x modulo a prime."""
    return H([c.numerator * pow(c.denominator, -1, PRIME) % PRIME for c in H.coordinates(x)])


def value_at_two(steps: list) -> Any:
    g = H.zero
    for side, node, value in reversed(steps):
        factor = 2 - modular(node)
        g = modular(modular(value) + (factor * g if side == "left" else g * factor))
    return g


def newton_form() -> None:
    given = [(H(a), H(c)) for a, c in zip(*problems.exact_problem(100), strict=True)]
    for name, k in layouts(100):
        s = interpolate(EXACT, given[:k], given[k:])
        seconds, form = later(given[:k], given[k:], lambda s: s.newton_form)
        assert value_at_two(form.steps) == modular(s.polynomial(2))
        alone(f"exact Newton form, {name}", seconds, "equal at 2, modulo a prime")


def ideal_basis() -> None:
    """FLINT's kernel of the conditions is another basis of the same space."""
    for n, pairs in (60, 5), (40, 20):
        left, right = with_pairs(n, pairs)
        seconds, basis = later(left, right, lambda s: s.homogeneous.basis)
        nodes = np.array([list(map(int, H.coordinates(a))) for a, _ in left + right], object)
        theirs, (_, nullity) = best(
            flint.fmpz_mat(peers.real_matrix(nodes, n // 2).tolist()).nullspace
        )
        s = interpolate(EXACT, left, right)
        assert len(basis) == nullity
        assert all(s.polynomial + b in s for b in basis)
        job = f"exact basis of the ideal, {pairs} pairs in {n}"
        report(job, seconds, "FLINT", theirs, 1, "equal dimensions, all met")


def lagrange() -> None:
    given = [(H(a), H(c)) for a, c in zip(*problems.exact_problem(50), strict=True)]
    for name, k in layouts(50):
        seconds, s = best(lambda k=k: interpolate(EXACT, given[:k], given[k:], method="lagrange"))
        assert s.polynomial == interpolate(EXACT, given[:k], given[k:]).polynomial
        alone(f"exact, by Lagrange's formulas, {name}", seconds, "equal to Newton's")


def whole_sets() -> None:
    def parts(left: list, right: list) -> tuple:
        s = interpolate(EXACT, left, right)
        return s.polynomial, s.left_minimal, s.right_minimal, *s.basis

    for n in 200, 300:
        given = [(H(a), H(c)) for a, c in zip(*problems.exact_problem(n), strict=True)]
        for name, k in layouts(n):
            seconds, _ = best(lambda k=k, c=given: parts(c[:k], c[k:]))
            alone(f"exact f, P, Q and basis, {name}", seconds)


def run() -> None:
    exact.interpolation(8, layouts(8)[1], flint=1, sage=1.5)
    for layout in layouts(32):
        exact.interpolation(32, layout, flint=1, sage=5)
    for layout in layouts(100):
        exact.interpolation(100, layout, flint=10, sage=50)
    exact.interpolation(128, layouts(128)[1], flint=70)
    hermite()
    lowest_degree()
    newton_form()
    ideal_basis()
    lagrange()
    whole_sets()
    euclid.divisors()
    euclid.without_peers()
    twisted.arithmetic(8, 500, 20)
    twisted.arithmetic(64, 200, 1)
