"""Shortcuts for quaternions over ℚ. All clear denominators first, and reduce once at the end."""

from __future__ import annotations

from collections.abc import Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from skewinterp.rings.fields.rationals import RationalField, over_common_denominator
from skewinterp.rings.quaternions.element import Four, Quaternion, product
from skewinterp.rings.shortcuts import Condition, Pair, Residues, Shortcuts, Side

if TYPE_CHECKING:
    from skewinterp.rings.quaternions.algebra import QuaternionAlgebra


def by_fours(items: Sequence[Any]) -> list[Four]:
    """Consecutive groups of four."""
    return list(zip(*[iter(items)] * 4, strict=True))


class RationalShortcuts(Shortcuts[Quaternion]):
    """Products through FLINT, values in integers, and residues for lifting."""

    thresholds = MappingProxyType({"multiply": 30, "evaluate": 8, "residues": 200})

    def __init__(self, ring: QuaternionAlgebra, field: RationalField) -> None:
        self._ring, self._field = ring, field
        # With d·i and e·j for i and j, where d and e divide a and b, the squares are integers.
        d, e = int(ring.a.denominator), int(ring.b.denominator)
        self._units = (1, d, e, d * e)
        self._squares = ring._squares and (int(ring.a * d * d), int(ring.b * e * e))

    def _integral(self, elements: Sequence[Quaternion]) -> tuple[list[Four], Any]:
        parts = [x._parts for x in elements]
        if self._units[3] > 1:
            parts = by_fours([c / u for p in parts for c, u in zip(p, self._units, strict=True)])
        numerators, denominator = over_common_denominator([c for p in parts for c in p])
        return by_fours(numerators), denominator

    def _elements(self, numerators: Sequence[Any], denominator: Any) -> list[Quaternion]:
        if self._units[3] > 1:
            numerators = [c * self._units[n % 4] for n, c in enumerate(numerators)]
        scalars = self._field.ratios(numerators, denominator)
        return [Quaternion(self._ring, parts) for parts in by_fours(scalars)]

    def multiply(self, f: Sequence[Quaternion], g: Sequence[Quaternion]) -> list[Quaternion]:
        from flint import fmpz_poly

        (p, d), (q, e) = self._integral(f), self._integral(g)
        left, right = ([fmpz_poly(list(map(int, c))) for c in zip(*h, strict=True)] for h in (p, q))
        numerators = [0] * 4 * (len(f) + len(g) - 1)
        for n, part in enumerate(product(*by_fours(left + right), self._squares)):
            numerators[n : 4 * len(part) : 4] = map(int, part.coeffs())
        return self._elements(numerators, d * e)

    def evaluate(self, f: Sequence[Quaternion], nodes: Any, side: Side) -> list[Quaternion]:
        coefficients, denominator = self._integral(f)
        values = []
        for node in nodes:
            (a,), d = self._integral([self._ring(node)])
            value, power = coefficients[-1], 1
            for c in coefficients[-2::-1]:
                power *= d
                w, x, y, z = product(*((a, value) if side == "left" else (value, a)), self._squares)
                value = w + c[0] * power, x + c[1] * power, y + c[2] * power, z + c[3] * power
            values += self._elements(value, denominator * power)
        return values

    def residues(
        self, conditions: Sequence[Condition[Quaternion]], pairs: Sequence[Pair[Quaternion]]
    ) -> Residues:
        from skewinterp.rings.quaternions.residues import QuaternionResidues

        return QuaternionResidues(self._ring, self._field, conditions, pairs)
