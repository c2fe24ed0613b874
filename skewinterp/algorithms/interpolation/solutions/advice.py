"""What to do about an inexact interpolation that misses."""

import math
from typing import TypeVar

from skewinterp.algorithms.conditions.problem import Problem, derivatives
from skewinterp.algorithms.conditions.residuals import residual
from skewinterp.algorithms.conditions.rounding import expected_loss, precision
from skewinterp.algorithms.interpolation.least_squares.norm import has_norm
from skewinterp.algorithms.interpolation.least_squares.projection import Projection
from skewinterp.algorithms.interpolation.least_squares.reading import samples_of
from skewinterp.algorithms.interpolation.planning.plan import Plan
from skewinterp.algorithms.newton.stopping import Search
from skewinterp.errors import bits_for
from skewinterp.rings.protocols import E, tolerance_size

T = TypeVar("T")

_LOW = 50
"""The degree up to which a solution is sought only for the sake of advice."""


def bits_needed(problem: Problem[E], plan: Plan[E], miss: float | None) -> int | None:
    """The precision for a problem whose whole interpolant has this `miss`, if that is known."""
    ring, nodes = problem.ring, plan.nodes("left") + plan.nodes("right")
    bits = precision(ring.base)
    loss = expected_loss(ring, nodes) if miss is None else miss + bits
    # With more bits, nodes that share a class now only nearly do, which costs the present bits.
    shared = plan.dimension or len(nodes) < len(problem.left) + len(problem.right)
    return bits_for(loss + bits * bool(shared), bits)


def noisy_degree(search: Search[E, T]) -> int | None:
    """The degree that leaves only noise, if a low one does.

    Noise is what twice as many steps explain no better.
    """
    if search.short is None:
        return None
    run, records = search.run, search.run.records.items()
    for count, miss in records:
        if 2 * count > len(run.system.conditions) or miss <= tolerance_size(run.system.ring.base):
            break
        later = min(size for steps, size in records if steps <= 2 * count + 4)
        if miss <= min(later + 3, search.short.miss + 8):
            return count - 1
    return None


def lowest_miss(problem: Problem[E], plan: Plan[E]) -> float:
    """The relative miss of a solution of low degree, if pairs leave room for one."""
    ring, size = problem.ring, len(problem.left) + len(problem.right)
    if not plan.dimension or derivatives(problem) or not has_norm(ring):
        return math.inf
    projection = Projection(ring, samples_of(problem), None)
    for degree in range(min(size, _LOW)):
        if projection.reach(degree) and projection.residual(degree) < tolerance_size(ring.base) - 4:
            return residual(problem, projection.polynomial(degree))
    return math.inf
