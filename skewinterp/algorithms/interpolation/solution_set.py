"""The set of all solutions of a problem, and the check of a claimed one.

Two solutions differ by a member of the quasi-ideal PR ∩ RQ, where P and Q are the minimal
polynomials of the left and of the right nodes. That is PRQ plus a space of finite dimension over
the ground field, so every solution is, in just one way,

    polynomial + Σ parameter·basis + P·h·Q

(V. Bolotnikov, Polynomial interpolation over quaternions, arXiv:1405.3707, (5.40)). A `SolutionSet`
works from these four *parts* alone. Its subclasses know their problem, which gives them better
methods, and compute each part when it is first read.

An `Interpolation` solves the systems of its `Plan` in an exact ring. Its subclass in
`inexact_solutions.py` also checks each part. The caller picks one of these two *kinds*.
"""

from __future__ import annotations

import math
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from skewinterp import linalg
from skewinterp.algorithms.ideals.linear_congruence import EchelonBasis
from skewinterp.algorithms.interpolation.lagrange import (
    Elementary,
    elementary_polynomials,
    minimal_by_factors,
)
from skewinterp.algorithms.interpolation.lifting import Solver, lifting_pays
from skewinterp.algorithms.interpolation.newton import run_pass
from skewinterp.algorithms.interpolation.newton_form import NewtonForm, extended_form
from skewinterp.algorithms.interpolation.plan import Plan, Solve, Stages, plan
from skewinterp.algorithms.interpolation.residuals import Residuals, excess
from skewinterp.algorithms.interpolation.vandermonde import linear_system
from skewinterp.algorithms.problem import Problem, System, conditions_of, problem_of
from skewinterp.algorithms.rounding import check_residual, levels, relative, scales, spread, vector
from skewinterp.arithmetic import power
from skewinterp.errors import InconsistentError, InputError, UnsupportedError, warn_inaccurate
from skewinterp.notation import brief, quoted, shorten, to_latex
from skewinterp.polynomial.ring import ChangeOfVariable, Polynomial, PolynomialRing
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import SIDES, Condition, Side, Step, Table

if TYPE_CHECKING:  # Ideals and inexact division are imported where needed: most jobs use neither.
    from skewinterp.algorithms.ideals.quasi_ideals import BiIdeal, QuasiIdeal

S = TypeVar("S", bound="SolutionSet[Any]")
T = TypeVar("T")


def kept(compute: Callable[[S], T]) -> Callable[[S], T]:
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
    def polynomial(self) -> Polynomial[E]:
        """The canonical solution. Its degree is below `size`."""
        return self._polynomial

    @property
    def basis(self) -> tuple[Polynomial[E], ...]:
        """A basis over the ground field of the homogeneous solutions of degree below `size`."""
        return self._basis

    @property
    @kept
    def left_minimal(self) -> Polynomial[E]:
        """P, the minimal polynomial of the independent left conditions."""
        return self._minimal("left")

    @property
    @kept
    def right_minimal(self) -> Polynomial[E]:
        """Q, the minimal polynomial of the independent right conditions."""
        return self._minimal("right")

    def _minimal(self, side: Side) -> Polynomial[E]:
        """P or Q, which a subclass computes here."""
        return self._moduli[SIDES.index(side)]

    @property
    @kept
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
        bounds = spread(bounds, self.left_minimal, self.right_minimal)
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

    def _excess(self, f: Polynomial[E]) -> float | None:
        """The log norm of an inexact f's relative residual, if that is beyond the tolerance."""
        return None if f in self else self._backward_error(f)

    def _backward_error(self, f: Polynomial[E]) -> float:
        """The log norm of the relative change that makes f - polynomial a multiple of P and of Q.

        Each zero of P and Q is judged beside the terms there, and so on its own scale.
        """
        from skewinterp.algorithms.ideals.divisibility import least_remainder

        rest, moduli = f - self.polynomial, (self.left_minimal, self.right_minimal)
        bounds = spread(scales(f, self.polynomial), *moduli)
        sides = [(m, side) for m, side in zip(moduli, SIDES, strict=True) if m.degree]
        found = (least_remainder(rest, m, side, bounds)[1] for m, side in sides)
        return max(found, default=-math.inf)

    def lowest_degree(self) -> Polynomial[E]:
        """A solution of the least possible degree; in exact rings, the same on every backend.

        It is the remainder of any solution by the echelon form of the basis, highest
        coordinates first. An inexact ring warns if it cannot tell the degree.
        """
        return self._lowest()

    def _lowest(self, doubts: bool = True) -> Polynomial[E]:
        """A solution of lowest degree. With `doubts`, a search warns if that degree is unclear."""
        f = EchelonBasis(self.basis, self.size).reduce(self.polynomial)
        if self.ring.base.exact:
            return f
        if (residual := self._excess(f)) is not None:
            warn_inaccurate("the solution of lowest degree misses its conditions", residual)
            return f
        return shortest_head(f, lambda head: self._excess(head) is None)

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


class Interpolation(SolutionSet[E]):
    """The `SolutionSet` that `interpolate` returns. It also knows its problem and can grow.

    The basis and the minimal polynomials are computed when first asked for.
    """

    _finished: Sequence[Table] = ()

    def __init__(
        self,
        problem: Problem[E],
        given: Sequence[Condition[E]],
        plan: Plan[E],
        solver: Solver,
        grown: NewtonForm[E] | None = None,
    ) -> None:
        """`given` has all conditions, also implied ones. `grown` is the form, if `add` has one."""
        self._problem, self._ring, self.has_shifts = problem, problem.ring, bool(problem.shifts)
        self._size = sum(len(system.conditions) for system in plan.systems)
        self._dimension, self._parts = plan.dimension, {}
        self._given, self._plan, self._solver = given, plan, solver
        self._kind, self._grown = type(self), grown

    @property
    def problem(self) -> Problem[E]:
        """The conditions as they were given."""
        return self._problem

    def _solve_by_newton(self) -> None:
        """Find the polynomial now, within the user's call."""
        _ = self.polynomial

    def _solve_by(self, method: Solve[E]) -> None:
        """Find the polynomial now, by another `method` than Newton's, also for P."""
        f, *later = map(method, self._plan.systems)
        if later:
            f += minimal_by_factors(self.ring, self._plan.nodes("left"), "left") * later[0]
        self._parts["polynomial"] = f

    def _tables(self) -> Sequence[Table]:
        """The finished pass of each system, which gives both the polynomial and its form."""
        if not self._finished:
            self._finished = [run_pass(s, self._solver.progress) for s in self._plan.systems]
        return self._finished

    @property
    @kept
    def polynomial(self) -> Polynomial[E]:
        if self._grown:
            return self._grown.polynomial
        if any(map(lifting_pays, self._plan.systems)):
            f, *later = map(self._solver.solve, self._plan.systems)
        else:
            f, *later = (Polynomial(self.ring, table.expand()) for table in self._tables())
        return f + self.left_minimal * later[0] if later else f

    @property
    @kept
    def newton_form(self) -> NewtonForm[E]:
        """The canonical solution as nested linear factors."""
        if self._grown:
            return self._grown
        form = NewtonForm(self.ring, [step for table in self._tables() for step in table.steps()])
        system, *later = self._plan.systems
        if "polynomial" not in self._parts and not later and lifting_pays(system):
            # Lifting then costs far less than multiplying out the steps.
            self._parts["polynomial"] = replace(self._solver, progress=None).solve(system)
        if "polynomial" in self._parts:
            form.polynomial = self.polynomial
        return form

    def _minimal(self, side: Side) -> Polynomial[E]:
        """Compute P or Q."""
        return self._solver.minimal(self._plan.only(side))

    @property
    @kept
    def basis(self) -> tuple[Polynomial[E], ...]:
        return self._homogeneous()

    def _homogeneous(self) -> tuple[Polynomial[E], ...]:
        """The solutions that the plan's homogeneous systems stand for."""
        found = self._solver.solve_many(self._plan.homogeneous())
        return tuple(self.left_minimal * g if len(self._plan.systems) > 1 else g for g in found)

    def _echelon(self) -> list[Polynomial[E]]:
        if not self.ring.core.quaternionic:
            return super()._echelon()
        lifted = self._solver.echelon(self._plan.homogeneous(), self.left_minimal)
        return lifted or super()._echelon()

    def _lowest(self, doubts: bool = True) -> Polynomial[E]:
        return self._exact_lowest

    @cached_property
    def _exact_lowest(self) -> Polynomial[E]:
        if not (self.dimension and self.ring.core.quaternionic):
            return super()._lowest()
        system = self._plan.systems[0]
        if system.orders:
            # Two solutions differ by a multiple of P and of Q. So the solution of the side with
            # more conditions has the lowest degree, if it meets the other side too.
            side = max(map(system.only, SIDES), key=lambda own: len(own.conditions))
            if (f := replace(self._solver, progress=None).solve(side)) in self:
                return f
        lifted = self._solver.lowest(system, self._plan.homogeneous())
        return super()._lowest() if lifted is None else lifted

    def __contains__(self, f: object) -> bool:
        """Whether f meets all conditions. It warns if the rounding of f's terms drowns them."""
        found = Residuals(self.problem, self.ring(f))
        if found.unmet():
            return False
        if levels(self.ring.base).doubt < found.overall < math.inf:
            warn_inaccurate("rounding hides whether the polynomial is a solution", found.overall)
        return True

    def _only_system(self, what: str) -> System[E]:
        if all(map(self._plan.nodes, SIDES)):
            self.ring.core.require_quaternions(f"with conditions on both sides, {what}")
        return self._plan.systems[0]

    def elementary_polynomials(self) -> Elementary[E]:
        """Lagrange's terms, whose sum is `polynomial`.

        Each meets one condition or one pair, and has the value zero at the other independent
        conditions. Its key holds the (side, index) of the conditions that it meets. For a large
        exact problem they come from Newton's pass modulo primes, not from Lagrange's formulas.
        """
        return elementary_polynomials(self._only_system("an elementary polynomial"), self._solver)

    def linear_system(self) -> tuple[list[list[Scalar]], list[Scalar]]:
        """(A, b) over the ground field: A·x = b, for x the coordinates of `polynomial` in a row."""
        return linear_system(self._only_system("the linear system"))

    def add(self, node: object, value: object, *, side: Side) -> Interpolation[E]:
        """The solutions that meet one more condition. This set stays as it is, refused or not.

        The Newton form grows by one step, in O(N) operations. The problem is solved anew when
        the condition displaces another, when lifting is faster, when the step loses accuracy, and
        when a ring without quaternion classes has conditions on both sides.

        Raises:
            InconsistentError: If the new condition conflicts with the others.
        """
        ring, side = self.ring, self.ring.core.view(side).side
        number = sum(c.side == side for c in self._given)
        given = [*self._given, Condition(side, ring.base(node), ring.base(value), number)]
        problem = problem_of(ring, given, self.problem.shifts)
        if ring.core.quaternionic:
            reduced = plan(problem, given)
            form = self._grown_form(reduced.systems[0], problem)
            return self._kind(problem, given, reduced, self._solver, form)
        if ring.base.exact and all(c.side == side for c in given):
            hoped = System(ring, [*self._plan.systems[0].conditions, given[-1]])
            if form := extended_form(self.newton_form, hoped, problem):
                return Interpolation(problem, given, Plan([hoped]), self._solver, form)
        return unsolved(self._kind, problem, self._solver)

    def _grown_form(self, system: System[E], problem: Problem[E]) -> NewtonForm[E] | None:
        """The form for the `system` of one more condition, if a step is better than a new pass."""
        before = self._plan.systems[0].conditions
        if lifting_pays(system, 4):  # A step costs about as much as four passes.
            return None
        if system.conditions[:-1] == before:
            return extended_form(self.newton_form, system, problem)
        return self.newton_form if system.conditions == before else None


def solved(
    kind: type[Interpolation[E]], problem: Problem[E], solver: Solver, method: Solve[E] | None
) -> Interpolation[E]:
    """The solution set, with its polynomial found by a `method`, or else by Newton's pass."""
    if method is None:
        found = unsolved(kind, problem, solver)
        found._solve_by_newton()
    else:
        given = conditions_of(problem)
        found = kind(problem, given, plan(problem, given, method), solver)
        found._solve_by(method)
    solver.later = True
    return found


def unsolved(kind: type[Interpolation[E]], problem: Problem[E], solver: Solver) -> Interpolation[E]:
    """The solution set with no part computed yet; by way of a central variable, if there is one."""
    ring, given = problem.ring, conditions_of(problem)
    if not problem.shifts and (change := _change_of(ring)):
        moved = list(map(change.condition, given))
        central = problem_of(change.plain, moved)
        try:
            reduced = plan(central, moved)
        except InconsistentError as error:
            # This raises the same conflict, in terms of the ring's own nodes.
            Stages(ring).of_values([c for c in given if (c.side, c.number) in error.conditions])
        else:
            if ring.base.exact or not reduced.dimension:
                return TwistedInterpolation(problem, change, kind(central, moved, reduced, solver))
    return kind(problem, given, plan(problem, given), solver)


def _change_of(ring: PolynomialRing[E]) -> ChangeOfVariable[E] | None:
    """The change to a central variable, if a twisted quaternion ring has one that is of use.

    In an inexact ring, the shift by e would lose too many digits.
    """
    if not ring.is_twisted or (ring.derivation is not None and not ring.base.exact):
        return None
    change = ChangeOfVariable(ring)
    return change if change.plain.core.quaternionic else None


class TwistedInterpolation(Interpolation[E]):
    """The solutions in a twisted quaternion ring, from those in its central variable y = v·(z - e).

    A right node β is v·(β - e) for y, a left node α is (α - e)·v, and the values stay as they are.
    So the problem is solved with the theory of a central variable.

    The other methods solve such a problem in two stages, f = f_L + P·g, where f_L meets the left
    conditions and P is their minimal polynomial. Where a pair leaves freedom, they fix the value of
    g at its right node by elimination. This class makes the same choice, so that all methods agree.
    """

    def __init__(
        self, problem: Problem[E], change: ChangeOfVariable[E], central: Interpolation[E]
    ) -> None:
        self._problem, self._ring, self._parts = problem, problem.ring, {}
        self._size, self._dimension = central.size, central.dimension
        self._given, self._change, self._central = conditions_of(problem), change, central
        self._kind, self._solver, self._grown = central._kind, central._solver, None

    @cached_property
    def _plan(self) -> Plan[E]:  # type: ignore[override]
        """The independent conditions in z."""
        if self.size == len(self._given) and not (self.problem.left and self.problem.right):
            return Plan([System(self.ring, self._given)])
        return plan(self.problem, self._given)

    def _solve_by_newton(self) -> None:
        self._central._solve_by_newton()

    def _lowest(self, doubts: bool = True) -> Polynomial[E]:
        """An exact one is reduced in z, since the choice among several depends on the variable."""
        if self.ring.base.exact:
            return super()._lowest()
        return self._change.from_plain(self._central._lowest(doubts))

    @property
    @kept
    def polynomial(self) -> Polynomial[E]:
        f = self._central.polynomial
        if self.dimension:
            g = self._quotient(f)
            for node, column, b in self._freedoms:
                f += b * self.ring.base.scalar(self._coordinates(g, node)[column])
        return self._change.from_plain(f)

    @property
    @kept
    def newton_form(self) -> NewtonForm[E]:
        """The form in y, written in z. Among dependent conditions, the stages choose the steps.

        Each step leaves a factor v beside its g, so that the rest of the form is left·g·right.
        """
        if self.ring.base.exact and (self.size < len(self._given) or self.dimension):
            return super().newton_form
        left = right = one = self.ring.base.one
        form, v, e, steps = self._central.newton_form, self._change.v, self._change.e, []
        for side, node, value in form.steps:
            value = left * value * right
            if side == "left":
                steps.append(Step(side, left * node / left / v + e, value))
                left = v * left
            else:
                steps.append(Step(side, one / (right * v) * node * right + e, value))
                right = right * v
        return NewtonForm(self.ring, steps, scale=form.scale, problem=self.problem)

    def _minimal(self, side: Side) -> Polynomial[E]:
        in_y = self._central.left_minimal if side == "left" else self._central.right_minimal
        return self._change.from_plain(in_y).monic(side=side)

    @property
    @kept
    def basis(self) -> tuple[Polynomial[E], ...]:
        return tuple(self._change.from_plain(b) for _, _, b in self._freedoms)

    def _quotient(self, f: Polynomial[E]) -> Polynomial[E]:
        """The g in f = f_L + P·g, for an f in y. P is monic in z, and so it is P_y·v⁻ⁿ."""
        p = self._central.left_minimal
        return power(self._change.v, p.degree, self.ring.base.one) * f.divmod(p, side="left")[0]

    def _coordinates(self, g: Polynomial[E], node: E) -> list[Scalar]:
        """The coordinates of g's right value at `node`, from the last to the first."""
        base = self.ring.core.require_coordinates("a pair")
        return list(reversed(base.coordinates(g.evaluate(node, side="right"))))

    @cached_property
    def _freedoms(self) -> list[tuple[E, int, Polynomial[E]]]:
        """The basis in y, each with the node and the coordinate at which its g has the value -1."""
        base, central = self.ring.core.require_coordinates("a pair"), self._central
        basis, found = central.basis, []
        conditions, minus, zero = central._plan.systems[0].conditions, base.field(-1), base.field(0)
        for n, pair in sorted(enumerate(central._plan.free_pairs), key=lambda x: x[1].right):
            node, first, second = conditions[pair.right].node, basis[2 * n], basis[2 * n + 1]
            # The last two columns record, with the sign changed, how elimination combines the rows.
            rows = [
                [*self._coordinates(self._quotient(first), node), minus, zero],
                [*self._coordinates(self._quotient(second), node), zero, minus],
            ]
            for column, (*_, s, t) in reversed(linalg.echelon(base.field, rows).items()):
                found.append((node, column, first * base.scalar(s) + second * base.scalar(t)))
        return found


class HermiteSet(SolutionSet[E]):
    """A set whose `polynomial` has the lowest degree, and whose exact basis is its ideal's.

    It has the members of the `canonical` set, which cannot grow if it has derivatives.
    """

    def __init__(self, canonical: Interpolation[E]) -> None:
        self._canonical, self._ring, self._parts = canonical, canonical.ring, {}
        self._size, self._dimension = canonical.size, canonical.dimension
        self._polynomial = self._lowest(doubts=False) if self.dimension else canonical.polynomial

    @property
    def newton_form(self) -> NewtonForm[E]:
        """A solution as nested linear factors. It is `polynomial` if the dimension is 0."""
        return self._canonical.newton_form

    @property
    @kept
    def basis(self) -> tuple[Polynomial[E], ...]:
        return self._canonical._ideal_basis()

    def _minimal(self, side: Side) -> Polynomial[E]:
        return self._canonical.left_minimal if side == "left" else self._canonical.right_minimal

    def _ideal_basis(self) -> tuple[Polynomial[E], ...]:
        return self.basis

    def _lowest(self, doubts: bool = True) -> Polynomial[E]:
        return self._canonical._lowest(doubts)

    def __contains__(self, f: object) -> bool:
        return f in self._canonical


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
    if not (unmet or f.ring.base.exact) and (large := excess(problem, f)) is not None:
        yield f"the polynomial has a relative residual of {2.0 ** min(large, 1023):.1e}"
    if isinstance(result, SolutionSet):
        yield from _set_faults(result, problem, plan)


def _set_faults(s: SolutionSet[E], problem: Problem[E], plan: Plan[E]) -> Iterator[str]:
    ring, zero = s.ring, s.ring.base.zero
    for side, minimal in zip(SIDES, (s.left_minimal, s.right_minimal), strict=True):
        vanishing = Problem(ring, **{side: [(node, zero) for node in plan.nodes(side)]})
        if minimal.degree != len(plan.nodes(side)) or Residuals(vanishing, minimal).unmet():
            yield f"the {side} minimal polynomial is not that of the nodes"
    if s.dimension != plan.dimension:
        yield f"the basis has {s.dimension} polynomials, and should have {plan.dimension}"
    left, right, shifts = (
        [(at, zero) for at, _ in own] for own in (problem.left, problem.right, problem.shifts)
    )
    for n, b in enumerate(s.basis, 1):
        if Residuals(Problem(ring, left, right, shifts=shifts), b).unmet():
            yield f"basis polynomial {n} does not solve the homogeneous problem"
    vectors = [vector(b, s.size) for b in s.basis]
    if vectors and not linalg.independent(ring.core.require_coordinates("a basis").field, vectors):
        yield "the basis is linearly dependent"
