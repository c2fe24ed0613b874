"""Least squares beside `numpy.linalg.lstsq`, and the lowest degree in floats beside the release."""

import sys

import numpy as np
from harness import COLUMNS, FLOAT, coordinates, fresh, here, release, report, row, warm
from parts._samples import conditions, dense_matrix, nodes_of, noisy_samples, runge
from timing import best

from skewinterp import fit

_PAIRS = """
R = PolynomialRing(backend("float"))
nodes, values = problems.float_problem(75)
left, right = list(zip(nodes, values)), list(zip(nodes[:, [0, 2, 3, 1]], values))
interpolate(R, zip(*problems.float_problem(400)))
"""


def _speed_and_memory(count: int, degree: int) -> None:
    job = f"float fit, {count:,} samples, degree {degree}"
    nodes, values = noisy_samples(count)
    left, right = conditions(nodes, values)
    ours, f = warm(lambda: fit(FLOAT, left, right, degree=degree).polynomial)
    matrix = dense_matrix(nodes, degree)
    theirs, wanted = best(lambda: np.linalg.lstsq(matrix, values.ravel())[0])
    difference = np.abs(np.ravel(coordinates(f, float)) - wanted).max()
    if difference > 1e-10:
        sys.exit(f"{job}: the answer differs from that of lstsq")
    report(job, ours, "lstsq", theirs, 0.5, f"differ by {difference:.0e}")

    setup = f"from parts._samples import *\nnodes, values = noisy_samples({count})\n"
    _, ours = fresh(
        f"{setup}from skewinterp import *\nR = PolynomialRing(backend('float'))\n"
        f"fit(R, *conditions(nodes, values), degree={degree}).polynomial"
    )
    _, theirs = fresh(f"{setup}np.linalg.lstsq(dense_matrix(nodes, {degree}), values.ravel())")
    ratio = f"{theirs / ours:.2g}×{' (missed)' * (ours > 2 * theirs)}"
    cells = f"{ours:.0f} MB", "lstsq", f"{theirs:.0f} MB", ratio, "0.5×", ""
    row(COLUMNS, "the same, peak memory of the process", *cells)


def _runge(family: str, count: int, degree: int) -> None:
    """Errors are taken between the nodes too."""
    nodes, grid = nodes_of(family, count), nodes_of("even", 2000)
    p = fit(FLOAT, *conditions(nodes, runge(nodes)), degree=degree)
    ours = np.abs(p.evaluate_many(grid, side="left") - runge(grid)).max()
    powers = np.vander(nodes[:, 0], degree + 1)
    scales = np.abs(powers).max(axis=0)
    solution = np.linalg.lstsq(powers / scales, runge(nodes))[0]
    theirs = np.abs(np.vander(grid[:, 0], degree + 1) / scales @ solution - runge(grid)).max()
    job = f"Runge's function on [0, 10], {count:,} {family} nodes, degree {degree}"
    cells = f"{ours:.0e}{' (missed)' * bool(ours > 1e-11)}", f"{theirs:.0e}", "1e-11"
    row(("fit", "our largest error", "that of lstsq", "target"), job, *cells)


def _lowest_degree() -> None:
    job, answer = "interpolate(R, left, right).lowest_degree()", "result.degree"
    ours, theirs = here(_PAIRS, job, answer), release(_PAIRS, job, answer)
    if theirs and theirs[1] != ours[1]:
        sys.exit("the lowest degree differs from that of the release")
    name = "float lowest degree, 75 pairs"
    report(name, ours[0], "release", theirs and theirs[0], 10, f"degree {ours[1]}")


def run() -> None:
    _lowest_degree()
    _speed_and_memory(100_000, 20)
    _runge("Chebyshev", 400, 170)
    _runge("even", 2000, 170)
