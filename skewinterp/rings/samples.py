"""The samples of least squares, and the vector space in which a backend may hold them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from skewinterp.linalg.arnoldi import Recurrence, Space
from skewinterp.linalg.elimination import Scalar
from skewinterp.rings.foreign import Foreign


@dataclass(frozen=True)
class Samples:
    """Rows with a node and a value.

    A column is a list of elements, or an array that the ring's `elements` reads. In an array of
    quaternions, each row holds four coordinates.

    Attributes:
        nodes: The node of each row.
        values: What a polynomial should give in each row; none, if it is only to be evaluated.
        left: The number of left rows. They come first.
        weights: A non-negative scalar for the squared residual of each row; `None` for ones.
        links: A plain row holds the value of f, and for z·f that is multiplied by the node. A row
            in `links` then also gains the entry of the row that it maps to, and is zero for
            constants. Taylor coefficients and shifts are such rows.
    """

    nodes: Sequence[object]
    values: Sequence[object]
    left: int
    weights: Sequence[Scalar] | None = None
    links: Mapping[int, int] = field(default_factory=dict)


class SampleSpace(Space[Foreign], Protocol):
    """The rows of `Samples` as one real vector, of squared length Σ weight·|entry|².

    Its operator is multiplication by z - centre. Its start vectors are the constant polynomials of
    the ring's basis, or just 1 if its `width` is that of the basis, as it can be at real nodes.
    A vector is in the backend's own form.
    """

    def combine(self, scalars: Sequence[Scalar], vectors: Sequence[Foreign]) -> Foreign:
        """Σ scalar·vector."""

    def unweighted(self, vector: Foreign) -> Foreign:
        """The vector that has the same rows when all positive weights are 1."""

    def replay(self, recurrence: Recurrence, degrees: Sequence[int]) -> list[Foreign]:
        """The vectors of a polynomial's heads of some `degrees`, built afresh by its rules."""

    def values(self, recurrence: Recurrence, unit: Scalar) -> tuple[Sequence[object], Scalar]:
        """The rows of a polynomial, as `ring.like` the nodes, in a space without weights.

        With them comes the largest |q| / max(|value|, unit) of a row, for the last basis vector q:
        the most that a value changes, relative to itself, when the last coefficient changes by 1.
        """

    def leave_one_out(
        self, tested: Sequence[bool], dimensions: Iterable[int], least: float
    ) -> Iterator[Scalar]:
        """The length of the leave-one-out residuals, for spans of the basis of rising `dimensions`.

        For a row with the residual r that is (1 - H)⁻¹·r, where H = Σ q·qᵀ over the row's part q
        of each basis vector. Only the `tested` rows count. The lengths end when a pivot of some
        1 - H is at most `least`, since the other rows then no longer determine that one.
        """
