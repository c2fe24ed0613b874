"""Euclid's algorithm for polynomials with integer quaternion coefficients, lifted from primes.

Over ℚ the remainders grow long even where the gcd is short. So the algorithm runs modulo many
primes at once, on the right side, with the usual rows (r, u, v) for which r = u·f + v·g. The last
row with r ≠ 0 holds the gcd and its cofactors. In the row after it, u·f = -v·g is the lcm.

Sylvester's matrix can only lose rank modulo a prime. So a guess never has too low a degree for the
gcd, nor too high a one for the lcm, and it is proved by checking over ℚ that it divides as it must.

A polynomial modulo primes is an array of doubles, indexed by prime, power and coordinate. Residues
lie in about [-p/2, p/2] for p < 2^26, so a sum of four products of them is exact.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from skewinterp import tuning
from skewinterp.linalg.chinese_remainders import (
    PRIME_BITS,
    Image,
    interval_numbers,
    lucky_images,
    primes_in,
    reconstruct,
)
from skewinterp.linalg.reconstruction import LARGE_QUOTIENT_BITS, lift
from skewinterp.rings.quaternions.element import Four, Squares, by_fours, product
from skewinterp.rings.quaternions.integral import bar, columns, divides

Doubles = NDArray[np.float64]

Operation = Literal["gcd", "xgcd", "lcm"]
"""What is wanted: (d), or (d, u, v) with d = u·f + v·g, or (u) where u·f is the lcm."""


class _Rows:
    """Two successive rows of Euclid's algorithm, `above` and `below`, modulo some primes.

    A prime modulo which a leading coefficient has no inverse is unlucky, and is dropped.
    """

    def __init__(self, primes: Sequence[int], squares: Squares) -> None:
        self.primes = np.array(primes, float).reshape(-1, 1, 1)
        basis = by_fours([int(m == n) for m in range(4) for n in range(4)])
        table = self.residues([product(x, y, squares) for x in basis for y in basis])
        self._products = table.reshape(-1, 4, 16)
        self.above: list[Doubles] = []
        self.below: list[Doubles] = []

    def residues(self, f: Sequence[Four]) -> Doubles:
        """An integer polynomial modulo the primes."""
        integers = np.array([[list(map(int, c)) for c in f]], object)
        return self._mod((integers % self.primes.astype(int).astype(object)).astype(float))

    def _mod(self, x: Doubles) -> Doubles:
        multiple: Doubles = np.rint(x * (1 / self.primes))
        multiple *= self.primes
        return np.subtract(x, multiple, out=multiple)

    def _matrix(self, c: Doubles) -> Doubles:
        """The matrix that takes a row of coordinates x to those of c·x."""
        return self._mod(c @ self._products).reshape(-1, 4, 4)

    def _inverse(self, c: Doubles) -> Doubles:
        bar = c * (1, -1, -1, -1)
        norms = self._mod(bar @ self._matrix(c))[:, 0, 0]
        if not (lucky := norms != 0).all():
            self.primes, self._products = self.primes[lucky], self._products[lucky]
            self.above, self.below = ([x[lucky] for x in row] for row in (self.above, self.below))
            bar, norms = bar[lucky], norms[lucky]
        moduli = self.primes.ravel().tolist()
        inverses = [pow(int(n), -1, int(p)) for n, p in zip(norms.tolist(), moduli, strict=True)]
        return self._mod(bar * np.array(inverses).reshape(-1, 1, 1))

    def _subtract(self, x: Doubles, matrix: Doubles, y: Doubles, k: int) -> Doubles:
        """x - c·zᵏ·y, given the matrix of c. It may change x."""
        end = k + y.shape[1]
        x = _padded(x, end) if y.shape[1] else x
        x[:, k:end] = self._mod(x[:, k:end] - y @ matrix)
        return x

    def run(self) -> None:
        """Divide until the remainder, the first entry of the row `below`, is zero."""
        while length := self.below[0].shape[1]:
            inverse = self._inverse(self.below[0][:, -1:])
            above, below = self.above, self.below
            for k in reversed(range(above[0].shape[1] - length + 1)):
                leading = above[0][:, k + length - 1, np.newaxis]
                matrix = self._matrix(self._mod(inverse @ self._matrix(leading)))
                above = [self._subtract(x, matrix, y, k) for x, y in zip(above, below, strict=True)]
            length = min(length - 1, above[0].shape[1])
            while length and not above[0][:, length - 1].any():
                length -= 1
            self.above, self.below = below, [above[0][:, :length], *above[1:]]

    def monic(self) -> list[Doubles]:
        """The row `above`, scaled so that its first entry is monic."""
        matrix = self._matrix(self._inverse(self.above[0][:, -1:]))
        return [self._mod(x @ matrix) for x in self.above]


def _padded(x: Doubles, length: int) -> Doubles:
    missing = length - x.shape[1]
    return np.concatenate([x, np.zeros((len(x), missing, 4))], axis=1) if missing > 0 else x


def _image(
    f: Sequence[Four], g: Sequence[Four], squares: Squares, operation: Operation, primes: list[int]
) -> Image:
    """The wanted polynomials. The profile is the degree of the gcd, and then their lengths."""
    rows, width = _Rows(primes, squares), {"gcd": 1, "lcm": 2, "xgcd": 3}[operation]
    one, zero = rows.residues([(1, 0, 0, 0)]), np.zeros((len(primes), 0, 4))
    rows.above = [rows.residues(f), one, zero][:width]
    rows.below = [rows.residues(g), zero, one.copy()][:width]
    rows.run()
    degree = rows.above[0].shape[1] - 1
    if operation == "lcm":
        rows.above = rows.below[1:]
    first, *cofactors = rows.monic()
    wanted = [first, *map(_padded, cofactors, (max(len(h) - 1 - degree, 1) for h in (g, f)))]
    lengths, lucky = [x.shape[1] for x in wanted], rows.primes.ravel().astype(np.int64)
    residues = np.concatenate(wanted, axis=1).reshape(len(lucky), 4 * sum(lengths))
    return Image(lucky, residues.T.astype(np.int64), (degree, *lengths))


def _lifted(
    f: Sequence[Four],
    g: Sequence[Four],
    squares: Squares,
    operation: Operation,
    is_right: Callable[..., bool],
) -> tuple[list[Four], int]:
    """The first guess that `is_right`: the wanted polynomials in `columns`, and a denominator."""
    primes = chain.from_iterable(map(primes_in, interval_numbers()))
    block, most = tuning.EUCLID_PRIMES

    def solve(blocks: int) -> Iterator[Image]:
        for count in range(blocks * block, 0, -most):
            yield _image(f, g, squares, operation, list(islice(primes, min(count, most))))

    def recover(images: list[Image]) -> tuple[list[Four], int] | None:
        if not (guess := reconstruct(images, LARGE_QUOTIENT_BITS)):
            return None
        coefficients, (_, *lengths) = iter(by_fours(guess[0])), lucky_images(images)[0].profile
        wanted = [columns(list(islice(coefficients, length))) for length in lengths]
        return (wanted, guess[1]) if is_right(*wanted) else None

    # The denominator of the cofactors is a resultant, and their numerators are as long.
    first, second = (max(abs(c) for x in h for c in x).bit_length() + 1 for h in (f, g))
    bits = 4 * (len(g) * first + len(f) * second)
    return lift(solve, recover, math.ceil(bits / (PRIME_BITS * block)))


def gcd(f: Sequence[Four], g: Sequence[Four], squares: Squares) -> tuple[Four, int]:
    """The monic right gcd, in `columns`, and its denominator."""

    def is_right(d: Four) -> bool:
        return len(d[0]) == 1 or all(divides(d, columns(h), squares) for h in (f, g))

    (d,), denominator = _lifted(f, g, squares, "gcd", is_right)
    return d, denominator


def xgcd(f: Sequence[Four], g: Sequence[Four], squares: Squares) -> tuple[list[Four], int]:
    """The monic right gcd d and the cofactors in d = u·f + v·g, over one denominator."""
    p, q = columns(f), columns(g)

    def is_right(d: Four, u: Four, v: Four) -> bool:
        terms = zip(d, product(u, p, squares), product(v, q, squares), strict=True)
        return all(a == b + c for a, b, c in terms) and all(divides(d, h, squares) for h in (p, q))

    return _lifted(f, g, squares, "xgcd", is_right)


def lcm(f: Sequence[Four], g: Sequence[Four], squares: Squares) -> tuple[Four, int]:
    """The monic least multiple of the right divisors f and g, and its denominator."""
    f = [product(bar(f[-1]), c, squares) for c in f]  # Its leading coefficient is now an integer.
    p, q, multiples = columns(f), columns(g), list[Four]()

    def is_right(u: Four) -> bool:
        multiples.append(product(u, p, squares))
        return divides(q, multiples[-1], squares)

    _, denominator = _lifted(f, g, squares, "lcm", is_right)
    return multiples[-1], denominator * f[-1][0]
