"""One base class with all capabilities."""

from typing import Protocol

from skewinterp.rings.protocols.capabilities import Arrays, RootFinding, Rounding
from skewinterp.rings.protocols.skew_field import E


class DivisionRing(Rounding[E], RootFinding[E], Arrays[E], Protocol[E]):
    """A division ring of finite dimension over a ground field that lies in its centre.

    A subclass sets `field` and `dimension`, and writes `coordinates` and `from_coordinates`. It
    has the members of every capability; those that it does not write refuse.

    Attributes:
        field: The ground field.
        dimension: The dimension over it.
        quadratic: Whether the centre is the ground field, and holds x + x̄ and x·x̄ for every x.
            Such a ring is a quaternion algebra, and its conjugacy classes can be told by a key.
    """

    quadratic: bool = False
