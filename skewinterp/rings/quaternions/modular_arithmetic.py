"""Kernels for quaternions modulo a block of primes below 2^26, with one prime in each lane.

Modulo a prime p where a has a square root r, the algebra (a, b) is that of the 2×2 matrices:

    w + x·i + y·j + z·k  ↦  [[w + r·x, b·(y + r·z)], [y - r·z, w - r·x]]

A product then takes 8 multiplications, the conjugate is the adjugate, and the norm is the
determinant. Residues are doubles in about [-p/2, p/2], so a sum of seven products is exact.

A *scalar* is an array of `LANES` residues, and an *element* is four scalars in a row. Each kernel
writes into its first argument. Its last one, `primes`, is a block from `prime_block`.

The kernels of newton_modular.py contain copies of these. After an edit here, touch that file.
"""

from functools import lru_cache
from itertools import islice

import gmpy2
import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from skewinterp.linalg.chinese_remainders import INTERVALS, primes_in
from skewinterp.rings.jit import inlined, kernel

Doubles = NDArray[np.float64]
Indices = NDArray[np.int64]
Entries = tuple[float, float, float, float]
"""A 2×2 matrix in one lane, row by row."""

LANES = 64
WIDTH = 4 * LANES
PRIME, RECIPROCAL, ROOT, B, OVER_B, UNLUCKY, FACTORS = (LANES * n for n in range(7))
"""Where a block of primes keeps p, 1/p, √a, b and 1/b; a flag for having met a zero divisor; and
the four factors that turn sums and differences of entries into coordinates."""

ROUNDS = 2
"""An interval has about 114 primes modulo which a is a square, and so fills up to two blocks."""


@lru_cache(maxsize=2048)
def prime_block(a: int, b: int, scales: tuple[int, ...], number: int) -> Doubles:
    """The block with this `number`, of primes modulo which a is a square and b a unit.

    Coordinates will come out multiplied by the `scales`. Lanes without a prime are unlucky.
    """
    turn, interval = divmod(number, INTERVALS)
    suitable = (p for p in primes_in(interval) if gmpy2.jacobi(a, p) == 1 and b % p)
    lanes = []
    for p in islice(suitable, turn * LANES, (turn + 1) * LANES):
        root = int(fmpz(a % p).sqrtmod(p))
        inverses = int(gmpy2.invert(b, p)), int(gmpy2.invert(2 * root, p))
        lanes.append((p, root, b % p, *inverses, 0, *[scale % p for scale in scales]))
    lanes += [(3, *[1] * 9)] * (LANES - len(lanes))
    primes, root_a, plain_b, over_b, over_two_roots, unlucky, *factors = np.array(lanes).T
    halves = [(primes + 1) // 2, over_two_roots] * 2
    constants = np.vstack([root_a, plain_b, over_b, unlucky, np.multiply(factors, halves)])
    symmetric = (constants + primes // 2) % primes - primes // 2
    block = np.vstack([primes, 1 / primes, symmetric]).ravel()
    block.flags.writeable = False
    return block


@inlined
def _get(x: Doubles, at: int) -> Entries:
    return x[at], x[at + LANES], x[at + 2 * LANES], x[at + 3 * LANES]


@inlined
def _mod(x: float, primes: Doubles, lane: int) -> float:
    reduced: float = x - primes[PRIME + lane] * np.rint(x * primes[RECIPROCAL + lane])
    return reduced


@inlined
def _put(x: Doubles, lane: int, m: Entries, primes: Doubles) -> None:
    """Reduce a matrix modulo the prime of a lane, and store it there."""
    p, q = _mod(m[0], primes, lane), _mod(m[1], primes, lane)
    r, s = _mod(m[2], primes, lane), _mod(m[3], primes, lane)
    x[lane], x[lane + LANES], x[lane + 2 * LANES], x[lane + 3 * LANES] = p, q, r, s


@inlined
def _mul(p: Entries, q: Entries) -> Entries:
    return (
        p[0] * q[0] + p[1] * q[2],
        p[0] * q[1] + p[1] * q[3],
        p[2] * q[0] + p[3] * q[2],
        p[2] * q[1] + p[3] * q[3],
    )


@inlined
def _sub(p: Entries, q: Entries) -> Entries:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2], p[3] - q[3]


@kernel
def multiply(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← p·q."""
    for lane in range(LANES):
        _put(x, lane, _mul(_get(p, lane), _get(q, lane)), primes)


@inlined
def subtract_product(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← x - p·q."""
    for lane in range(LANES):
        _put(x, lane, _sub(_get(x, lane), _mul(_get(p, lane), _get(q, lane))), primes)


@inlined
def sylvester(x: Doubles, p: Doubles, q: Doubles, primes: Doubles) -> None:
    """x ← p·x - x·q, the Sylvester operator of p and q."""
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
    """1/x = x^(p-2), for a scalar x. A lane with x = 0 is marked unlucky."""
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
def read(data: Doubles, indices: Indices, digits: Doubles, ends: Indices, primes: Doubles) -> None:
    """Store rational quaternions at the `indices` of `data`.

    Each is given by four numerators and a denominator. All these integers stand one after the
    other in `digits`, in base 2^16 with the highest digit first, and stop at the `ends`.
    """
    parts, start = np.empty(5 * LANES), 0
    for n in range(len(indices)):
        for m in range(5):
            part, end = parts[m * LANES :], ends[5 * n + m]
            is_one = end == start + 1 and digits[start] == 1
            for lane in range(LANES):
                part[lane] = 0.0
            for k in range(start, end):
                digit = digits[k]
                for lane in range(LANES):
                    part[lane] = _mod(part[lane] * 65536.0 + digit, primes, lane)
            start = end
        factors, row = part if is_one else _reciprocals(part, primes), data[indices[n]]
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
            (p, q, r, s), (one, i, j, k) = _get(x, lane), _get(primes, FACTORS + lane)
            q = _mod(q * primes[OVER_B + lane], primes, lane)
            _put(x, lane, ((q - r) * k, (q + r) * j, (p - s) * i, (p + s) * one), primes)


@kernel
def eliminate(rows: Doubles, pivots: Indices, primes: Doubles) -> None:
    """Gauss–Jordan elimination on rows of scalars, with pivots from the first len(`pivots`) rows.

    The columns of the pivots are written into `pivots`. Each pivot is an entry that is non-zero in
    the most lanes; a lane where it is zero becomes unlucky.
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
        for n in range(len(rows)):
            for lane in range(LANES):
                factors[lane] = rows[n, column, lane]
            for k in range(column, len(pivot) if n != done else 0):
                x, y = rows[n, k], pivot[k]
                for lane in range(LANES):
                    x[lane] = _mod(x[lane] - factors[lane] * y[lane], primes, lane)
        pivots[done] = column
        done += 1


@kernel
def combine(totals: Doubles, factors: Doubles, rows: Doubles, primes: Doubles) -> None:
    """totals ← totals + factors·rows, for matrices of scalars. Surplus columns are ignored."""
    for k in range(totals.shape[1]):
        for m in range(len(totals)):
            for n in range(len(rows)):
                for lane in range(LANES):
                    totals[m, k, lane] += factors[m, n, lane] * rows[n, k, lane]
                for lane in range(LANES if (len(rows) - n) % 6 == 1 else 0):
                    totals[m, k, lane] = _mod(totals[m, k, lane], primes, lane)
