"""About how many seconds a job takes on two cores.

The constants are fitted to small jobs on the machine of docs/performance.md. For rings other than
the quaternions, sizes say little, and the figure is only one that no job is likely to beat.
"""

from collections.abc import Sequence
from typing import NamedTuple

from skewinterp.algorithms.interpolation.lifting import height
from skewinterp.algorithms.interpolation.plan import Plan
from skewinterp.io.ring_records import Ring
from skewinterp.rings.fields import BigFloats, Floats
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, require


class Prices(NamedTuple):
    """Seconds for each part of an answer. `printing` is for all digits of one polynomial."""

    newton: float
    vandermonde: float
    lagrange: float
    minimal_polynomials: float = 0
    basis_member: float = 0
    newton_form: float = 0
    lowest_degree: float = 0
    printing: float = 0


def _field(ring: Ring) -> object:
    return getattr(ring.base, "field", None)


def is_finite(ring: Ring) -> bool:
    """Whether the coefficients are finitely many."""
    return bool(getattr(_field(ring), "order", None))


def _over_rationals(ring: Ring) -> FiniteDimensional[Scalar] | None:
    if isinstance(_field(ring), RationalField):
        return require(ring.base, FiniteDimensional, "a height")
    return None


def _big_float_factor(ring: Ring) -> float | None:
    """How much slower than short ones the ring's mpfr numbers are, if it has such."""
    field = _field(ring)
    return 1 + (field.precision / 1100) ** 1.4 if isinstance(field, BigFloats) else None


def is_modelled(ring: Ring) -> bool:
    """Whether the figures for this ring are estimates, and not just lower bounds."""
    return ring.core.quaternionic and isinstance(_field(ring), RationalField | Floats | BigFloats)


def least_solve(ring: Ring, n: int) -> float:
    """For n independent conditions in any ring. Finite fields and floats have compiled loops."""
    return n * n * (2e-6 if ring.base.exact and not is_finite(ring) else 2e-9)


def _exact_prices(n: int, coefficient: float, pairs: int) -> Prices:
    """For an answer whose n coefficients have components of `coefficient` bits."""
    bits = 4 * n * coefficient
    # Few and very long numbers cost more than their sum: each fraction needs a gcd.
    solve = max(0.165 * (bits / 1.5e7) ** 1.25, 30 * (coefficient / 5e6) ** 1.25 * (n > 3))
    return Prices(
        newton=solve,
        vandermonde=max(solve, 60 * (bits / 8e7) ** 1.6),
        lagrange=max(1, 0.3 * n) * solve,
        minimal_polynomials=solve,
        basis_member=0.5 * solve,
        newton_form=8 * solve,
        lowest_degree=(2 + pairs / 5) * solve * bool(pairs),
        printing=3e-8 * bits * (coefficient / 3e4) ** 0.25,
    )


def _inexact_prices(n: int, factor: float | None) -> Prices:
    if factor:
        solve = 1.5e-5 * factor * n * n
        dense, printing = (n * solve, 0.5 * n * solve), 5e-5 * factor * n
    else:
        solve = 8e-9 * n * n
        dense, printing = (1.7e-8 * n**3, 4.7e-7 * n**3), 1.5e-5 * n
    return Prices(
        solve,
        *dense,
        minimal_polynomials=0.7 * solve,
        basis_member=1.3 * solve + 2.5e-5 * n,
        newton_form=1.5 * solve,
        printing=printing,
    )


def prices(plan: Plan[E]) -> Prices:
    """For the parts of the answer to a problem."""
    ring = plan.systems[0].ring
    conditions = [c for system in plan.systems for c in system.conditions]
    n = len(conditions)
    if not is_modelled(ring):
        least = least_solve(ring, n)
        return Prices(least, least, least, newton_form=least)
    if base := _over_rationals(ring):
        nodes = n**0.8 * sum(height(base, c.node) for c in conditions)
        values = max((height(base, c.value) for c in conditions), default=0)
        return _exact_prices(n, nodes + values, len(plan.free_pairs))
    return _inexact_prices(n, _big_float_factor(ring))


def fit(ring: Ring, samples: int, degree: int) -> float:
    """For a fit that goes on to `degree`. An exact one takes at least a solve of that size."""
    if ring.base.exact:
        return _exact_prices(degree, degree**1.8, 0).newton
    factor = _big_float_factor(ring)
    return samples * degree**2 * (7e-5 * factor if factor else 5e-8)


def values(ring: Ring, degree: int, nodes: Sequence[E], coefficients: Sequence[E] = ()) -> float:
    """For Horner's scheme at all `nodes`. Exact numbers grow by a node's length in each step."""
    if base := _over_rationals(ring):
        start = max((height(base, c) for c in coefficients), default=0)
        heights = (height(base, node) for node in nodes)
        steps = (4e-6 + 2e-10 * (start + degree * h) * (1 + h / 16) ** 0.5 for h in heights)
        return degree * float(sum(steps)) * (base.dimension / 4) ** 2
    factor = _big_float_factor(ring)
    return degree * len(nodes) * (2.3e-6 * factor if factor else 1e-9)


def approximate_zeros(degree: int, bits: int) -> float:
    """For all zeros, to a precision of `bits`."""
    return 1e-4 * degree**2 * float(max(1, (min(bits, 2**64) / 700) ** 1.35))


def factors(ring: Ring, degree: int) -> float:
    """For the zeros or the factors in the ring itself."""
    if not ring.base.exact:
        return approximate_zeros(degree, getattr(_field(ring), "precision", 53))
    if is_finite(ring) and (fixed := getattr(ring.base, "fixed_degree", None)):
        dimension = require(ring.base, FiniteDimensional, "a norm").dimension
        return float(7e-8 * dimension / fixed(ring.twist) * degree**2)
    return 2e-6 * degree**2
