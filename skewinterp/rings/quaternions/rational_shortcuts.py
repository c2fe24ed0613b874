"""Shortcuts for quaternions over ℚ. All clear denominators first, and reduce once at the end."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType

from skewinterp.rings import jit
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.element import Algebra, Four, Quaternion, by_fours, product
from skewinterp.rings.quaternions.integral import Order
from skewinterp.rings.shortcuts import (
    Condition,
    Orders,
    Pair,
    Residues,
    Shortcuts,
    Side,
    Step,
    Table,
)

# Shortcuts for division and divisors over ℚ. The left side is the conjugate of the right.

Coefficients = Sequence[Quaternion]


class DivisorShortcuts(Shortcuts[Quaternion]):
    """Division through FLINT, Euclid's algorithm modulo primes, and linear factors in integers."""

    thresholds: Mapping[str, int] = MappingProxyType(
        {"divide": 150, "gcd": 40, "xgcd": 30, "lcm": 30, "linear_factors": 100}
    )
    _order: Order

    def _integral(self, f: Coefficients, side: Side) -> tuple[list[Four], Scalar]:
        return self._order.integral(f if side == "right" else [c.conjugate() for c in f])

    def _rational(self, numerators: list[Scalar], denominator: Scalar, side: Side) -> Coefficients:
        if denominator < 0:
            numerators, denominator = [-c for c in numerators], -denominator
        if side == "left":
            numerators = [-c if n % 4 else c for n, c in enumerate(numerators)]
        return self._order.elements(numerators, denominator)

    def divide(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients]:
        from skewinterp.rings.quaternions.integer_division import columns, divide, flattened

        (p, d), (q, e) = self._integral(f, side), self._integral(g, side)
        quotient, rest, scale = divide(columns(p), columns(q), self._order.squares)
        return (
            self._rational([c * e for c in flattened(quotient)], d * scale, side),
            self._rational(flattened(rest), d * scale, side),
        )

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        from skewinterp.rings.quaternions.euclid_modular import guesses
        from skewinterp.rings.quaternions.integer_division import columns, divides, flattened

        squares, (p, _), (q, _) = self._order.squares, *(self._integral(h, side) for h in (f, g))
        return next(
            self._rational(flattened(columns(d)), scale, side)
            for (d,), scale in guesses(p, q, squares, "gcd")
            if len(d) == 1 or all(divides(columns(d), columns(h), squares) for h in (p, q))
        )

    def xgcd(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients, Coefficients]:
        from skewinterp.rings.quaternions.euclid_modular import guesses
        from skewinterp.rings.quaternions.integer_division import columns, divides, flattened

        squares, (p, s), (q, t) = self._order.squares, *(self._integral(h, side) for h in (f, g))
        first, second, found = columns(p), columns(q), guesses(p, q, squares, "xgcd")
        while True:
            row, scale = next(found)
            d, u, v = map(columns, row)
            terms = zip(d, product(u, first, squares), product(v, second, squares), strict=True)
            if all(a == b + c for a, b, c in terms) and all(
                divides(d, h, squares) for h in (first, second)
            ):
                return (
                    self._rational(flattened(d), scale, side),
                    self._rational([c * s for c in flattened(u)], scale, side),
                    self._rational([c * t for c in flattened(v)], scale, side),
                )

    def lcm(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        from skewinterp.rings.quaternions.euclid_modular import guesses
        from skewinterp.rings.quaternions.integer_division import bar, columns, divides, flattened

        squares, (p, _), (q, _) = self._order.squares, *(self._integral(h, side) for h in (f, g))
        p = [product(bar(p[-1]), c, squares) for c in p]  # It now leads with a central number.
        return next(
            self._rational(flattened(multiple), scale * p[-1][0], side)
            for (u,), scale in guesses(p, q, squares, "lcm")
            if divides(columns(q), multiple := product(columns(u), columns(p), squares), squares)
        )

    def linear_factors(
        self, f: Coefficients, points: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients]:
        from skewinterp.rings.quaternions.integer_division import split_off

        g, d = self._integral(f, side)
        leading, roots = g[-1], list[Quaternion]()
        for x in points:
            (point,), scale = self._integral([x], side)
            root, scale, g = split_off(g, point, scale, self._order.squares)
            roots += self._rational(list(root), scale, side)
        # The factors are monic, so the quotient has f's leading coefficient.
        n = next(n for n, c in enumerate(leading) if c)
        return roots, self._rational([c * leading[n] for x in g for c in x], d * g[-1][n], side)


_KERNELS = "skewinterp.rings.quaternions.newton_modular"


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
        from skewinterp.rings.quaternions.newton_integer import expand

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
        from skewinterp.rings.quaternions.newton_integer import IntegerTable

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
        from skewinterp.rings.quaternions.newton_modular import QuaternionResidues

        return QuaternionResidues(self._order, conditions, pairs, orders)
