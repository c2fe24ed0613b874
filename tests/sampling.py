"""Seeded nodes and samples in arrays, and the dense real system that they pose."""

import numpy as np

FAMILIES = ("normal", "cube", "unit", "chebyshev", "even")


def nodes_of(family, count, seed=0):
    """With "pairs", each node of the second half is equivalent to one of the first."""
    draw = np.random.default_rng(seed)
    x = draw.normal(size=(count, 4))
    if family == "cube":
        return draw.uniform(size=(count, 4))
    if family == "unit":
        return x / np.linalg.norm(x, axis=1, keepdims=True)
    if family == "pairs":
        first, second = np.split(x, 2)
        lengths = [np.linalg.norm(half[:, 1:], axis=1, keepdims=True) for half in (first, second)]
        second[:, 0], second[:, 1:] = first[:, 0], second[:, 1:] * lengths[0] / lengths[1]
    if family == "chebyshev":
        return real(draw.permutation(5 + 5 * np.cos((np.arange(count) + 0.5) * np.pi / count)))
    return real(draw.permutation(np.linspace(0, 10, count))) if family == "even" else x


def real(numbers):
    return np.outer(numbers, [1, 0, 0, 0])


def times(p, q):
    """Hamilton's product of rows."""
    p, q = np.broadcast_arrays(p, q)
    vector = p[:, :1] * q[:, 1:] + q[:, :1] * p[:, 1:] + np.cross(p[:, 1:], q[:, 1:])
    return np.column_stack([p[:, 0] * q[:, 0] - (p[:, 1:] * q[:, 1:]).sum(axis=1), vector])


def values_of(coefficients, nodes):
    """Left values at the first half of the nodes, and right values at the others."""
    half, total = len(nodes) // 2, np.zeros_like(nodes)
    for c in coefficients[::-1]:
        total = (
            np.vstack([times(nodes[:half], total[:half]), times(total[half:], nodes[half:])]) + c
        )
    return total


def dense_matrix(nodes, degree):
    """The matrix of `values_of`."""
    units = np.eye(4 * degree + 4).reshape(-1, degree + 1, 4)
    return np.column_stack([values_of(unit, nodes).ravel() for unit in units])


def halves(nodes, values):
    """The left and the right conditions that go with `values_of`."""
    return np.split(np.stack([nodes, values], axis=1), [len(nodes) // 2])


def array_of(f):
    return np.array([list(map(float, f.ring.base.coordinates(c))) for c in f.coefficients])


def normal(count, seed=1):
    return np.random.default_rng(seed).normal(size=(count, 4))
