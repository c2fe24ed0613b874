"""The shortcuts of quaternion algebras over ℚ.

Each clears the denominators, works in integers or modulo primes, and reduces the fractions once at
the end. Division and divisors are written for the right side: conjugation turns the left into it.
"""

from collections.abc import Iterable, Sequence
from types import MappingProxyType

from skewinterp import tuning
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.quaternions.element import Algebra, Four, Quaternion, product
from skewinterp.rings.quaternions.integral import Order, columns, divide, flattened, split_off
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

Coefficients = Sequence[Quaternion]
Conditions = Sequence[Condition[Quaternion]]
Pairs = Sequence[Pair[Quaternion]]


class RationalShortcuts(Shortcuts[Quaternion]):
    """Products and division by FLINT, values and small tables in integers, the rest by lifting."""

    thresholds = MappingProxyType(tuning.RATIONAL_QUATERNION_THRESHOLDS)

    def __init__(self, ring: Algebra, field: RationalField) -> None:
        self._ring, self._order = ring, Order(ring, field)

    def pays(self, operation: str, work: int) -> bool:
        """Residues also need kernels that are worth starting, unless their threshold is just 1."""
        if not super().pays(operation, work):
            return False
        if not operation.endswith("residues") or self.thresholds[operation] <= 1:
            return True
        from skewinterp.rings import jit

        seconds, updates, exponent = tuning.INTEGER_TABLE_TIME
        return jit.pays(f"{__package__}.newton_modular", seconds * (work / updates) ** exponent)

    def _integral(self, f: Coefficients, side: Side = "right") -> tuple[list[Four], int]:
        """f, or on the left side its conjugate, as integers and their denominator."""
        return self._order.integral(f if side == "right" else [c.conjugate() for c in f])

    def _rational(self, numerators: Sequence[int], d: int, side: Side = "right") -> Coefficients:
        """The inverse of `_integral`, with all coordinates in one list."""
        if d < 0:
            numerators, d = [-c for c in numerators], -d
        if side == "left":
            numerators = [-c if n % 4 else c for n, c in enumerate(numerators)]
        return self._order.elements(numerators, d)

    def multiply(self, f: Coefficients, g: Coefficients) -> Coefficients:
        (p, d), (q, e) = self._integral(f), self._integral(g)
        numerators = flattened(product(columns(p), columns(q), self._order.squares))
        return self._rational(numerators, d * e)

    def divide(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients]:
        (p, d), (q, e) = self._integral(f, side), self._integral(g, side)
        quotient, rest, scale = divide(columns(p), columns(q), self._order.squares)
        return (
            self._rational([c * e for c in flattened(quotient)], d * scale, side),
            self._rational(flattened(rest), d * scale, side),
        )

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        from skewinterp.rings.quaternions.euclid_modular import gcd

        (p, _), (q, _) = self._integral(f, side), self._integral(g, side)
        divisor, denominator = gcd(p, q, self._order.squares)
        return self._rational(flattened(divisor), denominator, side)

    def xgcd(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients, Coefficients]:
        from skewinterp.rings.quaternions.euclid_modular import xgcd

        (p, d), (q, e) = self._integral(f, side), self._integral(g, side)
        (divisor, u, v), denominator = xgcd(p, q, self._order.squares)
        return (
            self._rational(flattened(divisor), denominator, side),
            self._rational([c * d for c in flattened(u)], denominator, side),
            self._rational([c * e for c in flattened(v)], denominator, side),
        )

    def lcm(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        from skewinterp.rings.quaternions.euclid_modular import lcm

        (p, _), (q, _) = self._integral(f, side), self._integral(g, side)
        multiple, denominator = lcm(p, q, self._order.squares)
        return self._rational(flattened(multiple), denominator, side)

    def linear_factors(
        self, f: Coefficients, points: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients]:
        g, d = self._integral(f, side)
        leading, roots = g[-1], list[Quaternion]()
        for x in points:
            (point,), scale = self._integral([x], side)
            root, scale, g = split_off(g, point, scale, self._order.squares)
            roots += self._rational(root, scale, side)
        # The factors are monic, so the quotient has f's leading coefficient.
        n = next(n for n, c in enumerate(leading) if c)
        return roots, self._rational([c * leading[n] for x in g for c in x], d * g[-1][n], side)

    def evaluate(self, f: Coefficients, nodes: Iterable[object], side: Side) -> list[Quaternion]:
        """Horner's rule. At the node a/d it computes dⁿ times the value, for n the degree."""
        (coefficients, denominator), squares = self._integral(f), self._order.squares
        values = []
        for node in nodes:
            (a,), d = self._integral([self._ring(node)])
            value, power = coefficients[-1], 1
            for c in coefficients[-2::-1]:
                power *= d
                w, x, y, z = product(*((a, value) if side == "left" else (value, a)), squares)
                value = w + c[0] * power, x + c[1] * power, y + c[2] * power, z + c[3] * power
            values += self._order.elements(value, denominator * power)
        return values

    def solve_regular(
        self, rows: Sequence[Coefficients], targets: Sequence[Coefficients], side: Side
    ) -> Sequence[Coefficients] | None:
        """FLINT's solution of the integer system in which an entry q is the matrix of x ↦ q·x."""
        from flint import fmpz_mat

        (a, b), n = self._order.squares or (-1, -1), len(rows)
        system, right = [], []
        for row, target in zip(rows, targets, strict=True):
            entries, _ = self._integral([*row, *target], side)
            parts = [list(map(int, c)) for c in zip(*entries, strict=True)]
            w, x, y, z = (part[:n] for part in parts)
            right += [part[n:] for part in parts]
            for line in (
                ((1, w), (a, x), (b, y), (-a * b, z)),
                ((1, x), (1, w), (b, z), (-b, y)),
                ((1, y), (-a, z), (1, w), (a, x)),
                ((1, z), (-1, y), (1, x), (1, w)),
            ):
                system.append([factor * c for factor, part in line for c in part])
        try:
            solution, denominator = fmpz_mat(system).solve(fmpz_mat(right)).numer_denom()
        except ZeroDivisionError:
            return None
        found = solution.tolist()
        unknowns = (
            [int(c) for four in zip(*found[k::n], strict=True) for c in four] for k in range(n)
        )
        return [self._rational(unknown, int(denominator), side) for unknown in unknowns]

    def expand(self, steps: Sequence[Step[Quaternion]], innermost: Quaternion) -> Coefficients:
        from skewinterp.rings.quaternions.newton_integer import expand

        return expand(self._order, steps, innermost)

    def table(self, conditions: Conditions, pairs: Pairs) -> Table | None:
        return self.jet_table(conditions, pairs, ())

    def jet_table(self, conditions: Conditions, pairs: Pairs, orders: Orders) -> Table | None:
        from skewinterp.rings.quaternions.newton_integer import IntegerTable

        return None if pairs and orders else IntegerTable(self._order, conditions, pairs, orders)

    def residues(self, conditions: Conditions, pairs: Pairs) -> Residues:
        return self.jet_residues(conditions, pairs, ())

    def jet_residues(self, conditions: Conditions, pairs: Pairs, orders: Orders) -> Residues:
        from skewinterp.rings.quaternions.newton_modular import QuaternionResidues

        return QuaternionResidues(self._order, conditions, pairs, orders)
