"""Rings and data that several test files share."""

import json
import random
from pathlib import Path

import numpy as np

from skewinterp import FiniteField, Polynomial, PolynomialRing, backend
from skewinterp.rings.finite.field import Modulus

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
SIDES = ("left", "right")
RINGS = {name: PolynomialRing(backend(name)) for name in ("rational", "gmp", "float", "mpfr")}
EXACT, FLOAT = RINGS["gmp"], RINGS["float"]


def finite_field(p, *modulus):
    """A field by its modulus, lowest first. galois takes seconds to build some."""
    return FiniteField(Modulus(p, modulus))


GF4, GF9 = finite_field(2, 1, 1, 1), finite_field(3, 2, 2, 1)
GF256 = finite_field(2, 1, 0, 1, 1, 1, 0, 0, 0, 1)


def cases(name):
    return json.loads((ROOT / "tests" / "cases" / name).read_text())


def close(x, y, tolerance=1e-10):
    """Whether elements or polynomials are equal; if inexact, to an absolute tolerance."""
    ring = x.ring if isinstance(x, Polynomial) else PolynomialRing(x.ring)
    difference = ring(x) - ring(y)
    if ring.base.exact:
        return not difference
    return all(abs(c) <= tolerance for c in difference.coefficients)


def sampled(f, nodes, side):
    """The conditions that f meets at the nodes."""
    return [(node, f.evaluate(node, side=side)) for node in nodes]


def meets(f, left=(), right=()):
    """Whether f has these values, by the defining sums and not by the library's evaluation."""
    base = f.ring.base
    for side, conditions in zip(SIDES, (left, right), strict=True):
        for node, value in conditions:
            total, power = base.zero, base.one
            for c in f.coefficients:
                total += power * c if side == "left" else c * power
                power *= base(node)
            if not close(total, base(value), 1e-8):
                return False
    return True


def random_elements(base, count, seed, bound=9):
    draw = random.Random(seed)
    return [base(*(draw.randint(-bound, bound) for _ in range(4))) for _ in range(count)]


def random_conditions(base, count, seed=0):
    """Small integer data, at nodes of distinct classes."""
    nodes = {(x.real, x.norm()): x for x in random_elements(base, 3 * count, seed)}
    return list(zip(nodes.values(), random_elements(base, count, seed + 1), strict=False))


def circle_conditions(count):
    """Well-conditioned float data: the angle of the nodes rises evenly through (0, π)."""
    draw = np.random.default_rng(count)
    angles, axes = (np.arange(count) + 0.5) * np.pi / count, draw.normal(size=(count, 3))
    axes *= (np.sin(angles) / np.linalg.norm(axes, axis=1))[:, np.newaxis]
    nodes, values = np.column_stack([np.cos(angles), axes]), draw.normal(size=(count, 4))
    return list(zip(FLOAT.base.elements(nodes), FLOAT.base.elements(values), strict=True))
