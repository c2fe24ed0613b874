"""Certified complex roots of a square-free polynomial p with integer coefficients.

For distinct nodes b, let wᵢ = p(bᵢ)/p_n/∏(bᵢ - bⱼ). Then the roots are those of the secular
equation 1 + Σ wᵢ/(x - bᵢ) = 0, and by Gerschgorin's theorem, if the discs of radius n·|wᵢ| about
the nodes are disjoint, each holds one. The closer the nodes are to the roots, the better is the
equation conditioned, whatever p is. So doubles solve it, and its roots are the next nodes.
"""

import cmath
import heapq
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr, mpz

from skewinterp.arithmetic import newton_polygon

Real = Any
"""A `gmpy2.mpfr`."""

Complex = Any
"""A `gmpy2.mpc`."""

_TURN = 2.399963229728653
"""The golden angle, whose multiples break every symmetry."""

_ROUGH = 64
"""The bits of distances and bounds."""

_FAR = 2**36
"""At so many radii, a node no longer needs to be moved together with another."""


class Root(NamedTuple):
    """The disc about `centre` holds one root. The centre is real exactly if the root is."""

    centre: Complex
    radius: Real


class _Disc(NamedTuple):
    """What is known at a node.

    Attributes:
        correction: w.
        precision: The bits with which w was computed.
        radius: The radius, with the rounding errors.
        goal: The radius that is wanted.
        spacing: The distance to the nearest other node, or to 0.
        partner: The nearest other node, if all the rest are far outside the disc.
    """

    correction: Complex
    precision: int
    radius: Real
    goal: Real
    spacing: Real
    partner: int | None


def size(x: Real) -> float:
    """log₂|x|."""
    if not x:
        return -math.inf
    exponent, mantissa = gmpy2.frexp(mpfr(x, 53))
    return int(exponent) + math.log2(abs(float(mantissa)))


def _secular_steps(nodes: Sequence[Complex], discs: Sequence[_Disc]) -> list[Complex]:
    """The steps from the nodes to the roots of their secular equation, by Aberth's iteration.

    Each node measures in its own spacing s, so that no cluster is too tight for doubles: with
    q = sᵢ/(bᵢ - bⱼ) and a step of t·sᵢ, xᵢ - bⱼ is (bᵢ - bⱼ)·(1 + t·q).
    """
    import numpy as np

    n = len(nodes)
    q, moving = np.empty((n, n), complex), np.arange(n)
    for row, b, disc in zip(q, nodes, discs, strict=True):
        row[:] = [1 if c is b else complex(disc.spacing / (b - c)) for c in nodes]
    w = np.array([complex(disc.correction / disc.spacing) for disc in discs])
    with np.errstate(all="ignore"):
        apart, back = 1 - np.eye(n), q.T.copy()
        weights = back * w * (1 - 2 * apart)
        t = np.minimum(abs(w), 1 / 8) * np.exp(1j * _TURN * (moving + 1))
        for _ in range(60 + n):
            ratios = apart[moving] + t[moving, None] * q[moving]
            terms, poles = weights[moving] / ratios, q[moving] / ratios
            others = apart[moving] * q[moving] / (ratios + t * back[moving])
            value, slope = 1 + terms.sum(axis=1), -(terms * poles).sum(axis=1)
            change = 1 / (slope / value + (poles - others).sum(axis=1))
            useful = np.isfinite(change) & (abs(value) > 2**-48 * abs(terms).sum(axis=1))
            t[moving[useful]] -= change[useful]
            moving = moving[useful & (abs(change) > 2**-48 * abs(t[moving]))]
            if not len(moving):
                break
    return [disc.spacing * mpc(complex(x)) for disc, x in zip(discs, t, strict=True)]


def _pair_steps(gap: Complex, v: Complex, w: Complex) -> tuple[Complex, Complex]:
    """The same for two nodes `gap` apart, by a formula. It doubles their digits."""
    middle = (gap - v - w) / 2
    half = gmpy2.sqrt(middle * middle + v * gap)
    return middle - half, middle + half - gap


class Roots:
    """The roots of a square-free polynomial with p(0) ≠ 0, to any accuracy on demand."""

    def __init__(self, coefficients: Sequence[int]) -> None:
        with gmpy2.context(precision=_ROUGH):
            self._p = [mpfr(mpz(c), max(c.bit_length(), 2)) for c in reversed(coefficients)]
            sizes = [size(c) for c in reversed(self._p)]
            corners = newton_polygon(sizes)
            self._terms = [(k, sizes[k]) for k in corners]
            self._nodes: list[Complex] = [
                gmpy2.exp2((sizes[m] - sizes[n]) / (n - m))
                * mpc(cmath.rect(1, _TURN * (m + 1) + math.tau * k / (n - m)))
                for m, n in pairwise(corners)
                for k in range(n - m)
            ]

    def _disc(self, i: int, bits: int) -> _Disc:
        b, n, others = self._nodes[i], len(self._nodes), self._nodes[:i] + self._nodes[i + 1 :]
        gaps = [b - other for other in others]
        squares = list(map(gmpy2.norm, gaps))
        first, second, *_ = *heapq.nsmallest(2, squares), gmpy2.inf(), gmpy2.inf()
        spacing = gmpy2.sqrt(min(first, gmpy2.norm(b)))
        goal, product = gmpy2.mul_2exp(spacing, -bits), math.prod(gaps, start=self._p[0])
        # Horner's rule rounds 2n times, and each of n + 1 terms is at most the largest.
        reach = size(abs(b))
        rounding = max(height + k * reach for k, height in self._terms) + 2 * math.log2(n + 1) + 3
        precision = math.ceil(rounding - size(abs(product) * goal / n)) + 16
        with gmpy2.context(precision=precision):
            value = mpc(0)
            for c in self._p:
                value = value * b + c
        radius, partner = 1.01 * n * abs(value / product) + goal / 2**15, None
        if max(first, radius**2) * _FAR**2 < second:
            partner = (k := squares.index(first)) + (k >= i)
        with gmpy2.context(precision=precision):
            # A step outside a crowd gains no more bits than the product has.
            alone = partner is not None or radius * _FAR < spacing
            if alone and radius > goal and bits > 2 * _ROUGH:
                product = math.prod((b - other for other in others), start=self._p[0])
            correction = value / product
        return _Disc(correction, precision, radius, goal, spacing, partner)

    def _steps(self, discs: dict[int, _Disc]) -> dict[int, Complex]:
        """A lone node steps by -w, as Weierstrass did. Pairs and crowds move together."""
        steps, crowd, nodes = {}, [], self._nodes
        for i, disc in discs.items():
            j, w = disc.partner, disc.correction
            with gmpy2.context(precision=disc.precision):
                if disc.radius * _FAR < disc.spacing or size(disc.radius / disc.spacing) > 900:
                    steps[i] = -w
                elif j in discs and discs[j].partner == i:
                    steps[i], steps[j] = _pair_steps(nodes[j] - nodes[i], w, discs[j].correction)
                else:
                    steps[i] = -w
                    crowd.append(i)
        if len(crowd) > 1:
            found = _secular_steps([nodes[i] for i in crowd], [discs[i] for i in crowd])
            steps.update(zip(crowd, found, strict=True))
        return steps

    def refine(self, bits: int) -> list[Root]:
        """Each root, to within 2^-bits times its distance from 0 and from the other roots."""
        everyone = range(len(self._nodes))
        active: Sequence[int] = everyone
        work = 0
        with gmpy2.context(precision=_ROUGH):
            while True:
                discs = {i: self._disc(i, bits + 2) for i in active}
                wide = {i: disc for i, disc in discs.items() if disc.radius > disc.goal}
                # Gerschgorin's theorem speaks of all the discs of one set of nodes.
                if not wide and len(discs) == len(everyone):
                    return [_root(self._nodes[i], disc.radius) for i, disc in discs.items()]
                for i, step in self._steps(wide).items():
                    # A nudge far below the goal keeps the nodes apart, and away from 0.
                    nudge = discs[i].goal * mpc(cmath.rect(2**-8 / len(everyone), _TURN * i))
                    with gmpy2.context(precision=discs[i].precision):
                        self._nodes[i] += step + nudge
                # A disc may be small only because other nodes are astray. So all are looked at
                # again, whenever the wide ones have cost half as much.
                work = len(wide) + (0 if len(discs) == len(everyone) else work)
                active = list(wide) if wide and 2 * work < len(everyone) else everyone


def _root(node: Complex, radius: Real) -> Root:
    """A disc that meets the real axis meets its mirror image and no other, so its root is real."""
    x, y = (part if abs(part) > radius else mpfr(0) for part in (node.real, node.imag))
    return Root(mpc(x, y, precision=node.precision), 3 * radius)
