"""What rings of coefficients provide: a small core, capabilities, and ground fields."""

from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols.capabilities import (
    Arrays,
    Conjugation,
    FiniteDimensional,
    Quadratic,
    RootFinding,
    Rounding,
    has,
    require,
    tolerance_size,
)
from skewinterp.rings.protocols.division_ring import DivisionRing
from skewinterp.rings.protocols.field import Field, Scalar
from skewinterp.rings.protocols.skew_field import (
    E,
    Element,
    Seed,
    SkewField,
    Twist,
    generator,
    mixed_rings,
)

__all__ = [
    "Arrays",
    "Conjugation",
    "DivisionRing",
    "E",
    "Element",
    "Field",
    "FiniteDimensional",
    "Quadratic",
    "RootFinding",
    "Rounding",
    "Scalar",
    "Seed",
    "SkewField",
    "Twist",
    "generator",
    "has",
    "is_collection",
    "mixed_rings",
    "require",
    "tolerance_size",
]
