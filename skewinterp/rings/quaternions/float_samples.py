"""The samples of least squares as arrays of doubles, for the quaternions and for ℝ and ℂ.

The work is then products of matrices, which need BLAS and no kernel of our own.
"""

import math
from collections.abc import Sequence
from functools import partial
from operator import itemgetter

import numpy as np

from skewinterp.errors import SkewInterpError
from skewinterp.rings.foreign import Foreign, plain_array
from skewinterp.rings.protocols import FiniteDimensional, Scalar
from skewinterp.rings.quaternions.packing import as_column, coordinate_rows, from_rows
from skewinterp.rings.shortcuts import Samples, SampleSpace

Ring = FiniteDimensional[Scalar]


def _stacked(column: Sequence[Foreign]) -> Foreign:
    """A list as one array, if it holds only plain floats, complex numbers or rows of floats."""
    kinds = set(map(type, column))
    if kinds in ({list}, {tuple}) and len(set(map(len, column))) == 1:
        kinds = {type(x) for row in column for x in row}
    elif kinds == {np.ndarray} and len({x.shape for x in column}) == 1:
        kinds = {x.dtype.type for x in column}
    elif len(kinds) == 1 and isinstance(column[0], np.generic | complex):
        return np.fromiter(column, np.asarray(column[0]).dtype, len(column))
    return np.array(column) if kinds and kinds <= {float, np.float64} else column


def _nodes_and_values(given: Foreign) -> list[Foreign] | None:
    """The two columns of an array or a list of pairs."""
    if type(given) is np.ndarray and given.shape[1:2] == (2,):
        return [given[:, 0], given[:, 1]]
    if (
        type(given) is list
        and set(map(type, given)) <= {tuple, list}
        and set(map(len, given)) <= {2}
    ):
        return [_stacked(list(map(itemgetter(n), given))) for n in (0, 1)]
    return None


def read_samples(
    ring: Ring, left: Sequence[object], right: Sequence[object], weights: Sequence[object] | None
) -> Samples | None:
    """`Shortcuts.read_samples`. Whatever is wrong or missing is left to the generic code."""
    sides = [_nodes_and_values(given) for given in (left, right) if len(given)]
    scalars = None
    if weights is not None:
        array = plain_array(weights) if type(weights) is not list else _stacked(weights)
        if not isinstance(array, np.ndarray) or array.ndim != 1 or array.dtype.kind not in "bfiu":
            return None
        array = array.astype(np.float64)
        if not (array.min() >= 0 and 0 < array.max() < math.inf):
            return None
        scalars = array.tolist()
    if not all(sides):
        return None
    try:
        nodes, values = (
            as_column(np.concatenate([coordinate_rows(ring, side[n]) for side in sides if side]))
            for n in (0, 1)
        )
    except SkewInterpError:
        return None
    return Samples(nodes, values, len(left), scalars)


def sample_space(ring: Ring, samples: Samples, centre: float) -> SampleSpace:
    """`Shortcuts.sample_space`."""
    nodes, values = (coordinate_rows(ring, column) for column in (samples.nodes, samples.values))
    with np.errstate(all="ignore"):
        nodes = nodes - [centre, 0, 0, 0][: ring.dimension]
    return SampleSpace(nodes, values, partial(from_rows, ring, like=samples.nodes))
