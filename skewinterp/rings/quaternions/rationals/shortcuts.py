"""Shortcuts for quaternions over ℚ. All clear denominators first, and reduce once at the end."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from types import MappingProxyType

from skewinterp.rings import jit
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.quaternions.element import Algebra, Quaternion, by_fours, product
from skewinterp.rings.quaternions.rationals.divisors import DivisorShortcuts
from skewinterp.rings.quaternions.rationals.integral import Order
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Residues, Side, Step, Table

_KERNELS = "skewinterp.rings.quaternions.rationals.kernels"


class RationalShortcuts(DivisorShortcuts):
    """Products through FLINT, values and small tables in integers, and residues for lifting."""

    thresholds = MappingProxyType(
        {
            **DivisorShortcuts.thresholds,
            "multiply": 30,
            "evaluate": 8,
            "expand": 8,
            "table": 0,
            "jet_table": 0,
            "residues": 110,
            "jet_residues": 110,
        }
    )

    def __init__(self, ring: Algebra, field: RationalField) -> None:
        self._ring, self._order = ring, Order(ring, field)

    def pays(self, operation: str, work: int) -> bool:
        """Residues also need kernels that are worth starting. A threshold of 1 forces them."""
        if not super().pays(operation, work):
            return False
        if not operation.endswith("residues") or self.thresholds[operation] <= 1:
            return True
        return jit.pays(_KERNELS, 0.025 * (work / 500) ** 2.2)

    def multiply(self, f: Sequence[Quaternion], g: Sequence[Quaternion]) -> list[Quaternion]:
        from flint import fmpz_poly

        (p, d), (q, e) = self._order.integral(f), self._order.integral(g)
        columns = (column for h in (p, q) for column in zip(*h, strict=True))
        left, right = by_fours([fmpz_poly(list(map(int, column))) for column in columns])
        numerators = [0] * 4 * (len(f) + len(g) - 1)
        for n, part in enumerate(product(left, right, self._order.squares)):
            numerators[n : 4 * len(part) : 4] = map(int, part.coeffs())
        return self._order.elements(numerators, d * e)

    def evaluate(
        self, f: Sequence[Quaternion], nodes: Iterable[object], side: Side
    ) -> list[Quaternion]:
        coefficients, denominator = self._order.integral(f)
        values = []
        for node in nodes:
            (a,), d = self._order.integral([self._ring(node)])
            value, power = coefficients[-1], 1
            for c in coefficients[-2::-1]:
                power *= d
                w, x, y, z = product(
                    *((a, value) if side == "left" else (value, a)), self._order.squares
                )
                value = w + c[0] * power, x + c[1] * power, y + c[2] * power, z + c[3] * power
            values += self._order.elements(value, denominator * power)
        return values

    def expand(self, steps: Sequence[Step[Quaternion]], innermost: Quaternion) -> list[Quaternion]:
        from skewinterp.rings.quaternions.rationals.table import expand

        return expand(self._order, steps, innermost)

    def table(
        self, conditions: Sequence[Condition[Quaternion]], pairs: Sequence[Pair[Quaternion]]
    ) -> Table | None:
        return self.jet_table(conditions, pairs, ())

    def jet_table(
        self,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> Table | None:
        from skewinterp.rings.quaternions.rationals.table import IntegerTable

        return None if pairs else IntegerTable(self._order, conditions, orders)

    def residues(
        self, conditions: Sequence[Condition[Quaternion]], pairs: Sequence[Pair[Quaternion]]
    ) -> Residues:
        return self.jet_residues(conditions, pairs, ())

    def jet_residues(
        self,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders,
    ) -> Residues:
        from skewinterp.rings.quaternions.rationals.residues import QuaternionResidues

        return QuaternionResidues(self._order, conditions, pairs, orders)
