"""Shortcuts for division and divisors over ℚ. The left side is the conjugate of the right."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.element import Four, Quaternion, product
from skewinterp.rings.quaternions.rationals.integral import Order
from skewinterp.rings.shortcuts import Shortcuts, Side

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
        from skewinterp.rings.quaternions.rationals.division import columns, divide, flattened

        (p, d), (q, e) = self._integral(f, side), self._integral(g, side)
        quotient, rest, scale = divide(columns(p), columns(q), self._order.squares)
        return (
            self._rational([c * e for c in flattened(quotient)], d * scale, side),
            self._rational(flattened(rest), d * scale, side),
        )

    def gcd(self, f: Coefficients, g: Coefficients, side: Side) -> Coefficients:
        from skewinterp.rings.quaternions.rationals.division import columns, divides, flattened
        from skewinterp.rings.quaternions.rationals.modular_euclid import guesses

        squares, (p, _), (q, _) = self._order.squares, *(self._integral(h, side) for h in (f, g))
        return next(
            self._rational(flattened(columns(d)), scale, side)
            for (d,), scale in guesses(p, q, squares, "gcd")
            if len(d) == 1 or all(divides(columns(d), columns(h), squares) for h in (p, q))
        )

    def xgcd(
        self, f: Coefficients, g: Coefficients, side: Side
    ) -> tuple[Coefficients, Coefficients, Coefficients]:
        from skewinterp.rings.quaternions.rationals.division import columns, divides, flattened
        from skewinterp.rings.quaternions.rationals.modular_euclid import guesses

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
        from skewinterp.rings.quaternions.rationals.division import bar, columns, divides, flattened
        from skewinterp.rings.quaternions.rationals.modular_euclid import guesses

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
        from skewinterp.rings.quaternions.rationals.division import split_off

        g, d = self._integral(f, side)
        leading, roots = g[-1], list[Quaternion]()
        for x in points:
            (point,), scale = self._integral([x], side)
            root, scale, g = split_off(g, point, scale, self._order.squares)
            roots += self._rational(list(root), scale, side)
        # The factors are monic, so the quotient has f's leading coefficient.
        n = next(n for n, c in enumerate(leading) if c)
        return roots, self._rational([c * leading[n] for x in g for c in x], d * g[-1][n], side)
