"""The set of all solutions: polynomial + Σ parameter·basis + P·h·Q."""

import math
import sys
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.ideals.ideals import BiIdeal, QuasiIdeal
from skewinterp.algorithms.ideals.inexact.quotient import least_remainder
from skewinterp.algorithms.interpolation.solutions.echelon import echelon_over, remainder
from skewinterp.algorithms.interpolation.solutions.parts import KnownParts, Parts
from skewinterp.errors import InputError, UnsupportedError, warn_inaccurate
from skewinterp.notation import brief, quoted, shorten, to_latex
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.tolerance import check_miss, scales, spread, vector
from skewinterp.rings.protocols import (
    E,
    Scalar,
    is_collection,
    tolerance_size,
)
from skewinterp.rings.shortcuts import SIDES, Side


def _ideal_basis(parts: Parts[E], p: Polynomial[E]) -> tuple[Polynomial[E], ...]:
    """That of the quasi-ideal. An exact one is as the ideal itself would find it."""
    if not parts.dimension or not parts.ring.base.exact:
        return parts.homogeneous.basis
    found = parts.homogeneous.echelon() or echelon_over(p, parts.homogeneous.basis)
    return tuple(-b for b in reversed(found))


class SolutionSet(Generic[E]):
    """All polynomials that meet some conditions: polynomial + Σ parameter·basis + P·h·Q.

    The parameters range over the ground field and h over all polynomials; each solution arises
    once. `f in s` tests membership. Two sets are `==` when all four parts are, with the
    basis in any order.
    """

    def __init__(
        self,
        polynomial: Polynomial[E],
        basis: Sequence[Polynomial[E]],
        left_minimal: Polynomial[E],
        right_minimal: Polynomial[E],
    ) -> None:
        self._parts: Parts[E] = KnownParts(polynomial, basis, left_minimal, right_minimal)

    @property
    def ring(self) -> OreRing[E]:
        """The polynomial ring."""
        return self._parts.ring

    @property
    def polynomial(self) -> Polynomial[E]:
        """The canonical solution. Its degree is below `size`."""
        return self._parts.polynomial

    @property
    def size(self) -> int:
        """N = deg P + deg Q, the number of independent conditions."""
        return self._parts.size

    @property
    def dimension(self) -> int:
        """The number of parameters. It is known without computing the `basis`."""
        return self._parts.dimension

    @property
    def basis(self) -> tuple[Polynomial[E], ...]:
        """A basis over the ground field of the homogeneous solutions of degree below `size`."""
        return self._parts.homogeneous.basis

    @property
    def left_minimal(self) -> Polynomial[E]:
        """P, the minimal polynomial of the independent left conditions."""
        return self._parts.homogeneous.left_minimal

    @property
    def right_minimal(self) -> Polynomial[E]:
        """Q, the minimal polynomial of the independent right conditions."""
        return self._parts.homogeneous.right_minimal

    @property
    def homogeneous(self) -> QuasiIdeal[E] | BiIdeal[E]:
        """The differences of solutions: PR ∩ RQ, or PRQ when every pair's shift is prescribed."""
        if self._parts.has_shifts and self.dimension:
            raise UnsupportedError(
                "with shifts prescribed at only some pairs, the homogeneous solutions are "
                "neither a quasi-ideal nor a principal bi-ideal; they are Σ parameter·basis + PRQ"
            )
        if self._parts.has_shifts:
            return BiIdeal(self.left_minimal, self.right_minimal)
        ideal: QuasiIdeal[E] = QuasiIdeal(self.left_minimal, self.right_minimal)
        ideal._finder = partial(_ideal_basis, self._parts, ideal.generators[0])
        return ideal

    def solution(self, parameters: Iterable[object] | None = None, h: object = 0) -> Polynomial[E]:
        """polynomial + Σ parameter·basis + P·h·Q. Parameters default to zero."""
        f, base = self.polynomial, self.ring.base
        if parameters is not None:
            if not is_collection(parameters):
                raise InputError(f"expected a list of parameters, not {quoted(parameters)}")
            scalars = [self._parameter(value) for value in parameters]
            if len(scalars) != self.dimension:
                raise InputError(f"expected {self.dimension} parameters, not {len(scalars)}")
            f = sum((b * s for b, s in zip(self.basis, scalars, strict=True) if s != base.zero), f)
        h = self.ring(h)
        return f + self.left_minimal * h * self.right_minimal if h else f

    def _parameter(self, value: object) -> E:
        base = self.ring.core.require_coordinates("a parameter")
        x = base(value) if isinstance(value, str | type(base.zero)) else base.scalar(value)
        if x != base.scalar(base.coordinates(x)[0]):
            raise InputError(f"a parameter must lie in the ground field, and {brief(x)} does not")
        return x

    def _split(
        self, f: Polynomial[E], lenient: bool = False
    ) -> tuple[list[Scalar] | None, Polynomial[E]]:
        rest, h, bounds = f - self.polynomial, self.ring.zero, scales(f, self.polynomial)
        if rest.degree >= self.size:
            p, q = self.left_minimal, self.right_minimal
            h = rest.divmod(p, side="left")[0].divmod(q, side="right")[0]
            rest, bounds = rest - p * h * q, scales(f, self.polynomial, (p * h, q))
        if self.ring.base.exact and not self.dimension:
            return None if rest else [], h
        bounds = spread(bounds, self.left_minimal, self.right_minimal)
        bounds = [sys.float_info.max] * self.size if lenient else bounds
        columns = [vector(b, self.size) for b in self.basis]
        field = self.ring.core.require_coordinates("finding parameters").field
        return linalg.solve(field, columns, vector(rest, self.size, bounds))[0], h

    def parameters(self, f: object) -> tuple[tuple[Scalar, ...], Polynomial[E]]:
        """(parameters, h), such that `solution(parameters, h)` is f."""
        f, base = self.ring(f), self.ring.base
        scalars, h = self._split(f)
        if scalars is None and not base.exact and f in self:
            scalars, h = self._split(f, lenient=True)
            miss = base.largest((self.solution(scalars, h) - f).coefficients)
            miss -= base.largest(f.coefficients + self.polynomial.coefficients)
            check_miss(base, "the parameters do not give f back", miss)
        if scalars is None:
            raise InputError(f"{brief(f)} is not a solution")
        return tuple(scalars), h

    def __contains__(self, f: object) -> bool:
        f = self.ring(f)
        if self._parts.has_shifts:
            return self._split(f)[0] is not None
        if not self.ring.base.exact:
            return self._backward_error(f) <= tolerance_size(self.ring.base)
        rest = f - self.polynomial
        return not any(rest.divmod(m, side=side)[1] for m, side in self._moduli())

    def _moduli(self) -> Iterator[tuple[Polynomial[E], Side]]:
        return zip((self.left_minimal, self.right_minimal), SIDES, strict=True)

    def _backward_error(self, f: Polynomial[E]) -> float:
        """The size of the relative change that makes f - polynomial a multiple of P, or of Q."""
        rest = f - self.polynomial
        bounds = spread(scales(f, self.polynomial), self.left_minimal, self.right_minimal)
        misses = (
            least_remainder(rest, m, side, bounds)[1] for m, side in self._moduli() if m.degree
        )
        return max(misses, default=-math.inf)

    def lowest_degree(self) -> Polynomial[E]:
        """A solution of the least possible degree; in exact rings, the same on every backend.

        It is the remainder of any solution by the echelon form of the basis, highest
        coordinates first.
        """
        exact = self.ring.base.exact
        if exact and self.dimension and (f := self._parts.lowest()) is not None:
            return f
        f = remainder(self.polynomial, self.basis, self.size)
        return f if exact else self._trimmed(f)

    def _trimmed(self, f: Polynomial[E]) -> Polynomial[E]:
        """An inexact solution, without the leading coefficients that it does not need."""
        if (miss := self._miss(f)) is not None:
            warn_inaccurate("the solution of lowest degree misses its conditions", miss)
            return f

        def head(length: int) -> Polynomial[E]:
            return Polynomial(self.ring, f.coefficients[:length])

        return head(
            bisect_left(range(f.degree + 1), True, key=lambda n: self._miss(head(n)) is None)
        )

    def _miss(self, f: Polynomial[E]) -> float | None:
        """The size of f's relative residual, if that is beyond the tolerance."""
        return None if f in self else self._backward_error(f)

    def _four(
        self,
    ) -> tuple[Polynomial[E], tuple[Polynomial[E], ...], Polynomial[E], Polynomial[E]]:
        return self.polynomial, self.basis, self.left_minimal, self.right_minimal

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SolutionSet):
            return NotImplemented
        ours, theirs = ((f, set(basis), p, q) for f, basis, p, q in (self._four(), other._four()))
        return ours == theirs

    def __hash__(self) -> int:
        return hash(self.polynomial)

    def __repr__(self) -> str:
        numbers = f"size {self.size}, dimension {self.dimension}"
        return f"<solutions of {numbers}: {brief(self.polynomial)}>"

    def _repr_latex_(self) -> str | None:
        """A large set falls back on its text: the formula would be costly, and unreadable."""
        if self.size > 12:
            return None

        def typeset(f: Polynomial[E]) -> str:
            return to_latex(shorten(f"({f})", 20))

        terms = [rf"t_{{{n}}}\,{typeset(b)}" for n, b in enumerate(self.basis, 1)]
        p, q = (typeset(m) if m.degree else "" for m in (self.left_minimal, self.right_minimal))
        lines = r" \\ & + ".join([typeset(self.polynomial), *terms, rf"{p}\,h\,{q}"])
        return rf"$\begin{{aligned}} f ={{}} & {lines} \end{{aligned}}$"
