"""The shortcuts of quaternion algebras over ℚ.

Each clears the denominators, works in integers or modulo primes, and reduces the fractions once at
the end. Division and divisors are written for the right side: conjugation turns the left into it.

For FLINT a polynomial is turned into *columns*: one quaternion whose four coordinates are
polynomials over ℤ. If f = q·g + r, and g♯ is the conjugate of g, then f·g♯ = q·(g·g♯) + r·g♯, where
g·g♯ is central. So q comes from four commutative divisions.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from types import MappingProxyType

from skewinterp import tuning
from skewinterp.lazy import flint, gmpy2
from skewinterp.rings import jit
from skewinterp.rings.fields.scalars import RationalField
from skewinterp.rings.quaternions.element import Algebra, Four, Quaternion, Squares, norm, product
from skewinterp.rings.quaternions.euclid_modular import guesses
from skewinterp.rings.quaternions.integral import Order, bar, minus_product, split_off
from skewinterp.rings.quaternions.newton_integer import IntegerTable, expand
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Residues, Shortcuts, Side, Step

Coefficients = Sequence[Quaternion]
Conditions = Sequence[Condition[Quaternion]]
Pairs = Sequence[Pair[Quaternion]]
Bezout = tuple[Coefficients, Coefficients, Coefficients]


def _columns(f: Sequence[Four]) -> Four:
    """A non-zero f as a quaternion whose coordinates are FLINT's polynomials."""
    w, x, y, z = (flint.fmpz_poly(list(map(int, column))) for column in zip(*f, strict=True))
    return w, x, y, z


def _divide(f: Four, g: Four, squares: Squares) -> tuple[Four, Four, int]:
    """(q, r, d) with d·f = q·g + r and deg r < deg g, for polynomials in columns."""
    dividend, divisor = (product(f, bar(g), squares), norm(g, squares)) if any(g[1:]) else (f, g[0])
    parts = [flint.fmpq_poly(column) // flint.fmpq_poly(divisor) for column in dividend]
    d = reduce(flint.fmpz.lcm, (part.denom() for part in parts))
    w, x, y, z = ((part * d).numer() for part in parts)
    return (w, x, y, z), minus_product(d, f, (w, x, y, z), g, squares), int(d)


class RationalShortcuts(Shortcuts[Quaternion]):
    """Products and division by FLINT, values and small tables in integers, the rest by lifting."""

    thresholds = MappingProxyType(tuning.RATIONAL_QUATERNION_THRESHOLDS)

    def __init__(self, ring: Algebra, field: RationalField) -> None:
        self._ring, self._order = ring, Order(ring, field)
        self._squares = self._order.squares

    def pays(self, operation: str, work: int) -> bool:
        """Lifting must also repay the start of its kernels, unless a threshold of 1 forces it."""
        if not super().pays(operation, work):
            return False
        if not operation.endswith("residues") or self.thresholds[operation] <= 1:
            return True
        seconds, updates, exponent = tuning.INTEGER_TABLE_TIME
        return jit.pays(f"{__package__}.newton_modular", seconds * (work / updates) ** exponent)

    def _coefficients(self, f: Four, d: int, side: Side, factor: int = 1) -> Coefficients:
        """The coefficients of f·factor/d, for f in columns; conjugated on the left side."""
        numbers = [gmpy2.mpz(0)] * 4 * max(map(len, f))
        for n, column in enumerate(f):
            integers = map(int, (column * int(factor)).coeffs())
            numbers[n : 4 * len(column) : 4] = map(gmpy2.mpz, integers)
        return self._order.elements(numbers, gmpy2.mpz(d), side)

    def multiply(self, f: Coefficients, g: Coefficients) -> Coefficients:
        (p, d), (q, e) = self._order.integral(f), self._order.integral(g)
        return self._coefficients(product(_columns(p), _columns(q), self._squares), d * e, "right")

    def divide(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients]:
        (p, d), (q, e) = self._order.integral(f, side), self._order.integral(g, side)
        quotient, rest, scale = _divide(_columns(p), _columns(q), self._squares)
        return self._coefficients(quotient, d * scale, side, e), self._coefficients(
            rest, d * scale, side
        )

    def _divides(self, g: Four, *multiples: Four) -> bool:
        """Whether g divides all the `multiples` on the right, for polynomials in columns."""
        remainders = (_divide(f, g, self._squares)[1] for f in multiples)
        return max(map(len, g)) == 1 or not any(map(any, remainders))

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        (p, _), (q, _) = self._order.integral(f, side), self._order.integral(g, side)
        for guess in guesses(p, q, self._squares, "gcd"):
            if self._divides(_columns(guess), _columns(p), _columns(q)):
                break
        return self._coefficients(_columns(guess), guess[-1][0], side)

    def xgcd(self, f: Coefficients, g: Coefficients, side: Side) -> Bezout:
        (p, d), (q, e) = self._order.integral(f, side), self._order.integral(g, side)
        for guess in guesses(p, q, self._squares, "xgcd"):
            u, divisor = _columns(guess[: len(q)]), _columns(guess[len(q) :])
            multiple = minus_product(1, divisor, u, _columns(p), self._squares)
            v, rest, scale = _divide(multiple, _columns(q), self._squares)
            if not any(rest) and self._divides(divisor, _columns(p), _columns(q)):
                break
        denominator = guess[-1][0]
        return (
            self._coefficients(divisor, denominator, side),
            self._coefficients(u, denominator, side, d),
            self._coefficients(v, denominator * scale, side, e),
        )

    def lcm(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        (p, _), (q, _) = self._order.integral(f, side), self._order.integral(g, side)
        # With an integer as its leading coefficient, p gives a monic multiple.
        p = [product(bar(p[-1]), c, self._squares) for c in p]
        for u in guesses(p, q, self._squares, "lcm"):
            multiple = product(_columns(u), _columns(p), self._squares)
            if self._divides(_columns(q), multiple):
                break
        return self._coefficients(multiple, u[-1][0] * p[-1][0], side)

    def linear_factors(
        self, f: Coefficients, points: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients]:
        g, d = self._order.integral(f, side)
        leading, roots = g[-1], list[Quaternion]()
        for x in points:
            (point,), scale = self._order.integral([x], side)
            root, scale, g = split_off(g, point, scale, self._squares)
            roots += self._order.elements(root, scale, side)
        # The factors are monic, so the quotient has f's leading coefficient.
        n = next(n for n, c in enumerate(leading) if c)
        numerators = [c * leading[n] for x in g for c in x]
        return roots, self._order.elements(numerators, d * g[-1][n], side)

    def evaluate(self, f: Coefficients, nodes: Iterable[object], side: Side) -> list[Quaternion]:
        """Horner's rule. At the node a/d it computes dⁿ times the value, for n the degree."""
        (coefficients, denominator), squares = self._order.integral(f), self._squares
        values = []
        for node in self._ring.elements(nodes):
            (a,), d = self._order.integral([node])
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
        (a, b), n = self._squares or (-1, -1), len(rows)
        system, right = [], []
        for row, target in zip(rows, targets, strict=True):
            entries, _ = self._order.integral([*row, *target], side)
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
            solution = flint.fmpz_mat(system).solve(flint.fmpz_mat(right))
        except ZeroDivisionError:
            return None
        numerators, denominator = solution.numer_denom()
        found = numerators.tolist()
        unknowns = (
            [int(c) for four in zip(*found[k::n], strict=True) for c in four] for k in range(n)
        )
        return [self._order.elements(unknown, int(denominator), side) for unknown in unknowns]

    def expand(self, steps: Sequence[Step[Quaternion]], innermost: Quaternion) -> Coefficients:
        return expand(self._order, steps, innermost)

    def jet_table(
        self, conditions: Conditions, pairs: Pairs, orders: Orders
    ) -> IntegerTable | None:
        return None if pairs and orders else IntegerTable(self._order, conditions, pairs, orders)

    def jet_residues(self, conditions: Conditions, pairs: Pairs, orders: Orders) -> Residues:
        from skewinterp.rings.quaternions.newton_modular import QuaternionResidues

        return QuaternionResidues(self._order, conditions, pairs, orders)
