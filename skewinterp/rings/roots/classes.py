"""The classes in which a polynomial with rational coordinates has zeros.

Write f = c·g, where c is the gcd of f's coordinates. The real roots of c are the real zeros, and
its other roots give the spheres. g·g♯ has no real root, and each conjugate pair of its roots gives
a linear factor. So square-free decompositions over ℚ decide all kinds and multiplicities.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import gmpy2
from flint import fmpq, fmpq_poly
from gmpy2 import mpfr, mpq

from skewinterp.arithmetic import newton_polygon
from skewinterp.rings.roots.isolation import Complex, Real, Root, Roots, size

# A polynomial as a vector of real polynomials, at complex points.
#
# At λ = x + y·i the vector has the value A + B·i, with A and B in the algebra. For every u with
# u² = -1, f has the left value A + u·B at x + y·u, and the right value A + B·u. Everything here
# rounds as gmpy2's current context says.

Vector = Sequence[Complex]
"""Coordinates, real or complex."""

Table = Sequence[Sequence[Sequence[Fraction]]]


def taylor(p: Sequence[Real], point: Complex, count: int) -> list[Complex]:
    """The first Taylor coefficients of a p that is given highest first."""
    found = []
    for _ in range(count):
        value, quotient = point * 0, []
        for c in p:
            value = value * point + c
            quotient.append(value)
        found.append(value)
        p = quotient[:-1]
    return found


class Algebra:
    """ℝ, ℂ or a definite quaternion algebra, by the coordinates of the products eₘ·eₙ. e₀ is 1.

    The zeros are left ones. For right zeros, give the table of the opposite algebra.

    Attributes:
        form: The terms (m, n, g) of the symmetric form Re(x·ȳ) = Σ g·xₘ·yₙ.
    """

    def __init__(self, table: Table) -> None:
        self._span = span = range(len(table))
        terms = ((m, n, k, mpq(table[m][n][k])) for m in span for n in span for k in span)
        self._products = [term for term in terms if term[3]]
        # The trace of multiplication by x is the dimension times Re x.
        self._reals = [sum(mpq(row[n][n]) for n in span) / len(span) for row in table]
        basis = [[mpq(int(m == n)) for m in span] for n in span]
        pairs = ((m, n, self.times(basis[m], self.bar(basis[n]))) for m in span for n in span)
        self.form = [(m, n, g) for m, n, x in pairs if (g := self.real(x))]

    def real(self, x: Vector) -> Real:
        """Re x."""
        return sum(c * weight for c, weight in zip(x, self._reals, strict=True) if weight)

    def bar(self, x: Vector) -> Vector:
        """x̄."""
        return [2 * self.real(x) - x[0], *(-c for c in x[1:])]

    def times(self, x: Vector, y: Vector) -> Vector:
        """x·y."""
        product = [0 * c for c in x]
        for m, n, k, g in self._products:
            product[k] += x[m] * y[n] * g
        return product

    def dot(self, u: Vector, v: Vector) -> Complex:
        """The bilinear form. Of f with itself, it is f·f♯."""
        return sum(g * u[m] * v[n] for m, n, g in self.form)

    def inner(self, u: Vector, v: Vector) -> Complex:
        """The Hermitian form."""
        return self.dot([x.conjugate() for x in u], v)

    def length(self, u: Vector) -> Real:
        """√(|A|² + |B|²)."""
        return gmpy2.sqrt(abs(self.inner(u, u)))

    def norms(self, terms: Sequence[Vector]) -> list[Complex]:
        """The Taylor coefficients of f·f♯, from those of f."""
        span = range(len(terms))
        return [sum(self.dot(terms[m], terms[k - m]) for m in range(k + 1)) for k in span]

    def axis(self, value: Vector | None, bits: int) -> Vector:
        """The u with u² = -1 nearest to -A/B, where `value` is A + B·i; without one, that of e₁.

        Coordinates below 2^-bits are left out. Over ℝ there is no u, and the result is 0.
        """
        if value is None:
            u: Vector = [mpfr(m == 1) for m in self._span]
        else:
            u = self.times([-c.real for c in value], self.bar([c.imag for c in value]))
        u = [u[0] - self.real(u), *u[1:]]
        if not (length := self.length(u)):
            return u if value is None else self.axis(None, bits)
        least = gmpy2.mul_2exp(length, -bits) ** 2
        kept = {m for m, n, g in self.form if m == n and g * u[m] ** 2 > least}
        return [u[m] / length if m in kept else mpfr(0) for m in self._span]

    def member(self, point: Complex, axis: Vector) -> list[Real]:
        """x + y·u. A real point needs no axis."""
        first, *others = [point.imag * u for u in axis] or [mpfr(0) for _ in self._span]
        return [point.real + first, *others]


class Expansion:
    """The Taylor coefficients of an f with f(0) ≠ 0, and bounds on them.

    Attributes:
        columns: The integer polynomials that are f's coordinates, lowest first.
    """

    def __init__(self, algebra: Algebra, columns: Sequence[Sequence[int]]) -> None:
        self.algebra, self.columns, self.degree = algebra, columns, len(columns[0]) - 1
        exact = [[mpfr(c, max(c.bit_length(), 2)) for c in column[::-1]] for column in columns]
        self._columns = [column if any(column) else [] for column in exact]
        sizes = [size(algebra.length(row)) for row in zip(*exact, strict=True)]
        for m, n in pairwise(newton_polygon(sizes)):
            for k in range(m + 1, n):
                sizes[k] = sizes[m] + (sizes[n] - sizes[m]) * (k - m) / (n - m)
        self._hull = list(map(gmpy2.exp2, sizes))

    def at(self, point: Complex, count: int) -> list[Vector]:
        """f(point), f′(point), f″(point)/2, …"""
        return list(zip(*(taylor(p, point, count) for p in self._columns), strict=True))

    def bounds(self, radius: Real, count: int) -> list[Real]:
        """Bounds on their lengths within `radius`, for coefficients under f's Newton polygon."""
        return taylor(self._hull, radius, count)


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


# Linear factors in classes that are known. It rounds as gmpy2's current context says.


def _quotient(algebra: Algebra, f: Sequence[Vector], root: Vector) -> tuple[list[Vector], float]:
    """Divide by z - root, highest first. The remainder's size is relative to the constant term."""
    quotient = [f[0]]
    for c in f[1:]:
        quotient.append([x + y for x, y in zip(c, algebra.times(root, quotient[-1]), strict=True)])
    rest = size(algebra.length(quotient.pop()))
    return quotient, rest if rest == -math.inf else rest - size(algebra.length(f[-1]))


def deflate(given: Expansion, order: Sequence[Class], bits: int) -> tuple[list[list[Real]], float]:
    """The roots of factors in these classes, from the outside in; and the largest remainder."""
    f: list[Vector] = [list(map(mpfr, row)) for row in zip(*given.columns, strict=True)]
    f.reverse()
    algebra, roots, worst, taken = given.algebra, [], -math.inf, Counter[int]()
    for group in order:
        point, _, spheres, _ = group
        axis = algebra.axis(None, bits)
        if taken[id(group)] < 2 * spheres:
            axis = [-u for u in axis] if taken[id(group)] % 2 else axis
        elif point.imag:
            axis = algebra.axis([taylor(p, point, 1)[0] for p in zip(*f, strict=True)], bits)
        taken[id(group)] += 1
        roots.append(algebra.member(point, axis))
        f, rest = _quotient(algebra, f, roots[-1])
        worst = max(worst, rest)
    return roots, worst
