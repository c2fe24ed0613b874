"""Certified complex roots of a square-free polynomial p of degree n with integer coefficients.

For distinct *nodes* b₁, …, bₙ, let wᵢ = p(bᵢ) / (pₙ·Π(bᵢ - bⱼ)) be Weierstrass's corrections. The
roots of p are those of the secular equation

    1 + Σ wᵢ/(x - bᵢ) = 0,

and by Gerschgorin's theorem, if the discs of radius n·|wᵢ| about the nodes are disjoint, each holds
one. The closer the nodes are to the roots, the better is the equation conditioned, whatever p is.
So doubles solve it, and its roots are the next nodes (Bini and Robol, Solving secular and
polynomial equations: a multiprecision algorithm, 2014). Two cases need no iteration, and so gain
more bits than doubles have: a *lone* node, far from all others, steps by -w; and for a close *pair*
the equation is quadratic.
"""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from skewinterp.arithmetic import newton_polygon
from skewinterp.tuning import EIGENVALUE_DEGREE, LONE_ROOT_RATIO

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
"""Its multiples give directions without any symmetry, on which an iteration could stall."""

_ROUGH = 64
"""The bits with which distances and bounds are computed."""


class Root(NamedTuple):
    """The disc about `centre` holds one root. The centre is real exactly if the root is."""

    centre: mpc
    radius: mpfr


class _Disc(NamedTuple):
    """What is known at a node.

    Attributes:
        correction: w.
        precision: The bits with which w was computed.
        radius: n·|w|, plus the rounding errors.
        goal: The radius that is wanted.
        spacing: The distance to the nearest other node, or to 0.
        partner: The nearest other node, if all the rest are far outside the disc.
    """

    correction: mpc
    precision: int
    radius: mpfr
    goal: mpfr
    spacing: mpfr
    partner: int | None


def log_abs(x: mpfr) -> float:
    """log₂|x|, however far beyond the range of floats."""
    exponent, mantissa = gmpy2.frexp(x)
    return int(exponent) + math.log2(abs(float(mantissa))) if x else -math.inf


def _secular_steps(nodes: Sequence[mpc], discs: Sequence[_Disc]) -> list[mpc]:
    """The steps from the nodes to the roots of their secular equation, by Aberth's iteration.

    Each node measures in its own spacing s, so that no cluster is too tight for doubles: with
    q = sᵢ/(bᵢ - bⱼ) and a step of t·sᵢ, xᵢ - bⱼ is (bᵢ - bⱼ)·(1 + t·q). For the secular function S,
    an iteration lowers xᵢ by 1/(S′/S + Σ 1/(xᵢ - bⱼ) - Σ 1/(xᵢ - xⱼ)), with j ≠ i in the last sum.
    """
    n = len(nodes)
    q, moving = np.empty((n, n), complex), np.arange(n)
    for row, b, disc in zip(q, nodes, discs, strict=True):
        row[:] = [1 if c is b else complex(disc.spacing / (b - c)) for c in nodes]
    w = np.array([complex(disc.correction / disc.spacing) for disc in discs])
    with np.errstate(all="ignore"):
        apart, back = 1 - np.eye(n), q.T.copy()
        weights = back * w * (1 - 2 * apart)
        t = np.minimum(abs(w), 1 / 8) * np.exp(1j * _GOLDEN_ANGLE * (moving + 1))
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


def _eigenvalues(p: Sequence[mpfr]) -> list[complex]:
    """LAPACK's roots of p: those above the real axis, the real ones, and the conjugates in turn.

    There are none unless all are distinct and not zero, and the quotients of p fit into doubles.
    """
    quotients = [float(c / p[0]) for c in p]
    if len(p) > EIGENVALUE_DEGREE or not all(map(math.isfinite, quotients)):
        return []
    try:
        roots = np.roots(quotients).astype(complex).tolist()
    except np.linalg.LinAlgError:
        return []
    above, real = [x for x in roots if x.imag > 0], [x for x in roots if not x.imag]
    nodes = [*above, *real, *(x.conjugate() for x in above)]
    return nodes if len({x for x in nodes if x and cmath.isfinite(x)}) == len(p) - 1 else []


class Roots:
    """The roots of a square-free polynomial with p(0) ≠ 0, to any accuracy on demand.

    The first nodes are the eigenvalues of the companion matrix, or else lie on the circles that
    the Newton polygon gives. As long as the last `_mirrored` nodes are the conjugates of the first
    ones, they need no discs of their own.
    """

    def __init__(self, coefficients: Sequence[int]) -> None:
        with gmpy2.context(precision=_ROUGH):
            self._p = [mpfr(c, max(c.bit_length(), 2)) for c in reversed(coefficients)]
            heights = [log_abs(c) for c in reversed(self._p)]
            corners = newton_polygon(heights)
            self._corners = [(k, heights[k]) for k in corners]
            start = _eigenvalues(self._p)
            self._mirrored = sum(x.imag < 0 for x in start)
            self._nodes = list(map(mpc, start)) or [
                gmpy2.exp2((heights[m] - heights[n]) / (n - m))
                * mpc(cmath.rect(1, _GOLDEN_ANGLE * (m + 1) + math.tau * k / (n - m)))
                for m, n in pairwise(corners)
                for k in range(n - m)
            ]

    def _disc(self, i: int, bits: int) -> _Disc:
        """The disc about node i, with p evaluated precisely enough for a root of so many `bits`."""
        b, n, others = self._nodes[i], len(self._nodes), self._nodes[:i] + self._nodes[i + 1 :]
        gaps = [b - other for other in others]
        squares = list(map(gmpy2.norm, gaps))
        nearest, second = sorted([*squares, math.inf, math.inf])[:2]
        spacing = min(gmpy2.sqrt(nearest), modulus := abs(b))
        goal, product = gmpy2.mul_2exp(spacing, -bits), math.prod(gaps, start=self._p[0])
        # Horner's rule rounds 2n times, and each of its n + 1 terms is at most the largest.
        log_b = log_abs(modulus)
        log_terms = max(height + k * log_b for k, height in self._corners) + 2 * math.log2(n + 1)
        precision = max(math.ceil(log_terms + 3 - log_abs(abs(product) * goal / n)) + 16, _ROUGH)
        with gmpy2.context(precision=precision):
            value = mpc(0)
            for c in self._p:
                value = value * b + c
        correction = value / product
        radius = 1.01 * n * abs(correction) + goal / 2**15
        paired = max(nearest, radius**2) * LONE_ROOT_RATIO**2 < second
        partner = [*range(i), *range(i + 1, n)][squares.index(nearest)] if paired else None
        if (paired or radius * LONE_ROOT_RATIO < spacing) and radius > goal:
            # The step of a lone node or a pair doubles its bits, if the product has that many.
            with gmpy2.context(precision=precision):
                correction = value / math.prod((b - other for other in others), start=self._p[0])
        return _Disc(correction, precision, radius, goal, spacing, partner)

    def _crowd_steps(self, discs: dict[int, _Disc]) -> dict[int, mpc]:
        """The steps of the nodes that must move together. Wider discs would overflow doubles."""
        crowd = [i for i, d in discs.items() if 1 / LONE_ROOT_RATIO < d.radius / d.spacing < 2**900]
        nodes, steps = self._nodes, {}
        for i in crowd:
            if (j := discs[i].partner) in crowd and discs[j].partner == i:
                # The secular equation of a pair is quadratic.
                with gmpy2.context(precision=discs[i].precision):
                    gap, v, w = nodes[j] - nodes[i], discs[i].correction, discs[j].correction
                    middle = (gap - v - w) / 2
                    half = gmpy2.sqrt(middle * middle + v * gap)
                    steps[i], steps[j] = middle - half, middle + half - gap
        if len(crowd := [i for i in crowd if i not in steps]) > 1:
            found = _secular_steps([nodes[i] for i in crowd], [discs[i] for i in crowd])
            steps.update(zip(crowd, found, strict=True))
        return steps

    def refine(self, bits: int) -> list[Root]:
        """The roots on and above the real axis.

        Each is within 2^-bits times its distance from 0 and from the other roots.
        """
        nodes, work = self._nodes, 0
        everyone = active = list(range(len(nodes) - self._mirrored))
        with gmpy2.context(precision=_ROUGH):
            while True:
                discs = {i: self._disc(i, bits + 2) for i in active}
                wide = {i: disc for i, disc in discs.items() if disc.radius > disc.goal}
                # Gerschgorin's theorem speaks of all the discs of one set of nodes.
                if not wide and active is everyone:
                    roots = (_root(nodes[i], disc.radius) for i, disc in discs.items())
                    return [root for root in roots if root.centre.imag >= 0]
                if self._mirrored and any(4 * d.radius > d.spacing for d in wide.values()):
                    # It is not yet sure which roots are real, so all nodes must be free to move.
                    self._mirrored = 0
                    return self.refine(bits)
                steps = self._crowd_steps(wide)
                for i, disc in wide.items():
                    # A nudge far below the goal keeps the nodes apart, and away from 0.
                    nudge = disc.goal * cmath.rect(2**-8 / len(nodes), _GOLDEN_ANGLE * i)
                    with gmpy2.context(precision=disc.precision):
                        nodes[i] += steps.get(i, -disc.correction) + nudge
                        if i < self._mirrored:
                            nodes[i - self._mirrored] = nodes[i].conjugate()
                # A disc may be small only because other nodes are astray. So all are looked at
                # again, whenever the wide ones have cost half as much as that.
                work = len(wide) + (0 if active is everyone else work)
                active = list(wide) if wide and 2 * work < len(everyone) else everyone


def _root(node: mpc, radius: mpfr) -> Root:
    """The root in a disc, with those parts set to zero that the disc cannot tell from it.

    A disc that meets the real axis meets its mirror image and no other disc, so its root is real.
    """
    x, y = (part if abs(part) > radius else mpfr(0) for part in (node.real, node.imag))
    return Root(mpc(x, y, precision=node.precision), 3 * radius)
