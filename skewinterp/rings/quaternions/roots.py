"""The classes of the zeros of an inexact polynomial, as it stands."""

from collections.abc import Sequence
from fractions import Fraction

from skewinterp.errors import InputError, NonFiniteError
from skewinterp.rings.quaternions.element import Algebra, Quaternion
from skewinterp.rings.roots.locating import Locator
from skewinterp.rings.roots.places import Place


def zero_classes(ring: Algebra, f: Sequence[Quaternion]) -> list[Quaternion]:
    """Re + |Im|·i/|i| for each linear factor of f, whose coordinates count as exact."""
    table = [[(x * y)._parts for y in ring.basis()] for x in ring.basis()]
    places = Locator([x._parts for x in f], table, getattr(ring.field, "precision", 53)).exact()
    unit = ring.gens()[0] / ring._lengths[1]

    def part(x: Fraction, place: Place) -> Quaternion:
        """Only the larger part of a zero must be within range."""
        try:
            return ring(x)
        except InputError:
            if abs(x) < max(abs(place.real), place.radius):
                return ring.zero
            raise NonFiniteError(
                f'a zero is out of the range of {ring.field}; use "mpfr"'
            ) from None

    return [part(p.real, p) + part(p.radius, p) * unit for p in places for _ in range(p.factors)]
