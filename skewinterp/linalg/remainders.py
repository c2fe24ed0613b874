"""From residues modulo many primes back to a vector of rationals."""

import math
from typing import Any

import gmpy2
import numpy as np

_LEAF = 512
"""So many products of a 26-bit residue and a 16-bit limb have an exact sum in a double."""

_MARGIN = 40
"""The bits of a quotient that Euclid's algorithm is unlikely to meet by chance."""

_WINDOW = 600
"""The leading bits on which Lehmer's inner loop works."""


def _product(primes: list[int]) -> Any:
    half = len(primes) // 2
    return (
        gmpy2.mpz(math.prod(primes))
        if half < 16
        else _product(primes[:half]) * _product(primes[half:])
    )


def _combine(primes: list[int], residues: Any, modulus: Any, factor: Any) -> list[Any]:
    """For each row, some integer that is `factor` times its residues."""
    if len(primes) > _LEAF:
        half = len(primes) // 2
        m = _product(primes[:half])
        n = modulus // m
        low = _combine(primes[:half], residues[:, :half], m, gmpy2.divm(factor % m, n, m))
        high = _combine(primes[half:], residues[:, half:], n, gmpy2.divm(factor % n, m, n))
        return [x * n + y * m for x, y in zip(low, high, strict=True)]
    cofactors = [modulus // p for p in primes]
    units = [
        int(factor % p * gmpy2.invert(c % p, p) % p) for c, p in zip(cofactors, primes, strict=True)
    ]
    weights = residues * np.array(units) % np.array(primes)
    if len(weights) == 1:
        return [sum(map(gmpy2.mul, cofactors, weights[0].tolist()))]
    length = 8 * (modulus.bit_length() // 64 + 1)
    limbs = np.frombuffer(b"".join(c.to_bytes(length, "little") for c in cofactors), "<u2")
    sums = (weights.astype(float) @ limbs.reshape(len(primes), -1).astype(float)).astype("<u8")
    # Every fourth sum starts a new 64-bit word, so four long integers hold them all.
    return [
        sum(gmpy2.mpz.from_bytes(row[k::4].tobytes(), "little") << 16 * k for k in range(4))
        for row in sums
    ]


def chinese_remainders(primes: list[int], residues: Any, factor: Any = 1) -> tuple[list[Any], Any]:
    """For each row of `residues`, the least integer that is `factor` times it; and the modulus."""
    modulus = _product(primes)
    return _least(_combine(primes, residues, modulus, factor % modulus), modulus), modulus


def _least(numbers: list[Any], modulus: Any) -> list[Any]:
    half = modulus >> 1
    return [(x + half) % modulus - half for x in numbers]


def small_ratio(x: Any, modulus: Any) -> tuple[Any, Any] | None:
    """(n, d) with n ≡ d·x and |n|·d far below the modulus, if there is such a ratio.

    It shows as a large quotient in Euclid's algorithm (Monagan, ISSAC 2004). Lehmer's method
    takes the runs of small quotients on the leading bits alone.
    """
    one = gmpy2.mpz(1)
    large = one << (_MARGIN - 8)
    r, s, t, u = modulus, x % modulus, 0, 1  # r ≡ t·x and s ≡ u·x
    while s and r.bit_length() - s.bit_length() < _MARGIN:
        shift = max(r.bit_length() - _WINDOW, 0)
        top, bottom = high, low = r >> shift, s >> shift
        floor = one << (high.bit_length() // 2 + _MARGIN)
        b, d = 0, 1
        while low > floor and (q := high // low) < large:
            high, low, b, d = low, high - q * low, d, b - q * d
        if b:
            a, c = (high - b * bottom) // top, (low - d * bottom) // top
        else:
            a, b, c, d = 0, 1, 1, -(r // s)
        r, s, t, u = a * r + b * s, c * r + d * s, a * t + b * u, c * t + d * u
        if s < 0:
            s, u = -s, -u
        if s > r:
            r, s, t, u = s, r, u, t
    if r.bit_length() - s.bit_length() < _MARGIN:
        return None
    return (s, u) if u > 0 else (-s, -u)


def reconstruct(primes: Any, residues: Any, slack: int) -> tuple[list[Any], Any, Any] | None:
    """`Residues.reconstruct`, for a matrix with a column for each prime.

    One ratio, of a mixture of all rows, gives nearly all of the common denominator. The
    numerators then need only about half of the primes.
    """
    if 26 * len(primes) < slack:
        return None
    mixture = np.random.default_rng(len(primes)).integers(1, 2**16, len(residues)) @ residues
    (x,), modulus = chinese_remainders(primes.tolist(), mixture[np.newaxis] % primes)
    if not (ratio := small_ratio(x, modulus)):
        return None
    bits = max(map(gmpy2.bit_length, ratio)) + slack + 2 * _MARGIN
    used = int(np.searchsorted(np.cumsum(np.log2(primes)), bits)) + 1
    denominator = ratio[1]
    numerators, modulus = chinese_remainders(
        primes[:used].tolist(), residues[:, :used], denominator
    )
    # Small factors may have cancelled in the mixture.
    while (largest := max(numerators, key=abs)).bit_length() + slack >= modulus.bit_length():
        if not (ratio := small_ratio(largest, modulus)) or ratio[1] == 1:
            return None
        denominator *= ratio[1]
        if denominator >= modulus:
            return None
        numerators = _least([n * ratio[1] for n in numerators], modulus)
    return numerators, denominator, modulus
