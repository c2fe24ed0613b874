"""Powers modulo a polynomial g, on either side.

The multiples of g form an ideal on one side only, so that a remainder may be multiplied by f from
the other side, but not squared. There are two ways to fⁿ in about log n steps all the same:

- Square modulo a central multiple of g, such as g·g♯ or the reduced norm.
- Multiplication by f is a linear map A on the remainders. If m(A)·1 = 0 for a polynomial m over the
  constants, then Aⁿ·1 = (zⁿ mod m)(A)·1 (Fiduccia, SIAM J. Comput., 1985).
"""

import math
import numbers
from collections.abc import Callable
from contextlib import nullcontext, suppress
from fractions import Fraction
from typing import Any

from skewinterp import linalg
from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError, InputError, NonFiniteError, warn_inaccurate
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, common_ring, from_coordinates
from skewinterp.polynomial.twists import is_built_in
from skewinterp.rings.coefficients import approximation
from skewinterp.rings.protocols import E, Rounding, require, stated_precision, tolerance_size
from skewinterp.rings.shortcuts import Side


def power_mod(f: object, n: int, modulus: object, *, side: Side) -> Polynomial[Any]:
    """The remainder of fⁿ by a `modulus` that stands on `side`, without forming fⁿ.

    It takes about log n products where the ring has finite dimension over the constants, and
    else n of them. An inexact ring takes n as well, if it has a twist or n is at most 64.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> power_mod(R("z"), 10**30 + 1, "z^2 - j", side="right")
    z

    Raises:
        InputError: If n is negative.
        DivisionByZeroError: If the modulus is zero.
    """
    f, g = common_ring(f, modulus)
    ring, view = f.ring, f.ring.core.view(side)
    if not isinstance(n, numbers.Integral):
        raise CoercionError(f"the exponent must be an integer, not {n!r}")
    if n < 0:
        raise InputError(f"the exponent must not be negative, and it is {n}")
    n = int(n)
    if ring.base.exact and (change := ring.core.change).simplifies:
        return change.from_plain(power_mod(change.to_plain(f), n, change.to_plain(g), side=side))

    def reduced(h: Polynomial[E]) -> Polynomial[E]:
        return h.divmod(g, side=side)[1]

    def step(h: Polynomial[E]) -> Polynomial[E]:
        return reduced(view.mul(f, h))

    result = reduced(ring.one)
    if not result:
        return result
    if n > (4 if ring.base.exact else 64) and (central := _central_multiple(g)) is not None:
        return reduced(_power(f, n, central)) if ring.base.exact else _inexact_power(f, n, g, side)
    if ring.core.finite_dimensional and ring.base.exact:
        dimension = ring.core.require_coordinates("a power").dimension * g.degree
        if n > dimension:
            powers, minimal = krylov(step, result, dimension)
            plain = PolynomialRing(ring.base, variable=ring.variable)
            weights = _power(plain.gen(), n, Polynomial(plain, minimal)).coefficients
            return sum((c * h for c, h in zip(weights, powers, strict=False)), ring.zero)
    for _ in range(n):
        result = step(result)
    return result


def _by_squaring(f: Polynomial[E], n: int, g: Polynomial[E], side: Side) -> Polynomial[E]:
    """The remainder of fⁿ by a g that has a known central multiple."""
    return _power(f, n, _central_multiple(g) or g).divmod(g, side=side)[1]


def _inexact_power(f: Polynomial[E], n: int, g: Polynomial[E], side: Side) -> Polynomial[E]:
    """Squaring loses digits at close zeros of g, so it is repeated until two results agree.

    The second run has a multiple of g, which rounds differently. Further ones double the bits, if
    the ring is the library's own.
    """
    ring, base = f.ring, require(f.ring.base, Rounding, "a power")
    bits, twin = stated_precision(base.field) or 53, is_built_in(base) and base.unrounded()

    def log_difference(a: Polynomial[E], b: Polynomial[E]) -> float:
        """Zero confirms nothing, since errors that compound end in an underflow."""
        size = a.ring.base.largest
        return size((a - b).coefficients) - size(a.coefficients) if a else math.inf

    found, error = ring.zero, math.inf
    with suppress(NonFiniteError) if twin else nullcontext():
        found = _by_squaring(f, n, g, side)
        error = log_difference(found, _by_squaring(f, n, g * Fraction(7, 9), side))
    for factor in 1, 2, 4, 8, 16:
        if not twin or error <= tolerance_size(base) - 6:
            break
        wide = PolynomialRing(approximation(twin, factor * (bits + g.degree * n.bit_length())))
        last, found = wide.convert(found), _by_squaring(wide.convert(f), n, wide.convert(g), side)
        error = log_difference(found, last)
    if found and error > tolerance_size(base):
        warn_inaccurate("rounding hides the remainder of the power", error)
    rows = map(found.ring.core.require_coordinates("a power").coordinates, found.coefficients)
    scalar = float if type(base.field(0)) is float else base.field  # `Floats` refuses an underflow.
    parts = [scalar(x) for row in rows for x in row[: base.dimension]]
    if math.inf in map(abs, parts):
        raise NonFiniteError(f"a result overflowed in {base.field}")
    return from_coordinates(ring, parts)


def _central_multiple(g: Polynomial[E]) -> Polynomial[E] | None:
    """A multiple of g that commutes with all polynomials, if one is known."""
    ring = g.ring
    if not ring.is_twisted and all(map(ring.base.is_central, g.coefficients)):
        return g
    if ring.core.shortcuts.pays("central_multiple", g.degree):
        return Polynomial(ring, ring.core.shortcuts.central_multiple(g.coefficients))
    return g * g.conjugate() if ring.core.quaternionic else None


def _power(f: Polynomial[E], n: int, central: Polynomial[E]) -> Polynomial[E]:
    """fⁿ modulo a `central` polynomial, by repeated squaring."""

    def times(a: Polynomial[E], b: Polynomial[E]) -> Polynomial[E]:
        return (a * b).divmod(central, side="right")[1]

    return power(f.divmod(central, side="right")[1], n, f.ring.one, times)


def krylov(
    step: Callable[[Polynomial[E]], Polynomial[E]], start: Polynomial[E], dimension: int
) -> tuple[list[Polynomial[E]], list[E]]:
    """The polynomials v, Av, A²v, … up to their first linear dependency, and that dependency.

    Args:
        step: The map A, which is linear over the constants of an exact ring.
        start: v.
        dimension: A bound on the dimension of the space that these polynomials span.

    Returns:
        The Aᵏv for k ≤ deg m; and the coefficients, lowest first, of the monic polynomial m of
        least degree over the constants with m(A)·v = 0.
    """
    base, vectors = start.ring.core.require_coordinates("a minimal polynomial"), [start]
    for _ in range(dimension):
        vectors.append(step(vectors[-1]))
    length = 1 + max(h.degree for h in vectors)
    columns = [[c for k in range(length) for c in base.coordinates(h[k])] for h in vectors]
    rows = linalg.echelon(base.field, list(zip(*columns, strict=True))).values()
    return vectors[: len(rows) + 1], [*(-base.scalar(row[len(rows)]) for row in rows), base.one]
