"""Float interpolation and evaluation, beside what a user would write with NumPy."""

from functools import partial

import numpy as np
import peers
import problems
import quaternion
from harness import FLOAT, coordinates, layouts, report, solver, warm
from scipy.interpolate import BarycentricInterpolator
from timing import best

from skewinterp import newton_form


def _times(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    """The product of quaternions p₀ + p₁·j, which are pairs of complex numbers."""
    return np.array([p[0] * q[0] - p[1] * q[1].conj(), p[0] * q[1] + p[1] * q[0].conj()])


def newton_in_numpy(nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Newton's recurrence for left conditions, in Leja's order, on pairs of complex arrays."""
    x, r = (rows.view(complex).T.copy() for rows in (nodes, values))
    w, f = np.ones_like(x) * [[1], [0]], np.zeros((2, len(nodes) + 1), complex)
    for k in range(len(nodes)):
        norms = (w[:, k:] * w[:, k:].conj()).real.sum(axis=0)
        for array in x, r, w:
            array[:, [k, k + norms.argmax()]] = array[:, [k + norms.argmax(), k]]
        inverse = np.array([w[0, k].conj(), -w[1, k]]) / norms.max()
        x[:, k], r[:, k] = _times(inverse, _times(x[:, k], w[:, k])), _times(inverse, r[:, k])
        r[:, k + 1 :] -= _times(w[:, k + 1 :], r[:, k])
        w[:, k + 1 :] = _times(x[:, k + 1 :], w[:, k + 1 :]) - _times(w[:, k + 1 :], x[:, k])
    for k in reversed(range(len(nodes))):
        f[:, k] = r[:, k]
        f[:, k:-1] -= _times(x[:, k], f[:, k + 1 :])
    return f[:, :-1].T.copy().view(float)


def newton_in_numpy_quaternion(nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The same recurrence, on the arrays of numpy-quaternion."""
    x, r = (quaternion.as_quat_array(rows).copy() for rows in (nodes, values))
    w, f = np.ones_like(x), np.zeros(len(x) + 1, x.dtype)
    for k in range(len(x)):
        pivot = k + np.abs(w[k:]).argmax()
        for array in x, r, w:
            array[k], array[pivot] = array[pivot], array[k]
        x[k], r[k] = 1 / w[k] * x[k] * w[k], 1 / w[k] * r[k]
        r[k + 1 :] -= w[k + 1 :] * r[k]
        w[k + 1 :] = x[k + 1 :] * w[k + 1 :] - w[k + 1 :] * x[k]
    for k in reversed(range(len(x))):
        f[k] = r[k]
        f[k:-1] -= x[k] * f[k + 1 :]
    return quaternion.as_float_array(f[:-1])


def _residual(f: np.ndarray, nodes: np.ndarray, values: np.ndarray, left: int) -> float:
    found = peers.horner(f, nodes[:left], "left"), peers.horner(f, nodes[left:], "right")
    return np.abs(np.vstack(found) - values).max()


def _interpolation(name: str, left: int, rivals: list) -> None:
    """Rows for 2,000 conditions. A rival is its name, its timed solver, and the target."""
    nodes, values = problems.float_problem(2000)
    ours, f = warm(solver(FLOAT, nodes, values, left))
    own = _residual(np.array(coordinates(f, float)), nodes, values, left)
    for peer, solve, target in rivals:
        theirs, g = solve(nodes, values)
        other = _residual(g, nodes, values, left)
        note = f"residuals {own:.0e}, {other:.0e}" + " (missed)" * bool(own > 100 * other)
        report(f"float, {name}", ours, peer, theirs, target, note)


def _small_form() -> None:
    nodes, values = np.cos((np.arange(10) + 0.5) * np.pi / 10), problems.float_problem(10)[1]
    points = np.linspace(-1, 1, 1000)
    rows = np.outer(points, [1, 0, 0, 0])
    ours, found = warm(
        lambda: newton_form(FLOAT, zip(nodes, values, strict=True)).evaluate_many(rows, side="left")
    )
    theirs, wanted = best(lambda: BarycentricInterpolator(nodes, values)(points))
    note = f"differ by {np.abs(found - wanted).max():.0e}"
    report("Newton form, 10 nodes at 1,000 points", ours, "SciPy, barycentric", theirs, 0.2, note)


def run() -> None:
    def timed(solve):
        return lambda *data: best(partial(solve, *data))

    recurrences = [
        ("Newton in NumPy", timed(newton_in_numpy), 12),
        ("Newton in numpy-quaternion", timed(newton_in_numpy_quaternion), 12),
    ]
    for (name, left), rivals, target in zip(
        layouts(2000), (recurrences, []), (100, 30), strict=True
    ):
        dense = "LAPACK, the dense solver", partial(peers.lapack_solve, left=left), target
        _interpolation(name, left, [*rivals, dense])
    _small_form()

    nodes, coefficients = problems.float_problem(100_000)[0], problems.float_problem(101)[1]
    ours, found = warm(partial(FLOAT(coefficients).evaluate_many, nodes, side="left"))
    theirs, wanted = best(lambda: peers.horner(coefficients, nodes, "left"))
    note = f"differ by {np.abs(found - wanted).max():.0e}"
    report("float values, degree 100 at 100,000 nodes", ours, "numpy-quaternion", theirs, 3, note)
