"""The classes in which a polynomial with rational coordinates has zeros.

Write f = c·g, where c is the gcd of f's coordinates. The real roots of c are the real zeros, and
its other roots give the spheres. g·g♯ has no real root, and each conjugate pair of its roots gives
a linear factor. So square-free decompositions over ℚ decide all kinds and multiplicities.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import gmpy2
from flint import fmpq, fmpq_poly

from skewinterp.rings.roots.expansion import Algebra, Expansion, Vector
from skewinterp.rings.roots.isolation import Complex, Root, Roots, size

Rational = Any
"""An `fmpq` or an `fmpq_poly`."""


class Class(NamedTuple):
    """The class x + y·u of `point` = x + y·i, where y ≥ 0.

    Attributes:
        point: x + y·i.
        factors: The number of f's linear factors in the class.
        spheres: How many pairs of them are central.
        axis: The u at which f without those pairs has its zero; any u if it has none.
    """

    point: Complex
    factors: int
    spheres: int
    axis: Vector


def rational(x: Fraction) -> Rational:
    """x as an `fmpq`."""
    return fmpq(int(x.numerator), int(x.denominator))


def norm(algebra: Algebra, columns: Sequence[Rational]) -> Rational:
    """f·f♯."""
    return sum(rational(g) * columns[m] * columns[n] for m, n, g in algebra.form)


def _pieces(f: Expansion) -> Iterator[tuple[Rational, int, int]]:
    """Coprime square-free polynomials, each with its exponents in c and in g·g♯."""
    columns = list(map(fmpq_poly, f.columns))
    c = reduce(fmpq_poly.gcd, columns)
    central = c.factor_squarefree()[1]
    for p, e in norm(f.algebra, [column // c for column in columns]).factor_squarefree()[1]:
        for n, (q, s) in enumerate(central):
            common = p.gcd(q)
            p, central[n] = p // common, (q // common, s)
            yield common, s, e
        yield p, 0, e
    for q, s in central:
        yield q, s, 0


def _with_axis(f: Expansion, root: Root, s: int, e: int, bits: int) -> tuple[Class, float]:
    """The class of a root, and the number of bits that its axis lacks."""
    point, radius = root
    if not point.imag:
        return Class(point, s, 0, ()), 0
    precision = math.ceil(size(abs(point) / radius)) + 2 * f.degree.bit_length()
    with gmpy2.context(precision=precision):
        if not e:
            return Class(point, 2 * s, s, f.algebra.axis(None, bits)), 0
        # f = c·g, and c is a number at the root: so f's first term there has the axis of g.
        value = f.at(point, s + 1)[s]
        *_, here, slope = f.bounds(abs(point) + radius, s + 2)
        error = (s + 1) * slope * radius + gmpy2.mul_2exp(8 * f.degree * here, -precision)
        lack = min(size(error) - size(f.algebra.length(value)), precision) + bits + 6
        return Class(point, 2 * s + e, s, f.algebra.axis(value, bits)), lack


def classes(f: Expansion, bits: int) -> list[Class]:
    """All classes of an f with f(0) ≠ 0. The errors are below 2^(2 - bits) in u, and times y in y.

    The error in x is at most that of y; for a real zero, 2^-bits times its size.
    """
    found: list[Class] = []
    for p, s, e in _pieces(f):
        if p.degree() < 1:
            continue
        roots, guard = Roots(list(map(int, p.numer().coeffs()))), 32
        while True:
            upper = [root for root in roots.refine(bits + guard) if root.centre.imag >= 0]
            located = [_with_axis(f, root, s, e, bits) for root in upper]
            if (lack := max(lack for _, lack in located)) <= 0:
                break
            guard += math.ceil(lack) + guard // 2
        found += [group for group, _ in located]
    return found
