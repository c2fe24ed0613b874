"""Euclid's algorithm on the right side, modulo many primes at once, and lifted to ℚ.

Over ℚ the remainders grow long even where the gcd is short, and each step reduces fractions. A
polynomial modulo primes is an array of doubles by prime, power and coordinate. Residues lie in
about [-p/2, p/2] for p < 2²⁶, so a sum of four products of them is exact.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal

import gmpy2
import numpy as np
from numpy.typing import NDArray

from skewinterp.errors import LimitError
from skewinterp.linalg import remainders
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.element import Four, Squares, by_fours, product

Job = Literal["gcd", "xgcd", "lcm"]
"""What is wanted: (d), (d, u, v) with d = u·f + v·g, or (u) with u·f the lcm."""

Doubles = NDArray[np.float64]

_BLOCK = 128
"""The primes in one run. More would leave the cache."""

_SLACK = 32
"""The bits by which a guess is shorter than its modulus, so that few wrong ones are checked."""


def _primes() -> Iterator[int]:
    p = 2**26
    while (p := int(gmpy2.prev_prime(p))) > 2**16:
        yield p
    raise LimitError("the exact answer needs more primes than there are below 2^26; use floats")


class _Run:
    """Euclid's algorithm modulo a block of primes. One that meets a zero divisor is dropped."""

    def __init__(self, primes: Sequence[int], squares: Squares) -> None:
        self.primes = np.array(primes, float).reshape(-1, 1, 1)
        units = by_fours([int(m == n) for m in range(4) for n in range(4)])
        table = self.residues([product(x, y, squares) for x in units for y in units])
        self._table = table.reshape(-1, 4, 16)
        self.above: list[Doubles] = []
        self.below: list[Doubles] = []

    def residues(self, f: Sequence[Four]) -> Doubles:
        primes = self.primes.astype(int).astype(object)
        return self._mod(
            (np.array([[list(map(int, c)) for c in f]], object) % primes).astype(float)
        )

    def _mod(self, x: Doubles) -> Doubles:
        multiple: Doubles = np.rint(x * (1 / self.primes))
        multiple *= self.primes
        return np.subtract(x, multiple, out=multiple)

    def _matrix(self, c: Doubles) -> Doubles:
        """The matrix by which a row of coordinates x becomes c·x."""
        return self._mod(c @ self._table).reshape(-1, 4, 4)

    def _inverse(self, c: Doubles) -> Doubles:
        bar = c * (1, -1, -1, -1)
        norms = self._mod(bar @ self._matrix(c))[:, 0, 0]
        if not (lucky := norms != 0).all():
            self.primes, self._table, bar, norms = (
                x[lucky] for x in (self.primes, self._table, bar, norms)
            )
            self.above, self.below = ([x[lucky] for x in row] for row in (self.above, self.below))
        moduli = self.primes.ravel().tolist()
        inverses = [pow(int(n), -1, int(p)) for n, p in zip(norms.tolist(), moduli, strict=True)]
        return self._mod(bar * np.array(inverses).reshape(-1, 1, 1))

    def _less(self, x: Doubles, matrix: Doubles, y: Doubles, shift: int) -> Doubles:
        """x - c·z^shift·y, for the matrix of c."""
        end = shift + y.shape[1]
        x = _padded(x, end) if y.shape[1] else x
        x[:, shift:end] = self._mod(x[:, shift:end] - y @ matrix)
        return x

    def finish(self) -> None:
        """Divide until the first entry `below` is zero. The other entries of the rows follow."""
        while length := self.below[0].shape[1]:
            inverse = self._inverse(self.below[0][:, -1:])
            above, below = self.above, self.below
            for shift in reversed(range(above[0].shape[1] - length + 1)):
                leading = above[0][:, shift + length - 1, np.newaxis]
                matrix = self._matrix(self._mod(inverse @ self._matrix(leading)))
                above = [self._less(x, matrix, y, shift) for x, y in zip(above, below, strict=True)]
            length = min(length - 1, above[0].shape[1])
            while length and not above[0][:, length - 1].any():
                length -= 1
            self.above, self.below = below, [above[0][:, :length], *above[1:]]

    def monic(self, job: Job) -> list[Doubles]:
        """What the `job` wants, with a monic first entry."""
        if job == "lcm":
            self.above = self.below[1:]
        matrix = self._matrix(self._inverse(self.above[0][:, -1:]))
        return [self._mod(x @ matrix) for x in self.above]


def _padded(x: Doubles, length: int) -> Doubles:
    missing = length - x.shape[1]
    return np.concatenate([x, np.zeros((len(x), missing, 4))], axis=1) if missing > 0 else x


def _image(
    f: Sequence[Four], g: Sequence[Four], squares: Squares, job: Job, primes: Sequence[int]
) -> tuple[int, Doubles, list[Doubles]]:
    """The degree of the gcd, the lucky primes, and what the `job` wants modulo those."""
    run = _Run(primes, squares)
    count = {"gcd": 1, "lcm": 2, "xgcd": 3}[job]
    one, zero = run.residues([(1, 0, 0, 0)]), np.zeros((len(primes), 0, 4))
    run.above = [run.residues(f), one, zero][:count]
    run.below = [run.residues(g), zero, one.copy()][:count]
    run.finish()
    degree = run.above[0].shape[1] - 1
    first, *others = run.monic(job)
    lengths = (max(len(h) - 1 - degree, 1) for h in (g, f))
    return degree, run.primes.ravel(), [first, *map(_padded, others, lengths)]


def _estimate(f: Sequence[Four], g: Sequence[Four]) -> int:
    """About how many primes the cofactors take, whose denominator is a resultant."""
    first, second = (int(max(abs(c) for x in h for c in x)).bit_length() + 1 for h in (f, g))
    return math.ceil(4 * (len(g) * first + len(f) * second) / 26)


def guesses(
    f: Sequence[Four], g: Sequence[Four], squares: Squares, job: Job
) -> Iterator[tuple[list[list[Four]], Scalar]]:
    """Ever better guesses of what the `job` wants, each over one denominator.

    Sylvester's matrix can only lose rank modulo a prime. So a guess never has too short a gcd nor
    too long an lcm, and it is right if it divides as it should.
    """
    primes, estimate, used = _primes(), _estimate(f, g), 0
    least, images = len(g), list[tuple[Doubles, Doubles]]()
    while True:
        total = min(max(4 * used, 8), estimate) if used < estimate else math.ceil(1.25 * used) + 4
        while used < total:
            block = list(islice(primes, min(total - used, _BLOCK)))
            used += len(block)
            degree, lucky, row = _image(f, g, squares, job, block)
            if len(lucky) and degree < least:
                least, images = degree, []
            if len(lucky) and degree == least:
                images.append((lucky, np.concatenate(row, axis=1).reshape(len(lucky), -1)))
                lengths = [x.shape[1] for x in row]
        if not images:
            continue
        moduli, residues = (np.concatenate(x).astype(np.int64) for x in zip(*images, strict=True))
        if guess := remainders.reconstruct(moduli, residues.T, _SLACK):
            coefficients = iter(by_fours(guess[0]))
            yield [list(islice(coefficients, length)) for length in lengths], guess[1]
