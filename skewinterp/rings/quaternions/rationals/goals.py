"""What each `Goal` of lifting makes of the steps modulo a block of primes.

Each gives rows of scalars, with the highest coordinate first, and the pivots that it met.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from skewinterp.rings.quaternions.rationals import kernels, lanes
from skewinterp.rings.quaternions.rationals.lanes import LANES, WIDTH, Doubles, Indices
from skewinterp.rings.shortcuts.residues import Goal

Found = tuple[Doubles, Iterable[int]]


class Peeled(NamedTuple):
    """The nodes of the steps, and their values for each set of data, by positions."""

    nodes: Doubles
    data: Doubles
    sides: Indices
    order: Indices
    primes: Doubles

    def coordinates(self, length: int | None = None) -> Doubles:
        """For each set, those of its polynomial, or of its `length` highest coefficients."""
        g = lanes.zeros(len(self.data), length or len(self.order), WIDTH)
        kernels.expand(g, *self)
        lanes.to_coordinates(g.reshape(-1, WIDTH), self.primes)
        return g.reshape(len(g), -1, LANES)

    def combined(self, factors: Doubles) -> "Peeled":
        """The combination of the sets with each row of `factors`: the steps are linear in them."""
        data = lanes.zeros(len(factors), *self.data.shape[1:])
        rows = self.data.reshape(len(self.data), -1, LANES)
        for total, own in zip(data, factors, strict=True):
            lanes.combine(total.reshape(-1, LANES), own, rows, self.primes)
        return self._replace(data=data)


def _reduced(heads: Doubles, primes: Doubles, count: int) -> tuple[Doubles, Indices]:
    """`lanes.eliminate` on the `heads`, each followed by a unit vector that records the steps."""
    size, width, _ = heads.shape
    rows, pivots = lanes.zeros(size, width + size, LANES), np.zeros(count, np.int64)
    rows[:, :width], rows[range(size), range(width, width + size)] = heads, 1
    lanes.eliminate(rows, pivots, primes)
    return rows, pivots


def _pivoted(peeled: Peeled, count: int) -> tuple[Doubles, Indices]:
    """`_reduced`, for enough coefficients to hold the pivots of the first `count` sets."""
    length, size = count // 4 + 1, len(peeled.order)
    while True:
        rows, pivots = _reduced(peeled.coordinates(min(length, size)), peeled.primes, count)
        if pivots[-1] < 4 * length or length >= size:
            return rows, pivots
        length *= 2


def _lowest(peeled: Peeled) -> Found:
    count = len(peeled.data)
    rows, pivots = _pivoted(peeled, count - 1)
    doubtful = np.flatnonzero((pivots > np.arange(count - 1)) & ~np.isin(pivots + 4, pivots))
    if len(doubtful):
        lanes.reduce_rows(rows, doubtful, pivots, peeled.primes)
    return peeled.combined(rows[[-1, *doubtful], -count:].copy()).coordinates(), pivots


def _echelon(peeled: Peeled) -> Found:
    """The left steps have the value zero, so the right ones alone give the quotient by P."""
    count, right = len(peeled.data), peeled.order[peeled.sides[peeled.order] == 1]
    rows, pivots = _pivoted(peeled._replace(order=right), count)
    lanes.reduce_rows(rows, np.arange(count), pivots, peeled.primes)
    multiples = peeled.combined(rows[:, -count:].copy()).coordinates()
    return np.hstack([rows[:, : (pivots[-1] // 4 + 1) * 4], multiples]), pivots


def _steps(peeled: Peeled) -> Found:
    nodes, data, _, order, primes = peeled
    rows = np.stack([data[0, order], nodes[order]], axis=1)
    lanes.to_coordinates(rows.reshape(-1, WIDTH), primes)
    rows[:, 1] = rows[:, 1].cumsum(axis=0) % np.tile(primes[:LANES], 4)
    return rows.reshape(len(order), -1, LANES), ()


GOALS: dict[Goal, Callable[[Peeled], Found]] = {
    "solutions": lambda peeled: (peeled.coordinates(), ()),
    "lowest": _lowest,
    "echelon": _echelon,
    "steps": _steps,
}
