"""Rational numbers from their residues: lifting, Chinese remainders and rational reconstruction.

To *lift* a computation over ℚ is to run it modulo more and more primes, until a guess of the
answer passes a test. Newton's pass and Euclid's algorithm both take their primes in `batches`.

The primes lie below 2^26. A product of two such residues is exact in a double, so NumPy and
compiled kernels can work modulo many primes at once. With M their product,

    x ≡ Σ (x_p·u_p mod p)·M/p  (mod M),   where u_p is the inverse of M/p modulo p.

A fraction n/d is found from its residue x by Euclid's algorithm on M and x. If |n|·d is far below
M, then n is the remainder that comes just before an unusually large quotient (Monagan, Maximal
quotient rational reconstruction, ISSAC 2004).

The integers here are Python's or gmpy2's; both are annotated as `int`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import lru_cache, partial, reduce
from itertools import accumulate
from typing import Protocol, TypeVar

from skewinterp import tuning
from skewinterp.errors import LimitError
from skewinterp.lazy import Doubles, Integers, gmpy2, np

A = TypeVar("A")
B = TypeVar("B")

Guess = tuple[list[int], int, int]
"""(numerators, denominator, modulus), with numerators ≡ denominator·residues."""

LARGE_QUOTIENT_BITS = 40
"""The length of a quotient that Euclid's algorithm is unlikely to meet by chance."""

PRIME_BITS = 26

_INTERVAL = 4096
"""Primes come in numbered intervals of this width, so that any worker can find its own."""

INTERVALS = (2**PRIME_BITS - 2**16) // _INTERVAL

_GROUP = 256
"""The primes that one product of matrices combines. Its sums stay below 2^53."""

_CHECKSUMS = 6
"""The number of random sums of a vector's entries from which its denominator is found. A prime q
of that denominator cancels in all of them with a probability of about q⁻⁶."""


class TaskMap(Protocol):
    """`map`, or a version that runs on other workers. The function and the items must pickle."""

    def __call__(self, function: Callable[[A], B], items: Sequence[A], /) -> Iterable[B]: ...


def _task_slices(count: int, bits: int) -> list[slice]:
    """Cut `count` numbers, each of so many `bits`, into tasks of about equal size."""
    numbers, least, most = tuning.TASK_SIZE
    size = max(min(numbers, most // bits), least // bits, 4)
    size = math.ceil(count / max(round(count / size), 1))
    return [slice(start, start + size) for start in range(0, count, size or 1)]


def _releasing_gil(bits: int) -> AbstractContextManager[object]:
    """A fresh gmpy2 context, in which other threads may run during arithmetic on long numbers."""
    context: AbstractContextManager[object]
    context = gmpy2.context(allow_release_gil=bits > tuning.RELEASE_GIL_BITS)
    return context


def interval_numbers(rounds: int = 1) -> Iterator[int]:
    """0, 1, 2, …, for so many `rounds` through all intervals; then `LimitError` is raised."""
    yield from range(rounds * INTERVALS)
    raise LimitError("the exact answer needs more primes than there are below 2^26; use floats")


def primes_in(interval: int) -> Iterator[int]:
    """The primes of an interval, in falling order. Intervals are numbered from 2^26 downwards."""
    p = top = 2**PRIME_BITS - interval * _INTERVAL
    while (p := int(gmpy2.prev_prime(p))) > top - _INTERVAL:
        yield p


def batches(estimate: int, ratio: float = tuning.LIFTING_RATIO) -> Iterator[int]:
    """How many further blocks of primes to take before each attempt at the answer, without end.

    A usual answer takes `estimate` blocks. Earlier attempts, at estimate/ratioᵏ blocks, find a
    small one soon.
    """
    done = 1
    yield done
    while True:
        total = estimate if done < estimate else math.ceil(tuning.LIFTING_OVERRUN * done)
        while total / ratio > done + 1:
            total = math.floor(total / ratio + 0.5)
        yield total - done
        done = total


def _short_euclid(r: int, s: int, floor: int) -> tuple[int, int, int, int]:
    """`_euclid` for short numbers.

    Each cofactor is kept in `room` extra low bits of its remainder, so that a step is one division.
    """
    room = max(r.bit_length() - floor, 0) + 26
    r, s = r << room, (s << room) + 1
    while s.bit_length() > floor + room and s > r >> LARGE_QUOTIENT_BITS - 8:
        bound = s >> 24  # While s falls by less than this, no quotient is large.
        while s > bound:
            r, s = s, r % s
    half = 1 << room - 1
    high, low = (r + half) >> room, (s + half) >> room
    return high, low, r - (high << room), s - (low << room)


def _euclid(r: int, s: int, floor: int) -> tuple[int, int, int, int]:
    """Run Euclid's algorithm until s has about `floor` bits, or the next quotient is large.

    The result is (r, s, t, u), where the new r and s are t and u times the old s, modulo the old
    r. Runs of small quotients are found from the leading bits alone, by Lehmer's method applied
    recursively.
    """
    window = tuning.LEHMER_WINDOW_BITS
    if floor and r.bit_length() <= window:
        return _short_euclid(r, s, floor)
    t, u = 0, 1
    while s.bit_length() > floor and r.bit_length() - s.bit_length() < LARGE_QUOTIENT_BITS:
        shift = max(r.bit_length() - max((r.bit_length() - floor) // 2, window), 0)
        top, bottom = r >> shift, s >> shift
        reliable = top.bit_length() // 2 + LARGE_QUOTIENT_BITS + 24
        high, low, b, d = _euclid(top, bottom, max(reliable, floor - shift))
        if b:
            a, c = (high - b * bottom) // top, (low - d * bottom) // top
        else:  # The leading bits gave no quotient, so take one step on the whole numbers.
            a, b, c, d = 0, 1, 1, -(r // s)
        r, s, t, u = a * r + b * s, c * r + d * s, a * t + b * u, c * t + d * u
        if r < 0:
            r, t = -r, -t
        if s < 0:
            s, u = -s, -u
        if s > r:
            r, s, t, u = s, r, u, t
    return r, s, t, u


def fraction_from_residue(x: int, modulus: int) -> tuple[int, int] | None:
    """(n, d) with n ≡ d·x, d > 0 and |n|·d far below the modulus; `None` if there is none.

    >>> fraction_from_residue(-22 * pow(7, -1, 10**30), 10**30)
    (-22, 7)
    """
    r, s, _, u = _euclid(modulus, x % modulus, 0)
    if r.bit_length() - s.bit_length() < LARGE_QUOTIENT_BITS:
        return None
    return (s, u) if u > 0 else (-s, -u)


def symmetric_residues(numbers: Iterable[int], modulus: int) -> list[int]:
    """The residues of least absolute value."""
    half = modulus >> 1
    return [(x + half) % modulus - half for x in numbers]


def complete_denominator(guess: Guess, margin: int) -> Guess | None:
    """Enlarge the denominator until all numerators are `margin` bits shorter than the modulus.

    A numerator that is too long is itself the residue of a fraction, whose denominator is still
    missing. The result is `None` if the modulus is too small to show that fraction.
    """
    numerators, denominator, modulus = guess
    while (largest := max(numerators, key=abs)).bit_length() + margin >= modulus.bit_length():
        _, missing = fraction_from_residue(largest, modulus) or (0, 1)
        denominator *= missing
        if missing == 1 or denominator >= modulus:
            return None
        numerators = symmetric_residues([n * missing for n in numerators], modulus)
    return numerators, denominator, modulus


@lru_cache(maxsize=256)
class _Group:
    """Some primes, each with the number that is 1 modulo it and 0 modulo the others.

    These numbers are the rows of a matrix, in digits of 16 bits with room for carries. So the sums
    for many x are one product of matrices.
    """

    def __init__(self, primes: tuple[int, ...]) -> None:
        self.modulus, columns = math.prod(map(gmpy2.mpz, primes)), tuning.SERIAL_BLAS_SHAPE[1]
        length = math.ceil((self.modulus.bit_length() + 40) / (16 * columns)) * 2 * columns
        cofactors = ((self.modulus // p, p) for p in primes)
        numbers = ((c * gmpy2.invert(c % p, p)).to_bytes(length, "little") for c, p in cofactors)
        self._digits = np.frombuffer(b"".join(numbers), "<u2").reshape(len(primes), -1)

    def combine(self, residues: Doubles) -> list[int]:
        """For each row of positive `residues` below 2^27, an integer that is congruent to them."""
        (count, primes), (rows, columns) = residues.shape, tuning.SERIAL_BLAS_SHAPE
        tiles = self._digits.reshape(primes, -1, columns).swapaxes(0, 1).astype(float, order="C")
        padded = np.vstack([residues, np.zeros((-count % rows, primes))])
        sums = (padded.reshape(-1, 1, rows, primes) @ tiles).swapaxes(1, 2).astype("<i8", order="C")
        # The sums are digits in base 2^16 without carries. Pair them into digits in base 2^32.
        even, odd = sums.reshape(-1, 2).T
        words = even + ((odd & 0xFFFF) << 16)
        words[1:] += odd[:-1] >> 16
        # These overlap, but those in even places form a number in base 2^64, and so do the others.
        low, high = (gmpy2.mpz.from_bytes(words[k::2].tobytes(), "little") for k in (0, 1))
        return list(gmpy2.unpack(low + (high << 32), 16 * self._digits.shape[1]))


class ChineseRemainders:
    """The Chinese remainder theorem for these `primes`, with results multiplied by `factor`.

    >>> ChineseRemainders([101, 103])(np.array([[1, 102], [100, 102]]))
    [mpz(102), mpz(-1)]
    """

    def __init__(self, primes: Sequence[int], factor: int = 1) -> None:
        self._starts = range(0, len(primes), _GROUP)
        moduli = [_Group(tuple(primes[n : n + _GROUP])).modulus for n in self._starts]
        self.primes, self.modulus = np.array(primes, np.int32), math.prod(moduli)
        units = [gmpy2.divm(factor % m, self.modulus // m % m, m) for m in moduli]
        self._units = np.array([int(units[n // _GROUP] % p) for n, p in enumerate(primes)], float)

    def __call__(self, residues: Integers) -> list[int]:
        """For each row of `residues`, the integer of least absolute value that it stands for."""
        return symmetric_residues(*self._sums(residues, self._starts))

    def _sums(self, residues: Integers, starts: range) -> tuple[list[int], int]:
        """Σ (x_p·u_p mod p)·m/p for each row, and m, the product of the groups at `starts`."""
        if half := len(starts) // 2:
            low, m = self._sums(residues, starts[:half])
            high, n = self._sums(residues, starts[half:])
            with _releasing_gil(m.bit_length()):
                return [x * n + y * m for x, y in zip(low, high, strict=True)], m * n
        own = slice(starts[0], starts[0] + _GROUP)
        primes, scaled = self.primes[own], residues[:, own] * self._units[own]
        scaled -= primes * (np.rint(scaled * (1 / primes)) - 1)
        group = _Group(tuple(primes.tolist()))
        return group.combine(scaled), group.modulus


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
def _weights(count: int) -> Doubles:
    """Random weights, small enough for a sum of `count` residues to be exact in a double."""
    draw = np.random.default_rng(count)
    return draw.integers(1, 2**PRIME_BITS // count + 2, (_CHECKSUMS, count)).astype(float)


def _denominator(
    margin: int, checksums: tuple[Integers, Integers]
) -> tuple[int, ChineseRemainders] | None:
    """The denominator d of the checksums, and the map from an entry's first residues to d·entry."""
    primes, residues = checksums
    crt = ChineseRemainders(primes.tolist())
    start = crt(residues), 1, crt.modulus
    if not (guess := complete_denominator(start, max(margin, LARGE_QUOTIENT_BITS))):
        return None
    denominator, largest = guess[1], max(map(abs, guess[0]))
    bits = max(denominator, largest).bit_length() + margin + 2 * LARGE_QUOTIENT_BITS
    # The checksums may be far shorter than the entries. So at least one bit is taken for each
    # prime on hand, which lets a later attempt succeed.
    used = primes[: np.searchsorted(np.log2(primes).cumsum(), max(bits, len(primes))) + 1]
    return denominator, ChineseRemainders(used.tolist(), denominator)


def reconstruct(images: Sequence[Image], margin: int, run: TaskMap = map) -> Guess | None:
    """Guess the vector, with numbers `margin` bits shorter than the modulus; or return `None`.

    Only the images with the least profile count, since the others are known to be wrong. The
    checksums give the common denominator. The numerators then need only half of the primes.
    """
    least = min((image.profile for image in images if len(image.primes)), default=None)
    images = [image for image in images if image.profile == least and len(image.primes)]
    starts = list(accumulate((len(image.primes) for image in images), initial=0))
    if PRIME_BITS * starts.pop() < margin:
        return None
    checksums = np.hstack([x.primes for x in images]), np.hstack([x.checksums for x in images])
    (found,) = run(partial(_denominator, margin), [checksums])
    if found is None:
        return None
    denominator, crt = found
    used = len(crt.primes)
    blocks = [x.residues[:, : used - k] for x, k in zip(images, starts, strict=True) if k < used]
    slices = _task_slices(len(blocks[0]), PRIME_BITS * used)
    parts = run(crt, [np.hstack([block[rows] for block in blocks]) for rows in slices])
    numerators = [n for part in parts for n in part]
    return complete_denominator((numerators, denominator, crt.modulus), margin)


def _guess_groups(task: tuple[Integers, Integers, Sequence[int]]) -> list[Guess | None]:
    primes, residues, margins = task
    crt, size = ChineseRemainders(primes.tolist()), len(residues) // len(margins)
    numbers = crt(residues)
    groups = ((numbers[k : k + size], 1, crt.modulus) for k in range(0, len(numbers), size))
    return list(map(complete_denominator, groups, margins))


def reconstruct_groups(
    images: Sequence[Image], margins: Sequence[int], run: TaskMap
) -> list[Guess | None]:
    """A guess for each of some equal groups of entries, with its own denominator and margin.

    The margins rise, and the numbers are taken to rise with them: early groups use fewer primes.
    They are usually a fifth as long as their margin, so no attempt is made with much less room.
    """
    primes = np.hstack([image.primes for image in images])
    if PRIME_BITS * len(primes) < 1.25 * margins[-1]:
        return [None] * len(margins)
    residues, tasks = np.hstack([image.residues for image in images]), []
    size = len(residues) // len(margins)
    for start in range(0, len(margins), 8):
        own = margins[start : start + 8]
        used = len(primes) * own[-1] // margins[-1] + 8
        tasks.append((primes[:used], residues[size * start : size * (start + 8), :used], own))
    return [guess for guesses in run(_guess_groups, tasks) for guess in guesses]


def _gcds(modulus: int, numbers: Sequence[int]) -> list[int]:
    """The gcd of each number with the modulus.

    A modular product is cheaper than a gcd. So first take the gcd of the modulus with the product
    of all numbers. It is usually short, and every wanted gcd divides it.
    """
    if len(numbers) < 8 or modulus.bit_length() < tuning.BATCH_REDUCTION_BITS // 2:
        return [gmpy2.gcd(n, modulus) for n in numbers]
    with _releasing_gil(modulus.bit_length()):
        modulus = gmpy2.mpz(modulus)
        rests = [n % modulus for n in numbers]
        shared = gmpy2.gcd(reduce(lambda x, y: x * y % modulus, filter(None, rests), 1), modulus)
    size = len(rests) // 6
    found = [d for k in range(0, len(rests), size) for d in _gcds(shared, rests[k : k + size])]
    return [d if n else modulus for n, d in zip(rests, found, strict=True)]


def lowest_terms(
    numerators: Sequence[int], denominator: int, run: TaskMap = map
) -> Iterator[tuple[int, int]]:
    """Each numerator over the positive `denominator`, as two coprime integers."""
    parts = [numerators[own] for own in _task_slices(len(numerators), denominator.bit_length())]
    for part, gcds in zip(parts, run(partial(_gcds, denominator), parts), strict=True):
        denominators = {d: int(denominator // d) for d in set(gcds)}
        for n, d in zip(part, gcds, strict=True):
            yield n // d, denominators[d]
