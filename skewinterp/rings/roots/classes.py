"""The conjugacy classes in which a polynomial f with rational coordinates has zeros.

The coordinates of f are real polynomials. At the complex point x + y·i their values make up
A + B·i, with A and B in the algebra. For every u with u² = -1, f then has the left value A + u·B
at x + y·u. So f vanishes on that whole class if A = B = 0; and at the single *axis* u = -A/B if
f·f♯ vanishes at the point (Niven, Equations in quaternions, 1941).

Write f = c·g, where c is the gcd of the coordinates. The real roots of c are the real zeros, and
its other roots give the spheres. g·g♯ has no real root, and each conjugate pair of its roots gives
a linear factor. So square-free decompositions over ℚ decide all kinds and multiplicities, and only
simple roots have to be found. Arithmetic rounds as gmpy2's current context says, and `ZeroFinder`
sets that.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise, product
from typing import NamedTuple

import gmpy2
from flint import fmpq, fmpq_poly
from gmpy2 import mpc, mpfr, mpq

from skewinterp.arithmetic import newton_polygon
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.protocols import E, FiniteDimensional, Rounding, Scalar, offered, require
from skewinterp.rings.roots import ZeroClass
from skewinterp.rings.roots.isolation import Root, Roots, log_abs
from skewinterp.rings.shortcuts import Side

GUARD_BITS = 12
"""The bits that are computed beyond those of a result."""

Vector = Sequence[mpc]
"""The coordinates of an element, real or complex."""


def taylor(p: Sequence[mpfr], point: mpc, count: int) -> list[mpc]:
    """The first Taylor coefficients at a point, of a p that is given highest first."""
    found = []
    for _ in range(min(count, len(p))):
        p = [value := p[0]] + [value := value * point + c for c in p[1:]]
        found.append(p.pop())
    return found + [mpfr(0)] * (count - len(found))


def _ratio(x: Scalar) -> tuple[int, int]:
    """The numerator and the denominator of a real number."""
    top, bottom = (x if isinstance(x, float | mpfr) else exact_value(x)).as_integer_ratio()
    return int(top), int(bottom)


def _fractions(xs: Sequence[mpfr]) -> list[Fraction]:
    return [Fraction(*_ratio(x)) for x in xs]


class Algebra:
    """ℝ, ℂ or a definite quaternion algebra, in the coordinates of `base`.

    Formulas are written for left zeros. For right zeros, products are reversed.
    """

    def __init__(self, base: FiniteDimensional[E], side: Side) -> None:
        # With a·b rounded, the products would not be those of an algebra.
        if (inexact := offered(base, Rounding)) is not None:
            base = require(inexact.unrounded() or base, FiniteDimensional, "finding zeros")
        self._span = span = range(base.dimension)
        self._products, basis = [], base.basis()
        for m, n in product(span, span):
            x = basis[m] * basis[n] if side == "left" else basis[n] * basis[m]
            terms = enumerate(map(exact_value, base.coordinates(x)))
            self._products += [(m, n, k, mpq(g) if g % 1 else int(g)) for k, g in terms if g]
        # The trace of the product by x is the dimension times Re x.
        self._real = [(m, g / mpq(len(span))) for m, n, k, g in self._products if n == k]
        units = [[int(m == n) for m in span] for n in span]
        pairs = ((m, n, self.times(units[m], self.bar(units[n]))) for m in span for n in span)
        self._form = [(m, n, g) for m, n, x in pairs if (g := self.real(x))]

    def real(self, x: Vector) -> mpfr:
        """Re x."""
        return sum([x[m] * weight for m, weight in self._real])

    def bar(self, x: Vector) -> Vector:
        """x̄."""
        return [2 * self.real(x) - x[0], *(-c for c in x[1:])]

    def times(self, x: Vector, y: Vector) -> Vector:
        """x·y."""
        result = [0 * c for c in x]
        for m, n, k, g in self._products:
            result[k] += x[m] * y[n] * g
        return result

    def dot(self, u: Vector, v: Vector) -> mpc:
        """The bilinear form Re(u·v̄). Of the value of f with itself, it is the value of f·f♯."""
        return sum([u[m] * v[n] * g for m, n, g in self._form])

    def inner(self, u: Vector, v: Vector) -> mpc:
        """The Hermitian form."""
        return self.dot([x.conjugate() for x in u], v)

    def length(self, u: Vector) -> mpfr:
        """√(|A|² + |B|²), for u = A + B·i."""
        return gmpy2.sqrt(abs(self.inner(u, u).real))

    def norm(self, columns: Sequence[fmpq_poly]) -> fmpq_poly:
        """f·f♯ exactly, from the coordinates of f."""
        return sum(columns[m] * columns[n] * to_fmpq(g) for m, n, g in self._form)

    def axis(self, values: Sequence[Vector], bits: int) -> Vector:
        """The u with u² = -1 that minimises Σ|A + u·B|² over the `values` A + B·i; without, any u.

        It points along -Im Σ A·B̄, so for one value it is the nearest to -A/B. Coordinates below
        2^-bits are left out. Over ℝ there is no u, and the result is 0.
        """
        terms = [self.times([-c.real for c in v], self.bar([c.imag for c in v])) for v in values]
        u = list(map(sum, zip(*terms, strict=True))) or [mpfr(m == 1) for m in self._span]
        u[0] -= self.real(u)
        if not (square := self.dot(u, u)):
            return self.axis([], bits) if values else u
        least, length = gmpy2.mul_2exp(square, -2 * bits), gmpy2.sqrt(square)
        kept = {m for m, n, g in self._form if m == n and u[m] * u[m] * g > least}
        return [u[m] / length if m in kept else mpfr(0) for m in self._span]

    def residual(self, value: Vector, axis: Vector) -> mpfr:
        """|A + u·B|, where `value` is A + B·i."""
        turned = self.times(axis, [c.imag for c in value])
        return self.length([c.real + x for c, x in zip(value, turned, strict=True)])

    def member(self, point: mpc, axis: Vector) -> list[mpfr]:
        """x + y·u for the point x + y·i. A real point needs no axis."""
        first, *others = [point.imag * u for u in axis] or [mpfr(0) for _ in self._span]
        return [point.real + first, *others]


_algebra: Callable[[object, Side], Algebra] = lru_cache(maxsize=16)(Algebra)


def to_fmpq(x: Scalar) -> fmpq:
    """A rational or binary number of gmpy2, for FLINT."""
    return fmpq(*map(int, x.as_integer_ratio()))


class Located(NamedTuple):
    """A `ZeroClass` while it is computed: by its point x + y·i with y ≥ 0, and its axis u."""

    point: mpc
    factors: int
    spheres: int
    axis: Vector
    merged: bool = False


class ZeroFinder:
    """The zeros on one side of a polynomial that is not zero, to `precision` bits.

    Attributes:
        columns: The coordinates of f, scaled to integer polynomials. A power of z is taken out.
        degree: Their degree.
        bits: The bits to which zeros are computed.
    """

    def __init__(
        self, base: FiniteDimensional[E], f: Sequence[E], side: Side, precision: int
    ) -> None:
        rows = [list(map(_ratio, base.coordinates(c))) for c in f]
        self._origin = next(k for k, row in enumerate(rows) if any(n for n, _ in row))
        self.algebra, self.degree = _algebra(base, side), len(rows) - 1 - self._origin
        self.precision, self.bits = precision, precision + GUARD_BITS
        scale = math.lcm(*(d for row in rows for _, d in row))
        self.columns = [
            [n * (scale // d) for n, d in column]
            for column in zip(*rows[self._origin :], strict=True)
        ]
        with gmpy2.context(precision=64):
            exact = [[mpfr(c, max(c.bit_length(), 2)) for c in p[::-1]] for p in self.columns]
            self._reversed = [p if any(p) else [] for p in exact]
            heights = [log_abs(self.algebra.length(row)) for row in zip(*exact, strict=True)]
            for m, n in pairwise(newton_polygon(heights)):
                for k in range(m + 1, n):
                    heights[k] = heights[m] + (heights[n] - heights[m]) * (k - m) / (n - m)
            self._polygon = [gmpy2.mul_2exp(mpfr(2 ** (h % 1)), math.floor(h)) for h in heights]

    def at(self, point: mpc, count: int) -> list[Vector]:
        """The first Taylor coefficients f(point), f′(point), f″(point)/2, …"""
        return list(zip(*[taylor(p, point, count) for p in self._reversed], strict=True))

    def bounds(self, radius: mpfr, count: int) -> list[mpfr]:
        """Bounds on their lengths within `radius`, for coefficients under f's Newton polygon."""
        return taylor(self._polygon, radius, count)

    def relative_value(self, point: mpc) -> Vector:
        """f(point) over its largest term, for coefficients on f's Newton polygon."""
        radius = abs(point)
        largest = max(c * radius**k for k, c in enumerate(reversed(self._polygon)))
        return [c / largest for c in self.at(point, 1)[0]]

    def _square_free_parts(self) -> Iterator[tuple[fmpq_poly, int, int]]:
        """Coprime square-free polynomials, each with its exponents in c and in g·g♯."""
        columns = list(map(fmpq_poly, self.columns))
        c = reduce(fmpq_poly.gcd, columns)
        central = c.factor_squarefree()[1]
        for p, e in self.algebra.norm([column // c for column in columns]).factor_squarefree()[1]:
            for n, (q, s) in enumerate(central):
                common = p.gcd(q)
                p, central[n] = p // common, (q // common, s)
                yield common, s, e
            yield p, 0, e
        yield from ((q, s, 0) for q, s in central)

    def _with_axis(self, root: Root, s: int, e: int, bits: int) -> tuple[Located, float]:
        """The class of a root of order s in c and e in g·g♯, and the bits that its axis lacks."""
        (point, radius), algebra = root, self.algebra
        if not point.imag:
            return Located(point, s, 0, ()), 0
        if not e:
            return Located(point, 2 * s, s, algebra.axis([], bits)), 0
        *_, here, slope = self.bounds((modulus := abs(point)) + radius, s + 2)
        precision = math.ceil(log_abs(modulus / radius)) + 2 * self.degree.bit_length()
        with gmpy2.context(precision=precision):
            # At the root c is a number, so the first Taylor coefficient of f has the axis of g.
            value = self.at(point, s + 1)[s]
            error = (s + 1) * slope * radius + gmpy2.mul_2exp(8 * self.degree * here, -precision)
            lack = min(log_abs(error) - log_abs(algebra.length(value)), precision) + bits + 6
            return Located(point, 2 * s + e, s, algebra.axis([value], bits)), lack

    def locate(self, bits: int) -> list[Located]:
        """All classes but 0. The errors are below 2^(2 - bits) in u, and that times y in x and y.

        A real zero has a relative error below 2^-bits.
        """
        found: list[Located] = []
        for p, s, e in self._square_free_parts():
            if p.degree() < 1:
                continue
            roots, extra = Roots(list(map(int, p.numer().coeffs()))), 20
            while True:
                located = [self._with_axis(root, s, e, bits) for root in roots.refine(bits + extra)]
                if (lack := max(lack for _, lack in located)) <= 0:
                    break
                extra += math.ceil(lack) + extra // 2
            found += [group for group, _ in located]
        return found

    def results(self, found: Sequence[Located]) -> list[ZeroClass]:
        """These classes and that of 0, by real part, as it will be rounded, and then by radius."""
        zero = Fraction(0)
        results = [ZeroClass(zero, zero, self._origin, 0, (zero,) * len(self.columns))]
        for point, factors, spheres, axis, merged in found:
            x, y, *parts = _fractions([point.real, point.imag, *self.algebra.member(point, axis)])
            results.append(ZeroClass(x, y, factors, spheres, tuple(parts), merged))
        results.sort(key=lambda result: (mpfr(result.real, self.precision), result.radius))
        return [result for result in results if result.factors]

    def classes(self) -> list[ZeroClass]:
        """The classes of f as it stands, with errors far below the last bit."""
        with gmpy2.context(precision=self.bits):
            return self.results(self.locate(self.bits))

    def _divide_out(self, order: Sequence[Located], bits: int) -> tuple[list[list[mpfr]], float]:
        """The roots of factors in these classes, and the log of the largest relative remainder."""
        f = [list(map(mpfr, row)) for row in zip(*self.columns, strict=True)][::-1]
        algebra, roots, worst, taken = self.algebra, [], -math.inf, Counter[int]()
        for group in order:
            axis = algebra.axis([], bits)
            if taken[id(group)] < 2 * group.spheres:  # A sphere is a pair of conjugate factors.
                axis = [-u for u in axis] if taken[id(group)] % 2 else axis
            elif group.point.imag:
                value = [taylor(p, group.point, 1)[0] for p in zip(*f, strict=True)]
                axis = algebra.axis([value], bits)
            taken[id(group)] += 1
            roots.append(root := algebra.member(group.point, axis))
            quotient = [f[0]]
            for c in f[1:]:
                carried = algebra.times(root, quotient[-1])
                quotient.append([x + y for x, y in zip(c, carried, strict=True)])
            if remainder := algebra.length(quotient.pop()):
                worst = max(worst, log_abs(remainder) - log_abs(algebra.length(f[-1])))
            f = quotient
        return roots, worst

    def linear_factors(self, order: Sequence[ZeroClass]) -> list[Sequence[Fraction]]:
        """The roots of linear factors in these classes, from the outermost factor inwards.

        Division magnifies the errors of the classes, so these are refined while the remainders
        matter and shrink. A merged class cannot be: it is no better than the rounding of f.
        """
        others, bits, before = [c for c in order if c.real or c.radius], self.bits, math.inf
        while True:
            with gmpy2.context(precision=2 * bits):
                refined = self.locate(bits) if bits > self.bits else []
                located = {c: _nearest(c, refined) for c in others}
                roots, rest = self._divide_out([located[c] for c in others], bits)
            if not -self.precision < rest < before - 8 or any(c.merged for c in others):
                exact = map(_fractions, roots)
                return [next(exact) if c.real or c.radius else c.coordinates for c in order]
            bits, before = 2 * bits, rest


def _nearest(given: ZeroClass, refined: Sequence[Located]) -> Located:
    """The nearest of the `refined` classes of its kind; the class itself if there is none."""
    point, kind = mpc(mpfr(given.real), mpfr(given.radius)), (given.factors, given.spheres)
    alike = (group for group in refined if (group.factors, group.spheres) == kind)
    return min(alike, key=lambda group: abs(group.point - point), default=Located(point, *kind, ()))


def common_zeros(
    polynomials: Sequence[ZeroFinder], elements: Iterable[Sequence[Scalar]]
) -> list[tuple[float, list[Fraction]]]:
    """In the class of each element, the member at which the polynomials are the smallest.

    Each comes after the log norm of the largest value there, relative to its largest term.
    """
    algebra, bits, found = polynomials[0].algebra, polynomials[0].bits, []
    with gmpy2.context(precision=bits):
        for coordinates in elements:
            x = [mpfr(mpq(*_ratio(c))) for c in coordinates]
            point = mpc(algebra.real(x), algebra.length([x[0] - algebra.real(x), *x[1:]]))
            values = [f.relative_value(point) for f in polynomials]
            axis = algebra.axis(values, bits)
            residual = max(algebra.residual(value, axis) for value in values)
            found.append((log_abs(residual), _fractions(algebra.member(point, axis))))
    return found
