"""The classes of the zeros of an inexact polynomial, as it stands."""

from collections.abc import Sequence

from skewinterp.rings.quaternions.element import Algebra, Quaternion
from skewinterp.rings.roots.locating import Locator


def zero_classes(ring: Algebra, f: Sequence[Quaternion]) -> list[Quaternion]:
    """Re + |Im|·i/|i| for each linear factor of f, whose coordinates count as exact."""
    table = [[(x * y)._parts for y in ring.basis()] for x in ring.basis()]
    places = Locator([x._parts for x in f], table, getattr(ring.field, "precision", 53)).exact()
    unit = ring.gens()[0] / ring._lengths[1]
    return [ring(p.real) + ring(p.radius) * unit for p in places for _ in range(p.factors)]
