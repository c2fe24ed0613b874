"""Ordinary polynomials over a finite field, in FLINT; and what twisted ones gain from them."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from skewinterp.rings.finite.extension import Extension, FiniteFieldElement, Flint, numbers_of

Elements = Sequence[FiniteFieldElement]


class Polynomials:
    """The way to FLINT's polynomials and back. `prime` promises coefficients in the prime field."""

    def __init__(self, field: Extension, prime: bool = False) -> None:
        import flint

        p = field.characteristic
        self._field, self._prime = field, prime or field.dimension == 1
        if not self._prime:
            self.make = flint.fq_default_poly_ctx(field.flint_context)
        else:
            self.make = partial(flint.nmod_poly, mod=p) if p < 2**63 else flint.fmpz_mod_poly_ctx(p)

    def scalars(self, f: Elements) -> list[Flint]:
        """The elements as FLINT takes them for coefficients and for nodes."""
        return numbers_of(f) if self._prime else [x.flint() for x in f]

    def elements(self, scalars: Sequence[Flint]) -> list[FiniteFieldElement]:
        field = self._field
        return field.numbered(map(int, scalars)) if self._prime else field.wrapped(scalars)

    def pack(self, f: Elements) -> Flint:
        return self.make(self.scalars(f))

    def unpack(self, f: Flint) -> list[FiniteFieldElement]:
        return self.elements(f.coeffs())


def twisted_copies(field: Extension, f: Elements, power: int, count: int) -> list[list[Flint]]:
    """f, σ(f), σ²(f), …, `count` in all, for σ = Frobenius^power.

    They are reached by the lowest power of Frobenius that generates σ, which is the cheapest.
    """
    degree = math.gcd(power, field.dimension)
    places = [s * power % field.dimension // degree for s in range(count)]
    step, copies = field.flint_frobenius(degree), [[x.flint() for x in f]]
    for _ in range(max(places)):
        copies.append(list(map(step, copies[-1])))
    return [copies[n] for n in places]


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
        return ring.elements(list(map(parts[0], ring.scalars(nodes))))
    values = []
    for a in nodes:
        conjugates = (x for (x,) in twisted_copies(field, [a], power, len(parts)))
        *powers, norm = accumulate(conjugates, operator.mul, initial=1)
        values.append(sum(part(norm) * n for part, n in zip(parts, powers, strict=True)))
    return ring.elements(values)


def factors(field: Extension, f: Elements, degree: int, linear: bool) -> list[tuple[Elements, int]]:
    """The monic irreducible factors, or only the `linear` ones, of an f over GF(p^degree).

    Between the prime field and the whole, one is the product of the conjugates of a factor over
    the whole.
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


# The reduced norm of a twisted polynomial, as a determinant.
#
# With σ of order r and x = zʳ, the ring is free over K[x] with the basis 1, z, …, zʳ⁻¹. The rows
# zⁱ·f make an r×r matrix, whose determinant is the reduced norm, up to its sign.

if TYPE_CHECKING:
    from skewinterp.rings.finite.vectors import Vector, Vectors


def reduced_norm(field: Extension, f: Elements, power: int) -> Elements:
    """The norm of a non-zero f as a polynomial in x. That of a monic f is monic."""
    order = field.dimension // field.fixed_degree(power)
    if order == 1:
        return f
    shift = next(k for k, c in enumerate(f) if c)
    method = _by_minors if order <= 6 else _by_rows
    determinant = method(field, f[shift:], power, order).monic().left_shift(shift)
    return Polynomials(field).unpack(determinant * field.norm(f[-1], power).flint())


def _by_minors(field: Extension, f: Elements, power: int, order: int) -> Flint:
    """Bareiss's elimination, in r³ products. No pivot vanishes, since none does at x = 0."""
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
    """Split off one diagonal entry after another, in about r·deg f operations on rows.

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
    """Combine rows until one is zero outside the last column, which each holds apart.

    Return that row's last entry, and the other rows without theirs.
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
