"""Rational numbers from their residues: the driver of lifting, and rational reconstruction.

To *lift* a computation over ℚ is to run it modulo more and more primes, until a guess of the
answer passes a test. `lift` drives that, for Newton's pass and for Euclid's algorithm.

A fraction n/d is found from its residue x modulo M by Euclid's algorithm on M and x. If |n|·d is
far below M, then n is the remainder that comes just before an unusually large quotient (Monagan,
Maximal quotient rational reconstruction, ISSAC 2004).

The integers here are Python's or gmpy2's; both are annotated as `int`. This file loads no NumPy.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import partial, reduce
from typing import Protocol, TypeVar

from skewinterp import tuning

A = TypeVar("A")
B = TypeVar("B")

Guess = tuple[list[int], int, int]
"""(numerators, denominator, modulus), with numerators ≡ denominator·residues."""

LARGE_QUOTIENT_BITS = 40
"""The length of a quotient that Euclid's algorithm is unlikely to meet by chance."""


class TaskMap(Protocol):
    """`map`, or a version that runs on other workers. The function and the items must pickle."""

    def __call__(self, function: Callable[[A], B], items: Sequence[A], /) -> Iterable[B]: ...


def task_slices(count: int, bits: int) -> list[slice]:
    """Cut `count` numbers, each of so many `bits`, into tasks of about equal size."""
    numbers, least, most = tuning.TASK_SIZE
    size = max(min(numbers, most // bits), least // bits, 4)
    size = math.ceil(count / max(round(count / size), 1))
    return [slice(start, start + size) for start in range(0, count, size or 1)]


def releasing_gil(bits: int) -> AbstractContextManager[object]:
    """A fresh gmpy2 context, in which other threads may run during arithmetic on long numbers."""
    import gmpy2

    context: AbstractContextManager[object]
    context = gmpy2.context(allow_release_gil=bits > tuning.RELEASE_GIL_BITS)
    return context


def lift(
    solve: Callable[[int], Iterable[A]],
    recover: Callable[[list[A]], B | None],
    estimate: int,
    ratio: float = tuning.LIFTING_RATIO,
) -> B:
    """Collect *images*, results modulo blocks of primes, until the answer can be recovered.

    `solve(n)` gives the images for n further blocks, and `recover` gives the proved answer or
    `None`. A usual answer takes `estimate` blocks. Earlier attempts, at estimate/ratioᵏ blocks,
    find a small one soon.
    """
    images, done = list(solve(1)), 1
    while (answer := recover(images)) is None:
        total = estimate if done < estimate else math.ceil(tuning.LIFTING_OVERRUN * done)
        while total / ratio > done + 1:
            total = math.floor(total / ratio + 0.5)
        images += solve(total - done)
        done = total
    return answer


def _short_euclid(r: int, s: int, floor: int) -> tuple[int, int, int, int]:
    """`_euclid` for short numbers.

    Each cofactor is kept in the low bits of its remainder, so that a step is a single division.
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


def _gcds(numbers: Sequence[int], modulus: int) -> list[int]:
    """The gcd of each number with the modulus.

    A modular product is cheaper than a gcd. So first take the gcd of the modulus with the product
    of all numbers. It is usually short, and every wanted gcd divides it.
    """
    from gmpy2 import gcd, mpz

    if len(numbers) < 8 or modulus.bit_length() < tuning.BATCH_REDUCTION_BITS // 2:
        return [gcd(n, modulus) for n in numbers]
    with releasing_gil(modulus.bit_length()):
        modulus = mpz(modulus)
        rests = [n % modulus for n in numbers]
        shared = gcd(reduce(lambda x, y: x * y % modulus, filter(None, rests), 1), modulus)
    size = len(rests) // 6
    found = [d for k in range(0, len(rests), size) for d in _gcds(rests[k : k + size], shared)]
    return [d if n else modulus for n, d in zip(rests, found, strict=True)]


def _common_factors(denominator: int, numerators: Sequence[int]) -> tuple[int, list[int]]:
    """The gcd of the denominator with all numerators, and the further factor of each gcd."""
    from gmpy2 import gcd

    with releasing_gil(denominator.bit_length()):
        content = gcd(denominator, *numerators)
        if content > 1:
            denominator, numerators = denominator // content, [n // content for n in numerators]
    return content, _gcds(numerators, denominator)


def lowest_terms(
    numerators: Sequence[int], denominator: int, run: TaskMap = map
) -> Iterator[tuple[int, int]]:
    """Each numerator over the positive `denominator`, as two coprime integers."""
    parts = [numerators[own] for own in task_slices(len(numerators), denominator.bit_length())]
    results = run(partial(_common_factors, denominator), parts)
    for part, (content, factors) in zip(parts, results, strict=True):
        denominators = {d: int(denominator // (content * d)) for d in set(factors)}
        for n, d in zip(part, factors, strict=True):
            yield n // (content * d), denominators[d]
