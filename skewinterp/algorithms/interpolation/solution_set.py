"""The set of all solutions of a problem, and the check of a claimed one.

Two solutions differ by a member of the quasi-ideal PR ∩ RQ, where P and Q are the minimal
polynomials of the left and of the right nodes. That is PRQ plus a space of finite dimension over
the ground field, so every solution is, in just one way,

    polynomial + Σ parameter·basis + P·h·Q

(V. Bolotnikov, Polynomial interpolation over quaternions, arXiv:1405.3707, (5.40)). A `SolutionSet`
works from these four *parts* alone. Its subclasses in `exact_solutions.py` and
`inexact_solutions.py` know their problem, which gives them better methods, and find each part when
it is first read.
"""

from __future__ import annotations

import math
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from skewinterp import linalg
from skewinterp.algorithms.interpolation.residuals import Residuals, unmet_residual
from skewinterp.algorithms.problem import Problem
from skewinterp.algorithms.rounding import (
    check_residual,
    levels,
    relative,
    scales,
    scales_modulo,
    vector,
)
from skewinterp.errors import InputError, UnsupportedError, warn_inaccurate
from skewinterp.notation import brief, quoted, shorten, to_latex
from skewinterp.polynomial.ring import Polynomial, PolynomialRing
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import SIDES, Side

if TYPE_CHECKING:  # The modules of `ideals` are imported where needed: most jobs use none.
    from skewinterp.algorithms.ideals.quasi_ideals import BiIdeal, QuasiIdeal
    from skewinterp.algorithms.interpolation.plan import Plan

S = TypeVar("S", bound="SolutionSet[Any]")
T = TypeVar("T")


def cached_part(compute: Callable[[S], T]) -> Callable[[S], T]:
    """Compute a part of a set only once.

    `cached_property` would let it be assigned, and in Python 3.11 takes one lock for all sets.
    """

    @wraps(compute)
    def read(solutions: S) -> T:
        if compute.__name__ not in solutions._parts:
            solutions._parts[compute.__name__] = compute(solutions)
        return cast(T, solutions._parts[compute.__name__])

    return read


class SolutionSet(Generic[E]):
    """All polynomials that meet some conditions: polynomial + Σ parameter·basis + P·h·Q.

    The parameters range over the ground field and h over all polynomials; each solution arises
    once. `f in s` tests membership. Two sets are `==` when all four parts are, with the
    basis in any order.

    Attributes:
        has_shifts: Whether a shift is prescribed, so that P and Q alone do not decide `in`.
    """

    has_shifts = False

    def __init__(
        self,
        polynomial: Polynomial[E],
        basis: Sequence[Polynomial[E]],
        left_minimal: Polynomial[E],
        right_minimal: Polynomial[E],
    ) -> None:
        self._polynomial, self._basis = polynomial, tuple(basis)
        self._ring, self._moduli = polynomial.ring, (left_minimal, right_minimal)
        self._size, self._dimension = left_minimal.degree + right_minimal.degree, len(basis)
        self._parts: dict[str, Any] = {}

    @property
    def ring(self) -> PolynomialRing[E]:
        """The polynomial ring."""
        return self._ring

    @property
    def size(self) -> int:
        """N = deg P + deg Q, the number of independent conditions."""
        return self._size

    @property
    def dimension(self) -> int:
        """The number of parameters. It is known without computing the `basis`."""
        return self._dimension

    @property
    @cached_part
    def polynomial(self) -> Polynomial[E]:
        """The canonical solution. Its degree is below `size`."""
        return self._find_polynomial()

    @property
    @cached_part
    def basis(self) -> tuple[Polynomial[E], ...]:
        """A basis over the ground field of the homogeneous solutions of degree below `size`."""
        return self._find_basis()

    @property
    @cached_part
    def left_minimal(self) -> Polynomial[E]:
        """P, the minimal polynomial of the independent left conditions."""
        return self._find_minimal("left")

    @property
    @cached_part
    def right_minimal(self) -> Polynomial[E]:
        """Q, the minimal polynomial of the independent right conditions."""
        return self._find_minimal("right")

    def _find_polynomial(self) -> Polynomial[E]:
        return self._polynomial

    def _find_basis(self) -> tuple[Polynomial[E], ...]:
        return self._basis

    def _find_minimal(self, side: Side) -> Polynomial[E]:
        """P or Q. A subclass computes its parts in this method and the two before it."""
        return self._moduli[SIDES.index(side)]

    @property
    @cached_part
    def homogeneous(self) -> QuasiIdeal[E] | BiIdeal[E]:
        """The differences of solutions: PR ∩ RQ, or PRQ when every pair's shift is prescribed."""
        from skewinterp.algorithms.ideals.quasi_ideals import BiIdeal, quasi_ideal_with_basis

        if self.has_shifts and self.dimension:
            raise UnsupportedError(
                "with shifts prescribed at only some pairs, the homogeneous solutions are "
                "neither a quasi-ideal nor a principal bi-ideal; they are Σ parameter·basis + PRQ"
            )
        if self.has_shifts:
            return BiIdeal(self.left_minimal, self.right_minimal)
        return quasi_ideal_with_basis(self.left_minimal, self.right_minimal, self._ideal_basis)

    def _ideal_basis(self) -> tuple[Polynomial[E], ...]:
        """The basis of PR ∩ RQ. An exact one is the same that `QuasiIdeal` would find."""
        if not self.dimension or not self.ring.base.exact:
            return self.basis
        return tuple(-b for b in reversed(self._echelon()))

    def _echelon(self) -> list[Polynomial[E]]:
        """P·x for the reduced echelon basis of the x with P·x in the span, highest first."""
        from skewinterp.algorithms.ideals.linear_congruence import EchelonBasis

        quotients = [b.divmod(self.left_minimal, side="left")[0] for b in self.basis]
        space = EchelonBasis(quotients, max(x.degree for x in quotients) + 1)
        return [self.left_minimal * x for x in space.members.values()]

    def solution(self, parameters: Iterable[object] | None = None, h: object = 0) -> Polynomial[E]:
        """polynomial + Σ parameter·basis + P·h·Q.

        Args:
            parameters: `dimension` scalars of the ground field. They default to zero.
            h: Any polynomial.

        Raises:
            InputError: If the parameters have another number, or one is no such scalar.
        """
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

    def parameters(self, f: object) -> tuple[tuple[Scalar, ...], Polynomial[E]]:
        """(parameters, h), such that `solution(parameters, h)` is f. Else `InputError`."""
        f, base, inexact = self.ring(f), self.ring.base, not self.ring.base.exact
        scalars, h = self._split(f, lenient=inexact)
        if scalars is None or (inexact and f not in self):
            raise InputError(f"{brief(f)} is not a solution")
        if inexact:
            residual = base.largest((self.solution(scalars, h) - f).coefficients)
            scale = base.largest(f.coefficients + self.polynomial.coefficients)
            check_residual(base, "the parameters do not give f back", relative(residual, scale))
        return tuple(scalars), h

    def _split(
        self, f: Polynomial[E], lenient: bool = False
    ) -> tuple[list[Scalar] | None, Polynomial[E]]:
        """The parameters of f or `None`, and its h. A `lenient` solve overlooks any residual."""
        rest, h, bounds = f - self.polynomial, self.ring.zero, scales(f, self.polynomial)
        if rest.degree >= self.size:
            p, q = self.left_minimal, self.right_minimal
            h = rest.divmod(p, side="left")[0].divmod(q, side="right")[0]
            rest, bounds = rest - p * h * q, scales(f, self.polynomial, (p * h, q))
        if self.ring.base.exact and not self.dimension:
            return None if rest else [], h
        bounds = scales_modulo(bounds, self.left_minimal, self.right_minimal)
        bounds = [sys.float_info.max] * self.size if lenient else bounds
        columns = [vector(b, self.size) for b in self.basis]
        field = self.ring.core.require_coordinates("finding parameters").field
        return linalg.solve(field, columns, vector(rest, self.size, bounds))[0], h

    def __contains__(self, f: object) -> bool:
        """Whether f is a solution. Without prescribed shifts, P and Q alone decide that."""
        f = self.ring(f)
        if self.has_shifts:
            return self._split(f)[0] is not None
        if not self.ring.base.exact:
            return self._backward_error(f) <= levels(self.ring.base).tolerance
        rest, p, q = f - self.polynomial, self.left_minimal, self.right_minimal
        return not (rest.divmod(p, side="left")[1] or rest.divmod(q, side="right")[1])

    def _unmet_residual(self, f: Polynomial[E]) -> float | None:
        """The log norm of an inexact f's relative residual, if that is beyond the tolerance."""
        return None if f in self else self._backward_error(f)

    def _backward_error(self, f: Polynomial[E]) -> float:
        """The log norm of the relative change that makes f - polynomial a multiple of P and of Q.

        Each zero of P and Q is judged beside the terms there, and so on its own scale.
        """
        from skewinterp.algorithms.ideals.divisibility import least_remainder

        rest, moduli = f - self.polynomial, (self.left_minimal, self.right_minimal)
        bounds = scales_modulo(scales(f, self.polynomial), *moduli)
        sides = [(m, side) for m, side in zip(moduli, SIDES, strict=True) if m.degree]
        found = (least_remainder(rest, m, side, bounds)[1] for m, side in sides)
        return max(found, default=-math.inf)

    def lowest_degree(self) -> Polynomial[E]:
        """A solution of the least possible degree; in exact rings, the same on every backend.

        It is the remainder of any solution by the echelon form of the basis, highest
        coordinates first. An inexact ring warns if it cannot tell the degree.
        """
        return self._lowest()

    def _lowest(self, warn_if_unclear: bool = True) -> Polynomial[E]:
        """A solution of lowest degree. Only a search can find that degree unclear."""
        from skewinterp.algorithms.ideals.linear_congruence import EchelonBasis

        f = EchelonBasis(self.basis, self.size).reduce(self.polynomial)
        if self.ring.base.exact:
            return f
        if (residual := self._unmet_residual(f)) is not None:
            warn_inaccurate("the solution of lowest degree misses its conditions", residual)
            return f
        return shortest_head(f, lambda head: self._unmet_residual(head) is None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SolutionSet):
            return NotImplemented
        ours, theirs = (
            (s.polynomial, set(s.basis), s.left_minimal, s.right_minimal) for s in (self, other)
        )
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


def shortest_head(f: Polynomial[E], suffices: Callable[[Polynomial[E]], bool]) -> Polynomial[E]:
    """An inexact f without the leading coefficients that it does not need."""

    def head(length: int) -> Polynomial[E]:
        return Polynomial(f.ring, f.coefficients[:length])

    if not f or not suffices(head(f.degree)):
        return f
    return head(bisect_left(range(f.degree), True, key=lambda length: suffices(head(length))))


def faults(
    result: Polynomial[E] | SolutionSet[E], problem: Problem[E], plan: Plan[E]
) -> Iterator[str]:
    """All that keeps a polynomial from being a solution, or a set from being all of them.

    The problem is not solved again: its `plan` tells the independent nodes and the dimension.
    """
    f = result if isinstance(result, Polynomial) else result.polynomial
    unmet = Residuals(problem, f).unmet()
    for kind, n in unmet:
        yield f"the polynomial misses {kind} condition {n}"
    if not (unmet or f.ring.base.exact) and (large := unmet_residual(problem, f)) is not None:
        yield f"the polynomial has a relative residual of {2.0 ** min(large, 1023):.1e}"
    if isinstance(result, Polynomial):
        return
    ring, zero = f.ring, f.ring.base.zero
    for side, minimal in zip(SIDES, (result.left_minimal, result.right_minimal), strict=True):
        zeros = Problem(ring, **{side: [(node, zero) for node in plan.nodes(side)]})
        if minimal.degree != len(plan.nodes(side)) or Residuals(zeros, minimal).unmet():
            yield f"the {side} minimal polynomial is not that of the nodes"
    if result.dimension != plan.dimension:
        yield f"the basis has {result.dimension} polynomials, and should have {plan.dimension}"
    left, right, shifts = (
        [(at, zero) for at, _ in own] for own in (problem.left, problem.right, problem.shifts)
    )
    for n, b in enumerate(result.basis, 1):
        if Residuals(Problem(ring, left, right, shifts=shifts), b).unmet():
            yield f"basis polynomial {n} does not solve the homogeneous problem"
    vectors = [vector(b, result.size) for b in result.basis]
    if vectors and not linalg.independent(ring.core.require_coordinates("a basis").field, vectors):
        yield "the basis is linearly dependent"
