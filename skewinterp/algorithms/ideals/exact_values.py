"""Inexact polynomials at their binary values, in an exact ring; and the way back."""

from collections.abc import Callable, Sequence
from typing import cast

from skewinterp.algorithms.rounding import precision
from skewinterp.errors import (
    Advice,
    DivisionByZeroError,
    InputError,
    NonFiniteError,
    bits_for,
    warn_inaccurate,
)
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.twists import InnerAutomorphism, InnerDerivation, LinearMap
from skewinterp.rings.protocols import (
    E,
    FiniteDimensional,
    Rounding,
    SkewField,
    require,
    tolerance_size,
)

QUICK, PATIENT = 0.2, 30
"""The seconds that an exact computation may take: to better a good result, and a bad one."""

_ROUNDING = 1.35
"""The power of the tolerance below which a miss is not worth an exact computation."""

_SECOND = 3e7
"""About the `_effort` that the exact shortcuts manage in a second."""


def exact_twin(ring: OreRing[E]) -> OreRing[E] | None:
    """`ring` without rounding; `None` if its base has no such twin, or its maps are rounded."""
    base = require(ring.base, Rounding, "rounding")
    twin = getattr(base, "unrounded", lambda: None)()
    if twin is None or not ring.core.finite:
        return None
    exact = cast(FiniteDimensional[E], twin)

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


def _effort(f: Polynomial[E], g: Polynomial[E]) -> float:
    """The steps of Euclid's algorithm on exact f and g, times the bits of their resultant."""
    base, bits = f.ring.core.require_coordinates("rounding"), []
    for h in f, g:
        scalars = [s for c in h.coefficients for s in base.coordinates(c)]
        scale = max((s.denominator for s in scalars), default=1)
        bits.append(int(max(map(abs, scalars), default=0) * scale).bit_length())
    return float(f.degree * g.degree * (f.degree * bits[1] + g.degree * bits[0]))


def unrounded(*polynomials: Polynomial[E], seconds: float | None) -> list[Polynomial[E]] | None:
    """The same in the `exact_twin`, unless the cofactors of the first two take over `seconds`."""
    if (twin := exact_twin(polynomials[0].ring)) is None:
        return None
    found = [Polynomial(twin, map(twin.base.convert, f.coefficients)) for f in polynomials]
    speed = _SECOND if "lcm" in twin.core.shortcuts.thresholds else _SECOND / 30
    return None if seconds is not None and _effort(*found[:2]) > seconds * speed else found


def rounded(ring: OreRing[E], f: Polynomial[E]) -> Polynomial[E]:
    """A polynomial of the `exact_twin` in `ring`."""
    try:
        return Polynomial(ring, map(ring.base.convert, f.coefficients))
    except InputError as error:
        raise NonFiniteError(f"a coefficient of the result: {error}") from None


def warn_rounding(base: SkewField[E], what: str, miss: float) -> None:
    """Warn if a relative `miss` is beyond the tolerance, and name the bits that would avoid it."""
    if miss > tolerance_size(base):
        bits = precision(base)
        warn_inaccurate(what, miss, Advice(bits_for(miss + bits, bits)))


def checked(
    what: str,
    attempt: Callable[[], tuple[Sequence[Polynomial[E]], float]],
    exactly: Callable[..., Sequence[Polynomial[E]]],
    *given: Polynomial[E],
) -> Sequence[Polynomial[E]]:
    """The result of an `attempt` if its miss is mere rounding; or else the exact one, rounded.

    An exact computation that would take long is left out, and a miss then warns of `what`.
    """
    ring, tolerance = given[0].ring, tolerance_size(given[0].ring.base)
    try:
        found, miss = attempt()
    except (NonFiniteError, DivisionByZeroError):
        if (exact := unrounded(*given, seconds=PATIENT)) is None:
            raise
    else:
        seconds = QUICK if miss <= tolerance else PATIENT
        if miss <= _ROUNDING * tolerance or (exact := unrounded(*given, seconds=seconds)) is None:
            warn_rounding(ring.base, what, min(miss, 0))
            return found
    return [rounded(ring, f) for f in exactly(*exact)]
