"""Ordinary polynomials over a finite field K, in FLINT, and what twisted ones gain from them.

If σ has order r, then x = zʳ commutes with K, and K[z; σ] is free over K[x] with the basis
1, z, …, zʳ⁻¹. So a twisted f is Σ f_s(x)·zˢ, and its products and values come from the ordinary
polynomials f_s. Its reduced norm is, up to a sign, the determinant of the r×r matrix over K[x]
whose rows are the zⁱ·f (Caruso and Le Borgne, J. Symbolic Comput., 2017).
"""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from functools import cache, partial
from itertools import accumulate
from typing import TYPE_CHECKING

from skewinterp import tuning
from skewinterp.errors import DivisionByZeroError
from skewinterp.rings.finite.extension import (
    Elements,
    Extension,
    FiniteFieldElement,
    Flint,
    numbers_of,
)

if TYPE_CHECKING:
    from skewinterp.rings.finite.vectors import Vector, Vectors


@cache
def polynomial_context(field: Extension) -> Flint:
    """FLINT's ring of polynomials over the field. It is never freed.

    python-flint crashes if the garbage collector clears this ring before one of its polynomials,
    as it may after an interrupt or at exit. An extra reference keeps the ring from the collector.
    """
    import ctypes

    import flint

    context = flint.fq_default_poly_ctx(field.flint_context)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(context))
    return context


class Polynomials:
    """The conversions between lists of elements and FLINT's fastest polynomials over a field.

    Args:
        field: The field of the elements.
        prime: Whether all coefficients are known to lie in the prime field.

    Attributes:
        make: Makes a polynomial of FLINT from a list of `scalars`.
    """

    def __init__(self, field: Extension, prime: bool = False) -> None:
        import flint

        p = field.characteristic
        self._field, self._prime = field, prime or field.dimension == 1
        if not self._prime:
            self.make = polynomial_context(field)
        else:
            self.make = partial(flint.nmod_poly, mod=p) if p < 2**63 else flint.fmpz_mod_poly_ctx(p)

    def scalars(self, f: Elements) -> list[Flint]:
        """The elements as FLINT takes them for coefficients and for nodes."""
        return numbers_of(f) if self._prime else [x.flint() for x in f]

    def elements(self, scalars: Sequence[Flint]) -> list[FiniteFieldElement]:
        """The inverse of `scalars`."""
        field = self._field
        return field.numbered(map(int, scalars)) if self._prime else field.wrapped(scalars)

    def pack(self, f: Elements) -> Flint:
        """The polynomial of FLINT with these coefficients."""
        return self.make(self.scalars(f))

    def unpack(self, f: Flint) -> list[FiniteFieldElement]:
        """The coefficients of a polynomial of FLINT."""
        return self.elements(f.coeffs())

    def values(self, f: Flint, nodes: Sequence[Flint]) -> list[Flint]:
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

    def __init__(self, ring: Polynomials, nodes: Sequence[Flint]) -> None:
        self._ring, self._nodes = ring, nodes
        z = ring.make([0, 1])
        self._levels = [level := [z - a for a in nodes]]
        while len(level) > 1:
            level = [*map(operator.mul, level[::2], level[1::2]), *_unpaired(level)]
            self._levels.append(level)

    def values(self, f: Flint) -> list[Flint]:
        """The values of f: by remainders down the tree, and by Horner's rule near its leaves."""
        remainders, last = [f], min(tuning.SUBPRODUCT_HORNER_LEVELS, len(self._levels) - 1)
        for level in reversed(self._levels[last:]):
            remainders = [remainders[n // 2] % m for n, m in enumerate(level)]
        return [remainders[n >> last](a) for n, a in enumerate(self._nodes)]

    def interpolant(self, values: Sequence[Flint]) -> Flint:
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

    def newton_coefficients(self, f: Flint) -> list[Flint]:
        """The c_k in f = c₀ + (z - a₀)·(c₁ + (z - a₁)·(…)), for an f of degree below n."""
        parts = [f]
        for level in reversed(self._levels[:-1]):
            halves = map(divmod, parts, level[::2])
            parts = [h for quotient, remainder in halves for h in (remainder, quotient)]
        return [h[0] for h in parts[: len(self._nodes)]]

    def newton_form(self, coefficients: Sequence[Flint]) -> Flint:
        """The inverse of `newton_coefficients`."""
        sums = list(coefficients)
        for level in self._levels[:-1]:
            pairs = zip(sums[::2], sums[1::2], level[::2], strict=False)
            sums = [*(f + p * g for f, g, p in pairs), *_unpaired(sums)]
        return self._ring.make([1]) * sums[0]


def _unpaired(level: list[Flint]) -> list[Flint]:
    """The last entry of a list of odd length. It moves up the tree as it is."""
    return level[len(level) & ~1 :]


def twisted_copies(field: Extension, f: Elements, power: int, count: int) -> list[list[Flint]]:
    """f, σ(f), σ²(f), …, `count` in all, for σ = Frobenius^power.

    They are reached by the lowest power of Frobenius that generates σ, which is the cheapest.
    """
    degree = math.gcd(power, field.dimension)
    steps = [s * power % field.dimension // degree for s in range(count)]
    step, copies = field.flint_frobenius(degree), [[x.flint() for x in f]]
    for _ in range(max(steps)):
        copies.append(list(map(step, copies[-1])))
    return [copies[n] for n in steps]


def twisted_product(field: Extension, f: Elements, g: Elements, power: int) -> Elements:
    """f·g = Σ f_s(zʳ)·σˢ(g)·zˢ, for f = Σ f_s(zʳ)·zˢ and a twist of order r."""
    ring, order = Polynomials(field), field.dimension // field.fixed_degree(power)
    product = ring.make([])
    for s, copy in enumerate(twisted_copies(field, g, power, min(order, len(f)))):
        product += (ring.pack(f[s::order]).inflate(order) * ring.make(copy)).left_shift(s)
    return ring.unpack(product)


def right_values(field: Extension, f: Elements, nodes: Elements, power: int) -> Elements:
    """f(a) = Σ f_s(N_r)·N_s, where N_s = a·σ(a)⋯σˢ⁻¹(a) is the right value of zˢ."""
    ring, order = Polynomials(field), field.dimension // field.fixed_degree(power)
    parts = [ring.pack(f[s::order]) for s in range(min(order, len(f)))]
    if order == 1:
        return ring.elements(ring.values(parts[0], ring.scalars(nodes)))
    conjugates = zip(*twisted_copies(field, nodes, power, len(parts)), strict=True)
    powers = [list(accumulate(own, operator.mul, initial=1)) for own in conjugates]
    norms = [own[-1] for own in powers]
    values = zip(*(ring.values(part, norms) for part in parts), strict=True)
    pairs = zip(values, powers, strict=True)
    return ring.elements([sum(map(operator.mul, *pair)) for pair in pairs])


def factors(field: Extension, f: Elements, degree: int, linear: bool) -> list[tuple[Elements, int]]:
    """The monic irreducible factors, or only the `linear` ones, of an f over GF(p^degree).

    FLINT factors over the prime field or over the whole field. A factor over a field between them
    is the product of the conjugates of a factor over the whole field.
    """
    ring = Polynomials(field, prime=degree == 1)
    whole = ring.pack(f)
    pieces = [(ring.make([-x, 1]), n) for x, n in whole.roots()] if linear else whole.factor()[1]
    found: dict[Elements, int] = {}
    for piece, exponent in pieces:
        orbit = [piece]
        while 1 < degree < field.dimension:
            conjugate = ring.make(list(map(field.flint_frobenius(degree), orbit[-1].coeffs())))
            if conjugate == piece:
                break
            orbit.append(conjugate)
        if len(orbit) == 1 or not linear:
            found[tuple(ring.unpack(math.prod(orbit)))] = int(exponent)
    return sorted(found.items(), key=lambda item: (len(item[0]), list(map(int, item[0]))))


def reduced_norm(field: Extension, f: Elements, power: int) -> Elements:
    """The norm of a non-zero f as a polynomial in x. That of a monic f is monic."""
    order = field.dimension // field.fixed_degree(power)
    if order == 1:
        return f
    shift = next(k for k, c in enumerate(f) if c)
    method = _by_minors if order <= tuning.NORM_MINORS_ORDER else _by_rows
    determinant = method(field, f[shift:], power, order).monic().left_shift(shift)
    return Polynomials(field).unpack(determinant * field.norm(f[-1], power).flint())


def _by_minors(field: Extension, f: Elements, power: int, order: int) -> Flint:
    """The determinant by Bareiss's elimination, in r³ products of polynomials.

    No pivot vanishes, for at x = 0 the matrix is triangular with conjugates of f₀ ≠ 0 as diagonal.
    """
    ring, zero = Polynomials(field), field.zero.flint()
    rows = [[zero] * s + copy for s, copy in enumerate(twisted_copies(field, f, power, order))]
    matrix = [[ring.make(row[column::order]) for column in range(order)] for row in rows]
    previous = ring.make(1)
    while len(matrix) > 1:
        (pivot, *top), *others = matrix
        matrix = [
            [(pivot * x - first * y) // previous for x, y in zip(row, top, strict=True)]
            for first, *row in others
        ]
        previous = pivot
    return matrix[0][0]


def _by_rows(field: Extension, f: Elements, power: int, order: int) -> Flint:
    """The determinant, one diagonal entry after another, in about r·deg f operations on rows.

    The method is that of Mulders and Storjohann (J. Symbolic Comput., 2003). A row of width w is
    one vector, with the coefficient of xᵏ in column j at k·w + j.
    """
    import numpy as np

    from skewinterp.rings.finite.vectors import vectors_over

    ring, vectors = Polynomials(field), vectors_over(field)
    first = vectors.pack(f)
    rows = [
        np.concatenate([vectors.zeros(s), vectors.twisted(first, s * power)]) for s in range(order)
    ]
    determinant = ring.make(1)
    while determinant.degree() < len(f) - 1:
        width = len(rows)
        last = slice(width - 1, None, width)
        entry, rows = _reduce(vectors, [(np.delete(row, last, 0), row[last]) for row in rows])
        determinant *= ring.pack(vectors.unpack(entry))
    return determinant


def _reduce(vectors: Vectors, rows: list[tuple[Vector, Vector]]) -> tuple[Vector, list[Vector]]:
    """Combine rows until one of them is zero outside the last column.

    Each row is given as (its other columns, its last column). The result is the last entry of the
    row that was cleared, and the other rows without their last column.
    """
    import numpy as np

    width = len(rows) - 1
    pivots: dict[int, tuple[Vector, Vector]] = {}
    for row, last in rows:
        while len(row := vectors.trimmed(row)):
            column = (len(row) - 1) % width
            if column not in pivots:
                pivots[column] = row, last
                break
            if len(pivots[column][0]) > len(row):
                (row, last), pivots[column] = pivots[column], (row, last)
            pivot, pivot_last = pivots[column]
            c, start = vectors.over(row[-1], pivot[-1]), len(row) - len(pivot)
            vectors.subtract(row[start:], vectors.multiples(pivot)(c))
            start //= width
            if (missing := start + len(pivot_last) - len(last)) > 0:
                last = np.concatenate([last, vectors.zeros(missing)])
            part = last[start : start + len(pivot_last)]
            vectors.subtract(part, vectors.multiples(pivot_last)(c))
            row, last = vectors.reduced(row[:-1]), vectors.reduced(last)
        else:
            entry = last
    return entry, [row for row, _ in pivots.values()]
