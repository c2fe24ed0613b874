"""TRANSITION: `QuaternionAlgebra.zero_classes` takes this in."""

from collections.abc import Sequence

from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.quaternions.element import Algebra, Quaternion
from skewinterp.rings.roots import nearest_element
from skewinterp.rings.roots.classes import ZeroFinder


def zero_classes(ring: Algebra, f: Sequence[Quaternion]) -> list[Quaternion]:
    found = ZeroFinder(ring, f, "left", getattr(ring.field, "precision", 53)).classes()
    unit = exact_value(ring._lengths[1])
    return [
        x for c in found for x in [nearest_element(ring, [c.real, c.radius / unit])] * c.factors
    ]
