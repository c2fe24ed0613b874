"""Seeded nodes and sampled values in arrays. The first half are left ones, the rest right ones."""

import numpy as np
from peers import multiplication

FAMILIES = "normal", "cube", "unit", "Chebyshev", "even"


def nodes_of(family: str, count: int) -> np.ndarray:
    """Standard normal, uniform in [0, 1]⁴, of length 1, or real and on [0, 10]."""
    draw = np.random.default_rng(count)
    if family == "cube":
        return draw.uniform(size=(count, 4))
    if family in ("normal", "unit"):
        x = draw.normal(size=(count, 4))
        return x if family == "normal" else x / np.linalg.norm(x, axis=1, keepdims=True)
    angles = (np.arange(count) + 0.5) * np.pi / count
    reals = 5 + 5 * np.cos(angles) if family == "Chebyshev" else np.linspace(0, 10, count)
    return np.outer(draw.permutation(reals), [1, 0, 0, 0])


def conditions(nodes: np.ndarray, values: np.ndarray) -> list[np.ndarray]:
    """The left and the right ones."""
    return np.split(np.stack([nodes, values], axis=1), [len(nodes) // 2])


def _on_left(nodes: np.ndarray) -> np.ndarray:
    return np.arange(len(nodes)) < len(nodes) // 2


def values_of(coefficients: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Horner's rule."""
    step, total = multiplication(nodes, _on_left(nodes)), np.zeros_like(nodes)
    for c in coefficients[::-1]:
        total = np.einsum("nij,nj->ni", step, total) + c
    return total


def dense_matrix(nodes: np.ndarray, degree: int) -> np.ndarray:
    """The real matrix of `values_of`."""
    step, power = multiplication(nodes, _on_left(nodes)), np.eye(4)
    matrix = np.empty((len(nodes), 4, degree + 1, 4))
    for k in range(degree + 1):
        matrix[:, :, k], power = power, step @ power
    return matrix.reshape(4 * len(nodes), -1)


def noisy_samples(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Unit nodes, and the values of a quintic with noise."""
    nodes, draw = nodes_of("unit", count), np.random.default_rng(0)
    return nodes, values_of(draw.normal(size=(6, 4)), nodes) + draw.normal(0, 0.01, nodes.shape)


def runge(nodes: np.ndarray) -> np.ndarray:
    """Runge's function about 5, times a quaternion, at real nodes."""
    return np.outer(1 / (1 + (nodes[:, 0] - 5) ** 2), [1, -1, 0.5, 0.25])
