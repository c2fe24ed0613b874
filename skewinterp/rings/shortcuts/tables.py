"""The interface between Newton's pass and a backend's table of pending conditions.

The recurrence itself is stated in `algorithms/interpolation/newton.py`.
"""

from collections.abc import Sequence
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar, runtime_checkable

Side = Literal["left", "right"]
"""Where the divisor stands."""

SIDES: tuple[Side, Side] = ("left", "right")

T = TypeVar("T")


class Condition(NamedTuple, Generic[T]):
    """f has `value` at `node` on `side`. It is the condition `number` of that side, from 0."""

    side: Side
    node: T
    value: T
    number: int = 0


Orders = Sequence[int]
"""For each condition an order m, which makes its value the Taylor coefficient f⁽ᵐ⁾(node)/m!.

A *jet* is a run of conditions at one node and side with the orders 0, 1, 2, …, peeled in that
order. Multiplying a jet's entries v by the node becomes the Jordan block, vₘ·γ + vₘ₋₁, and its
weights start as 1, 0, 0, …. Where a class has jets on both sides, each of its left conditions
forms a `Pair` with each of its right ones, so that a condition may have several partners.
Only the shortcuts `jet_table` and `jet_residues` are given such conditions.
"""


class Pair(NamedTuple, Generic[T]):
    """The positions of a left and a right condition in one class, and their (L_α f)^r(β)."""

    left: int
    right: int
    shift: T


class Step(NamedTuple, Generic[T]):
    """f = value + (z - node)·g on the left side, and f = value + g·(z - node) on the right."""

    side: Side
    node: T
    value: T


class Table(Protocol):
    """The pending conditions of Newton's algorithm, known by their original positions."""

    def farthest(self) -> int:
        """The pending condition with the largest product of distances to the peeled ones."""

    def peel(self, position: int, partner: int | None) -> None:
        """Make a condition the next step, and rewrite the others as conditions on what is left.

        `partner` is the other member of its pair, if that is still pending; with jets, the first.
        """

    def steps(self) -> Sequence[Step[Any]]:
        """The steps so far."""

    def expand(self) -> Sequence[Any]:
        """The coefficients of the polynomial that the steps describe."""


@runtime_checkable
class InexactTable(Table, Protocol):
    """A table that estimates its residual, so that a pass can stop when only rounding is left.

    The residual is the most by which the steps so far differ from a pending value.

    Attributes:
        log_largest: The log norm of the largest value, which is the residual before any step.
    """

    log_largest: float

    def weigh(self, log_scales: Sequence[int]) -> None:
        """Before the first step, divide each condition's distances and residual by 2^its scale."""

    def peel_many(self, limit: int, log_enough: float) -> tuple[Sequence[int], float]:
        """Peel the farthest condition, and up to `limit` while the residual exceeds `log_enough`.

        It returns their positions and the log norm of the residual. If that exceeds `log_enough`,
        any number between the two will do.
        """

    def first_steps(self, count: int) -> Sequence[Step[Any]]:
        """The first steps, even if later ones have overflowed."""


Schedule = Sequence[tuple[int, int | None]]
"""The arguments of `Table.peel`, call by call."""
