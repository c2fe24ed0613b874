"""Inexact polynomials in other rings, where a job is easier.

Binary floating-point numbers are rational, so an inexact ring has an exact twin in which a job can
be redone without rounding. And ℝ and ℂ lie in the quaternions, whose methods then serve all three.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, runtime_checkable

from skewinterp import tuning
from skewinterp.algorithms.rounding import check_residual, levels
from skewinterp.errors import DivisionByZeroError, InputError, NonFiniteError
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.twists import InnerAutomorphism, InnerDerivation, LinearMap
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField


@runtime_checkable
class _HasExactTwin(Protocol[E]):
    def basis(self) -> Sequence[E]: ...
    def unrounded(self) -> FiniteDimensional[E] | None: ...


@runtime_checkable
class _LiesInQuaternions(Protocol[E]):
    def quaternions(self) -> SkewField[E] | None: ...


def exact_twin(ring: OreRing[E]) -> OreRing[E] | None:
    """`ring` without rounding; `None` if its base has no such twin, or its maps are rounded."""
    base = ring.base
    if not (ring.core.finite and isinstance(base, _HasExactTwin) and (exact := base.unrounded())):
        return None

    def copy(function: Callable[[E], E] | None) -> Callable[[E], E] | None:
        if isinstance(function, InnerAutomorphism):
            return InnerAutomorphism(exact.convert(function.unit))
        if isinstance(function, InnerDerivation):
            return InnerDerivation(exact.convert(function.element))
        return function and LinearMap(
            exact, tuple(exact.convert(function(e)) for e in base.basis())
        )

    try:
        return PolynomialRing(exact, copy(ring.twist), copy(ring.derivation), ring.variable)
    except InputError:
        return None


def _euclid_work(f: Polynomial[E], g: Polynomial[E]) -> float:
    """The steps of Euclid's algorithm on exact f and g, times the bits of their resultant."""
    base, bits = f.ring.core.require_coordinates("rounding"), []
    for h in f, g:
        scalars = [s for c in h.coefficients for s in base.coordinates(c)]
        scale = max((s.denominator for s in scalars), default=1)
        bits.append(int(max(map(abs, scalars), default=0) * scale).bit_length())
    slowdown = 1 if "lcm" in f.ring.core.shortcuts.thresholds else tuning.GENERIC_EUCLID_SLOWDOWN
    return slowdown * f.degree * g.degree * (f.degree * bits[1] + g.degree * bits[0])


def unrounded(
    *polynomials: Polynomial[E], work: float = tuning.EXACT_WORK_TO_RESCUE
) -> list[Polynomial[E]] | None:
    """The same in the `exact_twin`, unless Euclid on the first two would take more `work`."""
    if (twin := exact_twin(polynomials[0].ring)) is None:
        return None
    found = [Polynomial(twin, map(twin.base.convert, f.coefficients)) for f in polynomials]
    return found if _euclid_work(*found[:2]) <= work else None


def rounded(ring: OreRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """A polynomial of the `exact_twin` in `ring`."""
    try:
        return Polynomial(ring, map(ring.base.convert, f.coefficients))
    except InputError as error:
        raise NonFiniteError(f"a coefficient of the result: {error}") from None


def accurately(
    failure: str,
    attempt: Callable[[], tuple[Sequence[Polynomial[E]], float]],
    exactly: Callable[..., Sequence[Polynomial[E]]],
    *given: Polynomial[E],
) -> Sequence[Polynomial[E]]:
    """The result of an inexact `attempt` if it is accurate; or else the exact one, rounded.

    The attempt also returns its relative residual. If that is too large and the exact job would
    take too long, a warning names the `failure`.
    """
    ring, level = given[0].ring, levels(given[0].ring.base)
    try:
        found, residual = attempt()
    except (NonFiniteError, DivisionByZeroError):
        if (exact := unrounded(*given)) is None:
            raise
    else:
        passes = residual <= level.tolerance
        work = tuning.EXACT_WORK_TO_IMPROVE if passes else tuning.EXACT_WORK_TO_RESCUE
        if residual <= level.accurate or (exact := unrounded(*given, work=work)) is None:
            check_residual(ring.base, failure, min(residual, 0))
            return found
    return [rounded(ring, f) for f in exactly(*exact)]


def quaternion_ring(ring: OreRing[E]) -> OreRing[E] | None:
    """The inexact quaternion polynomials that are `ring` or hold it, if they can find zeros."""
    if ring.is_twisted:
        return None
    if isinstance(ring.base, _LiesInQuaternions) and (larger := ring.base.quaternions()):
        return PolynomialRing(larger)
    return ring if ring.core.quaternionic and exact_twin(ring) else None


def moved(ring: OreRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """f in a ring with more or fewer coordinates: to its `quaternion_ring`, or back."""
    if ring == f.ring:
        return f
    source, target = (r.core.require_coordinates("rounding") for r in (f.ring, ring))
    padding = [target.field(0)] * target.dimension
    rows = ([*source.coordinates(c), *padding][: target.dimension] for c in f.coefficients)
    return Polynomial(ring, map(target.from_coordinates, rows))
