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
from skewinterp.rings.quaternions.rationals.goals import GOALS, Peeled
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
        elements = lanes.zeros(self.size, WIDTH)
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
        heights = (max(map(abs, order.cleared(a))).bit_length() for a in nodes)
        self._bits = 2.5 * n**0.8 * sum(heights) + 1700
        self._ask("solutions", [[*(c.value for c in conditions), *(p.shift for p in pairs)]], ())

    def _ask(
        self, goal: Goal, data: Sequence[Sequence[Quaternion]], like: Sequence[Quaternion]
    ) -> None:
        n = self._nodes.size
        places = [*range(n), *(n + k for k in self._sorted)]
        self._goal = goal
        self._data = _packed(self._order, [own[k] for own in data for k in places])
        self._live = np.full((len(data), len(places)), self._layout[2].max() >= 0)
        self._live.flat[self._data.places] = True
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
        constants = prime_block(a, b, self._order.units, block)
        primes = lanes.zeros(len(constants))
        primes[:] = constants
        order = np.array([position for position, _ in schedule])
        nodes = self._nodes.modulo(primes)
        data = self._data.modulo(primes).reshape(*self._live.shape, WIDTH)
        space, live = lanes.zeros(len(order) + 3, WIDTH), self._live.copy()
        kernels.peel_all(nodes, data, live, self._layout, self._pairs, order, space, primes)

        rows, pivots = GOALS[self._goal](Peeled(nodes, data, self._layout[1], order, primes))
        moduli, residues = (
            primes[:LANES].astype(np.int64),
            rows[:, ::-1].astype(np.int32, order="C"),
        )
        lucky = primes[lanes.UNLUCKY :][:LANES] == 0
        own = slice(None) if lucky.all() else lucky
        return Image(moduli[own], residues.reshape(-1, LANES)[:, own], tuple(map(int, pivots)))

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
