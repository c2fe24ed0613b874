"""Which theory applies to a ring."""

from skewinterp.algorithms.factoring.finite.capability import is_finite
from skewinterp.algorithms.factoring.finite.shifted import finite_theory
from skewinterp.algorithms.factoring.ordinary import Ordinary
from skewinterp.algorithms.factoring.quaternions.exact import ExactQuaternions
from skewinterp.algorithms.factoring.quaternions.rounded import RoundedQuaternions
from skewinterp.algorithms.factoring.theory import Theory
from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing
from skewinterp.rings.protocols import E


def theory(ring: OreRing[E], what: str) -> Theory[E]:
    """The theory of `ring`, by its capabilities; or else refuse the job `what`."""
    if is_finite(ring.base):
        return finite_theory(ring)
    if ring.is_twisted:
        raise UnsupportedError(
            f"{what} needs a central z or a finite field, and z is not central in {ring}"
        )
    if ring.core.quaternionic:
        return ExactQuaternions(ring) if ring.base.exact else RoundedQuaternions(ring)
    if hasattr(ring.base, "factor"):
        return Ordinary(ring)
    raise UnsupportedError(
        f"{what} needs a field or a quaternion algebra as coefficients, not {ring.base}"
    )
