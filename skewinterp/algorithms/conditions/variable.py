"""The central variable of a twisted quaternion ring.

Every twist and derivation of a quaternion algebra over its centre is inner: σ(a) = v⁻¹·a·v and
δ(a) = e·a - σ(a)·e. Then y = v·(z - e) commutes with everything.
"""

from fractions import Fraction

from skewinterp.algorithms.conditions.classes import leading_scalar, same
from skewinterp.polynomial import OreRing
from skewinterp.polynomial.twists import InnerAutomorphism
from skewinterp.rings.protocols import E, Quadratic, has, require


def central_variable(ring: OreRing[E]) -> tuple[E, E] | None:
    """(v, e), with v of about unit length; `None` if the ring is not twisted in this way."""
    if not (ring.is_twisted and ring.core.finite and has(ring.base, Quadratic)):
        return None
    base, twist = require(ring.base, Quadratic, "a central variable"), ring.core.view("right").twist
    basis, zero = base.basis(), base.zero
    if isinstance(ring.twist, InnerAutomorphism):
        v = base.conjugate(ring.twist.unit)
    else:
        # If the basis is a group up to scalars, averages over it give v and e.
        v = max((sum((b * x / twist(b) for b in basis), zero) for x in basis), key=base.size)
        v = base.one if v == zero else v / leading_scalar(base, v)
    v *= base.scalar(Fraction(2.0 ** -base.size(v)))
    derivation = ring.derivation or (lambda _: zero)
    e = sum((derivation(b) / b for b in basis), zero) / base.scalar(len(basis))
    fits = (
        same(base, v * twist(b), b * v) and same(base, derivation(b), e * b - twist(b) * e)
        for b in basis
    )
    return (v, e) if all(fits) else None
