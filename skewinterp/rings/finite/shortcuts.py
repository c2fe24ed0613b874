"""The shortcuts over K = GF(p^m): mostly by FLINT without a twist, and by rows with one.

If σ has order r, then x = zʳ commutes with K, and K[z; σ] is free over K[x] with the basis
1, z, …, zʳ⁻¹. So a twisted f is Σ f_s(x)·zˢ, and its products and values come from the ordinary
polynomials f_s. Its reduced norm is, up to a sign, the determinant of the r×r matrix over K[x]
whose rows are the zⁱ·f (Caruso and Le Borgne, J. Symbolic Comput., 2017).

Rows need NumPy, which is imported only when a job is large enough. A ring with a derivation uses
these shortcuts through the change of variable that removes it.
"""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from types import MappingProxyType
from typing import TypeAlias

from skewinterp import tuning
from skewinterp.errors import DivisionByZeroError
from skewinterp.lazy import flint
from skewinterp.rings.base import EuclidShortcuts
from skewinterp.rings.finite.extension import Elements, Extension, FiniteFieldElement
from skewinterp.rings.finite.rows import ArrayRows, Rows, VectorTable, expand
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.shortcuts import Condition, Grid, Pair, Shortcuts, Side, Step, Table

Poly: TypeAlias = "flint.nmod_poly | flint.fmpz_mod_poly | flint.fq_default_poly"
Conditions = Sequence[Condition[FiniteFieldElement]]
Pairs = Sequence[Pair[FiniteFieldElement]]
Steps = Sequence[Step[FiniteFieldElement]]


class Polynomials:
    """The conversions between lists of elements and FLINT's fastest polynomials over a field.

    Args:
        field: The field of the elements.
        prime: Whether all coefficients are known to lie in the prime field.

    Attributes:
        make: Makes a polynomial of FLINT from a list of `scalars`.
    """

    def __init__(self, field: Extension, prime: bool = False) -> None:
        self._field, self._prime = field, prime or field.dimension == 1
        self.make = (field.field if self._prime else field).flint_polynomials

    def scalars(self, f: Elements) -> list[Scalar]:
        """The elements as FLINT takes them for coefficients and for nodes."""
        return self._field.numbers_of(f) if self._prime else [x.flint() for x in f]

    def elements(self, scalars: Sequence[Scalar]) -> list[FiniteFieldElement]:
        """The inverse of `scalars`."""
        field = self._field
        return field.numbered(map(int, scalars)) if self._prime else field.wrapped(scalars)

    def pack(self, f: Elements) -> Poly:
        """The polynomial of FLINT with these coefficients."""
        return self.make(self.scalars(f))

    def unpack(self, f: Poly) -> list[FiniteFieldElement]:
        """The coefficients of a polynomial of FLINT."""
        return self.elements(f.coeffs())

    def values(self, f: Poly, nodes: Sequence[Scalar]) -> list[Scalar]:
        """The values of a polynomial of FLINT at `scalars`."""
        in_words = self._prime and self._field.characteristic < 2**63
        least = tuning.SUBPRODUCT_NODES_WORD_PRIME if in_words else tuning.SUBPRODUCT_NODES
        if (count := min(len(f), len(nodes))) < least:
            return list(map(f, nodes))
        trees = (SubproductTree(self, nodes[n : n + count]) for n in range(0, len(nodes), count))
        return [y for tree in trees for y in tree.values(f)]


class SubproductTree:
    """The products of z - a over the halves, the quarters and so on of a list of nodes.

    With it, values at n nodes and interpolation take O(M(n)·log n) operations, where M(n) is the
    cost of one product (von zur Gathen and Gerhard, Modern Computer Algebra, chapter 10).
    """

    def __init__(self, ring: Polynomials, nodes: Sequence[Scalar]) -> None:
        self._ring, self._nodes = ring, nodes
        z = ring.make([0, 1])
        self._levels = [level := [z - a for a in nodes]]
        while len(level) > 1:
            level = [*map(operator.mul, level[::2], level[1::2]), *_unpaired(level)]
            self._levels.append(level)

    def values(self, f: Poly) -> list[Scalar]:
        """The values of f: by remainders down the tree, and by Horner's rule near its leaves."""
        remainders, last = [f], min(tuning.SUBPRODUCT_HORNER_LEVELS, len(self._levels) - 1)
        for level in reversed(self._levels[last:]):
            remainders = [remainders[n // 2] % m for n, m in enumerate(level)]
        return [remainders[n >> last](a) for n, a in enumerate(self._nodes)]

    def interpolant(self, values: Sequence[Scalar]) -> Poly:
        """Lagrange's Σ c/M'(a)·M/(z - a), for the product M of all z - a."""
        *levels, (product,) = self._levels
        slopes = self.values(product.derivative())
        if any(slope.is_zero() for slope in slopes):
            raise DivisionByZeroError("the conditions of a table must be independent")
        sums = list(map(operator.truediv, values, slopes))
        for level in levels:
            pairs = zip(sums[::2], sums[1::2], level[::2], level[1::2], strict=False)
            sums = [*(q * f + p * g for f, g, p, q in pairs), *_unpaired(sums)]
        return self._ring.make([1]) * sums[0]  # With one node, the sum is still a scalar.

    def newton_coefficients(self, f: Poly) -> list[Scalar]:
        """The c_k in f = c₀ + (z - a₀)·(c₁ + (z - a₁)·(…)), for an f of degree below n."""
        parts = [f]
        for level in reversed(self._levels[:-1]):
            halves = map(divmod, parts, level[::2])
            parts = [h for quotient, remainder in halves for h in (remainder, quotient)]
        return [h[0] for h in parts[: len(self._nodes)]]

    def newton_form(self, coefficients: Sequence[Scalar]) -> Poly:
        """The inverse of `newton_coefficients`."""
        sums = list(coefficients)
        for level in self._levels[:-1]:
            pairs = zip(sums[::2], sums[1::2], level[::2], strict=False)
            sums = [*(f + p * g for f, g, p in pairs), *_unpaired(sums)]
        return self._ring.make([1]) * sums[0]


def _unpaired(level: list[Poly]) -> list[Poly]:
    """The last entry of a list of odd length. It moves up the tree as it is."""
    return level[len(level) & ~1 :]


class TreeTable:
    """A `Table` of ordinary interpolation, which does all its work at the end, in one tree."""

    def __init__(self, ring: Polynomials, conditions: Conditions) -> None:
        self._ring, self._side = ring, conditions[0].side
        self._pending = dict(enumerate(conditions))
        self._peeled: list[Condition[FiniteFieldElement]] = []

    def farthest(self) -> int:
        return next(iter(self._pending))

    def peel(self, position: int, partner: int | None) -> None:
        self._peeled.append(self._pending.pop(position))

    def _solved(self) -> tuple[SubproductTree, Poly]:
        """The tree of the peeled nodes, and the interpolant."""
        ring = self._ring
        tree = SubproductTree(ring, ring.scalars([c.node for c in self._peeled]))
        return tree, tree.interpolant(ring.scalars([c.value for c in self._peeled]))

    def steps(self) -> Steps:
        values = [c.value for c in self._peeled]
        if any(values):
            tree, f = self._solved()
            values = self._ring.elements(tree.newton_coefficients(f))
        return [Step(self._side, c.node, x) for c, x in zip(self._peeled, values, strict=True)]

    def expand(self) -> Elements:
        return self._ring.unpack(self._solved()[1]) if self._peeled else []


class FiniteShortcuts(Shortcuts[FiniteFieldElement]):
    """What serves with every twist x ↦ x^(p^power): ranks, Newton's pass, and matrices."""

    def __init__(self, field: Extension, power: int) -> None:
        self._field, self._power, self._ring = field, power, Polynomials(field)
        self._order = field.dimension // math.gcd(power, field.dimension)

    def _rows(self, side: Side) -> Rows:
        return Rows(self._field, self._power, side)

    def polynomial_rows(self, rows: Grid[Elements], side: Side) -> ArrayRows:
        return ArrayRows(self._rows(side), rows)

    def vector_interpolation(
        self, nodes: Elements, vectors: Grid[FiniteFieldElement], shifts: Sequence[int], side: Side
    ) -> Grid[Elements]:
        return self._rows(side).koetter(nodes, vectors, shifts)

    def independent(self, nodes: Elements, side: Side) -> Sequence[int]:
        return self._rows(side).independent(nodes)

    def table(self, conditions: Conditions, pairs: Pairs) -> Table:
        return VectorTable(self._field, self._power, conditions)


class OrdinaryShortcuts(FiniteShortcuts):
    """The shortcuts for a central z, where both sides are the same."""

    thresholds = MappingProxyType(tuning.FINITE_ORDINARY_WORK)

    def multiply(self, f: Elements, g: Elements) -> Elements:
        return self._ring.unpack(self._ring.pack(f) * self._ring.pack(g))

    def divide(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements]:
        q, r = map(self._ring.unpack, divmod(self._ring.pack(f), self._ring.pack(g)))
        return q, r

    def gcd(self, f: Elements, g: Elements, side: Side) -> Elements:
        return self._ring.unpack(self._ring.pack(f).gcd(self._ring.pack(g)))

    def xgcd(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements, Elements]:
        d, u, v = map(self._ring.unpack, self._ring.pack(f).xgcd(self._ring.pack(g)))
        return d, u, v

    def lcm(self, f: Elements, g: Elements, side: Side) -> Elements:
        a, b = self._ring.pack(f), self._ring.pack(g)
        return self._ring.unpack(a // a.gcd(b) * b)

    def evaluate(self, f: Elements, nodes: Foreign, side: Side) -> Foreign:
        ring, points = self._ring, self._ring.scalars(self._field.elements(nodes))
        return self._field.like(nodes, ring.elements(ring.values(ring.pack(f), points)))

    def table(self, conditions: Conditions, pairs: Pairs) -> Table:
        """A tree, unless tables of logarithms make the quadratic pass faster."""
        short = len(conditions) <= tuning.LOGARITHM_TABLE_NODES
        if short and self._field.has_logarithms and any(c.value for c in conditions):
            return super().table(conditions, pairs)
        return TreeTable(self._ring, conditions)

    def expand(self, steps: Steps, innermost: FiniteFieldElement) -> Elements:
        ring = self._ring
        tree = SubproductTree(ring, [*ring.scalars([step.node for step in steps]), 0])
        values = ring.scalars([*(step.value for step in steps), innermost])
        return ring.unpack(tree.newton_form(values))


class TwistedShortcuts(FiniteShortcuts, EuclidShortcuts[FiniteFieldElement]):
    """The shortcuts for a twist other than the identity."""

    thresholds = MappingProxyType(tuning.FINITE_TWISTED_WORK)

    def pays(self, operation: str, work: int) -> bool:
        """In a field of high degree each step is dearer, since it sets up a matrix on digits."""
        factor = 1 + self._field.dimension // tuning.FINITE_DEGREE_PER_THRESHOLD
        return super().pays(operation, work // factor)

    def _conjugates(self, f: Elements, count: int, sign: int = 1) -> list[list[Scalar]]:
        """f, σ(f), σ²(f), …, `count` in all. With the `sign` -1, σ⁻¹ takes the place of σ.

        They are reached by the lowest power of Frobenius that generates σ, which is the cheapest.
        """
        degree = self._field.dimension // self._order
        steps = [sign * s * self._power // degree % self._order for s in range(count)]
        step, copies = self._field.flint_frobenius(degree), [[x.flint() for x in f]]
        for _ in range(max(steps)):
            copies.append(list(map(step, copies[-1])))
        return [copies[n] for n in steps]

    def multiply(self, f: Elements, g: Elements) -> Elements:
        """By one row for each term of the shorter factor, or by r ordinary products if faster."""
        rows = self._rows("right" if len(f) <= len(g) else "left")
        short, long = (f, g) if len(f) <= len(g) else (g, f)
        once, each = rows.vectors.cost
        fixed, per_digit = tuning.FINITE_PRODUCT_MICROSECONDS
        ordinary = self._order * (len(f) + len(g)) * (fixed + per_digit * self._field.dimension)
        if len(short) * (once + each * len(long)) < ordinary:
            return rows.product(short, long)
        return rows.vectors.product(f, g, self._power, self._order) or self._flint_product(f, g)

    def _flint_product(self, f: Elements, g: Elements) -> Elements:
        """f·g = Σ f_s(zʳ)·σˢ(g)·zˢ."""
        ring, order, product = self._ring, self._order, self._ring.make([])
        for s, conjugate in enumerate(self._conjugates(g, min(order, len(f)))):
            product += (ring.pack(f[s::order]).inflate(order) * ring.make(conjugate)).left_shift(s)
        return ring.unpack(product)

    def divide(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements]:
        return self._rows(side).divide(f, g)

    def _euclid(
        self, f: Elements, g: Elements, side: Side, width: int
    ) -> Iterator[Iterable[Elements]]:
        return self._rows(side).euclid(f, g, width)

    def evaluate(self, f: Elements, nodes: Foreign, side: Side) -> Foreign:
        """f(a) = Σ f_s(N_r)·N_s, where N_s = a·σ(a)⋯σˢ⁻¹(a) is the right value of zˢ."""
        field, ring, order, sign = self._field, self._ring, self._order, 1
        if side == "left":
            f, sign = [field.twisted(c, -k * self._power) for k, c in enumerate(f)], -1
        parts = [ring.pack(f[s::order]) for s in range(min(order, len(f)))]
        conjugates = zip(*self._conjugates(field.elements(nodes), len(parts), sign), strict=True)
        powers = [list(accumulate(own, operator.mul, initial=1)) for own in conjugates]
        norms = [own[-1] for own in powers]
        values = zip(*(ring.values(part, norms) for part in parts), strict=True)
        pairs = zip(values, powers, strict=True)
        return field.like(nodes, ring.elements([sum(map(operator.mul, *pair)) for pair in pairs]))

    def expand(self, steps: Steps, innermost: FiniteFieldElement) -> Elements:
        return expand(self._field, self._power, steps, [innermost])

    def central_multiple(self, f: Elements) -> Elements:
        """The reduced norm, as a polynomial in z."""
        spread = [self._field.zero] * ((len(f) - 1) * self._order + 1)
        spread[:: self._order] = self.reduced_norm(f)
        return spread

    def reduced_norm(self, f: Elements) -> Elements:
        """The norm of a non-zero f as a polynomial in x. That of a monic f is monic."""
        shift = next(k for k, c in enumerate(f) if c)
        method = self._by_minors if self._order <= tuning.NORM_MINORS_ORDER else self._by_rows
        leading = math.prod(c for (c,) in self._conjugates(f[-1:], self._order))
        return self._ring.unpack(method(f[shift:]).monic().left_shift(shift) * leading)

    def _by_minors(self, f: Elements) -> Poly:
        """The determinant by Bareiss's elimination, in r³ products of polynomials.

        No pivot vanishes, for at x = 0 the matrix is triangular, with the conjugates of f₀ ≠ 0 as
        its diagonal.
        """
        make, order = self._ring.make, self._order
        rows = [[0] * s + conjugate for s, conjugate in enumerate(self._conjugates(f, order))]
        matrix = [[make(row[column::order]) for column in range(order)] for row in rows]
        previous = make(1)
        while len(matrix) > 1:
            (pivot, *top), *others = matrix
            matrix = [
                [(pivot * x - first * y) // previous for x, y in zip(row, top, strict=True)]
                for first, *row in others
            ]
            previous = pivot
        return matrix[0][0]

    def _by_rows(self, f: Elements) -> Poly:
        """The determinant from a triangular form. Once it has f's degree, the rest is constant."""
        determinant, diagonal = self._ring.make(1), self._rows("right").diagonal(f)
        while determinant.degree() < len(f) - 1:
            determinant *= self._ring.pack(next(diagonal))
        return determinant
