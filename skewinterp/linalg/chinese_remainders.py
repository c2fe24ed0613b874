"""Primes below 2^26, and the way from residues modulo many of them to a vector of rationals.

A product of two such residues is exact in a double, so NumPy and compiled kernels can work modulo
many primes at once. With M the product of the primes, the Chinese remainder theorem gives

    x ≡ Σ (x_p·u_p mod p)·M/p  (mod M),   where u_p is the inverse of M/p modulo p.

For a group of primes and many x, this sum is one product of matrices. The groups are then merged
along a tree of products. `reconstruct` also finds the common denominator of the rationals.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate

import gmpy2
import numpy as np
from numpy.typing import NDArray

from skewinterp import tuning
from skewinterp.errors import LimitError
from skewinterp.linalg.reconstruction import (
    LARGE_QUOTIENT_BITS,
    Guess,
    TaskMap,
    complete_denominator,
    releasing_gil,
    symmetric_residues,
    task_slices,
)

Integers = NDArray[np.int32 | np.int64]

PRIME_BITS = 26

_INTERVAL = 4096
"""Primes come in numbered intervals of this width, so that any worker can find its own."""

INTERVALS = (2**PRIME_BITS - 2**16) // _INTERVAL

_GROUP = 256
"""The primes that one product of matrices combines. Its sums stay below 2^53."""

_CHECKSUMS = 6
"""All of so many random sums lose a factor q of the denominator with a chance of about q⁻⁶."""


def interval_numbers(rounds: int = 1) -> Iterator[int]:
    """0, 1, 2, …, for so many `rounds` through all intervals; then `LimitError` is raised."""
    yield from range(rounds * INTERVALS)
    raise LimitError("the exact answer needs more primes than there are below 2^26; use floats")


def primes_in(interval: int) -> Iterator[int]:
    """The primes of an interval, in falling order. Intervals are numbered from 2^26 downwards."""
    p = top = 2**PRIME_BITS - interval * _INTERVAL
    while (p := int(gmpy2.prev_prime(p))) > top - _INTERVAL:
        yield p


def _product_tree(moduli: list[int]) -> list[list[int]]:
    """Levels of products of neighbours, from the `moduli` up to their product."""
    levels = [moduli]
    while len(last := levels[-1]) > 1:
        products = [m * n for m, n in zip(last[::2], last[1::2], strict=False)]
        levels.append(products + last[2 * len(products) :])
    return levels


@lru_cache(maxsize=256)
class _Group:
    """Some primes, each with the number that is 1 modulo it and 0 modulo the others.

    These numbers are the rows of a matrix, in digits of 16 bits with room for carries: first the
    digits at even positions, then those at odd ones.
    """

    def __init__(self, primes: tuple[int, ...]) -> None:
        (self.modulus,) = _product_tree(list(map(gmpy2.mpz, primes)))[-1]
        columns = tuning.SERIAL_BLAS_SHAPE[1]
        length = math.ceil((self.modulus.bit_length() + 40) / (16 * columns)) * 2 * columns
        cofactors = ((self.modulus // p, p) for p in primes)
        numbers = ((c * gmpy2.invert(c % p, p)).to_bytes(length, "little") for c, p in cofactors)
        digits = np.frombuffer(b"".join(numbers), "<u2").reshape(len(primes), -1)
        self._digits = np.hstack([digits[:, ::2], digits[:, 1::2]])

    def combine(self, residues: NDArray[np.float64]) -> list[int]:
        """For each row of positive `residues` below 2^27, an integer that has them."""
        (count, primes), (rows, columns) = residues.shape, tuning.SERIAL_BLAS_SHAPE
        tiles = self._digits.reshape(primes, -1, columns).swapaxes(0, 1).astype(float, order="C")
        padded = np.vstack([residues, np.zeros((-count % rows, primes))])
        sums = (padded.reshape(-1, 1, rows, primes) @ tiles).swapaxes(1, 2)
        halves = sums.astype(np.int64, order="C").reshape(len(padded), 2, -1)[:count]
        words = (halves[:, 0] + ((halves[:, 1] & 0xFFFF) << 16)).ravel()
        words[1:] += (halves[:, 1] >> 16).ravel()[:-1]
        while (carries := words >> 32).any():
            words &= 0xFFFFFFFF
            words[1:] += carries[:-1]
        data, length = words.astype("<u4").tobytes(), 4 * len(words) // count
        starts = range(0, len(data), length)
        return [gmpy2.mpz.from_bytes(data[n : n + length], "little") for n in starts]


class ChineseRemainders:
    """The Chinese remainder theorem for these `primes`, with results multiplied by `factor`.

    >>> ChineseRemainders([101, 103])(np.array([[1, 102], [100, 102]]))
    [mpz(102), mpz(-1)]
    """

    def __init__(self, primes: Sequence[int], factor: int = 1) -> None:
        self._primes = np.array(primes, np.int32)
        levels = _product_tree([group.modulus for group in self._groups()])
        (self.modulus,) = levels[-1]
        # Modulo each node of the tree: the factor, and the product of all other primes.
        known = [(gmpy2.mpz(factor) % self.modulus, 1)]
        for level in levels[-2::-1]:
            siblings = [*level, 1]
            known = [
                (known[n // 2][0] % m, known[n // 2][1] % m * siblings[n ^ 1] % m)
                for n, m in enumerate(level)
            ]
        units = [gmpy2.divm(*pair, m) for pair, m in zip(known, levels[0], strict=True)]
        self._units = np.array([int(units[n // _GROUP] % p) for n, p in enumerate(primes)], float)

    def _groups(self) -> list[_Group]:
        primes = self._primes.tolist()
        return [_Group(tuple(primes[n : n + _GROUP])) for n in range(0, len(primes), _GROUP)]

    def __call__(self, residues: Integers) -> list[int]:
        """For each row of `residues`, the integer of least absolute value that it stands for."""
        groups, primes, columns = self._groups(), self._primes.astype(float), []
        for n, group in enumerate(groups):
            own = slice(n * _GROUP, (n + 1) * _GROUP)
            scaled = residues[:, own] * self._units[own]
            scaled -= primes[own] * (np.rint(scaled * (1 / primes[own])) - 1)
            columns.append(group.combine(scaled))
        for level in _product_tree([group.modulus for group in groups])[:-1]:
            with releasing_gil(level[0].bit_length()):
                couples = zip(columns[::2], columns[1::2], level[::2], level[1::2], strict=False)
                merged = [
                    [x * n + y * m for x, y in zip(low, high, strict=True)]
                    for low, high, m, n in couples
                ]
            columns = merged + columns[2 * len(merged) :]
        return symmetric_residues(columns[0], self.modulus)


class Image:
    """A vector of rationals modulo a block of primes.

    Attributes:
        primes: The primes that were not seen to be unlucky.
        residues: A row for each entry of the vector, and a column for each prime.
        profile: What an unlucky prime may increase, such as the degree of a gcd.
        checksums: A few random sums of the rows, with the same weights in all images of this size.
    """

    def __init__(self, primes: Integers, residues: Integers, profile: Iterable[int] = ()) -> None:
        self.primes, self.residues, self.profile = primes, residues, tuple(map(int, profile))
        # A matrix product of this size would make BLAS start threads.
        sums = np.einsum("ij,jk->ik", _weights(len(residues)), residues.astype(float))
        self.checksums = sums.astype(np.int64) % primes


@lru_cache(maxsize=4)
def _weights(count: int) -> NDArray[np.float64]:
    """Random weights, small enough for a sum of `count` residues to be exact in a double."""
    draw = np.random.default_rng(count)
    return draw.integers(1, 2**PRIME_BITS // count + 2, (_CHECKSUMS, count)).astype(float)


def lucky_images(images: Sequence[Image]) -> list[Image]:
    """The images with the least profile. The others are known to be wrong."""
    least = min((image.profile for image in images if len(image.primes)), default=None)
    return [image for image in images if image.profile == least and len(image.primes)]


def _denominator(
    margin: int, checksums: tuple[Integers, Integers]
) -> tuple[int, ChineseRemainders, int] | None:
    """The denominator of the checksums, the way to the numerators, and how many primes it uses."""
    primes, residues = checksums
    crt = ChineseRemainders(primes.tolist())
    start = crt(residues), 1, crt.modulus
    if not (guess := complete_denominator(start, max(margin, LARGE_QUOTIENT_BITS))):
        return None
    denominator, largest = guess[1], max(map(abs, guess[0]))
    bits = max(denominator, largest).bit_length() + margin + 2 * LARGE_QUOTIENT_BITS
    # The bits grow with the primes, so that misleading checksums can only delay the answer.
    used = primes[: np.searchsorted(np.log2(primes).cumsum(), max(bits, len(primes))) + 1]
    return denominator, ChineseRemainders(used.tolist(), denominator), len(used)


def reconstruct(images: Sequence[Image], margin: int, run: TaskMap = map) -> Guess | None:
    """Guess the vector, with numbers `margin` bits shorter than the modulus; or return `None`.

    The checksums give the common denominator. The numerators then need only half of the primes.
    """
    images = lucky_images(images)
    starts = list(accumulate((len(image.primes) for image in images), initial=0))
    if PRIME_BITS * starts.pop() < margin:
        return None
    checksums = np.hstack([x.primes for x in images]), np.hstack([x.checksums for x in images])
    (found,) = run(partial(_denominator, margin), [checksums])
    if found is None:
        return None
    denominator, crt, used = found
    blocks = [x.residues[:, : used - k] for x, k in zip(images, starts, strict=True) if k < used]
    slices = task_slices(len(blocks[0]), PRIME_BITS * used)
    parts = run(crt, [np.hstack([block[rows] for block in blocks]) for rows in slices])
    numerators = [n for part in parts for n in part]
    return complete_denominator((numerators, denominator, crt.modulus), margin)
