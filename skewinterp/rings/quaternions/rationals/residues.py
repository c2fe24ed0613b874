"""A problem over rational quaternions, packed for the modular kernels."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np

from skewinterp.errors import LimitError
from skewinterp.linalg import remainders
from skewinterp.linalg.ratios import Guess, Integer, Spread
from skewinterp.linalg.remainders import Integers
from skewinterp.rings.quaternions.element import Quaternion
from skewinterp.rings.quaternions.rationals import kernels, lanes
from skewinterp.rings.quaternions.rationals.integral import Order
from skewinterp.rings.quaternions.rationals.lanes import LANES, WIDTH, Doubles, Indices
from skewinterp.rings.quaternions.rationals.primes import BLOCKS, prime_block
from skewinterp.rings.shortcuts import Condition, Orders, Pair, Schedule
from skewinterp.rings.shortcuts.residues import Goal


class Image(NamedTuple):
    """A column of residues for each lucky prime. Images with the same pivots belong together."""

    primes: Integers
    residues: Integers
    pivots: tuple[int, ...] = ()


class _Packed(NamedTuple):
    """Elements as `lanes.read` takes them. Those that are zero are left out."""

    size: int
    places: Indices
    limbs: Doubles
    ends: Indices

    def modulo(self, primes: Doubles) -> Doubles:
        elements = np.zeros((self.size, WIDTH))
        lanes.read(elements, self.places, self.limbs, self.ends, primes)
        return elements


def _limbs(n: Integer) -> Sequence[float]:
    """Digits in base 2^16, highest first, each with the sign of n."""
    magnitude = abs(int(n))
    if magnitude < 2**16:
        return (float(n),)
    digits = np.frombuffer(magnitude.to_bytes((magnitude.bit_length() + 15) // 16 * 2), ">u2")
    return list(digits * (-1.0 if n < 0 else 1.0))


def _packed(order: Order, elements: Sequence[Quaternion]) -> _Packed:
    zero = order.ring.zero
    places = [n for n, x in enumerate(elements) if x is not zero and x]
    limbs = [_limbs(c) for n in places for c in order.cleared(elements[n])]
    return _Packed(
        len(elements),
        np.array(places, np.int64),
        np.array([limb for number in limbs for limb in number], float),
        np.array(list(accumulate(map(len, limbs))), np.int64),
    )


def _certifying(pivots: list[int]) -> list[int]:
    """The rows of an echelon form without which its pivots might be others over ℚ."""
    return [n for n, column in enumerate(pivots) if column > n and column + 4 not in pivots]


class QuaternionResidues:
    """The `Versatile` residues of conditions in an algebra (a, b) over ℚ."""

    def __init__(
        self,
        order: Order,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
        orders: Orders = (),
    ) -> None:
        n, nodes = len(conditions), [c.node for c in conditions]
        self._order, self._nodes = order, _packed(order, nodes)
        lower = [k - 1 if m else -1 for k, m in enumerate(orders or [0] * n)]
        self._layout = np.array(
            [range(n), [c.side == "right" for c in conditions], lower], np.int64
        )
        # The kernel wants each pair after those of its members' predecessors.
        self._sorted = sorted(range(len(pairs)), key=lambda k: pairs[k][:2])
        places = {pairs[k][:2]: place for place, k in enumerate(self._sorted)}
        links = [
            (
                left,
                right,
                places.get((lower[left], right), -1),
                places.get((left, lower[right]), -1),
            )
            for left, right in places
        ]
        self._pairs = np.array(links, np.int64).reshape(-1, 4).T.copy()
        # Fitted to small integer nodes, whose answers lose many small factors.
        self._bits = 2.7 * n**0.8 * sum(max(map(abs, order.cleared(a))).bit_length() for a in nodes)
        self._ask("solutions", [[*(c.value for c in conditions), *(p.shift for p in pairs)]], ())

    def _ask(
        self, goal: Goal, data: Sequence[Sequence[Quaternion]], like: Sequence[Quaternion]
    ) -> None:
        n = self._nodes.size
        elements = [x for own in data for x in own[:n]]
        elements += [own[n + k] for own in data for k in self._sorted]
        self._goal, self._count, self._data = goal, len(data), _packed(self._order, elements)
        self._hint = self._order.integral([*like[:2], *like[-2:]])[1]
        known = self._hint.bit_length()
        self.estimate = self.blocks_for(max(self._bits - known, 1.05 * known))

    def asking(
        self, goal: Goal, data: Sequence[Sequence[Quaternion]], like: Sequence[Quaternion]
    ) -> Self:
        other = copy.copy(self)
        other._ask(goal, data, like)
        return other

    def blocks_for(self, bits: float) -> int:
        return math.ceil(bits / (25.9 * LANES))

    def blocks(self) -> Iterator[int]:
        yield from range(BLOCKS)
        raise LimitError("the exact answer needs more primes than there are below 2^26; use floats")

    def solve(self, schedule: Schedule, block: int) -> Image:
        a, b = self._order.squares or (-1, -1)
        primes = prime_block(a, b, self._order.units, block).copy()
        order, n = np.array([position for position, _ in schedule]), self._nodes.size
        nodes, data = self._nodes.modulo(primes), self._data.modulo(primes)
        values = data[: self._count * n].reshape(self._count, n, WIDTH)
        shifts = data[self._count * n :].reshape(self._count, len(self._sorted), WIDTH)
        kernels.peel_all(nodes, values, shifts, self._layout, self._pairs, order, primes)

        def coordinates(steps: Indices) -> Doubles:
            """Those of each polynomial, highest first."""
            g = np.empty((self._count, len(steps), WIDTH))
            kernels.expand(g, nodes, values, self._layout[1], steps, primes)
            lanes.to_coordinates(g.reshape(-1, WIDTH), primes)
            return g.reshape(*g.shape[:2], 4, LANES)[:, :, ::-1].reshape(self._count, -1, LANES)

        pivots = np.zeros(0, np.int64)
        if self._goal == "steps":
            rows = np.stack([nodes[order], values[0, order]], axis=1)
            lanes.to_coordinates(rows.reshape(-1, WIDTH), primes)
            rows[:, 0] = rows[:, 0].cumsum(axis=0) % np.tile(primes[:LANES], 4)
        else:
            rows = coordinates(order)
            if self._goal == "echelon":
                rows = np.hstack([coordinates(order[self._layout[1, order] == 1]), rows])
            if self._goal != "solutions":
                pivots = np.zeros(self._count - (self._goal == "lowest"), np.int64)
                lanes.eliminate(rows := np.ascontiguousarray(rows), pivots, primes)
            if self._goal == "lowest":
                rows = rows[[-1, *_certifying(pivots.tolist())]]
            rows = rows[:, ::-1]
        image = Image(primes[:LANES].astype(np.int64), rows.astype(np.int32).reshape(-1, LANES))
        if not (lucky := primes[lanes.UNLUCKY :][:LANES] == 0).all():
            image = Image(image.primes[lucky], image.residues[:, lucky])
        return image._replace(pivots=tuple(pivots.tolist()))

    def _together(self, images: Sequence[Image]) -> tuple[Integers, list[Integers]]:
        """The primes and residues with the earliest pivots: an unlucky prime can only delay one."""
        pivots = min((image.pivots for image in images if len(image.primes)), default=None)
        kept = [image for image in images if image.pivots == pivots and len(image.primes)]
        primes = np.concatenate([np.zeros(0, np.int64), *(image.primes for image in kept)])
        return primes, [image.residues for image in kept]

    def reconstruct(
        self, images: Sequence[Image], slack: int, spread: Spread = map
    ) -> Guess | None:
        return remainders.reconstruct(*self._together(images), slack, spread, self._hint)

    def reconstruct_steps(
        self, images: Sequence[Image], slacks: Sequence[int], spread: Spread
    ) -> list[Guess] | None:
        return remainders.reconstruct_groups(*self._together(images), slacks, spread)

    def elements(
        self, numerators: Sequence[Integer], denominator: Integer, spread: Spread = map
    ) -> list[Quaternion]:
        return self._order.quotients(numerators, denominator, spread)
