"""Which theory applies to a ring."""

from skewinterp.algorithms.factoring.finite.capability import is_finite
from skewinterp.algorithms.factoring.finite.shifted import finite_theory
from skewinterp.algorithms.factoring.quaternions.exact import ExactQuaternions
from skewinterp.algorithms.factoring.theory import Theory
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E


def theory(ring: OreRing[E], what: str) -> Theory[E]:
    """The theory of `ring`, by its capabilities; or else refuse the job `what`."""
    if is_finite(ring.base):
        return finite_theory(ring)
    if ring.core.quaternionic:
        return ExactQuaternions(ring)
    ring.core.require_central(f"over an infinite ring, {what}")
    raise UnsupportedError(
        f"{what} needs a finite field or a quaternion algebra as coefficients, not {ring.base}"
    )
