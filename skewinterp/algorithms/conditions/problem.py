"""Interpolation problems as users state them, and as the solvers take them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from skewinterp.errors import CoercionError, InconsistentError, InputError, SkewInterpError
from skewinterp.notation import brief, quoted
from skewinterp.polynomial import PolynomialRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.protocols import DivisionRing, E, is_collection
from skewinterp.rings.shortcuts import Condition, Pair, Side

T = TypeVar("T")

Conditions = Mapping[Any, Any] | Iterable[Any]
"""A mapping from nodes to values, or (node, value) pairs, which may repeat a node."""

Progress = Callable[[int, int], object]
"""Called as progress(done, total). The total is an estimate until done reaches it."""


def read_entries(
    given: Conditions, what: str, key: Callable[[Any], Any], value: Callable[[Any], Any]
) -> tuple[tuple[Any, Any], ...]:
    """Read a mapping or a sequence of pairs. An error names the entry that caused it."""
    if not is_collection(given):
        raise CoercionError(f"expected the {what}s as a mapping or as pairs, not {quoted(given)}")
    entries: list[tuple[Any, Any]] = []
    try:
        for entry in given.items() if isinstance(given, Mapping) else given:
            first, second = as_pair(entry)
            entries.append((key(first), value(second)))
    except SkewInterpError as error:
        error.args = (f"{what} {len(entries)}: {error}",)
        raise
    return tuple(entries)


def as_pair(entry: Any) -> Any:
    """`entry`, if it is a pair."""
    if isinstance(entry, str) or not hasattr(entry, "__len__") or len(entry) != 2:
        raise InputError(f"expected a pair, not {quoted(entry)}")
    return entry


@dataclass(frozen=True, init=False)
class Problem(Generic[E]):
    """The data of `interpolate`, taken into `ring` and not yet checked for consistency.

    Attributes:
        ring: The polynomial ring.
        left: (node, value) for each left condition.
        right: The same for the right conditions.
        shifts: ((α, β), value) for each prescribed (L_α f)^r(β).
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

    def _with(self, side: Side, node: E, value: E) -> "Problem[E]":
        entries = {"left": self.left, "right": self.right}
        entries[side] += ((node, value),)
        return Problem(self.ring, entries["left"], entries["right"], shifts=self.shifts)

    def _conditions(self) -> list[Condition[E]]:
        sides: dict[Side, Any] = {"left": self.left, "right": self.right}
        return [
            Condition(side, node, value, number)
            for side, entries in sides.items()
            for number, (node, value) in enumerate(entries)
        ]


class System(NamedTuple, Generic[E]):
    """Independent conditions, and a shift for each pair: one solution has degree below N.

    Unless the ring is an untwisted quaternion algebra, all conditions are on one side.
    """

    ring: PolynomialRing[E]
    conditions: Sequence[Condition[E]]
    pairs: Sequence[Pair[E]] = ()

    def nodes(self, side: Side) -> list[E]:
        """The nodes on one side."""
        return [c.node for c in self.conditions if c.side == side]

    def work(self) -> int:
        """The number of updates in Newton's algorithm."""
        return len(self.conditions) * (len(self.conditions) - 1) // 2


def name(condition: Condition[Any]) -> str:
    """How messages call a condition."""
    return f"{condition.side} condition {condition.number} (at {brief(condition.node, 60)})"


def inconsistent(
    base: DivisionRing[E], message: str, conditions: Iterable[Condition[Any]], needed: object = None
) -> InconsistentError:
    """The error for a conflict between `conditions`."""
    if not base.exact:
        message += f" (judged by the tolerance of {base.field})"
    return InconsistentError(message, sorted((c.side, c.number) for c in conditions), needed)


def conflict(
    base: DivisionRing[E],
    culprit: Condition[E],
    others: Sequence[Condition[E]],
    needed: E,
    unique: bool = True,
) -> InconsistentError:
    """The error for a `culprit` whose value should have been `needed`, given the `others`."""
    cause = " and ".join(map(name, others))
    message = (
        f"{name(culprit)} {f'conflicts with {cause}' if others else 'cannot hold'}: "
        f"its value is {brief(culprit.value)}, and would need to be {brief(needed)}"
        f"{'' if unique else ', for example'}"
    )
    return inconsistent(base, message, [*others, culprit], needed)


def smallest_conflict(items: Sequence[T], clash: Callable[[list[T]], bool]) -> list[T]:
    """A part of `items` that still clashes, and from which nothing more can be left out."""
    kept = list(items)
    chunk = len(kept)
    while chunk:
        for start in reversed(range(0, len(kept), chunk)):
            if clash(rest := kept[:start] + kept[start + chunk :]):
                kept = rest
        chunk //= 2
    return kept
