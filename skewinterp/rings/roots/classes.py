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

If the coefficients are rounded, that has split each multiple zero or sphere into a cluster of
isolated zeros. `Merger` joins the cluster again if a change of the coefficients within their
relative `noise` would do so. So the result holds exactly for a polynomial that rounding cannot tell
from f. A coefficient is measured against the Newton polygon of f. The result is in doubt if a
somewhat larger change could alter a kind or a multiplicity, which Rouché's theorem decides; or if
the noise moves a zero far, to first order.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations, product
from typing import NamedTuple

import gmpy2
import numpy as np
from flint import fmpq, fmpq_poly
from gmpy2 import mpc, mpfr, mpq

from skewinterp.arithmetic import newton_polygon
from skewinterp.linalg.clusters import single_linkage
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.protocols import E, FiniteDimensional, Rounding, Scalar, offered, require
from skewinterp.rings.roots import ZeroClass
from skewinterp.rings.roots.isolation import Root, Roots, log_abs
from skewinterp.rings.shortcuts import Side

GUARD_BITS = 12
"""The bits that are computed beyond those of a result."""

_AMBIGUOUS = "rounding hides whether close zeros are distinct, repeated or a sphere"
_SENSITIVE = "rounding the coefficients moves a zero far"

_NEWTON_STEPS = 3
"""The steps of Newton's method from the mean of a tight cluster to its multiple zero. That mean has
a third of the digits right, and each step doubles them."""

Vector = Sequence[mpc]
"""The coordinates of an element, real or complex."""


def _taylor(p: Sequence[mpfr], point: mpc, count: int) -> list[mpc]:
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


class CoordinateAlgebra:
    """ℝ, ℂ or a definite quaternion algebra, in the coordinates of `base`.

    The ring's own elements have a fixed precision. Here the coordinates may have any, and may be
    complex. Formulas are written for left zeros; for right zeros, products are reversed.
    """

    def __init__(self, base: FiniteDimensional[E], side: Side) -> None:
        # With a·b rounded, the products would not be those of an algebra.
        if (inexact := offered(base, Rounding)) is not None:
            base = require(inexact.unrounded() or base, FiniteDimensional, "finding zeros")
        self._span = span = range(base.dimension)
        # The structure constants: (m, n, k, g) says that eₘ·eₙ has the coordinate g at eₖ.
        self._products, basis = [], base.basis()
        for m, n in product(span, span):
            x = basis[m] * basis[n] if side == "left" else basis[n] * basis[m]
            terms = enumerate(map(exact_value, base.coordinates(x)))
            self._products += [(m, n, k, mpq(g) if g % 1 else int(g)) for k, g in terms if g]
        # Re x is the trace of the map y ↦ x·y, divided by the dimension.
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
        """The bilinear form Re(u·v̄). If u and v are both the value of f, it is that of f·f♯."""
        return sum([u[m] * v[n] * g for m, n, g in self._form])

    def inner(self, u: Vector, v: Vector) -> mpc:
        """The Hermitian form."""
        return self.dot([x.conjugate() for x in u], v)

    def length(self, u: Vector) -> mpfr:
        """√(|A|² + |B|²), for u = A + B·i."""
        return gmpy2.sqrt(abs(self.inner(u, u).real))

    def norm(self, columns: Sequence[fmpq_poly]) -> fmpq_poly:
        """f·f♯ exactly, from the coordinates of f."""
        return sum(columns[m] * columns[n] * fmpq(*_ratio(g)) for m, n, g in self._form)

    def axis(self, values: Sequence[Vector], bits: int) -> Vector:
        """The u with u² = -1 that minimises Σ|A + u·B|² over the `values` A + B·i.

        It points along -Im Σ A·B̄, so for one value it is the nearest to -A/B. If there are no
        values, any u will do. Coordinates below 2^-bits become 0. Over ℝ the result is 0.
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

    def member(self, point: mpc, axis: Vector) -> Vector:
        """x + y·u for the point x + y·i. A real point needs no axis."""
        first, *others = [point.imag * u for u in axis] or [mpfr(0) for _ in self._span]
        return [point.real + first, *others]


_algebra: Callable[[object, Side], CoordinateAlgebra] = lru_cache(maxsize=16)(CoordinateAlgebra)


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
            # Each integer gets all the bits it needs. Horner's rule takes the highest first.
            exact = [[mpfr(c, max(c.bit_length(), 2)) for c in p[::-1]] for p in self.columns]
            self._reversed = [p if any(p) else [] for p in exact]
            heights = [log_abs(self.algebra.length(row)) for row in zip(*exact, strict=True)]
            # The polygon's height at each power bounds the coefficient, and scales its noise.
            corners = newton_polygon(heights)
            hull = np.interp(range(len(heights)), corners, [heights[k] for k in corners]).tolist()
            self._polygon = [gmpy2.mul_2exp(mpfr(2 ** (h % 1)), math.floor(h)) for h in hull]

    def at(self, point: mpc, count: int) -> list[Vector]:
        """The first Taylor coefficients f(point), f′(point), f″(point)/2, …"""
        return list(zip(*[_taylor(p, point, count) for p in self._reversed], strict=True))

    def bounds(self, radius: mpfr, count: int) -> list[mpfr]:
        """Bounds on the lengths in `at` within `radius`, for any f under this Newton polygon."""
        return _taylor(self._polygon, radius, count)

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
        """The class of a root of order s in c and e in g·g♯.

        With it comes the number of further bits that the root needs for an axis of so many `bits`.
        """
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
            found += [c for c, _ in located]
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

    def _divide_out(self, order: Sequence[ZeroClass], bits: int) -> tuple[list[Vector], float]:
        """Divide f by a z - α in each class in turn.

        It returns the α, and the log of the largest remainder relative to the constant term.
        """
        f = [list(map(mpfr, row)) for row in zip(*self.columns, strict=True)][::-1]
        algebra, roots, worst, taken = self.algebra, [], -math.inf, Counter[ZeroClass]()
        refined = self.locate(bits) if bits > self.bits else []
        for c in order:
            point, axis = _nearest_point(c, refined), algebra.axis([], bits)
            if taken[c] < 2 * c.spheres:  # A sphere is a pair of conjugate factors.
                axis = [-u for u in axis] if taken[c] % 2 else axis
            elif point.imag:
                axis = algebra.axis([[_taylor(p, point, 1)[0] for p in zip(*f, strict=True)]], bits)
            taken[c] += 1
            roots.append(root := algebra.member(point, axis))
            quotient = [f[0]]
            for coefficient in f[1:]:
                carried = algebra.times(root, quotient[-1])
                quotient.append([x + y for x, y in zip(coefficient, carried, strict=True)])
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
                roots, rest = self._divide_out(others, bits)
            if not -self.precision < rest < before - 8 or any(c.merged for c in others):
                exact = map(_fractions, roots)
                return [next(exact) if c.real or c.radius else c.coordinates for c in order]
            bits, before = 2 * bits, rest


def _nearest_point(given: ZeroClass, refined: Sequence[Located]) -> mpc:
    """The point of the nearest `refined` class of its kind; its own point if there is none."""
    point, kind = mpc(mpfr(given.real), mpfr(given.radius)), (given.factors, given.spheres)
    alike = (c.point for c in refined if (c.factors, c.spheres) == kind)
    return min(alike, key=lambda other: abs(other - point), default=point)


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


class Doubt(NamedTuple):
    """What may be wrong with a class.

    Attributes:
        reason: The words for a warning.
        log_error: log₂ of the relative error that the noise can give to the class.
        lack: By how many bits the noise is too large. If this is not positive, there is no doubt.
    """

    reason: str
    log_error: float
    lack: float


class Merger:
    """The classes of f up to the noise. It takes the arguments of `rounded_classes`."""

    def __init__(
        self, f: ZeroFinder, log_noise: float, log_safe: float, log_allowed: float
    ) -> None:
        self._f, self._algebra, self._log_allowed = f, f.algebra, log_allowed
        self._noise, self._margin = gmpy2.exp2(log_noise), 2 ** (log_safe - log_noise)

    def _noises(self, point: mpc, count: int) -> list[mpfr]:
        """How far the noise can move each Taylor coefficient of f."""
        return [self._noise * bound for bound in self._f.bounds(abs(point), count)]

    def _norm(self, terms: Sequence[Vector], k: int) -> mpc:
        """Taylor coefficient k of f·f♯, from those of f."""
        return sum(self._algebra.dot(terms[m], terms[k - m]) for m in range(k + 1))

    def _norm_noises(self, lengths: Iterable[mpfr], noises: Sequence[mpfr]) -> list[mpfr]:
        """`_noises` for f·f♯, from the lengths and the noises of f's Taylor coefficients."""
        sums = [2 * length + noise for length, noise in zip(lengths, noises, strict=True)]
        return [sum(sums[m] * noises[k - m] for m in range(k + 1)) for k in range(len(sums))]

    def _central_zero(self, point: mpc, order: int) -> mpc | None:
        """A point nearby at which all coordinates of f vanish to this order, within the noise."""
        f, algebra = self._f, self._algebra
        for _ in range(_NEWTON_STEPS):
            *_, value, slope = f.at(point, order + 1)
            if not any(slope):
                return None
            step = algebra.inner(slope, value) / algebra.inner(slope, slope).real / order
            point -= step if point.imag else step.real
        pairs = zip(f.at(point, order), self._noises(point, order), strict=True)
        return point if all(algebra.length(v) <= noise for v, noise in pairs) else None

    def _multiple_zero(self, point: mpc, order: int) -> mpc | None:
        """A point nearby at which f·f♯ vanishes to this order, within the noise."""
        for _ in range(_NEWTON_STEPS):
            terms = self._f.at(point, order + 1)
            if not (slope := self._norm(terms, order)):
                return None
            point -= self._norm(terms, order - 1) / slope / order
        terms = self._f.at(point, order)
        noises = self._norm_noises(map(self._algebra.length, terms), self._noises(point, order))
        return point if all(abs(self._norm(terms, k)) <= noises[k] for k in range(order)) else None

    def _joined(self, members: Sequence[Located], real: bool, room: mpfr) -> Located | None:
        """One class that the noise can make of the `members`, within `room` of their mean.

        It is a `real` zero, or else has as many spheres as it can. `None` says that there is none.
        """
        f, factors = self._f, sum(member.factors for member in members)
        mean = sum(member.factors * member.point for member in members) / factors
        mean = mean - mpc(0, mean.imag) if real else mean

        def near(point: mpc | None) -> bool:
            return point is not None and abs(point - mean) < room

        if real:
            point = self._central_zero(mean, factors)
            return Located(point, factors, 0, ()) if near(point) else None
        multiple = self._multiple_zero(mean, factors)
        for spheres in range(factors // 2, -1, -1):
            point = self._central_zero(mean, spheres) if spheres else multiple
            if point is not None and near(point) and (2 * spheres == factors or near(multiple)):
                values = f.at(point, spheres + 1)[-1:] if 2 * spheres < factors else []
                if log_abs(point.real) < log_abs(point.imag) - f.bits:
                    point -= point.real
                return Located(point, factors, spheres, self._algebra.axis(values, f.bits))
        return None

    def merged(self, classes: Sequence[Located]) -> list[Located]:
        """The classes, after joining each tight cluster that the noise can join, largest first.

        The points are clustered along with their complex conjugates. A cluster that is its own
        mirror image may be a real zero. A cluster of k factors is *tight* if the error of its mean,
        about (radius/gap)ᵏ, is no more than a zero is allowed.
        """
        count, found, free = len(classes), [], set(range(len(classes)))
        points = [c.point for c in classes] + [c.point.conjugate() for c in classes]
        distances = [[log_abs(abs(p - q)) for q in points[:n]] for n, p in enumerate(points)]
        for members, log_gap in reversed(list(single_linkage(distances))):
            own, pairs = {n for n in members if n < count}, combinations(members, 2)
            if not own or not own <= free:
                continue
            group = [classes[n] for n in sorted(own)]
            log_radius = max((distances[n][m] for m, n in pairs), default=-math.inf) - 1
            tight = sum(c.factors for c in group) * (log_radius - log_gap) < self._log_allowed
            if tight and log_radius > -math.inf:
                room = gmpy2.exp2(log_gap - 1)
                if joined := self._joined(group, len(own) < len(members), room):
                    found.append(joined._replace(merged=True))
                    free -= own
        return found + [classes[n] for n in sorted(free)]

    def doubt(self, located: Located, classes: Sequence[Located]) -> Doubt:
        """The doubt about one of the `classes`."""
        algebra, (point, factors, spheres, *_) = self._algebra, located
        gaps = [gmpy2.norm(other.point - point) for other in classes if other is not located]
        gaps += [4 * point.imag**2] if factors > 1 and point.imag else []
        radius = gmpy2.sqrt(min(gaps, default=gmpy2.inf())) / 2
        # The orders to which all coordinates of f, and f·f♯, vanish at the point.
        order, roots = (spheres, factors) if point.imag else (factors, 2 * factors)
        terms, noises = self._f.at(point, roots + 1), self._noises(point, roots + 1)
        lengths = list(map(algebra.length, terms))
        moves, leading = self._norm_noises(lengths, noises), abs(self._norm(terms, roots))
        # By Rouché's theorem, the roots of f·f♯ stay within the radius while this is below 1.
        drift = sum(moves[k] * radius ** (k - roots) for k in range(roots)) / leading
        if roots - 2 * order > 1:  # Two more of the factors might be central.
            drift = max(drift, noises[order] / lengths[order])
        if order:
            error = noises[order - 1] / (order * lengths[order])
        else:  # The class moves, and the axis turns within it.
            error = moves[roots - 1] / (roots * leading)
            error += point.imag * (noises[0] + lengths[1] * error) / lengths[0]
        log_error = log_abs(error / abs(point))
        if not drift * self._margin <= 1 or math.isnan(log_error):  # A NaN counts as infinite.
            return Doubt(_AMBIGUOUS, log_error, min(math.inf, log_abs(drift * self._margin)))
        return Doubt(_SENSITIVE, log_error, log_error - self._log_allowed)

    def is_settled(self, located: Located, classes: Sequence[Located]) -> bool:
        """Whether the noise can join this class neither with another nor with the real axis."""
        point, doubt = located.point, self.doubt(located, classes)
        height = log_abs(point.imag / abs(point) / self._margin) if point.imag else math.inf
        return doubt.lack <= 0 and doubt.log_error < height


def _cut(x: mpfr, bits: int) -> fmpq:
    """x, rounded to so many significant bits."""
    return fmpq(*_ratio(mpfr(x, bits)))


def _has_exactly(
    f: ZeroFinder, found: Sequence[Located], guesses: Callable[[mpfr, mpfr], Iterable[fmpq_poly]]
) -> bool:
    """Whether, for each class x + y·u, one of `guesses(x, y)` is exactly its factor of f·f♯."""
    rest = f.algebra.norm(list(map(fmpq_poly, f.columns)))
    for point, factors, *_ in found:
        powers = (modulus**factors for modulus in guesses(point.real, point.imag))
        if (power := next((p for p in powers if rest % p == 0), None)) is None:
            return False
        rest //= power
    return True


def _is_barely_unreal(f: ZeroFinder, located: Located) -> bool:
    """Whether a simple zero x + y·u has a y far below the last bit of x, which is yet no noise.

    That is so if one coordinate of f, however tiny, does not nearly cancel at x.
    """
    x, y = located.point.real, located.point.imag
    if located.factors > 1 or not y or log_abs(y) > log_abs(x) - f.bits:
        return False
    return any(
        abs(_taylor(p[::-1], x, 1)[0]) > _taylor([abs(c) for c in p[::-1]], abs(x), 1)[0] / 2**20
        for p in f.columns
    )


def rounded_classes(
    f: ZeroFinder, log_noise: float, log_safe: float, log_allowed: float
) -> tuple[list[ZeroClass], Doubt | None]:
    """The classes of f up to the noise, and the worst doubt about them.

    Numbers that use only half of their bits are unlikely to come from rounding. If the coefficients
    or the class polynomials are such, f is taken as it stands.

    Args:
        log_noise: log₂ of the relative error that the coefficients may have.
        log_safe: The same for a larger error, which the kinds and multiplicities must survive.
        log_allowed: The same for the largest error of a zero that needs no warning.
    """
    half = max(round(-log_noise / 2), 2)
    odd_parts = (c // (c & -c) for p in f.columns for c in p if c)

    def short(x: mpfr, y: mpfr) -> list[fmpq_poly]:
        """The class polynomial, if its coefficients use only half of the bits."""
        return [fmpq_poly([_cut(x * x + y * y, half), -2 * _cut(x, half), 1])]

    def unrounded(x: mpfr, y: mpfr) -> list[fmpq_poly]:
        """The same, if x is exactly a number of the field, and so is y, or y² has half the bits."""
        square = fmpq_poly([-_cut(x, f.precision), 1]) ** 2
        return [square + _cut(y, f.precision) ** 2, square + _cut(y * y, half)]

    with gmpy2.context(precision=2 * f.bits):
        found, merger = f.locate(f.bits), Merger(f, log_noise, log_safe, log_allowed)
        if (
            f.degree < 2
            or all(n.bit_length() <= half for n in odd_parts)
            or all(merger.is_settled(c, found) for c in found)
            or _has_exactly(f, found, short)
        ):
            return f.results(found), None
        merged = merger.merged(found)
        joined = any(c.factors > 1 and c.merged for c in merged)
        if joined and _has_exactly(f, found, unrounded):
            return f.results(found), Doubt(_AMBIGUOUS, log_noise / 2, f.precision)
        worst = max((merger.doubt(c, merged) for c in merged), key=lambda d: d.lack)
        # A zero that is truly not real takes the place of the real one that merging made of it.
        for located in (c for c in found if _is_barely_unreal(f, c)):
            n = min((abs(other.point - located.point), n) for n, other in enumerate(merged))[1]
            merged[n] = located if merged[n].factors == 1 else merged[n]
        return f.results(merged), worst if worst.lack > 0 else None
