"""A problem over rational quaternions, packed for the modular kernel."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
from flint import fmpz

from skewinterp.errors import LimitError
from skewinterp.linalg import remainders
from skewinterp.rings.quaternions.element import Quaternion
from skewinterp.rings.quaternions.rationals import kernels as kernel
from skewinterp.rings.quaternions.rationals.integral import Order
from skewinterp.rings.shortcuts import Condition, Pair, Schedule


@lru_cache(maxsize=256)
def prime_block(a: int, b: int, below: int) -> Any:
    """The next primes under `below` modulo which a is a square, laid out as the kernel wants."""
    import gmpy2

    columns = []
    for p in range((below - 2) | 1, 2**16, -2):
        if gmpy2.jacobi(a, p) == 1 and b % p and fmpz(p).is_prime():
            root = int(fmpz(a % p).sqrtmod(p))
            units = root, b, *(pow(x, -1, p) for x in (2, 2 * root, b))
            columns.append((p, 1 / p, *((x + p // 2) % p - p // 2 for x in units), 0))
            if len(columns) == kernel.LANES:
                return np.array(columns).T.flatten()
    raise LimitError("the exact answer needs more primes than there are below 2^26; use floats")


def _limbs(n: Any) -> Any:
    """Digits in base 2^16, highest first, each with the sign of n."""
    magnitude = abs(int(n))
    digits = np.frombuffer(magnitude.to_bytes((magnitude.bit_length() + 15) // 16 * 2), ">u2")
    return digits * (-1.0 if n < 0 else 1.0)


class QuaternionResidues:
    """The `Residues` of conditions in an algebra (a, b) over ℚ."""

    def __init__(
        self,
        order: Order,
        conditions: Sequence[Condition[Quaternion]],
        pairs: Sequence[Pair[Quaternion]],
    ) -> None:
        self._order = order
        elements = [c.node for c in conditions] + [c.value for c in conditions]
        integers = []
        for x in elements + [pair.shift for pair in pairs]:
            (numerators,), denominator = order.integral([x])
            integers += [*numerators, denominator]
        limbs = [(float(n),) if abs(n) < 2**16 else _limbs(n) for n in integers]
        self._arrays = (
            np.array([limb for number in limbs for limb in number]),
            np.array(list(accumulate(map(len, limbs)))),
            np.array([c.side == "right" for c in conditions], np.int64),
            np.array([pair[:2] for pair in pairs], np.int64).reshape(-1, 2),
        )
        n = len(conditions)
        heights = (max(map(abs, integers[k : k + 5])).bit_length() for k in range(0, 5 * n, 5))
        # Fitted to small integer nodes, whose answers lose many small factors.
        self.estimate = math.ceil(2.9 * n**0.8 * sum(heights) / (26 * kernel.LANES))

    def blocks(self) -> Iterator[Any]:
        below = 2**26
        while True:
            block = prime_block(*(self._order.squares or (-1, -1)), below)
            below = int(block[kernel.LANES - 1])
            yield block

    def solve(self, schedule: Schedule, block: Any) -> tuple[Any, Any]:
        order = np.array([(n, -1 if partner is None else partner) for n, partner in schedule])
        primes = block.copy()
        image = kernel.solve(*self._arrays, order, primes)
        lucky = primes[kernel.UNLUCKY :] == 0
        return primes[: kernel.LANES][lucky].astype(np.int64), image[:, lucky]

    def reconstruct(self, images: Sequence[Any], slack: int) -> tuple[list[Any], Any, Any] | None:
        primes, residues = map(np.hstack, zip(*images, strict=True))
        slack += max(self._order.coordinates([1] * 4)).bit_length()
        guess = remainders.reconstruct(primes, residues, slack)
        return guess and (self._order.coordinates(guess[0]), guess[1], guess[2])

    def elements(self, numerators: Sequence[Any], denominator: Any) -> list[Quaternion]:
        return self._order.quotients(numerators, denominator)
