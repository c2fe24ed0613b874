"""Seeded inputs as plain lists and arrays, which every contestant receives alike."""

import random

import numpy as np

Quadruples = list[list[int]]


def small_quaternions(n: int, seed: int) -> Quadruples:
    """Components in [-9, 9]."""
    draw = random.Random(seed)
    return [[draw.randint(-9, 9) for _ in range(4)] for _ in range(n)]


def exact_problem(n: int) -> tuple[Quadruples, Quadruples]:
    """Nodes and values. Classes are distinct, since the peers cannot handle anything else."""
    classes = {(x[0], sum(c * c for c in x)): x for x in small_quaternions(3 * n, seed=n)}
    return list(classes.values())[:n], small_quaternions(n, seed=-n - 1)


def float_problem(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes cos θ + sin θ·(random axis), with θ rising evenly through (0, π); normal values."""
    draw = np.random.default_rng(n)
    angles, axes = (np.arange(n) + 0.5) * np.pi / n, draw.normal(size=(n, 3))
    axes *= (np.sin(angles) / np.linalg.norm(axes, axis=1))[:, np.newaxis]
    return np.column_stack([np.cos(angles), axes]), draw.normal(size=(n, 4))


def finite_polynomial(degree: int, order: int, seed: int) -> list[int]:
    """Non-zero coefficients, in galois's integer representation."""
    draw = random.Random(seed)
    return [draw.randrange(1, order) for _ in range(degree + 1)]
