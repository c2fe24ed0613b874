"""Powers modulo a polynomial, on either side."""

import numbers
from collections.abc import Callable
from typing import Any

from skewinterp import linalg
from skewinterp.errors import CoercionError, InputError
from skewinterp.polynomial.element import Polynomial
from skewinterp.polynomial.ring import PolynomialRing, common_ring
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


def power_mod(f: object, n: int, modulus: object, *, side: Side) -> Polynomial[Any]:
    """The remainder of fⁿ by a `modulus` that stands on `side`, without forming fⁿ.

    It takes about log n products where the ring has finite dimension over the constants, and
    else n of them. An inexact ring with a twist takes n as well.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> power_mod(R("z"), 10**30 + 1, "z^2 - j", side="right")
    z
    """
    f, g = common_ring(f, modulus)
    ring, view = f.ring, f.ring.core.view(side)
    if not isinstance(n, numbers.Integral):
        raise CoercionError(f"the exponent must be an integer, not {n!r}")
    if n < 0:
        raise InputError(f"the exponent must not be negative, and it is {n}")
    n = int(n)

    def reduced(h: Polynomial[E]) -> Polynomial[E]:
        return h.divmod(g, side=side)[1]

    # Remainders may be multiplied from the far side only. To square one takes a central modulus.
    result = reduced(ring.one)
    if n > 4 and (central := _central_multiple(g)) is not None:
        return reduced(_power(f, n, lambda h: h.divmod(central, side=side)[1]))
    steps = n
    if ring.core.finite and ring.base.exact:
        steps = min(n, ring.core.require_coordinates("a power").dimension * g.degree)
    powers = [result]
    for _ in range(steps):
        result = reduced(view.mul(f, result))
        if steps < n:
            powers.append(result)
    return _extrapolated(powers, n, g.degree) if 0 < steps < n else result


def _central_multiple(g: Polynomial[E]) -> Polynomial[E] | None:
    ring = g.ring
    if not ring.is_twisted and all(map(ring.base.is_central, g.coefficients)):
        return g
    if ring.core.shortcuts.pays("central_multiple", g.degree):
        return Polynomial(ring, ring.core.shortcuts.central_multiple(g.coefficients))
    return g * g.conjugate() if ring.core.quaternionic else None


def _power(
    f: Polynomial[E], n: int, reduced: Callable[[Polynomial[E]], Polynomial[E]]
) -> Polynomial[E]:
    f, result = reduced(f), reduced(f.ring.one)
    for bit in bin(n)[2:]:
        result = reduced(result * result)
        if bit == "1":
            result = reduced(result * f)
    return result


def _extrapolated(powers: list[Polynomial[E]], n: int, length: int) -> Polynomial[E]:
    """Term n of a sequence v, Av, A²v, … that is given beyond its first linear dependency.

    If m(A)·v = 0 for a polynomial m over the constants, then Aⁿv = (zⁿ mod m)(A)·v.
    """
    ring = powers[0].ring
    base = ring.core.require_coordinates("a power")
    columns = [[c for k in range(length) for c in base.coordinates(h[k])] for h in powers]
    rows = linalg.echelon(base.field, list(zip(*columns, strict=True)))
    plain = PolynomialRing(ring.base)
    relation = [*(-row[len(rows)] for row in rows.values()), base.field(1)]
    m = Polynomial(plain, map(base.scalar, relation))
    weights = _power(plain.gen(), n, lambda h: h.divmod(m, side="right")[1]).coefficients
    return sum((c * h for c, h in zip(weights, powers, strict=False)), ring.zero)
