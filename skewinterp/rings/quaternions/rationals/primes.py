"""Blocks of primes modulo which an algebra splits. A worker finds one from its number alone."""

import math
from functools import cache, lru_cache
from itertools import islice

import gmpy2
import numpy as np

from skewinterp.rings.quaternions.rationals.lanes import LANES, Doubles, Indices

_TOP, _WIDTH = 2**26, 4096
"""An interval of this width has about 114 primes modulo which a given number is a square."""

_INTERVALS = (_TOP - 2**16) // _WIDTH

BLOCKS = 2 * _INTERVALS
"""The first blocks take `LANES` primes from each interval, and the later ones what is left."""


def _root(a: int, p: int) -> int:
    """A square root of the square a modulo p, by Tonelli and Shanks."""
    twos = gmpy2.bit_scan1(p - 1)
    odd = p >> twos
    root, error = gmpy2.powmod(a, (odd + 1) // 2, p), gmpy2.powmod(a, odd, p)
    other = 2
    while gmpy2.jacobi(other, p) > 0:
        other += 1
    unit = gmpy2.powmod(other, odd, p)
    for k in range(twos - 2, -1, -1):
        if gmpy2.powmod(error, 1 << k, p) != 1:
            root, error = root * unit % p, error * unit * unit % p
        unit = unit * unit % p
    return int(root)


@cache
def _sieve() -> tuple[Indices, Indices, Indices]:
    """The primes q up to √`_TOP`; and for each multiple of one in an interval, its q and offset."""
    small = np.array([q for q in range(math.isqrt(_TOP)) if gmpy2.is_prime(q)])
    owners = np.repeat(np.arange(len(small)), _WIDTH // small + 1)
    return small, owners, (np.arange(len(owners)) - np.searchsorted(owners, owners)) * small[owners]


def _primes(start: int) -> list[int]:
    """Those of the interval from `start`, downwards."""
    small, owners, offsets = _sieve()
    free = np.ones(_WIDTH + 1, bool)
    free[np.minimum((-start % small)[owners] + offsets, _WIDTH)] = False
    primes: list[int] = (start + np.flatnonzero(free[:_WIDTH])[::-1]).tolist()
    return primes


@lru_cache(maxsize=2048)
def prime_block(a: int, b: int, units: tuple[int, ...], number: int) -> Doubles:
    """Primes modulo which a is a square, laid out as `lanes` wants.

    Coordinates come out multiplied by the `units`. Lanes for which no prime is left are unlucky.
    """
    turn, interval = divmod(number, _INTERVALS)
    found = (
        p for p in _primes(_TOP - (interval + 1) * _WIDTH) if gmpy2.jacobi(a, p) == 1 and b % p
    )
    columns = []
    for p in islice(found, turn * LANES, (turn + 1) * LANES):
        root = _root(a % p, p)
        inverses = int(gmpy2.invert(b, p)), int(gmpy2.invert(2 * root, p))
        columns.append((p, root, b % p, *inverses, 0, *[unit % p for unit in units]))
    columns += [(3, *[1] * 9)] * (LANES - len(columns))
    primes, roots, squares, over_b, over_root, unlucky, *factors = np.array(columns).T
    halves = [(primes + 1) // 2, over_root] * 2
    constants = np.vstack([roots, squares, over_b, unlucky, np.multiply(factors, halves)])
    block = np.vstack(
        [primes, 1 / primes, (constants + primes // 2) % primes - primes // 2]
    ).ravel()
    block.flags.writeable = False
    return block
