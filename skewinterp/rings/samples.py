"""Samples, as least squares and a backend's arrays exchange them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from skewinterp.linalg.arnoldi import Recurrence, Space
from skewinterp.linalg.elimination import Scalar


@dataclass(frozen=True)
class Samples:
    """Rows with a node and a value. A column is a list of elements, or an array of the backend.

    Attributes:
        nodes: The node of each row.
        values: What a polynomial should give in each row; none, if it is only to be evaluated.
        left: The number of left rows. They come first.
        weights: A non-negative scalar for the squared miss of each row; `None` for ones.
        links: A plain row holds the value of f, and for z·f that is multiplied by the node. A row
            in `links` then also gains the entry of the row that it maps to, and is zero for
            constants. Taylor coefficients and shifts are such rows.
    """

    nodes: Sequence[object]
    values: Sequence[object]
    left: int
    weights: Sequence[Scalar] | None = None
    links: Mapping[int, int] = field(default_factory=dict)


class SampleSpace(Space, Protocol):
    """The rows of `Samples` as one real vector, of squared length Σ weight·|entry|².

    Its operator is multiplication by z - centre, and it starts from the ring's basis.
    """

    def values(self, recurrence: Recurrence, unit: Scalar) -> tuple[Sequence[object], Scalar]:
        """The rows of a polynomial, as `ring.like` the nodes, in a space without weights.

        With them comes the largest |q| / max(|value|, unit) of a row, for the last basis vector q:
        the most that a value changes, relative to its size, when the last coefficient changes by 1.
        """
