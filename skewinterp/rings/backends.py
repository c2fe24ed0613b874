"""Hamilton's quaternions by the name of a backend."""

from skewinterp.errors import InputError
from skewinterp.rings.fields import BigFloats, Floats, GMPRationals, Rationals
from skewinterp.rings.quaternions import QuaternionAlgebra

FIELDS = {"rational": Rationals, "gmp": GMPRationals, "float": Floats, "mpfr": BigFloats}


def backend(name: str) -> QuaternionAlgebra:
    """Hamilton's quaternions over the field "rational", "gmp", "float" or "mpfr".

    >>> backend("float")
    QuaternionAlgebra(Floats(tolerance=1e-10))
    """
    if name not in FIELDS:
        raise InputError(f"unknown backend {name!r}; choose from {', '.join(FIELDS)}")
    return QuaternionAlgebra(FIELDS[name]())
