"""Spaces of polynomials over the ground field, and the member of least degree in a coset.

A polynomial is read as the row of its coordinates, the highest coefficient first. In the reduced
echelon basis of a space, each member has a 1 at its pivot, where all others have 0. Subtracting
members from f until it is 0 at every pivot gives the same polynomial for all of f + space, and
that has the least degree there.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Generic

from skewinterp import linalg
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.element import from_coordinates
from skewinterp.polynomial.tolerance import Scales, scales, vector
from skewinterp.rings.protocols import E, Field, Scalar


class EchelonBasis(Generic[E]):
    """The space that some polynomials of degree below `length` span.

    In an inexact ring, a coordinate that is negligible beside `scales_of` its polynomial is no
    pivot. With `None` for that function, every coordinate but 0 may be one.
    """

    def __init__(
        self,
        spanning: Sequence[Polynomial[E]],
        length: int,
        scales_of: Callable[[Polynomial[E]], Scales] | None = scales,
    ) -> None:
        self._spanning, self._length = spanning, length
        vectors = [vector(b, length, scales_of(b) if scales_of else ()) for b in spanning]
        self._rows = [v.entries[::-1] for v in vectors]
        self._scales = [v.scales[::-1] for v in vectors] if scales_of else None

    @cached_property
    def members(self) -> dict[int, Polynomial[E]]:
        """The reduced echelon basis by its pivots, the highest degree first."""
        if not self._spanning:
            return {}
        ring = self._spanning[0].ring
        field = ring.core.require_coordinates("an echelon basis").field
        rows = linalg.echelon(field, self._rows, self._scales)
        return {pivot: from_coordinates(ring, row[::-1]) for pivot, row in rows.items()}

    def reduce(self, f: Polynomial[E]) -> Polynomial[E]:
        """The member of f + space that is 0 at every pivot. Its degree is below `length`."""
        if not self._spanning:
            return f
        base = f.ring.core.require_coordinates("the lowest degree")
        own, rows = vector(f, self._length, ()).entries[::-1], self._rows
        if base.exact and len(pivots := self._exact_pivots(base.field)) == len(rows):
            # The reduced members have far longer fractions than the result, so they are avoided.
            matrix = [[row[n] for row in rows] for n in pivots]
            factors = linalg.solve_square(base.field, matrix, [own[n] for n in pivots])
            terms = list(zip(self._spanning, factors, strict=True))
        else:
            terms = [(b, own[n]) for n, b in self.members.items()]
        return sum((b * -base.scalar(t) for b, t in terms if t != base.field(0)), f)

    def _exact_pivots(self, field: Field[Scalar]) -> list[int]:
        """The pivots, from as few of the first columns as hold them all."""
        rows, width = self._rows, len(self._rows)
        while len(found := linalg.echelon(field, [row[:width] for row in rows])) < len(rows):
            if width >= len(rows[0]):
                break
            width *= 2
        return list(found)
