"""Least squares beside NumPy, a real Newton form beside SciPy, and the lowest degree in floats."""

import sys

import numpy as np
import problems
from harness import COLUMNS, FLOAT, alone, coordinates, fresh, report, row, warm
from numpy.polynomial import Chebyshev, chebyshev
from parts._samples import conditions, dense_matrix, nodes_of, noisy_samples, runge
from scipy.interpolate import BarycentricInterpolator
from timing import best

from skewinterp import Floats, PolynomialRing, fit, interpolate, newton_form

REALS = PolynomialRing(Floats())


def _agreement(job: str, ours: np.ndarray, theirs: np.ndarray) -> str:
    difference = np.abs(ours - theirs).max()
    if not difference < 1e-10:
        sys.exit(f"{job}: the answer differs from that of the peer")
    return f"differ by {difference:.0e}"


def _speed_and_memory(count: int, degree: int) -> None:
    job = f"float fit, {count:,} samples, degree {degree}"
    nodes, values = noisy_samples(count)
    left, right = conditions(nodes, values)
    ours, f = warm(lambda: fit(FLOAT, left, right, degree=degree).polynomial)
    matrix = dense_matrix(nodes, degree)
    theirs, wanted = best(lambda: np.linalg.lstsq(matrix, values.ravel())[0])
    note = _agreement(job, np.ravel(coordinates(f, float)), wanted)
    report(job, ours, "lstsq", theirs, 0.5, note)

    setup = f"from parts._samples import *\nnodes, values = noisy_samples({count})\n"
    _, ours = fresh(
        f"{setup}from skewinterp import *\nR = PolynomialRing(backend('float'))\n"
        f"fit(R, *conditions(nodes, values), degree={degree}).polynomial"
    )
    _, theirs = fresh(f"{setup}np.linalg.lstsq(dense_matrix(nodes, {degree}), values.ravel())")
    ratio = f"{theirs / ours:.2g}×{' (missed)' * (ours > 2 * theirs)}"
    cells = f"{ours:.0f} MB", "lstsq", f"{theirs:.0f} MB", ratio, "0.5×", ""
    row(COLUMNS, "the same, peak memory of the process", *cells)


def _real_fit(count: int, degree: int) -> None:
    job = f"fit over RR, {count:,} samples, degree {degree}"
    x = np.linspace(0, 10, count)
    y = np.sin(x) + np.random.default_rng(0).normal(0, 0.01, count)
    ours, p = warm(lambda: fit(REALS, np.column_stack([x, y]), degree=degree))
    theirs, q = best(lambda: Chebyshev.fit(x, y, degree))
    note = _agreement(job, p.evaluate_many(x, side="left"), q(x))
    report(job, ours, "Chebyshev.fit", theirs, 0.5, note)


def _real_nodes(count: int, degree: int) -> None:
    """NumPy fits all four coordinates in one call."""
    job = f"quaternion fit, {count:,} samples at real nodes, degree {degree}"
    nodes = nodes_of("even", count)
    values, x = runge(nodes) + np.random.default_rng(0).normal(0, 0.01, (count, 4)), nodes[:, 0]
    ours, p = warm(lambda: fit(FLOAT, np.stack([nodes, values], axis=1), degree=degree))
    theirs, c = best(lambda: chebyshev.chebfit(x / 5 - 1, values, degree))
    note = _agreement(job, p.evaluate_many(nodes, side="left"), chebyshev.chebval(x / 5 - 1, c).T)
    report(job, ours, "chebfit", theirs, 0.2, note)


def _real_form(count: int, points: int) -> None:
    job = f"Newton form over RR, {count:,} nodes and {points:,} values"
    x, grid = nodes_of("Chebyshev", count)[:, 0], np.linspace(0, 10, points)
    y = np.random.default_rng(0).normal(size=count)
    data = np.column_stack([x, y])
    ours, found = warm(lambda: newton_form(REALS, data).evaluate_many(grid, side="left"))
    theirs, wanted = best(lambda: BarycentricInterpolator(x, y)(grid))
    report(job, ours, "SciPy's barycentric", theirs, 0.2, _agreement(job, found, wanted))


def _runge(family: str, count: int, degree: int) -> None:
    """Errors are taken between the nodes too."""
    nodes, grid = nodes_of(family, count), nodes_of("even", 2000)
    p = fit(FLOAT, *conditions(nodes, runge(nodes)), degree=degree)
    ours = np.abs(p.evaluate_many(grid, side="left") - runge(grid)).max()
    peer = [Chebyshev.fit(nodes[:, 0], y, degree)(grid[:, 0]) for y in runge(nodes).T]
    theirs = np.abs(np.transpose(peer) - runge(grid)).max()
    job = f"Runge's function on [0, 10], {count:,} {family} nodes, degree {degree}"
    cells = f"{ours:.0e}{' (missed)' * bool(ours > 1e-11)}", f"{theirs:.0e}", "1e-11"
    row(("fit", "our largest error", "that of Chebyshev.fit", "target"), job, *cells)


def _lowest_degree(pairs: int) -> None:
    nodes, values = problems.float_problem(pairs)
    left, right = (np.stack([own, values], axis=1) for own in (nodes, nodes[:, [0, 2, 3, 1]]))
    ours, f = warm(lambda: interpolate(FLOAT, left, right).lowest_degree())
    alone(f"float lowest degree, {pairs} pairs", ours, f"degree {f.degree}")


def run() -> None:
    _lowest_degree(75)
    _real_form(900, 1000)
    _real_fit(60_000, 20)
    _real_nodes(1000, 20)
    _speed_and_memory(100_000, 20)
    _runge("Chebyshev", 400, 170)
    _runge("even", 2000, 170)
