"""The complex roots of f·f♯ for an inexact f."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import flint

from skewinterp.rings.fields.rationals import to_flint_polynomial
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.quaternions.element import Algebra, Quaternion


def _middle(ball: Any) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return Fraction(0) if ball.contains(0) else int(mantissa) * Fraction(2) ** int(exponent)


def zero_classes(ring: Algebra, f: Sequence[Quaternion]) -> list[Quaternion]:
    """Re + |Im|·i/|i| for each conjugate pair of roots of f·f♯.

    Rounding f·f♯ would cost half the digits at its double roots. So it is formed exactly, from
    the binary values of f's coordinates, and FLINT isolates its roots to the field's precision.
    """
    columns = zip(*(x._parts for x in f), strict=True)
    w, x, y, z = (to_flint_polynomial(list(map(exact_value, column))) for column in columns)
    a, b = (to_flint_polynomial([exact_value(c)]) for c in (ring.a, ring.b))
    norm = w * w - a * x * x - b * (y * y - a * z * z)
    with flint.ctx.workprec(getattr(ring.field, "precision", 53) + 20):
        roots = [(_middle(r.real), _middle(r.imag), m) for r, m in norm.numer().complex_roots()]
    unit = ring.gens()[0] / ring._lengths[1]
    return [
        real + imaginary * unit
        for real, imaginary, multiplicity in roots
        if imaginary >= 0
        for _ in range(multiplicity if imaginary else multiplicity // 2)
    ]
