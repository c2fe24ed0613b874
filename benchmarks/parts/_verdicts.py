"""Seeded float problems whose truth is known, for the constants that decide a verdict.

Each takes a source of random numbers, and returns whether the library's result is good. Whether
it warned is noted by the caller.
"""

import functools
import math
import sys
import warnings
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np
from harness import EXACT, FLOAT
from numpy.random import Generator
from parts._samples import conditions, values_of
from peers import HERE

import skewinterp as si
from skewinterp import tuning
from skewinterp.algorithms import rounding

OUTCOMES = "right", "false alarm", "warned", "wrong"
"""A good result without and with a warning; a bad one with a warning or an error, and without."""

_ONE = np.array([1.0, 0, 0, 0])

Trial = Callable[[int], str]
"""It takes a seed to one of the `OUTCOMES`."""


def trial(problem: Callable[[Generator], bool]) -> Trial:
    @functools.wraps(problem)
    def outcome(seed: int) -> str:
        with warnings.catch_warnings(
            record=True, action="always", category=si.AccuracyWarning
        ) as caught:
            try:
                good = problem(np.random.default_rng(seed))
            except si.NonFiniteError:
                return "warned"
        if caught:
            return "false alarm" if good else "warned"
        return "right" if good else "wrong"

    return outcome


def sweep(*operations: str) -> Trial:
    """Cases of tests/sweep, which are judged in exact arithmetic."""
    names = {"agrees": "right", "nearby": "right", "refused": "warned", "silent": "wrong"}

    def outcome(seed: int) -> str:
        if (tests := str(HERE.parent / "tests")) not in sys.path:
            sys.path.append(tests)
        from sweep import driver

        found = driver.run(seed, operations).outcome
        return names.get(found, found)

    outcome.__name__ = f"cases of the sweep ({', '.join(operations)})"
    return outcome


def _nodes(draw: Generator, count: int) -> np.ndarray:
    """Quaternions in a cube or on the unit sphere; or real nodes, evenly spaced or Chebyshev's."""
    kind, x = draw.integers(4), draw.uniform(-0.6, 0.6, (count, 4))
    if kind < 2:
        return x / np.linalg.norm(x, axis=1, keepdims=True) if kind else x
    even = (np.arange(count) + 0.5) / count
    return np.outer(draw.permutation(np.cos(np.pi * even) if kind == 2 else 2 * even - 1), _ONE)


def _between(nodes: np.ndarray) -> np.ndarray:
    """The midpoints of neighbours."""
    ordered = nodes[np.argsort(nodes[:, 0])]
    return (ordered[1:] + ordered[:-1]) / 2


def _polynomial(draw: Generator, degree: int) -> np.ndarray:
    """Coefficients of one size, or falling by up to eight decades in all."""
    decades = draw.choice([0, draw.uniform(0, 8)])
    return draw.normal(size=(degree + 1, 4)) * np.logspace(0, -decades, degree + 1)[:, np.newaxis]


def _series(draw: Generator) -> np.ndarray:
    """The coefficients of exp(a·z), sin(a·z), exp(-a·z²) or 1/(1 - a·z/8), times a quaternion."""
    a, kind = draw.uniform(0.1, 3), draw.integers(4)
    terms = [
        lambda k: a**k / math.factorial(k),
        lambda k: k % 2 * (-1) ** (k // 2) * a**k / math.factorial(k),
        lambda k: (1 - k % 2) * (-a) ** (k // 2) / math.factorial(k // 2),
        lambda k: (a / 8) ** k,
    ][kind]
    return np.outer([terms(k) for k in range(70)], draw.normal(size=4))


def _noisy(draw: Generator, values: np.ndarray, noise: float) -> np.ndarray:
    return values + noise * np.abs(values).max() * draw.normal(size=values.shape)


def _error(found: Any, source: np.ndarray, nodes: np.ndarray) -> float:
    """The largest error of a result at some nodes, over the largest value there."""
    cut, wanted = len(nodes) // 2, values_of(source, nodes)
    left = found.evaluate_many(nodes[:cut], side="left")
    right = found.evaluate_many(nodes[cut:], side="right")
    return np.abs(np.concatenate([left, right]) - wanted).max() / np.abs(wanted).max()


@trial
def smooth_samples(draw: Generator) -> bool:
    """The polynomial through samples of a smooth function has 10 digits between the nodes."""
    nodes, source = _nodes(draw, draw.integers(40, 150)), _series(draw)
    values = _noisy(draw, values_of(source, nodes), draw.choice([0, 1e-15, 1e-14, 1e-13]))
    f = si.interpolate(FLOAT, *conditions(nodes, values)).polynomial
    return _error(f, source, _between(nodes)) < 1e-10


@trial
def estimated_losses(draw: Generator) -> bool:
    """The bits lost at some nodes are estimated within a tenth of what all distances give."""
    nodes = FLOAT.base.elements(_nodes(draw, draw.integers(30, 80)))
    with mock.patch.object(rounding, "DISTANCE_PROBES", len(nodes)):
        wanted = rounding.expected_loss(FLOAT, nodes)
    return rounding.expected_loss(FLOAT, nodes) > 0.9 * wanted


@trial
def lowest_degrees(draw: Generator) -> bool:
    """`lowest_degree` finds that of a sampled polynomial. For a power series, none is good."""
    degree, is_polynomial = draw.integers(1, 25), draw.integers(2)
    source = _polynomial(draw, degree) if is_polynomial else _series(draw)
    nodes = _nodes(draw, degree + draw.integers(2, 40) if is_polynomial else draw.integers(35, 80))
    values = _noisy(draw, values_of(source, nodes), draw.choice([0, 0, 1e-14, 1e-12]))
    f = si.interpolate(FLOAT, *conditions(nodes, values)).lowest_degree()
    return f.degree == len(source) - 1


@trial
def fits_without_degree(draw: Generator) -> bool:
    """Between the nodes, a fit errs by at most ten times the noise, or ten times the best fit."""
    count, noise = draw.integers(4, 40), draw.choice([0, 10 ** draw.uniform(-10, -1)])
    nodes = _nodes(draw, count)
    source = _polynomial(draw, draw.integers(min(count, 12))) if draw.integers(2) else _series(draw)
    samples = conditions(nodes, _noisy(draw, values_of(source, nodes), noise))
    found = si.fit(FLOAT, *samples)
    with warnings.catch_warnings(action="ignore"):
        error = _error(found, source, _between(nodes))
        if error <= 10 * max(noise, 1e-9):
            return True
        others = (si.fit(FLOAT, *samples, degree=d) for d in range(found.degree))
        return all(error <= 10 * _error(other, source, _between(nodes)) for other in others)


@trial
def few_spare_samples(draw: Generator) -> bool:
    """A fit stays within the degree of a polynomial, given one to three samples to spare."""
    degree = draw.integers(5, 30)
    nodes, source = _nodes(draw, degree + draw.integers(2, 5)), draw.normal(size=(degree + 1, 4))
    values = _noisy(draw, values_of(source, nodes), draw.choice([0, 1e-12]))
    return si.fit(FLOAT, *conditions(nodes, values)).degree <= degree


@trial
def weighted_fits(draw: Generator) -> bool:
    """Up to three noisy samples have a large weight. "auto" errs at most twice the true degree."""
    degree, count = draw.integers(1, 7), draw.integers(20, 80)
    nodes, source = _nodes(draw, count), draw.normal(size=(degree + 1, 4))
    weights, heavy = np.ones(count), draw.choice(count, draw.integers(1, 4), replace=False)
    weights[heavy] = 10 ** draw.uniform(0, 6)
    errors = 0.05 * draw.normal(size=nodes.shape) / np.sqrt(weights)[:, np.newaxis]
    samples = conditions(nodes, values_of(source, nodes) + errors)
    found, best = (si.fit(FLOAT, *samples, degree=d, weights=weights) for d in ("auto", degree))
    return _error(found, source, _between(nodes)) <= 2 * _error(best, source, _between(nodes))


@trial
def waves(draw: Generator) -> bool:
    """Cross-validation finds a noisy wave of up to 20 periods, though its budget is spent."""
    x = np.cos(np.pi * draw.uniform(size=300))
    wave = np.outer(np.sin(draw.uniform(0, 20 * np.pi) * x + 1), _ONE)
    nodes = np.outer(x, _ONE)
    with mock.patch.object(tuning, "FIT_WORK_IN_DOUBLES", 1):
        found = si.fit(FLOAT, np.stack([nodes, _noisy(draw, wave, 0.01)], axis=1), degree="auto")
    return np.abs(found.evaluate_many(nodes, side="left") - wave).max() < 0.1


@trial
def rotations(draw: Generator) -> bool:
    """Rotations with flipped signs, to 1 to 4 decimals, are bad data; other jumps are good."""
    times, (p, q) = np.linspace(0, 1, 60), np.linalg.qr(draw.normal(size=(4, 2)))[0].T
    signs = np.where(times < draw.uniform(0.2, 0.8), 1, -1)[:, np.newaxis]
    values = signs * (np.outer(np.cos(times), p) + np.outer(np.sin(times), q))
    is_rotation = draw.integers(2)
    values = np.round(values * (1 if is_rotation else draw.uniform(0.5, 2)), draw.integers(1, 5))
    si.fit(FLOAT, np.stack([np.outer(times, _ONE), values], axis=1), degree=3)
    return not is_rotation


def _random(draw: Generator, degree: int) -> si.Polynomial:
    return FLOAT(FLOAT.base.elements(draw.normal(size=(degree + 1, 4))))


@trial
def close_zeros(draw: Generator) -> bool:
    """The gcd of two polynomials with errors up to a tenth of the tolerance has the planted degree.

    The first is flat: it has a zero of order up to 5, or evenly spaced ones as Wilkinson's has.
    The second has one of these zeros, or one that is 0.1% to 3% off.
    """
    z, shared, noise = FLOAT.gen(), draw.integers(2), 10 ** draw.uniform(-16, -11)
    if draw.integers(2):
        zero = FLOAT.base(*draw.normal(size=4) * draw.choice([_ONE, np.ones(4)]))
        flat = (z - zero) ** int(draw.integers(1, 6))
    else:
        count = int(draw.integers(6, 15))
        zero = int(draw.integers(1, count + 1))
        flat = math.prod(z - n for n in range(1, count + 1))
    other = z - zero * (1 if shared else 1 + 10 ** draw.uniform(-3, -1.5))
    pair = (_random(draw, draw.integers(4)) * f for f in (flat, other))
    f, g = (FLOAT([c * (1 + noise * draw.normal()) for c in h.coefficients]) for h in pair)
    return si.gcd(f, g, side="right").degree == shared


def _exact(f: si.Polynomial) -> si.Polynomial:
    return EXACT(map(EXACT.base.convert, f.coefficients))


@trial
def common_multiples(draw: Generator) -> bool:
    """The lcm of two random polynomials has 12 digits, beside its largest coefficient."""
    f, g = (_random(draw, draw.integers(3, 30)) for _ in range(2))
    wanted = si.lcm(_exact(f), _exact(g), side="right")
    errors = _exact(si.lcm(f, g, side="right")) - wanted
    error, scale = (max((c.norm() for c in h.coefficients), default=0) for h in (errors, wanted))
    return error * 10**24 < scale
