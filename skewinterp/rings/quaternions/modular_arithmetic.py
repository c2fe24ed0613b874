"""Quaternions modulo a block of 26-bit primes, one prime to a lane.

Modulo a prime where a is a square, the algebra (a, b) is the 2×2 matrices: a product takes 8
multiplications, the conjugate is the adjugate and the norm is the determinant. Residues are
doubles in about [-p/2, p/2], so a sum of up to seven products of them is exact. An element is a
vector of its four entries, `LANES` residues each; the kernels change their first argument.

Numba renews a cached kernel only when its own file changes: after an edit here, clear the cache.
"""

import math
from functools import cache, lru_cache
from itertools import islice

import gmpy2
import numpy as np
from numpy.typing import NDArray

from skewinterp.rings.jit import inlined, kernel

Doubles = NDArray[np.float64]
Indices = NDArray[np.int64]
M = tuple[float, float, float, float]

LANES = 64
WIDTH = 4 * LANES
PRIME, RECIPROCAL, ROOT, B, OVER_B, UNLUCKY, UNITS = (LANES * n for n in range(7))
"""Offsets in a block of primes: p, 1/p, √a, b, 1/b, 1 for a zero divisor met, and the four
factors that turn sums and differences of entries into coordinates."""


def zeros(*shape: int) -> Doubles:
    """An array that begins on a cache line, so that no SIMD access straddles two."""
    size = math.prod(shape)
    space = np.zeros(size + 7)
    return space[-space.ctypes.data % 64 // 8 :][:size].reshape(shape)


@inlined
def _get(x: Doubles, at: int) -> M:
    return x[at], x[at + LANES], x[at + 2 * LANES], x[at + 3 * LANES]


@inlined
def _mod(x: float, primes: Doubles, lane: int) -> float:
    reduced: float = x - primes[PRIME + lane] * np.rint(x * primes[RECIPROCAL + lane])
    return reduced


@inlined
def _put(x: Doubles, lane: int, m: M, primes: Doubles) -> None:
    """Reduce and store."""
    p, q = _mod(m[0], primes, lane), _mod(m[1], primes, lane)
    r, s = _mod(m[2], primes, lane), _mod(m[3], primes, lane)
    x[lane], x[lane + LANES], x[lane + 2 * LANES], x[lane + 3 * LANES] = p, q, r, s


@inlined
def _mul(p: M, q: M) -> M:
    return (
        p[0] * q[0] + p[1] * q[2],
        p[0] * q[1] + p[1] * q[3],
        p[2] * q[0] + p[3] * q[2],
        p[2] * q[1] + p[3] * q[3],
    )


@inlined
def _sub(p: M, q: M) -> M:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]


@kernel
def multiply(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← p·q."""
    for lane in range(LANES):
        _put(x, lane, _mul(_get(p, lane), _get(q, lane)), primes)


@inlined
def take(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← x - p·q."""
    for lane in range(LANES):
        _put(x, lane, _sub(_get(x, lane), _mul(_get(p, lane), _get(q, lane))), primes)


@inlined
def sweep(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← p·x - x·q."""
    for lane in range(LANES):
        old = _get(x, lane)
        _put(x, lane, _sub(_mul(_get(p, lane), old), _mul(old, _get(q, lane))), primes)


@kernel
def add(x: Doubles, p: Doubles, primes: Doubles) -> None:
    """x ← x + p."""
    for lane in range(LANES):
        a, b = _get(x, lane), _get(p, lane)
        _put(x, lane, (a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]), primes)


@kernel
def assign(x: Doubles, p: Doubles, conjugate: bool) -> None:
    """x ← p, or x ← p̄."""
    for lane in range(LANES):
        a, b, c, d = _get(p, lane)
        a, b, c, d = (d, -b, -c, a) if conjugate else (a, b, c, d)
        x[lane], x[lane + LANES], x[lane + 2 * LANES], x[lane + 3 * LANES] = a, b, c, d


@kernel
def _reciprocals(x: Doubles, primes: Doubles) -> Doubles:
    """x^(p-2), for one scalar in each lane. A lane with x = 0 is marked unlucky."""
    result = np.empty(LANES)
    for lane in range(LANES):
        result[lane] = 1.0
        if x[lane] == 0.0:
            primes[UNLUCKY + lane] = 1.0
    for bit in range(25, -1, -1):
        for lane in range(LANES):
            square = _mod(result[lane] * result[lane], primes, lane)
            odd = np.int32(primes[PRIME + lane] - 2) >> bit & 1
            result[lane] = _mod(square * (x[lane] if odd else 1.0), primes, lane)
    return result


@kernel
def invert(x: Doubles, p: Doubles, primes: Doubles) -> None:
    """x ← p⁻¹."""
    for lane in range(LANES):
        a, b, c, d = _get(p, lane)
        x[lane] = _mod(a * d - b * c, primes, lane)
    factors = _reciprocals(x, primes)
    for lane in range(LANES):
        (a, b, c, d), s = _get(p, lane), factors[lane]
        _put(x, lane, (d * s, -b * s, -c * s, a * s), primes)


@kernel
def read(data: Doubles, places: Indices, limbs: Doubles, ends: Indices, primes: Doubles) -> None:
    """Fill the `places` of `data`. Each has five integers, in limbs; the last divides."""
    parts, start = np.empty(5 * LANES), 0
    for n in range(len(places)):
        for m in range(5):
            part, end = parts[m * LANES :], ends[5 * n + m]
            whole = end == start + 1 and limbs[start] == 1
            for lane in range(LANES):
                part[lane] = 0.0
            for k in range(start, end):
                limb = limbs[k]
                for lane in range(LANES):
                    part[lane] = _mod(part[lane] * 65536.0 + limb, primes, lane)
            start = end
        factors, row = part if whole else _reciprocals(part, primes), data[places[n]]
        for lane in range(LANES):
            (w, x, y, z), s = _get(parts, lane), factors[lane]
            root = _mod(s * primes[ROOT + lane], primes, lane)
            w, x, y, z = w * s, x * root, y * s, z * root
            upper = primes[B + lane] * _mod(y + z, primes, lane)
            _put(row, lane, (w + x, upper, y - z, w - x), primes)


@kernel
def to_coordinates(elements: Doubles, primes: Doubles) -> None:
    """Turn each matrix into the four coordinates of its quaternion, the last one first."""
    for n in range(len(elements)):
        x = elements[n]
        for lane in range(LANES):
            (p, q, r, s), (one, i, j, k) = _get(x, lane), _get(primes, UNITS + lane)
            q = _mod(q * primes[OVER_B + lane], primes, lane)
            _put(x, lane, ((q - r) * k, (q + r) * j, (p - s) * i, (p + s) * one), primes)


@inlined
def _clear(row: Doubles, pivot: Doubles, column: int, factors: Doubles, primes: Doubles) -> None:
    """Subtract the multiple of `pivot`, which begins with 1 in `column`, that leaves 0 there."""
    for lane in range(LANES):
        factors[lane] = row[column, lane]
    for k in range(column, len(row)):
        x, y = row[k], pivot[k]
        for lane in range(LANES):
            x[lane] = _mod(x[lane] - factors[lane] * y[lane], primes, lane)


@kernel
def eliminate(rows: Doubles, pivots: Indices, primes: Doubles) -> None:
    """Bring the first len(`pivots`) rows of scalars to echelon form, and reduce the others by them.

    The pivot is the one that most lanes have; the others are unlucky.
    """
    done, factors = 0, np.empty(LANES)
    for column in range(rows.shape[1]):
        best, most = done, 0
        for n in range(done, len(pivots)):
            count = 0
            for lane in range(LANES):
                count += rows[n, column, lane] != 0.0 and primes[UNLUCKY + lane] == 0.0
            if count > most:
                best, most = n, count
        if not most:
            continue
        pivot, other = rows[done], rows[best]
        inverse = _reciprocals(other[column], primes)
        for k in range(column, len(pivot)):
            for lane in range(LANES):
                scaled = _mod(other[k, lane] * inverse[lane], primes, lane)
                other[k, lane] = pivot[k, lane]
                pivot[k, lane] = scaled
        for n in range(done + 1, len(rows)):
            _clear(rows[n], pivot, column, factors, primes)
        pivots[done] = column
        done += 1


@kernel
def reduce_rows(rows: Doubles, chosen: Indices, pivots: Indices, primes: Doubles) -> None:
    """Reduce the `chosen` rows of an echelon form by those below them."""
    factors = np.empty(LANES)
    for n in chosen:
        for m in range(n + 1, len(pivots)):
            _clear(rows[n], rows[m], pivots[m], factors, primes)


@kernel
def combine(total: Doubles, factors: Doubles, rows: Doubles, primes: Doubles) -> None:
    """total ← total + Σ factor·row, for rows of scalars."""
    for n in range(len(rows)):
        factor = factors[n]
        for k in range(len(total)):
            x, y = total[k], rows[n, k]
            for lane in range(LANES):
                x[lane] = _mod(x[lane] + factor[lane] * y[lane], primes, lane)


# Blocks of primes modulo which an algebra splits. A worker finds one from its number alone.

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
