"""Zeros and factors over ℝ, ℂ and the real quaternions, in floats or mpfr.

All follows from the conjugacy classes that hold the zeros, which `rings.roots` locates. Over the
quaternions every polynomial is a product of linear factors (Niven, 1941), and their classes may be
put in any order. Over ℂ a class is a pair of conjugate numbers, and over ℝ a quadratic factor.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from skewinterp.algorithms import rounding
from skewinterp.algorithms.conjugacy import leja
from skewinterp.algorithms.factoring.theory import (
    Primes,
    Theory,
    Zeros,
    arrangements,
    count_arrangements,
    infinitely_many_divisors,
)
from skewinterp.algorithms.rounding import relative_residual, scales
from skewinterp.errors import Advice, InputError, bits_for, warn_inaccurate
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, linear
from skewinterp.rings.protocols import E, stated_precision
from skewinterp.rings.roots import ZeroClass, log2, nearest_element
from skewinterp.rings.shortcuts import Side

if TYPE_CHECKING:
    from skewinterp.rings.roots.classes import ZeroFinder


def _finder(f: Polynomial[E], side: Side, precision: int) -> "ZeroFinder":
    from skewinterp.rings.roots.classes import ZeroFinder

    base = f.ring.core.require_coordinates("finding zeros")
    return ZeroFinder(base, f.coefficients, side, precision)


def _precision(ring: PolynomialRing[E]) -> int:
    """The bits of the ring. Unless its field states them, no more than its tolerance can use."""
    field, levels = ring.core.require_coordinates("rounding").field, rounding.levels(ring.base)
    wanted = max(53, math.ceil(-levels.tolerance - levels.doubt)) if field.tolerance else 53
    return stated_precision(field) or min(wanted, rounding.precision(ring.base))


def _classes(f: Polynomial[E], side: Side) -> list[ZeroClass]:
    """The classes with zeros of an inexact f. It warns if rounding leaves them in doubt.

    Zeros are merged if a relative change of the coefficients by max(8u, τ·√τ) can join them; in
    floats both are about 1e-15. The multiplicities must also survive a change 128 times as large.
    """
    from skewinterp.rings.roots.classes import rounded_classes

    levels, precision = rounding.levels(f.ring.base), _precision(f.ring)
    noise = max(levels.rounding - 2, levels.tolerance + levels.doubt, -precision)
    safe = noise + 2 + max(0, levels.accurate - levels.rounding)
    allowed = max(levels.doubt, noise / 2)
    classes, doubt = rounded_classes(_finder(f, side, precision), noise, safe, allowed)
    if doubt:
        loss = min(max(doubt.log_error - noise, (precision + doubt.lack) / 3), 4 * precision)
        warn_inaccurate(doubt.reason, doubt.log_error, Advice(bits_for(loss, precision)))
    return classes


def _element(ring: PolynomialRing[E], coordinates: Sequence[Fraction]) -> E:
    return nearest_element(ring.core.require_coordinates("finding zeros"), coordinates)


def _prime(ring: PolynomialRing[E], c: ZeroClass) -> Polynomial[E]:
    """The minimal polynomial of the class over ℝ."""
    if not c.radius:
        return linear(ring, _element(ring, [c.real]))
    base, what = ring.core.require_coordinates("zeros"), "a coefficient of a class polynomial"
    terms = c.real**2 + c.radius**2, -2 * c.real, Fraction(1)
    return Polynomial(ring, [nearest_element(base, [x], what) for x in terms])


def _same_classes(
    f: Polynomial[E], g: Polynomial[E], position: Callable[[ZeroClass], Sequence[Fraction]]
) -> bool:
    """Whether each class of f or g has one of its kind in the other, at the same `position`."""
    first, second = _classes(f, "right"), _classes(g, "right")
    if len(first) != len(second):
        return False

    def log_distance(c: ZeroClass, d: ZeroClass) -> float:
        if (c.factors, c.spheres) != (d.factors, d.spheres):
            return 0
        x, y = position(c), position(d)
        difference = max(abs(a - b) for a, b in zip(x, y, strict=True))
        return rounding.relative(log2(difference), log2(max(map(abs, (*x, *y)))))

    table = [[log_distance(c, d) for d in second] for c in first]
    worst, levels = max(map(min, [*table, *zip(*table, strict=True)])), rounding.levels(f.ring.base)
    if levels.tolerance < worst < levels.doubt:
        warn_inaccurate("rounding hides whether two polynomials have the same classes", worst)
    return bool(worst <= levels.tolerance)


def _ordinary_primes(ring: PolynomialRing[E], classes: Sequence[ZeroClass]) -> Primes[E]:
    """The irreducible factors over ℝ or ℂ. Over ℂ, a sphere is a pair of conjugate zeros."""
    primes = []
    for c in classes:
        if c.radius and ring.core.require_coordinates("factoring").dimension == 1:
            primes.append((_prime(ring, c), c.spheres))
            continue
        counts = [c.spheres, c.factors - c.spheres]
        below, above = counts[::-1] if c.coordinates[-1] < 0 < c.radius else counts
        for y, count in (-c.radius, below), (c.radius, above):
            primes += [(linear(ring, _element(ring, [c.real, y])), count)] if count else []
    return primes


def _check_product(factors: Iterable[Polynomial[E]], f: Polynomial[E]) -> None:
    """Warn if the product of the factors is not f."""
    log_residual = relative_residual(math.prod(factors, start=f.ring.one) - f, scales(f))
    rounding.check_residual(f.ring.base, "the product of the factors differs from f", log_residual)


class RoundedOrdinary(Theory[E]):
    """Polynomials over ℝ and ℂ."""

    def primes(self, f: Polynomial[E]) -> Primes[E]:
        ring, classes = self.ring, _classes(f, "right")
        if any(c.merged for c in classes):
            # The change of f that joins a cluster moves the other zeros, and they do not show that.
            primes = _ordinary_primes(ring, list(dict.fromkeys(_stable_order(classes))))
            _check_product([ring([f[f.degree]]), *(p**e for p, e in primes)], f)
        return _ordinary_primes(ring, classes)

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        return _same_classes(f, g, lambda c: (c.radius, *c.coordinates))


def _stable_order(classes: Sequence[ZeroClass]) -> Iterator[ZeroClass]:
    """The class of each linear factor, in an order in which division is stable.

    That is by rising norm, and in Leja's order among classes of about the same norm.
    """

    def log_norm(c: ZeroClass) -> float:
        return log2(c.real**2 + c.radius**2) / 2

    def log_distance(points: Sequence[tuple[complex, int]], m: int, n: int) -> float:
        (x, count), (y, _) = points[m], points[n]
        return count * log2(abs(x - y) * abs(x.conjugate() - y))

    rest = sorted(classes, key=log_norm)
    while rest:
        alike = [c for c in rest if log_norm(c) <= log_norm(rest[0]) + 0.5]
        unit = max(abs(rest[0].real), rest[0].radius) or 1
        points = [(complex(c.real / unit, c.radius / unit), c.factors) for c in alike]
        for n in leja(range(len(alike)), partial(log_distance, points)):
            yield from [alike[n]] * alike[n].factors
        del rest[: len(alike)]


def _linear_roots(
    f: Polynomial[Any], ring: PolynomialRing[E], order: Iterable[ZeroClass], side: Side
) -> list[E]:
    """From left to right, the α of f's factors z - α, whose classes from `side` on are `order`.

    They are rounded into `ring`, and it warns if their product is not f.
    """
    found = _finder(f, side, _precision(ring)).linear_factors(list(order))
    roots, f = [_element(ring, root) for root in found], ring.convert(f.coefficients)
    factors = [*(linear(ring, root) for root in roots), ring([f[f.degree]])]
    _check_product(factors if side == "left" else factors[::-1], f)
    return roots if side == "left" else roots[::-1]


def _minimal(ring: PolynomialRing[E], c: ZeroClass) -> Polynomial[E]:
    """The minimal polynomial of a quaternion polynomial's zeros in the class."""
    return _prime(ring, c) if c.spheres else linear(ring, _element(ring, c.coordinates))


class RoundedZeros(Zeros[E]):
    """The zeros of a quaternion polynomial f in the given classes, rounded into `ring`."""

    def __init__(
        self, f: Polynomial[Any], ring: PolynomialRing[E], side: Side, classes: Sequence[ZeroClass]
    ) -> None:
        super().__init__(f, side, [(_minimal(ring, c), c.factors) for c in classes], ring.one)
        self._classes = classes

    def _roots(self) -> Sequence[E]:
        return _linear_roots(self._f, self.ring, _stable_order(self._classes), self.side)


class RoundedQuaternions(Theory[E]):
    """Polynomials over the real quaternions."""

    def norm(self, f: Polynomial[E]) -> Polynomial[E]:
        base, product = self.ring.core.require_quaternions("the norm"), f * f.conjugate()
        reals = (base.coordinates(c)[0] for c in product.coefficients)
        return Polynomial(self.ring, map(base.scalar, reals))

    def _factors(self, f: Polynomial[E], order: Iterable[ZeroClass]) -> list[Polynomial[E]]:
        return [linear(self.ring, x) for x in _linear_roots(f, self.ring, order, "right")]

    def factor(self, f: Polynomial[E]) -> Sequence[Polynomial[E]]:
        return self._factors(f, _stable_order(_classes(f, "right")))

    def is_irreducible(self, f: Polynomial[E]) -> bool:
        return f.degree == 1

    def bound(self, f: Polynomial[E]) -> Polynomial[E]:
        # A sphere is two factors, and needs its prime once.
        classes = dict.fromkeys(_stable_order(_classes(f, "right")))
        return self.product([(_prime(self.ring, c), c.factors - c.spheres) for c in classes])

    def are_similar(self, f: Polynomial[E], g: Polynomial[E]) -> bool:
        return _same_classes(f, g, lambda c: (c.real, c.radius))

    def _without_spheres(self, f: Polynomial[E], side: Side) -> list[ZeroClass]:
        classes = _classes(f, side)
        if sphere := next((c for c in classes if c.spheres), None):
            raise infinitely_many_divisors(_prime(self.ring, sphere))
        return classes

    def divisors(self, f: Polynomial[E], side: Side) -> Iterator[Polynomial[E]]:
        return (_minimal(self.ring, c) for c in self._without_spheres(f, side))

    def count(self, f: Polynomial[E]) -> int | float:
        classes = _classes(f, "right")
        finite = not any(c.spheres for c in classes)
        return count_arrangements(c.factors for c in classes) if finite else math.inf

    def factorizations(self, f: Polynomial[E]) -> Iterator[Sequence[Polynomial[E]]]:
        orders = arrangements([(c, c.factors) for c in self._without_spheres(f, "right")])
        return (self._factors(f, order) for order in orders)

    def zeros(self, f: Polynomial[E], side: Side) -> Zeros[E]:
        return RoundedZeros(f, self.ring, side, _classes(f, side))


def rounded_zeros(f: Polynomial[Any], ring: PolynomialRing[E], side: Side) -> Zeros[E]:
    """All zeros of an exact f, rounded into the inexact `ring`. Distinct ones must stay so."""
    precision = _precision(ring)
    classes = _finder(f, side, precision).classes()
    if ring.core.quaternionic:
        found: Zeros[E] = RoundedZeros(f, ring, side, classes)
        count = len(classes)
    else:
        primes = _ordinary_primes(ring, classes)
        found, count = Zeros(f, side, primes, ring.one), len(primes)
    if len(found.multiplicities) < count:
        raise InputError(f"two zeros agree to {precision} bits; ask for a higher precision")
    return found
