"""Refuse a job whose answer would not fit in memory, unless --force is given.

In an infinite exact ring, a product of n nodes is about n times as long as one node. So is a value
of a polynomial of degree n, and each of the n coefficients of an interpolating polynomial. Where
quaternion nodes do not commute, every pair of them adds to the common denominator, and the n²/2
pairs take the place of the n nodes. Finite fields and floats have no such growth.
"""

import math
from argparse import Namespace
from collections import Counter
from collections.abc import Collection

from skewinterp import limits
from skewinterp.algorithms.problem import Problem
from skewinterp.cli.inputs import ground_field
from skewinterp.io.ring_records import Ring
from skewinterp.notation.sizes import Growth, Size
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.protocols import Scalar


class _Coefficients(Growth):
    """The growth in a ring, with a limit on single coefficients in place of those on a text."""

    def __init__(self, ring: Ring) -> None:
        indeterminates = getattr(ring.base, "indeterminates", ())
        super().__init__(ring.base.symbols(), indeterminates, ring)

    def bits(self, size: Size) -> float:
        return sum(part._replace(terms=1).memory for part in self.stored(size))

    def check(self, size: Size) -> Size:
        remedy = "use floats or a lower degree, or --force to go on"
        limits.check("one exact value", self.bits(size), limits.VALUE_BITS, "bits", remedy)
        return size


def _grows(ring: Ring) -> bool:
    """Whether the ring is exact and infinite."""
    return ring.base.exact and ((field := ground_field(ring)) is None or not field.order)


def _power_bits(ring: Ring, nodes: Collection[Scalar], n: int) -> float:
    """The bits of the values of zⁿ at all `nodes`. With a twist, they are those of (node·z)ⁿ."""
    growth = _Coefficients(ring)
    sizes = (growth.measure(node, algebraic=True) for node in nodes)
    counts = Counter(x._replace(bits=math.ceil(x.bits), degree=ring.is_twisted) for x in sizes)
    return sum(k * growth.bits(growth.check(growth.power(x, n))) for x, k in counts.items())


def _check(what: str, bits: float, remedy: str) -> None:
    size, remedy = bits / 8 / 2**30, f"use {remedy}, or --force to go on"
    limits.check(f"{what}, of about {size:,.1f} GiB,", size, limits.JOB_BYTES >> 30, "GiB", remedy)


def _check_polynomials(ring: Ring, nodes: Collection[Scalar], count: int) -> None:
    """Refuse `count` exact polynomials that are determined by their values at the `nodes`."""
    n, is_quaternionic = len(nodes), ring.core.quaternionic
    apart = [x for x in nodes if not ring.base.is_central(x)] if is_quaternionic else []
    bits = _power_bits(ring, nodes, n) + _power_bits(ring, apart, len(apart) ** 2 // 2)
    remedy = "--backend float" if is_quaternionic else "fewer nodes"
    _check("the exact answer", count * bits, remedy)


def _coordinate_bits(ring: Ring) -> int:
    return field.precision if isinstance(field := ground_field(ring), BigFloats) else 64


def check_interpolation(
    options: Namespace, ring: Ring, nodes: Collection[Scalar], dimension: int = 0
) -> None:
    """Refuse to interpolate at these nodes, where the basis will have `dimension` members."""
    if options.force:
        return
    if _grows(ring):
        _check_polynomials(ring, nodes, 1 if options.newton_form else 1 + dimension)
    elif options.method == "vandermonde":
        _check("the matrix", 16 * len(nodes) ** 2 * _coordinate_bits(ring), "--method newton")


def check_fit(options: Namespace, problem: Problem[Scalar]) -> None:
    """Refuse a fit that must reach a high degree. One that may stop earlier is let run."""
    if options.force or not isinstance(options.degree, int) or options.residual is not None:
        return
    ring, nodes = problem.ring, [node for node, _ in problem.left + problem.right]
    columns = min(options.degree + 1, len(nodes))
    _check("the matrix", 4 * len(nodes) * columns * _coordinate_bits(ring), "a lower --degree")
    if _grows(ring):
        _check_polynomials(ring, nodes[:columns], 1)


def check_values(options: Namespace, ring: Ring, degree: int, nodes: Collection[Scalar]) -> None:
    """Refuse to compute the values of a polynomial of this degree at these nodes."""
    if _grows(ring) and not options.force:
        _check("the exact answer", _power_bits(ring, nodes, max(degree, 0)), "fewer nodes")
