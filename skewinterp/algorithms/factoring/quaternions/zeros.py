"""Zeros and linear factors of quaternion polynomials, by Niven's theorem.

Each zero lies in a conjugacy class on which the central polynomial f·f♯ vanishes. Modulo the
class polynomial, f is zero, and then the whole class is a zero; or it is linear, with one zero.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Generic, NamedTuple

from skewinterp.algorithms.conditions.classes import class_polynomial, twice_imaginary
from skewinterp.algorithms.factoring.results import Zeros
from skewinterp.algorithms.newton.leja import leja
from skewinterp.errors import warn_inaccurate
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.building import linear
from skewinterp.polynomial.tolerance import check_miss, largest_miss, scales, value_scales
from skewinterp.rings.protocols import (
    E,
    Quadratic,
    RootFinding,
    require,
)
from skewinterp.rings.shortcuts import Side


class _Class(NamedTuple, Generic[E]):
    """f has `factors` linear factors in the class of `point`; `spheres` pairs are central."""

    point: E
    factors: int
    spheres: int = 0


def _base(f: Polynomial[E]) -> RootFinding[E]:
    return require(f.ring.core.require_quaternions("finding zeros"), RootFinding, "finding zeros")


def _real_part(base: Quadratic[E], x: E) -> E:
    return base.scalar(base.coordinates(x)[0])


def _line_zero(f: Polynomial[E], modulus: Polynomial[E], side: Side) -> E | None:
    """The zero of the line that f is modulo a class polynomial."""
    line = f % modulus
    return -line.monic(side=side).coefficients[0] if line.degree == 1 else None


def _zero_in(f: Polynomial[E], point: E, side: Side) -> E:
    """f's zero in the class of `point`. An inexact one is polished by moving it onto the class."""
    base = _base(f)
    if base.is_central(point):
        return point
    zero = _line_zero(f, class_polynomial(f.ring, point), side)
    if zero is None or base.is_central(zero):
        return point
    if base.exact:
        return zero
    u, v = twice_imaginary(base, zero), twice_imaginary(base, point)
    stretch = base.scalar(base.field.sqrt(base.coordinates(v * v / (u * u))[0]))
    return _real_part(base, point) + u * stretch / base.scalar(2)


def _divisions(f: Polynomial[E], group: _Class[E], side: Side) -> Iterator[tuple[E, Polynomial[E]]]:
    """The roots of f's linear factors in a class, from `side` inwards, each with its dividend."""
    central = [group.point, _base(f).conjugate(group.point)] * group.spheres
    for n in range(group.factors):
        root = central[n] if n < len(central) else _zero_in(f, group.point, side)
        yield root, f
        f = f.backward_shift(root, side=side)


def _miss(f: Polynomial[E], root: E, side: Side) -> float | None:
    """The relative size of f at `root`, unless it is negligible."""
    base, value, (scale,) = _base(f), f.evaluate(root, side=side), value_scales(f, [root])
    return None if base.negligible(value, scale) else base.size(value) - scale


def _fit(f: Polynomial[E], point: E, factors: int, side: Side) -> _Class[E] | None:
    """The class of `point` with the most spheres, if f has so many `factors` in it."""
    for spheres in reversed(range(1 if _base(f).is_central(point) else factors // 2 + 1)):
        group = _Class(point, factors, spheres)
        if all(_miss(g, root, side) is None for root, g in _divisions(f, group, side)):
            return group
    return None


def _exact_classes(f: Polynomial[E], side: Side) -> tuple[list[_Class[E]], Polynomial[E]]:
    ring, base = f.ring, _base(f)
    norm = [base.coordinates(c)[0] for c in (f * f.conjugate()).coefficients]
    classes, remainder = [], ring.one
    for scalars, exponent in base.field.factor(norm):
        factor, point = Polynomial(ring, map(base.scalar, scalars)), None
        if factor.degree == 1:
            point, exponent = -factor.coefficients[0], exponent // 2
        elif factor.degree == 2:
            point = _line_zero(f, factor, side)
            if point is None:
                real = -factor.coefficients[1] / base.scalar(2)
                imaginary = base.pure_root(real * real - factor.coefficients[0])
                point = None if imaginary is None else real + imaginary
        if point is not None and (group := _fit(f, point, exponent, side)):
            classes.append(group)
        else:
            remainder *= factor**exponent
    return classes, remainder


def _cluster(f: Polynomial[E], point: E, points: list[E], free: list[E], side: Side) -> _Class[E]:
    """Take the largest cluster around `point` out of `free` that is one class within the tolerance.

    Rounding splits a multiple zero, but hardly moves the mean of its pieces. A cluster must lie
    well apart from the other points, or a flat stretch of f could pass for a multiple zero.
    """
    base = _base(f)
    near = sorted(points, key=lambda x: base.size(x - point))
    reach = [*(base.size(x - point) for x in near), math.inf]
    for n in range(len(near), 0, -1):
        members = near[:n]
        if not reach[n - 1] + 3 < reach[n] or any(x not in free for x in members):
            continue
        mean = point + sum((x - point for x in members), base.zero) / base.scalar(n)
        real = _real_part(base, mean)
        group = _fit(f, real, n, side) if base.size(real - point) + 3 < reach[n] else None
        if group := group or _fit(f, mean, n, side):
            break
    else:
        members, group = [x for x in free if x == point], _Class(point, free.count(point))
    free[:] = [x for x in free if x not in members]
    return group


def _rounded_classes(f: Polynomial[E], side: Side) -> list[_Class[E]]:
    points = _base(f).zero_classes(f.coefficients)
    classes, free = [], list(points)
    while free:
        classes.append(_cluster(f, free[0], points, free, side))
    return classes


def _stable_order(base: Quadratic[E], classes: Sequence[_Class[E]]) -> Iterator[_Class[E]]:
    """Division by z - α is stable when no zero left is much smaller, and α is far from the last."""

    def distance(a: _Class[E], b: _Class[E]) -> float:
        mirrored = base.conjugate(a.point)
        return a.factors * (base.size(b.point - a.point) + base.size(b.point - mirrored))

    rest = sorted(classes, key=lambda c: base.size(c.point))
    while rest:
        count = sum(base.size(c.point) <= base.size(rest[0].point) + 0.5 for c in rest)
        yield from leja(rest[:count], distance)
        del rest[:count]


class _Zeros(Zeros[E]):
    def __init__(
        self, f: Polynomial[E], side: Side, classes: Sequence[_Class[E]], remainder: Polynomial[E]
    ) -> None:
        self._f, self._classes = f, classes
        lone = {_zero_in(f, c.point, side): c.factors for c in classes if not c.spheres}
        whole = {class_polynomial(f.ring, c.point): c.factors for c in classes if c.spheres}
        super().__init__(side, lone, whole, remainder)

    def _linear_factors(self) -> tuple[Polynomial[E], ...]:
        f, side, ring, base = self._f, self.side, self._f.ring, _base(self._f)
        factors = []
        for group in self._classes if base.exact else _stable_order(base, self._classes):
            for root, _ in _divisions(f, group, side):
                factors.append(linear(ring, root))
                f = f.backward_shift(root, side=side)
        factors += [f] if f != ring.one else []
        factors = factors if side == "left" else factors[::-1]
        if not base.exact:
            error = math.prod(factors, start=ring.one) - self._f
            miss = largest_miss(error, scales(self._f))
            check_miss(base, "the product of the factors differs from f", miss)
        return tuple(factors)


def find_zeros(f: Polynomial[E], side: Side) -> Zeros[E]:
    """The zeros of f on `side`."""
    ring, base = f.ring, _base(f)
    classes, remainder = (
        _exact_classes(f, side) if base.exact else (_rounded_classes(f, side), ring.one)
    )

    def place(group: _Class[E]) -> tuple[Any, ...]:
        x = group.point
        return base.coordinates(x)[0], base.coordinates(x * base.conjugate(x))[0]

    found = _Zeros(f, side, sorted(classes, key=place), remainder)
    if not base.exact and (misses := [m for x in found.isolated if (m := _miss(f, x, side))]):
        warn_inaccurate("f does not vanish at a zero that was found", max(misses))
    return found
