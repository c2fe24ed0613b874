"""The samples of least squares, as the generic code and a backend's arrays exchange them."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from skewinterp.linalg.elimination import Rows, Scalar
from skewinterp.rings.foreign import Foreign


class Samples(NamedTuple):
    """Rows with a node and a value. A column is a list of elements, or an array of the backend.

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
    links: Mapping[int, int] = {}


class SampleSpace(NamedTuple):
    """The coordinates of `Samples`, in lists of scalars or in arrays of doubles.

    Attributes:
        nodes: Those of each node less a real centre.
        values: Those of each value.
        column: Turns an array of coordinates into elements, as `ring.like` the nodes.
    """

    nodes: Rows
    values: Rows
    column: Callable[[Foreign], Sequence[object]]
