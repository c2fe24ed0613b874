"""The residuals of float interpolation beside LAPACK's, by nodes, data and size.

A residual is here the largest error at a node, over the largest value. Where LAPACK's is below
1e-8, ours should be within 100 times of it, or below 1e-11. Samples of a low-degree or smooth
function should be met to 1e-11 with no warning, and an inaccurate result must always warn.
"""

import math
import warnings
from collections.abc import Callable

import numpy as np
from harness import FLOAT, coordinates, row
from parts._samples import FAMILIES, conditions, dense_matrix, nodes_of, values_of

from skewinterp import AccuracyWarning, NonFiniteError, interpolate

SIZES = 10, 40, 200, 2000

_QUINTIC = np.random.default_rng(0).normal(size=(6, 4))
_SERIES = np.outer([0.7**k / math.factorial(k) for k in range(60)], _QUINTIC[0])
_DATA: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "quintic": lambda nodes: values_of(_QUINTIC, nodes),
    "exp(0.7z)·c": lambda nodes: values_of(_SERIES, nodes),
    "quintic, 12 digits": lambda nodes: np.char.mod("%.12g", _DATA["quintic"](nodes)).astype(float),
    "random": lambda nodes: np.random.default_rng(1).normal(size=nodes.shape),
}
_SMOOTH = "quintic", "exp(0.7z)·c"


def _residual(coefficients: np.ndarray, nodes: np.ndarray, values: np.ndarray) -> float:
    residual = float(np.abs(values_of(coefficients, nodes) - values).max() / np.abs(values).max())
    return math.inf if math.isnan(residual) else residual


def _ours(nodes: np.ndarray, values: np.ndarray) -> tuple[float, bool]:
    """The residual, and whether there was a warning or an error."""
    with warnings.catch_warnings(record=True, action="always", category=AccuracyWarning) as caught:
        try:
            f = interpolate(FLOAT, *conditions(nodes, values)).polynomial
        except NonFiniteError:
            return math.inf, True
    return _residual(np.array(coordinates(f, float)), nodes, values), bool(caught)


def _lapack(nodes: np.ndarray, data: list[np.ndarray]) -> list[float]:
    """The residuals of one dense real solve for all kinds of data."""
    matrix = dense_matrix(nodes, len(nodes) - 1)
    if not np.isfinite(matrix).all():
        return [math.inf] * len(data)
    try:
        solutions = np.linalg.solve(matrix, np.column_stack([values.ravel() for values in data]))
    except np.linalg.LinAlgError:
        return [math.inf] * len(data)
    pairs = zip(solutions.T, data, strict=True)
    return [_residual(x.reshape(-1, 4), nodes, values) for x, values in pairs]


def _cell(kind: str, ours: float, warned: bool, theirs: float) -> str:
    behind = theirs < 1e-8 and ours > max(100 * theirs, 1e-11)
    rough = kind in _SMOOTH and (ours > 1e-11 or warned)
    # The library measures quaternions by their length, which is up to twice a component.
    silent = ours > 2 * FLOAT.base.field.tolerance and not warned
    first, second = ("fails" if x == math.inf else f"{x:.0e}" for x in (ours, theirs))
    return f"{first}{' warns' * warned} / {second}{' (missed)' * (behind or rough or silent)}"


def run() -> None:
    columns = "nodes", "data", *(f"{count:,}: ours / LAPACK" for count in SIZES)
    for family in FAMILIES:
        cells: dict[str, list[str]] = {kind: [] for kind in _DATA}
        for count in SIZES:
            nodes = nodes_of(family, count)
            data = [sample(nodes) for sample in _DATA.values()]
            with np.errstate(all="ignore"):
                for kind, values, theirs in zip(_DATA, data, _lapack(nodes, data), strict=True):
                    cells[kind].append(_cell(kind, *_ours(nodes, values), theirs))
        for kind, own in cells.items():
            row(columns, family, kind, *own)
