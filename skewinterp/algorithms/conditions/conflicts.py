"""The errors for conditions that no polynomial meets."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from skewinterp.errors import InconsistentError
from skewinterp.notation import brief
from skewinterp.rings.protocols import E, Rounding, SkewField, require
from skewinterp.rings.shortcuts import Condition

T = TypeVar("T")


def name(condition: Condition[T]) -> str:
    """How messages call a condition."""
    return f"{condition.side} condition {condition.number} (at {brief(condition.node, 60)})"


def inconsistent(
    base: SkewField[E], message: str, conditions: Iterable[Condition[T]], needed: object = None
) -> InconsistentError:
    """The error for a conflict between `conditions`."""
    if not base.exact:
        message += f" (judged by the tolerance of {require(base, Rounding, 'a tolerance').field})"
    return InconsistentError(message, sorted((c.side, c.number) for c in conditions), needed)


def conflict(
    base: SkewField[E],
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
