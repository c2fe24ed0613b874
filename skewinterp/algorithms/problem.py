"""Interpolation problems as users state them, and as the solvers take them.

A left condition prescribes the value Σ αᵏ·f_k at a node α, and a right one Σ f_k·βᵏ at β. If a left
and a right node are conjugate, the two conditions form a pair, and leave some freedom. That is
fixed by the pair's shift, (L_α f)^r(β): the right value at β of the quotient of f by z - α on the
left (V. Bolotnikov, Polynomial interpolation over quaternions, arXiv:1405.3707).

A `Problem` holds conditions as they were given, which may repeat or conflict. A `System` holds
independent ones, which have one solution of degree below their number. This file also words the
errors for conditions that no polynomial meets.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from skewinterp.errors import CoercionError, InconsistentError, InputError, SkewInterpError
from skewinterp.notation import brief, quoted
from skewinterp.polynomial.ring import PolynomialRing, require_ring
from skewinterp.rings.foreign import Foreign, is_collection, pairs
from skewinterp.rings.protocols import E, Rounding, SkewField, offered
from skewinterp.rings.shortcuts import SIDES, Condition, Orders, Pair, Side

Conditions = Mapping[Foreign, Foreign] | Iterable[object]
"""A mapping from nodes to values, or (node, value) pairs, which may repeat a node."""

Progress = Callable[[int, int], object]
"""Called as progress(done, total). The total is an estimate until done reaches it."""


Shifts: TypeAlias = Sequence[tuple[tuple[E, E], E]]
"""((α, β), value) for some (L_α f)^r(β)."""

Data: TypeAlias = Mapping[int | tuple[int, int], E]
"""Values by the position of their condition in a system, and shifts by those of their pair."""

K = TypeVar("K")
T = TypeVar("T")
V = TypeVar("V")


def read_entries(
    given: Conditions, what: str, key: Callable[[Foreign], K], value: Callable[[Foreign], V]
) -> tuple[tuple[K, V], ...]:
    """Read a mapping or a sequence of pairs. An error names the entry that caused it."""
    if not is_collection(given):
        raise CoercionError(f"expected the {what}s as a mapping or as pairs, not {quoted(given)}")
    entries: list[tuple[K, V]] = []
    try:
        for entry in pairs(given):
            first, second = entry if type(entry) is tuple and len(entry) == 2 else as_pair(entry)
            entries.append((key(first), value(second)))
    except SkewInterpError as error:
        error.args = (f"{what} {len(entries)}: {error}",)
        raise
    return tuple(entries)


def as_pair(entry: Foreign) -> Foreign:
    """`entry`, if it is a pair."""
    if isinstance(entry, str) or not isinstance(entry, Sized) or len(entry) != 2:
        raise InputError(f"expected a pair, not {quoted(entry)}")
    return entry


@dataclass(frozen=True, init=False)
class Problem(Generic[E]):
    """The data of `interpolate`, taken into `ring` and not yet checked for consistency.

    Attributes:
        ring: The polynomial ring.
        left: (node, value) for each left condition.
        right: The same for the right conditions.
        shifts: ((α, β), value) for each prescribed shift (L_α f)^r(β).
    """

    ring: PolynomialRing[E]
    left: tuple[tuple[E, E], ...]
    right: tuple[tuple[E, E], ...]
    shifts: tuple[tuple[tuple[E, E], E], ...]

    def __init__(
        self,
        ring: PolynomialRing[E],
        left: Conditions = (),
        right: Conditions = (),
        *,
        shifts: Conditions = (),
    ) -> None:
        require_ring(ring)
        base = ring.base
        self.__dict__.update(
            ring=ring,
            left=read_entries(left, "left condition", base, base),
            right=read_entries(right, "right condition", base, base),
            shifts=read_entries(shifts, "shift", lambda at: tuple(map(base, as_pair(at))), base),
        )


class JetProblem(Problem[E]):
    """A problem with conditions on derivatives: its `higher` ones are those on f′, f″, …."""

    higher: tuple[Problem[E], ...]

    def __init__(self, values: Problem[E], *higher: Problem[E]) -> None:
        self.__dict__.update(vars(values), higher=higher)


def derivatives(problem: Problem[E]) -> tuple[Problem[E], ...]:
    """The conditions on f′, f″, …, if there are any."""
    return problem.higher if isinstance(problem, JetProblem) else ()


def problem_of(
    ring: PolynomialRing[E], conditions: Sequence[Condition[E]], shifts: Shifts[E] = ()
) -> Problem[E]:
    """The inverse of `conditions_of`."""
    left, right = ([(c.node, c.value) for c in conditions if c.side == side] for side in SIDES)
    return Problem(ring, left, right, shifts=shifts)


def conditions_of(problem: Problem[E]) -> list[Condition[E]]:
    """The left conditions and then the right ones, each with its number."""
    new = tuple.__new__  # Half the time of the constructor, which counts with thousands of floats.
    return [
        new(Condition, (side, node, value, number))
        for side, entries in zip(SIDES, (problem.left, problem.right), strict=True)
        for number, (node, value) in enumerate(entries)
    ]


class System(NamedTuple, Generic[E]):
    """Independent conditions, and a shift for each pair: one solution has degree below N.

    Unless the ring is an untwisted quaternion algebra, or commutative, all are on one side.
    `orders` is empty unless some condition is on a derivative.
    """

    ring: PolynomialRing[E]
    conditions: Sequence[Condition[E]]
    pairs: Sequence[Pair[E]] = ()
    orders: Orders = ()

    def nodes(self, side: Side) -> list[E]:
        """The nodes on one side."""
        return [c.node for c in self.conditions if c.side == side]

    def only(self, side: Side) -> "System[E]":
        """The conditions on one side."""
        own = [n for n, c in enumerate(self.conditions) if c.side == side]
        orders = [self.orders[n] for n in own] if self.orders else []
        return System(
            self.ring, [self.conditions[n] for n in own], (), orders if any(orders) else ()
        )

    def with_data(self, data: Data[E]) -> "System[E]":
        """The same nodes with other values and shifts. Those that `data` leaves out are zero."""
        zero, rows = self.ring.base.zero, enumerate(self.conditions)
        conditions = [Condition(c.side, c.node, data.get(n, zero), c.number) for n, c in rows]
        pairs = [Pair(left, right, data.get((left, right), zero)) for left, right, _ in self.pairs]
        return System(self.ring, conditions, pairs, self.orders)

    def shifts(self) -> Shifts[E]:
        """The shifts of the pairs between values."""
        rows, orders = self.conditions, self.orders or [0] * len(self.conditions)
        plain = (pair for pair in self.pairs if orders[pair.left] == orders[pair.right] == 0)
        return [((rows[left].node, rows[right].node), shift) for left, right, shift in plain]

    def work(self) -> int:
        """The number of updates in Newton's algorithm."""
        return len(self.conditions) * (len(self.conditions) - 1) // 2


class Jet(NamedTuple, Generic[E]):
    """The Taylor coefficients f, f′, f″/2!, … at `node`. It is the entry `number` of its side."""

    side: Side
    node: E
    taylor: tuple[E, ...]
    number: int


def system_of(ring: PolynomialRing[E], jets: Sequence[Jet[E]]) -> System[E]:
    """The system of independent jets, with one condition for each Taylor coefficient."""
    rows = [Condition(jet.side, jet.node, c, jet.number) for jet in jets for c in jet.taylor]
    orders = [m for jet in jets for m in range(len(jet.taylor))]
    return System(ring, rows, (), orders if any(orders) else ())


def name(condition: Condition[T]) -> str:
    """How messages call a condition."""
    return f"{condition.side} condition {condition.number} (at {brief(condition.node, 60)})"


def inconsistent(
    base: SkewField[E], message: str, conditions: Iterable[Condition[T]], needed: object = None
) -> InconsistentError:
    """The error for a conflict between `conditions`."""
    if inexact := offered(base, Rounding):
        message += f" (judged by the tolerance of {inexact.field})"
    return InconsistentError(message, sorted((c.side, c.number) for c in conditions), needed)


def conflict(
    base: SkewField[E],
    culprit: Condition[E],
    others: Sequence[Condition[E]],
    needed: E,
    unique: bool = True,
) -> InconsistentError:
    """The error for a `culprit` whose value should have been `needed`, given the `others`.

    `unique` says that no other value would do.
    """
    cause = " and ".join(map(name, others))
    message = (
        f"{name(culprit)} {f'conflicts with {cause}' if others else 'cannot hold'}: "
        f"its value is {brief(culprit.value)}, and would need to be {brief(needed)}"
        f"{'' if unique else ', for example'}"
    )
    return inconsistent(base, message, [*others, culprit], needed)
