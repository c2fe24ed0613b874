"""From residues modulo many primes below 2^26 back to a vector of rationals."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import gmpy2
import numpy as np
from numpy.typing import NDArray

from skewinterp.linalg.ratios import (
    MARGIN,
    Guess,
    Integer,
    Spread,
    beside_other_threads,
    least,
    portions,
    settle,
)

Integers = NDArray[np.int32 | np.int64]

_LEAF = 256
"""The primes that one product of matrices combines. Its sums stay exact in doubles."""

_TILE = 16, 64
"""The shape of a product that is too small for BLAS to start threads, beside the caller's."""

_MIXTURES = 6
"""So many random sums of the rows seldom all lose the same factor of the denominator."""


class _Leaf(NamedTuple):
    """A modulus, and for each of its primes the number that is 1 modulo it and 0 modulo the rest.

    These are in 16-bit limbs, with room for carries: all the even limbs, then all the odd ones.
    """

    modulus: Integer
    limbs: NDArray[np.uint16]

    def combine(self, weights: NDArray[np.float64]) -> list[Integer]:
        """For each row of positive `weights` below 2^27, an integer with these residues."""
        (count, primes), (rows, columns) = weights.shape, _TILE
        tiles = self.limbs.reshape(primes, -1, columns).swapaxes(0, 1).astype(float, order="C")
        padded = np.vstack([weights, np.zeros((-count % rows, primes))])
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


def _tree(moduli: list[Integer]) -> list[list[Integer]]:
    """Levels of products of neighbours, from the `moduli` up to their product."""
    levels = [moduli]
    while len(last := levels[-1]) > 1:
        products = [m * n for m, n in zip(last[::2], last[1::2], strict=False)]
        levels.append(products + last[2 * len(products) :])
    return levels


@lru_cache(maxsize=256)
def _leaf(primes: tuple[int, ...]) -> _Leaf:
    (modulus,) = _tree(list(map(gmpy2.mpz, primes)))[-1]
    length = -(-(modulus.bit_length() + MARGIN) // (16 * _TILE[1])) * 2 * _TILE[1]
    cofactors = ((modulus // p, p) for p in primes)
    data = b"".join((c * gmpy2.invert(c % p, p)).to_bytes(length, "little") for c, p in cofactors)
    limbs = np.frombuffer(data, "<u2").reshape(len(primes), -1)
    return _Leaf(modulus, np.hstack([limbs[:, ::2], limbs[:, 1::2]]))


class Remainders:
    """The Chinese remainder theorem for these `primes`, with results multiplied by `factor`."""

    def __init__(self, primes: Sequence[int], factor: Integer = 1) -> None:
        self._primes = np.array(primes, np.int32)
        levels = _tree([leaf.modulus for leaf in self._leaves()])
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
        self._units = np.array([int(units[n // _LEAF] % p) for n, p in enumerate(primes)], np.int32)

    def _leaves(self) -> list[_Leaf]:
        primes = self._primes.tolist()
        return [_leaf(tuple(primes[n : n + _LEAF])) for n in range(0, len(primes), _LEAF)]

    def __call__(self, residues: Integers) -> list[Integer]:
        """For each row of `residues`, the least integer that is the factor times it."""
        leaves, primes, columns = self._leaves(), self._primes.astype(float), []
        for n, leaf in enumerate(leaves):
            own = slice(n * _LEAF, (n + 1) * _LEAF)
            weights = residues[:, own] * self._units[own].astype(float)
            weights -= primes[own] * (np.rint(weights * (1 / primes[own])) - 1)
            columns.append(leaf.combine(weights))
        for level in _tree([leaf.modulus for leaf in leaves])[:-1]:
            with beside_other_threads(level[0].bit_length()):
                couples = zip(columns[::2], columns[1::2], level[::2], level[1::2], strict=False)
                merged = [
                    [x * n + y * m for x, y in zip(low, high, strict=True)]
                    for low, high, m, n in couples
                ]
            columns = merged + columns[2 * len(merged) :]
        return least(columns[0], self.modulus)


def _enough(primes: Integers, bits: int) -> list[int]:
    """The first primes whose product has so many `bits`, or all."""
    kept: list[int] = primes[: np.searchsorted(np.cumsum(np.log2(primes)), bits) + 1].tolist()
    return kept


def _cut(blocks: Sequence[Integers], rows: slice, count: int) -> Integers:
    """Some `rows` of the first `count` columns of the `blocks`, side by side."""
    starts = accumulate((block.shape[1] for block in blocks), initial=0)
    own = zip(blocks, starts, strict=False)
    return np.hstack([block[rows, : count - start] for block, start in own if start < count])


def _denominator(
    slack: int, hint: Integer, problem: tuple[Integers, Integers]
) -> tuple[Integer, Remainders, int] | None:
    """The denominator of some mixtures, and how to find numerators from how many primes."""
    primes, mixtures = problem
    remainders = Remainders(primes.tolist(), hint)
    if not (guess := settle((remainders(mixtures), hint, remainders.modulus), max(slack, MARGIN))):
        return None
    content = gmpy2.gcd(guess[1], *guess[0])
    denominator, largest = guess[1] // content, max(map(abs, guess[0])) // content
    used = _enough(primes, max(denominator, largest).bit_length() + slack + 2 * MARGIN)
    return denominator, Remainders(used, denominator), len(used)


def reconstruct(
    primes: Integers,
    residues: Integers | list[Integers],
    slack: int,
    spread: Spread = map,
    hint: Integer = 1,
) -> Guess | None:
    """`Residues.reconstruct`, for a matrix with a column for each prime, or for blocks of one.

    A few mixtures of all rows give the common denominator. The numerators then need only about
    half of the primes; and so does the denominator, if a `hint` holds most of it.
    """
    if 26 * len(primes) < max(slack, hint.bit_length()):
        return None
    blocks = residues if isinstance(residues, list) else [residues]
    count, draw = len(blocks[0]), np.random.default_rng(len(primes))
    weights = draw.integers(1, 2**26 // count + 2, (_MIXTURES, count)).astype(float)
    mixtures = np.hstack([weights @ block for block in blocks]).astype(np.int64) % primes
    (found,) = spread(partial(_denominator, slack, hint), [(primes, mixtures)])
    if found is None:
        return None
    denominator, remainders, used = found
    parts = [_cut(blocks, rows, used) for rows in portions(count, 26 * used)]
    numerators = [n for part in spread(remainders, parts) for n in part]
    return settle((numerators, denominator, remainders.modulus), slack)


def _each(problem: tuple[list[int], Integers, Sequence[int]]) -> list[Guess | None]:
    primes, residues, slacks = problem
    remainders = Remainders(primes)
    numbers, size = remainders(residues), len(residues) // len(slacks)
    return [
        settle((numbers[n * size : (n + 1) * size], 1, remainders.modulus), slack)
        for n, slack in enumerate(slacks)
    ]


def reconstruct_groups(
    primes: Integers, blocks: list[Integers], slacks: Sequence[int], spread: Spread = map
) -> list[Guess] | None:
    """A guess for each of the equal groups of rows, with its own denominator and its own slack.

    The slacks rise, and the numbers are taken to rise with them: early groups use fewer primes.
    """
    if (ratio := float(np.log2(primes).sum()) / slacks[-1]) < 1:
        return None
    size, tasks = len(blocks[0]) // len(slacks), []
    for start in range(0, len(slacks), 8):
        own = slacks[start : start + 8]
        used = _enough(primes, round(ratio * own[-1]) + 4 * MARGIN)
        tasks.append((used, _cut(blocks, slice(size * start, size * (start + 8)), len(used)), own))
    guesses = [guess for part in spread(_each, tasks) for guess in part]
    return None if None in guesses else list(filter(None, guesses))
