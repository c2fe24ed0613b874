"""Blocks of primes modulo which an algebra splits. A worker finds one from its number alone."""

from functools import lru_cache
from itertools import islice

import gmpy2
import numpy as np

from skewinterp.rings.quaternions.rationals.lanes import LANES, Doubles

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
    unit = gmpy2.powmod(next(n for n in range(2, p) if gmpy2.jacobi(n, p) < 0), odd, p)
    for k in range(twos - 2, -1, -1):
        if gmpy2.powmod(error, 1 << k, p) != 1:
            root, error = root * unit % p, error * unit * unit % p
        unit = unit * unit % p
    return int(root)


@lru_cache(maxsize=2048)
def prime_block(a: int, b: int, units: tuple[int, ...], number: int) -> Doubles:
    """Primes modulo which a is a square, laid out as `lanes` wants.

    Coordinates come out multiplied by the `units`. Lanes for which no prime is left are unlucky.
    """
    turn, interval = divmod(number, _INTERVALS)
    odd = range(_TOP - 1 - interval * _WIDTH, _TOP - (interval + 1) * _WIDTH, -2)
    # GMP's test is that of Baillie and Pomerance, Selfridge and Wagstaff, right below 2^64.
    primes = (p for p in odd if gmpy2.jacobi(a, p) == 1 and b % p and gmpy2.is_prime(p, 1))
    columns = []
    for p in islice(primes, turn * LANES, (turn + 1) * LANES):
        root, half = _root(a % p, p), (p + 1) // 2
        halves = half, half * pow(root, -1, p)
        factors = (unit * halves[n % 2] for n, unit in enumerate(units))
        constants = root, b, pow(b, -1, p), 0, *factors
        columns.append((p, 1 / p, *((x + p // 2) % p - p // 2 for x in constants)))
    block = np.array(columns + [(3, 1 / 3, *[1] * 8)] * (LANES - len(columns))).T.flatten()
    block.flags.writeable = False
    return block
