"""A polynomial as a vector of real polynomials, at complex points.

At λ = x + y·i the vector has the value A + B·i, with A and B in the algebra. For every u with
u² = -1, f has the left value A + u·B at x + y·u, and the right value A + B·u. Everything here
rounds as gmpy2's current context says.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import gmpy2
from gmpy2 import mpfr, mpq

from skewinterp.arithmetic import newton_polygon
from skewinterp.rings.roots.isolation import Complex, Real, size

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
