"""The peers. Each returns its time and its answer; building a peer's matrix is not timed."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import flint
import numpy as np
from timing import best

HERE = Path(__file__).parent
SAGE = Path(os.environ.get("SAGE_PYTHON", HERE.parent / ".venv-sage/bin/python"))


def sage(job: str, *arguments: Any) -> tuple[float, Any] | None:
    """Run a job of sage_peer.py; `None` if Sage is not installed."""
    if not SAGE.exists():
        return None
    command, request = [SAGE, HERE / "sage_peer.py"], json.dumps([job, arguments])
    output = subprocess.run(command, input=request, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(output.stdout)


def multiplication(x: np.ndarray, on_left: np.ndarray) -> np.ndarray:
    """For each row of x, the 4×4 matrix of y ↦ x·y, or of y ↦ y·x."""
    (w, i, j, k), s = x.T, np.where(on_left, 1, -1)
    rows = [[w, -i, -j, -k], [i, w, -s * k, s * j], [j, s * k, w, -s * i], [k, -s * j, s * i, w]]
    return np.array(rows).transpose(2, 0, 1)


def real_matrix(nodes: np.ndarray, left: int) -> np.ndarray:
    """The 4N×4N matrix of a problem whose first `left` conditions are left ones."""
    n = len(nodes)
    on_left = np.arange(n) < left
    matrix, step = np.empty((n, 4, n, 4), nodes.dtype), multiplication(nodes, on_left)
    power = np.array([[1, 0, 0, 0]] * n, nodes.dtype)
    for k in range(n):
        matrix[:, :, k] = multiplication(power, on_left)
        power = (step * power[:, np.newaxis]).sum(axis=2)
    return matrix.reshape(4 * n, 4 * n)


def flint_solve(nodes: list, values: list, left: int) -> tuple[float, list[list[str]]]:
    """`fmpz_mat.solve`, on all cores."""
    flint.ctx.threads = os.cpu_count()
    matrix = flint.fmpz_mat(real_matrix(np.array(nodes, object), left).tolist())
    target = flint.fmpz_mat([[c] for value in values for c in value])
    seconds, solution = best(lambda: matrix.solve(target))
    flint.ctx.threads = 1
    return seconds, np.reshape(list(map(str, solution.entries())), (-1, 4)).tolist()


def lapack_solve(nodes: np.ndarray, values: np.ndarray, left: int) -> tuple[float, np.ndarray]:
    """`numpy.linalg.solve`: complex 2N×2N for a left problem, and else real 4N×4N."""
    matrix, target = real_matrix(nodes, left), values.reshape(-1)
    if left < len(nodes):
        seconds, solution = best(lambda: np.linalg.solve(matrix, target))
        return seconds, solution.reshape(-1, 4)
    # Left multiplication commutes with right multiplication by i, which acts on the pair
    # (w + x·i, y - z·i) as the complex unit.
    signs = np.array([1j, -1j] * len(nodes))
    matrix = matrix[::2, ::2] + signs[:, np.newaxis] * matrix[1::2, ::2]
    target = target[::2] + signs * target[1::2]
    seconds, solution = best(lambda: np.linalg.solve(matrix, target))
    return seconds, np.column_stack([solution.real, (solution / signs).real]).reshape(-1, 4)


def horner(coefficients: np.ndarray, nodes: np.ndarray, side: str) -> np.ndarray:
    """Horner's rule on arrays of numpy-quaternion."""
    import quaternion

    points = quaternion.as_quat_array(nodes)
    total = np.zeros_like(points)
    for c in quaternion.as_quat_array(coefficients)[::-1]:
        np.multiply(*((points, total) if side == "left" else (total, points)), out=total)
        total += c
    return quaternion.as_float_array(total)
