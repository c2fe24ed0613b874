"""Zeros over ℝ, ℂ and the real quaternions: the way to the root finder, and back into the ring."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from skewinterp.algorithms import rounding
from skewinterp.errors import Advice, InputError, NonFiniteError, bits_for, warn_inaccurate
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.view import other_side
from skewinterp.rings.protocols import E, FiniteDimensional, Rounding, has, require, tolerance_size
from skewinterp.rings.roots.places import Place, log2
from skewinterp.rings.shortcuts import Side

if TYPE_CHECKING:
    from skewinterp.rings.roots.locating import Locator


def locator(f: Polynomial[E], side: Side, precision: int) -> Locator:
    """The root finder for f's zeros on `side`."""
    from skewinterp.rings.roots.locating import Locator

    base = f.ring.core.require_coordinates("finding zeros")
    # With a·b rounded, the table would not be that of an algebra.
    twin = require(base, Rounding, "finding zeros").unrounded() if has(base, Rounding) else None
    exact = require(twin or base, FiniteDimensional, "finding zeros")
    mul, basis = f.ring.core.view(other_side(side)).mul, exact.basis()
    table = [[exact.coordinates(mul(x, y)) for y in basis] for x in basis]
    return Locator(list(map(base.coordinates, f.coefficients)), table, precision)


def accuracy(ring: OreRing[E]) -> tuple[int, float]:
    """The precision of an inexact ring, and the size of the relative error that is mere rounding.

    That is the tolerance to the power 3/2, or a few units in the last place if those are more.
    """
    field, noise = ring.core.require_coordinates("rounding").field, 1.5 * tolerance_size(ring.base)
    # The tolerance suggests the bits that are worth having, but the field may have fewer.
    wanted = max(53, math.ceil(-noise)) if field.tolerance else 53
    precision = getattr(field, "precision", None) or min(wanted, rounding.precision(ring.base))
    return precision, max(noise, 3 - precision)


def rounded_places(f: Polynomial[E], side: Side) -> list[Place]:
    """The classes with zeros of an inexact f. It warns if rounding leaves them in doubt."""
    precision, noise = accuracy(f.ring)
    places, doubt = locator(f, side, precision).rounded(noise)
    if doubt:
        # An error of 2^size lost size - noise bits; a doubtful structure lacks what it says.
        loss = min(max(doubt.size - noise, (precision + doubt.lack) / 3), 4 * precision)
        warn_inaccurate(doubt.reason, doubt.size, Advice(bits_for(loss, precision)))
    return places


def element(ring: OreRing[E], coordinates: Sequence[Fraction], what: str = "a zero") -> E:
    """The nearest element with these first coordinates. Only the largest must be within range."""
    base, largest = ring.core.require_coordinates("finding zeros"), max(map(abs, coordinates))

    def scalar(x: Fraction) -> object:
        try:
            return base.field(x)
        except InputError:
            if abs(x) < largest:
                return 0
            raise NonFiniteError(
                f'{what} is out of the range of {base.field}; use "mpfr"'
            ) from None

    padded = [*map(scalar, coordinates), *[0] * base.dimension]
    return base.from_coordinates(padded[: base.dimension])


def quadratic(ring: OreRing[E], place: Place) -> Polynomial[E]:
    """The class polynomial."""
    terms = place.real**2 + place.radius**2, -2 * place.real, Fraction(1)
    return Polynomial(
        ring, [element(ring, [x], "a coefficient of a class polynomial") for x in terms]
    )


def agree(
    ring: OreRing[E],
    first: Sequence[Place],
    second: Sequence[Place],
    key: Callable[[Place], tuple[object, Sequence[Fraction]]],
) -> bool:
    """Whether two lists match within the tolerance. `key` gives a place's kind and position."""

    def distance(p: Place, q: Place) -> float:
        (kind, x), (other, y) = key(p), key(q)
        miss = max(abs(a - b) for a, b in zip(x, y, strict=True))
        return log2(miss and miss / max(map(abs, (*x, *y)))) if kind == other else 0.0

    if len(first) != len(second):
        return False
    misses = (
        min(distance(p, q) for q in theirs)
        for ours, theirs in ((first, second), (second, first))
        for p in ours
    )
    miss, noise = max(misses), accuracy(ring)[1]
    # Zeros that come back without a warning are sure of a third of their digits only.
    if (tolerance := 2 * noise / 3) < miss < noise / 3:
        warn_inaccurate("rounding hides whether two polynomials have the same classes", miss)
    return miss <= tolerance
